//! What the driver needs of a search that solves the user's whole problem by itself.

use super::shared::Shared;
use crate::cutoffs::Stage;
use crate::methods::levels::split::Allowance;
use crate::scip::{Error, OriginalProblem, Relaxing, Scip};

/// How sure it is beforehand that a search beats SCIP on a problem.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ground {
    /// The problem is of the kind that the search was made for.
    Home,
    /// It is close to that kind, or has further rows that SCIP may do more with.
    Mixed,
    /// The search can solve it, but seldom sooner than SCIP.
    Away,
}

/// What the statistics say of a search beside its own counts.
#[derive(Debug, Clone, Copy)]
pub struct Credit {
    pub gave_bound: bool,
    pub seconds: f64,
}

/// Where a search stands. Bounds are values of the user's objective, as a minimum.
#[derive(Debug, Clone, Copy)]
pub struct Progress {
    pub stage: Stage,
    /// No solution is better. It is safe against rounding.
    pub bound: f64,
    /// About the bound of SCIP's first LP, or minus infinity if it does not know that.
    pub lp_bound: f64,
    /// Whether it has found a solution, or heard of one or of an objective limit.
    pub has_solution: bool,
    /// How far the bound is from ending the search, in a unit of its own.
    pub gap: f64,
    pub nodes: u64,
    /// Its counted work so far, of which 1 takes about a second.
    pub effort: f64,
    /// Whether the next step would begin a node.
    pub is_between_nodes: bool,
    /// Whether its heuristics still have hope.
    pub wants_to_polish: bool,
}

pub trait Engine {
    /// Its name in the log.
    fn name(&self) -> &'static str;

    /// The parameter that switches it off.
    fn switch(&self) -> &'static str;

    fn progress(&self) -> Progress;

    fn ground(&self) -> Ground;

    /// The least effort for which a turn is worth beginning.
    fn least_turn(&self) -> f64 {
        0.0
    }

    /// Roughly what it holds, in bytes.
    fn memory(&self) -> usize;

    /// Runs before each step, and may offer solutions of its own.
    fn prepare(
        &mut self,
        _: Relaxing,
        _: &Shared,
        _: &OriginalProblem,
        _is_last_chance: bool,
    ) -> Result<(), Error> {
        Ok(())
    }

    /// Does a small amount of work, and returns the values of the user's variables in any better solution.
    fn step(
        &mut self,
        scip: Scip,
        problem: &OriginalProblem,
        allowance: Allowance,
    ) -> Result<Option<Vec<f64>>, Error>;

    /// Of the other solutions that it has met since the last call, those whose objective value is wanted.
    fn take_met(&mut self, is_wanted: &mut dyn FnMut(f64) -> bool) -> Vec<Vec<f64>>;

    /// No step follows for now.
    fn pause(&mut self, _: Relaxing) {}

    /// Notes that a solution with this objective and these values is known elsewhere. Without values, it is a limit.
    fn follow(&mut self, objective: f64, values: Option<Vec<f64>>);

    /// Writes its statistics.
    fn count(&self, scip: Scip, shared: &Shared, problem: &OriginalProblem, credit: Credit);
}

/// A value of the objective as a minimum in the user's own sense, if it is finite.
pub fn finite(problem: &OriginalProblem, objective: f64) -> Option<f64> {
    Some(problem.signed(objective)).filter(|value| value.is_finite())
}
