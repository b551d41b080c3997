//! The beam search for sets of nodes whose rounding cut the LP point violates.
//!
//! Sets grow one node at a time along the arcs that the point uses, and only the most promising
//! sets of each size grow further. A set is its balance and the mass on each amount at its boundary.

use rustc_hash::FxHashSet;

use super::rounding::Rounding;
use super::rules::Rules;
use super::scores::{MASS, SCORE, Scores};
use crate::levels::model::{Level, LevelModel};

const NO_PARENT: u32 = u32::MAX;
/// A heavier boundary would overflow its score, and is hopeless anyway.
const MAX_MASS: i32 = 7 * MASS;
/// From this score on, only the mass on its boundary ranks a set.
const HOPELESS: i32 = 13 * SCORE / 10;
/// A mass of 1 on the boundary counts as a tenth of a score.
const MASS_PER_RANK: i32 = 10 * MASS / SCORE;
/// What each node adds to the score of a violated set, since short cuts are cheap in the LP.
const SIZE_PENALTY: i32 = SCORE / 200;
/// A round passes over a cut whose nodes are in this many of its cuts already, on average.
const CUTS_PER_NODE: usize = 2;

/// How hard one round searches.
#[derive(Debug, Clone, Copy)]
pub struct Breadth {
    /// The sets of each size that grow.
    pub width: usize,
    /// The most nodes in a set.
    pub size: usize,
    pub cuts: usize,
    /// The least violation, as a share of the right-hand side.
    pub violation: f64,
}

/// The mass on one amount of an arc, as seen from one of its ends.
#[derive(Debug, Clone, Copy)]
struct Edge {
    other: u32,
    amount: i32,
    mass: i16,
}

#[derive(Debug, Clone, Default)]
struct Node {
    edges: Vec<Edge>,
    balance: i64,
    key: u64,
}

/// Its parent and one node more.
#[derive(Debug, Clone, Copy)]
struct Set {
    parent: u32,
    node: u32,
    /// The exclusive or of its nodes' keys.
    key: u64,
    balance: i64,
}

#[derive(Debug)]
pub struct SetSearch {
    rules: Rules,
    scores: Scores,
    nodes: Vec<Node>,
    sets: Vec<Set>,
    seen: FxHashSet<u64>,
    /// The sets of the size being built, with their ranks. Lower grows first.
    ranked: Vec<(i32, u32)>,
    /// The score, set and rule of each violated cut.
    violated: Vec<(i32, u32, usize)>,
    members: Vec<u32>,
    inside: Vec<bool>,
    neighbours: Vec<u32>,
    /// The boundary of the set that grows, and then a neighbour's own terms.
    terms: Vec<(i32, i16)>,
    masses: Vec<i32>,
    /// Steps taken so far.
    pub work: u64,
}

impl SetSearch {
    /// For models whose amounts are at most `reach`.
    pub fn new(reach: i32) -> Self {
        let rules = Rules::new(reach);
        Self {
            scores: Scores::new(&rules),
            masses: vec![0; 2 * rules.reach as usize + 1],
            rules,
            nodes: Vec::new(),
            sets: Vec::new(),
            seen: FxHashSet::default(),
            ranked: Vec::new(),
            violated: Vec::new(),
            members: Vec::new(),
            inside: Vec::new(),
            neighbours: Vec::new(),
            terms: Vec::new(),
            work: 0,
        }
    }

    /// Violated cuts, the best first. `point` holds the levels above 0.
    pub fn separate(
        &mut self,
        model: &LevelModel,
        point: &[(Level, f64)],
        breadth: Breadth,
    ) -> Vec<Rounding> {
        self.read_point(model, point);
        self.sets.clear();
        self.seen.clear();
        self.violated.clear();
        self.ranked.clear();
        self.terms.clear();
        let wanted = ((1.0 - breadth.violation) * f64::from(SCORE)) as i32;
        let empty = Set { parent: NO_PARENT, node: 0, key: 0, balance: 0 };
        for node in 0..self.nodes.len() as u32 {
            self.add_set(NO_PARENT, &empty, node, 0, 1, wanted);
        }
        let mut beam = Vec::new();
        for size in 2..=breadth.size as i32 {
            std::mem::swap(&mut beam, &mut self.ranked);
            self.ranked.clear();
            if size > 2 && beam.len() > breadth.width {
                beam.select_nth_unstable(breadth.width);
                beam.truncate(breadth.width);
            }
            beam.sort_unstable();
            beam.iter().for_each(|&(_, set)| self.extend(set, size, wanted));
        }
        self.select(model, breadth.cuts)
    }

