//! One step of a depth-first search: a round at a node, and its branching once it has its bound.

use super::branching::{self, Brancher, Trials};
use super::model::Solution;
use super::node::{Admits, Context, Node, State, Tools};
use super::pool::Pool;
use super::problem::Problem;

/// A dive may take this multiple of the root's work, and this much more.
pub const DIVE_WORK: (u64, u64) = (2, 10_000_000);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub enum Mode {
    Root,
    /// A search for a first solution, which proves nothing.
    Dive,
    /// A tree under a cutoff.
    Tree,
}

#[derive(Debug)]
pub enum Event {
    Nothing,
    /// A solution within the limit.
    Found(Solution),
    /// The root has all its cuts.
    RootReady,
    /// The arithmetic broke down, and the node is lost.
    Stuck,
}

pub struct Descent<'a> {
    pub problem: &'a Problem,
    pub mode: Mode,
    /// The most that a solution of interest costs.
    pub limit: f64,
    pub brancher: &'a mut Brancher,
    pub pool: &'a mut Pool,
    pub tools: &'a mut Tools,
    pub admits: Admits<'a>,
}

impl Descent<'_> {
    /// Does at most one round of the node.
    pub fn round(&mut self, node: &mut Node) -> State {
        // A dive's gains are measured against another limit, and would mislead.
        let brancher = if self.mode == Mode::Dive { &mut Brancher::default() } else { &mut *self.brancher };
        node.step(Context {
            model: &self.problem.model,
            graph: self.problem.graph.as_ref(),
            limit: self.limit,
            cutting: self.problem.cutting(self.mode, node.depth, self.limit - node.bound),
            brancher,
            pool: self.pool,
            tools: self.tools,
            admits: self.admits,
        })
    }

    /// Does a round, and puts what is left of the node on the stack: itself, its children or nothing.
    pub fn step(&mut self, mut node: Node, stack: &mut Vec<Node>) -> Event {
        let event = match self.round(&mut node) {
            State::Unfinished => Event::Nothing,
            State::Found(solution) => Event::Found(solution),
            State::Closed => return Event::Nothing,
            State::Ready if self.mode == Mode::Root => Event::RootReady,
            State::Ready => return self.branch(node, stack),
            State::Stuck => return self.give_up(&node),
        };
        stack.push(node);
        event
    }

    fn branch(&mut self, node: Node, stack: &mut Vec<Node>) -> Event {
        let Problem { model, tactics, .. } = self.problem;
        let sides = if self.mode == Mode::Dive {
            branching::for_a_dive(model, &node.lp)
        } else {
            let workspace = &mut self.tools.workspace;
            self.brancher.choose(
                model,
                &node.lp,
                Trials { count: tactics.trials, limit: self.limit, workspace },
            )
        };
        let Some([first, second]) = sides else {
            return self.give_up(&node);
        };
        let child = |lp, decision| Node::new(lp, node.bound, node.depth + 1, Some(decision));
        stack.extend([child(node.lp.clone(), second), child(node.lp, first)]);
        Event::Nothing
    }

    /// A node that cannot be branched on is done with if it is a single point, or if only the last digits of
    /// its bound are missing.
    fn give_up(&self, node: &Node) -> Event {
        let model = &self.problem.model;
        match node.lp.only_point().filter(|_| !model.mixes && self.mode != Mode::Root) {
            Some(levels) => model.solution(levels).map_or(Event::Nothing, Event::Found),
            None if self.mode == Mode::Dive => Event::Nothing,
            None if self.mode == Mode::Tree
                && node.bound + model.closing_allowance(self.limit) > self.limit =>
            {
                Event::Nothing
            }
            None => Event::Stuck,
        }
    }
}
