//! The heuristic: dives, and small trees in which most sites or clients keep what they have in the incumbent.

use super::descent::{Bounded, Descent};
use super::node::{Node, Phase};
use super::problem::{Problem, Solution};
use super::rows::RowKind;
use super::tools::Tools;
use crate::search::{Event, Neighbourhood, Node as _};

/// An attempt is given up after this many nodes. A dive gets one more for each client and each site.
const MAX_NODES: usize = 40;
/// A dive is also given up once so many of its nodes were cut off.
const MAX_FAILURES: usize = 10;
/// Every other dive leaves out the configurations whose share at the root is below this.
const UNUSED: f32 = 0.002;

#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct NeighbourhoodSearch {
    /// The seed of the next attempt.
    seed: u64,
    dives: u32,
    /// The share of the decisions that an attempt frees. It grows when a tree is completed, and else shrinks.
    freed: f64,
    /// The open nodes of the current attempt, and the number of nodes that it has begun.
    #[cfg_attr(feature = "cli", serde(skip))]
    stack: Vec<Node>,
    nodes: usize,
    is_dive: bool,
    /// The number of the attempt's nodes that were cut off.
    failures: usize,
    /// The multipliers at the top of the last attempt around an incumbent, from which the next one starts.
    multipliers: Vec<f64>,
}

impl NeighbourhoodSearch {
    pub fn new(seed: u64) -> Self {
        Self {
            seed,
            dives: 0,
            freed: 0.315,
            stack: Vec::new(),
            nodes: 0,
            is_dive: false,
            failures: 0,
            multipliers: Vec::new(),
        }
    }

    pub fn is_between_attempts(&self) -> bool {
        self.stack.is_empty()
    }

    /// Works on one node, and returns any solution within the limit.
    pub fn step(
        &mut self,
        problem: &Problem,
        around: Neighbourhood<Problem>,
        tools: &mut Tools,
    ) -> Option<Solution> {
        let Neighbourhood { root, incumbent, limit, memory } = around;
        tools.relaxation.other_work += 1_000;
        let mut node = self.stack.pop().unwrap_or_else(|| self.begin(problem, root.clone(), incumbent));
        let mut event = Event::Nothing;
        let limit = if self.is_dive { limit.min(reach(problem, root, self.dives - 1)) } else { limit };
        if node.bound <= limit {
            self.nodes += usize::from(node.is_new());
            let most_aim = problem.tuning().heuristic_aim * problem.estimates.typical_cost;
            let descent = Descent { problem, limit, most_aim, is_dive: self.is_dive };
            let bounded = descent.bound(&mut node, tools);
            self.failures += usize::from(matches!(bounded, Bounded::CutOff));
            if self.nodes == 1 && !self.is_dive && matches!(bounded, Bounded::Open) {
                self.multipliers.clone_from(&node.multipliers);
            }
            event = descent.branch(node, bounded, &memory.pseudocosts, tools, &mut self.stack);
        }
        let is_given_up = match event {
            Event::Stuck => true,
            Event::Found(_) if self.is_dive => true,
            _ if self.is_dive => {
                self.failures > MAX_FAILURES
                    || self.nodes > MAX_NODES + problem.estimates.clients + problem.sites.len()
            }
            _ => self.nodes > MAX_NODES,
        };
        if self.stack.is_empty() || is_given_up {
            let factor = if self.stack.is_empty() { 1.05 } else { 0.9 };
            self.freed = (self.freed * if self.is_dive { 1.0 } else { factor }).clamp(0.02, 0.9);
            self.stack.clear();
        }
        if let Event::Found(solution) = event { Some(solution) } else { None }
    }

