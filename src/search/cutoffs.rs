//! The sequence of guessed cutoffs.
//!
//! A tree under a guess fixes far more variables than one under the incumbent's cost. If it holds no solution,
//! the guess is a proved bound and the next guess is higher. Work grows exponentially with the guess, so the
//! steps aim at a constant factor of work from one tree to the next, and the last tree dominates.

/// Each tree should take this many times the work of the one before.
const GROWTH: f64 = 3.5;
/// Going this share of a step further, up to the limit, costs less than one more tree.
const STRETCH: f64 = 0.6;

/// Checkpoints hold this.
#[derive(Debug, Clone, Default)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Cutoffs {
    guess: f64,
    /// The next guess is higher by this much.
    pub step: f64,
    /// The work of the last tree that was completed.
    work: Option<f64>,
    /// The number of guesses so far.
    pub count: u64,
}

impl Cutoffs {
    pub fn new(bound: f64, step: f64) -> Self {
        Self { guess: bound, step, work: None, count: 0 }
    }

    /// Returns the next guess, which is at most `limit`.
    pub fn next(&mut self, limit: f64) -> f64 {
        self.count += 1;
        let is_last = self.guess + (1.0 + STRETCH) * self.step >= limit;
        self.guess = if is_last { limit } else { (self.guess + self.step).max(self.guess.next_up()) };
        self.guess
    }

    /// Whether a tree under way should give way to the tree of the limit, which has since fallen to just above
    /// its guess. It goes on once it has had the work of the last completed tree, since it is then well advanced.
    pub fn is_overtaken(&self, guess: f64, step: f64, work: u64, limit: f64) -> bool {
        let is_near = guess < limit && guess + STRETCH * step >= limit;
        is_near && self.work.is_some_and(|last| (work as f64) < last)
    }

    /// Adapts the step to the work of a completed tree, whose guess was `step` above the one before.
    pub fn record(&mut self, step: f64, work: u64) {
        let work = work.max(1) as f64;
        if let Some(before) = self.work.replace(work) {
            // Small trees say little about the growth of large ones.
            let most = if self.count > 6 { 4.0 } else { 1.5 };
            let aimed = step * (GROWTH.ln() / (work / before).max(1.01).ln());
            self.step = aimed.max(0.5 * self.step).min(most * self.step);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_young_tree_just_below_the_limit_is_overtaken() {
        let mut cutoffs = Cutoffs::new(100.0, 10.0);
        assert!(!cutoffs.is_overtaken(110.0, 10.0, 0, 111.0), "no tree has been completed");
        cutoffs.record(10.0, 1000);
        assert!(cutoffs.is_overtaken(120.0, 10.0, 999, 125.0));
        assert!(!cutoffs.is_overtaken(120.0, 10.0, 1000, 125.0), "it is well advanced");
        assert!(!cutoffs.is_overtaken(120.0, 10.0, 0, 127.0), "the limit is too far above");
        assert!(!cutoffs.is_overtaken(120.0, 10.0, 0, 120.0), "it is the tree of the limit");
        assert!(!cutoffs.is_overtaken(f64::INFINITY, 0.0, 0, 120.0), "it is the root or a dive");
    }
}
