//! The most that each lane need carry, which gives the model its big-Ms.
//!
//! No cost is negative, so some optimum has no cycle of flow, except where a cycle is needed to reach a minimum.
//! Each such cycle passes a lane or a site that is at its minimum. So a lane carries at most the total demand, and
//! the sum of those minimums if it may lie on a cycle.

use super::types::Network;

/// The bounds are tightened in this many rounds. Each reaches one stage further.
const ROUNDS: usize = 8;

/// Returns for each product a bound for each lane. Some optimum keeps all of them at once.
pub fn flow_bounds(network: &Network) -> Vec<Vec<f64>> {
    let circulation = circulation(network);
    (0..network.products.len()).map(|product| bounds_of(network, product, &circulation)).collect()
}

fn bounds_of(network: &Network, product: usize, circulation: &[f64]) -> Vec<f64> {
    let Network { sites, lanes, .. } = network;
    let total = network.totals(product).demand;
    let capacities: Vec<f64> = sites.iter().map(|site| site.capacity()).collect();
    let mut bounds: Vec<f64> = lanes
        .iter()
        .zip(circulation)
        .map(|(lane, extra)| lane.unit_costs[product].map_or(0.0, |_| lane.capacity.min(total + extra)))
        .collect();
    for _ in 0..ROUNDS {
        let goods = || sites.iter().map(|site| site.goods[product]);
        let mut sent: Vec<f64> = goods().map(|goods| goods.supply - goods.need()).collect();
        let mut received: Vec<f64> = goods().map(|goods| goods.demand).collect();
        for (lane, bound) in lanes.iter().zip(&bounds) {
            sent[lane.to] += bound;
            received[lane.from] += bound;
        }
        for (lane, bound) in lanes.iter().zip(&mut bounds) {
            *bound = bound.min(sent[lane.from]).min(capacities[lane.from]).min(received[lane.to]).max(0.0);
        }
    }
    bounds
}

/// Returns for each lane the most that cycles need add to it.
fn circulation(network: &Network) -> Vec<f64> {
    let Network { sites, lanes, .. } = network;
    let forward = is_behind_cycle(&network.exits(), |lane| lanes[lane].to);
    let backward = is_behind_cycle(&network.entrances(), |lane| lanes[lane].from);
    let may_circulate = |site: usize| forward[site] && backward[site];
    let is_inside = |from, to| may_circulate(from) && may_circulate(to);
    let of_lanes = lanes.iter().filter(|lane| is_inside(lane.from, lane.to)).map(|lane| lane.minimum);
    let of_sites = (0..sites.len())
        .filter(|&site| may_circulate(site))
        .map(|site| sites[site].sizes.iter().map(|size| size.minimum).fold(0.0, f64::max));
    let total: f64 = of_lanes.chain(of_sites).sum();
    lanes.iter().map(|lane| if is_inside(lane.from, lane.to) { total } else { 0.0 }).collect()
}

/// Marks the sites that a topological sort leaves over. `next` has each site's lanes, and `head` a lane's far end.
fn is_behind_cycle(next: &[Vec<usize>], head: impl Fn(usize) -> usize) -> Vec<bool> {
    let mut waiting = vec![0; next.len()];
    next.iter().flatten().for_each(|&lane| waiting[head(lane)] += 1);
    let mut ready: Vec<usize> = (0..next.len()).filter(|&site| waiting[site] == 0).collect();
    while let Some(site) = ready.pop() {
        for &lane in &next[site] {
            waiting[head(lane)] -= 1;
            ready.extend((waiting[head(lane)] == 0).then_some(head(lane)));
        }
    }
    waiting.into_iter().map(|count| count > 0).collect()
}
