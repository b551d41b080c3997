//! The location problem as a problem of the shared search.

use super::cutsets::Cut;
use super::descent::{Bounded, Descent};
use super::memory::Memory;
use super::neighbourhood::NeighbourhoodSearch;
use super::node::{Node, Phase};
use super::problem::{Problem, Solution};
use super::root;
use super::tools::Tools;
use crate::model::LpSolver;
use crate::search::{self, Context, Event, Failure, Mode, Neighbourhood, Profile};

/// This takes the place of the tuning's first step. Choices are fixed under a cutoff, so a low one pays far more.
const FIRST_STEP_WITH_CHOICES: f64 = 0.1;
/// For the pseudocosts, the bound of a node that is cut off has risen by this many times its gap.
const RISE_OF_CUTOFF: f64 = 1.5;

impl search::Solution for Solution {
    fn cost(&self) -> f64 {
        self.cost
    }
}

impl search::Problem for Problem {
    type Node = Node;
    type Solution = Solution;
    type Tools = Tools;
    type Memory = Memory;
    type Heuristic = NeighbourhoodSearch;
    type Cut = Cut;

    fn profile(&self) -> Profile {
        let first_step = if self.has_choices() { FIRST_STEP_WITH_CHOICES } else { self.tuning().first_step };
        Profile {
            highest_cost: self.highest_cost(),
            has_integer_costs: self.has_integer_costs,
            scale: self.scale,
            first_step: (first_step * self.estimates.typical_cost).max(self.has_integer_costs.into()),
            dives: false,
            heuristic_delay: 0,
            heuristic_share: self.tuning().heuristic_share,
            heuristic_share_in_vain: self.tuning().heuristic_share_in_vain,
            heuristic_share_at_root: 0.0,
            poor_gap: self.estimates.likely_gap(),
            heuristic_patience: 100_000_000,
            work_per_second: if self.has_choices() { 1.1e9 } else { 5e8 },
            memory: 80 * self.variables.len(),
        }
    }

    fn attach(&mut self, lp_solver: LpSolver) {
        self.lp_solver = Some(lp_solver);
    }

    fn tools(&self, _: usize) -> Tools {
        Tools::default()
    }

    fn root(&self) -> Node {
        Node::root(self)
    }

    fn top(&self, root: &Node, _: Mode) -> Node {
        root.clone()
    }

    fn step(
        &self,
        mut node: Node,
        context: Context<Self>,
        stack: &mut Vec<Node>,
    ) -> Result<Event<Solution>, Failure> {
        if context.mode == Mode::Root {
            return Ok(root::step(self, node, context, stack));
        }
        let Context { limit, tools, memory: Memory { pseudocosts, .. }, .. } = context;
        let descent = Descent { problem: self, limit, most_aim: f64::INFINITY, is_dive: false };
        let (phase, before) = (node.phase, node.bound);
        let bounded = descent.bound(&mut node, tools);
        if let Phase::New(Some(branch)) = phase {
            let rise = if let Bounded::CutOff = bounded {
                RISE_OF_CUTOFF * (limit - before)
            } else {
                node.bound - before
            };
            pseudocosts.record(branch.site, branch.is_up, rise.max(0.0) / branch.distance);
        }
        Ok(descent.branch(node, bounded, pseudocosts, tools, stack))
    }

    fn verified(&self, solution: Solution) -> Option<Solution> {
        self.solution(solution.configurations, solution.values)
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
        let Self { sites, configurations, knapsacks, items, variables, rows, tiers, .. } = self;
        postcard::to_stdvec(&(
            sites,
            configurations,
            knapsacks,
            items,
            variables,
            &rows.lhs,
            &rows.rhs,
            tiers,
        ))
    }
}
