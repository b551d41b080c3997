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

use crate::input::Input;
use crate::result::{Values, to_json};
use crate::warnings::warnings;

/// A model's files, and how to read them.
#[derive(clap::Args)]
pub struct Source {
    file: PathBuf,
    #[arg(long)]
    sites: Option<PathBuf>,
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
        let arguments = ["".into()].into_iter().chain(flags).chain(["--".into(), self.file.clone().into()]);
        let cause = |error: clap::Error| {
            bad_input(error.to_string().lines().next().unwrap_or_default().trim_start_matches("error: "))
        };
        Ok(Reading::try_parse_from(arguments).map_err(cause)?.input)
    }

    /// A quiet solver with the model and the preset, and what the reading had to warn of.
    pub fn load(&self) -> Result<(Solver, Vec<String>)> {
        let mut solver = Solver::new()?;
        solver.set("display/verblevel", "0")?;
        let loaded = self.input()?.load(&mut solver)?;
        solver.set_preset(Preset::Auto)?;
        Ok((solver, loaded.warnings))
    }
}

/// The result of `solve --json`, and the best solution.
pub type Answer = (Value, Option<Values>);

pub fn solve(solver: &mut Solver, time_limit: Option<f64>) -> Result<Answer> {
    time_limit.map(|limit| solver.set("limits/time", &limit.to_string())).transpose()?;
    let outcome = solver.solve(false).context("the solve failed")?;
    let presets = [Preset::Auto, solver.preset_in_force(Preset::Auto)?];
    let mut result = to_json(presets, &outcome, solver)?;
    result["warnings"] = warnings(solver)?.into();
    Ok((result, solver.best_solution().filter(|_| outcome.objective.is_some())))
}

#[derive(Serialize, Deserialize)]
struct Task {
    /// The name and the content of the model's file, and then of the sites'.
    files: Vec<(String, Vec<u8>)>,
    flags: Vec<String>,
    time_limit: Option<f64>,
}

pub fn task(source: &Source, time_limit: Option<f64>) -> Result<Vec<u8>> {
    let read = |path: &PathBuf| {
        let content = std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
        Ok((path.file_name().unwrap_or_default().to_string_lossy().into_owned(), content))
    };
    let files = [&source.file].into_iter().chain(&source.sites).map(read).collect::<Result<_>>()?;
    Ok(postcard::to_stdvec(&Task { files, flags: source.flag.clone(), time_limit })?)
}

/// Runs such a task, and returns its report.
pub fn run(task: &[u8]) -> Result<Vec<u8>> {
    let Task { files, flags, time_limit } = postcard::from_bytes(task)?;
    let folder = tempfile::tempdir().context("cannot make a folder for the model")?;
    let mut paths = Vec::new();
    for (name, content) in files {
        let name = Path::new(&name).file_name().unwrap_or_default().to_string_lossy();
        paths.push(folder.path().join(format!("{}-{name}", paths.len())));
        std::fs::write(&paths[paths.len() - 1], content).context("cannot write the model")?;
    }
    let mut paths = paths.into_iter();
    let source =
        Source { file: paths.next().context("the task has no model")?, sites: paths.next(), flag: flags };
    let (mut solver, _) = source.load()?;
    drop(folder);
    let (result, values) = solve(&mut solver, time_limit)?;
    Ok(postcard::to_stdvec(&(result.to_string(), values))?)
}

pub fn read_report(report: &[u8]) -> Result<Answer> {
    let (result, values): (String, _) =
        postcard::from_bytes(report).context("the worker's report is damaged")?;
    Ok((serde_json::from_str(&result)?, values))
}
