//! Large sets of nodes that too few open arcs reach, found by maximum flows.
//!
//! A set that holds a demand and no supply needs an open arc on its boundary. With the indicators'
//! values as capacities, the worst such set around a node is a minimum cut. In a sparse network it
//! has far more nodes than the beam search grows to. Like that search, this one only proposes sets.

use crate::cuts::extract::{NO_NODE, Point, RoundedNetwork};

/// A set is proposed if the indicators on its boundary add up to less than this.
const VIOLATED: f64 = 0.99;
/// This is added to each capacity, so that among equal cuts the one with the fewest arcs wins.
const CREEP: f64 = 1e-4;
/// The most nested cuts around one node. After each cut its arcs are opened, and the next is sought beyond it.
const NESTED: usize = 3;
const UNSEEN: u32 = u32::MAX;

/// Reusable buffers.
#[derive(Debug, Default)]
pub struct DicutSearch {
    /// For each entry, its capacity out of its node, and what the current flow leaves of that.
    capacities: Vec<f64>,
    residuals: Vec<f64>,
    /// For each node, the entry by which it was reached.
    reached_by: Vec<u32>,
    queue: Vec<u32>,
    /// The node at which the next round starts, so that a work limit starves none.
    next: usize,
    pub work: u64,
}

impl DicutSearch {
    /// Finds sets of several nodes, and returns each with the side whose demand it holds.
    pub fn run(
        &mut self,
        network: &RoundedNetwork,
        point: &Point,
        work_limit: u64,
    ) -> Vec<(Vec<u32>, usize)> {
        let (mut sets, count) = (Vec::new(), network.nodes.len());
        self.work = 0;
        self.reached_by.resize(count, UNSEEN);
        for side in 0..2 {
            // With supplies all over, the sets are small ones, and the beam search has them.
            let supplies = network.nodes.iter().filter(|node| node.is_linked && node.demand[side] < 0);
            if 4 * supplies.count() > network.linked_nodes {
                continue;
            }
            self.capacities.clear();
            self.capacities.extend(network.entries.iter().enumerate().map(
                |(index, entry)| match entry.sides[side] {
                    _ if point.idle_flow(network, index, side).is_some() => CREEP,
                    term if term.constant > 0 => f64::INFINITY,
                    term if term.weight > 0 => point.value(term.literal) + CREEP,
                    _ => 0.0,
                },
            ));
            for index in (self.next..self.next + count).map(|index| index % count) {
                if self.work > work_limit {
                    self.next = index;
                    break;
                }
                if network.nodes[index].is_linked && network.nodes[index].demand[side] > 0 {
                    let found = self.cuts_around(network, index as u32, side);
                    sets.extend(found.into_iter().filter(|set| set.len() > 1).map(|set| (set, side)));
                }
            }
        }
        sets.sort_unstable();
        sets.dedup();
        sets
    }

    fn cuts_around(&mut self, network: &RoundedNetwork, start: u32, side: usize) -> Vec<Vec<u32>> {
        self.residuals.clone_from(&self.capacities);
        self.work += self.residuals.len() as u64 / 8;
        let (mut sets, mut flow) = (Vec::new(), 0.0);
        while flow < VIOLATED && sets.len() < NESTED {
            if let Some(last) = self.find_path(network, start, side) {
                flow += self.push(network, start, last);
                continue;
            }
            let entries = self.queue.iter().flat_map(|&node| network.nodes[node as usize].entries.clone());
            let is_outside = |other: u32| other == NO_NODE || self.reached_by[other as usize] == UNSEEN;
            for entry in entries.filter(|&entry| is_outside(network.entries[entry].other)) {
                self.residuals[entry] += f64::from(self.capacities[entry] > 0.0);
            }
            let mut set = self.queue.clone();
            set.sort_unstable();
            sets.push(set);
        }
        sets
    }

    /// The last entry of a shortest path with room to a supply or out of the network. Without one, the
    /// queue holds all nodes that can be reached.
    fn find_path(&mut self, network: &RoundedNetwork, start: u32, side: usize) -> Option<usize> {
        self.queue.drain(..).for_each(|node| self.reached_by[node as usize] = UNSEEN);
        self.queue.push(start);
        self.reached_by[start as usize] = 0;
        let mut done = 0;
        while let Some(&node) = self.queue.get(done) {
            let entries = network.nodes[node as usize].entries.clone();
            self.work += 2 * entries.len() as u64;
            for entry in entries.filter(|&entry| self.residuals[entry] > 1e-9) {
                let other = network.entries[entry].other;
                if other == NO_NODE || network.nodes[other as usize].demand[side] < 0 {
                    return Some(entry);
                } else if self.reached_by[other as usize] == UNSEEN {
                    self.reached_by[other as usize] = entry as u32;
                    self.queue.push(other);
                }
            }
            done += 1;
        }
        None
    }

    /// Sends as much as fits, up to 1, along the path found last, and returns that amount.
    fn push(&mut self, network: &RoundedNetwork, start: u32, last: usize) -> f64 {
        let before = |&entry: &usize| {
            let node = network.nodes.partition_point(|node| node.entries.end <= entry);
            (node != start as usize).then(|| self.reached_by[node] as usize)
        };
        let path: Vec<usize> = std::iter::successors(Some(last), before).collect();
        let amount = path.iter().map(|&entry| self.residuals[entry]).fold(1.0, f64::min);
        for &entry in &path {
            self.residuals[entry] -= amount;
            if network.entries[entry].other != NO_NODE {
                self.residuals[network.entries[entry].twin as usize] += amount;
            }
        }
        self.work += 10 * path.len() as u64;
        amount
    }
}
