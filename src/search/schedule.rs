//! A search on a pool of workers: which task comes next, and what a report changes.
//!
//! The tree under the lowest guess goes first. Workers that it cannot keep busy start on the next guess, or run
//! the heuristic, as do those that the root cannot use.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::problem::{Admits, Failure, Memory, Mode, Problem};
use super::state::{Allowance, Search};
use super::task::{Capacity, Job, Report, Subproblem, Task, WorkerPool};

/// More runs of the heuristic at once would only find the same improvements.
const MAX_HEURISTIC_TASKS: usize = 32;

/// A task that is under way.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Pending {
    /// It searches a subproblem, and may begin so many nodes.
    Search {
        nodes: u64,
    },
    Heuristic,
}

pub struct Schedule<P: Problem> {
    pub pool: Box<dyn WorkerPool<P>>,
    /// The tasks under way, by their tickets.
    pending: BTreeMap<u64, Pending>,
    /// The number of tasks so far, which is the ticket of the next.
    pub tickets: u64,
    /// The root as it was last seen, for the heuristic.
    root: Option<Arc<P::Node>>,
    /// The runs of the heuristic that no worker has.
    heuristics: Vec<Box<P::Heuristic>>,
}

impl<P: Problem> Schedule<P> {
    pub fn new(pool: Box<dyn WorkerPool<P>>) -> Self {
        Self { pool, pending: BTreeMap::new(), tickets: 0, root: None, heuristics: Vec::new() }
    }

    /// Hands out tasks, or else waits a moment for a report. Returns any new incumbent.
    ///
    /// `observer` sees the report's cuts, which are in use already. After a failure the task's nodes stay open.
    pub fn step(
        &mut self,
        search: &mut Search<P>,
        allowance: Allowance,
        observer: Admits<P::Cut>,
    ) -> Result<Option<P::Solution>, Failure> {
        let tickets = self.tickets;
        self.hand_out(search, allowance)?;
        if self.tickets > tickets {
            return Ok(None);
        }
        match self.pool.next(search.trees.count())? {
            Some((ticket, report)) => self.take_in(search, ticket, report, observer),
            None => Ok(None),
        }
    }

    fn hand_out(&mut self, search: &mut Search<P>, allowance: Allowance) -> Result<(), Failure> {
        let capacity = self.pool.capacity(search.work());
        let is_at_root = search.trees.root.is_none();
        if self.root.is_none() && !is_at_root {
            // The search was resumed from a checkpoint.
            self.note_root(search);
        }
        if search.trees.all.iter().all(|tree| tree.mode == Mode::Dive) {
            search.trees.start_tree(&search.problem, &search.incumbent);
        }
        // The threads that help with the root's steps have no task, and yet are not idle.
        let shared =
            self.root.as_ref().filter(|_| is_at_root && !capacity.is_remote && !allowance.only_heuristic);
        let helpers = shared.map_or(0, |root| search.problem.threads_at(root).min(capacity.workers) - 1);
        let most_running = capacity.heuristic_tasks.min(MAX_HEURISTIC_TASKS);
        while self.pending.len() < capacity.window {
            let running = self.pending.values().filter(|&&task| task == Pending::Heuristic).count();
            let root = self.root.clone().filter(|_| search.can_run_heuristic() && running < most_running);
            let is_due = root.is_some()
                && (!is_at_root || helpers > 0)
                && running < capacity.window.div_ceil(4)
                && search.is_heuristic_due();
            let has_idle_worker = self.pending.len() + helpers < capacity.workers;
            if !allowance.only_heuristic && !is_due {
                // Each tree takes several times the work of the one before, so few can be of use at once.
                let wants_tree =
                    has_idle_worker && search.trees.all.len() <= capacity.workers.ilog2() as usize;
                if self.hand_out_subproblem(search, allowance.nodes, capacity)?
                    || (wants_tree && search.trees.start_tree(&search.problem, &search.incumbent))
                {
                    continue;
                }
            }
            let is_wanted = allowance.only_heuristic || allowance.nodes > 0 || is_at_root;
            let Some(root) = root.filter(|_| is_due || (has_idle_worker && is_wanted)) else {
                break;
            };
            let heuristic =
                self.heuristics.pop().unwrap_or_else(|| search.problem.heuristic(self.tickets).into());
            let work = if is_at_root { capacity.heuristic_work * 3 / 2 } else { capacity.heuristic_work };
            self.submit(search, Pending::Heuristic, Job::Heuristic { heuristic, root }, work)?;
        }
        Ok(())
    }

