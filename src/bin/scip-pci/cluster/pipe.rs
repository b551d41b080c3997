//! The lead's talk with its parent. A message is a line of JSON, and then as many bytes as its `size` says.

use std::io::{BufRead, Read};

use anyhow::{Context, Result};
use scip_pci::internals::Bounds;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::output::Results;

/// The first byte of a task says whether it is part of a search, or a whole model.
pub const PART: u8 = 0;
pub const WHOLE: u8 = 1;

pub struct Pipe {
    output: Results,
    /// The number of workers that the parent last reported.
    pub workers: usize,
    /// Whether the parent has asked to end the solve.
    pub is_stopped: bool,
}

/// The parent answers each `wait`, and says nothing else.
#[derive(Deserialize)]
struct Answer {
    workers: usize,
    stop: bool,
    ticket: Option<u64>,
    size: usize,
}

impl Pipe {
    pub fn claim() -> Result<Self> {
        Ok(Self { output: Results::claim()?, workers: 0, is_stopped: false })
    }

    pub fn send(&mut self, mut header: Value, body: &[&[u8]]) -> Result<()> {
        let body = body.concat();
        header["size"] = body.len().into();
        self.output.write(&[format!("{header}\n").as_bytes(), &body].concat()).context("the client has gone")
    }

    /// Waits a moment for the ticket and the report of some task.
    pub fn wait(&mut self, bounds: Bounds, open: usize) -> Result<Option<(u64, Vec<u8>)>> {
        let Bounds { dual_bound, incumbent } = bounds;
        self.send(json!({ "kind": "wait", "bound": dual_bound, "incumbent": incumbent, "open": open }), &[])?;
        let (mut input, mut line) = (std::io::stdin().lock(), String::new());
        input.read_line(&mut line)?;
        let Answer { workers, stop, ticket, size } =
            serde_json::from_str(&line).context("the client has gone")?;
        let mut report = vec![0; size];
        input.read_exact(&mut report).context("the client has gone")?;
        (self.workers, self.is_stopped) = (workers, stop);
        Ok(ticket.map(|ticket| (ticket, report)))
    }
}
