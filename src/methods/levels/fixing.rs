//! Fixing levels that no solution within the limit can take.
//!
//! A level costs its own *penalty* (its reduced cost in the [`Proof`]), and at each end its *completion*: the
//! least penalty with which the node's other arcs make up its balance. A dynamic program over the amounts
//! finds that, and removes far more levels than reduced costs do alone.

use std::ops::Range;

use super::lp::{Domain, Lp, Proof, Workspace, leaving};
use super::model::LevelModel;

/// Nodes whose sums take more values are left to the LP.
const MAX_STATES: usize = 512;

/// The buffers of the dynamic program.
#[derive(Debug, Default)]
pub struct Fixer {
    /// For each node, its arcs as ranges of `open`.
    arcs: Vec<Vec<Range<u32>>>,
    /// The columns whose own penalty is within the gap.
    open: Vec<u32>,
    /// For each open column, the least penalty of the other arcs at its tail and at its head.
    completions: Vec<[f64; 2]>,
    /// The least penalty of each sum, over the arcs after each one and over those before.
    after: Vec<f64>,
    before: [Vec<f64>; 2],
    last_seen: Vec<u32>,
    /// Whether each node has parallel arcs.
    has_parallel: Vec<bool>,
}

impl Fixer {
    /// Fixes columns by the workspace's proof. Returns whether a solution may be left.
    pub fn fix(&mut self, model: &LevelModel, lp: &mut Lp, limit: f64, workspace: &mut Workspace) -> bool {
        let gap = limit - workspace.proof.bound;
        if !model.is_coarse() && !self.add_completions(model, lp, gap, workspace) {
            return false;
        }
        if model.mixes {
            share_within_tiers(lp, &mut workspace.proof);
        } else if model.is_coarse() {
            share_within_cells(model, lp, &mut workspace.proof);
        }
        let mut first = 0;
        while first < lp.levels().len() {
            let length =
                lp.levels()[first..].iter().take_while(|level| level.arc == lp.levels()[first].arc).count();
            let (mut left, mut last) = (0, first);
            for column in first..first + length {
                match (workspace.proof.penalties[column] > gap, lp.domains()[column]) {
                    (false, _) => (left, last) = (left + 1, column),
                    (true, Domain::One) => return false,
                    (true, Domain::Zero) => {}
                    (true, Domain::Free) => lp.fix(column, Domain::Zero, workspace),
                }
            }
            if workspace.proof.unused[first] > gap {
                if left == 0 {
                    return false;
                } else if left == 1 && !model.mixes && lp.domains()[last] == Domain::Free {
                    lp.fix(last, Domain::One, workspace);
                }
            }
            first += length;
        }
        workspace.work += 8 * first as u64;
        true
    }

    /// Adds the completions to the penalties. Returns whether every node can be completed.
    fn add_completions(&mut self, model: &LevelModel, lp: &Lp, gap: f64, workspace: &mut Workspace) -> bool {
        self.list_arcs(model, lp, if model.mixes { f64::MAX } else { gap }, workspace);
        for node in 0..model.balances.len() {
            if self.complete(node as u32, model.balances[node], lp, workspace) > gap {
                return false;
            }
        }
        for (&column, &[at_tail, at_head]) in self.open.iter().zip(&self.completions) {
            // Another arc between the same nodes would be paid for at both ends.
            let level = &lp.levels()[column as usize];
            let has_parallel =
                self.has_parallel[level.tail as usize] && self.has_parallel[level.head as usize];
            workspace.proof.penalties[column as usize] +=
                if has_parallel { at_tail.max(at_head) } else { at_tail + at_head };
        }
        true
    }

