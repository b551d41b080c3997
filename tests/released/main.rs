//! What release 0.1.0 promised. Not to be edited: see the README beside this file.

use std::collections::BTreeMap;
use std::process::Command;

use serde_json::Value;

const FILES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/files");
const OPTIMUM: f64 = 3880.0;

fn read(name: &str) -> String {
    std::fs::read_to_string(format!("{FILES}/{name}")).unwrap()
}

fn run(arguments: &str, path: Option<&std::path::Path>) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_scip-pci"));
    let output = command.current_dir(FILES).args(arguments.split(' ')).args(path).output().unwrap();
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn parse(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[track_caller]
fn assert_solves(arguments: &str) {
    let result = parse(&run(&format!("solve {arguments} --json"), None));
    let objective = result["objective"].as_f64().unwrap();
    assert!(result["status"] == "optimal" && (objective - OPTIMUM).abs() < 1e-3, "{arguments}: {result}");
}

/// Every key of `old` is in `new`, with a value of the same type.
#[track_caller]
fn assert_keeps_keys(old: &Value, new: &Value, path: &str) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            for (key, value) in old {
                let kept = new.get(key).unwrap_or_else(|| panic!("{path}.{key} is gone"));
                assert_keeps_keys(value, kept, &format!("{path}.{key}"));
            }
        }
        (Value::Array(old), Value::Array(new)) => {
            old.iter().zip(new).for_each(|(old, new)| assert_keeps_keys(old, new, path));
        }
        (Value::Null, _) | (_, Value::Null) => {}
        _ => assert_eq!(std::mem::discriminant(old), std::mem::discriminant(new), "{path}"),
    }
}

#[test]
fn its_models_open() {
    for extension in ["txt", "fctp", "dat", "txt.gz", "lp", "mps"] {
        assert_solves(&format!("network.{extension} --preset network"));
    }
}

#[test]
fn its_settings_files_and_parameters_are_accepted() {
    for name in ["off", "paper", "default", "network", "auto", "parameters"] {
        assert_solves(&format!("network.txt --preset default --settings {name}.set"));
    }
}

#[test]
fn its_flags_exist() {
    for line in read("flags.txt").lines() {
        let (command, flags) = line.split_once(' ').unwrap();
        let help = run(&format!("{command} --help"), None);
        for flag in flags.split(' ') {
            assert!(help.split_whitespace().any(|word| word == flag), "{command} {flag}");
        }
    }
}

#[test]
fn its_json_keys_exist() {
    for (name, arguments) in [
        ("solve", "network.txt --preset network"),
        ("bound", "network.txt --preset paper"),
        ("cuts", "--weights 5,4,3,2 --capacity 10 --point 0.2,1,1,1"),
        ("compare", "network.txt --presets paper,network --time-limit 60"),
    ] {
        let new = parse(&run(&format!("{name} {arguments} --json"), None));
        assert_keeps_keys(&parse(&read(&format!("{name}.json"))), &new, name);
    }
}

#[test]
fn its_results_are_reported() {
    let report = parse(&run("compare --merge results.jsonl --json", None));
    assert_keeps_keys(&parse(&read("compare.json")), &report, "compare");
    for (index, label) in ["paper", "network"].into_iter().enumerate() {
        assert!(
            report["summary"][index]["label"] == label && report["summary"][index]["solved"] == 1,
            "{report}"
        );
    }
}

#[test]
fn its_cut_dump_and_solution_keep_their_meaning() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("cuts.jsonl");
    run(
        "solve network.txt --preset paper --only-pci --set separating/pci/checksol=best.sol --dump-cuts",
        Some(&path),
    );
    let (old, new, solution) = (read("cuts.jsonl"), std::fs::read_to_string(path).unwrap(), read("best.sol"));
    let value = |line| {
        let mut words = str::split_whitespace(line);
        Some((words.next()?, words.next()?.parse().ok()?))
    };
    let values: BTreeMap<&str, f64> = solution.lines().filter_map(value).collect();
    assert!(!old.is_empty() && !new.is_empty());
    for cut in old.lines().chain(new.lines()).map(parse) {
        assert!(cut["family"].is_string() && cut["depth"] == 0 && cut["local"] == false, "{cut}");
        let term =
            |(name, a): (&String, &Value)| a.as_f64().unwrap() * values.get(name.as_str()).unwrap_or(&0.0);
        let activity: f64 = cut["terms"].as_object().unwrap().iter().map(term).sum();
        let is_conditional = !cut["assuming"].as_object().unwrap().is_empty();
        assert!(is_conditional || activity > cut["lhs"].as_f64().unwrap() - 1e-6, "{cut}");
    }
}
