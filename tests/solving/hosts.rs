//! The plugin under whatever a host may do to its SCIP.

use std::ptr::null_mut;

use russcip::prelude::*;
use russcip::{Solving, ffi};
use scip_pci::{Error, PciExt, Preset, raw};

use crate::mip::{INFINITY, Mip, assert_solved_with_cuts, bare, close};

fn problem() -> (Mip, f64) {
    let mip = Mip::fctp(8, 1);
    let optimum = mip.optimum();
    (mip, optimum)
}

#[test]
fn restarts_find_the_network_again() {
    let mip = Mip::fctp(12, 1);
    let optimum = mip.with(Preset::Network).solve().obj_val();
    let model = mip
        .with(Preset::Network)
        .set_param("presolving/maxrestarts", -1)
        .set_param("limits/autorestartnodes", 2);
    // Stops at the first restart, and counts what is found after it.
    let stopped = model.set_param("limits/restarts", 0).solve();
    assert_eq!(stopped.status(), Status::RestartLimit);
    let before = stopped.pci_statistics().unwrap().total_found();
    let solved = stopped.set_param("limits/restarts", -1).set_param("presolving/maxrestarts", 3);
    // SAFETY: the model keeps its SCIP alive, and a stopped solve may go on.
    let runs = unsafe {
        assert_eq!(ffi::SCIPsolve(solved.scip_ptr()), ffi::SCIP_Retcode_SCIP_OKAY);
        ffi::SCIPgetNRuns(solved.scip_ptr())
    };
    assert!(runs > 1 && solved.pci_statistics().unwrap().total_found() > before);
    assert_solved_with_cuts(&solved, optimum);
}

#[test]
fn presolving_may_be_off_or_aggressive() {
    let (mut mip, optimum) = problem();
    for integer_flows in [false, true] {
        mip.vars.iter_mut().step_by(2).for_each(|flow| flow.integer = integer_flows);
        for setting in [ParamSetting::Off, ParamSetting::Aggressive] {
            let solved = mip.with(Preset::Default).set_presolving(setting).solve();
            assert_solved_with_cuts(&solved, optimum);
            assert!(solved.pci_statistics().unwrap().network_rows > 8);
        }
    }
}

#[test]
fn every_emphasis_setting_keeps_the_optimum() {
    let mip = Mip::fctp(5, 1);
    let optimum = mip.optimum();
    for emphasis in ffi::SCIP_ParamEmphasis_SCIP_PARAMEMPHASIS_DEFAULT
        ..=ffi::SCIP_ParamEmphasis_SCIP_PARAMEMPHASIS_BENCHMARK
    {
        let model = mip.with(Preset::Default);
        assert_eq!(
            // SAFETY: the model keeps its SCIP alive.
            unsafe { ffi::SCIPsetEmphasis(model.scip_ptr(), emphasis, 1) },
            ffi::SCIP_Retcode_SCIP_OKAY
        );
        assert!(close(model.hide_output().solve().obj_val(), optimum), "emphasis {emphasis}");
    }
    for setting in [ParamSetting::Fast, ParamSetting::Aggressive] {
        assert_solved_with_cuts(&mip.with(Preset::Default).set_separating(setting).solve(), optimum);
    }
    assert_eq!(
        mip.with(Preset::Default).set_separating(ParamSetting::Off).solve().pci_statistics().unwrap().calls,
        0
    );
}

#[test]
fn maximisation_works() {
    let (mut mip, optimum) = problem();
    mip.vars.iter_mut().for_each(|var| var.cost *= -1.0);
    assert_solved_with_cuts(&mip.with(Preset::Auto).maximize().solve(), -optimum);
}

#[test]
fn solving_again_starts_afresh() {
    let (mip, optimum) = problem();
    let mut model = mip.with(Preset::Auto).solve().free_transform();
    assert_eq!(model.int_param("separating/gomory/freq"), 10, "auto must take its settings back");
    let mut changed = mip.clone();
    let vars = model.orig_vars();
    let closed: Vec<_> =
        vars.iter().filter(|var| ["v1", "v3", "v5"].contains(&var.name().as_str())).collect();
    model.add_cons(closed, &[1.0; 3], 3.0, 3.0, "open");
    changed.row(3.0, vec![(1, 1.0), (3, 1.0), (5, 1.0)], 3.0);
    assert!(changed.optimum() > optimum);
    assert_solved_with_cuts(&model.solve(), changed.optimum());
}

