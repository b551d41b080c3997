//! A min-knapsack (a knapsack read as `>=`) with the point to cut off: what every separation reads.

use super::Family;
use super::certificate::Table;

/// Values this close to 0 or 1 count as integral.
pub const INTEGRAL: f64 = 1e-6;

#[derive(Debug, Clone, Copy)]
pub struct Item {
    pub weight: i64,
    /// The value of `z` at the point.
    pub value: f64,
}

/// `sum weight_i z_i >= demand`.
#[derive(Debug, Default, Clone)]
pub struct MinKnapsack {
    pub items: Vec<Item>,
    pub demand: i64,
}

/// `sum alpha_i z_i >= p`, with a coefficient for each item of a [`MinKnapsack`]. Not yet certified.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Candidate {
    pub family: Family,
    pub alpha: Vec<u32>,
    pub p: u32,
}

/// A candidate that passed the certificate. Only [`MinKnapsack::certify`] makes one.
#[derive(Debug)]
pub struct Certified {
    inequality: Candidate,
    flows: Vec<usize>,
    slope: f64,
}

impl Certified {
    pub fn inequality(&self) -> &Candidate {
        &self.inequality
    }

    /// The items that appear as their [flows](super::flows), and the coefficient of those.
    pub fn flows(&self) -> (&[usize], f64) {
        (&self.flows, self.slope)
    }
}

impl MinKnapsack {
    /// Returns the candidate with its certificate, if it is valid. The items in `flows` appear as their flows, which
    /// may miss the demand by a `shortfall` of less than 1.
    pub fn certify(
        &self,
        candidate: Candidate,
        flows: Vec<usize>,
        shortfall: f64,
        table: &mut Table,
    ) -> Option<Certified> {
        if candidate.alpha.len() != self.items.len() {
            return None;
        }
        let others = (0..self.items.len()).filter(|i| !flows.contains(i));
        let others = others.map(|i| (self.items[i].weight, candidate.alpha[i]));
        let slope = table.slope(others, self.demand, shortfall, candidate.p)?;
        Some(Certified { inequality: candidate, flows, slope })
    }

    pub fn violation(&self, alpha: &[u32], p: u32) -> f64 {
        let terms = self.items.iter().zip(alpha);
        f64::from(p) - terms.map(|(item, &alpha)| item.value * f64::from(alpha)).sum::<f64>()
    }
}

/// The items of a min-knapsack, split by their value at the point.
///
/// A point lies outside the knapsack's hull exactly when its fractional part lies outside the hull
/// of the fractional items with the residual demand. So searches look at those items alone, and
/// the others are lifted afterwards at no loss of violation.
#[derive(Debug, Default)]
pub struct Support {
    /// The items at 0, heaviest first.
    pub zeros: Vec<usize>,
    /// The fractional items, largest value first.
    pub fractional: Vec<usize>,
    pub ones: Vec<usize>,
    /// The demand that the ones leave.
    pub residual: i64,
}

impl Support {
    pub fn split(&mut self, min_knapsack: &MinKnapsack) {
        self.zeros.clear();
        self.fractional.clear();
        self.ones.clear();
        self.residual = min_knapsack.demand;
        for (index, item) in min_knapsack.items.iter().enumerate() {
            if item.value <= INTEGRAL {
                self.zeros.push(index);
            } else if item.value < 1.0 - INTEGRAL {
                self.fractional.push(index);
            } else {
                self.ones.push(index);
                self.residual = self.residual.saturating_sub(item.weight);
            }
        }
        let items = &min_knapsack.items;
        self.zeros.sort_unstable_by_key(|&i| (-items[i].weight, i));
        self.fractional.sort_unstable_by(|&i, &j| {
            let by_value = items[j].value.total_cmp(&items[i].value);
            by_value.then(items[i].weight.cmp(&items[j].weight)).then(i.cmp(&j))
        });
    }
}
