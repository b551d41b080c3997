//! A dive: it fixes the clearest arcs, sweeps, and repeats until the search can solve the rest.

use rustc_hash::FxHashMap;

use super::expansion::Expansion;
use super::loads::{Load, Loads};
use super::node::{Pace, Patience, PatternNode, State};
use super::sweep::Sweeper;
use crate::methods::levels::lp::Workspace;

/// A round fixes this many arcs for each open node.
const FIXED_PER_NODE: f64 = 0.07;
/// The work counted for each load that a round looks at.
const WORK_PER_LOAD: u64 = 4;

pub struct Dive {
    /// The node of the current round.
    node: PatternNode,
    /// Whether that node has its bound, so that more arcs can be fixed.
    has_stalled: bool,
    /// The dive ends when at most so many nodes of the network have anything left to send or receive.
    most_open_nodes: usize,
    random: fastrand::Rng,
}

pub enum Descent {
    Unfinished,
    /// The dive has nothing left within the limit.
    Failed,
    /// What is left is small enough for the search.
    Reached(PatternNode),
}

impl Dive {
    pub fn new(root: &PatternNode, most_open_nodes: usize, seed: u64) -> Self {
        let random = fastrand::Rng::with_seed(seed);
        Self { node: root.restarted(0), has_stalled: true, most_open_nodes, random }
    }

    /// Does a few milliseconds of work, for which it borrows the `spare` tables.
    pub fn step(
        &mut self,
        expansion: &Expansion,
        limit: f64,
        spare: &mut Option<Box<Sweeper>>,
        workspace: &mut Workspace,
    ) -> Descent {
        if !self.has_stalled {
            let pace = Pace { patience: Patience::IN_THE_TREE, threads: 1 };
            let state = self.node.sweep(expansion, limit, pace, spare, workspace);
            self.has_stalled = state == State::Stalled;
            return if state == State::Closed { Descent::Failed } else { Descent::Unfinished };
        }
        let loads = self.node.loads();
        if loads.open_nodes() <= self.most_open_nodes {
            return Descent::Reached(self.node.restarted(0));
        }
        workspace.work += WORK_PER_LOAD * loads.all.len() as u64;
        let Some(rest) = rounded(loads, &mut self.random) else { return Descent::Failed };
        (self.node, self.has_stalled) = (PatternNode::new(rest, self.node.bound), false);
        Descent::Unfinished
    }
}

/// Fixes the used arcs whose best loads lead their other amounts by the most, with some noise.
/// Returns `None` if it can fix none.
fn rounded(loads: &Loads, random: &mut fastrand::Rng) -> Option<Loads> {
    let mut sure = Vec::new();
    for link in loads.links.iter().filter(|link| link.loads.len() > 1) {
        let best = loads.best_of(link)?;
        let rivals = loads.of(link).iter().filter(|load| load.amount != best.amount);
        let lead = rivals.map(|load| load.excess - best.excess).min().unwrap_or(i32::MAX);
        if best.weights != [0; 2] {
            sure.push((f64::from(lead) * (1.0 + random.f64()), link, best));
        }
    }
    sure.sort_by(|a, b| b.0.total_cmp(&a.0));
    sure.truncate((FIXED_PER_NODE * loads.open_nodes() as f64).ceil() as usize);
    let (mut left, mut fixed) = (loads.targets.clone(), FxHashMap::default());
    for (_, link, load) in sure {
        let rest = [0, 1].map(|end| left[link.ends[end] as usize].checked_sub(load.weights[end]));
        if let [Some(low), Some(high)] = rest {
            (left[link.ends[0] as usize], left[link.ends[1] as usize]) = (low, high);
            fixed.insert(link.arc, (load.level, load.amount));
        }
    }
    let keeps = |arc, load: &Load| fixed.get(&arc).is_none_or(|&own| own == (load.level, load.amount));
    loads.narrowed(keeps).filter(|_| !fixed.is_empty())
}
