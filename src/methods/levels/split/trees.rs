//! The open nodes of a split solve: the root's, a dive's, and those of a tree under each guessed cutoff.
//!
//! Every tree covers all solutions within its cutoff, by the nodes that wait and those that are lent to
//! workers. So each gives a bound by itself, and several can be searched at once.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::open::Open;
use crate::cutoffs::{Cutoffs, Goal};
use crate::methods::levels::descent::Mode;
use crate::methods::levels::model::LevelModel;
use crate::methods::levels::node::NodeImage;
use crate::methods::levels::problem::Problem;

/// What is kept of nodes while a worker has them.
#[derive(Debug)]
struct Loan {
    bound: f64,
    count: usize,
    memory: usize,
    /// Those that were images.
    images: Vec<Arc<NodeImage>>,
}

#[derive(Debug)]
pub struct Tree {
    pub mode: Mode,
    pub guess: f64,
    /// By how much the guess was raised for it.
    step: f64,
    /// Stacks of nodes, none of them empty.
    pub waiting: Vec<Vec<Open>>,
    /// By the tickets of their tasks.
    loans: BTreeMap<u64, Loan>,
    pub work: u64,
}

impl Tree {
    fn new(mode: Mode, guess: f64, step: f64, top: Open) -> Self {
        Self { mode, guess, step, waiting: vec![vec![top]], loans: BTreeMap::new(), work: 0 }
    }

    /// Among the solutions within the limit. A dive proves nothing.
    fn bound(&self) -> f64 {
        let open =
            self.waiting.iter().flatten().map(Open::bound).chain(self.loans.values().map(|loan| loan.bound));
        if self.mode == Mode::Dive { f64::NEG_INFINITY } else { open.fold(self.guess.next_up(), f64::min) }
    }

    pub fn loans(&self) -> usize {
        self.loans.len()
    }

    /// Deals the nodes of its stacks out anew, until it has so many stacks or cannot have more.
    pub fn spread(&mut self, stacks: usize) {
        while self.waiting.len() < stacks && self.mode == Mode::Tree {
            let Some(longest) =
                self.waiting.iter_mut().filter(|own| own.len() > 1).max_by_key(|own| own.len())
            else {
                return;
            };
            // Every other node, so that both get some near the top of the tree, which are large.
            let mut is_given = longest.len() % 2 == 1;
            let given = longest.extract_if(.., |_| {
                is_given = !is_given;
                is_given
            });
            let given = given.collect();
            self.waiting.insert(0, given);
        }
    }

    pub fn lend(&mut self, ticket: u64, nodes: &[Open]) {
        let image = |open: &Open| if let Open::Saved(image) = open { Some(Arc::clone(image)) } else { None };
        let loan = Loan {
            bound: nodes.iter().map(Open::bound).fold(f64::INFINITY, f64::min),
            count: nodes.len(),
            memory: nodes.iter().map(Open::memory).sum(),
            images: nodes.iter().filter_map(image).collect(),
        };
        self.loans.insert(ticket, loan);
    }

    /// Takes what is left of a loan in its place.
    pub fn take_back(&mut self, ticket: u64, left: Vec<Open>, work: u64) {
        self.loans.remove(&ticket);
        self.waiting.push(left);
        self.work += work;
    }
}

/// All open nodes, as checkpoints hold them. They cover the solutions within the limit.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Snapshot {
    pub limit: f64,
    proved: f64,
    cutoffs: Cutoffs,
    /// Once it has all its cuts. Until then it is the one node of the one tree.
    root: Option<Arc<NodeImage>>,
    pub(super) trees: Vec<TreeImage>,
}

#[derive(Debug, Clone)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct TreeImage {
    /// Infinite for the root.
    pub guess: f64,
    step: f64,
    work: u64,
    pub stacks: Vec<Vec<Arc<NodeImage>>>,
}

#[derive(Debug)]
pub struct Trees {
    /// By ascending guess, after any dive.
    pub all: Vec<Tree>,
    /// Once it has all its cuts.
    pub root: Option<Open>,
    /// No solution within the limit costs less.
    pub proved: f64,
    pub cutoffs: Cutoffs,
}

impl Trees {
    pub fn new(root: Open) -> Self {
        let all = vec![Tree::new(Mode::Root, f64::INFINITY, 0.0, root)];
        Self { all, root: None, proved: f64::NEG_INFINITY, cutoffs: Cutoffs::new(0.0, 0.0) }
    }

