//! A model that is nothing but a fixed-charge network, as a circulation.

use super::{Network, Obstacle};
use crate::model::Presolved;
use crate::model::{Column, Model};

/// From this density on, the `network` preset pays.
const MIN_ARCS_PER_NODE: usize = 4;
/// Up to this many nodes it pays at any density: a few small sets cover the network.
const SMALL: usize = 24;
/// Relative distance from an integer that is taken for rounding noise.
const NOISE: f64 = 1e-13;

/// Which sets of nodes give a network's cuts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// Small ones, which the beam search finds.
    Dense,
    /// It is sparse, with few sources or few sinks: large ones, which maximum flows find.
    Rooted,
    /// Neither search will do. Many arcs have no charge, or it is sparse with sources and sinks all over.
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

/// The variables that an arc stands for.
#[derive(Debug, Clone, Copy)]
struct Source {
    column: usize,
    /// The flow that one unit of the column is.
    scale: f64,
    /// The indicator, and its value when the arc is open.
    indicator: Option<(usize, bool)>,
}

/// A circulation. One node more than the model has rows takes the arcs that have only one end,
/// and each row's right-hand side is an arc from it.
#[derive(Debug)]
pub struct FlowProblem {
    pub nodes: usize,
    /// The variables' arcs, then one for each row.
    pub arcs: Vec<Arc>,
    sources: Vec<Source>,
    /// The best value of each column by itself.
    defaults: Vec<f64>,
    presolved: Presolved,
}

impl FlowProblem {
    /// Succeeds if every row is a node or the bound of one arc by an indicator of its own, however spelled.
    pub fn new(model: &Model, max_row_length: usize) -> Result<Self, Obstacle> {
        let presolved = Presolved::new(model)?;
        Self::of_presolved(&presolved, max_row_length)
            .map_err(|obstacle| obstacle.with_rows(&presolved.origins))
    }

