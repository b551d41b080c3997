//! How hard a round searches, and at which price of leaks.

use super::certificate::Forest;
use super::graph::{Graph, OUTSIDE};
use super::search::{ForestSearch, Limits};

const AT_THE_ROOT: Limits =
    Limits { strong: 0.0, width: 40, size: 18, closed_size: 9, cuts: 5, violation: 0.05, price: None };
const IN_THE_TREE: Limits =
    Limits { strong: 0.0, width: 8, size: 14, closed_size: 7, cuts: 10, violation: 0.2, price: None };
/// A round searches once with each of these as the least indicator of a strong arc.
const STRONG: [f64; 2] = [0.01, 0.2];
/// The rounds cycle through 1, 2 and 4 times the mean leak as the price. Where leaks are expensive the LP starts
/// without them, and the price rises until leaking costs more than an arc.
const PRICES: u32 = 3;
/// The price is at least the largest balance divided by this. The tolerances would swamp a lower one.
const FINEST: u64 = 1024;

#[derive(Debug, Default)]
pub struct Rounds {
    search: ForestSearch,
    count: u32,
}

impl Rounds {
    /// Starts as if `count` rounds had been run.
    pub fn after(count: u64) -> Self {
        Self { count: (count % u64::from(PRICES)) as u32, ..Self::default() }
    }

    /// The steps taken so far.
    pub fn work(&self) -> u64 {
        self.search.work()
    }

    /// Finds violated cuts in at most about `steps`. The scale of each is a power of two. `values` has each charged
    /// arc's indicator, and the size of each other arc's amount.
    pub fn run(&mut self, graph: &Graph, values: &[f64], is_root: bool, steps: u64) -> Vec<Forest> {
        self.count = (self.count + 1) % PRICES;
        let lowest = graph.balances.iter().map(|balance| balance.unsigned_abs()).max().unwrap_or(0) / FINEST;
        let price = |mean: f64| (lowest.max(mean.ceil() as u64).next_power_of_two() << self.count) as i64;
        let price = mean_leak(graph, values).map(price);
        let limits = if is_root { AT_THE_ROOT } else { IN_THE_TREE };
        let search =
            |strong| self.search.separate(graph, values, &Limits { strong, price, ..limits }, steps / 2);
        STRONG.into_iter().flat_map(search).collect()
    }
}

/// The mean amount of the leaks in use, or 0 if none is. Returns `None` if the graph has no leaks.
fn mean_leak(graph: &Graph, values: &[f64]) -> Option<f64> {
    let arcs = graph.arcs.iter().zip(values);
    let leaks = arcs.filter(|(arc, _)| !arc.is_charged && (arc.tail == OUTSIDE) != (arc.head == OUTSIDE));
    let used = leaks.clone().map(|leak| *leak.1).filter(|&amount| amount > 1e-6);
    (leaks.count() > 0).then(|| used.clone().sum::<f64>() / used.count().max(1) as f64)
}
