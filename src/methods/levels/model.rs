//! The level model: a binary for each amount that an arc may carry.
//!
//! An arc takes at most one of its levels, and carries nothing for free when it takes none. At each
//! node the amounts that leave, less those that enter, add up to the node's balance.
//!
//! An arc's levels are grouped in *tiers*, one for each setting of its integer variables. Where a side
//! row can make flows fractional, a solution may *mix* the levels of one tier. It is then a convex
//! combination of solutions of the node rows with the same tiers, so all rounding cuts still hold.
//!
//! Where amounts are too many to list, the model is *coarse*. An arc's amounts are then split into
//! *cells*, only the two ends of a cell are levels, and an amount between them is their mixture.

use std::ops::Range;
use std::sync::Arc;

use crate::tolerance::CostScale;

/// How far a mixture may miss a row, relative to the row's largest coefficient.
const MIXTURE_TOLERANCE: f64 = 1e-7;

/// One way to use an arc.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Level {
    /// The level's index in [`LevelModel::levels`].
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

/// The levels at the lower and the upper end of a cell. A single amount has the same level at both.
pub type Cell<'a> = [&'a Level; 2];

/// The ends of a cell with the shares that mix them to `amount`, or `None` if the cell lacks that amount.
pub fn shares([low, high]: Cell, amount: i32) -> Option<Vec<(u32, f64)>> {
    let share = f64::from(amount - low.amount) / f64::from(high.amount - low.amount).max(1.0);
    let ends = [(low.id, 1.0 - share), (high.id, share)].into_iter().filter(|end| end.1 > 0.0);
    (low.amount..=high.amount).contains(&amount).then(|| ends.collect())
}

/// `lower <= sum coefficient * level <= upper`. The entries are sorted by level.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct SideRow {
    pub lower: f64,
    pub upper: f64,
    pub entries: Vec<(u32, f64)>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct LevelModel {
    /// The supply of each node. The last node is the outside, where slack goes.
    pub balances: Vec<i64>,
    /// The levels, sorted by arc and then by tier.
    pub levels: Vec<Level>,
    /// The levels of each arc.
    pub arcs: Vec<Range<u32>>,
    pub sides: Vec<Arc<SideRow>>,
    /// Whether a solution may mix the levels of a tier.
    pub mixes: bool,
    /// For each level, the other end of its cell, which stands next to it. Empty unless the model is coarse.
    pub partners: Vec<u32>,
    /// Whether the model gets forest cuts.
    pub has_forests: bool,
    /// By what share of its balance the user's solver lets a node miss it.
    pub tolerance: f64,
    /// What the costs are in the user's objective.
    pub scale: CostScale,
}

/// The levels taken, in ascending order, with their shares: 1 unless the model mixes or is coarse.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Solution {
    pub levels: Vec<(u32, f64)>,
    pub cost: f64,
}

impl LevelModel {
    pub fn new(balances: Vec<i64>) -> Self {
        Self { balances, ..Self::default() }
    }

    /// Adds an arc, given the tier, the amount and the cost of each of its levels.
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

    pub fn is_coarse(&self) -> bool {
        !self.partners.is_empty()
    }

    /// The other end of a level's cell.
    pub fn partner(&self, level: &Level) -> &Level {
        &self.levels[*self.partners.get(level.id as usize).unwrap_or(&level.id) as usize]
    }

