//! The exact test of a function on residues.
//!
//! Suppose that amounts which add up to `target` modulo `k` are taken, each as often as one likes.
//! If residue `s` costs `c[s] >= 0`, the cheapest way is a shortest path from 0 to `target` over the
//! `k` residues. So `sum c[s] z >= rhs` is valid if that path costs at least `rhs`. The test knows
//! nothing of where the costs came from.

/// Costs of residues that passed the test. Only [`Certified::new`] makes them.
#[derive(Debug, PartialEq, Eq)]
pub struct Certified {
    costs: Vec<u32>,
    target: u32,
    rhs: u32,
}

impl Certified {
    /// `costs` has an entry for each residue. Residue 0 must be free, since an unused arc has it.
    pub fn new(costs: Vec<u32>, target: u32, rhs: u32) -> Option<Self> {
        let is_valid = costs.first() == Some(&0) && *distances(&costs).get(target as usize)? >= rhs.into();
        is_valid.then_some(Self { costs, target, rhs })
    }

    pub fn modulus(&self) -> i64 {
        self.costs.len() as i64
    }

    /// Whether the inequality holds for amounts that add up to `total`.
    pub fn applies_to(&self, total: i64) -> bool {
        total.rem_euclid(self.modulus()) == i64::from(self.target)
    }

    pub fn cost(&self, amount: i64) -> u32 {
        self.costs[amount.rem_euclid(self.modulus()) as usize]
    }

    pub fn rhs(&self) -> u32 {
        self.rhs
    }
}

/// Dijkstra's algorithm from residue 0.
fn distances(costs: &[u32]) -> Vec<u64> {
    let k = costs.len();
    let mut distances = vec![u64::MAX; k];
    let mut open: Vec<usize> = (0..k).collect();
    distances[0] = 0;
    while let Some(place) = (0..open.len()).min_by_key(|&place| distances[open[place]]) {
        let from = open.swap_remove(place);
        for &to in &open {
            let step = if to > from { to - from } else { to + k - from };
            distances[to] = distances[to].min(distances[from] + u64::from(costs[step]));
        }
    }
    distances
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Tries every way to take each residue fewer than `k` times.
    fn cheapest_by_enumeration(costs: &[u32], target: u32) -> u32 {
        let k = costs.len() as u32;
        let tally = |code: u32| {
            let counts = (1..k).map(|residue| (residue, code / k.pow(residue - 1) % k));
            counts.fold((0, 0), |(sum, cost), (s, count)| (sum + s * count, cost + costs[s as usize] * count))
        };
        (0..k.pow(k - 1)).map(tally).filter(|way| way.0 % k == target).map(|way| way.1).min().unwrap()
    }

    #[test]
    fn it_accepts_exactly_the_valid_right_hand_sides() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let k = random.u32(2..=6);
            let costs: Vec<u32> = (0..k).map(|s| if s == 0 { 0 } else { random.u32(..12) }).collect();
            let target = random.u32(1..k);
            let best = cheapest_by_enumeration(&costs, target);
            assert!(Certified::new(costs.clone(), target, best).is_some());
            assert!(Certified::new(costs, target, best + 1).is_none());
        }
    }
}
