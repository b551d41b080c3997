//! Better multipliers, by steps along an average of subgradients (the volume algorithm of Barahona and Anbil).
//!
//! The subgradient `g` has, for each client, 1 less the number of sites that serve it in the relaxed solution. The
//! direction is the running average `d += weight (g - d)`, and a step adds `aim d / |d|^2` to the multipliers.

use super::node::{NO_SITE, Node};
use super::problem::{Problem, Solution};
use super::relaxation::Relaxation;
use crate::search;

/// The factors by which steps grow while they gain and keep their direction, and shrink while they fail.
const GROWTH: f64 = 1.1;
const DECAY: f64 = 0.66;
/// The most weight that one relaxed solution has in the shares of items and sites.
const SHARE_WEIGHT: f64 = 0.1;
/// An ascent pauses after this much work, so that the caller can stop soon.
const WORK_PER_CALL: u64 = 40_000_000;

#[derive(Debug, Clone, Copy)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct StepRule {
    iterations: u32,
    /// The rise in the bound that the next step aims at.
    pub aim: f64,
    /// The steps shrink after so many in a row that gain nothing.
    patience: u32,
    /// The weight of a new subgradient in the direction.
    weight: f64,
    /// Whether each step starts from the best multipliers, or else from the last.
    starts_from_best: bool,
}

impl StepRule {
    /// This rule is slow and steady, for multipliers that are far from the best.
    pub fn at_the_root(aim: f64) -> Self {
        Self { iterations: 100, aim, patience: 10, weight: 0.05, starts_from_best: true }
    }

    pub fn in_the_tree(aim: f64) -> Self {
        Self { iterations: 40, aim, patience: 4, weight: 0.6, starts_from_best: false }
    }
}

/// A sequence of steps that is under way.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Ascent {
    pub rule: StepRule,
    iteration: u32,
    /// The best bound so far, and the number of steps since that was reached.
    best: f64,
    failures: u32,
    direction: Vec<f64>,
    /// The multipliers to try next.
    trial: Vec<f64>,
}

/// How a call of [`Ascent::run`] ends.
#[derive(Debug)]
pub enum Outcome {
    /// A relaxed solution was feasible and within the limit.
    Found(Solution),
    /// The last step is done, or the bound is beyond the limit.
    Ended,
    /// The ascent must go on in another call.
    Paused,
}

/// The buffers and counters of one worker.
#[derive(Debug, Default)]
pub struct Tools {
    pub relaxation: Relaxation,
    subgradient: Vec<f64>,
    iterations: u64,
    /// The solutions that were met beyond their limit.
    met: Vec<Solution>,
}

impl Ascent {
    pub fn new(rule: StepRule, node: &Node) -> Self {
        let (direction, trial) = (vec![0.0; node.multipliers.len()], node.multipliers.clone());
        Self { rule, iteration: 0, best: f64::NEG_INFINITY, failures: 0, direction, trial }
    }

    pub fn is_new(&self) -> bool {
        self.iteration == 0
    }

    /// Raises the node's bound until it exceeds the limit, and leaves the best multipliers in the node. The
    /// caller began its step when the work was at `start`.
    pub fn run(
        &mut self,
        problem: &Problem,
        node: &mut Node,
        limit: f64,
        tools: &mut Tools,
        start: u64,
    ) -> Outcome {
        let Self { rule, iteration, best, failures, direction, trial } = self;
        while *iteration < rule.iterations {
            if tools.relaxation.work() > start + WORK_PER_CALL {
                return Outcome::Paused;
            }
            let bound = tools.relaxation.bound(problem, node, trial);
            tools.iterations += 1;
            *iteration += 1;
            tools.relaxation.other_work += (100 + 6 * node.multipliers.len() + node.items.len() / 2) as u64;
            node.bound = node.bound.max(bound);
            tools.read_subgradient(node);
            let is_feasible = bound.is_finite() && tools.subgradient.iter().all(|&entry| entry == 0.0);
            if is_feasible && let Some(solution) = tools.within(limit, tools.relaxed_solution(problem, node))
            {
                return Outcome::Found(solution);
            }
            if node.bound > limit {
                break;
            }
            let weight = rule.weight.max(1.0 / f64::from(*iteration));
            tools.average_shares(node, weight.min(SHARE_WEIGHT) as f32);
            let (mut agreement, mut square) = (0.0, 0.0);
            for (direction, entry) in direction.iter_mut().zip(&tools.subgradient) {
                agreement += *direction * entry;
                *direction += weight * (entry - *direction);
                square += *direction * *direction;
            }
            if bound > *best {
                node.multipliers.clone_from(trial);
                rule.aim *= if agreement > 0.0 { GROWTH } else { 1.0 };
                (*best, *failures) = (bound, 0);
            } else {
                *failures += 1;
                rule.aim *= if *failures % rule.patience == 0 { DECAY } else { 1.0 };
            }
            if square < 1e-9 {
                break;
            }
            if rule.starts_from_best {
                trial.clone_from(&node.multipliers);
            }
            let step = rule.aim / square;
            trial
                .iter_mut()
                .zip(&*direction)
                .for_each(|(multiplier, direction)| *multiplier += step * direction);
        }
        Outcome::Ended
    }
}

impl Tools {
    /// Returns the solution if it is within the limit, and else keeps it among those that were met.
    pub fn within(&mut self, limit: f64, mut solution: Option<Solution>) -> Option<Solution> {
        self.met.extend(solution.take_if(|solution| solution.cost > limit));
        solution
    }

    fn read_subgradient(&mut self, node: &Node) {
        self.subgradient.clear();
        self.subgradient.extend(node.site_of.iter().map(|&site| f64::from(site == NO_SITE)));
        for &item in &self.relaxation.taken {
            self.subgradient[node.items[item as usize].client as usize] -= 1.0;
        }
    }

    fn average_shares(&self, node: &mut Node, weight: f32) {
        // The floor keeps the numbers from becoming subnormal, which is slow.
        node.items.iter_mut().for_each(|item| item.share = (1.0 - weight) * item.share + 1e-20);
        self.relaxation.taken.iter().for_each(|&item| node.items[item as usize].share += weight);
        for (site, &is_open) in node.sites.iter_mut().zip(&self.relaxation.is_open) {
            site.share += weight * (f32::from(is_open) - site.share) + 1e-20;
        }
    }

    fn relaxed_solution(&self, problem: &Problem, node: &Node) -> Option<Solution> {
        let mut site_of = node.site_of.clone();
        for item in self.relaxation.taken.iter().map(|&item| &node.items[item as usize]) {
            site_of[item.client as usize] = item.site;
        }
        problem.solution(site_of)
    }
}

impl search::Tools<Solution> for Tools {
    fn work(&self) -> u64 {
        self.relaxation.work()
    }

    fn iterations(&self) -> u64 {
        self.iterations
    }

    fn reset(&mut self, _: u64) {
        self.relaxation.reset_work();
        self.iterations = 0;
    }

    fn take_met(&mut self) -> Vec<Solution> {
        std::mem::take(&mut self.met)
    }
}
