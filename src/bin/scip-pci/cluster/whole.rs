//! A model that does not split, as one task: its files go to a worker, which solves it as `solve` would.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Parser;
use scip_pci::Preset;
use scip_pci::internals::Solver;
use scip_pci::internals::io::bad_input;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::input::{Input, Loaded};
use crate::result::{Values, to_json};
use crate::warnings::warnings;

/// A model's files, and how to read them.
#[derive(clap::Args)]
pub struct Source {
    #[arg(required = true)]
    files: Vec<PathBuf>,
    #[arg(long)]
    sites: Vec<PathBuf>,
    /// The other flags of `solve` that concern the reading
    #[arg(long, allow_hyphen_values = true)]
    flag: Vec<String>,
}

#[derive(Parser)]
struct Reading {
    #[command(flatten)]
    input: Input,
}

impl Source {
    pub fn input(&self) -> Result<Input> {
        let sites =
            self.sites.iter().map(|path| [OsStr::new("--sites="), path.as_os_str()].into_iter().collect());
        let flags = self.flag.iter().map(OsString::from).chain(sites);
        let arguments = ["".into()]
            .into_iter()
            .chain(flags)
            .chain(["--".into()])
            .chain(self.files.iter().map(OsString::from));
        let cause = |error: clap::Error| {
            bad_input(error.to_string().lines().next().unwrap_or_default().trim_start_matches("error: "))
        };
        Reading::try_parse_from(arguments).map_err(cause)?.input.expanded()
    }

    /// A quiet solver with the model and the preset, and what else is known of the model.
    pub fn load(&self) -> Result<(Solver, Loaded)> {
        let mut solver = Solver::new()?;
        solver.set("display/verblevel", "0")?;
        let loaded = self.input()?.load(&mut solver)?;
        solver.set_preset(Preset::Auto)?;
        Ok((solver, loaded))
    }
}

/// The result of `solve --json`, and the best solution.
pub type Answer = (Value, Option<Values>);

pub fn solve(solver: &mut Solver, loaded: &Loaded, time_limit: Option<f64>) -> Result<Answer> {
    time_limit.map(|limit| solver.set("limits/time", &limit.to_string())).transpose()?;
    let outcome = solver.solve(false).context("the solve failed")?;
    let presets = [Preset::Auto, solver.preset_in_force(Preset::Auto)?];
    let mut result = to_json(presets, &outcome, solver)?;
    result["warnings"] = [loaded.why_infeasible(solver, &outcome)?, warnings(solver)?].concat().into();
    result["plan"] = Value::Null;
    Ok((result, solver.best_solution().filter(|_| outcome.objective.is_some())))
}

#[derive(Serialize, Deserialize)]
struct Task {
    /// The name and the content of each file of the model.
    files: Vec<(String, Vec<u8>)>,
    /// This many of the last files are tables of sites.
    sites: usize,
    flags: Vec<String>,
    time_limit: Option<f64>,
}

pub fn task(source: &Source, time_limit: Option<f64>) -> Result<Vec<u8>> {
    let read = |path: &PathBuf| {
        let content = std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
        Ok((path.file_name().unwrap_or_default().to_string_lossy().into_owned(), content))
    };
    let input = source.input()?;
    let (files, sites) =
        (input.files.iter().chain(&input.sites).map(read).collect::<Result<_>>()?, input.sites.len());
    Ok(postcard::to_stdvec(&Task { files, sites, flags: source.flag.clone(), time_limit })?)
}

/// Runs such a task, and returns its report.
pub fn run(task: &[u8]) -> Result<Vec<u8>> {
    let Task { files, sites, flags, time_limit } = postcard::from_bytes(task)?;
    let folder = tempfile::tempdir().context("cannot make a folder for the model")?;
    let mut paths = Vec::new();
    for (name, content) in files {
        // A file's name may say what its table holds, so it is kept.
        let own = folder.path().join(paths.len().to_string());
        let path = own.join(Path::new(&name).file_name().unwrap_or_default());
        std::fs::create_dir(own)
            .and_then(|()| std::fs::write(&path, content))
            .context("cannot write the model")?;
        paths.push(path);
    }
    let sites = paths.split_off(paths.len().saturating_sub(sites));
    let (mut solver, loaded) = Source { files: paths, sites, flag: flags }.load()?;
    drop(folder);
    let (result, values) = solve(&mut solver, &loaded, time_limit)?;
    Ok(postcard::to_stdvec(&(result.to_string(), values))?)
}

pub fn read_report(report: &[u8]) -> Result<Answer> {
    let (result, values): (String, _) =
        postcard::from_bytes(report).context("the worker's report is damaged")?;
    Ok((serde_json::from_str(&result)?, values))
}
