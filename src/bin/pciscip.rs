//! `pciscip`: SCIP's executable with the plugin, under the preset `auto`. It solves fixed-charge networks, location and
//! assignment models by searches of its own, and separates partition cover inequalities on other knapsack models.
//!
//! SCIP's library reads the arguments and writes the files, so both are exactly those of `scip`.

#![forbid(unsafe_code)]

use std::ffi::OsString;
use std::process::ExitCode;

use scip_pci::internals::Solver;
use scip_pci::{Error, Preset};

/// `scip` returns -1 from `main` after any error.
const FAILURE: u8 = 255;

fn solver() -> Result<Solver, Error> {
    let mut solver = Solver::new()?;
    solver.set_preset(Preset::Auto)?;
    Ok(solver)
}

fn main() -> ExitCode {
    let arguments: Vec<OsString> = std::env::args_os().collect();
    // The shell reports its own errors.
    let solver = solver().inspect_err(|error| eprintln!("pciscip: {error}"));
    solver.and_then(|solver| solver.shell(&arguments)).map_or(FAILURE.into(), |()| ExitCode::SUCCESS)
}
