//! The result of a solve as JSON, as a summary and as a solution file.

use anyhow::Result;
use scip_pci::internals::Outcome;
use scip_pci::internals::io::format::{number, table};
use scip_pci::{Preset, Statistics};
use serde_json::{Value, json};

/// The name, value and cost of each variable.
pub type Values = Vec<(String, f64, f64)>;

/// In SCIP's .sol format.
pub fn solution_text(status: &str, solution: Option<(&Values, f64)>) -> String {
    let status = if status == "optimal" { "optimal solution found" } else { status };
    let Some((values, objective)) = solution else {
        return format!("solution status: {status}\nno solution available\n");
    };
    let nonzero = values.iter().filter(|(_, value, _)| value.abs() > 1e-12);
    let lines: String =
        nonzero.map(|(name, value, cost)| format!("{name:<32} {value:>20} \t(obj:{cost})\n")).collect();
    format!("solution status: {status}\nobjective value: {objective:>36}\n{lines}")
}

pub fn found_json(statistics: &Statistics) -> Value {
    statistics.found.iter().map(|&(family, count)| (family.name(), count)).collect()
}

/// The counts by family, or why there is no cut.
pub fn found_text(statistics: &Statistics, is_off: bool) -> String {
    let families = statistics
        .found
        .iter()
        .filter(|found| found.1 > 0)
        .map(|(family, count)| format!("{count} {family}"));
    let skipped = match statistics.skipped_rows {
        0 => String::new(),
        count => format!("; {count} rows were longer than separating/pci/maxrowlength"),
    };
    let text = if statistics.total_found() > 0 {
        families.collect::<Vec<_>>().join(", ")
    } else if is_off {
        "none: the separator is off".into()
    } else if is_assigned(statistics) {
        "none: the search solves the knapsacks themselves".into()
    } else if statistics.is_withdrawn {
        "none: they hardly move the bound beyond SCIP's own (separating/pci/trial)".into()
    } else if statistics.calls == 0 && statistics.knapsack_rows > 0 {
        "none: the root ended before they were tried (separating/pci/trial)".into()
    } else if statistics.calls == 0 {
        "none: there was no fractional LP solution to cut off".into()
    } else if statistics.knapsack_rows == 0 {
        "none: the model has no knapsack rows".into()
    } else {
        format!("none: no cut of the {} knapsack rows was violated", statistics.knapsack_rows)
    };
    text + &skipped
}

fn is_assigned(statistics: &Statistics) -> bool {
    statistics.assignment.is_some_and(|search| search.gave_bound)
}

/// What gave the dual bound. To programs, only the level model is not `scip`.
fn method(statistics: &Statistics) -> &'static str {
    if statistics.levels.is_some_and(|levels| levels.gave_bound) { "levels" } else { "scip" }
}

pub fn to_json(
    [requested, preset]: [Preset; 2],
    outcome: &Outcome,
    statistics: &Statistics,
) -> Result<Value> {
    let mut result = serde_json::to_value(outcome)?;
    result["preset"] = preset.name().into();
    result["requested_preset"] = requested.name().into();
    result["method"] = method(statistics).into();
    result["assignment"] = statistics.assignment.map_or(Value::Null, |own| {
        json!({
            "clients": own.clients, "sites": own.sites, "cutoffs": own.cutoffs, "nodes": own.nodes,
            "iterations": own.iterations, "seconds": own.seconds,
        })
    });
    result["levels"] = statistics.levels.map_or(Value::Null, |levels| {
        json!({
            "levels": levels.levels, "cuts": levels.cuts, "cutoffs": levels.cutoffs, "nodes": levels.nodes,
            "iterations": levels.iterations, "seconds": levels.seconds,
        })
    });
    result["peak_memory_mb"] = peak_memory_mb().into();
    result["separator"] = json!({
        "seconds": statistics.seconds, "calls": statistics.calls, "applied": statistics.applied, "found": found_json(statistics),
        "knapsack_rows": statistics.knapsack_rows, "network_rows": statistics.network_rows,
        "skipped_rows": statistics.skipped_rows, "check_failures": statistics.check_failures,
    });
    Ok(result)
}

pub fn summary(
    [requested, preset]: [Preset; 2],
    outcome: &Outcome,
    statistics: &Statistics,
    is_off: bool,
) -> String {
    let chosen = if requested == preset { "" } else { " (chosen by auto)" };
    let rows = [
        ("status", outcome.status.to_owned()),
        ("objective", number(outcome.objective)),
        ("dual bound", number(outcome.dual_bound)),
        ("root bound", number(outcome.root_bound)),
        ("nodes", outcome.nodes.to_string()),
        ("seconds", format!("{:.2}", outcome.seconds)),
        ("preset", format!("{preset}{chosen}")),
        ("method", if is_assigned(statistics) { "assignment search" } else { method(statistics) }.to_owned()),
        ("cuts found", found_text(statistics, is_off)),
        (
            "separator",
            format!(
                "{} cuts applied, {} calls, {:.2} s",
                statistics.applied, statistics.calls, statistics.seconds
            ),
        ),
    ];
    table(&rows.map(|(name, value)| vec![name.to_owned(), value]), 2)
}

/// Known on Linux only.
fn peak_memory_mb() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?;
    Some(kilobytes.parse::<f64>().ok()? / 1024.0)
}
