//! `compare`.

use serde_json::json;

use crate::run::Folder;

/// A line of format version 1, which every later release must read.
fn line(instance: &str, label: &str, status: &str, objective: f64, dual_bound: f64, seconds: f64) -> String {
    let result = json!({"status": status, "objective": objective, "dual_bound": dual_bound, "seconds": seconds, "nodes": 10});
    json!({"version": 1, "instance": instance, "label": label, "seed": 0, "time_limit": 63.0, "result": result}).to_string() + "\n"
}

#[test]
fn a_campaign_resumes_and_its_shards_merge() {
    let folder = Folder::with_instance();
    let campaign = "compare . --presets network,paper --seeds 0,1 --jobs 2";
    folder.text(&format!("{campaign} --shard 1/2 --results one.jsonl"));
    folder.text(&format!("{campaign} --shard 2/2 --results two.jsonl"));
    let merged = folder.json("compare --merge one.jsonl two.jsonl");
    assert_eq!(
        merged["summary"].as_array().unwrap().iter().map(|row| &row["solved"]).collect::<Vec<_>>(),
        [2, 2]
    );
    assert_eq!(merged["disagreements"], json!([]));

    // An interruption in the middle of a write.
    let first = folder.read("one.jsonl");
    folder.write("one.jsonl", format!("{first}{}", &first[..40]));
    let report = folder.text(&format!("{campaign} --results one.jsonl"));
    assert!(report.contains("LP%") && report.contains("2PCI"));
    let resumed = folder.read("one.jsonl");
    assert!(resumed.starts_with(&first) && resumed.lines().count() == 5);
    folder.text(&format!("{campaign} --results one.jsonl"));
    assert_eq!(folder.read("one.jsonl"), resumed);
    folder.refuses("compare . --variant network=--preset~off --results one.jsonl", "other flags");
}

#[test]
fn a_failed_solve_is_recorded_and_the_rest_runs() {
    let folder = Folder::with_instance();
    // Writing to a full device fails after the solve.
    let summary = folder
        .json("compare small.txt --presets network --variant full=--solution~/dev/full --results run.jsonl")
        ["summary"]
        .clone();
    assert_eq!((&summary[0]["solved"], &summary[1]["solved"]), (&json!(1), &json!(0)));
    assert!(folder.read("run.jsonl").contains("crashed"));
}

#[test]
fn means_count_a_time_out_at_its_limit() {
    let folder = Folder::new();
    let lines = [
        line("a", "auto", "optimal", 5.0, 5.0, 1.0),
        line("b", "auto", "optimal", 8.0, 8.0, 7.0),
        line("a", "off", "optimal", 5.0, 5.0, 3.0),
        line("b", "off", "timelimit", 10.0, 7.0, 63.4),
    ];
    folder.write("run.jsonl", lines.concat());
    let report = folder.json("compare --results run.jsonl");
    let figures = |row: usize| {
        ["seconds", "speedup", "gap_percent"].map(|key| report["summary"][row][key].as_f64().unwrap().round())
    };
    assert_eq!((figures(0), figures(1)), ([15.0, 1.0, 15.0], [3.0, 5.0, 0.0]));
    assert_eq!(report["disagreements"], json!([]));
}

#[test]
fn disagreements_are_flagged_and_names_stay_text() {
    let folder = Folder::new();
    for other in
        [line("=a|b", "<x>&", "optimal", 6.0, 6.0, 1.0), line("=a|b", "<x>&", "timelimit", 9.0, 5.5, 63.0)]
    {
        folder.write("run.jsonl", line("=a|b", "off", "optimal", 5.0, 5.0, 3.0) + &other);
        assert!(
            folder
                .text("compare --merge run.jsonl --markdown r.md --csv r.csv --plot r.svg")
                .contains("DISAGREEMENT on =a|b")
        );
    }
    assert!(folder.read("r.md").contains("| =a\\|b | \\<x\\>\\& |"));
    assert!(folder.read("r.csv").contains("\n'=a|b,off,"));
    assert!(folder.read("r.svg").contains(">&lt;x&gt;&amp;<"));
}

#[test]
fn foreign_files_are_refused_untouched() {
    let folder = Folder::with_instance();
    folder.write("notes.md", "my notes");
    folder.refuses("compare small.txt --results notes.md", "notes.md, line 1");
    assert_eq!(folder.read("notes.md"), "my notes");
    folder.write("new.jsonl", "{\"version\": 2}\n");
    folder.refuses("compare --merge new.jsonl", "format version is 2");
    folder.refuses("compare small.txt --shard 3/2", "I/N");
}
