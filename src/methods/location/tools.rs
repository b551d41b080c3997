//! The buffers and counters of one worker.

use rustc_hash::FxHashMap;

use super::flows::Leaf;
use super::problem::Solution;
use super::relaxation::Relaxation;
use crate::search;

#[derive(Debug, Default)]
pub struct Tools {
    pub relaxation: Relaxation,
    /// The multipliers to try next, and the direction that led to them.
    pub trial: Vec<f64>,
    pub direction: Vec<f64>,
    pub iterations: u64,
    /// What LPs have given, by the configurations of the sites. Trees and the heuristic often meet them again.
    pub leaves: FxHashMap<Vec<u8>, Leaf>,
    /// The solutions that were met beyond their limit.
    met: Vec<Solution>,
}

impl Tools {
    /// Returns the solution if it is within the limit, and else keeps it among those that were met.
    pub fn within(&mut self, limit: f64, mut solution: Option<Solution>) -> Option<Solution> {
        self.met.extend(solution.take_if(|solution| solution.cost > limit));
        solution
    }
}

impl search::Tools<Solution> for Tools {
    fn work(&self) -> u64 {
        self.relaxation.work()
    }

    fn iterations(&self) -> u64 {
        self.iterations
    }

    fn reset(&mut self, _: u64) {
        self.relaxation.reset();
        self.leaves.clear();
        self.iterations = 0;
    }

    fn take_met(&mut self) -> Vec<Solution> {
        std::mem::take(&mut self.met)
    }
}
