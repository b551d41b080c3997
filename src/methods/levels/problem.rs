//! A level model with what every search of it needs and none changes.

use super::cuts::{self, Breadth};
use super::descent::Mode;
use super::lp::Lp;
use super::model::LevelModel;
use super::node::{Cutting, Node};
use super::tactics::Tactics;
use crate::cutoffs::{Cutoffs, Goal};
use crate::cuts::forest::Graph;

/// The first guess is this many typical costs above the root's bound.
const FIRST_STEP: f64 = 0.15;
/// The LP's costs are perturbed by this share of a typical one. Whole costs allow up to the second share,
/// and where their unit is too fine for that, they get down to the third.
const PERTURBATION: f64 = 1e-9;
const MOST_PERTURBATION: f64 = 1e-5;
const LEAST_PERTURBATION: f64 = 1e-13;

#[derive(Debug)]
pub struct Problem {
    pub model: LevelModel,
    /// The model's, if it gets forest cuts.
    pub graph: Option<Graph>,
    pub tactics: Tactics,
    pub seed: u64,
    /// Whether it is a small part of another problem, which has a solution.
    pub is_part: bool,
    typical_cost: f64,
    has_integer_costs: bool,
}

impl Problem {
    pub fn new(model: LevelModel, seed: u64, is_part: bool) -> Self {
        Self {
            graph: model.has_forests.then(|| cuts::graph(&model)),
            tactics: Tactics::of(&model),
            typical_cost: model.typical_cost(),
            has_integer_costs: model.has_integer_costs(),
            model,
            seed,
            is_part,
        }
    }

    /// While no solution is known.
    pub fn goal(&self) -> Goal {
        Goal::new(self.model.highest_cost(), self.has_integer_costs, self.model.scale)
    }

    pub fn root(&self) -> Node {
        // All the perturbations of a solution together stay below the least improvement.
        let share = if self.has_integer_costs {
            let step = self.model.scale.least_improvement(self.typical_cost).max(1.0);
            (0.1 * step / self.model.balances.len() as f64 / self.typical_cost)
                .clamp(LEAST_PERTURBATION, MOST_PERTURBATION)
        } else {
            PERTURBATION
        };
        let lp = Lp::new(&self.model, share * self.typical_cost, self.seed);
        Node::new(lp, f64::NEG_INFINITY, 0, None)
    }

    pub fn cutoffs(&self, root_bound: f64) -> Cutoffs {
        Cutoffs::new(root_bound, FIRST_STEP * self.typical_cost)
    }

    /// The top of each tree goes on cutting like the root, since the fixed levels move its LP.
    pub fn cutting(&self, mode: Mode, depth: u32, gap: f64) -> Cutting {
        if depth > 0 {
            return Cutting { breadth: self.tactics.breadth, rounds: self.tactics.rounds, least_gain: 0.0 };
        }
        let nodes = self.model.balances.len();
        let width = if self.is_part { 20 } else { (nodes / 2).clamp(25, 80) };
        let breadth = Breadth { width, size: 12, cuts: nodes.max(40), violation: 0.05 };
        let share = if mode == Mode::Root && !self.is_part { 0.003 } else { 0.01 };
        Cutting { breadth, rounds: 400, least_gain: share * gap.min(0.5 * self.typical_cost) }
    }
}
