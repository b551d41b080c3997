//! Scores sets of nodes on cells.
//!
//! A set is scored under 8 Gomory functions at once. Their periods are amounts on its own boundary and
//! fractions of those, so that the function is 0 at such an amount.

use std::sync::Arc;

use multiversion::multiversion;

use super::LevelCut;
use super::cell_cut::CellCut;
use super::gomory::GomoryFunction;
use super::search::{BeamSearch, Child, Edge, Node, Round, Score, Scorer};

const LANES: usize = 8;
/// From this score on, only the mass on its boundary ranks a set.
const HOPELESS: f32 = 1.3;
/// A set with more mass on its boundary is dropped, and each unit of mass adds this much to a rank.
const MAX_MASS: f32 = 6.0;
const MASS_PENALTY: f32 = 0.1;
/// What each node adds to the score of a violated set, since short cuts are cheap in the LP.
const SIZE_PENALTY: f32 = 0.005;
/// The first lane's modulus is this multiple of the largest amount, so that its function never falls far.
const LONG_PERIOD: f32 = 16.0;

/// The search for rounding cuts on cells.
pub type CellSearch = BeamSearch<CellScorer>;

/// The mass on one cell, with the least, the mean and the greatest amount that leaves the node.
#[derive(Debug, Clone, Copy, Default)]
pub struct CellFlow {
    low: f32,
    mean: f32,
    high: f32,
    mass: f32,
    /// The share of the mass that is on the cell's upper end.
    share: f32,
    /// The modulus that this flow suggests, or 0.
    modulus: f32,
}

#[derive(Debug, Default)]
pub struct CellScorer {
    /// A lower score is violated enough.
    threshold: f32,
    /// The LP value of each level of the model.
    values: Vec<f64>,
    first_modulus: f32,
}

impl Scorer for CellScorer {
    type Flow = CellFlow;
    type Buffers = Vec<CellFlow>;
    const CUTS_PER_NODE: usize = 1;
    const WORK_PER_MEMBER: u64 = 40;

    fn buffers(&self) -> Vec<CellFlow> {
        Vec::new()
    }

    fn read_point(&mut self, round: &mut Round, nodes: &mut [Node<CellFlow>]) {
        let Round { model, point, violation, .. } = *round;
        round.work += 30 * point.len() as u64;
        (self.threshold, self.first_modulus) = (1.0 - violation as f32, 1.0);
        self.values.clear();
        self.values.resize(model.levels.len(), 0.0);
        point.iter().for_each(|(level, value)| self.values[level.id as usize] = *value);
        for levels in point.chunk_by(|a, b| model.partner(&a.0).id == b.0.id) {
            let (level, mass) = (&levels[0].0, levels.iter().map(|level| level.1).sum::<f64>());
            if level.tail != level.head && mass > 1e-6 {
                let amount: f64 = levels.iter().map(|(level, value)| value * f64::from(level.amount)).sum();
                let (own, other) = (level.amount as f32, model.partner(level).amount as f32);
                let (low, mean, high) = (own.min(other), (amount / mass) as f32, own.max(other));
                let share = ((mean - low) / (high - low).max(1.0)).clamp(0.0, 1.0);
                let is_large = mass > 0.1 && mean.abs() > 0.05 * high.max(-low) + 1.0;
                let modulus = if is_large { mean.abs().round() } else { 0.0 };
                let flow = CellFlow { low, mean, high, mass: mass as f32, share, modulus };
                let reverse = CellFlow { low: -high, mean: -mean, high: -low, share: 1.0 - share, ..flow };
                nodes[level.tail as usize].edges.push(Edge { other: level.head, flow });
                nodes[level.head as usize].edges.push(Edge { other: level.tail, flow: reverse });
                self.first_modulus = self.first_modulus.max(LONG_PERIOD * high.max(-low));
            }
        }
    }

