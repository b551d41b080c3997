//! A level model with the constants that every search of it needs.

use std::sync::Arc;

use super::cuts::{self, Breadth};
use super::lp::Lp;
use super::model::{Level, LevelModel};
use super::node::Cutting;
use super::patterns::Expansion;
use super::tactics::Tactics;
use crate::cuts::forest::Graph;
use crate::search::Mode;

/// The LP's costs are perturbed by this share of a typical cost.
const PERTURBATION: f64 = 1e-9;
/// With integer costs the share follows from their unit, within these bounds.
const MOST_PERTURBATION: f64 = 1e-5;
const LEAST_PERTURBATION: f64 = 1e-13;

#[derive(Debug, Clone)]
pub struct Problem {
    pub model: Arc<LevelModel>,
    /// The model's graph, if it gets forest cuts.
    pub graph: Option<Arc<Graph>>,
    /// The model in loads, if it gets the pattern bound.
    pub expansion: Option<Expansion>,
    pub tactics: Tactics,
    pub seed: u64,
    /// Whether the problem is a neighbourhood in another one, which has a solution.
    pub is_neighbourhood: bool,
    pub typical_cost: f64,
    /// No solution costs more than this.
    pub highest_cost: f64,
    pub has_integer_costs: bool,
}

impl Problem {
    pub fn new(model: LevelModel, seed: u64, is_neighbourhood: bool) -> Self {
        let (typical_cost, has_integer_costs) = (model.typical_cost(), model.has_integer_costs());
        Self {
            graph: model.has_forests.then(|| Arc::new(cuts::graph(&model))),
            expansion: Expansion::of(&model, typical_cost, has_integer_costs),
            tactics: Tactics::of(&model),
            typical_cost,
            highest_cost: model.highest_cost(),
            has_integer_costs,
            model: Arc::new(model),
            seed,
            is_neighbourhood,
        }
    }

    /// Makes the LP of the node rows alone.
    pub fn first_lp(&self) -> Lp {
        self.lp_of(self.model.levels.clone())
    }

    /// Makes that LP with only some levels.
    pub fn lp_of(&self, levels: Vec<Level>) -> Lp {
        // All the perturbations of a solution together stay below the least improvement.
        let share = if self.has_integer_costs {
            let step = self.model.scale.least_improvement(self.typical_cost).max(1.0);
            (0.1 * step / self.model.balances.len() as f64 / self.typical_cost)
                .clamp(LEAST_PERTURBATION, MOST_PERTURBATION)
        } else {
            PERTURBATION
        };
        Lp::new(&self.model, levels, share * self.typical_cost, self.seed)
    }

    /// Says how long a node goes on cutting, if its bound is `gap` below the limit.
    ///
    /// The top of each tree cuts like the root, since the levels that its cutoff fixes move its LP.
    pub fn cutting(&self, mode: Mode, depth: u32, gap: f64) -> Cutting {
        if depth > 0 {
            return Cutting { breadth: self.tactics.breadth, rounds: self.tactics.rounds, least_gain: 0.0 };
        }
        let nodes = self.model.balances.len();
        let width = if self.is_neighbourhood { 20 } else { (nodes / 2).clamp(25, 80) };
        let breadth = Breadth { width, size: 12, cuts: nodes.max(40), violation: 0.05 };
        let share = if mode == Mode::Root && !self.is_neighbourhood { 0.003 } else { 0.01 };
        Cutting { breadth, rounds: 400, least_gain: share * gap.min(0.5 * self.typical_cost) }
    }
}
