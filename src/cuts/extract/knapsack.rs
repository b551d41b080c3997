//! The knapsack of a set of nodes, and the cut that an inequality of it stands for.

use super::grid::MAX_UNITS;
use super::rounded::{Flow, NO_NODE, RoundedNetwork};
use crate::knapsack::Family;
use crate::knapsack::certificate::Table;
use crate::knapsack::min_knapsack::{Candidate, INTEGRAL, Item, MinKnapsack};
use crate::model::{Tolerances, merge};
use crate::network::Literal;

/// Whether a binary can still take both values.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Fixing {
    #[default]
    Free,
    /// The binary is fixed only at the current node and below it.
    Local,
    Global,
}

/// The LP solution. Only the entries of the network's binaries and flows are read.
#[derive(Debug, Default, Clone)]
pub struct Point {
    /// The value of each column. That of a fixed binary is exactly 0 or 1.
    pub values: Vec<f64>,
    pub fixings: Vec<Fixing>,
    /// Whether a cut may keep [idle flows](Self::idle_flow).
    pub keeps_idle_flows: bool,
}

impl Point {
    pub fn new(columns: usize) -> Self {
        Self { values: vec![0.0; columns], fixings: vec![Fixing::Free; columns], keeps_idle_flows: false }
    }

    /// The entry's flow, if it has no indicator and is 0 here. Its bound would spoil a knapsack, as that of
    /// a stock does in lot sizing, while the flow itself costs the cut nothing.
    pub fn idle_flow(&self, network: &RoundedNetwork, entry: usize, side: usize) -> Option<Flow> {
        let is_idle =
            |flow: &Flow| flow.side == side && !flow.has_literal && self.values[flow.column] <= INTEGRAL;
        network.flows[entry].filter(|flow| self.keeps_idle_flows && is_idle(flow))
    }

    /// The distance by which the point violates `terms >= lhs`. A norm below 1 counts as 1.
    pub(super) fn efficacy(&self, terms: &[(usize, f64)], lhs: f64) -> f64 {
        let norm = terms.iter().map(|&(_, a)| a * a).sum::<f64>().sqrt();
        let activity: f64 = terms.iter().map(|&(column, a)| a * self.values[column]).sum();
        (lhs - activity) / norm.max(1.0)
    }

    pub fn value(&self, literal: Literal) -> f64 {
        let value = self.values[literal.column as usize];
        if literal.negated { 1.0 - value } else { value }
    }
}

/// `sum coefficient * column >= lhs`. Only a certified inequality becomes one.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Cut {
    pub family: Family,
    /// The columns and their coefficients, by ascending column.
    pub terms: Vec<(usize, f64)>,
    pub lhs: f64,
    /// The distance by which the point lies beyond it.
    pub efficacy: f64,
    /// The model's rows that it follows from.
    pub rows: Vec<usize>,
    /// The fixed binaries that it relies on, with their values.
    pub assumptions: Vec<(usize, bool)>,
    /// Whether one of the assumptions holds only locally.
    pub local: bool,
}

impl Cut {
    /// The cut as a solver stored it, if that follows from this one: the same coefficient on each
    /// binary, none smaller on a flow, and no larger side. `terms` are by ascending column.
    pub fn with_stored(
        self,
        terms: Vec<(usize, f64)>,
        lhs: f64,
        is_flow: impl Fn(usize) -> bool,
    ) -> Option<Self> {
        let follows = |(ours, stored): (&(usize, f64), &(usize, f64))| {
            ours == stored || ours.0 == stored.0 && is_flow(ours.0) && stored.1 > ours.1
        };
        let is_valid =
            lhs <= self.lhs && terms.len() == self.terms.len() && self.terms.iter().zip(&terms).all(follows);
        is_valid.then_some(Self { terms, lhs, ..self })
    }
}

/// Builds one knapsack after another in the same buffers.
#[derive(Debug, Default)]
pub struct KnapsackBuilder {
    min_knapsack: MinKnapsack,
    /// What each item of the knapsack stands for.
    literals: Vec<Literal>,
    /// Literals that were left out because they are fixed to 0.
    dropped: Vec<Literal>,
    rows: Vec<usize>,
    /// Flows without an indicator, which every cut of this knapsack keeps.
    idle: Vec<Flow>,
    /// The part of a unit by which an accepted solution may still miss the demand. Only flows can use it.
    shortfall: f64,
    in_set: Vec<bool>,
    /// For each column, the weights of its literal and of its negation.
    weights: Vec<[i64; 2]>,
    columns: Vec<u32>,
    /// For each binary, the entry whose term it appears in, if there is only one.
    only_entry: Vec<Option<u32>>,
    /// For each item, the flow that it bounds.
    flows: Vec<Option<Flow>>,
    /// For each item, that flow at the point in units, or infinity if there is none.
    flow_values: Vec<f64>,
    table: Table,
}

