//! How our searches share a solve with SCIP, and what the user's callbacks and SCIP's pool see of them.

use std::cell::Cell;
use std::ptr::null_mut;
use std::rc::Rc;

use russcip::prelude::*;
use russcip::{Event, ProblemCreated, SCIPEventhdlr, Solved, Solving, ffi};
use scip_pci::{PciExt, Preset};

use crate::assignments::{self, gap, search};
use crate::levels::{assert_proved_by_levels, hard, levels, resume};
use crate::mip::{INFINITY, Mip, close};

/// Our searches alone need millions of nodes for the models that SCIP solves at once.
const MAX_NODES: i64 = 50_000;

/// Clients with the same weight at every site. The sites' rows come first.
fn clients_and_sites(
    weights: &[f64],
    sites: usize,
    capacity: f64,
    cost: impl Fn(usize, usize) -> f64,
) -> Mip {
    let mut mip = Mip::default();
    (0..sites).for_each(|_| mip.row(-INFINITY, Vec::new(), capacity));
    for (client, &weight) in weights.iter().enumerate() {
        let choices: Vec<usize> = (0..sites).map(|site| mip.binary(cost(client, site))).collect();
        choices.iter().enumerate().for_each(|(site, &choice)| mip.rows[site].entries.push((choice, weight)));
        mip.row(1.0, choices.into_iter().map(|choice| (choice, 1.0)).collect(), 1.0);
    }
    mip
}

fn weights(count: usize) -> Vec<f64> {
    (0..count).map(|client| (6 + client * 11 % 25) as f64).collect()
}

/// Solves under both presets, and requires that a search of ours began and SCIP ended the solve.
#[track_caller]
fn assert_scip_steps_in(mip: &Mip, optimum: Option<f64>) {
    for preset in [Preset::Default, Preset::Auto] {
        let model = mip.with_levels(preset).set_param("separating/pci/packing", false);
        let solved = model.set_param("limits/totalnodes", MAX_NODES).solve();
        assert_eq!(solved.status(), if optimum.is_some() { Status::Optimal } else { Status::Infeasible });
        assert!(optimum.is_none_or(|optimum| close(solved.obj_val(), optimum)), "{}", solved.obj_val());
        let gave_bound =
            levels(&solved).map(|own| own.gave_bound).or(search(&solved).map(|own| own.gave_bound));
        assert_eq!(gave_bound, Some(false), "{preset}");
        assert_eq!(solved.int_param("presolving/maxrounds"), -1);
    }
}

#[test]
fn auto_presolves_a_transportation_problem_only_if_scip_takes_over() {
    const ROUNDS: &str = "presolving/maxrounds";
    let mip = Mip::fctp(9, 3);
    let solved = mip.with_levels(Preset::Auto).solve();
    assert!(levels(&solved).unwrap().gave_bound && solved.int_param(ROUNDS) == 0);
    let optimum = solved.obj_val();
    assert_eq!(solved.free_transform().int_param(ROUNDS), -1);
    for (name, value, rounds) in [(ROUNDS, 5, 5), ("limits/restarts", 0, -1)] {
        assert_eq!(mip.with_levels(Preset::Auto).set_param(name, value).solve().int_param(ROUNDS), rounds);
    }

    let stopped = mip.with_levels(Preset::Auto).set_param("limits/solutions", 1).solve();
    assert!(stopped.status() == Status::SolutionLimit && stopped.int_param(ROUNDS) == 0);
    let stopped = stopped.set_param("limits/solutions", -1).set_param("separating/pci/levels", false);
    resume(&stopped);
    assert!(stopped.status() == Status::Optimal && close(stopped.obj_val(), optimum));
    assert_eq!(stopped.int_param(ROUNDS), -1);
}

#[test]
fn scip_sees_that_too_few_sites_may_open() {
    let weights = weights(24);
    let capacity = ((weights.iter().sum::<f64>() - 1.0) / 4.0).floor();
    let mut mip = clients_and_sites(&weights, 7, 0.0, |client, site| {
        (1 + (7 * client + 13 * site * (client + 2)) % 61) as f64
    });
    let gates: Vec<(usize, f64)> = (0..7).map(|_| (mip.binary(10.0), 1.0)).collect();
    gates.iter().enumerate().for_each(|(site, gate)| mip.rows[site].entries.push((gate.0, -capacity)));
    mip.row(-INFINITY, gates, 4.0);
    assert_scip_steps_in(&mip, None);
}

