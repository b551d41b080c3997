//! A model's networks as graphs for forest cuts, and those cuts in the model's variables.

use super::grid::{Grid, MAX_UNITS};
use super::knapsack::{Cut, Point};
use super::rounded::HUGE_VALUE;
use crate::cuts::forest::{Arc, Forest, Graph, OUTSIDE};
use crate::knapsack::Family;
use crate::model::merge;
use crate::network::{Estimate, Literal, Network};

/// A relative bound on the rounding errors in a balance, and in the terms of a cut that counts leaks.
const ARITHMETIC: f64 = 1e-12;

/// An arc's indicator, or the size of its amount in units: `constant + sum coefficient * column`.
#[derive(Debug, Clone, Default)]
struct Term {
    constant: f64,
    entries: Vec<(usize, f64)>,
}

#[derive(Debug)]
pub struct ForestNetwork {
    pub graph: Graph,
    /// The term of each arc.
    terms: Vec<Term>,
    /// The model's row of each node.
    rows: Vec<usize>,
}

/// What the bounds of a column imply for an entry `coefficient * column`.
struct EntryBounds {
    /// The least and the greatest value.
    range: [f64; 2],
    /// The value that amounts are counted from. With a literal, it is the entry's only value while the literal is 0.
    origin: f64,
    literal: Option<Literal>,
    tolerance: f64,
}

impl EntryBounds {
    fn of(network: &Network, column: usize, coefficient: f64) -> Self {
        let [below, above] = [-coefficient, coefficient].map(|a| network.bounds.estimate(column, a));
        let at = |estimate: Estimate, off: Option<Literal>| {
            estimate.constant + if off.is_some() && estimate.literal == off { 0.0 } else { estimate.weight }
        };
        let range = [-at(below, None), at(above, None)];
        let mut literals = [above, below].into_iter().filter_map(|estimate| estimate.literal);
        // With a minimum lot, either value of the indicator moves a bound. The literal that closes the arc wins.
        let fixes = |&literal: &Literal| -at(below, Some(literal)) == at(above, Some(literal));
        let literal =
            literals.clone().filter(fixes).find(|&z| at(above, Some(z)) == 0.0).or(literals.find(fixes));
        let nearest =
            range.into_iter().filter(|end| end.is_finite()).min_by(|a, b| a.abs().total_cmp(&b.abs()));
        let origin = if literal.is_some() { at(above, literal) } else { nearest.unwrap_or(0.0) };
        // An indicator that is 0 only within the tolerance lets this much through.
        let feasibility = network.model.tolerances.feasibility;
        let slippage = if literal.is_some() { feasibility * (range[1] - range[0]) } else { 0.0 };
        Self { range, origin, literal, tolerance: below.tolerance.max(above.tolerance) + slippage }
    }
}

impl ForestNetwork {
    /// The graphs of the networks that have several rows, where their data allows one.
    pub fn all(network: &Network) -> Vec<Self> {
        let linked = network.links.networks.iter().filter(|rows| rows.len() > 1);
        linked.filter_map(|rows| Self::new(network, rows)).collect()
    }

