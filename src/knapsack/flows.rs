//! Inequalities in which some items appear as their flows.
//!
//! Where `a_i z_i` only bounds a flow `f_i >= 0`, the items of a set `F` may keep that flow:
//!
//! ```text
//! sum_{not F} alpha_i z_i + slope * sum_F f_i >= p
//! ```
//!
//! If the other items reach only `k < p`, they weigh at most `W[k]`, and the flows carry the rest of
//! the demand. So the least valid slope is the largest `(p - k) / (demand - W[k])`. Unlike binaries,
//! flows can use a fraction of a unit of tolerance, so the certificate takes that off the demand.

use super::Family;
use super::certificate::Table;
use super::heuristic::class;
use super::min_knapsack::{Candidate, INTEGRAL, MinKnapsack, Support};

/// Reusable buffers.
#[derive(Debug, Default)]
pub struct FlowHeuristic {
    support: Support,
    table: Table,
}

impl FlowHeuristic {
    /// The most violated inequality found, and its `F`. `flows` is infinite for an item without one.
    pub fn separate(
        &mut self,
        min_knapsack: &MinKnapsack,
        flows: &[f64],
        mut classes: impl Iterator<Item = u32>,
    ) -> Option<(Candidate, Vec<usize>)> {
        self.support.split(min_knapsack);
        let (items, residual) = (&min_knapsack.items, self.support.residual);
        if residual <= 0 {
            return classes.next().filter(|&p| p == 1).and_then(|_| all_flows(min_knapsack, flows));
        }
        let mut best = None;
        let mut best_score = INTEGRAL;
        for p in classes {
            let alpha = |i: usize| class(items[i].weight, residual, p);
            let term = |i: usize| f64::from(alpha(i)) * items[i].value;
            let fractional = || self.support.fractional.iter().copied();
            let weighed = |i: usize| (items[i].weight, alpha(i));
            let Some(steepest) = self.table.slope(fractional().map(weighed), residual, 0.0, p) else {
                continue;
            };
            let is_flow = |i: usize| steepest * flows[i] < term(i) - INTEGRAL;
            let others = fractional().filter(|&i| !is_flow(i));
            let Some(slope) = self.table.slope(others.map(weighed), residual, 0.0, p) else { continue };
            let activity: f64 =
                fractional().map(|i| if is_flow(i) { slope * flows[i] } else { term(i) }).sum();
            let score = 1.0 - activity / f64::from(p);
            if score > best_score + INTEGRAL && fractional().any(is_flow) {
                best_score = score;
                best = Some((p, slope, fractional().filter(|&i| is_flow(i)).collect::<Vec<_>>()));
            }
        }

        let (p, slope, kept) = best?;
        let mut alpha = vec![0; items.len()];
        self.support.fractional.iter().for_each(|&i| alpha[i] = class(items[i].weight, residual, p));
        kept.iter().for_each(|&i| alpha[i] = 0);
        // An item that pays at least the slope for its weight leaves the slope as it is.
        for &i in &self.support.zeros {
            alpha[i] = ((slope * items[i].weight as f64).ceil() as u32).min(p);
        }
        Some((Candidate { family: Family::with_classes(p), alpha, p }, kept))
    }
}

/// For a point whose open arcs could meet the demand while other arcs carry it: the cover inequality `sum min(z_i, f_i
/// / demand) >= 1`, if it is violated.
fn all_flows(min_knapsack: &MinKnapsack, flows: &[f64]) -> Option<(Candidate, Vec<usize>)> {
    let (items, demand) = (&min_knapsack.items, min_knapsack.demand as f64);
    let is_flow = |&i: &usize| flows[i] / demand < items[i].value + INTEGRAL;
    let activity: f64 = (0..items.len()).map(|i| items[i].value.min(flows[i] / demand)).sum();
    let alpha = (0..items.len()).map(|i| u32::from(!is_flow(&i))).collect();
    (activity < 1.0 - 1e-3)
        .then(|| (Candidate { family: Family::Ci, alpha, p: 1 }, (0..items.len()).filter(is_flow).collect()))
}
