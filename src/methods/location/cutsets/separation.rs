//! Finds sets of nodes whose arcs have little room to spare, and the violated inequalities of their knapsacks.
//!
//! A set grows from one node, each time by the neighbour to which the averaged indicators tie it most. Every set on
//! the way gives a knapsack for the arcs that leave it, and one for those that enter it.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::graph::Graph;
use super::pool::Cut;
use crate::Family;
use crate::knapsack::certificate::Table;
use crate::knapsack::heuristic::Heuristic;
use crate::knapsack::min_knapsack::{Candidate, Item, MinKnapsack};

/// A knapsack's demand is this many units, and its weights are rounded up.
const DEMAND: f64 = (1 << 30) as f64;
/// The demand gives up this share of itself and of the supplies, which covers the errors of all sums.
const SLACK: f64 = 1e-9;
/// An averaged indicator counts as whole within this distance.
const NOISE: f64 = 0.03;
/// A cut must be violated by this share of its side.
const LEAST_VIOLATION: f64 = 0.05;

/// The user's choice of inequalities.
#[derive(Debug, Clone, Default)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Rules {
    /// Whether a partition may have 1, 2, 3 or more classes, up to the most.
    pub classes: Vec<bool>,
    pub rounds: u32,
    pub cuts_per_round: usize,
}

struct Separation<'a> {
    graph: &'a Graph,
    rules: &'a Rules,
    /// The mean count of each module.
    means: Vec<f64>,
    /// The set, and each commodity's supply in it.
    is_inside: Vec<bool>,
    supplies: Vec<f64>,
    totals: Vec<f64>,
    is_crossing: Vec<bool>,
    heuristic: Heuristic,
    table: Table,
    /// The cuts found, with their distances from the point.
    found: BTreeMap<Cut, f64>,
    work: u64,
}

/// Returns the cuts that these shares of the configurations violate, the deepest first. It stops after about
/// `allowed` work, and adds that to `work`.
pub fn separate(
    graph: &Graph,
    rules: &Rules,
    shares: &[f32],
    seed: u64,
    allowed: u64,
    work: &mut u64,
) -> Vec<Cut> {
    let mut totals = vec![0.0; graph.commodities];
    // What must enter a set is a total less the set's own supply. That difference has the rounding errors of all the
    // commodity's supplies, even if none of them is outside.
    for &(commodity, load) in graph.supplies.iter().flatten() {
        totals[commodity] += load - SLACK * load.abs();
    }
    let mut separation = Separation {
        graph,
        rules,
        means: graph.modules.iter().map(|module| module.mean(shares)).collect(),
        is_inside: vec![false; graph.nodes],
        supplies: vec![0.0; graph.commodities],
        totals,
        is_crossing: vec![false; graph.carriers.len()],
        heuristic: Heuristic::default(),
        table: Table::default(),
        found: BTreeMap::new(),
        work: 0,
    };
    let (mut random, mut seen) = (fastrand::Rng::with_seed(seed), FxHashSet::default());
    let mut starts: Vec<usize> = (0..graph.nodes).collect();
    random.shuffle(&mut starts);
    for &start in starts.iter().cycle().take(20 * graph.nodes) {
        separation.grow(start, &mut random, &mut seen);
        if separation.work > allowed {
            break;
        }
    }
    *work += separation.work + separation.heuristic.take_work();
    let mut cuts: Vec<(Cut, f64)> = separation.found.into_iter().collect();
    cuts.sort_by(|a, b| b.1.total_cmp(&a.1));
    cuts.into_iter().map(|pair| pair.0).collect()
}

