//! The flags that write a shipping plan, and their files.

use std::path::{Path, PathBuf};

use anyhow::Result;
use scip_pci::internals::io::{PendingFile, Plan, unwritable};

#[derive(clap::Args)]
#[group(id = "plans")]
pub struct Options {
    /// Write a network's lanes in use as CSV
    #[arg(long, value_name = "FILE")]
    plan: Option<PathBuf>,
    /// Draw a network's lanes in use as SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

impl Options {
    /// Fails now if a file could not be written after the solve. Adds the paths to `used`.
    pub fn reserve<'a>(&'a self, used: &mut Vec<&'a Path>) -> Result<Files> {
        let mut reserve = |path: &'a Option<PathBuf>, extension: &str| {
            let file = path.as_deref().map(|path| {
                require_extension(path, extension)?;
                PendingFile::create(path, used)
            });
            used.extend(path.as_deref());
            file.transpose()
        };
        Ok(Files { table: reserve(&self.plan, "csv")?, picture: reserve(&self.plot, "svg")? })
    }
}

/// Refuses the extension of another format, under which the file would not open.
fn require_extension(path: &Path, extension: &str) -> Result<()> {
    const OTHERS: [&str; 8] = ["xlsx", "xls", "ods", "png", "jpg", "jpeg", "pdf", "gz"];
    if path.extension().is_some_and(|given| OTHERS.iter().any(|other| given.eq_ignore_ascii_case(other))) {
        return Err(unwritable(path, format!("the format is {extension}, so name it .{extension}")));
    }
    Ok(())
}

pub struct Files {
    table: Option<PendingFile>,
    picture: Option<PendingFile>,
}

impl Files {
    pub fn is_empty(&self) -> bool {
        self.table.is_none() && self.picture.is_none()
    }

    pub fn write(self, plan: &Plan) -> Result<()> {
        self.table.map_or(Ok(()), |file| file.write(plan.csv()?))?;
        self.picture.map_or(Ok(()), |file| file.write(plan.svg()))
    }
}
