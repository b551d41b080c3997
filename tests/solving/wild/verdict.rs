//! Judges the outcome of a solve against the exact optimum.

use russcip::prelude::{Retcode, Status};

use super::case::{Case, Optimum};
use super::reference::Exact;
use crate::mip::Row;
use crate::session::Outcome;

/// SCIP's `numerics/feastol`, with room for our adding in another order.
const FEASIBILITY: f64 = 1.01e-6;

/// The fault of an optimal solution with a wrong value. SCIP computes that value in its presolved objective.
pub const MISREPORTED: &str = "is not the value of the solution, which is optimal";

#[derive(Debug, Clone, PartialEq)]
pub enum Verdict {
    Right,
    /// The answer is better than the exact one, by a solution that is feasible within SCIP's tolerance.
    Tolerated,
    /// The solution is optimal, but SCIP has rounded the value that it reports.
    Rounded,
    /// The solve ended at a limit, with a valid bound.
    Open,
    Wrong(String),
}

pub fn judge(case: &Case, outcome: &Result<Outcome, Retcode>) -> Verdict {
    let outcome = match outcome {
        Ok(outcome) => outcome,
        Err(code) => return Verdict::Wrong(format!("the solve fails with {code:?}")),
    };
    let optimum = if outcome.change.is_some() { case.changed_optimum } else { case.optimum };
    let limit = case.job.objective_limit.map_or(f64::INFINITY, |limit| case.sign() * limit);
    let expected = optimum.filter(|optimum| optimum.value < limit);
    let right = expected.map_or("infeasible".into(), |optimum| (case.sign() * optimum.value).to_string());
    let wrong = |found: String| Verdict::Wrong(format!("{found}, for {right}"));
    let bound = case.sign() * outcome.dual_bound;
    match (outcome.status, &outcome.values) {
        (Status::Infeasible | Status::Inforunbd, _) if expected.is_none() => Verdict::Right,
        (Status::TotalNodeLimit | Status::TimeLimit, _) => match expected {
            Some(optimum) if bound > optimum.value + optimum.tolerance => {
                wrong(format!("the bound {}", outcome.dual_bound))
            }
            _ => Verdict::Open,
        },
        (Status::Optimal, Some(values)) => judge_solution(case, outcome, values, optimum, limit)
            .unwrap_or_else(|fault| wrong(format!("{} {fault}", outcome.objective))),
        (status, _) => wrong(format!("{status:?}")),
    }
}

/// The error says what is wrong with a solution that was called optimal. `limit` is that of a minimum.
fn judge_solution(
    case: &Case,
    outcome: &Outcome,
    values: &[f64],
    optimum: Option<Optimum>,
    limit: f64,
) -> Result<Verdict, &'static str> {
    let (mip, found) = (&case.job.mip, case.sign() * outcome.objective);
    if outcome.change.is_some_and(|change| !is_satisfied(&case.job.changes[change].row(), values)) {
        return Err("violates the change");
    }
    let is_in_domain = mip.vars.iter().zip(values).all(|(var, &value)| {
        is_within(var.lower, value, var.upper)
            && (!var.integer || (value - value.round()).abs() <= FEASIBILITY)
    });
    if !is_in_domain || !mip.rows.iter().all(|row| is_satisfied(row, values)) {
        return Err("violates the model");
    }
    let Some(optimum) = optimum else { return Ok(Verdict::Tolerated) };
    // The value of the solution itself tells a bad solution from a badly reported value.
    let terms = mip.vars.iter().zip(values).map(|(var, value)| case.sign() * var.cost * value);
    let own = Exact::sum(terms).plus(case.sign() * case.job.offset);
    if limit < optimum.value && own > limit {
        // SCIP compares a solution with the limit by its relative tolerance too, and does so in the presolved
        // objective, whose constant may hold any of the costs.
        let size = optimum.magnitude + mip.vars.iter().map(|var| var.cost.abs()).sum::<f64>();
        return if own - limit <= FEASIBILITY * size {
            Ok(Verdict::Tolerated)
        } else {
            Err("is beyond the limit")
        };
    }
    if (found - optimum.value).abs() <= optimum.tolerance {
        return Ok(Verdict::Right);
    }
    if (own - optimum.value).abs() <= optimum.tolerance {
        // SCIP takes 0.9999 off a whole value for its cutoff. Above 1e12 that is 1, so it keeps the value of a
        // limit or a solution that is worse by 1. Its presolved objective can lose a few more digits too.
        let allowed = if optimum.magnitude > 1e12 { 1.0 } else { 0.0 }
            + if optimum.is_whole { 0.0 } else { 100.0 * optimum.tolerance };
        if (found - optimum.value).abs() <= allowed {
            return Ok(Verdict::Rounded);
        }
        Err(MISREPORTED)
    } else if own > optimum.value {
        Err("is not optimal")
    } else if is_whole_plan(case, values) {
        panic!("a whole plan costs {own}, which beats the reference {optimum:?}");
    } else {
        Ok(Verdict::Tolerated)
    }
}

/// Whether the values are exactly a plan of the program, with no help from a tolerance.
fn is_whole_plan(case: &Case, values: &[f64]) -> bool {
    let program = &case.program;
    let steps = |column: usize| (values[column] / program.unit_of(column).times(1)).round() as i32;
    let plan: Vec<i32> = (0..program.columns.len()).map(steps).collect();
    let is_exact = |column: usize| {
        (0..=program.columns[column].upper).contains(&plan[column])
            && program.unit_of(column).times(plan[column]) == values[column]
    };
    (0..plan.len()).all(is_exact) && program.constraints.iter().all(|row| row.holds(&plan))
}

fn is_satisfied(row: &Row, values: &[f64]) -> bool {
    is_within(row.lhs, row.entries.iter().map(|&(var, coefficient)| coefficient * values[var]).sum(), row.rhs)
}

fn is_within(lower: f64, value: f64, upper: f64) -> bool {
    let slack = FEASIBILITY * value.abs().max(1.0);
    lower - slack <= value && value <= upper + slack
}
