//! `scip-pci compare`: a campaign of solves and its report.

mod campaign;
mod plot;
mod records;
mod report;

use std::path::{Path, PathBuf};

use anyhow::Result;
use scip_pci::Preset;
use scip_pci::internals::io::{PendingFile, bad_input};

use crate::output::Results;
use crate::settings::seconds;
use campaign::{Configuration, Shard};
use report::Report;

/// Run presets side by side over many files, and report
#[derive(clap::Args)]
#[command(after_help = "Examples:
  scip-pci compare instances --presets off,auto --time-limit 60 --jobs 2 --results run.jsonl
  scip-pci compare instances --variant 'root=--set separating/pci/freq=0' --seeds 0,1,2
  scip-pci compare instances --shard 2/8 --results shard2.jsonl
  scip-pci compare --merge shard*.jsonl --markdown report.md --csv report.csv --plot report.svg")]
pub struct Args {
    /// Model files, or folders of them
    #[arg(required_unless_present_any = ["merge", "results"])]
    paths: Vec<PathBuf>,
    /// The presets to run; the first is the baseline [default: off,auto unless --variant is given]
    #[arg(long, value_name = "P,P,...", value_delimiter = ',')]
    presets: Vec<Preset>,
    /// Also run `solve` with these flags under this label; may be repeated
    #[arg(long, value_name = "LABEL=FLAGS")]
    variant: Vec<Configuration>,
    /// Solve each file once with each of these seeds
    #[arg(long, value_name = "N,N,...", value_delimiter = ',', default_value = "0")]
    seeds: Vec<u16>,
    /// Seconds for each solve
    #[arg(long, value_name = "S", default_value_t = 300.0, value_parser = seconds)]
    time_limit: f64,
    /// Solves at a time
    #[arg(long, short, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: u16,
    /// Run only the I-th of N shares of the campaign, counted from 1
    #[arg(long, value_name = "I/N", default_value = "1/1")]
    shard: Shard,
    /// Append each result to this JSON Lines file, and skip the solves that it already holds
    #[arg(long, value_name = "FILE")]
    results: Option<PathBuf>,
    /// Add the results in these files to the report
    #[arg(long, value_name = "FILE", num_args = 1..)]
    merge: Vec<PathBuf>,
    /// Write the report as Markdown
    #[arg(long, value_name = "FILE")]
    markdown: Option<PathBuf>,
    /// Write a row for each solve as CSV
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Plot the instances solved over time as SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Print the summary as one JSON object
    #[arg(long)]
    json: bool,
}

impl Args {
    fn configurations(&self) -> Vec<Configuration> {
        let default = [Preset::Off, Preset::Auto];
        let presets =
            if self.presets.is_empty() && self.variant.is_empty() { &default[..] } else { &self.presets };
        presets.iter().map(|&preset| preset.into()).chain(self.variant.iter().cloned()).collect()
    }
}

pub fn run(args: &Args) -> Result<()> {
    let mut results = Results::claim()?;
    let jobs = campaign::jobs(&args.paths, &args.configurations(), &args.seeds, args.time_limit)?;
    let mut used: Vec<&Path> =
        args.paths.iter().chain(&args.results).chain(&args.merge).map(PathBuf::as_path).collect();
    let markdown_file = PendingFile::reserve(args.markdown.as_deref(), &mut used)?;
    let csv_file = PendingFile::reserve(args.csv.as_deref(), &mut used)?;
    let plot_file = PendingFile::reserve(args.plot.as_deref(), &mut used)?;
    let merged = args.merge.iter().map(|path| records::read(path)).collect::<Result<Vec<_>>>()?;

    let (mut records, refused) = match &args.results {
        Some(path) if args.paths.is_empty() => (records::read(path)?, 0),
        path => campaign::run(&jobs, path.as_deref(), args.shard, args.jobs.into())?,
    };
    records.extend(merged.into_iter().flatten());
    let labels: Vec<&str> = jobs.iter().map(|job| job.record.label.as_str()).collect();
    let report = Report::new(records, &labels);
    results.print(if args.json { report.json().to_string() } else { report.text() })?;
    markdown_file.map_or(Ok(()), |file| file.write(report.markdown()))?;
    csv_file.map_or(Ok(()), |file| file.write(report.csv()?))?;
    plot_file.map_or(Ok(()), |file| file.write(plot::solved_over_time(&report)))?;
    if refused > 0 {
        return Err(bad_input(format!(
            "{refused} solves were refused for their input; the messages are above"
        )));
    }
    Ok(())
}
