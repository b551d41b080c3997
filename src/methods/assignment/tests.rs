use std::sync::Arc;

use super::descent::Open;
use super::node::{Decision, NO_SITE};
use super::problem::{Choice, Problem, Site, Solution};
use crate::search::testing::{Coverage, assert_refuses, root_reports};

const SITES: u32 = 3;
const CLIENTS: u32 = 11;

/// Makes a problem with tight capacities in which the light choices are the dear ones.
fn drawn(seed: u64, random: &mut fastrand::Rng) -> Problem {
    let site = |_| {
        let choice = |client| {
            let weight = random.i32(10..40);
            Choice { client, weight, cost: f64::from(600 - 10 * weight + random.i32(0..30)) }
        };
        let choices = (0..CLIENTS).map(choice).collect();
        Site { capacity: 90, charge: seed.is_multiple_of(2).then(|| random.i32(1..50).into()), choices }
    };
    Problem::new(CLIENTS as usize, (0..SITES).map(site).collect(), None, Default::default(), seed)
}

fn contains(Open { node, .. }: &Open, solution: &Solution) -> bool {
    let is_possible = |(&site, client): (&u32, u32)| match node.site_of[client as usize] {
        NO_SITE => node.items.iter().any(|item| (item.client, item.site) == (client, site)),
        assigned => assigned == site,
    };
    let agrees = |(site, &is_open): (&super::node::SiteState, &bool)| {
        site.decision != if is_open { Decision::Closed } else { Decision::Open }
    };
    solution.site_of.iter().zip(0..).all(is_possible) && node.sites.iter().zip(&solution.is_open).all(agrees)
}

#[test]
fn the_subproblems_always_cover_the_search() {
    let mut coverage = Coverage::default();
    for seed in 0..30 {
        let mut random = fastrand::Rng::with_seed(seed);
        let problem = Arc::new(drawn(seed, &mut random));
        let site_of = |code: u32| (0..CLIENTS).map(|client| code / SITES.pow(client) % SITES).collect();
        let all: Vec<Solution> =
            (0..SITES.pow(CLIENTS)).filter_map(|code| problem.solution(site_of(code))).collect();
        coverage.check(&problem, &all, &mut random, |open| {
            let open = open.clone();
            move |solution: &Solution| contains(&open, solution)
        });
    }
    assert!(coverage.solutions > 20 && coverage.resumptions > 5 && coverage.most_trees > 2, "{coverage:?}");
}

#[test]
fn a_solution_that_overfills_a_site_is_an_error() {
    let claim = Solution { site_of: vec![0; CLIENTS as usize], is_open: vec![true; 3], cost: 0.0 };
    assert_refuses(drawn(1, &mut fastrand::Rng::with_seed(1)), claim);
}

#[test]
fn a_task_gives_the_same_report_on_any_worker() {
    let reports = root_reports(drawn(1, &mut fastrand::Rng::with_seed(1)));
    let figures = |place: usize| (reports[place].work, reports[place].iterations, reports[place].first_bound);
    assert!(reports[0].iterations > 10 && (1..4).all(|place| figures(place) == figures(0)));
}