#[test]
fn without_the_packing_search_scip_solves_costs_that_depend_only_on_the_site() {
    let mip = clients_and_sites(&weights(28), 5, 110.0, |_, site| (1 + 4 * site) as f64);
    assert_scip_steps_in(&mip, Some(mip.optimum()));
    let solved = mip.with_levels(Preset::Auto).solve();
    assert!(close(solved.obj_val(), mip.optimum()) && crate::packings::search(&solved).unwrap().gave_bound);
}

#[test]
fn scip_sees_that_arcs_in_conflict_leave_a_sink_unserved() {
    let (sources, sinks, mut mip) = (8, 9, Mip::default());
    (0..sources).for_each(|_| mip.row(-INFINITY, Vec::new(), 25.0));
    (0..sinks).for_each(|sink| mip.row((5 + sink % 6) as f64, Vec::new(), (5 + sink % 6) as f64));
    for source in 0..sources {
        let mut opened = Vec::new();
        for sink in 0..sinks {
            let flow = mip.var(0.0, INFINITY, (1 + (3 * source + 5 * sink) % 8) as f64, false);
            let open = mip.binary((20 + (11 * source * (sink + 1)) % 47) as f64);
            [source, sources + sink].iter().for_each(|&node| mip.rows[node].entries.push((flow, 1.0)));
            mip.row(-INFINITY, vec![(flow, 1.0), (open, -10.0)], 0.0);
            opened.iter().for_each(|&other| mip.row(-INFINITY, vec![(other, 1.0), (open, 1.0)], 1.0));
            opened.push(open);
        }
    }
    assert_scip_steps_in(&mip, None);
}

#[test]
fn on_a_network_of_low_suitability_scips_run_stays_its_own() {
    let (mut random, mut mip, sites) = (fastrand::Rng::with_seed(2), Mip::default(), 14);
    for _ in 0..sites {
        let open = mip.binary(random.u32(300..900).into());
        mip.row(-INFINITY, vec![(open, -f64::from(random.u8(90..220)))], 0.0);
    }
    for demand in weights(45) {
        let flows: Vec<usize> =
            (0..sites).map(|_| mip.var(0.0, INFINITY, 10.0 * random.f64(), false)).collect();
        flows.iter().enumerate().for_each(|(site, &flow)| mip.rows[site].entries.push((flow, 1.0)));
        mip.row(demand, flows.into_iter().map(|flow| (flow, 1.0)).collect(), demand);
    }
    let run = |solved: &Model<Solved>| (solved.n_nodes(), solved.n_lp_iterations());
    let solved = mip.with_levels(Preset::Auto).set_param("separating/pci/location", false).solve();
    assert!(levels(&solved).is_some_and(|levels| !levels.gave_bound));
    assert_eq!(run(&solved), run(&mip.model().solve()));
}

/// Interrupts the solve at the last of so many events.
struct Interrupter(EventMask, Rc<Cell<u32>>);

impl Eventhdlr for Interrupter {
    fn get_type(&self) -> EventMask {
        self.0
    }

    fn execute(&mut self, model: Model<Solving>, _: SCIPEventhdlr, _: Event) {
        if self.1.replace(self.1.get().saturating_sub(1)) == 1 {
            // SAFETY: the model keeps its SCIP alive, which is solving.
            unsafe { ffi::SCIPinterruptSolve(model.scip_ptr()) };
        }
    }
}

fn interrupted(mut model: Model<ProblemCreated>, events: EventMask, count: u32) -> Model<Solved> {
    model.include_eventhdlr("rule", "", Box::new(Interrupter(events, Rc::new(Cell::new(count)))));
    let stopped = model.set_param("limits/totalnodes", 2_000_i64).solve();
    assert_eq!(stopped.status(), Status::UserInterrupt);
    stopped
}

