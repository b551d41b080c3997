//! The separator finds what it should.

use std::sync::{Arc, Mutex};

use russcip::prelude::*;
use scip_pci::knapsack::Knapsack;
use scip_pci::{Family, Options, PciExt, Preset};

use crate::mip::{INFINITY, LEVELS, Mip, assert_solved_with_cuts, bare, close, root_bounds};

/// The LP bound, the bound after our cuts alone, and the rows seen as a network.
fn bounds(mip: &Mip, options: &Options) -> (f64, f64, u64) {
    let model = bare(mip.model(), false)
        .set_param("limits/nodes", 1_i64)
        .set_param("branching/mostinf/priority", 1_000_000);
    let mut options = options.clone();
    (options.effort, options.local_search, options.levels) = (-1.0, 0.0, false);
    let solved = model.include_pci().unwrap().set_pci_options(&options).unwrap().solve();
    let (lp, cut) = root_bounds(&solved);
    (lp, cut.min(solved.best_bound()), solved.pci_statistics().unwrap().network_rows)
}

fn single_rows() -> Options {
    let mut options = Options::default();
    options.max_set_size = 1;
    options
}

#[test]
fn each_step_beyond_the_paper_raises_the_bound() {
    let mip = Mip::fctp(10, 1);
    let (lp, paper, _) = bounds(&mip, &Preset::Paper.options());
    let (single, sets) = (bounds(&mip, &single_rows()).1, bounds(&mip, &Options::default()).1);
    assert!(lp + 1.0 < paper && paper + 1.0 < single && single + 1.0 < sets, "{lp} {paper} {single} {sets}");
    assert!(sets <= mip.optimum() + 1e-6);
}

#[test]
fn every_preset_proves_the_same_optimum() {
    for seed in 0..3 {
        let mip = Mip::fctp(7, seed);
        let optimum = mip.optimum();
        for preset in [Preset::Paper, Preset::Default, Preset::Network, Preset::Auto] {
            assert_solved_with_cuts(&mip.with(preset).solve(), optimum);
        }
        assert_eq!(mip.with(Preset::Off).solve().pci_statistics().unwrap().calls, 0);
    }
}

#[test]
fn the_network_is_found_in_disguise() {
    let plain = Mip::fctp(8, 2);
    let mut disguised = plain.clone();
    let mut random = fastrand::Rng::with_seed(3);
    for row in &mut disguised.rows[..16] {
        let scale = [-1.0, 2.5, -0.3, 7.0][random.usize(..4)];
        (row.lhs, row.rhs) = (row.lhs * scale, row.rhs * scale);
        row.entries.iter_mut().for_each(|entry| entry.1 *= scale);
    }
    // A budget over all flows and one over all indicators, neither of them binding.
    for first in [0, 1] {
        let entries =
            (first..plain.vars.len()).step_by(2).map(|var| (var, f64::from(random.u8(1..9)))).collect();
        disguised.row(-INFINITY, entries, 1e5);
    }
    random.shuffle(&mut disguised.rows);

    let (expected, found) = (bounds(&plain, &Options::default()), bounds(&disguised, &Options::default()));
    assert_eq!((expected.2, found.2), (16, 16));
    assert!(
        found.1 > bounds(&plain, &single_rows()).1 && found.1 > 0.99 * expected.1,
        "{found:?} {expected:?}"
    );
}

#[test]
fn sets_reach_through_transshipment_nodes() {
    // The hub's row has no demand of its own; with the source's it has the knapsack 4 + 4 + 4 >= 5.
    let mut mip = Mip::default();
    let feed = mip.var(0.0, INFINITY, 0.0, false);
    let flows = [0; 3].map(|_| mip.var(0.0, INFINITY, 0.0, false));
    for flow in flows {
        let open = mip.binary(10.0);
        mip.row(-INFINITY, vec![(flow, 1.0), (open, -4.0)], 0.0);
    }
    let other = mip.var(0.0, INFINITY, 100.0, false);
    let bypass = mip.binary(100.0);
    mip.row(-INFINITY, vec![(other, 1.0), (bypass, -1e3)], 0.0);
    mip.row(5.0, vec![(feed, 1.0), (other, 1.0)], INFINITY);
    mip.row(0.0, flows.iter().map(|&flow| (flow, 1.0)).chain([(feed, -1.0)]).collect(), 0.0);
    // A sink that takes whatever arrives.
    mip.row(0.0, flows.iter().map(|&flow| (flow, 1.0)).chain([(other, 1.0)]).collect(), 99.0);
    let (lp, sets, _) = bounds(&mip, &Options::default());
    assert!(close(lp, 12.5) && close(sets, 20.0), "{lp} {sets}");
}

