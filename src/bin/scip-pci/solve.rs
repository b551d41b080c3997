//! `scip-pci solve`.

use std::fs::File;
use std::io::{BufWriter, IntoInnerError, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::thread::JoinHandle;

use anyhow::{Context, Result, anyhow};
use scip_pci::internals::{Emphasis, Miss, Outcome, Solver, Value as Parameter};
use scip_pci::{Cut, Preset, Statistics};
use serde_json::{Map, Value, json};

use crate::bad_input;
use crate::input::{Input, Loaded};
use crate::output::{PendingFile, Results, number, table};
use crate::plan::{self, Plan};
use crate::progress;
use crate::settings::{Settings, seconds};

/// Solve a model
#[derive(clap::Args)]
#[command(after_help = "Examples:
  scip-pci solve network.txt --solution best.sol
  scip-pci solve lanes.csv --sites sites.csv --plan plan.csv --plot plan.svg
  scip-pci solve model.mps.gz --preset default --time-limit 60 --json
  scip-pci solve network.txt --preset paper --only-pci --dump-cuts cuts.jsonl")]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    settings: Settings,
    /// Turn all of SCIP's own cuts off, as in the paper's Tables 1 and 2
    #[arg(long)]
    only_pci: bool,
    /// The emphasis of SCIP's own separators
    #[arg(long, value_name = "E", conflicts_with = "only_pci")]
    separating: Option<Emphasis>,
    /// Stop after this many seconds
    #[arg(long, value_name = "S", value_parser = seconds)]
    time_limit: Option<f64>,
    /// Stop after this many nodes
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(i64).range(0..))]
    node_limit: Option<i64>,
    /// Shift all of SCIP's random seeds
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(i32).range(0..))]
    seed: Option<i32>,
    /// Run this many solvers with SCIP's concurrent solver
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..=64))]
    threads: u8,
    /// Write the best solution in SCIP's .sol format
    #[arg(long, value_name = "FILE")]
    solution: Option<PathBuf>,
    #[command(flatten)]
    plan: plan::Options,
    /// Write a JSON line for each cut
    #[arg(long, value_name = "FILE")]
    dump_cuts: Option<PathBuf>,
    #[command(flatten)]
    progress: progress::Options,
    /// Show SCIP's statistics at the end
    #[arg(long)]
    statistics: bool,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<()> {
    if args.threads > 1 && args.dump_cuts.is_some() {
        return Err(bad_input(
            "--dump-cuts needs --threads 1: concurrent solvers cut their own copies of the model",
        ));
    }
    let mut results = Results::claim()?;
    let mut used = args.input.paths();
    used.extend(args.settings.settings.as_deref());
    let solution_file = args.solution.as_deref().map(|path| PendingFile::create(path, &used)).transpose()?;
    used.extend(args.solution.as_deref());
    let plan_files = args.plan.reserve(&mut used)?;
    let cut_file = args.dump_cuts.as_deref().map(|path| PendingFile::create(path, &used)).transpose()?;

    let mut solver = Solver::new()?;
    let loaded = prepare(args, &mut solver)?;
    let routes = if args.json && plan_files.is_empty() { None } else { loaded.routes(&solver)? };
    if routes.is_none() && !plan_files.is_empty() {
        return Err(bad_input(format!(
            "{}: no network was recognised, so there is no plan to write; --solution writes the variables",
            args.input.file.display()
        )));
    }
    let cut_writer = cut_file.as_ref().map(|file| dump_cuts(&mut solver, file.path())).transpose()?;
    let progress = args.progress.start(&mut solver)?;
    let outcome = solver.solve(args.threads > 1).map_err(|error| match error {
        scip_pci::Error::Scip(WRONG_PARAMETER_VALUE) => bad_input("a parameter's value cannot be used"),
        error => anyhow!(error).context("the solve failed"),
    })?;
    drop(progress);
    let preset = solver.preset_in_force(args.settings.preset)?;
    let statistics = solver.statistics()?;
    if args.statistics {
        solver.print_statistics()?;
    }

    let plan =
        routes.and_then(|routes| Some(Plan::new(routes, &solver.best_solution()?, outcome.objective?)));
    let mut warnings = warnings(&solver)?;
    if plan.is_none() && !plan_files.is_empty() {
        warnings.push(format!("There is no solution (status {}), so no plan was written.", outcome.status));
    }
    warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));

    // The result comes first, so that a full disk does not lose it.
    if args.json {
        let mut result = to_json(args, preset, &outcome, &statistics)?;
        result["warnings"] = [loaded.warnings, warnings].concat().into();
        results.print(result)?;
    } else {
        let is_off = solver.get("separating/pci/freq")? == Parameter::Int(-1);
        results.print(summary(args, preset, &outcome, &statistics, is_off))?;
        if let Some(plan) = &plan {
            results.print(format!("\n{}", plan.text(results.is_terminal())))?;
        }
    }
    if let Some(file) = solution_file {
        file.write(solution_text(&outcome, &solver))?;
    }
    plan.map(|plan| plan_files.write(&plan)).transpose()?;
    drop(solver);
    if let Some((file, writer)) = cut_file.zip(cut_writer) {
        writer
            .join()
            .map_err(|_| anyhow!("the writer of the cuts failed"))?
            .context("cannot write the cuts")?;
        file.finish()?;
    }
    Ok(())
}