    pub fn cells_of(&self, arc: u32) -> impl Iterator<Item = Cell<'_>> {
        let cells = self.levels_of(arc).iter().map(|level| [level, self.partner(level)]);
        cells.filter(|[low, high]| low.id <= high.id)
    }

    /// What a unit costs within a level's cell, or 0.
    pub fn slope(&self, level: &Level) -> f64 {
        let other = self.partner(level);
        if other.id == level.id {
            0.0
        } else {
            (other.cost - level.cost) / f64::from(other.amount - level.amount)
        }
    }

    /// The largest amount of any level, in either direction.
    pub fn largest_amount(&self) -> i32 {
        self.levels.iter().map(|level| level.amount.abs()).max().unwrap_or(0)
    }

    /// An upper bound on the cost of every solution.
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

    /// Whether every solution's cost is an integer.
    pub fn has_integer_costs(&self) -> bool {
        !self.mixes
            && self.levels.iter().all(|level| level.cost.fract() == 0.0 && self.slope(level).fract() == 0.0)
    }

    /// By how much the bound of a node that cannot be branched on may fall short of a cutoff, and still close
    /// it. Exact levels can always be branched on.
    pub fn closing_allowance(&self, cutoff: f64) -> f64 {
        if self.mixes || self.is_coarse() { self.scale.closing_allowance(cutoff) } else { 0.0 }
    }

    /// Converts a bound of the search to a bound on the user's objective, taken as a minimisation.
    pub fn objective_bound(&self, bound: f64) -> f64 {
        self.scale.bound(if bound.is_finite() { bound - self.closing_allowance(bound) } else { bound })
    }

    /// The solution that takes these levels, if it is one. Without mixing the test is exact.
    pub fn solution(&self, mut levels: Vec<(u32, f64)>) -> Option<Solution> {
        levels.sort_unstable_by_key(|level| level.0);
        let tolerance = if self.mixes { MIXTURE_TOLERANCE } else { 0.0 };
        let taken: Vec<(&Level, f64)> =
            levels.iter().map(|&(id, share)| (&self.levels[id as usize], share)).collect();
        let mut residuals: Vec<f64> = self.balances.iter().map(|&balance| balance as f64).collect();
        let mut cost = 0.0;
        for arc in taken.chunk_by(|a, b| a.0.arc == b.0.arc) {
            let (amount, own_cost) = self.amount_and_cost(arc)?;
            residuals[arc[0].0.tail as usize] -= amount;
            residuals[arc[0].0.head as usize] += amount;
            cost += own_cost;
        }
        let holds = |side: &Arc<SideRow>| {
            // Without mixing, the ends of a cell have the same coefficient.
            let term = |arc: &[(&Level, f64)]| match self.mixes {
                true => arc.iter().map(|(level, share)| share * side.coefficient(level.id)).sum(),
                false => side.coefficient(arc[0].0.id),
            };
            side.excess(taken.chunk_by(|a, b| a.0.arc == b.0.arc).map(term).sum()) <= tolerance
        };
        let is_feasible =
            residuals.iter().all(|rest| rest.abs() <= tolerance) && self.sides.iter().all(holds);
        is_feasible.then_some(Solution { levels, cost })
    }

    /// The amount and the cost of one arc's levels, if a solution may take them together.
    fn amount_and_cost(&self, arc: &[(&Level, f64)]) -> Option<(f64, f64)> {
        let sum = |size: fn(&Level) -> f64| arc.iter().map(|(level, share)| share * size(level)).sum::<f64>();
        let (first, total, amount) = (arc[0].0, sum(|_| 1.0), sum(|level| level.amount.into()));
        if self.mixes {
            let least = if first.tier == 0 { 0.0 } else { 1.0 - MIXTURE_TOLERANCE };
            let is_one_tier = arc.iter().all(|level| level.0.tier == first.tier);
            let fits = is_one_tier && (least..=1.0 + MIXTURE_TOLERANCE).contains(&total);
            return fits.then(|| (amount, sum(|level| level.cost)));
        }
        let is_one_cell = arc.len() == 1 || (arc.len() == 2 && self.partner(first).id == arc[1].0.id);
        let fits = is_one_cell && (total - 1.0).abs() < 1e-12 && (amount - amount.round()).abs() < 1e-6;
        fits.then(|| {
            (amount.round(), first.cost + self.slope(first) * (amount.round() - f64::from(first.amount)))
        })
    }
}

impl SideRow {
    /// The largest absolute value of a coefficient.
    pub fn largest(&self) -> f64 {
        self.entries.iter().map(|entry| entry.1.abs()).fold(0.0, f64::max)
    }

    /// By how much an activity violates the row, relative to the largest coefficient.
    pub fn excess(&self, activity: f64) -> f64 {
        let excess = (self.lower - activity).max(activity - self.upper);
        if excess > 0.0 { excess / self.largest() } else { 0.0 }
    }

    pub fn coefficient(&self, level: u32) -> f64 {
        self.entries.binary_search_by_key(&level, |entry| entry.0).map_or(0.0, |at| self.entries[at].1)
    }
}
