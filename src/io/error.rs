//! The errors that are the user's to correct.

use std::fmt::Display;
use std::path::Path;

/// Marks an error as the user's to correct, which gives exit status 2.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct BadInput(String);

pub fn bad_input(message: impl Display) -> anyhow::Error {
    BadInput(message.to_string()).into()
}

pub fn bad_file(path: &Path, cause: impl Display) -> anyhow::Error {
    bad_input(format!("{}: {cause}", path.display()))
}

pub fn unwritable(path: &Path, cause: impl Display) -> anyhow::Error {
    bad_input(format!("cannot write {}: {cause}", path.display()))
}
