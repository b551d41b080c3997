//! A model's networks as graphs for forest cuts, and those cuts in the model's variables.

use super::grid::{Grid, MAX_UNITS};
use super::{Cut, Point};
use crate::cuts::forest::{Arc, Forest, Graph, OUTSIDE};
use crate::knapsack::Family;
use crate::model::merge;
use crate::network::{Estimate, Literal, Network};

/// The size assumed of an unbounded variable whose coefficients cancel only up to rounding.
const HUGE_VALUE: f64 = 1e9;
/// Relative to a priced cut's terms, more than the errors of the arithmetic behind them.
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
    /// For each arc.
    terms: Vec<Term>,
    /// For each node.
    rows: Vec<usize>,
}

/// What the bounds of a column say of one of its entries.
struct Reading {
    /// The least and the greatest value.
    range: [f64; 2],
    /// The value that amounts are counted from. With a literal, the only one while that is 0.
    rest: f64,
    literal: Option<Literal>,
    tolerance: f64,
}

impl Reading {
    fn of(network: &Network, column: usize, coefficient: f64) -> Self {
        let [below, above] = [-coefficient, coefficient].map(|a| network.bounds.estimate(column, a));
        let at = |estimate: Estimate, zero: Option<Literal>| {
            estimate.constant + if zero.is_some() && estimate.literal == zero { 0.0 } else { estimate.weight }
        };
        let range = [-at(below, None), at(above, None)];
        let mut literals = [above, below].into_iter().filter_map(|estimate| estimate.literal);
        // With a minimum lot, either value of the indicator moves a bound. One that closes the arc does so at 0.
        let pins = |&literal: &Literal| -at(below, Some(literal)) == at(above, Some(literal));
        let literal =
            literals.clone().filter(pins).find(|&zero| at(above, Some(zero)) == 0.0).or(literals.find(pins));
        let nearest =
            range.into_iter().filter(|end| end.is_finite()).min_by(|a, b| a.abs().total_cmp(&b.abs()));
        let rest = if literal.is_some() { at(above, literal) } else { nearest.unwrap_or(0.0) };
        let leak = if literal.is_some() {
            network.model.tolerances.feasibility * (range[1] - range[0])
        } else {
            0.0
        };
        Self { range, rest, literal, tolerance: below.tolerance.max(above.tolerance) + leak }
    }
}

impl ForestNetwork {
    /// One for each network of several rows.
    pub fn all(network: &Network) -> Vec<Self> {
        network
            .links
            .networks
            .iter()
            .filter(|rows| rows.len() > 1)
            .filter_map(|rows| Self::new(network, rows))
            .collect()
    }

    /// `rows` are in ascending order.
    fn new(network: &Network, rows: &[usize]) -> Option<Self> {
        let Network { model, links, .. } = network;
        let sides = |row: usize| {
            let [a, b] = [model.rows[row].lhs, model.rows[row].rhs].map(|side| links.scale[row] * side);
            [a.min(b), a.max(b)]
        };
        let finite = || rows.iter().flat_map(|&row| sides(row)).filter(|side| side.is_finite());
        let grid = Grid::new(finite(), finite().map(f64::abs).sum());
        // Outwards, and a range beyond all balances together is as good as none.
        let units = |[low, high]: [f64; 2]| {
            let most = MAX_UNITS as f64;
            [
                grid.units(low).floor().clamp(-most, 0.0) as i64,
                grid.units(high).ceil().clamp(0.0, most) as i64,
            ]
        };
        let (mut balances, mut tolerances, mut arcs, mut terms) = (vec![], vec![], vec![], vec![]);
        for (&row, node) in rows.iter().zip(0..) {
            let (scale, [lower, upper]) = (links.scale[row], sides(row));
            let leaves = upper.is_finite() && (upper > 0.0 || !lower.is_finite());
            let side = Some(if leaves { upper } else { lower }).filter(|side| side.is_finite())?;
            let (mut balance, mut tolerance) = (side, scale.abs() * model.tolerance(side / scale));
            for &(column, a) in &model.rows[row].entries {
                let reading = Reading::of(network, column, scale * a);
                let bounds = &model.columns[column];
                // Once the cuts have made the indicators whole, SCIP would branch without end on a flow whose steps are within its tolerance.
                if bounds.integer && model.tolerance(side / scale) > a.abs() && !bounds.binary {
                    return None;
                }
                (balance, tolerance) = (balance - reading.rest, tolerance + reading.tolerance);
                let ends = links.arcs[column].filter(|ends| ends.iter().any(|end| end.0 == row));
                let mut head = OUTSIDE;
                if let Some(ends) = ends {
                    let left_over = ends.iter().map(|&(row, a)| links.scale[row] * a).sum::<f64>().abs();
                    tolerance += left_over * bounds.lower.abs().max(bounds.upper.abs()).min(HUGE_VALUE);
                    // The end that the column leaves makes the arc. The other must count from the same value.
                    let (other, theirs) = ends[usize::from(ends[0].0 == row)];
                    if scale * a < 0.0 {
                        balance +=
                            reading.rest + Reading::of(network, column, links.scale[other] * theirs).rest;
                        continue;
                    }
                    head = rows.binary_search(&other).ok()? as u32;
                }
                let range = units(reading.range.map(|end| end - reading.rest));
                arcs.push(Arc { tail: node, head, range, is_charged: reading.literal.is_some() });
                terms.push(match reading.literal {
                    Some(Literal { column, negated }) => Term {
                        constant: f64::from(negated),
                        entries: vec![(column as usize, if negated { -1.0 } else { 1.0 })],
                    },
                    None => {
                        let per_value = grid.units(if range[0] < 0 { -1.0 } else { 1.0 });
                        Term {
                            constant: -per_value * reading.rest,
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

    /// Those whose values [`Self::values`] reads.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.terms.iter().flat_map(|term| term.entries.iter().map(|entry| entry.0))
    }

    /// Each arc's term at the point.
    pub fn values(&self, point: &Point) -> Vec<f64> {
        let value =
            |term: &Term| term.entries.iter().map(|&(column, a)| a * point.values[column]).sum::<f64>();
        self.terms.iter().map(|term| (term.constant + value(term)).max(0.0)).collect()
    }

    pub fn cut(&self, forest: &Forest, point: &Point) -> Cut {
        let scale = forest.scale() as f64;
        let (mut lhs, mut terms, mut size) = (forest.rhs() as f64 / scale, Vec::new(), 0.0);
        for &(arc, coefficient) in forest.terms() {
            let (term, factor) = (&self.terms[arc as usize], coefficient as f64 / scale);
            lhs -= factor * term.constant;
            terms.extend(term.entries.iter().map(|&(column, a)| (column, factor * a)));
            size += if self.graph.arcs[arc as usize].is_charged {
                0.0
            } else {
                1.0 + factor * term.constant.abs()
            };
        }
        if size > 0.0 {
            // An accepted solution may leak a little less than nothing.
            let tolerance: f64 =
                forest.nodes().iter().map(|&node| self.graph.tolerances[node as usize]).sum();
            lhs -= (tolerance + tolerance.fract()) / scale + ARITHMETIC * size;
        }
        merge(&mut terms);
        let norm = terms.iter().map(|&(_, a)| a * a).sum::<f64>().sqrt();
        let activity: f64 = terms.iter().map(|&(column, a)| a * point.values[column]).sum();
        Cut {
            family: Family::Forest,
            terms,
            lhs,
            efficacy: (lhs - activity) / norm.max(1.0),
            rows: forest.nodes().iter().map(|&node| self.rows[node as usize]).collect(),
            assumptions: Vec::new(),
            local: false,
        }
    }
}
