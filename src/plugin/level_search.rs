//! The ways to search a level model: on SCIP's own thread, on several threads, or on a cluster.

use std::sync::Arc;

use super::shared::Shared;
use crate::methods::levels::split::{Allowance, Crew, Failure, Schedule, Threads};
use crate::methods::levels::{Admits, LevelModel, Problem, Solution, Solver, Standing};
use crate::options::Options;
use crate::scip::{Error, OriginalProblem, Relaxing, Scip};

/// On one thread, the local search runs when the work reaches these marks, times the number of levels.
const ANNEALING_MARKS: [u64; 3] = [4_000, 60_000, 400_000];
/// No mark is lower, since a small model is solved before a run would pay.
const FIRST_MARK: u64 = 50_000_000;
/// About what its first run takes, in the level model's steps.
const ANNEALING_WORK_PER_ARC: u64 = 40_000;
/// In a split solve it runs once for so many levels of the mean arc.
const LEVELS_PER_RUN: usize = 5;

pub trait LevelSearch {
    fn model(&self) -> &LevelModel;

    fn standing(&self) -> Standing;

    /// Roughly what it holds, in bytes.
    fn memory(&self) -> usize;

    /// How many times as much work as one thread it does in a turn.
    fn weight(&self) -> f64;

    /// The least effort for which a turn is worth beginning.
    fn least_turn(&self) -> f64 {
        0.0
    }

    /// Whether it is time for the local search, which has run so often.
    fn wants_annealing(&self, runs: u32) -> bool;

    /// Runs before each step.
    fn prepare(&mut self, _: Relaxing, _: &Shared, _: &OriginalProblem) -> Result<(), Error> {
        Ok(())
    }

    /// Does a small amount of work, and returns any better solution.
    fn step(&mut self, allowance: Allowance, admits: Admits) -> Result<Option<Solution>, Failure>;

    /// The other solutions that it has met since the last call. Workers do not report theirs.
    fn take_met(&mut self) -> Vec<Solution> {
        Vec::new()
    }

    /// Notes that a solution of this cost is known elsewhere.
    fn follow(&mut self, cost: f64, solution: Option<Solution>);

    /// No step follows for now.
    fn pause(&mut self, _: Relaxing) {}
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        Self::Worker(failure.0)
    }
}

/// The search that the user asked for.
#[cfg_attr(not(feature = "cli"), allow(unused_variables))]
pub fn start(
    scip: Scip,
    shared: &Shared,
    options: &Options,
    model: LevelModel,
) -> Result<Box<dyn LevelSearch>, Error> {
    let problem = Problem::new(model, scip.random_seed(), false);
    #[cfg(feature = "cli")]
    if let Some(setup) = shared.cluster.take() {
        return Ok(Box::new(super::cluster::ClusterSearch::new(problem, setup)?));
    }
    // Concurrent solvers have the threads already.
    let threads = if shared.is_worker(scip) { 1 } else { options.threads as usize };
    if threads > 1 && !options.check_solution.is_empty() {
        scip.log("it runs on one thread, since checksol must see each cut before it is used");
    } else if threads > 1 {
        scip.log(&format!("it runs on {threads} threads"));
        let runs = u64::from(first_runs(&problem.model));
        let first_work = ANNEALING_WORK_PER_ARC * problem.model.arcs.len() as u64 * runs * (runs + 1) / 2;
        let problem = Arc::new(problem);
        return Ok(Box::new(Schedule::new(
            Arc::clone(&problem),
            Threads::new(problem, threads, first_work)?,
        )));
    }
    Ok(Box::new(Solver::new(problem)))
}

/// The runs of the local search in a split solve. The more levels an arc has, the cheaper it is beside the
/// root, and the dearer is the workers' own heuristic.
fn first_runs(model: &LevelModel) -> u32 {
    (model.levels.len() / (LEVELS_PER_RUN * model.arcs.len()).max(1)).clamp(1, ANNEALING_MARKS.len()) as u32
}

impl LevelSearch for Solver {
    fn model(&self) -> &LevelModel {
        self.model()
    }

    fn standing(&self) -> Standing {
        self.standing()
    }

    fn memory(&self) -> usize {
        self.memory()
    }

    fn weight(&self) -> f64 {
        1.0
    }

    fn wants_annealing(&self, runs: u32) -> bool {
        let levels = self.model().levels.len() as u64;
        ANNEALING_MARKS
            .get(runs as usize)
            .is_some_and(|mark| self.standing().work > FIRST_MARK + mark * levels)
    }

    fn step(&mut self, allowance: Allowance, admits: Admits) -> Result<Option<Solution>, Failure> {
        Ok(if allowance.only_polishes { self.polish() } else { self.step(admits) })
    }

    fn take_met(&mut self) -> Vec<Solution> {
        self.take_met()
    }

    fn follow(&mut self, cost: f64, solution: Option<Solution>) {
        self.follow(cost, solution);
    }
}

impl<C: Crew> LevelSearch for Schedule<C> {
    fn model(&self) -> &LevelModel {
        self.model()
    }

    fn standing(&self) -> Standing {
        self.standing()
    }

    fn memory(&self) -> usize {
        self.memory()
    }

    fn weight(&self) -> f64 {
        self.crew.pace(0).workers as f64
    }

    /// While a worker begins the root. Later, all workers would wait for it.
    fn wants_annealing(&self, runs: u32) -> bool {
        runs < first_runs(self.model()) && self.has_begun()
    }

    fn step(&mut self, allowance: Allowance, admits: Admits) -> Result<Option<Solution>, Failure> {
        self.step(allowance, admits)
    }

    fn follow(&mut self, cost: f64, solution: Option<Solution>) {
        self.follow(cost, solution);
    }

    fn pause(&mut self, _: Relaxing) {
        self.crew.pause();
    }
}
