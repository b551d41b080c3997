//! A crew of threads. Reports come in the order of their tasks, so no run depends on which thread is faster.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

use rayon_core::{ThreadPool, ThreadPoolBuilder};

use super::task::{Crew, Failure, Pace, Report, Task, Worker};
use crate::methods::levels::problem::Problem;

/// How long the caller is kept from its limits.
const PATIENCE: Duration = Duration::from_millis(20);
/// A task's budget: some milliseconds, so that all are about as long and news travels fast.
const WORK: u64 = 10_000_000;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum Order {
    #[default]
    Work,
    Rest,
    Quit,
}

/// Reaches every worker between two of its steps.
#[derive(Debug, Default)]
pub struct Signal {
    order: Mutex<Order>,
    changed: Condvar,
}

impl Signal {
    fn give(&self, order: Order) {
        if std::mem::replace(&mut *lock(&self.order), order) != order {
            self.changed.notify_all();
        }
    }

    pub fn wait(&self) -> Result<(), Failure> {
        let order = self.changed.wait_while(lock(&self.order), |order| *order == Order::Rest);
        let goes_on = *order.unwrap_or_else(PoisonError::into_inner) == Order::Work;
        if goes_on { Ok(()) } else { Err(Failure("the solve is over".into())) }
    }
}

pub struct Threads {
    problem: Arc<Problem>,
    first_work: u64,
    /// Gone only while it is dropped.
    pool: Option<ThreadPool>,
    handles: Vec<JoinHandle<()>>,
    signal: Arc<Signal>,
    idle: Arc<Mutex<Vec<Worker>>>,
    pending: VecDeque<(u64, Receiver<Result<Report, Failure>>)>,
}

impl Threads {
    /// The first task lasts for `first_work`, while the caller has work of its own.
    pub fn new(problem: Arc<Problem>, count: usize, first_work: u64) -> Result<Self, Failure> {
        let mut handles = Vec::new();
        let pool = ThreadPoolBuilder::new().num_threads(count).spawn_handler(|thread| {
            handles.push(std::thread::Builder::new().name("scip-pci".into()).spawn(|| thread.run())?);
            Ok(())
        });
        let pool =
            Some(pool.build().map_err(|error| Failure(format!("cannot start {count} threads: {error}")))?);
        Ok(Self {
            problem,
            first_work,
            pool,
            handles,
            signal: Arc::default(),
            idle: Arc::default(),
            pending: VecDeque::new(),
        })
    }
}

impl Crew for Threads {
    fn pace(&self, work: u64) -> Pace {
        let workers = self.handles.len();
        let first = if work == 0 { self.first_work } else { 0 };
        Pace {
            workers,
            // A thread that is done before an earlier task finds another in the queue.
            window: workers + workers.div_ceil(2),
            work: WORK,
            root_work: first.max(2 * WORK),
            polish_work: WORK,
            saves_nodes: false,
        }
    }

    fn submit(&mut self, ticket: u64, task: Task) -> Result<(), Failure> {
        let (problem, threads) = (Arc::clone(&self.problem), self.handles.len());
        let (signal, idle) = (Arc::clone(&self.signal), Arc::clone(&self.idle));
        let run = move || {
            let spare = lock(&idle).pop();
            let mut worker = spare.unwrap_or_else(|| Worker::new(problem, threads, Some(signal)));
            let report = worker.run(ticket, task);
            lock(&idle).push(worker);
            report
        };
        let (sender, receiver) = mpsc::channel();
        self.signal.give(Order::Work);
        self.pending.push_back((ticket, receiver));
        if let Some(pool) = &self.pool {
            // After a panic the sender goes without a word, which the receiver notices.
            pool.spawn_fifo(move || _ = catch_unwind(AssertUnwindSafe(|| sender.send(run()).is_ok())));
        }
        Ok(())
    }

    fn next(&mut self) -> Result<Option<(u64, Report)>, Failure> {
        self.signal.give(Order::Work);
        let Some((ticket, receiver)) = self.pending.front() else {
            return Ok(None);
        };
        let outcome = match receiver.recv_timeout(PATIENCE) {
            Ok(report) => report.map(|report| Some((*ticket, report))),
            Err(RecvTimeoutError::Timeout) => return Ok(None),
            Err(RecvTimeoutError::Disconnected) => Err(Failure("a thread panicked".into())),
        };
        self.pending.pop_front();
        outcome
    }

    fn pause(&mut self) {
        self.signal.give(Order::Rest);
    }
}

impl Drop for Threads {
    fn drop(&mut self) {
        self.signal.give(Order::Quit);
        self.pool = None;
        self.handles.drain(..).for_each(|handle| _ = handle.join());
    }
}

/// No one panics while holding one of these.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
