//! One line on the terminal that shows where a long solve stands.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use anyhow::Result;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use scip_pci::internals::io::format::{number, relative_gap, significant};
use scip_pci::internals::{Bounds, Solver, Value};

/// The pause before each redraw. It also precedes the first, so that a short solve shows no line.
const PERIOD: Duration = Duration::from_millis(250);

#[derive(clap::Args)]
#[group(id = "progress")]
pub struct Options {
    /// Show SCIP's log [default: on a terminal, one line with bound, incumbent and gap]
    #[arg(long)]
    log: bool,
    /// Show neither SCIP's log nor that line
    #[arg(long, conflicts_with = "log")]
    quiet: bool,
}

impl Options {
    fn is_on_terminal(&self) -> bool {
        !self.quiet && std::io::stderr().is_terminal()
    }

    /// The log stands in where the line cannot: concurrent solvers tell their bounds only to it, and a
    /// dumb terminal redraws nothing.
    pub fn wants_log(&self, is_concurrent: bool) -> bool {
        self.log || (self.is_on_terminal() && (is_concurrent || ProgressDrawTarget::stderr().is_hidden()))
    }

    /// Shows the line while `solve` runs, unless there is a log, which the user's settings may also have
    /// switched on.
    pub fn show_during<T>(&self, solver: &mut Solver, solve: impl FnOnce(&mut Solver) -> T) -> Result<T> {
        let is_silent = solver.get("display/verblevel")? == Value::Int(0);
        if !self.is_on_terminal() || !is_silent {
            return Ok(solve(solver));
        }
        let latest = Arc::new(Mutex::new(Bounds::default()));
        let written = Arc::clone(&latest);
        solver.on_bounds(move |bounds| *written.lock().unwrap_or_else(PoisonError::into_inner) = bounds)?;
        let bar = ProgressBar::no_length().with_style(ProgressStyle::with_template("{wide_msg}")?);
        let ((running, stopped), start) = (mpsc::channel::<()>(), Instant::now());
        // A thread of its own draws, so the solve never waits for the terminal, and the seconds go on while it is busy.
        let painter = std::thread::spawn(move || {
            while stopped.recv_timeout(PERIOD) == Err(RecvTimeoutError::Timeout) {
                let bounds = *latest.lock().unwrap_or_else(PoisonError::into_inner);
                bar.set_message(line(start.elapsed().as_secs(), bounds));
            }
            bar.finish_and_clear();
        });
        let outcome = solve(solver);
        drop(running);
        // A failure to draw is no failure of the solve.
        _ = painter.join();
        Ok(outcome)
    }
}

/// The gap is in percent of the larger bound, as in the reports of `compare`.
fn line(seconds: u64, Bounds { dual_bound, incumbent }: Bounds) -> String {
    let gap =
        dual_bound.zip(incumbent).map_or("-".into(), |(a, b)| format!("{:.2}%", 100.0 * relative_gap(a, b)));
    let short = |value: Option<f64>| number(value.map(|value| significant(value, 7)));
    format!("{seconds} s   bound {}   incumbent {}   gap {gap}", short(dual_bound), short(incumbent))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_line_shows_what_is_known() {
        assert_eq!(line(0, Bounds::default()), "0 s   bound -   incumbent -   gap -");
        let bounds = Bounds { dual_bound: Some(150.123456), incumbent: Some(200.0) };
        assert_eq!(line(3, bounds), "3 s   bound 150.1235   incumbent 200   gap 24.94%");
    }
}
