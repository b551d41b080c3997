//! The small LP behind the hull: how much of the knapsack's solutions fits under a point.
//!
//! Maximise `sum share_S` subject to `sum share_S 1_S <= z`. The point is in the hull if that reaches 1,
//! and otherwise the duals are the most violated inequality. A new set is a new column, so the primal
//! simplex method goes on from the basis that it has.

use super::Error;
use super::budget::Budget;
use super::min_knapsack::INTEGRAL;

/// A set of items, by its bits.
pub type Set = u128;

const LEAST_PIVOT: f64 = 1e-9;

pub fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(member)
    })
}

#[derive(Debug)]
pub struct Mixture {
    /// The inverse of the basis, by columns.
    inverse: Vec<f64>,
    /// The values of the basic variables.
    values: Vec<f64>,
    sets: Vec<Set>,
    pub duals: Vec<f64>,
    pub total: f64,
}

impl Mixture {
    pub fn new(point: Vec<f64>) -> Self {
        let size = point.len();
        let inverse = (0..size * size).map(|entry| f64::from(entry % (size + 1) == 0)).collect();
        Self { inverse, values: point, sets: Vec::new(), duals: vec![0.0; size], total: 0.0 }
    }

    /// What the set costs under the duals.
    pub fn cost(&self, set: Set) -> f64 {
        members(set).map(|item| self.duals[item]).sum()
    }

    /// Adds a set, and solves the LP again or until the point is known to be in the hull.
    pub fn add(&mut self, set: Set, budget: &mut Budget) -> Result<(), Error> {
        self.sets.push(set);
        let size = self.values.len();
        while self.total < 1.0 - INTEGRAL {
            budget.spend(size * (size + self.sets.len()) / 2 + 1)?;
            let slacks = self.duals.iter().enumerate().map(|(item, dual)| (-dual, 1 << item));
            let columns = slacks.chain(self.sets.iter().map(|&set| (1.0 - self.cost(set), set)));
            match columns.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|best| best.0 > 1e-9) {
                Some((gain, set)) => self.enter(set, gain)?,
                None => break,
            }
        }
        Ok(())
    }

    /// Pivots a column into the basis, given its reduced cost. Fails if no row limits it.
    fn enter(&mut self, set: Set, gain: f64) -> Result<(), Error> {
        let size = self.values.len();
        let mut column = vec![0.0; size];
        for item in members(set) {
            column.iter_mut().zip(&self.inverse[item * size..]).for_each(|(sum, entry)| *sum += entry);
        }
        let ratio = |&row: &usize| (self.values[row].max(0.0) + 1e-11) / column[row];
        let rows = (0..size).filter(|&row| column[row] > LEAST_PIVOT);
        // The LP is bounded, so a failure is numerical and the question stays open.
        let row = rows.min_by(|a, b| ratio(a).total_cmp(&ratio(b))).ok_or(Error::WorkLimit)?;
        let eliminate = |vector: &mut [f64]| {
            let factor = vector[row] / column[row];
            vector.iter_mut().zip(&column).for_each(|(value, entry)| *value -= factor * entry);
            vector[row] = factor;
            factor
        };
        self.total += gain * eliminate(&mut self.values);
        for (dual, own) in
            self.duals.iter_mut().zip(self.inverse.chunks_mut(size)).filter(|pair| pair.1[row] != 0.0)
        {
            *dual += gain * eliminate(own);
        }
        Ok(())
    }
}
