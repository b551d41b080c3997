//! The solves that find out why a network has no plan.

use std::time::Instant;

use anyhow::Result;
use scip_pci::internals::io::{Feasibility, Formulation, Network};
use scip_pci::internals::{Outcome, Solver, Value};

/// A solve that needs more nodes leaves its question open.
const NODES: &str = "300";

/// Returns the reasons if `solver` has found the network infeasible. It keeps to what is left of the time limit.
pub fn reasons(network: &Network, solver: &Solver, outcome: &Outcome) -> Result<Vec<String>> {
    // No cost is negative, so the model cannot be unbounded.
    if !["infeasible", "inforunbd"].contains(&outcome.status) {
        return Ok(Vec::new());
    }
    let limit = if let Value::Real(limit) = solver.get("limits/time")? { limit } else { f64::INFINITY };
    let start = Instant::now();
    Ok(network.why_infeasible(|model| {
        let left = limit - outcome.seconds - start.elapsed().as_secs_f64();
        if left > 0.0 { judge(&model, left).unwrap_or(Feasibility::Unknown) } else { Feasibility::Stopped }
    }))
}

fn judge(model: &Formulation, seconds: f64) -> Result<Feasibility> {
    let mut solver = Solver::new()?;
    solver.set("display/verblevel", "0")?;
    solver.load("rules", &model.columns, &model.rows)?;
    solver.set("limits/totalnodes", NODES)?;
    solver.set("limits/time", &seconds.to_string())?;
    let outcome = solver.solve(false)?;
    Ok(match outcome.status {
        _ if outcome.objective.is_some() => Feasibility::Feasible,
        "infeasible" | "inforunbd" => Feasibility::Infeasible,
        "userinterrupt" | "timelimit" => Feasibility::Stopped,
        _ => Feasibility::Unknown,
    })
}
