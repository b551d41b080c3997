//! The bound that a price for each client gives, and the choices that it rules out.
//!
//! Any prices give a bound, so nothing here relies on how they were found. The rounding errors of the
//! sums are bounded and subtracted.

use super::node::{Item, Node, State};
use super::opening::Opener;
use super::packing::Packer;
use super::problem::Problem;

/// The relaxed solution under the last prices, and buffers.
#[derive(Debug, Default)]
pub struct Relaxation {
    /// The places of its items in the node.
    pub taken: Vec<u32>,
    /// For each site.
    pub is_open: Vec<bool>,
    /// The capacity and the cost of each undecided site, and whether it is open.
    undecided: Vec<(i64, f64)>,
    is_chosen: Vec<bool>,
    losses: Vec<[f64; 2]>,
    packer: Packer,
    opener: Opener,
    /// Steps taken so far, by the search around it.
    pub other_work: u64,
}

fn offers<'a>(items: &'a [Item], prices: &'a [f64]) -> impl ExactSizeIterator<Item = (i64, f64)> + Clone {
    items.iter().map(|item| (item.weight.into(), prices[item.client as usize] - item.cost))
}

impl Relaxation {
    /// The steps taken so far.
    pub fn work(&self) -> u64 {
        self.packer.work + self.opener.packer.work + self.other_work
    }

    /// No solution below the node costs less. Clients that have a site must have the price 0.
    pub fn bound(&mut self, problem: &Problem, node: &Node, prices: &[f64]) -> f64 {
        self.taken.clear();
        self.undecided.clear();
        let mut bound = node.cost + prices.iter().sum::<f64>();
        let mut size = node.cost.abs() + prices.iter().map(|price| price.abs()).sum::<f64>();
        for (site, range) in node.ranges().filter(|pair| node.places[pair.0].state != State::Closed) {
            let (place, first, start) = (&node.places[site], self.taken.len(), range.start as u32);
            let profit = self.packer.pack(offers(&node.items[range], prices), place.usable, &mut self.taken);
            self.taken[first..].iter_mut().for_each(|item| *item += start);
            let charge = problem.sites[site].charge.unwrap_or(0.0);
            size += profit + charge.abs();
            if place.state == State::Open {
                bound -= profit;
            } else {
                self.undecided.push((place.usable, charge - profit));
            }
        }
        bound += self.opener.open(&self.undecided, node.need, &mut self.is_chosen);
        let mut is_chosen = self.is_chosen.iter();
        let is_open =
            |state| state == State::Open || (state == State::Undecided && is_chosen.next() == Some(&true));
        self.is_open.clear();
        self.is_open.extend(node.places.iter().map(|place| place.state).map(is_open));
        self.taken.retain(|&item| self.is_open[node.items[item as usize].site as usize]);
        // No sum has more terms. The factor also covers the few sums of these in `fix`.
        bound - 8.0 * f64::EPSILON * (prices.len() + node.places.len() + 4) as f64 * size
    }

    /// Removes what no solution within the limit can take, under the node's own prices. The node must be
    /// settled again. Returns false if nothing is left.
    pub fn fix(&mut self, problem: &Problem, node: &mut Node, limit: f64) -> bool {
        let gap = limit - self.bound(problem, node, &node.prices);
        if gap < 0.0 {
            return false;
        }
        self.losses.clear();
        for (site, range) in node.ranges().filter(|pair| !pair.1.is_empty()) {
            self.packer.losses(
                offers(&node.items[range], &node.prices),
                node.places[site].usable,
                &mut self.losses,
            );
        }
        // A client that goes to one site leaves all others. The open ones lose by that independently.
        let is_open: Vec<bool> = node.places.iter().map(|place| place.state == State::Open).collect();
        let left = |item: &Item, loss: &[f64; 2]| if is_open[item.site as usize] { loss[0] } else { 0.0 };
        let mut leaving = vec![0.0; node.prices.len()];
        node.items
            .iter()
            .zip(&self.losses)
            .for_each(|(item, loss)| leaving[item.client as usize] += left(item, loss));

        let mut opening = vec![0.0; is_open.len()];
        let undecided: Vec<usize> =
            (0..is_open.len()).filter(|&site| node.places[site].state == State::Undecided).collect();
        for (site, [if_open, if_closed]) in
            undecided.into_iter().zip(self.opener.rises(&self.undecided, node.need))
        {
            opening[site] = if_open;
            if if_open > gap {
                node.places[site].state = State::Closed;
            } else if if_closed > gap {
                node.open(problem, site);
            }
        }
        let mut losses = self.losses.iter();
        node.items.retain(|item| {
            let rise = |loss: &[f64; 2]| loss[1] + leaving[item.client as usize] - left(item, loss);
            opening[item.site as usize] + losses.next().map_or(0.0, rise) <= gap
        });
        self.other_work += 10 * self.losses.len() as u64;
        true
    }
}
