//! The enumeration of the paper's section 3.4.

use super::Family;
use super::min_knapsack::{Candidate, INTEGRAL, MinKnapsack};
use super::theorems::Partition;

/// The violated 2PCIs with `c = n` and `c = n - 1` that Theorems 1 and 2 prove to be facets.
pub fn two_pcis(min_knapsack: &MinKnapsack) -> impl Iterator<Item = Candidate> + '_ {
    let left_out = std::iter::once(None).chain((0..min_knapsack.items.len()).map(Some));
    left_out.filter_map(|out| two_pci(min_knapsack, out))
}

fn two_pci(min_knapsack: &MinKnapsack, out: Option<usize>) -> Option<Candidate> {
    let weights = min_knapsack.items.iter().map(|item| item.weight);
    let surplus = min_knapsack.demand - out.map_or(0, |i| min_knapsack.items[i].weight);
    if surplus <= 0 {
        return None;
    }
    let class = |(i, weight)| if Some(i) == out { 0 } else { 1 + u32::from(weight >= surplus) };
    let alpha: Vec<u32> = weights.clone().enumerate().map(class).collect();
    if min_knapsack.violation(&alpha, 2) <= INTEGRAL {
        return None;
    }
    let partition = Partition::new(weights.zip(alpha.iter().copied()), surplus);
    let facet = !partition.is_empty(2) && partition.theorem_1() && partition.theorem_2();
    facet.then_some(Candidate { family: Family::TwoPci, alpha, p: 2 })
}

/// One 3PCI with `c = n`, if violated. The paper leaves the choice open; this one's first class
/// holds the items below half the surplus.
pub fn three_pci(min_knapsack: &MinKnapsack) -> Option<Candidate> {
    let surplus = min_knapsack.demand;
    let class = |weight: i64| 1 + u32::from(2 * weight >= surplus) + u32::from(weight >= surplus);
    let alpha: Vec<u32> = min_knapsack.items.iter().map(|item| class(item.weight)).collect();
    let proper = alpha.contains(&1) && alpha.iter().any(|&a| a > 1);
    let is_cut = proper && min_knapsack.violation(&alpha, 3) > INTEGRAL;
    is_cut.then_some(Candidate { family: Family::ThreePci, alpha, p: 3 })
}