#[test]
fn a_second_problem_and_a_copy_keep_the_plugin() {
    let sources = [Mip::fctp(8, 1), Mip::fctp(7, 2)].map(|mip| (mip.with(Preset::Default), mip.optimum()));
    let okay = |retcode| assert_eq!(retcode, ffi::SCIP_Retcode_SCIP_OKAY);
    let (mut copy, mut valid) = (null_mut(), 0);
    // SAFETY: the models keep their SCIPs alive; the copy is ours and is freed at the end.
    unsafe {
        okay(ffi::SCIPcreate(&mut copy));
        okay(ffi::SCIPcopyOrig(
            sources[0].0.scip_ptr(),
            copy,
            null_mut(),
            null_mut(),
            c"".as_ptr(),
            0,
            1,
            0,
            &mut valid,
        ));
        for (source, optimum) in &sources {
            let (from, map) = (source.scip_ptr(), &mut null_mut());
            okay(ffi::SCIPfreeProb(copy));
            okay(ffi::SCIPhashmapCreate(map, ffi::SCIPblkmem(copy), 100));
            okay(ffi::SCIPcopyOrigProb(from, copy, *map, null_mut(), c"next".as_ptr()));
            okay(ffi::SCIPcopyOrigVars(from, copy, *map, null_mut(), null_mut(), null_mut(), 0));
            okay(ffi::SCIPcopyOrigConss(from, copy, *map, null_mut(), 0, &mut valid));
            ffi::SCIPhashmapFree(map);
            okay(ffi::SCIPsolve(copy));
            assert!(close(ffi::SCIPgetPrimalbound(copy), *optimum));
            assert!(raw::statistics(copy.cast()).unwrap().applied > 0);
        }
        okay(ffi::SCIPfree(&mut copy));
    }
}

#[test]
fn sub_scips_of_heuristics_work() {
    let (mip, optimum) = problem();
    let model = mip
        .with(Preset::Paper)
        .set_heuristics(ParamSetting::Aggressive)
        .set_param("heuristics/rens/minfixingrate", 0.0);
    let solved = model.solve();
    assert!(solved.find_heur("rens").unwrap().n_calls() > 0);
    assert_solved_with_cuts(&solved, optimum);
}

#[test]
fn several_scips_solve_on_several_threads() {
    let (mip, optimum) = problem();
    std::thread::scope(|scope| {
        for preset in [Preset::Default, Preset::Network, Preset::Auto, Preset::Paper] {
            let mip = &mip;
            scope.spawn(move || assert_solved_with_cuts(&mip.with(preset).solve(), optimum));
        }
    });
}

/// Adds one cheap item to the row `need` once the LP has been cut or branched on.
struct LateItem {
    calls: u32,
}

impl Pricer for LateItem {
    fn generate_columns(&mut self, mut model: Model<Solving>, _: SCIPPricer, _: bool) -> PricerResult {
        self.calls += 1;
        if self.calls != 2 {
            return PricerResult { state: PricerResultState::NoColumns, lower_bound: None };
        }
        let item = model.add_priced_var(0.0, 1.0, 9.9, "late", VarType::Binary);
        let row = model.find_cons("need").unwrap();
        model.add_cons_coef(&row, &item, 5.0);
        PricerResult { state: PricerResultState::FoundColumns, lower_bound: None }
    }
}

#[test]
fn modifiable_rows_are_left_alone() {
    let mut mip = Mip::default();
    let other = [7.0, 5.0, 4.0].map(|weight| (mip.binary(weight), weight));
    mip.row(10.0, other.to_vec(), INFINITY);
    let mut model = bare(mip.model(), false).include_pci().unwrap();
    let items = [0, 1, 2].map(|i| model.add_var(0.0, 1.0, 6.0, &format!("item{i}"), VarType::Binary));
    let need = model.add_cons(items.iter().collect(), &[4.0, 3.0, 3.0], 5.0, INFINITY, "need");
    model.set_cons_modifiable(&need, true);
    model.add(pricer(LateItem { calls: 0 }));
    let solved = model.solve();
    assert_solved_with_cuts(&solved, 11.0 + 9.9);
    assert_eq!(solved.pci_statistics().unwrap().knapsack_rows, 1);
}

#[test]
fn including_twice_or_too_late_is_an_error() {
    let mip = Mip::fctp(4, 1);
    assert_eq!(mip.with(Preset::Off).include_pci().err(), Some(Error::AlreadyIncluded));
    assert_eq!(mip.model().solve().include_pci().err(), Some(Error::TooLate));
    assert_eq!(mip.model().pci_statistics(), Err(Error::NotIncluded));
    // SAFETY: a null pointer is allowed.
    assert!(matches!(unsafe { raw::include(null_mut()) }, Err(Error::Argument(_))));
}

#[test]
fn a_panic_becomes_a_scip_error() {
    let model = Mip::fctp(8, 1).with(Preset::Default).on_pci_cut(|_| panic!("on purpose")).unwrap();
    assert_eq!(model.try_solve().err(), Some(Retcode::Error));
}
