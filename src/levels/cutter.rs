//! One round of cuts at a node.

use std::sync::Arc;

use super::cuts::{self, Breadth, ForestCut, LevelCut, SetSearch, WaveSearch};
use super::model::{Level, LevelModel};
use crate::forest::{Graph, Rounds};

#[derive(Debug)]
enum Roundings {
    Exact(Box<SetSearch>),
    OnCells(Box<WaveSearch>),
}

#[derive(Debug)]
pub struct Cutter {
    roundings: Roundings,
    forests: Rounds,
}

impl Cutter {
    pub fn new(model: &LevelModel) -> Self {
        let roundings = if model.is_coarse() {
            Roundings::OnCells(Box::default())
        } else {
            Roundings::Exact(Box::new(SetSearch::new(model.reach())))
        };
        Self { roundings, forests: Rounds::default() }
    }

    /// The steps taken so far.
    pub fn work(&self) -> u64 {
        self.forests.work()
            + match &self.roundings {
                Roundings::Exact(search) => search.work,
                Roundings::OnCells(search) => search.work,
            }
    }

    pub fn roundings(
        &mut self,
        model: &LevelModel,
        point: &[(Level, f64)],
        breadth: Breadth,
    ) -> Vec<LevelCut> {
        match &mut self.roundings {
            Roundings::Exact(search) => search
                .separate(model, point, breadth)
                .into_iter()
                .map(Arc::new)
                .map(LevelCut::Rounding)
                .collect(),
            Roundings::OnCells(search) => search
                .separate(model, point, breadth)
                .into_iter()
                .map(Arc::new)
                .map(LevelCut::Cells)
                .collect(),
        }
    }

    pub fn forests(&mut self, graph: &Graph, point: &[(Level, f64)], is_root: bool) -> Vec<LevelCut> {
        let values = cuts::terms(graph, point);
        let found = self.forests.run(graph, &values, is_root, u64::MAX);
        found.into_iter().map(|forest| LevelCut::Forest(Arc::new(ForestCut::new(graph, forest)))).collect()
    }
}
