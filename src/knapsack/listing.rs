//! All partition cover inequalities of a knapsack.

use std::collections::HashSet;

use super::Family::{Ci, MmepPci, MmepPlusOnePci, NPci, ThreePci, TwoPci};
use super::budget::Budget;
use super::facet::RANK_WORK;
use super::{Error, Facet, Family, Inequality, Knapsack};

/// An inequality that several rules yield is named after the first. The order is that of the
/// paper's Table 5, which calls a 3PCI an MMEpPCI when it is one.
const NAMING_ORDER: [Family; 6] = [Ci, TwoPci, MmepPci, ThreePci, NPci, MmepPlusOnePci];
/// Steps allowed on average for the partitions of one cover, and again for their facet tests.
const WORK_PER_COVER: u64 = 200_000;
/// The steps charged for storing an inequality, which bounds the length of a listing.
const WORK_PER_INEQUALITY: usize = 4_000;

/// The result of [`Knapsack::list`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Listing {
    /// The inequalities, each once, with the results of their facet tests.
    pub inequalities: Vec<(Inequality, Facet)>,
    /// The number of covers looked at.
    pub covers: usize,
    /// False if the limit cut the list short.
    pub complete: bool,
}

impl Knapsack {
    /// The inequalities of every family for up to `max_covers` covers, largest covers first, each
    /// also tightened and lifted where that changes it. The total work is a multiple of `max_covers`.
    pub fn list(&self, max_covers: usize) -> Listing {
        let (covers, all_covers) = self.largest_covers(max_covers);
        let work = WORK_PER_COVER.saturating_mul(max_covers as u64);
        let mut found = Vec::new();
        let mut budget = Budget::new(work);
        let mut complete = all_covers;
        // The cheap families come first, so that a limit cuts off the exponential ones.
        for family in [Ci, TwoPci, ThreePci, MmepPci, NPci, MmepPlusOnePci] {
            let listed = covers.iter().try_for_each(|items| {
                self.cover(items)?.for_each_inequality(family, &mut budget, &mut |inequality, budget| {
                    budget.spend(WORK_PER_INEQUALITY + 16 * self.weights.len() * inequality.p as usize)?;
                    found.push(self.strengthen(&inequality)?);
                    found.push(inequality);
                    Ok::<(), Error>(())
                })
            });
            complete &= listed.is_ok();
        }

        let naming = |family| NAMING_ORDER.iter().position(|&other| other == family);
        found.sort_by_key(|inequality| {
            (inequality.strengthened, inequality.repaired, naming(inequality.family))
        });
        let mut seen = HashSet::new();
        found.retain(|inequality| seen.insert((inequality.alpha.clone(), inequality.p)));
        found.sort_by_key(|inequality| inequality.family);

        let mut left = work;
        let test = |inequality: Inequality| {
            let mut budget = Budget::new(left.min(RANK_WORK));
            let facet = self.facet_within(&inequality, &mut budget);
            left -= budget.spent();
            (inequality, facet)
        };
        Listing { inequalities: found.into_iter().map(test).collect(), covers: covers.len(), complete }
    }

    /// Up to `limit` covers by falling size, and whether those are all.
    fn largest_covers(&self, limit: usize) -> (Vec<Vec<usize>>, bool) {
        let mut items: Vec<usize> = self.usable_items().collect();
        items.sort_by_key(|&item| self.weights[item]);
        let surplus = items.iter().map(|&item| self.weights[item]).sum::<i64>() - self.capacity;
        // Breadth first over the positions left out, each set with the surplus that remains.
        let mut excluded: Vec<(Vec<usize>, i64)> = Vec::new();
        excluded.extend((surplus > 0).then_some((Vec::new(), surplus)));
        let mut parent = 0;
        while parent < excluded.len() && excluded.len() <= limit {
            let (set, surplus) = excluded[parent].clone();
            let heavier = set.last().map_or(0, |last| last + 1)..items.len();
            let children =
                heavier.map(|next| ([&set[..], &[next]].concat(), surplus - self.weights[items[next]]));
            excluded.extend(children.take_while(|&(_, surplus)| surplus > 0));
            parent += 1;
        }
        let cover = |(set, _): &(Vec<usize>, i64)| {
            (0..items.len()).filter(|i| !set.contains(i)).map(|i| items[i]).collect()
        };
        (excluded.iter().take(limit).map(cover).collect(), excluded.len() <= limit)
    }
}
