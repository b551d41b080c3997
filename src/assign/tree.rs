//! A depth-first search below one node.

use super::ascent::{Ascent, Pace};
use super::branching;
use super::node::Node;
use super::problem::{Problem, Solution};

/// The steps aim at this many typical costs above the limit.
const MARGIN: f64 = 0.03;
/// A node goes on while each round leaves no more than this share of its items or of its gap.
const SHRINKING: f64 = 0.75;
const MAX_ROUNDS: u32 = 10;

#[derive(Debug, Default)]
pub struct Tree {
    /// The next node is the last.
    pub stack: Vec<Node>,
    /// Whether it hurries to a solution. It then leaves parts out.
    pub is_dive: bool,
    /// The most that a first step aims at.
    most_aim: f64,
    typical_cost: f64,
    pub nodes: u64,
}

impl Tree {
    pub fn new(top: Node, typical_cost: f64, most_aim: f64, is_dive: bool) -> Self {
        Self { stack: vec![top], is_dive, most_aim, typical_cost, nodes: 0 }
    }

    /// Works on one node, and returns any solution within the limit. The limit must then fall below that.
    pub fn step(&mut self, problem: &Problem, ascent: &mut Ascent, limit: f64) -> Option<Solution> {
        let mut node = self.stack.pop().filter(|node| node.bound <= limit)?;
        self.nodes += 1;
        node.settle(problem, &mut ascent.relaxation.other_work).then_some(())?;
        for round in 0.. {
            if node.items.is_empty() {
                return problem.solution(node.sites).filter(|solution| solution.cost <= limit);
            }
            let (items, gap) = (node.items.len(), limit - node.bound);
            let mut pace = Pace::in_the_tree((gap + MARGIN * self.typical_cost).min(self.most_aim));
            if let Some(solution) = ascent.run(problem, &mut node, limit, &mut pace) {
                self.stack.push(node);
                return Some(solution);
            }
            let relaxation = &mut ascent.relaxation;
            let is_left = node.bound <= limit
                && relaxation.fix(problem, &mut node, limit)
                && node.settle(problem, &mut relaxation.other_work);
            is_left.then_some(())?;
            let is_moving =
                (node.items.len() as f64) < SHRINKING * items as f64 || limit - node.bound < SHRINKING * gap;
            if !node.items.is_empty() && (!is_moving || round >= MAX_ROUNDS) {
                break;
            }
        }
        let split = if self.is_dive { branching::plunge } else { branching::split };
        self.stack.extend(split(problem, node).into_iter().rev());
        None
    }
}
