//! What our searches share: the cost to beat, and the sequence of guessed cutoffs.
//!
//! A search under a guess fixes far more variables than one under the best solution known. If it finds
//! nothing, the guess is a proved bound and the next is higher. Work grows exponentially with the
//! guess, so the steps aim at a constant factor from one search to the next, and the last dominates.

#![forbid(unsafe_code)]

use crate::tolerance::CostScale;

/// The factor aimed at.
const GROWTH: f64 = 3.5;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Searching,
    /// No solution is better than the best one known.
    Finished,
    /// The arithmetic broke down. The bound holds.
    Stuck,
}

#[derive(Debug)]
pub struct Goal {
    /// The most that a solution of interest costs.
    pub limit: f64,
    /// Whether there is a cost to beat. Until then every solution is of interest.
    pub has_rival: bool,
    has_integer_costs: bool,
    scale: CostScale,
}

impl Goal {
    /// No solution costs more than `highest`.
    pub fn new(highest: f64, has_integer_costs: bool, scale: CostScale) -> Self {
        Self { limit: highest + 1e-6 * highest.max(1.0), has_rival: false, has_integer_costs, scale }
    }

    /// From now on only solutions that are better than one of this cost are of interest.
    pub fn beat(&mut self, cost: f64) {
        self.has_rival = true;
        let wanted = (cost - self.scale.least_improvement(cost)).min(cost.next_down());
        self.limit = self.limit.min(if self.has_integer_costs { wanted.floor() } else { wanted });
    }

    /// Whether a solution of this cost may stand for one that is held elsewhere. One that is cheaper than its
    /// holder thinks would end the search without ever reaching that holder.
    pub fn may_stand_for(&self, cost: f64, held: f64) -> bool {
        cost >= held - self.scale.least_improvement(held)
    }

    /// A bound on the solutions within the limit, as one on all solutions.
    pub fn capped(&self, bound: f64) -> f64 {
        if self.has_integer_costs {
            bound.ceil().min(self.limit.floor() + 1.0)
        } else {
            bound.min(self.limit)
        }
    }

    /// Whether this bound leaves no solution of interest.
    pub fn is_reached(&self, bound: f64) -> bool {
        (if self.has_integer_costs { bound.ceil() } else { bound }) > self.limit
    }

    /// The least difference between costs, or 0.
    pub fn step(&self) -> f64 {
        f64::from(self.has_integer_costs)
    }

    /// The guess as a cost that a solution may have, and no less than what is proved.
    pub fn rounded_guess(&self, guess: f64, proved: f64) -> f64 {
        if self.has_integer_costs { guess.floor().max(proved.ceil()) } else { guess }
    }
}

/// Checkpoints hold it.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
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
        self.record_after(self.step, work);
    }

    /// The same for one whose guess was raised by `step`, where later guesses may have been made since.
    pub fn record_after(&mut self, step: f64, work: u64) {
        let work = work.max(1) as f64;
        if let Some(before) = self.work.replace(work) {
            // Small searches say little about the growth of large ones.
            let most = if self.count > 6 { 4.0 } else { 1.5 };
            let aimed = step * (GROWTH.ln() / (work / before).max(1.01).ln());
            self.step = aimed.max(0.5 * self.step).min(most * self.step);
        }
    }

    /// By how much the next guess is higher.
    pub fn step(&self) -> f64 {
        self.step
    }

    pub fn count(&self) -> u64 {
        self.count
    }
}
