//! Sites in stages from left to right, each stage in an order that lets few lanes cross.

use super::shipments::Shipment;

/// Passes that move each stop to the mean place of its neighbours.
const SWEEPS: usize = 12;

/// A site, or the place where a lane passes a stage without calling.
#[derive(Debug, Clone)]
pub struct Stop {
    pub site: Option<usize>,
    pub stage: usize,
    /// Counted from the top.
    pub rank: usize,
    /// The legs at its left and at its right, from the top.
    pub legs: [Vec<usize>; 2],
}

/// The part of a lane between two stages next to each other.
#[derive(Debug, Clone, Copy)]
pub struct Leg {
    pub shipment: usize,
    /// Its left and its right stop.
    pub stops: [usize; 2],
}

pub struct Stages {
    pub stops: Vec<Stop>,
    /// Those of one shipment follow each other, from left to right.
    pub legs: Vec<Leg>,
    /// The stops of each stage, from the top.
    pub columns: Vec<Vec<usize>>,
}

impl Stages {
    /// Of the sites that the shipments touch.
    pub fn new(sites: usize, shipments: &[Shipment]) -> Self {
        let mut stages = Self { stops: Vec::new(), legs: Vec::new(), columns: Vec::new() };
        let stage_of = stage_of_sites(sites, shipments);
        let mut stop_of = vec![None; sites];
        for (index, shipment) in shipments.iter().enumerate() {
            let mut ends = [shipment.from, shipment.to];
            ends.sort_by_key(|&site| stage_of[site]);
            let [first, last] =
                ends.map(|site| *stop_of[site].get_or_insert_with(|| stages.add(Some(site), stage_of[site])));
            let mut left = first;
            for stage in stage_of[ends[0]] + 1..=stage_of[ends[1]] {
                let right = if stage == stage_of[ends[1]] { last } else { stages.add(None, stage) };
                stages.stops[left].legs[1].push(stages.legs.len());
                stages.stops[right].legs[0].push(stages.legs.len());
                stages.legs.push(Leg { shipment: index, stops: [left, right] });
                left = right;
            }
        }
        stages.fill_columns();
        stages.untangle();
        stages
    }

    fn add(&mut self, site: Option<usize>, stage: usize) -> usize {
        self.stops.push(Stop { site, stage, rank: 0, legs: Default::default() });
        self.stops.len() - 1
    }

    fn neighbours(&self, stop: usize, side: usize) -> impl Iterator<Item = usize> {
        self.stops[stop].legs[side].iter().map(move |&leg| self.legs[leg].stops[side])
    }

    /// The unseen stops that are joined to this one, the nearest first.
    fn flood(&self, start: usize, is_seen: &mut [bool]) -> Vec<usize> {
        let (mut order, mut next) = (vec![start], 0);
        is_seen[start] = true;
        while let Some(&stop) = order.get(next) {
            let around = self.neighbours(stop, 0).chain(self.neighbours(stop, 1));
            order.extend(around.filter(|&other| !std::mem::replace(&mut is_seen[other], true)));
            next += 1;
        }
        order
    }

    /// Most plans are forests. Walked from a far end, a tree unrolls with few crossings, apart from the others.
    fn fill_columns(&mut self) {
        self.columns = vec![Vec::new(); self.stops.iter().map(|stop| stop.stage + 1).max().unwrap_or(0)];
        let (mut is_found, mut is_placed) = (vec![false; self.stops.len()], vec![false; self.stops.len()]);
        for start in 0..self.stops.len() {
            if is_found[start] {
                continue;
            }
            let far_end = self.flood(start, &mut is_found).pop().unwrap_or(start);
            for stop in self.flood(far_end, &mut is_placed) {
                let column = &mut self.columns[self.stops[stop].stage];
                self.stops[stop].rank = column.len();
                column.push(stop);
            }
        }
    }

    fn untangle(&mut self) {
        let count = self.columns.len();
        for _ in 0..SWEEPS {
            (1..count).for_each(|stage| self.follow(stage, 0));
            (1..count).rev().for_each(|stage| self.follow(stage - 1, 1));
        }
        let ranks: Vec<usize> = self.stops.iter().map(|stop| stop.rank).collect();
        for stop in &mut self.stops {
            for (side, legs) in stop.legs.iter_mut().enumerate() {
                legs.sort_by_key(|&leg| ranks[self.legs[leg].stops[side]]);
            }
        }
    }

    /// Orders a stage after that on one side. A stop with no neighbour there stays behind the one above it.
    fn follow(&mut self, stage: usize, side: usize) {
        let mut mean = 0.0;
        let place = |&stop: &usize| {
            let count = self.stops[stop].legs[side].len();
            if count > 0 {
                mean = self.neighbours(stop, side).map(|other| self.stops[other].rank as f64).sum::<f64>()
                    / count as f64;
            }
            (mean, stop)
        };
        let mut places: Vec<(f64, usize)> = self.columns[stage].iter().map(place).collect();
        places.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (rank, (_, stop)) in places.into_iter().enumerate() {
            (self.columns[stage][rank], self.stops[stop].rank) = (stop, rank);
        }
    }
}

/// A site stands one stage after the last that sends to it, and one that only receives stands at the end.
/// Where flow runs in a circle, one of its lanes points back.
fn stage_of_sites(sites: usize, shipments: &[Shipment]) -> Vec<usize> {
    let (mut next, mut previous) = (vec![Vec::new(); sites], vec![Vec::new(); sites]);
    for shipment in shipments {
        next[shipment.from].push(shipment.to);
        previous[shipment.to].push(shipment.from);
    }
    let mut waiting: Vec<usize> = previous.iter().map(Vec::len).collect();
    let mut ready: Vec<usize> = (0..sites).filter(|&site| waiting[site] == 0).collect();
    let (mut stages, mut is_done, mut in_circles) = (vec![0; sites], vec![false; sites], 0..sites);
    while let Some(site) =
        ready.pop().or_else(|| in_circles.find(|&site| !is_done[site] && !next[site].is_empty()))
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
        let shipment = |&(from, to)| Shipment { from, to, amount: 1.0, variable_cost: 0.0, fixed_cost: 0.0 };
        lanes.iter().filter(|lane| lane.0 != lane.1).map(shipment).collect()
    }

    #[test]
    fn a_shuffled_zigzag_has_no_crossing() {
        let stages = Stages::new(8, &shipments(&[(2, 7), (0, 5), (3, 4), (1, 5), (0, 7), (2, 4), (1, 6)]));
        let ranks: Vec<[usize; 2]> =
            stages.legs.iter().map(|leg| leg.stops.map(|stop| stages.stops[stop].rank)).collect();
        assert!(ranks.iter().all(|a| ranks.iter().all(|b| a[0] >= b[0] || a[1] <= b[1])), "{ranks:?}");
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn each_lane_joins_its_sites_even_in_circles(lanes in prop::collection::vec((0..7_usize, 0..7_usize), 0..14)) {
            let shipments = shipments(&lanes);
            let stages = Stages::new(7, &shipments);
            for (index, shipment) in shipments.iter().enumerate() {
                let stops = stages.legs.iter().filter(|leg| leg.shipment == index).flat_map(|leg| leg.stops);
                let sites: Vec<usize> = stops.filter_map(|stop| stages.stops[stop].site).collect();
                prop_assert!(sites == [shipment.from, shipment.to] || sites == [shipment.to, shipment.from]);
            }
        }
    }
}
