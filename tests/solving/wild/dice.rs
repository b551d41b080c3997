//! The random choices of one model.

use fastrand::Rng;

pub struct Dice {
    pub random: Rng,
    /// What was applied, for the message of a failure.
    pub features: Vec<&'static str>,
}

impl Dice {
    /// True one time in `odds`.
    pub fn has(&mut self, feature: &'static str, odds: u32) -> bool {
        let has = self.one_in(odds);
        self.features.extend(has.then_some(feature));
        has
    }

    pub fn one_in(&mut self, odds: u32) -> bool {
        self.random.u32(..odds) == 0
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.random.usize(..options.len())]
    }

    /// From one to `most` different options, in their order, or none if there are none.
    pub fn some(&mut self, options: &[usize], most: usize) -> Vec<usize> {
        let count = self.random.usize(1..=most.max(1));
        let mut chosen = self.random.choose_multiple(options.iter().copied(), count);
        chosen.sort_unstable();
        chosen
    }
}
