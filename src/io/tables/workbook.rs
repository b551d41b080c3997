//! The sheets of an .xlsx workbook.

use std::io::{self, BufReader, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, Xlsx};
use quick_xml::events::Event;
use zip::ZipArchive;

use super::sheet::{Merge, Placeholder, Sheet, quoted, tidy};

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
    /// Whether the file itself says that its formulas are still to be calculated.
    awaits_calculation: bool,
    /// The answer of [`Self::has_results`], once it is known.
    has_results: Option<bool>,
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
        let awaits_calculation = awaits_calculation(&bytes).unwrap_or(false);
        let xlsx = Xlsx::new(Cursor::new(bytes)).map_err(|error| unreadable(&file, error))?;
        Ok(Self { file, xlsx, awaits_calculation, has_results: None })
    }

    /// The names of the worksheets. Charts are left out.
    pub fn names(&self) -> Vec<String> {
        let sheets = self.xlsx.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        sheets.map(|sheet| sheet.name.clone()).collect()
    }

    /// What messages call the sheet.
    pub fn place(&self, name: &str) -> String {
        format!("{}, sheet {}", self.file, quoted(&tidy(name)))
    }

    pub fn has_numbers(&mut self, name: &str) -> bool {
        self.has_cell(name, |value, is_formula| {
            is_formula || matches!(value, DataRef::Int(_) | DataRef::Float(_))
        })
    }

    /// Programs that write formulas without calculating them save 0 or an empty text as each result. A true 0
    /// looks the same, so the rest of the workbook decides: what the file says of itself, and whether any
    /// formula has another result.
    pub fn sheet(&mut self, name: &str) -> Result<Sheet, String> {
        let (sheet, has_blank_results) = self.read(name, None)?;
        if !has_blank_results {
            return Ok(sheet);
        }
        let has_results = self.has_results();
        let placeholder = match (self.awaits_calculation, has_results) {
            (true, false) => Placeholder::Certain,
            (false, true) => return Ok(sheet),
            _ => Placeholder::Possible,
        };
        drop(sheet);
        Ok(self.read(name, Some(placeholder))?.0)
    }

    /// Whether some formula was saved with a result that is no placeholder.
    fn has_results(&mut self) -> bool {
        if self.has_results.is_none() {
            let is_result = |value: &DataRef, is_formula| is_formula && !is_blank(value);
            self.has_results = Some(self.names().iter().any(|name| self.has_cell(name, is_result)));
        }
        self.has_results == Some(true)
    }

    /// Whether a cell passes the test, which gets its value and whether it is a formula. A damaged sheet is
    /// searched only up to the damage, since it need not be one of those that are used.
    fn has_cell(&mut self, name: &str, test: impl Fn(&DataRef, bool) -> bool) -> bool {
        let Ok(mut cells) = self.xlsx.worksheet_cells_reader(name) else {
            return false;
        };
        std::iter::from_fn(|| cells.next_cell_with_formula_metadata().ok()?)
            .any(|cell| test(&cell.value, cell.formula.is_some()))
    }

    /// The sheet, in which formulas with a blank result are marked as `blank`, and whether it has any. Reads
    /// cell by cell, since one stray cell far out would make the whole rectangle too large to hold.
    fn read(&mut self, name: &str, blank: Option<Placeholder>) -> Result<(Sheet, bool), String> {
        let mut has_blank_results = false;
        let damaged = |error| unreadable(&self.file, error);
        let mut sheet = Sheet::new(self.place(name), None);
        let merges = self.xlsx.merge_cells_by_sheet_name(name).map_err(damaged)?;
        sheet.merges.extend(merges.iter().map(|merge| Merge {
            rows: merge.start.0 as usize + 1..=merge.end.0 as usize + 1,
            columns: merge.start.1 as usize..=merge.end.1 as usize,
        }));
        let mut cells = self.xlsx.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
            let is_blank_result = cell.formula.is_some() && is_blank(&cell.value);
            has_blank_results |= is_blank_result;
            let placeholder = match cell.value {
                _ if !is_blank_result => None,
                DataRef::Empty => Some(Placeholder::Certain),
                _ => blank,
            };
            let (text, number) = match cell.value {
                DataRef::Int(value) => (value.to_string(), Some(value as f64)),
                DataRef::Float(value) => (value.to_string(), Some(value)),
                // Taking it for an empty cell would lose a supply or a capacity.
                _ if placeholder == Some(Placeholder::Certain) => {
                    ("a formula that was never calculated".into(), None)
                }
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
                DataRef::Empty => continue,
            };
            sheet.push(cell.pos.0 as usize + 1, cell.pos.1 as usize, 0, &text, number, placeholder)?;
        }
        Ok((sheet, has_blank_results))
    }
}

/// Whether the value is one that stands in for a formula's result.
fn is_blank(value: &DataRef) -> bool {
    match value {
        DataRef::Empty | DataRef::Int(0) | DataRef::Float(0.0) => true,
        DataRef::String(text) => text.is_empty(),
        _ => false,
    }
}

/// Reads the workbook's calculation properties, which calamine leaves out.
fn awaits_calculation(bytes: &[u8]) -> Option<bool> {
    const SIGNS: [(&str, bool); 3] =
        [("fullCalcOnLoad", true), ("calcOnSave", false), ("calcCompleted", false)];
    let mut archive = ZipArchive::new(Cursor::new(bytes)).ok()?;
    let mut xml = quick_xml::Reader::from_reader(BufReader::new(archive.by_name("xl/workbook.xml").ok()?));
    let mut buffer = Vec::new();
    loop {
        match xml.read_event_into(&mut buffer).ok()? {
            Event::Start(tag) | Event::Empty(tag) if tag.local_name().as_ref() == "calcPr" => {
                return Some(tag.attributes().flatten().any(|attribute| {
                    SIGNS.contains(&(attribute.key.as_ref(), ["1", "true"].contains(&&*attribute.value)))
                }));
            }
            Event::Eof => return None,
            _ => buffer.clear(),
        }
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
