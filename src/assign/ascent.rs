//! Better prices, by steps along an average of subgradients (the volume algorithm).

use super::node::{NO_SITE, Node};
use super::problem::{Problem, Solution};
use super::relaxation::Relaxation;

/// The factors by which steps grow while they gain and keep their direction, and shrink while they fail.
const GROWTH: f64 = 1.1;
const DECAY: f64 = 0.66;
/// The most weight that one relaxed solution has in the shares.
const SHARE_WEIGHT: f64 = 0.1;

/// How one ascent goes.
#[derive(Debug, Clone, Copy)]
pub struct Pace {
    iterations: u32,
    /// The rise in the bound that the first step aims at.
    pub aim: f64,
    /// The steps shrink after so many in a row that gain nothing.
    patience: u32,
    /// The weight of a new subgradient in the average.
    weight: f64,
    /// Whether each step starts from the best prices, or else from the last.
    returns: bool,
}

impl Pace {
    /// Slow and steady, for prices that are far from the best.
    pub fn at_the_root(aim: f64) -> Self {
        Self { iterations: 100, aim, patience: 10, weight: 0.05, returns: true }
    }

    pub fn in_the_tree(aim: f64) -> Self {
        Self { iterations: 40, aim, patience: 4, weight: 0.6, returns: false }
    }
}

#[derive(Debug, Default)]
pub struct Ascent {
    pub relaxation: Relaxation,
    /// For each client, 1 less the times that the relaxed solution serves it.
    slope: Vec<f64>,
    direction: Vec<f64>,
    trial: Vec<f64>,
    pub iterations: u64,
}

impl Ascent {
    /// Raises the node's bound until it exceeds the limit, and leaves the best prices in it. Returns a
    /// solution within the limit as soon as it meets one. `pace` keeps its aim for a further run.
    pub fn run(
        &mut self,
        problem: &Problem,
        node: &mut Node,
        limit: f64,
        pace: &mut Pace,
    ) -> Option<Solution> {
        self.trial.clone_from(&node.prices);
        let (mut best, mut failures) = (f64::NEG_INFINITY, 0);
        for iteration in 0..pace.iterations {
            let bound = self.relaxation.bound(problem, node, &self.trial);
            self.iterations += 1;
            self.relaxation.other_work += (100 + 6 * node.prices.len() + node.items.len() / 2) as u64;
            node.bound = node.bound.max(bound);
            if node.bound > limit {
                return None;
            }
            self.read_slope(node);
            let is_whole = self.slope.iter().all(|&slope| slope == 0.0);
            if let Some(solution) =
                is_whole.then(|| self.solution(problem, node)).flatten().filter(|found| found.cost <= limit)
            {
                return Some(solution);
            }
            let weight = pace.weight.max(1.0 / f64::from(iteration + 1));
            self.average_shares(node, weight.min(SHARE_WEIGHT) as f32);
            self.direction.resize(self.slope.len(), 0.0);
            let (mut agreement, mut square) = (0.0, 0.0);
            for (direction, slope) in self.direction.iter_mut().zip(&self.slope) {
                agreement += *direction * slope;
                *direction += weight * (slope - *direction);
                square += *direction * *direction;
            }
            if bound > best {
                node.prices.clone_from(&self.trial);
                pace.aim *= if agreement > 0.0 && iteration > 0 { GROWTH } else { 1.0 };
                (best, failures) = (bound, 0);
            } else {
                failures += 1;
                pace.aim *= if failures % pace.patience == 0 { DECAY } else { 1.0 };
            }
            if square < 1e-9 {
                break;
            }
            if pace.returns {
                self.trial.clone_from(&node.prices);
            }
            let step = pace.aim / square;
            self.trial
                .iter_mut()
                .zip(&self.direction)
                .for_each(|(price, direction)| *price += step * direction);
        }
        None
    }

    fn read_slope(&mut self, node: &Node) {
        self.slope.clear();
        self.slope.extend(node.sites.iter().map(|&site| f64::from(site == NO_SITE)));
        self.relaxation
            .taken
            .iter()
            .for_each(|&item| self.slope[node.items[item as usize].client as usize] -= 1.0);
    }

    fn average_shares(&self, node: &mut Node, weight: f32) {
        // The floor keeps the numbers from becoming subnormal, which is slow.
        node.items.iter_mut().for_each(|item| item.share = (1.0 - weight) * item.share + 1e-20);
        self.relaxation.taken.iter().for_each(|&item| node.items[item as usize].share += weight);
        for (place, &is_open) in node.places.iter_mut().zip(&self.relaxation.is_open) {
            place.share += weight * (f32::from(is_open) - place.share) + 1e-20;
        }
    }

    fn solution(&self, problem: &Problem, node: &Node) -> Option<Solution> {
        let mut sites = node.sites.clone();
        for item in self.relaxation.taken.iter().map(|&item| &node.items[item as usize]) {
            sites[item.client as usize] = item.site;
        }
        problem.solution(sites)
    }
}
