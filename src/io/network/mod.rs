//! A network as a planner states it, its model, and the reasons if it has no plan.

mod bounds;
mod conflict;
mod model;
mod shortfall;
mod types;

pub use conflict::Feasibility;
pub use types::{Goods, Lane, Network, Site, Size, Truck, require_room};

use super::formulation::Formulation;

impl Network {
    pub fn formulation(&self) -> Formulation {
        model::build(self)
    }

    /// Says in the planner's terms why an infeasible network has no plan. `judge` solves a model for that.
    pub fn why_infeasible(&self, judge: impl FnMut(Formulation) -> Feasibility) -> Vec<String> {
        let shortfalls = shortfall::explain(self);
        if shortfalls.is_empty() { vec![conflict::explain(self, judge)] } else { shortfalls }
    }
}
