//! The number of open sites in a stage whose sites have about the same capacity.
//!
//! If it pays to fill 4.6 plants, the LP opens the fifth in part. Branching on that plant only moves the part to
//! another. So the search first branches on the count, and the relaxation keeps each node's range of it:
//!
//! ```text
//! least <= sum of y_i over the stage <= most
//! ```

use std::ops::Range;

use super::problem::Domain;

/// Each site of a counted stage has these two configurations.
pub const CLOSED: Domain = 0b01;
pub const OPEN: Domain = 0b10;

/// The least and the most sites that may be open.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Count {
    pub least: usize,
    pub most: usize,
}

impl Count {
    /// Returns how many of the undecided sites may open, or `None` if no number of them meets the count.
    pub fn left(self, stage: &[usize], domains: &[Domain]) -> Option<Self> {
        let with = |domain: Domain| stage.iter().filter(|&&site| domains[site] == domain).count();
        let (open, undecided) = (with(OPEN), with(OPEN | CLOSED));
        let (least, most) = (self.least.saturating_sub(open), self.most.checked_sub(open)?.min(undecided));
        (least <= most).then_some(Self { least, most })
    }
}

/// Picks the options of least value that meet the count, and returns a bound on the sum of their values.
///
/// Each site is the range of its two options, the closed one first. The count gets the multiplier that makes the
/// picked options the cheapest of their sites, and the values of the open ones are lowered by it.
pub fn choose(
    sites: &[Range<usize>],
    count: Count,
    rounding: f64,
    values: &mut [f64],
    chosen: &mut [usize],
) -> f64 {
    let mut order: Vec<(f64, usize)> = sites
        .iter()
        .zip(0..)
        .map(|(own, place)| (values[own.start + 1] - values[own.start], place))
        .collect();
    order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let paying = order.partition_point(|own| own.0 < 0.0);
    let opened = paying.clamp(count.least, count.most);
    let around = &order[opened.saturating_sub(1)..order.len().min(opened + 1)];
    let middle = around.iter().map(|own| own.0).sum::<f64>() / around.len() as f64;
    // A positive multiplier goes with the least count, and a negative one with the most.
    let multiplier = match opened.cmp(&paying) {
        std::cmp::Ordering::Greater if middle.is_finite() => middle.max(0.0),
        std::cmp::Ordering::Less if middle.is_finite() => middle.min(0.0),
        _ => 0.0,
    };
    let mut sum = multiplier * opened as f64 - rounding * (multiplier * opened as f64).abs();
    for (rank, &(_, place)) in order.iter().enumerate() {
        let closed = sites[place].start;
        values[closed + 1] -= multiplier + rounding * multiplier.abs();
        chosen[place] = closed + usize::from(rank < opened);
        sum += values[closed].min(values[closed + 1]);
    }
    sum
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn the_bound_is_the_best_sum_that_meets_the_count(
            pairs in prop::collection::vec((-9..9, -9..9), 1..8),
            ends in (0_usize..8, 0_usize..8),
        ) {
            let ends = [ends.0.min(pairs.len()), ends.1.min(pairs.len())];
            let count = Count { least: ends[0].min(ends[1]), most: ends[0].max(ends[1]) };
            let given: Vec<f64> = pairs.iter().flat_map(|&(closed, open)| [closed, open]).map(f64::from).collect();
            let sum = |set: usize| (0..pairs.len()).map(|site| given[2 * site + (set >> site & 1)]).sum::<f64>();
            let meets = |set: &usize| (count.least..=count.most).contains(&(set.count_ones() as usize));
            let best = (0..1 << pairs.len()).filter(meets).map(sum).fold(f64::INFINITY, f64::min);

            let sites: Vec<_> = (0..pairs.len()).map(|site| 2 * site..2 * site + 2).collect();
            let mut chosen = vec![0; sites.len()];
            let bound = choose(&sites, count, 1e-14, &mut given.clone(), &mut chosen);
            prop_assert!(best - 1e-9 <= bound && bound <= best);
            let set = chosen.iter().map(|option| (option % 2) << (option / 2)).sum();
            prop_assert!(meets(&set) && sum(set) == best);
        }
    }
}
