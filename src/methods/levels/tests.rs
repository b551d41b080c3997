use std::sync::Arc;

use super::descent::restore;
use super::model::{Level, LevelModel, SideRow, Solution};
use super::open::Open;
use super::problem::Problem;
use super::tools::Tools;
use crate::search::testing::{Coverage, assert_refuses, assert_survives_a_panic, root_reports};

/// A transportation problem with `units` to ship.
fn network(size: u32, units: u32, random: &mut fastrand::Rng) -> LevelModel {
    let mut model = LevelModel::new(vec![0; 2 * size as usize + 1]);
    for _ in 0..units {
        model.balances[random.u32(..size) as usize] += 1;
        model.balances[(size + random.u32(..size)) as usize] -= 1;
    }
    for (tail, head) in (0..size).flat_map(|tail| (size..2 * size).map(move |head| (tail, head))) {
        let most = model.balances[tail as usize].min(-model.balances[head as usize]) as i32;
        let (charge, per_unit) = (random.i32(20..80), random.i32(0..3));
        model.add_arc(
            tail,
            head,
            (1..=most).map(|amount| (1, amount, f64::from(charge + per_unit * amount))),
        );
    }
    model
}

/// Small enough to enumerate, with side rows that its cuts cannot see through.
fn tangled(random: &mut fastrand::Rng) -> LevelModel {
    let mut model = network(4, 14, random);
    for _ in 0..2 {
        let entries =
            (0..model.levels.len() as u32).map(|id| (id, f64::from(random.i32(-20..=20)))).collect();
        model.sides.push(Arc::new(SideRow { lower: -6.0, upper: 6.0, entries }));
    }
    model
}

fn enumerate(
    model: &LevelModel,
    arc: u32,
    left: &mut [i64],
    taken: &mut Vec<(u32, f64)>,
    all: &mut Vec<Solution>,
) {
    if arc as usize == model.arcs.len() {
        return all
            .extend(left.iter().all(|&left| left == 0).then(|| model.solution(taken.clone())).flatten());
    }
    let levels = model.levels_of(arc);
    if levels.first().is_some_and(|level| left[..level.tail as usize].iter().any(|&left| left != 0)) {
        return;
    }
    enumerate(model, arc + 1, left, taken, all);
    for level in levels {
        let (tail, head, amount) = (level.tail as usize, level.head as usize, i64::from(level.amount));
        if amount <= left[tail].min(-left[head]) {
            (left[tail], left[head]) = (left[tail] - amount, left[head] + amount);
            taken.push((level.id, 1.0));
            enumerate(model, arc + 1, left, taken, all);
            taken.pop();
            (left[tail], left[head]) = (left[tail] + amount, left[head] - amount);
        }
    }
}

fn problem(size: u32, units: u32) -> Problem {
    Problem::new(network(size, units, &mut fastrand::Rng::with_seed(1)), 0, false)
}

/// Checks the search of a model against all its solutions. Returns how many open nodes had the pattern bound.
fn check_coverage(coverage: &mut Coverage, model: LevelModel, random: &mut fastrand::Rng) -> usize {
    let problem = Arc::new(Problem::new(model, random.u64(..), false));
    let (model, mut all, mut tools) = (&*problem.model, Vec::new(), Tools::new(&problem.model, 1));
    enumerate(model, 0, &mut model.balances.clone(), &mut Vec::new(), &mut all);
    let mut by_patterns = 0;
    coverage.check(&problem, &all, random, |open| {
        let open = match open {
            Open::Saved(saved) => restore(&problem, saved, &mut tools).unwrap().into(),
            Open::Packed(node) => node.unpacked().unwrap().into(),
            other => other.clone(),
        };
        by_patterns += usize::from(matches!(open, Open::Patterns(_)));
        move |solution: &Solution| {
            let taken: Vec<Level> = solution.levels.iter().map(|own| model.levels[own.0 as usize]).collect();
            match &open {
                Open::Warm(node) => node.contains(&taken),
                Open::Patterns(node) => {
                    node.contains(model, &taken.iter().map(|own| (own.id, own.amount)).collect::<Vec<_>>())
                }
                Open::Saved(_) | Open::Packed(_) => unreachable!(),
            }
        }
    });
    by_patterns
}

#[test]
fn the_subproblems_always_cover_the_search() {
    let mut coverage = Coverage::default();
    for seed in 0..16 {
        let random = &mut fastrand::Rng::with_seed(seed);
        assert_eq!(check_coverage(&mut coverage, tangled(random), random), 0);
    }
    assert!(coverage.solutions > 400 && coverage.resumptions > 5 && coverage.most_trees > 2, "{coverage:?}");
}

#[test]
fn they_do_so_across_the_change_to_patterns() {
    let (mut coverage, mut by_patterns) = (Coverage::default(), 0);
    for seed in 0..150 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let mut model = network(4, 18, random);
        // Costs that follow no tariff leave the patterns a gap to branch on.
        model.levels.iter_mut().for_each(|level| level.cost = f64::from(random.u8(20..80)));
        by_patterns += check_coverage(&mut coverage, model, random);
    }
    assert!(
        coverage.solutions > 20 && coverage.resumptions > 5 && by_patterns > 100,
        "{coverage:?} {by_patterns}"
    );
}

#[test]
fn a_solution_that_misses_a_row_is_an_error() {
    assert_refuses(problem(4, 14), Solution { levels: vec![(0, 1.0)], cost: 0.0 });
}

#[test]
fn a_task_gives_the_same_report_on_any_worker_and_any_number_of_threads() {
    let reports = root_reports(problem(20, 160));
    let figures = |place: usize| {
        let cuts: Vec<_> = reports[place].cuts.iter().map(|(cut, _)| cut.saved()).collect();
        (cuts, reports[place].work, &reports[place].news.point)
    };
    assert!(reports[0].cuts.len() > 100 && (1..4).all(|place| figures(place) == figures(0)));
}

#[test]
fn a_thread_that_panics_is_an_error() {
    assert_survives_a_panic(problem(4, 14), Solution { levels: vec![(u32::MAX, 1.0)], cost: 0.0 });
}
