//! Rows, columns and tolerances, with no solver in them.

#![forbid(unsafe_code)]

mod check;
mod commodities;
mod implied;
mod lp;
mod presolved;
mod row;

pub use check::RoundedCheck;
pub use commodities::{Commodity, FlowArc, commodities};
pub use implied::needed_amounts;
pub use lp::{Basis, Lp, LpAnswer, LpOutcome, LpSolver};
pub use presolved::{Presolved, UnboundedSlack};
pub use row::{Row, merge};

use crate::tolerance::Number;

/// A variable with its global bounds, which may be infinite.
#[derive(Debug, Clone, Copy)]
pub struct Column {
    pub lower: f64,
    pub upper: f64,
    /// The coefficient in the objective, which is minimised.
    pub cost: f64,
    /// Whether it is an integer in every feasible solution.
    pub integer: bool,
    /// Whether it is 0 or 1 in every feasible solution.
    pub binary: bool,
}

impl Column {
    pub fn bounds(&self) -> [f64; 2] {
        [self.lower, self.upper]
    }

    /// The value that its cost prefers, or else the one nearest to 0. It may be infinite.
    pub fn best_value(&self) -> f64 {
        match self.cost {
            cost if cost < 0.0 => self.upper,
            cost if cost > 0.0 => self.lower,
            _ => 0.0_f64.max(self.lower).min(self.upper),
        }
    }

    /// Narrows the column's bounds to a range, unless that would leave no value. Returns whether it did.
    pub fn restrict(&mut self, [lower, upper]: [Number; 2]) -> bool {
        let (lower, upper) = if self.integer {
            (lower.least().ceil() + 0.0, upper.most().floor())
        } else {
            (lower.as_lower_side(), upper.as_upper_side())
        };
        let (lower, upper) = (self.lower.max(lower), self.upper.min(upper));
        if lower <= upper {
            *self = Self { lower, upper, binary: self.integer && lower >= 0.0 && upper <= 1.0, ..*self };
        }
        lower <= upper
    }
}

/// An indicator constraint: `slack` is 0 if the binary `indicator` has the value `when`.
#[derive(Debug, Clone, Copy)]
pub struct Switch {
    pub indicator: usize,
    pub when: bool,
    pub slack: usize,
}

/// A bound on `column` that depends on the binary `indicator`.
#[derive(Debug, Clone, Copy)]
pub struct VariableBound {
    pub column: usize,
    pub indicator: usize,
    pub is_upper: bool,
    /// The bound when the indicator is 0 and when it is 1.
    pub at: [f64; 2],
    /// How far a solution that the solver accepts may lie beyond it.
    pub tolerance: f64,
}

/// The solver's tolerances. The default is exact arithmetic.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Tolerances {
    /// How far a solution may miss a side, relative to its size, or an integer.
    pub feasibility: f64,
    /// A coefficient this close to an integer, 0 included, is stored as that integer.
    pub epsilon: f64,
    /// A sum this small counts as 0.
    pub sum_epsilon: f64,
}

#[derive(Debug, Clone, Default)]
pub struct Model {
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    /// The constant of the objective.
    pub offset: f64,
    /// The variable bounds that the solver knows, beside those that rows with two entries state.
    pub variable_bounds: Vec<VariableBound>,
    pub switches: Vec<Switch>,
    pub tolerances: Tolerances,
}

impl Model {
    /// For each column, the rows that it stands in, with its coefficients.
    pub fn column_entries(&self) -> Vec<Vec<(usize, f64)>> {
        self.column_entries_in(0..self.rows.len())
    }

    /// Like [`Self::column_entries`] for some of the rows, which are numbered by their position in `rows`.
    pub fn column_entries_in(&self, rows: impl Iterator<Item = usize>) -> Vec<Vec<(usize, f64)>> {
        let mut places = vec![Vec::new(); self.columns.len()];
        for (position, row) in rows.enumerate() {
            self.rows[row].entries.iter().for_each(|&(column, a)| places[column].push((position, a)));
        }
        places
    }

    pub fn objective(&self, values: &[f64]) -> f64 {
        self.offset + self.columns.iter().zip(values).map(|(column, value)| column.cost * value).sum::<f64>()
    }

    /// How far an accepted solution may miss a side or bound of this size.
    pub fn tolerance(&self, side: f64) -> f64 {
        self.tolerances.feasibility * side.abs().max(1.0)
    }

    /// The variable bounds that a row states: none, unless it has one binary and one other entry.
    pub fn bounds_in(&self, row: &Row) -> impl Iterator<Item = VariableBound> {
        let pair = match row.entries[..] {
            [a, b] if !self.columns[a.0].binary && self.columns[b.0].binary => Some((a, b)),
            [a, b] if self.columns[a.0].binary && !self.columns[b.0].binary => Some((b, a)),
            _ => None,
        };
        let bound = |side: f64, is_rhs: bool| {
            let ((column, a), (indicator, b)) = pair.filter(|_| side.is_finite())?;
            let at = [side / a, (side - b) / a];
            let (is_upper, tolerance) = (is_rhs == (a > 0.0), self.tolerance(side) / a.abs());
            Some(VariableBound { column, indicator, is_upper, at, tolerance })
        };
        [bound(row.lhs, false), bound(row.rhs, true)].into_iter().flatten()
    }

    /// The bounds `x_j <= (b / a_j) y` that each row `sum a_j x_j <= b y` implies, with a binary `y` and all `x >= 0`.
    pub fn implied_variable_bounds(&self) -> Vec<VariableBound> {
        let mut bounds = Vec::new();
        let sides = self.rows.iter().flat_map(|row| [(row, 1.0, row.rhs), (row, -1.0, row.lhs)]);
        for (row, sign, _) in sides.filter(|&(row, _, side)| side == 0.0 && row.entries.len() > 2) {
            let (negative, flows): (Vec<_>, Vec<_>) =
                row.entries.iter().map(|&(column, a)| (column, sign * a)).partition(|entry| entry.1 < 0.0);
            let [(indicator, b)] = negative[..] else { continue };
            if self.columns[indicator].binary && flows.iter().all(|flow| self.columns[flow.0].lower >= 0.0) {
                // The row may miss its side, and each other flow its bound.
                let missed = self.tolerance(0.0) * (1.0 + flows.iter().map(|flow| flow.1).sum::<f64>());
                bounds.extend(flows.iter().map(|&(column, a)| VariableBound {
                    column,
                    indicator,
                    is_upper: true,
                    at: [0.0, -b / a],
                    tolerance: missed / a,
                }));
            }
        }
        bounds
    }

    /// For each column, the size of its largest coefficient, and at least 1.
    pub fn weights(&self) -> Vec<f64> {
        let mut weights = vec![1.0; self.columns.len()];
        for &(column, a) in self.rows.iter().flat_map(|row| &row.entries) {
            weights[column] = a.abs().max(weights[column]);
        }
        weights
    }

    /// Whether the row says nothing but a variable bound.
    pub fn is_bound_row(&self, row: &Row) -> bool {
        self.bounds_in(row).count() == 1
    }
}
