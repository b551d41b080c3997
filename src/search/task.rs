//! What passes between a parallel search and its workers. A task's report depends on the task alone.

use std::sync::Arc;

use super::incumbent::Incumbent;
use super::problem::{Event, Failure, Mode, Problem};

/// Workers that run tasks: threads, or the processes of a cluster.
pub trait WorkerPool<P: Problem> {
    /// Says how many tasks of what size the pool wants, once the search has done this much work.
    fn capacity(&self, work: u64) -> Capacity;

    fn submit(&mut self, ticket: u64, task: Task<P>) -> Result<(), Failure>;

    /// Waits a moment for the ticket and the report of some task. `open_nodes` is for the user's progress display.
    fn next(&mut self, open_nodes: usize) -> Result<Option<(u64, Report<P>)>, Failure>;

    /// Lets the workers rest until the next call.
    fn pause(&mut self) {}
}

#[derive(Debug, Clone, Copy)]
pub struct Capacity {
    pub workers: usize,
    /// The number of tasks that may be under way at once.
    pub window: usize,
    /// The work of a task in a tree, of one at the root, and of one that runs the heuristic.
    pub tree_work: u64,
    pub root_work: u64,
    pub heuristic_work: u64,
    /// The most tasks that may run the heuristic at once.
    pub heuristic_tasks: usize,
    /// The work of a task in a tree while other workers wait for nodes. It goes on until it has two.
    pub work_until_fork: u64,
    /// Whether tasks leave the process, so that their nodes must be [saved](Problem::saved).
    pub is_remote: bool,
}

#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
pub struct Task<P: Problem> {
    pub job: Job<P>,
    /// The task ends soon after it has done this much work.
    pub work: u64,
    pub incumbent: Incumbent<P::Solution>,
    pub memory: P::Memory,
}

#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
pub enum Job<P: Problem> {
    Search(Subproblem<P::Node>),
    Heuristic { heuristic: Box<P::Heuristic>, root: Arc<P::Node> },
}

/// Some open nodes of one tree.
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Subproblem<N> {
    pub mode: Mode,
    /// The guessed cutoff of the tree.
    pub guess: f64,
    /// The last node is searched first.
    pub stack: Vec<N>,
    /// The number of nodes that may be begun.
    pub nodes: u64,
    /// After this much work the task ends as soon as it has two open nodes, because other workers wait for some.
    pub work_until_fork: u64,
}

#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
pub struct Report<P: Problem> {
    /// The nodes that are left of the subproblem.
    pub stack: Vec<P::Node>,
    /// How the task's last step ended. A solution is not here but in `solution`.
    pub event: Event<()>,
    /// The best solution found, if it beats the task's incumbent.
    pub solution: Option<P::Solution>,
    /// The first finite bound that the task saw at the root.
    pub first_bound: Option<f64>,
    /// What the task has learnt.
    pub news: P::Memory,
    pub heuristic: Option<Box<P::Heuristic>>,
    pub work: u64,
    pub nodes: u64,
    pub iterations: u64,
    /// The cuts found, each with the depth of its node. They do not leave the process.
    #[cfg_attr(feature = "cli", serde(skip))]
    pub cuts: Vec<(P::Cut, u32)>,
}

impl<P: Problem> Default for Report<P> {
    fn default() -> Self {
        Self {
            stack: Vec::new(),
            event: Event::Nothing,
            solution: None,
            first_bound: None,
            news: P::Memory::default(),
            heuristic: None,
            work: 0,
            nodes: 0,
            iterations: 0,
            cuts: Vec::new(),
        }
    }
}