#[test]
fn each_family_runs_alone() {
    let mip = Mip::fctp(8, 1);
    let optimum = mip.optimum();
    for &family in Family::ALL.iter().filter(|family| ![Family::Level, Family::Forest].contains(family)) {
        let mut model = bare(mip.model(), true)
            .include_pci()
            .unwrap()
            .set_param(LEVELS, false)
            .set_param("separating/pci/effort", -1.0);
        for (&other, name) in
            Family::ALL.iter().zip(["ci", "2pci", "3pci", "npci", "mmeppci", "mmep1pci", "exact2pci", "hull"])
        {
            model = model.set_param(&format!("separating/pci/{name}"), other == family);
        }
        let solved = model.solve();
        assert_solved_with_cuts(&solved, optimum);
        assert!(
            solved
                .pci_statistics()
                .unwrap()
                .found
                .iter()
                .all(|&(other, count)| (count > 0) == (other == family)),
            "{family}"
        );
    }
}

#[test]
fn the_paper_preset_cuts_only_at_the_root_and_only_with_its_families() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let sink = Arc::clone(&seen);
    let model = bare(Mip::fctp(8, 1).model(), false).include_pci_with(Preset::Paper).unwrap();
    let solved = model
        .on_pci_cut(move |cut| sink.lock().unwrap().push((cut.depth, cut.family, cut.lhs as i32)))
        .unwrap()
        .solve();
    let mut seen = seen.lock().unwrap().clone();
    seen.sort();
    seen.dedup();
    assert!(solved.n_nodes() > 1);
    assert_eq!(seen, [(0, Family::TwoPci, 2), (0, Family::ThreePci, 3)]);
}

#[test]
fn long_rows_are_skipped_and_counted() {
    let model = bare(Mip::fctp(5, 1).model(), false).include_pci().unwrap().set_param(LEVELS, false);
    let statistics = model.set_param("separating/pci/maxrowlength", 4).solve().pci_statistics().unwrap();
    assert_eq!((statistics.skipped_rows, statistics.knapsack_rows, statistics.total_found()), (10, 0, 0));
}

#[test]
fn the_local_search_finds_the_optimum_at_the_root() {
    for (seed, maximise) in [(1, false), (2, true)] {
        let mut mip = Mip::fctp(8, seed);
        // Spare supply, so that the sources' rows are inequalities.
        mip.rows[..8].iter_mut().for_each(|row| (row.lhs, row.rhs) = (-INFINITY, row.rhs + 1.0));
        let optimum = mip.optimum();
        let sign = if maximise { -1.0 } else { 1.0 };
        mip.vars.iter_mut().for_each(|var| var.cost *= sign);
        let model = bare(mip.model(), true).set_param("limits/nodes", 1_i64).set_obj_sense(if maximise {
            ObjSense::Maximize
        } else {
            ObjSense::Minimize
        });
        let solved = model
            .include_pci()
            .unwrap()
            .set_param(LEVELS, false)
            .set_param("separating/pci/localsearch", 100.0)
            .solve();
        assert!(close(sign * solved.obj_val(), optimum), "{} against {optimum}", solved.obj_val());
        assert!(solved.find_heur("pcisearch").unwrap().n_best_sols_found() > 0);
    }
}

#[test]
fn the_same_input_gives_the_same_run() {
    let run = || {
        let solved = Mip::fctp(10, 3).with(Preset::Network).solve();
        (solved.n_nodes(), solved.n_lp_iterations(), solved.pci_statistics().unwrap().found)
    };
    assert_eq!(run(), run());
}

/// The paper's problem (9) to (16), as a minimum.
fn separation_mip(weights: &[i64], capacity: i64, point: &[f64]) -> Mip {
    let mut mip = Mip::default();
    let classes: Vec<[usize; 2]> =
        point.iter().map(|y| [1.0, 2.0].map(|alpha| mip.binary(alpha * (1.0 - y)))).collect();
    let b = capacity as f64;
    let big = weights.iter().sum::<i64>() as f64;
    let weight_less = |var: usize, extra: f64| {
        let terms = classes.iter().zip(weights).flat_map(|(pair, &a)| pair.map(|z| (z, a as f64)));
        terms.map(|(z, a)| (z, if z == var { a - extra } else { a })).collect::<Vec<_>>()
    };
    mip.row(b + 1.0, weight_less(0, 0.0), INFINITY);
    for (&[first, second], &a) in classes.iter().zip(weights) {
        mip.row(b + 1.0, weight_less(first, a as f64), INFINITY);
        mip.row(-INFINITY, weight_less(second, a as f64 - big), b + big);
        mip.row(-INFINITY, vec![(first, 1.0), (second, 1.0)], 1.0);
    }
    (0..2).for_each(|class| mip.row(1.0, classes.iter().map(|pair| (pair[class], 1.0)).collect(), INFINITY));
    mip
}

