//! Bounds that follow from the rows or from the costs, with no tolerance but that of the arithmetic.

use super::{Column, Model, Row};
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

/// Returns an upper bound for each column, such that some optimum keeps all of them.
///
/// A column that earns nothing need not exceed the amount beyond which it helps no row: lowering it to that keeps any
/// solution feasible and no dearer. A demand row with `>=` thus bounds its flows.
pub fn needed_amounts(columns: &[Column], rows: &[Row]) -> Vec<f64> {
    let mut needed: Vec<f64> = columns.iter().map(|column| column.lower).collect();
    for row in rows {
        for (sign, side) in [(1.0, row.rhs), (-1.0, -row.lhs)].into_iter().filter(|side| side.1.is_finite()) {
            let helpers = row.entries.iter().filter(|entry| sign * entry.1 < 0.0);
            if helpers.clone().next().is_none() {
                continue;
            }
            let excess = Number::exact(sign)
                * row.range_with_errors(|own| columns[own].bounds())[usize::from(sign > 0.0)]
                - Number::given(side);
            for &(column, a) in helpers {
                let Column { lower, upper, .. } = columns[column];
                // The exact quotient takes time, and seldom matters.
                let is_tighter = excess.value < a.abs() * (upper - lower) && excess.value.is_finite();
                let amount = || (Number::given(lower) + excess / Number::given(a.abs())).most();
                needed[column] = needed[column].max(if is_tighter { amount() } else { upper });
            }
        }
    }
    let bound = |(column, needed): (&Column, f64)| match column.cost >= 0.0 && column.lower.is_finite() {
        true => column.upper.min(if column.integer { needed.ceil() } else { needed }),
        false => column.upper,
    };
    columns.iter().zip(needed).map(bound).collect()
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
