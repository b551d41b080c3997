//! A pool of workers in other processes. A task is bytes that hold all it needs, so any worker can run it, and
//! can run it again. Tasks and reports are no stable format: both ends come from the same release.

use std::io::{Read, Write};
use std::rc::Rc;

use flate2::Compression;
use flate2::read::DeflateDecoder;
use flate2::write::DeflateEncoder;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::problem::{Failure, Problem};
use super::task::{Capacity, Report, Task, WorkerPool};
use super::worker::Worker;
use crate::model::LpSolver;

/// Starting a task costs as much as one or more nodes, so tasks grow with the solve: each gets the work that a worker
/// has done so far, divided by this.
const TASKS_PER_WORKER: u64 = 4;
/// The least and the most work of a task. The most is about a second, for which others may wait at a tree's end.
const LEAST_WORK: u64 = 100_000_000;
const MOST_WORK: u64 = 800_000_000;
/// On a large cluster the most is this much for each worker, or the reports would swamp the client.
const WORK_PER_WORKER: u64 = 10_000_000;
/// The least work of a task at the root, which nobody waits to share.
const ROOT_WORK: u64 = 500_000_000;

/// Workers elsewhere, each of which can call `run_task`. Errors are clauses for the user.
pub trait Cluster {
    /// The number of tasks that the cluster can run at once, for now.
    fn workers(&self) -> usize;

    /// Whether the cluster's user has asked to end the solve.
    fn is_stopped(&self) -> bool;

    /// Has the task run, again and again if need be, until some worker finishes it.
    fn submit(&self, ticket: u64, task: &[u8]) -> Result<(), String>;

    /// Waits a moment for the ticket and the report of some task. `open_nodes` is for the progress display.
    fn next(&self, open_nodes: usize) -> Result<Option<(u64, Vec<u8>)>, String>;

    /// Whether to save a checkpoint now. It `is_last` if the solve may end after it.
    fn wants_checkpoint(&self, is_last: bool) -> bool;

    /// Keeps a checkpoint in place of the one before.
    fn save(&self, checkpoint: &[u8]);
}

pub struct Remote {
    cluster: Rc<dyn Cluster>,
    /// The start of every task: the method's name and the compressed problem.
    preface: Vec<u8>,
}

impl Remote {
    pub fn new(cluster: Rc<dyn Cluster>, method: &str, problem: &impl Problem) -> Result<Self, Failure> {
        Ok(Self { cluster, preface: [encode(&method)?, compressed(problem)?].concat() })
    }
}

impl<P: Problem> WorkerPool<P> for Remote {
    fn capacity(&self, work: u64) -> Capacity {
        let workers = self.cluster.workers().max(1);
        let most = MOST_WORK.max(WORK_PER_WORKER * workers as u64);
        let tree_work = (work / (TASKS_PER_WORKER * workers as u64)).clamp(LEAST_WORK, most);
        Capacity {
            workers,
            window: workers,
            tree_work,
            root_work: tree_work.max(ROOT_WORK),
            heuristic_work: tree_work / 2,
            // Each of them carries the root, and sending dozens would hold up the root's own next task.
            heuristic_tasks: 1 + (work / ROOT_WORK) as usize,
            // A task that has gone some way down returns many nodes at once.
            work_until_fork: tree_work / 4,
            is_remote: true,
        }
    }

    fn submit(&mut self, ticket: u64, task: Task<P>) -> Result<(), Failure> {
        self.cluster.submit(ticket, &[&self.preface[..], &encode(&(ticket, task))?].concat()).map_err(Failure)
    }

    fn next(&mut self, open_nodes: usize) -> Result<Option<(u64, Report<P>)>, Failure> {
        let read = |(ticket, bytes): (u64, Vec<u8>)| Ok((ticket, decode(&bytes)?));
        self.cluster.next(open_nodes).map_err(Failure)?.map(read).transpose()
    }
}

/// Encodes a problem as the start of its tasks.
pub fn compressed(problem: &impl Problem) -> Result<Vec<u8>, Failure> {
    let mut packer = DeflateEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(&encode(problem)?).map_err(damaged)?;
    encode(&packer.finish().map_err(damaged)?)
}

/// Runs a task whose method's name has been taken off, and returns its report.
pub fn run_task<P: Problem>(bytes: &[u8], lp_solver: LpSolver) -> Result<Vec<u8>, Failure> {
    let ((packed, rest), mut unpacked) = (take::<&[u8]>(bytes)?, Vec::new());
    DeflateDecoder::new(packed).read_to_end(&mut unpacked).map_err(damaged)?;
    let (mut problem, (ticket, task)): (P, _) = (decode(&unpacked)?, decode(rest)?);
    problem.attach(lp_solver);
    let worker =
        Worker { problem: &problem, tools: &mut problem.tools(1), is_remote: true, wait: &|| Ok(()) };
    let report = worker.run(ticket, task)?;
    encode(&Report { stack: report.stack.iter().map(|node| problem.saved(node)).collect(), ..report })
}

pub fn encode(value: &impl Serialize) -> Result<Vec<u8>, Failure> {
    postcard::to_stdvec(value).map_err(|error| Failure(format!("cannot encode a message: {error}")))
}

pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, Failure> {
    postcard::from_bytes(bytes).map_err(damaged)
}

/// Decodes the first value of a message, and returns it with the rest.
pub fn take<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Result<(T, &'a [u8]), Failure> {
    postcard::take_from_bytes(bytes).map_err(damaged)
}

fn damaged(cause: impl std::fmt::Display) -> Failure {
    Failure(format!("a message is damaged: {cause}"))
}
