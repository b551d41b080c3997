//! What the search needs of a method's problem: its nodes and its heuristic.
//!
//! Costs are the problem's own, and are minimised. *Work* is a count of elementary operations, which takes the
//! place of the clock so that runs repeat exactly. The *limit* is the most that a solution of interest costs.

use crate::model::LpSolver;
use crate::tolerance::CostScale;

/// A value that can be sent to a cluster.
#[cfg(feature = "cli")]
pub trait Portable: serde::Serialize + serde::de::DeserializeOwned + Send {}
#[cfg(feature = "cli")]
impl<T: serde::Serialize + serde::de::DeserializeOwned + Send> Portable for T {}

/// A value that can be sent to another thread.
#[cfg(not(feature = "cli"))]
pub trait Portable: Send {}
#[cfg(not(feature = "cli"))]
impl<T: Send> Portable for T {}

/// An error that ends the search without a result, such as a lost worker or a damaged message.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{0}")]
pub struct Failure(pub String);

/// A problem that branch-and-bound solves. It never changes, and all workers share it.
pub trait Problem: Portable + Sync + Sized + 'static {
    type Node: Node;
    type Solution: Solution;
    type Tools: Tools<Self::Solution>;
    type Memory: Memory;
    /// The state of one run of the heuristic.
    type Heuristic: Portable;
    /// A cut that the user may observe. A method without cuts has [`Infallible`](std::convert::Infallible).
    type Cut: Clone + Send;

    fn profile(&self) -> Profile;

    /// Gives a problem that has come as bytes the LP solver of its new process, if it needs one.
    fn attach(&mut self, _: LpSolver) {}

    /// Makes the buffers of one worker, which may use so many `threads` of its pool at the root.
    fn tools(&self, threads: usize) -> Self::Tools;

    /// Makes the root, on which nothing has been computed yet.
    fn root(&self) -> Self::Node;

    /// The work at nodes after which the search asks for the [second root](Self::second_root).
    fn work_before_second_root(&self) -> u64 {
        u64::MAX
    }

    /// Makes a root with a stronger and dearer bound than `root`, which covers the same solutions. The search then
    /// drops its open nodes and starts again from there.
    fn second_root(&self, _root: &Self::Node, _: &Self::Memory) -> Option<Self::Node> {
        None
    }

    /// The number of threads that a step at this unfinished root keeps busy, if its tools may use as many.
    fn threads_at(&self, _root: &Self::Node) -> usize {
        1
    }

    /// Makes the first node of a dive or a tree from the finished root.
    fn top(&self, root: &Self::Node, mode: Mode) -> Self::Node;

    /// Does a few milliseconds of work on the node: bounds it, fixes variables, or branches.
    ///
    /// It pushes what is left onto the stack: the node, its children with the most promising last, or nothing.
    /// Except in a dive, those must cover each solution of the node within the limit that it does not return.
    fn step(
        &self,
        node: Self::Node,
        context: Context<Self>,
        stack: &mut Vec<Self::Node>,
    ) -> Result<Event<Self::Solution>, Failure>;

    /// Returns the node in the form in which it is serialised.
    fn saved(&self, node: &Self::Node) -> Self::Node {
        node.clone()
    }

    /// Recomputes a worker's solution. Returns `None` if it is infeasible.
    fn verified(&self, solution: Self::Solution) -> Option<Self::Solution>;

    /// Starts a run of the heuristic. Runs with different numbers make different random choices.
    fn heuristic(&self, number: u64) -> Self::Heuristic;

    /// Does a few milliseconds of the heuristic's work, and returns any solution that it finds.
    fn improve(
        &self,
        heuristic: &mut Self::Heuristic,
        around: Neighbourhood<Self>,
        tools: &mut Self::Tools,
    ) -> Option<Self::Solution>;

    /// Whether the heuristic is between two attempts, where serialising it loses nothing.
    fn is_between_attempts(heuristic: &Self::Heuristic) -> bool;

    /// The bytes that identify the problem in a checkpoint. They leave out the seed.
    #[cfg(feature = "cli")]
    fn identity(&self) -> postcard::Result<Vec<u8>>;
}

