//! Loading a model, from an FCTP text file or anything that SCIP reads.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::Result;
use scip_pci::internals::Solver;

use crate::fctp::{self, Format};
use crate::{bad_input, model_file};

#[derive(clap::Args)]
pub struct Input {
    /// Anything SCIP reads (MPS, LP, CIP, ...) or an FCTP text file, gzipped or not
    pub file: PathBuf,
    /// agarwal, sun, roberti, or one of SCIP's extensions such as mps [default: by the extension]
    #[arg(long, value_name = "F")]
    pub format: Option<String>,
}

impl Input {
    pub fn load(&self, solver: &mut Solver) -> Result<()> {
        let path = &self.file;
        let refuse = |cause: &dyn std::fmt::Display| bad_input(format!("{}: {cause}", path.display()));
        File::open(path).map_err(|error| refuse(&error))?;
        if path.is_dir() {
            return Err(refuse(&"this is a folder, not a model"));
        }
        let (name, extension) = split_name(path);
        let kind = self.format.as_ref().map_or(extension, |format| format.to_lowercase());
        if let Some(format) = Format::named(&kind) {
            let instance = fctp::read(path, format, self.format.is_some()).map_err(bad_input)?;
            eprintln!("{}: {}, read as {}", path.display(), instance.summary(), format.description());
            instance.imbalance().inspect(|note| eprintln!("{note}"));
            return Ok(instance.load(&name, solver)?);
        }
        if !solver.has_reader(&kind) {
            return Err(refuse(&format!(
                "unknown format `{kind}`; pass --format agarwal, sun, roberti, mps, lp or another of SCIP's"
            )));
        }
        model_file::read(path, &kind, solver).map_err(|cause| refuse(&cause))
    }
}

/// The file's name without `.gz` and its extension, and that extension in lower case.
pub fn split_name(path: &Path) -> (String, String) {
    let is_gzipped = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    let path = if is_gzipped { path.with_extension("") } else { path.to_owned() };
    let text = |part: Option<&std::ffi::OsStr>| part.unwrap_or_default().to_string_lossy().into_owned();
    (text(path.file_stem()), text(path.extension()).to_lowercase())
}
