//! Which task comes next, and what a report changes.
//!
//! The tree under the lowest guess goes first. Workers that it cannot keep busy start on the next guess,
//! or look for better solutions, as they all do during the root.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::open::Open;
use super::subproblem::{Budget, Subproblem};
use super::task::{Crew, Failure, Pace, Report, Task};
use super::trees::{Snapshot, Tree, Trees};
use crate::cutoffs::{Goal, Stage};
use crate::methods::levels::branching::Brancher;
use crate::methods::levels::cuts::Tally;
use crate::methods::levels::descent::{DIVE_WORK, Mode};
use crate::methods::levels::model::{LevelModel, Solution};
use crate::methods::levels::neighbourhood::{Account, Guide, Neighbourhoods};
use crate::methods::levels::node::Admits;
use crate::methods::levels::pool::Pool;
use crate::methods::levels::problem::Problem;
use crate::methods::levels::solver::Standing;

/// More would only find the same improvements.
const MAX_POLISHERS: usize = 32;

/// What the caller's limits leave.
#[derive(Debug, Clone, Copy)]
pub struct Allowance {
    /// The nodes that may be begun.
    pub nodes: u64,
    pub only_polishes: bool,
}

/// A task that is under way.
#[derive(Debug, Clone, Copy)]
enum Flight {
    /// With the nodes that it may begin.
    Search(u64),
    Polish,
}

/// Solves a level model with a crew, in small steps, so that the caller keeps control.
pub struct Schedule<C> {
    pub crew: C,
    tally: Tally,
    problem: Arc<Problem>,
    trees: Trees,
    goal: Goal,
    incumbent: Option<Solution>,
    flights: BTreeMap<u64, Flight>,
    tickets: u64,
    brancher: Brancher,
    /// That of the last report, whose nodes are usually the next to go out.
    pool: Option<Pool>,
    /// Known from the root's first report on.
    guide: Option<Arc<Guide>>,
    /// Those that no worker has.
    heuristics: Vec<Neighbourhoods>,
    account: Account,
    search_work: u64,
    /// The work after which a dive is given up.
    dive_work: u64,
    nodes: u64,
    iterations: u64,
    first_bound: f64,
    is_stuck: bool,
}

impl<C: Crew> Schedule<C> {
    pub fn new(problem: Arc<Problem>, crew: C) -> Self {
        Self {
            crew,
            tally: Tally::default(),
            trees: Trees::new(problem.root().into()),
            goal: problem.goal(),
            problem,
            incumbent: None,
            flights: BTreeMap::new(),
            tickets: 0,
            brancher: Brancher::default(),
            pool: None,
            guide: None,
            heuristics: Vec::new(),
            account: Account::default(),
            search_work: 0,
            dive_work: 0,
            nodes: 1,
            iterations: 0,
            first_bound: f64::NEG_INFINITY,
            is_stuck: false,
        }
    }

    /// Hands out tasks, or else waits a moment for a report. Returns any better solution. `observer` sees
    /// the cuts that the report has, which are in use already. After a failure the task's nodes stay open for good.
    pub fn step(&mut self, allowance: Allowance, observer: Admits) -> Result<Option<Solution>, Failure> {
        if self.stage() != Stage::Searching {
            return Ok(None);
        }
        let tickets = self.tickets;
        self.hand_out(allowance)?;
        match if self.tickets == tickets { self.crew.next()? } else { None } {
            Some((ticket, report)) => self.take_in(ticket, report, observer),
            None => Ok(None),
        }
    }

    fn hand_out(&mut self, allowance: Allowance) -> Result<(), Failure> {
        let pace = self.crew.pace(self.work());
        if self.trees.all.iter().all(|tree| tree.mode == Mode::Dive) {
            self.trees.plant(&self.goal);
        }
        while self.flights.len() < pace.window {
            let polishers = self.flights.values().filter(|flight| matches!(flight, Flight::Polish)).count();
            let may_polish = self.incumbent.is_some() && self.guide.is_some() && polishers < MAX_POLISHERS;
            let is_at_root = self.trees.root.is_none();
            // It gets half the share that it has on one thread, since idle workers add to that.
            let is_due = may_polish
                && !is_at_root
                && polishers < pace.window.div_ceil(4)
                && self.account.has_turn(self.search_work / 2, false);
            let has_idle_worker = self.flights.len() < pace.workers;
            let may_search = !allowance.only_polishes && !is_due;
            if may_search && self.search(allowance.nodes, pace)? {
                continue;
            }
            // Each tree takes several times the work of the one before, so few can be of use at once.
            let has_room = self.trees.all.len() <= pace.workers.ilog2() as usize;
            if may_search && has_idle_worker && has_room && self.trees.plant(&self.goal) {
                continue;
            }
            let is_wanted = allowance.only_polishes || allowance.nodes > 0 || is_at_root;
            if !(is_due || (may_polish && has_idle_worker && is_wanted)) {
                break;
            }
            self.polish(if is_at_root { pace.polish_work * 3 / 2 } else { pace.polish_work })?;
        }
        Ok(())
    }

