//! The results file: one JSON object a line, only ever appended to.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};
use scip_pci::internals::io::format::relative_gap;
use scip_pci::internals::io::{bad_file, bad_input, decode, unwritable};
use serde::{Deserialize, Serialize};
use serde_json::Value;

pub const VERSION: u32 = 1;

/// One solve.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Record {
    pub version: u32,
    /// The file's name without its extension.
    pub instance: String,
    pub label: String,
    pub seed: u16,
    pub time_limit: f64,
    /// The flags that the label stands for.
    #[serde(default)]
    pub arguments: Vec<String>,
    pub result: Solve,
}

/// What `solve --json` printed. Only the status is certain to be there.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Solve {
    pub status: String,
    pub objective: Option<f64>,
    pub dual_bound: Option<f64>,
    pub root_bound: Option<f64>,
    pub nodes: Option<u64>,
    pub seconds: Option<f64>,
    pub peak_memory_mb: Option<f64>,
    pub separator: Option<Separator>,
    #[serde(flatten)]
    pub other: BTreeMap<String, Value>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Separator {
    pub seconds: f64,
    pub found: BTreeMap<String, u64>,
    #[serde(flatten)]
    pub other: BTreeMap<String, Value>,
}

impl Record {
    pub fn is_solved(&self) -> bool {
        ["optimal", "infeasible", "unbounded", "inforunbd"].contains(&self.result.status.as_str())
    }

    /// The time, with whatever is unsolved counted at the limit.
    pub fn seconds(&self) -> f64 {
        self.result.seconds.filter(|_| self.is_solved()).unwrap_or(self.time_limit)
    }

    /// The difference of the bounds in percent of the larger. It is at most 100, and 100 without a solution.
    pub fn gap(&self) -> f64 {
        match self.result.objective.zip(self.result.dual_bound) {
            _ if self.is_solved() => 0.0,
            Some((primal, dual)) => (100.0 * relative_gap(primal, dual)).min(100.0),
            None => 100.0,
        }
    }

    pub fn found(&self, family: &str) -> Option<u64> {
        self.result.separator.as_ref()?.found.get(family).copied()
    }
}

/// A line that an interruption cut short is passed over. Any other damage is an error.
pub fn read(path: &Path) -> Result<Vec<Record>> {
    let bytes = std::fs::read(path).map_err(|error| bad_file(path, error))?;
    let mut records = Vec::new();
    for (line, number) in decode(&bytes).lines().zip(1..).filter(|(line, _)| !line.trim().is_empty()) {
        let place = format!("{}, line {number}", path.display());
        let refuse = |cause: String| bad_input(format!("{place}: {cause}"));
        match serde_json::from_str::<Value>(line) {
            Err(error) if error.is_eof() => eprintln!("{place}: skipped an unfinished line"),
            Err(error) => return Err(refuse(format!("this is no result of `compare` ({error})"))),
            Ok(value) if value["version"] != VERSION => {
                let found = &value["version"];
                return Err(refuse(format!(
                    "the format version is {found}, and this release reads version {VERSION}"
                )));
            }
            Ok(value) => {
                records.push(serde_json::from_value(value).map_err(|error| refuse(error.to_string()))?)
            }
        }
    }
    Ok(records)
}

pub struct Appender(File);

impl Appender {
    /// Also returns the records that the file holds. A file that is no results file is left untouched.
    pub fn open(path: &Path) -> Result<(Self, Vec<Record>)> {
        let file = File::options().append(true).create(true).open(path);
        let mut file = file.map_err(|error| unwritable(path, error))?;
        let records = read(path)?;
        if std::fs::read(path)?.last().is_some_and(|&last| last != b'\n') {
            file.write_all(b"\n")?;
        }
        Ok((Self(file), records))
    }

    /// Each record is a single write, so that shards on one machine can share a file.
    pub fn append(&mut self, record: &Record) -> Result<()> {
        let line = serde_json::to_string(record)? + "\n";
        let written = self.0.write_all(line.as_bytes()).and_then(|()| self.0.sync_data());
        written.context("cannot append to the results")
    }
}
