//! The figures of a solve that SCIP does not keep for us.

use crate::search::{Method, SearchStatistics};

/// What a method's search did in the current or last solve.
#[derive(Debug, Clone)]
pub struct SearchRecord {
    /// The method that took the problem.
    pub method: &'static Method,
    /// Whether SCIP's dual bound is this search's. If not, SCIP's own search gave it.
    pub gave_bound: bool,
    /// The time of its turns.
    pub seconds: f64,
    /// The sizes of its problem, with their names.
    pub sizes: Vec<(&'static str, u64)>,
    /// Its bounds are values of the user's objective, in the user's sense.
    pub statistics: SearchStatistics,
}

impl SearchRecord {
    /// Returns the size of this name, or 0.
    pub fn size(&self, name: &str) -> u64 {
        self.sizes.iter().find(|(own, _)| *own == name).map_or(0, |&(_, size)| size)
    }

    /// Returns its counts with their names. Only a method that has cuts counts them.
    pub fn counts(&self) -> impl Iterator<Item = (&'static str, u64)> {
        let SearchStatistics { ref cuts, cutoffs, nodes, iterations, .. } = self.statistics;
        let cuts = (!cuts.found.is_empty()).then(|| ("cuts", cuts.total()));
        cuts.into_iter().chain([("cutoffs", cutoffs), ("nodes", nodes), ("iterations", iterations)])
    }
}

#[derive(Debug, Default, Clone)]
pub struct Counts {
    pub knapsack_rows: u64,
    pub network_rows: u64,
    pub skipped_rows: u64,
    pub check_failures: u64,
    pub search: Option<SearchRecord>,
    /// Whether a search of ours ended the solve.
    pub is_proved: bool,
    /// Whether a solution has beaten the bound of a search of ours.
    pub is_contradicted: bool,
}

impl Counts {
    /// Keeps the most of each kind of row that any run has seen.
    pub fn record_rows(&mut self, knapsacks: usize, in_networks: usize, skipped: usize) {
        self.knapsack_rows = self.knapsack_rows.max(knapsacks as u64);
        self.network_rows = self.network_rows.max(in_networks as u64);
        self.skipped_rows = self.skipped_rows.max(skipped as u64);
    }
}
