//! The rounding functions that are tried on a set's balance.
//!
//! For a modulus `k` and a multiplier `t`, let `r = t d mod k` for the balance `d` and
//! `s = t q mod k` for an amount `q`. Gomory's function `min(s / r, (k - s) / (k - r))` then adds up
//! to at least 1 over the amounts taken.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::certificate::Certified;
use crate::knapsack::gcd;

/// The number of functions grows with the square of the largest modulus, and larger moduli add little.
const MAX_MODULUS: i64 = 30;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct GomoryFunction {
    pub modulus: i64,
    pub multiplier: i64,
}

impl GomoryFunction {
    pub fn residue(self, amount: i64) -> i64 {
        (self.multiplier * amount).rem_euclid(self.modulus)
    }

    /// The function's value at the residue `s`, times `r (k - r)`. Its value at `r` is the right-hand side.
    pub fn scaled_value(self, s: i64, r: i64) -> u32 {
        let k = self.modulus;
        (s * (k - r)).min((k - s) * r) as u32
    }
}

/// A certified function, tabulated for the amounts of one model.
#[derive(Debug)]
pub struct CertifiedFunction {
    pub certified: Certified,
    /// The costs of the amounts from `-reach` to `reach`, divided by the right-hand side.
    values: Vec<f64>,
    reach: i32,
}

impl CertifiedFunction {
    #[inline]
    pub fn at(&self, amount: i32) -> f64 {
        self.values[(amount + self.reach) as usize]
    }
}

/// The functions that the search on exact levels tries, with a cache of their certificates.
#[derive(Debug, Default)]
pub struct GomoryFamily {
    pub all: Vec<GomoryFunction>,
    /// No function is asked about a larger amount.
    pub reach: i32,
    certified: FxHashMap<(GomoryFunction, i64), Option<Arc<CertifiedFunction>>>,
}

impl GomoryFamily {
    /// For a model whose largest amount is `reach`.
    pub fn new(reach: i32) -> Self {
        let largest = i64::from(reach + 1).clamp(2, MAX_MODULUS);
        let with = |modulus| (1..=modulus / 2).map(move |multiplier| GomoryFunction { modulus, multiplier });
        let all = (2..=largest).flat_map(with).filter(|f| gcd(f.modulus as u64, f.multiplier as u64) == 1);
        Self { all: all.collect(), reach, certified: FxHashMap::default() }
    }

    /// Certifies the function for this balance. Returns `None` if `r` is 0, or if the certificate fails.
    pub fn certified(&mut self, function: GomoryFunction, balance: i64) -> Option<Arc<CertifiedFunction>> {
        let reach = self.reach;
        let (target, r) = (balance.rem_euclid(function.modulus), function.residue(balance));
        let make = || {
            if r == 0 {
                return None;
            }
            let cost = |amount| function.scaled_value(function.residue(amount), r);
            let (costs, rhs) = ((0..function.modulus).map(cost).collect(), function.scaled_value(r, r));
            let certified = Certified::new(costs, target as u32, rhs);
            debug_assert!(certified.is_some(), "{function:?} failed the certificate");
            let certified = certified?;
            let value = |amount: i32| f64::from(certified.cost(amount.into())) / f64::from(certified.rhs());
            let values = (-reach..=reach).map(value).collect();
            Some(Arc::new(CertifiedFunction { values, certified, reach }))
        };
        self.certified.entry((function, target)).or_insert_with(make).clone()
    }
}
