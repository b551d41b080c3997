//! Files that are never half written.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use tempfile::NamedTempFile;

use super::error::unwritable;

/// A file that takes its name only when it is complete.
pub struct PendingFile {
    target: PathBuf,
    draft: NamedTempFile,
    /// Whether the target is a device or pipe, which cannot be replaced and is written to instead.
    is_stream: bool,
}

impl PendingFile {
    /// Fails now if the file could not be written later, or if it is one of `others`.
    pub fn create(path: &Path, others: &[&Path]) -> Result<Self> {
        let target = resolved(path);
        let existing = fs::metadata(&target).ok();
        let is_stream = existing.as_ref().is_some_and(|existing| !existing.is_file());
        if target.is_dir() || path.as_os_str().as_encoded_bytes().ends_with(b"/") {
            return Err(unwritable(path, "it is a folder"));
        }
        if !is_stream && others.iter().any(|other| resolved(other) == target) {
            return Err(unwritable(path, "this command already uses that file"));
        }
        let permissions =
            existing.map_or(fs::Permissions::from_mode(0o666), |existing| existing.permissions());
        if permissions.readonly() {
            return Err(unwritable(path, "it is read-only"));
        }
        let folder =
            if is_stream { std::env::temp_dir() } else { target.parent().unwrap_or(&target).to_owned() };
        let draft =
            tempfile::Builder::new().prefix(".scip-pci-").permissions(permissions).tempfile_in(folder);
        Ok(Self { draft: draft.map_err(|error| unwritable(path, error.kind()))?, target, is_stream })
    }

    /// Creates the file if the user named one, and adds it to `used`, so that no later file takes its place.
    pub fn reserve<'a>(path: Option<&'a Path>, used: &mut Vec<&'a Path>) -> Result<Option<Self>> {
        let Some(path) = path else { return Ok(None) };
        let file = Self::create(path, used)?;
        used.push(path);
        Ok(Some(file))
    }

    /// The path to write to until [`Self::finish`].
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
