//! What the user set stays set, and nothing of SCIP's is off unless our replacement runs.

use std::ffi::CStr;
use std::ptr::null_mut;

use russcip::prelude::*;
use russcip::{ConshdlrResult, ProblemCreated, Solution, Solving, ffi};
use scip_pci::{PciExt, Preset, raw};

use crate::mip::{INFINITY, Mip, close, root_bounds};

const GOMORY: &str = "separating/gomory/freq";
const RENS: &str = "heuristics/rens/freq";
const BEST_FIRST: &str = "nodeselection/bfs/stdpriority";

fn auto(mip: &Mip) -> Model<ProblemCreated> {
    mip.with(Preset::Auto).set_param("limits/nodes", 1_i64)
}

/// Whether SCIP's cuts and its heuristics are on at the end of a solve.
fn left_on(model: Model<ProblemCreated>) -> (bool, bool) {
    let solved = model.solve();
    (solved.int_param(GOMORY) >= 0, solved.int_param(RENS) >= 0)
}

fn okay(retcode: ffi::SCIP_Retcode) {
    assert_eq!(retcode, ffi::SCIP_Retcode_SCIP_OKAY);
}

#[test]
fn small_and_lopsided_networks_get_the_network_preset() {
    for size in [4, 6, 7] {
        assert_eq!(left_on(auto(&Mip::fctp(size, 1))), (false, false), "{size}");
    }
    let mut lopsided = Mip::default();
    (0..4).for_each(|_| lopsided.row(-INFINITY, Vec::new(), 41.0));
    for sink in 0..26 {
        let demand = f64::from(3 + sink % 7);
        lopsided.row(demand, Vec::new(), demand);
        let row = lopsided.rows.len() - 1;
        for source in 0..4 {
            let charge = f64::from(100 + 37 * sink * (1 + source as i32) % 200);
            let (x, y) = (lopsided.var(0.0, INFINITY, 0.0, false), lopsided.binary(charge));
            [source, row].into_iter().for_each(|node| lopsided.rows[node].entries.push((x, 1.0)));
            lopsided.row(-INFINITY, vec![(x, 1.0), (y, -demand)], 0.0);
        }
    }
    assert_eq!(left_on(auto(&lopsided)), (false, false));
}

#[test]
fn negated_variables_do_not_hide_a_network() {
    let mut mip = Mip::fctp(6, 1);
    let optimum = mip.optimum();
    // The first indicator now says that its arc is closed, and the arc's bound is made below.
    let (charge, link) = (mip.vars[1].cost, mip.rows[12].entries.pop().unwrap());
    mip.vars[1].cost = -charge;
    let model = mip.with(Preset::Auto);
    let (scip, mut open) = (model.scip_ptr(), null_mut());
    // SAFETY: the model keeps its SCIP alive, and has a variable and a constraint of these names.
    unsafe {
        okay(ffi::SCIPgetNegatedVar(scip, ffi::SCIPfindVar(scip, c"v1".as_ptr()), &mut open));
        okay(ffi::SCIPaddCoefLinear(scip, ffi::SCIPfindCons(scip, c"r12".as_ptr()), open, link.1));
    }
    let solved = model.solve();
    assert!(close(solved.obj_val(), optimum - charge) && solved.int_param(RENS) == -1);
    assert!(solved.find_heur("pcisearch").unwrap().n_sols_found() > 0);
}

#[test]
fn scips_cuts_stay_on_when_ours_cannot_run() {
    let mip = Mip::fctp(6, 1);
    for (name, value) in
        [("freq", -1), ("freq", 0), ("maxroundsroot", 0), ("maxsepacuts", 0), ("maxrowlength", 3)]
    {
        assert_eq!(
            left_on(auto(&mip).set_param(&format!("separating/pci/{name}"), value)),
            (true, true),
            "{name}"
        );
    }
    assert_eq!(left_on(auto(&mip).set_param("separating/pci/heuristic", false)), (true, true));
    let mut dynamic = auto(&mip);
    let row = dynamic.find_cons("r0").unwrap();
    dynamic.set_cons_removable(&row, true);
    assert_eq!(left_on(dynamic), (true, true));
}

