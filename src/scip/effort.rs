//! An estimate of SCIP's work from its counters, so that no decision depends on the clock.

use super::handle::slice;
use super::solving::Solving;
use super::sys;

/// The weights were fitted to the seconds that SCIP takes on small networks and assignment problems. Most estimates are
/// within a factor of two. An entry is a coefficient of the LP, and a line is one of its rows or columns.
const PER_ITERATION: f64 = 4e-5;
const PER_ENTRY_AND_ITERATION: f64 = 1.3e-8;
const PER_ENTRY_AND_SEPARATOR_CALL: f64 = 4.5e-7;
const PER_LINE_AND_SUB_MIP: f64 = 9e-6;
const PER_LINE_AND_READING: f64 = 1e-6;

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
}

impl Solving<'_> {
    pub fn activity(self) -> Activity {
        let s = self.ptr();
        // SAFETY: allowed while solving, and the arrays are only read.
        unsafe {
            let separators = slice(sys::SCIPgetSepas(s), sys::SCIPgetNSepas(s)).iter();
            let heuristics = slice(sys::SCIPgetHeurs(s), sys::SCIPgetNHeurs(s)).iter();
            let large = heuristics.filter(|&&heuristic| sys::SCIPheurUsesSubscip(heuristic) != 0);
            let rows = slice(sys::SCIPgetLPRows(s), sys::SCIPgetNLPRows(s));
            Activity {
                iterations: (sys::SCIPgetNLPIterations(s) + sys::SCIPgetNStrongbranchLPIterations(s)) as u64,
                separator_calls: separators
                    .map(|&separator| sys::SCIPsepaGetNRootCalls(separator) as u64)
                    .sum(),
                sub_mips: large.map(|&heuristic| sys::SCIPheurGetNCalls(heuristic) as u64).sum(),
                lines: rows.len() as u64 + sys::SCIPgetNVars(s) as u64,
                entries: rows.iter().map(|&row| sys::SCIProwGetNNonz(row) as u64).sum(),
            }
        }
    }
}
