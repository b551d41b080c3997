//! Loading a model, from tables, an FCTP text file or anything that SCIP reads.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use scip_pci::internals::io::fctp::{self, Format};
use scip_pci::internals::io::tables::{self, Decimal, Messages};
use scip_pci::internals::io::{Formulation, Network, Routes, bad_file, bad_input, model_file, split_name};
use scip_pci::internals::{Outcome, Solver};

use crate::diagnosis;

#[derive(clap::Args, Clone)]
pub struct Input {
    /// Anything SCIP reads (MPS, LP, CIP, ...) or an FCTP text file, gzipped or not; or tables, as CSV files,
    /// workbooks (.xlsx, .xls, .ods) or a folder of those
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// csv, xlsx, agarwal, sun, roberti, or one of SCIP's extensions such as mps [default: by the extension]
    #[arg(long, value_name = "F")]
    pub format: Option<String>,
    /// A table of sites (name, supply, demand, opening cost, ...), if FILE has the lanes; may be repeated
    #[arg(long, value_name = "FILE")]
    pub sites: Vec<PathBuf>,
    /// The cost of moving one unit one kilometre, for lanes that the tables do not list or give no unit cost
    #[arg(long, value_name = "C", value_parser = rate)]
    cost_per_km: Option<f64>,
    /// The decimal mark in tables, where a number such as 1,234 leaves it open
    #[arg(long, value_name = "MARK", value_parser = decimal_mark())]
    decimal: Option<Decimal>,
    /// The code page of tables that are not in Unicode, such as windows-1250 [default: guessed]
    #[arg(long, value_name = "NAME", value_parser = tables::encoding_named)]
    encoding: Option<&'static encoding_rs::Encoding>,
}

fn rate(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|rate| (0.0..1e15).contains(rate))
        .ok_or("expected a cost of 0 or more, such as 0.12")
}

fn decimal_mark() -> impl TypedValueParser<Value = Decimal> {
    let marks = [PossibleValue::new("point").help("1,234.5"), PossibleValue::new("comma").help("1.234,5")];
    PossibleValuesParser::new(marks).map(|mark| if mark == "point" { Decimal::Point } else { Decimal::Comma })
}

/// What is known of a model beyond its rows.
#[derive(Default)]
pub struct Loaded {
    /// How to read a plan off a solution, unless SCIP read the file itself.
    pub routes: Option<Routes>,
    /// The network, if it came from tables.
    pub network: Option<Network>,
    /// The warnings of the reader, which are on standard error already.
    pub warnings: Vec<String>,
}

impl Loaded {
    /// Returns the reasons if the solve has found that tables have no plan.
    pub fn why_infeasible(&self, solver: &Solver, outcome: &Outcome) -> Result<Vec<String>> {
        self.network.as_ref().map_or(Ok(Vec::new()), |network| diagnosis::reasons(network, solver, outcome))
    }
}

impl Input {
    /// The same input with each folder replaced by its tables.
    pub fn expanded(&self) -> Result<Self> {
        let mut files = Vec::new();
        for path in &self.files {
            let found = if path.is_dir() {
                tables::in_folder(path).map_err(|error| bad_file(path, error))?
            } else {
                vec![path.clone()]
            };
            if found.is_empty() {
                return Err(bad_file(path, "this is a folder, and it holds no CSV file or workbook"));
            }
            files.extend(found);
        }
        Ok(Self { files, ..self.clone() })
    }

    /// The files that the model is read from, once it is [expanded](Self::expanded).
    pub fn paths(&self) -> Vec<&Path> {
        self.files.iter().chain(&self.sites).map(PathBuf::as_path).collect()
    }

    pub fn load(&self, solver: &mut Solver) -> Result<Loaded> {
        let (first, input) = (&self.files[0], self.expanded()?);
        input
            .files
            .iter()
            .try_for_each(|path| File::open(path).map(drop).map_err(|error| bad_file(path, error)))?;
        let kind =
            |path: &Path| self.format.as_ref().map_or(split_name(path).1, |format| format.to_lowercase());
        // Spreadsheets save text with tabs as .txt, and a pipe has no extension.
        let has_table_flags = !self.sites.is_empty() || self.cost_per_km.is_some();
        let is_table = |kind: &str| {
            tables::EXTENSIONS.contains(&kind) || (has_table_flags && ["txt", ""].contains(&kind))
        };
        let Some(path) = input.files.iter().find(|path| !is_table(&kind(path))) else {
            return input.load_tables(first, solver);
        };
        if input.files.len() > 1 {
            return Err(bad_file(
                path,
                "only tables can be read from several files; if this is one, pass --format csv",
            ));
        } else if has_table_flags || self.decimal.is_some() || self.encoding.is_some() {
            let cause = "--sites, --cost-per-km, --decimal and --encoding are for tables; if this is one, pass --format csv";
            return Err(bad_file(path, cause));
        }
        let kind = kind(path);
        if let Some(format) = Format::named(&kind) {
            let instance = fctp::read(path, format, self.format.is_some()).map_err(|cause| {
                let advice =
                    if tables::resembles(path) { ". If this is a table, pass --format csv" } else { "" };
                bad_input(cause + advice)
            })?;
            eprintln!("{}: {}, read as {}", path.display(), instance.summary(), format.description());
            instance.totals().imbalance().inspect(|note| eprintln!("{note}"));
            let routes = load_model(instance.formulation(), &split_name(path).0, solver)?;
            return Ok(Loaded { routes: Some(routes), ..Loaded::default() });
        }
        if !solver.has_reader(&kind) {
            let advice = "pass --format agarwal, sun, roberti, csv, xlsx, mps, lp or another of SCIP's";
            return Err(bad_file(path, format!("unknown format `{kind}`; {advice}")));
        }
        read_model_file(path, &kind, solver).map_err(|cause| bad_file(path, cause))?;
        Ok(Loaded::default())
    }

    /// `first` is the file or folder that messages and the model are named after.
    fn load_tables(&self, first: &Path, solver: &mut Solver) -> Result<Loaded> {
        let (mut messages, paths) = (Messages::default(), self.paths());
        let (files, sites) = paths.split_at(self.files.len());
        let options = tables::Options {
            sites,
            decimal: self.decimal,
            encoding: self.encoding,
            cost_per_km: self.cost_per_km,
        };
        let network = tables::read(files, &options, &mut messages);
        messages.notes.iter().for_each(|note| eprintln!("{note}"));
        messages.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
        let network = network.map_err(bad_input)?;
        eprintln!("{}: {}", first.display(), network.summary());
        network
            .is_plain()
            .then(|| network.totals(0).imbalance())
            .flatten()
            .inspect(|note| eprintln!("{note}"));
        let routes = load_model(network.formulation(), &split_name(first).0, solver)?;
        Ok(Loaded { routes: Some(routes), network: Some(network), warnings: messages.warnings })
    }
}

/// Gives SCIP the model, and returns the way to its plan.
pub fn load_model(model: Formulation, name: &str, solver: &mut Solver) -> Result<Routes> {
    solver.load(name, &model.columns, &model.rows)?;
    Ok(model.into_routes())
}

fn read_model_file(path: &Path, format: &str, solver: &mut Solver) -> Result<(), String> {
    let unreadable = |_| format!("SCIP cannot read a model from this file as `{format}`");
    let Some(copy) = model_file::prepare(path, format)? else {
        return solver.read(path, format).map_err(unreadable);
    };
    solver.read(copy.path(), format).map_err(unreadable)?;
    solver.set_problem_name(&path.display().to_string()).map_err(|error| error.to_string())
}
