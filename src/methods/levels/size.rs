//! How large a level model would be, counted before it is built, and whether that pays.

use super::grid::Grid;
use crate::network::{Tariff, Tariffs};
use crate::search::{Closeness, Refusal};

/// Beyond these sizes the LP's dense inverse and the tables of rounding functions grow too large.
const MAX_NODES: usize = 600;
const MAX_LEVELS: u64 = 500_000;
const MAX_REACH: u64 = 1000;
/// In networks that are no transportation problems, the limit on an arc's levels is this many times lower.
const OTHER_NETWORKS: u64 = 5;
/// With more levels than this on the mean arc of a transportation problem, cells are faster.
const MOST_EXACT: f64 = 45.0;
/// Beside cells, arcs with a step may add this many levels to the mean arc.
const MOST_STEPS: u64 = 20;
/// The mean arc gets this many cells if supply exceeds demand. Forest cuts are weak then, and finer cells gain
/// more. In a balanced network, one cell for each band is fastest.
const SPARE_CELLS: i64 = 8;

/// Which levels and cuts a level model gets.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Layout {
    /// Without a grid, every amount is a level.
    pub grid: Option<Grid>,
    pub has_forests: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Size {
    /// The number of nodes, without the outside.
    pub nodes: usize,
    /// The number of flows, without the slacks.
    pub arcs: usize,
    pub side_rows: usize,
    pub levels: u64,
    /// The value of a flow that carries one unit.
    pub unit: f64,
    /// Whether every node only sends or only receives, and most arcs have charges of their own. Then
    /// each row is a knapsack equation, and levels are at their best.
    pub is_transportation: bool,
    /// Whether two in three arcs have charges of their own, in a network of any shape.
    pub has_own_charges: bool,
    /// The most levels of one arc.
    reach: u64,
    /// The number of integers that belong to no arc.
    loose_integers: usize,
    /// The number of settings of the arcs' integers, summed over the arcs.
    bands: u64,
    /// The number of levels on arcs whose amounts must be multiples of a step, which cells cannot express.
    steps: u64,
    /// Whether supply exceeds demand, or the reverse.
    has_spare: bool,
}

impl Size {
    pub fn of(tariffs: &Tariffs) -> Self {
        let span = |arc: &Tariff| {
            let ends = arc.bands.iter().flat_map(|band| [band.least, band.most]);
            (ends.clone().max().unwrap_or(0) - ends.min().unwrap_or(0)) as u64
        };
        let levels = |arc: &Tariff| match tariffs.mixing_row {
            Some(_) => arc.bands.iter().map(|band| (band.most - band.least + 1) as u64).sum(),
            None => (span(arc) / arc.step.unwrap_or(1).max(1) as u64).max(arc.bands.len() as u64 / 2),
        };
        let count =
            |arc: &Tariff| arc.bands.len() as u64 * (1 + span(arc) / arc.step.unwrap_or(1).max(1) as u64);
        let nodes = tariffs.balances.len() - 1;
        let mut ways = vec![[false; 2]; nodes + 1];
        for (arc, is_reversed) in
            tariffs.arcs.iter().zip(tariffs.reversed_arcs()).filter(|pair| span(pair.0) > 0)
        {
            // A slack is small beside the flows, whichever way it runs.
            ways[arc.tail][usize::from(is_reversed)] |= arc.flow.is_some();
            ways[arc.head][usize::from(!is_reversed)] |= arc.flow.is_some();
        }
        let flows = || tariffs.arcs.iter().filter(|arc| arc.flow.is_some());
        let is_own = |&column: &usize| column < tariffs.roles.user_columns();
        let charged = flows().filter(|arc| arc.own_columns.iter().any(is_own)).count();
        let (arcs, loose_integers) =
            (flows().count(), tariffs.arcs.iter().filter(|arc| arc.tail == arc.head).count());
        Self {
            nodes,
            arcs,
            side_rows: tariffs.side_rows.len(),
            levels: tariffs.arcs.iter().map(levels).sum(),
            unit: tariffs.unit,
            is_transportation: !ways[..nodes].contains(&[true; 2])
                && 2 * charged >= arcs
                && loose_integers <= nodes,
            has_own_charges: 3 * charged >= 2 * arcs && loose_integers <= nodes,
            reach: tariffs.arcs.iter().map(span).max().unwrap_or(0),
            loose_integers,
            bands: tariffs.arcs.iter().map(|arc| arc.bands.len() as u64).sum(),
            steps: tariffs.arcs.iter().filter(|arc| arc.step.is_some()).map(count).sum(),
            has_spare: tariffs.balances[nodes] != 0,
        }
    }

    /// Returns the layout that pays, or why none does. The mean arc may have `most` levels.
    pub fn layout(&self, most: u64, allows_cells: bool) -> Result<Layout, Refusal> {
        let per_arc = self.levels as f64 / self.arcs.max(1) as f64;
        let is_large = per_arc > MOST_EXACT || self.reach > MAX_REACH || self.levels > MAX_LEVELS;
        let is_few = |levels: u64| levels <= MOST_STEPS * self.arcs as u64;
        if !(allows_cells && is_large && self.is_transportation && is_few(self.steps)) {
            return self.objection(most).map_or(Ok(Layout { grid: None, has_forests: false }), Err);
        }
        let has_spare = self.has_spare;
        let grid = if has_spare {
            Grid { width: (per_arc / SPARE_CELLS as f64).ceil() as i64, most_cells: 4 * SPARE_CELLS }
        } else {
            Grid { width: 1, most_cells: 1 }
        };
        let ends = 2 * self.arcs as u64 * if has_spare { SPARE_CELLS as u64 } else { 1 };
        let coarse = Self { levels: self.steps + self.bands.max(ends), reach: 0, ..*self };
        coarse.objection(most).map_or(Ok(Layout { grid: Some(grid), has_forests: !has_spare }), Err)
    }

    fn objection(&self, most: u64) -> Option<Refusal> {
        const REMEDY: &str = "round the amounts to a coarser unit, or bound the flows";
        let most = if self.is_transportation { most } else { most / OTHER_NETWORKS };
        let per_arc = self.levels / self.arcs.max(1) as u64;
        if 2 * self.loose_integers > self.arcs {
            let cause = format!(
                "{} integers belong to no arc, too many beside {} arcs",
                self.loose_integers, self.arcs
            );
            return Some(Refusal { cause, closeness: Closeness::Far });
        }
        let cause = if per_arc > most {
            format!("an arc has {per_arc} levels on average, and more than {most} do not pay: {REMEDY}")
        } else if self.reach > MAX_REACH {
            format!("an arc or slack has {} levels, more than {MAX_REACH}: {REMEDY}", self.reach)
        } else if self.levels > MAX_LEVELS {
            format!("there would be {} levels, more than {MAX_LEVELS}: {REMEDY}", self.levels)
        } else if self.nodes > MAX_NODES {
            format!("the network has more than {MAX_NODES} nodes")
        } else {
            return None;
        };
        Some(Refusal { cause, closeness: Closeness::Matched })
    }
}
