//! A plan as a workbook with the sheets Summary, Lanes and Sites.

use anyhow::Result;
use rust_xlsxwriter::{DocProperties, Format, Workbook, Worksheet};

use super::shipments::Plan;
use super::table::{Field, Table};

/// The version of the workbook's layout, which stands in its properties.
const VERSION: i32 = 1;
/// A column is as wide as its content, up to this many pixels.
const MAX_WIDTH: u32 = 400;

impl Plan {
    pub fn workbook(&self, warnings: &[String]) -> Result<Vec<u8>> {
        let mut workbook = Workbook::new();
        workbook.set_properties(&DocProperties::new().set_custom_property("scip-pci plan", VERSION));
        let sheet = workbook.add_worksheet().set_name("Summary")?;
        let notes = self.caveat().map(|text| ("note", text)).into_iter();
        let notes = notes.chain(warnings.iter().map(|text| ("warning", text.clone())));
        let rows = self.summary().into_iter().chain(notes.map(|(name, text)| (name, Field::Text(text))));
        for ((name, field), row) in rows.zip(0..) {
            sheet.write_string_with_format(row, 0, name, &Format::new().set_bold())?;
            write(sheet, (row, 1), &field)?;
            if name == "gap" {
                sheet.set_cell_format(row, 1, &Format::new().set_num_format("0.00##%"))?;
            }
        }
        sheet.set_column_width(0, 16)?.set_column_width(1, 18)?;
        for (name, table) in [("Lanes", self.lane_table()), ("Sites", self.site_table())] {
            write_table(workbook.add_worksheet().set_name(name)?, &table)?;
        }
        Ok(workbook.save_to_buffer()?)
    }
}

fn write_table(sheet: &mut Worksheet, table: &Table) -> Result<()> {
    sheet.write_row_with_format(0, 0, table.header.iter().copied(), &Format::new().set_bold())?;
    for (fields, row) in table.rows.iter().zip(1..) {
        fields.iter().zip(0..).try_for_each(|(field, column)| write(sheet, (row, column), field))?;
    }
    sheet.autofilter(0, 0, table.rows.len() as u32, table.header.len() as u16 - 1)?.set_freeze_panes(1, 0)?;
    sheet.set_autofit_max_width(MAX_WIDTH).autofit();
    Ok(())
}

/// A string cell is never run as a formula or turned into a number, so names need no escape.
fn write(sheet: &mut Worksheet, (row, column): (u32, u16), field: &Field) -> Result<()> {
    match field {
        Field::Text(text) => sheet.write_string(row, column, text)?,
        Field::Number(value) => sheet.write_number(row, column, *value)?,
        Field::Empty => sheet,
    };
    Ok(())
}
