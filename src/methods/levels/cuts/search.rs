//! The beam search for sets of nodes whose rounding cut the LP point violates.
//!
//! Sets grow one node at a time along the arcs that the point uses, and only the most promising
//! sets of each size grow further. A set is its balance and the mass on each amount at its boundary.

use rustc_hash::FxHashSet;

use super::gomory::GomoryFamily;
use super::level_scorer::{Edge, Known, Node, Scored, Scorer, Set, members};
use super::rounding::Rounding;
use super::score_table::{MASS, SCORE};
use crate::methods::levels::model::{Level, LevelModel};

const NO_PARENT: u32 = u32::MAX;
/// From this score on, only the mass on its boundary ranks a set.
const HOPELESS: i32 = 13 * SCORE / 10;
/// A mass of 1 on the boundary counts as a tenth of a score.
const MASS_PER_RANK: i32 = 10 * MASS / SCORE;
/// What each node adds to the score of a violated set, since short cuts are cheap in the LP.
const SIZE_PENALTY: i32 = SCORE / 200;
/// A round passes over a cut whose nodes are in this many of its cuts already, on average.
const CUTS_PER_NODE: usize = 2;
/// Fewer sets are not worth waking a thread for.
const SETS_PER_THREAD: usize = 100;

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

#[derive(Debug)]
pub struct SetSearch {
    family: GomoryFamily,
    scorers: Vec<Scorer>,
    nodes: Vec<Node>,
    sets: Vec<Set>,
    seen: FxHashSet<u64>,
    /// The sets of the size being built, before they are scored.
    new: Vec<Set>,
    /// The same after it, with their ranks. Lower grows first.
    ranked: Vec<(i32, u32)>,
    /// The score, set and function of each violated cut.
    violated: Vec<(i32, u32, usize)>,
    inside: Vec<bool>,
    /// The threads of the caller's pool that score sets. The cuts do not depend on it.
    pub threads: usize,
    /// Steps taken so far.
    pub work: u64,
}

impl SetSearch {
    /// For models whose amounts are at most `reach`.
    pub fn new(reach: i32) -> Self {
        Self {
            family: GomoryFamily::new(reach),
            scorers: Vec::new(),
            nodes: Vec::new(),
            sets: Vec::new(),
            seen: FxHashSet::default(),
            new: Vec::new(),
            ranked: Vec::new(),
            violated: Vec::new(),
            inside: Vec::new(),
            threads: 1,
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
        let wanted = ((1.0 - breadth.violation) * f64::from(SCORE)) as i32;
        let single =
            |(own, node): (&Node, u32)| Set { parent: NO_PARENT, node, key: own.key, balance: own.balance };
        self.new.extend(self.nodes.iter().zip(0..).map(single));
        self.score_new(1, wanted);
        let mut beam = Vec::new();
        for size in 2..=breadth.size as i32 {
            std::mem::swap(&mut beam, &mut self.ranked);
            self.ranked.clear();
            if size > 2 && beam.len() > breadth.width {
                beam.select_nth_unstable(breadth.width);
                beam.truncate(breadth.width);
            }
            beam.sort_unstable();
            beam.iter().for_each(|&(_, set)| self.extend(set));
            self.work += 30 * (size as u64 - 1) * beam.len() as u64;
            self.score_new(size, wanted);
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

    /// Lists the sets that have one neighbour more than `parent`, and were not seen before.
    fn extend(&mut self, parent: u32) {
        let set = self.sets[parent as usize];
        members(&self.sets, parent).for_each(|node| self.inside[node as usize] = true);
        for member in members(&self.sets, parent) {
            for &Edge { other: node, .. } in &self.nodes[member as usize].edges {
                let Node { key, balance, .. } = self.nodes[node as usize];
                if !self.inside[node as usize] && self.seen.insert(set.key ^ key) {
                    self.new.push(Set { parent, node, key: set.key ^ key, balance: set.balance + balance });
                }
            }
        }
        members(&self.sets, parent).for_each(|node| self.inside[node as usize] = false);
    }

    fn score_new(&mut self, size: i32, wanted: i32) {
        let threads = (self.new.len() / SETS_PER_THREAD).clamp(1, self.threads);
        self.scorers.resize_with(self.scorers.len().max(threads), || Scorer::new(&self.family));
        let known = Known { family: &self.family, nodes: &self.nodes, sets: &self.sets, wanted };
        share_out(&mut self.scorers[..threads], known, &self.new);
        self.new.clear();
        for scorer in &mut self.scorers[..threads] {
            self.work += std::mem::take(&mut scorer.work);
            for Scored { set, score, function, mass } in scorer.scored.drain(..) {
                let index = self.sets.len() as u32;
                self.sets.push(set);
                self.ranked.push((score.min(HOPELESS) + mass / MASS_PER_RANK, index));
                if score < wanted {
                    self.violated.push((score + size * SIZE_PENALTY, index, function));
                }
            }
        }
    }

    /// The most violated cuts, spread over the network.
    fn select(&mut self, model: &LevelModel, count: usize) -> Vec<Rounding> {
        self.violated.sort_unstable();
        let mut uses = vec![0; self.nodes.len()];
        let mut cuts = Vec::new();
        for place in 0..self.violated.len() {
            let (_, set, function) = self.violated[place];
            if cuts.len() == count {
                break;
            }
            let members: Vec<u32> = members(&self.sets, set).collect();
            let used: usize = members.iter().map(|&node| uses[node as usize]).sum();
            if used >= CUTS_PER_NODE * members.len() {
                continue;
            }
            members.iter().for_each(|&node| uses[node as usize] += 1);
            cuts.extend(Rounding::new(model, &mut self.family, function, members));
        }
        cuts
    }
}

/// Gives each scorer an equal stretch of the sets. A thread that is idle takes one over.
fn share_out(scorers: &mut [Scorer], known: Known, sets: &[Set]) {
    if let [scorer] = scorers {
        return scorer.score(known, sets);
    }
    let (first_sets, other_sets) = sets.split_at(sets.len() * (scorers.len() / 2) / scorers.len());
    let (first, others) = scorers.split_at_mut(scorers.len() / 2);
    rayon_core::join(|| share_out(first, known, first_sets), || share_out(others, known, other_sets));
}
