use std::sync::Arc;

use super::node::Node;
use super::problem::{Problem, Solution};
use super::reading::{Origins, read};
use crate::model::{Column, Model, Presolved, Row};
use crate::search::testing::{Coverage, assert_refuses, root_reports};

const SITES: usize = 3;
const CLIENTS: usize = 10;

/// Makes a problem with tight capacities in which the light choices are the dear ones. The choices come first, by
/// site. With an even seed each site has an indicator, and every third seed adds a side row.
fn drawn(seed: u64, random: &mut fastrand::Rng) -> (Problem, Origins) {
    let mut model = Model::default();
    let binary =
        |cost: i32| Column { lower: 0.0, upper: 1.0, cost: cost.into(), integer: true, binary: true };
    let row = |lhs: f64, entries: Vec<(usize, f64)>, rhs: f64| Row { lhs, rhs, entries, auxiliary: false };
    for _ in 0..SITES {
        let mut entries = Vec::new();
        for _ in 0..CLIENTS {
            let weight = random.i32(10..40);
            entries.push((model.columns.len(), weight.into()));
            model.columns.push(binary(600 - 10 * weight + random.i32(0..30)));
        }
        model.rows.push(row(f64::NEG_INFINITY, entries, 82.0));
    }
    for capacity in model.rows.iter_mut().filter(|_| seed.is_multiple_of(2)) {
        capacity.entries.push((model.columns.len(), -std::mem::take(&mut capacity.rhs)));
        model.columns.push(binary(random.i32(1..50)));
    }
    for client in 0..CLIENTS {
        model.rows.push(row(1.0, (0..SITES).map(|site| (site * CLIENTS + client, 1.0)).collect(), 1.0));
    }
    if seed.is_multiple_of(3) {
        let entries =
            (0..SITES * CLIENTS).step_by(2).map(|column| (column, random.i32(-4..6).into())).collect();
        model.rows.push(row(-2.0, entries, 4.0));
    }
    read(&Presolved::new(&model).unwrap(), seed).unwrap()
}

/// Lists the solutions in which the sites are open. The capacities are too tight for any other.
fn all_solutions(problem: &Problem, origins: &Origins) -> Vec<Solution> {
    let solution = |code: usize| {
        let mut values = vec![0.0; SITES * CLIENTS];
        (0..CLIENTS)
            .for_each(|client| values[code / SITES.pow(client as u32) % SITES * CLIENTS + client] = 1.0);
        values.extend([1.0; SITES]);
        origins.solution(problem, &values)
    };
    (0..SITES.pow(CLIENTS as u32)).filter_map(solution).collect()
}

fn contains(node: &Node, solution: &Solution) -> bool {
    let is_possible =
        |item: u32| node.taken.contains(&item) || node.choices.iter().any(|own| own.item == item);
    solution.values.iter().all(|own| is_possible(own.0))
        && node.taken.iter().all(|&item| solution.values.contains(&(item, 1.0)))
        && node.domains.iter().zip(&solution.configurations).all(|(domain, place)| domain >> place & 1 == 1)
}

#[test]
fn the_subproblems_always_cover_the_search() {
    let mut coverage = Coverage::default();
    for seed in 0..60 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (problem, origins) = drawn(seed, &mut random);
        let all = all_solutions(&problem, &origins);
        coverage.check(&Arc::new(problem), &all, &mut random, |node| {
            let node = node.clone();
            move |solution: &Solution| contains(&node, solution)
        });
    }
    assert!(coverage.solutions > 20 && coverage.resumptions > 5 && coverage.most_trees > 2, "{coverage:?}");
}

#[test]
fn a_solution_that_overfills_a_site_is_an_error() {
    let (problem, _) = drawn(1, &mut fastrand::Rng::with_seed(1));
    let values = (0..CLIENTS as u32).map(|item| (item, 1.0)).collect();
    assert_refuses(problem, Solution { configurations: vec![0; SITES], values, cost: 0.0 });
}

#[test]
fn a_task_gives_the_same_report_on_any_worker() {
    let reports = root_reports(drawn(2, &mut fastrand::Rng::with_seed(1)).0);
    let figures = |place: usize| (reports[place].work, reports[place].iterations, reports[place].first_bound);
    assert!(reports[0].iterations > 10 && (1..4).all(|place| figures(place) == figures(0)));
}
