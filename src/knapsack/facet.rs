//! Whether an inequality is a facet: by the paper's theorems where they decide, else by rank.

use std::fmt;

use super::budget::Budget;
use super::theorems::Partition;
use super::{Family, Inequality, Knapsack, rank};

/// Steps that the rank of one inequality's tight points may take.
pub(super) const RANK_WORK: u64 = 4_000_000;

/// What decided a facet test.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Proof {
    /// The paper's theorems, such as `Theorems 1 and 2`.
    Theorems(&'static str),
    /// The exact rank of the feasible points that meet the inequality with equality.
    Rank,
}

/// Whether an inequality defines a facet of the knapsack polytope.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Facet {
    /// The inequality is a facet.
    Yes(Proof),
    /// The inequality is no facet.
    No(Proof),
    /// No theorem applies, and the knapsack is too large for the rank.
    Undecided,
}

impl Facet {
    /// The answer without its proof, or `None` if undecided.
    pub fn is_facet(self) -> Option<bool> {
        match self {
            Self::Yes(_) => Some(true),
            Self::No(_) => Some(false),
            Self::Undecided => None,
        }
    }
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Theorems(names) => names,
            Self::Rank => "rank",
        })
    }
}

impl Knapsack {
    /// Tests an inequality of this knapsack. Items heavier than the capacity are always 0, so the
    /// polytope is that of the others.
    pub fn facet(&self, inequality: &Inequality) -> Facet {
        self.facet_within(inequality, &mut Budget::new(RANK_WORK))
    }

    pub(super) fn facet_within(&self, inequality: &Inequality, budget: &mut Budget) -> Facet {
        if inequality.alpha.len() != self.weights.len() {
            return Facet::Undecided;
        }
        let items: Vec<(i64, u32)> =
            self.usable_items().map(|i| (self.weights[i], inequality.alpha[i])).collect();
        let as_stated = !inequality.repaired
            && !inequality.strengthened
            && inequality.cover.iter().all(|&item| self.weights[item] <= self.capacity);
        if let Some(facet) = as_stated.then(|| by_theorem(inequality, &items)).flatten() {
            return facet;
        }
        match rank::is_facet(&items, self.capacity, inequality.rhs(), budget) {
            Ok(true) => Facet::Yes(Proof::Rank),
            Ok(false) => Facet::No(Proof::Rank),
            Err(_) => Facet::Undecided,
        }
    }
}

fn by_theorem(inequality: &Inequality, items: &[(i64, u32)]) -> Option<Facet> {
    if inequality.p > 3 {
        return None;
    }
    let partition = Partition::new(items.iter().copied(), inequality.surplus);
    let yes_if = |holds: bool, names| holds.then_some(Facet::Yes(Proof::Theorems(names)));
    let no = |name| Some(Facet::No(Proof::Theorems(name)));
    let extends = partition.theorem_4_or_6();
    match inequality.family {
        Family::TwoPci | Family::ExactTwoPci if !partition.theorem_1() => no("Theorem 1"),
        Family::TwoPci | Family::ExactTwoPci => {
            yes_if(partition.theorem_2(), "Theorems 1 and 2").or(no("Theorem 2"))
        }
        Family::ThreePci if partition.is_empty(2) => {
            yes_if(partition.theorem_3a() && extends, "Theorems 3.A and 4.A")
        }
        Family::ThreePci if partition.is_empty(3) => {
            yes_if(partition.theorem_3b() && extends, "Theorems 3.B and 4.B")
        }
        Family::ThreePci => yes_if(partition.theorem_3b() && extends, "Theorems 3.B and 4.C"),
        Family::MmepPci if inequality.p == 3 && !partition.theorem_5() => no("Theorem 5"),
        Family::MmepPci if inequality.p == 3 => yes_if(extends, "Theorems 5 and 6"),
        _ => None,
    }
}
