//! The flags that set parameters.

use std::path::{Path, PathBuf};

use anyhow::Result;
use scip_pci::Preset;
use scip_pci::internals::Solver;
use scip_pci::internals::io::{bad_file, bad_input, decode};

use crate::input::Input;

#[derive(clap::Args)]
pub struct Settings {
    /// The plugin's settings: off, paper, default, network, or auto to choose them by the model
    #[arg(long, value_name = "P", default_value = "auto")]
    pub preset: Preset,
    /// A SCIP settings file, read after the preset
    #[arg(long, value_name = "FILE")]
    pub settings: Option<PathBuf>,
    /// Set a SCIP parameter, after all else; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
}

impl Settings {
    /// A quiet solver with the model and the preset. The overrides are applied first, for the readers'
    /// parameters. The preset may replace some, so the caller applies them again.
    pub fn quiet_solver(&self, input: &Input) -> Result<Solver> {
        let mut solver = Solver::new()?;
        solver.set("display/verblevel", "0")?;
        self.apply_overrides(&mut solver)?;
        input.load(&mut solver)?;
        solver.set_preset(self.preset)?;
        Ok(solver)
    }

    /// Applies the settings file and then `--set`.
    pub fn apply_overrides(&self, solver: &mut Solver) -> Result<()> {
        if let Some(path) = &self.settings {
            apply_file(path, solver)?;
        }
        self.set.iter().try_for_each(|assignment| {
            assign(assignment, solver).map_err(|cause| bad_input(format!("--set: {cause}")))
        })
    }
}

/// SCIP's own reader passes over an unknown parameter with a warning, which hides a typing error.
fn apply_file(path: &Path, solver: &mut Solver) -> Result<()> {
    let bytes = std::fs::read(path).map_err(|error| bad_file(path, error))?;
    for (index, line) in decode(&bytes).lines().enumerate() {
        let mut quoted = false;
        let comment = line.find(|c| {
            quoted ^= c == '"';
            c == '#' && !quoted
        });
        let line = line[..comment.unwrap_or(line.len())].trim();
        let unfixed = line.strip_suffix("fix").filter(|rest| rest.ends_with([' ', '\t'])).unwrap_or(line);
        if !line.is_empty() {
            assign(unfixed, solver)
                .map_err(|cause| bad_input(format!("{}, line {}: {cause}", path.display(), index + 1)))?;
        }
    }
    Ok(())
}

fn assign(assignment: &str, solver: &mut Solver) -> Result<(), String> {
    let (name, value) = assignment.split_once('=').ok_or(format!("`{assignment}` is not NAME=VALUE"))?;
    solver.set(name.trim(), value.trim()).map_err(|error| error.to_string())
}

/// Parses a number of seconds for clap.
pub fn seconds(text: &str) -> Result<f64, String> {
    match text.parse() {
        Ok(seconds @ 0.0..=1e20) => Ok(seconds),
        _ => Err("expected a number of seconds, 0 or more".into()),
    }
}

/// Parses a relative gap for clap. A bare 1 or more is refused, since it may be meant in percent.
pub fn share(text: &str) -> Result<f64, String> {
    let share =
        text.strip_suffix('%').map_or(text.parse(), |rest| rest.trim().parse().map(|own: f64| own / 100.0));
    share
        .ok()
        .filter(|share| (0.0..1.0).contains(share))
        .ok_or("expected a share below 1 such as 0.01, or a percentage such as 1%".into())
}
