//! The search for violated forest cuts. It only proposes; the certificate has the last word.
//!
//! Within a window of groups it lists the small closed unions, and then grows sets by beam search,
//! counting against each the closed unions that it holds.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::certificate::{Certifier, Forest, MAX_GROUPS};
use super::graph::Graph;
use super::packing::{Closed, Union, heaviest, members};
use super::routing::{Link, Routing};
use super::shrunk::Shrunk;

/// The number of groups that one search looks at.
const WINDOW: usize = 64;
/// The most unions that a search visits from each group, and the most balanced ones that it tests for being closed.
const UNIONS_PER_GROUP: usize = 2_000;
const MAX_CLOSED: usize = 600;
/// A set that holds more closed unions, or needs more steps to pack them, is dropped.
const MAX_HELD: usize = 24;
const PACKING_STEPS: u64 = 400;
/// An arc whose indicator is at least this is shrunk into a group.
const OPEN: f64 = 0.95;
/// Of two sets that share more than this much of their union, only one gets a cut.
const ALIKE: f64 = 0.8;
/// Sets rank by their violation over this power of their size, since short cuts are cheap in the LP.
const SIZE_POWER: f32 = 0.25;

/// How hard one round searches.
#[derive(Debug, Clone, Copy)]
pub struct Limits {
    /// The least indicator of a strong arc. An arc with a smaller one may be weak.
    pub strong: f64,
    /// The beam width: the number of sets of each size that grow further.
    pub width: usize,
    /// The most groups in a set, and in a closed union that the search knows of.
    pub size: usize,
    pub closed_size: usize,
    /// The most cuts for each window.
    pub cuts: usize,
    /// The least violation, in open arcs.
    pub violation: f64,
    /// The price of leaks, in units.
    pub price: Option<i64>,
}

/// A group of the window.
#[derive(Debug, Clone, Default)]
struct Vertex {
    group: u32,
    /// The vertices that a strong arc joins it to, as a mask, and as a list with each arc's indicator.
    neighbours: u64,
    edges: Vec<(u32, f32)>,
    balance: i64,
    /// What the group adds to the left side of a set's cut, less the 1 that it adds to the right.
    excess: f32,
    /// The closed unions that hold the group.
    closed: Vec<Closed>,
}

#[derive(Debug, Clone, Copy, Default)]
struct Set {
    mask: u64,
    neighbours: u64,
    excess: f32,
    /// The greatest weight of disjoint closed unions in the set, counted in open arcs.
    closed: f32,
}

impl Set {
    /// The slack of the set's cut, which is negative if the cut is violated.
    fn slack(&self) -> f32 {
        self.excess + self.closed
    }
}

#[derive(Debug, Default)]
pub struct ForestSearch {
    certifier: Certifier,
    routing: Routing,
    vertices: Vec<Vertex>,
    /// For each group, its vertex.
    places: Vec<u32>,
    closed: Vec<Closed>,
    held: Vec<Closed>,
    balanced: Vec<Union>,
    seen: FxHashSet<u64>,
    work: u64,
}

impl ForestSearch {
    /// The steps taken so far.
    pub fn work(&self) -> u64 {
        self.work + self.routing.work + self.certifier.work()
    }

    /// Finds violated cuts until `steps` are used up. `values` has each charged arc's indicator, and the size
    /// of each other arc's amount.
    pub fn separate(&mut self, graph: &Graph, values: &[f64], limits: &Limits, steps: u64) -> Vec<Forest> {
        let until = self.work().saturating_add(steps);
        let shrunk = Shrunk::new(graph, values, OPEN);
        self.work += 2 * values.len() as u64 + 300 * shrunk.groups.len() as u64;
        let mut cuts = Vec::new();
        for window in shrunk.windows(WINDOW) {
            if self.work() > until {
                break;
            }
            self.read_window(&shrunk, &window, limits);
            self.list_closed(graph, &shrunk, values, limits);
            let (mut taken, mut tries) = (Vec::<u64>::new(), 0);
            for set in self.violated_sets(limits) {
                let is_like = |&other: &u64| {
                    (set.mask & other).count_ones() as f64 > ALIKE * (set.mask | other).count_ones() as f64
                };
                if taken.len() == limits.cuts || tries == 3 * limits.cuts {
                    break;
                } else if taken.iter().any(is_like) {
                    continue;
                }
                tries += 1;
                let nodes = |place: usize| &shrunk.groups[window[place] as usize].nodes[..];
                let groups: Vec<&[u32]> = members(set.mask).map(nodes).collect();
                let is_strong = |arc: u32| values[arc as usize] >= limits.strong;
                let cut = self.certifier.certify(graph, &groups, is_strong, limits.price);
                if let Some(cut) = cut.filter(|cut| cut.violation(values) > limits.violation) {
                    taken.push(set.mask);
                    cuts.push(cut);
                }
            }
        }
        cuts
    }

