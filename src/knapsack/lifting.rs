//! Repairing, tightening and lifting, all with the certificate's table.

use super::certificate::{Table, add_item};
use super::min_knapsack::{Candidate, Item, MinKnapsack, Support};
use super::{Family, gcd};

/// Lifting stops raising `p` here, which bounds its work by a multiple of the number of items.
const MAX_LIFTED_P: u32 = 512;

/// Reusable buffers. In each method `alpha` and `items` run in parallel, and `cover` indexes both.
#[derive(Debug, Default)]
pub struct Lifter {
    table: Table,
    suffixes: Vec<i64>,
    /// Table entries touched so far.
    pub work: u64,
}

impl Lifter {
    /// Raises coefficients until the inequality is valid for the cover. Returns whether it had to.
    pub fn repair(
        &mut self,
        items: &[Item],
        cover: &[usize],
        surplus: i64,
        alpha: &mut [u32],
        p: u32,
    ) -> bool {
        let mut repaired = false;
        self.table.reset(p);
        for &i in cover {
            let least = p - self.table.cheapest(surplus - items[i].weight);
            repaired |= least > alpha[i];
            alpha[i] = alpha[i].max(least);
            self.table.add(items[i].weight, alpha[i]);
        }
        self.work += cover.len() as u64 * u64::from(p);
        repaired
    }

    /// Gives each item in turn its least valid coefficient. The inequality must be valid already.
    pub fn tighten(&mut self, items: &[Item], cover: &[usize], surplus: i64, alpha: &mut [u32], p: u32) {
        // Row `r` is the table of the last `r` items, so one pass forwards sees all items but one.
        let width = p as usize;
        self.suffixes.clear();
        self.suffixes.resize(width, 0);
        for &i in cover.iter().skip(1).rev() {
            let start = self.suffixes.len();
            self.suffixes.extend_from_within(start - width..);
            add_item(&mut self.suffixes[start..], items[i].weight, alpha[i]);
        }
        self.table.reset(p);
        for (&i, later) in cover.iter().zip(self.suffixes.chunks(width).rev()) {
            let others = cheapest_of_two(self.table.entries(), later, surplus - items[i].weight);
            alpha[i] = p - others as u32;
            self.table.add(items[i].weight, alpha[i]);
        }
        self.work += 3 * cover.len() as u64 * u64::from(p + 1);
    }

    /// Lifts the items `outside` the cover in turn, and returns the new `p`.
    pub fn lift(
        &mut self,
        items: &[Item],
        cover: &[usize],
        outside: &[usize],
        mut surplus: i64,
        alpha: &mut [u32],
        mut p: u32,
    ) -> u32 {
        if outside.is_empty() {
            return p;
        }
        let length = (u64::from(p) * (outside.len() as u64 + 2)).min(MAX_LIFTED_P.max(2 * p).into()) as u32;
        self.table.reset(length);
        for &i in cover {
            self.table.add(items[i].weight, alpha[i]);
        }
        for &i in outside {
            surplus += items[i].weight;
            // An item that every solution needs could take any coefficient; it gains nothing by one.
            let total = self.table.cheapest(*self.table.entries().last().unwrap_or(&0));
            let lifted = self.table.cheapest(surplus).min(total + 1).max(p);
            alpha[i] = lifted - p;
            p = lifted;
            self.table.add(items[i].weight, alpha[i]);
        }
        self.work += (cover.len() + outside.len()) as u64 * u64::from(length);
        p
    }

    /// Extends an inequality that is valid for the fractional items to the whole knapsack.
    ///
    /// Items at 0 come first, so that they get small coefficients and the cut stays short.
    pub fn complete(
        &mut self,
        min_knapsack: &MinKnapsack,
        support: &Support,
        family: Family,
        mut alpha: Vec<u32>,
        p: u32,
    ) -> Candidate {
        let items = &min_knapsack.items;
        let cover: Vec<usize> = support.fractional.iter().chain(&support.zeros).copied().collect();
        self.repair(items, &cover, support.residual, &mut alpha, p);
        let p = reduce(&mut alpha, p);
        let p = self.lift(items, &cover, &support.ones, support.residual, &mut alpha, p);
        Candidate { family, alpha, p }
    }
}

/// Divides by the coefficients' common divisor and returns the new `p`, rounded up.
pub fn reduce(alpha: &mut [u32], p: u32) -> u32 {
    let divisor =
        alpha.iter().fold(0, |divisor, &a| if divisor == 1 { 1 } else { gcd(divisor, a.into()) }) as u32;
    if divisor <= 1 {
        return p;
    }
    alpha.iter_mut().for_each(|a| *a /= divisor);
    p.div_ceil(divisor)
}

/// The least `j + k` with `first[j] + second[k] >= weight`, or the tables' length if that is less.
fn cheapest_of_two(first: &[i64], second: &[i64], weight: i64) -> usize {
    let mut best = first.len();
    let mut k = second.len();
    for (j, &reached) in first.iter().enumerate() {
        while k > 0 && reached.saturating_add(second[k - 1]) >= weight {
            k -= 1;
        }
        best = best.min(j + k);
    }
    best
}
