//! The level model as a problem of the shared search.

use std::sync::Arc;

use super::cuts::LevelCut;
use super::descent;
use super::memory::Memory;
use super::model::Solution;
use super::neighbourhood::NeighbourhoodSearch;
use super::node::Node;
use super::open::Open;
use super::pattern_descent;
use super::patterns::{Expansion, PatternNode};
use super::problem::Problem;
use super::tools::Tools;
use crate::search::{self, Context, Event, Failure, Mode, Neighbourhood, Node as _, Profile};

/// The first guessed cutoff is this many typical costs above the root's bound.
const FIRST_STEP: f64 = 0.15;
/// Under the pattern bound, a dive soon beats an incumbent whose gap is this many typical costs for each node.
const POOR_GAP: f64 = 0.05;
/// The heuristic waits for this much work. Under the pattern bound its first dive ends within the search's first turn.
/// Without a good solution the gap would seem to stall, and SCIP would get a turn for an LP that it does not need.
const DELAY: u64 = 200_000_000;
const DELAY_WITH_PATTERNS: u64 = 100_000_000;
/// The LP has the work of so many sweeps before the pattern bound takes over. Its root takes about 80.
const LP_SWEEPS: u64 = 10;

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
        let nodes = self.model.balances.len();
        Profile {
            highest_cost: self.highest_cost,
            has_integer_costs: self.has_integer_costs,
            scale: self.model.scale,
            first_step: FIRST_STEP * self.typical_cost,
            dives: !self.is_neighbourhood,
            heuristic_delay: if self.expansion.is_some() { DELAY_WITH_PATTERNS } else { DELAY },
            heuristic_share: 0.3,
            heuristic_share_at_root: 0.15,
            heuristic_share_in_vain: 0.1,
            poor_gap: self
                .expansion
                .as_ref()
                .map_or(f64::INFINITY, |_| POOR_GAP * self.typical_cost * nodes as f64),
            heuristic_patience: 4_000_000 * nodes as u64,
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

    /// The LP goes first, since it solves some models in less time than the patterns need for their root.
    fn work_before_second_root(&self) -> u64 {
        self.expansion.as_ref().map_or(u64::MAX, |expansion| LP_SWEEPS * expansion.sweep_work)
    }

    fn second_root(&self, root: &Open, memory: &Memory) -> Option<Open> {
        let expansion = self.expansion.as_ref().filter(|_| !memory.prices.is_empty())?;
        let (levels, mut is_open) = (root.levels_of_lp()?, vec![false; self.model.levels.len()]);
        levels.into_iter().for_each(|id| is_open[id as usize] = true);
        let loads = expansion.loads(&self.model, &is_open, &memory.prices);
        Some(PatternNode::new(loads, root.bound()).into())
    }

    fn threads_at(&self, root: &Open) -> usize {
        self.expansion.as_ref().filter(|_| matches!(root, Open::Patterns(_))).map_or(1, Expansion::threads)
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
        Ok(match (node, &self.expansion) {
            (Open::Warm(node), _) => descent::step(self, *node, context, stack),
            (Open::Saved(saved), _) => {
                descent::step(self, descent::restore(self, &saved, context.tools)?, context, stack)
            }
            (Open::Patterns(node), Some(expansion)) => {
                pattern_descent::step((self, expansion), node, context, stack)
            }
            #[cfg(feature = "cli")]
            (Open::Packed(node), _) => self.step(node.unpacked()?.into(), context, stack)?,
            (Open::Patterns(_), None) => return Err(Failure("a saved node is not one of this model".into())),
        })
    }

    fn saved(&self, node: &Open) -> Open {
        match node {
            Open::Warm(node) => Open::Saved(Arc::new(node.saved(&self.model))),
            _ => node.clone(),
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
        heuristic.step(self, around, tools)
    }

    fn is_between_attempts(heuristic: &NeighbourhoodSearch) -> bool {
        heuristic.is_between_neighbourhoods()
    }

    #[cfg(feature = "cli")]
    fn identity(&self) -> postcard::Result<Vec<u8>> {
        postcard::to_stdvec(&super::wire::SavedModel::in_full(&self.model))
    }
}
