//! `scip-pci generate` and `scip-pci convert`: the commands that write a model.

use std::path::PathBuf;

use anyhow::{Context, Result};
use scip_pci::internals::Solver;
use scip_pci::internals::io::fctp::{Format, Instance, MAX_ARCS, Scheme};
use scip_pci::internals::io::{PendingFile, bad_file, bad_input, make_writable, packed_for, split_name};

use crate::input::{Input, load_model};
use crate::output::Results;

const MODEL_FORMATS: [&str; 3] = ["lp", "mps", "cip"];

/// Write a random fixed charge transportation problem; the same flags give the same file
#[derive(clap::Args)]
#[command(after_help = "Examples:
  scip-pci generate --sources 15 --sinks 15 --theta 0.2 --seed 1 --output network.txt
  scip-pci generate --sources 30 --sinks 30 --output network.mps")]
pub struct Args {
    /// The number of sources
    #[arg(long, value_name = "M", default_value_t = 15, value_parser = clap::value_parser!(u32).range(1..))]
    sources: u32,
    /// The number of sinks
    #[arg(long, value_name = "N", default_value_t = 15, value_parser = clap::value_parser!(u32).range(1..))]
    sinks: u32,
    /// Supplies and demands are uniform in 1..B, then nudged until they balance
    #[arg(long, value_name = "B", default_value_t = 20, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    max_amount: u32,
    /// The ratio of unit costs to fixed costs in a typical solution
    #[arg(long, default_value_t = 0.2, allow_hyphen_values = true)]
    theta: f64,
    /// The seed of the random numbers
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// agarwal, sun, roberti, lp, mps or cip [default: by the extension, else agarwal]
    #[arg(long, value_name = "F")]
    format: Option<String>,
    /// Where to write [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// Write the model that SCIP is given as LP, MPS or CIP
#[derive(clap::Args)]
#[command(override_usage = "scip-pci convert [OPTIONS] <FILE>... <OUTPUT>")]
#[command(after_help = "The last file is the one to write, and its extension gives the format.

Examples:
  scip-pci convert network.txt network.mps
  scip-pci convert lanes.csv network.lp --sites sites.csv")]
pub struct ConvertArgs {
    #[command(flatten)]
    input: Input,
}

pub fn run(args: &Args) -> Result<()> {
    let Args { sources, sinks, max_amount, theta, seed, .. } = *args;
    let arcs = u64::from(sources) * u64::from(sinks);
    if arcs > MAX_ARCS {
        return Err(bad_input(format!("{arcs} arcs are more than the limit of {MAX_ARCS}")));
    }
    let mut results = Results::claim()?;
    let file = args.output.as_deref().map(|path| PendingFile::create(path, &[])).transpose()?;
    let by_extension =
        args.output.as_deref().map(|path| split_name(path).1).filter(|extension| !extension.is_empty());
    let kind =
        args.format.as_ref().map(|format| format.to_lowercase()).or(by_extension).unwrap_or("agarwal".into());
    let instance = Instance::draw(&Scheme { sources, sinks, max_amount, theta, seed }).map_err(bad_input)?;
    let text = match Format::named(&kind) {
        Some(format) => instance.to_text(format),
        None if MODEL_FORMATS.contains(&kind.as_str()) => {
            let mut solver = Solver::new()?;
            load_model(instance.formulation(), "fctp", &mut solver)?;
            model_text(&solver, &kind)?
        }
        None => {
            let advice = "pass --format agarwal, sun, roberti, lp, mps or cip";
            return Err(bad_input(format!("unknown format `{kind}`; {advice}")));
        }
    };
    match file.zip(args.output.as_deref()) {
        Some((file, path)) => file.write(packed_for(path, text)?),
        None => results.print(text.trim_end()),
    }
}

pub fn convert(args: &ConvertArgs) -> Result<()> {
    let mut input = args.input.clone();
    let output = input.files.pop().filter(|_| !input.files.is_empty());
    let output = output.ok_or_else(|| bad_input("convert needs a file to read, and then one to write"))?;
    let kind = split_name(&output).1;
    if !MODEL_FORMATS.contains(&kind.as_str()) {
        return Err(bad_file(&output, "the extension must be lp, mps or cip"));
    }
    let file = PendingFile::create(&output, &input.expanded()?.paths())?;
    let mut solver = Solver::new()?;
    solver.set("display/verblevel", "0")?;
    input.load(&mut solver)?;
    let mut changes = Vec::new();
    solver.rename(|names| changes.extend(make_writable(names, &kind)))?;
    if let Some((old, new)) = changes.first() {
        eprintln!("changed {} names that `{kind}` cannot hold, such as {old} to {new}", changes.len());
    }
    let text = model_text(&solver, &kind)?;
    require_readable(&text, &kind)?;
    file.write(packed_for(&output, text)?)
}

fn require_readable(text: &str, extension: &str) -> Result<()> {
    let (scratch, mut solver) = (tempfile::NamedTempFile::new()?, Solver::new()?);
    std::fs::write(&scratch, text)?;
    solver.set("display/verblevel", "0")?;
    let refuse =
        |_| bad_input(format!("SCIP cannot write this model as `{extension}` and read it again; try cip"));
    solver.read(scratch.path(), extension).map_err(refuse)
}

fn model_text(solver: &Solver, extension: &str) -> Result<String> {
    let scratch = tempfile::NamedTempFile::new()?;
    solver.write(scratch.path(), extension).context("SCIP cannot write the model")?;
    Ok(std::fs::read_to_string(scratch.path())?)
}
