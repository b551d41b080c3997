//! The sheets of an .xlsx workbook.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, Xlsx};
use zip::ZipArchive;

use super::sheet::{Merge, Sheet, quoted, tidy};

const MAX_UNPACKED_BYTES: u64 = 256 << 20;
const ZIP_MAGIC: &[u8] = b"PK\x03\x04";
/// The container of .xls files, and of workbooks with a password.
const COMPOUND_MAGIC: &[u8] = b"\xd0\xcf\x11\xe0";

/// Whether the bytes are those of some spreadsheet program's own format.
pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_MAGIC) || bytes.starts_with(COMPOUND_MAGIC)
}

pub struct Workbook {
    pub file: String,
    xlsx: Xlsx<Cursor<Vec<u8>>>,
}

impl Workbook {
    pub fn open(file: String, bytes: Vec<u8>) -> Result<Self, String> {
        if bytes.starts_with(COMPOUND_MAGIC) {
            return Err(format!(
                "{file}: this is an .xls workbook, or has a password; save it as .xlsx without one"
            ));
        }
        if unpacked_size(&bytes).map_err(|error| unreadable(&file, error))? > MAX_UNPACKED_BYTES {
            let limit = MAX_UNPACKED_BYTES >> 20;
            return Err(format!("{file}: unpacked, the workbook is larger than the limit of {limit} MiB"));
        }
        let xlsx = Xlsx::new(Cursor::new(bytes)).map_err(|error| unreadable(&file, error))?;
        Ok(Self { file, xlsx })
    }

    /// Of the sheets that have cells, which a chart has not.
    pub fn names(&self) -> Vec<String> {
        let sheets = self.xlsx.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        sheets.map(|sheet| sheet.name.clone()).collect()
    }

    /// Reads cell by cell, since one stray cell far out would make the whole rectangle too large to hold.
    pub fn sheet(&mut self, name: &str) -> Result<Sheet, String> {
        let file = &self.file;
        let mut sheet = Sheet::new(format!("{file}, sheet {}", quoted(&tidy(name))), None);
        let merges = self.xlsx.merge_cells_by_sheet_name(name).map_err(|error| unreadable(file, error))?;
        sheet.merges.extend(merges.iter().map(|merge| Merge {
            rows: merge.start.0 as usize + 1..=merge.end.0 as usize + 1,
            columns: merge.start.1 as usize..=merge.end.1 as usize,
        }));
        let mut cells = self.xlsx.worksheet_cells_reader(name).map_err(|error| unreadable(file, error))?;
        while let Some(cell) =
            cells.next_cell_with_formula_metadata().map_err(|error| unreadable(file, error))?
        {
            let (text, number) = match cell.value {
                DataRef::Int(value) => (value.to_string(), Some(value as f64)),
                DataRef::Float(value) => (value.to_string(), Some(value)),
                DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                    (text, None)
                }
                DataRef::SharedString(text) => (text.to_owned(), None),
                DataRef::Bool(value) => (value.to_string().to_uppercase(), None),
                DataRef::Error(error) => (error.to_string(), None),
                // Spreadsheets turn a typed 1.5 into the first of May.
                DataRef::DateTime(date) => {
                    let (year, month, day, ..) = date.to_ymd_hms_milli();
                    (format!("{year}-{month:02}-{day:02}"), None)
                }
                // Taking it for an empty cell would lose a supply or a capacity.
                DataRef::Empty if cell.formula.is_some() => {
                    ("a formula that was never calculated".into(), None)
                }
                DataRef::Empty => continue,
            };
            sheet.push((cell.pos.0 as usize + 1, cell.pos.1 as usize), 0, &text, number)?;
        }
        Ok(sheet)
    }
}

fn unreadable(file: &str, error: impl std::fmt::Display) -> String {
    format!("{file}: this is not a whole .xlsx workbook ({error}); save it again as .xlsx, or as CSV")
}

/// Measured by unpacking, since the sizes that an archive states may be wrong. Stops just beyond the limit.
fn unpacked_size(bytes: &[u8]) -> io::Result<u64> {
    let (mut archive, mut size) = (ZipArchive::new(Cursor::new(bytes))?, 0);
    for index in 0..archive.len() {
        size += io::copy(&mut archive.by_index(index)?.take(MAX_UNPACKED_BYTES + 1 - size), &mut io::sink())?;
        if size > MAX_UNPACKED_BYTES {
            break;
        }
    }
    Ok(size)
}
