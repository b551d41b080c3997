//! `scip-pci generate` and `scip-pci convert`: the commands that write a model.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use flate2::write::GzEncoder;
use scip_pci::internals::Solver;

use crate::bad_input;
use crate::fctp::{Format, Instance, MAX_ARCS, Scheme};
use crate::input::{Input, split_name};
use crate::names::make_writable;
use crate::output::{PendingFile, Results};

const MODEL_FORMATS: [&str; 3] = ["lp", "mps", "cip"];

/// Draw a fixed charge transportation problem; the same flags give the same file
#[derive(clap::Args)]
#[command(after_help = "Examples:
  scip-pci generate --sources 15 --sinks 15 --theta 0.2 --seed 1 --output network.txt
  scip-pci generate --sources 30 --sinks 30 --output network.mps")]
pub struct Args {
    #[command(flatten)]
    scheme: Scheme,
    /// agarwal, sun, roberti, lp, mps or cip [default: by the extension, else agarwal]
    #[arg(long, value_name = "F")]
    format: Option<String>,
    /// Where to write [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// Write the model that SCIP is given as LP, MPS or CIP
#[derive(clap::Args)]
#[command(after_help = "Examples:
  scip-pci convert network.txt network.mps
  scip-pci convert lanes.csv network.lp --sites sites.csv")]
pub struct ConvertArgs {
    #[command(flatten)]
    input: Input,
    /// Where to write; the extension gives the format
    output: PathBuf,
}

pub fn run(args: &Args) -> Result<()> {
    if args.scheme.arcs() > MAX_ARCS {
        return Err(bad_input(format!("{} arcs are more than the limit of {MAX_ARCS}", args.scheme.arcs())));
    }
    let mut results = Results::claim()?;
    let file = args.output.as_deref().map(|path| PendingFile::create(path, &[])).transpose()?;
    let by_extension =
        args.output.as_deref().map(|path| split_name(path).1).filter(|extension| !extension.is_empty());
    let kind =
        args.format.as_ref().map(|format| format.to_lowercase()).or(by_extension).unwrap_or("agarwal".into());
    let instance = Instance::draw(&args.scheme).map_err(bad_input)?;
    let text = match Format::named(&kind) {
        Some(format) => instance.to_text(format),
        None if MODEL_FORMATS.contains(&kind.as_str()) => {
            let mut solver = Solver::new()?;
            instance.load("fctp", &mut solver)?;
            model_text(&solver, &kind)?
        }
        None => {
            return Err(bad_input(format!(
                "unknown format `{kind}`; pass --format agarwal, sun, roberti, lp, mps or cip"
            )));
        }
    };
    match file.zip(args.output.as_deref()) {
        Some((file, path)) => save(file, path, &text),
        None => results.print(text.trim_end()),
    }
}

pub fn convert(args: &ConvertArgs) -> Result<()> {
    let kind = split_name(&args.output).1;
    if !MODEL_FORMATS.contains(&kind.as_str()) {
        return Err(bad_input(format!("{}: the extension must be lp, mps or cip", args.output.display())));
    }
    let file = PendingFile::create(&args.output, &args.input.paths())?;
    let mut solver = Solver::new()?;
    solver.set("display/verblevel", "0")?;
    args.input.load(&mut solver)?;
    let mut changes = Vec::new();
    solver.rename(|names| changes.extend(make_writable(names, &kind)))?;
    if let Some((old, new)) = changes.first() {
        eprintln!("changed {} names that `{kind}` cannot hold, such as {old} to {new}", changes.len());
    }
    let text = model_text(&solver, &kind)?;
    require_readable(&text, &kind)?;
    save(file, &args.output, &text)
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

fn save(file: PendingFile, path: &Path, text: &str) -> Result<()> {
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz")) {
        return file.write(text);
    }
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(text.as_bytes())?;
    file.write(encoder.finish()?)
}
