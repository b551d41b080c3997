//! An estimate of SCIP's work from its counters, so that no decision depends on the clock.

use super::handle::{Scip, slice};
use super::solving::Solving;
use super::sys;
use crate::model::Model;

/// The weights were fitted to the seconds that SCIP takes on small networks and assignment problems. Most estimates are
/// within a factor of two. An entry is a coefficient of the LP, and a line is one of its rows or columns.
const PER_ITERATION: f64 = 4e-5;
const PER_ENTRY_AND_ITERATION: f64 = 1.3e-8;
const PER_ENTRY_AND_SEPARATOR_CALL: f64 = 4.5e-7;
const PER_LINE_AND_SUB_MIP: f64 = 9e-6;
const PER_LINE_AND_READING: f64 = 1e-6;
const PER_SOLVE: f64 = 5e-3;

/// What SCIP has done in this solve, and the size of what it works on now.
#[derive(Debug, Clone, Copy, Default)]
pub struct Activity {
    /// The iterations of its LP solver, those of strong branching included.
    pub iterations: u64,
    /// The calls of its separators at the root.
    separator_calls: u64,
    /// The calls of its heuristics that solve a smaller MIP.
    sub_mips: u64,
    /// The rows and the columns of its LP together.
    lines: u64,
    /// The coefficients of its LP.
    entries: u64,
}

impl Activity {
    /// Estimates the seconds of work since an earlier reading. A reading is taken at each node and round of cuts.
    pub fn effort_since(self, before: Self) -> f64 {
        let since = |count: fn(Self) -> u64| count(self).saturating_sub(count(before)) as f64;
        let iterations = since(|own| own.iterations);
        let per_entry = PER_ENTRY_AND_ITERATION * iterations
            + PER_ENTRY_AND_SEPARATOR_CALL * since(|own| own.separator_calls);
        let per_line = PER_LINE_AND_SUB_MIP * since(|own| own.sub_mips) + PER_LINE_AND_READING;
        PER_ITERATION * iterations + per_entry * self.entries as f64 + per_line * self.lines as f64
    }

    /// Estimates the seconds of an LP over the whole model that took so many iterations.
    pub fn effort_of_lp(model: &Model, iterations: u64) -> f64 {
        let entries = model.rows.iter().map(|row| row.entries.len() as u64).sum();
        let lines = (model.rows.len() + model.columns.len()) as u64;
        Self { iterations, entries, lines, ..Self::default() }.effort_since(Self::default())
    }

    /// Estimates the seconds of a whole solve, which has ended or stopped and has not been freed.
    pub(super) fn effort_of_solve(scip: Scip) -> f64 {
        let s = scip.ptr();
        let has_tree = (sys::SCIP_STAGE_SOLVING..=sys::SCIP_STAGE_SOLVED).contains(&scip.stage());
        // SAFETY: the first two are allowed for any problem, and the others in these stages.
        unsafe {
            let lines = f64::from(sys::SCIPgetNOrigVars(s) + sys::SCIPgetNOrigConss(s));
            let mut activity = Self::default();
            if has_tree {
                activity =
                    Self { sub_mips: 0, entries: 2 * sys::SCIPgetNNZs(s) as u64, ..Self::of_counters(scip) };
            }
            PER_SOLVE + PER_LINE_AND_SUB_MIP * lines + activity.effort_since(Self::default())
        }
    }

    /// Reads all but the size of the LP.
    ///
    /// # Safety
    /// The SCIP is solving or has solved.
    unsafe fn of_counters(scip: Scip) -> Self {
        let s = scip.ptr();
        // SAFETY: by the caller's promise, and the arrays are only read.
        unsafe {
            let separators = slice(sys::SCIPgetSepas(s), sys::SCIPgetNSepas(s)).iter();
            let heuristics = slice(sys::SCIPgetHeurs(s), sys::SCIPgetNHeurs(s)).iter();
            let large = heuristics.filter(|&&heuristic| sys::SCIPheurUsesSubscip(heuristic) != 0);
            Self {
                iterations: (sys::SCIPgetNLPIterations(s) + sys::SCIPgetNStrongbranchLPIterations(s)) as u64,
                separator_calls: separators.map(|&own| sys::SCIPsepaGetNRootCalls(own) as u64).sum(),
                sub_mips: large.map(|&heuristic| sys::SCIPheurGetNCalls(heuristic) as u64).sum(),
                ..Self::default()
            }
        }
    }
}

impl Solving<'_> {
    pub fn activity(self) -> Activity {
        let s = self.ptr();
        // SAFETY: allowed while solving, and the arrays are only read.
        unsafe {
            let rows = slice(sys::SCIPgetLPRows(s), sys::SCIPgetNLPRows(s));
            Activity {
                lines: rows.len() as u64 + sys::SCIPgetNVars(s) as u64,
                entries: rows.iter().map(|&row| sys::SCIProwGetNNonz(row) as u64).sum(),
                ..Activity::of_counters(self.host())
            }
        }
    }
}
