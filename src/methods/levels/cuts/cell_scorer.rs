//! The beam search for sets of nodes whose rounding cut on cells the LP point violates.
//!
//! A set is scored under 8 periods at once, which are amounts on its own boundary and their fractions:
//! the function is 0 there. ScoreTable only steer; they prove nothing.

use multiversion::multiversion;
use rustc_hash::FxHashSet;

use super::cell_cut::CellCut;
use super::gomory::GomoryFunction;
use super::search::Breadth;
use crate::methods::levels::model::{Level, LevelModel};

const LANES: usize = 8;
/// From this score on, only the mass on its boundary ranks a set.
const HOPELESS: f32 = 1.3;
/// A set with more mass on its boundary is dropped, and each unit of mass adds this much to a rank.
const MAX_MASS: f32 = 6.0;
const MASS_PENALTY: f32 = 0.1;
/// What each node adds to the score of a violated set, since short cuts are cheap in the LP.
const SIZE_PENALTY: f32 = 0.005;
/// The first lane's period is this multiple of the amounts, so that its function never falls far.
const LONG_PERIOD: f32 = 16.0;

/// The mass on one cell, as seen from one end of its arc.
#[derive(Debug, Clone, Copy, Default)]
struct Edge {
    other: u32,
    /// The least, the mean and the greatest amount that leaves.
    amounts: [f32; 3],
    mass: f32,
    /// That of the cell's upper end.
    share: f32,
    /// The period that it suggests, or 0.
    period: f32,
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

#[derive(Debug, Default)]
pub struct WaveSearch {
    /// For each node.
    edges: Vec<Vec<Edge>>,
    keys: Vec<u64>,
    inside: Vec<bool>,
    sets: Vec<Set>,
    seen: FxHashSet<u64>,
    /// The sets of the size being built, with their ranks. Lower grows first.
    ranked: Vec<(f32, u32)>,
    violated: Vec<(f32, u32, GomoryFunction)>,
    /// Of the set that grows, and of the one being scored.
    boundaries: [Vec<Edge>; 2],
    values: Vec<f64>,
    /// The first lane's period.
    longest: f32,
    /// Steps taken so far.
    pub work: u64,
}

impl WaveSearch {
    /// Violated cuts, the best first. `point` holds the levels above 0.
    pub fn separate(&mut self, model: &LevelModel, point: &[(Level, f64)], breadth: Breadth) -> Vec<CellCut> {
        self.read_point(model, point);
        self.sets.clear();
        self.seen.clear();
        self.violated.clear();
        self.ranked.clear();
        self.boundaries[0].clear();
        let wanted = 1.0 - breadth.violation as f32;
        for (node, &balance) in (0..).zip(&model.balances) {
            self.score(Set { parent: u32::MAX, node, key: self.keys[node as usize], balance }, 1, wanted);
        }
        let mut beam = Vec::new();
        for size in 2..=breadth.size {
            std::mem::swap(&mut beam, &mut self.ranked);
            self.ranked.clear();
            beam.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            beam.truncate(if size > 2 { breadth.width } else { usize::MAX });
            beam.iter().for_each(|&(_, set)| self.extend(model, set, size, wanted));
        }
        self.select(model, point, breadth)
    }

    fn read_point(&mut self, model: &LevelModel, point: &[(Level, f64)]) {
        let (nodes, mut random) = (model.balances.len(), fastrand::Rng::with_seed(0));
        self.keys.clear();
        self.keys.resize_with(nodes, || random.u64(..));
        self.inside.resize(nodes, false);
        self.longest = 1.0;
        self.edges.resize_with(nodes, Vec::new);
        self.edges.iter_mut().for_each(Vec::clear);
        for levels in point.chunk_by(|a, b| model.partner(&a.0).id == b.0.id) {
            let (level, mass) = (&levels[0].0, levels.iter().map(|level| level.1).sum::<f64>());
            if level.tail != level.head && mass > 1e-6 {
                let mean =
                    levels.iter().map(|(level, value)| value * f64::from(level.amount)).sum::<f64>() / mass;
                let ends = [level.amount, model.partner(level).amount];
                let [low, mean, high] =
                    [ends[0].min(ends[1]) as f32, mean as f32, ends[0].max(ends[1]) as f32];
                let share = ((mean - low) / (high - low).max(1.0)).clamp(0.0, 1.0);
                let is_telling = mass > 0.1 && mean.abs() > 0.05 * high.max(-low) + 1.0;
                let period = if is_telling { mean.abs().round() } else { 0.0 };
                let edge = |other, amounts, share| Edge { other, amounts, mass: mass as f32, share, period };
                self.edges[level.tail as usize].push(edge(level.head, [low, mean, high], share));
                self.edges[level.head as usize].push(edge(level.tail, [-high, -mean, -low], 1.0 - share));
                self.longest = self.longest.max(LONG_PERIOD * high.max(-low));
            }
        }
        self.work += 30 * point.len() as u64;
    }

    fn members(&self, mut set: u32) -> Vec<u32> {
        let mut members = Vec::with_capacity(12);
        while let Some(found) = self.sets.get(set as usize) {
            members.push(found.node);
            set = found.parent;
        }
        members
    }

