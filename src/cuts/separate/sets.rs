//! The search for sets of rows whose knapsack the point is likely to violate.
//!
//! Sets grow along the arcs that the point uses, one node at a time, and only the most promising
//! sets of each size grow further (beam search). A set is scored without building its knapsack:
//! from its parent's boundary and the new node's arcs. Scores only steer; they prove nothing.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::round::Round;
use crate::cuts::extract::{Fixing, NO_NODE, Point, RoundedNetwork};
use crate::knapsack::min_knapsack::INTEGRAL;

/// The values of `p` that a score tries, all at once.
const CLASSES: [f32; 4] = [2.0, 3.0, 4.0, 5.0];
/// Adding and subtracting this rounds an `f32` to an integer, in a form that vectorises.
const ROUNDER: f32 = 12_582_912.0;
/// Up to this score a set may still be violated once its coefficients are tightened.
const PROMISING: f32 = 1.1;
/// From this score on, only the size of the boundary ranks a set.
const HOPELESS: f32 = 1.5;
/// What each used arc on its boundary adds to a set's rank.
const BOUNDARY_PENALTY: f32 = 0.02;
/// Knapsacks that are separated for each cut wanted.
const KNAPSACKS_PER_CUT: usize = 2;
const NO_PARENT: u32 = u32::MAX;

/// An entry that affects a score at the current point: it has a fractional literal, or releases demand.
#[derive(Debug, Clone, Copy)]
struct Arc {
    other: u32,
    /// On each side, the demand that returns when the other end joins the set and the entry cancels.
    released: [i64; 2],
    /// On each side, the weight and the value of the literal if it is fractional, and otherwise 0.
    weight: [f32; 2],
    value: [f32; 2],
}

#[derive(Debug)]
struct NodeState {
    arcs: Range<usize>,
    /// The demand that constants and literals at 1 leave.
    residual: [i64; 2],
    /// On each side, the number of literals that are not fixed.
    unfixed: [u32; 2],
    key: u64,
}

/// A set of nodes: its parent and one node more.
#[derive(Debug, Clone, Copy, Default)]
struct Set {
    parent: u32,
    node: u32,
    /// The exclusive or of its nodes' keys.
    key: u64,
    residual: [i64; 2],
    unfixed: [u32; 2],
    /// For each side the least `alpha . z / p`: below 1 means violated.
    score: [f32; 2],
    /// Sets with a lower rank grow first.
    rank: f32,
}

/// Reusable buffers.
#[derive(Debug, Default)]
pub struct SetSearch {
    nodes: Vec<NodeState>,
    arcs: Vec<Arc>,
    sets: Vec<Set>,
    seen: FxHashSet<u64>,
    beam: Vec<(f32, u32)>,
    members: Vec<u32>,
    in_set: Vec<bool>,
    boundary: Vec<Arc>,
    work: u64,
}

