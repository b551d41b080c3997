//! A model with names, and how to read a plan off its solutions, whichever kind of file it came from.

use super::routes::Routes;
use crate::model::{Column, Row};

/// Accepts a cost or an amount. SCIP treats values from 1e15 as beyond its arithmetic.
pub fn checked_value(value: f64) -> Result<f64, &'static str> {
    match value {
        0.0..1e15 => Ok(value + 0.0),
        ..0.0 => Err("is negative"),
        _ => Err("is too large: values must be below 1e15"),
    }
}

/// A minimisation problem with a name for each column and row. Every column has the lower bound 0.
#[derive(Default)]
pub struct Formulation {
    pub columns: Vec<(String, Column)>,
    pub rows: Vec<(String, Row)>,
    pub(super) routes: Routes,
}

impl Formulation {
    pub fn into_routes(self) -> Routes {
        Routes { columns: self.columns.into_iter().map(|(name, _)| name).collect(), ..self.routes }
    }

    /// Adds a continuous column, and returns its number.
    pub fn add_amount(&mut self, name: String, upper: f64, cost: f64) -> usize {
        self.columns.push((name, Column { lower: 0.0, upper, cost, integer: false, binary: false }));
        self.columns.len() - 1
    }

    /// Adds an integer column, and returns its number.
    pub fn add_count(&mut self, name: String, upper: f64, cost: f64) -> usize {
        self.columns.push((name, Column { lower: 0.0, upper, cost, integer: true, binary: upper == 1.0 }));
        self.columns.len() - 1
    }

    pub fn add_row(&mut self, name: String, [lhs, rhs]: [f64; 2], entries: Vec<(usize, f64)>) {
        self.rows.push((name, Row { lhs, rhs, entries, auxiliary: false }));
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Totals {
    pub supply: f64,
    pub demand: f64,
}

impl Totals {
    /// Whether the totals differ by more than rounding.
    fn differ(self) -> bool {
        (self.supply - self.demand).abs() > 1e-12 * self.supply.max(self.demand)
    }

    pub fn has_surplus(self) -> bool {
        self.differ() && self.supply > self.demand
    }

    /// What an imbalance means for the model.
    pub fn imbalance(self) -> Option<String> {
        let Self { supply, demand } = self;
        let meaning =
            if supply > demand { "sources may keep a surplus" } else { "the problem is infeasible" };
        self.differ().then(|| format!("total supply is {supply} and total demand is {demand}: {meaning}"))
    }
}
