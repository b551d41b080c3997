//! Pseudocosts: by how much branching on each quantity has raised the bound, for each unit by which it was moved.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::problem::{Memory, Portable};

/// The gains seen on one side of a branching.
#[derive(Debug, Clone, Copy, Default)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Gains {
    sum: f64,
    pub count: f64,
}

impl Gains {
    pub fn mean(self) -> Option<f64> {
        (self.count > 0.0).then(|| self.sum / self.count)
    }
}

#[derive(Debug, Clone, Copy)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
struct Observation<K> {
    key: K,
    is_up: bool,
    gain: f64,
}

/// `K` names a quantity that can be branched on.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Pseudocosts<K: Eq + Hash> {
    /// The gains downwards and upwards, of each quantity and of all together.
    each: FxHashMap<K, [Gains; 2]>,
    all: [Gains; 2],
    /// A task's copy also lists what it has recorded.
    news: Option<Vec<Observation<K>>>,
}

impl<K: Eq + Hash> Default for Pseudocosts<K> {
    fn default() -> Self {
        Self { each: FxHashMap::default(), all: Default::default(), news: None }
    }
}

impl<K: Copy + Eq + Hash> Pseudocosts<K> {
    pub fn record(&mut self, key: K, is_up: bool, gain: f64) {
        for sides in [self.each.entry(key).or_default(), &mut self.all] {
            let gains = &mut sides[usize::from(is_up)];
            *gains = Gains { sum: gains.sum + gain, count: gains.count + 1.0 };
        }
        self.news.iter_mut().for_each(|news| news.push(Observation { key, is_up, gain }));
    }

    pub fn of(&self, key: K, is_up: bool) -> Gains {
        self.each.get(&key).map_or_else(Gains::default, |sides| sides[usize::from(is_up)])
    }

    pub fn of_all(&self, is_up: bool) -> Gains {
        self.all[usize::from(is_up)]
    }

    /// Estimates a gain. Until the quantity has a history, that is `prior` times the mean of all quantities.
    pub fn estimate(&self, key: K, is_up: bool, prior: f64) -> f64 {
        let own = self.of(key, is_up);
        let of_all = self.of_all(is_up).mean().filter(|&mean| mean > 0.0).unwrap_or(1.0);
        (own.sum + prior * of_all) / (own.count + 1.0)
    }
}

impl<K: Copy + Eq + Hash + Portable> Memory for Pseudocosts<K> {
    fn fork(&self) -> Self {
        Self { news: Some(Vec::new()), ..self.clone() }
    }

    fn into_news(self) -> Self {
        Self { news: self.news, ..Self::default() }
    }

    fn merge(&mut self, news: Self) {
        news.news.into_iter().flatten().for_each(|own| self.record(own.key, own.is_up, own.gain));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_news_of_two_tasks_count_once_each() {
        let mut shared = Pseudocosts::default();
        shared.record(0_u32, true, 2.0);
        let [mut first, mut second] = [shared.fork(), shared.fork()];
        first.record(0, true, 4.0);
        second.record(1, true, 12.0);
        shared.merge(first.into_news());
        shared.merge(second.into_news());
        assert_eq!((shared.of(0, true).mean(), shared.of(0, false).mean()), (Some(3.0), None));
        assert_eq!([0, 2].map(|key| shared.estimate(key, true, 0.5)), [3.0, 3.0]);
        assert_eq!(shared.estimate(1, true, 0.5), 7.5);
    }
}