    /// Returns whether a subproblem was waiting.
    fn hand_out_subproblem(
        &mut self,
        search: &mut Search<P>,
        nodes_left: u64,
        capacity: Capacity,
    ) -> Result<bool, Failure> {
        let promised =
            self.pending.values().map(|task| if let Pending::Search { nodes } = task { *nodes } else { 0 });
        let nodes = nodes_left.saturating_sub(promised.sum()).div_ceil(capacity.window as u64);
        // A task ends when the second root is due, since its nodes are then given up.
        let most_work = Some(search.work_until_second_root()).filter(|&work| work > 0).unwrap_or(u64::MAX);
        // Some stacks wait in reserve, for a worker whose own runs out.
        let (wanted, mut stacks) = (capacity.window + capacity.window.div_ceil(4), 0);
        for tree in &mut search.trees.all {
            tree.spread(wanted.saturating_sub(stacks + tree.tasks()));
            stacks += tree.waiting.len() + tree.tasks();
            let Some(place) = tree.waiting.iter().rposition(|stack| nodes > 0 || !tree.begins_a_node(stack))
            else {
                continue;
            };
            let mut stack = tree.waiting.remove(place);
            if capacity.is_remote {
                stack = stack.iter().map(|node| search.problem.saved(node)).collect();
            }
            tree.dispatch(self.tickets, &stack, capacity.is_remote);
            let (mode, guess, is_tree) = (tree.mode, tree.guess, tree.mode == Mode::Tree);
            let nodes = if is_tree { nodes } else { 0 };
            let is_short_of_nodes = is_tree && stacks < capacity.window;
            let work_until_fork = if is_short_of_nodes { capacity.work_until_fork } else { u64::MAX };
            let job = Job::Search(Subproblem { mode, guess, stack, nodes, work_until_fork });
            let work = if mode == Mode::Root { capacity.root_work } else { capacity.tree_work };
            self.submit(search, Pending::Search { nodes }, job, work.min(most_work))?;
            return Ok(true);
        }
        Ok(false)
    }

    fn submit(
        &mut self,
        search: &Search<P>,
        pending: Pending,
        job: Job<P>,
        work: u64,
    ) -> Result<(), Failure> {
        let task = Task { job, work, incumbent: search.incumbent.clone(), memory: search.memory.fork() };
        self.pending.insert(self.tickets, pending);
        self.tickets += 1;
        self.pool.submit(self.tickets - 1, task)
    }

    fn take_in(
        &mut self,
        search: &mut Search<P>,
        ticket: u64,
        report: Report<P>,
        observer: Admits<P::Cut>,
    ) -> Result<Option<P::Solution>, Failure> {
        let Some(pending) = self.pending.remove(&ticket) else {
            return Ok(None);
        };
        let Report { stack, event, solution, first_bound, news, heuristic, work, nodes, iterations, cuts } =
            report;
        log::debug!("task {ticket}: {pending:?}, work {work}, {nodes} nodes, {} left open", stack.len());
        let refusal = || Failure("a worker's solution does not meet the model's rows".into());
        let solution =
            solution.map(|found| search.problem.verified(found).ok_or_else(refusal)).transpose()?;
        let solution = solution.and_then(|found| search.incumbent.adopt(found));
        cuts.iter().for_each(|(cut, depth)| _ = observer(cut, *depth));
        search.nodes += nodes;
        search.iterations += iterations;
        search.note_first_bound(first_bound);
        if pending == Pending::Heuristic {
            self.heuristics.extend(heuristic);
            search.budget.spend(work, solution.is_some());
        } else {
            search.memory.merge(news);
            search.tree_work += work;
        }
        if let Some(place) = search.trees.recall(ticket) {
            let is_root = search.trees.all[place].mode == Mode::Root;
            search.take_back(place, stack, work, &event);
            if is_root {
                self.note_root(search);
            }
        }
        search.prune();
        if solution.is_some() && self.pool.capacity(search.work()).is_remote {
            search.trees.drop_overtaken(search.incumbent.limit);
        }
        if search.restart_if_due() {
            self.note_root(search);
        }
        Ok(solution)
    }

    fn note_root(&mut self, search: &Search<P>) {
        self.root = search.trees.current_root().map(|root| Arc::new(search.problem.saved(root)));
    }
}
