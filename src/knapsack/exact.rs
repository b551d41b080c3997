//! The most violated 2PCI: the paper's problem (9) to (16), by dynamic programming.
//!
//! While the surplus stays between two neighbouring weights, every item's class is fixed. For each
//! such interval, a table over the weight left outside the cover finds the cheapest cover whose
//! surplus lies in the interval and which has an item in both classes.

use super::budget::Budget;
use super::min_knapsack::{Candidate, MinKnapsack};
use super::{Error, Family};

/// A state's low bits say which of the two classes have an item.
const BOTH_CLASSES: usize = 0b11;
const STATES: usize = 4;

/// The 2PCI with the least `alpha . z`, violated or not, if the knapsack has any.
pub fn best_two_pci(min_knapsack: &MinKnapsack, budget: &mut Budget) -> Result<Option<Candidate>, Error> {
    let mut weights: Vec<i64> = min_knapsack.items.iter().map(|item| item.weight).collect();
    weights.sort_unstable();
    weights.dedup();
    let intervals = || weights.windows(2).filter(|pair| pair[0] < min_knapsack.demand);
    let cells = intervals()
        .fold(0_usize, |cells, pair| cells.saturating_add((min_knapsack.demand - pair[0]) as usize));
    budget.spend(cells.saturating_mul(STATES * min_knapsack.items.len()))?;

    let best = intervals().filter_map(|pair| best_in_interval(min_knapsack, pair[0], pair[1]));
    let best = best.min_by(|a, b| a.0.total_cmp(&b.0));
    Ok(best.map(|(_, alpha)| Candidate { family: Family::ExactTwoPci, alpha, p: 2 }))
}

/// The cost and coefficients of the best cover with `light < surplus <= heavy`.
fn best_in_interval(min_knapsack: &MinKnapsack, light: i64, heavy: i64) -> Option<(f64, Vec<u32>)> {
    let cells = (min_knapsack.demand - light) as usize * STATES;
    let class = |weight: i64| 1 + usize::from(weight >= heavy);
    let shift = |weight: i64| (weight as usize).saturating_mul(STATES);
    let mut cost = vec![f64::INFINITY; cells];
    cost[0] = 0.0;
    // For each item and state: the classes before the item joined the cover, or `None` if it did not.
    let mut joined: Vec<Vec<Option<u8>>> = Vec::new();
    for item in &min_knapsack.items {
        let mut next = vec![f64::INFINITY; cells];
        let mut choice = vec![None; cells];
        for (state, &so_far) in cost.iter().enumerate().filter(|(_, so_far)| so_far.is_finite()) {
            let inside = (
                state | class(item.weight),
                so_far + class(item.weight) as f64 * item.value,
                Some((state % STATES) as u8),
            );
            let outside = (state.saturating_add(shift(item.weight)), so_far, None);
            for (target, total, how) in [inside, outside] {
                if target < cells && total < next[target] {
                    (next[target], choice[target]) = (total, how);
                }
            }
        }
        cost = next;
        joined.push(choice);
    }

    let least_outside = (min_knapsack.demand - heavy).max(0) as usize;
    let ends = (least_outside * STATES + BOTH_CLASSES..cells).step_by(STATES);
    let end = ends.filter(|&state| cost[state].is_finite()).min_by(|&a, &b| cost[a].total_cmp(&cost[b]))?;
    let mut alpha = vec![0; min_knapsack.items.len()];
    let mut state = end;
    for (i, item) in min_knapsack.items.iter().enumerate().rev() {
        match joined[i][state] {
            Some(before) => {
                alpha[i] = class(item.weight) as u32;
                state = state - state % STATES + usize::from(before);
            }
            None => state -= shift(item.weight),
        }
    }
    Some((cost[end], alpha))
}