impl KnapsackBuilder {
    /// The knapsack of one side of the sum of `nodes`, unless every point satisfies it.
    pub fn build(
        &mut self,
        network: &RoundedNetwork,
        point: &Point,
        nodes: &[u32],
        side: usize,
    ) -> Option<&MinKnapsack> {
        let mut demand = self.add_up(network, point, nodes, side);
        self.min_knapsack.items.clear();
        self.literals.clear();
        self.dropped.clear();
        for &column in &self.columns {
            // One indicator may stand in several terms, with both signs: `z + (1 - z)` is constant.
            let [plain, negated] = std::mem::take(&mut self.weights[column as usize]);
            demand = demand.saturating_sub(plain.min(negated));
            let (weight, literal) = ((plain - negated).abs(), Literal { column, negated: negated > plain });
            let value = point.value(literal);
            if point.fixings[column as usize] == Fixing::Free && weight > 0 {
                self.min_knapsack.items.push(Item { weight, value });
                self.literals.push(literal);
            } else if value > 0.5 {
                demand = demand.saturating_sub(weight);
            } else if weight > 0 {
                self.dropped.push(literal);
            }
        }
        self.min_knapsack.items.iter_mut().for_each(|item| item.weight = item.weight.min(demand));
        self.min_knapsack.demand = demand;
        (demand > 0).then_some(&self.min_knapsack)
    }

    /// Adds the rows into `weights` and returns the demand on the literals.
    fn add_up(&mut self, network: &RoundedNetwork, point: &Point, nodes: &[u32], side: usize) -> i64 {
        self.only_entry.resize(point.values.len(), None);
        self.in_set.resize(network.nodes.len(), false);
        self.weights.resize(point.values.len(), [0; 2]);
        self.columns.clear();
        self.rows.clear();
        self.idle.clear();
        nodes.iter().for_each(|&node| self.in_set[node as usize] = true);
        let (mut demand, mut tolerance) = (0_i128, 0.0);
        for &index in nodes {
            let node = &network.nodes[index as usize];
            self.rows.push(node.row);
            demand += i128::from(node.demand[side]);
            tolerance += node.tolerance[side];
            let remains = |other: u32| other == NO_NODE || !self.in_set[other as usize];
            for entry in node.entries.clone().filter(|&entry| remains(network.entries[entry].other)) {
                if let Some(flow) = point.idle_flow(network, entry, side) {
                    self.idle.push(flow);
                    continue;
                }
                let term = network.entries[entry].sides[side];
                demand -= i128::from(term.constant);
                tolerance += term.tolerance;
                if term.weight > 0 {
                    let weights = &mut self.weights[term.literal.column as usize];
                    let is_first = *weights == [0; 2];
                    if is_first {
                        self.columns.push(term.literal.column);
                    }
                    self.only_entry[term.literal.column as usize] = is_first.then_some(entry as u32);
                    let weight = &mut weights[usize::from(term.literal.negated)];
                    *weight = (*weight + term.weight).min(MAX_UNITS);
                }
            }
        }
        nodes.iter().for_each(|&node| self.in_set[node as usize] = false);
        // Weights were cut down to `MAX_UNITS`, which is valid only for a demand within it.
        let demand = demand - i128::from(tolerance as i64);
        self.shortfall = tolerance.fract();
        if (1..=MAX_UNITS.into()).contains(&demand) && tolerance.is_finite() { demand as i64 } else { 0 }
    }

    /// The knapsack built last, and each item's flow at the point, which is infinite for an item that bounds no flow.
    /// Returns `None` if no item bounds one.
    pub fn with_flows(
        &mut self,
        network: &RoundedNetwork,
        point: &Point,
        side: usize,
    ) -> Option<(&MinKnapsack, &[f64])> {
        let flow = |literal: &Literal| {
            network.flows[self.only_entry[literal.column as usize]? as usize].filter(|flow| flow.side == side)
        };
        self.flows.clear();
        self.flows.extend(self.literals.iter().map(flow));
        let value =
            |flow: &Option<Flow>| flow.map_or(f64::INFINITY, |flow| flow.units * point.values[flow.column]);
        self.flow_values.clear();
        self.flow_values.extend(self.flows.iter().map(value));
        self.flows.iter().any(Option::is_some).then_some((&self.min_knapsack, &self.flow_values))
    }

