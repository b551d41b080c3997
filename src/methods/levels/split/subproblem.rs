//! Some open nodes under a cutoff, and solving them within a budget.

use super::open::Open;
use super::task::{Failure, Report, Worker};
use crate::methods::levels::branching::Brancher;
use crate::methods::levels::cuts::{LevelCut, Tally};
use crate::methods::levels::descent::{Descent, Event, Mode};
use crate::methods::levels::model::LevelModel;
use crate::methods::levels::node::Node;
use crate::methods::levels::pool::Pool;

#[derive(Debug, Clone)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Subproblem {
    pub mode: Mode,
    /// The most that a solution of interest costs.
    pub cutoff: f64,
    /// The last is searched first. Each holds its cuts and the branchings that led to it.
    pub open: Vec<Open>,
    /// What has been learnt elsewhere. The pool does not leave the process.
    pub brancher: Brancher,
    #[cfg_attr(feature = "cli", serde(skip))]
    pub pool: Option<Pool>,
    pub budget: Budget,
}

#[derive(Debug, Clone, Copy)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Budget {
    pub work: u64,
    /// The nodes that may be begun.
    pub nodes: u64,
    /// Whether it ends as soon as it has two open nodes, because other workers are waiting for some.
    pub ends_at_fork: bool,
}

impl Subproblem {
    /// Searches depth first, until the budget is spent or a solution is found below the root.
    pub fn solve(self, worker: &mut Worker) -> Result<Report, Failure> {
        let Self { mode, mut cutoff, mut open, mut brancher, pool, budget } = self;
        let mut pool = pool.unwrap_or_else(|| Pool::new(worker.problem.tactics.pool));
        let (mut report, mut stack) = (Report::default(), Vec::<Node>::new());
        brancher.keep_journal();
        while let Some(next) = stack.pop().map(Open::from).or_else(|| open.pop()) {
            if next.bound() > cutoff {
                continue;
            }
            let is_counted = next.is_new() && mode == Mode::Tree;
            let is_at_fork = budget.ends_at_fork && next.is_new() && stack.len() + open.len() > 0;
            let is_spent = worker.tools.work() > budget.work && worker.may_stop_at(&next, mode);
            let has_begun = worker.tools.work() > 0;
            if (is_counted && report.nodes == budget.nodes) || (has_begun && (is_at_fork || is_spent)) {
                open.extend(stack.drain(..).map(Open::from).chain([next]));
                break;
            }
            let node = worker.warm(next)?;
            worker.wait_for_leave()?;
            report.nodes += u64::from(is_counted);
            let mut round = Tally::default();
            let mut admits = |_: &LevelModel, cut: &LevelCut, depth| {
                report.cuts.push((cut.clone(), depth));
                round.count(cut);
                true
            };
            let (problem, tools) = (&*worker.problem, &mut worker.tools);
            let (brancher, pool, admits) = (&mut brancher, &mut pool, &mut admits);
            let event = Descent { problem, mode, limit: cutoff, brancher, pool, tools, admits }
                .step(node, &mut stack);
            report.tally += round.as_round();
            if mode == Mode::Root && report.first_bound.is_none() {
                report.first_bound = stack.last().map(|root| root.bound).filter(|bound| bound.is_finite());
            }
            match event {
                Event::Nothing => continue,
                Event::Found(solution) => {
                    let mut goal = worker.problem.goal();
                    goal.beat(solution.cost);
                    (cutoff, report.solution) = (cutoff.min(goal.limit), Some(solution.levels));
                    // No other worker is searching who could use it.
                    if mode == Mode::Root {
                        continue;
                    }
                }
                Event::RootReady => report.is_root_ready = true,
                Event::Stuck => report.is_stuck = true,
            }
            open.extend(stack.drain(..).map(Open::from));
            break;
        }
        if let Some(Open::Warm(node)) = open.last() {
            report.point = node.lp.point_by_ids();
        }
        (report.open, report.lessons, report.pool) = (open, brancher.into_journal(), Some(pool));
        Ok(report)
    }
}
