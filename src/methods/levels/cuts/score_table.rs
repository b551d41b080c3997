//! Scores a set under every function at once: a product of a table with the masses on its boundary.
//!
//! The arithmetic is 16-bit fixed point, so it vectorises widely and gives the same scores on every
//! processor.

use multiversion::multiversion;

use super::gomory::GomoryFamily;

const LANES: usize = 32;
/// The fixed-point value of a mass of 1. Masses up to 8 fit.
pub const MASS: i32 = 4096;
/// The fixed-point value of a score of 1. A set below it is violated.
pub const SCORE: i32 = MASS / 2;
/// The starting score of a function that does not apply to a balance.
const UNUSABLE: i16 = 4 * SCORE as i16;
const MISSING: u32 = u32::MAX;

/// The mass on one amount that leaves a set.
#[derive(Debug, Clone, Copy, Default)]
pub struct Term {
    pub amount: i32,
    pub mass: i16,
}

#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
struct Lanes([i16; LANES]);

/// The value of each function, for the balances and amounts met so far.
#[derive(Debug)]
pub struct ScoreTable {
    /// The blocks of lanes that one row takes.
    blocks: usize,
    reach: i32,
    /// Balances beyond it in either direction have no table.
    largest_balance: i64,
    /// For each balance and amount, the start of its row. Amount 0 holds the starting scores.
    rows: Vec<u32>,
    table: Vec<Lanes>,
    /// The row and the mass of each term of the set being scored.
    terms: Vec<(u32, i16)>,
}

impl ScoreTable {
    pub fn new(family: &GomoryFamily) -> Self {
        let largest_balance = (8 * i64::from(family.reach)).clamp(128, 1024);
        let rows = vec![MISSING; (2 * largest_balance as usize + 1) * (2 * family.reach as usize + 1)];
        let blocks = family.all.len().div_ceil(LANES);
        Self { blocks, reach: family.reach, largest_balance, rows, table: Vec::new(), terms: Vec::new() }
    }

    /// The work counted for one term of one score.
    pub fn work_per_term(&self) -> u64 {
        self.blocks as u64
    }

    /// Returns the least score of the terms, and the index of its function if the score is below `threshold`.
    #[inline]
    pub fn best(
        &mut self,
        family: &GomoryFamily,
        balance: i64,
        terms: &[Term],
        threshold: i32,
    ) -> (i32, Option<usize>) {
        if balance.abs() > self.largest_balance {
            return (UNUSABLE.into(), None);
        }
        let centre = (balance + self.largest_balance) as i32 * (2 * self.reach + 1) + self.reach;
        let start = self.row(family, balance, centre, 0);
        self.terms.clear();
        for &Term { amount, mass } in terms {
            let row = self.row(family, balance, centre, amount);
            self.terms.push((row, mass));
        }
        least(&self.table, self.blocks, start as usize, &self.terms, threshold as i16)
    }

    #[inline]
    fn row(&mut self, family: &GomoryFamily, balance: i64, centre: i32, amount: i32) -> u32 {
        let place = (centre + amount) as usize;
        if self.rows[place] == MISSING {
            self.rows[place] = self.tabulate(family, balance, amount);
        }
        self.rows[place]
    }

    #[cold]
    fn tabulate(&mut self, family: &GomoryFamily, balance: i64, amount: i32) -> u32 {
        let start = self.table.len();
        self.table.resize(start + self.blocks, Lanes([if amount == 0 { UNUSABLE } else { 0 }; LANES]));
        for (index, function) in family.all.iter().enumerate() {
            let r = function.residue(balance);
            let (value, rhs) =
                (function.scaled_value(function.residue(amount.into()), r), function.scaled_value(r, r));
            if let Some(entry) = (value * i16::MAX as u32).checked_div(rhs) {
                self.table[start + index / LANES].0[index % LANES] = entry as i16;
            }
        }
        start as u32
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn least(
    table: &[Lanes],
    blocks: usize,
    start: usize,
    terms: &[(u32, i16)],
    threshold: i16,
) -> (i32, Option<usize>) {
    let sums = |block: usize| {
        let mut sums = table[start + block].0;
        for &(row, mass) in terms {
            let values = &table[row as usize + block].0;
            for lane in 0..LANES {
                sums[lane] =
                    sums[lane].wrapping_add(((i32::from(values[lane]) * i32::from(mass)) >> 16) as i16);
            }
        }
        sums
    };
    let mut lowest = [i16::MAX; LANES];
    for block in 0..blocks {
        let sums = sums(block);
        for lane in 0..LANES {
            lowest[lane] = lowest[lane].min(sums[lane]);
        }
    }
    let score = lowest.into_iter().fold(i16::MAX, i16::min);
    if score < threshold {
        for block in 0..blocks {
            if let Some(lane) = sums(block).iter().position(|&sum| sum == score) {
                return (score.into(), Some(block * LANES + lane));
            }
        }
    }
    (score.into(), None)
}
