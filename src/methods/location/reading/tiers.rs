//! The tiers: sets of sites with one row on their configurations, which the relaxation keeps and does not price.
//!
//! Sites that serve the same clients must have room for the least load that those clients need. Where that says
//! little, a row of the user's over most indicators takes its place, such as the number of sites in a p-median model.

use std::collections::{BTreeMap, BTreeSet};

use crate::methods::location::problem::{Problem, Tier, members};
use crate::methods::location::rows::RowKind;
use crate::tolerance::{Number, common_unit};

/// Each step of the need's derivation gives up this share, which covers all errors in the data and in the sums.
const SLACK: f64 = 1e-10;
/// The largest size of a tier is at most this many units, which keeps the table of its knapsack small.
const MAX_UNITS: f64 = 4096.0;
/// The relative error that scaling has left in a size.
const SIZE_NOISE: f64 = 1e-12;

/// A row over the configurations of some sites, each of which has a size for each configuration.
struct Candidate {
    sizes: BTreeMap<usize, Vec<f64>>,
    need: f64,
    is_of_loads: bool,
}

/// A priced row without indicators, with each item's coefficient for a unit of load.
type FlowRow = Vec<(usize, f64)>;

/// Returns the tiers, and sets the sizes of their sites' configurations.
pub fn find(problem: &mut Problem) -> Vec<Tier> {
    let rows = flow_rows(problem);
    let mut of_loads: Vec<Candidate> = groups(problem, &rows)
        .iter()
        .filter(|_| problem.graph.is_none())
        .map(|knapsacks| of_capacities(problem, &rows, knapsacks))
        .collect();
    of_loads.sort_by(|a, b| b.tightness().total_cmp(&a.tightness()));
    // With equal capacities the need is only a least count, which a row of the user's may beat.
    let (of_counts, of_loads): (Vec<_>, Vec<_>) = of_loads.into_iter().partition(Candidate::has_equal_sizes);
    let (mut tiers, mut is_taken) = (Vec::new(), vec![false; problem.sites.len()]);
    for Candidate { mut sizes, mut need, is_of_loads } in
        of_loads.into_iter().chain(of_indicator_rows(problem)).chain(of_counts)
    {
        let range = |site: usize, own: &[f64]| {
            let own = members(problem.sites[site].domain).map(|place| own[place]);
            own.fold([f64::INFINITY, f64::NEG_INFINITY], |[least, most], size| {
                [least.min(size), most.max(size)]
            })
        };
        need -= sizes
            .iter()
            .filter(|pair| is_taken[*pair.0])
            .map(|(&site, own)| range(site, own)[1])
            .sum::<f64>();
        sizes.retain(|&site, _| !is_taken[site]);
        let least: f64 = sizes.iter().map(|(&site, own)| range(site, own)[0]).sum();
        if need <= least || sizes.keys().all(|&site| problem.sites[site].domain.is_power_of_two()) {
            continue;
        }
        let need = make_whole(&mut sizes, need);
        for (&index, own) in &sizes {
            let site = &mut problem.sites[index];
            site.by_size.sort_by(|&a, &b| own[usize::from(a)].total_cmp(&own[usize::from(b)]));
            let configurations = problem.configurations[site.configurations.clone()].iter_mut();
            configurations.zip(own).for_each(|(configuration, &size)| configuration.size = size);
            is_taken[index] = true;
        }
        tiers.push(Tier { sites: sizes.into_keys().collect(), need, is_of_loads });
    }
    tiers
}

/// Counts the sizes in their common unit, or else rounds them up to a small one. Returns the need in that unit.
fn make_whole(sizes: &mut BTreeMap<usize, Vec<f64>>, need: f64) -> f64 {
    let noisy = |&value: &f64| Number { value, error: SIZE_NOISE * value.abs() };
    let all: Vec<Number> = sizes.values().flatten().map(noisy).collect();
    let largest = all.iter().map(|size| size.value.abs()).fold(f64::MIN_POSITIVE, f64::max);
    let unit = common_unit(&all, MAX_UNITS).unwrap_or(largest / MAX_UNITS);
    let noise = 4.0 * SIZE_NOISE * MAX_UNITS;
    sizes.values_mut().flatten().for_each(|size| *size = (*size / unit - noise).ceil() + 0.0);
    (need / unit - noise * (sizes.len() + 1) as f64).ceil()
}

