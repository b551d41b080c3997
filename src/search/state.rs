//! The state of one search, which is the same wherever its nodes are solved.

use std::sync::Arc;

use super::budget::HeuristicBudget;
use super::incumbent::Incumbent;
use super::problem::{Admits, Context, Event, Failure, Mode, Node, Problem, Profile, Tools};
use super::trees::{Snapshot, Trees};

/// A dive may take this many times the root's work, and `EXTRA_DIVE_WORK` more.
const DIVE_FACTOR: u64 = 2;
const EXTRA_DIVE_WORK: u64 = 10_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Searching,
    /// No solution is better than the best one known.
    Finished,
    /// The arithmetic broke down. The bound still holds.
    Stuck,
}

/// What the caller's limits allow a step to do.
#[derive(Debug, Clone, Copy)]
pub struct Allowance {
    /// The number of nodes that may still be begun.
    pub nodes: u64,
    pub only_heuristic: bool,
}

pub struct Search<P: Problem> {
    pub problem: Arc<P>,
    pub profile: Profile,
    pub incumbent: Incumbent<P::Solution>,
    pub memory: P::Memory,
    pub(super) trees: Trees<P>,
    pub(super) budget: HeuristicBudget,
    /// The work at nodes, which leaves out the heuristic's.
    pub tree_work: u64,
    /// The work after which the dive is given up.
    dive_work: u64,
    /// The number of nodes begun, with the root and without the dive.
    pub(super) nodes: u64,
    pub(super) iterations: u64,
    /// The first finite bound of the root, or minus infinity until it has one.
    pub(super) first_bound: f64,
    is_stuck: bool,
}

impl<P: Problem> Search<P> {
    pub fn new(problem: Arc<P>) -> Self {
        let root = problem.root();
        Self::below(problem, root)
    }

    /// Starts a search of only the solutions in one node.
    pub fn below(problem: Arc<P>, root: P::Node) -> Self {
        let profile = problem.profile();
        Self {
            incumbent: Incumbent::new(&profile),
            memory: P::Memory::default(),
            trees: Trees::new(root),
            budget: HeuristicBudget::default(),
            tree_work: 0,
            dive_work: 0,
            nodes: 1,
            iterations: 0,
            first_bound: f64::NEG_INFINITY,
            is_stuck: false,
            profile,
            problem,
        }
    }

    pub fn stage(&self) -> Stage {
        match (self.trees.proved > self.incumbent.limit, self.is_stuck) {
            (true, _) => Stage::Finished,
            (_, true) => Stage::Stuck,
            _ => Stage::Searching,
        }
    }

    /// No solution costs less than this.
    pub fn bound(&self) -> f64 {
        self.incumbent.capped(self.trees.proved)
    }

    pub fn root_bound(&self) -> f64 {
        self.trees.root.as_ref().map_or(self.bound(), |root| self.incumbent.capped(root.bound()))
    }

    /// The work so far, at nodes and in the heuristic.
    pub fn work(&self) -> u64 {
        self.tree_work + self.budget.work
    }

    /// Notes that a solution of this cost is known elsewhere. If that solution is given, the heuristic starts from it.
    pub fn follow(&mut self, cost: f64, solution: Option<P::Solution>) {
        self.incumbent.follow(cost, solution);
        self.prune();
    }

    /// Does one step at the next node on this thread, and returns any new incumbent.
    pub fn step(
        &mut self,
        tools: &mut P::Tools,
        admits: Admits<P::Cut>,
    ) -> Result<Option<P::Solution>, Failure> {
        if self.trees.all.is_empty() {
            self.trees.start_tree(&self.problem, &self.incumbent);
        }
        let Some(tree) = self.trees.all.first_mut() else {
            return Ok(None);
        };
        let mut stack = tree.waiting.pop().unwrap_or_default();
        self.nodes += u64::from(tree.begins_a_node(&stack));
        let (mode, limit, before) = (tree.mode, self.incumbent.limit.min(tree.guess), tools.work());
        let context = Context { mode, limit, memory: &mut self.memory, tools, admits };
        let event = match stack.pop() {
            Some(node) => self.problem.step(node, context, &mut stack)?,
            None => Event::Nothing,
        };
        if mode == Mode::Root {
            self.note_first_bound(stack.last().map(Node::bound));
        }
        let work = tools.work() - before;
        self.tree_work += work;
        self.take_back(0, stack, work, &event);
        let found = if let Event::Found(solution) = event { self.incumbent.adopt(solution) } else { None };
        self.prune();
        self.restart_if_due();
        Ok(found)
    }

    pub(super) fn work_until_second_root(&self) -> u64 {
        self.problem.work_before_second_root().saturating_sub(self.tree_work)
    }

    /// Moves to the problem's second root if that is due, and returns whether it has.
    pub(super) fn restart_if_due(&mut self) -> bool {
        let is_due = self.stage() == Stage::Searching && self.work_until_second_root() == 0;
        let root = self.trees.current_root().filter(|_| is_due);
        let second = root.and_then(|root| self.problem.second_root(root, &self.memory));
        second.map(|root| self.trees.restart(root)).is_some()
    }

    pub(super) fn note_first_bound(&mut self, bound: Option<f64>) {
        if self.first_bound == f64::NEG_INFINITY {
            self.first_bound = bound.unwrap_or(f64::NEG_INFINITY);
        }
    }

    /// Returns to the tree in this place what is left of one of its stacks after some work.
    pub(super) fn take_back<S>(
        &mut self,
        place: usize,
        mut stack: Vec<P::Node>,
        work: u64,
        event: &Event<S>,
    ) {
        self.is_stuck |= matches!(event, Event::Stuck);
        if let Some(root) = stack.pop_if(|_| matches!(event, Event::RootFinished)) {
            self.dive_work = DIVE_FACTOR * self.tree_work + EXTRA_DIVE_WORK;
            let dives = self.profile.dives && self.incumbent.solution.is_none();
            self.trees.finish_root(&self.problem, root, self.profile.first_step, dives);
        } else {
            self.trees.all[place].waiting.push(stack);
            self.trees.all[place].work += work;
        }
    }

    /// Ends a dive that has served or failed, and removes what the limit cuts off.
    pub(super) fn prune(&mut self) {
        let has_solution = self.incumbent.solution.is_some();
        self.trees
            .all
            .retain(|tree| tree.mode != Mode::Dive || (!has_solution && tree.work <= self.dive_work));
        self.trees.prune(self.incumbent.limit);
    }

    /// Whether the heuristic has what it needs to start from.
    pub(super) fn can_run_heuristic(&self) -> bool {
        self.incumbent.solution.is_some() || !self.profile.dives
    }

    /// Whether the heuristic has a turn.
    pub(super) fn is_heuristic_due(&self) -> bool {
        let is_at_root = self.trees.root.is_none();
        let is_poor = self.incumbent.limit - self.trees.proved > self.profile.poor_gap;
        let has_incumbent = self.incumbent.solution.is_some() && !is_poor;
        self.can_run_heuristic()
            && self.budget.is_due(&self.profile, self.tree_work, is_at_root, has_incumbent)
    }

    /// Returns `None` while a thread has some of the open nodes.
    pub fn snapshot(&self) -> Option<Snapshot<P::Node>> {
        self.trees.snapshot(&self.problem, self.incumbent.limit)
    }

    /// Goes on from a snapshot, in place of the first step. The caller must hold the solution that was best then.
    pub fn resume(&mut self, snapshot: Snapshot<P::Node>) {
        self.incumbent.limit = self.incumbent.limit.min(snapshot.limit);
        self.trees = snapshot.into();
        self.prune();
    }
}
