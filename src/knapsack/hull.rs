//! Exact separation over the convex hull of a knapsack.
//!
//! On the fractional items, minimise `alpha . z` subject to `alpha(S) >= 1` for every set `S` that
//! meets the residual demand. The point lies outside the hull exactly when the minimum is below 1.
//! An oracle supplies the sets. The LP's answer is only a proposal: it is scaled to integers,
//! repaired, tightened and lifted in exact arithmetic.

use microlp::{ComparisonOp, OptimizationDirection, Problem};

use super::budget::Budget;
use super::lifting::Lifter;
use super::min_knapsack::{Candidate, INTEGRAL, MinKnapsack, Support};
use super::{Error, Family};

/// A set of fractional items is one machine word.
const MAX_FRACTIONAL: usize = 64;
/// The largest denominator tried. Coefficients that need a larger one are rounded up to it.
const MAX_DENOMINATOR: u32 = 240;
/// What one matrix entry of one LP solve counts as.
const WORK_PER_ENTRY: usize = 20;

/// A cut that the point violates, or `None` if it lies in the hull.
pub fn separate(min_knapsack: &MinKnapsack, budget: &mut Budget) -> Result<Option<Candidate>, Error> {
    let mut support = Support::default();
    support.split(min_knapsack);
    if support.residual <= 0 {
        return Ok(None);
    }
    if support.fractional.len() > MAX_FRACTIONAL {
        return Err(Error::WorkLimit);
    }
    let Some(real) = most_violated(min_knapsack, &support, budget)? else {
        return Ok(None);
    };
    let is_denominator =
        |&p: &u32| real.iter().map(|a| a * f64::from(p)).all(|a| (a - a.round()).abs() < 1e-5);
    let p = (1..MAX_DENOMINATOR).find(is_denominator).unwrap_or(MAX_DENOMINATOR);
    let mut alpha = vec![0; min_knapsack.items.len()];
    for (&i, a) in support.fractional.iter().zip(&real) {
        alpha[i] = ((a * f64::from(p) - 1e-5).ceil() as u32).min(p);
    }
    let mut lifter = Lifter::default();
    lifter.repair(&min_knapsack.items, &support.fractional, support.residual, &mut alpha, p);
    lifter.tighten(&min_knapsack.items, &support.fractional, support.residual, &mut alpha, p);
    let cut = lifter.complete(min_knapsack, &support, Family::Hull, alpha, p);
    Ok((min_knapsack.violation(&cut.alpha, cut.p) > INTEGRAL).then_some(cut))
}

/// The LP's optimal coefficients of the fractional items, if its value is below 1.
fn most_violated(
    min_knapsack: &MinKnapsack,
    support: &Support,
    budget: &mut Budget,
) -> Result<Option<Vec<f64>>, Error> {
    let items = || support.fractional.iter().map(|&i| min_knapsack.items[i]);
    let weights: Vec<i64> = items().map(|item| item.weight).collect();
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let least = |weight: i64| if weight >= support.residual { 1.0 } else { 0.0 };
    let variables: Vec<_> =
        items().map(|item| problem.add_var(item.value, (least(item.weight), 1.0))).collect();
    let mut alpha: Vec<f64> = weights.iter().map(|&weight| least(weight)).collect();
    for rows in 1.. {
        if items().zip(&alpha).map(|(item, a)| item.value * a).sum::<f64>() >= 1.0 - INTEGRAL {
            return Ok(None);
        }
        let Some(set) = cheap_set(&weights, support.residual, &alpha, budget)? else {
            break;
        };
        budget.spend(WORK_PER_ENTRY * rows * weights.len())?;
        let row: Vec<_> =
            (0..weights.len()).filter(|i| set >> i & 1 == 1).map(|i| (variables[i], 1.0)).collect();
        problem.add_constraint(&row[..], ComparisonOp::Ge, 1.0);
        // The LP is feasible and bounded, so a failure is numerical and the question stays open.
        let solution =
            problem.solve().ok().and_then(|outcome| outcome.into_solution().ok()).ok_or(Error::WorkLimit)?;
        alpha = variables.iter().map(|&variable| solution.var_value(variable).max(0.0)).collect();
    }
    Ok(Some(alpha))
}

#[derive(Clone, Copy)]
struct Subset {
    weight: i64,
    cost: f64,
    members: u64,
}

/// The cheapest set that meets the demand, if it costs less than 1. Keeping only the subsets that
/// no other beats in both weight and cost is exact for real costs and weights of any size.
fn cheap_set(weights: &[i64], demand: i64, cost: &[f64], budget: &mut Budget) -> Result<Option<u64>, Error> {
    let mut front = vec![Subset { weight: 0, cost: 0.0, members: 0 }];
    for (i, (&weight, &cost)) in weights.iter().zip(cost).enumerate() {
        budget.spend(4 * front.len())?;
        for k in 0..front.len() {
            let subset = front[k];
            if subset.cost + cost < 1.0 - INTEGRAL {
                front.push(Subset {
                    weight: (subset.weight + weight).min(demand),
                    cost: subset.cost + cost,
                    members: subset.members | 1 << i,
                });
            }
        }
        front.sort_by(|a, b| b.weight.cmp(&a.weight).then(a.cost.total_cmp(&b.cost)));
        front.dedup_by(|lighter, kept| lighter.cost >= kept.cost);
    }
    if front[0].weight < demand {
        return Ok(None);
    }
    // Items that cost nothing ride along; without them the LP's row is stronger.
    let Subset { mut members, .. } = front[0];
    let mut spare =
        (0..weights.len()).filter(|i| members >> i & 1 == 1).map(|i| weights[i]).sum::<i64>() - demand;
    for (i, &weight) in weights.iter().enumerate().rev() {
        if members >> i & 1 == 1 && weight <= spare {
            members ^= 1 << i;
            spare -= weight;
        }
    }
    Ok(Some(members))
}
