//! The solve at the client: it splits a method's search into tasks, or sends the whole model as one.

use std::cell::{Cell, RefCell};
use std::path::PathBuf;
use std::rc::Rc;
use std::time::Instant;

use anyhow::{Result, bail, ensure};
use scip_pci::internals::io::{BadInput, CheckpointFile, PendingFile};
use scip_pci::internals::{Bounds, Cluster, Solver};
use serde_json::{Map, Value, json};

use super::pipe::{PART, Pipe, WHOLE};
use super::whole::{self, Answer, Source};
use crate::input::Loaded;
use crate::result::solution_text;
use crate::settings::seconds;

/// How far a worker's objective value may be from that of its solution, relative to its size.
const AGREEMENT: f64 = 1e-6;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    source: Source,
    #[arg(long, value_parser = seconds)]
    time_limit: Option<f64>,
    #[arg(long)]
    checkpoint: Option<PathBuf>,
    #[arg(long)]
    solution: Option<PathBuf>,
}

/// The cluster behind the pipe.
#[derive(Clone)]
struct Parent {
    pipe: Rc<RefCell<Pipe>>,
    bounds: Rc<Cell<Bounds>>,
    file: Rc<RefCell<Option<CheckpointFile>>>,
}

impl Cluster for Parent {
    fn workers(&self) -> usize {
        self.pipe.borrow().workers
    }

    fn is_stopped(&self) -> bool {
        self.pipe.borrow().is_stopped
    }

    fn submit(&self, ticket: u64, task: &[u8]) -> Result<(), String> {
        let header = json!({ "kind": "task", "ticket": ticket });
        self.pipe.borrow_mut().send(header, &[&[PART], task]).map_err(|error| error.to_string())
    }

    fn next(&self, open: usize) -> Result<Option<(u64, Vec<u8>)>, String> {
        self.pipe.borrow_mut().wait(self.bounds.get(), open).map_err(|error| error.to_string())
    }

    fn wants_checkpoint(&self, is_last: bool) -> bool {
        self.file.borrow().as_ref().is_some_and(|file| is_last || file.is_due())
    }

    fn save(&self, checkpoint: &[u8]) {
        if let Some(warning) = self.file.borrow_mut().as_mut().and_then(|file| file.save(checkpoint)) {
            eprintln!("warning: {warning}");
        }
    }
}

/// An error goes to the parent too, which raises it.
pub fn run(args: &Args) -> Result<()> {
    let parent = Parent { pipe: Rc::new(Pipe::claim()?.into()), bounds: Rc::default(), file: Rc::default() };
    let Err(error) = lead(args, &parent) else {
        return Ok(());
    };
    let header =
        json!({ "kind": "error", "message": format!("{error:#}"), "bad_input": error.is::<BadInput>() });
    parent.pipe.borrow_mut().send(header, &[]).or(Err(error))
}

fn lead(args: &Args, parent: &Parent) -> Result<()> {
    let input = args.source.input()?;
    let mut used = input.paths();
    PendingFile::reserve(args.solution.as_deref(), &mut used)?;
    let (mut solver, loaded) = args.source.load()?;
    let mut warnings = loaded.warnings.clone();
    let open = |path: &PathBuf| CheckpointFile::open(path, solver.fingerprint()?, &used);
    let (file, resumed) = args.checkpoint.as_ref().map(open).transpose()?.unzip();
    let (inspection, resumed) = (solver.inspect()?, resumed.flatten());

    let (mut result, values) = if inspection.search.is_some() {
        if let Some(path) = args.checkpoint.as_ref().filter(|_| resumed.is_some()) {
            eprintln!("resuming from {}", path.display());
        }
        parent.file.replace(file);
        let bounds = Rc::clone(&parent.bounds);
        solver.on_bounds(move |new| bounds.set(new))?;
        solver.set_cluster(Rc::new(parent.clone()), resumed)?;
        whole::solve(&mut solver, &loaded, args.time_limit)?
    } else {
        let keeps = if file.is_some() { ", and keeps no checkpoint" } else { "" };
        let reason = inspection.reasons.first().map_or("", String::as_str);
        warnings.push(format!("The model does not split, so it is solved on one worker{keeps}. {reason}"));
        eprintln!("warning: {}", warnings[warnings.len() - 1]);
        solve_on_one_worker(args, &mut solver, &loaded, &mut parent.pipe.borrow_mut())?
    };
    let later: Vec<String> = serde_json::from_value(result["warnings"].take())?;
    later.iter().for_each(|warning| eprintln!("warning: {warning}"));
    warnings.extend(later.into_iter().chain(parent.file.take().and_then(|file| file.trouble)));
    result["warnings"] = warnings.into();
    let named = |(name, value, _): &(String, f64, f64)| (name.clone(), Value::from(value + 0.0));
    result["solution"] = values.as_ref().map(|values| values.iter().map(named).collect::<Map<_, _>>()).into();

    // The result comes first, so that a full disk does not lose it.
    parent.pipe.borrow_mut().send(json!({ "kind": "result", "result": result }), &[])?;
    if let Some(path) = &args.solution {
        let (status, objective) =
            (result["status"].as_str().unwrap_or_default(), result["objective"].as_f64());
        PendingFile::create(path, &[])?.write(solution_text(status, values.as_ref().zip(objective)))?;
    }
    Ok(())
}

fn solve_on_one_worker(args: &Args, solver: &mut Solver, loaded: &Loaded, pipe: &mut Pipe) -> Result<Answer> {
    let start = Instant::now();
    let left = || args.time_limit.map(|limit| (limit - start.elapsed().as_secs_f64()).max(0.0));
    while pipe.workers == 0 && !pipe.is_stopped {
        if left() == Some(0.0) {
            return whole::solve(solver, loaded, left());
        }
        pipe.wait(Bounds::default(), 1)?;
    }
    pipe.send(json!({ "kind": "whole", "ticket": 0 }), &[&[WHOLE], &whole::task(&args.source, left())?])?;
    while !pipe.is_stopped {
        if let Some((_, report)) = pipe.wait(Bounds::default(), 1)? {
            let answer = whole::read_report(&report)?;
            return check(solver, &answer).map(|()| answer);
        }
    }
    bail!("the solve was stopped before its worker answered")
}

fn check(solver: &Solver, (result, values): &Answer) -> Result<()> {
    let (values, claimed) = match (values, result["objective"].as_f64()) {
        (None, None) => return Ok(()),
        (Some(values), Some(claimed)) => (values.iter().map(|value| value.1).collect::<Vec<_>>(), claimed),
        _ => bail!("the worker's objective value and its solution do not belong together"),
    };
    let Some(objective) = solver.checked_objective(&values)? else {
        bail!("the worker's solution does not meet the model's constraints");
    };
    ensure!(
        (objective - claimed).abs() <= AGREEMENT * objective.abs().max(1.0),
        "the worker reports the objective value {claimed}, but its solution has {objective}"
    );
    Ok(())
}