    /// Makes the top node of an attempt from the root. A dive shakes the multipliers.
    fn begin(&mut self, problem: &Problem, mut node: Node, incumbent: Option<&Solution>) -> Node {
        let mut random = fastrand::Rng::with_seed(self.seed);
        // The incumbent may be a poor one of SCIP's. Every other attempt is a dive while that could beat it by far.
        let is_good = |own: &&Solution| {
            self.is_dive || (self.dives > 0 && own.cost <= reach(problem, &node, self.dives))
        };
        let incumbent = incumbent.filter(is_good);
        (self.nodes, self.failures, self.is_dive) = (0, 0, incumbent.is_none());
        self.dives += u32::from(self.is_dive);
        match incumbent {
            Some(incumbent) if node.choices.is_empty() => {
                self.keep_sites(problem, &mut node, incumbent, &mut random);
                node.phase = Phase::Far;
                if !self.multipliers.is_empty() {
                    node.multipliers.clone_from(&self.multipliers);
                    node.activities.clear();
                }
            }
            Some(incumbent) => self.keep_choices(problem, &mut node, incumbent, &mut random),
            None => {
                shake(problem, &mut node, &mut random);
                if self.dives % 2 == 1 {
                    drop_unused_configurations(problem, &mut node);
                }
            }
        }
        self.seed = random.get_seed();
        node
    }

    /// Keeps the sites whose configurations the root's relaxed solutions had most often.
    fn keep_sites(
        &self,
        problem: &Problem,
        node: &mut Node,
        incumbent: &Solution,
        random: &mut fastrand::Rng,
    ) {
        let mut ranked = |site: usize| {
            let place = usize::from(incumbent.configurations[site]);
            let (_, share) = node.shares_of(problem, site).find(|own| own.0 == place)?;
            Some((share + random.f32(), site, place))
        };
        let mut sites: Vec<_> = node.undecided().filter_map(&mut ranked).collect();
        sites.sort_by(|a, b| a.0.total_cmp(&b.0));
        for &(_, site, place) in &sites[(self.freed * sites.len() as f64) as usize..] {
            node.domains[site] = 1 << place;
        }
    }

    /// Keeps the choices that the root's relaxed solutions took most often, or else all choices of some knapsacks.
    fn keep_choices(
        &self,
        problem: &Problem,
        node: &mut Node,
        incumbent: &Solution,
        random: &mut fastrand::Rng,
    ) {
        let of_site = |site: usize| {
            node.shares
                [problem.sites[site].configurations.start + usize::from(incumbent.configurations[site])]
        };
        let by_site: Vec<f32> =
            (0..problem.sites.len()).map(|site| of_site(site) + 2.0 * random.f32()).collect();
        let is_by_site = random.bool();
        let ranked = |&(item, _): &(u32, f64)| {
            let choice = node.choices[node.choices.binary_search_by_key(&item, |choice| choice.item).ok()?];
            let site = problem.knapsacks[problem.variables[item as usize].knapsack as usize].site;
            Some((if is_by_site { by_site[site] } else { choice.share + random.f32() }, item))
        };
        let mut used: Vec<(f32, u32)> = incumbent.values.iter().filter_map(ranked).collect();
        used.sort_by(|a, b| a.0.total_cmp(&b.0));
        let kept: Vec<u32> =
            used[(self.freed * used.len() as f64) as usize..].iter().map(|own| own.1).collect();
        node.take(&kept);
    }
}

/// Returns the cutoff of the dive after so many others. Without one, a dive would not see that it has gone astray.
fn reach(problem: &Problem, root: &Node, dives: u32) -> f64 {
    let gap = problem.estimates.likely_gap() * 2_f64.powi(dives.min(200) as i32);
    if root.bound.is_finite() { root.bound + gap } else { f64::INFINITY }
}

/// Removes the configurations that the root's relaxed solutions hardly had, which makes a dive much shorter.
fn drop_unused_configurations(problem: &Problem, node: &mut Node) {
    for site in node.undecided().collect::<Vec<usize>>() {
        let used = node.shares_of(problem, site).filter(|own| own.1 > UNUSED);
        let used = used.map(|(place, _)| 1 << place).sum();
        node.domains[site] = if used == 0 { node.domains[site] } else { used };
    }
}

/// Moves the multiplier of each demand row by a small random amount.
fn shake(problem: &Problem, node: &mut Node, random: &mut fastrand::Rng) {
    let rows = &problem.rows;
    let shift = |row: usize| {
        let side = if rows.lhs[row].is_finite() { rows.lhs[row] } else { rows.rhs[row] };
        let is_demand = rows.kinds[row] != RowKind::Other && side > 0.0;
        if is_demand { (random.f64() - 0.5) / side } else { 0.0 }
    };
    let direction: Vec<f64> = (0..rows.lhs.len()).map(shift).collect();
    rows.step(0.1 * problem.estimates.typical_cost, &direction, &mut node.multipliers);
}
