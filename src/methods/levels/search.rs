//! The level model as a problem of the shared search.

use std::sync::Arc;

use super::cuts::LevelCut;
use super::descent;
use super::memory::Memory;
use super::model::Solution;
use super::neighbourhood::NeighbourhoodSearch;
use super::node::Node;
use super::open::Open;
use super::problem::Problem;
use super::tools::Tools;
use crate::search::{self, Context, Event, Failure, Mode, Neighbourhood, Profile};

/// The first guessed cutoff is this many typical costs above the root's bound.
const FIRST_STEP: f64 = 0.15;

impl search::Solution for Solution {
    fn cost(&self) -> f64 {
        self.cost
    }
}

impl search::Problem for Problem {
    type Node = Open;
    type Solution = Solution;
    type Tools = Tools;
    type Memory = Memory;
    type Heuristic = NeighbourhoodSearch;
    type Cut = LevelCut;

    fn profile(&self) -> Profile {
        Profile {
            highest_cost: self.model.highest_cost(),
            has_integer_costs: self.has_integer_costs,
            scale: self.model.scale,
            first_step: FIRST_STEP * self.typical_cost,
            dives: !self.is_neighbourhood,
            heuristic_delay: 200_000_000,
            heuristic_share: 0.3,
            heuristic_share_at_root: 0.15,
            heuristic_share_in_vain: 0.1,
            poor_gap: f64::INFINITY,
            heuristic_patience: 4_000_000 * self.model.balances.len() as u64,
            work_per_second: 4.5e8,
            memory: 100 * self.model.levels.len(),
        }
    }

    fn tools(&self, threads: usize) -> Tools {
        Tools::new(&self.model, threads)
    }

    fn root(&self) -> Open {
        Node::new(self.first_lp(), f64::NEG_INFINITY, 0, None).into()
    }

    /// A dive starts below the top, so that it cuts only briefly.
    fn top(&self, root: &Open, mode: Mode) -> Open {
        root.restarted((mode == Mode::Dive).into())
    }

    fn step(
        &self,
        node: Open,
        context: Context<Self>,
        stack: &mut Vec<Open>,
    ) -> Result<Event<Solution>, Failure> {
        let node = descent::restore(self, node, context.tools)?;
        Ok(descent::step(self, node, context, stack))
    }

    fn saved(&self, node: &Open) -> Open {
        match node {
            Open::Warm(node) => Open::Saved(Arc::new(node.saved(&self.model))),
            Open::Saved(_) => node.clone(),
        }
    }

    fn verified(&self, solution: Solution) -> Option<Solution> {
        self.model.solution(solution.levels)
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
        heuristic.step(&self.model, around, tools)
    }

    fn is_between_attempts(heuristic: &NeighbourhoodSearch) -> bool {
        heuristic.is_between_neighbourhoods()
    }

    #[cfg(feature = "cli")]
    fn identity(&self) -> postcard::Result<Vec<u8>> {
        postcard::to_stdvec(&super::wire::SavedModel::of(&self.model))
    }
}
