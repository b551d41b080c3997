//! The graph on which all commodities flow, with the capacity that each indicator gives to its arcs.

use std::ops::Range;

#[derive(Debug, Clone, Default)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Graph {
    pub nodes: usize,
    pub links: Vec<Link>,
    /// The carrier of each knapsack, and a last one without a limit.
    pub carriers: Vec<Carrier>,
    pub modules: Vec<Module>,
    /// For each node, the commodities that begin or end there, each with the least load that must leave the node.
    pub supplies: Vec<Vec<(usize, f64)>>,
    pub commodities: usize,
    /// The priced rows that are kept free for cuts. Each reads `activity >= 0`.
    pub rows: Range<usize>,
}

/// Says that some commodity can go from the tail to the head, as a load on the carrier.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Link {
    pub tail: usize,
    pub head: usize,
    pub carrier: usize,
}

/// A knapsack holds at most its base, and what each unit of these modules adds.
#[derive(Debug, Clone, Default)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Carrier {
    pub base: f64,
    pub additions: Vec<(usize, f64)>,
}

/// An indicator, counted in the direction in which it adds capacity.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Module {
    /// The configurations of its site, and its count in each.
    pub configurations: Range<usize>,
    pub counts: Vec<u8>,
    /// The count is this column less its lower bound, or 1 less that if the indicator closes its site.
    pub column: usize,
    pub closes: bool,
    /// What a coefficient of 1 on it adds to the curvature of a priced row.
    pub curvature: f64,
}

impl Module {
    pub fn most(&self) -> u8 {
        self.counts.iter().copied().max().unwrap_or(0)
    }

    /// Returns its mean count, given the share of each configuration.
    pub fn mean(&self, shares: &[f32]) -> f64 {
        let shares = &shares[self.configurations.clone()];
        let sum: f32 = shares.iter().zip(&self.counts).map(|(share, &count)| share * f32::from(count)).sum();
        f64::from(sum / (shares.iter().sum::<f32>() + f32::MIN_POSITIVE))
    }
}
