//! Forest cuts on levels. An arc's indicator is the sum of its levels.

use crate::cuts::forest::{self, Forest, Graph, OUTSIDE};
use crate::methods::levels::model::{Level, LevelModel};

/// The network that forest cuts see. An arc has a fixed charge if it has no level in tier 0.
pub fn graph(model: &LevelModel) -> Graph {
    let outside = model.balances.len() - 1;
    let arc = |arc: u32| {
        let levels = model.levels_of(arc);
        let amounts = || levels.iter().map(|level| i64::from(level.amount)).chain([0]);
        let end = |node: u32| if node as usize == outside { OUTSIDE } else { node };
        let [tail, head] = levels.first().map_or([OUTSIDE; 2], |level| [level.tail, level.head].map(end));
        let range = [amounts().min(), amounts().max()].map(Option::unwrap_or_default);
        forest::Arc { tail, head, range, is_charged: levels.iter().all(|level| level.tier > 0) }
    };
    let tolerances = model.balances[..outside].iter().map(|&balance| model.tolerance * balance.abs() as f64);
    Graph::new(
        model.balances[..outside].to_vec(),
        tolerances.collect(),
        (0..model.arcs.len() as u32).map(arc).collect(),
    )
}

/// The LP value of each arc's indicator, or of its amount if it has no fixed charge.
pub fn terms(graph: &Graph, point: &[(Level, f64)]) -> Vec<f64> {
    let mut values = vec![0.0; graph.arcs.len()];
    for (level, value) in point {
        let size = if graph.arcs[level.arc as usize].is_charged { 1 } else { level.amount.abs() };
        values[level.arc as usize] += value * f64::from(size);
    }
    values
}

/// A forest cut, divided by its scale. That is a power of two, so no bit is lost.
#[derive(Debug)]
pub struct ForestCut {
    pub forest: Forest,
    /// For each arc, what [`Self::coefficients`] returns.
    coefficients: Vec<[f32; 2]>,
}

impl ForestCut {
    pub fn new(graph: &Graph, forest: Forest) -> Self {
        debug_assert!(forest.scale().count_ones() == 1);
        let mut coefficients = vec![[0.0; 2]; graph.arcs.len()];
        for &(arc, coefficient) in forest.terms() {
            coefficients[arc as usize][usize::from(!graph.arcs[arc as usize].is_charged)] =
                coefficient as f32 / forest.scale() as f32;
        }
        Self { forest, coefficients }
    }

    /// The coefficient of the arc's indicator, and the coefficient of each unit of its amount.
    #[inline]
    pub fn coefficients(&self, arc: u32) -> [f64; 2] {
        self.coefficients[arc as usize].map(f64::from)
    }

    #[inline]
    pub fn coefficient(&self, level: &Level) -> f64 {
        let [fixed, per_unit] = self.coefficients(level.arc);
        fixed + per_unit * f64::from(level.amount.abs())
    }

    pub fn rhs(&self) -> f64 {
        self.forest.rhs() as f64 / self.forest.scale() as f64
    }
}
