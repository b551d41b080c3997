//! From a level model to the loads of its arcs, with integer costs that are never too high.

use super::TYPICAL;
use super::front::work_of_link;
use super::loads::{Link, Load, Loads};
use super::tables::{HIGHEST, LANES};
use super::tiles::{self, Tiling};
use crate::methods::levels::lp::leaving;
use crate::methods::levels::model::{Cell, Level, LevelModel, Solution, shares};

/// Beyond these sizes the loads and their tables take too much memory, or a sweep takes seconds.
const MAX_TARGET: i64 = 10_000;
const MAX_LOADS: u64 = 2_500_000;
const MAX_TABLE_ENTRIES: i64 = 64_000_000;
const MAX_SWEEP_WORK: u64 = 1_000_000_000;
/// The outside's row is left out if it would make a sweep take more than this many times as long.
const MOST_FOR_THE_OUTSIDE: f64 = 1.5;
/// A scaled cost below this is computed with an error below 1, and no sum of such costs overflows.
const LARGEST_COST: f64 = (1_u64 << 38) as f64;

/// How the amounts of a level model count at its nodes, and what its costs are multiplied by.
#[derive(Debug, Clone)]
pub struct Expansion {
    /// For each node: 1 if its weights count what leaves it, -1 if they count what enters, and 0 if its row is left
    /// out. Two more nodes without a row are the ends of the loops.
    signs: Vec<i32>,
    targets: Vec<u16>,
    /// A power of two.
    scale: f64,
    is_exact: bool,
    /// The work of a sweep over all loads.
    pub sweep_work: u64,
}

/// The least weight of an arc's levels at a node, before the shift that makes it 0. The unused arc has 0 too.
fn lowest(levels: &[Level], node: u32, sign: i32) -> i64 {
    levels.iter().map(|level| i64::from(sign * leaving(level, node))).fold(0, i64::min)
}

/// The levels of each arc that has any.
fn arcs(model: &LevelModel) -> impl Iterator<Item = &[Level]> {
    (0..model.arcs.len() as u32).map(|arc| model.levels_of(arc)).filter(|levels| !levels.is_empty())
}

/// Whether a node can both send and receive, slacks aside. Sweeps take long to carry a price along a path of those.
fn has_transshipment(model: &LevelModel) -> bool {
    let outside = model.balances.len() as u32 - 1;
    let mut ways = vec![[false; 2]; model.balances.len()];
    for level in model.levels.iter().filter(|level| level.tail != outside && level.head != outside) {
        for node in [level.tail, level.head].into_iter().filter(|&node| leaving(level, node) != 0) {
            ways[node as usize][usize::from(leaving(level, node) > 0)] = true;
        }
    }
    ways.contains(&[true; 2])
}

fn count_loads(model: &LevelModel, levels: &[Level]) -> u64 {
    let amounts = |[low, high]: Cell| u64::from(low.amount.abs_diff(high.amount)) + 1;
    1 + model.cells_of(levels[0].arc).map(amounts).sum::<u64>()
}

/// The work of a sweep, given the number of loads of each arc that has levels.
fn sweep_work(model: &LevelModel, loads: &[u64], targets: &[i64]) -> u64 {
    let vectors = |node: u32| targets[node as usize] as u64 / LANES as u64 + 1;
    let work = |(levels, &loads): (&[Level], _)| {
        work_of_link(loads, vectors(levels[0].tail) + vectors(levels[0].head))
    };
    arcs(model).zip(loads).map(work).sum()
}

impl Expansion {
    /// Returns `None` if the model has side rows, has a node that both sends and receives, or is too large.
    pub fn of(model: &LevelModel, typical_cost: f64, has_integer_costs: bool) -> Option<Self> {
        if !model.sides.is_empty() || model.mixes || has_transshipment(model) {
            return None;
        }
        let outside = model.balances.len() - 1;
        let mut sums: Vec<[i64; 2]> = model.balances.iter().map(|&balance| [balance, -balance]).collect();
        for levels in arcs(model) {
            for node in [levels[0].tail, levels[0].head] {
                sums[node as usize][0] -= lowest(levels, node, 1);
                sums[node as usize][1] -= lowest(levels, node, -1);
            }
        }
        let oriented = |&[out, into]: &[i64; 2]| if out <= into { (1, out) } else { (-1, into) };
        let (mut signs, mut targets): (Vec<i32>, Vec<i64>) =
            sums.iter().map(oriented).chain([(0, 0); 2]).unzip();
        let is_in_range = |target: &i64| (0..=MAX_TARGET).contains(target);
        if !targets[..outside].iter().all(is_in_range) {
            return None;
        }
        let loads: Vec<u64> = arcs(model).map(|levels| count_loads(model, levels)).collect();
        // The outside's row follows from the others. It tightens the bound most where little supply is spare.
        let spare = std::mem::take(&mut targets[outside]);
        let work_without = sweep_work(model, &loads, &targets);
        targets[outside] = spare;
        if !is_in_range(&spare)
            || sweep_work(model, &loads, &targets) as f64 > MOST_FOR_THE_OUTSIDE * work_without as f64
        {
            (signs[outside], targets[outside]) = (0, 0);
        }
        let sweep_work = sweep_work(model, &loads, &targets);
        let entries = |levels: &[Level]| targets[levels[0].tail as usize] + targets[levels[0].head as usize];
        let entries: i64 = arcs(model).map(entries).sum();
        let targets = targets.into_iter().map(|target| target as u16).collect();
        let scale = (TYPICAL as f64 / typical_cost).log2().ceil().exp2();
        let fits = loads.iter().sum::<u64>() <= MAX_LOADS
            && entries <= MAX_TABLE_ENTRIES
            && sweep_work <= MAX_SWEEP_WORK
            && scale.is_normal()
            && model.levels.iter().all(|level| level.cost * scale > -LARGEST_COST);
        fits.then_some(Self {
            signs,
            targets,
            scale,
            is_exact: has_integer_costs && scale >= 1.0,
            sweep_work,
        })
    }

