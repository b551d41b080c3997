//! The level model on a cluster: its tasks go out as bytes, and its open nodes can be kept and resumed.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_128;

use super::changes;
use super::level_search::LevelSearch;
use super::shared::Shared;
use crate::methods::levels::split::{Allowance, Crew, Failure, Pace, Report, Schedule, Snapshot, Task, wire};
use crate::methods::levels::{Admits, LevelModel, Problem, Solution, Standing};
use crate::scip::{Error, OriginalProblem, Relaxing, Scip};

/// Starting a task costs about as much as a node, so budgets grow with the solve: each is this fraction of
/// what a worker has done so far.
const TASKS_PER_WORKER: u64 = 12;
/// The least and the most of a budget. The most is about a second: so long may others wait for a tree's last nodes.
const WORK: (u64, u64) = (100_000_000, 800_000_000);
/// On a large cluster the most is this much for each worker, or the reports would swamp the client.
const WORK_PER_WORKER: u64 = 10_000_000;
/// The least at the root, which nobody waits to share.
const ROOT_WORK: u64 = 500_000_000;
/// All workers wait while SCIP has its turn, so the cluster's turns are this many times longer. Each ends with
/// a checkpoint, so none takes less than this effort.
const LONGER_TURNS: f64 = 20.0;
const LEAST_TURN: f64 = 0.5;

/// Workers elsewhere, each of which can call [`run_task`](wire::run_task). Errors are clauses for the user.
pub trait Cluster {
    /// How many tasks it can run at once, for now.
    fn workers(&self) -> usize;

    /// Whether its user has asked to end the solve.
    fn is_stopped(&self) -> bool;

    /// Has the task run, until some worker finishes it.
    fn submit(&mut self, ticket: u64, task: &[u8]) -> Result<(), String>;

    /// Waits a moment for the ticket and the report of some task. So many subproblems are `open`.
    fn next(&mut self, open: usize) -> Result<Option<(u64, Vec<u8>)>, String>;

    /// Whether to save a checkpoint now. It `is_last` if the solve may end after it.
    fn wants_checkpoint(&self, is_last: bool) -> bool;

    /// Keeps it in place of the one before.
    fn save(&mut self, checkpoint: &Checkpoint);
}

/// All that is needed to go on with a solve of the same problem. Files hold it, in this order.
#[derive(Debug, Serialize, Deserialize)]
pub struct Checkpoint {
    /// The user's variables that are not 0 in the best solution, with their values.
    incumbent: Option<Vec<(u32, f64)>>,
    /// A hash of the level model, whose levels the nodes name by their numbers.
    level_model: u128,
    /// With the bound. It leaves out what cannot beat the incumbent.
    search: Snapshot,
}

/// A cluster for the next solve, and where that begins.
pub type Setup = (Box<dyn Cluster>, Option<Checkpoint>);

pub fn set_cluster(scip: Scip, setup: Setup) -> Result<(), Error> {
    Shared::of(scip)?.cluster.set(Some(setup));
    Ok(())
}

struct Remote {
    cluster: Box<dyn Cluster>,
    preface: Vec<u8>,
    open: usize,
}

impl Crew for Remote {
    fn pace(&self, work: u64) -> Pace {
        let workers = self.cluster.workers().max(1);
        let most = WORK.1.max(WORK_PER_WORKER * workers as u64);
        let work = (work / (TASKS_PER_WORKER * workers as u64)).clamp(WORK.0, most);
        let root_work = work.max(ROOT_WORK);
        Pace { workers, window: workers, work, root_work, polish_work: work / 2, saves_nodes: true }
    }

    fn submit(&mut self, ticket: u64, task: Task) -> Result<(), Failure> {
        self.cluster.submit(ticket, &wire::task_bytes(&self.preface, ticket, &task)?).map_err(Failure)
    }

    fn next(&mut self) -> Result<Option<(u64, Report)>, Failure> {
        let read = |(ticket, bytes): (u64, Vec<u8>)| Ok((ticket, wire::decode(&bytes)?));
        self.cluster.next(self.open).map_err(Failure)?.map(read).transpose()
    }
}

pub struct ClusterSearch {
    schedule: Schedule<Remote>,
    level_model: u128,
    /// Until the first step.
    resumed: Option<Checkpoint>,
}

impl ClusterSearch {
    pub fn new(problem: Problem, (cluster, resumed): Setup) -> Result<Self, Failure> {
        let level_model = xxh3_128(&wire::model_bytes(&problem.model)?);
        let crew = Remote { cluster, preface: wire::preface(&problem)?, open: 0 };
        Ok(Self { schedule: Schedule::new(Arc::new(problem), crew), level_model, resumed })
    }

    /// The open nodes leave out what the incumbent beats, so they count only if SCIP takes that.
    fn resume(
        &mut self,
        scip: Relaxing,
        shared: &Shared,
        problem: &OriginalProblem,
        checkpoint: Checkpoint,
    ) -> Result<(), Error> {
        if let Some(incumbent) = checkpoint.incumbent {
            let mut values = vec![0.0; problem.model.columns.len()];
            incumbent.into_iter().for_each(|(column, value)| values[column as usize] = value);
            if scip.checked_objective(&values)?.is_none() {
                return Err(Error::Argument(
                    "the checkpoint's solution does not meet the model's rows".into(),
                ));
            }
            changes::offer(*scip, shared, &values)?;
        }
        if checkpoint.level_model == self.level_model {
            self.schedule.resume(checkpoint.search);
        } else {
            log::warn!("this release makes another level model, so only the checkpoint's solution is used");
        }
        Ok(())
    }

    fn save(&mut self, scip: Relaxing, is_last: bool) {
        let is_wanted = self.resumed.is_none() && self.schedule.crew.cluster.wants_checkpoint(is_last);
        let Some(search) = is_wanted.then(|| self.schedule.snapshot()).flatten() else {
            return;
        };
        let nonzero = |values: Vec<f64>| (0..).zip(values).filter(|entry| entry.1 != 0.0).collect();
        let checkpoint =
            Checkpoint { incumbent: scip.best_values().map(nonzero), level_model: self.level_model, search };
        self.schedule.crew.cluster.save(&checkpoint);
    }
}

impl LevelSearch for ClusterSearch {
    fn model(&self) -> &LevelModel {
        self.schedule.model()
    }

    fn standing(&self) -> Standing {
        self.schedule.standing()
    }

    fn memory(&self) -> usize {
        self.schedule.memory()
    }

    fn weight(&self) -> f64 {
        LONGER_TURNS * self.schedule.weight()
    }

    fn least_turn(&self) -> f64 {
        LEAST_TURN
    }

    fn wants_annealing(&self, runs: u32) -> bool {
        self.schedule.wants_annealing(runs)
    }

    fn prepare(&mut self, scip: Relaxing, shared: &Shared, problem: &OriginalProblem) -> Result<(), Error> {
        self.resumed.take().map(|checkpoint| self.resume(scip, shared, problem, checkpoint)).transpose()?;
        self.save(scip, false);
        if self.schedule.crew.cluster.is_stopped() { scip.interrupt() } else { Ok(()) }
    }

    fn step(&mut self, allowance: Allowance, admits: Admits) -> Result<Option<Solution>, Failure> {
        self.schedule.crew.open = self.schedule.open_nodes();
        self.schedule.step(allowance, admits)
    }

    fn follow(&mut self, cost: f64, solution: Option<Solution>) {
        self.schedule.follow(cost, solution);
    }

    fn pause(&mut self, scip: Relaxing) {
        self.save(scip, true);
    }
}