impl Candidate {
    fn largest_sizes(&self) -> impl Iterator<Item = f64> {
        self.sizes.values().map(|own| own.iter().copied().fold(0.0, f64::max))
    }

    fn tightness(&self) -> f64 {
        self.need / (self.largest_sizes().sum::<f64>() + f64::MIN_POSITIVE)
    }

    fn has_equal_sizes(&self) -> bool {
        let least = self.largest_sizes().fold(f64::INFINITY, f64::min);
        least >= self.need || self.largest_sizes().all(|size| size <= 1.001 * least)
    }
}

pub fn flow_rows(problem: &Problem) -> Vec<FlowRow> {
    let mut rows = vec![Vec::new(); problem.rows.lhs.len()];
    for item in 0..problem.items.len() {
        problem
            .items
            .entries(item)
            .filter(|entry| entry.1 != 0.0)
            .for_each(|(row, a)| rows[row].push((item, a)));
    }
    problem.sites.iter().flat_map(|site| &site.rows).for_each(|&row| rows[row].clear());
    rows
}

/// Yields the signs by which a row reads `sign * row >= side` with a side that is not negative, and that side.
fn demands(problem: &Problem, row: usize) -> impl Iterator<Item = (f64, f64)> {
    [(1.0, problem.rows.lhs[row]), (-1.0, -problem.rows.rhs[row])].into_iter().filter(|own| own.1 >= 0.0)
}

/// Groups the knapsacks that are alternatives in some row: each has one item that helps to meet it.
fn groups(problem: &Problem, rows: &[FlowRow]) -> Vec<Vec<usize>> {
    let alternatives = rows.iter().enumerate().flat_map(|(index, row)| {
        demands(problem, index).filter_map(move |(sign, _)| {
            let helpers = row.iter().filter(|entry| sign * entry.1 > 0.0);
            let knapsacks: Vec<usize> =
                helpers.map(|entry| problem.variables[entry.0].knapsack as usize).collect();
            let has_one_each = knapsacks.windows(2).all(|pair| pair[0] != pair[1]);
            (has_one_each || problem.rows.kinds[index] != RowKind::Other).then_some(knapsacks)
        })
    });
    merged(problem.knapsacks.len(), alternatives)
}

/// Merges the sets of numbers below `count` that overlap, and returns those with several members.
pub fn merged(count: usize, sets: impl Iterator<Item = Vec<usize>>) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = (0..count).map(|member| vec![member]).collect();
    let mut group_of: Vec<usize> = (0..count).collect();
    for set in sets {
        for pair in set.windows(2) {
            let mut ends = [group_of[pair[0]], group_of[pair[1]]];
            ends.sort_by_key(|&group| groups[group].len());
            if let [smaller, larger] = ends
                && smaller != larger
            {
                let moved = std::mem::take(&mut groups[smaller]);
                moved.iter().for_each(|&member| group_of[member] = larger);
                groups[larger].extend(moved);
            }
        }
    }
    groups.retain(|group| group.len() > 1);
    groups
}

fn of_capacities(problem: &Problem, rows: &[FlowRow], knapsacks: &[usize]) -> Candidate {
    let mut sizes: BTreeMap<usize, Vec<f64>> = BTreeMap::new();
    for knapsack in knapsacks.iter().map(|&knapsack| &problem.knapsacks[knapsack]) {
        let total: f64 = problem.items.sizes[knapsack.items.clone()].iter().sum();
        let own = sizes.entry(knapsack.site).or_insert_with(|| vec![0.0; knapsack.rooms.len()]);
        own.iter_mut()
            .zip(&knapsack.rooms)
            .for_each(|(size, room)| *size += room.map_or(0.0, |room| room.most.min(total)));
    }
    Candidate { sizes, need: least_load(problem, rows, knapsacks), is_of_loads: true }
}

