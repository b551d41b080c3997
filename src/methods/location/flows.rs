//! The flows at a node whose sites and choices are all decided, by an LP over the core's items.
//!
//! The LP's answer is only a proposal. Its duals become multipliers, whose bound on all items is safe, and which
//! bring any missing items into the core. Its flows must pass the problem's check.

use std::collections::BTreeSet;

use super::node::Node;
use super::problem::Problem;
use super::relaxation::Relaxation;
use crate::model::{Lp, LpOutcome};

/// The multipliers go this far along a ray, so that no cost matters beside a contradiction between rows.
const RAY_LENGTH: f64 = 1e40;
/// An LP's value is final if the bound comes this close to it, in relative terms.
const FINAL_GAP: f64 = 1e-9;
/// The work of setting up an LP, of each of its entries, and of each line in each iteration.
const WORK_PER_LP: u64 = 100_000;
const WORK_PER_ENTRY: u64 = 200;
const WORK_PER_LINE_AND_ITERATION: u64 = 5;

/// What its LP has shown of a node.
#[derive(Debug, Clone, Copy)]
pub struct Leaf {
    pub bound: f64,
    /// The cost of the LP's solution, if that is a solution of the problem.
    pub cost: Option<f64>,
}

impl Leaf {
    /// Whether the node holds nothing within the limit. Rounding keeps the bound a little below the LP's solution.
    pub fn is_beyond(self, problem: &Problem, limit: f64) -> bool {
        let is_nearly = self.bound + problem.closing_allowance(limit) > limit;
        self.bound > limit || (is_nearly && self.cost.is_some_and(|cost| cost > limit))
    }
}

/// Raises the node's bound to the value of its LP, and returns the items' values in that. Returns `None` if the LP
/// fails or is infeasible. The core must be the node's.
pub fn solve(
    problem: &Problem,
    node: &mut Node,
    limit: f64,
    relaxation: &mut Relaxation,
) -> Option<Vec<(u32, f64)>> {
    let (solver, mut columns, mut values) = (problem.lp_solver?, BTreeSet::new(), None);
    let mut priced = node.clone();
    for round in 0.. {
        let known = columns.len();
        columns.extend(relaxation.core.numbers.iter().copied().filter(|&item| item != u32::MAX));
        if round > 0 && columns.len() == known {
            break;
        }
        let lp = program(problem, node, relaxation, &columns);
        let answer = solver(&lp);
        let lines = (lp.lhs.len() + lp.costs.len()) as u64;
        relaxation.other_work += WORK_PER_LP
            + WORK_PER_ENTRY * lp.entries.len() as u64
            + WORK_PER_LINE_AND_ITERATION * lines * answer.iterations;
        priced.multipliers.fill(0.0);
        let mut cost = f64::INFINITY;
        match answer.outcome {
            LpOutcome::Optimal { values: amounts, duals } => {
                problem.rows.step(1.0, &duals, &mut priced.multipliers);
                cost = relaxation.core.fixed_cost
                    + lp.costs.iter().zip(&amounts).map(|(a, b)| a * b).sum::<f64>();
                values = Some(node.values_with(problem, columns.iter().copied().zip(amounts)));
            }
            LpOutcome::Infeasible { ray } => {
                let largest = ray.iter().fold(f64::MIN_POSITIVE, |largest, own| own.abs().max(largest));
                problem.rows.step(RAY_LENGTH / largest, &ray, &mut priced.multipliers);
            }
            LpOutcome::Failed => break,
        }
        node.bound = node.bound.max(relaxation.bound(problem, &priced));
        if cost.is_finite() {
            node.multipliers.clone_from(&priced.multipliers);
        }
        let is_final = cost.is_finite() && cost - node.bound <= FINAL_GAP * cost.abs();
        if node.bound > limit || (is_final && cost - node.bound <= 0.1 * problem.closing_allowance(cost)) {
            break;
        }
    }
    values
}

/// States the LP in what the items have above their lower bounds. The priced rows come first.
fn program(problem: &Problem, node: &Node, relaxation: &Relaxation, columns: &BTreeSet<u32>) -> Lp {
    let (core, rows, mut lp) = (&relaxation.core, &problem.rows, Lp::default());
    for (row, fixed) in core.fixed_activities.iter().enumerate() {
        lp.add_row(rows.lhs[row] - fixed, rows.rhs[row] - fixed);
    }
    let mut capacity_rows = vec![None; problem.knapsacks.len()];
    for packing in core.packings.iter().filter(|packing| packing.units.is_none()) {
        let (knapsack, fixed) = (&problem.knapsacks[packing.knapsack], core.fixed_loads[packing.knapsack]);
        let room = knapsack.rooms[node.domains[knapsack.site].trailing_zeros() as usize];
        capacity_rows[packing.knapsack] =
            room.filter(|room| room.least > 0.0 || room.most.is_finite()).map(|room| {
                lp.add_row(
                    if room.least > 0.0 { room.least - fixed } else { f64::NEG_INFINITY },
                    room.most - fixed,
                )
            });
    }
    for &item in columns {
        let (variable, bounds) = (&problem.variables[item as usize], node.bounds(problem, item));
        let load = capacity_rows[variable.knapsack as usize].map(|row| (row, variable.weight));
        lp.add_column(
            variable.cost,
            [0.0, bounds.upper - bounds.lower],
            problem.entries(item as usize).chain(load),
        );
    }
    lp
}
