//! However a network is written and extended, every preset finds the optimum that SCIP alone finds.
//!
//! `SCIP_PCI_MODELS` sets the seeds, as a count or as a range such as `500..1000`.

use russcip::ProblemCreated;
use russcip::prelude::*;
use scip_pci::{PciExt, Preset};

use crate::mip::close;
use crate::styles::Draw;

/// Solves, and returns the optimum or `None`. The model can then be solved again.
fn solve(model: Model<ProblemCreated>) -> (Model<ProblemCreated>, Option<f64>, bool) {
    let solved = model.solve();
    assert!(matches!(
        solved.status(),
        Status::Optimal | Status::Infeasible | Status::Inforunbd | Status::Unbounded
    ));
    let optimum = (solved.status() == Status::Optimal).then(|| solved.obj_val());
    let by_levels = solved.pci_statistics().unwrap().levels.is_some_and(|levels| levels.gave_bound);
    (solved.free_transform(), optimum, by_levels)
}

fn agree(a: Option<f64>, b: Option<f64>) -> bool {
    // SCIP's tolerances move an optimum by more than a relative 1e-6 where it is near 0.
    a.zip(b).map_or(a == b, |(a, b)| close(a, b) || (a - b).abs() < 1e-3)
}

#[test]
fn every_preset_agrees_with_scip_alone() {
    let text = std::env::var("SCIP_PCI_MODELS").unwrap_or("400".into());
    let (first, end) = text.split_once("..").unwrap_or(("0", &text));
    let seeds: std::ops::Range<u64> = first.parse().unwrap()..end.parse().unwrap();
    let (mut by_levels, mut feasible, mut scips_errors, mut wrong) = (0, 0, Vec::new(), Vec::new());
    for seed in seeds.clone() {
        let Draw { mip, maximises, features, .. } = Draw::new(seed);
        let fresh = |preset| {
            let model = mip.with_levels(preset).set_obj_sense(if maximises {
                ObjSense::Maximize
            } else {
                ObjSense::Minimize
            });
            // No solution is to pass from one solve to the next.
            model.set_param("limits/maxorigsol", 0)
        };
        let (mut model, mut expected, _) = solve(fresh(Preset::Off));
        for preset in [Preset::Default, Preset::Network, Preset::Auto, Preset::Paper] {
            // Presolving solves many of these by itself, and would hide the level model.
            let presolves = (seed + preset as u64).is_multiple_of(2);
            let prepared = model
                .set_pci_preset(preset)
                .unwrap()
                .set_param("presolving/maxrounds", -i32::from(presolves));
            let (next, found, used_levels) = solve(prepared);
            model = next;
            by_levels += u64::from(used_levels);
            if !agree(found, expected) {
                let careful =
                    fresh(Preset::Off).set_presolving(ParamSetting::Off).set_separating(ParamSetting::Off);
                expected = solve(careful.set_param("numerics/feastol", 1e-8)).1;
                if agree(found, expected) {
                    scips_errors.push(seed);
                } else {
                    wrong.push(format!("seed {seed}, {preset}, levels {used_levels}: {found:?} for {expected:?} with {features:?}"));
                }
            }
        }
        feasible += u64::from(expected.is_some());
    }
    let count = seeds.end - seeds.start;
    println!(
        "{count} models, {feasible} with an optimum, {by_levels} solves by levels; SCIP's defaults erred on {scips_errors:?}"
    );
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(2 * feasible > count && by_levels > count, "the models are too easy to test anything");
}