impl SetSearch {
    /// The sets and sides worth separating, most promising first.
    pub fn run(&mut self, network: &RoundedNetwork, round: &Round, max_cuts: usize) -> Vec<(u32, usize)> {
        let options = round.options;
        let width = if round.root { options.beam_width_root } else { options.beam_width } as usize;
        self.read_point(network, round.point);
        self.sets.clear();
        self.seen.clear();
        self.boundary.clear();
        self.in_set.resize(self.nodes.len(), false);
        for node in 0..self.nodes.len() as u32 {
            self.add_set(NO_PARENT, &Set::default(), node);
        }
        let singles = self.sets.len();
        let mut level = 0..singles;
        for _ in 1..options.max_set_size {
            if level.is_empty() || self.work > round.work_limit || (round.is_stopped)() {
                break;
            }
            self.beam.clear();
            self.beam.extend(
                level.clone().map(|set| (self.sets[set].rank, set as u32)).filter(|set| set.0.is_finite()),
            );
            keep_lowest(&mut self.beam, width);
            for position in 0..self.beam.len() {
                self.extend(self.beam[position].1);
            }
            level = level.end..self.sets.len();
        }
        self.choose(network, round, singles, max_cuts)
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    pub fn members(&self, mut set: u32, nodes: &mut Vec<u32>) {
        nodes.clear();
        while let Some(found) = self.sets.get(set as usize) {
            nodes.push(found.node);
            set = found.parent;
        }
    }

    fn read_point(&mut self, network: &RoundedNetwork, point: &Point) {
        // For one side of an entry: its constant part at the point, and the weight and value of a fractional literal.
        let read = |entry: usize, side: usize| {
            if point.idle_flow(network, entry, side).is_some() {
                return (0, 0.0, 0.0);
            }
            let term = &network.entries[entry].sides[side];
            match if term.weight > 0 { point.value(term.literal) } else { 0.0 } {
                value if value <= INTEGRAL => (term.constant, 0.0, 0.0),
                value if value < 1.0 - INTEGRAL => (term.constant, term.weight as f32, value as f32),
                _ => (term.constant + term.weight, 0.0, 0.0),
            }
        };
        let mut keys = fastrand::Rng::with_seed(0);
        self.nodes.clear();
        self.arcs.clear();
        for node in &network.nodes {
            let (start, mut residual, mut unfixed) = (self.arcs.len(), node.demand, [0; 2]);
            for (index, entry) in node.entries.clone().zip(&network.entries[node.entries.clone()]) {
                let mut arc = Arc { other: entry.other, released: [0; 2], weight: [0.0; 2], value: [0.0; 2] };
                let mut matters = false;
                for side in 0..2 {
                    let (ours, weight, value) = read(index, side);
                    (arc.weight[side], arc.value[side]) = (weight, value);
                    residual[side] = residual[side].wrapping_sub(ours);
                    let term = &entry.sides[side];
                    unfixed[side] += u32::from(
                        term.weight > 0 && point.fixings[term.literal.column as usize] == Fixing::Free,
                    );
                    matters |= weight > 0.0;
                    if entry.other != NO_NODE {
                        let (theirs, weight, _) = read(entry.twin as usize, side);
                        arc.released[side] = ours + theirs;
                        matters |= weight > 0.0 || ours + theirs != 0;
                    }
                }
                if matters {
                    self.arcs.push(arc);
                }
            }
            self.nodes.push(NodeState { arcs: start..self.arcs.len(), residual, unfixed, key: keys.u64(..) });
        }
        self.work = 4 * network.entries.len() as u64;
    }

    /// Scores every set that has one neighbour more than `parent`.
    fn extend(&mut self, parent: u32) {
        let mut members = std::mem::take(&mut self.members);
        self.members(parent, &mut members);
        members.iter().for_each(|&node| self.in_set[node as usize] = true);
        self.boundary.clear();
        for &node in &members {
            let own = &self.arcs[self.nodes[node as usize].arcs.clone()];
            let leaving = own.iter().filter(|arc| !is_inside(&self.in_set, arc));
            self.boundary.extend(leaving);
            self.work += own.len() as u64;
        }
        let set = self.sets[parent as usize];
        for position in 0..self.boundary.len() {
            let node = self.boundary[position].other;
            if node != NO_NODE && self.seen.insert(set.key ^ self.nodes[node as usize].key) {
                self.add_set(parent, &set, node);
            }
        }
        members.iter().for_each(|&node| self.in_set[node as usize] = false);
        self.members = members;
    }

    /// Scores `set` with `node` added. `boundary` and `in_set` describe `set`.
    fn add_set(&mut self, parent: u32, set: &Set, node: u32) {
        let state = &self.nodes[node as usize];
        let own = &self.arcs[state.arcs.clone()];
        let mut residual = [0, 1].map(|side| set.residual[side].wrapping_add(state.residual[side]));
        let mut size = self.boundary.len() + own.len();
        for arc in own.iter().filter(|arc| is_inside(&self.in_set, arc)) {
            residual = [0, 1].map(|side| residual[side].wrapping_add(arc.released[side]));
            size -= 2;
        }
        let score = [0, 1].map(|side| {
            if residual[side] <= 0 {
                return f32::INFINITY;
            }
            let kept = self.boundary.iter().filter(|arc| arc.other != node);
            score(kept.chain(own.iter().filter(|arc| !is_inside(&self.in_set, arc))), side, residual[side])
        });
        self.work += 8 + (self.boundary.len() + own.len()) as u64;
        let grows = parent != NO_PARENT || own.iter().any(|arc| arc.other != NO_NODE);
        let rank = score[0].min(score[1]).min(HOPELESS) + BOUNDARY_PENALTY * size as f32;

        self.sets.push(Set {
            parent,
            node,
            key: set.key ^ state.key,
            residual,
            unfixed: [0, 1].map(|side| set.unfixed[side] + state.unfixed[side]),
            score,
            rank: if grows { rank } else { f32::INFINITY },
        });
    }

    fn choose(
        &mut self,
        network: &RoundedNetwork,
        round: &Round,
        singles: usize,
        max_cuts: usize,
    ) -> Vec<(u32, usize)> {
        // The score misses cuts that need a smaller cover, so at the root every single row gets a try.
        let always_tried = if round.root { singles } else { 0 };
        let mut chosen = Vec::new();
        self.beam.clear();

        for (index, set) in self.sets.iter().enumerate() {
            let is_loose = |side: usize| index < always_tried && network.nodes[index].is_loose[side];
            for side in (0..2).filter(|&side| set.residual[side] > 0 || is_loose(side)) {
                if index < always_tried {
                    chosen.push((index as u32, side));
                } else if set.score[side] < PROMISING {
                    let promise = (PROMISING - set.score[side]) / (set.unfixed[side] as f32 + 1.0).sqrt();
                    self.beam.push((-promise, 2 * index as u32 + side as u32));
                }
            }
        }
        keep_lowest(&mut self.beam, max_cuts.saturating_mul(KNAPSACKS_PER_CUT));
        self.beam.iter().map(|&(_, code)| (code / 2, code as usize % 2)).chain(chosen).collect()
    }
}

fn is_inside(in_set: &[bool], arc: &Arc) -> bool {
    in_set.get(arc.other as usize).is_some_and(|&inside| inside)
}

/// The least `alpha . z / p` over [`CLASSES`], with `alpha` about that of [`class`](crate::knapsack::heuristic::class).
fn score<'a>(arcs: impl Iterator<Item = &'a Arc>, side: usize, residual: i64) -> f32 {
    let residual = residual as f32;
    let per_unit = 1.0 / (residual - (1e-4 * residual).max(0.5));
    let mut activity = [0.0; CLASSES.len()];
    arcs.for_each(|arc| {
        let share = arc.weight[side] * per_unit;
        for (activity, p) in activity.iter_mut().zip(CLASSES) {
            let alpha = share * (p - 1.0) + 0.5 + ROUNDER - ROUNDER;
            *activity += if alpha < p { alpha } else { p } * arc.value[side];
        }
    });
    activity.iter().zip(CLASSES).map(|(activity, p)| activity / p).fold(f32::INFINITY, f32::min)
}

/// Keeps the `count` lowest, in order. Ties go to the earlier set.
fn keep_lowest(ranked: &mut Vec<(f32, u32)>, count: usize) {
    let order = |a: &(f32, u32), b: &(f32, u32)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
    if count < ranked.len() {
        ranked.select_nth_unstable_by(count, order);
        ranked.truncate(count);
    }
    ranked.sort_unstable_by(order);
}
