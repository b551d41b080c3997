//! Whether a solution still meets the rows once its integers are rounded.
//!
//! A solver takes `y = 1e-7` for 0 and measures a row against its size. With amounts near 1e7 or a
//! large big-M, whole units then pass closed arcs. This check counts in amounts instead.

use std::rc::Rc;

use super::{Model, Row};

/// A miss by `TOLERANCES` times the solver's tolerance, clamped to this range, is taken for the LP solver's noise.
const MIN_NOISE: f64 = 1e-4;
const MAX_NOISE: f64 = 0.1;
const TOLERANCES: f64 = 10.0;
/// The relative error of adding up a row, and of the values in it.
const ARITHMETIC: f64 = 1e-12;
/// Passes over the rows in search of a contradiction.
const PASSES: usize = 30;

/// A row that a solution misses.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Violation {
    pub row: usize,
    /// By how much the row is missed, in its own units.
    pub amount: f64,
    /// The amount as a multiple of what is allowed.
    pub severity: f64,
}

#[derive(Debug)]
pub struct RoundedCheck {
    pub model: Rc<Model>,
    /// For each row, by how much it may be missed.
    allowed: Vec<f64>,
}

impl RoundedCheck {
    pub fn new(model: Rc<Model>) -> Self {
        let noise = (TOLERANCES * model.tolerances.feasibility).clamp(MIN_NOISE, MAX_NOISE);
        let weights = model.weights();
        let allowed = |row: &Row| {
            let continuous = row.entries.iter().filter(|entry| !model.columns[entry.0].integer);
            // A share of a demand of 1e7 is noise only if its product with that demand is.
            let of_entry = |&(column, a): &(usize, f64)| a.abs() * noise.min(MAX_NOISE / weights[column]);
            let least_step = || row.entries.iter().map(|entry| entry.1.abs()).fold(1.0, f64::min);
            continuous.map(of_entry).reduce(f64::max).unwrap_or_else(|| noise * least_step())
        };
        Self { allowed: model.rows.iter().map(allowed).collect(), model }
    }

    /// A factor to scale the row by, so that the solver's tolerance on it is well within what this check allows.
    pub fn magnification(&self, row: usize) -> f64 {
        (TOLERANCES * self.model.tolerances.feasibility / self.allowed[row]).max(1.0)
    }

    /// Whether the rows alone show that no solution has these fixed values.
    pub fn refutes(&self, fixed: impl Fn(usize) -> Option<f64>) -> bool {
        let bounds = self.model.implied_bounds(fixed, PASSES);
        let crosses = |(&[lower, upper], weight): (&[f64; 2], f64)| {
            lower - upper > MAX_NOISE / weight + ARITHMETIC * lower.abs()
        };
        bounds.iter().zip(self.model.weights()).any(crosses)
    }

    pub fn round(&self, values: &[f64]) -> Vec<f64> {
        let round =
            |(&value, column): (&f64, &super::Column)| if column.integer { value.round() } else { value };
        values.iter().zip(&self.model.columns).map(round).collect()
    }

    /// The rows that the solution misses, the worst first.
    pub fn violations(&self, values: &[f64]) -> Vec<Violation> {
        let values = self.round(values);
        let violation = |(index, row): (usize, &Row)| {
            let terms = row.entries.iter().map(|&(column, a)| a * values[column]);
            let (activity, size) =
                terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
            let amount = f64::max(row.lhs - activity, activity - row.rhs);
            let severity = amount / (self.allowed[index] + ARITHMETIC * size);
            (severity > 1.0).then_some(Violation { row: index, amount, severity })
        };
        let mut violations: Vec<_> = self.model.rows.iter().enumerate().filter_map(violation).collect();
        violations.sort_by(|a, b| b.severity.total_cmp(&a.severity));
        violations
    }
}
