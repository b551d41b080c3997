//! Replaces a variable by a bound with at most one binary: `x <= u`, or `x <= u + m y` from a row or the solver.

use crate::model::{Column, Model};

/// A binary column, or one minus it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Literal {
    pub column: u32,
    pub negated: bool,
}

/// `constant + weight * literal`, with `weight >= 0`: at least as large as the term it stands for.
#[derive(Debug, Clone, Copy)]
pub struct Estimate {
    /// The constant is infinite if the term has no bound.
    pub constant: f64,
    pub weight: f64,
    pub literal: Option<Literal>,
    /// How far the term may exceed the estimate in a solution that the solver accepts.
    pub tolerance: f64,
}

impl Estimate {
    /// The estimate that is `at[0]` when the indicator is 0 and `at[1]` when it is 1.
    fn switched(indicator: usize, at: [f64; 2], tolerance: f64) -> Self {
        let weight = (at[1] - at[0]).abs();
        let literal = (weight > 0.0).then_some(Literal { column: indicator as u32, negated: at[0] > at[1] });
        Self { constant: at[0].min(at[1]), weight, literal, tolerance }
    }
}

/// The chosen estimate of `x` and of `-x`, for every column.
///
/// The choice is made once, so a cut is always undone with the bounds it was made with.
#[derive(Debug)]
pub struct Bounds {
    estimates: Vec<[Estimate; 2]>,
}

impl Bounds {
    pub fn new(model: &Model) -> Self {
        let simple_bounds = |(index, column): (usize, &Column)| {
            if column.binary && column.lower < column.upper {
                return [1.0, -1.0].map(|sign| Estimate::switched(index, [0.0, sign], 0.0));
            }
            [column.upper, -column.lower].map(|constant| {
                let tolerance =
                    if column.binary || !constant.is_finite() { 0.0 } else { model.tolerance(constant) };
                Estimate { constant, weight: 0.0, literal: None, tolerance }
            })
        };
        let simple: Vec<[Estimate; 2]> = model.columns.iter().enumerate().map(simple_bounds).collect();
        let mut estimates = simple.clone();
        let stated = model.rows.iter().flat_map(|row| model.bounds_in(row));
        for bound in stated.chain(model.variable_bounds.iter().copied()) {
            let (column, indicator) = (&model.columns[bound.column], &model.columns[bound.indicator]);
            if column.binary || !indicator.binary || !bound.at.iter().all(|at| at.is_finite()) {
                continue;
            }
            let (direction, sign) = if bound.is_upper { (0, 1.0) } else { (1, -1.0) };
            let simple = simple[bound.column][direction];
            let capped = bound.at.iter().any(|at| sign * at > simple.constant);
            let tolerance = if capped { bound.tolerance.max(simple.tolerance) } else { bound.tolerance };
            let at = bound.at.map(|at| (sign * at).min(simple.constant));
            let candidate = Estimate::switched(bound.indicator, at, tolerance);
            // The bound that can switch off most wins. On a tie the model's own rows, which come
            // first, beat what the solver derived by probing.
            let chosen = &mut estimates[bound.column][direction];
            if candidate.constant < chosen.constant {
                *chosen = candidate;
            }
        }
        Self { estimates }
    }

    /// The estimate of `coefficient * column`.
    pub fn estimate(&self, column: usize, coefficient: f64) -> Estimate {
        let Estimate { constant, weight, literal, tolerance } =
            self.estimates[column][usize::from(coefficient < 0.0)];
        let size = coefficient.abs();
        Estimate { constant: size * constant, weight: size * weight, literal, tolerance: size * tolerance }
    }

    /// The literal that a bound of the column depends on. The upper bound's is preferred.
    pub fn switch(&self, column: usize) -> Option<Literal> {
        self.estimates[column].iter().find_map(|estimate| estimate.literal)
    }
}
