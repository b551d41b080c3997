//! The constants that steer the multipliers and the heuristic, for each kind of problem. No result depends on them.

use super::ascent::StepRule;
use super::problem::Problem;

#[derive(Debug, Clone, Copy)]
pub struct Tuning {
    /// The steps at the root, where their aim is given in typical costs for each client.
    pub at_root: StepRule,
    /// The steps below the root, where their aim is given as a share of the node's gap.
    pub in_tree: StepRule,
    /// A node goes on while each round leaves no more than this share of its gap.
    pub shrinking: f64,
    /// The core's margin at the root, and its least one, in typical gains.
    pub first_margin: f64,
    pub least_margin: f64,
    /// The core has misled the steps if the other items take back this share of what those seemed to gain.
    pub misleading_share: f64,
    /// The first guessed cutoff is this many typical costs above the root's bound.
    pub first_step: f64,
    /// The heuristic's steps aim at no more than this many typical costs, since its limit may be far off.
    pub heuristic_aim: f64,
    /// The heuristic's share of the work, and the same since it last found a better solution.
    pub heuristic_share: f64,
    pub heuristic_share_in_vain: f64,
}

const WITH_FLOWS: Tuning = Tuning {
    at_root: StepRule { iterations: 50, aim: 0.3, patience: 10, weight: 0.07, share_weight: 0.05 },
    in_tree: StepRule { iterations: 15, aim: 0.3, patience: 4, weight: 0.25, share_weight: 0.06 },
    shrinking: 0.75,
    first_margin: 4.0,
    least_margin: 0.1,
    misleading_share: 0.1,
    first_step: 10.0,
    heuristic_aim: 3.0,
    heuristic_share: 1.0 / 3.0,
    heuristic_share_in_vain: 0.1,
};

/// A network design has far more priced rows than sites, so its multipliers need more and shorter steps. Few designs
/// are ever proved, so the heuristic gets more of the work.
const DESIGN: Tuning = Tuning {
    at_root: StepRule { iterations: 60, aim: 0.3, patience: 15, weight: 0.05, share_weight: 0.02 },
    in_tree: StepRule { iterations: 45, aim: 0.2, patience: 6, weight: 0.09, share_weight: 0.035 },
    shrinking: 0.6,
    first_margin: 15.0,
    least_margin: 0.8,
    misleading_share: 0.15,
    first_step: 1.0,
    heuristic_aim: 6.0,
    heuristic_share: 0.5,
    heuristic_share_in_vain: 0.2,
};

/// This rule takes the place of [`Tuning::in_tree`] at a node that has choices left.
pub const WITH_CHOICES: StepRule =
    StepRule { iterations: 25, aim: 0.5, patience: 4, weight: 0.4, share_weight: 0.1 };

impl Problem {
    pub fn tuning(&self) -> &'static Tuning {
        if self.graph.is_some() { &DESIGN } else { &WITH_FLOWS }
    }
}

impl StepRule {
    /// Returns the rule with its aim counted in this unit.
    pub fn aimed_at(self, unit: f64) -> Self {
        Self { aim: self.aim * unit, ..self }
    }
}
