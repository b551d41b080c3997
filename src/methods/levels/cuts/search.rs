//! The beam search for sets of nodes whose rounding cut the LP point violates.
//!
//! Sets grow one node at a time along the arcs that the point uses, and only the most promising
//! sets of each size grow further. A set's *score* is the least left-hand side that the point has in
//! the set's cuts, whose right-hand side is 1. Scores only steer the search; they prove nothing.

use std::fmt::Debug;

use rustc_hash::FxHashSet;

use super::LevelCut;
use super::gomory::GomoryFunction;
use crate::methods::levels::model::{Level, LevelModel};

const NO_PARENT: u32 = u32::MAX;
/// Fewer sets are not worth waking a thread for.
const SETS_PER_THREAD: usize = 100;

/// How hard one round searches.
#[derive(Debug, Clone, Copy)]
pub struct Breadth {
    /// How many sets of each size grow.
    pub width: usize,
    /// The most nodes in a set.
    pub size: usize,
    /// The most cuts that the round returns.
    pub cuts: usize,
    /// The least violation, as a share of the right-hand side.
    pub violation: f64,
}

/// What differs between the search on exact levels and the search on cells.
pub trait Scorer: Default + Sync {
    /// What the LP point sends along an edge. Its *mass* is the LP value of the levels that carry it.
    type Flow: Debug + Default + Copy + Send + Sync;
    /// The buffers of one thread.
    type Buffers: Debug + Send;
    /// A round passes over a set whose nodes are in this many of its cuts already, on average.
    const CUTS_PER_NODE: usize;
    /// The work counted for each node of a set that grows.
    const WORK_PER_MEMBER: u64;

    fn buffers(&self) -> Self::Buffers;
    /// Starts a round, and lists the edges at each node.
    fn read_point(&mut self, round: &mut Round, nodes: &mut [Node<Self::Flow>]);
    /// Prepares for the children of a set with this boundary.
    fn read_parent(&self, _: &mut Self::Buffers, _boundary: &[Edge<Self::Flow>]) {}
    /// Returns `None` for a set that is hopeless.
    fn score(&self, buffers: &mut Self::Buffers, child: Child<Self::Flow>, work: &mut u64) -> Option<Score>;
    /// Returns the cut of a violated set, if it passes its certificate.
    fn cut(&mut self, round: &mut Round, nodes: Vec<u32>, function: GomoryFunction) -> Option<LevelCut>;
}

pub struct Round<'a> {
    pub model: &'a LevelModel,
    pub point: &'a [(Level, f64)],
    pub violation: f64,
    pub work: u64,
}

/// A set to be scored, with the edges of its last node.
pub struct Child<'a, Flow> {
    pub set: Set,
    pub edges: &'a [Edge<Flow>],
    pub parent_boundary: &'a [Edge<Flow>],
    pub in_parent: &'a [bool],
}

/// A flow of the LP point, as seen from one end of its arc.
#[derive(Debug, Clone, Copy)]
pub struct Edge<Flow> {
    pub other: u32,
    pub flow: Flow,
}

#[derive(Debug, Default)]
pub struct Node<Flow> {
    pub edges: Vec<Edge<Flow>>,
    /// A random number, for hashing sets.
    key: u64,
}

/// A set of nodes, stored as its parent set and one node more.
#[derive(Debug, Clone, Copy)]
pub struct Set {
    parent: u32,
    pub node: u32,
    pub size: u32,
    /// The exclusive or of its nodes' keys.
    key: u64,
    pub balance: i64,
}

/// A set's ranks, on a scale of the scorer's choice. The lowest comes first.
#[derive(Debug, Clone, Copy)]
pub struct Score {
    /// The rank among the sets that may grow.
    pub rank: i32,
    /// The rank and the function of its best cut, if that is violated enough.
    pub cut: Option<(i32, GomoryFunction)>,
}

#[derive(Debug, Default)]
pub struct BeamSearch<S: Scorer> {
    scorer: S,
    workers: Vec<Worker<S>>,
    nodes: Vec<Node<S::Flow>>,
    /// The sets scored in this round, and the keys of all that it listed.
    sets: Vec<Set>,
    seen: FxHashSet<u64>,
    /// The sets of the size being built, before they are scored.
    unscored: Vec<Set>,
    /// The rank and the index of each scored set of that size.
    ranked: Vec<(i32, u32)>,
    /// The rank, the set's index and the function of each violated cut.
    violated: Vec<(i32, u32, GomoryFunction)>,
    inside: Vec<bool>,
    /// How many threads of the caller's pool score sets. The cuts do not depend on it.
    pub threads: usize,
    /// The work done so far.
    pub work: u64,
}

impl<S: Scorer> BeamSearch<S> {
    pub(super) fn with(scorer: S) -> Self {
        Self { scorer, ..Self::default() }
    }

    /// Returns cuts that the point violates, the best first. `point` holds the levels above 0.
    pub fn separate(
        &mut self,
        model: &LevelModel,
        point: &[(Level, f64)],
        breadth: Breadth,
    ) -> Vec<LevelCut> {
        let mut keys = fastrand::Rng::with_seed(0);
        self.nodes.resize_with(model.balances.len(), Node::default);
        self.inside.resize(model.balances.len(), false);
        for ((own, &balance), node) in self.nodes.iter_mut().zip(&model.balances).zip(0..) {
            own.edges.clear();
            own.key = keys.u64(..);
            self.unscored.push(Set { parent: NO_PARENT, node, size: 1, key: own.key, balance });
        }
        let mut round = Round { model, point, violation: breadth.violation, work: 0 };
        self.scorer.read_point(&mut round, &mut self.nodes);
        self.sets.clear();
        self.seen.clear();
        self.violated.clear();
        self.score_listed();
        let mut beam = Vec::new();
        for size in 2..=breadth.size {
            std::mem::swap(&mut beam, &mut self.ranked);
            if size > 2 && beam.len() > breadth.width {
                beam.select_nth_unstable(breadth.width);
                beam.truncate(breadth.width);
            }
            beam.sort_unstable();
            beam.iter().for_each(|&(_, set)| self.list_children(model, set));
            self.score_listed();
        }
        self.select(round, breadth.cuts)
    }

