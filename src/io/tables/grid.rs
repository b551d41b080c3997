//! The shape of a tableau: which rows and columns are sites, and which are *margins* such as `Supply` and `Demand`.

use super::block::{Block, Caption};
use super::frame::{Frame, margin_title};
use super::header::Match;
use super::numbers::{holds_value, is_dash, is_zero, likely_value};
use super::sheet::{Cell, Row, Sheet};
use super::titles::{Role, Title};

/// These index whatever there is for the rows and for the columns.
pub const DOWN: usize = 0;
pub const ACROSS: usize = 1;

/// A row or a column.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub name: &'a Cell,
    /// The number of the row or of the column.
    pub place: usize,
    /// The row in which its name stands.
    pub row: usize,
}

pub struct Grid<'a> {
    pub sheet: &'a Sheet,
    pub caption: Option<Caption<'a>>,
    /// The kinds of site in the rows and in the columns, where a caption names them.
    pub roles: [Option<Role>; 2],
    pub above: Vec<Row<'a>>,
    pub header: Row<'a>,
    /// The names of the columns, ascending.
    pub headings: Vec<&'a Cell>,
    /// The rows after the header, without a row of units.
    pub body: Vec<Row<'a>>,
    /// The column of the rows' names.
    pub label: usize,
    pub sites: [Vec<Line<'a>>; 2],
    /// The margins among the rows say something of each column's site, and the other way round.
    pub margins: [Vec<(Title, Line<'a>)>; 2],
    pub totals: [Vec<Line<'a>>; 2],
    /// The lines that have a name, but no number.
    pub blanks: [Vec<Line<'a>>; 2],
}

impl<'a> Grid<'a> {
    /// Returns `None` unless a row of names is followed by a row with a name and numbers.
    pub fn find(block: &Block<'a>) -> Option<Self> {
        let Frame { label, above, header, headings, captions, body } = Frame::find(block)?;
        let sheet = block.sheet;
        let down = body.iter().filter_map(|row| {
            Some(Line {
                name: sheet.shown(row.number, label, header.number)?,
                place: row.number,
                row: row.number,
            })
        });
        let across = headings.iter().map(|&name| Line { name, place: name.column, row: header.number });
        let lines = [down.collect(), across.collect()];
        let mut grid = Self {
            sheet,
            caption: block.caption(&captions),
            roles: block.ends(&captions),
            above,
            header,
            headings,
            body,
            label,
            sites: Default::default(),
            margins: Default::default(),
            totals: Default::default(),
            blanks: Default::default(),
        };
        grid.sort_lines(&lines);
        Some(grid)
    }

    /// The cell where a line along this axis meets one along the other, with its row and column.
    pub fn cell(&self, axis: usize, own: Line, other: Line) -> Option<((usize, usize), &'a Cell)> {
        let (row, column) = if axis == DOWN { (own.place, other.place) } else { (other.place, own.place) };
        self.sheet
            .shown(row, column, self.header.number)
            .filter(|cell| cell.column > self.label)
            .map(|cell| ((row, column), cell))
    }

    /// Yields the cells where a line meets these others.
    fn cells(&self, axis: usize, own: Line, others: &[Line]) -> impl Iterator<Item = &'a Cell> {
        others.iter().filter_map(move |&other| Some(self.cell(axis, own, other)?.1))
    }

    /// Tells the margins, the sites, the totals and the blank lines apart.
    fn sort_lines(&mut self, lines: &[Vec<Line<'a>>; 2]) {
        let titles = [DOWN, ACROSS].map(|axis| {
            let title = |&line: &Line<'a>| {
                margin_title(&line.name.text)
                    .filter(|_| self.cells(axis, line, &lines[1 - axis]).next().is_some())
            };
            lines[axis].iter().map(title).collect::<Vec<_>>()
        });
        let mains = [DOWN, ACROSS].map(|axis| main_margin(axis, &titles[axis]));
        for axis in [DOWN, ACROSS] {
            self.margins[axis].extend(mains[axis].map(|(index, title)| (title, lines[axis][index])));
            let (amounts, mut is_past_sites) = (mains[1 - axis].map(|main| lines[1 - axis][main.0]), false);
            for (index, (&line, title)) in lines[axis].iter().zip(&titles[axis]).enumerate() {
                let amount = self.cells(axis, line, amounts.as_slice()).find(|cell| !is_dash(cell));
                // A site may have a name that is also a title, and then it has an amount.
                let is_margin = |&(title, kind): &(Title, Match)| {
                    let is_plain = kind == Match::Name || (title == Title::OpeningCost && kind.is_clear());
                    is_plain
                        || is_past_sites
                        || ((amounts.is_some() || kind.is_clear()) && amount.is_none_or(is_zero))
                };
                if mains[axis].is_some_and(|main| main.0 == index) {
                    is_past_sites = axis == ACROSS && !self.sites[axis].is_empty();
                } else if let Some((title, _)) = title.filter(is_margin) {
                    let is_new = self.margins[axis].iter().all(|own| own.0 != title);
                    self.margins[axis].extend(is_new.then_some((title, line)));
                } else if is_past_sites {
                    self.totals[axis].extend(Title::Total.fits(&line.name.text).then_some(line));
                } else if amount.is_some() || self.cells(axis, line, &lines[1 - axis]).any(holds_value) {
                    self.sites[axis].push(line);
                } else {
                    self.blanks[axis].push(line);
                }
            }
        }
        for axis in [DOWN, ACROSS] {
            let (totals, sites) =
                self.sites[axis].iter().partition::<Vec<Line>, _>(|&&line| self.is_total(axis, line));
            self.totals[axis].extend(totals);
            self.sites[axis] = sites;
        }
    }

    /// A site may be called Total too. A line of totals comes after the amounts, lacks costs or an amount, or adds up.
    fn is_total(&self, axis: usize, line: Line) -> bool {
        if !Title::Total.fits(&line.name.text) {
            return false;
        }
        let value = |own: Line, other: Line| self.cell(axis, own, other).and_then(|own| likely_value(own.1));
        let rest = || self.sites[axis].iter().filter(|own| own.place != line.place);
        let adds_up = |&other: &Line| {
            let sum: f64 = rest().filter_map(|&own| value(own, other)).sum();
            value(line, other).is_none_or(|total| (total - sum).abs() <= 1e-3 * sum)
        };
        let is_late =
            axis == DOWN && self.margins[axis].first().is_some_and(|main| main.1.place < line.place);
        let by_amount = self.margins[1 - axis]
            .first()
            .is_some_and(|main| value(line, main.1).is_none() || (rest().count() > 1 && adds_up(&main.1)));
        is_late || by_amount || self.sites[1 - axis].iter().all(adds_up)
    }

    /// The axis of the sources. It is the rows, unless the margins say otherwise.
    pub fn source_axis(&self) -> usize {
        let has =
            |axis: usize, titles: &[Title]| self.margins[axis].iter().any(|own| titles.contains(&own.0));
        let of_sources = [Title::Supply, Title::Capacity, Title::OpeningCost];
        let is_usual = has(DOWN, &[Title::Demand]) || has(ACROSS, &of_sources);
        if !is_usual && (has(ACROSS, &[Title::Demand]) || has(DOWN, &of_sources)) { ACROSS } else { DOWN }
    }

    pub fn has_lanes(&self) -> bool {
        self.sites.iter().all(|sites| !sites.is_empty())
    }

    pub fn has_margins(&self) -> bool {
        self.margins.iter().any(|margins| !margins.is_empty())
    }
}

/// The place and the title of the margin that holds the amounts. A `Capacity` after `Supply` must not turn that
/// into a site.
fn main_margin(axis: usize, titles: &[Option<(Title, Match)>]) -> Option<(usize, Title)> {
    use Title::*;
    let wanted = if axis == DOWN { [Demand, Supply, Capacity] } else { [Supply, Capacity, Demand] };
    let last = |title, worst: Match| {
        Some((titles.iter().rposition(|own| own.is_some_and(|own| own.0 == title && own.1 <= worst))?, title))
    };
    let clearly = |title| last(title, Match::Name).or_else(|| last(title, Match::Extended(0)));
    wanted.into_iter().find_map(clearly).or_else(|| last(wanted[0], Match::Vague))
}
