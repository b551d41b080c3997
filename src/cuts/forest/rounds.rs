//! How hard a round searches, and at which price of leaks.

use super::certificate::Forest;
use super::graph::{Graph, OUTSIDE};
use super::search::{ForestSearch, Reach};

const AT_THE_ROOT: Reach =
    Reach { strong: 0.0, width: 40, size: 18, closed_size: 9, cuts: 5, violation: 0.05, price: None };
const IN_THE_TREE: Reach =
    Reach { strong: 0.0, width: 8, size: 14, closed_size: 7, cuts: 10, violation: 0.2, price: None };
/// A round searches once with each of these as the least indicator of a strong arc.
const STRONG: [f64; 2] = [0.01, 0.2];
/// The rounds take turns with the mean leak and its doubles as the price. Where leaks are dear the LP
/// starts without them, and the price rises until leaking costs more than an arc.
const PRICES: u32 = 3;
/// No price is below the largest balance over this, where the tolerances would swamp it.
const FINEST: u64 = 1024;

#[derive(Debug, Default)]
pub struct Rounds {
    search: ForestSearch,
    count: u32,
}

impl Rounds {
    /// As if so many had been run.
    pub fn after(count: u64) -> Self {
        Self { count: (count % u64::from(PRICES)) as u32, ..Self::default() }
    }

    /// The steps taken so far.
    pub fn work(&self) -> u64 {
        self.search.work()
    }

    /// Violated cuts, in about `steps` at most. Each one's scale is a power of two. `values` has each
    /// charged arc's indicator, and the size of each other arc's amount.
    pub fn run(&mut self, graph: &Graph, values: &[f64], is_root: bool, steps: u64) -> Vec<Forest> {
        self.count = (self.count + 1) % PRICES;
        let lowest = graph.balances.iter().map(|balance| balance.unsigned_abs()).max().unwrap_or(0) / FINEST;
        let price = |mean: f64| (lowest.max(mean.ceil() as u64).next_power_of_two() << self.count) as i64;
        let price = mean_leak(graph, values).map(price);
        let reach = if is_root { AT_THE_ROOT } else { IN_THE_TREE };
        let search =
            |strong| self.search.separate(graph, values, &Reach { strong, price, ..reach }, steps / 2);
        STRONG.into_iter().flat_map(search).collect()
    }
}

/// That of the leaks in use, or 0. `None` if no node can get rid of flow, or get it, without a charge.
fn mean_leak(graph: &Graph, values: &[f64]) -> Option<f64> {
    let arcs = graph.arcs.iter().zip(values);
    let leaks = arcs.filter(|(arc, _)| !arc.is_charged && (arc.tail == OUTSIDE) != (arc.head == OUTSIDE));
    let used = leaks.clone().map(|leak| *leak.1).filter(|&amount| amount > 1e-6);
    leaks.count().checked_sub(1).map(|_| used.clone().sum::<f64>() / used.count().max(1) as f64)
}
