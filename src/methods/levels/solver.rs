//! The search and its heuristic on one thread, taking turns by counted work.

use std::sync::Arc;

use super::cuts::{LevelCut, Tally};
use super::model::{LevelModel, Solution};
use super::neighbourhood::{Guide, Neighbourhoods};
use super::node::{Admits, Tools};
use super::problem::Problem;
use super::search::{Phase, Search};
use crate::cutoffs::Stage;

/// Where a solve of a level model stands.
#[derive(Debug, Clone, Copy)]
pub struct Standing {
    pub stage: Stage,
    /// No solution costs less.
    pub bound: f64,
    /// That of the first LP.
    pub first_bound: f64,
    pub root_bound: f64,
    /// Whether it knows of a solution or an objective limit.
    pub has_solution: bool,
    /// How far the bound is from ending the search.
    pub gap: f64,
    pub nodes: u64,
    pub cutoffs: u64,
    pub iterations: u64,
    /// The steps taken so far.
    pub work: u64,
    pub tally: Tally,
    /// Whether the search cannot go on without beginning a node.
    pub is_between_nodes: bool,
    /// Whether the heuristic still has hope.
    pub wants_to_polish: bool,
}

/// Solves a level model in small steps, so that the caller keeps control and can go on at any time.
#[derive(Debug)]
pub struct Solver {
    search: Search,
    neighbourhoods: Neighbourhoods,
    tools: Tools,
    tally: Tally,
    met: Vec<Solution>,
}

impl Solver {
    pub fn new(problem: Problem) -> Self {
        let (tools, neighbourhoods) = (Tools::new(&problem.model, 1), Neighbourhoods::new(problem.seed));
        Self { search: Search::new(problem), neighbourhoods, tools, tally: Tally::default(), met: Vec::new() }
    }

    /// Does a small amount of work, and returns any better solution. `admits` sees each cut and the
    /// depth of its node, and may withhold it.
    pub fn step(&mut self, admits: Admits) -> Option<Solution> {
        let has_turn =
            self.neighbourhoods.account.has_turn(self.search.work, self.search.phase == Phase::Root);
        if has_turn && self.search.incumbent.is_some() {
            return self.polish();
        }
        let mut round = Tally::default();
        let mut counting = |model: &LevelModel, cut: &LevelCut, depth| {
            admits(model, cut, depth).then(|| round.count(cut)).is_some()
        };
        self.tools.met = None;
        let found = self.search.step(&mut self.tools, &mut counting);
        self.met.extend(self.tools.met.take());
        self.tally += round.as_round();
        found
    }

    /// A step of the heuristic alone.
    pub fn polish(&mut self) -> Option<Solution> {
        let search = &self.search;
        let guide = || {
            let point = search.open_nodes().last().unwrap_or(&search.root).lp.point_by_ids();
            Arc::new(Guide { levels: search.root.lp.level_ids().into(), point })
        };
        let incumbent = search.incumbent.as_ref()?;
        let found = self.neighbourhoods.step(&search.problem.model, guide, incumbent, &mut self.tools);
        found.filter(|found| self.search.adopt(found.clone()))
    }

    /// Notes that a solution of this cost is known elsewhere. If it is given, the heuristic starts from it.
    pub fn follow(&mut self, cost: f64, solution: Option<Solution>) {
        self.search.follow(cost, solution);
    }

    /// The solutions beyond the cutoff that the search has met since the last call.
    pub fn take_met(&mut self) -> Vec<Solution> {
        std::mem::take(&mut self.met)
    }

    pub fn model(&self) -> &LevelModel {
        &self.search.problem.model
    }

    pub fn standing(&self) -> Standing {
        let (search, bound) = (&self.search, self.search.bound());
        Standing {
            stage: match search.phase {
                Phase::Finished => Stage::Finished,
                Phase::Stuck => Stage::Stuck,
                _ => Stage::Searching,
            },
            bound,
            first_bound: search.first_bound,
            root_bound: search.root_bound(),
            has_solution: search.goal.has_rival,
            gap: search.goal.limit - bound,
            nodes: search.nodes,
            cutoffs: search.cutoffs(),
            iterations: self.tools.workspace.iterations,
            work: self.tools.work(),
            tally: self.tally,
            is_between_nodes: search.is_between_nodes(),
            wants_to_polish: search.incumbent.is_some() && self.neighbourhoods.account.has_hope(self.model()),
        }
    }

    /// Roughly what it holds, in bytes.
    pub fn memory(&self) -> usize {
        let nodes = self.search.open_nodes().iter().chain([&self.search.root]);
        nodes.map(|node| node.lp.memory()).sum::<usize>() + 100 * self.model().levels.len()
    }
}
