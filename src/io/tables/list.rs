//! A table with a header of titles, and a row for each lane or each site.

use super::header::{Keys, Match, roles};
use super::numbers::{Decimal, Numbers, is_number};
use super::sheet::{Cell, Messages, Row, Sheet, quoted};
use super::titles::{Role, Title};
use super::unused::{self, Subject};
use super::values::Values;

/// A header is looked for in this many rows that hold something.
pub const SEARCHED_ROWS: usize = 100;

/// The position of the first row in which most of these titles stand.
pub fn likeliest_header(rows: &[Row], titles: &[Title]) -> usize {
    let count = |row: &Row| {
        let mut found: Vec<Title> =
            row.cells.iter().filter_map(|cell| Some(Keys::of(&cell.text).best(titles)?.0)).collect();
        found.sort_unstable();
        found.dedup();
        found.len()
    };
    rows.iter()
        .take(SEARCHED_ROWS)
        .map(count)
        .enumerate()
        .rev()
        .max_by_key(|pair| pair.1)
        .map_or(0, |pair| pair.0)
}

/// A column's title as it was typed.
pub struct Heading {
    pub column: usize,
    pub text: String,
    pub keys: Keys,
}

pub struct List<'a> {
    pub sheet: &'a Sheet,
    /// The rows before the header.
    pub above: Vec<Row<'a>>,
    pub header: Row<'a>,
    pub headings: Vec<Heading>,
    /// The rows after the header. Once [`Self::keep_entries`] has run, each stands for a lane or a site.
    pub rows: Vec<Row<'a>>,
    /// The columns that are read.
    pub columns: Vec<(Title, usize)>,
}

