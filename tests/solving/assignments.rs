//! Assignment models: the search by their knapsacks, the hull beside other rows, and the trial elsewhere.
//!
//! `SCIP_PCI_SEEDS` sets the number of random models.

use fastrand::Rng;
use russcip::prelude::*;
use russcip::{Solved, ffi};
use scip_pci::{AssignmentStatistics, Family, PciExt, Preset};

use crate::guest::AcceptsAll;
use crate::mip::{INFINITY, Mip, THREADS, close};

/// Generalized assignment in which the light choices are the dear ones. The sites' rows come first, then
/// the clients', and the choice of site `i` by client `j` is variable `i clients + j`.
pub fn gap(sites: usize, clients: usize, slack: f64, random: &mut Rng) -> Mip {
    let mut mip = Mip::default();
    (0..sites).for_each(|_| mip.row(-INFINITY, Vec::new(), 0.0));
    (0..clients).for_each(|_| mip.row(1.0, Vec::new(), 1.0));
    for site in 0..sites {
        for client in 0..clients {
            let weight = f64::from(random.u8(1..40));
            let x = mip.binary(60.0 - weight + f64::from(random.u8(..20)));
            mip.rows[site].entries.push((x, weight));
            mip.rows[site].rhs += slack * weight / sites as f64;
            mip.rows[sites + client].entries.push((x, 1.0));
        }
        mip.rows[site].rhs = mip.rows[site].rhs.round();
    }
    mip
}

/// With gates, counts of them, other client rows, fixings and spellings, composed at random.
fn drawn(seed: u64) -> Mip {
    let random = &mut Rng::with_seed(seed);
    let (sites, clients, has_gates) = (random.usize(2..=5), random.usize(5..=12), random.bool());
    let mut mip = gap(sites, clients, 0.6 + random.f64() * if has_gates { 1.6 } else { 0.5 }, random);
    let (mut gates, style) = (Vec::new(), random.u8(..3));
    for site in (usize::from(random.u8(..4) == 0)..sites).filter(|_| has_gates) {
        let (y, room) = (mip.binary(random.i8(-10..100).into()), mip.rows[site].rhs);
        gates.push((y, room));
        if style > 0 {
            (0..clients)
                .for_each(|client| mip.row(-INFINITY, vec![(site * clients + client, 1.0), (y, -1.0)], 0.0));
        }
        if style < 2 {
            mip.rows[site].entries.push((y, -room));
            mip.rows[site].rhs = 0.0;
        }
    }
    let (count, ones) = (random.usize(1..=sites) as f64, gates.iter().map(|gate| (gate.0, 1.0)).collect());
    match if has_gates { random.u8(..6) } else { 9 } {
        0 => mip.row(count, ones, count),
        1 => mip.row(-INFINITY, ones, count),
        2 => mip.row(count, ones, INFINITY),
        3 => mip.row(f64::from(random.u8(..200)), gates, INFINITY),
        _ => {}
    }
    let clients_rows = sites..sites + clients;
    match random.u8(..6) {
        0 => clients_rows.for_each(|row| mip.rows[row].rhs = INFINITY),
        1 => {
            clients_rows.for_each(|row| mip.rows[row].lhs = -INFINITY);
            mip.vars[..sites * clients].iter_mut().for_each(|var| var.cost -= 70.0);
        }
        2 => clients_rows.for_each(|row| {
            let unserved = mip.binary(random.u8(50..120).into());
            mip.rows[row].entries.push((unserved, 1.0));
        }),
        _ => {}
    }
    for _ in 0..random.usize(..8).saturating_sub(4) {
        let (index, value) = (random.usize(..mip.vars.len()), f64::from(random.bool()));
        (mip.vars[index].lower, mip.vars[index].upper) = (value, value);
    }
    if random.u8(..3) == 0 {
        mip.vars.iter_mut().for_each(|var| var.cost *= 1.0 + 0.1 * random.f64());
    }
    if random.u8(..4) == 0 {
        // Weights in the thousands, which the tables round.
        for row in &mut mip.rows[..sites] {
            row.entries.iter_mut().for_each(|entry| entry.1 = 500.0 * entry.1 + f64::from(random.u8(..)));
            row.rhs *= 500.0;
        }
    }
    for row in mip.rows.iter_mut().filter(|_| seed.is_multiple_of(2)) {
        let scale = [-1.0, 2.5, -0.1][random.usize(..3)];
        (row.lhs, row.rhs) = ((row.lhs * scale).min(row.rhs * scale), (row.lhs * scale).max(row.rhs * scale));
        row.entries.iter_mut().for_each(|entry| entry.1 *= scale);
    }
    random.shuffle(&mut mip.rows);
    mip
}

/// It needs several cutoffs, and a tree under each.
pub fn hard() -> Mip {
    gap(6, 50, 0.8, &mut Rng::with_seed(3))
}

pub fn search(solved: &Model<Solved>) -> Option<AssignmentStatistics> {
    solved.pci_statistics().unwrap().assignment
}

