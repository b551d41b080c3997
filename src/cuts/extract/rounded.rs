//! The rows as nodes with integer data, built once for a run.

use std::ops::Range;

use super::grid::{Grid, MAX_UNITS};
use crate::model::{Model, Tolerances};
use crate::network::{Bounds, Links, Literal, Network};

/// Stands for the other end of an entry that nothing cancels.
pub const NO_NODE: u32 = u32::MAX;
/// The constant of a term without a bound, and minus the demand of a missing side. It outweighs
/// every real demand, so a set that it enters yields no knapsack.
const BLOCKED: i64 = 4 * MAX_UNITS;
/// The size assumed of an unbounded variable whose coefficients cancel only up to rounding.
pub const HUGE_VALUE: f64 = 1e9;

/// An upper estimate of one term: `constant + weight * literal`.
#[derive(Debug, Clone, Copy)]
pub struct Term {
    pub constant: i64,
    /// The weight is 0 if there is no literal.
    pub weight: i64,
    pub literal: Literal,
    /// By how many units the term may exceed this in a solution that the solver accepts.
    pub tolerance: f64,
}

/// One entry of a row. Side 0 reads the scaled row as `>=`, side 1 reads its negation as `>=`.
#[derive(Debug, Clone, Copy)]
pub struct Entry {
    /// The node that holds the entry which cancels this one.
    pub other: u32,
    /// The index of the entry that cancels this one, if there is one.
    pub twin: u32,
    pub sides: [Term; 2],
}

/// A term `units * column` that is never negative, with or without a literal that switches it off.
#[derive(Debug, Clone, Copy)]
pub struct Flow {
    pub column: usize,
    pub units: f64,
    /// The side on which the term is positive.
    pub side: usize,
    pub has_literal: bool,
}

#[derive(Debug, Clone)]
pub struct Node {
    /// The row's index in the model.
    pub row: usize,
    pub entries: Range<usize>,
    /// Whether the node is in a network with other nodes.
    pub is_linked: bool,
    /// For each side, whether a flow's bound is over twice the whole demand, as under a shared capacity.
    pub is_loose: [bool; 2],
    /// For each side, the `d` in `sum of terms >= d`.
    pub demand: [i64; 2],
    /// By how many units an accepted solution may miss the demand.
    pub tolerance: [f64; 2],
}

#[derive(Debug, Default)]
pub struct RoundedNetwork {
    pub nodes: Vec<Node>,
    pub entries: Vec<Entry>,
    /// The flow of each entry that is one.
    pub flows: Vec<Option<Flow>>,
    /// The columns that literals refer to, in ascending order.
    pub binaries: Vec<usize>,
    /// The number of nodes that have a link.
    pub linked_nodes: usize,
    /// Whether the linked nodes are all of the model's own rows, apart from variable bounds.
    pub is_whole_model: bool,
    /// Whether they are at least half of those rows, and most entries are flows with an indicator.
    pub is_most_of_model: bool,
    /// Whether few flows share their indicator, unlike those of a facility or of a link for many products.
    pub has_own_indicators: bool,
    /// The number of rows left out for their length.
    pub skipped_rows: usize,
    pub tolerances: Tolerances,
}

impl RoundedNetwork {
    pub fn new(recognised: &Network) -> Self {
        let Network { model, bounds, links, skipped, .. } = recognised;
        let mut network = Self {
            linked_nodes: recognised.linked_rows(),
            skipped_rows: skipped.len(),
            tolerances: model.tolerances,
            ..Self::default()
        };
        let mut builder = Builder { model, bounds, links, first_end: vec![None; model.columns.len()] };
        for rows in &links.networks {
            if rows.len() == 1 && !builder.is_knapsack(rows[0]) {
                continue;
            }
            let grid = builder.grid(rows);
            rows.iter().for_each(|&row| builder.add_node(&mut network, row, grid, rows.len() > 1));
        }
        let terms = network.entries.iter().flat_map(|entry| entry.sides).filter(|term| term.weight > 0);
        network.binaries = terms.map(|term| term.literal.column as usize).collect();
        network.binaries.sort_unstable();
        network.binaries.dedup();
        let charged = network.flows.iter().flatten().filter(|flow| flow.has_literal).count();
        let own_rows = recognised.rows.iter().filter(|&&row| !model.rows[row].auxiliary).count();
        network.is_whole_model = skipped.is_empty() && network.linked_nodes == own_rows;
        network.is_most_of_model =
            2 * network.linked_nodes >= own_rows && 2 * charged > network.entries.len();
        // Each flow has up to two entries, and two flows may be the two directions of one link.
        network.has_own_indicators = charged <= 5 * network.binaries.len();
        network
    }

    pub fn entries_of(&self, node: u32) -> &[Entry] {
        &self.entries[self.nodes[node as usize].entries.clone()]
    }
}

struct Builder<'a> {
    model: &'a Model,
    bounds: &'a Bounds,
    links: &'a Links,
    /// For each arc, the node and entry of the end that was added first.
    first_end: Vec<Option<(u32, u32)>>,
}

