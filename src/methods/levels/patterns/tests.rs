use fastrand::Rng;

use super::expansion::{Expansion, solution};
use super::loads::Loads;
use super::sweep::{Outcome, Sweeper};
use crate::methods::levels::model::LevelModel;

/// The level and the amount of each used arc of a solution, and its cost.
type Listed = (Vec<(u32, i32)>, f64);

/// A small transportation problem with parallel arcs, a loop, two tiers, and slacks that run either way. Its amounts
/// are multiples of `step`, or cells that hold all amounts. Some of its costs are negative, and some prohibitive.
fn random_model(random: &mut Rng, step: i32, has_cells: bool, unit: f64) -> LevelModel {
    let (sources, outside) = (random.u32(1..=3), 6);
    let mut model = LevelModel::new(vec![0; outside as usize + 1]);
    let flows = (0..random.u32(4..9)).map(|_| (random.u32(..sources), random.u32(sources..outside)));
    let mut ends: Vec<(u32, u32)> = flows.collect();
    ends.extend([(0, outside), (random.u32(sources..outside), outside), (outside, outside)]);
    for (tail, head) in ends {
        let (most, sign) = (random.i32(1..4), if tail >= sources && random.bool() { -step } else { step });
        let flow = i64::from(sign * random.i32(0..=most));
        model.balances[tail as usize] += flow;
        model.balances[head as usize] -= flow;
        let per_unit = unit * f64::from(random.i32(-1..4));
        let mut levels = Vec::new();
        for tier in 1..=random.u32(1..=2) {
            let charge = unit * if random.u8(..15) == 0 { 1e13 } else { random.i32(-5..60).into() };
            let mut amounts: Vec<i32> =
                (1..=most).filter(|&own| !has_cells || own == 1 || own == most).collect();
            amounts.sort_by_key(|amount| sign * amount);
            let first = (model.levels.len() + levels.len()) as u32;
            model.partners.extend((first..first + amounts.len() as u32).rev().filter(|_| has_cells));
            levels.extend(
                amounts.into_iter().map(|own| (tier, sign * own, charge + per_unit * f64::from(own))),
            );
        }
        model.add_arc(tail, head, levels);
    }
    model
}

fn enumerate(
    model: &LevelModel,
    arc: u32,
    left: &mut [i64],
    used: &mut Vec<(u32, i32)>,
    all: &mut Vec<Listed>,
) {
    let later = model.arcs.get(arc as usize).map_or(&[][..], |own| &model.levels[own.start as usize..]);
    let can_move = |node: u32| later.iter().any(|level| [level.tail, level.head].contains(&node));
    if left.iter().zip(0..).any(|(&left, node)| left != 0 && !can_move(node)) {
        return;
    } else if later.is_empty() {
        return all.push((used.clone(), solution(model, used).unwrap().cost));
    }
    enumerate(model, arc + 1, left, used, all);
    for [low, high] in model.cells_of(arc) {
        for amount in low.amount..=high.amount {
            let ship = |left: &mut [i64], amount: i64| {
                left[low.tail as usize] -= amount;
                left[low.head as usize] += amount;
            };
            ship(left, amount.into());
            used.push((low.id, amount));
            enumerate(model, arc + 1, left, used, all);
            used.pop();
            ship(left, (-amount).into());
        }
    }
}

fn expanded(model: &LevelModel, random: &mut Rng) -> Option<(Expansion, Loads)> {
    let expansion = Expansion::of(model, model.typical_cost(), model.has_integer_costs())?;
    let size = model.typical_cost() * [0.0, 0.01, 1e20][random.usize(..3)];
    let prices: Vec<f64> = model.balances.iter().map(|_| size * (random.f64() - 0.5)).collect();
    let loads = expansion.loads(model, &vec![true; model.levels.len()], &prices);
    Some((expansion, loads))
}

#[test]
fn no_sweep_loses_or_overprices_a_solution_within_the_limit() {
    let (mut models, mut tight, mut removed, mut closed) = (0, 0, 0, 0);
    for seed in 0..600 {
        let random = &mut Rng::with_seed(seed);
        // The steps give tables of one and of several blocks, of both sizes.
        let (step, has_cells) =
            [(1, false), (1, true), (4, false), (9, false), (70, false)][seed as usize % 5];
        let model = &random_model(random, step, has_cells, [1.0, 0.1, 1e7][seed as usize % 3]);
        let Some((expansion, mut loads)) = expanded(model, random) else { continue };
        let mut all = Vec::new();
        enumerate(model, 0, &mut model.balances.clone(), &mut Vec::new(), &mut all);
        all.sort_by(|a, b| a.1.total_cmp(&b.1));
        let optimum = all[0].1;
        let limit = if seed % 7 == 0 {
            optimum - model.typical_cost()
        } else {
            all[random.usize(..all.len().min(8))].1
        };
        all.retain(|own| own.1 <= limit);
        let (mut sweeper, mut work, mut best) = (Sweeper::default(), 0, f64::NEG_INFINITY);
        sweeper.start(&loads, random.usize(1..=3));
        while sweeper.sweeps < 40 {
            let pause = work + random.u64(..300);
            match sweeper.sweep(&mut loads, expansion.scaled(limit), &mut work, pause) {
                Outcome::Paused => {}
                Outcome::Bound(bound) => best = best.max(expansion.cost(bound)),
                Outcome::Closed => {
                    assert!(all.is_empty(), "seed {seed}");
                    closed += 1;
                    break;
                }
            }
            for (used, cost) in &all {
                let priced = loads.least_cost(model, used).map(|scaled| expansion.cost(scaled));
                assert!(priced.is_some_and(|priced| priced <= *cost) && best <= *cost, "seed {seed}");
            }
        }
        models += 1;
        tight += usize::from(best > optimum - 0.01 * model.typical_cost());
        removed += usize::from(loads.levels().count() < model.levels.len() / 2);
    }
    assert!(
        models > 300 && tight > 100 && removed > 100 && closed > 20,
        "{models} {tight} {removed} {closed}"
    );
}