/// An open node of the tree. Checkpoints hold it, so its serialised form must stay readable.
pub trait Node: Portable + Clone + Sync {
    /// No solution below the node that is within the limit costs less than this.
    fn bound(&self) -> f64;

    /// Whether no step has worked on the node yet.
    fn is_new(&self) -> bool;

    /// Whether saving the node now would lose little work.
    fn is_cheap_to_save(&self, mode: Mode) -> bool {
        mode == Mode::Root || self.is_new()
    }

    /// Estimates the bytes that the node holds.
    fn memory(&self) -> usize;
}

pub trait Solution: Portable + Clone {
    fn cost(&self) -> f64;
}

/// The buffers and counters of one worker.
pub trait Tools<S>: Send {
    fn work(&self) -> u64;

    /// The iterations of whatever computes the bounds, for the statistics.
    fn iterations(&self) -> u64;

    /// Sets the counters to zero. What follows depends on `seed`, and not on anything that came before.
    fn reset(&mut self, seed: u64);

    /// Removes and returns the solutions beyond the limit that steps have met. They go to SCIP's pool.
    fn take_met(&mut self) -> Vec<S>;
}

/// What a search learns at one node and uses at others, such as pseudocosts.
pub trait Memory: Portable + Default {
    /// Makes the copy that a task works with.
    fn fork(&self) -> Self;

    /// Reduces such a copy to what the task has learnt.
    fn into_news(self) -> Self;

    /// Adds what a task has learnt.
    fn merge(&mut self, news: Self);
}

impl Memory for () {
    fn fork(&self) {}

    fn into_news(self) {}

    fn merge(&mut self, (): ()) {}
}

/// The constants of one problem that steer its search.
#[derive(Debug, Clone, Copy)]
pub struct Profile {
    /// No solution costs more than this.
    pub highest_cost: f64,
    pub has_integer_costs: bool,
    /// The way from costs to the user's objective.
    pub scale: CostScale,
    /// The first guessed cutoff is this much above the root's bound.
    pub first_step: f64,
    /// Whether a dive looks for a first solution after the root. If not, the heuristic starts without one.
    pub dives: bool,
    /// The heuristic waits for this much work of the tree, which solves small problems without it.
    pub heuristic_delay: u64,
    /// The heuristic's work may reach these shares of the work at nodes: after the root, and during it.
    pub heuristic_share: f64,
    pub heuristic_share_at_root: f64,
    /// Its work since it last found a better solution may reach this share.
    pub heuristic_share_in_vain: f64,
    /// An incumbent is poor if it costs this much more than the bound. The heuristic then works as if there were none.
    pub poor_gap: f64,
    /// At a node limit, the heuristic goes on until it has failed for this much work.
    pub heuristic_patience: u64,
    /// About the work that one thread does in a second.
    pub work_per_second: f64,
    /// An estimate of the bytes that the problem itself holds.
    pub memory: usize,
}

/// The phase of the search that a node belongs to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub enum Mode {
    /// The root is bounded as well as possible, and is not branched on.
    Root,
    /// A dive looks for a first solution, and proves nothing.
    Dive,
    /// A tree is searched completely under a cutoff.
    Tree,
}

/// Sees each cut and the depth of its node, and returns whether the cut may be used.
pub type Admits<'a, C> = &'a mut dyn FnMut(&C, u32) -> bool;

/// What a step at a node works with.
pub struct Context<'a, P: Problem> {
    pub mode: Mode,
    pub limit: f64,
    pub memory: &'a mut P::Memory,
    pub tools: &'a mut P::Tools,
    pub admits: Admits<'a, P::Cut>,
}

/// What the heuristic starts from.
pub struct Neighbourhood<'a, P: Problem> {
    /// The root, which may be unfinished or [saved](Problem::saved).
    pub root: &'a P::Node,
    pub memory: &'a P::Memory,
    pub incumbent: Option<&'a P::Solution>,
    pub limit: f64,
}

/// How a step at a node ends.
#[derive(Debug)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub enum Event<S> {
    Nothing,
    /// The step found a solution. If that is within the limit, the limit is lower at the next step.
    Found(S),
    /// The root has its final bound, and is on the stack.
    RootFinished,
    /// The arithmetic broke down at the node, which is on the stack.
    Stuck,
}
