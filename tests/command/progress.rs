//! The bounds that a terminal shows while a solve runs.

use std::sync::mpsc;

use scip_pci::Preset;
use scip_pci::internals::{Bounds, Solver};

use crate::run::Folder;

#[test]
fn bounds_are_reported_as_they_move_under_either_method() {
    let folder = Folder::new();
    for (uses_levels, size) in [(true, 20), (false, 8)] {
        folder.text(&format!("generate --sources {size} --sinks {size} --seed 1 --output {size}.lp"));
        let mut solver = Solver::new().unwrap();
        solver.set("display/verblevel", "0").unwrap();
        solver.read(&folder.0.path().join(format!("{size}.lp")), "lp").unwrap();
        solver.set_preset(Preset::Auto).unwrap();
        solver.set("separating/pci/levels", &uses_levels.to_string()).unwrap();
        let (sender, receiver) = mpsc::channel();
        solver.on_bounds(move |bounds| sender.send(bounds).unwrap()).unwrap();
        let optimum = solver.solve(false).unwrap().objective.unwrap();
        // The level model's whole search is one callback.
        assert_eq!(solver.statistics().unwrap().levels.is_some_and(|levels| levels.gave_bound), uses_levels);

        let reports: Vec<Bounds> = receiver.try_iter().collect();
        let mut bounds: Vec<f64> = reports.iter().filter_map(|report| report.dual_bound).collect();
        bounds.dedup();
        assert!(
            bounds.len() > 3 && bounds.is_sorted() && bounds.iter().all(|&bound| bound < optimum + 1e-6),
            "{bounds:?}"
        );
        assert_eq!(reports.last().unwrap().incumbent, Some(optimum));
    }
}
