//! The heuristic: dives until there is an incumbent, and then small trees in which most clients keep their sites.

use super::ascent::Tools;
use super::descent::{Descent, Open};
use super::node::Node;
use super::problem::{Problem, Solution};
use crate::search::{Neighbourhood, Node as _};

/// An attempt is given up after this many nodes. A dive gets one more for each client.
const MAX_NODES: usize = 40;
/// The limit may be far off, so the steps aim at no more than this many typical costs.
const MOST_AIM: f64 = 3.0;

#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct NeighbourhoodSearch {
    /// The seed of the next attempt.
    seed: u64,
    /// The share of the clients that an attempt frees. It grows when a tree is completed, and else shrinks.
    freed: f64,
    /// The open nodes of the current attempt, and the number of nodes that it has begun.
    #[cfg_attr(feature = "cli", serde(skip))]
    stack: Vec<Open>,
    nodes: usize,
    is_dive: bool,
}

impl NeighbourhoodSearch {
    pub fn new(seed: u64) -> Self {
        Self { seed, freed: 0.315, stack: Vec::new(), nodes: 0, is_dive: false }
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
        let Neighbourhood { root, incumbent, limit, .. } = around;
        tools.relaxation.other_work += 1_000;
        let open =
            self.stack.pop().unwrap_or_else(|| self.begin(problem, root.node.clone(), incumbent).into());
        let mut found = None;
        if open.bound() <= limit {
            self.nodes += usize::from(open.is_new());
            let descent =
                Descent { problem, limit, most_aim: MOST_AIM * problem.typical_cost, is_dive: self.is_dive };
            found = descent.step(open, tools, &mut self.stack);
        }
        let is_given_up = match self.is_dive {
            true => self.nodes > MAX_NODES + problem.clients || incumbent.is_some() || found.is_some(),
            false => self.nodes > MAX_NODES,
        };
        if self.stack.is_empty() || is_given_up {
            self.freed = (self.freed * if self.stack.is_empty() { 1.05 } else { 0.9 }).clamp(0.02, 0.9);
            self.stack.clear();
        }
        found
    }

    /// Makes the top node of an attempt from the root.
    ///
    /// A dive shakes the multipliers. Otherwise the clients keep their sites whose choices the root's relaxed
    /// solutions took most often, or else all clients of some sites do.
    fn begin(&mut self, problem: &Problem, mut node: Node, incumbent: Option<&Solution>) -> Node {
        let mut random = fastrand::Rng::with_seed(self.seed);
        (self.nodes, self.is_dive) = (0, incumbent.is_none());
        if let Some(incumbent) = incumbent {
            let by_site: Vec<f32> = node.sites.iter().map(|site| site.share + 2.0 * random.f32()).collect();
            let is_by_site = random.bool();
            let mut rank = |site: u32, share: f32| {
                if is_by_site { by_site[site as usize] } else { share + random.f32() }
            };
            let used = node.items.iter().filter(|item| incumbent.site_of[item.client as usize] == item.site);
            let mut used: Vec<_> = used.map(|&item| (rank(item.site, item.share), item)).collect();
            used.sort_by(|a, b| a.0.total_cmp(&b.0));
            for &(_, item) in &used[(self.freed * used.len() as f64) as usize..] {
                node.assign(problem, item);
            }
        } else {
            for multiplier in node.multipliers.iter_mut().filter(|multiplier| **multiplier != 0.0) {
                *multiplier += 0.1 * problem.typical_cost * (random.f64() - 0.5);
            }
        }
        self.seed = random.get_seed();
        node
    }
}
