//! Recognises a model that is nothing but a fixed-charge network, and reads it as a circulation.
//!
//! After presolving and scaling, each row must be one of these, where each binary `y_a` is in no other row:
//!
//! ```text
//!   lhs_v <= sum_{a out of v} x_a - sum_{a into v} x_a <= rhs_v      a node v
//!   x_a <= m_a y_a                                                   the link of an arc a
//! ```

use std::rc::Rc;

use super::{Network, Obstacle};
use crate::model::{Column, Model, Presolved};

/// From this density on, the `network` preset pays.
const MIN_ARCS_PER_NODE: usize = 4;
/// Up to this many nodes the preset pays at any density: a few small sets cover the network.
const SMALL: usize = 24;
/// Relative distance from an integer that is taken for rounding noise.
const NOISE: f64 = 1e-13;

/// The shape of a network, which decides how to search for the sets of nodes that give its cuts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// The network is dense or small. Small sets give the cuts, and the beam search finds them.
    Dense,
    /// The network is sparse, with few sources or few sinks. Large sets give the cuts, and maximum flows find them.
    Rooted,
    /// Neither search suits it: many arcs have no charge, or it is sparse with sources and sinks all over.
    Other,
}

/// A flow from `tail` to `head`, which pays `fixed_cost` unless it is at its lower bound.
#[derive(Debug, Clone, Copy)]
pub struct Arc {
    pub tail: usize,
    pub head: usize,
    pub lower: f64,
    pub upper: f64,
    pub unit_cost: f64,
    pub fixed_cost: f64,
}

/// The variables that an arc stands for. Its flow is `scale * column`.
#[derive(Debug, Clone, Copy)]
struct ArcColumns {
    column: usize,
    scale: f64,
    /// The indicator, and its value when the arc is open.
    indicator: Option<(usize, bool)>,
}

/// A circulation, with a node for each balance row and a last one for the outside. An arc with only one end in the rows
/// has its other end there, and the sides of each row bound an arc from there to the row's node.
#[derive(Debug)]
pub struct FlowProblem {
    pub nodes: usize,
    /// The variables' arcs, then one for each row.
    pub arcs: Vec<Arc>,
    arc_columns: Vec<ArcColumns>,
    /// The value of each column that belongs to no arc: the one that its cost prefers.
    defaults: Vec<f64>,
    presolved: Rc<Presolved>,
}

impl FlowProblem {
    /// Succeeds if each row of the presolved model is a node, or the link of one arc to an indicator of its own.
    pub fn new(presolved: Rc<Presolved>, max_row_length: usize) -> Result<Self, Obstacle> {
        let network = Network::new(&presolved.model, max_row_length);
        let Network { model, links, rows, skipped, .. } = &network;
        if let Some(&row) = skipped.first() {
            return Err(Obstacle::LongRow { row: presolved.origins[row] });
        }
        let outside = rows.len();
        let ends = model.column_entries_in(rows.iter().copied());
        let arc_links = arc_links(&presolved, rows, &ends)?;

        let defaults = model.columns.iter().map(Column::best_value);
        let mut problem = Self {
            nodes: outside + 1,
            arcs: Vec::new(),
            arc_columns: Vec::new(),
            defaults: defaults.collect(),
            presolved: Rc::clone(&presolved),
        };
        for (index, column) in model.columns.iter().enumerate() {
            let (first, other, a) = match ends[index][..] {
                [] if arc_links[index].is_none() => continue,
                [(node, a)] => (node, outside, a),
                [(node, a), (other, _)] if links.arcs[index].is_some() => (node, other, a),
                [] => return Err(Obstacle::LooseFlow { column: index }),
                ref all => {
                    let is_end = |row: usize| {
                        links.arcs[index].is_some_and(|ends| ends.iter().any(|end| end.0 == row))
                    };
                    let row = all.iter().map(|end| rows[end.0]).rfind(|&row| !is_end(row));
                    let row = presolved.origins[row.unwrap_or(rows[all[0].0])];
                    return Err(Obstacle::SideRow { row, column: index });
                }
            };
            let coefficient = links.scale[rows[first]] * a;
            let (tail, head) = if coefficient > 0.0 { (first, other) } else { (other, first) };
            let (scale, link) = (coefficient.abs(), arc_links[index]);
            let upper = link.map_or(column.upper, |link| link.capacity.min(column.upper));
            let fixed_cost = link.map_or(0.0, |link| link.cost);
            problem.arcs.push(Arc {
                tail,
                head,
                lower: scale * column.lower,
                upper: scale * upper,
                unit_cost: column.cost / scale,
                fixed_cost,
            });
            problem.arc_columns.push(ArcColumns {
                column: index,
                scale,
                indicator: link.map(|link| link.indicator),
            });
        }
        for (node, &index) in rows.iter().enumerate() {
            let [lower, upper] = network.scaled_sides(index);
            problem.arcs.push(Arc {
                tail: outside,
                head: node,
                lower,
                upper,
                unit_cost: 0.0,
                fixed_cost: 0.0,
            });
        }
        if network.linked_rows() == 0 || problem.arcs.iter().all(|arc| arc.fixed_cost <= 0.0) {
            return Err(Obstacle::NoChargedArc);
        }
        problem.require_integer_vertices(model)?;
        problem.drop_implied_capacities();
        Ok(problem)
    }

