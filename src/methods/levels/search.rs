//! Branch-and-cut on one level model: the root, a dive, and a tree under each guessed cutoff.
//!
//! Under a cutoff that is too low, all orders of the nodes take the same work. So each tree is
//! searched depth first, where a node starts from its parent's inverse and memory stays small.

use super::branching::Brancher;
use super::descent::{DIVE_WORK, Descent, Event, Mode};
use super::model::Solution;
use super::node::{Admits, Node, State, Tools};
use super::pool::Pool;
use super::problem::Problem;
use crate::cutoffs::{Cutoffs, Goal};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Phase {
    Root,
    /// A search for a first solution, until the work reaches a mark.
    Dive {
        until: u64,
    },
    /// A tree that began at this much work.
    Tree {
        since: u64,
    },
    /// No solution is within the limit but the incumbent.
    Finished,
    /// The arithmetic broke down. The bound holds.
    Stuck,
}

#[derive(Debug)]
pub struct Search {
    pub problem: Problem,
    pub incumbent: Option<Solution>,
    pub phase: Phase,
    /// Nodes begun, the root included and the dive not.
    pub nodes: u64,
    /// Its own share of the tools' work.
    pub work: u64,
    pub root: Node,
    /// That of the first LP.
    pub first_bound: f64,
    pub goal: Goal,
    guess: f64,
    /// No solution within the limit costs less.
    proved: f64,
    cutoffs: Cutoffs,
    stack: Vec<Node>,
    brancher: Brancher,
    pool: Pool,
}

impl Search {
    pub fn new(problem: Problem) -> Self {
        Self {
            goal: problem.goal(),
            root: problem.root(),
            first_bound: f64::NEG_INFINITY,
            incumbent: None,
            phase: Phase::Root,
            nodes: 1,
            work: 0,
            guess: f64::INFINITY,
            proved: f64::NEG_INFINITY,
            cutoffs: Cutoffs::new(0.0, 0.0),
            stack: Vec::new(),
            brancher: Brancher::default(),
            pool: Pool::new(problem.tactics.pool),
            problem,
        }
    }

    pub fn is_over(&self) -> bool {
        matches!(self.phase, Phase::Finished | Phase::Stuck)
    }

    pub fn cutoffs(&self) -> u64 {
        self.cutoffs.count()
    }

    pub fn open_nodes(&self) -> &[Node] {
        &self.stack
    }

    /// Takes a solution if it is within the limit.
    pub fn adopt(&mut self, solution: Solution) -> bool {
        let is_better = solution.cost <= self.goal.limit;
        if is_better {
            self.goal.beat(solution.cost);
            self.incumbent = Some(solution);
        }
        is_better
    }

    /// Notes that a solution of this cost is known elsewhere. If it is given, it becomes the incumbent.
    pub fn follow(&mut self, cost: f64, solution: Option<Solution>) {
        if let Some(solution) = solution.filter(|solution| self.goal.may_stand_for(solution.cost, cost)) {
            self.adopt(solution);
        }
        self.goal.beat(cost);
    }

    /// No solution costs less.
    pub fn bound(&self) -> f64 {
        let open = match self.phase {
            Phase::Tree { .. } => self.stack.iter().map(|node| node.bound).fold(self.guess, f64::min),
            Phase::Finished => f64::INFINITY,
            _ => self.proved,
        };
        self.goal.capped(open.max(self.proved))
    }

    pub fn root_bound(&self) -> f64 {
        self.goal.capped(if self.phase == Phase::Finished && self.nodes == 1 {
            f64::INFINITY
        } else {
            self.root.bound
        })
    }

    pub fn is_between_nodes(&self) -> bool {
        let is_next = |node: &Node| node.is_new() && node.bound <= self.goal.limit.min(self.guess);
        matches!(self.phase, Phase::Tree { .. }) && self.stack.last().is_some_and(is_next)
    }

    /// Does a small amount of work, and returns any new incumbent.
    pub fn step(&mut self, tools: &mut Tools, admits: Admits) -> Option<Solution> {
        let (mut found, before) = (None, tools.work());
        match self.phase {
            Phase::Root => found = self.step_root(tools, admits),
            Phase::Dive { until }
                if self.work > until || self.stack.is_empty() || self.incumbent.is_some() =>
            {
                self.start_tree();
            }
            Phase::Tree { since } if self.stack.is_empty() => {
                self.cutoffs.record(self.work - since);
                self.proved = self.guess.next_up();
                self.start_tree();
            }
            Phase::Dive { .. } | Phase::Tree { .. } => found = self.step_node(tools, admits),
            Phase::Finished | Phase::Stuck => {}
        }
        self.work += tools.work() - before;
        found.filter(|solution| self.adopt(solution.clone()))
    }

    fn step_root(&mut self, tools: &mut Tools, admits: Admits) -> Option<Solution> {
        let Self { problem, goal, brancher, pool, root, .. } = self;
        let state = Descent { problem, mode: Mode::Root, limit: goal.limit, brancher, pool, tools, admits }
            .round(root);
        self.proved = self.root.bound;
        if self.first_bound == f64::NEG_INFINITY {
            self.first_bound = self.root.bound;
        }
        match state {
            State::Unfinished => {}
            State::Found(solution) => return Some(solution),
            State::Closed => self.phase = Phase::Finished,
            State::Stuck => self.phase = Phase::Stuck,
            State::Ready => {
                self.cutoffs = self.problem.cutoffs(self.root.bound);
                self.phase = Phase::Dive { until: (1 + DIVE_WORK.0) * self.work + DIVE_WORK.1 };
                if self.incumbent.is_none() && !self.problem.is_part {
                    self.stack.push(Node::new(self.root.lp.clone(), self.root.bound, 1, None));
                }
            }
        }
        None
    }

    fn start_tree(&mut self) {
        self.stack.clear();
        if self.proved > self.goal.limit {
            self.phase = Phase::Finished;
            return;
        }
        self.guess = self.goal.rounded_guess(self.cutoffs.next(self.goal.limit), self.proved);
        self.stack.push(Node::new(self.root.lp.clone(), self.root.bound, 0, None));
        self.phase = Phase::Tree { since: self.work };
    }

    fn step_node(&mut self, tools: &mut Tools, admits: Admits) -> Option<Solution> {
        let mode = if matches!(self.phase, Phase::Dive { .. }) { Mode::Dive } else { Mode::Tree };
        let limit = self.goal.limit.min(self.guess);
        let node = self.stack.pop().filter(|node| node.bound <= limit)?;
        self.nodes += u64::from(node.is_new() && mode == Mode::Tree);
        let Self { problem, brancher, pool, stack, .. } = self;
        match (Descent { problem, mode, limit, brancher, pool, tools, admits }).step(node, stack) {
            Event::Found(solution) => return Some(solution),
            Event::Stuck => {
                self.phase = Phase::Stuck;
                self.stack.clear();
            }
            Event::Nothing | Event::RootReady => {}
        }
        None
    }
}
