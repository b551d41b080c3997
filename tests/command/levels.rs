//! The level model through the command: `inspect`, the log, the cut dump and `checksol`.

use serde_json::{Value, json};

use crate::run::Folder;

fn log(folder: &Folder, arguments: &str) -> String {
    String::from_utf8(folder.output(arguments).stderr).unwrap()
}

#[test]
fn inspect_names_the_network_and_what_is_in_the_way() {
    let folder = Folder::with_instance();
    let found = folder.json("inspect small.txt");
    assert_eq!((&found["method"], &found["reasons"]), (&json!("levels"), &json!([])));
    assert_eq!(found["network"], json!({ "nodes": 16, "arcs": 64, "side_rows": 0, "unit": 1.0 }));
    assert_eq!(found["levels"], folder.json("solve small.txt")["levels"]["levels"]);
    assert!(folder.text("inspect small.txt").contains("16 nodes, 64 arcs, 0 side rows"));

    folder.text("convert small.txt small.lp");
    let with = |name: &str, rows: &str| {
        folder
            .write(name, folder.read("small.lp").replace("Subject to\n", &format!("Subject to\n {rows}\n")));
    };
    with("budget.lp", "smoke: x_0_0 + 2 x_1_1 + 3 x_2_2 <= 5");
    with("fine.lp", "odd: x_0_0 <= 0.123456789");
    with("square.lp", "round: [ x_0_0 * x_1_1 ] <= 4");
    folder.text("generate --max-amount 1000 --output large.txt");
    for (arguments, method, words) in [
        ("budget.lp", "levels", "<smoke> can make flows fractional"),
        ("fine.lp", "scip", "<x_0_0> is no small multiple"),
        ("square.lp", "scip", "<round> is of type nonlinear"),
        ("large.txt", "levels", "[]"),
        ("large.txt --set separating/pci/forest=FALSE", "scip", "round the amounts to a coarser unit"),
        ("small.txt --preset paper", "scip", "separating/pci/freq"),
        ("small.txt --set misc/allowstrongdualreds=FALSE", "scip", "misc/allowstrongdualreds"),
        ("small.txt --set constraints/countsols/active=TRUE", "scip", "counting solutions"),
    ] {
        let found = folder.json(&format!("inspect {arguments}"));
        assert!(found["method"] == method && found["reasons"].to_string().contains(words), "{found}");
    }
    assert!(
        log(&folder, "solve fine.lp --log --node-limit 1").contains("no level model: a bound of <x_0_0>")
    );
    folder.refuses("inspect missing.lp", "missing.lp");
}

#[test]
fn the_log_and_the_statistics_show_it_and_quiet_holds() {
    let folder = Folder::with_instance();
    let shown = log(&folder, "solve small.txt --log --statistics");
    for words in [
        "found a network of 16 nodes",
        "flow levels",
        "level cuts",
        "level cutoffs",
        "level nodes",
        "pcilevels",
    ] {
        assert!(shown.contains(words), "{words}");
    }
    folder.text("convert small.txt small.lp");
    assert_eq!(log(&folder, "solve small.lp --quiet"), "");
}

#[test]
fn level_cuts_are_dumped_and_checked() {
    let folder = Folder::with_instance();
    folder.text("solve small.txt --solution best.sol");
    let result = folder.json("solve small.txt --dump-cuts cuts.jsonl --set separating/pci/checksol=best.sol");
    assert!(result["method"] == "levels" && result["separator"]["check_failures"] == 0);
    let solution = folder.read("best.sol");
    let taken: Vec<String> =
        solution.lines().map(|line| line.split_whitespace().take(2).collect::<Vec<_>>().join("=")).collect();
    let cuts: Vec<Value> =
        folder.read("cuts.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(json!(cuts.len()), result["separator"]["applied"]);
    for cut in cuts {
        let terms = cut["terms"].as_object().unwrap().iter().filter(|term| taken.contains(term.0));
        let activity: u64 = terms.map(|term| term.1.as_u64().unwrap()).sum();
        assert!(cut["family"] == "level" && activity >= cut["lhs"].as_u64().unwrap(), "{cut}");
    }

    folder.write("wrong.sol", "x_0_0 1\n");
    let message = log(&folder, "solve small.txt --set separating/pci/checksol=wrong.sol --node-limit 1");
    assert!(
        message.contains("this level cut removes the solution") && message.contains("from row <"),
        "{message}"
    );
}

#[test]
fn forest_cuts_are_counted_dumped_and_checked() {
    let folder = Folder::with_instance();
    folder.text("generate --sources 7 --sinks 7 --max-amount 500 --output large.txt");
    folder.text("solve large.txt --solution best.sol");
    folder.write("wrong.sol", "x_0_0 1\n");
    for levels in ["TRUE", "FALSE"] {
        let solve =
            format!("solve large.txt --set separating/pci/levels={levels} --set separating/pci/checksol");
        let result = folder.json(&format!("{solve}=best.sol --dump-cuts cuts.jsonl"));
        let dumped = folder.read("cuts.jsonl").matches(r#""family":"forest""#).count();
        assert!(
            dumped > 0 && result["separator"]["found"]["forest"].as_u64() <= Some(dumped as u64),
            "{result}"
        );
        assert!(
            result["separator"]["found"]["forest"].as_u64() > Some(0)
                && result["separator"]["check_failures"] == 0
        );
        let only_forests = "--set separating/pci/heuristic=FALSE --node-limit 1 --log --statistics";
        let shown = log(&folder, &format!("{solve}=wrong.sol {only_forests}"));
        assert!(shown.contains("cut removes the solution") && shown.contains("pci_forest"), "{shown}");
    }
}
