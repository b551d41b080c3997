//! What the release of commit 6d7c7ad promised. Not to be edited: see the README beside this file.

#[path = "../relay.rs"]
mod relay;

use std::process::Command;

use serde_json::Value;

const FILES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/6d7c7ad/files");
const TABLES: &str = "lanes.csv --sites sites.csv";
const TABLES_OPTIMUM: f64 = 1226.5;
const TABLEAU_OPTIMUM: f64 = 667.5;
const GENERATED_OPTIMUM: f64 = 4417.0;
const ASSIGNMENT_OPTIMUM: f64 = 1853.0;
/// The best solution in the checkpoint costs 8897, so this one lies in a subproblem that is still open.
const UNFINISHED_OPTIMUM: f64 = 8822.0;

/// A copy of the frozen files, in which commands may write.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        for file in std::fs::read_dir(FILES).unwrap().map(Result::unwrap) {
            std::fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
        }
        Self(folder)
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// The line is split at spaces, and its first word is one of the two commands.
    fn command(&self, line: &str) -> Command {
        let mut words = line.split(' ');
        let mut command = Command::new(match words.next() {
            Some("pciscip") => env!("CARGO_BIN_EXE_pciscip"),
            _ => env!("CARGO_BIN_EXE_scip-pci"),
        });
        command.current_dir(self.0.path()).args(words);
        command
    }

    #[track_caller]
    fn run(&self, arguments: &str) -> String {
        let output = self.command(&format!("scip-pci {arguments}")).output().unwrap();
        assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    #[track_caller]
    fn assert_solves(&self, arguments: &str, optimum: f64) {
        assert_optimal(&parse(&self.run(&format!("solve {arguments} --json"))), optimum, arguments);
    }
}

