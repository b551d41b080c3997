//! `scip-pci cluster`: the two native ends of the Python package's `scip_pci.dask`.
//!
//! `lead` holds the model in a SCIP, which checks every solution, and writes tasks to its parent. That has
//! Dask give each to `work` on some machine, and brings the report back. Both come from one wheel, so
//! their messages are no stable format.

mod lead;
mod pipe;
mod whole;

use std::io::Read;

use anyhow::{Context, Result, bail};
use scip_pci::internals::run_task;

use crate::output::Results;
use pipe::{PART, WHOLE};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Solve a model, with the workers that the parent process provides
    Lead(lead::Args),
    /// Read a task from standard input, and write its report
    Work,
}

pub fn run(command: &Command) -> Result<()> {
    // A parent that is killed cannot end this process.
    #[cfg(target_os = "linux")]
    rustix::process::set_parent_process_death_signal(Some(rustix::process::Signal::KILL))?;
    match command {
        Command::Lead(args) => lead::run(args),
        Command::Work => work(),
    }
}

fn work() -> Result<()> {
    let (mut results, mut task) = (Results::claim()?, Vec::new());
    std::io::stdin().read_to_end(&mut task).context("cannot read the task")?;
    let report = match task.split_first() {
        Some((&PART, task)) => run_task(task)?,
        Some((&WHOLE, task)) => whole::run(task)?,
        _ => bail!("this is no task"),
    };
    results.write(&report).context("cannot write the report")
}
