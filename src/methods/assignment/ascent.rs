//! Better prices, by steps along an average of subgradients (the volume algorithm).

use super::node::{NO_SITE, Node};
use super::problem::{Problem, Solution};
use super::relaxation::Relaxation;

/// The factors by which steps grow while they gain and keep their direction, and shrink while they fail.
const GROWTH: f64 = 1.1;
const DECAY: f64 = 0.66;
/// The most weight that one relaxed solution has in the shares.
const SHARE_WEIGHT: f64 = 0.1;
/// An ascent pauses after this much work, so that the caller can stop soon.
const WORK_PER_CALL: u64 = 40_000_000;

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

/// An ascent that is under way.
#[derive(Debug)]
pub struct Climb {
    pub pace: Pace,
    iteration: u32,
    /// The best bound so far, and the steps since that was reached.
    best: f64,
    failures: u32,
    direction: Vec<f64>,
    /// The prices to try next.
    trial: Vec<f64>,
}

impl Climb {
    pub fn new(pace: Pace, node: &Node) -> Self {
        let (direction, trial) = (vec![0.0; node.prices.len()], node.prices.clone());
        Self { pace, iteration: 0, best: f64::NEG_INFINITY, failures: 0, direction, trial }
    }
}

/// How a call of [`Ascent::run`] ends.
#[derive(Debug)]
pub enum Reached {
    /// A solution within the limit.
    Solution(Solution),
    /// The last step, or a bound beyond the limit.
    End,
    /// The same climb must go on.
    Pause,
}

#[derive(Debug, Default)]
pub struct Ascent {
    pub relaxation: Relaxation,
    /// For each client, 1 less the times that the relaxed solution serves it.
    slope: Vec<f64>,
    pub iterations: u64,
    /// The solutions beyond their limit that it has met.
    pub met: Vec<Solution>,
}

impl Ascent {
    /// Raises the node's bound until it exceeds the limit, and leaves the best prices in it. The
    /// caller began its step when the work was at `start`.
    pub fn run(
        &mut self,
        problem: &Problem,
        node: &mut Node,
        limit: f64,
        climb: &mut Climb,
        start: u64,
    ) -> Reached {
        let Climb { pace, iteration, best, failures, direction, trial } = climb;
        while *iteration < pace.iterations {
            if self.relaxation.work() > start + WORK_PER_CALL {
                return Reached::Pause;
            }
            let bound = self.relaxation.bound(problem, node, trial);
            self.iterations += 1;
            *iteration += 1;
            self.relaxation.other_work += (100 + 6 * node.prices.len() + node.items.len() / 2) as u64;
            node.bound = node.bound.max(bound);
            self.read_slope(node);
            let is_whole = bound.is_finite() && self.slope.iter().all(|&slope| slope == 0.0);
            match is_whole.then(|| self.solution(problem, node)).flatten() {
                Some(solution) if solution.cost <= limit => return Reached::Solution(solution),
                other => self.met.extend(other),
            }
            if node.bound > limit {
                break;
            }
            let weight = pace.weight.max(1.0 / f64::from(*iteration));
            self.average_shares(node, weight.min(SHARE_WEIGHT) as f32);
            let (mut agreement, mut square) = (0.0, 0.0);
            for (direction, slope) in direction.iter_mut().zip(&self.slope) {
                agreement += *direction * slope;
                *direction += weight * (slope - *direction);
                square += *direction * *direction;
            }
            if bound > *best {
                node.prices.clone_from(trial);
                pace.aim *= if agreement > 0.0 { GROWTH } else { 1.0 };
                (*best, *failures) = (bound, 0);
            } else {
                *failures += 1;
                pace.aim *= if *failures % pace.patience == 0 { DECAY } else { 1.0 };
            }
            if square < 1e-9 {
                break;
            }
            if pace.returns {
                trial.clone_from(&node.prices);
            }
            let step = pace.aim / square;
            trial.iter_mut().zip(&*direction).for_each(|(price, direction)| *price += step * direction);
        }
        Reached::End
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