    /// The highest scaled cost that is within a limit.
    pub fn scaled(&self, limit: f64) -> i64 {
        (limit * self.scale).floor() as i64
    }

    /// The cost of a scaled bound, rounded down.
    pub fn cost(&self, scaled: i64) -> f64 {
        let near = scaled as f64;
        (if near as i64 > scaled { near.next_down() } else { near }) / self.scale
    }

    /// Makes the loads of the levels that are open.
    ///
    /// The `prices` are dual values of the node rows. Any will do, but good ones leave only small costs to split.
    pub fn loads(&self, model: &LevelModel, is_open: &[bool], prices: &[f64]) -> Loads {
        let reach = f64::from(model.largest_amount());
        let scaled = |(price, balance): (&f64, &i64)| {
            let most = LARGEST_COST / (1.0 + reach + balance.abs() as f64);
            (price * self.scale).clamp(-most, most) as i64
        };
        let prices: Vec<i64> = prices.iter().zip(&model.balances).map(scaled).collect();
        let offset = prices.iter().zip(&model.balances).map(|(price, balance)| price * balance).sum();
        let mut loads = Loads { targets: self.targets.clone(), offset, ..Loads::default() };
        // Within a tile, arcs that follow each other share no node, so that the processor can overlap their work.
        let diagonals = (model.balances.len() as u32 / 2).max(1);
        let tiling = Tiling::new(&model.balances, tiles::groups(self.sweep_work));
        let mut arcs: Vec<(u32, &[Level])> =
            arcs(model).map(|levels| (tiling.tile(levels), levels)).collect();
        arcs.sort_by_key(|&(tile, levels)| (tile, (levels[0].tail + levels[0].head) % diagonals));
        for (tile, levels) in arcs {
            let price = prices[levels[0].tail as usize] - prices[levels[0].head as usize];
            let mut costs = vec![(None, 0, 0)];
            for cell @ [low, high] in
                model.cells_of(levels[0].arc).filter(|cell| cell.iter().any(|end| is_open[end.id as usize]))
            {
                let load = |amount| {
                    (Some(low.id), amount, self.scaled_cost(model, cell, amount) - price * i64::from(amount))
                };
                costs.extend((low.amount..=high.amount).map(load));
            }
            self.add_link(&mut loads, tile, levels, &costs);
        }
        loads
    }

    /// The most threads that a sweep can keep busy.
    pub fn threads(&self) -> usize {
        tiles::groups(self.sweep_work) as usize
    }

    fn scaled_cost(&self, model: &LevelModel, [low, high]: Cell, amount: i32) -> i64 {
        if low.cost.max(high.cost) * self.scale >= LARGEST_COST {
            return (low.cost.min(high.cost) * self.scale).floor().min(LARGEST_COST) as i64;
        }
        let cost = low.cost + model.slope(low) * f64::from(amount - low.amount);
        (cost * self.scale).floor() as i64 - i64::from(!self.is_exact)
    }

    /// Adds the link of an arc, given the level, the amount and the cost of each of its loads.
    fn add_link(&self, loads: &mut Loads, tile: u32, levels: &[Level], costs: &[(Option<u32>, i32, i64)]) {
        let (Level { arc, tail, head, .. }, count) = (levels[0], self.signs.len() as u32);
        let ends = if tail == head { [count - 2, count - 1] } else { [tail.min(head), tail.max(head)] };
        let weight = ends.map(|node| {
            let sign = self.signs[node as usize];
            let (shift, rate) = (lowest(levels, node, sign), if node == tail { sign } else { -sign });
            move |amount: i32| u16::try_from(i64::from(rate * amount) - shift).unwrap_or(u16::MAX)
        });
        let least = costs.iter().map(|load| load.2).min().unwrap_or(0);
        let first = loads.all.len() as u32;
        loads.all.extend(costs.iter().map(|&(level, amount, cost)| {
            let cost = (cost - least).min(2 * i64::from(HIGHEST)) as i32;
            let (weights, shares) = (weight.map(|weight| weight(amount)), [cost - cost / 2, cost / 2]);
            Load { level, amount, weights, shares, momentum: 0, excess: 0 }
        }));
        loads.offset += least;
        loads.links.push(Link { arc, tile, ends, loads: first..loads.all.len() as u32, floors: [0; 2] });
    }
}

/// The solution whose used arcs carry these amounts in the cells of these levels, if it is one.
pub fn solution(model: &LevelModel, taken: &[(u32, i32)]) -> Option<Solution> {
    let mut levels = Vec::new();
    for &(id, amount) in taken {
        let low = &model.levels[id as usize];
        levels.extend(shares([low, model.partner(low)], amount)?);
    }
    model.solution(levels)
}
