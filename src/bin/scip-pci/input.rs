//! Loading a model, from tables, an FCTP text file or anything that SCIP reads.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::Result;
use scip_pci::internals::{Routes, Solver};

use crate::fctp::{self, Format};
use crate::tables::{self, Remarks};
use crate::{bad_input, model_file};

#[derive(clap::Args)]
pub struct Input {
    /// Anything SCIP reads (MPS, LP, CIP, ...), tables (CSV, .xlsx) or an FCTP text file, gzipped or not
    pub file: PathBuf,
    /// csv, xlsx, agarwal, sun, roberti, or one of SCIP's extensions such as mps [default: by the extension]
    #[arg(long, value_name = "F")]
    pub format: Option<String>,
    #[command(flatten)]
    tables: tables::Options,
}

/// What is known of a model beyond its rows.
pub struct Loaded {
    origin: Origin,
    /// They are on standard error already.
    pub warnings: Vec<String>,
}

enum Origin {
    Tables(tables::Network),
    Fctp(fctp::Instance),
    ModelFile,
}

impl Loaded {
    /// How to read a plan off a solution, if the model is a network.
    pub fn routes(&self, solver: &Solver) -> Result<Option<Routes>> {
        Ok(match &self.origin {
            Origin::Tables(network) => Some(network.routes()),
            Origin::Fctp(instance) => Some(instance.routes()),
            Origin::ModelFile => solver.routes()?,
        })
    }
}

impl Input {
    /// The files that it reads.
    pub fn paths(&self) -> Vec<&Path> {
        [&self.file].into_iter().chain(&self.tables.sites).map(PathBuf::as_path).collect()
    }

    pub fn load(&self, solver: &mut Solver) -> Result<Loaded> {
        let path = &self.file;
        let refuse = |cause: &dyn std::fmt::Display| bad_input(format!("{}: {cause}", path.display()));
        File::open(path).map_err(|error| refuse(&error))?;
        if path.is_dir() {
            return Err(refuse(&"this is a folder, not a model"));
        }
        let (name, extension) = split_name(path);
        let kind = self.format.as_ref().map_or(extension, |format| format.to_lowercase());
        // Spreadsheets save text with tabs as .txt, and a pipe has no extension.
        let has_sites = self.tables.sites.is_some() && ["txt", ""].contains(&kind.as_str());
        if has_sites || tables::EXTENSIONS.contains(&kind.as_str()) {
            return self.load_tables(&name, solver);
        }
        if self.tables.are_given() {
            return Err(refuse(
                &"--sites, --decimal and --encoding are for tables; if this is one, pass --format csv",
            ));
        }
        if let Some(format) = Format::named(&kind) {
            let instance = fctp::read(path, format, self.format.is_some()).map_err(|cause| {
                let advice =
                    if tables::resembles(path) { ". If this is a table, pass --format csv" } else { "" };
                bad_input(cause + advice)
            })?;
            eprintln!("{}: {}, read as {}", path.display(), instance.summary(), format.description());
            instance.totals().imbalance().inspect(|note| eprintln!("{note}"));
            instance.load(&name, solver)?;
            return Ok(Loaded { origin: Origin::Fctp(instance), warnings: Vec::new() });
        }
        if !solver.has_reader(&kind) {
            return Err(refuse(&format!(
                "unknown format `{kind}`; pass --format agarwal, sun, roberti, csv, xlsx, mps, lp or another of SCIP's"
            )));
        }
        model_file::read(path, &kind, solver).map_err(|cause| refuse(&cause))?;
        Ok(Loaded { origin: Origin::ModelFile, warnings: Vec::new() })
    }

    fn load_tables(&self, name: &str, solver: &mut Solver) -> Result<Loaded> {
        let mut remarks = Remarks::default();
        let network = tables::read(&self.file, &self.tables, &mut remarks);
        remarks.notes.iter().for_each(|note| eprintln!("{note}"));
        remarks.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
        let network = network.map_err(bad_input)?;
        eprintln!("{}: {}", self.file.display(), network.summary());
        network.totals().imbalance().inspect(|note| eprintln!("{note}"));
        network.load(name, solver)?;
        Ok(Loaded { origin: Origin::Tables(network), warnings: remarks.warnings })
    }
}

/// The file's name without `.gz` and its extension, and that extension in lower case.
pub fn split_name(path: &Path) -> (String, String) {
    let is_gzipped = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    let path = if is_gzipped { path.with_extension("") } else { path.to_owned() };
    let text = |part: Option<&std::ffi::OsStr>| part.unwrap_or_default().to_string_lossy().into_owned();
    (text(path.file_stem()), text(path.extension()).to_lowercase())
}
