//! Sets of groups as bit masks, and the heaviest family of disjoint ones.

/// The numbers of a mask's bits, in ascending order.
pub fn members(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(bit)
    })
}

/// The greatest weight of disjoint sets that avoid `used`. `None` if `steps` run out.
pub fn heaviest(sets: &[(u64, i64)], used: u64, steps: &mut u64) -> Option<i64> {
    *steps = steps.checked_sub(sets.len() as u64)?;
    let mut best = 0;
    for (place, &(set, weight)) in sets.iter().enumerate().filter(|(_, set)| set.0 & used == 0) {
        best = best.max(weight + heaviest(&sets[place + 1..], used | set, steps)?);
    }
    Some(best)
}