    /// Hands out a subproblem, if one is waiting.
    fn search(&mut self, nodes_left: u64, pace: Pace) -> Result<bool, Failure> {
        let promised =
            self.flights.values().map(|flight| if let Flight::Search(nodes) = flight { *nodes } else { 0 });
        let nodes = nodes_left.saturating_sub(promised.sum()).div_ceil(pace.window as u64);
        // Some stacks wait in reserve, for a worker whose own runs out.
        let (wanted, mut stacks) = (pace.window + pace.window.div_ceil(4), 0);
        for tree in &mut self.trees.all {
            tree.spread(wanted.saturating_sub(stacks + tree.loans()));
            stacks += tree.waiting.len() + tree.loans();
            let can_go = |stack: &Vec<Open>| nodes > 0 || !begins_a_node(tree.mode, stack);
            let Some(place) = tree.waiting.iter().rposition(can_go) else {
                continue;
            };
            let mut open = tree.waiting.remove(place);
            if pace.saves_nodes {
                open = open.iter().map(|open| Open::Saved(open.saved(&self.problem.model))).collect();
            }
            tree.lend(self.tickets, &open);
            let (mode, cutoff) = (tree.mode, self.goal.limit.min(tree.guess));
            let budget = Budget {
                work: if mode == Mode::Root { pace.root_work } else { pace.work },
                nodes: if mode == Mode::Tree { nodes } else { 0 },
                ends_at_fork: stacks < pace.window && mode == Mode::Tree,
            };
            let (brancher, pool) = (self.brancher.clone(), self.pool.clone());
            let subproblem = Subproblem { mode, cutoff, open, brancher, pool, budget };
            return self.submit(Flight::Search(budget.nodes), Task::Search(subproblem)).map(|()| true);
        }
        Ok(false)
    }

    fn polish(&mut self, work: u64) -> Result<(), Failure> {
        let Some((incumbent, guide)) = self.incumbent.clone().zip(self.guide.clone()) else {
            return Ok(());
        };
        let seed = self.problem.seed.wrapping_add(self.tickets << 32);
        let heuristic = Box::new(self.heuristics.pop().unwrap_or_else(|| Neighbourhoods::new(seed)));
        self.submit(Flight::Polish, Task::Polish { heuristic, guide, incumbent, work })
    }

    fn submit(&mut self, flight: Flight, task: Task) -> Result<(), Failure> {
        self.flights.insert(self.tickets, flight);
        self.tickets += 1;
        self.crew.submit(self.tickets - 1, task)
    }

    fn take_in(
        &mut self,
        ticket: u64,
        report: Report,
        observer: Admits,
    ) -> Result<Option<Solution>, Failure> {
        let Some(flight) = self.flights.remove(&ticket) else {
            return Ok(None);
        };
        let model = &self.problem.model;
        let refusal = || Failure("a worker's solution does not meet the model's rows".into());
        let solution =
            report.solution.map(|levels| model.solution(levels).ok_or_else(refusal)).transpose()?;
        let solution = solution.filter(|solution| self.adopt(solution.clone()));
        report.cuts.iter().for_each(|(cut, depth)| _ = observer(&self.problem.model, cut, *depth));
        report.lessons.iter().for_each(|lesson| self.brancher.learn(lesson));
        self.heuristics.extend(report.heuristic.map(|heuristic| *heuristic));
        self.pool = report.pool.or(self.pool.take());
        self.tally += report.tally;
        self.nodes += report.nodes;
        self.iterations += report.iterations;
        if self.first_bound == f64::NEG_INFINITY {
            self.first_bound = report.first_bound.unwrap_or(self.first_bound);
        }
        if let Flight::Polish = flight {
            log::debug!("task {ticket}: heuristic, {} steps, limit {}", report.work, self.goal.limit);
            self.account.work += report.work;
            self.account.useful_work =
                if solution.is_some() { self.account.work } else { self.account.useful_work };
        } else {
            self.search_work += report.work;
        }

        if let Some(tree) = self.trees.lender(ticket) {
            log::debug!(
                "task {ticket}: {:?} under {}, {} steps, {} nodes, {} left open",
                tree.mode,
                tree.guess,
                report.work,
                report.nodes,
                report.open.len()
            );
            let mut open = report.open;
            let root = open.last().filter(|_| tree.mode == Mode::Root).map(Open::level_ids);
            if report.is_stuck {
                // The loan stands, and with it the bound.
                self.is_stuck = true;
            } else if let Some(root) = open.pop_if(|_| report.is_root_ready) {
                self.dive_work = DIVE_WORK.0 * self.search_work + DIVE_WORK.1;
                self.trees.end_root(&self.problem, root, self.incumbent.is_none());
            } else {
                tree.take_back(ticket, open, report.work);
            }
            self.update_guide(root, report.point);
        }
        self.prune();
        Ok(solution)
    }

