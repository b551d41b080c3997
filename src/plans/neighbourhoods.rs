//! Which indicators to free next, and how many.
//!
//! Two columns are related if a short way through the rows joins them. Each attempt draws a new length for each kind
//! of row. So in lot sizing one attempt frees all periods of a few products, and another all products of a few periods.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use crate::model::Model;

/// The first neighbourhoods free so many indicators.
const FIRST_SIZE: f64 = 25.0;
/// The size grows after an easy neighbourhood, and shrinks after a hard one.
const GROWTH: f64 = 1.15;
const DECAY: f64 = 0.8;

/// The ways to choose a neighbourhood.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// The indicators that are related to one of them.
    Related,
    /// The same among those that are open in the plan or in the averages, with a few others.
    RelatedInUse,
    /// The indicators whose averages are furthest from the plan.
    Disputed,
}

const KINDS: [Kind; 3] = [Kind::Related, Kind::RelatedInUse, Kind::Disputed];

pub struct Neighbourhoods {
    model: Rc<Model>,
    indicators: Vec<usize>,
    entries: Vec<Vec<(usize, f64)>>,
    /// The number of indicators that each kind frees.
    sizes: [f64; KINDS.len()],
    attempts: usize,
    random: fastrand::Rng,
}

impl Neighbourhoods {
    pub fn new(model: Rc<Model>, indicators: Vec<usize>, seed: u64) -> Self {
        let (entries, random) = (model.column_entries(), fastrand::Rng::with_seed(seed));
        Self { model, indicators, entries, sizes: [FIRST_SIZE; KINDS.len()], attempts: 0, random }
    }

    /// Returns whether each indicator is free in the next attempt, given its value in the plan and its average.
    pub fn next(&mut self, plan: &[f64], averages: &[f64]) -> Vec<bool> {
        self.attempts += 1;
        let place = self.attempts % KINDS.len();
        let dispute = |own: usize| (plan[own] - averages[own]).abs().min(1.0);
        let mut order: Vec<usize> = (0..plan.len()).collect();
        let mut keys: Vec<f64> =
            order.iter().map(|&own| -(dispute(own) + 0.02) * self.random.f64()).collect();
        if KINDS[place] != Kind::Disputed {
            let start = order.iter().copied().min_by(|&a, &b| keys[a].total_cmp(&keys[b])).unwrap_or(0);
            let start = if self.random.bool() { start } else { self.random.usize(..plan.len()) };
            let distances = self.distances(self.indicators[start]);
            keys = self.indicators.iter().map(|&column| distances[column]).collect();
        }
        if KINDS[place] == Kind::RelatedInUse {
            order.retain(|&own| plan[own] + averages[own] > 0.01 || self.random.f64() < 0.1);
        }
        order.sort_by(|&a, &b| keys[a].total_cmp(&keys[b]));
        let mut is_free = vec![false; plan.len()];
        order.iter().take(self.sizes[place] as usize).for_each(|&own| is_free[own] = true);
        is_free
    }

    /// Notes whether the last neighbourhood was solved with little work.
    pub fn record(&mut self, was_easy: bool) {
        let size = &mut self.sizes[self.attempts % KINDS.len()];
        *size =
            (*size * if was_easy { GROWTH } else { DECAY }).clamp(5.0, 0.8 * self.indicators.len() as f64);
    }

    /// Returns the length of the shortest way from a column to each other. Rows of a similar size are of one kind.
    fn distances(&mut self, start: usize) -> Vec<f64> {
        let of_kinds: Vec<f64> = (0..2 * usize::BITS).map(|_| 0.05 + self.random.f64().powi(2)).collect();
        let mut distances = vec![f64::INFINITY; self.model.columns.len()];
        let (mut is_passed, mut queue) = (vec![false; self.model.rows.len()], BinaryHeap::new());
        // The bits of numbers that are not negative have the same order as those.
        queue.push((Reverse(0.0_f64.to_bits()), start));
        while let Some((Reverse(bits), column)) = queue.pop() {
            if distances[column].is_finite() {
                continue;
            }
            distances[column] = f64::from_bits(bits);
            for &(index, _) in
                self.entries[column].iter().filter(|own| !std::mem::replace(&mut is_passed[own.0], true))
            {
                let row = &self.model.rows[index];
                let size = row.entries.len().ilog2();
                let length = of_kinds[2 * size as usize + usize::from(row.lhs == row.rhs)] * f64::from(size);
                for &(next, _) in row.entries.iter().filter(|own| distances[own.0].is_infinite()) {
                    let distance = distances[column] + length * (0.5 + self.random.f64());
                    queue.push((Reverse(distance.to_bits()), next));
                }
            }
        }
        distances
    }
}
