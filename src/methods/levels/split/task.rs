//! What passes between the schedule and its workers.

use std::sync::Arc;

use super::open::Open;
use super::subproblem::Subproblem;
use super::threads::Signal;
use crate::methods::levels::branching::Lesson;
use crate::methods::levels::cuts::{CutReader, LevelCut, Tally};
use crate::methods::levels::descent::Mode;
use crate::methods::levels::lp::Lp;
use crate::methods::levels::model::Solution;
use crate::methods::levels::neighbourhood::{Account, Guide, Neighbourhoods};
use crate::methods::levels::node::{Node, Tools};
use crate::methods::levels::pool::Pool;
use crate::methods::levels::problem::Problem;

/// Why a task has no report. Nothing is known of its subproblem, so the solve cannot end.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{0}")]
pub struct Failure(pub String);

/// Workers that run tasks.
pub trait Crew {
    /// How to feed it, once the solve has taken this much work.
    fn pace(&self, work: u64) -> Pace;

    fn submit(&mut self, ticket: u64, task: Task) -> Result<(), Failure>;

    /// Waits a moment for the report of some task.
    fn next(&mut self) -> Result<Option<(u64, Report)>, Failure>;

    /// Lets the workers rest until the next call.
    fn pause(&mut self) {}
}

#[derive(Debug, Clone, Copy)]
pub struct Pace {
    pub workers: usize,
    /// The tasks that may be under way.
    pub window: usize,
    /// The budget of a task in a tree, at the root, and of the heuristic.
    pub work: u64,
    pub root_work: u64,
    pub polish_work: u64,
    /// Whether nodes must be sent as images.
    pub saves_nodes: bool,
}

#[derive(Debug)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub enum Task {
    Search(Subproblem),
    /// A search for a better solution near this one.
    Polish {
        heuristic: Box<Neighbourhoods>,
        guide: Arc<Guide>,
        incumbent: Solution,
        work: u64,
    },
}

#[derive(Debug, Default)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Report {
    /// All that is left of the subproblem. Their least bound is its bound.
    pub open: Vec<Open>,
    /// The levels of one within the cutoff.
    pub solution: Option<Vec<(u32, f64)>>,
    pub is_root_ready: bool,
    /// Whether the arithmetic broke down. `open` then lacks a node.
    pub is_stuck: bool,
    /// That of the first LP, from the root.
    pub first_bound: Option<f64>,
    /// The last LP solution.
    pub point: Vec<(u32, f64)>,
    pub lessons: Vec<Lesson>,
    pub heuristic: Option<Box<Neighbourhoods>>,
    pub work: u64,
    pub nodes: u64,
    pub iterations: u64,
    pub tally: Tally,
    /// Neither leaves the process. Each cut has the depth of its node.
    #[cfg_attr(feature = "cli", serde(skip))]
    pub cuts: Vec<(LevelCut, u32)>,
    #[cfg_attr(feature = "cli", serde(skip))]
    pub pool: Option<Pool>,
}

/// Runs tasks, one at a time, with an LP solver of its own. It keeps only buffers between them.
#[derive(Debug)]
pub struct Worker {
    pub problem: Arc<Problem>,
    pub tools: Tools,
    /// Only threads have one. The others' nodes go back as images.
    signal: Option<Arc<Signal>>,
    /// The problem's first LP, and what reads cuts, once an image has needed them.
    readers: Option<(Lp, CutReader)>,
}

impl Worker {
    /// The search for cuts at the root may use so many `threads` of the pool that it runs in.
    pub fn new(problem: Arc<Problem>, threads: usize, signal: Option<Arc<Signal>>) -> Self {
        Self { tools: Tools::new(&problem.model, threads), problem, signal, readers: None }
    }

    pub fn run(&mut self, ticket: u64, task: Task) -> Result<Report, Failure> {
        self.tools.reset(ticket);
        let report = match task {
            Task::Search(subproblem) => subproblem.solve(self)?,
            Task::Polish { heuristic, guide, incumbent, work } => {
                self.polish(heuristic, &guide, &incumbent, work)?
            }
        };
        Ok(Report {
            work: report.work.max(self.tools.work()),
            iterations: self.tools.workspace.iterations,
            ..report
        })
    }

    fn polish(
        &mut self,
        mut heuristic: Box<Neighbourhoods>,
        guide: &Arc<Guide>,
        incumbent: &Solution,
        work: u64,
    ) -> Result<Report, Failure> {
        let mut best: Option<Solution> = None;
        heuristic.account = Account::default();
        while heuristic.account.work <= work || (self.signal.is_none() && !heuristic.is_between_parts()) {
            self.wait_for_leave()?;
            let from = best.as_ref().unwrap_or(incumbent);
            let found = heuristic.step(&self.problem.model, || Arc::clone(guide), from, &mut self.tools);
            best = found.filter(|found| found.cost < from.cost).or(best);
        }
        let (solution, work) = (best.map(|best| best.levels), heuristic.account.work);
        Ok(Report { solution, work, heuristic: Some(heuristic), ..Report::default() })
    }

    /// Waits while the solve is paused, and fails if it is over.
    pub fn wait_for_leave(&self) -> Result<(), Failure> {
        self.signal.as_ref().map_or(Ok(()), |signal| signal.wait())
    }

    /// An image is dear to read, so a task that will leave one finishes its node, or the root's LP.
    pub fn may_stop_at(&self, next: &Open, mode: Mode) -> bool {
        self.signal.is_some()
            || next.is_new()
            || (mode == Mode::Root && matches!(next, Open::Warm(node) if node.is_between_rounds()))
    }

    pub fn warm(&mut self, open: Open) -> Result<Node, Failure> {
        match open {
            Open::Warm(node) => Ok(*node),
            Open::Saved(image) => {
                let problem = &self.problem;
                let (first, reader) =
                    self.readers.get_or_insert_with(|| (problem.root().lp, CutReader::new(problem)));
                let lp = first.restored(problem, &image.lp, reader, &mut self.tools.workspace);
                Ok(image.with(lp.ok_or(Failure("a saved cut fails its certificate".into()))?))
            }
        }
    }
}
