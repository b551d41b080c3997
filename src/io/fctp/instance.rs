//! The data of a transportation problem, and the paper's model (17) to (21).

use crate::io::formulation::{Formulation, Totals};
use crate::io::routes::{Place, Route};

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

impl Instance {
    /// The size of the problem, in words.
    pub fn summary(&self) -> String {
        format!("{} sources, {} sinks, {} arcs", self.supplies.len(), self.demands.len(), self.arcs.len())
    }

    pub fn totals(&self) -> Totals {
        Totals { supply: self.supplies.iter().sum(), demand: self.demands.iter().sum() }
    }

    /// Flows are `x_i_j` and their indicators `y_i_j`, counted from 0.
    pub fn formulation(&self) -> Formulation {
        let (mut model, sources) = (Formulation::default(), self.supplies.len());
        let has_surplus = self.totals().has_surplus();
        for (i, &supply) in self.supplies.iter().enumerate() {
            let lhs = if has_surplus { f64::NEG_INFINITY } else { supply };
            model.add_row(format!("supply_{i}"), [lhs, supply], Vec::new());
            model.routes.sites.push(Place::named(format!("source {i}")));
        }
        for (j, &demand) in self.demands.iter().enumerate() {
            model.add_row(format!("demand_{j}"), [demand; 2], Vec::new());
            model.routes.sites.push(Place::named(format!("sink {j}")));
        }
        for &Arc { source, sink, unit_cost, .. } in &self.arcs {
            let flow = model.add_amount(format!("x_{source}_{sink}"), f64::INFINITY, unit_cost);
            [source, sources + sink].into_iter().for_each(|row| model.rows[row].1.entries.push((flow, 1.0)));
        }
        for (flow, &Arc { source, sink, unit_cost, fixed_cost }) in self.arcs.iter().enumerate() {
            let indicator = model.add_count(format!("y_{source}_{sink}"), 1.0, fixed_cost);
            let entries = vec![(flow, 1.0), (indicator, -self.supplies[source].min(self.demands[sink]))];
            model.add_row(format!("open_{source}_{sink}"), [f64::NEG_INFINITY, 0.0], entries);
            let costs = (vec![(flow, unit_cost)], vec![(indicator, fixed_cost)]);
            model.routes.lanes.push(Route::single([source, sources + sink], (flow, 1.0), costs.0, costs.1));
        }
        model
    }
}
