//! One round of cuts at a node.

use std::sync::Arc;

use super::cuts::{self, Breadth, CellSearch, ForestCut, LevelCut, LevelSearch};
use super::model::{Level, LevelModel};
use crate::cuts::forest::{Graph, Rounds};

#[derive(Debug)]
enum Roundings {
    Exact(Box<LevelSearch>),
    OnCells(Box<CellSearch>),
}

#[derive(Debug)]
pub struct Cutter {
    roundings: Roundings,
    forests: Rounds,
    /// The number of threads of the caller's pool that a round at the root may use.
    threads: usize,
}

impl Cutter {
    pub fn new(model: &LevelModel, threads: usize) -> Self {
        let roundings = if model.is_coarse() {
            Roundings::OnCells(Box::default())
        } else {
            Roundings::Exact(Box::new(LevelSearch::new(model.largest_amount())))
        };
        Self { roundings, forests: Rounds::default(), threads }
    }

    /// Forgets all that could change a later round. `seed` says which search for forest cuts comes first.
    pub fn reset(&mut self, seed: u64) {
        self.forests = Rounds::after(seed);
        match &mut self.roundings {
            Roundings::Exact(search) => search.work = 0,
            Roundings::OnCells(search) => search.work = 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.forests.work()
            + match &self.roundings {
                Roundings::Exact(search) => search.work,
                Roundings::OnCells(search) => search.work,
            }
    }

    /// Returns the rounding cuts that the point violates, and then the forest cuts if there is a graph.
    pub fn separate(
        &mut self,
        (model, graph): (&LevelModel, Option<&Graph>),
        point: &[(Level, f64)],
        breadth: Breadth,
        is_root: bool,
    ) -> Vec<LevelCut> {
        let threads = if is_root { self.threads } else { 1 };
        let mut roundings = || match &mut self.roundings {
            Roundings::Exact(search) => {
                search.threads = threads;
                search.separate(model, point, breadth)
            }
            Roundings::OnCells(search) => search.separate(model, point, breadth),
        };
        let Some(graph) = graph else {
            return roundings();
        };
        let mut forests = || self.forests.run(graph, &cuts::terms(graph, point), is_root, u64::MAX);
        let (mut cuts, forests) =
            if threads > 1 { rayon_core::join(roundings, forests) } else { (roundings(), forests()) };
        cuts.extend(
            forests.into_iter().map(|forest| LevelCut::Forest(Arc::new(ForestCut::new(graph, forest)))),
        );
        cuts
    }
}
