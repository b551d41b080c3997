//! The open nodes of a search: the root, a dive, and a tree under each guessed cutoff.
//!
//! Every tree covers all solutions within its cutoff, by the nodes that wait and those that workers have. So each
//! gives a bound by itself, and several can be searched at once. Under a cutoff that is too low, all orders of the
//! nodes take the same work, so trees are searched depth first, which keeps starts warm and memory small.

use std::collections::BTreeMap;

use super::cutoffs::Cutoffs;
use super::incumbent::Incumbent;
use super::problem::{Mode, Node, Problem};

/// The record of the nodes that one task is working on.
struct Dispatched<N> {
    bound: f64,
    count: usize,
    memory: usize,
    /// The nodes themselves, if they are kept for checkpoints.
    copies: Option<Vec<N>>,
}

pub struct Tree<N> {
    pub mode: Mode,
    /// The guessed cutoff, which is infinite for the root and for a dive.
    pub guess: f64,
    /// The distance from the guess before.
    step: f64,
    /// The stacks of nodes that no worker has. None of them is empty.
    pub waiting: Vec<Vec<N>>,
    /// The nodes that workers have, by the ticket of their task.
    dispatched: BTreeMap<u64, Dispatched<N>>,
    pub work: u64,
}

impl<N: Node> Tree<N> {
    fn new(mode: Mode, guess: f64, step: f64, waiting: Vec<Vec<N>>) -> Self {
        Self { mode, guess, step, waiting, dispatched: BTreeMap::new(), work: 0 }
    }

    /// No solution within the limit costs less than this. A dive proves nothing.
    fn bound(&self) -> f64 {
        let waiting = self.waiting.iter().flatten().map(N::bound);
        let open = waiting.chain(self.dispatched.values().map(|nodes| nodes.bound));
        if self.mode == Mode::Dive { f64::NEG_INFINITY } else { open.fold(self.guess.next_up(), f64::min) }
    }

    /// The number of tasks that have nodes of this tree.
    pub fn tasks(&self) -> usize {
        self.dispatched.len()
    }

    /// Whether the next step on this stack would begin a node that counts against SCIP's node limits.
    pub fn begins_a_node(&self, stack: &[N]) -> bool {
        self.mode == Mode::Tree && stack.last().is_some_and(N::is_new)
    }

    /// Splits the waiting stacks until there are `stacks` of them, or none has two nodes.
    pub fn spread(&mut self, stacks: usize) {
        while self.waiting.len() < stacks && self.mode == Mode::Tree {
            let splittable = self.waiting.iter_mut().filter(|stack| stack.len() > 1);
            let Some(longest) = splittable.max_by_key(|stack| stack.len()) else {
                return;
            };
            // Every other node moves, so that both stacks get some of the large subtrees near the top.
            let mut is_moved = longest.len() % 2 == 1;
            let moved = longest.extract_if(.., |_| {
                is_moved = !is_moved;
                is_moved
            });
            let moved = moved.collect();
            self.waiting.insert(0, moved);
        }
    }

    /// Notes that a task has these nodes.
    pub fn dispatch(&mut self, ticket: u64, nodes: &[N], keeps_copies: bool) {
        let record = Dispatched {
            bound: nodes.iter().map(N::bound).fold(f64::INFINITY, f64::min),
            count: nodes.len(),
            memory: nodes.iter().map(N::memory).sum(),
            copies: keeps_copies.then(|| nodes.to_vec()),
        };
        self.dispatched.insert(ticket, record);
    }
}

/// All open nodes, as checkpoints hold them. They cover the solutions within the limit.
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Snapshot<N> {
    pub limit: f64,
    proved: f64,
    cutoffs: Cutoffs,
    /// The finished root. An unfinished one is the only node of the only tree.
    root: Option<N>,
    pub trees: Vec<SavedTree<N>>,
}

#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct SavedTree<N> {
    pub guess: f64,
    step: f64,
    work: u64,
    pub stacks: Vec<Vec<N>>,
}

pub struct Trees<P: Problem> {
    /// The trees by ascending guess, after any dive.
    pub all: Vec<Tree<P::Node>>,
    /// The root, once it is finished.
    pub root: Option<P::Node>,
    /// No solution within the limit costs less than this.
    pub proved: f64,
    pub cutoffs: Cutoffs,
}

impl<P: Problem> Trees<P> {
    pub fn new(root: P::Node) -> Self {
        let all = vec![Tree::new(Mode::Root, f64::INFINITY, 0.0, vec![vec![root]])];
        Self { all, root: None, proved: f64::NEG_INFINITY, cutoffs: Cutoffs::default() }
    }

    /// Gives up all open nodes for a new root. What has been proved stays.
    pub fn restart(&mut self, root: P::Node) {
        *self = Self { proved: self.proved, ..Self::new(root) };
    }

    /// Returns the root, finished or not, unless a worker has it.
    pub fn current_root(&self) -> Option<&P::Node> {
        self.root.as_ref().or_else(|| self.waiting().next())
    }

    /// Ends a task's hold on its nodes. Returns the place of their tree, unless that has been given up.
    pub fn recall(&mut self, ticket: u64) -> Option<usize> {
        self.all.iter_mut().position(|tree| tree.dispatched.remove(&ticket).is_some())
    }

