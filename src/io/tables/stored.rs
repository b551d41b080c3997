//! Cells for which a workbook stores another value than a spreadsheet program shows.
//!
//! Only the cells that are read matter. Merged titles, and formulas for totals, are common and harmless.

use std::collections::BTreeMap;

use super::numbers::{is_number, is_zero};
use super::sheet::{Cell, Messages, Placeholder, Row, Sheet, letters};

/// What a column holds, which decides whether an empty cell says the same as the value shown in it.
#[derive(Clone, Copy)]
pub enum Content {
    Name,
    /// A supply or a demand in a table of sites, where an empty cell means 0.
    Amount,
    /// A cost or a limit, where an empty cell means what a dash does.
    Number,
}

/// The cells that are read: these columns of these rows. The rows are in ascending order.
pub struct Area<'a> {
    pub sheet: &'a Sheet,
    pub rows: &'a [&'a Row],
    pub columns: BTreeMap<usize, Content>,
}

impl Area<'_> {
    pub fn check(&self, messages: &mut Messages) -> Result<(), String> {
        self.check_formulas(messages)?;
        self.require_no_merged_values()
    }

    fn check_formulas(&self, messages: &mut Messages) -> Result<(), String> {
        const REMEDY: &str =
            "open the workbook in a spreadsheet program, recalculate all formulas, and save it";
        let is_read = |cell: &Cell| self.columns.contains_key(&cell.column);
        let first = |placeholder| {
            self.rows.iter().find_map(|row| {
                let cell =
                    row.cells.iter().find(|cell| cell.placeholder == Some(placeholder) && is_read(cell))?;
                Some((row.number, letters(cell.column)))
            })
        };
        if let Some((row, column)) = first(Placeholder::Certain) {
            let cause = format!(
                "the formula in {column}{row} was never calculated, so its value is unknown; {REMEDY}"
            );
            return Err(self.sheet.at_row(row, cause));
        }
        if let Some((row, column)) = first(Placeholder::Possible) {
            let cause = format!(
                "the formula in {column}{row} is read as its saved value 0, which may be a placeholder; if it is, \
                 {REMEDY}"
            );
            messages.warnings.push(self.sheet.at_row(row, cause));
        }
        Ok(())
    }

    /// A merged value may hold for each of its cells or be their total, so it is not guessed at.
    fn require_no_merged_values(&self) -> Result<(), String> {
        for merge in &self.sheet.merges {
            let (top, left) = (*merge.rows.start(), *merge.columns.start());
            let shown = self.sheet.get(top, left);
            let differs = |row: &Row, (&column, &content)| match (row.get(column), shown) {
                (Some(stored), _) => shown.is_none_or(|shown| shown.text != stored.text),
                (None, Some(shown)) => contradicts_merge(shown, column, content),
                (None, None) => false,
            };
            let rows = &self.rows[self.rows.partition_point(|row| row.number < top)..];
            let columns = self.columns.range(left..).take_while(|(column, _)| merge.columns.contains(column));
            let mut rows = rows.iter().take_while(|row| merge.rows.contains(&row.number));
            if let Some(row) = rows.find(|row| columns.clone().any(|column| differs(row, column))) {
                let (first, last, bottom) = (letters(left), letters(*merge.columns.end()), merge.rows.end());
                let cause = format!(
                    "the cells {first}{top}:{last}{bottom} are merged, so their value belongs to only one of them; \
                     unmerge them, and give each its own value"
                );
                return Err(self.sheet.at_row(row.number, cause));
            }
        }
        Ok(())
    }
}

/// Whether an empty cell in this column says something else than the merged cell that covers it.
fn contradicts_merge(shown: &Cell, column: usize, content: Content) -> bool {
    match content {
        Content::Name => shown.column == column,
        Content::Amount => is_number(shown) && !is_zero(shown),
        Content::Number => is_number(shown),
    }
}
