//! However a network is written and extended, every preset finds the optimum that SCIP alone finds.
//!
//! `SCIP_PCI_MODELS` sets the seeds, as a count or as a range such as `500..1000`.

use std::collections::BTreeSet;

use russcip::ProblemCreated;
use russcip::prelude::*;
use scip_pci::{PciExt, Preset};

use crate::mip::{THREADS, chosen_seeds, close};
use crate::styles::Draw;

/// What one solve gave.
#[derive(Debug, Clone, Copy)]
struct Answer {
    /// As a minimum. It is infinite if there is none, and NaN if the solve fails.
    optimum: f64,
    is_by_levels: bool,
    /// Whether it ended at [`MAX_NODES`].
    is_open: bool,
}

/// Without presolving and Gomory cuts, branching alone must show that integers in the thousands
/// cannot add up to a fraction, which takes millions of nodes.
const MAX_NODES: i64 = 50_000;

/// Leaves the model ready for another solve, unless this one fails.
fn solve(slot: &mut Option<Model<ProblemCreated>>, maximises: bool) -> Answer {
    let (sense, sign) = if maximises { (ObjSense::Maximize, -1.0) } else { (ObjSense::Minimize, 1.0) };
    // No solution is to pass from one solve to the next.
    let model = slot.take().unwrap().set_obj_sense(sense).set_param("limits/maxorigsol", 0);
    let Ok(solved) = model.set_param("limits/nodes", MAX_NODES).try_solve() else {
        return Answer { optimum: f64::NAN, is_by_levels: false, is_open: false };
    };
    let is_open = solved.status() == Status::NodeLimit;
    assert!(
        is_open
            || [Status::Optimal, Status::Infeasible, Status::Inforunbd, Status::Unbounded]
                .contains(&solved.status())
    );
    let levels = solved.pci_statistics().ok().and_then(|statistics| statistics.levels);
    let optimum = if solved.status() == Status::Optimal { sign * solved.obj_val() } else { f64::INFINITY };
    *slot = Some(solved.free_transform());
    Answer { optimum, is_by_levels: levels.is_some_and(|levels| levels.gave_bound), is_open }
}

fn agree(a: f64, b: f64) -> bool {
    // SCIP's tolerances move an optimum by more than a relative 1e-6 where it is near 0.
    if a.is_finite() { close(a, b) || (a - b).abs() < 1e-3 } else { a.total_cmp(&b).is_eq() }
}

#[test]
fn every_preset_agrees_with_scip_alone() {
    check(1, 400);
}

#[test]
fn so_it_does_with_large_amounts() {
    check(128, 200);
}

fn check(scale: i32, usual_count: u64) {
    let seeds = chosen_seeds(usual_count);
    let (mut by_levels, mut feasible, mut wrong) = (0, 0, 0);
    let (mut scips_errors, mut leaks, mut open) = (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
    for seed in seeds.clone() {
        let Draw { mip, maximises, features, .. } = Draw::new(seed, scale);
        let mut slot = Some(mip.with_levels(Preset::Off));
        let Answer { optimum: expected, is_open, .. } = solve(&mut slot, maximises);
        feasible += u64::from(expected.is_finite());
        for (preset, turn) in
            [Preset::Default, Preset::Network, Preset::Auto, Preset::Paper].into_iter().zip(seed..)
        {
            // Presolving solves many of these by itself, and would hide the level model.
            let rounds = if turn % 2 == 0 { -1 } else { 0 };
            let model = slot.unwrap_or_else(|| mip.with_levels(preset)).set_pci_preset(preset).unwrap();
            let threads = if turn % 3 == 0 { 3 } else { 1 };
            slot = Some(model.set_param("presolving/maxrounds", rounds).set_param(THREADS, threads));
            let found = solve(&mut slot, maximises);
            by_levels += u64::from(found.is_by_levels);
            if is_open || found.is_open {
                open.insert(seed);
                println!("seed {seed}, {preset} is open: {found:?} for {expected}");
                continue;
            }
            if agree(found.optimum, expected) {
                continue;
            }
            // SCIP is wrong now and then. It is to blame if it disagrees with itself in the same way.
            let plain = mip.model().set_presolving(ParamSetting::Off).set_separating(ParamSetting::Off);
            let others = [
                plain.set_param("numerics/feastol", 1e-8),
                mip.model().set_param("presolving/maxrounds", rounds),
            ];
            if others
                .into_iter()
                .any(|model| agree(found.optimum, solve(&mut Some(model), maximises).optimum))
            {
                scips_errors.insert(seed);
            } else if found.optimum < expected && features.contains(&"big-M") {
                // SCIP has checked this solution, and its tolerance let a little pass a big-M.
                leaks.insert(seed);
                println!("seed {seed}, {preset} leaks: {found:?} for {expected}");
            } else {
                wrong += 1;
                println!("seed {seed}, {preset}: {found:?} for {expected} with {features:?}");
            }
        }
    }
    let count = seeds.end - seeds.start;
    println!("{count} models, {feasible} with an optimum, {by_levels} solves by levels");
    println!("SCIP alone disagrees with itself on {scips_errors:?}, and accepts a leak on {leaks:?}");
    assert!(wrong == 0 && 200 * (leaks.len() + scips_errors.len() + open.len()) as u64 <= count.max(200));
    assert!(
        2 * feasible > count && by_levels > count / scale.min(2) as u64,
        "the models are too easy to test anything"
    );
}
