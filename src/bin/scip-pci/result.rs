//! The result of a solve as JSON, as a summary and as a solution file.

use anyhow::Result;
use scip_pci::internals::io::format::{number, percent, relative_gap, table};
use scip_pci::internals::{METHODS, Outcome, SearchRecord, Solver};
use scip_pci::{Preset, Statistics};
use serde_json::{Map, Value, json};

/// The name, value and cost of each variable.
pub type Values = Vec<(String, f64, f64)>;

/// Returns the solution in SCIP's .sol format.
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

/// Returns the counts of cuts by family, or why there is no cut.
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

/// Returns the search that gave the dual bound, unless SCIP's own did.
fn deciding(search: &Option<SearchRecord>) -> Option<&SearchRecord> {
    search.as_ref().filter(|search| search.gave_bound)
}

/// Returns the JSON keys `method` and `search`. The first knows only the level model and SCIP.
pub fn method_and_search(name: Option<&'static str>) -> [&'static str; 2] {
    [name.filter(|&name| name == "levels"), name].map(|name| name.unwrap_or("scip"))
}

/// The gap that a solve has reached, as a share of the larger of its two bounds.
pub fn gap(outcome: &Outcome) -> Option<f64> {
    Some(relative_gap(outcome.objective?, outcome.dual_bound?))
}

pub fn to_json([requested, preset]: [Preset; 2], outcome: &Outcome, solver: &Solver) -> Result<Value> {
    let (statistics, search) = (&solver.statistics()?, solver.search()?);
    let mut result = serde_json::to_value(outcome)?;
    result["gap"] = gap(outcome).into();
    result["preset"] = preset.name().into();
    result["requested_preset"] = requested.name().into();
    [result["method"], result["search"]] =
        method_and_search(deciding(&search).map(|own| own.method.name)).map(Value::from);
    METHODS.iter().for_each(|method| result[method.name] = Value::Null);
    if let Some(search) = &search {
        let counts = search.sizes.iter().copied().chain(search.counts());
        let figures: Map<_, _> = counts.map(|(name, count)| (name.to_owned(), count.into())).collect();
        result[search.method.name] = figures.into();
        result[search.method.name]["seconds"] = search.seconds.into();
    }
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
    solver: &Solver,
    is_off: bool,
) -> Result<String> {
    let (statistics, search) = (&solver.statistics()?, solver.search()?);
    let method = deciding(&search).map(|search| search.method.title);
    let cuts = match method {
        Some(title) if statistics.total_found() == 0 => format!("none: the {title} needed none"),
        _ => found_text(statistics, is_off),
    };
    let chosen = if requested == preset { "" } else { " (chosen by auto)" };
    let rows = [
        ("status", outcome.status.to_owned()),
        ("objective", number(outcome.objective)),
        ("dual bound", number(outcome.dual_bound)),
        ("gap", gap(outcome).map_or("-".into(), percent)),
        ("root bound", number(outcome.root_bound)),
        ("nodes", outcome.nodes.to_string()),
        ("seconds", format!("{:.2}", outcome.seconds)),
        ("preset", format!("{preset}{chosen}")),
        ("method", method.unwrap_or("scip").to_owned()),
        ("cuts found", cuts),
        (
            "separator",
            format!(
                "{} cuts applied, {} calls, {:.2} s",
                statistics.applied, statistics.calls, statistics.seconds
            ),
        ),
    ];
    Ok(table(&rows.map(|(name, value)| vec![name.to_owned(), value]), 2))
}

/// The peak is known on Linux only.
fn peak_memory_mb() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?;
    Some(kilobytes.parse::<f64>().ok()? / 1024.0)
}