impl Builder<'_> {
    /// The factor and the demand of each side of a row.
    fn sides(&self, index: usize) -> [(f64, f64); 2] {
        let (row, scale) = (&self.model.rows[index], self.links.scale[index]);
        [scale, -scale].map(|factor| (factor, factor * if factor > 0.0 { row.lhs } else { row.rhs }))
    }

    /// Whether a side of a row without links can yield a cut. With equal weights that divide the
    /// demand, as in set covering and cardinality rows, the row is its own hull.
    fn is_knapsack(&self, index: usize) -> bool {
        let entries = &self.model.rows[index].entries;
        self.sides(index).into_iter().any(|(factor, demand)| {
            let estimates = || entries.iter().map(|&(column, a)| self.bounds.estimate(column, factor * a));
            let demand = demand - estimates().map(|estimate| estimate.constant).sum::<f64>();
            let mut weights = estimates().map(|estimate| estimate.weight).filter(|&weight| weight > 0.0);
            let is_own_hull = |first: f64| {
                entries.iter().all(|entry| self.model.columns[entry.0].binary)
                    && (demand / first).fract() == 0.0
                    && weights.clone().all(|weight| weight == first)
            };
            demand > 0.0
                && weights.clone().next().is_some_and(|first| !is_own_hull(first))
                && weights.nth(1).is_some()
        })
    }

    /// The grid for the demands and term bounds of one network's rows.
    fn grid(&self, rows: &[usize]) -> Grid {
        let mut values = Vec::new();
        let mut magnitude = 0.0;
        for &row in rows {
            for (factor, demand) in self.sides(row).into_iter().filter(|side| side.1.is_finite()) {
                values.push(demand);
                magnitude += demand.abs();
                for &(column, a) in &self.model.rows[row].entries {
                    let estimate = self.bounds.estimate(column, factor * a);
                    values.extend([estimate.constant, estimate.weight]);
                    magnitude += (-estimate.constant).max(0.0);
                }
            }
        }
        Grid::new(values.into_iter(), magnitude)
    }

    fn add_node(&mut self, network: &mut RoundedNetwork, index: usize, grid: Grid, is_linked: bool) {
        let (row, sides) = (&self.model.rows[index], self.sides(index));
        let (node, start) = (network.nodes.len() as u32, network.entries.len());
        let mut tolerance = [0.0; 2];
        let demand = [0, 1].map(|side| {
            let (factor, demand) = sides[side];
            if !demand.is_finite() {
                return -BLOCKED;
            }
            tolerance[side] += grid.units(factor.abs() * self.model.tolerance(demand / factor));
            -grid.up(-demand, &mut tolerance[side])
        });
        for &(column, a) in &row.entries {
            let terms = [0, 1].map(|side| self.term(column, sides[side].0 * a, demand[side], grid));
            let mut entry = Entry { other: NO_NODE, twin: 0, sides: terms };
            if let Some(ends) = self.links.arcs[column].filter(|ends| ends.iter().any(|end| end.0 == index)) {
                let left_over = ends.iter().map(|&(row, a)| self.links.scale[row] * a).sum::<f64>().abs();
                let bounds = &self.model.columns[column];
                let size = Some(bounds.lower.abs().max(bounds.upper.abs())).filter(|size| size.is_finite());
                tolerance
                    .iter_mut()
                    .for_each(|tolerance| *tolerance += grid.units(left_over * size.unwrap_or(HUGE_VALUE)));
                let own = (node, network.entries.len() as u32);
                if let Some((other, twin)) = self.first_end[column].replace(own) {
                    (entry.other, entry.twin) = (other, twin);
                    let first = &mut network.entries[twin as usize];
                    (first.other, first.twin) = own;
                }
            }
            network.entries.push(entry);
            let (bounds, side) = (&self.model.columns[column], usize::from(sides[0].0 * a < 0.0));
            let (Term { constant, weight, .. }, units) = (terms[side], grid.units(sides[side].0 * a));
            let is_flow = !bounds.binary
                && bounds.lower >= 0.0
                && if weight > 0 { constant == 0 } else { is_linked && constant > 0 };
            network.flows.push(is_flow.then_some(Flow { column, units, side, has_literal: weight > 0 }));
        }
        let is_loose = [0, 1].map(|side| {
            let mut own = network.entries[start..].iter().zip(&network.flows[start..]);
            demand[side] > 0
                && own.any(|(entry, flow)| flow.is_some() && entry.sides[side].weight / 2 > demand[side])
        });
        network.nodes.push(Node {
            is_loose,
            row: index,
            is_linked,
            entries: start..network.entries.len(),
            demand,
            tolerance,
        });
    }

    fn term(&self, column: usize, coefficient: f64, demand: i64, grid: Grid) -> Term {
        let estimate = self.bounds.estimate(column, coefficient);
        let literal = estimate.literal.unwrap_or(Literal { column: 0, negated: false });
        if demand == -BLOCKED || grid.units(estimate.constant) >= MAX_UNITS as f64 {
            return Term { constant: BLOCKED, weight: 0, literal, tolerance: 0.0 };
        }
        let mut tolerance = grid.units(estimate.tolerance);
        let [constant, weight] =
            [estimate.constant, estimate.weight].map(|value| grid.up(value, &mut tolerance));
        Term { constant, weight, literal, tolerance }
    }
}
