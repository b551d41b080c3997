//! The level model inside SCIP: its optima, the user's limits, and where it stands aside.

use std::sync::{Arc, Mutex};

use russcip::prelude::*;
use russcip::{ProblemCreated, Solved, ffi};
use scip_pci::{Family, LevelStatistics, PciExt, Preset};

use crate::guest::AcceptsAll;
use crate::mip::{INFINITY, LEVELS, Mip, THREADS, close};

/// It needs several cutoffs, and a tree under each.
pub fn hard() -> Mip {
    Mip::fctp(22, 4)
}

pub fn levels(solved: &Model<Solved>) -> Option<LevelStatistics> {
    solved.pci_statistics().unwrap().levels
}

#[track_caller]
pub fn assert_proved_by_levels(solved: &Model<Solved>, optimum: f64) {
    assert_eq!(solved.status(), Status::Optimal);
    assert!(close(solved.obj_val(), optimum), "{} against {optimum}", solved.obj_val());
    assert!(levels(solved).is_some_and(|levels| levels.gave_bound));
}

pub fn resume(stopped: &Model<Solved>) {
    // SAFETY: the model keeps its SCIP alive, and a stopped solve may go on.
    assert_eq!(unsafe { ffi::SCIPsolve(stopped.scip_ptr()) }, ffi::SCIP_Retcode_SCIP_OKAY);
}

/// The least cost of whole flows, arc by arc. Each arc has its source, its sink and its costs by amount.
fn cheapest(arcs: &[(usize, usize, Vec<f64>)], left: &mut [usize], sources: usize) -> f64 {
    let Some(((source, sink, costs), rest)) = arcs.split_first() else {
        return if left[sources..].iter().all(|&demand| demand == 0) { 0.0 } else { INFINITY };
    };
    let mut best = INFINITY;
    for (amount, cost) in costs.iter().enumerate().take(1 + left[*source].min(left[*sink])) {
        [source, sink].iter().for_each(|&&node| left[node] -= amount);
        best = best.min(cost + cheapest(rest, left, sources));
        [source, sink].iter().for_each(|&&node| left[node] += amount);
    }
    best
}

#[test]
fn optima_match_enumeration() {
    let (mut infeasible, mut by_levels) = (0, 0);
    for seed in 0..300 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (sources, sinks, unit) =
            (random.usize(2..=3), random.usize(2..=4), [1.0, 0.1, 250.0][seed as usize % 3]);
        let mut left: Vec<usize> =
            (0..sources + sinks).map(|node| random.usize(..if node < sources { 9 } else { 5 })).collect();
        let (mut mip, mut arcs) = (Mip::default(), Vec::new());
        for (node, &amount) in left.iter().enumerate() {
            mip.row(
                if node < sources { -INFINITY } else { unit * amount as f64 },
                Vec::new(),
                unit * amount as f64,
            );
        }
        for (source, sink) in (0..sources).flat_map(|i| (sources..sources + sinks).map(move |j| (i, j))) {
            let (capacity, per_unit) = (random.usize(..7), f64::from(random.i8(-2..9)) / 4.0);
            let charge = f64::from(random.i8(-5..40)) + if seed % 2 == 0 { random.f64() } else { 0.0 };
            let (x, y) = (mip.var(0.0, INFINITY, per_unit / unit, false), mip.binary(charge));
            [source, sink].iter().for_each(|&node| mip.rows[node].entries.push((x, 1.0)));
            mip.row(-INFINITY, vec![(x, 1.0), (y, -unit * capacity as f64)], 0.0);
            let cost =
                |amount: usize| if amount == 0 { charge.min(0.0) } else { charge + per_unit * amount as f64 };
            arcs.push((source, sink, (0..=capacity).map(cost).collect()));
        }
        let optimum = cheapest(&arcs, &mut left, sources);
        let model = mip.model().set_presolving(ParamSetting::Off).set_heuristics(ParamSetting::Off);
        let solved = model.include_pci().unwrap().solve();
        by_levels += u32::from(levels(&solved).is_some_and(|levels| levels.gave_bound));
        infeasible += u32::from(optimum == INFINITY);
        assert_eq!(
            solved.status(),
            if optimum == INFINITY { Status::Infeasible } else { Status::Optimal },
            "seed {seed}"
        );
        assert!(
            optimum == INFINITY || close(solved.obj_val(), optimum),
            "seed {seed}: {} for {optimum}",
            solved.obj_val()
        );
    }
    assert!(infeasible > 20 && by_levels > 120, "{infeasible} {by_levels}");
}

