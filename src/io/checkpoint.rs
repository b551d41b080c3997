//! The checkpoint file: a line with the format's version, a checksum of the rest, the model's fingerprint,
//! and the state of the search.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::Result;
use xxhash_rust::xxh3::xxh3_128;

use super::error::bad_input;
use super::pending_file::PendingFile;

const TITLE: &str = "scip-pci checkpoint ";
/// Version 2 may also hold nodes of the pattern bound. The same code reads version 1.
const VERSION: u32 = 2;
/// Saves are at least `MIN_PAUSE` apart, and at least `PAUSE_FACTOR` times as long as the last one took.
const MIN_PAUSE: Duration = Duration::from_secs(2);
const PAUSE_FACTOR: u32 = 50;

pub struct CheckpointFile {
    path: PathBuf,
    fingerprint: u128,
    due: Instant,
    /// Why the last save failed, as a sentence.
    pub trouble: Option<String>,
}

impl CheckpointFile {
    /// Also returns the saved state, if there is one. Fails if that is unusable, or the file cannot be written.
    pub fn open(path: &Path, fingerprint: u128, others: &[&Path]) -> Result<(Self, Option<Vec<u8>>)> {
        PendingFile::create(path, others)?;
        let saved = match std::fs::metadata(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            Ok(found) if !found.is_file() => Err("it is not a regular file".into()),
            _ => std::fs::read(path)
                .map_err(|error| error.to_string())
                .and_then(|bytes| decode(&bytes, fingerprint).map(Some)),
        };
        let saved =
            saved.map_err(|cause| bad_input(format!("cannot resume from {}: {cause}", path.display())))?;
        Ok((Self { path: path.to_owned(), fingerprint, due: Instant::now(), trouble: None }, saved))
    }

    pub fn is_due(&self) -> bool {
        Instant::now() >= self.due
    }

    /// A full disk is no reason to lose the solve, so a failure is only a warning. It is returned unless the
    /// previous save failed too.
    pub fn save(&mut self, checkpoint: &[u8]) -> Option<String> {
        let start = Instant::now();
        let saved = PendingFile::create(&self.path, &[])
            .and_then(|file| file.write(encode(checkpoint, self.fingerprint)));
        let trouble = saved.err().map(|error| format!("The checkpoint is not up to date: {error:#}."));
        let warning = trouble.clone().filter(|_| self.trouble.is_none());
        (self.trouble, self.due) = (trouble, Instant::now() + MIN_PAUSE.max(PAUSE_FACTOR * start.elapsed()));
        warning
    }
}

fn encode(checkpoint: &[u8], fingerprint: u128) -> Vec<u8> {
    let body = [&fingerprint.to_le_bytes(), checkpoint].concat();
    [format!("{TITLE}{VERSION}\n").as_bytes(), &xxh3_128(&body).to_le_bytes(), &body].concat()
}

fn decode(bytes: &[u8], fingerprint: u128) -> Result<Vec<u8>, String> {
    const DAMAGED: &str = "the checkpoint is damaged or cut short; delete it to start again";
    let foreign = if TITLE.as_bytes().starts_with(bytes) {
        DAMAGED
    } else {
        "it is not a checkpoint, or its start is damaged"
    };
    let rest = bytes.strip_prefix(TITLE.as_bytes()).ok_or(foreign)?;
    let (version, rest) = rest.split_at(rest.iter().position(|&byte| byte == b'\n').ok_or(DAMAGED)?);
    let version: u32 = String::from_utf8_lossy(version).parse().or(Err(DAMAGED))?;
    if !(1..=VERSION).contains(&version) {
        return Err(format!(
            "the checkpoint has format version {version}, and this release reads versions 1 to {VERSION}"
        ));
    }
    let (checksum, body) = rest[1..].split_first_chunk().ok_or(DAMAGED)?;
    let (model, search) = body.split_first_chunk().ok_or(DAMAGED)?;
    if u128::from_le_bytes(*checksum) != xxh3_128(body) {
        Err(DAMAGED.into())
    } else if u128::from_le_bytes(*model) != fingerprint {
        Err("the checkpoint belongs to another model; name another file, or delete it".into())
    } else {
        Ok(search.to_vec())
    }
}
