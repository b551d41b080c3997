//! The part of a sheet that holds one table, and what its captions say.

use super::header::{Keys, is_in, roles, words};
use super::sheet::{Row, Sheet};
use super::titles::{Role, Title};

/// What a whole table can hold. `Fixed cost` is a lane's until the table turns out to be one of sites.
pub const CAPTIONS: [Title; 12] = {
    use Title::*;
    [
        UnitCost,
        FixedCost,
        Distance,
        Capacity,
        Minimum,
        TruckCost,
        TruckSize,
        Supply,
        Demand,
        OpeningCost,
        HandlingCost,
        ShortageCost,
    ]
};

pub struct Block<'a> {
    pub sheet: &'a Sheet,
    /// There is at least one row.
    pub rows: Vec<Row<'a>>,
    /// Whether it is the only table of its sheet, whose name then serves as a caption.
    pub is_alone: bool,
    /// The first column of the table to its left, from which a tableau may borrow the names of its sources.
    pub left: Option<usize>,
}

/// What a table holds, by the text above it.
#[derive(Debug, Clone, Copy)]
pub struct Caption<'a> {
    pub title: Title,
    pub text: &'a str,
    /// Whether the text is a title, and does not merely mention one.
    pub is_exact: bool,
}

impl<'a> Caption<'a> {
    pub fn exact(text: &'a str) -> Option<Self> {
        Keys::of(text).best(&CAPTIONS).map(|(title, _)| Self { title, text, is_exact: true })
    }

    pub fn mentioned(text: &'a str) -> Option<Self> {
        const SIGNS: [(Title, &str); 6] = [
            (Title::FixedCost, "fixed"),
            (Title::Distance, "distance distances"),
            (Title::UnitCost, "cost costs freight rates"),
            (Title::Capacity, "capacity capacities"),
            (Title::Supply, "supply supplies"),
            (Title::Demand, "demand demands"),
        ];
        let words = words(text);
        if let Some(place) = words.iter().position(|word| is_in("opening setup", word))
            && words.get(place + 1).is_some_and(|next| next.starts_with("cost"))
        {
            return Some(Self { title: Title::FixedCost, text, is_exact: false });
        }
        let found = SIGNS.into_iter().find(|(_, signs)| words.iter().any(|word| is_in(signs, word)));
        found.map(|(title, _)| Self { title, text, is_exact: false })
    }
}

impl<'a> Block<'a> {
    /// Yields the texts in the rows above a header, the nearest first, and then the sheet's name.
    fn texts(&self, above: &[Row<'a>]) -> impl Iterator<Item = &'a str> {
        let cells = above.iter().rev().flat_map(|row| row.cells).map(|cell| cell.text.as_str());
        cells.chain(self.is_alone.then_some(self.sheet.name.as_str()))
    }

    pub fn caption(&self, above: &[Row<'a>]) -> Option<Caption<'a>> {
        // `Fixed cost` says more than a `Costs` or a `Supply` that stands nearer, and all say more than the sheet's name.
        let is_plain = |own: &Caption| {
            [Title::UnitCost, Title::FixedCost].contains(&own.title) && own.title.fits_clearly(own.text)
        };
        let exact = self.texts(above).filter_map(Caption::exact);
        let best = exact.min_by_key(|own| std::ptr::eq(own.text, self.sheet.name.as_str()) || !is_plain(own));
        best.or_else(|| self.texts(above).find_map(Caption::mentioned))
    }

    /// The kind of site that a caption names, if it names just one.
    pub fn role(&self, above: &[Row<'a>]) -> Option<Role> {
        self.texts(above).find_map(|text| match roles(text).collect::<Vec<_>>()[..] {
            [role] => Some(role),
            _ => None,
        })
    }

    /// The kinds of site at the ends of lanes, if a caption such as `Plant to depot` names two.
    pub fn ends(&self, above: &[Row<'a>]) -> [Option<Role>; 2] {
        let pair = |text| match roles(text).collect::<Vec<_>>()[..] {
            [from, to] if from != to => Some([Some(from), Some(to)]),
            _ => None,
        };
        self.texts(above).find_map(pair).unwrap_or_default()
    }
}