    fn read_point(&mut self, model: &LevelModel, point: &[(Level, f64)]) {
        let mut keys = fastrand::Rng::with_seed(0);
        self.nodes.resize_with(model.balances.len(), Node::default);
        self.inside.resize(model.balances.len(), false);
        for (node, &balance) in self.nodes.iter_mut().zip(&model.balances) {
            node.edges.clear();
            (node.balance, node.key) = (balance, keys.u64(..));
        }
        for &(Level { tail, head, amount, .. }, value) in point {
            let mass = (value * f64::from(MASS) + 0.5) as i16;
            if tail != head && amount != 0 && mass > 0 {
                self.nodes[tail as usize].edges.push(Edge { other: head, amount, mass });
                self.nodes[head as usize].edges.push(Edge { other: tail, amount: -amount, mass });
            }
        }
        self.work += 20 * point.len() as u64;
    }

    fn collect_members(&mut self, mut set: u32) {
        self.members.clear();
        while let Some(found) = self.sets.get(set as usize) {
            self.members.push(found.node);
            set = found.parent;
        }
    }

    fn mark_members(&mut self, inside: bool) {
        self.members.iter().for_each(|&node| self.inside[node as usize] = inside);
    }

    /// Scores every set that has one neighbour more than `parent`.
    fn extend(&mut self, parent: u32, size: i32, wanted: i32) {
        self.collect_members(parent);
        self.mark_members(true);
        self.terms.clear();
        self.neighbours.clear();
        let (set, reach, mut total) = (self.sets[parent as usize], self.rules.reach, 0);
        for &member in &self.members {
            for edge in
                self.nodes[member as usize].edges.iter().filter(|edge| !self.inside[edge.other as usize])
            {
                let mass = &mut self.masses[(edge.amount + reach) as usize];
                if *mass == 0 {
                    self.terms.push((edge.amount, 0));
                }
                *mass += i32::from(edge.mass);
                total += i32::from(edge.mass);
                if self.seen.insert(set.key ^ self.nodes[edge.other as usize].key) {
                    self.neighbours.push(edge.other);
                }
            }
        }
        for (amount, mass) in &mut self.terms {
            *mass = std::mem::take(&mut self.masses[(*amount + reach) as usize]) as i16;
        }
        for place in 0..self.neighbours.len() {
            self.add_set(parent, &set, self.neighbours[place], total, size, wanted);
        }
        self.work += 30 * self.members.len() as u64;
        self.mark_members(false);
    }

    /// Scores `set` with `node` added. `terms`, `inside` and `total` describe `set`.
    #[inline]
    fn add_set(&mut self, parent: u32, set: &Set, node: u32, mut total: i32, size: i32, wanted: i32) {
        let (shared, state) = (self.terms.len(), &self.nodes[node as usize]);
        for edge in &state.edges {
            let sign = if self.inside[edge.other as usize] { -1 } else { 1 };
            self.terms.push((sign * edge.amount, sign as i16 * edge.mass));
            total += sign * i32::from(edge.mass);
        }
        if (1..MAX_MASS).contains(&total) {
            let (index, balance) = (self.sets.len() as u32, set.balance + state.balance);
            let (score, rule) = self.scores.best(&self.rules, balance, &self.terms, wanted);
            self.sets.push(Set { parent, node, key: set.key ^ state.key, balance });
            self.ranked.push((score.min(HOPELESS) + total / MASS_PER_RANK, index));
            if score < wanted {
                self.violated.push((score + size * SIZE_PENALTY, index, rule));
            }
        }
        self.work += 40 + self.terms.len() as u64 * (2 + self.scores.work_per_term());
        self.terms.truncate(shared);
    }

    /// The most violated cuts, spread over the network.
    fn select(&mut self, model: &LevelModel, count: usize) -> Vec<Rounding> {
        self.violated.sort_unstable();
        let mut uses = vec![0; self.nodes.len()];
        let mut cuts = Vec::new();
        for place in 0..self.violated.len() {
            let (_, set, rule) = self.violated[place];
            if cuts.len() == count {
                break;
            }
            self.collect_members(set);
            let used: usize = self.members.iter().map(|&node| uses[node as usize]).sum();
            if used >= CUTS_PER_NODE * self.members.len() {
                continue;
            }
            self.members.iter().for_each(|&node| uses[node as usize] += 1);
            cuts.extend(Rounding::new(model, &mut self.rules, rule, self.members.clone()));
        }
        cuts
    }
}