#[test]
fn trees_under_cutoffs_agree_with_the_separator() {
    let mut cutoffs = 0;
    for seed in 0..12 {
        let mut mip = Mip::fctp(9, seed);
        let mut random = fastrand::Rng::with_seed(seed);
        let entries = (seed as usize % 2..mip.vars.len())
            .step_by(2)
            .map(|var| (var, f64::from(random.u8(1..9))))
            .collect();
        // A budget on the flows or on the indicators.
        mip.row(-INFINITY, entries, if seed % 2 == 0 { 333.0 } else { 50.0 });
        mip.vars.iter_mut().filter(|_| seed % 3 == 0).for_each(|var| var.cost *= 1.0 + 0.1 * random.f64());
        let solved = mip.with_levels(Preset::Default).solve();
        assert_proved_by_levels(&solved, mip.with(Preset::Auto).solve().obj_val());
        cutoffs += levels(&solved).unwrap().cutoffs;
    }
    assert!(cutoffs >= 6, "{cutoffs}");
}

#[test]
fn the_pattern_bound_agrees_with_the_lp() {
    let mut trees = 0;
    for seed in 0..36 {
        let (size, mut random) = (9 + seed as usize % 4, fastrand::Rng::with_seed(seed));
        let mut mip = Mip::fctp(size, seed);
        if seed % 2 == 0 {
            mip.rows[..size].iter_mut().for_each(|supply| supply.lhs = -INFINITY);
            mip.rows[size..size + 3]
                .iter_mut()
                .for_each(|row| (row.lhs, row.rhs) = (row.lhs - 1.0, row.rhs - 1.0));
        }
        for var in &mut mip.vars {
            match seed % 3 {
                0 => var.cost *= 1.0 + random.f64(),
                // Equal charges make ties, which the patterns leave to the LP.
                1 => var.cost = if var.integer { 1000.0 / 3.0 } else { 0.0 },
                _ => {}
            }
        }
        let solved = mip.with_levels(Preset::Auto).set_param(THREADS, 1 + i32::from(seed % 5 == 0)).solve();
        assert_proved_by_levels(&solved, mip.with_a_side_row().with_levels(Preset::Auto).solve().obj_val());
        trees += u32::from(levels(&solved).unwrap().nodes > 1);
    }
    assert!(trees >= 8, "{trees}");
}

#[test]
fn it_runs_under_three_presets_and_repeats_exactly() {
    let mip = Mip::fctp(8, 1);
    let optimum = mip.optimum();
    for preset in [Preset::Default, Preset::Network, Preset::Auto] {
        let solved = mip.with_levels(preset).solve();
        assert_proved_by_levels(&solved, optimum);
        let statistics = solved.pci_statistics().unwrap();
        assert!(statistics.applied > 0 && statistics.found.contains(&(Family::Level, statistics.applied)));
    }
    for model in [
        mip.with_levels(Preset::Paper),
        mip.with_levels(Preset::Off),
        mip.with_levels(Preset::Auto).set_param(LEVELS, false),
    ] {
        assert_eq!(levels(&model.solve()), None);
    }
    let run = || {
        levels(&hard().with_levels(Preset::Auto).solve())
            .map(|levels| (levels.nodes, levels.iterations, levels.cuts))
    };
    assert_eq!(run(), run());
}