#[test]
fn scips_heuristics_stay_on_when_the_local_search_cannot_run() {
    let mip = Mip::fctp(6, 1);
    assert_eq!(left_on(auto(&mip).set_param("separating/pci/localsearch", 0.0)), (false, true));
    assert_eq!(left_on(auto(&mip).set_param("heuristics/pcisearch/freq", -1)), (false, true));
    let mut opened = mip.clone();
    for source in 0..6 {
        let (open, supply) = (opened.binary(500.0), opened.rows[source].rhs);
        let row = &mut opened.rows[source];
        row.entries.push((open, -2.0 * supply));
        (row.lhs, row.rhs) = (-INFINITY, 0.0);
    }
    assert_eq!(left_on(auto(&opened)), (true, true));
}

#[test]
fn switching_our_cuts_off_during_a_solve_brings_scips_back() {
    let stopped = auto(&Mip::fctp(10, 1)).solve();
    assert_eq!((stopped.status(), stopped.int_param(GOMORY)), (Status::NodeLimit, -1));
    let stopped = stopped.set_param("separating/pci/freq", -1).set_param("limits/nodes", 3_i64);
    // SAFETY: the model keeps its SCIP alive, and a stopped solve may go on.
    okay(unsafe { ffi::SCIPsolve(stopped.scip_ptr()) });
    assert_eq!(stopped.int_param(GOMORY), 10);
}

/// Stands for lazy constraints.
pub struct AcceptsAll;

impl Conshdlr for AcceptsAll {
    fn check(&mut self, _: Model<Solving>, _: SCIPConshdlr, _: &Solution) -> bool {
        true
    }

    fn enforce(&mut self, _: Model<Solving>, _: SCIPConshdlr) -> ConshdlrResult {
        ConshdlrResult::Feasible
    }
}

#[test]
fn a_handler_without_constraints_keeps_scips_settings() {
    let mut model = auto(&Mip::fctp(6, 1));
    model.include_conshdlr("lazy", "", -1, -1, Box::new(AcceptsAll));
    assert_eq!(left_on(model), (true, true));
}

#[test]
fn settings_made_between_solves_stay() {
    let solved = auto(&Mip::fctp(6, 1)).solve();
    // SAFETY: the model keeps its SCIP alive.
    okay(unsafe {
        ffi::SCIPsetHeuristics(solved.scip_ptr(), ffi::SCIP_ParamSetting_SCIP_PARAMSETTING_OFF, 1)
    });
    let freed = solved.set_param("separating/zerohalf/freq", 7).free_transform().solve().free_transform();
    assert_eq!([RENS, "separating/zerohalf/freq", GOMORY].map(|name| freed.int_param(name)), [-1, 7, 10]);

    let replaced = Mip::default()
        .with(Preset::Network)
        .set_separating(ParamSetting::Off)
        .set_pci_preset(Preset::Default)
        .unwrap();
    assert_eq!([GOMORY, RENS].map(|name| replaced.int_param(name)), [-1, 0]);
}

#[test]
fn plugins_that_the_user_tuned_stay_on() {
    let mip = Mip::fctp(6, 1);
    assert_eq!(left_on(auto(&mip).set_param("separating/gomory/maxroundsroot", 3)), (true, false));
    assert_eq!(left_on(auto(&mip).set_param("heuristics/rens/maxnodes", 9_i64)), (false, true));
    assert_eq!(left_on(auto(&mip).set_separating(ParamSetting::Aggressive)), (true, false));
}

#[test]
fn the_users_node_selector_comes_first() {
    let mip = Mip::fctp(6, 1);
    for (selector, priority) in [("dfs", 300_000), ("estimate", 200_001), ("estimate", 0)] {
        let solved = auto(&mip).set_param(&format!("nodeselection/{selector}/stdpriority"), priority).solve();
        assert_eq!(solved.int_param(BEST_FIRST), 100_000, "{selector}");
    }
    assert_eq!(auto(&mip).solve().int_param(BEST_FIRST), 200_001);
}

