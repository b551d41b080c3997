//! `solve`, `bound`, `generate` and `shell`.

use std::io::{BufRead, BufReader, Read};
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::run::Folder;

const NO_LEVELS: &str = "--set separating/pci/levels=FALSE";

#[test]
fn the_result_has_the_fixed_keys_even_with_the_log_on() {
    let folder = Folder::with_instance();
    let result = folder.json("solve small.txt --log --statistics");
    assert_eq!((&result["status"], &result["preset"]), (&"optimal".into(), &"network".into()));
    assert!(
        ["objective", "dual_bound", "root_bound", "nodes", "seconds"]
            .iter()
            .all(|key| result[key].is_number())
    );
    assert!(
        ["seconds", "calls", "applied"].iter().all(|key| result["separator"][key].as_f64().unwrap() > 0.0)
    );
    assert!(
        result["method"] == "levels" && result["separator"]["found"]["level"] == result["levels"]["cuts"]
    );
    let by_cuts = folder.json(&format!("solve small.txt {NO_LEVELS}"));
    assert!(by_cuts["method"] == "scip" && by_cuts["levels"].is_null());
    assert!(by_cuts["separator"]["found"]["2PCI"].as_u64().unwrap() > 0);

    let stopped = folder.json("solve small.txt --time-limit 0");
    assert_eq!(
        (&stopped["status"], &stopped["objective"], &stopped["root_bound"]),
        (&"timelimit".into(), &Value::Null, &Value::Null)
    );
    assert_eq!(folder.json("solve small.txt --preset off --only-pci --node-limit 2")["status"], "nodelimit");
}

#[test]
fn every_format_and_route_gives_the_same_optimum() {
    let folder = Folder::with_instance();
    let optimum = folder.objective("small.txt --preset off");
    for name in ["a.FCTP", "a.dat", "a.lp", "a.mps", "a.MPS.gz", "a.cip", "a.txt.gz"] {
        folder.text(&format!("generate --sources 8 --sinks 8 --seed 1 --output {name}"));
        assert_eq!(folder.objective(name), optimum, "{name}");
    }
    folder.text("convert small.txt b.lp");
    assert_eq!(folder.objective("b.lp --preset paper --only-pci --seed 3"), optimum);
    assert_eq!(folder.objective("small.txt --separating aggressive"), optimum);
}

#[test]
fn threads_go_to_the_level_model() {
    let folder = Folder::with_instance();
    let output = folder.output("solve small.txt --threads 3 --log --dump-cuts cuts.jsonl --json");
    assert!(String::from_utf8_lossy(&output.stderr).contains("it runs on 3 threads"));
    let result: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(
        (&result["method"], &result["objective"]),
        (&"levels".into(), &folder.objective("small.txt").into())
    );
    assert_eq!(result["levels"]["cuts"], folder.read("cuts.jsonl").lines().count());
    folder.refuses(
        &format!("solve small.txt --threads 2 --dump-cuts cuts.jsonl {NO_LEVELS}"),
        "needs --threads 1",
    );
}

#[test]
fn concurrent_solvers_use_the_separator() {
    let folder = Folder::with_instance();
    let result = folder.json(&format!("solve small.txt --threads 2 {NO_LEVELS}"));
    assert!((result["objective"].as_f64().unwrap() - folder.objective("small.txt")).abs() < 1e-3);
    assert!(result["separator"]["found"]["CI"].as_u64().unwrap() > 0);
    assert_eq!(result["separator"]["network_rows"], 16);
}

#[test]
fn the_shipped_instances_come_from_the_generator() {
    let folder = Folder::new();
    let mut count = 0;
    for path in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/instances"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        let name = path.file_name().unwrap().to_str().unwrap().replace("theta", "");
        if let [m, n, theta, seed] = name.trim_end_matches(".txt").split(['x', '-']).collect::<Vec<_>>()[..] {
            let drawn =
                folder.text(&format!("generate --sources {m} --sinks {n} --theta {theta} --seed {seed}"));
            assert_eq!(drawn, std::fs::read_to_string(&path).unwrap(), "{name}");
            count += 1;
        }
    }
    assert!(count >= 6);
}

