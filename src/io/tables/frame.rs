//! Where a tableau has its names: the header with those of the columns, and the column with those of the rows.

use super::block::Block;
use super::header::{Keys, Match};
use super::list::SEARCHED_ROWS;
use super::numbers::{holds_value, is_dash, is_no_lane, is_unit_name};
use super::sheet::{Cell, Row, Sheet};
use super::titles::{OF_SITES, Title};

pub struct Frame<'a> {
    /// The column of the rows' names.
    pub label: usize,
    pub above: Vec<Row<'a>>,
    pub header: Row<'a>,
    /// The names of the columns, ascending.
    pub headings: Vec<&'a Cell>,
    /// The cells that may say what the tableau holds. The last of these rows is its corner.
    pub captions: Vec<Row<'a>>,
    /// The rows after the header, without a row of units.
    pub body: Vec<Row<'a>>,
}

/// The title of the margin that a text could name.
pub fn margin_title(text: &str) -> Option<(Title, Match)> {
    Keys::of(text).best(&OF_SITES)
}

/// The cells to the right of the names.
fn values(row: Row<'_>, label: usize) -> &[Cell] {
    row.split(label + 1)[1].map_or(&[], |rest| rest.cells)
}

impl<'a> Frame<'a> {
    pub fn find(block: &Block<'a>) -> Option<Self> {
        let (sheet, label) = (block.sheet, label_column(block));
        let mut rows: Vec<Row> = Vec::new();
        for &row in &block.rows {
            let is_units = |last: &Row| {
                are_units(sheet.get(row.number, label), values(row, label), values(*last, label))
            };
            if !rows.last().is_some_and(is_units) {
                rows.push(row);
            }
        }
        let position = header_position(sheet, &rows, label)?;
        let (above, header, body) =
            (rows[..position].to_vec(), rows[position], rows[position + 1..].to_vec());
        let (mut captions, mut headings) = (above.clone(), values(header, label).iter().collect::<Vec<_>>());
        // In a header of two rows, the margins' titles may stand in the upper one, beside a word for all sinks.
        if let Some(&upper) = above.last().filter(|row| row.number + 1 == header.number) {
            let is_margin = |cell: &&Cell| {
                let is_filled = || body.iter().any(|row| row.get(cell.column).is_some());
                header.get(cell.column).is_none() && margin_title(&cell.text).is_some() && is_filled()
            };
            headings.extend(values(upper, label).iter().filter(is_margin));
            headings.sort_by_key(|cell| cell.column);
            if headings.len() > values(header, label).len() {
                captions.splice(position - 1.., upper.split(label + 1)[0]);
            }
        }
        captions.extend(header.split(label + 1)[0]);
        Some(Self { label, above, header, headings, captions, body })
    }
}

/// The header is the row before the first site. A single value there, as in `Year, 2031`, is no header if the next row
/// has more numbers.
fn header_position(sheet: &Sheet, rows: &[Row], label: usize) -> Option<usize> {
    let values = |row: usize| values(rows[row], label);
    let is_site = |row: usize| {
        sheet.get(rows[row].number, label).is_some_and(|name| !Title::Corner.fits(&name.text))
            && !values(row).iter().any(|cell| Title::Supply.fits_clearly(&cell.text))
            && (values(row).iter().any(holds_value) || values(row).iter().all(is_no_lane))
    };
    let filled: Vec<usize> =
        (0..rows.len()).filter(|&row| !values(row).is_empty()).take(SEARCHED_ROWS).collect();
    let pairs = || filled.windows(2).filter(|pair| is_site(pair[1]));
    let covers = |pair: &&[usize]| {
        values(pair[1]).iter().all(|cell| !holds_value(cell) || rows[pair[0]].get(cell.column).is_some())
    };
    let first = pairs().next()?[0];
    Some(pairs().take(2).find(covers).filter(|_| values(first).len() == 1).map_or(first, |pair| pair[0]))
}

/// Whether a row's values are the units of the names above them. Units are known words, or repeat as names cannot.
fn are_units(label: Option<&Cell>, values: &[Cell], names: &[Cell]) -> bool {
    let has_repeats = |cells: &[Cell]| cells.windows(2).any(|pair| pair[0].text == pair[1].text);
    if values.is_empty() || names.len() < values.len() || values.iter().any(holds_value) {
        return false;
    }
    let is_named = label.is_some_and(|cell| !is_unit_name(cell) && !is_dash(cell));
    let are_known = values.iter().all(|cell| is_unit_name(cell) || is_dash(cell));
    if is_named {
        are_known && !values.iter().all(is_dash)
    } else {
        are_known || label.is_some() || (has_repeats(values) && !has_repeats(names))
    }
}

/// The names of the rows stand in the first column, unless that only holds a caption for all of them. A tableau to the
/// right of another may have no names of its own, and then starts with a sink that the other has too.
fn label_column(block: &Block) -> usize {
    let first = block.rows.iter().map(|row| row.cells[0].column).min().unwrap_or(0);
    if let Some(left) = block.left
        && let Some(header) =
            block.rows.iter().find(|row| row.cells.len() > 1 && row.cells[0].column == first)
        && block.rows.iter().all(|row| {
            row.number <= header.number
                || row.get(first).is_none_or(|cell| holds_value(cell) || is_no_lane(cell))
        })
        && (left + 1..first).any(|column| {
            block.sheet.get(header.number, column).is_some_and(|cell| cell.text == header.cells[0].text)
        })
        && block.rows.iter().all(|row| row.number >= header.number || row.cells.len() == 1)
    {
        return left;
    }
    let with_numbers = || block.rows.iter().filter(|row| row.cells.iter().any(holds_value));
    let named = |column: usize| {
        with_numbers()
            .filter(|row| row.get(column).is_some_and(|cell| !holds_value(cell) && !is_no_lane(cell)))
            .count()
    };
    let mut columns: Vec<usize> =
        with_numbers().flat_map(|row| row.cells.iter().take(2)).map(|cell| cell.column).collect();
    columns.sort_unstable();
    columns.dedup();
    let filled = |column: usize| with_numbers().filter(|row| row.get(column).is_some()).count();
    columns
        .get(columns.windows(2).take_while(|pair| named(pair[1]) > filled(pair[0])).count())
        .copied()
        .unwrap_or(first)
}
