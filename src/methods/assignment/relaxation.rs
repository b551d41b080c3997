//! The Lagrangian bound, and the choices that it rules out.
//!
//! With a multiplier `u_j` for each client, site `i` earns `p_i = max sum (u_j - c_ij) x_ij` within its capacity.
//! The bound is `sum u_j + min sum (f_i - p_i) y_i`, over the sets of open sites that meet the node's need.
//!
//! Any multipliers give a bound, so nothing here relies on how they were found. The rounding errors of the
//! sums are bounded and subtracted.

use super::knapsack::{KnapsackSolver, Loss};
use super::node::{Decision, Item, Node};
use super::opening::{Rise, SiteChooser};
use super::problem::Problem;

/// The relaxed solution under the last multipliers, and buffers.
#[derive(Debug, Default)]
pub struct Relaxation {
    /// The places of the items taken, in the node's list.
    pub taken: Vec<u32>,
    /// Whether each site is open.
    pub is_open: Vec<bool>,
    /// The capacity and the cost of each undecided site, and whether it is open.
    undecided: Vec<(i64, f64)>,
    is_chosen: Vec<bool>,
    losses: Vec<Loss>,
    knapsack: KnapsackSolver,
    chooser: SiteChooser,
    /// The work so far outside the knapsacks, to which the search adds its own.
    pub other_work: u64,
}

/// Yields the weight and the profit of each item.
fn offers<'a>(
    items: &'a [Item],
    multipliers: &'a [f64],
) -> impl ExactSizeIterator<Item = (i64, f64)> + Clone {
    items.iter().map(|item| (item.weight.into(), multipliers[item.client as usize] - item.cost))
}

impl Relaxation {
    pub fn work(&self) -> u64 {
        self.knapsack.work + self.chooser.knapsack.work + self.other_work
    }

    pub fn reset_work(&mut self) {
        (self.knapsack.work, self.chooser.knapsack.work, self.other_work) = (0, 0, 0);
    }

    /// Returns a bound on the solutions below the node. Clients that have a site must have the multiplier 0.
    pub fn bound(&mut self, problem: &Problem, node: &Node, multipliers: &[f64]) -> f64 {
        self.taken.clear();
        self.undecided.clear();
        let mut bound = node.cost + multipliers.iter().sum::<f64>();
        let mut size = node.cost.abs() + multipliers.iter().map(|multiplier| multiplier.abs()).sum::<f64>();
        for (site, range) in node.ranges().filter(|pair| node.sites[pair.0].decision != Decision::Closed) {
            let (place, first, start) = (&node.sites[site], self.taken.len(), range.start as u32);
            let profit =
                self.knapsack.pack(offers(&node.items[range], multipliers), place.usable, &mut self.taken);
            self.taken[first..].iter_mut().for_each(|item| *item += start);
            let charge = problem.sites[site].charge.unwrap_or(0.0);
            size += profit + charge.abs();
            if place.decision == Decision::Open {
                bound -= profit;
            } else {
                self.undecided.push((place.usable, charge - profit));
            }
        }
        bound += self.chooser.open(&self.undecided, node.need, &mut self.is_chosen);
        let mut is_chosen = self.is_chosen.iter();
        let is_open = |state| {
            state == Decision::Open || (state == Decision::Undecided && is_chosen.next() == Some(&true))
        };
        self.is_open.clear();
        self.is_open.extend(node.sites.iter().map(|place| place.decision).map(is_open));
        self.taken.retain(|&item| self.is_open[node.items[item as usize].site as usize]);
        // No sum has more terms. The factor also covers the few sums of these in `fix`.
        bound - 8.0 * f64::EPSILON * (multipliers.len() + node.sites.len() + 4) as f64 * size
    }

    /// Removes what no solution within the limit can take, under the node's own multipliers. The node must be
    /// propagated again. Returns false if nothing is left.
    pub fn fix(&mut self, problem: &Problem, node: &mut Node, limit: f64) -> bool {
        let gap = limit - self.bound(problem, node, &node.multipliers);
        if gap < 0.0 {
            return false;
        }
        self.losses.clear();
        for (site, range) in node.ranges().filter(|pair| !pair.1.is_empty()) {
            self.knapsack.losses(
                offers(&node.items[range], &node.multipliers),
                node.sites[site].usable,
                &mut self.losses,
            );
        }
        // A client that goes to one site leaves all others. The open ones lose by that independently.
        let is_open: Vec<bool> = node.sites.iter().map(|place| place.decision == Decision::Open).collect();
        let left = |item: &Item, loss: &Loss| if is_open[item.site as usize] { loss.without } else { 0.0 };
        let mut leaving = vec![0.0; node.multipliers.len()];
        node.items
            .iter()
            .zip(&self.losses)
            .for_each(|(item, loss)| leaving[item.client as usize] += left(item, loss));

        let mut opening = vec![0.0; is_open.len()];
        let undecided: Vec<usize> =
            (0..is_open.len()).filter(|&site| node.sites[site].decision == Decision::Undecided).collect();
        for (site, Rise { if_open, if_closed }) in
            undecided.into_iter().zip(self.chooser.rises(&self.undecided, node.need))
        {
            opening[site] = if_open;
            if if_open > gap {
                node.sites[site].decision = Decision::Closed;
            } else if if_closed > gap {
                node.open(problem, site);
            }
        }
        let mut losses = self.losses.iter();
        node.items.retain(|item| {
            let rise = |loss: &Loss| loss.with + leaving[item.client as usize] - left(item, loss);
            opening[item.site as usize] + losses.next().map_or(0.0, rise) <= gap
        });
        self.other_work += 10 * self.losses.len() as u64;
        true
    }
}
