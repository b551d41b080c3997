//! Covers, their exclusion sets and their inequalities.

use std::cmp::Reverse;

use super::budget::Budget;
use super::lifting::Lifter;
use super::{Error, Family, Inequality, Knapsack, rules};

/// A set of items that weighs more than the capacity.
///
/// A cover can have exponentially many exclusion sets and partitions, so the methods that
/// enumerate them take a limit on their steps and fail with [`Error::WorkLimit`] beyond it.
#[derive(Debug, Clone)]
pub struct Cover<'a> {
    knapsack: &'a Knapsack,
    /// The cover's items, heaviest first.
    items: Vec<usize>,
    weights: Vec<i64>,
    surplus: i64,
}

impl Knapsack {
    /// The cover made of these items.
    pub fn cover(&self, items: &[usize]) -> Result<Cover<'_>, Error> {
        if let Some(&item) = items.iter().find(|&&item| item >= self.weights.len()) {
            return Err(Error::Item(item));
        }
        let mut items = items.to_vec();
        items.sort_unstable_by_key(|&item| (Reverse(self.weights[item]), item));
        if let Some(pair) = items.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(Error::Item(pair[0]));
        }
        let weights: Vec<i64> = items.iter().map(|&item| self.weights[item]).collect();
        match weights.iter().sum::<i64>() - self.capacity {
            ..=0 => Err(Error::NoCover),
            surplus => Ok(Cover { knapsack: self, items, weights, surplus }),
        }
    }
}

impl Cover<'_> {
    /// The cover's weight beyond the capacity, `lambda`.
    pub fn surplus(&self) -> i64 {
        self.surplus
    }

    /// Whether leaving out any one item makes it fit.
    pub fn is_minimal(&self) -> bool {
        self.weights.iter().all(|&weight| weight >= self.surplus)
    }

    /// The minimal exclusion sets (Definition 2), each in ascending order.
    pub fn minimal_exclusion_sets(&self, work_limit: u64) -> Result<Vec<Vec<usize>>, Error> {
        let sets = rules::minimal_exclusion_sets(&self.weights, self.surplus, &mut Budget::new(work_limit))?;
        Ok(sets.into_iter().map(|set| self.items_at(set)).collect())
    }

    /// The minimal exclusion sets with the most items (Definition 3), each in ascending order.
    pub fn maximum_minimal_exclusion_sets(&self, work_limit: u64) -> Result<Vec<Vec<usize>>, Error> {
        let sets = rules::maximum_exclusion_sets(&self.weights, self.surplus, &mut Budget::new(work_limit))?;
        Ok(sets.into_iter().map(|set| self.items_at(set)).collect())
    }

    /// The size `p` of a maximum minimal exclusion set.
    pub fn p(&self, work_limit: u64) -> Result<usize, Error> {
        Ok(self.maximum_minimal_exclusion_sets(work_limit)?[0].len())
    }

    /// Every inequality of the family for this cover, repaired where the paper's rule is invalid.
    ///
    /// Only a minimal cover has a CI. [`Family::ExactTwoPci`] and [`Family::Hull`] depend on a
    /// point, so they have none here.
    pub fn inequalities(&self, family: Family, work_limit: u64) -> Result<Vec<Inequality>, Error> {
        let mut found = Vec::new();
        self.for_each_inequality(family, &mut Budget::new(work_limit), &mut |inequality, _| {
            found.push(inequality);
            Ok(())
        })?;
        found.sort_by(|a, b| b.coefficients().cmp(a.coefficients()));
        found.dedup_by(|a, b| a.coefficients() == b.coefficients() && a.rhs() == b.rhs());
        Ok(found)
    }

    pub(super) fn for_each_inequality(
        &self,
        family: Family,
        budget: &mut Budget,
        visit: &mut dyn FnMut(Inequality, &mut Budget) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let items = self.knapsack.items();
        let lightest_first: Vec<usize> = self.items.iter().rev().copied().collect();
        let mut lifter = Lifter::default();
        rules::partitions(family, &self.weights, self.surplus, budget, &mut |classes, p, budget| {
            let mut alpha = vec![0; items.len()];
            for (&item, &class) in self.items.iter().zip(classes) {
                alpha[item] = class.max(1);
            }
            let repaired =
                lifter.repair(&items, &lightest_first, self.surplus, &mut alpha, p) || classes.contains(&0);
            let cover = self.items_at(0..self.items.len());
            match self.knapsack.certified(family, cover, alpha, p) {
                Some(inequality) => visit(Inequality { repaired, ..inequality }, budget),
                None => Ok(()),
            }
        })
    }

    fn items_at(&self, positions: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let mut items: Vec<usize> = positions.into_iter().map(|position| self.items[position]).collect();
        items.sort_unstable();
        items
    }
}
