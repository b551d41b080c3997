//! A side row on its way from the user's variables to the levels.

use super::model::{LevelModel, SideRow};
use crate::model::Row;
use crate::tolerance::{Number, common_unit};

/// A row is written in whole numbers if its largest coefficient is at most this many of their unit.
const MAX_UNITS: f64 = 1e6;

#[derive(Debug)]
pub struct DraftRow {
    /// The lower and the upper side.
    sides: [Number; 2],
    /// The size of the largest finite side that the user's row has.
    size: f64,
    /// The levels in ascending order, with their coefficients.
    pub entries: Vec<(u32, Number)>,
}

impl DraftRow {
    pub fn new(row: &Row) -> Self {
        let sides = [row.lhs, row.rhs].map(Number::given);
        Self { sides, size: largest_finite(sides), entries: Vec::new() }
    }

    /// Takes a constant term out of the sides.
    pub fn subtract(&mut self, term: Number) {
        self.sides = self.sides.map(|side| side - term);
    }

    /// Without mixing, a row whose coefficients have a unit is written in it, and its sides are rounded.
    /// Any other row is widened by the error that a solution's activity can have.
    pub fn finish(self, model: &LevelModel) -> SideRow {
        let coefficients: Vec<Number> = self.entries.iter().map(|entry| entry.1).collect();
        if let Some(unit) = common_unit(&coefficients, MAX_UNITS).ok().filter(|_| !model.mixes) {
            let [lower, upper] = self.sides.map(|side| side / Number::given(unit));
            let entries = self.entries.iter().map(|&(id, a)| (id, (a.value / unit).round())).collect();
            return SideRow { lower: lower.least().ceil(), upper: upper.most().floor(), entries };
        }
        let size = coefficients
            .iter()
            .map(|a| a.value.abs())
            .fold(self.size.max(largest_finite(self.sides)), f64::max);
        let arc = |entry: &(u32, Number)| model.levels[entry.0 as usize].arc;
        let error = |own: &[(u32, Number)]| {
            own.iter().map(|(_, a)| a.error + f64::EPSILON * a.value.abs()).fold(0.0, f64::max)
        };
        let of_terms: f64 = self.entries.chunk_by(|a, b| arc(a) == arc(b)).map(error).sum();
        let widening = |side: Number| (side.error + of_terms).max(Number::data_error(size));
        let [lower, upper] = self.sides;
        SideRow {
            lower: lower.value - widening(lower),
            upper: upper.value + widening(upper),
            entries: self.entries.iter().map(|&(id, a)| (id, a.value)).collect(),
        }
    }
}

fn largest_finite(sides: [Number; 2]) -> f64 {
    sides.iter().map(|side| side.value.abs()).filter(|size| size.is_finite()).fold(0.0, f64::max)
}
