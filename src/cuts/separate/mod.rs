//! One round of separation: choose knapsacks, separate each, certify, rank and select.

mod dicuts;
mod effort;
mod forests;
mod round;
mod sets;

pub use effort::Effort;
pub use round::Round;

use rustc_hash::FxHashSet;

use crate::cuts::extract::{Cut, Fixing, KnapsackBuilder, Point, RoundedNetwork};
use crate::knapsack::budget::Budget;
use crate::knapsack::flows::FlowHeuristic;
use crate::knapsack::heuristic::Heuristic;
use crate::knapsack::min_knapsack::{Candidate, MinKnapsack};
use crate::knapsack::{exact, hull, paper};
use crate::model::Model;
use crate::network::Network;
use crate::{Family, Options};
use dicuts::DicutSearch;
use forests::ForestSeparator;
use sets::SetSearch;

/// The structure of one model and the buffers to separate it.
#[derive(Debug, Default)]
pub struct Separator {
    network: RoundedNetwork,
    search: SetSearch,
    dicuts: DicutSearch,
    forests: ForestSeparator,
    builder: KnapsackBuilder,
    heuristic: Heuristic,
    flow_heuristic: FlowHeuristic,
    work: u64,
}

impl Separator {
    /// Finds the model's knapsack rows and networks.
    pub fn new(model: &Model, options: &Options) -> Self {
        let found = Network::new(model, options.max_row_length as usize);
        let network = RoundedNetwork::new(&found);
        let has_forests = options.separates(Family::Forest);
        log::debug!("{} knapsack rows, {} of them in networks", network.nodes.len(), network.linked_nodes);
        let forests = if has_forests { ForestSeparator::new(&found) } else { ForestSeparator::default() };
        Self { network, forests, ..Self::default() }
    }

    pub(crate) fn network(&self) -> &RoundedNetwork {
        &self.network
    }

    /// Fills in the point's value of each column that a round reads, except for the fixed binaries.
    pub(crate) fn read_values(&self, point: &mut Point, value: impl Fn(usize) -> f64) {
        let flows = self.network.flows.iter().flatten().map(|flow| flow.column);
        for column in flows.chain(self.forests.columns.iter().copied()) {
            if point.fixings[column] == Fixing::Free {
                point.values[column] = value(column);
            }
        }
        for &column in self.network.binaries.iter().filter(|&&column| point.fixings[column] == Fixing::Free) {
            point.values[column] = value(column).clamp(0.0, 1.0);
        }
    }

    /// The steps that the last round took.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// The best violated cuts: those of knapsacks, best first, and then the forest cuts.
    pub fn separate(&mut self, round: &Round) -> Vec<Cut> {
        let options = round.options;
        let max_cuts = if round.root { options.max_cuts_root } else { options.max_cuts } as usize;
        let mut cuts = Vec::new();
        let knapsacks = self.search.run(&self.network, round, max_cuts);
        self.work = self.search.work();
        let mut nodes = Vec::new();
        for (count, &(set, side)) in knapsacks.iter().enumerate() {
            if self.work > round.work_limit && count >= max_cuts || (round.is_stopped)() {
                break;
            }
            self.search.members(set, &mut nodes);
            self.separate_set(round, &nodes, side, &mut cuts);
        }
        if options.dicuts && options.max_set_size > 1 && options.heuristic {
            let limit = round.work_limit.saturating_sub(self.work).max(self.work);
            for (nodes, side) in self.dicuts.run(&self.network, round.point, limit) {
                self.separate_set(round, &nodes, side, &mut cuts);
            }
            self.work += self.dicuts.work;
        }

        keep_best(&mut cuts, max_cuts, options);
        if options.separates(Family::Forest) {
            let (mut forests, work) = self.forests.separate(round);
            self.work += work;
            // Forest cuts are long, so by efficacy they would lose their places to cuts that gain far less.
            keep_best(&mut forests, max_cuts.div_ceil(2), options);
            cuts.truncate(max_cuts - forests.len());
            cuts.append(&mut forests);
        }
        cuts
    }

    fn separate_set(&mut self, round: &Round, nodes: &[u32], side: usize, cuts: &mut Vec<Cut>) {
        self.work += nodes.iter().map(|&node| 4 * self.network.entries_of(node).len() as u64).sum::<u64>();
        let Some(min_knapsack) = self.builder.build(&self.network, round.point, nodes, side) else {
            return;
        };
        let before = cuts.len();
        for candidate in candidates(min_knapsack, round.options, &mut self.heuristic, &mut self.work) {
            let family = candidate.family;
            match self.builder.cut(candidate, Vec::new(), round.point, self.network.tolerances) {
                Some(cut) => cuts.push(cut),
                None => {
                    debug_assert!(false, "a {family} failed the certificate");
                    log::warn!("dropped a {family} that failed the certificate");
                }
            }
        }
        if round.options.heuristic && round.options.flows && cuts.len() == before {
            cuts.extend(self.cut_with_flows(round, side));
        }
    }

    /// A cut of the knapsack built last in which some items appear as their flows.
    fn cut_with_flows(&mut self, round: &Round, side: usize) -> Option<Cut> {
        let (min_knapsack, flows) = self.builder.with_flows(&self.network, round.point, side)?;
        self.work += 4 * flows.len() as u64;
        let allowed = |&p: &u32| round.options.separates(Family::with_classes(p));
        let classes = (1..=round.options.max_classes as u32).filter(allowed);
        let (candidate, flows) = self.flow_heuristic.separate(min_knapsack, flows, classes)?;
        self.builder.cut(candidate, flows, round.point, self.network.tolerances)
    }
}

/// Leaves the `count` most efficacious cuts that differ, best first.
fn keep_best(cuts: &mut Vec<Cut>, count: usize, options: &Options) {
    cuts.retain(|cut| cut.efficacy > options.min_efficacy);
    cuts.sort_by(|a, b| b.efficacy.total_cmp(&a.efficacy));
    let mut seen = FxHashSet::default();
    let key = |cut: &Cut| {
        (cut.terms.iter().map(|&(column, a)| (column, a.to_bits())).collect::<Vec<_>>(), cut.lhs.to_bits())
    };
    cuts.retain(|cut| seen.len() < count && seen.insert(key(cut)));
}

/// What the switched-on methods propose for one knapsack.
fn candidates(
    min_knapsack: &MinKnapsack,
    options: &Options,
    heuristic: &mut Heuristic,
    work: &mut u64,
) -> Vec<Candidate> {
    let mut found = Vec::new();
    if options.enumerate {
        found.extend(options.two_pci.then(|| paper::two_pcis(min_knapsack)).into_iter().flatten());
        found.extend(options.three_pci.then(|| paper::three_pci(min_knapsack)).flatten());
        *work += min_knapsack.items.len().pow(2) as u64;
    }
    if options.heuristic {
        let allowed = |family: Family| options.separates(family);
        found.extend(heuristic.separate(min_knapsack, options.max_classes as u32, allowed));
        *work += heuristic.take_work();
    }
    // A knapsack beyond an exact method's work limit is passed over.
    if options.exact_two_pci {
        let mut budget = Budget::new(options.exact_work as u64);
        found.extend(exact::best_two_pci(min_knapsack, &mut budget).ok().flatten());
        *work += budget.spent();
    }
    if options.hull && found.iter().all(|cut| min_knapsack.violation(&cut.alpha, cut.p) <= 1e-3) {
        let mut budget = Budget::new(options.hull_work as u64);
        found.extend(hull::separate(min_knapsack, &mut budget).ok().flatten());
        *work += budget.spent();
    }
    found
}
