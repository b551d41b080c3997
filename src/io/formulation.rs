//! The MIP of a fixed-charge network, whichever kind of file it came from.
//!
//! Each lane has a flow `x >= 0`, an indicator `y` in {0, 1} and the link `x <= capacity * y`. Each site has a
//! balance of its flows. The objective is the sum of `unit_cost * x + fixed_cost * y`.

use super::routes::{Route, Routes};
use crate::model::{Column, Row};

/// Accepts a cost or an amount. SCIP treats values from 1e15 as beyond its arithmetic.
pub fn checked_value(value: f64) -> Result<f64, &'static str> {
    match value {
        0.0..1e15 => Ok(value + 0.0),
        ..0.0 => Err("is negative"),
        _ => Err("is too large: values must be below 1e15"),
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Lane {
    pub from: usize,
    pub to: usize,
    pub unit_cost: f64,
    pub fixed_cost: f64,
    pub capacity: f64,
}

/// A lane with a finite capacity, and the names of its two columns and its row.
pub struct NamedLane {
    pub lane: Lane,
    pub flow: String,
    pub indicator: String,
    pub link: String,
}

/// A minimisation problem with a name for each column and row.
pub struct NamedModel {
    pub columns: Vec<(String, Column)>,
    pub rows: Vec<(String, Row)>,
}

pub trait FixedChargeNetwork {
    /// The size of the network, in words.
    fn summary(&self) -> String;
    fn totals(&self) -> Totals;
    fn site_names(&self) -> Vec<String>;
    fn named_lanes(&self) -> Vec<NamedLane>;
    /// The rows of the sites. Column `k` is the flow of lane `k`.
    fn balances(&self) -> Vec<(String, Row)>;

    /// The columns are the flows and then the indicators. The rows are the balances and then the links.
    fn model(&self) -> NamedModel {
        let lanes = self.named_lanes();
        let count = lanes.len();
        let column = |upper, cost, binary| Column { lower: 0.0, upper, cost, integer: binary, binary };
        let (mut columns, mut indicators, mut rows) = (Vec::new(), Vec::new(), self.balances());
        for (index, NamedLane { lane, flow, indicator, link }) in lanes.into_iter().enumerate() {
            columns.push((flow, column(f64::INFINITY, lane.unit_cost, false)));
            indicators.push((indicator, column(1.0, lane.fixed_cost, true)));
            let entries = vec![(index, 1.0), (count + index, -lane.capacity)];
            rows.push((link, Row { lhs: f64::NEG_INFINITY, rhs: 0.0, entries, auxiliary: false }));
        }
        columns.append(&mut indicators);
        NamedModel { columns, rows }
    }

    fn routes(&self) -> Routes {
        let route = |NamedLane { lane, flow, indicator, .. }| Route {
            from: lane.from,
            to: lane.to,
            amount: (flow.clone(), 1.0),
            variable_cost: vec![(flow, lane.unit_cost)],
            fixed_cost: vec![(indicator, lane.fixed_cost)],
        };
        let lanes = self.named_lanes().into_iter().map(route).collect();
        Routes { sites: self.site_names(), lanes, is_maximised: false }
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
