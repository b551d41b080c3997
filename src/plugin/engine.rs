//! What a relaxator needs of a search that solves the user's whole problem by itself.

use super::shared::Shared;
use crate::cutoffs::Stage;
use crate::levels::split::Allowance;
use crate::scip::{Error, OriginalProblem, Relaxing, Scip};

/// The values of the user's variables, and their cost.
pub type Found = (Vec<f64>, f64);

/// Where a search stands. Costs are those of [`OriginalProblem::model`].
#[derive(Debug, Clone, Copy)]
pub struct Progress {
    pub stage: Stage,
    /// No solution costs less.
    pub bound: f64,
    /// How far that is from ending the search, in a unit of its own.
    pub gap: f64,
    pub nodes: u64,
    /// The steps taken so far.
    pub work: u64,
    /// Whether the next step would begin a node.
    pub is_between_nodes: bool,
    /// Whether its heuristics still have hope.
    pub wants_to_polish: bool,
}

pub trait Engine {
    /// Its name in the log.
    fn name(&self) -> &'static str;

    fn progress(&self) -> Progress;

    /// The work at which it leaves the next turn to SCIP, whose LP has taken `lp_work`.
    fn turn(&self, lp_work: f64) -> f64;

    /// Roughly what it holds, in bytes.
    fn memory(&self) -> usize;

    /// Runs before each step, and may offer solutions of its own.
    fn prepare(&mut self, _: Relaxing, _: &OriginalProblem, _is_last_chance: bool) -> Result<(), Error> {
        Ok(())
    }

    /// Does a small amount of work.
    fn step(
        &mut self,
        scip: Scip,
        problem: &OriginalProblem,
        allowance: Allowance,
    ) -> Result<Option<Found>, Error>;

    /// No step follows for now, and SCIP has a solution as good as any that it found.
    fn pause(&mut self, _: Relaxing) {}

    /// Notes that a solution of this cost is known elsewhere, with these values if there are any.
    fn follow(&mut self, cost: f64, values: Option<Vec<f64>>);

    /// Writes its statistics.
    fn count(&self, scip: Scip, shared: &Shared, problem: &OriginalProblem, gave_bound: bool);
}

/// The user's objective value of a cost, if that is finite.
pub fn finite(problem: &OriginalProblem, cost: f64) -> Option<f64> {
    Some(problem.signed(cost)).filter(|value| value.is_finite())
}