    fn of_presolved(presolved: &Presolved, max_row_length: usize) -> Result<Self, Obstacle> {
        let network = Network::new(&presolved.model, max_row_length);
        let Network { model, links, rows, skipped, .. } = &network;
        if let Some(&row) = skipped.first() {
            return Err(Obstacle::LongRow { row });
        }
        let ground = rows.len();
        let mut ends: Vec<Vec<(usize, f64)>> = vec![Vec::new(); model.columns.len()];
        for (node, &row) in rows.iter().enumerate() {
            model.rows[row]
                .entries
                .iter()
                .for_each(|&(column, a)| ends[column].push((node, links.scale[row] * a)));
        }
        let switches = switches(model, rows, &ends)?;

        let defaults = model.columns.iter().map(Column::best_value);
        let mut problem = Self {
            nodes: ground + 1,
            arcs: Vec::new(),
            sources: Vec::new(),
            defaults: defaults.collect(),
            presolved: presolved.clone(),
        };
        for (index, column) in model.columns.iter().enumerate() {
            let (first, other, coefficient) = match ends[index][..] {
                [] if switches[index].is_none() => continue,
                [(node, a)] => (node, ground, a),
                [(node, a), (other, _)] if links.arcs[index].is_some() => (node, other, a),
                [] => return Err(Obstacle::LooseFlow { column: index }),
                ref all => {
                    let is_end = |row: usize| {
                        links.arcs[index].is_some_and(|ends| ends.iter().any(|end| end.0 == row))
                    };
                    let row = all.iter().map(|end| rows[end.0]).rfind(|&row| !is_end(row));
                    return Err(Obstacle::SideRow { row: row.unwrap_or(rows[all[0].0]), column: index });
                }
            };
            let (tail, head) = if coefficient > 0.0 { (first, other) } else { (other, first) };
            let (scale, switch) = (coefficient.abs(), switches[index]);
            let upper = switch.map_or(column.upper, |switch| switch.capacity.min(column.upper));
            let fixed_cost = switch.map_or(0.0, |switch| switch.cost);
            problem.arcs.push(Arc {
                tail,
                head,
                lower: scale * column.lower,
                upper: scale * upper,
                unit_cost: column.cost / scale,
                fixed_cost,
            });
            problem.sources.push(Source {
                column: index,
                scale,
                indicator: switch.map(|switch| switch.indicator),
            });
        }
        for (node, &index) in rows.iter().enumerate() {
            let (a, b) =
                (links.scale[index] * model.rows[index].lhs, links.scale[index] * model.rows[index].rhs);
            problem.arcs.push(Arc {
                tail: ground,
                head: node,
                lower: a.min(b),
                upper: a.max(b),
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

    /// Flows at a vertex are sums of bounds, so they are multiples of any step that all bounds are.
    fn require_integer_vertices(&self, model: &Model) -> Result<(), Obstacle> {
        let mut checked_steps = Vec::new();
        for source in self.sources.iter().filter(|source| model.columns[source.column].integer) {
            if checked_steps.contains(&source.scale) {
                continue;
            }
            let fits = |bound: f64| {
                let steps = bound / source.scale;
                !steps.is_finite() || (steps - steps.round()).abs() <= NOISE * steps.abs()
            };
            if !self.arcs.iter().all(|arc| fits(arc.lower) && fits(arc.upper)) {
                return Err(Obstacle::IntegerColumn { column: source.column });
            }
            checked_steps.push(source.scale);
        }
        Ok(())
    }

    pub fn shape(&self) -> Shape {
        let charged = || self.sources.iter().zip(&self.arcs).filter(|(source, _)| source.indicator.is_some());
        let (arcs, nodes) = (charged().count(), self.nodes - 1);
        let mut degrees = vec![0; self.nodes];
        charged().flat_map(|(_, arc)| [arc.tail, arc.head]).for_each(|node| degrees[node] += 1);
        // With few sources and many sinks there are few arcs for each node, yet all nodes are close.
        let has_hub = degrees[..nodes].iter().any(|&degree| 2 * degree >= nodes);
        let is_dense = arcs >= MIN_ARCS_PER_NODE * nodes || has_hub && 2 * arcs >= MIN_ARCS_PER_NODE * nodes;
        let sides = &self.arcs[self.sources.len()..];
        let [sources, sinks] = [
            sides.iter().filter(|side| side.upper > 0.0).count(),
            sides.iter().filter(|side| side.lower < 0.0).count(),
        ];
        if 3 * arcs < 2 * self.sources.len() {
            Shape::Other
        } else if is_dense || nodes <= SMALL {
            Shape::Dense
        } else if 4 * sources.min(sinks) <= nodes {
            Shape::Rooted
        } else {
            Shape::Other
        }
    }

    /// An arc at a capacity that its node enforces anyway would only block pivots.
    fn drop_implied_capacities(&mut self) {
        let (arcs, sides) = self.arcs.split_at_mut(self.sources.len());
        // For each node, whether all its arcs leave it and whether all enter it, with flows from 0.
        let mut one_way = vec![[true; 2]; self.nodes];
        for arc in arcs.iter() {
            one_way[arc.tail] = [one_way[arc.tail][0] && arc.lower >= 0.0, false];
            one_way[arc.head] = [false, one_way[arc.head][1] && arc.lower >= 0.0];
        }
        for arc in arcs {
            let by_tail =
                sides.get(arc.tail).is_some_and(|side| one_way[arc.tail][0] && side.upper <= arc.upper);
            let by_head =
                sides.get(arc.head).is_some_and(|side| one_way[arc.head][1] && -side.lower <= arc.upper);
            if by_tail || by_head {
                arc.upper = f64::INFINITY;
            }
        }
    }

    /// The circulation of a point that satisfies the rows.
    pub fn flows(&self, values: &[f64]) -> Vec<f64> {
        let mut flows = vec![0.0; self.arcs.len()];
        let mut outflow = vec![0.0; self.nodes];
        for ((flow, source), arc) in flows.iter_mut().zip(&self.sources).zip(&self.arcs) {
            *flow = source.scale * values[source.column];
            outflow[arc.tail] += *flow;
            outflow[arc.head] -= *flow;
        }
        flows[self.sources.len()..].copy_from_slice(&outflow[..self.nodes - 1]);
        flows
    }

    /// The columns' values for a circulation whose flows are exactly at a bound where they are near one.
    pub fn values(&self, flows: &[f64]) -> Vec<f64> {
        let mut values = self.defaults.clone();
        for ((source, arc), &flow) in self.sources.iter().zip(&self.arcs).zip(flows) {
            values[source.column] = flow / source.scale;
            if let Some((indicator, open)) = source.indicator {
                values[indicator] = f64::from(open == (flow > arc.lower));
            }
        }
        self.presolved.restore(&mut values);
        values
    }
}

#[derive(Debug, Clone, Copy)]
struct Switch {
    indicator: (usize, bool),
    capacity: f64,
    cost: f64,
}

/// The switch of each column, unless some bound row is not the plain `x <= m y` of an arc.
fn switches(
    model: &Model,
    nodes: &[usize],
    ends: &[Vec<(usize, f64)>],
) -> Result<Vec<Option<Switch>>, Obstacle> {
    let mut switches = vec![None; model.columns.len()];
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
        let switch =
            Switch { indicator: (bound.indicator, open), capacity: bound.at[usize::from(open)], cost };
        if !closes || switches[bound.column].replace(switch).is_some() {
            return Err(Obstacle::OtherBound { row, column: bound.column });
        }
        if let Some(row) = other_row {
            return Err(Obstacle::SharedIndicator { row, column: bound.indicator });
        }
        if cost < 0.0 {
            return Err(Obstacle::NegativeCharge { column: bound.indicator });
        }
    }
    Ok(switches)
}