#[test]
fn the_exact_2pci_solves_the_papers_mip() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut violated = 0;
    for _ in 0..40 {
        let weights: Vec<i64> = (0..12).map(|_| random.i64(1..40)).collect();
        let point: Vec<f64> = (0..12).map(|_| (3.0 * random.f64()).min(1.0)).collect();
        let capacity = weights.iter().zip(&point).map(|(&a, y)| a as f64 * y).sum::<f64>().ceil() as i64;
        let solved = separation_mip(&weights, capacity, &point).model().solve();
        let expected =
            if solved.status() == Status::Optimal { (2.0 - solved.obj_val()).max(0.0) } else { 0.0 };
        let cut = Knapsack::new(&weights, capacity).unwrap().most_violated_2pci(&point, u64::MAX).unwrap();
        violated += usize::from(cut.is_some());
        assert!(
            close(cut.map_or(0.0, |cut| cut.violation(&point)), expected),
            "{weights:?} {capacity} {point:?}"
        );
    }
    assert!(violated >= 10);
}

#[test]
fn maximum_flows_find_sets_that_the_beam_cannot() {
    // One source and a few sinks in a sparse grid, as in a Steiner tree.
    let (side, mut random) = (9, fastrand::Rng::with_seed(1));
    let mut mip = Mip::default();
    (0..side * side).for_each(|_| mip.row(0.0, Vec::new(), 0.0));
    for (node, balance) in [(0, 4.0), (8, -1.0), (44, -1.0), (72, -1.0), (80, -1.0)] {
        (mip.rows[node].lhs, mip.rows[node].rhs) = (balance, balance);
    }
    let right = (0..side * side).filter(|node| node % side + 1 < side).map(|node| (node, node + 1));
    for (a, b) in right.chain((0..side * (side - 1)).map(|node| (node, node + side))) {
        let charge = f64::from(random.u8(10..30));
        for (tail, head) in [(a, b), (b, a)] {
            let (x, y) = (mip.var(0.0, INFINITY, 0.0, false), mip.binary(charge));
            mip.rows[tail].entries.push((x, 1.0));
            mip.rows[head].entries.push((x, -1.0));
            mip.row(-INFINITY, vec![(x, 1.0), (y, -4.0)], 0.0);
        }
    }
    let mut options = Options::default();
    options.max_set_size = 3;
    let with = bounds(&mip, &options).1;
    options.dicuts = false;
    let solved = mip.with(Preset::Auto).solve();
    assert!(
        bounds(&mip, &options).1 < 0.9 * with
            && with > 0.99 * solved.obj_val()
            && with <= solved.obj_val() + 1e-6
    );
    assert_eq!(solved.int_param("separating/gomory/freq"), -1, "auto must pick the network preset");
}

#[test]
fn stocks_stay_in_the_cuts_of_lot_sizing() {
    let (mut mip, mut random) = (Mip::default(), fastrand::Rng::with_seed(2));
    let mut stock = None;
    for _ in 0..12 {
        let demand = f64::from(random.u8(20..90));
        let (x, y, left) =
            (mip.var(0.0, INFINITY, 0.0, false), mip.binary(200.0), mip.var(0.0, INFINITY, 1.0, false));
        let entries =
            [(x, 1.0), (left, -1.0)].into_iter().chain(stock.replace(left).map(|before| (before, 1.0)));
        mip.row(demand, entries.collect(), demand);
        mip.row(-INFINITY, vec![(x, 1.0), (y, -1000.0)], 0.0);
    }
    let mut options = Options::default();
    options.idle_flows = true;
    let (_, with, nodes) = bounds(&mip, &options);
    options.idle_flows = false;
    assert!(nodes == 12 && bounds(&mip, &options).1 < 0.8 * with && with <= mip.optimum() + 1e-6, "{with}");
}