    /// Writes an inequality of the knapsack built last in the model's variables, if it passes the certificate. The
    /// items in `flows` appear as their flows.
    pub fn cut(
        &mut self,
        candidate: Candidate,
        flows: Vec<usize>,
        point: &Point,
        tolerances: Tolerances,
    ) -> Option<Cut> {
        let certified = self.min_knapsack.certify(candidate, flows, self.shortfall, &mut self.table)?;
        let inequality = certified.inequality();
        let mut lhs = f64::from(inequality.p);
        let mut terms = Vec::with_capacity(self.literals.len());
        for (literal, &alpha) in self.literals.iter().zip(&inequality.alpha).filter(|(_, alpha)| **alpha > 0)
        {
            let alpha = f64::from(alpha);
            lhs -= if literal.negated { alpha } else { 0.0 };
            terms.push((literal.column as usize, if literal.negated { -alpha } else { alpha }));
        }
        let (flows, slope) = certified.flows();
        let mut flow_coefficients = 0.0;
        let flow = |&item: &usize| {
            self.flows[item].expect("an item without a flow has an infinite one, which no cut keeps")
        };
        for flow in flows.iter().map(flow).chain(self.idle.iter().copied()) {
            let coefficient = storable(slope * flow.units, tolerances);
            flow_coefficients += coefficient;
            terms.push((flow.column, coefficient));
        }
        // Each flow may lie below 0 by the tolerance, and the solver forgives the cut only so much.
        lhs -= tolerances.feasibility * (flow_coefficients - lhs.abs().max(1.0)).max(0.0);
        merge(&mut terms);
        let assumption = |literal: &Literal| (literal.column as usize, literal.negated);
        Some(Cut {
            family: inequality.family,
            efficacy: point.efficacy(&terms, lhs),
            terms,
            lhs,
            rows: self.rows.clone(),
            assumptions: self.dropped.iter().map(assumption).collect(),
            local: self.dropped.iter().any(|literal| point.fixings[literal.column as usize] == Fixing::Local),
        })
    }
}

/// Raises a flow's coefficient until the solver neither rounds it down nor takes it for 0 in a sum. That keeps the cut
/// valid, since flows are not negative.
fn storable(coefficient: f64, tolerances: Tolerances) -> f64 {
    let Tolerances { feasibility, epsilon, sum_epsilon } = tolerances;
    let coefficient = coefficient.max(feasibility).max(sum_epsilon);
    if coefficient.fract() == 0.0 {
        coefficient
    } else {
        coefficient.max(coefficient.floor() + 2.0 * epsilon)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stored_cut_may_differ_only_by_larger_flows_and_a_smaller_side() {
        let terms = vec![(0, 2.0), (1, 1e-6)];
        let cut = Cut {
            family: Family::TwoPci,
            terms,
            lhs: 2.0,
            efficacy: 1.0,
            rows: vec![],
            assumptions: vec![],
            local: false,
        };
        let passes = |terms: &[(usize, f64)], lhs| {
            cut.clone().with_stored(terms.to_vec(), lhs, |column| column == 1).is_some()
        };
        assert!(passes(&[(0, 2.0), (1, 1e-6)], 2.0) && passes(&[(0, 2.0), (1, 1e-5)], 1.5));
        assert!(!passes(&[(0, 2.0)], 2.0) && !passes(&[(0, 2.0), (1, 0.0)], 2.0));
        assert!(!passes(&[(0, 1.0), (1, 1e-6)], 2.0) && !passes(&[(0, 2.0), (1, 1e-6)], 2.1));
    }

    #[test]
    fn no_coefficient_lies_within_epsilon_above_an_integer() {
        let tolerances = Tolerances { feasibility: 1e-6, epsilon: 1e-4, sum_epsilon: 1e-6 };
        assert_eq!([1e-9, 1.00001, 0.5, 3.0].map(|a| storable(a, tolerances)), [2e-4, 1.0002, 0.5, 3.0]);
    }
}
