//! Rounding cuts on cells, for amounts that are too many to list.
//!
//! Gomory's function rises from 0 to 1 at the set's balance, its *peak*, falls back to 0 at its modulus,
//! and repeats. An amount within a cell is a mixture of the cell's ends, so the ends get the values of a line
//! that lies above the function there. Of those lines, the cut takes the one that is lowest at the LP point.

use super::gomory::GomoryFunction;
use crate::methods::levels::model::{Cell, Level, LevelModel};

/// The right-hand side of the integer coefficients. It is so large that rounding them up makes no false pivots.
const SCALE: i64 = 1 << 40;
/// A cut with a larger coefficient would harm the LP.
const MAX_COEFFICIENT: f64 = 200.0;

/// `sum coefficient * level >= SCALE`. Only [`CellCut::certified`] makes one.
#[derive(Debug)]
pub struct CellCut {
    nodes: Vec<u32>,
    function: GomoryFunction,
    /// The LP values above 0 that the lines were chosen for, by level.
    point: Vec<(u32, f64)>,
    /// The coefficient of each level of the model.
    coefficients: Vec<i64>,
}

/// The cells on the boundary of a set, each with the sign that makes its amounts leave the set.
fn boundary<'a>(model: &'a LevelModel, inside: &'a [bool]) -> impl Iterator<Item = (Cell<'a>, i64)> {
    let sign =
        |level: &Level| i64::from(inside[level.tail as usize]) - i64::from(inside[level.head as usize]);
    let arcs =
        (0..model.arcs.len() as u32).filter_map(move |arc| Some((arc, sign(model.levels_of(arc).first()?))));
    arcs.filter(|arc| arc.1 != 0).flat_map(|(arc, sign)| model.cells_of(arc).map(move |cell| (cell, sign)))
}

/// Returns whether each node is in the set, and the set's balance.
fn membership(model: &LevelModel, nodes: &[u32]) -> (Vec<bool>, i64) {
    let mut inside = vec![false; model.balances.len()];
    nodes.iter().for_each(|&node| inside[node as usize] = true);
    let balance = model.balances.iter().zip(&inside).filter(|node| *node.1).map(|node| node.0).sum();
    (inside, balance)
}

impl CellCut {
    /// `values` has the LP's value of each level.
    pub fn new(
        model: &LevelModel,
        nodes: Vec<u32>,
        function: GomoryFunction,
        values: &[f64],
    ) -> Option<Self> {
        let (inside, balance) = membership(model, &nodes);
        let GomoryFunction { multiplier, modulus } = function;
        let peak = (multiplier * balance).rem_euclid(modulus);
        if peak == 0 {
            return None;
        }
        let [up, down] = [peak, modulus - peak].map(|run| 1.0 / run as f64);
        let height = |s: i64| (s as f64 * up).min((modulus - s) as f64 * down);
        let (mut coefficients, mut point) = (vec![0; model.levels.len()], Vec::new());
        for (cell, sign) in boundary(model, &inside) {
            let [low, high] = if sign > 0 { cell } else { [cell[1], cell[0]] };
            let [a, b] = [low, high].map(|end| sign * multiplier * i64::from(end.amount));
            let [s, t] = [a, b].map(|amount| amount.rem_euclid(modulus));
            // The distances from the ends to the nearest peaks within the cell.
            let first = peak - s + if s > peak { modulus } else { 0 };
            let last = t - peak + if t < peak { modulus } else { 0 };
            let mut line = [height(s), height(t)];
            if first <= b - a && a < b {
                let width = (b - a) as f64;
                let rise = |from: f64, run: i64| from + (1.0 - from) * width / run.max(1) as f64;
                let lines = [[1.0, 1.0], [line[0], rise(line[0], first)], [rise(line[1], last), line[1]]];
                let masses = [low, high].map(|end| values[end.id as usize] + 1e-4);
                let own = [low, high].map(|end| (end.id, values[end.id as usize]));
                point.extend(own.into_iter().filter(|end| end.1 != 0.0));
                let price = |line: &[f64; 2]| line[0] * masses[0] + line[1] * masses[1];
                let usable = lines.into_iter().filter(|line| line[0].max(line[1]) <= MAX_COEFFICIENT);
                line = usable.min_by(|a, b| price(a).total_cmp(&price(b)))?;
            }
            for (end, height) in [low, high].into_iter().zip(line) {
                let is_exact = height == 0.0 || line == [1.0; 2];
                coefficients[end.id as usize] = (height * SCALE as f64) as i64 + if is_exact { 0 } else { 2 };
            }
        }
        Self::certified(model, nodes, function, coefficients).map(|cut| Self { point, ..cut })
    }

    /// The exact test. The function must be subadditive and 1 at the set's balance, so that its values add
    /// up to at least 1 on the boundary. And no amount of a cell may get less than its value.
    fn certified(
        model: &LevelModel,
        nodes: Vec<u32>,
        function: GomoryFunction,
        coefficients: Vec<i64>,
    ) -> Option<Self> {
        let (inside, balance) = membership(model, &nodes);
        let GomoryFunction { multiplier, modulus } = function;
        let peak = (multiplier * balance).rem_euclid(modulus);
        // `value` is the function times `one`, which makes it an integer.
        let one = peak.checked_mul(modulus - peak).filter(|_| modulus < 1 << 31)?;
        let value = |amount: i64| {
            let s = amount.rem_euclid(modulus);
            (s * (modulus - peak)).min((modulus - s) * peak)
        };
        // The function is linear between 0 and the peak, so the test needs only sums with two of those in them.
        let corners = [(0, 0), (0, peak), (peak, peak), (peak, -peak)];
        let is_subadditive = corners.iter().all(|&(u, v)| value(u) + value(v) >= value(u + v));
        let covers = |(cell, sign): (Cell, i64)| {
            let ends =
                cell.map(|end| (sign * multiplier * i64::from(end.amount), coefficients[end.id as usize]));
            let [(a, at_a), (b, at_b)] = if sign > 0 { ends } else { [ends[1], ends[0]] };
            let is_above = |amount: i64, own: i64| {
                i128::from(own) * i128::from(one) >= i128::from(value(amount)) * i128::from(SCALE)
            };
            let peaks = || [a + (peak - a).rem_euclid(modulus), b - (b - peak).rem_euclid(modulus)];
            let reaches_one = |q: i64| {
                q < a
                    || q > b
                    || i128::from(at_a - SCALE) * i128::from(b - q)
                        + i128::from(at_b - SCALE) * i128::from(q - a)
                        >= 0
            };
            at_a.min(at_b) >= SCALE
                || (is_above(a, at_a) && is_above(b, at_b) && peaks().into_iter().all(reaches_one))
        };
        let is_valid =
            one > 0 && value(peak) == one && is_subadditive && boundary(model, &inside).all(covers);
        is_valid.then_some(Self { nodes, function, point: Vec::new(), coefficients })
    }

    /// All that [`Self::new`] needs, besides the nodes, to make the cut again.
    pub fn origin(&self) -> (GomoryFunction, &[(u32, f64)]) {
        (self.function, &self.point)
    }

    pub fn nodes(&self) -> &[u32] {
        &self.nodes
    }

    /// The coefficient when the right-hand side is 1.
    #[inline]
    pub fn coefficient(&self, level: &Level) -> f64 {
        self.coefficients[level.id as usize] as f64 * (1.0 / SCALE as f64)
    }
}
