//! A layered drawing: sites in stages from left to right, each stage in an order that lets few lanes cross.

use super::shipments::Shipment;

/// The number of passes of the barycentre heuristic.
const SWEEPS: usize = 12;
/// These index whatever has a left and a right side.
pub const LEFT: usize = 0;
pub const RIGHT: usize = 1;

/// A site, or a dummy node where a lane crosses a stage.
#[derive(Debug, Clone)]
pub struct Node {
    pub site: Option<usize>,
    pub stage: usize,
    /// The position in its stage, counted from the top.
    pub rank: usize,
    /// The edges at its left and at its right, from the top.
    pub edges: [Vec<usize>; 2],
}

/// The part of a lane between two stages next to each other.
#[derive(Debug, Clone, Copy)]
pub struct Edge {
    pub shipment: usize,
    /// Its left and its right node.
    pub nodes: [usize; 2],
}

pub struct Stages {
    pub nodes: Vec<Node>,
    /// The edges of one shipment follow each other, from left to right.
    pub edges: Vec<Edge>,
    /// The nodes of each stage, from the top.
    pub columns: Vec<Vec<usize>>,
}

impl Stages {
    /// Sites without a shipment are left out.
    pub fn new(sites: usize, shipments: &[Shipment]) -> Self {
        let mut stages = Self { nodes: Vec::new(), edges: Vec::new(), columns: Vec::new() };
        let stage_of = stage_of_sites(sites, shipments);
        let mut node_of = vec![None; sites];
        for (index, shipment) in shipments.iter().enumerate() {
            let mut ends = [shipment.from, shipment.to];
            ends.sort_by_key(|&site| stage_of[site]);
            let [first, last] =
                ends.map(|site| *node_of[site].get_or_insert_with(|| stages.add(Some(site), stage_of[site])));
            let mut left = first;
            for stage in stage_of[ends[0]] + 1..=stage_of[ends[1]] {
                let right = if stage == stage_of[ends[1]] { last } else { stages.add(None, stage) };
                stages.nodes[left].edges[RIGHT].push(stages.edges.len());
                stages.nodes[right].edges[LEFT].push(stages.edges.len());
                stages.edges.push(Edge { shipment: index, nodes: [left, right] });
                left = right;
            }
        }
        stages.fill_columns();
        stages.reduce_crossings();
        stages
    }

    fn add(&mut self, site: Option<usize>, stage: usize) -> usize {
        self.nodes.push(Node { site, stage, rank: 0, edges: Default::default() });
        self.nodes.len() - 1
    }

    fn neighbours(&self, node: usize, side: usize) -> impl Iterator<Item = usize> {
        self.nodes[node].edges[side].iter().map(move |&edge| self.edges[edge].nodes[side])
    }

    /// The unseen nodes that are connected to `start`, in breadth-first order.
    fn search(&self, start: usize, is_seen: &mut [bool]) -> Vec<usize> {
        let (mut order, mut next) = (vec![start], 0);
        is_seen[start] = true;
        while let Some(&node) = order.get(next) {
            let around = self.neighbours(node, LEFT).chain(self.neighbours(node, RIGHT));
            order.extend(around.filter(|&other| !std::mem::replace(&mut is_seen[other], true)));
            next += 1;
        }
        order
    }

    /// Sets the first order. Most plans are forests, and a search from a far end of each tree gives few crossings.
    fn fill_columns(&mut self) {
        self.columns = vec![Vec::new(); self.nodes.iter().map(|node| node.stage + 1).max().unwrap_or(0)];
        let (mut is_found, mut is_placed) = (vec![false; self.nodes.len()], vec![false; self.nodes.len()]);
        for start in 0..self.nodes.len() {
            if is_found[start] {
                continue;
            }
            let far_end = self.search(start, &mut is_found).pop().unwrap_or(start);
            for node in self.search(far_end, &mut is_placed) {
                let column = &mut self.columns[self.nodes[node].stage];
                self.nodes[node].rank = column.len();
                column.push(node);
            }
        }
    }

