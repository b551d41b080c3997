//! The buffers and counters that one worker uses at all nodes of a level model.

use super::cuts::CutReader;
use super::cutter::Cutter;
use super::fixing::Fixer;
use super::lp::{Lp, Workspace};
use super::model::{LevelModel, Solution};
use super::patterns::Sweeper;
use crate::search;

#[derive(Debug)]
pub struct Tools {
    pub workspace: Workspace,
    pub cutter: Cutter,
    pub fixer: Fixer,
    /// The tables of the pattern bound, while no node has them.
    pub sweeper: Option<Box<Sweeper>>,
    /// The number of threads of the caller's pool that may share a step at the root.
    pub threads: usize,
    /// The last solution that an LP gave and that was beyond its cutoff.
    pub met: Option<Solution>,
    /// The problem's first LP and the reader of cuts, once a saved node has needed them.
    pub readers: Option<(Lp, CutReader)>,
}

impl Tools {
    /// The search for cuts at the root may use so many `threads` of the pool that it runs in.
    pub fn new(model: &LevelModel, threads: usize) -> Self {
        let cutter = Cutter::new(model, threads);
        Self {
            workspace: Workspace::default(),
            cutter,
            fixer: Fixer::default(),
            sweeper: None,
            threads,
            met: None,
            readers: None,
        }
    }
}

impl search::Tools<Solution> for Tools {
    fn work(&self) -> u64 {
        self.workspace.work + self.cutter.work()
    }

    fn iterations(&self) -> u64 {
        self.workspace.iterations
    }

    fn reset(&mut self, seed: u64) {
        (self.workspace.work, self.workspace.iterations) = (0, 0);
        self.cutter.reset(seed);
    }

    fn take_met(&mut self) -> Vec<Solution> {
        self.met.take().into_iter().collect()
    }
}
