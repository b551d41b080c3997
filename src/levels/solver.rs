//! The search and its heuristic, taking turns by counted work.

use super::model::{LevelModel, Solution};
use super::neighbourhood::Neighbourhoods;
use super::node::{Admits, Tools};
use super::search::{Phase, Search};
use crate::cutoffs::Stage;

/// The heuristic waits for this much work of the search, which solves small models without it.
const HEAD_START: f64 = 2e8;
/// Its share of the search's work after that, at the root and in the tree.
const SHARE_AT_ROOT: f64 = 0.15;
const SHARE_IN_TREE: f64 = 0.3;
/// Its share since it last succeeded.
const SHARE_IN_VAIN: f64 = 0.1;
/// When the search must pause, the heuristic may go on until it has failed for this much work at each node.
const POLISH_PER_NODE: u64 = 4_000_000;

/// Solves a level model in small steps, so that the caller keeps control and can go on at any time.
#[derive(Debug)]
pub struct Solver {
    search: Search,
    neighbourhoods: Neighbourhoods,
    tools: Tools,
}

impl Solver {
    pub fn new(model: LevelModel, seed: u64) -> Self {
        let tools = Tools::new(&model);
        Self { search: Search::new(model, seed, false), neighbourhoods: Neighbourhoods::new(seed), tools }
    }

    /// Does a small amount of work, and returns any better solution. `admits` sees each cut and the
    /// depth of its node, and may withhold it.
    pub fn step(&mut self, admits: Admits) -> Option<Solution> {
        let Neighbourhoods { work, useful_work, .. } = self.neighbourhoods;
        let earned = self.search.work as f64 - HEAD_START;
        let share = if self.search.phase == Phase::Root { SHARE_AT_ROOT } else { SHARE_IN_TREE };
        let has_turn =
            (work as f64) < share * earned && ((work - useful_work) as f64) < SHARE_IN_VAIN * earned;
        if has_turn && self.search.incumbent.is_some() {
            self.polish()
        } else {
            self.search.step(&mut self.tools, admits)
        }
    }

    /// A step of the heuristic alone.
    pub fn polish(&mut self) -> Option<Solution> {
        let found = self.neighbourhoods.step(&self.search, self.search.incumbent.as_ref()?, &mut self.tools);
        found.filter(|found| self.search.adopt(found.clone()))
    }

    /// Whether the heuristic still has hope.
    pub fn wants_to_polish(&self) -> bool {
        let in_vain = self.neighbourhoods.work - self.neighbourhoods.useful_work;
        self.search.incumbent.is_some() && in_vain < POLISH_PER_NODE * self.model().balances.len() as u64
    }

    /// Notes that a solution of this cost is known elsewhere. If it is given, the heuristic starts from it.
    pub fn follow(&mut self, cost: f64, solution: Option<Solution>) {
        // One that is cheaper than its holder thinks would end the search without ever reaching that holder.
        if let Some(solution) = solution.filter(|solution| solution.cost >= cost - 1e-9 * cost.abs()) {
            self.search.adopt(solution);
        }
        self.search.goal.beat(cost);
    }

    pub fn stage(&self) -> Stage {
        match self.search.phase {
            Phase::Finished => Stage::Finished,
            Phase::Stuck => Stage::Stuck,
            _ => Stage::Searching,
        }
    }

    pub fn model(&self) -> &LevelModel {
        &self.search.model
    }

    /// No solution costs less.
    pub fn bound(&self) -> f64 {
        self.search.bound()
    }

    /// That of the first LP.
    pub fn first_bound(&self) -> f64 {
        self.search.first_bound
    }

    pub fn root_bound(&self) -> f64 {
        self.search.root_bound()
    }

    /// How far the bound is from ending the search.
    pub fn gap(&self) -> f64 {
        self.search.goal.limit - self.search.bound()
    }

    /// Whether the next step would begin a node.
    pub fn is_between_nodes(&self) -> bool {
        self.search.is_between_nodes()
    }

    pub fn nodes(&self) -> u64 {
        self.search.nodes
    }

    pub fn cutoffs(&self) -> u64 {
        self.search.cutoffs()
    }

    pub fn iterations(&self) -> u64 {
        self.tools.workspace.iterations
    }

    /// The steps taken so far.
    pub fn work(&self) -> u64 {
        self.tools.work()
    }

    /// Roughly what it holds, in bytes.
    pub fn memory(&self) -> usize {
        let nodes = self.search.open_nodes().iter().chain([&self.search.root]);
        nodes.map(|node| node.lp.memory()).sum::<usize>() + 100 * self.model().levels.len()
    }
}
