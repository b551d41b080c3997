//! The sheets of a workbook: .xlsx, .xls, .xlsb or .ods.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read};
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, Dimensions, Reader, SheetType, Sheets};
use zip::ZipArchive;

use super::properties::{awaits_calculation, ods_merges};
use super::sheet::{Merge, Placeholder, Sheet, quoted, tidy};

const MAX_UNPACKED_BYTES: u64 = 256 << 20;
const ZIP_MAGIC: &[u8] = b"PK\x03\x04";
/// The container of .xls files, and of workbooks with a password.
const COMPOUND_MAGIC: &[u8] = b"\xd0\xcf\x11\xe0";

/// Whether the bytes are those of some spreadsheet program's own format.
pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_MAGIC) || bytes.starts_with(COMPOUND_MAGIC)
}

/// Returns each worksheet, or why it cannot be read.
pub fn read(file: &str, bytes: &[u8]) -> Result<Vec<Result<Sheet, String>>, String> {
    if bytes.starts_with(ZIP_MAGIC)
        && unpacked_size(bytes).map_err(|error| unreadable(file, error))? > MAX_UNPACKED_BYTES
    {
        let limit = MAX_UNPACKED_BYTES >> 20;
        return Err(format!("{file}: unpacked, the workbook is larger than the limit of {limit} MiB"));
    }
    // The readers of the binary formats trust the lengths in a file, so a damaged one can make them panic.
    let sheets = catch_unwind(AssertUnwindSafe(|| {
        let mut workbook = Workbook::open(file, bytes)?;
        Ok(workbook.names().iter().map(|name| workbook.sheet(name)).collect())
    }));
    sheets.unwrap_or_else(|_| Err(unreadable(file, "it is damaged")))
}

struct Workbook<'a> {
    file: &'a str,
    sheets: Sheets<Cursor<&'a [u8]>>,
    /// The merged cells of each sheet of an .ods file, which calamine leaves out.
    ods_merges: BTreeMap<String, Vec<Dimensions>>,
    /// Whether the file itself says that its formulas are still to be calculated.
    awaits_calculation: bool,
    /// The answer of [`Self::has_results`], once it is known.
    has_results: Option<bool>,
}

/// A cell as the file stores it. Its row and column are counted from 0.
struct Stored {
    place: (u32, u32),
    value: Data,
    is_formula: bool,
}

impl<'a> Workbook<'a> {
    fn open(file: &'a str, bytes: &'a [u8]) -> Result<Self, String> {
        let has_part = |part| {
            ZipArchive::new(Cursor::new(bytes)).is_ok_and(|archive| archive.index_for_name(part).is_some())
        };
        let content = Cursor::new(bytes);
        let sheets = if bytes.starts_with(COMPOUND_MAGIC) {
            let cause =
                "this is not a whole .xls workbook, or it has a password; save it as .xlsx without one";
            Sheets::Xls(Reader::new(content).map_err(|_| format!("{file}: {cause}"))?)
        } else if has_part("content.xml") {
            Sheets::Ods(Reader::new(content).map_err(|error| unreadable(file, error))?)
        } else if has_part("xl/workbook.bin") {
            Sheets::Xlsb(Reader::new(content).map_err(|error| unreadable(file, error))?)
        } else {
            Sheets::Xlsx(Reader::new(content).map_err(|error| unreadable(file, error))?)
        };
        let (ods_merges, awaits_calculation) =
            (ods_merges(bytes).unwrap_or_default(), awaits_calculation(bytes).unwrap_or(false));
        Ok(Self { file, sheets, ods_merges, awaits_calculation, has_results: None })
    }

    /// The names of the worksheets. Charts are left out.
    fn names(&self) -> Vec<String> {
        let sheets = self.sheets.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        sheets.map(|sheet| sheet.name.clone()).collect()
    }

