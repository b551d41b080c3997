//! Standard output that holds only results.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::os::fd::AsFd;

use anyhow::{Context, Result};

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