#[test]
fn limits_stop_it_with_a_solution_and_a_bound_and_it_goes_on() {
    stop_and_go_on(1);
}

#[test]
fn limits_reach_its_threads() {
    stop_and_go_on(3);
}

fn stop_and_go_on(threads: i32) {
    let whole = hard().with_levels(Preset::Default).set_param(THREADS, threads).solve();
    let (optimum, nodes) = (whole.obj_val(), whole.n_nodes());
    assert!(nodes > 10 && nodes as u64 == levels(&whole).unwrap().nodes, "{nodes}");
    type Limit = fn(Model<ProblemCreated>) -> Model<ProblemCreated>;
    let limits: [(Status, Limit); 6] = [
        (Status::NodeLimit, |model| model.set_param("limits/nodes", 1_i64)),
        (Status::NodeLimit, |model| model.set_param("limits/nodes", 4_i64)),
        (Status::TotalNodeLimit, |model| model.set_param("limits/totalnodes", 4_i64)),
        (Status::StallNodeLimit, |model| model.set_param("limits/stallnodes", 2_i64)),
        (Status::GapLimit, |model| model.set_param("limits/gap", 0.05)),
        (Status::BestSolutionLimit, |model| {
            model.set_heuristics(ParamSetting::Off).set_param("limits/bestsol", 1)
        }),
    ];
    for (status, limit) in limits {
        let stopped = limit(hard().with_levels(Preset::Network).set_param(THREADS, threads)).solve();
        assert_eq!(stopped.status(), status);
        assert!(!matches!(status, Status::NodeLimit | Status::TotalNodeLimit) || stopped.n_nodes() <= 4);
        assert!(stopped.best_bound() <= optimum && optimum <= stopped.obj_val() + 1e-6);
        if status != Status::BestSolutionLimit {
            assert!(
                stopped.best_bound() > 0.95 * optimum && stopped.obj_val() < 1.05 * optimum,
                "{status:?}"
            );
        }
        let mut stopped = stopped.set_param("limits/gap", 0.0).set_param("limits/bestsol", -1);
        for name in ["limits/nodes", "limits/totalnodes", "limits/stallnodes"] {
            stopped = stopped.set_param(name, -1_i64);
        }
        resume(&stopped);
        assert_proved_by_levels(&stopped, optimum);
    }
}

#[test]
fn it_keeps_within_the_memory_limit() {
    let mip = Mip::fctp(40, 1);
    let stopped = mip.with_levels(Preset::Network).set_param("limits/solutions", 0).solve();
    // SAFETY: the model keeps its SCIP alive.
    let megabytes = unsafe { ffi::SCIPgetMemTotal(stopped.scip_ptr()) } as f64 / 1048576.0;
    let limited = |megabytes: f64| {
        let model = mip
            .with_levels(Preset::Network)
            .set_param("limits/memory", megabytes)
            .set_param("limits/nodes", 1_i64);
        levels(&model.solve()).is_some_and(|levels| levels.gave_bound)
    };
    assert!(!limited(megabytes + 1.0) && limited(megabytes + 200.0));
}

