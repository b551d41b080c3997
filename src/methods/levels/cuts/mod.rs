//! Cuts from sets of nodes: rounding cuts on the amounts that cross the boundary, and forest cuts.

mod cell_cut;
mod cell_scorer;
mod certificate;
mod forests;
mod gomory;
mod level_scorer;
mod rounding;
mod saved;
mod score_table;
mod search;
mod tally;

use std::sync::Arc;

use super::model::Level;
pub use cell_cut::CellCut;
pub use cell_scorer::CellSearch;
pub use forests::{ForestCut, graph, terms};
pub use level_scorer::LevelSearch;
pub use rounding::Rounding;
pub use saved::{CutReader, SavedCut};
pub use search::Breadth;
pub use tally::Tally;

/// A certified cut.
#[derive(Debug, Clone)]
pub enum LevelCut {
    Rounding(Arc<Rounding>),
    Cells(Arc<CellCut>),
    Forest(Arc<ForestCut>),
}

impl LevelCut {
    /// How far a point violates the cut. The unit is the right-hand side, or one open arc for a forest cut.
    pub fn violation(&self, point: &[(Level, f64)]) -> f64 {
        fn activity(point: &[(Level, f64)], coefficient: impl Fn(&Level) -> f64) -> f64 {
            point.iter().map(|(level, value)| value * coefficient(level)).sum()
        }
        match self {
            Self::Rounding(cut) => 1.0 - activity(point, |level| cut.coefficient(level)),
            Self::Cells(cut) => 1.0 - activity(point, |level| cut.coefficient(level)),
            Self::Forest(cut) => cut.rhs() - activity(point, |level| cut.coefficient(level)),
        }
    }

    /// The set of nodes that the cut came from.
    pub fn nodes(&self) -> &[u32] {
        match self {
            Self::Rounding(cut) => cut.nodes(),
            Self::Cells(cut) => cut.nodes(),
            Self::Forest(cut) => cut.forest.nodes(),
        }
    }
}
