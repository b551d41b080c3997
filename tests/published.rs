//! Tests on published instances, which are not in the repository. `SCIP_PCI_DATA` names their folder.
//!
//! `SCIP_PCI_NODES` is the node limit of each solve, and turns the slow instances on.

use std::path::PathBuf;
use std::process::Command;

use serde_json::{Value, json};

/// The LP% of the paper's Tables 2 and 1, without cuts.
const PLAIN_BOUNDS: [f64; 20] = [
    74.5, 73.2, 77.7, 71.1, 69.1, 80.2, 77.7, 73.6, 80.0, 72.1, 81.8, 82.1, 83.5, 78.7, 80.3, 86.6, 82.1,
    80.3, 83.5, 80.2,
];
/// The start of each path that is too slow for a quick run, under `default` and under `network`.
const SLOW_WITH_DEFAULT: &str = "agarwal-aneja/theta0.0 agarwal-aneja/theta0.2-0 gottlieb/ran10x10b gottlieb/ran10x26 \
    gottlieb/ran12 gottlieb/ran13 gottlieb/ran14 miplib-fixed-charge/aflow miplib-fixed-charge/exp miplib-fixed-charge/k16 \
    miplib-fixed-charge/mc7 miplib-fixed-charge/n13 miplib/22433 miplib/mik miplib/p2756 miplib/qnet1 \
    knapsack/";
const SLOW_WITH_NETWORK: &str =
    "miplib-fixed-charge/mc7 miplib/cap6000 miplib/l152lav miplib/p2756 orlib/gap-c20 knapsack/";

fn data() -> PathBuf {
    std::env::var_os("SCIP_PCI_DATA")
        .expect("SCIP_PCI_DATA must name the folder of the published instances")
        .into()
}

fn run(arguments: &[&str]) -> Value {
    let output = Command::new(env!("CARGO_BIN_EXE_scip-pci"))
        .current_dir(data())
        .args(arguments)
        .arg("--json")
        .output()
        .unwrap();
    assert!(output.status.success(), "{arguments:?}: {}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

fn table(name: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(data().join(name)).unwrap();
    text.lines().skip(1).map(|line| line.split(',').map(String::from).collect()).collect()
}

fn optima(folder: &str) -> Vec<(String, f64)> {
    let rows = table("optima.csv").into_iter().filter(|row| row[0].starts_with(folder));
    rows.filter_map(|row| Some((row[0].clone(), row[1].parse().ok()?))).collect()
}

/// In percent of the optimum, for theta 0 and then 0.2.
fn bounds(key: &str, flags: &[&str]) -> Vec<f64> {
    let percent = |(file, optimum): (String, f64)| {
        100.0 * run(&[&["bound", &file], flags].concat())[key].as_f64().unwrap() / optimum
    };
    optima("agarwal-aneja").into_iter().map(percent).collect()
}

fn mean_bounds(flags: &[&str]) -> [f64; 2] {
    let bounds = bounds("cut_bound", flags);
    [&bounds[..10], &bounds[10..]].map(|half| half.iter().sum::<f64>() / 10.0)
}

#[test]
#[ignore = "needs SCIP_PCI_DATA"]
fn the_papers_bounds_are_reproduced() {
    let plain = bounds("lp_bound", &["--preset", "paper"]);
    assert!(
        plain.len() == 20 && plain.iter().zip(PLAIN_BOUNDS).all(|(ours, paper)| (ours - paper).abs() <= 0.1),
        "{plain:?}"
    );
    let means = mean_bounds(&["--preset", "paper"]);
    assert!((means[0] - 85.1).abs() <= 0.4 && (means[1] - 89.2).abs() <= 0.4, "{means:?}");
}

#[test]
#[ignore = "needs SCIP_PCI_DATA"]
fn the_general_heuristic_comes_close_to_the_hull() {
    let binaries_of_one_row = ["--set", "separating/pci/maxsetsize=1", "--set", "separating/pci/flows=FALSE"];
    let single = mean_bounds(&binaries_of_one_row);
    assert!(single[0] >= 89.5 && single[1] >= 92.5, "{single:?}");
    let hull = mean_bounds(&[&binaries_of_one_row[..], &["--set", "separating/pci/hull=TRUE"]].concat());
    assert!((hull[0] - 90.3).abs() <= 0.1 && (hull[1] - 93.1).abs() <= 0.1, "{hull:?}");
    let sets = mean_bounds(&[]);
    assert!(sets[0] >= 92.5 && sets[1] >= 94.5, "{sets:?}");
}

#[test]
#[ignore = "needs SCIP_PCI_DATA"]
fn cuts_lists_all_of_table_5() {
    let listed = run(&["cuts", "--weights", "19,17,14,14,14,13,13,12,11,10,10,9,9,7,5", "--capacity", "158"]);
    let rows = table("table5.csv");
    assert_eq!(rows.len(), 29);
    for row in rows {
        let numbers: Vec<u32> = row[1..17].iter().map(|cell| cell.parse().unwrap()).collect();
        let same = |cut: &&Value| cut["coefficients"] == json!(numbers[..15]) && cut["rhs"] == numbers[15];
        let found: Vec<_> = listed["inequalities"]
            .as_array()
            .unwrap()
            .iter()
            .filter(same)
            .map(|cut| (&cut["facet"], &cut["family"]))
            .collect();
        assert_eq!(found, [(&json!(true), &json!(row[17]))], "row {}", row[0]);
    }
}

#[test]
#[ignore = "needs SCIP_PCI_DATA"]
fn levels_prove_the_published_optima() {
    let files = [optima("agarwal-aneja"), optima("gottlieb")].concat();
    assert_eq!(files.len(), 31);
    for (file, optimum) in files {
        let result = run(&["solve", &file, "--preset", "default"]);
        assert!(result["status"] == "optimal" && result["method"] == "levels", "{file}: {result}");
        assert!(
            (result["objective"].as_f64().unwrap() - optimum).abs() <= 1e-6 * optimum,
            "{file}: {result}"
        );
    }
}

fn check_optima(preset: &str, slow: &str) {
    let nodes = std::env::var("SCIP_PCI_NODES").ok();
    let mut solved = 0;
    for (file, optimum) in optima("")
        .into_iter()
        .filter(|(file, _)| nodes.is_some() || !slow.split_whitespace().any(|slow| file.starts_with(slow)))
    {
        let result = run(&[
            "solve",
            &file,
            "--preset",
            preset,
            "--set",
            "separating/pci/levels=FALSE",
            "--node-limit",
            nodes.as_deref().unwrap_or("30"),
        ]);
        let slack = 1e-6 * optimum.abs().max(1.0);
        // All of them are minimisation problems.
        assert!(result["dual_bound"].as_f64().unwrap() <= optimum + slack, "{file}: {result}");
        assert!(
            result["objective"].as_f64().is_none_or(|objective| objective >= optimum - slack),
            "{file}: {result}"
        );
        if result["status"] == "optimal" {
            assert!(result["objective"].as_f64().unwrap() <= optimum + slack, "{file}: {result}");
            solved += 1;
        }
    }
    assert!(solved >= 10, "only {solved} were solved");
}

#[test]
#[ignore = "needs SCIP_PCI_DATA"]
fn default_agrees_with_the_published_optima() {
    check_optima("default", SLOW_WITH_DEFAULT);
}

#[test]
#[ignore = "needs SCIP_PCI_DATA"]
fn network_agrees_with_the_published_optima() {
    check_optima("network", SLOW_WITH_NETWORK);
}
