//! Stands in for Dask, so that a checkpoint can be resumed without Python.
//!
//! The messages between the lead and its parent are no stable format, so this file is not frozen.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

fn cluster(end: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_scip-pci"));
    command.args(["cluster", end]).stdin(Stdio::piped()).stdout(Stdio::piped());
    command
}

fn work(task: &[u8]) -> Vec<u8> {
    let mut worker = cluster("work").spawn().unwrap();
    worker.stdin.take().unwrap().write_all(task).unwrap();
    let output = worker.wait_with_output().unwrap();
    assert!(output.status.success());
    output.stdout
}

/// The result of a solve that must go on from the checkpoint. Its tasks run one after another.
pub fn resume(model: &Path, checkpoint: &Path) -> Value {
    let mut log = tempfile::NamedTempFile::new().unwrap();
    let mut command = cluster("lead");
    command.arg(model).arg("--checkpoint").arg(checkpoint).stderr(log.reopen().unwrap());
    let mut lead = command.spawn().unwrap();
    let (mut input, mut output) = (lead.stdin.take().unwrap(), BufReader::new(lead.stdout.take().unwrap()));
    let mut tasks = VecDeque::new();
    let mut last = loop {
        let mut line = String::new();
        output.read_line(&mut line).unwrap();
        let header: Value = serde_json::from_str(&line).unwrap();
        let mut body = vec![0; header["size"].as_u64().unwrap() as usize];
        output.read_exact(&mut body).unwrap();
        match header["kind"].as_str().unwrap() {
            "task" | "whole" => tasks.push_back((header["ticket"].clone(), body)),
            "wait" => {
                let (ticket, report) =
                    tasks.pop_front().map(|(ticket, task)| (ticket, work(&task))).unwrap_or_default();
                let answer = json!({ "workers": 2, "stop": false, "ticket": ticket, "size": report.len() });
                input.write_all(&[format!("{answer}\n").as_bytes(), &report].concat()).unwrap();
            }
            _ => break header,
        }
    };
    lead.wait().unwrap();
    let mut messages = String::new();
    log.read_to_string(&mut messages).unwrap();
    assert!(last["kind"] == "result" && messages.contains("resuming from"), "{last}\n{messages}");
    last["result"].take()
}
