//! The exact rank of an inequality's tight points.

use super::Error;
use super::budget::Budget;

/// By Hadamard's bound, no minor of a 0-1 matrix with this many columns reaches [`PRIME`], so the
/// rank modulo it is the true rank.
const MAX_ITEMS: usize = 32;
const PRIME: u64 = (1 << 61) - 1;

/// Whether the valid inequality `sum alpha y <= rhs` is a facet. `items` holds `(weight, alpha)`,
/// and each item fits by itself.
pub fn is_facet(items: &[(i64, u32)], capacity: i64, rhs: i64, budget: &mut Budget) -> Result<bool, Error> {
    if items.len() > MAX_ITEMS {
        return Err(Error::WorkLimit);
    }
    if rhs <= 0 {
        // The origin is tight, and each item with a coefficient would cut off a feasible point.
        return Ok(false);
    }
    let mut search = Search { items, budget, basis: Vec::new() };
    let available = items.iter().map(|&(_, alpha)| i64::from(alpha)).sum();
    search.visit(0, 0, capacity, rhs, available)?;
    Ok(search.basis.len() == items.len())
}

struct Search<'a> {
    items: &'a [(i64, u32)],
    budget: &'a mut Budget,
    /// Independent tight points in echelon form, each with its pivot.
    basis: Vec<(usize, [u64; MAX_ITEMS])>,
}

impl Search<'_> {
    /// Completes `chosen`, which decides the items before `next`, to tight points.
    fn visit(
        &mut self,
        next: usize,
        chosen: u32,
        room: i64,
        missing: i64,
        available: i64,
    ) -> Result<(), Error> {
        if room < 0 || missing < 0 || missing > available || self.basis.len() == self.items.len() {
            return Ok(());
        }
        self.budget.spend(1)?;
        let Some(&(weight, alpha)) = self.items.get(next) else {
            return self.insert(chosen);
        };
        let alpha = i64::from(alpha);
        self.visit(next + 1, chosen | 1 << next, room - weight, missing - alpha, available - alpha)?;
        self.visit(next + 1, chosen, room, missing, available - alpha)
    }

    fn insert(&mut self, chosen: u32) -> Result<(), Error> {
        let n = self.items.len();
        self.budget.spend(n * self.basis.len())?;
        let mut point: [u64; MAX_ITEMS] = std::array::from_fn(|i| u64::from(chosen >> i & 1));
        for (pivot, row) in &self.basis {
            let factor = point[*pivot];
            if factor != 0 {
                for i in 0..n {
                    point[i] = (multiply(point[i], row[*pivot]) + PRIME - multiply(row[i], factor)) % PRIME;
                }
            }
        }
        if let Some(pivot) = point.iter().position(|&entry| entry != 0) {
            self.basis.push((pivot, point));
        }
        Ok(())
    }
}

fn multiply(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    ((product as u64 & PRIME) + (product >> 61) as u64) % PRIME
}