impl Separation<'_> {
    /// Tries the sets that grow from a node, except those whose hashes have been seen.
    fn grow(&mut self, start: usize, random: &mut fastrand::Rng, seen: &mut FxHashSet<u64>) {
        let graph = self.graph;
        let mut neighbours = vec![Vec::new(); graph.nodes];
        for link in &graph.links {
            let carrier = &graph.carriers[link.carrier];
            let opened: f64 = carrier.additions.iter().map(|own| self.means[own.0]).sum();
            let tie = (opened + if carrier.base > 0.0 { 1.0 } else { 0.001 }) * (0.2 + random.f64());
            neighbours[link.tail].push((link.head, tie));
            neighbours[link.head].push((link.tail, tie));
        }
        self.is_inside.fill(false);
        self.supplies.fill(0.0);
        self.work += 20 * graph.links.len() as u64;
        let (mut ties, mut node, mut hash) = (vec![0.0; graph.nodes], start, 0);
        for _ in 1..graph.nodes {
            self.is_inside[node] = true;
            graph.supplies[node].iter().for_each(|&(commodity, load)| self.supplies[commodity] += load);
            hash ^= fastrand::Rng::with_seed(node as u64).u64(..);
            if seen.insert(hash) {
                self.try_cutset(true);
                self.try_cutset(false);
            }
            neighbours[node].iter().for_each(|&(other, tie)| ties[other] += tie);
            let outside = (0..graph.nodes).filter(|&own| !self.is_inside[own]);
            node = outside.max_by(|&a, &b| ties[a].total_cmp(&ties[b])).unwrap_or(node);
        }
    }

    /// Returns the load that the modules must carry out of the set or into it, and what a unit of each can carry.
    fn cutset(&mut self, is_out: bool) -> (f64, Vec<(usize, f64)>) {
        let graph = self.graph;
        let leaving = |(own, total): (&f64, &f64)| if is_out { *own } else { total - own }.max(0.0);
        let mut demand = (1.0 - SLACK) * self.supplies.iter().zip(&self.totals).map(leaving).sum::<f64>();
        let mut additions = Vec::new();
        self.is_crossing.fill(false);
        for link in &graph.links {
            let crosses = self.is_inside[link.tail] == is_out && self.is_inside[link.head] != is_out;
            if crosses && !std::mem::replace(&mut self.is_crossing[link.carrier], true) {
                demand -= graph.carriers[link.carrier].base;
                additions.extend_from_slice(&graph.carriers[link.carrier].additions);
            }
        }
        crate::model::merge(&mut additions);
        self.work += (2 * graph.links.len() + graph.commodities + 10 * additions.len()) as u64;
        (demand, additions)
    }

    fn try_cutset(&mut self, is_out: bool) {
        let (demand, additions) = self.cutset(is_out);
        let whole = |&(module, capacity): &(usize, f64)| (self.means[module] + NOISE).floor() * capacity;
        if additions.iter().map(whole).sum::<f64>() >= demand {
            return;
        }
        // A module is as many items as can be of use, and they all get its largest coefficient.
        let (mut knapsack, mut modules) =
            (MinKnapsack { items: Vec::new(), demand: DEMAND as i64 }, Vec::new());
        for &(module, capacity) in &additions {
            let weight = (capacity / demand * DEMAND).ceil().clamp(1.0, DEMAND);
            for unit in 0..self.graph.modules[module].most().min((DEMAND / weight).ceil() as u8) {
                let value = self.means[module] - f64::from(unit);
                let value = if value < NOISE {
                    0.0
                } else if value > 1.0 - NOISE {
                    1.0
                } else {
                    value
                };
                knapsack.items.push(Item { weight: weight as i64, value });
                modules.push(module);
            }
        }
        self.work += 60 * modules.len() as u64;
        let classes = &self.rules.classes;
        let is_allowed =
            |family| (1..).zip(classes).any(|(p, &is_on)| is_on && Family::with_classes(p) == family);
        let Some(Candidate { family, alpha, p }) =
            self.heuristic.separate(&knapsack, classes.len() as u32, is_allowed)
        else {
            return;
        };
        let mut terms: Vec<(usize, u32)> = modules.into_iter().zip(alpha.iter().copied()).collect();
        terms.dedup_by(|next, first| {
            first.1 = if first.0 == next.0 { first.1.max(next.1) } else { first.1 };
            first.0 == next.0
        });
        terms.retain(|term| term.1 > 0);
        let violation =
            f64::from(p) - terms.iter().map(|&(module, a)| f64::from(a) * self.means[module]).sum::<f64>();
        let candidate = Candidate { family, alpha, p };
        if violation > LEAST_VIOLATION * f64::from(p)
            && knapsack.certify(candidate, Vec::new(), 0.0, &mut self.table).is_some()
        {
            let is_used = |term: &&(usize, u32)| self.means[term.0] > NOISE;
            let square: f64 = terms.iter().filter(is_used).map(|term| f64::from(term.1).powi(2)).sum();
            let classes = (1..).find(|&own| Family::with_classes(own) == family).unwrap_or(1);
            self.found.insert(Cut { terms, side: p, classes }, violation / square.max(1.0).sqrt());
        }
    }
}
