//! One step at a node below the root: steps of the multipliers, the fixing that they allow, and the branching or the LP.

use super::ascent::{Outcome, StepRule, ascend, shift_prices};
use super::flows::Leaf;
use super::memory::Pseudocosts;
use super::node::{Node, Phase};
use super::problem::{Problem, Solution};
use super::propagation::propagate;
use super::tools::Tools;
use super::tuning::WITH_CHOICES;
use super::{branching, flows};
use crate::search::Event;

// Amounts of cost are multiples of the problem's typical cost.

/// In the tree, the steps aim at this much above the limit.
const MARGIN: f64 = 0.03;
/// A node goes on while each round leaves no more than this share of its choices, or shrinks its gap.
const SHRINKING: f64 = 0.75;
const MAX_ROUNDS: u32 = 10;
/// An LP takes as long as hundreds of steps, so this many go first, which may well cut the node off.
const STEPS_BEFORE_LP: u32 = 60;
/// Multipliers that are far from their best take this many steps first.
const STEPS_FROM_AFAR: u32 = 200;
/// A worker remembers the results of so many LPs.
const MAX_LEAVES: usize = 10_000;

/// These rules are for multipliers that come from a parent, whose bound is this gap below the limit.
fn in_the_tree(problem: &Problem, node: &Node, gap: f64) -> StepRule {
    let has_own_rule = node.choices.is_empty() || problem.graph.is_some();
    if has_own_rule { problem.tuning().in_tree } else { WITH_CHOICES }.aimed_at(gap)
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

/// What bounding and fixing leave of a node.
pub enum Bounded {
    CutOff,
    /// A relaxed solution was feasible and within the limit. The node may hold a better one.
    Found(Solution),
    Open,
}

impl Descent<'_> {
    /// Raises the node's bound and fixes what that allows, for as long as this gains much.
    pub fn bound(&self, node: &mut Node, tools: &mut Tools) -> Bounded {
        let (problem, limit) = (self.problem, self.limit);
        let mut is_far = matches!(std::mem::replace(&mut node.phase, Phase::Begun), Phase::Far);
        if !propagate(problem, node, &mut tools.relaxation.other_work) {
            return Bounded::CutOff;
        }
        for _ in 0..MAX_ROUNDS {
            if is_decided(node) {
                break;
            }
            let (choices, gap) = (node.choices.len() as f64, limit - node.bound);
            let mut rule = in_the_tree(
                problem,
                node,
                (gap + MARGIN * problem.estimates.typical_cost).min(self.most_aim),
            );
            if std::mem::take(&mut is_far) {
                shift_prices(problem, node, tools);
                let aim = rule.aim.min(0.3 * (limit - node.bound));
                rule = StepRule { iterations: STEPS_FROM_AFAR, aim, ..problem.tuning().at_root };
            }
            match ascend(problem, node, &mut rule, limit, tools) {
                Outcome::Found(solution) => return Bounded::Found(solution),
                Outcome::Bound(_) if node.bound > limit => return Bounded::CutOff,
                Outcome::Bound(bound) => tools.relaxation.fix(problem, node, limit - bound),
            }
            if !propagate(problem, node, &mut tools.relaxation.other_work) {
                return Bounded::CutOff;
            }
            if node.choices.len() as f64 >= SHRINKING * choices
                && limit - node.bound >= problem.tuning().shrinking * gap
            {
                break;
            }
        }
        Bounded::Open
    }

    /// Pushes what is left of a bounded node onto the stack.
    pub fn branch(
        &self,
        node: Node,
        bounded: Bounded,
        pseudocosts: &Pseudocosts,
        tools: &mut Tools,
        stack: &mut Vec<Node>,
    ) -> Event<Solution> {
        let children = match bounded {
            Bounded::CutOff => return Event::Nothing,
            Bounded::Found(solution) => {
                stack.push(node);
                return Event::Found(solution);
            }
            Bounded::Open if is_decided(&node) => return self.finish(node, tools, stack),
            Bounded::Open if self.is_dive => branching::plunge(self.problem, node),
            Bounded::Open => branching::split(self.problem, node, pseudocosts),
        };
        stack.extend(children.into_iter().rev().filter_map(|child| self.with_shifted_prices(child, tools)));
        Event::Nothing
    }

    /// Bounds a child that has a new count at once, since its parent's bound would hold down that of the whole tree
    /// while it waits. Returns `None` if it is cut off.
    fn with_shifted_prices(&self, mut child: Node, tools: &mut Tools) -> Option<Node> {
        if matches!(child.phase, Phase::Far) {
            if !propagate(self.problem, &mut child, &mut tools.relaxation.other_work) {
                return None;
            }
            shift_prices(self.problem, &mut child, tools);
        }
        (child.bound <= self.limit).then_some(child)
    }

    /// Solves a node whose sites and choices are all decided.
    fn finish(&self, mut node: Node, tools: &mut Tools, stack: &mut Vec<Node>) -> Event<Solution> {
        let (problem, limit) = (self.problem, self.limit);
        if !problem.has_flows() {
            let solution = problem.solution(node.configurations(), node.fixed().collect());
            return tools.within(limit, solution).map_or(Event::Nothing, Event::Found);
        }
        let configurations = node.configurations();
        if tools.leaves.get(&configurations).is_some_and(|leaf| leaf.is_beyond(problem, limit)) {
            return Event::Nothing;
        }
        let aim = (limit - node.bound).min(3.0 * self.most_aim);
        let mut rule = StepRule { iterations: STEPS_BEFORE_LP, ..in_the_tree(problem, &node, aim) };
        if let Outcome::Found(solution) = ascend(problem, &mut node, &mut rule, limit, tools) {
            stack.push(node);
            return Event::Found(solution);
        } else if node.bound > limit {
            return Event::Nothing;
        }
        let values = flows::solve(problem, &mut node, limit, &mut tools.relaxation);
        let fractional = values.as_deref().and_then(|values| most_fractional(problem, values));
        let solution = values.and_then(|values| problem.solution(configurations.clone(), values));
        let leaf = Leaf { bound: node.bound, cost: solution.as_ref().map(|solution| solution.cost) };
        if node.narrowed.is_empty() && !problem.has_choices() && tools.leaves.len() < MAX_LEAVES {
            tools.leaves.insert(configurations, leaf);
        }
        if let Some(solution) = tools.within(limit, solution) {
            stack.push(node);
            Event::Found(solution)
        } else if leaf.is_beyond(problem, limit) {
            Event::Nothing
        } else if let Some((item, value)) = fractional {
            stack.extend(branching::split_flow(problem, node, item, value).into_iter().rev());
            Event::Nothing
        } else {
            stack.push(node);
            Event::Stuck
        }
    }
}

/// Returns the integer item whose load is furthest from a whole value's, with its value.
fn most_fractional(problem: &Problem, values: &[(u32, f64)]) -> Option<(u32, f64)> {
    let variable = |item: u32| &problem.variables[item as usize];
    let doubt = |&(item, value): &(u32, f64)| (value - value.round()).abs() * variable(item).weight;
    let fractional = values.iter().copied().filter(|own| variable(own.0).is_integer && own.1.fract() != 0.0);
    fractional.max_by(|a, b| doubt(a).total_cmp(&doubt(b)))
}

fn is_decided(node: &Node) -> bool {
    node.choices.is_empty() && node.undecided().next().is_none()
}