    /// The tree that a task has nodes of, unless that has been given up.
    pub fn lender(&mut self, ticket: u64) -> Option<&mut Tree> {
        self.all.iter_mut().find(|tree| tree.loans.contains_key(&ticket))
    }

    pub fn end_root(&mut self, problem: &Problem, root: Open, dives: bool) {
        self.all.clear();
        self.all.extend(dives.then(|| Tree::new(Mode::Dive, f64::INFINITY, 0.0, root.afresh(1))));
        (self.proved, self.cutoffs) = (self.proved.max(root.bound()), problem.cutoffs(root.bound()));
        self.root = Some(root);
    }

    /// Starts a tree under the next guess, if a higher one can be of use.
    pub fn plant(&mut self, goal: &Goal) -> bool {
        let highest = self.all.last().filter(|tree| tree.mode == Mode::Tree).map(|tree| tree.guess);
        let is_needed = self.proved <= goal.limit && highest.is_none_or(|guess| guess < goal.limit);
        let Some(root) = self.root.as_ref().filter(|_| is_needed) else {
            return false;
        };
        let (step, least) =
            (self.cutoffs.step(), highest.map_or(self.proved, |guess| guess.next_up().max(self.proved)));
        let guess = goal.rounded_guess(self.cutoffs.next(goal.limit), least).max(least);
        self.all.push(Tree::new(Mode::Tree, guess, step, root.afresh(0)));
        true
    }

    /// Raises the bound, and removes the nodes and the trees that have nothing more to give.
    pub fn prune(&mut self, limit: f64) {
        for tree in &mut self.all {
            let cutoff = limit.min(tree.guess);
            tree.waiting.iter_mut().for_each(|stack| stack.retain(|open| open.bound() <= cutoff));
            tree.waiting.retain(|stack| !stack.is_empty());
            self.proved = self.proved.max(tree.bound());
        }
        let mut is_covered = false;
        self.all.retain(|tree| {
            let is_searched = tree.waiting.is_empty() && tree.loans.is_empty();
            if is_searched && tree.mode == Mode::Tree {
                self.cutoffs.record_after(tree.step, tree.work);
            }
            let is_useful = !is_searched && !is_covered && self.proved <= limit.min(tree.guess);
            is_covered |= tree.mode == Mode::Tree && tree.guess >= limit;
            is_useful
        });
    }

    /// The open nodes.
    pub fn count(&self) -> usize {
        let lent = self.all.iter().flat_map(|tree| tree.loans.values()).map(|loan| loan.count);
        self.waiting().count() + lent.sum::<usize>()
    }

    /// Roughly what they hold, in bytes.
    pub fn memory(&self) -> usize {
        let lent = self.all.iter().flat_map(|tree| tree.loans.values()).map(|loan| loan.memory);
        self.waiting().chain(&self.root).map(Open::memory).chain(lent).sum()
    }

    fn waiting(&self) -> impl Iterator<Item = &Open> {
        self.all.iter().flat_map(|tree| &tree.waiting).flatten()
    }

    /// `None` while a worker has a node of which no image is kept.
    pub fn snapshot(&self, model: &LevelModel, limit: f64) -> Option<Snapshot> {
        let image = |tree: &Tree| {
            let waiting =
                tree.waiting.iter().map(|stack| Some(stack.iter().map(|open| open.saved(model)).collect()));
            let lent = tree
                .loans
                .values()
                .map(|loan| (loan.images.len() == loan.count).then(|| loan.images.clone()));
            let stacks = waiting.chain(lent).collect::<Option<_>>()?;
            Some(TreeImage { guess: tree.guess, step: tree.step, work: tree.work, stacks })
        };
        Some(Snapshot {
            limit,
            proved: self.proved,
            cutoffs: self.cutoffs.clone(),
            root: self.root.as_ref().map(|root| root.saved(model)),
            trees: self
                .all
                .iter()
                .filter(|tree| tree.mode != Mode::Dive)
                .map(image)
                .collect::<Option<_>>()?,
        })
    }
}

impl From<Snapshot> for Trees {
    fn from(Snapshot { proved, cutoffs, root, trees, .. }: Snapshot) -> Self {
        let mode = if root.is_some() { Mode::Tree } else { Mode::Root };
        let tree = |TreeImage { guess, step, work, stacks }| {
            let waiting =
                stacks.into_iter().map(|stack| stack.into_iter().map(Open::Saved).collect()).collect();
            Tree { mode, guess, step, waiting, loans: BTreeMap::new(), work }
        };
        Self { all: trees.into_iter().map(tree).collect(), root: root.map(Open::Saved), proved, cutoffs }
    }
}
