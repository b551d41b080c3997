//! The data of a transportation problem, and the paper's model (17) to (21).

use crate::io::formulation::{FixedChargeNetwork, Lane, NamedLane, Totals};
use crate::model::Row;

/// Larger instances are refused, as far beyond what can be solved.
pub const MAX_ARCS: u64 = 25_000_000;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Arc {
    pub source: usize,
    pub sink: usize,
    pub unit_cost: f64,
    pub fixed_cost: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Instance {
    pub supplies: Vec<f64>,
    pub demands: Vec<f64>,
    /// The arcs are sorted by source, and then by sink.
    pub arcs: Vec<Arc>,
}

impl FixedChargeNetwork for Instance {
    fn summary(&self) -> String {
        format!("{} sources, {} sinks, {} arcs", self.supplies.len(), self.demands.len(), self.arcs.len())
    }

    fn totals(&self) -> Totals {
        Totals { supply: self.supplies.iter().sum(), demand: self.demands.iter().sum() }
    }

    fn site_names(&self) -> Vec<String> {
        let sources = (0..self.supplies.len()).map(|i| format!("source {i}"));
        sources.chain((0..self.demands.len()).map(|j| format!("sink {j}"))).collect()
    }

    /// Flows are `x_i_j` and their indicators `y_i_j`, counted from 0.
    fn named_lanes(&self) -> Vec<NamedLane> {
        let named = |&Arc { source, sink, unit_cost, fixed_cost }: &Arc| {
            let capacity = self.supplies[source].min(self.demands[sink]);
            let lane = Lane { from: source, to: self.supplies.len() + sink, unit_cost, fixed_cost, capacity };
            let name = |prefix| format!("{prefix}_{source}_{sink}");
            NamedLane { lane, flow: name("x"), indicator: name("y"), link: name("open") }
        };
        self.arcs.iter().map(named).collect()
    }

    fn balances(&self) -> Vec<(String, Row)> {
        let has_surplus = self.totals().has_surplus();
        let row = |lhs, rhs| Row { lhs, rhs, entries: Vec::new(), auxiliary: false };
        let mut rows = Vec::new();
        for (i, &supply) in self.supplies.iter().enumerate() {
            let lhs = if has_surplus { f64::NEG_INFINITY } else { supply };
            rows.push((format!("supply_{i}"), row(lhs, supply)));
        }
        for (j, &demand) in self.demands.iter().enumerate() {
            rows.push((format!("demand_{j}"), row(demand, demand)));
        }
        for (flow, arc) in self.arcs.iter().enumerate() {
            rows[arc.source].1.entries.push((flow, 1.0));
            rows[self.supplies.len() + arc.sink].1.entries.push((flow, 1.0));
        }
        rows
    }
}