    /// ScoreTable every set that has one neighbour more than `parent`.
    fn extend(&mut self, model: &LevelModel, parent: u32, size: usize, wanted: f32) {
        let (members, set) = (self.members(parent), self.sets[parent as usize]);
        members.iter().for_each(|&node| self.inside[node as usize] = true);
        let edges = members.iter().flat_map(|&node| &self.edges[node as usize]);
        self.boundaries[0].clear();
        self.boundaries[0].extend(edges.filter(|edge| !self.inside[edge.other as usize]));
        for place in 0..self.boundaries[0].len() {
            let node = self.boundaries[0][place].other;
            let key = set.key ^ self.keys[node as usize];
            if self.seen.insert(key) {
                let balance = set.balance + model.balances[node as usize];
                self.score(Set { parent, node, key, balance }, size, wanted);
            }
        }
        members.iter().for_each(|&node| self.inside[node as usize] = false);
        self.work += 40 * members.len() as u64;
    }

    /// The first boundary and `inside` describe the set's parent.
    fn score(&mut self, set: Set, size: usize, wanted: f32) {
        let [parent, edges] = &mut self.boundaries;
        let own = &self.edges[set.node as usize];
        edges.resize(edges.len().max(parent.len() + own.len()), Edge::default());
        let (mut length, mut total, mut lane) = (0, 0.0, 1);
        let mut offered = [self.longest; 2 * LANES];
        for edge in parent.iter().chain(own) {
            let stays = edge.other != set.node && !self.inside[edge.other as usize];
            (edges[length], offered[lane]) = (*edge, edge.period);
            length += usize::from(stays);
            total += if stays { edge.mass } else { 0.0 };
            lane += usize::from(stays & (edge.period > 0.0) & (lane < LANES));
        }
        let edges = &edges[..length];
        self.work += 80 + 20 * edges.len() as u64;
        if edges.is_empty() || total > MAX_MASS {
            return;
        }
        let (mut periods, mut multipliers) = ([self.longest; LANES], [1.0; LANES]);
        periods[..lane].copy_from_slice(&offered[..lane]);
        for spare in (lane..LANES).filter(|_| lane > 1) {
            (periods[spare], multipliers[spare]) =
                (periods[spare + 1 - lane], multipliers[spare + 1 - lane] + 1.0);
        }
        let (score, lane) = least(edges, set.balance as f32, &periods, &multipliers);
        let index = self.sets.len() as u32;
        self.sets.push(set);
        self.ranked.push((score.min(HOPELESS) + MASS_PENALTY * total, index));
        if score < wanted {
            let function =
                GomoryFunction { multiplier: multipliers[lane] as i64, modulus: periods[lane] as i64 };
            self.violated.push((score + size as f32 * SIZE_PENALTY, index, function));
        }
    }

    /// The most violated cuts, spread over the network.
    fn select(&mut self, model: &LevelModel, point: &[(Level, f64)], breadth: Breadth) -> Vec<CellCut> {
        self.violated.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        self.values.resize(self.values.len().max(model.levels.len()), 0.0);
        point.iter().for_each(|(level, value)| self.values[level.id as usize] = *value);
        let (mut uses, mut cuts) = (vec![0; model.balances.len()], Vec::new());
        for &(_, set, function) in &self.violated {
            if cuts.len() == breadth.cuts {
                break;
            }
            let members = self.members(set);
            let used: usize = members.iter().map(|&node| uses[node as usize]).sum();
            if used >= members.len() {
                continue;
            }
            members.iter().for_each(|&node| uses[node as usize] += 1);
            self.work += (40 * members.len() * model.levels.len() / model.balances.len()) as u64;
            let is_violated = |cut: &CellCut| {
                let activity: f64 = point.iter().map(|(level, value)| value * cut.coefficient(level)).sum();
                activity < 1.0 - 0.5 * breadth.violation
            };
            cuts.extend(CellCut::new(model, members, function, &self.values).filter(is_violated));
        }
        point.iter().for_each(|(level, _)| self.values[level.id as usize] = 0.0);
        cuts
    }
}

/// Rounds the periods, and returns the least score with its lane. A cell scores its mass times the
/// function's concave envelope over the cell, at its mean.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn least(edges: &[Edge], balance: f32, periods: &[f32; LANES], multipliers: &[f32; LANES]) -> (f32, usize) {
    const TINY: f32 = 1e-7;
    let lesser = |a: f32, b: f32| if a < b { a } else { b };
    let [mut rates, mut peaks, mut ups, mut downs, mut scores] = [[0.0_f32; LANES]; 5];
    for lane in 0..LANES {
        rates[lane] = multipliers[lane] / periods[lane];
        let turns = balance * multipliers[lane] / periods[lane];
        peaks[lane] = turns - turns.floor();
        (ups[lane], downs[lane]) = (1.0 / (peaks[lane] + TINY), 1.0 / (1.0 - peaks[lane] + TINY));
        scores[lane] = if peaks[lane] == 0.0 { 9.0 } else { 0.0 };
    }
    for &Edge { amounts: [low, mean, high], mass, share, .. } in edges {
        for lane in 0..LANES {
            let (a, m, b, peak) = (low * rates[lane], mean * rates[lane], high * rates[lane], peaks[lane]);
            let height = |s: f32| lesser(s * ups[lane], (1.0 - s) * downs[lane]);
            let (at_a, at_b) = (height(a - a.floor()), height(b - b.floor()));
            let (first, last) = (peak - (peak - a).floor(), peak + (b - peak).floor());
            let is_rising = m < first;
            let (from, run, length) =
                if is_rising { (at_a, m - a, first - a) } else { (at_b, b - m, b - last) };
            let envelope = lesser(from + (1.0 - from) * (run + TINY) / (length + TINY), 1.0);
            scores[lane] += mass * if first > b { at_a + share * (at_b - at_a) } else { envelope };
        }
    }
    let score = scores.into_iter().fold(f32::MAX, lesser);
    (score, scores.iter().position(|&own| own == score).unwrap_or(0))
}