    fn reduce_crossings(&mut self) {
        let count = self.columns.len();
        for _ in 0..SWEEPS {
            (1..count).for_each(|stage| self.sort_stage(stage, LEFT));
            (1..count).rev().for_each(|stage| self.sort_stage(stage - 1, RIGHT));
        }
        let ranks: Vec<usize> = self.nodes.iter().map(|node| node.rank).collect();
        for node in &mut self.nodes {
            for (side, edges) in node.edges.iter_mut().enumerate() {
                edges.sort_by_key(|&edge| ranks[self.edges[edge].nodes[side]]);
            }
        }
    }

    /// Sorts a stage by the mean rank of the neighbours on one side. A node with none follows the one above it.
    fn sort_stage(&mut self, stage: usize, side: usize) {
        let mut mean = 0.0;
        let place = |&node: &usize| {
            let count = self.nodes[node].edges[side].len();
            if count > 0 {
                mean = self.neighbours(node, side).map(|other| self.nodes[other].rank as f64).sum::<f64>()
                    / count as f64;
            }
            (mean, node)
        };
        let mut places: Vec<(f64, usize)> = self.columns[stage].iter().map(place).collect();
        places.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (rank, (_, node)) in places.into_iter().enumerate() {
            (self.columns[stage][rank], self.nodes[node].rank) = (node, rank);
        }
    }
}

/// A site stands one stage after the last that sends to it, and one that only receives stands at the end.
/// Where flow runs around a cycle, one of its lanes points back.
fn stage_of_sites(sites: usize, shipments: &[Shipment]) -> Vec<usize> {
    let (mut next, mut previous) = (vec![Vec::new(); sites], vec![Vec::new(); sites]);
    for shipment in shipments {
        next[shipment.from].push(shipment.to);
        previous[shipment.to].push(shipment.from);
    }
    let mut waiting: Vec<usize> = previous.iter().map(Vec::len).collect();
    let mut ready: Vec<usize> = (0..sites).filter(|&site| waiting[site] == 0).collect();
    let (mut stages, mut is_done, mut in_cycles) = (vec![0; sites], vec![false; sites], 0..sites);
    while let Some(site) =
        ready.pop().or_else(|| in_cycles.find(|&site| !is_done[site] && !next[site].is_empty()))
    {
        let placed = previous[site].iter().chain(&next[site]).filter(|&&other| is_done[other]);
        stages[site] = placed.map(|&other| stages[other] + 1).max().unwrap_or(0);
        is_done[site] = true;
        for &to in &next[site] {
            waiting[to] -= 1;
            ready.extend((waiting[to] == 0 && !is_done[to]).then_some(to));
        }
    }
    let last = stages.iter().copied().max().unwrap_or(0);
    (0..sites).map(|site| if next[site].is_empty() { last } else { stages[site] }).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn shipments(lanes: &[(usize, usize)]) -> Vec<Shipment> {
        let shipment = |&(from, to)| Shipment { from, to, amount: 1.0, ..Shipment::default() };
        lanes.iter().filter(|lane| lane.0 != lane.1).map(shipment).collect()
    }

    #[test]
    fn a_shuffled_zigzag_has_no_crossing() {
        let stages = Stages::new(8, &shipments(&[(2, 7), (0, 5), (3, 4), (1, 5), (0, 7), (2, 4), (1, 6)]));
        let ranks: Vec<[usize; 2]> =
            stages.edges.iter().map(|edge| edge.nodes.map(|node| stages.nodes[node].rank)).collect();
        assert!(ranks.iter().all(|a| ranks.iter().all(|b| a[0] >= b[0] || a[1] <= b[1])), "{ranks:?}");
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn each_lane_joins_its_sites_even_in_cycles(lanes in prop::collection::vec((0..7_usize, 0..7_usize), 0..14)) {
            let shipments = shipments(&lanes);
            let stages = Stages::new(7, &shipments);
            for (index, shipment) in shipments.iter().enumerate() {
                let nodes = stages.edges.iter().filter(|edge| edge.shipment == index).flat_map(|edge| edge.nodes);
                let sites: Vec<usize> = nodes.filter_map(|node| stages.nodes[node].site).collect();
                prop_assert!(sites == [shipment.from, shipment.to] || sites == [shipment.to, shipment.from]);
            }
        }
    }
}