fn parse(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[track_caller]
fn assert_optimal(result: &Value, optimum: f64, context: &str) {
    let is_right = result["objective"].as_f64().is_some_and(|objective| (objective - optimum).abs() < 1e-3);
    assert!(result["status"] == "optimal" && is_right, "{context}: {result}");
}

/// Every key of `old` is in `new`, with a value of the same type or null.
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

/// Every column of the old CSV file is in the new one.
#[track_caller]
fn assert_keeps_columns(old: &str, new: &str) {
    let [old, new] = [old, new].map(|text| text.lines().next().unwrap().split(',').collect::<Vec<_>>());
    assert!(old.iter().all(|title| new.contains(title)), "{old:?} became {new:?}");
}

#[test]
fn its_tables_and_models_open() {
    let folder = Folder::new();
    for (input, optimum) in [
        (TABLES, TABLES_OPTIMUM),
        ("tables.xlsx", TABLES_OPTIMUM),
        ("tables.lp", TABLES_OPTIMUM),
        ("tables.mps", TABLES_OPTIMUM),
        ("tables.cip", TABLES_OPTIMUM),
        ("tableau.csv", TABLEAU_OPTIMUM),
        ("continental.csv --decimal comma --encoding windows-1252", TABLEAU_OPTIMUM),
        ("generated.txt", GENERATED_OPTIMUM),
        ("generated.sun --format sun", GENERATED_OPTIMUM),
        ("generated.roberti --format roberti", GENERATED_OPTIMUM),
        ("assignment.lp", ASSIGNMENT_OPTIMUM),
    ] {
        folder.assert_solves(input, optimum);
    }
}

#[test]
fn its_seed_draws_the_same_instance() {
    let folder = Folder::new();
    for (format, extension) in [("agarwal", "txt"), ("sun", "sun"), ("roberti", "roberti")] {
        let drawn = folder.run(&format!("generate --sources 8 --sinks 8 --seed 1 --format {format}"));
        assert_eq!(drawn, folder.read(&format!("generated.{extension}")));
    }
}

#[test]
fn its_presets_and_settings_files_are_accepted() {
    let folder = Folder::new();
    for name in ["off", "paper", "default", "network", "auto"] {
        folder.assert_solves(&format!("tableau.csv --preset {name}"), TABLEAU_OPTIMUM);
        folder.assert_solves(&format!("tableau.csv --preset default --settings {name}.set"), TABLEAU_OPTIMUM);
    }
    folder.assert_solves("tableau.csv --settings parameters.set", TABLEAU_OPTIMUM);
}

#[test]
fn its_parameters_exist() {
    let folder = Folder::new();
    assert!(folder.command("pciscip -q -c").arg("set save all.set quit").status().unwrap().success());
    let today = folder.read("all.set");
    for line in folder.read("parameters.set").lines() {
        let (name, _) = line.split_once(" = ").unwrap();
        assert!(today.contains(&format!("\n{name} = ")), "{name} is gone");
    }
}

#[test]
fn its_flags_exist() {
    let folder = Folder::new();
    for line in folder.read("flags.txt").lines() {
        let (command, flags) = line.split_once(": ").unwrap();
        let help = folder.command(&format!("{command} --help")).output().unwrap().stdout;
        let help = String::from_utf8(help).unwrap();
        for flag in flags.split(' ') {
            assert!(help.split([' ', ',', '\n']).any(|word| word == flag), "{command} {flag}");
        }
    }
}

#[test]
fn its_json_keys_exist() {
    let folder = Folder::new();
    for line in folder.read("json.txt").lines() {
        let (file, arguments) = line.split_once(": ").unwrap();
        assert_keeps_keys(
            &parse(&folder.read(file)),
            &parse(&folder.run(&format!("{arguments} --json"))),
            file,
        );
    }
}

#[test]
fn its_plan_and_solution_keep_their_form() {
    let folder = Folder::new();
    folder.run(&format!("solve {TABLES} --plan new.csv --plot new.svg --solution new.sol"));
    let (old, new) = (folder.read("plan.csv"), folder.read("new.csv"));
    assert_eq!(old.lines().count(), new.lines().count());
    assert!(old.lines().all(|old| new.lines().any(|new| new.starts_with(old))), "{new}");
    let pictures = ["plan.svg", "new.svg"].map(|name| folder.read(name));
    for site in old.lines().skip(1).flat_map(|lane| lane.split(',').take(2)) {
        assert!(pictures.iter().all(|picture| picture.contains(site)), "{site}");
    }
    let solution = folder.read("new.sol");
    for name in folder.read("tables.sol").lines().map(|line| line.split(' ').next().unwrap()) {
        assert!(solution.lines().any(|line| line.starts_with(name)), "{name} is gone");
    }
}

#[test]
fn its_cut_dump_keeps_its_keys() {
    let folder = Folder::new();
    folder.run("solve generated.txt --preset paper --only-pci --node-limit 1 --dump-cuts new.jsonl");
    let [mut old, new] =
        ["cuts.jsonl", "new.jsonl"].map(|name| parse(folder.read(name).lines().next().unwrap()));
    // Another cut has other variables.
    old["terms"].as_object_mut().unwrap().clear();
    assert_keeps_keys(&old, &new, "cut");
}

#[test]
fn its_campaign_goes_on_without_solving_again() {
    let folder = Folder::new();
    let results = folder.read("results.jsonl");
    let report = parse(
        &folder.run("compare generated.txt --presets off,auto --results results.jsonl --csv new.csv --json"),
    );
    assert!(report["summary"][0]["solved"] == 1 && report["summary"][1]["solved"] == 1, "{report}");
    assert_eq!(folder.read("results.jsonl"), results);
    assert_keeps_columns(&folder.read("report.csv"), &folder.read("new.csv"));
}

#[test]
fn its_checkpoint_resumes_to_the_optimum() {
    let folder = Folder::new();
    let path = |name| folder.0.path().join(name);
    let result = relay::resume(&path("unfinished.txt"), &path("unfinished.checkpoint"));
    assert_optimal(&result, UNFINISHED_OPTIMUM, "resumed");
    assert_keeps_keys(&parse(&folder.read("cluster.json")), &result, "cluster.json");
}