    /// Lists the sets that have one neighbour more than `parent`, and were not seen before.
    fn list_children(&mut self, model: &LevelModel, parent: u32) {
        let set = self.sets[parent as usize];
        members(&self.sets, parent).for_each(|node| self.inside[node as usize] = true);
        for member in members(&self.sets, parent) {
            for &Edge { other: node, .. } in &self.nodes[member as usize].edges {
                let key = set.key ^ self.nodes[node as usize].key;
                if !self.inside[node as usize] && self.seen.insert(key) {
                    let balance = set.balance + model.balances[node as usize];
                    self.unscored.push(Set { parent, node, size: set.size + 1, key, balance });
                }
            }
        }
        members(&self.sets, parent).for_each(|node| self.inside[node as usize] = false);
        self.work += S::WORK_PER_MEMBER * u64::from(set.size);
    }

    fn score_listed(&mut self) {
        let threads = (self.unscored.len() / SETS_PER_THREAD).min(self.threads).max(1);
        self.workers.resize_with(self.workers.len().max(threads), || Worker::new(self.scorer.buffers()));
        let score =
            |worker: &mut Worker<S>, sets: &[Set]| worker.score(&self.scorer, &self.nodes, &self.sets, sets);
        share_out(&mut self.workers[..threads], &self.unscored, &score);
        self.unscored.clear();
        self.ranked.clear();
        for worker in &mut self.workers[..threads] {
            self.work += std::mem::take(&mut worker.work);
            for (set, Score { rank, cut }) in worker.scored.drain(..) {
                let index = self.sets.len() as u32;
                self.sets.push(set);
                self.ranked.push((rank, index));
                if let Some((rank, function)) = cut {
                    self.violated.push((rank, index, function));
                }
            }
        }
    }

    /// Returns the most violated cuts, spread over the network.
    fn select(&mut self, mut round: Round, count: usize) -> Vec<LevelCut> {
        self.violated.sort_unstable_by_key(|&(rank, set, _)| (rank, set));
        let (mut uses, mut cuts) = (vec![0; self.nodes.len()], Vec::new());
        for &(_, set, function) in &self.violated {
            if cuts.len() == count {
                break;
            }
            let members = || members(&self.sets, set);
            let used: usize = members().map(|node| uses[node as usize]).sum();
            if used < S::CUTS_PER_NODE * self.sets[set as usize].size as usize {
                members().for_each(|node| uses[node as usize] += 1);
                cuts.extend(self.scorer.cut(&mut round, members().collect(), function));
            }
        }
        self.work += round.work;
        cuts
    }
}

/// What one thread needs for scoring sets, and its results until they are collected.
#[derive(Debug)]
struct Worker<S: Scorer> {
    buffers: S::Buffers,
    inside: Vec<bool>,
    boundary: Vec<Edge<S::Flow>>,
    scored: Vec<(Set, Score)>,
    work: u64,
}

impl<S: Scorer> Worker<S> {
    fn new(buffers: S::Buffers) -> Self {
        Self { buffers, inside: Vec::new(), boundary: Vec::new(), scored: Vec::new(), work: 0 }
    }

    /// Scores `children`, in which sets with the same parent stand together.
    fn score(&mut self, scorer: &S, nodes: &[Node<S::Flow>], sets: &[Set], children: &[Set]) {
        self.inside.resize(nodes.len(), false);
        for siblings in children.chunk_by(|a, b| a.parent == b.parent) {
            let parent = || members(sets, siblings[0].parent).map(|node| node as usize);
            parent().for_each(|node| self.inside[node] = true);
            self.boundary.clear();
            for node in parent() {
                self.boundary
                    .extend(nodes[node].edges.iter().filter(|edge| !self.inside[edge.other as usize]));
            }
            scorer.read_parent(&mut self.buffers, &self.boundary);
            for &set in siblings {
                let edges = &nodes[set.node as usize].edges;
                let child = Child { set, edges, parent_boundary: &self.boundary, in_parent: &self.inside };
                if let Some(score) = scorer.score(&mut self.buffers, child, &mut self.work) {
                    self.scored.push((set, score));
                }
            }
            parent().for_each(|node| self.inside[node] = false);
        }
    }
}

fn members(sets: &[Set], set: u32) -> impl Iterator<Item = u32> {
    std::iter::successors(sets.get(set as usize), |set| sets.get(set.parent as usize)).map(|set| set.node)
}

/// Gives each worker an equal stretch of the sets. A thread that is idle takes one over.
fn share_out<W: Send>(workers: &mut [W], sets: &[Set], job: &(impl Fn(&mut W, &[Set]) + Sync)) {
    if let [worker] = workers {
        return job(worker, sets);
    }
    let (first_sets, other_sets) = sets.split_at(sets.len() * (workers.len() / 2) / workers.len());
    let (first, others) = workers.split_at_mut(workers.len() / 2);
    rayon_core::join(|| share_out(first, first_sets, job), || share_out(others, other_sets, job));
}