/// What the user should know before trusting the answer.
fn warnings(solver: &Solver) -> Result<Vec<String>> {
    let too_large = solver.amount_beyond_epsilon()?.map(|amount| format!(
        "An integer variable switches on up to {amount:.1e} units, so SCIP cannot tell one unit from none and may lose \
         the optimum. To avoid it, give the model smaller big-Ms or larger units."));
    Ok(leak_warning(solver)?.into_iter().chain(too_large).collect())
}

fn leak_warning(solver: &Solver) -> Result<Option<String>> {
    let Some(Miss { row, amount, rows, rounded_objective }) = solver.worst_miss()? else {
        return Ok(None);
    };
    let is_guarded = solver.get("separating/pci/exactlinks")? == Parameter::Bool(true)
        && solver.get("separating/pci/freq")? != Parameter::Int(-1);
    let is_tight = matches!(solver.get("numerics/feastol")?, Parameter::Real(tolerance) if tolerance <= 1e-9);
    let remedies = [
        (!is_guarded).then_some("use --preset auto"),
        (!is_tight).then_some("pass --set numerics/feastol=1e-9"),
        Some("give the model smaller big-Ms or larger units"),
    ];
    let remedy = remedies.into_iter().flatten().collect::<Vec<_>>().join(", or ");
    Ok(Some(format!(
        "With its integers rounded, the solution has the objective {} and misses {rows} of the rows, worst of all \
         <{row}> by {}. SCIP's tolerances let that pass, so the true optimum may differ. To avoid it, {remedy}.",
        number(Some(rounded_objective)),
        number(Some(amount)),
    )))
}

/// `SCIP_PARAMETERWRONGVAL`, which an unreadable `separating/pci/checksol` gives.
const WRONG_PARAMETER_VALUE: i32 = -14;

/// Loads the model and sets every parameter.
fn prepare(args: &Args, solver: &mut Solver) -> Result<Loaded> {
    if !args.progress.wants_log(args.threads > 1) {
        solver.set("display/verblevel", "0")?;
    }
    // Once before reading, for the readers' parameters and to find mistakes early; once after the preset.
    args.settings.apply_overrides(solver)?;
    let loaded = args.input.load(solver)?;
    solver.set_preset(args.settings.preset)?;
    if let Some(emphasis) = args.separating.or(args.only_pci.then_some(Emphasis::Off)) {
        solver.set_separating(emphasis)?;
    }
    args.settings.apply_overrides(solver)?;
    let threads = (args.threads > 1).then(|| args.threads.to_string());
    let flags = [
        ("limits/time", args.time_limit.map(|value| value.to_string())),
        ("limits/nodes", args.node_limit.map(|value| value.to_string())),
        ("randomization/randomseedshift", args.seed.map(|value| value.to_string())),
        ("parallel/maxnthreads", threads.clone()),
        ("parallel/minnthreads", threads),
    ];
    for (name, value) in flags {
        value.map(|value| solver.set(name, &value)).transpose().map_err(bad_input)?;
    }
    if let Parameter::Text(path) = solver.get("separating/pci/checksol")?
        && !path.is_empty()
    {
        if args.threads > 1 {
            return Err(bad_input(
                "separating/pci/checksol needs --threads 1: concurrent solvers have other variables",
            ));
        }
        File::open(&path).map_err(|error| bad_input(format!("separating/pci/checksol: {path}: {error}")))?;
    }
    Ok(loaded)
}

/// Writes cuts as they come. The thread ends when the solver is dropped.
fn dump_cuts(solver: &mut Solver, path: &Path) -> Result<JoinHandle<std::io::Result<()>>> {
    let (sender, receiver) = mpsc::sync_channel::<Cut>(1024);
    // A failed send means that the writer has failed, which joining it reports.
    solver.on_cut(move |cut| _ = sender.send(cut.clone()))?;
    let mut file = BufWriter::new(File::create(path)?);
    Ok(std::thread::spawn(move || {
        for cut in receiver {
            let value = |value: f64| if value.fract() == 0.0 { json!(value as i64) } else { json!(value) };
            let object = |pairs: Vec<(String, f64)>| {
                pairs.into_iter().map(|(name, a)| (name, value(a))).collect::<Map<_, _>>()
            };
            let line = json!({
                "family": cut.family.name(), "depth": cut.depth, "local": cut.local,
                "terms": object(cut.terms), "lhs": value(cut.lhs), "assuming": object(cut.assuming),
            });
            writeln!(file, "{line}")?;
        }
        file.into_inner().map(drop).map_err(IntoInnerError::into_error)
    }))
}

fn solution_text(outcome: &Outcome, solver: &Solver) -> String {
    let status = if outcome.status == "optimal" { "optimal solution found" } else { outcome.status };
    let Some((values, objective)) = solver.best_solution().zip(outcome.objective) else {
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

fn to_json(args: &Args, preset: Preset, outcome: &Outcome, statistics: &Statistics) -> Result<Value> {
    let mut result = serde_json::to_value(outcome)?;
    result["preset"] = preset.name().into();
    result["requested_preset"] = args.settings.preset.name().into();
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

fn summary(args: &Args, preset: Preset, outcome: &Outcome, statistics: &Statistics, is_off: bool) -> String {
    let chosen = if args.settings.preset == preset { "" } else { " (chosen by auto)" };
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
