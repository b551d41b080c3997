//! The forest cuts of one round, for each network whose amounts are large.

use super::effort::Backoff;
use super::round::Round;
use crate::cuts::extract::{Cut, ForestNetwork};
use crate::cuts::forest::Rounds;
use crate::network::Network;

/// A cut with a smaller coefficient is dropped. Next to those of the indicators, it would harm the LP's numerics.
const LEAST_COEFFICIENT: f64 = 1e-6;

#[derive(Debug, Default)]
pub struct ForestSeparator {
    networks: Vec<(ForestNetwork, Backoff)>,
    rounds: Rounds,
    /// The columns whose values the separator reads, in ascending order.
    pub columns: Vec<usize>,
}

impl ForestSeparator {
    pub fn new(network: &Network) -> Self {
        let mut networks = ForestNetwork::all(network);
        networks.retain(|network| network.graph.suits_forests());
        let mut columns: Vec<usize> = networks.iter().flat_map(ForestNetwork::columns).collect();
        columns.sort_unstable();
        columns.dedup();
        let networks = networks.into_iter().map(|network| (network, Backoff::default())).collect();
        Self { networks, rounds: Rounds::default(), columns }
    }

    /// The cuts, and the steps that they took.
    pub fn separate(&mut self, round: &Round) -> (Vec<Cut>, u64) {
        let (mut cuts, mut work) = (Vec::new(), 0);
        for (network, backoff) in &mut self.networks {
            if work >= round.work_limit || (round.is_stopped)() {
                break;
            }
            // With spare supply, forest cuts below the root cost more than they gain.
            let pays = round.root || network.graph.is_balanced();
            if round.options.effort >= 0.0 && (!pays || backoff.skips()) {
                continue;
            }
            let (values, before) = (network.values(round.point), self.rounds.work());
            let found = self.rounds.run(&network.graph, &values, round.root, round.work_limit - work);
            work += self.rounds.work() - before;
            backoff.record(!found.is_empty());
            cuts.extend(found.iter().map(|forest| network.cut(forest, round.point)));
        }
        cuts.retain(|cut| cut.terms.iter().all(|term| term.1.abs() >= LEAST_COEFFICIENT));
        (cuts, work)
    }
}
