//! The cells of one table, whichever kind of file they came from, and messages about them.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::RangeInclusive;

use unicode_normalization::UnicodeNormalization;

/// The limit on the cells of one sheet that are not empty.
const MAX_CELLS: usize = 5_000_000;
/// The limit on the size of a file, and on the text in one sheet.
pub const MAX_BYTES: u64 = 64 << 20;

#[derive(Debug, Clone, PartialEq)]
pub struct Cell {
    pub column: usize,
    /// The text is never empty, and is in the form that [`tidy`] gives.
    pub text: String,
    /// The value, if a workbook stores the cell as a number and the text need not be parsed.
    pub number: Option<f64>,
    /// This is set for a formula whose saved value may not be its result.
    pub placeholder: Option<Placeholder>,
}

/// How sure it is that a formula was saved without being calculated.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Placeholder {
    Certain,
    Possible,
}

/// A row of a sheet, or the part of it that belongs to one table.
#[derive(Debug, Clone, Copy)]
pub struct Row<'a> {
    /// Rows are counted from 1, as a spreadsheet shows them.
    pub number: usize,
    /// The cells that are not empty, by column. There is at least one.
    pub cells: &'a [Cell],
    /// The number of fields in its line of text, empty ones included.
    pub fields: usize,
}

#[derive(Debug, Clone)]
struct StoredRow {
    number: usize,
    cells: Vec<Cell>,
    fields: usize,
}

impl StoredRow {
    fn view(&self) -> Row<'_> {
        Row { number: self.number, cells: &self.cells, fields: self.fields }
    }
}

impl<'a> Row<'a> {
    pub fn get(&self, column: usize) -> Option<&'a Cell> {
        self.cells.binary_search_by_key(&column, |cell| cell.column).ok().map(|index| &self.cells[index])
    }

    /// The parts before this column and from it on, where they hold anything.
    pub fn split(self, column: usize) -> [Option<Self>; 2] {
        let (left, right) = self.cells.split_at(self.cells.partition_point(|cell| cell.column < column));
        [left, right].map(|cells| (!cells.is_empty()).then_some(Self { cells, ..self }))
    }

    /// Whether the row is a comment, or the Markdown fence around text that was copied from a page.
    fn is_comment(&self) -> bool {
        matches!(self.cells, [cell] if cell.text.starts_with("# ") || cell.text.starts_with("```"))
    }
}

/// Cells that a workbook shows as one, with the value of the first.
#[derive(Debug, Clone)]
pub struct Merge {
    pub rows: RangeInclusive<usize>,
    pub columns: RangeInclusive<usize>,
}

impl Display for Merge {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let [left, right] = [self.columns.start(), self.columns.end()].map(|&column| letters(column));
        write!(out, "{left}{}:{right}{}", self.rows.start(), self.rows.end())
    }
}

#[derive(Debug, Clone)]
pub struct Sheet {
    /// What messages call the sheet: its file, and its name if that is a workbook.
    pub place: String,
    /// The name of the sheet in its workbook, or else that of the file without its extension.
    pub name: String,
    /// What separates the cells, if the file is text.
    pub separator: Option<u8>,
    /// Each merge stands under its top row in each of its columns, which comes first in the key.
    merges: BTreeMap<(usize, usize), Merge>,
    rows: Vec<StoredRow>,
    cells: usize,
    bytes: u64,
}

impl Sheet {
    pub fn new(place: String, name: &str, separator: Option<u8>) -> Self {
        Self {
            place,
            name: tidy(name),
            separator,
            merges: BTreeMap::new(),
            rows: Vec::new(),
            cells: 0,
            bytes: 0,
        }
    }

    /// Merges are added before any cell.
    pub fn add_merge(&mut self, merge: &Merge) -> Result<(), String> {
        for column in merge.columns.clone() {
            self.count_cell(*merge.rows.start())?;
            self.merges.insert((column, *merge.rows.start()), merge.clone());
        }
        Ok(())
    }

    /// The merge that hides this cell behind its first one.
    pub fn merge_over(&self, row: usize, column: usize) -> Option<&Merge> {
        let (_, merge) = self.merges.range((column, 0)..=(column, row)).next_back()?;
        let is_first = (*merge.rows.start(), *merge.columns.start()) == (row, column);
        (merge.rows.contains(&row) && !is_first).then_some(merge)
    }

    fn count_cell(&mut self, row: usize) -> Result<(), String> {
        self.cells += 1;
        if self.cells > MAX_CELLS {
            return Err(self.at_row(row, format!("there are more cells than the limit of {MAX_CELLS}")));
        }
        Ok(())
    }