#[test]
fn pauses_threads_and_an_earlier_use_of_the_tables_change_nothing() {
    let mut used = Sweeper::default();
    for seed in 0..60 {
        let random = &mut Rng::with_seed(seed);
        let model = random_model(random, [1, 9, 70][seed as usize % 3], false, 1.0);
        let Some((_, loads)) = expanded(&model, random) else { continue };
        let run = |sweeper: &mut Sweeper, stretch: u64, threads: usize| {
            let (mut loads, mut work) = (loads.clone(), 0);
            sweeper.start(&loads, threads);
            while sweeper.sweeps < 9 {
                let pause = work + stretch;
                assert_ne!(sweeper.sweep(&mut loads, i64::MAX, &mut work, pause), Outcome::Closed);
            }
            (loads, work)
        };
        let alone = run(&mut Sweeper::default(), 1 << 40, 1);
        assert_eq!(alone, run(&mut used, 0, 1), "seed {seed}");
        // Without a limit no load is removed, and only that depends on the other tiles.
        assert_eq!(alone, run(&mut used, 0, 2 + seed as usize % 2), "seed {seed}");
    }
}

#[test]
fn threads_pass_whole_diagonals_of_tiles_that_are_about_equal() {
    // Sources and sinks take turns in the numbering, and half of the arcs are written backwards.
    let size = |node: u32| 300 + 40 * (node as i32 / 2);
    let balances = (0..32).map(|node| i64::from(if node % 2 == 0 { size(node) } else { -size(node) }));
    let mut model = LevelModel::new(balances.chain([0]).collect());
    for (source, sink) in (0..16).flat_map(|source| (0..16).map(move |sink| (2 * source, 2 * sink + 1))) {
        let (most, cost) = (size(source).min(size(sink)), f64::from(10 + source * sink % 7));
        match source % 4 {
            0 => model.add_arc(source, sink, (1..=most).map(|amount| (1, amount, cost))),
            _ => model.add_arc(sink, source, (-most..0).map(|amount| (1, amount, cost))),
        }
    }
    let (expansion, mut loads) = expanded(&model, &mut Rng::with_seed(0)).unwrap();
    assert_eq!(expansion.threads(), 2);
    let tiles: Vec<usize> = loads
        .links
        .chunk_by(|a, b| a.tile == b.tile)
        .map(|tile| tile.iter().map(|link| link.loads.len()).sum())
        .collect();
    assert!(tiles.len() == 4 && tiles.iter().all(|&own| own.abs_diff(tiles[0]) < own / 50), "{tiles:?}");
    let mut sweeper = Sweeper::default();
    sweeper.start(&loads, 2);
    for _ in 0..3 {
        assert_eq!(sweeper.sweep(&mut loads, i64::MAX, &mut 0, 0), Outcome::Paused);
        assert!(matches!(sweeper.sweep(&mut loads, i64::MAX, &mut 0, 0), Outcome::Bound(_)));
    }
}

/// The example of the manual, whose LP bound is 35.
#[test]
fn the_bound_counts_the_arcs_that_a_supply_needs() {
    let mut model = LevelModel::new(vec![5, 5, 2, -4, -4, -4, 0]);
    for (tail, head) in (0..3).flat_map(|tail| (3..6).map(move |head| (tail, head))) {
        model.add_arc(tail, head, (1..=[4, 4, 2][tail as usize]).map(|amount| (1, amount, 10.0)));
    }
    let expansion = Expansion::of(&model, 10.0, true).unwrap();
    let (mut loads, mut sweeper) = (expansion.loads(&model, &[true; 30], &[0.0; 7]), Sweeper::default());
    sweeper.start(&loads, 1);
    let mut sweep = || match sweeper.sweep(&mut loads, i64::MAX, &mut 0, u64::MAX) {
        Outcome::Bound(bound) => expansion.cost(bound),
        other => panic!("{other:?}"),
    };
    assert_eq!(sweep(), 40.0);
    assert!((0..40).map(|_| sweep()).fold(0.0, f64::max) > 49.9);
}

#[test]
fn other_networks_and_huge_amounts_are_left_to_the_lp() {
    let is_taken = |balances: Vec<i64>, arcs: &[(u32, u32)]| {
        let mut model = LevelModel::new(balances);
        let most = model.balances[0] as i32;
        arcs.iter().for_each(|&(tail, head)| model.add_arc(tail, head, [(1, most, 1.0)]));
        Expansion::of(&model, 1.0, true).is_some()
    };
    let square = [(0, 2), (0, 3), (1, 2), (1, 3)];
    assert!(is_taken(vec![5, 5, -5, -5, 0], &square));
    assert!(!is_taken(vec![50_000, 50_000, -50_000, -50_000, 0], &square));
    assert!(!is_taken(vec![5, 0, -5, 0], &[(0, 1), (1, 2)]));
}