    /// The graph of the network with these rows, which are in ascending order.
    fn new(network: &Network, rows: &[usize]) -> Option<Self> {
        let Network { model, links, .. } = network;
        let finite =
            || rows.iter().flat_map(|&row| network.scaled_sides(row)).filter(|side| side.is_finite());
        let grid = Grid::new(finite(), finite().map(f64::abs).sum());
        // Ranges are rounded outwards, and capped at `MAX_UNITS`, which all balances together do not exceed.
        let units = |[low, high]: [f64; 2]| {
            let most = MAX_UNITS as f64;
            [
                grid.units(low).floor().clamp(-most, 0.0) as i64,
                grid.units(high).ceil().clamp(0.0, most) as i64,
            ]
        };
        let (mut balances, mut tolerances, mut arcs, mut terms) = (vec![], vec![], vec![], vec![]);
        for (&row, node) in rows.iter().zip(0..) {
            let (scale, [lower, upper]) = (links.scale[row], network.scaled_sides(row));
            let leaves = upper.is_finite() && (upper > 0.0 || !lower.is_finite());
            let side = Some(if leaves { upper } else { lower }).filter(|side| side.is_finite())?;
            let (mut balance, mut tolerance) = (side, scale.abs() * model.tolerance(side / scale));
            for &(column, a) in &model.rows[row].entries {
                let entry = EntryBounds::of(network, column, scale * a);
                let variable = &model.columns[column];
                // Once the cuts have made the indicators whole, SCIP would branch without end on an integer flow whose
                // steps are within its tolerance.
                if variable.integer && model.tolerance(side / scale) > a.abs() && !variable.binary {
                    return None;
                }
                (balance, tolerance) = (balance - entry.origin, tolerance + entry.tolerance);
                let ends = links.arcs[column].filter(|ends| ends.iter().any(|end| end.0 == row));
                let mut head = OUTSIDE;
                if let Some(ends) = ends {
                    let left_over = ends.iter().map(|&(row, a)| links.scale[row] * a).sum::<f64>().abs();
                    tolerance += left_over * variable.lower.abs().max(variable.upper.abs()).min(HUGE_VALUE);
                    // The arc is added at its tail. Its head must count the amount from the same origin.
                    let (other, theirs) = ends[usize::from(ends[0].0 == row)];
                    if scale * a < 0.0 {
                        balance += entry.origin
                            + EntryBounds::of(network, column, links.scale[other] * theirs).origin;
                        continue;
                    }
                    head = rows.binary_search(&other).ok()? as u32;
                }
                let range = units(entry.range.map(|end| end - entry.origin));
                arcs.push(Arc { tail: node, head, range, is_charged: entry.literal.is_some() });
                terms.push(match entry.literal {
                    Some(Literal { column, negated }) => Term {
                        constant: f64::from(negated),
                        entries: vec![(column as usize, if negated { -1.0 } else { 1.0 })],
                    },
                    None => {
                        let per_value = grid.units(if range[0] < 0 { -1.0 } else { 1.0 });
                        Term {
                            constant: -per_value * entry.origin,
                            entries: vec![(column, per_value * scale * a)],
                        }
                    }
                });
            }
            if lower < upper {
                let per_value = grid.units(if leaves { -1.0 } else { 1.0 });
                let entries =
                    model.rows[row].entries.iter().map(|&(column, a)| (column, per_value * scale * a));
                arcs.push(Arc {
                    tail: node,
                    head: OUTSIDE,
                    range: units([side - upper, side - lower]),
                    is_charged: false,
                });
                terms.push(Term { constant: -per_value * side, entries: entries.collect() });
            }
            let exact = Some(grid.units(balance)).filter(|units| units.abs() < MAX_UNITS as f64)?;
            balances.push(exact.round() as i64);
            tolerances.push(grid.units(tolerance) + (exact - exact.round()).abs() + ARITHMETIC * exact.abs());
        }
        let is_bounded = balances.iter().map(|balance: &i64| balance.abs()).sum::<i64>() <= MAX_UNITS;
        is_bounded.then(|| Self { graph: Graph::new(balances, tolerances, arcs), terms, rows: rows.to_vec() })
    }

    /// The columns whose values [`Self::values`] reads.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.terms.iter().flat_map(|term| term.entries.iter().map(|entry| entry.0))
    }

    /// Each arc's term at the point.
    pub fn values(&self, point: &Point) -> Vec<f64> {
        let value =
            |term: &Term| term.entries.iter().map(|&(column, a)| a * point.values[column]).sum::<f64>();
        self.terms.iter().map(|term| (term.constant + value(term)).max(0.0)).collect()
    }

    /// Writes a forest cut in the model's variables, scaled so that an open arc counts 1.
    pub fn cut(&self, forest: &Forest, point: &Point) -> Cut {
        let scale = forest.scale() as f64;
        let (mut lhs, mut terms, mut size) = (forest.rhs() as f64 / scale, Vec::new(), 0.0);
        for &(arc, coefficient) in forest.terms() {
            let (term, factor) = (&self.terms[arc as usize], coefficient as f64 / scale);
            lhs -= factor * term.constant;
            terms.extend(term.entries.iter().map(|&(column, a)| (column, factor * a)));
            if !self.graph.arcs[arc as usize].is_charged {
                size += 1.0 + factor * term.constant.abs();
            }
        }
        if size > 0.0 {
            // In a solution that the solver accepts, a leak may be slightly negative.
            let tolerance: f64 =
                forest.nodes().iter().map(|&node| self.graph.tolerances[node as usize]).sum();
            lhs -= (tolerance + tolerance.fract()) / scale + ARITHMETIC * size;
        }
        merge(&mut terms);
        Cut {
            family: Family::Forest,
            efficacy: point.efficacy(&terms, lhs),
            terms,
            lhs,
            rows: forest.nodes().iter().map(|&node| self.rows[node as usize]).collect(),
            assumptions: Vec::new(),
            local: false,
        }
    }
}
