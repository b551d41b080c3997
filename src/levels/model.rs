//! The level model: a binary for each amount that an arc may carry.
//!
//! An arc takes at most one of its levels, and carries nothing for free when it takes none. At each
//! node the amounts that leave, less those that enter, add up to the node's balance.
//!
//! An arc's levels are grouped in *tiers*, one for each setting of its integer variables. Where a side
//! row can make flows fractional, a solution may *mix* the levels of one tier. It is then a convex
//! combination of solutions of the node rows with the same tiers, so all rounding cuts still hold.

use std::ops::Range;
use std::sync::Arc;

/// How far a mixture may miss a row, relative to the row's largest coefficient.
const MIXTURE_TOLERANCE: f64 = 1e-7;

/// One way to use an arc.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Level {
    /// Its place in [`LevelModel::levels`].
    pub id: u32,
    pub arc: u32,
    pub tail: u32,
    pub head: u32,
    /// What flows from the tail to the head.
    pub amount: i32,
    /// The unused arc is in tier 0.
    pub tier: u32,
    pub cost: f64,
}

/// `lower <= sum coefficient * level <= upper`, by ascending level.
#[derive(Debug, Clone, PartialEq)]
pub struct SideRow {
    pub lower: f64,
    pub upper: f64,
    pub entries: Vec<(u32, f64)>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct LevelModel {
    /// The last node is the outside, where slack goes.
    pub balances: Vec<i64>,
    /// Those of one arc stand together, by ascending tier.
    pub levels: Vec<Level>,
    /// The levels of each arc.
    pub arcs: Vec<Range<u32>>,
    pub sides: Vec<Arc<SideRow>>,
    /// Whether a solution may mix the levels of a tier.
    pub mixes: bool,
}

/// The levels taken, in ascending order, with their shares: 1 unless the model mixes.
#[derive(Debug, Clone, PartialEq)]
pub struct Solution {
    pub levels: Vec<(u32, f64)>,
    pub cost: f64,
}

impl LevelModel {
    pub fn new(balances: Vec<i64>) -> Self {
        Self { balances, ..Self::default() }
    }

    /// Adds an arc with these tiers, amounts and costs.
    pub fn add_arc(&mut self, tail: u32, head: u32, levels: impl IntoIterator<Item = (u32, i32, f64)>) {
        let (arc, first) = (self.arcs.len() as u32, self.levels.len() as u32);
        let level = |((tier, amount, cost), id)| Level { id, arc, tail, head, amount, tier, cost };
        self.levels.extend(levels.into_iter().zip(first..).map(level));
        self.arcs.push(first..self.levels.len() as u32);
    }

    pub fn levels_of(&self, arc: u32) -> &[Level] {
        let range = &self.arcs[arc as usize];
        &self.levels[range.start as usize..range.end as usize]
    }

    /// The largest amount of any level, in either direction.
    pub fn reach(&self) -> i32 {
        self.levels.iter().map(|level| level.amount.abs()).max().unwrap_or(0)
    }

    /// No solution costs more.
    pub fn highest_cost(&self) -> f64 {
        let dearest = |arc| self.levels_of(arc).iter().map(|level| level.cost).fold(0.0, f64::max);
        (0..self.arcs.len() as u32).map(dearest).sum()
    }

    /// The median over the nodes of the smallest cost that is not zero. Penalties do not move it.
    pub fn typical_cost(&self) -> f64 {
        let mut least = vec![f64::INFINITY; self.balances.len()];
        for level in self.levels.iter().filter(|level| level.cost != 0.0) {
            for node in [level.tail, level.head] {
                least[node as usize] = least[node as usize].min(level.cost.abs());
            }
        }
        least.retain(|cost| cost.is_finite());
        least.sort_by(f64::total_cmp);
        least.get(least.len() / 2).copied().unwrap_or(1.0)
    }

    /// Whether every solution's cost is an integer, and small enough to be exact.
    pub fn has_integer_costs(&self) -> bool {
        !self.mixes && self.levels.iter().all(|level| level.cost.fract() == 0.0 && level.cost.abs() < 1e13)
    }

    /// The solution that takes these levels, if it is one. Without mixing the test is exact.
    pub fn solution(&self, mut levels: Vec<(u32, f64)>) -> Option<Solution> {
        levels.sort_unstable_by_key(|level| level.0);
        let tolerance = if self.mixes { MIXTURE_TOLERANCE } else { 0.0 };
        let taken: Vec<(&Level, f64)> =
            levels.iter().map(|&(id, share)| (&self.levels[id as usize], share)).collect();
        let mut left: Vec<f64> = self.balances.iter().map(|&balance| balance as f64).collect();
        for &(level, share) in &taken {
            left[level.tail as usize] -= share * f64::from(level.amount);
            left[level.head as usize] += share * f64::from(level.amount);
        }
        let is_one_tier = |arc: &[(&Level, f64)]| {
            let (tier, total) = (arc[0].0.tier, arc.iter().map(|level| level.1).sum::<f64>());
            let least = if self.mixes && tier == 0 { 0.0 } else { 1.0 - tolerance };
            arc.iter().all(|level| level.0.tier == tier && (self.mixes || level.1 == 1.0))
                && (least..=1.0 + tolerance).contains(&total)
        };
        let holds = |side: &Arc<SideRow>| {
            side.excess(levels.iter().map(|&(id, share)| share * side.coefficient(id)).sum()) <= tolerance
        };
        let is_feasible = left.iter().all(|left| left.abs() <= tolerance)
            && taken.chunk_by(|a, b| a.0.arc == b.0.arc).all(is_one_tier)
            && self.sides.iter().all(holds);
        let cost = taken.iter().map(|(level, share)| share * level.cost).sum();
        is_feasible.then_some(Solution { levels, cost })
    }

    /// The solution with the flows of an LP point, if there is one. Those of one arc stand together.
    pub fn rounded(&self, point: &[(Level, f64)]) -> Option<Solution> {
        if self.mixes {
            let shares = point.iter().filter(|level| level.1 > 1e-9).map(|(level, share)| (level.id, *share));
            if let Some(solution) = self.solution(shares.collect()) {
                return Some(solution);
            }
        }
        let mut taken = Vec::new();
        for levels in point.chunk_by(|a, b| a.0.arc == b.0.arc) {
            let flow: f64 = levels.iter().map(|(level, share)| share * f64::from(level.amount)).sum();
            let amount = Some(flow.round()).filter(|amount| (amount - flow).abs() < 1e-5)? as i32;
            if let Some((level, _)) =
                levels.iter().find(|(level, share)| level.amount == amount && *share > 0.5)
            {
                taken.push((level.id, 1.0));
            } else if amount != 0 {
                let fitting = self.levels_of(levels[0].0.arc).iter().filter(|level| level.amount == amount);
                taken.push((fitting.min_by(|a, b| a.cost.total_cmp(&b.cost))?.id, 1.0));
            }
        }
        self.solution(taken)
    }
}

impl SideRow {
    /// The size of its largest coefficient.
    pub fn largest(&self) -> f64 {
        self.entries.iter().map(|entry| entry.1.abs()).fold(0.0, f64::max)
    }

    /// By how much an activity misses it, relative to its largest coefficient.
    pub fn excess(&self, activity: f64) -> f64 {
        let excess = (self.lower - activity).max(activity - self.upper);
        if excess > 0.0 { excess / self.largest() } else { 0.0 }
    }

    pub fn coefficient(&self, level: u32) -> f64 {
        self.entries.binary_search_by_key(&level, |entry| entry.0).map_or(0.0, |at| self.entries[at].1)
    }
}