impl<'a> List<'a> {
    /// Finds the header by these titles. There must be a row.
    pub fn new(sheet: &'a Sheet, rows: &[Row<'a>], titles: &[Title]) -> Self {
        let position = likeliest_header(rows, titles);
        let (above, header, rows) =
            (rows[..position].to_vec(), rows[position], rows[position + 1..].to_vec());
        let mut texts: Vec<(usize, String)> =
            header.cells.iter().map(|cell| (cell.column, cell.text.clone())).collect();
        // A title that is merged over several columns is completed by the row under it, as in `Cost` over `fixed`.
        let second =
            rows.first().filter(|row| row.number == header.number + 1 && !row.cells.iter().any(is_number));
        for cell in second.map_or(&[][..], |row| row.cells) {
            let merge = [cell.column, cell.column + 1]
                .into_iter()
                .filter_map(|column| sheet.merge_over(header.number, column));
            let Some(merge) = merge.into_iter().find(|merge| merge.columns.contains(&cell.column)) else {
                continue;
            };
            let group = header.get(*merge.columns.start()).map_or("", |group| &group.text);
            let forms =
                [format!("{} {group}", cell.text), format!("{group} {}", cell.text), cell.text.clone()];
            if let Some(text) = forms.into_iter().find(|text| Keys::of(text).best(titles).is_some()) {
                texts.retain(|own| own.0 != cell.column);
                texts.push((cell.column, text));
            }
        }
        texts.sort();
        let headings =
            texts.into_iter().map(|(column, text)| Heading { column, keys: Keys::of(&text), text }).collect();
        Self { sheet, above, header, headings, rows, columns: Vec::new() }
    }

    /// The columns that are still free and match a title, the best first.
    pub fn candidates(&self, title: Title) -> Vec<(Match, &Heading)> {
        let free = self.headings.iter().filter(|heading| !self.is_read(heading.column));
        let mut found: Vec<_> =
            free.filter_map(|heading| Some((heading.keys.matches(title)?, heading))).collect();
        found.sort_by_key(|found| found.0);
        found
    }

    /// Reads the column that matches a title best. Two that match equally well are an error.
    pub fn take(&mut self, title: Title) -> Result<(), String> {
        match self.candidates(title)[..] {
            [(best, a), (next, b), ..] if best == next => {
                let (a, b, name) = (quoted(&a.text), quoted(&b.text), title.name());
                return Err(
                    self.at_header(format!("both {a} and {b} could be the column `{name}`; rename one"))
                );
            }
            [(_, heading), ..] => self.columns.push((title, heading.column)),
            [] => {}
        }
        Ok(())
    }

    /// A column `min` may hold minutes, so it is a minimum only beside a capacity.
    pub fn take_values(&mut self, titles: &[Title]) -> Result<(), String> {
        for &title in titles {
            let is_vague = self.candidates(title).first().is_some_and(|best| !best.0.is_clear());
            if !(title == Title::Minimum && is_vague && self.column(Title::Capacity).is_none()) {
                self.take(title)?;
            }
        }
        Ok(())
    }

    pub fn at_header(&self, cause: impl std::fmt::Display) -> String {
        self.sheet.at_row(self.header.number, cause)
    }

    pub fn is_read(&self, column: usize) -> bool {
        self.columns.iter().any(|own| own.1 == column)
    }

    pub fn column(&self, title: Title) -> Option<usize> {
        self.columns.iter().find(|own| own.0 == title).map(|own| own.1)
    }

    pub fn heading(&self, title: Title) -> Option<&str> {
        let column = self.column(title)?;
        self.headings.iter().find(|heading| heading.column == column).map(|heading| heading.text.as_str())
    }

    /// The kind of site that the title of a column names.
    pub fn role(&self, title: Title) -> Option<Role> {
        roles(self.heading(title)?).next()
    }

    /// Drops the rows that are no entries: a row of units, a note in a column that is not read, and a row of totals
    /// that lacks one of the names.
    pub fn keep_entries(&mut self, subject: Subject, names: &[Title]) -> Result<(), String> {
        if self.rows.is_empty() {
            return Err(self.at_header(format!("there are no {subject} below this header")));
        }
        self.sheet.require_no_split_cells(self.header, &self.rows)?;
        let is_entry = |row: &Row<'a>| {
            let named = names.iter().filter_map(|&title| self.name(*row, title)).count();
            let has_total = || row.cells.iter().any(|cell| Title::Total.fits(&cell.text));
            named == names.len() || !(has_total() || (named == 0 && !row.cells.iter().any(is_number)))
        };
        self.rows = self.rows.iter().copied().filter(is_entry).collect();
        Ok(())
    }

    /// Judges what is not read, and returns a reader of the rest.
    pub fn values<'m>(
        &self,
        subject: Subject,
        decimal: Option<Decimal>,
        messages: &'m mut Messages,
    ) -> Result<Values<'a, 'm>, String> {
        unused::check_rows(self.sheet, &self.above, messages);
        // Before the first title stand the rows' numbers, as data frames write them.
        let is_read = |column| self.is_read(column) || column < self.header.cells[0].column;
        let titles = self.headings.iter().map(|heading| (heading.column, heading.text.as_str())).collect();
        unused::check_columns(
            self.sheet,
            subject,
            (self.header.number, titles),
            &self.rows,
            is_read,
            messages,
        )?;
        let is_numeric =
            |title: Title| !title.holds_names() && !matches!(title, Title::Latitude | Title::Longitude);
        let numeric = self.columns.iter().filter(|own| is_numeric(own.0));
        let cells = numeric.flat_map(|&(_, column)| self.rows.iter().filter_map(move |row| row.get(column)));
        Ok(Values::new(self.sheet, Numbers::new(self.sheet, cells, decimal), messages))
    }

    fn shown(&self, row: Row<'a>, column: usize) -> Option<&'a Cell> {
        row.get(column).or_else(|| self.sheet.shown(row.number, column, self.header.number))
    }

    /// A name holds for all rows of its merge, but not for other columns.
    pub fn name(&self, row: Row<'a>, title: Title) -> Option<&'a Cell> {
        let column = self.column(title)?;
        self.shown(row, column).filter(|cell| cell.column == column)
    }

    pub fn required_name(&self, row: Row<'a>, title: Title, values: &mut Values) -> Result<&'a str, String> {
        let cell = self
            .name(row, title)
            .ok_or_else(|| self.sheet.at_row(row.number, format!("`{}` is empty", title.name())))?;
        values.check_formula(row.number, cell)?;
        Ok(&cell.text)
    }

    /// Reads a row's cell in one column as a value with this title.
    pub fn value(
        &self,
        row: Row<'a>,
        (title, column): (Title, usize),
        values: &mut Values,
    ) -> Result<Option<f64>, String> {
        match (self.shown(row, column), self.sheet.merge_over(row.number, column)) {
            (Some(cell), _) if cell.column == column => values.read(title, (row.number, column), cell),
            (Some(cell), Some(merge)) if is_number(cell) => {
                let cause = format!(
                    "the cells {merge} are merged across columns that mean different things; unmerge them, and give \
                     each its own value"
                );
                Err(self.sheet.at_row(row.number, cause))
            }
            _ => Ok(None),
        }
    }
}