/// Returns a lower bound on the load of some knapsacks together, from a greedy solution of the dual of that LP.
///
/// Each of their items starts with the weight 1 for a unit of load. A row takes as much weight as all its positive
/// terms have left, and passes it on to its negative terms. So the demand of clients also loads the plants that feed
/// their depots.
fn least_load(problem: &Problem, rows: &[FlowRow], knapsacks: &[usize]) -> f64 {
    let mut reached: Vec<usize> =
        knapsacks.iter().flat_map(|&own| problem.knapsacks[own].items.clone()).collect();
    let (mut weights, mut used, mut load) = (vec![0.0; problem.items.len()], BTreeSet::new(), 0.0);
    reached.iter().for_each(|&item| weights[item] = 1.0);
    while !reached.is_empty() {
        let mut is_next = vec![false; rows.len()];
        reached
            .drain(..)
            .flat_map(|item| problem.items.entries(item))
            .for_each(|(row, _)| is_next[row] = true);
        let mut next: Vec<usize> =
            (0..rows.len()).filter(|row| is_next[*row] && !used.contains(row)).collect();
        next.sort_by_key(|&row| (problem.rows.kinds[row] == RowKind::Other, rows[row].len()));
        for row in next {
            for (sign, side) in demands(problem, row) {
                let positive = rows[row].iter().filter(|entry| sign * entry.1 > 0.0);
                let dual = positive.map(|&(item, a)| weights[item] / a.abs()).fold(f64::INFINITY, f64::min)
                    * (1.0 - SLACK);
                let is_worth =
                    rows[row].iter().all(|&(item, a)| sign * a < 0.0 || weights[item] > 1e3 * SLACK);
                if !dual.is_finite() || !is_worth || !used.insert(row) {
                    continue;
                }
                load += dual * side;
                for &(item, a) in &rows[row] {
                    weights[item] -= dual * sign * a * if sign * a < 0.0 { 1.0 - SLACK } else { 1.0 };
                    reached.extend((sign * a < 0.0).then_some(item));
                }
            }
        }
    }
    load * (1.0 - SLACK)
}

/// Returns the rows that hold only indicators, and those of at least half of the sites that have any.
fn of_indicator_rows(problem: &Problem) -> Vec<Candidate> {
    let mut sizes = vec![BTreeMap::new(); problem.rows.lhs.len()];
    for (index, site) in problem.sites.iter().enumerate() {
        for (entry, &row) in site.rows.iter().enumerate() {
            let own: Vec<f64> =
                problem.configurations_of(index).iter().map(|own| own.activities[entry]).collect();
            sizes[row].insert(index, own);
        }
    }
    let entries = (0..problem.items.len()).flat_map(|item| problem.items.entries(item));
    entries.filter(|entry| entry.1 != 0.0).for_each(|(row, _)| sizes[row].clear());
    let undecided = problem.sites.iter().filter(|site| !site.domain.is_power_of_two()).count();
    let candidate = |(row, mut sizes): (usize, BTreeMap<usize, Vec<f64>>)| {
        let (lhs, rhs) = (problem.rows.lhs[row], problem.rows.rhs[row]);
        // The upper side is kept, since it is what stops every site from opening.
        if rhs.is_finite() {
            sizes.values_mut().flatten().for_each(|size| *size = -*size);
        }
        Candidate {
            sizes,
            need: if rhs.is_finite() { -rhs } else { lhs } - 2.0 * problem.rows.errors[row],
            is_of_loads: false,
        }
    };
    sizes
        .into_iter()
        .enumerate()
        .filter(|(_, own)| !own.is_empty() && 2 * own.len() >= undecided)
        .map(candidate)
        .collect()
}
