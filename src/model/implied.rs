//! Bounds that follow from the rows, with no tolerance but that of the arithmetic.

use super::{Model, Row};
use crate::tolerance::Number;

impl Model {
    /// The lower and upper bound of each column, given those that are `fixed`, after at most this
    /// many passes over the rows. They cross if there is no solution.
    pub fn implied_bounds(&self, fixed: impl Fn(usize) -> Option<f64>, passes: usize) -> Vec<[f64; 2]> {
        let columns = self.columns.iter().enumerate();
        let mut bounds: Vec<_> = columns
            .map(|(index, column)| fixed(index).map_or([column.lower, column.upper], |value| [value; 2]))
            .collect();
        for _ in 0..passes {
            let before = bounds.clone();
            for row in &self.rows {
                for (sign, side) in
                    [(1.0, row.rhs), (-1.0, -row.lhs)].into_iter().filter(|side| side.1.is_finite())
                {
                    tighten_bounds(self, &mut bounds, row, sign, side);
                }
            }
            if bounds == before {
                break;
            }
        }
        bounds
    }
}

/// Tightens the bounds of the columns that are not binary, by `sign * row <= side`.
fn tighten_bounds(model: &Model, bounds: &mut [[f64; 2]], row: &Row, sign: f64, side: f64) {
    let least = |&(column, a): &(usize, f64)| {
        Number::given(sign * a) * Number::given(bounds[column][usize::from(sign * a < 0.0)])
    };
    let terms: Vec<Number> = row.entries.iter().map(least).collect();
    let unbounded = terms.iter().filter(|term| !term.value.is_finite()).count();
    let slack = Number::given(side) - terms.iter().copied().filter(|term| term.value.is_finite()).sum();
    for (&(column, a), &own) in row.entries.iter().zip(&terms) {
        if !model.columns[column].binary && unbounded == usize::from(!own.value.is_finite()) {
            let room = if own.value.is_finite() { slack + own } else { slack } / Number::given(sign * a);
            let [lower, upper] = &mut bounds[column];
            if sign * a > 0.0 { *upper = upper.min(room.most()) } else { *lower = lower.max(room.least()) }
        }
    }
}
