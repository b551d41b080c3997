//! How much the separator may work. All of it is counted; no clock is read.

/// Steps granted before the LP solver has done anything.
const ALLOWANCE: f64 = 1e7;
/// Steps granted for each step of the LP solver, which takes longer than one of ours.
const PER_LP_STEP: f64 = 2.0;
/// Rounds are skipped once more have failed in a row than have ever succeeded, counting at most this many successes.
const PATIENCE: u32 = 8;
/// At most `4^MAX_BACKOFF` rounds are skipped between two tries.
const MAX_BACKOFF: u32 = 6;

/// The separator's budget of work in one solve.
#[derive(Debug, Default)]
pub struct Effort {
    spent: u64,
    backoff: Backoff,
}

/// Exponential backoff, which makes fruitless rounds rare.
#[derive(Debug, Default)]
pub struct Backoff {
    successes: u32,
    /// The rounds without cuts since the last one with cuts.
    failures: u32,
    to_skip: u32,
}

impl Backoff {
    /// Whether to skip the next round.
    pub fn skips(&mut self) -> bool {
        let skips = self.to_skip > 0;
        self.to_skip -= u32::from(skips);
        skips
    }

    pub fn record(&mut self, found_cuts: bool) {
        self.failures = if found_cuts { 0 } else { self.failures + 1 };
        self.successes = PATIENCE.min(self.successes + u32::from(found_cuts));
        self.to_skip = 4_u32.pow(self.failures.saturating_sub(self.successes).min(MAX_BACKOFF)) - 1;
    }
}

impl Effort {
    /// The steps that the next round may take, or `None` to skip it. `lp_work` is the LP solver's work so far. A
    /// negative `effort` means no limit.
    pub fn grant(&mut self, effort: f64, lp_work: f64) -> Option<u64> {
        if effort < 0.0 {
            return Some(u64::MAX);
        }
        if self.backoff.skips() {
            return None;
        }
        ((effort * (ALLOWANCE + PER_LP_STEP * lp_work)) as u64)
            .checked_sub(self.spent)
            .filter(|&left| left > 0)
    }

    pub fn record(&mut self, work: u64, found_cuts: bool) {
        self.spent += work;
        self.backoff.record(found_cuts);
    }

    pub fn has_found_cuts(&self) -> bool {
        self.backoff.successes > 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fruitless_rounds_become_rare_until_one_succeeds() {
        let mut effort = Effort::default();
        let mut rounds = |calls: usize, found_cuts| {
            (0..calls)
                .filter(|_| effort.grant(1.0, 0.0).inspect(|_| effort.record(1, found_cuts)).is_some())
                .count()
        };
        assert!(rounds(10_000, false) < 10);
        assert!(rounds(10_000, true) > 5_000);
    }

    #[test]
    fn spent_work_waits_for_the_lp_solver() {
        let mut effort = Effort::default();
        effort.record(2 * ALLOWANCE as u64, true);
        assert_eq!(effort.grant(1.0, 0.0), None);
        assert!(effort.grant(1.0, ALLOWANCE).is_some());
    }
}
