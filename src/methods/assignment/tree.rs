//! A depth-first search below one node.

use super::ascent::{Ascent, Climb, Pace, Reached};
use super::branching;
use super::node::Node;
use super::problem::{Problem, Solution};

/// The steps aim at this many typical costs above the limit.
const MARGIN: f64 = 0.03;
/// A node goes on while each round leaves no more than this share of its items or of its gap.
const SHRINKING: f64 = 0.75;
const MAX_ROUNDS: u32 = 10;

/// An ascent at a node, and the fixing that follows it.
#[derive(Debug)]
struct Round {
    number: u32,
    /// The node's items and its gap before it.
    items: usize,
    gap: f64,
    climb: Climb,
}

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
    /// The round that the last node on the stack is in, if that has begun.
    round: Option<Round>,
}

impl Tree {
    pub fn new(top: Node, typical_cost: f64, most_aim: f64, is_dive: bool) -> Self {
        Self { stack: vec![top], is_dive, most_aim, typical_cost, nodes: 0, round: None }
    }

    pub fn is_between_nodes(&self) -> bool {
        self.round.is_none()
    }

    /// The round with this number, unless the node has nothing left to decide.
    fn round(&self, number: u32, node: &Node, limit: f64) -> Option<Round> {
        let (items, gap) = (node.items.len(), limit - node.bound);
        let pace = Pace::in_the_tree((gap + MARGIN * self.typical_cost).min(self.most_aim));
        (items > 0).then(|| Round { number, items, gap, climb: Climb::new(pace, node) })
    }

    /// Works on one node, and returns any solution within the limit. The limit must then fall below that.
    pub fn step(&mut self, problem: &Problem, ascent: &mut Ascent, limit: f64) -> Option<Solution> {
        let mut next = self.round.take();
        let mut node = self.stack.pop().filter(|node| node.bound <= limit)?;
        if next.is_none() {
            self.nodes += 1;
            node.settle(problem, &mut ascent.relaxation.other_work).then_some(())?;
            next = self.round(0, &node, limit);
        }
        let start = ascent.relaxation.work();
        loop {
            let Some(mut round) = next else {
                let solution = problem.solution(node.sites)?;
                if solution.cost > limit {
                    ascent.met.push(solution);
                    return None;
                }
                return Some(solution);
            };
            match ascent.run(problem, &mut node, limit, &mut round.climb, start) {
                Reached::Solution(solution) => {
                    self.stack.push(node);
                    return Some(solution);
                }
                Reached::Pause => {
                    self.stack.push(node);
                    self.round = Some(round);
                    return None;
                }
                Reached::End => {}
            }
            let relaxation = &mut ascent.relaxation;
            let is_left = node.bound <= limit
                && relaxation.fix(problem, &mut node, limit)
                && node.settle(problem, &mut relaxation.other_work);
            is_left.then_some(())?;
            let is_moving = (node.items.len() as f64) < SHRINKING * round.items as f64
                || limit - node.bound < SHRINKING * round.gap;
            if !node.items.is_empty() && (!is_moving || round.number >= MAX_ROUNDS) {
                break;
            }
            next = self.round(round.number + 1, &node, limit);
        }
        let split = if self.is_dive { branching::plunge } else { branching::split };
        self.stack.extend(split(problem, node).into_iter().rev());
        None
    }
}
