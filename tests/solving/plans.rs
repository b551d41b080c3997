//! The heuristic `pciplans`, on lot sizing with setup times.

use fastrand::Rng;
use russcip::prelude::*;
use russcip::{ProblemCreated, Solved, ffi};
use scip_pci::Preset;

use crate::mip::{INFINITY, Mip};

/// Each product needs a setup in each period in which it is made, and setups use up the period's capacity.
fn lot_sizing(products: usize, periods: usize) -> Mip {
    let (mut mip, mut random) = (Mip::default(), Rng::with_seed(1));
    (0..periods).for_each(|_| mip.row(-INFINITY, Vec::new(), 118.0 * products as f64));
    for _ in 0..products {
        let (charge, time) = (f64::from(random.u16(400..1000)), f64::from(random.u8(20..60)));
        let mut before = None;
        for period in 0..periods {
            let demand = f64::from(random.u8(20..if period < 3 { 90 } else { 180 }));
            let (made, setup) = (mip.var(0.0, INFINITY, 0.0, false), mip.binary(charge));
            let stock = mip.var(0.0, INFINITY, random.u8(1..4).into(), false);
            mip.row(demand, [(made, 1.0), (stock, -1.0)].into_iter().chain(before).collect(), demand);
            mip.row(-INFINITY, vec![(made, 1.0), (setup, -180.0 * (periods - period) as f64)], 0.0);
            mip.rows[period].entries.extend([(made, 1.0), (setup, time)]);
            before = Some((stock, 1.0));
        }
    }
    mip
}

/// Leaves only our heuristic, and stops after some nodes.
fn alone(mip: &Mip) -> Model<ProblemCreated> {
    let model = mip.with_levels(Preset::Auto).set_heuristics(ParamSetting::Off);
    model.set_param("heuristics/pciplans/freq", 1).set_param("limits/totalnodes", 30_i64)
}

/// Returns the number of its calls, and of the best solutions that it found.
fn counts(solved: &Model<Solved>) -> (i64, i64) {
    // SAFETY: the model keeps its SCIP alive, and the plugin has included this heuristic.
    unsafe {
        let heuristic = ffi::SCIPfindHeur(solved.scip_ptr(), c"pciplans".as_ptr());
        (ffi::SCIPheurGetNCalls(heuristic), ffi::SCIPheurGetNBestSolsFound(heuristic))
    }
}

#[test]
fn it_finds_good_plans_and_the_same_in_each_run() {
    let mip = lot_sizing(12, 16);
    let (first, second) = (alone(&mip).solve(), alone(&mip).solve());
    assert!(counts(&first).1 > 1, "{:?}", counts(&first));
    assert!(first.obj_val() < 1.04 * first.best_bound(), "{} and {}", first.obj_val(), first.best_bound());
    assert_eq!((counts(&first), first.obj_val()), (counts(&second), second.obj_val()));
}

#[test]
fn it_keeps_a_limit_on_solutions() {
    let solved = alone(&lot_sizing(12, 16)).set_param("limits/solutions", 1).solve();
    assert_eq!((solved.status(), counts(&solved).1, solved.n_sols()), (Status::SolutionLimit, 1, 1));
}

#[test]
fn it_leaves_out_easy_models_and_those_who_switch_it_off() {
    let easy = lot_sizing(4, 8).with_levels(Preset::Auto).solve();
    assert_eq!((easy.status(), counts(&easy)), (Status::Optimal, (0, 0)));
    let off = alone(&lot_sizing(12, 16)).set_param("separating/pci/localsearch", 0.0).solve();
    assert_eq!((off.status(), counts(&off)), (Status::TotalNodeLimit, (0, 0)));
}
