//! Fast separation for general `p`: choose the cover, partition, tighten, lift.
//!
//! Items with `z = 1` stay outside the cover, and the fractional items with the largest `z` join
//! them one by one. Each cover is partitioned for each `p` by a rule that is always valid:
//! `alpha = p` if `a >= lambda`, else `ceil(a (p - 1) / (lambda - 1))`. It gives the 2PCI for
//! `p = 2` and a 3PCI for `p = 3`. No step depends on the size of the weights.

use super::budget::Budget;
use super::lifting::Lifter;
use super::min_knapsack::{Candidate, INTEGRAL, Item, MinKnapsack, Support};
use super::{Family, rules};

/// The most fractional items that are moved out of the cover.
const MAX_MOVED_OUT: usize = 4;
/// Steps allowed for the exclusion sets of one cover.
const EXCLUSION_WORK: u64 = 5_000;

/// Reusable buffers.
#[derive(Debug, Default)]
pub struct Heuristic {
    support: Support,
    lifter: Lifter,
    cover: Vec<usize>,
    outside: Vec<usize>,
    /// The fractional items, to which `cover`, `outside` and the coefficients refer.
    items: Vec<Item>,
    alpha: Vec<u32>,
    best_alpha: Vec<u32>,
    best: Option<Best>,
}

#[derive(Debug, Clone, Copy)]
struct Best {
    family: Family,
    p: u32,
    /// The violation, relative to `p`.
    score: f64,
}

impl Heuristic {
    /// The most violated inequality found among the allowed families, with at most `max_classes`.
    pub fn separate(
        &mut self,
        min_knapsack: &MinKnapsack,
        max_classes: u32,
        allowed: impl Fn(Family) -> bool,
    ) -> Option<Candidate> {
        self.support.split(min_knapsack);
        let mut surplus = self.support.residual;
        if surplus <= 0 {
            return None;
        }
        self.items.clear();
        self.items.extend(self.support.fractional.iter().map(|&i| min_knapsack.items[i]));
        self.cover.clear();
        self.cover.extend(0..self.items.len());
        self.outside.clear();
        self.best = None;
        loop {
            for p in (1..=max_classes).filter(|&p| allowed(Family::with_classes(p))) {
                self.try_rule(surplus, p);
            }
            for family in
                [Family::MmepPci, Family::MmepPlusOnePci].into_iter().filter(|&family| allowed(family))
            {
                self.try_exclusion_sets(family, surplus);
            }
            let movable = self.cover.iter().position(|&i| self.items[i].weight < surplus);
            let Some(position) = movable.filter(|_| self.outside.len() < MAX_MOVED_OUT) else {
                break;
            };
            let item = self.cover.remove(position);
            surplus -= self.items[item].weight;
            // The item with the least `z` gains most from a coefficient, so it is lifted first.
            self.outside.insert(0, item);
        }

        let Best { family, p, .. } = self.best?;
        let mut alpha = vec![0; min_knapsack.items.len()];
        for (&i, &a) in self.support.fractional.iter().zip(&self.best_alpha) {
            alpha[i] = a;
        }
        Some(self.lifter.complete(min_knapsack, &self.support, family, alpha, p))
    }

    /// The steps taken since the last call.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.lifter.work)
    }

    fn try_rule(&mut self, surplus: i64, p: u32) {
        self.alpha.clear();
        self.alpha.extend(self.items.iter().map(|item| class(item.weight, surplus, p)));
        self.strengthen(Family::with_classes(p), surplus, p);
    }

    fn try_exclusion_sets(&mut self, family: Family, surplus: i64) {
        let mut heaviest_first = self.cover.clone();
        heaviest_first.sort_by_key(|&i| -self.items[i].weight);
        let weights: Vec<i64> = heaviest_first.iter().map(|&i| self.items[i].weight).collect();
        let mut budget = Budget::new(EXCLUSION_WORK);
        // Running out of budget only ends the search early.
        let _ = rules::partitions(family, &weights, surplus, &mut budget, &mut |classes, p, _| {
            self.alpha.resize(self.items.len(), 0);
            for (&i, &class) in heaviest_first.iter().zip(classes) {
                self.alpha[i] = class;
            }
            self.lifter.repair(&self.items, &self.cover, surplus, &mut self.alpha, p);
            self.strengthen(family, surplus, p);
            Ok(())
        });
        self.lifter.work += budget.spent();
    }

    /// Tightens and lifts `self.alpha`, and keeps it if it is the best so far.
    fn strengthen(&mut self, family: Family, surplus: i64, p: u32) {
        self.lifter.tighten(&self.items, &self.cover, surplus, &mut self.alpha, p);
        let p = self.lifter.lift(&self.items, &self.cover, &self.outside, surplus, &mut self.alpha, p);
        let activity: f64 =
            self.items.iter().zip(&self.alpha).map(|(item, &a)| item.value * f64::from(a)).sum();
        let score = 1.0 - activity / f64::from(p);
        if score > self.best.map_or(0.0, |best| best.score) + INTEGRAL {
            self.best = Some(Best { family, p, score });
            self.best_alpha.clone_from(&self.alpha);
        }
    }
}

/// The coefficient of an item under the rule in the module's header, which is valid for every cover.
pub fn class(weight: i64, surplus: i64, p: u32) -> u32 {
    if weight >= surplus {
        p
    } else {
        ((weight as u128 * u128::from(p - 1)).div_ceil(surplus as u128 - 1) as u32).max(1)
    }
}