    fn read_window(&mut self, shrunk: &Shrunk, window: &[u32], limits: &Limits) {
        self.places.clear();
        self.places.resize(shrunk.groups.len(), u32::MAX);
        window.iter().zip(0..).for_each(|(&group, place)| self.places[group as usize] = place);
        self.vertices.resize_with(window.len(), Vertex::default);
        for (vertex, &index) in self.vertices.iter_mut().zip(window) {
            let group = &shrunk.groups[index as usize];
            let strong = group.edges.iter().filter(|edge| edge.1 >= limits.strong);
            vertex.edges.clear();
            vertex.edges.extend(strong.map(|&(other, y)| (self.places[other as usize], y as f32)));
            vertex.edges.retain(|edge| edge.0 != u32::MAX);
            vertex.neighbours = vertex.edges.iter().fold(0, |mask, edge| mask | 1 << edge.0);
            let leaked = limits.price.map_or(0.0, |price| group.leaked / price as f64);
            (vertex.group, vertex.balance) = (index, group.balance);
            vertex.excess = (group.degree + leaked - 1.0) as f32;
            vertex.closed.clear();
        }
    }

    fn list_closed(&mut self, graph: &Graph, shrunk: &Shrunk, values: &[f64], limits: &Limits) {
        let groups = || self.vertices.iter().map(|vertex| &shrunk.groups[vertex.group as usize]);
        let tolerance = graph.tolerances.iter().fold(0.0, |most, units| units.max(most));
        let tolerance = (tolerance * limits.closed_size as f64).min(1e15) as i64;
        let most = limits.price.map_or(i64::MAX, |price| price - 1);
        let leaks = |end: usize| groups().map(|group| group.leak_range[end]).sum::<i64>().clamp(-most, most);
        self.balanced.clear();
        let mut lister = UnionLister {
            vertices: &self.vertices,
            surplus: leaks(0) - tolerance..=leaks(1) + tolerance,
            found: &mut self.balanced,
            visits: 0,
        };
        for (place, vertex) in self.vertices.iter().enumerate() {
            let banned = u64::MAX >> (63 - place);
            let frontier = vertex.neighbours & !banned;
            lister.visits = 0;
            lister.grow(1 << place, frontier, banned, vertex.balance, limits.closed_size - 1);
            self.work += 6 * lister.visits as u64;
        }
        self.balanced.sort_unstable_by_key(|union| (union.mask.count_ones(), union.mask));
        self.closed.clear();
        for balanced in self.balanced.iter().take(MAX_CLOSED) {
            let closed @ Closed { mask: union, weight } = balanced.closed(limits.price, tolerance);
            // A union that holds a closed one of at least its weight adds nothing to any packing.
            self.work += self.closed.len() as u64 / 2;
            if self.closed.iter().any(|other| other.mask & !union == 0 && other.weight >= weight) {
                continue;
            }
            let routing = &mut self.routing;
            routing.nodes.clear();
            routing.links.clear();
            let is_inside = |node: u32| {
                let place = self.places[shrunk.group_of[node as usize] as usize];
                union.checked_shr(place).is_some_and(|bits| bits & 1 == 1)
            };
            for group in members(union).map(|place| &shrunk.groups[self.vertices[place].group as usize]) {
                routing.nodes.extend(group.nodes.iter().map(|&node| (node, shrunk.sends[node as usize])));
                for &index in &group.arcs {
                    let arc = &graph.arcs[index as usize];
                    if (values[index as usize] >= limits.strong || !arc.is_charged) && is_inside(arc.head) {
                        routing.links.push(Link { ends: [arc.tail, arc.head], range: arc.range });
                    }
                }
            }
            if routing.obstacle(tolerance).is_none() {
                self.closed.push(closed);
                members(union).for_each(|place| self.vertices[place].closed.push(closed));
            }
        }
    }

