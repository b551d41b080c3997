//! One step at a node: subgradient steps, the fixing that their multipliers allow, and the branching.

use super::ascent::{Ascent, Outcome, StepRule, Tools};
use super::branching;
use super::node::Node;
use super::problem::{Problem, Solution};
use crate::search::{self, Event};

// Amounts of cost are multiples of the problem's typical cost.

/// The root's first step aims at this rise of the bound for each client.
const FIRST_AIM: f64 = 0.3;
/// The root ends when its steps aim at less than this, or after `ROOT_ASCENTS` ascents.
const FINEST_AIM: f64 = 0.003;
const ROOT_ASCENTS: u32 = 100;
/// Steps can shrink too soon. So after a gain of `RESTART_GAIN` they grow again, up to `RESTART_AIM` for each client.
const RESTART_GAIN: f64 = 0.2;
const RESTART_AIM: f64 = 0.01;
/// In the tree, the steps aim at this much above the limit.
const MARGIN: f64 = 0.03;
/// A node goes on while each round leaves no more than this share of its items or of its gap.
const SHRINKING: f64 = 0.75;
const MAX_ROUNDS: u32 = 10;

/// A node with the work that is under way on it. Checkpoints hold it.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Open {
    pub node: Node,
    phase: Phase,
}

#[derive(Debug, Clone)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
enum Phase {
    New,
    Root(RootAscent),
    Round(Round),
}

#[derive(Debug, Clone)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
struct RootAscent {
    ascent: Ascent,
    /// The number of ascents before this one.
    number: u32,
    /// The root's bound when the steps last grew again.
    bound_at_restart: f64,
}

/// An ascent at a node of the tree, which fixing follows.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
struct Round {
    ascent: Ascent,
    /// The number of rounds before this one.
    number: u32,
    /// The number of the node's items when the round began, and the distance from its bound to the limit then.
    items: usize,
    gap: f64,
}

impl From<Node> for Open {
    fn from(node: Node) -> Self {
        Self { node, phase: Phase::New }
    }
}

impl search::Node for Open {
    fn bound(&self) -> f64 {
        self.node.bound
    }

    fn is_new(&self) -> bool {
        matches!(self.phase, Phase::New)
    }

    fn memory(&self) -> usize {
        self.node.memory()
    }
}

/// Does at most one ascent at the root. The root fixes nothing, since the heuristic needs all its items.
pub fn step_at_root(
    problem: &Problem,
    Open { mut node, phase }: Open,
    limit: f64,
    tools: &mut Tools,
    stack: &mut Vec<Open>,
) -> Event<Solution> {
    let (typical, clients) = (problem.typical_cost, problem.clients as f64);
    let Phase::Root(mut root) = phase else {
        if node.propagate(problem, &mut tools.relaxation.other_work) {
            node.bound = tools.relaxation.bound(problem, &node, &node.multipliers);
            let ascent = Ascent::new(StepRule::at_the_root(FIRST_AIM * typical * clients), &node);
            stack.push(Open {
                phase: Phase::Root(RootAscent { ascent, number: 0, bound_at_restart: node.bound }),
                node,
            });
        }
        return Event::Nothing;
    };
    if root.ascent.rule.aim < FINEST_AIM * typical && root.ascent.is_new() || root.number == ROOT_ASCENTS {
        stack.push(node.into());
        return Event::RootFinished;
    }
    let outcome = root.ascent.run(problem, &mut node, limit, tools, tools.relaxation.work());
    if !matches!(outcome, Outcome::Paused) {
        let (mut rule, gain) = (root.ascent.rule, node.bound - root.bound_at_restart);
        if rule.aim < FINEST_AIM * typical && gain > RESTART_GAIN * typical {
            (rule.aim, root.bound_at_restart) = (gain.min(RESTART_AIM * typical * clients), node.bound);
        }
        (root.ascent, root.number) = (Ascent::new(rule, &node), root.number + 1);
    }
    stack.push(Open { node, phase: Phase::Root(root) });
    if let Outcome::Found(solution) = outcome { Event::Found(solution) } else { Event::Nothing }
}

/// A depth-first search below the root.
pub struct Descent<'a> {
    pub problem: &'a Problem,
    pub limit: f64,
    /// The most that the first step of an ascent aims at.
    pub most_aim: f64,
    /// Whether the search hurries to a solution, and leaves parts of the tree out.
    pub is_dive: bool,
}

impl Descent<'_> {
    /// Works on one node, and returns any solution within the limit.
    pub fn step(
        &self,
        Open { mut node, phase }: Open,
        tools: &mut Tools,
        stack: &mut Vec<Open>,
    ) -> Option<Solution> {
        let (problem, limit) = (self.problem, self.limit);
        let mut round = match phase {
            Phase::Round(round) => round,
            _ if node.propagate(problem, &mut tools.relaxation.other_work) => self.round(0, &node),
            _ => return None,
        };
        let start = tools.relaxation.work();
        while !node.items.is_empty() {
            match round.ascent.run(problem, &mut node, limit, tools, start) {
                Outcome::Found(solution) => {
                    stack.push(node.into());
                    return Some(solution);
                }
                Outcome::Paused => {
                    stack.push(Open { node, phase: Phase::Round(round) });
                    return None;
                }
                Outcome::Ended => {}
            }
            let relaxation = &mut tools.relaxation;
            if node.bound > limit
                || !relaxation.fix(problem, &mut node, limit)
                || !node.propagate(problem, &mut relaxation.other_work)
            {
                return None;
            }
            let is_shrinking = (node.items.len() as f64) < SHRINKING * round.items as f64
                || limit - node.bound < SHRINKING * round.gap;
            if !node.items.is_empty() && (!is_shrinking || round.number >= MAX_ROUNDS) {
                let split = if self.is_dive { branching::plunge } else { branching::split };
                stack.extend(split(problem, node).into_iter().rev().map(Open::from));
                return None;
            }
            round = self.round(round.number + 1, &node);
        }
        tools.within(limit, problem.solution(node.site_of))
    }

    fn round(&self, number: u32, node: &Node) -> Round {
        let gap = self.limit - node.bound;
        let rule = StepRule::in_the_tree((gap + MARGIN * self.problem.typical_cost).min(self.most_aim));
        Round { ascent: Ascent::new(rule, node), number, items: node.items.len(), gap }
    }
}
