//! Rows, columns and tolerances, with no solver in them.

#![forbid(unsafe_code)]

mod check;
mod implied;

pub use check::RoundedCheck;
pub use implied::raised;

/// A variable with its global bounds, which may be infinite.
#[derive(Debug, Clone, Copy)]
pub struct Column {
    pub lower: f64,
    pub upper: f64,
    /// To be minimised.
    pub cost: f64,
    /// Whether it is an integer in every feasible solution.
    pub integer: bool,
    /// Whether it is 0 or 1 in every feasible solution.
    pub binary: bool,
}

/// `lhs <= sum coefficient * column <= rhs`, globally valid. No column appears twice.
#[derive(Debug, Clone)]
pub struct Row {
    pub lhs: f64,
    pub rhs: f64,
    pub entries: Vec<(usize, f64)>,
    /// Whether it only strengthens the model, such as a cut kept over a restart.
    pub auxiliary: bool,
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
#[derive(Debug, Clone, Copy, Default)]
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
    /// Bounds known beside those that rows with two entries state.
    pub variable_bounds: Vec<VariableBound>,
    pub tolerances: Tolerances,
}

impl Model {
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
            Some(VariableBound {
                column,
                indicator,
                is_upper: is_rhs == (a > 0.0),
                at,
                tolerance: self.tolerance(side) / a.abs(),
            })
        };
        [bound(row.lhs, false), bound(row.rhs, true)].into_iter().flatten()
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