    fn update_guide(&mut self, root_levels: Option<Vec<u32>>, point: Vec<(u32, f64)>) {
        let known = || self.guide.as_ref().map(|guide| Arc::clone(&guide.levels));
        let levels = root_levels.map(Arc::from).or_else(known);
        let levels = levels.or_else(|| Some(self.trees.root.as_ref()?.level_ids().into()));
        if let Some(levels) = levels.filter(|_| !point.is_empty()) {
            self.guide = Some(Arc::new(Guide { levels, point }));
        }
    }

    fn prune(&mut self) {
        let is_dive_over = |tree: &Tree| self.incumbent.is_some() || tree.work > self.dive_work;
        self.trees.all.retain(|tree| tree.mode != Mode::Dive || !is_dive_over(tree));
        self.trees.prune(self.goal.limit);
    }

    /// Takes a solution if it is within the limit.
    fn adopt(&mut self, solution: Solution) -> bool {
        let is_better = solution.cost <= self.goal.limit;
        if is_better {
            self.goal.beat(solution.cost);
            self.incumbent = Some(solution);
        }
        is_better
    }

    /// Notes that a solution of this cost is known elsewhere. If it is given, the heuristic starts from it.
    pub fn follow(&mut self, cost: f64, solution: Option<Solution>) {
        if let Some(solution) = solution.filter(|solution| self.goal.may_stand_for(solution.cost, cost)) {
            self.adopt(solution);
        }
        self.goal.beat(cost);
        self.prune();
    }

    /// `None` if a worker has a node that is no image.
    pub fn snapshot(&self) -> Option<Snapshot> {
        self.trees.snapshot(&self.problem.model, self.goal.limit)
    }

    /// Goes on from there, in place of its first step. The caller must hold the solution that was best then.
    pub fn resume(&mut self, snapshot: Snapshot) {
        self.goal.limit = self.goal.limit.min(snapshot.limit);
        self.trees = snapshot.into();
        self.prune();
    }

    pub fn model(&self) -> &LevelModel {
        &self.problem.model
    }

    pub fn has_begun(&self) -> bool {
        self.tickets > 0
    }

    pub fn open_nodes(&self) -> usize {
        self.trees.count()
    }

    fn work(&self) -> u64 {
        self.search_work + self.account.work
    }

    fn stage(&self) -> Stage {
        match (self.trees.proved > self.goal.limit, self.is_stuck) {
            (true, _) => Stage::Finished,
            (_, true) => Stage::Stuck,
            _ => Stage::Searching,
        }
    }

    pub fn standing(&self) -> Standing {
        let (trees, stage) = (&self.trees, self.stage());
        let bound = self.goal.capped(if stage == Stage::Finished { f64::INFINITY } else { trees.proved });
        let is_still = |tree: &Tree| tree.waiting.iter().all(|stack| begins_a_node(tree.mode, stack));
        let is_searching = self.flights.values().any(|flight| matches!(flight, Flight::Search(_)));
        Standing {
            stage,
            bound,
            first_bound: self.first_bound,
            root_bound: trees.root.as_ref().map_or(bound, |root| self.goal.capped(root.bound())),
            has_solution: self.goal.has_rival,
            gap: self.goal.limit - bound,
            nodes: self.nodes,
            cutoffs: trees.cutoffs.count(),
            iterations: self.iterations,
            work: self.work(),
            tally: self.tally,
            is_between_nodes: !is_searching && trees.all.iter().all(is_still),
            wants_to_polish: self.incumbent.is_some()
                && self.guide.is_some()
                && self.account.has_hope(self.model()),
        }
    }

    /// Roughly what it and its workers hold, in bytes.
    pub fn memory(&self) -> usize {
        self.trees.memory() + 100 * self.model().levels.len()
    }
}

fn begins_a_node(mode: Mode, stack: &[Open]) -> bool {
    mode == Mode::Tree && stack.last().is_some_and(Open::is_new)
}
