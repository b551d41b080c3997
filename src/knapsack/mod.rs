//! Partition cover inequalities of one 0-1 knapsack. Nothing here needs a solver.
//!
//! Take a knapsack `sum a_i y_i <= b` and a cover `C` with surplus `lambda`. With `z = 1 - y`,
//! every feasible point has `sum_C a_i z_i >= lambda`, and every family of the paper reads
//!
//! ```text
//! sum_C alpha_i z_i >= p      with integer alpha_i in 1..=p
//! ```
//!
//! The public types speak of `y`, as the paper does; the algorithms work on `z`. Every
//! [`Inequality`] has passed the certificate.
//!
//! ```
//! use scip_pci::knapsack::{Family, Knapsack};
//!
//! let knapsack = Knapsack::new(&[5, 4, 3, 2], 10)?;
//! let cover = knapsack.cover(&[0, 1, 2, 3])?;
//! assert_eq!(cover.surplus(), 4);
//!
//! let cut = &cover.inequalities(Family::TwoPci, 1_000)?[0];
//! assert_eq!((cut.coefficients(), cut.rhs()), (&[2, 2, 1, 1][..], 4));
//! assert!(cut.violation(&[0.2, 1.0, 1.0, 1.0]) > 0.0);
//! assert_eq!(knapsack.facet(cut).is_facet(), Some(false));
//! # Ok::<(), scip_pci::knapsack::Error>(())
//! ```

#![forbid(unsafe_code)]

pub(crate) mod budget;
pub(crate) mod certificate;
mod cover;
pub(crate) mod exact;
mod facet;
mod family;
pub(crate) mod flows;
pub(crate) mod heuristic;
pub(crate) mod hull;
mod inequality;
mod lifting;
mod listing;
pub(crate) mod min_knapsack;
mod mixture;
pub(crate) mod paper;
mod rank;
mod rules;
mod separation;
mod theorems;

pub use cover::Cover;
pub use facet::{Facet, Proof};
pub use family::Family;
pub use inequality::Inequality;
pub use listing::Listing;

/// Sums of two totals must not overflow.
const MAX_TOTAL_WEIGHT: i64 = i64::MAX / 2;

/// Why a question about a knapsack has no answer.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A weight is zero or negative.
    #[error("every weight must be positive, but one is {0}")]
    Weight(i64),
    /// The capacity is negative.
    #[error("the capacity must not be negative, but it is {0}")]
    Capacity(i64),
    /// The weights add up to more than the arithmetic allows.
    #[error("the weights add up to more than {MAX_TOTAL_WEIGHT}")]
    Overflow,
    /// An item is out of range or named twice.
    #[error("item {0} does not exist or is named twice")]
    Item(usize),
    /// The items fit into the knapsack.
    #[error("the items are no cover: they fit into the knapsack")]
    NoCover,
    /// A point or inequality has the wrong length.
    #[error("expected {expected} values, one for each item, but got {found}")]
    Length {
        /// The number of items.
        expected: usize,
        /// The number of values given.
        found: usize,
    },
    /// A point lies outside the unit cube.
    #[error("every value of the point must lie between 0 and 1")]
    Point,
    /// The computation needs more steps than it was allowed.
    #[error("the work limit was reached")]
    WorkLimit,
}

/// The 0-1 knapsack `sum a_i y_i <= b`. Items are counted from 0.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Knapsack {
    weights: Vec<i64>,
    capacity: i64,
}

impl Knapsack {
    /// The knapsack with these positive weights and this capacity.
    pub fn new(weights: &[i64], capacity: i64) -> Result<Self, Error> {
        if let Some(&weight) = weights.iter().find(|&&weight| weight <= 0) {
            return Err(Error::Weight(weight));
        }
        if capacity < 0 {
            return Err(Error::Capacity(capacity));
        }
        if weights.iter().map(|&w| i128::from(w)).sum::<i128>() > MAX_TOTAL_WEIGHT.into() {
            return Err(Error::Overflow);
        }
        Ok(Self { weights: weights.to_vec(), capacity })
    }

    /// The weights `a`.
    pub fn weights(&self) -> &[i64] {
        &self.weights
    }

    /// The capacity `b`.
    pub fn capacity(&self) -> i64 {
        self.capacity
    }

    /// The certificate: whether every feasible point has `sum coefficients_i y_i <= rhs`.
    ///
    /// Takes `O(n p)` steps with `p = sum coefficients - rhs`, whatever the weights.
    /// A `p` above 2^20 is [`Error::WorkLimit`].
    pub fn is_valid(&self, coefficients: &[u32], rhs: i64) -> Result<bool, Error> {
        self.check_length(coefficients.len())?;
        let total: i64 = coefficients.iter().map(|&c| i64::from(c)).sum();
        match total.saturating_sub(rhs) {
            ..=0 => Ok(true),
            p @ 1..=0x10_0000 => Ok(self.certifies(coefficients, p as u32)),
            _ => Err(Error::WorkLimit),
        }
    }

    fn certifies(&self, alpha: &[u32], p: u32) -> bool {
        let items = self.weights.iter().copied().zip(alpha.iter().copied());
        certificate::Table::default().certifies(items, self.demand(), p)
    }

    /// The weight that must stay out: the surplus of the cover of all items.
    fn demand(&self) -> i64 {
        self.weights.iter().sum::<i64>() - self.capacity
    }

    /// The items that fit by themselves. The others are 0 in every solution.
    fn usable_items(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.weights.len()).filter(|&item| self.weights[item] <= self.capacity)
    }

    fn check_length(&self, found: usize) -> Result<(), Error> {
        let expected = self.weights.len();
        if found == expected { Ok(()) } else { Err(Error::Length { expected, found }) }
    }
}

pub(crate) fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
