//! A cut as the arguments that it was certified from. Reading one back certifies it again.

use std::sync::Arc;

use super::gomory::{GomoryFamily, GomoryFunction};
use super::{CellCut, ForestCut, LevelCut, Rounding};
use crate::cuts::forest::{Certifier, Graph, Recipe};
use crate::methods::levels::model::LevelModel;

/// Checkpoints hold this enum, so new variants must come last.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub enum SavedCut {
    Rounding { nodes: Vec<u32>, modulus: i64, multiplier: i64 },
    Cells { nodes: Vec<u32>, modulus: i64, multiplier: i64, point: Vec<(u32, f64)> },
    Forest { groups: Vec<Vec<u32>>, strong: Vec<u32>, price: Option<i64> },
}

impl LevelCut {
    pub fn saved(&self) -> SavedCut {
        let nodes = self.nodes().to_vec();
        match self {
            Self::Rounding(cut) => {
                let GomoryFunction { modulus, multiplier } = cut.function();
                SavedCut::Rounding { nodes, modulus, multiplier }
            }
            Self::Cells(cut) => {
                let (GomoryFunction { modulus, multiplier }, point) = cut.origin();
                SavedCut::Cells { nodes, modulus, multiplier, point: point.to_vec() }
            }
            Self::Forest(cut) => {
                let Recipe { groups, strong, price } = cut.forest.recipe();
                SavedCut::Forest { groups, strong, price }
            }
        }
    }
}

/// Restores saved cuts.
#[derive(Debug)]
pub struct CutReader {
    family: GomoryFamily,
    certifier: Certifier,
    /// A buffer with a value for each level. It is all zero between calls.
    values: Vec<f64>,
}

impl CutReader {
    pub fn new(model: &LevelModel) -> Self {
        let family = GomoryFamily::new(if model.is_coarse() { 0 } else { model.largest_amount() });
        Self { family, certifier: Certifier::default(), values: vec![0.0; model.levels.len()] }
    }

    /// Returns `None` unless the cut passes its certificate.
    pub fn read(&mut self, model: &LevelModel, graph: Option<&Graph>, saved: &SavedCut) -> Option<LevelCut> {
        Some(match *saved {
            SavedCut::Rounding { ref nodes, modulus, multiplier } => {
                let function = GomoryFunction { modulus, multiplier };
                if model.is_coarse() || !self.family.all.contains(&function) {
                    return None;
                }
                LevelCut::Rounding(Arc::new(Rounding::new(model, &mut self.family, function, nodes.clone())?))
            }
            SavedCut::Cells { ref nodes, modulus, multiplier, ref point } => {
                point.iter().for_each(|&(id, value)| self.values[id as usize] = value);
                let cut =
                    CellCut::new(model, nodes.clone(), GomoryFunction { modulus, multiplier }, &self.values);
                point.iter().for_each(|&(id, _)| self.values[id as usize] = 0.0);
                LevelCut::Cells(Arc::new(cut?))
            }
            SavedCut::Forest { ref groups, ref strong, price } => {
                let (graph, groups) = (graph?, groups.iter().map(Vec::as_slice).collect::<Vec<_>>());
                let forest = self.certifier.certify(graph, &groups, |arc| strong.contains(&arc), price)?;
                LevelCut::Forest(Arc::new(ForestCut::new(graph, forest)))
            }
        })
    }
}
