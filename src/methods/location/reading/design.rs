//! Network design: a model whose sites are the arcs of a graph, on which several commodities flow.

use super::bounds::Shifted;
use super::weights::median;
use crate::methods::location::problem::Problem;
use crate::model::{Commodity, FlowArc};

/// The typical gain is this share of a usual arc's cost for a unit of load, with its part of the charge.
const SHARE_OF_ARC_COST: f64 = 0.1;

/// The commodities of a model, beside the problem that was read from it.
pub struct Design<'a> {
    pub commodities: &'a [Commodity],
    /// The item of each column that has one.
    pub items: Vec<Option<usize>>,
}

impl<'a> Design<'a> {
    /// Returns `None` unless most items join two nodes, at a site that has at most one for each commodity and direction.
    pub fn find(model: &'a Shifted, problem: &Problem, columns: &[Option<usize>]) -> Option<Self> {
        let mut items = vec![None; model.columns.len()];
        columns.iter().enumerate().for_each(|(item, column)| _ = column.map(|own| items[own] = Some(item)));
        let (design, mut count) = (Self { commodities: &model.commodities, items }, 0);
        for commodity in design.commodities {
            let inner = design.arcs(commodity).filter(|(arc, _)| arc.tail.max(arc.head) < commodity.ground());
            let site = |item: usize| problem.knapsacks[problem.variables[item].knapsack as usize].site;
            let mut sites: Vec<usize> = inner.map(|(_, item)| site(item)).collect();
            sites.sort_unstable();
            count += sites.chunk_by(|a, b| a == b).map(<[usize]>::len).filter(|&own| own <= 2).sum::<usize>();
        }
        (2 * count > columns.iter().flatten().count()).then_some(design)
    }

    /// Yields the arcs of a commodity that are items, each with its item.
    pub fn arcs(&self, commodity: &'a Commodity) -> impl Iterator<Item = (&'a FlowArc, usize)> + Clone {
        commodity.arcs.iter().filter_map(|arc| Some((arc, self.items[arc.column]?)))
    }

    /// Replaces the estimates that rest on clients. `origins` has the model's row for each priced row.
    pub fn estimate(&self, problem: &mut Problem, model: &Shifted, origins: &[usize]) {
        let charges: Vec<f64> = (0..problem.sites.len()).map(|site| problem.charge_per_load(site)).collect();
        let cost = |item: usize| {
            let variable = &problem.variables[item];
            variable.cost + variable.weight * charges[problem.knapsacks[variable.knapsack as usize].site]
        };
        let mut multipliers = vec![0.0; problem.rows.lhs.len()];
        for commodity in self.commodities {
            let arcs =
                self.arcs(commodity).map(|(arc, item)| (arc.tail, arc.head, cost(item) / arc.amount.value));
            let potentials = potentials(commodity, arcs.collect());
            for ((&row, factor), potential) in commodity.rows.iter().zip(&commodity.factors).zip(potentials) {
                let is_turned = model.rows[row].entries.iter().all(|entry| entry.1 < 0.0);
                if let Ok(priced) = origins.binary_search(&row) {
                    multipliers[priced] = potential * if is_turned { -factor.value } else { factor.value };
                }
            }
        }
        let items = || self.commodities.iter().flat_map(|own| self.arcs(own)).map(|(_, item)| item);
        let costs = items().map(|item| cost(item) / problem.variables[item].weight).filter(|&own| own > 0.0);
        let gain = SHARE_OF_ARC_COST * median(costs.collect()).unwrap_or(1.0);
        let size = median(items().map(|item| problem.items.sizes[item]).collect()).unwrap_or(1.0);
        let estimates = &mut problem.estimates;
        (estimates.typical_gain, estimates.typical_cost) = (gain, gain * size);
        estimates.clients = self.commodities.len();
        estimates.multipliers.fill(0.0);
        problem.rows.step(1.0, &multipliers, &mut estimates.multipliers);
    }
}

/// Returns for each node the cost of a unit's way to a demand, or minus that from a supply if there are fewer of those.
/// An arc is its tail, its head and its cost.
fn potentials(commodity: &Commodity, arcs: Vec<(usize, usize, f64)>) -> Vec<f64> {
    let supplies =
        || commodity.supplies.iter().map(|own| if own.value.abs() > own.error { own.value } else { 0.0 });
    let count = |sign: f64| supplies().filter(|supply| sign * supply > 0.0).count();
    let sign = if count(1.0) <= count(-1.0) { 1.0 } else { -1.0 };
    let mut distances: Vec<f64> =
        supplies().map(|own| if sign * own > 0.0 { 0.0 } else { f64::INFINITY }).collect();
    let mut is_changed = true;
    while std::mem::take(&mut is_changed) {
        for &(tail, head, cost) in &arcs {
            let (from, to) = if sign > 0.0 { (tail, head) } else { (head, tail) };
            is_changed |= distances[from] + cost < distances[to];
            distances[to] = distances[to].min(distances[from] + cost);
        }
    }
    let of_ends = supplies().zip(&distances).filter(|(supply, own)| sign * supply < 0.0 && own.is_finite());
    let farthest = of_ends.map(|own| *own.1).fold(0.0, f64::max);
    let of_ground = distances[commodity.ground()].min(farthest);
    distances.iter().map(|own| sign * (of_ground - own.min(farthest))).collect()
}
