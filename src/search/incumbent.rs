//! The best solution known, and the cost that a better one must reach.

use super::problem::{Profile, Solution};
use crate::tolerance::CostScale;

#[derive(Debug, Clone)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Incumbent<S> {
    pub solution: Option<S>,
    /// The most that a solution of interest costs.
    pub limit: f64,
    /// Whether a solution or an objective limit has set `limit`. Until then every solution is of interest.
    pub has_cost_to_beat: bool,
    has_integer_costs: bool,
    scale: CostScale,
}

impl<S: Solution> Incumbent<S> {
    pub fn new(&Profile { highest_cost, has_integer_costs, scale, .. }: &Profile) -> Self {
        let limit = highest_cost + 1e-6 * highest_cost.max(1.0);
        let limit = if has_integer_costs { limit.floor() } else { limit };
        Self { solution: None, limit, has_cost_to_beat: false, has_integer_costs, scale }
    }

    /// Takes the solution if it is within the limit, and then returns it.
    pub fn adopt(&mut self, solution: S) -> Option<S> {
        if solution.cost() > self.limit {
            return None;
        }
        self.beat(solution.cost());
        self.solution = Some(solution.clone());
        Some(solution)
    }

    /// Notes that a solution of this cost is known elsewhere. If that solution is given, it becomes the incumbent.
    pub fn follow(&mut self, cost: f64, solution: Option<S>) {
        // A solution that is cheaper here than its holder thinks would end the search without reaching the holder.
        let least = cost - self.scale.least_improvement(cost);
        if let Some(solution) = solution.filter(|solution| solution.cost() >= least) {
            self.adopt(solution);
        }
        self.beat(cost);
    }

    /// Lowers the limit, so that only solutions better than one of this cost are of interest.
    fn beat(&mut self, cost: f64) {
        self.has_cost_to_beat = true;
        let wanted = (cost - self.scale.least_improvement(cost)).min(cost.next_down());
        self.limit = self.limit.min(if self.has_integer_costs { wanted.floor() } else { wanted });
    }

    /// Turns a bound on the solutions within the limit into a bound on all solutions.
    pub fn capped(&self, bound: f64) -> f64 {
        if self.has_integer_costs {
            bound.ceil().min(self.limit.floor() + 1.0)
        } else {
            bound.min(self.limit)
        }
    }

    /// Rounds a guessed cutoff to a cost that a solution may have, and raises it to `least` if it is lower.
    pub fn rounded_guess(&self, guess: f64, least: f64) -> f64 {
        if self.has_integer_costs { guess.floor().max(least.ceil()) } else { guess.max(least) }
    }
}