#[test]
fn lopsided_instances_balance() {
    let text = Folder::new().text("generate --sources 1 --sinks 40 --max-amount 3");
    let total = |line: usize| {
        text.lines().nth(line).unwrap().split(' ').map(|value| value.parse::<u32>().unwrap()).sum::<u32>()
    };
    assert_eq!(total(1), total(2));
}

#[test]
fn dumped_cuts_hold_for_the_written_solution() {
    let folder = Folder::with_instance();
    folder.text("solve small.txt --preset off --solution best.sol");
    let flags = "--set misc/allowstrongdualreds=false --set misc/allowweakdualreds=false --set separating/pci/checksol=best.sol";
    let result = folder.json(&format!("solve small.txt --dump-cuts cuts.jsonl {flags}"));
    assert_eq!(result["separator"]["check_failures"], 0);

    let solution = folder.read("best.sol");
    let value = |name: &str| {
        solution
            .lines()
            .find_map(|line| line.strip_prefix(&format!("{name} "))?.split_whitespace().next()?.parse().ok())
            .unwrap_or(0.0_f64)
    };
    let cuts: Vec<Value> =
        folder.read("cuts.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(
        cuts.len() as u64,
        result["separator"]["found"].as_object().unwrap().values().filter_map(Value::as_u64).sum::<u64>()
    );
    let unconditional: Vec<_> =
        cuts.iter().filter(|cut| cut["assuming"].as_object().unwrap().is_empty()).collect();
    assert!(!unconditional.is_empty());
    for cut in unconditional {
        let terms = cut["terms"].as_object().unwrap();
        assert!(
            terms.keys().all(|name| name.starts_with("x_") || name.starts_with("y_"))
                && cut["local"] == false
                && cut["depth"].is_u64()
        );
        assert!(
            terms.iter().map(|(name, a)| a.as_f64().unwrap() * value(name)).sum::<f64>()
                > cut["lhs"].as_f64().unwrap() - 1e-6
        );
    }
}

#[test]
fn the_solution_check_reports_the_cut_and_its_rows() {
    let folder = Folder::with_instance();
    folder.write("wrong.sol", "objective value: 0\ny_0_0 1\n");
    let output = folder.output(&format!(
        "solve small.txt {NO_LEVELS} --set separating/pci/checksol=wrong.sol --node-limit 1 --json"
    ));
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(
        message.contains("removes the solution") && message.contains("<y_") && message.contains("from row <"),
        "{message}"
    );
    assert!(
        serde_json::from_slice::<Value>(&output.stdout).unwrap()["separator"]["check_failures"]
            .as_u64()
            .unwrap()
            > 0
    );
    folder.refuses("solve small.txt --set separating/pci/checksol=missing.sol", "missing.sol");
}

#[test]
fn names_stay_text_in_the_dump() {
    let folder = Folder::new();
    folder.write("odd.lp", "Maximize\n obj: 21 a\"1 + 17 b'2 + 13 c{3 + 9 d,4 + 12 e\nSubject To\n k: 15 a\"1 + 14 b'2 + 9 c{3 + 7 d,4 + 11 e <= 33\nBinaries\n a\"1 b'2 c{3 d,4 e\nEnd\n");
    folder.text("solve odd.lp --dump-cuts cuts.jsonl --set presolving/maxrounds=0 --set heuristics/trivial/freq=-1 --set heuristics/locks/freq=-1 --set propagating/maxroundsroot=0");
    let cut: Value = serde_json::from_str(folder.read("cuts.jsonl").lines().next().unwrap()).unwrap();
    assert_eq!(cut["terms"]["a\"1"], -1);
}

#[test]
fn mistakes_are_found_before_the_solve_and_lose_nothing() {
    let folder = Folder::with_instance();
    folder.write("old.sol", "kept");
    folder.write("typo.set", "# a comment\nlimits/gap = 0 fix\nlimits/tiem = 3\n");
    folder.write("broken.mps", "NAME x\nROWS\n Q bad\n");
    folder.refuses("solve missing.txt --solution old.sol", "missing.txt");
    folder.refuses("solve .", "folder");
    folder.refuses("solve broken.mps", "broken.mps");
    folder.refuses("solve old.sol", "old.sol");
    folder.refuses("solve small.txt --format excel", "--format");
    folder.refuses("solve small.txt --preset fast", "unknown preset");
    folder.refuses("solve small.txt --set no/such=1 --solution old.sol", "no/such");
    folder.refuses("solve small.txt --set separating/pci/maxclasses=0", "between");
    folder.refuses("solve small.txt --set separating/pci/hull=2", "TRUE or FALSE");
    folder.refuses("solve small.txt --settings typo.set", "typo.set, line 3");
    folder.refuses("solve small.txt --time-limit nan", "seconds");
    folder.refuses("solve small.txt --solution nowhere/a.sol", "cannot write");
    folder.refuses("solve small.txt --dump-cuts small.txt", "already uses");
    folder.refuses("generate --sources 100000 --sinks 100000", "limit");
    assert_eq!(folder.read("old.sol"), "kept");
    assert_eq!(std::fs::read_dir(folder.0.path()).unwrap().count(), 4);
}

