//! A certified inequality, and how to strengthen it.

use std::fmt;

use super::lifting::{Lifter, reduce};
use super::min_knapsack::Item;
use super::{Error, Family, Knapsack};

/// `sum alpha_i y_i <= rhs`, valid for the knapsack that made it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Inequality {
    pub(super) family: Family,
    pub(super) cover: Vec<usize>,
    pub(super) surplus: i64,
    pub(super) alpha: Vec<u32>,
    pub(super) p: u32,
    pub(super) repaired: bool,
    pub(super) strengthened: bool,
}

impl Inequality {
    /// A coefficient for each item of the knapsack.
    pub fn coefficients(&self) -> &[u32] {
        &self.alpha
    }

    /// The right-hand side: the sum of the coefficients, less `p`.
    pub fn rhs(&self) -> i64 {
        self.alpha.iter().map(|&a| i64::from(a)).sum::<i64>() - i64::from(self.p)
    }

    /// The rule or method that it came from.
    pub fn family(&self) -> Family {
        self.family
    }

    /// The items of its cover, in ascending order.
    pub fn cover(&self) -> &[usize] {
        &self.cover
    }

    /// The surplus of its cover.
    pub fn surplus(&self) -> i64 {
        self.surplus
    }

    /// The classes `C_1`, `C_2`, ...: entry `k - 1` holds the cover's items with coefficient `k`.
    pub fn partition(&self) -> Vec<Vec<usize>> {
        let classes = self.cover.iter().map(|&item| self.alpha[item]).max().unwrap_or(0);
        let class = |k: u32| self.cover.iter().copied().filter(|&item| self.alpha[item] == k).collect();
        (1..=classes).map(class).collect()
    }

    /// Whether the paper's rule was invalid here or left an item in no class, and was corrected.
    pub fn is_repaired(&self) -> bool {
        self.repaired
    }

    /// Whether tightening or lifting may have changed the coefficients of its family's rule.
    pub fn is_strengthened(&self) -> bool {
        self.strengthened
    }

    /// The left-hand side at the point, less the right-hand side. Missing values count as 0.
    pub fn violation(&self, point: &[f64]) -> f64 {
        self.alpha.iter().zip(point).map(|(&a, y)| f64::from(a) * y).sum::<f64>() - self.rhs() as f64
    }
}

impl fmt::Display for Inequality {
    /// Counts the items from 1, as the paper does: `2 y1 + y2 <= 2`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let term = |(item, &a): (usize, &u32)| match a {
            0 => None,
            1 => Some(format!("y{}", item + 1)),
            _ => Some(format!("{a} y{}", item + 1)),
        };
        let terms: Vec<String> = self.alpha.iter().enumerate().filter_map(term).collect();
        write!(f, "{} <= {}", terms.join(" + "), self.rhs())
    }
}

impl Knapsack {
    /// Tightens the cover's coefficients and lifts the other items, heaviest first.
    ///
    /// The result implies the given inequality. A 2PCI that passes Theorem 1 and fails Theorem 2
    /// becomes a facet. An inequality of another knapsack may be [`Error::NoCover`].
    pub fn strengthen(&self, inequality: &Inequality) -> Result<Inequality, Error> {
        self.check_length(inequality.alpha.len())?;
        if !self.certifies(&inequality.alpha, inequality.p) {
            return Err(Error::NoCover);
        }
        let items = self.items();
        let mut alpha = inequality.alpha.clone();
        let (mut cover, mut outside): (Vec<usize>, Vec<usize>) =
            (0..items.len()).partition(|&i| alpha[i] > 0);
        let surplus = self.surplus(&cover);
        cover.sort_by_key(|&i| items[i].weight);
        outside.retain(|&i| items[i].weight <= self.capacity);
        outside.sort_by_key(|&i| -items[i].weight);

        let mut lifter = Lifter::default();
        lifter.tighten(&items, &cover, surplus, &mut alpha, inequality.p);
        let p = reduce(&mut alpha, inequality.p);
        let p = lifter.lift(&items, &cover, &outside, surplus, &mut alpha, p);
        let strengthened = inequality.strengthened || alpha != inequality.alpha;
        let result =
            self.certified(inequality.family, inequality.cover.clone(), alpha, p).ok_or(Error::NoCover)?;
        Ok(Inequality { repaired: inequality.repaired, strengthened, ..result })
    }

    /// Makes an [`Inequality`] if it passes the certificate. Nothing else makes one.
    pub(super) fn certified(
        &self,
        family: Family,
        cover: Vec<usize>,
        alpha: Vec<u32>,
        p: u32,
    ) -> Option<Inequality> {
        let surplus = self.surplus(&cover);
        let inequality =
            Inequality { family, cover, surplus, alpha, p, repaired: false, strengthened: false };
        self.certifies(&inequality.alpha, p).then_some(inequality)
    }

    /// The items, for algorithms that need no point.
    pub(super) fn items(&self) -> Vec<Item> {
        self.weights.iter().map(|&weight| Item { weight, value: 0.0 }).collect()
    }

    fn surplus(&self, cover: &[usize]) -> i64 {
        cover.iter().map(|&item| self.weights[item]).sum::<i64>() - self.capacity
    }
}