    /// Fails unless integer flows are integer at every vertex. Flows there are sums of bounds, so it is enough that
    /// every bound is a multiple of each integer column's scale.
    fn require_integer_vertices(&self, model: &Model) -> Result<(), Obstacle> {
        let mut checked_steps = Vec::new();
        for columns in self.arc_columns.iter().filter(|arc| model.columns[arc.column].integer) {
            if checked_steps.contains(&columns.scale) {
                continue;
            }
            let fits = |bound: f64| {
                let steps = bound / columns.scale;
                !steps.is_finite() || (steps - steps.round()).abs() <= NOISE * steps.abs()
            };
            if !self.arcs.iter().all(|arc| fits(arc.lower) && fits(arc.upper)) {
                return Err(Obstacle::IntegerColumn { column: columns.column });
            }
            checked_steps.push(columns.scale);
        }
        Ok(())
    }

    pub fn shape(&self) -> Shape {
        let charged = || self.arc_columns.iter().zip(&self.arcs).filter(|(arc, _)| arc.indicator.is_some());
        let (arcs, nodes) = (charged().count(), self.nodes - 1);
        let mut degrees = vec![0; self.nodes];
        charged().flat_map(|(_, arc)| [arc.tail, arc.head]).for_each(|node| degrees[node] += 1);
        // With few sources and many sinks there are few arcs for each node, yet all nodes are close.
        let has_hub = degrees[..nodes].iter().any(|&degree| 2 * degree >= nodes);
        let is_dense = arcs >= MIN_ARCS_PER_NODE * nodes || has_hub && 2 * arcs >= MIN_ARCS_PER_NODE * nodes;
        let sides = &self.arcs[self.arc_columns.len()..];
        let sources = sides.iter().filter(|side| side.upper > 0.0).count();
        let sinks = sides.iter().filter(|side| side.lower < 0.0).count();
        if 3 * arcs < 2 * self.arc_columns.len() {
            Shape::Other
        } else if is_dense || nodes <= SMALL {
            Shape::Dense
        } else if 4 * sources.min(sinks) <= nodes {
            Shape::Rooted
        } else {
            Shape::Other
        }
    }

