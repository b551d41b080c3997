//! The assignment problem as a problem of the shared search.

use std::convert::Infallible;

use super::ascent::Tools;
use super::descent::{Descent, Open, step_at_root};
use super::neighbourhood::NeighbourhoodSearch;
use super::node::Node;
use super::problem::{Problem, Solution};
use crate::search::{self, Context, Event, Failure, Mode, Neighbourhood, Profile};

/// The first guessed cutoff is this many typical costs above the root's bound.
const FIRST_STEP: f64 = 0.1;

impl search::Solution for Solution {
    fn cost(&self) -> f64 {
        self.cost
    }
}

impl search::Problem for Problem {
    type Node = Open;
    type Solution = Solution;
    type Tools = Tools;
    type Memory = ();
    type Heuristic = NeighbourhoodSearch;
    type Cut = Infallible;

    fn profile(&self) -> Profile {
        let has_integer_costs = self.costs().all(|cost| cost.fract() == 0.0);
        Profile {
            highest_cost: self.highest_cost(),
            has_integer_costs,
            scale: self.scale,
            first_step: (FIRST_STEP * self.typical_cost).max(has_integer_costs.into()),
            dives: false,
            heuristic_delay: 0,
            heuristic_share: 1.0 / 3.0,
            heuristic_share_at_root: 0.0,
            poor_gap: f64::INFINITY,
            heuristic_patience: 100_000_000,
            work_per_second: 8e8,
            memory: 64 * self.sites.iter().map(|site| site.choices.len()).sum::<usize>(),
        }
    }

    fn tools(&self, _: usize) -> Tools {
        Tools::default()
    }

    fn root(&self) -> Open {
        Node::root(self).into()
    }

    fn top(&self, root: &Open, _: Mode) -> Open {
        root.clone()
    }

    fn step(
        &self,
        node: Open,
        context: Context<Self>,
        stack: &mut Vec<Open>,
    ) -> Result<Event<Solution>, Failure> {
        let Context { mode, limit, tools, .. } = context;
        if mode == Mode::Root {
            return Ok(step_at_root(self, node, limit, tools, stack));
        }
        let descent = Descent { problem: self, limit, most_aim: f64::INFINITY, is_dive: false };
        Ok(descent.step(node, tools, stack).map_or(Event::Nothing, Event::Found))
    }

    fn verified(&self, solution: Solution) -> Option<Solution> {
        self.solution(solution.site_of)
    }

    fn heuristic(&self, number: u64) -> NeighbourhoodSearch {
        NeighbourhoodSearch::new(self.seed.wrapping_add(number << 32))
    }

    fn improve(
        &self,
        heuristic: &mut NeighbourhoodSearch,
        around: Neighbourhood<Self>,
        tools: &mut Tools,
    ) -> Option<Solution> {
        heuristic.step(self, around, tools)
    }

    fn is_between_attempts(heuristic: &NeighbourhoodSearch) -> bool {
        heuristic.is_between_attempts()
    }

    #[cfg(feature = "cli")]
    fn identity(&self) -> postcard::Result<Vec<u8>> {
        postcard::to_stdvec(&(self.clients, &self.sites, self.open))
    }
}
