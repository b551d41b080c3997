//! Fixed charge transportation problems: the data, and the paper's model (17) to (21).

mod draw;
mod format;
mod numbers;
mod read;

pub use draw::Scheme;
pub use format::Format;
pub use numbers::MAX_VALUE;
pub use read::read;

use scip_pci::internals::{Column, Route, Routes, Row, Solver};

/// Larger instances are refused, as far beyond what can be solved.
pub const MAX_ARCS: u64 = 25_000_000;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Arc {
    pub source: usize,
    pub sink: usize,
    pub unit_cost: f64,
    pub fixed_cost: f64,
}

impl Arc {
    fn name(&self, prefix: &str) -> String {
        format!("{prefix}_{}_{}", self.source, self.sink)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Instance {
    pub supplies: Vec<f64>,
    pub demands: Vec<f64>,
    /// By source, then by sink.
    pub arcs: Vec<Arc>,
}

#[derive(Debug, Clone, Copy)]
pub struct Totals {
    pub supply: f64,
    pub demand: f64,
}

impl Totals {
    /// Whether they differ by more than rounding.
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

impl Instance {
    pub fn summary(&self) -> String {
        format!("{} sources, {} sinks, {} arcs", self.supplies.len(), self.demands.len(), self.arcs.len())
    }

    pub fn totals(&self) -> Totals {
        Totals { supply: self.supplies.iter().sum(), demand: self.demands.iter().sum() }
    }

    pub fn routes(&self) -> Routes {
        let sources = (0..self.supplies.len()).map(|i| format!("source {i}"));
        let sinks = (0..self.demands.len()).map(|j| format!("sink {j}"));
        let route = |arc: &Arc| Route {
            from: arc.source,
            to: self.supplies.len() + arc.sink,
            amount: (arc.name("x"), 1.0),
            variable_cost: vec![(arc.name("x"), arc.unit_cost)],
            fixed_cost: vec![(arc.name("y"), arc.fixed_cost)],
        };
        Routes {
            sites: sources.chain(sinks).collect(),
            lanes: self.arcs.iter().map(route).collect(),
            is_maximised: false,
        }
    }

    /// Flows are `x_i_j` and their indicators `y_i_j`, counted from 0.
    pub fn load(&self, name: &str, solver: &mut Solver) -> Result<(), scip_pci::Error> {
        let has_surplus = self.totals().has_surplus();
        let row = |lhs, rhs, entries| Row { lhs, rhs, entries, auxiliary: false };
        let supplies = self.supplies.iter().enumerate().map(|(i, &supply)| {
            (
                format!("supply_{i}"),
                row(if has_surplus { f64::NEG_INFINITY } else { supply }, supply, Vec::new()),
            )
        });
        let demands = self
            .demands
            .iter()
            .enumerate()
            .map(|(j, &demand)| (format!("demand_{j}"), row(demand, demand, Vec::new())));
        let mut rows: Vec<(String, Row)> = supplies.chain(demands).collect();
        let (mut flows, mut indicators) = (Vec::new(), Vec::new());
        for (x, arc) in self.arcs.iter().enumerate() {
            let (i, j, y) = (arc.source, arc.sink, self.arcs.len() + x);
            flows.push((
                arc.name("x"),
                Column {
                    lower: 0.0,
                    upper: f64::INFINITY,
                    cost: arc.unit_cost,
                    integer: false,
                    binary: false,
                },
            ));
            indicators.push((
                arc.name("y"),
                Column { lower: 0.0, upper: 1.0, cost: arc.fixed_cost, integer: true, binary: true },
            ));
            rows[i].1.entries.push((x, 1.0));
            rows[self.supplies.len() + j].1.entries.push((x, 1.0));
            let capacity = self.supplies[i].min(self.demands[j]);
            rows.push((arc.name("open"), row(f64::NEG_INFINITY, 0.0, vec![(x, 1.0), (y, -capacity)])));
        }
        flows.append(&mut indicators);
        solver.load(name, &flows, &rows)
    }
}