    /// Removes each capacity that a node's supply or demand implies, since it would only block pivots.
    fn drop_implied_capacities(&mut self) {
        let (arcs, sides) = self.arcs.split_at_mut(self.arc_columns.len());
        let (mut only_sends, mut only_receives) = (vec![true; self.nodes], vec![true; self.nodes]);
        for arc in arcs.iter() {
            only_sends[arc.tail] &= arc.lower >= 0.0;
            only_receives[arc.head] &= arc.lower >= 0.0;
            (only_receives[arc.tail], only_sends[arc.head]) = (false, false);
        }
        for arc in arcs {
            let by_tail =
                only_sends[arc.tail] && sides.get(arc.tail).is_some_and(|side| side.upper <= arc.upper);
            let by_head =
                only_receives[arc.head] && sides.get(arc.head).is_some_and(|side| -side.lower <= arc.upper);
            if by_tail || by_head {
                arc.upper = f64::INFINITY;
            }
        }
    }

    /// The circulation of a point that satisfies the rows.
    pub fn flows(&self, values: &[f64]) -> Vec<f64> {
        let mut flows = vec![0.0; self.arcs.len()];
        let mut outflow = vec![0.0; self.nodes];
        for ((flow, columns), arc) in flows.iter_mut().zip(&self.arc_columns).zip(&self.arcs) {
            *flow = columns.scale * values[columns.column];
            outflow[arc.tail] += *flow;
            outflow[arc.head] -= *flow;
        }
        flows[self.arc_columns.len()..].copy_from_slice(&outflow[..self.nodes - 1]);
        flows
    }

    /// The columns' values for a circulation whose flows are exactly at a bound where they are near one.
    pub fn values(&self, flows: &[f64]) -> Vec<f64> {
        let mut values = self.defaults.clone();
        for ((columns, arc), &flow) in self.arc_columns.iter().zip(&self.arcs).zip(flows) {
            values[columns.column] = flow / columns.scale;
            if let Some((indicator, open)) = columns.indicator {
                values[indicator] = f64::from(open == (flow > arc.lower));
            }
        }
        self.presolved.restore(&mut values);
        values
    }
}

/// The row `x <= capacity * y` of an arc, and the cost of opening the arc.
#[derive(Debug, Clone, Copy)]
struct ArcLink {
    indicator: (usize, bool),
    capacity: f64,
    cost: f64,
}

/// The link of each column that has one. Fails if a variable bound is not the plain `x <= m y` of an arc.
fn arc_links(
    Presolved { model, origins, .. }: &Presolved,
    nodes: &[usize],
    ends: &[Vec<(usize, f64)>],
) -> Result<Vec<Option<ArcLink>>, Obstacle> {
    let mut arc_links = vec![None; model.columns.len()];
    let mut is_taken = vec![false; model.columns.len()];
    let bound_rows = model.rows.iter().enumerate().filter(|(_, row)| model.is_bound_row(row));
    for (row, bound) in
        bound_rows.flat_map(|(index, row)| model.bounds_in(row).map(move |bound| (index, bound)))
    {
        let (flow, indicator) = (&model.columns[bound.column], &model.columns[bound.indicator]);
        let open = bound.at[1] > bound.at[0];
        let cost = if open { indicator.cost } else { -indicator.cost };
        let is_shared = std::mem::replace(&mut is_taken[bound.indicator], true);
        let other_row = ends[bound.indicator].first().map(|end| nodes[end.0]).or(is_shared.then_some(row));
        let closes =
            bound.is_upper && bound.at[usize::from(!open)] == flow.lower && indicator.lower < indicator.upper;
        let link =
            ArcLink { indicator: (bound.indicator, open), capacity: bound.at[usize::from(open)], cost };
        if !closes || arc_links[bound.column].replace(link).is_some() {
            return Err(Obstacle::OtherBound { row: origins[row], column: bound.column });
        }
        if let Some(row) = other_row {
            return Err(Obstacle::SharedIndicator { row: origins[row], column: bound.indicator });
        }
        if cost < 0.0 {
            return Err(Obstacle::NegativeCharge { column: bound.indicator });
        }
    }
    Ok(arc_links)
}