    /// Programs that write formulas without calculating them save 0 or an empty text as each result. A true 0
    /// looks the same, so the rest of the workbook decides: what the file says of itself, and whether any
    /// formula has another result.
    fn sheet(&mut self, name: &str) -> Result<Sheet, String> {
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

    /// Whether some formula was saved with a result that is no placeholder. A damaged sheet is searched only up to
    /// the damage, since it need not be one of those that are used.
    fn has_results(&mut self) -> bool {
        if self.has_results.is_none() {
            let stop = |cell: Stored| {
                if cell.is_formula && !is_blank(&cell.value) {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            };
            self.has_results = Some(
                self.names().iter().any(|name| matches!(self.visit(name, stop), Ok(ControlFlow::Break(())))),
            );
        }
        self.has_results == Some(true)
    }

    /// Visits a sheet's cells in reading order. An .xlsx sheet is read cell by cell, since one stray cell far out
    /// would make the whole rectangle too large to hold.
    fn visit<T>(
        &mut self,
        name: &str,
        mut visit: impl FnMut(Stored) -> ControlFlow<T>,
    ) -> Result<ControlFlow<T>, calamine::Error> {
        if let Sheets::Xlsx(xlsx) = &mut self.sheets {
            let mut cells = xlsx.worksheet_cells_reader(name)?;
            while let Some(cell) = cells.next_cell_with_formula_metadata()? {
                let flow = visit(Stored {
                    place: cell.pos,
                    is_formula: cell.formula.is_some(),
                    value: cell.value.into(),
                });
                if flow.is_break() {
                    return Ok(flow);
                }
            }
            return Ok(ControlFlow::Continue(()));
        }
        fn place((top, left): (u32, u32), row: usize, column: usize) -> (u32, u32) {
            (top + row as u32, left + column as u32)
        }
        let (values, formulas) = (self.sheets.worksheet_range(name)?, self.sheets.worksheet_formula(name)?);
        let mut cells = BTreeMap::new();
        for (row, column, value) in values.used_cells() {
            cells.insert(place(values.start().unwrap_or_default(), row, column), (value.clone(), false));
        }
        for (row, column, _) in formulas.used_cells() {
            cells.entry(place(formulas.start().unwrap_or_default(), row, column)).or_default().1 = true;
        }
        Ok(cells
            .into_iter()
            .try_for_each(|(place, (value, is_formula))| visit(Stored { place, value, is_formula })))
    }

    fn merges(&mut self, name: &str) -> Result<Vec<Dimensions>, calamine::Error> {
        Ok(match &mut self.sheets {
            Sheets::Xlsx(own) => own.merge_cells_by_sheet_name(name)?,
            Sheets::Xls(own) => own.merge_cells_by_sheet_name(name)?,
            Sheets::Xlsb(own) => own.merge_cells_by_sheet_name(name)?,
            Sheets::Ods(_) => self.ods_merges.get(name).cloned().unwrap_or_default(),
        })
    }

    /// The sheet, in which formulas with a blank result are marked as `blank`, and whether it has any.
    fn read(&mut self, name: &str, blank: Option<Placeholder>) -> Result<(Sheet, bool), String> {
        let (file, mut has_blank_results) = (self.file, false);
        // An empty text would read as no cost or no limit, without a word.
        let lacks_results = self.has_results == Some(false);
        let mut sheet = Sheet::new(format!("{file}, sheet {}", quoted(&tidy(name))), name, None);
        for Dimensions { start, end } in self.merges(name).map_err(|error| unreadable(file, error))? {
            sheet.add_merge(&Merge {
                rows: start.0 as usize + 1..=end.0 as usize + 1,
                columns: start.1 as usize..=end.1 as usize,
            })?;
        }
        let add = |Stored { place, value, is_formula }| {
            let is_blank_result = is_formula && is_blank(&value);
            has_blank_results |= is_blank_result;
            let placeholder = match value {
                _ if !is_blank_result => None,
                Data::Empty => Some(Placeholder::Certain),
                Data::String(_) if blank.is_some() && lacks_results => Some(Placeholder::Certain),
                _ => blank,
            };
            let (text, number) = match value {
                Data::Int(value) => (value.to_string(), Some(value as f64)),
                Data::Float(value) => (value.to_string(), Some(value)),
                // Taking it for an empty cell would lose a supply or a capacity.
                _ if placeholder == Some(Placeholder::Certain) => {
                    ("a formula that was never calculated".into(), None)
                }
                Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => (text, None),
                Data::Bool(value) => (value.to_string().to_uppercase(), None),
                Data::Error(error) => (error.to_string(), None),
                // Spreadsheets turn a typed 1.5 into the first of May.
                Data::DateTime(date) => {
                    let (year, month, day, ..) = date.to_ymd_hms_milli();
                    (format!("{year}-{month:02}-{day:02}"), None)
                }
                Data::Empty => (String::new(), None),
            };
            let added = sheet.push(place.0 as usize + 1, place.1 as usize, 0, &text, number, placeholder);
            added.map_or_else(ControlFlow::Break, ControlFlow::Continue)
        };
        match self.visit(name, add).map_err(|error| unreadable(file, error))? {
            ControlFlow::Break(cause) => Err(cause),
            ControlFlow::Continue(()) => Ok((sheet, has_blank_results)),
        }
    }
}

/// Whether the value is one that stands in for a formula's result.
fn is_blank(value: &Data) -> bool {
    match value {
        Data::Empty | Data::Int(0) | Data::Float(0.0) => true,
        Data::String(text) => text.is_empty(),
        _ => false,
    }
}

fn unreadable(file: &str, error: impl std::fmt::Display) -> String {
    format!("{file}: this is not a whole workbook ({error}); save it again as .xlsx, or as CSV")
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
