//! The exact test of validity.
//!
//! Let `W[k]` be the largest weight of a set of items whose `alpha` add up to at most `k`. Then
//! `sum a_i z_i >= demand` implies `sum alpha_i z_i >= p` exactly when `W[p - 1] < demand`.
//!
//! For weights 5, 4, 3, 2 with `alpha` 2, 2, 1, 1 the table starts 0, 3, 5. So `p = 2` is valid for
//! a demand of 4, and `p = 3` is not.

/// The table `W`, up to a chosen length. Sums saturate, which can only fail a certificate.
#[derive(Debug, Default, Clone)]
pub struct Table {
    heaviest: Vec<i64>,
}

impl Table {
    /// Starts again with no items and entries for `k < length`.
    pub fn reset(&mut self, length: u32) {
        self.heaviest.clear();
        self.heaviest.resize(length as usize, 0);
    }

    pub fn add(&mut self, weight: i64, alpha: u32) {
        add_item(&mut self.heaviest, weight, alpha);
    }

    /// The least `k` with `W[k] >= weight`, or the table's length if it holds none.
    pub fn cheapest(&self, weight: i64) -> u32 {
        self.heaviest.partition_point(|&reached| reached < weight) as u32
    }

    pub fn entries(&self) -> &[i64] {
        &self.heaviest
    }

    /// Whether the inequality with these `(weight, alpha)` is valid, from scratch.
    pub fn certifies(&mut self, items: impl Iterator<Item = (i64, u32)>, demand: i64, p: u32) -> bool {
        self.reset(p);
        items.for_each(|(weight, alpha)| self.add(weight, alpha));
        self.heaviest.last().is_some_and(|&reached| reached < demand)
    }

    /// The least valid coefficient of the [flows](super::flows), `max_k (p - k) / (demand - W[k] - shortfall)`, or
    /// `None` if the inequality is invalid without them. They may miss the demand by `shortfall`, which is less than 1.
    pub fn slope(
        &mut self,
        items: impl Iterator<Item = (i64, u32)>,
        demand: i64,
        shortfall: f64,
        p: u32,
    ) -> Option<f64> {
        self.certifies(items, demand, p).then(|| {
            let steps = self.heaviest.iter().zip((1..=p).rev());
            steps
                .map(|(reached, missing)| f64::from(missing) / ((demand - reached) as f64 - shortfall))
                .fold(0.0, f64::max)
        })
    }
}

/// One step of the dynamic program, on a table stored elsewhere.
pub fn add_item(heaviest: &mut [i64], weight: i64, alpha: u32) {
    let alpha = alpha as usize;
    for k in (alpha..heaviest.len()).rev() {
        heaviest[k] = heaviest[k].max(heaviest[k - alpha].saturating_add(weight));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flows_that_may_fall_short_need_a_steeper_slope() {
        // With the item of weight 3 open, the flows carry 1 of the demand of 4, or only half of that.
        let slope = |shortfall| Table::default().slope([(3, 1)].into_iter(), 4, shortfall, 2);
        assert_eq!([0.0, 0.5].map(slope), [Some(1.0), Some(2.0)]);
    }
}
