//! What a table says of sites and lanes, whatever its layout. Names are still as they were typed.

use std::fmt::Display;

use super::sheet::Sheet;
use super::titles::{OF_LANES, Role, Title};

/// The place of a record or a value.
#[derive(Clone, Copy)]
pub struct Origin<'a> {
    pub sheet: &'a Sheet,
    pub row: usize,
}

impl Origin<'_> {
    pub fn message(self, cause: impl Display) -> String {
        self.sheet.at_row(self.row, cause)
    }

    /// How a message about `other` refers to this place.
    pub fn seen_from(self, other: Self) -> String {
        let is_near = std::ptr::eq(self.sheet, other.sheet);
        if is_near { format!("row {}", self.row) } else { format!("{}, row {}", self.sheet.place, self.row) }
    }
}

#[derive(Clone, Copy)]
pub struct Given<'a> {
    pub title: Title,
    pub value: f64,
    pub origin: Origin<'a>,
}

/// One row of a table of sites, or one source or sink of a tableau with its margins.
#[derive(Clone)]
pub struct SiteRecord<'a> {
    pub origin: Origin<'a>,
    pub name: &'a str,
    pub role: Option<Role>,
    /// Whether the site is a source or a sink of a tableau.
    pub side: Option<Role>,
    pub product: Option<&'a str>,
    pub size: Option<&'a str>,
    pub values: Vec<Given<'a>>,
}

pub struct SiteTable<'a> {
    pub sheet: &'a Sheet,
    pub records: Vec<SiteRecord<'a>>,
}

impl<'a> SiteRecord<'a> {
    pub fn new(origin: Origin<'a>, name: &'a str) -> Self {
        Self { origin, name, role: None, side: None, product: None, size: None, values: Vec::new() }
    }

    pub fn get(&self, title: Title) -> Option<Given<'a>> {
        self.values.iter().copied().find(|given| given.title == title)
    }

    pub fn has_positive(&self, titles: &[Title]) -> bool {
        self.values.iter().any(|given| titles.contains(&given.title) && given.value > 0.0)
    }
}

/// A value for each title of [`OF_LANES`].
#[derive(Debug, Clone, Copy, Default)]
pub struct LaneValues([Option<f64>; OF_LANES.len()]);

impl LaneValues {
    fn place(title: Title) -> usize {
        OF_LANES.iter().position(|&own| own == title).expect("the title is one of a lane's")
    }

    pub fn get(&self, title: Title) -> Option<f64> {
        self.0[Self::place(title)]
    }

    pub fn set(&mut self, title: Title, value: Option<f64>) {
        self.0[Self::place(title)] = value;
    }
}

/// One row of a table of lanes, or one cell of a tableau.
pub struct LaneRecord<'a> {
    pub row: usize,
    /// The names of the site that it leaves, and of the one that it enters.
    pub ends: [&'a str; 2],
    pub product: Option<&'a str>,
    pub values: LaneValues,
}

pub struct LaneTable<'a> {
    pub sheet: &'a Sheet,
    pub records: Vec<LaneRecord<'a>>,
    /// The titles of the values that it has.
    pub titles: Vec<Title>,
    /// The kinds of site at the two ends, where its titles name them.
    pub roles: [Option<Role>; 2],
    /// The sources and the sinks of a tableau.
    pub lines: Option<[Vec<LineName<'a>>; 2]>,
}

#[derive(Clone, Copy)]
pub struct LineName<'a> {
    pub name: &'a str,
    pub row: usize,
    /// A line with nothing in it may be a note.
    pub is_blank: bool,
}