#[test]
fn a_stopping_rule_on_solved_nodes_fires_and_sees_the_bound_of_the_search() {
    // With amounts in the hundreds, the search would take minutes.
    let (mut mip, mut random) = (Mip::fctp(16, 1).magnified(40.0), fastrand::Rng::with_seed(1));
    for source in 0..16 {
        let less = f64::from(random.u8(..40));
        for node in [source, 16 + (source + 3) % 16] {
            (mip.rows[node].lhs, mip.rows[node].rhs) = (mip.rows[node].lhs - less, mip.rows[node].rhs - less);
        }
    }
    let stopped = interrupted(mip.with_levels(Preset::Auto), EventMask::NODE_SOLVED, 30);
    let own = levels(&stopped).unwrap();
    assert!(
        own.gave_bound && stopped.best_bound() >= own.root_bound.unwrap() - 1e-3,
        "{own:?} {}",
        stopped.best_bound()
    );
}

#[test]
fn after_an_interrupt_scip_solves_no_lp_and_the_search_can_go_on() {
    let stopped = interrupted(hard().with_levels(Preset::Default), EventMask::BEST_SOL_FOUND, 1);
    assert_eq!(stopped.n_lp_iterations(), 0);
    resume(&stopped);
    assert_proved_by_levels(&stopped, hard().with_levels(Preset::Auto).solve().obj_val());
}

#[test]
fn the_pool_gets_solutions_that_are_not_the_best() {
    let others = |mip: Mip| {
        let solved = mip.with_levels(Preset::Auto).set_heuristics(ParamSetting::Off).solve();
        // SAFETY: the model keeps its SCIP alive.
        solved.n_sols() as i64 - unsafe { ffi::SCIPgetNBestSolsFound(solved.scip_ptr()) }
    };
    let of_networks: i64 = (0..30).map(|seed| others(Mip::fctp(12, seed).with_a_side_row())).sum();
    let of_assignment: i64 =
        (0..30).map(|seed| others(gap(4, 30, 0.8, &mut fastrand::Rng::with_seed(seed)))).sum();
    assert!(of_networks > 0 && of_assignment > 0, "{of_networks} {of_assignment}");
}

#[test]
fn a_relaxator_that_is_switched_off_leaves_presolving_on() {
    let model = assignments::hard().with_levels(Preset::Auto).set_param("limits/nodes", 1_i64);
    let stopped = model.set_param("relaxing/pciassign/freq", -1).solve();
    assert!(search(&stopped).is_none() && stopped.int_param("presolving/maxrounds") == -1);
}

#[test]
fn the_search_runs_with_propagation_switched_off() {
    let mip = Mip::fctp(8, 1);
    let solved = mip.with_levels(Preset::Default).set_param("propagating/maxroundsroot", 0).solve();
    assert_proved_by_levels(&solved, mip.optimum());
}

#[test]
fn a_solution_that_beats_the_bound_withdraws_the_search() {
    let stopped = hard().with_levels(Preset::Network).set_param("limits/nodes", 1_i64).solve();
    assert!(!stopped.pci_statistics().unwrap().is_contradicted && levels(&stopped).unwrap().gave_bound);
    let (mut nothing, mut is_stored) = (null_mut(), 0);
    // SAFETY: the model keeps its SCIP alive, which takes solutions while it is stopped. It does not check this one.
    unsafe {
        ffi::SCIPcreateSol(stopped.scip_ptr(), &mut nothing, null_mut());
        ffi::SCIPaddSolFree(stopped.scip_ptr(), &mut nothing, &mut is_stored);
    }
    assert!(stopped.pci_statistics().unwrap().is_contradicted && !levels(&stopped).unwrap().gave_bound);
}

#[test]
fn a_variable_that_is_added_after_presolving_withdraws_the_search() {
    let mip = Mip::fctp(6, 1);
    let (model, mut bonus) = (mip.with_levels(Preset::Default), null_mut());
    // SAFETY: the model keeps its SCIP alive, which takes variables after presolving.
    unsafe {
        let scip = model.scip_ptr();
        ffi::SCIPpresolve(scip);
        ffi::SCIPcreateVarBasic(
            scip,
            &mut bonus,
            c"bonus".as_ptr(),
            0.0,
            1.0,
            -500.0,
            ffi::SCIP_Vartype_SCIP_VARTYPE_BINARY,
        );
        assert_eq!(ffi::SCIPaddVar(scip, bonus), ffi::SCIP_Retcode_SCIP_OKAY);
        ffi::SCIPreleaseVar(scip, &mut bonus);
    }
    let solved = model.solve();
    assert!(close(solved.obj_val(), mip.optimum() - 500.0) && !levels(&solved).unwrap().gave_bound);
}
