//! Standard output that holds only results, and files that are never half written.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use comfy_table::{CellAlignment, Table, presets};
use tempfile::NamedTempFile;

use crate::bad_input;

/// The real standard output. Whatever else is printed there, as SCIP does, goes to standard error.
pub struct Results(File);

impl Results {
    pub fn claim() -> Result<Self> {
        let stdout = io::stdout().as_fd().try_clone_to_owned()?;
        rustix::stdio::dup2_stdout(io::stderr())?;
        Ok(Self(stdout.into()))
    }

    pub fn is_terminal(&self) -> bool {
        self.0.is_terminal()
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.write_all(bytes)
    }

    /// Prints the text and a line end. A reader that has left, as `head` does, is no failure.
    pub fn print(&mut self, text: impl std::fmt::Display) -> Result<()> {
        match self.write(format!("{text}\n").as_bytes()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(error).context("cannot write to standard output")
            }
            _ => Ok(()),
        }
    }
}

/// A file that takes its name only when it is complete.
pub struct PendingFile {
    target: PathBuf,
    draft: NamedTempFile,
    /// A device or pipe, which cannot be replaced and is written to instead.
    is_stream: bool,
}

impl PendingFile {
    /// Fails now if the file could not be written later, or if it is one of `others`.
    pub fn create(path: &Path, others: &[&Path]) -> Result<Self> {
        let refuse =
            |cause: &dyn std::fmt::Display| bad_input(format!("cannot write {}: {cause}", path.display()));
        let target = resolved(path);
        let existing = fs::metadata(&target).ok();
        let is_stream = existing.as_ref().is_some_and(|existing| !existing.is_file());
        if target.is_dir() || path.as_os_str().as_encoded_bytes().ends_with(b"/") {
            return Err(refuse(&"it is a folder"));
        }
        if !is_stream && others.iter().any(|other| resolved(other) == target) {
            return Err(refuse(&"this command already uses that file"));
        }
        let permissions =
            existing.map_or(fs::Permissions::from_mode(0o666), |existing| existing.permissions());
        if permissions.readonly() {
            return Err(refuse(&"it is read-only"));
        }
        let folder =
            if is_stream { std::env::temp_dir() } else { target.parent().unwrap_or(&target).to_owned() };
        let draft =
            tempfile::Builder::new().prefix(".scip-pci-").permissions(permissions).tempfile_in(folder);
        Ok(Self { draft: draft.map_err(|error| refuse(&error.kind()))?, target, is_stream })
    }

    /// Where to write until [`Self::finish`].
    pub fn path(&self) -> &Path {
        self.draft.path()
    }

    pub fn write(self, content: impl AsRef<[u8]>) -> Result<()> {
        fs::write(self.path(), content).with_context(|| format!("cannot write {}", self.target.display()))?;
        self.finish()
    }

    pub fn finish(self) -> Result<()> {
        let result = if self.is_stream {
            fs::read(self.path()).and_then(|content| fs::write(&self.target, content))
        } else {
            self.draft.as_file().sync_all().and_then(|()| Ok(self.draft.persist(&self.target).map(drop)?))
        };
        result.with_context(|| format!("cannot write {}", self.target.display()))
    }
}

/// The absolute path, with links followed as far as it exists.
fn resolved(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let beside = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(beside).unwrap_or(path)
}

/// A table without borders, whose columns from `first_number` on are aligned to the right.
pub fn table(rows: &[Vec<String>], first_number: usize) -> String {
    let mut table = Table::new();
    table.load_preset(presets::NOTHING).add_rows(rows);
    table.column_iter_mut().for_each(|column| _ = column.set_padding((0, 2)));
    table
        .column_iter_mut()
        .skip(first_number)
        .for_each(|column| column.set_cell_alignment(CellAlignment::Right));
    table.trim_fmt()
}

/// A name for a CSV file. A spreadsheet would run one that looks like a formula.
pub fn csv_text(name: &str) -> String {
    format!("{}{name}", if name.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" })
}

/// A name for an SVG file, in which it is no markup.
pub fn xml_text(name: &str) -> String {
    let is_forbidden = |c: char| c.is_control() || c == '\u{fffe}' || c == '\u{ffff}';
    name.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(is_forbidden, " ")
}

/// A number without trailing zeros, or a dash. It has ten significant digits, or up to fifteen if it takes
/// those to reach the hundredths.
pub fn number(value: Option<f64>) -> String {
    let places = |value: f64| (value.abs().log10() as usize).saturating_add(2).clamp(9, 14);
    let rounded = value.and_then(|value| format!("{value:.*e}", places(value)).parse::<f64>().ok());
    rounded.map_or("-".into(), |value| (value + 0.0).to_string())
}
