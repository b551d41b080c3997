//! Running the solves, each in a process of its own so that a crash costs only that one.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::str::FromStr;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

use anyhow::{Context, Result, bail};
use indicatif::{ProgressBar, ProgressStyle};
use scip_pci::Preset;
use scip_pci::internals::Solver;
use scip_pci::internals::io::fctp::Format;
use scip_pci::internals::io::{BadInput, bad_file, bad_input, split_name};

use super::records::{Appender, Record, Solve, VERSION};

/// Extensions that SCIP has a reader for, but that hold no model.
const NO_MODELS: [&str; 6] = ["sol", "mst", "bnd", "fix", "dec", "diff"];

/// A label and the flags of `solve` that it stands for.
#[derive(Debug, Clone)]
pub struct Configuration {
    label: String,
    arguments: Vec<String>,
}

impl From<Preset> for Configuration {
    fn from(preset: Preset) -> Self {
        Self { label: preset.to_string(), arguments: vec!["--preset".into(), preset.to_string()] }
    }
}

impl FromStr for Configuration {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (label, flags) =
            text.split_once('=').filter(|(label, _)| !label.is_empty()).ok_or("expected LABEL=FLAGS")?;
        Ok(Self { label: label.into(), arguments: flags.split_whitespace().map(String::from).collect() })
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Shard {
    /// The index is counted from 0, though the flag counts from 1.
    index: usize,
    count: usize,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once('/').map(|(index, count)| (index.parse(), count.parse())) {
            Some((Ok(index), Ok(count))) if (1..=count).contains(&index) => {
                Ok(Self { index: index - 1, count })
            }
            _ => Err("expected I/N with I from 1 to N"),
        }
    }
}

/// One solve of the campaign.
pub struct Job {
    path: PathBuf,
    /// The record's result is empty until the job has run.
    pub record: Record,
}

/// A job for each instance, seed and configuration.
pub fn jobs(
    paths: &[PathBuf],
    configurations: &[Configuration],
    seeds: &[u16],
    time_limit: f64,
) -> Result<Vec<Job>> {
    for (position, configuration) in configurations.iter().enumerate() {
        if configurations[..position].iter().any(|earlier| earlier.label == configuration.label) {
            return Err(bad_input(format!("the label `{}` is given twice", configuration.label)));
        }
    }
    let mut jobs = Vec::new();
    for (instance, path) in instances(paths)? {
        for seed in seeds.iter().copied().collect::<BTreeSet<_>>() {
            for Configuration { label, arguments } in configurations.iter().cloned() {
                let (instance, result) = (instance.clone(), Solve::default());
                let record =
                    Record { version: VERSION, instance, label, seed, time_limit, arguments, result };
                jobs.push(Job { path: path.clone(), record });
            }
        }
    }
    Ok(jobs)
}

/// Returns the campaign's records, old and new, and the number of solves refused for bad input.
pub fn run(
    jobs: &[Job],
    results: Option<&Path>,
    shard: Shard,
    workers: usize,
) -> Result<(Vec<Record>, usize)> {
    let (mut appender, stored) = results.map(Appender::open).transpose()?.unzip();
    let (mut records, mut open) = (Vec::new(), Vec::new());
    for (position, job) in jobs.iter().enumerate() {
        match stored.iter().flatten().find(|record| job.is_done_by(record)) {
            Some(record) if record.arguments != job.record.arguments => {
                let (label, flags) = (&record.label, record.arguments.join(" "));
                return Err(bad_input(format!("the results hold `{label}` with other flags: {flags}")));
            }
            Some(record) => records.push(record.clone()),
            None if position % shard.count == shard.index => open.push(job),
            None => {}
        }
    }

    let progress = ProgressBar::new(open.len() as u64)
        .with_style(ProgressStyle::with_template("{bar:30} {pos}/{len} {elapsed} {msg}")?);
    progress.enable_steady_tick(std::time::Duration::from_secs(1));
    let (next, mut refused) = (AtomicUsize::new(0), 0);
    std::thread::scope(|scope| {
        let (sender, finished) = mpsc::channel();
        for _ in 0..workers {
            let (sender, next, open) = (sender.clone(), &next, &open);
            scope.spawn(move || {
                while let Some(job) = open.get(next.fetch_add(1, Ordering::Relaxed)) {
                    if sender.send(job.solve()).is_err() {
                        break;
                    }
                }
            });
        }
        drop(sender);
        for result in finished {
            progress.inc(1);
            match result {
                Ok(record) => {
                    appender.as_mut().map(|appender| appender.append(&record)).transpose()?;
                    let Record { instance, label, result, .. } = &record;
                    progress.set_message(format!("{instance} {label}: {}", result.status));
                    records.push(record);
                }
                // The solve is not recorded, so that it runs again once the input is corrected.
                Err(error) if error.is::<BadInput>() => {
                    progress.suspend(|| eprintln!("{error}"));
                    refused += 1;
                }
                Err(error) => return Err(error),
            }
        }
        Ok(())
    })?;
    progress.finish_and_clear();
    Ok((records, refused))
}

impl Job {
    fn is_done_by(&self, record: &Record) -> bool {
        let own = &self.record;
        (&own.instance, &own.label, own.seed, own.time_limit)
            == (&record.instance, &record.label, record.seed, record.time_limit)
    }

    fn solve(&self) -> Result<Record> {
        let record = &self.record;
        let output = Command::new(std::env::current_exe()?)
            .args(["solve", "--json", "--seed", &record.seed.to_string()])
            .args(["--time-limit", &record.time_limit.to_string()])
            .args(&record.arguments)
            .arg("--")
            .arg(&self.path)
            .stdin(Stdio::null())
            .output()
            .context("cannot start a solve")?;
        let messages = String::from_utf8_lossy(&output.stderr);
        let result = match serde_json::from_slice::<Solve>(&output.stdout) {
            _ if output.status.code() == Some(2) => return Err(bad_input(messages.trim_end())),
            Ok(solve) if solve.status == "userinterrupt" => {
                bail!("interrupted; the same command resumes from --results")
            }
            Ok(solve) if output.status.success() => solve,
            _ => {
                let error = format!("{}: {}", output.status, messages.lines().last().unwrap_or_default());
                let other = [("error".into(), error.into())].into();
                Solve { status: "crashed".into(), other, ..Solve::default() }
            }
        };
        Ok(Record { result, ..record.clone() })
    }
}

/// The models by name. A folder stands for the models directly in it.
fn instances(paths: &[PathBuf]) -> Result<BTreeMap<String, PathBuf>> {
    let solver = Solver::new()?;
    let is_model = |path: &PathBuf| {
        let extension = split_name(path).1;
        path.is_file()
            && (Format::named(&extension).is_some()
                || solver.has_reader(&extension) && !NO_MODELS.contains(&extension.as_str()))
    };
    let mut instances = BTreeMap::new();
    for path in paths {
        let mut files = vec![path.clone()];
        if path.metadata().map_err(|error| bad_file(path, error))?.is_dir() {
            let entries = path.read_dir().map_err(|error| bad_file(path, error))?;
            files = entries.flatten().map(|entry| entry.path()).filter(is_model).collect();
        }
        if files.is_empty() {
            return Err(bad_file(path, "this folder holds no model"));
        }
        for file in files {
            if let Some(other) = instances.insert(split_name(&file).0, file.clone())
                && other != file
            {
                let (other, file) = (other.display(), file.display());
                return Err(bad_input(format!("{other} and {file} would have the same name in the results")));
            }
        }
    }
    Ok(instances)
}