#[test]
fn optima_match_scip_alone() {
    let seeds = std::env::var("SCIP_PCI_SEEDS").map_or(200, |seeds| seeds.parse().unwrap());
    let (mut searched, mut branched, mut infeasible) = (0, 0, 0);
    for seed in 0..seeds {
        let mip = drawn(seed);
        let threads = if seed % 3 == 2 { 3 } else { 1 };
        let (alone, solved) =
            (mip.model().solve(), mip.with_levels(Preset::Auto).set_param(THREADS, threads).solve());
        assert_eq!(solved.status(), alone.status(), "seed {seed}");
        let is_optimal = alone.status() == Status::Optimal;
        assert!(
            !is_optimal || close(solved.obj_val(), alone.obj_val()),
            "seed {seed}: {} for {}",
            solved.obj_val(),
            alone.obj_val()
        );
        let search = search(&solved).inspect(|search| assert!(search.gave_bound, "seed {seed}"));
        searched += u64::from(search.is_some());
        branched += u64::from(search.is_some_and(|search| search.nodes > 3));
        infeasible += u64::from(search.is_some() && !is_optimal);
    }
    assert!(
        2 * searched > seeds && 20 * branched > seeds && infeasible > 0,
        "{searched} {branched} {infeasible}"
    );
}

#[test]
fn limits_stop_it_with_a_solution_and_a_bound_and_it_goes_on() {
    let whole = hard().with_levels(Preset::Auto).solve();
    let (optimum, first) = (whole.obj_val(), search(&whole).unwrap());
    assert!(first.cutoffs > 1 && first.nodes > 10 && first.nodes == whole.n_nodes() as u64, "{first:?}");
    assert_eq!(search(&hard().with_levels(Preset::Auto).solve()).unwrap().iterations, first.iterations);

    let stopped = hard().with_levels(Preset::Auto).set_param("limits/nodes", 1_i64).solve();
    assert_eq!(stopped.status(), Status::NodeLimit);
    assert!(0.99 * optimum < stopped.best_bound() && stopped.best_bound() <= optimum);
    assert!(optimum <= stopped.obj_val() && stopped.obj_val() < 1.02 * optimum);
    let stopped = stopped.set_param("limits/nodes", -1_i64);
    // SAFETY: the model keeps its SCIP alive, and a stopped solve may go on.
    assert_eq!(unsafe { ffi::SCIPsolve(stopped.scip_ptr()) }, ffi::SCIP_Retcode_SCIP_OKAY);
    assert!(stopped.status() == Status::Optimal && close(stopped.obj_val(), optimum));
    assert_eq!(stopped.free_transform().int_param("presolving/maxrounds"), -1);
}

#[test]
fn it_stands_aside_where_it_could_change_what_was_asked_or_would_not_pay() {
    let mip = gap(3, 12, 0.9, &mut Rng::with_seed(1));
    let model = || mip.with_levels(Preset::Auto);
    assert!(search(&model().solve()).is_some());
    let mut lazy = model();
    lazy.include_conshdlr("lazy", "", -1, -1, Box::new(AcceptsAll));
    let (mut alike, mut even) = (mip.clone(), mip.clone());
    (12..36).for_each(|var| alike.vars[var].cost = mip.vars[var % 12].cost);
    even.rows[..3].iter_mut().flat_map(|row| &mut row.entries).for_each(|entry| entry.1 = 15.0);
    for model in [
        lazy,
        model().set_param("misc/allowstrongdualreds", false),
        model().set_param("separating/pci/assignment", false),
        model().set_param("separating/pci/hull", true),
        mip.with_levels(Preset::Paper),
        alike.with_levels(Preset::Auto),
        even.with_levels(Preset::Auto),
    ] {
        assert_eq!(search(&model.solve()), None);
    }
}

#[test]
fn beside_another_row_the_location_search_or_else_the_hull_runs() {
    let mut mip = gap(4, 25, 0.55, &mut Rng::with_seed(2));
    mip.row(-INFINITY, (0..100).step_by(3).map(|var| (var, 1.0)).collect(), 7.0);
    assert!(mip.with_levels(Preset::Auto).solve().pci_statistics().unwrap().location.unwrap().gave_bound);
    let solved = mip.with_levels(Preset::Auto).set_param("separating/pci/location", false).solve();
    assert!(close(solved.obj_val(), mip.optimum()) && search(&solved).is_none());
    let found = solved.pci_statistics().unwrap().found;
    assert!(found.iter().any(|&(family, count)| family == Family::Hull && count > 0), "{found:?}");
    assert_eq!(solved.int_param("separating/gomory/freq"), -1);

    // Every solution costs the same, so no cut can move the bound.
    mip.vars.iter_mut().for_each(|var| var.cost = 1.0);
    let solved = mip.with_levels(Preset::Auto).set_heuristics(ParamSetting::Off).solve();
    assert!(solved.pci_statistics().unwrap().is_withdrawn && solved.int_param("separating/gomory/freq") > 0);
}

#[test]
fn cuts_that_fail_their_trial_leave_scips_run_as_it_was() {
    let mut withdrawn = 0;
    for seed in 0..3 {
        let (mut random, mut mip) = (Rng::with_seed(seed), Mip::default());
        (0..34).for_each(|_| _ = mip.binary(-f64::from(random.u8(100..))));
        (0..3).for_each(|_| {
            mip.row(-INFINITY, (0..34).map(|var| (var, random.u8(20..).into())).collect(), 2200.0)
        });
        let (alone, solved) = (mip.model().solve(), mip.with_levels(Preset::Auto).solve());
        let statistics = solved.pci_statistics().unwrap();
        withdrawn += u32::from(statistics.is_withdrawn);
        let run = |solved: &Model<Solved>| (solved.n_nodes(), solved.n_lp_iterations());
        assert!(statistics.total_found() > 0 || run(&solved) == run(&alone), "seed {seed}");
        let forced = mip
            .with_levels(Preset::Auto)
            .set_param("separating/pci/trial", false)
            .set_param("limits/nodes", 1_i64);
        assert!(forced.solve().pci_statistics().unwrap().total_found() > 0);
    }
    assert!(withdrawn > 0);
}
