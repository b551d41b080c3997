//! Loading a model, from tables, an FCTP text file or anything that SCIP reads.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use scip_pci::internals::Solver;
use scip_pci::internals::io::fctp::{self, Format};
use scip_pci::internals::io::tables::{self, Decimal, Messages};
use scip_pci::internals::io::{FixedChargeNetwork, Routes, bad_file, bad_input, model_file, split_name};

#[derive(clap::Args)]
pub struct Input {
    /// Anything SCIP reads (MPS, LP, CIP, ...), tables (CSV, .xlsx) or an FCTP text file, gzipped or not
    pub file: PathBuf,
    /// csv, xlsx, agarwal, sun, roberti, or one of SCIP's extensions such as mps [default: by the extension]
    #[arg(long, value_name = "F")]
    pub format: Option<String>,
    /// The table of sites (name, supply, demand), if FILE is the table of lanes
    #[arg(long, value_name = "FILE")]
    sites: Option<PathBuf>,
    /// The decimal mark in tables, where a number such as 1,234 leaves it open
    #[arg(long, value_name = "MARK", value_parser = decimal_mark())]
    decimal: Option<Decimal>,
    /// The code page of tables that are not in Unicode, such as windows-1250 [default: guessed]
    #[arg(long, value_name = "NAME", value_parser = tables::encoding_named)]
    encoding: Option<&'static encoding_rs::Encoding>,
}

fn decimal_mark() -> impl TypedValueParser<Value = Decimal> {
    let marks = [PossibleValue::new("point").help("1,234.5"), PossibleValue::new("comma").help("1.234,5")];
    PossibleValuesParser::new(marks).map(|mark| if mark == "point" { Decimal::Point } else { Decimal::Comma })
}

/// What is known of a model beyond its rows.
pub struct Loaded {
    /// The network that the model was built from, unless SCIP read the file itself.
    network: Option<Box<dyn FixedChargeNetwork>>,
    /// The warnings of the reader, which are on standard error already.
    pub warnings: Vec<String>,
}

impl Loaded {
    /// How to read a plan off a solution, if the model is a network.
    pub fn routes(&self, solver: &Solver) -> Result<Option<Routes>> {
        match &self.network {
            Some(network) => Ok(Some(network.routes())),
            None => Ok(solver.routes()?),
        }
    }
}

impl Input {
    /// The files that the model is read from.
    pub fn paths(&self) -> Vec<&Path> {
        [&self.file].into_iter().chain(&self.sites).map(PathBuf::as_path).collect()
    }

    pub fn load(&self, solver: &mut Solver) -> Result<Loaded> {
        let path = &self.file;
        File::open(path).map_err(|error| bad_file(path, error))?;
        if path.is_dir() {
            return Err(bad_file(path, "this is a folder, not a model"));
        }
        let (name, extension) = split_name(path);
        let kind = self.format.as_ref().map_or(extension, |format| format.to_lowercase());
        // Spreadsheets save text with tabs as .txt, and a pipe has no extension.
        let has_sites = self.sites.is_some() && ["txt", ""].contains(&kind.as_str());
        if has_sites || tables::EXTENSIONS.contains(&kind.as_str()) {
            return self.load_tables(&name, solver);
        }
        if self.sites.is_some() || self.decimal.is_some() || self.encoding.is_some() {
            let cause = "--sites, --decimal and --encoding are for tables; if this is one, pass --format csv";
            return Err(bad_file(path, cause));
        }
        if let Some(format) = Format::named(&kind) {
            let instance = fctp::read(path, format, self.format.is_some()).map_err(|cause| {
                let advice =
                    if tables::resembles(path) { ". If this is a table, pass --format csv" } else { "" };
                bad_input(cause + advice)
            })?;
            eprintln!("{}: {}, read as {}", path.display(), instance.summary(), format.description());
            instance.totals().imbalance().inspect(|note| eprintln!("{note}"));
            load_network(&instance, &name, solver)?;
            return Ok(Loaded { network: Some(Box::new(instance)), warnings: Vec::new() });
        }
        if !solver.has_reader(&kind) {
            let advice = "pass --format agarwal, sun, roberti, csv, xlsx, mps, lp or another of SCIP's";
            return Err(bad_file(path, format!("unknown format `{kind}`; {advice}")));
        }
        read_model_file(path, &kind, solver).map_err(|cause| bad_file(path, cause))?;
        Ok(Loaded { network: None, warnings: Vec::new() })
    }

    fn load_tables(&self, name: &str, solver: &mut Solver) -> Result<Loaded> {
        let mut messages = Messages::default();
        let options =
            tables::Options { sites: self.sites.as_deref(), decimal: self.decimal, encoding: self.encoding };
        let network = tables::read(&self.file, &options, &mut messages);
        messages.notes.iter().for_each(|note| eprintln!("{note}"));
        messages.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
        let network = network.map_err(bad_input)?;
        eprintln!("{}: {}", self.file.display(), network.summary());
        network.totals().imbalance().inspect(|note| eprintln!("{note}"));
        load_network(&network, name, solver)?;
        Ok(Loaded { network: Some(Box::new(network)), warnings: messages.warnings })
    }
}

pub fn load_network(network: &impl FixedChargeNetwork, name: &str, solver: &mut Solver) -> Result<()> {
    let model = network.model();
    Ok(solver.load(name, &model.columns, &model.rows)?)
}

fn read_model_file(path: &Path, format: &str, solver: &mut Solver) -> Result<(), String> {
    let unreadable = |_| format!("SCIP cannot read a model from this file as `{format}`");
    let Some(copy) = model_file::prepare(path, format)? else {
        return solver.read(path, format).map_err(unreadable);
    };
    solver.read(copy.path(), format).map_err(unreadable)?;
    solver.set_problem_name(&path.display().to_string()).map_err(|error| error.to_string())
}
