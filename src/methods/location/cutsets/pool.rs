//! The cuts that a node prices, and their entries in the priced rows.

use super::graph::Graph;
use crate::Family;

/// A cut's side gives up this share of its terms, which covers the errors of scaling and of all sums.
const SLACK: f64 = 1e-9;

/// `sum coefficient * count of the module >= side`.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Cut {
    /// The modules in ascending order, with their coefficients.
    pub terms: Vec<(usize, u32)>,
    pub side: u32,
    /// The number of classes in its partition.
    pub classes: u32,
}

impl Cut {
    pub fn family(&self) -> Family {
        Family::with_classes(self.classes)
    }
}

/// The cuts take the graph's free rows in their order. All nodes below the root share one pool.
#[derive(Debug, Clone, Default)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct CutPool {
    pub cuts: Vec<Cut>,
    /// Each cut's row, with the constant of its activity.
    pub constants: Vec<(usize, f64)>,
    /// For each configuration, what it adds to the rows.
    entries: Vec<Vec<(usize, f64)>>,
}

impl CutPool {
    /// Scales each cut to the curvature 1, so that all free rows can have the same step scale.
    pub fn new(graph: &Graph, cuts: Vec<Cut>) -> Self {
        let mut pool = Self::default();
        for (cut, row) in cuts.iter().zip(graph.rows.clone()) {
            let terms = || cut.terms.iter().map(|&(module, a)| (&graph.modules[module], f64::from(a)));
            let scale = terms().map(|(module, a)| a * a * module.curvature).sum::<f64>().sqrt().recip();
            let scale = if scale.is_normal() { scale } else { 1.0 };
            let most: f64 = terms().map(|(module, a)| a * f64::from(module.most())).sum();
            pool.constants.push((row, scale * (SLACK * most - f64::from(cut.side))));
            for (module, a) in terms() {
                pool.entries.resize(pool.entries.len().max(module.configurations.end), Vec::new());
                for (own, &count) in
                    pool.entries[module.configurations.clone()].iter_mut().zip(&module.counts)
                {
                    own.extend((count > 0).then_some((row, scale * a * f64::from(count))));
                }
            }
        }
        Self { cuts, ..pool }
    }

    pub fn entries(&self, configuration: usize) -> &[(usize, f64)] {
        self.entries.get(configuration).map_or(&[], Vec::as_slice)
    }
}