    /// Adds the next cell in reading order, of a row with this many fields.
    pub fn push(
        &mut self,
        row: usize,
        column: usize,
        fields: usize,
        text: &str,
        number: Option<f64>,
        placeholder: Option<Placeholder>,
    ) -> Result<(), String> {
        self.bytes += text.len() as u64;
        if self.bytes > MAX_BYTES {
            let limit = MAX_BYTES >> 20;
            return Err(self.at_row(row, format!("the cells hold more than the limit of {limit} MiB")));
        }
        let text = tidy(text);
        // What a merge hides is not what the user sees.
        if text.is_empty() || self.merge_over(row, column).is_some() {
            return Ok(());
        }
        self.count_cell(row)?;
        let last = self.rows.last().and_then(|last| Some((last.number, last.cells.last()?.column)));
        if last >= Some((row, column)) {
            return Err(self.at_row(row, "the cells are stored out of order; save the file again"));
        }
        let cell = Cell { column, text, number, placeholder };
        match self.rows.last_mut().filter(|last| last.number == row) {
            Some(last) => last.cells.push(cell),
            None => self.rows.push(StoredRow { number: row, cells: vec![cell], fields }),
        }
        Ok(())
    }

    /// The rows that are neither empty nor a comment.
    pub fn rows(&self) -> Vec<Row<'_>> {
        self.rows.iter().map(StoredRow::view).filter(|row| !row.is_comment()).collect()
    }

    pub fn get(&self, row: usize, column: usize) -> Option<&Cell> {
        self.rows[self.rows.binary_search_by_key(&row, |row| row.number).ok()?].view().get(column)
    }

    /// The cell that a spreadsheet shows here. A merge counts only if it starts after the row `header`.
    pub fn shown(&self, row: usize, column: usize, header: usize) -> Option<&Cell> {
        match self.merge_over(row, column).filter(|merge| *merge.rows.start() > header) {
            Some(merge) => self.get(*merge.rows.start(), *merge.columns.start()),
            None => self.get(row, column),
        }
    }

    /// A message about a row.
    pub fn at_row(&self, row: usize, cause: impl Display) -> String {
        format!("{}, row {row}: {cause}", self.place)
    }

    /// A comma inside a number or a name moves the cells after it one column on, where they may still make sense.
    pub fn require_no_split_cells(&self, header: Row, rows: &[Row]) -> Result<(), String> {
        let last = header.cells.last().map_or(0, |cell| cell.column);
        let are_alike = rows.windows(2).all(|pair| pair[0].fields == pair[1].fields);
        let is_split = |row: &&Row| {
            row.fields > header.fields
                && (row.cells.last().is_some_and(|cell| cell.column >= header.fields)
                    || (!are_alike && row.get(last).is_some()))
        };
        let Some(row) = rows.iter().find(is_split).filter(|_| self.separator == Some(b',')) else {
            return Ok(());
        };
        let cause = format!(
            "it has {} cells, but the header in row {} has {}. A comma may have split a number such as 1,234 or a \
             name: put that cell in quotes, or write it without the comma",
            row.fields, header.number, header.fields
        );
        Err(self.at_row(row.number, cause))
    }
}

/// What the user should hear about the reading of tables, whether or not it succeeds.
#[derive(Default)]
pub struct Messages {
    pub notes: Vec<String>,
    /// A warning means that the network may not be the one intended.
    pub warnings: Vec<String>,
}

/// The text on one line, with single spaces, composed accents, and nothing invisible.
pub fn tidy(text: &str) -> String {
    if text.bytes().all(|byte| byte.is_ascii_graphic()) {
        return text.into();
    }
    let words = text.split(|c: char| c.is_whitespace() || c.is_control());
    let words = words.map(|word| word.replace(['\u{feff}', '\u{200b}'], "")).filter(|word| !word.is_empty());
    let text = words.collect::<Vec<_>>().join(" ");
    if text.is_ascii() { text } else { text.nfc().collect() }
}

/// The letters by which a spreadsheet names a column.
pub fn letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 { last.into() } else { format!("{}{last}", letters(column / 26 - 1)) }
}

/// A cell's text, for a message.
pub fn quoted(text: &str) -> String {
    const SHOWN: usize = 60;
    let rest = if text.chars().nth(SHOWN).is_some() { "..." } else { "" };
    format!("`{}{rest}`", text.chars().take(SHOWN).collect::<String>())
}
