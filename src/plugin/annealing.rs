//! Runs of the local search on the user's problem, for the heuristic and for the methods that ask for it.

use std::rc::Rc;

use super::changes;
use super::reading::Reading;
use super::shared::Shared;
use crate::anneal::Annealer;
use crate::model::RoundedCheck;
use crate::options::Options;
use crate::scip::{Error, Offer, Scip, Solving};

/// The first run makes this many moves for each arc, and the k-th run k times as many.
const MOVES_PER_ARC: f64 = 300.0;

pub struct Annealing {
    annealer: Annealer,
    /// SCIP would accept a solution that misses a large amount by whole units, so we check first.
    check: RoundedCheck,
    pub runs: u32,
}

impl Annealing {
    /// Returns `None` unless the problem is a pure network.
    pub fn new(scip: Scip, reading: &Reading, options: &Options) -> Option<Self> {
        let annealer = Annealer::new(reading.flow_problem(scip, options).ok()?, scip.random_seed());
        Some(Self { annealer, check: RoundedCheck::new(Rc::clone(&reading.problem.model)), runs: 0 })
    }

    pub fn work(&self) -> u64 {
        self.annealer.work
    }

    /// Searches from values that meet the rows, and offers the result. `None` if it cannot search at all.
    pub fn run(&mut self, scip: Solving, shared: &Shared, start: &[f64]) -> Result<Option<Offer>, Error> {
        self.runs += 1;
        let moves = (self.annealer.size() as f64 * MOVES_PER_ARC * f64::from(self.runs)) as u64;
        let offer = |values: Vec<f64>| {
            if self.check.violations(&values).is_empty() {
                changes::offer(scip, shared, &values)
            } else {
                Ok(Offer::Declined)
            }
        };
        self.annealer.search(start, moves, &|| scip.is_stopped()).map(offer).transpose()
    }
}
