//! A bound that holds whatever the errors of the duals (Neumaier and Shcherbina).
//!
//! Let `y` be any multipliers of the rows `A`, and `b` each row's lower side if its multiplier is positive
//! and else its upper side. With the costs `c`, a solution `z` costs at least `y.b + (c - y A).z`. The least
//! value of the last term is taken arc by arc, and the rounding errors of the sums themselves are bounded and
//! subtracted.

use super::{Domain, Lp};

#[derive(Debug, Default)]
pub struct Proof {
    /// No solution within the LP's domains and rows costs less.
    pub bound: f64,
    /// For each column, by how much more a solution costs that takes it. Infinite if it cannot.
    pub penalties: Vec<f64>,
    /// For each column, by how much more a solution costs that leaves its arc unused.
    pub unused: Vec<f64>,
    entries: Vec<f64>,
}

impl Lp {
    /// Proves a bound from the current duals. Returns the work done.
    pub fn prove(&self, proof: &mut Proof) -> u64 {
        self.prove_with(self.tights.iter().map(|tight| (tight.row, tight.dual)), proof)
    }

    pub(super) fn prove_with(&self, duals: impl Iterator<Item = (u32, f64)>, proof: &mut Proof) -> u64 {
        let Proof { entries, penalties, unused, .. } = proof;
        entries.clear();
        entries.resize(self.columns.entries(), 0.0);
        // `size` adds up the absolute values of all that enters `bound`.
        let (mut bound, mut size, mut work) = (0.0, 0.0, 6 * self.domains.len());
        for (row, dual) in duals {
            let row = &self.rows[row as usize];
            let side = if dual > 0.0 { row.constraint.lower } else { row.constraint.upper };
            if dual != 0.0 && side.is_finite() {
                row.add_to(entries, dual);
                bound += dual * side;
                size += dual.abs() * (side.abs() + row.weight + 2.0 * self.columns.nodes() as f64);
                work += row.work();
            }
        }
        penalties.clear();
        unused.clear();
        for levels in self.columns.levels.chunk_by(|a, b| a.arc == b.arc) {
            let first = penalties.len();
            let is_taken = self.domains[first..][..levels.len()].contains(&Domain::One);
            let idle = if is_taken { f64::INFINITY } else { 0.0 };
            let mut least = idle;
            for (column, level) in (first..).zip(levels) {
                let [tail, head] = self.columns.ends[column];
                let is_open = self.domains[column] == if is_taken { Domain::One } else { Domain::Free };
                let used = entries[column] + entries[tail as usize] + entries[head as usize];
                penalties.push(if is_open { level.cost - used } else { f64::INFINITY });
                least = least.min(penalties[column]);
            }
            penalties[first..].iter_mut().for_each(|penalty| *penalty -= least);
            unused.resize(penalties.len(), idle - least);
            bound += least;
            size += least.abs();
        }
        // No sum has more terms than this. Penalties are compared with cutoffs, and their own last bits
        // and those of their sums are covered by doubling.
        let terms = self.rows.len() + self.columns.nodes() + 16;
        let nonzero_arcs = unused.iter().filter(|&&penalty| penalty != 0.0).count();
        let safe = bound - 2.0 * f64::EPSILON * (terms + nonzero_arcs) as f64 * size;
        proof.bound = if safe.is_nan() { f64::NEG_INFINITY } else { safe };
        work as u64
    }
}