    /// The violated sets that a beam search finds, the most promising first.
    fn violated_sets(&mut self, limits: &Limits) -> Vec<Set> {
        let (mut beam, mut next, mut found) = (vec![Set::default()], Vec::new(), Vec::new());
        let mut order = Vec::new();
        let all = u64::MAX.checked_shr(64 - self.vertices.len() as u32).unwrap_or(0);
        for size in 1..=limits.size.min(MAX_GROUPS) {
            self.seen.clear();
            for set in &beam {
                for place in members(if size == 1 { all } else { set.neighbours }) {
                    let (vertex, mask) = (&self.vertices[place], set.mask | 1 << place);
                    let inside = |edge: &(u32, f32)| edge.1 * (set.mask >> edge.0 & 1) as f32;
                    let excess = set.excess + vertex.excess - vertex.edges.iter().map(inside).sum::<f32>();
                    let neighbours = (set.neighbours | vertex.neighbours) & !mask;
                    next.push((Set { mask, neighbours, excess, closed: set.closed }, place));
                }
            }
            // A set's closed unions weigh no less than its parent's, so most never need packing.
            self.work += 30 * next.len() as u64;
            // The key has the slack in its upper 32 bits, and the index into `next` in the lower ones.
            order.clear();
            order.extend(
                next.iter()
                    .zip(0..)
                    .map(|((set, _), index)| Reverse(((4096.0 * set.slack()) as i64) << 32 | index)),
            );
            let mut heap = BinaryHeap::from(order);
            beam.clear();
            let width = if size <= 2 { WINDOW } else { limits.width };
            while let Some(Reverse(key)) = heap.pop() {
                let (mut set, place) = next[key as u32 as usize];
                if beam.get(width - 1).is_some_and(|last| last.slack() <= set.slack()) {
                    break;
                } else if !self.seen.insert(set.mask) {
                    continue;
                }
                self.work += 20 + self.vertices[place].closed.len() as u64;
                if self.vertices[place].closed.iter().any(|union| union.mask & !set.mask == 0) {
                    let Some(weight) = self.packing(set.mask) else { continue };
                    set.closed = weight as f32 / limits.price.unwrap_or(1) as f32;
                }
                beam.insert(beam.partition_point(|other| other.slack() <= set.slack()), set);
                beam.truncate(width);
            }
            order = heap.into_vec();
            next.clear();
            let weight = 1e4 / (size as f32).powf(SIZE_POWER);
            let violated = beam.iter().filter(|set| f64::from(set.slack()) < -limits.violation);
            found.extend(violated.map(|set| ((weight * set.slack()) as i32, *set)));
        }
        found.sort_unstable_by_key(|found| (found.0, found.1.mask));
        found.into_iter().map(|found| found.1).collect()
    }

    fn packing(&mut self, mask: u64) -> Option<i64> {
        self.held.clear();
        self.held.extend(self.closed.iter().filter(|union| union.mask & !mask == 0));
        let mut steps = PACKING_STEPS;
        let weight = (self.held.len() <= MAX_HELD).then(|| heaviest(&self.held, 0, &mut steps));
        self.work += self.closed.len() as u64 + PACKING_STEPS - steps;
        weight?
    }
}

/// Visits each connected union once, and lists those that balance with their surpluses.
struct UnionLister<'a> {
    vertices: &'a [Vertex],
    surplus: std::ops::RangeInclusive<i64>,
    found: &'a mut Vec<Union>,
    visits: usize,
}

impl UnionLister<'_> {
    fn grow(&mut self, union: u64, frontier: u64, mut banned: u64, surplus: i64, room: usize) {
        self.visits += 1;
        if self.surplus.contains(&surplus) {
            self.found.push(Union { mask: union, surplus });
        }
        if room == 0 || self.visits > UNIONS_PER_GROUP {
            return;
        }
        for place in members(frontier) {
            banned |= 1 << place;
            let vertex = &self.vertices[place];
            let frontier = (frontier | vertex.neighbours) & !banned;
            self.grow(union | 1 << place, frontier, banned, surplus + vertex.balance, room - 1);
        }
    }
}