#[test]
fn the_backoff_is_restored_only_after_a_reset() {
    const BACKOFF: &str = "separating/pci/expbackoff";
    let solved = Mip::fctp(3, 1).with(Preset::Default).set_param(BACKOFF, 4).solve();
    assert_eq!(solved.int_param(BACKOFF), 4);
    let model = solved.free_transform();
    // SAFETY: the model keeps its SCIP alive.
    okay(unsafe { ffi::SCIPresetParams(model.scip_ptr()) });
    assert_eq!(model.hide_output().solve().int_param(BACKOFF), 1);
}

#[test]
fn a_copy_can_take_a_preset_back() {
    let mip = Mip::fctp(6, 1);
    let (by_name, by_auto) = (mip.with(Preset::Network), auto(&mip).solve());
    for source in [by_name.scip_ptr(), by_auto.scip_ptr()] {
        let (mut copy, mut valid) = (null_mut(), 0);
        // SAFETY: the models keep their SCIPs alive; the copy is ours and is freed at the end.
        unsafe {
            let get = |scip, name: &CStr| ffi::SCIPparamGetInt(ffi::SCIPgetParam(scip, name.as_ptr()));
            okay(ffi::SCIPcreate(&mut copy));
            okay(ffi::SCIPcopyOrig(source, copy, null_mut(), null_mut(), c"".as_ptr(), 0, 1, 0, &mut valid));
            assert_eq!((valid, get(copy, c"separating/gomory/freq")), (1, -1));
            raw::set_preset(copy.cast(), Preset::Default).unwrap();
            assert_eq!([copy, source].map(|scip| get(scip, c"separating/gomory/freq")), [10, -1]);
            okay(ffi::SCIPfree(&mut copy));
        }
    }
}

#[test]
fn the_local_search_works_with_variables_that_the_user_did_not_make() {
    let mip = Mip::fctp(8, 1);
    let model =
        mip.with(Preset::Default).set_heuristics(ParamSetting::Off).set_param("heuristics/pcisearch/freq", 1);
    let model = model.set_param("presolving/maxrounds", 0).set_param("limits/nodes", 1_i64);
    let (scip, mut variable, kind) = (model.scip_ptr(), null_mut(), ffi::SCIP_Vartype_SCIP_VARTYPE_INTEGER);
    // SAFETY: the model keeps its SCIP alive, and a transformed problem takes variables.
    unsafe {
        okay(ffi::SCIPpresolve(scip));
        okay(ffi::SCIPcreateVarBasic(scip, &mut variable, c"new".as_ptr(), 0.0, 5.0, 0.0, kind));
        okay(ffi::SCIPaddVar(scip, variable));
        okay(ffi::SCIPreleaseVar(scip, &mut variable));
    }
    let solved = model.set_param("separating/pci/localsearch", 100.0).solve();
    assert!(close(solved.obj_val(), mip.optimum()));
    assert!(solved.find_heur("pcisearch").unwrap().n_best_sols_found() > 0);
}

#[test]
fn scips_separators_get_their_turn_beside_a_network() {
    let mut mip = Mip::fctp(6, 1);
    let batches: Vec<usize> = (0..12).map(|i| mip.var(0.0, 20.0, f64::from(400 + 13 * i), true)).collect();
    for (i, &batch) in batches.iter().enumerate() {
        let loose = mip.var(0.0, INFINITY, 150.0, false);
        mip.row(
            (13 + 7 * i % 23) as f64,
            vec![(batch, 11.0), (batches[(i + 1) % 12], 3.0), (loose, 1.0)],
            INFINITY,
        );
    }
    mip.row(-INFINITY, batches.iter().chain(&[1, 3, 5]).map(|&var| (var, 1.0)).collect(), 40.0);
    for rounds in [-1, 5] {
        let [ours, alone] = [Preset::Default, Preset::Off].map(|preset| {
            let model = mip
                .with(preset)
                .set_param("limits/nodes", 1_i64)
                .set_param("separating/maxroundsroot", rounds);
            let solved = model.set_heuristics(ParamSetting::Off).solve();
            root_bounds(&solved).1.min(solved.best_bound())
        });
        assert!(ours > 0.99 * alone, "{rounds} rounds: {ours} against {alone}");
    }
}
