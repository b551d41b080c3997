//! Runs of the local search on the user's problem, for the heuristic and for the level model.

use super::shared::Shared;
use super::{changes, host};
use crate::anneal::Annealer;
use crate::model::RoundedCheck;
use crate::options::Options;
use crate::scip::{Error, Offer, OriginalProblem, Scip, Solving};

/// The length of the first run. Each later one is longer by as much.
const MOVES_PER_ARC: f64 = 300.0;

pub struct Annealing {
    annealer: Annealer,
    /// SCIP would accept a solution that misses a large amount by whole units, so we check first.
    check: RoundedCheck,
    pub runs: u32,
}

impl Annealing {
    /// `None` unless the problem is a pure network.
    pub fn new(scip: Scip, problem: &OriginalProblem, options: &Options) -> Option<Self> {
        let annealer = Annealer::new(host::flow_problem(scip, problem, options).ok()?, scip.random_seed());
        Some(Self { annealer, check: RoundedCheck::new(problem.model.clone()), runs: 0 })
    }

    /// The steps taken so far.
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
