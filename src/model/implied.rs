//! Bounds that follow from the rows, with no tolerance but that of the arithmetic.

use super::{Model, Row};

/// A bound on the relative error of adding up a row.
const ARITHMETIC: f64 = 1e-14;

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

/// By `sign * row <= side`.
fn tighten_bounds(model: &Model, bounds: &mut [[f64; 2]], row: &Row, sign: f64, side: f64) {
    let least = |bounds: &[[f64; 2]], column: usize, a: f64| a * bounds[column][usize::from(a < 0.0)];
    let terms = row.entries.iter().map(|&(column, a)| least(bounds, column, sign * a));
    let unbounded = terms.clone().filter(|term| !term.is_finite()).count();
    let finite = terms.filter(|term| term.is_finite());
    let (sum, size): (f64, f64) = (finite.clone().sum(), side.abs() + finite.map(f64::abs).sum::<f64>());
    for &(column, a) in row.entries.iter().filter(|entry| !model.columns[entry.0].binary) {
        let (a, own) = (sign * a, least(bounds, column, sign * a));
        if unbounded == usize::from(!own.is_finite()) {
            let others = if own.is_finite() { sum - own } else { sum };
            let room = raised(side - others, size) / a;
            let [lower, upper] = &mut bounds[column];
            if a > 0.0 { *upper = upper.min(room) } else { *lower = lower.max(room) }
        }
    }
}

/// A sum of terms of this total size, raised by its possible error. Sums of moderate integers have none.
pub fn raised(sum: f64, size: f64) -> f64 {
    if sum.fract() == 0.0 && size * ARITHMETIC < 1.0 { sum } else { sum + ARITHMETIC * size }
}