    /// Keeps the finished root for the trees to come, and starts a dive if one is wanted.
    pub fn finish_root(&mut self, problem: &P, root: P::Node, first_step: f64, dives: bool) {
        let dive = || Tree::new(Mode::Dive, f64::INFINITY, 0.0, vec![vec![problem.top(&root, Mode::Dive)]]);
        self.all = dives.then(dive).into_iter().collect();
        self.proved = self.proved.max(root.bound());
        self.cutoffs = Cutoffs::new(root.bound(), first_step);
        self.root = Some(root);
    }

    /// Starts a tree under the next guess. Returns false if no higher guess can be of use.
    pub fn start_tree(&mut self, problem: &P, incumbent: &Incumbent<P::Solution>) -> bool {
        let highest = self.all.last().filter(|tree| tree.mode == Mode::Tree).map(|tree| tree.guess);
        let is_needed = self.proved <= incumbent.limit && highest.is_none_or(|guess| guess < incumbent.limit);
        let Some(root) = self.root.as_ref().filter(|_| is_needed) else {
            return false;
        };
        let least = highest.map_or(self.proved, |guess| guess.next_up().max(self.proved));
        let step = self.cutoffs.step;
        let guess = incumbent.rounded_guess(self.cutoffs.next(incumbent.limit), least);
        self.all.push(Tree::new(Mode::Tree, guess, step, vec![vec![problem.top(root, Mode::Tree)]]));
        true
    }

    /// Raises the bound, and removes the nodes and the trees that have nothing more to give.
    pub fn prune(&mut self, limit: f64) {
        for tree in &mut self.all {
            let cutoff = limit.min(tree.guess);
            tree.waiting.iter_mut().for_each(|stack| stack.retain(|node| node.bound() <= cutoff));
            tree.waiting.retain(|stack| !stack.is_empty());
            self.proved = self.proved.max(tree.bound());
        }
        let mut is_covered = false;
        self.all.retain(|tree| {
            let is_complete = tree.waiting.is_empty() && tree.dispatched.is_empty();
            if is_complete && tree.mode == Mode::Tree {
                self.cutoffs.record(tree.step, tree.work);
            }
            let is_useful = !is_complete && !is_covered && self.proved <= limit.min(tree.guess);
            is_covered |= tree.mode == Mode::Tree && tree.guess >= limit;
            is_useful
        });
    }

    /// Gives up the trees that a new limit has overtaken. What they have proved stays, and the tree of the limit
    /// covers their open nodes.
    pub fn drop_overtaken(&mut self, limit: f64) {
        self.all.retain(|tree| !self.cutoffs.is_overtaken(tree.guess, tree.step, tree.work, limit));
    }

    /// Whether no tree can go on without beginning a node.
    pub fn is_between_nodes(&self) -> bool {
        self.all
            .iter()
            .all(|tree| tree.tasks() == 0 && tree.waiting.iter().all(|own| tree.begins_a_node(own)))
    }

    /// Counts the open nodes.
    pub fn count(&self) -> usize {
        self.waiting().count() + self.dispatched().map(|nodes| nodes.count).sum::<usize>()
    }

    /// Estimates the bytes that the root and the open nodes hold.
    pub fn memory(&self) -> usize {
        let dispatched = self.dispatched().map(|nodes| nodes.memory);
        self.waiting().chain(&self.root).map(Node::memory).chain(dispatched).sum()
    }

    fn waiting(&self) -> impl Iterator<Item = &P::Node> {
        self.all.iter().flat_map(|tree| &tree.waiting).flatten()
    }

    fn dispatched(&self) -> impl Iterator<Item = &Dispatched<P::Node>> {
        self.all.iter().flat_map(|tree| tree.dispatched.values())
    }

    /// Returns `None` while a worker has nodes of which no copies are kept.
    pub fn snapshot(&self, problem: &P, limit: f64) -> Option<Snapshot<P::Node>> {
        let saved_tree = |tree: &Tree<P::Node>| {
            let waiting =
                tree.waiting.iter().map(|own| Some(own.iter().map(|node| problem.saved(node)).collect()));
            let dispatched = tree.dispatched.values().map(|nodes| nodes.copies.clone());
            let stacks = waiting.chain(dispatched).collect::<Option<_>>()?;
            Some(SavedTree { guess: tree.guess, step: tree.step, work: tree.work, stacks })
        };
        let trees = self.all.iter().filter(|tree| tree.mode != Mode::Dive).map(saved_tree);
        Some(Snapshot {
            limit,
            proved: self.proved,
            cutoffs: self.cutoffs.clone(),
            root: self.root.as_ref().map(|root| problem.saved(root)),
            trees: trees.collect::<Option<_>>()?,
        })
    }
}

impl<P: Problem> From<Snapshot<P::Node>> for Trees<P> {
    fn from(Snapshot { proved, cutoffs, root, trees, .. }: Snapshot<P::Node>) -> Self {
        let mode = if root.is_some() { Mode::Tree } else { Mode::Root };
        let tree =
            |SavedTree { guess, step, work, stacks }| Tree { work, ..Tree::new(mode, guess, step, stacks) };
        Self { all: trees.into_iter().map(tree).collect(), root, proved, cutoffs }
    }
}