#[test]
fn the_summary_says_why_there_is_no_cut() {
    let folder = Folder::with_instance();
    folder.write("plain.lp", "Minimize\n obj: x\nSubject To\n c: x >= 1\nEnd\n");
    assert!(folder.text("solve plain.lp").contains("no fractional LP solution"));
    folder.write("odd.lp", "Max\n a + b + c\nst\n a + b <= 1\n b + c <= 1\n a + c <= 1\nBin\n a b c\nEnd\n");
    assert!(folder.text("bound odd.lp").contains("no knapsack rows"));
    assert!(folder.text("solve small.txt --preset off").contains("the separator is off"));
    assert!(
        folder
            .text(&format!("solve small.txt {NO_LEVELS} --set separating/pci/minefficacy=100"))
            .contains("was violated")
    );
    assert!(folder.text(&format!("solve small.txt {NO_LEVELS}")).contains(" 2PCI"));
    assert!(folder.text("--version").contains("(SCIP 10."));
}

#[test]
fn bound_moves_from_the_lp_towards_the_optimum() {
    let folder = Folder::with_instance();
    let bound = |preset: &str| {
        ["lp_bound", "cut_bound"]
            .map(|key| folder.json(&format!("bound small.txt --preset {preset}"))[key].as_f64().unwrap())
    };
    let ([lp, off], [_, paper], [_, sets]) = (bound("off"), bound("paper"), bound("default"));
    assert!(lp == off && off < paper && paper < sets && sets <= folder.objective("small.txt") + 1e-3);
}

/// Interrupts a solve once its log has a line with these words.
fn interrupt(flags: &str, words: &str) -> Value {
    let folder = Folder::new();
    folder.text("generate --sources 80 --sinks 80 --max-amount 40 --output large.txt");
    let mut command =
        folder.command(&format!("solve large.txt --log --json --solution best.sol --time-limit 300 {flags}"));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap());
    assert!(log.by_ref().lines().any(|line| line.unwrap().contains(words)), "the log never had `{words}`");
    assert!(
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success()
    );
    log.read_to_end(&mut Vec::new()).unwrap();
    let output = child.wait_with_output().unwrap();
    let result: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(
        output.status.success() && result["status"] == "userinterrupt" && result["objective"].is_number()
    );
    assert!(folder.read("best.sol").contains("y_"));
    result
}

#[test]
fn an_interrupt_still_reports_the_best_solution() {
    assert_eq!(interrupt(NO_LEVELS, "|pcisearc|")["method"], "scip");
    let by_levels = interrupt("--seed 0", "|    LP  |");
    assert!(by_levels["method"] == "levels" && by_levels["dual_bound"].as_f64().unwrap() > 0.0);
}

#[test]
fn the_shell_takes_scips_flags_and_commands() {
    let folder = Folder::with_instance();
    folder.text("convert small.txt small.mps");
    folder.text("solve small.mps --solution best.sol");
    let settings = concat!(env!("CARGO_MANIFEST_DIR"), "/plugins/settings/paper.set");
    let log = folder.text(&format!("shell -f small.mps -s {settings} -l run.log"));
    assert!(
        log.contains("optimal solution found") && log.contains("> pci_2pci") && log.contains("knapsack rows")
    );
    assert!(folder.read("run.log").contains("optimal solution found"));
    let log = folder.text("shell -c read~small.mps~read~best.sol~set~separating~pci~auto~TRUE~optimize~write~statistics~run.json~quit");
    assert!(log.contains("1/1 feasible solution given") && log.contains("optimal solution found"), "{log}");
    assert!(folder.read("run.json").contains("network_rows"));
}
