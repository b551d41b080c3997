//! The stages whose open sites the search counts: sites in no tier, with about the same capacity, that are
//! alternatives to each other.

use std::collections::BTreeSet;

use super::tiers::{flow_rows, merged};
use crate::methods::location::counts::{CLOSED, OPEN};
use crate::methods::location::problem::Problem;

/// The largest capacity of a stage is at most this many times its smallest.
const SPREAD: f64 = 1.3;

/// The problem must have its tiers.
pub fn find(problem: &Problem) -> Vec<Vec<usize>> {
    if problem.has_choices() || problem.graph.is_some() {
        return Vec::new();
    }
    let in_tiers: BTreeSet<usize> =
        problem.tiers.iter().flat_map(|tier| tier.sites.iter().copied()).collect();
    let can_be_counted = |site: usize| {
        let own = &problem.sites[site];
        let is_limited = |knapsack: usize| {
            let knapsack = &problem.knapsacks[knapsack];
            let total: f64 = problem.items.sizes[knapsack.items.clone()].iter().sum();
            matches!(knapsack.rooms[..], [None, Some(room)] if room.most < total)
        };
        own.domain == OPEN | CLOSED && !in_tiers.contains(&site) && own.knapsacks.clone().any(is_limited)
    };
    let is_counted: Vec<bool> = (0..problem.sites.len()).map(can_be_counted).collect();
    if !is_counted.contains(&true) {
        return Vec::new();
    }
    // Sites are alternatives if each has one item in some row, with coefficients of one sign.
    let mut alternatives = Vec::new();
    for (row, sign) in flow_rows(problem).iter().flat_map(|row| [(row, 1.0), (row, -1.0)]) {
        let items = row.iter().filter(|entry| sign * entry.1 > 0.0).map(|entry| &problem.variables[entry.0]);
        let sites = items.map(|own| problem.knapsacks[own.knapsack as usize].site);
        let sites: Vec<usize> = sites.filter(|&site| is_counted[site]).collect();
        alternatives.extend(sites.windows(2).all(|pair| pair[0] != pair[1]).then_some(sites));
    }
    let mut stages = merged(problem.sites.len(), alternatives.into_iter());
    stages.retain(|stage| {
        let capacities = || stage.iter().map(|&site| problem.capacity(site));
        capacities().fold(0.0, f64::max) <= SPREAD * capacities().fold(f64::INFINITY, f64::min)
    });
    stages
}

/// Returns the directions in which the multipliers on one side of a stage move together, so that only the stage's
/// items notice. A new count changes the worth of the stage's capacity, which takes a long way in such a direction.
pub fn price_shifts(problem: &Problem, stage: &[usize]) -> Vec<Vec<(usize, f64)>> {
    let rows = flow_rows(problem);
    let is_inside =
        |item: usize| stage.contains(&problem.knapsacks[problem.variables[item].knapsack as usize].site);
    let entries = |item: usize| problem.items.entries(item).filter(|entry| entry.1 != 0.0);
    let (mut is_reached, mut shifts) = (vec![false; rows.len()], Vec::new());
    for first in (0..rows.len()).filter(|&row| rows[row].iter().any(|entry| is_inside(entry.0))) {
        if std::mem::replace(&mut is_reached[first], true) {
            continue;
        }
        let (mut shift, mut done) = (vec![(first, 1.0)], 0);
        while let Some(&(row, amount)) = shift.get(done) {
            done += 1;
            let joins = |entry: &&(usize, f64)| !is_inside(entry.0) && entries(entry.0).count() == 2;
            for &(item, a) in rows[row].iter().filter(joins) {
                let others = entries(item).filter(|own| !std::mem::replace(&mut is_reached[own.0], true));
                shift.extend(others.map(|(other, b)| (other, -amount * a / b)));
            }
        }
        shifts.extend((shift.len() > 1).then_some(shift));
    }
    shifts
}