    fn list_arcs(&mut self, model: &LevelModel, lp: &Lp, gap: f64, workspace: &Workspace) {
        let (levels, nodes) = (lp.levels(), model.balances.len());
        self.open.clear();
        self.open.extend(
            (0..levels.len() as u32).filter(|&column| workspace.proof.penalties[column as usize] <= gap),
        );
        self.completions.clear();
        self.completions.resize(self.open.len(), [0.0; 2]);
        self.arcs.resize_with(nodes, Vec::new);
        self.arcs.iter_mut().for_each(Vec::clear);
        let mut start = 0;
        for columns in self.open.chunk_by(|&a, &b| levels[a as usize].arc == levels[b as usize].arc) {
            let (level, end) = (&levels[columns[0] as usize], start + columns.len() as u32);
            if level.tail != level.head {
                self.arcs[level.tail as usize].push(start..end);
                self.arcs[level.head as usize].push(start..end);
            }
            start = end;
        }
        self.last_seen.clear();
        self.last_seen.resize(nodes, u32::MAX);
        self.has_parallel.clear();
        for (arcs, node) in self.arcs.iter().zip(0..) {
            let others = arcs
                .iter()
                .map(|arc| &levels[self.open[arc.start as usize] as usize])
                .map(|l| l.tail ^ l.head ^ node);
            let repeats =
                others.filter(|&other| std::mem::replace(&mut self.last_seen[other as usize], node) == node);
            self.has_parallel.push(repeats.count() > 0);
        }
    }

    /// Fills in the completions at one node, and returns the least penalty of all its arcs.
    fn complete(&mut self, node: u32, balance: i64, lp: &Lp, workspace: &mut Workspace) -> f64 {
        let (arcs, proof, levels) = (&self.arcs[node as usize], &workspace.proof, lp.levels());
        let sign = if balance < 0 { -1 } else { 1 };
        let amount = |place: u32| sign * leaving(&levels[self.open[place as usize] as usize], node);
        let states = balance.unsigned_abs() as usize + 1;
        if states > MAX_STATES || arcs.iter().any(|arc| arc.clone().any(|place| amount(place) < 0)) {
            return 0.0;
        }
        let add_arc = |from: &[f64], to: &mut [f64], arc: &Range<u32>| {
            let unused = proof.unused[self.open[arc.start as usize] as usize];
            to.iter_mut().zip(from).for_each(|(to, from)| *to = from + unused);
            for place in arc.clone() {
                let penalty = proof.penalties[self.open[place as usize] as usize];
                for (to, from) in to.iter_mut().skip(amount(place) as usize).zip(from) {
                    *to = lesser(*to, from + penalty);
                }
            }
        };
        self.after.clear();
        self.after.resize(states * (arcs.len() + 1), f64::INFINITY);
        self.after[states * arcs.len()] = 0.0;
        for (index, arc) in arcs.iter().enumerate().rev() {
            let (to, from) = self.after[states * index..].split_at_mut(states);
            add_arc(&from[..states], to, arc);
        }
        let [before, next] = &mut self.before;
        before.clear();
        before.extend_from_slice(&self.after[states * arcs.len()..]);
        next.resize(states, 0.0);
        let mut work = 0;
        for (index, arc) in arcs.iter().enumerate() {
            let after = &self.after[states * (index + 1)..][..states];
            for place in arc.clone() {
                let rest = &after[..states.saturating_sub(amount(place) as usize)];
                let least = rest.iter().rev().zip(&*before).map(|(a, b)| a + b).fold(f64::INFINITY, lesser);
                let end = usize::from(levels[self.open[place as usize] as usize].head == node);
                self.completions[place as usize][end] = least;
                work += 20 + states as u64;
            }
            add_arc(before, next, arc);
            std::mem::swap(before, next);
        }
        workspace.work += work;
        self.after[states - 1]
    }
}

/// A mixture can take a little of a dear level, so only whole tiers can be ruled out.
fn share_within_tiers(lp: &Lp, proof: &mut Proof) {
    let mut first = 0;
    for tier in lp.levels().chunk_by(|a, b| (a.arc, a.tier) == (b.arc, b.tier)) {
        let penalties = &mut proof.penalties[first..first + tier.len()];
        let unused = if tier[0].tier == 0 { proof.unused[first] } else { f64::INFINITY };
        penalties.fill(penalties.iter().copied().fold(unused, lesser));
        first += tier.len();
    }
}

/// An amount within a cell costs at least as much as the cheaper end.
fn share_within_cells(model: &LevelModel, lp: &Lp, proof: &mut Proof) {
    for (first, pair) in lp.levels().windows(2).enumerate() {
        if model.partners[pair[0].id as usize] == pair[1].id {
            let least = lesser(proof.penalties[first], proof.penalties[first + 1]);
            proof.penalties[first..first + 2].fill(least);
        }
    }
}

#[inline]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
