//! Branch-and-cut on one level model: the root, a dive, and a tree under each guessed cutoff.
//!
//! Under a cutoff that is too low, all orders of the nodes take the same work. So each tree is
//! searched depth first, where a node starts from its parent's inverse and memory stays small.

use super::branching::{self, Brancher, Trials};
use super::cuts::{self, Breadth};
use super::lp::Lp;
use super::model::{LevelModel, Solution};
use super::node::{Admits, Context, Cutting, Node, State, Tools};
use super::pool::Pool;
use super::tactics::Tactics;
use crate::cutoffs::{COST_TOLERANCE, Cutoffs, Goal};
use crate::forest::Graph;

/// The first guess is this many typical costs above the root's bound.
const FIRST_STEP: f64 = 0.15;
/// A dive may take this multiple of the root's work, and this much more.
const DIVE_WORK: (u64, u64) = (2, 10_000_000);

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
    pub model: LevelModel,
    /// The model's, if it gets forest cuts.
    graph: Option<Graph>,
    pub incumbent: Option<Solution>,
    pub phase: Phase,
    /// Nodes begun, the root included and the dive not.
    pub nodes: u64,
    /// Its own share of the tools' work.
    pub work: u64,
    pub root: Node,
    /// That of the first LP.
    pub first_bound: f64,
    /// Whether it is a small part of another search, which has a solution.
    is_part: bool,
    typical_cost: f64,
    pub goal: Goal,
    guess: f64,
    /// No solution within the limit costs less.
    proved: f64,
    cutoffs: Cutoffs,
    stack: Vec<Node>,
    brancher: Brancher,
    pool: Pool,
    tactics: Tactics,
}

impl Search {
    pub fn new(model: LevelModel, seed: u64, is_part: bool) -> Self {
        let (has_integer_costs, typical_cost) = (model.has_integer_costs(), model.typical_cost());
        // All the perturbations of a solution together stay below the least improvement.
        let least = 0.1 * COST_TOLERANCE * typical_cost;
        let most = if has_integer_costs { 0.1 / model.balances.len() as f64 } else { 0.0 };
        let lp = Lp::new(&model, most.min(1e-5 * typical_cost).max(least), seed);
        let (highest, tactics) = (model.highest_cost(), Tactics::of(&model));
        Self {
            goal: Goal::new(highest, typical_cost, has_integer_costs),
            root: Node::new(lp, f64::NEG_INFINITY, 0, None),
            first_bound: f64::NEG_INFINITY,
            graph: model.has_forests.then(|| cuts::graph(&model)),
            model,
            incumbent: None,
            phase: Phase::Root,
            nodes: 1,
            work: 0,
            is_part,
            typical_cost,
            guess: f64::INFINITY,
            proved: f64::NEG_INFINITY,
            cutoffs: Cutoffs::new(0.0, 0.0),
            stack: Vec::new(),
            brancher: Brancher::default(),
            pool: Pool::new(tactics.pool),
            tactics,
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
        let (limit, cutting) = (self.goal.limit, self.cutting(0, self.goal.limit - self.root.bound));
        let state = self.root.step(Context {
            model: &self.model,
            graph: self.graph.as_ref(),
            limit,
            cutting,
            brancher: &mut self.brancher,
            pool: &mut self.pool,
            tools,
            admits,
        });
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
                self.cutoffs = Cutoffs::new(self.root.bound, FIRST_STEP * self.typical_cost);
                self.phase = Phase::Dive { until: (1 + DIVE_WORK.0) * self.work + DIVE_WORK.1 };
                if self.incumbent.is_none() && !self.is_part {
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
        let (limit, is_diving) = (self.goal.limit.min(self.guess), matches!(self.phase, Phase::Dive { .. }));
        let mut node = self.stack.pop().filter(|node| node.bound <= limit)?;
        self.nodes += u64::from(node.is_new() && !is_diving);
        let cutting = self.cutting(node.depth, limit - node.bound);
        // A dive's gains are measured against another limit, and would mislead.
        let brancher = if is_diving { &mut Brancher::default() } else { &mut self.brancher };
        let sides = match node.step(Context {
            model: &self.model,
            graph: self.graph.as_ref(),
            limit,
            cutting,
            brancher,
            pool: &mut self.pool,
            tools,
            admits,
        }) {
            State::Unfinished => {
                self.stack.push(node);
                return None;
            }
            State::Found(solution) => {
                self.stack.push(node);
                return Some(solution);
            }
            State::Closed => return None,
            State::Ready => {
                if is_diving {
                    branching::for_a_dive(&self.model, &node.lp)
                } else {
                    let trials =
                        Trials { count: self.tactics.trials, limit, workspace: &mut tools.workspace };
                    self.brancher.choose(&self.model, &node.lp, trials)
                }
            }
            State::Stuck => None,
        };
        if let Some([first, second]) = sides {
            let child = |lp, decision| Node::new(lp, node.bound, node.depth + 1, Some(decision));
            self.stack.extend([child(node.lp.clone(), second), child(node.lp, first)]);
        } else if let Some(levels) = node.lp.only_point().filter(|_| !self.model.mixes) {
            return self.model.solution(levels);
        } else if !is_diving {
            self.phase = Phase::Stuck;
            self.stack.clear();
        }
        None
    }

    /// The top of each tree goes on cutting like the root, since the fixed levels move its LP.
    fn cutting(&self, depth: u32, gap: f64) -> Cutting {
        if depth > 0 {
            return Cutting { breadth: self.tactics.breadth, rounds: self.tactics.rounds, least_gain: 0.0 };
        }
        let nodes = self.model.balances.len();
        let width = if self.is_part { 20 } else { (nodes / 2).clamp(25, 80) };
        let breadth = Breadth { width, size: 12, cuts: nodes.max(40), violation: 0.05 };
        let share = if self.phase == Phase::Root && !self.is_part { 0.003 } else { 0.01 };
        Cutting { breadth, rounds: 400, least_gain: share * gap.min(0.5 * self.typical_cost) }
    }
}
