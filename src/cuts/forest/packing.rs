//! Sets of groups as bit masks, and the heaviest family of disjoint ones.

/// The numbers of a mask's bits, in ascending order.
pub fn members(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(bit)
    })
}

/// A set of groups with their total balance.
#[derive(Debug, Clone, Copy, Default)]
pub struct Union {
    pub mask: u64,
    pub surplus: i64,
}

/// A closed union, with what it takes off the right side of a cut.
#[derive(Debug, Clone, Copy)]
pub struct Closed {
    pub mask: u64,
    pub weight: i64,
}

impl Union {
    /// The weight of a closed union is `price - |surplus|`, within the tolerance, or 1 if leaks have no price.
    pub fn closed(self, price: Option<i64>, tolerance: i64) -> Closed {
        let weight = price.map_or(1, |price| price - (self.surplus.abs() - tolerance).max(0));
        Closed { mask: self.mask, weight }
    }
}

/// The greatest total weight of disjoint sets that avoid `used`. Returns `None` if the `steps` run out.
pub fn heaviest(sets: &[Closed], used: u64, steps: &mut u64) -> Option<i64> {
    *steps = steps.checked_sub(sets.len() as u64)?;
    let mut best = 0;
    for (place, set) in sets.iter().enumerate().filter(|(_, set)| set.mask & used == 0) {
        best = best.max(set.weight + heaviest(&sets[place + 1..], used | set.mask, steps)?);
    }
    Some(best)
}
