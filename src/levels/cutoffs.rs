//! The sequence of guessed cutoffs.
//!
//! A search under a guess fixes far more levels than one under the best solution known. If it finds
//! nothing, the guess is a proved bound and the next is higher. Work grows exponentially with the
//! guess, so the steps aim at a constant factor from one search to the next, and the last dominates.

/// The factor aimed at.
const GROWTH: f64 = 3.5;

#[derive(Debug)]
pub struct Cutoffs {
    guess: f64,
    step: f64,
    /// Of the last search.
    work: Option<f64>,
    count: u64,
}

impl Cutoffs {
    pub fn new(bound: f64, step: f64) -> Self {
        Self { guess: bound, step, work: None, count: 0 }
    }

    /// The next guess. `limit` is the highest of any use.
    pub fn next(&mut self, limit: f64) -> f64 {
        self.count += 1;
        // Half a step more costs less than one more search.
        let is_last = self.guess + 1.6 * self.step >= limit;
        self.guess = if is_last { limit } else { (self.guess + self.step).max(self.guess.next_up()) };
        self.guess
    }

    /// Notes the work of a search that found nothing.
    pub fn record(&mut self, work: u64) {
        let work = work.max(1) as f64;
        if let Some(before) = self.work.replace(work) {
            // Small searches say little about the growth of large ones.
            let most = if self.count > 6 { 4.0 } else { 1.5 };
            self.step *= (GROWTH.ln() / (work / before).max(1.01).ln()).clamp(0.5, most);
        }
    }

    pub fn count(&self) -> u64 {
        self.count
    }
}