#[test]
fn an_objective_limit_and_a_start_solution_are_cutoffs() {
    let mut mip = Mip::fctp(9, 2);
    let best = mip.with_levels(Preset::Default).solve();
    let optimum = best.obj_val();
    let values: Vec<(String, f64)> =
        best.orig_vars().iter().map(|var| (var.name(), best.best_sol().unwrap().val(var))).collect();
    let started = mip.with_levels(Preset::Default);
    let start = started.create_orig_sol();
    for var in started.orig_vars() {
        start.set_val(&var, values.iter().find(|value| value.0 == var.name()).unwrap().1);
    }
    started.add_sol(start).unwrap();
    let solved = started.solve();
    assert_proved_by_levels(&solved, optimum);
    // SAFETY: the model keeps its SCIP alive.
    assert_eq!(unsafe { ffi::SCIPgetNBestSolsFound(solved.scip_ptr()) }, 1);

    mip.vars.iter_mut().for_each(|var| var.cost *= -1.0);
    for (limit, status) in [(-optimum - 0.5, Status::Optimal), (-optimum + 0.5, Status::Infeasible)] {
        let model = mip.with_levels(Preset::Default).maximize();
        // SAFETY: the model keeps its SCIP alive.
        unsafe {
            ffi::SCIPaddOrigObjoffset(model.scip_ptr(), 70.25);
            ffi::SCIPsetObjlimit(model.scip_ptr(), limit + 70.25);
        }
        let solved = model.solve();
        assert!(solved.status() == status && levels(&solved).unwrap().gave_bound);
        assert!(status == Status::Infeasible || close(solved.obj_val(), 70.25 - optimum));
    }
}

#[test]
fn it_stands_aside_where_it_could_change_what_was_asked() {
    let mip = Mip::fctp(6, 1);
    let (optimum, model) = (mip.optimum(), || mip.with_levels(Preset::Default));
    let mut lazy = model();
    lazy.include_conshdlr("lazy", "", -1, -1, Box::new(AcceptsAll));
    let (mut modifiable, mut nonlinear) = (model(), model());
    let row = modifiable.find_cons("r0").unwrap();
    modifiable.set_cons_modifiable(&row, true);
    let vars = nonlinear.orig_vars();
    nonlinear.add_cons_cardinality(vars.iter().take(3).collect(), 3, "few");
    let others =
        ["misc/allowstrongdualreds", "misc/allowweakdualreds"].map(|name| model().set_param(name, false));
    for model in [lazy, modifiable, nonlinear, model().set_param("reoptimization/enable", true)]
        .into_iter()
        .chain(others)
    {
        let solved = model.solve();
        assert!(levels(&solved).is_none() && close(solved.obj_val(), optimum));
    }
}

#[test]
fn a_changed_problem_gets_a_new_level_model() {
    let mut mip = Mip::fctp(7, 1);
    let mut model = mip.with_levels(Preset::Auto).solve().free_transform();
    let vars = model.orig_vars();
    let opened = vars.iter().filter(|var| ["v1", "v3", "v5"].contains(&var.name().as_str()));
    model.add_cons(opened.collect(), &[1.0; 3], 3.0, 3.0, "open");
    mip.row(3.0, vec![(1, 1.0), (3, 1.0), (5, 1.0)], 3.0);
    assert_proved_by_levels(&model.solve(), mip.optimum());
}

#[test]
fn each_observed_cut_holds_for_whole_flows() {
    let mip = Mip::fctp(8, 2).with_a_side_row();
    let cuts = Arc::new(Mutex::new(Vec::new()));
    let sink = Arc::clone(&cuts);
    mip.with_levels(Preset::Default)
        .on_pci_cut(move |cut| sink.lock().unwrap().push(cut.clone()))
        .unwrap()
        .solve();
    let cuts = cuts.lock().unwrap();
    assert!(cuts.len() > 20 && cuts.iter().all(|cut| cut.family == Family::Level));
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let mut left: Vec<usize> = mip.rows[..16].iter().map(|row| row.rhs as usize).collect();
        let mut order: Vec<usize> = (0..64).collect();
        random.shuffle(&mut order);
        let mut taken = Vec::new();
        for arc in order {
            let amount = left[arc / 8].min(left[8 + arc % 8]);
            (left[arc / 8], left[8 + arc % 8]) = (left[arc / 8] - amount, left[8 + arc % 8] - amount);
            taken.push(format!("v{}={amount}", 2 * arc));
        }
        for cut in cuts.iter() {
            assert!(
                cut.terms.iter().filter(|term| taken.contains(&term.0)).map(|term| term.1).sum::<f64>()
                    >= cut.lhs
            );
        }
    }
}
