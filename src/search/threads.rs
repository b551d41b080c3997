//! A pool of threads. Reports come in the order of their tasks, so no run depends on which thread is faster.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

use rayon_core::{ThreadPool, ThreadPoolBuilder};

use super::problem::{Failure, Problem};
use super::task::{Capacity, Report, Task, WorkerPool};
use super::worker::Worker;

/// The caller waits this long for a report, and then looks at its limits again.
const PATIENCE: Duration = Duration::from_millis(20);
/// A task gets the work that a thread has done so far, divided by this. A thread may wait for an earlier task's
/// report, and in the first, small trees it often does.
const TASKS_PER_THREAD: u64 = 200;
/// The least and the most work of a task, which are some milliseconds. So all are about as long, and news travels fast.
const LEAST_WORK: u64 = 2_000_000;
const MOST_WORK: u64 = 10_000_000;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum Order {
    #[default]
    Work,
    Rest,
    Quit,
}

/// The order that every worker reads between two of its steps.
#[derive(Debug, Default)]
struct Signal {
    order: Mutex<Order>,
    changed: Condvar,
}

impl Signal {
    fn give(&self, order: Order) {
        if std::mem::replace(&mut *lock(&self.order), order) != order {
            self.changed.notify_all();
        }
    }

    fn wait(&self) -> Result<(), Failure> {
        let order = self.changed.wait_while(lock(&self.order), |order| *order == Order::Rest);
        let goes_on = *order.unwrap_or_else(PoisonError::into_inner) == Order::Work;
        if goes_on { Ok(()) } else { Err(Failure("the solve is over".into())) }
    }
}

type Outcome<P> = Result<Report<P>, Failure>;

pub struct Threads<P: Problem> {
    problem: Arc<P>,
    first_work: u64,
    /// This is `None` only while the threads are being ended.
    pool: Option<ThreadPool>,
    handles: Vec<JoinHandle<()>>,
    signal: Arc<Signal>,
    /// The buffers that no task is using.
    idle: Arc<Mutex<Vec<P::Tools>>>,
    /// The tickets of the tasks under way, in order, each with the channel of its report.
    pending: VecDeque<(u64, Receiver<Outcome<P>>)>,
}

impl<P: Problem> Threads<P> {
    /// The first task lasts for `first_work`, while the caller has work of its own.
    pub fn new(problem: Arc<P>, count: usize, first_work: u64) -> Result<Self, Failure> {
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

impl<P: Problem> WorkerPool<P> for Threads<P> {
    fn capacity(&self, work: u64) -> Capacity {
        let workers = self.handles.len();
        let first = if work == 0 { self.first_work } else { 0 };
        let tree_work = (work / (TASKS_PER_THREAD * workers as u64)).clamp(LEAST_WORK, MOST_WORK);
        Capacity {
            workers,
            // A thread that is done before an earlier task finds another in the queue.
            window: workers + workers.div_ceil(2),
            tree_work,
            root_work: first.max(2 * MOST_WORK),
            heuristic_work: tree_work,
            heuristic_tasks: workers,
            work_until_fork: 0,
            is_remote: false,
        }
    }

    fn submit(&mut self, ticket: u64, task: Task<P>) -> Result<(), Failure> {
        let (problem, threads) = (Arc::clone(&self.problem), self.handles.len());
        let (signal, idle) = (Arc::clone(&self.signal), Arc::clone(&self.idle));
        let run = move || {
            let spare = lock(&idle).pop();
            let mut tools = spare.unwrap_or_else(|| problem.tools(threads));
            let worker =
                Worker { problem: &*problem, tools: &mut tools, is_remote: false, wait: &|| signal.wait() };
            let report = worker.run(ticket, task);
            lock(&idle).push(tools);
            report
        };
        let (sender, receiver) = mpsc::channel();
        self.signal.give(Order::Work);
        self.pending.push_back((ticket, receiver));
        if let Some(pool) = &self.pool {
            // After a panic the sender is dropped without a message, which the receiver notices.
            pool.spawn_fifo(move || _ = catch_unwind(AssertUnwindSafe(|| sender.send(run()).is_ok())));
        }
        Ok(())
    }

    fn next(&mut self, _: usize) -> Result<Option<(u64, Report<P>)>, Failure> {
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

impl<P: Problem> Drop for Threads<P> {
    fn drop(&mut self) {
        self.signal.give(Order::Quit);
        self.pool = None;
        self.handles.drain(..).for_each(|handle| _ = handle.join());
    }
}

/// No code panics while it holds one of these locks, so poisoning says nothing.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