    #[inline]
    fn score(&self, flows: &mut Vec<CellFlow>, child: Child<CellFlow>, work: &mut u64) -> Option<Score> {
        let Child { set, edges, parent_boundary, in_parent } = child;
        flows.resize(flows.len().max(parent_boundary.len() + edges.len()), CellFlow::default());
        let (mut length, mut mass, mut lanes) = (0, 0.0, 1);
        let mut suggested = [self.first_modulus; 2 * LANES];
        for Edge { other, flow } in parent_boundary.iter().chain(edges) {
            let leaves = *other != set.node && !in_parent[*other as usize];
            (flows[length], suggested[lanes]) = (*flow, flow.modulus);
            length += usize::from(leaves);
            mass += if leaves { flow.mass } else { 0.0 };
            lanes += usize::from(leaves & (flow.modulus > 0.0) & (lanes < LANES));
        }
        *work += 80 + 20 * length as u64;
        if length == 0 || mass > MAX_MASS {
            return None;
        }
        let (mut moduli, mut multipliers) = ([self.first_modulus; LANES], [1.0; LANES]);
        moduli[..lanes].copy_from_slice(&suggested[..lanes]);
        // Spare lanes repeat the suggested moduli with the multipliers 2, 3 and so on.
        for spare in (lanes..LANES).filter(|_| lanes > 1) {
            let repeated = spare + 1 - lanes;
            (moduli[spare], multipliers[spare]) = (moduli[repeated], multipliers[repeated] + 1.0);
        }
        let (score, lane) = least_score(&flows[..length], set.balance as f32, &moduli, &multipliers);
        let cut = (score < self.threshold).then(|| {
            let (modulus, multiplier) = (moduli[lane] as i64, multipliers[lane] as i64);
            (rank(score + set.size as f32 * SIZE_PENALTY), GomoryFunction { modulus, multiplier })
        });
        Some(Score { rank: rank(score.min(HOPELESS) + MASS_PENALTY * mass), cut })
    }

    fn cut(&mut self, round: &mut Round, nodes: Vec<u32>, function: GomoryFunction) -> Option<LevelCut> {
        let Round { model, point, violation, .. } = *round;
        round.work += (40 * nodes.len() * model.levels.len() / model.balances.len()) as u64;
        let cut = CellCut::new(model, nodes, function, &self.values)?;
        let activity: f64 = point.iter().map(|(level, value)| value * cut.coefficient(level)).sum();
        (activity < 1.0 - 0.5 * violation).then(|| LevelCut::Cells(Arc::new(cut)))
    }
}

/// Maps scores to integers in the order of [`f32::total_cmp`].
fn rank(score: f32) -> i32 {
    score.to_bits() as i32 ^ if score.is_sign_negative() { i32::MAX } else { 0 }
}

/// Returns the least score with its lane. A cell scores its mass times the function's concave envelope over
/// the cell, at its mean. Amounts are measured in periods, so the function is 1 at `peak` plus any integer.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn least_score(
    flows: &[CellFlow],
    balance: f32,
    moduli: &[f32; LANES],
    multipliers: &[f32; LANES],
) -> (f32, usize) {
    const TINY: f32 = 1e-7;
    let lesser = |a: f32, b: f32| if a < b { a } else { b };
    let [mut rates, mut peaks, mut ups, mut downs, mut scores] = [[0.0_f32; LANES]; 5];
    for lane in 0..LANES {
        rates[lane] = multipliers[lane] / moduli[lane];
        let turns = balance * multipliers[lane] / moduli[lane];
        peaks[lane] = turns - turns.floor();
        (ups[lane], downs[lane]) = (1.0 / (peaks[lane] + TINY), 1.0 / (1.0 - peaks[lane] + TINY));
        scores[lane] = if peaks[lane] == 0.0 { 9.0 } else { 0.0 };
    }
    for &CellFlow { low, mean, high, mass, share, .. } in flows {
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
