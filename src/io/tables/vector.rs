//! One value for each site, under a caption that says what it is: two columns, or two rows.

use super::block::Block;
use super::header::roles;
use super::numbers::{Decimal, Numbers, holds_value, is_dash, is_unlimited};
use super::records::{Given, Origin, SiteRecord, SiteTable};
use super::sheet::{Cell, Messages, Row};
use super::titles::{OF_SITES, Role, Title};
use super::unused;
use super::values::Values;

pub struct Vector<'a> {
    title: Title,
    /// Whether the caption is a title, and does not merely mention one.
    pub is_certain: bool,
    role: Option<Role>,
    above: Vec<Row<'a>>,
    /// Each name, with its value and the row of that.
    entries: Vec<(&'a Cell, &'a Cell, usize)>,
}

fn is_value(cell: &Cell) -> bool {
    holds_value(cell) || is_unlimited(cell) || is_dash(cell)
}

impl<'a> Vector<'a> {
    pub fn find(block: &Block<'a>) -> Option<Self> {
        let (above, rows) = block.rows.split_at(block.rows.iter().position(|row| row.cells.len() > 1)?);
        let caption = block.caption(above)?;
        let title = match caption.title {
            Title::FixedCost => Title::OpeningCost,
            title => OF_SITES.contains(&title).then_some(title)?,
        };
        let is_aligned = |row: &Row| {
            row.cells.iter().map(|cell| cell.column).eq(rows[0].cells.iter().map(|cell| cell.column))
        };
        if !rows.iter().all(is_aligned) {
            return None;
        }
        let (top, mut role) = (rows[0].cells, block.role(above));
        let is_pair =
            top.len() == 2 && (is_value(&top[0]) != is_value(&top[1]) || Title::Name.fits(&top[0].text));
        let entries: Vec<_> = match rows {
            [_, values]
                if !is_pair && values.cells.iter().all(is_value) && !Title::Name.fits(&top[0].text) =>
            {
                top.iter().zip(values.cells).map(|(name, value)| (name, value, values.number)).collect()
            }
            _ if top.len() != 2 || OF_SITES.iter().any(|own| own.fits_clearly(&top[1].text)) => return None,
            _ => {
                let has_header = !is_value(&top[1]);
                role = roles(&top[0].text).next().filter(|_| has_header).or(role);
                rows[usize::from(has_header)..]
                    .iter()
                    .map(|row| (&row.cells[0], &row.cells[1], row.number))
                    .collect()
            }
        };
        let has_numbers = entries.iter().any(|entry| holds_value(entry.1));
        has_numbers.then(|| Self {
            title,
            is_certain: caption.is_exact,
            role,
            above: above.to_vec(),
            entries,
        })
    }

    pub fn read(
        &self,
        block: &Block<'a>,
        decimal: Option<Decimal>,
        messages: &mut Messages,
    ) -> Result<SiteTable<'a>, String> {
        let (sheet, title) = (block.sheet, self.title);
        unused::check_rows(sheet, &self.above, messages);
        if !self.is_certain {
            messages.notes.push(sheet.at_row(
                self.entries[0].2,
                format!("these numbers are read as each site's {}", title.name()),
            ));
        }
        let mut values =
            Values::new(sheet, Numbers::new(sheet, self.entries.iter().map(|own| own.1), decimal), messages);
        let mut records = Vec::new();
        for &(name, cell, row) in self.entries.iter().filter(|own| !Title::Total.fits(&own.0.text)) {
            let origin = Origin { sheet, row };
            let given =
                values.read(title, (row, cell.column), cell)?.map(|value| Given { title, value, origin });
            records.push(SiteRecord {
                role: self.role,
                values: given.into_iter().collect(),
                ..SiteRecord::new(origin, &name.text)
            });
        }
        Ok(SiteTable { sheet, records })
    }
}
