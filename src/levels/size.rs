//! How large a level model would be, counted before it is built, and whether that pays.

use crate::network::{Tariff, Tariffs};

/// Beyond these the LP's dense inverse and the tables of rounding functions grow too large.
const MAX_NODES: usize = 600;
const MAX_LEVELS: u64 = 500_000;
const MAX_REACH: u64 = 1000;
/// In other networks than transportation problems, levels pay up to this many times fewer.
const OTHER_NETWORKS: u64 = 5;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Size {
    /// Without the outside.
    pub nodes: usize,
    /// The flows, without the slacks.
    pub arcs: usize,
    pub side_rows: usize,
    pub levels: u64,
    /// The value of a flow that carries one unit.
    pub unit: f64,
    /// Whether every node only sends or only receives, and most arcs have charges of their own. Then
    /// each row is a knapsack equation, and levels are at their best.
    pub is_transportation: bool,
    /// The most levels of one arc.
    reach: u64,
    /// The integers that belong to no arc.
    loose_integers: usize,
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
            side_rows: tariffs.sides.len(),
            levels: tariffs.arcs.iter().map(levels).sum(),
            unit: tariffs.unit,
            is_transportation: !ways[..nodes].contains(&[true; 2])
                && 2 * charged >= arcs
                && loose_integers <= nodes,
            reach: tariffs.arcs.iter().map(span).max().unwrap_or(0),
            loose_integers,
        }
    }

    /// Why levels would not pay, as a clause for the user. `most` is the limit on an arc's mean levels.
    pub fn objection(&self, most: u64) -> Option<String> {
        const REMEDY: &str = "round the amounts to a coarser unit, or bound the flows";
        let most = if self.is_transportation { most } else { most / OTHER_NETWORKS };
        let per_arc = self.levels / self.arcs.max(1) as u64;
        Some(if 2 * self.loose_integers > self.arcs {
            format!("{} integers belong to no arc, too many beside {} arcs", self.loose_integers, self.arcs)
        } else if per_arc > most {
            format!("an arc has {per_arc} levels on average, and more than {most} do not pay: {REMEDY}")
        } else if self.reach > MAX_REACH {
            format!("an arc or slack has {} levels, more than {MAX_REACH}: {REMEDY}", self.reach)
        } else if self.levels > MAX_LEVELS {
            format!("there would be {} levels, more than {MAX_LEVELS}: {REMEDY}", self.levels)
        } else if self.nodes > MAX_NODES {
            format!("the network has more than {MAX_NODES} nodes")
        } else {
            return None;
        })
    }
}
