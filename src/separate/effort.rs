//! How much the separator may work. All of it is counted; no clock is read.

/// Steps granted before the LP solver has done anything.
const ALLOWANCE: f64 = 2e6;
/// Rounds in a row without a cut, after which rounds are skipped.
const PATIENCE: u32 = 8;
/// At most `2^MAX_BACKOFF` rounds are skipped between two tries.
const MAX_BACKOFF: u32 = 12;

#[derive(Debug, Default)]
pub struct Effort {
    spent: u64,
    failures: u32,
    to_skip: u32,
}

impl Effort {
    /// The steps that the next round may take, or `None` to skip it. `lp_work` is the solver's so far.
    pub fn grant(&mut self, effort: f64, lp_work: f64) -> Option<u64> {
        if effort < 0.0 {
            return Some(u64::MAX);
        }
        if self.to_skip > 0 {
            self.to_skip -= 1;
            return None;
        }
        ((effort * (ALLOWANCE + lp_work)) as u64).checked_sub(self.spent).filter(|&left| left > 0)
    }

    pub fn record(&mut self, work: u64, found_cuts: bool) {
        self.spent += work;
        self.failures = if found_cuts { 0 } else { self.failures + 1 };
        self.to_skip = (1 << self.failures.saturating_sub(PATIENCE).min(MAX_BACKOFF)) - 1;
    }
}
