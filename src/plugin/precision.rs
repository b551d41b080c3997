//! Keeps the digits of the objective in SCIP's working copy, where one of our searches takes the problem.
//!
//! SCIP ranks our solutions and reports their value by its presolved objective. Presolving may replace a
//! shortfall that costs 1e15 by a demand less some flows, whose own costs then vanish in the sums. SCIP may also
//! divide all costs by what is only nearly their common factor, and rounds an objective limit in that unit.

use std::rc::Rc;

use super::auto::PRESOLVING;
use super::ledger::Author;
use super::plan::Plan;
use super::settings;
use super::shared::{OBJECTIVE_GUARD, Shared};
use crate::model::Model;
use crate::options::Value;
use crate::scip::{Enforcer, Error, Plugin, Scip};
use crate::tolerance::largest_ordinary_cost;

/// From this size on, a cost is within SCIP's relative epsilon of the next whole number.
const LARGE_COST: f64 = 1e9;
/// Where the costs differ by this factor, SCIP's scaling can round the smallest away.
const WIDE_RANGE: f64 = 1e7;
/// SCIP's own tolerance covers a smaller error in a sum of costs.
const LEAST_MARGIN: f64 = 1e-7;
const SCALING: &str = "misc/scaleobj";

pub fn include(scip: Scip, shared: &Rc<Shared>) -> Result<(), Error> {
    let description = "keeps the digits of large costs for the pci searches";
    scip.include_enforcer(OBJECTIVE_GUARD, description, Guard(Rc::clone(shared)))
}

/// By how much SCIP's nodes must get less than our bound. Its propagator `pseudoobj` fixes a variable if the
/// sum of all costs, less that variable's, is below the bound. The largest cost decides how that sum errs.
pub fn bound_margin(model: &Model) -> f64 {
    let largest = model.columns.iter().map(|column| column.cost.abs()).fold(0.0, f64::max);
    let error = 2.0 * f64::EPSILON * largest * (model.columns.len() as f64).sqrt();
    if error > LEAST_MARGIN { error } else { 0.0 }
}

struct Guard(Rc<Shared>);

impl Plugin for Guard {
    fn exit(&mut self, scip: Scip) -> Result<(), Error> {
        settings::take_back(scip, &self.0, |change| change.author == Author::Precision).map(drop)
    }
}

impl Enforcer for Guard {
    fn transform(&mut self, scip: Scip) -> Result<(), Error> {
        // This is our first callback in a solve. One that failed half-way may have left its reading behind.
        self.0.reading.clear();
        let costs = scip.costs();
        let sizes = || costs.iter().map(|cost| cost.abs()).filter(|&size| size > 0.0);
        let (least, most) = (sizes().fold(f64::INFINITY, f64::min), sizes().fold(0.0, f64::max));
        let has_large_costs = most >= LARGE_COST || largest_ordinary_cost(sizes()).is_finite();
        let has_wide_range = most >= WIDE_RANGE * least;
        if scip.is_auxiliary() || !(has_large_costs || has_wide_range || scip.has_objective_limit()) {
            return Ok(());
        }
        let options = settings::options(scip)?;
        if options.freq <= 0 || !Plan::new(scip, &*self.0.reading.get(scip)?, &options, |_| true).has_search()
        {
            return Ok(());
        }
        let mut values = vec![(SCALING.to_owned(), Value::Bool(false))];
        values.extend(has_large_costs.then(|| (PRESOLVING.to_owned(), Value::Int(0))));
        values.retain(|(name, _)| settings::is_left_alone(scip, &self.0, name));
        settings::apply(scip, &self.0, Author::Precision, values)
    }
}
