//! What the plugins of one SCIP have in common.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::contradiction::Claim;
use super::trial::Verdict;
use crate::Family;
use crate::options::Value;
use crate::presets::Preset;
use crate::scip::{Error, Scip};

/// The separator's name, and so the start of all our parameters.
pub const SEPARATOR: &str = "pci";

/// The names of our relaxators: the level model's, and that of the assignment search.
pub const RELAXATOR: &str = "pcilevels";
pub const ASSIGNER: &str = "pciassign";

/// The names of our constraint handlers: that of exact links, and two that only use a handler's callbacks.
pub const LINK_HANDLER: &str = "pcilinks";
pub const WATCHER: &str = "pciwatch";
pub const OBJECTIVE_GUARD: &str = "pcidigits";

/// The family's line in SCIP's statistics and the start of its rows' names, such as `pci_2pci`.
pub fn line_name(family: Family) -> String {
    format!("pci_{}", family.name().to_lowercase().replace('+', ""))
}

/// A cut as SCIP received it: `sum coefficient * variable >= lhs`.
///
/// Variables have the user's names, unless presolving made them. Then they have SCIP's. In a cut of
/// [`Family::Level`] a name such as `x=3` stands for 1 if the variable `x` is 3, and else for 0,
/// and `x=3[3..9]` for what falls linearly from 1 at 3 to 0 at 9, and is 0 elsewhere.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Cut {
    /// The rule or method that it came from.
    pub family: Family,
    /// The depth of the node that it was found at.
    pub depth: i32,
    /// Whether it holds only below that node.
    pub local: bool,
    /// Variables and their coefficients.
    pub terms: Vec<(String, f64)>,
    /// The left-hand side.
    pub lhs: f64,
    /// The variables that SCIP had fixed and that the cut relies on, with their values.
    pub assuming: Vec<(String, f64)>,
}

pub type Observer = Box<dyn FnMut(&Cut) + Send>;

/// What the level model did in the current or last solve.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct LevelStatistics {
    /// Whether SCIP's dual bound is the level model's. If not, SCIP's own search gave it.
    pub gave_bound: bool,
    /// Its variables: one for each amount of each arc, or two for each cell of amounts.
    pub levels: u64,
    /// The cuts that entered its LP.
    pub cuts: u64,
    /// Those of them that are forest cuts. The others are rounding cuts.
    pub forest_cuts: u64,
    /// The rounds that found them.
    pub rounds: u64,
    /// The guessed cutoffs that it searched under.
    pub cutoffs: u64,
    /// The nodes of those searches, and the root. SCIP counts them among its own.
    pub nodes: u64,
    /// The iterations of its LP solver.
    pub iterations: u64,
    /// The bound of its first LP, as a value of the user's objective.
    pub first_bound: Option<f64>,
    /// The same after the root's cuts.
    pub root_bound: Option<f64>,
    /// The time that it took.
    pub seconds: f64,
}

/// What the assignment search did in the current or last solve.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct AssignmentStatistics {
    /// Whether SCIP's dual bound is this search's.
    pub gave_bound: bool,
    /// What is assigned.
    pub clients: u64,
    /// The knapsacks, and one more if a client may do without any.
    pub sites: u64,
    /// The guessed cutoffs that it searched under.
    pub cutoffs: u64,
    /// The nodes of those searches, and the root. SCIP counts them among its own.
    pub nodes: u64,
    /// The sets of prices for which it solved the knapsacks.
    pub iterations: u64,
    /// The root's bound, as a value of the user's objective.
    pub root_bound: Option<f64>,
    /// The time that it took.
    pub seconds: f64,
}

/// The figures that SCIP does not keep for us.
#[derive(Debug, Default, Clone, Copy)]
pub struct Counts {
    pub knapsack_rows: u64,
    pub network_rows: u64,
    pub skipped_rows: u64,
    pub check_failures: u64,
    pub levels: Option<LevelStatistics>,
    pub assignment: Option<AssignmentStatistics>,
    /// Whether a search of ours ended the solve.
    pub is_proved: bool,
    /// Whether a solution has beaten the bound of one.
    pub is_contradicted: bool,
}

impl Counts {
    /// Keeps the most of each kind of row that any run has seen.
    pub fn record_rows(&mut self, knapsacks: usize, in_networks: usize, skipped: usize) {
        self.knapsack_rows = self.knapsack_rows.max(knapsacks as u64);
        self.network_rows = self.network_rows.max(in_networks as u64);
        self.skipped_rows = self.skipped_rows.max(skipped as u64);
    }
}

/// Parameters that we changed, each with its value before and after.
pub type Changes = Vec<(String, Value, Value)>;

/// Who set which parameter, and whether the cuts pay. A copy of the SCIP gets the parameters, so it gets this too.
#[derive(Debug, Default, Clone)]
pub struct Ledger {
    /// By the preset applied last.
    pub preset: Changes,
    /// By `auto`, for one solve.
    pub auto: Changes,
    /// To keep the digits of the objective, for one solve.
    pub precision: Changes,
    /// Parameters known to be the user's choice even where they have their default value.
    pub chosen: BTreeSet<String>,
    pub verdict: Verdict,
}

/// What a copy of the SCIP may reach, from any thread.
#[derive(Debug, Default)]
pub struct Records {
    ledger: Mutex<Ledger>,
    counts: Mutex<Counts>,
}

#[derive(Default)]
pub struct Shared {
    pub observer: RefCell<Option<Observer>>,
    /// What `auto` picked for the current or last solve.
    pub picked: Cell<Option<Preset>>,
    /// Where the next solve runs the level model.
    #[cfg(feature = "cli")]
    pub cluster: Cell<Option<super::cluster::Setup>>,
    /// What the user has changed in this solve, if that is watched.
    pub changes: RefCell<Option<super::changes::Changes>>,
    pub claim: Cell<Option<Claim>>,
    /// Whether a search of ours is far ahead of SCIP's. Our cuts and our local search in SCIP's turns are then a waste.
    pub search_leads: Cell<bool>,
    pub records: Arc<Records>,
    /// Those of the SCIP that this one is a copy of.
    source: Option<Arc<Records>>,
}

impl Shared {
    pub fn of(scip: Scip) -> Result<Rc<Self>, Error> {
        scip.attached().ok_or(Error::NotIncluded)
    }

    pub fn for_copy(source: &Arc<Records>) -> Self {
        let records = Records { ledger: Mutex::new(lock(&source.ledger).clone()), ..Records::default() };
        Self { records: Arc::new(records), source: Some(Arc::clone(source)), ..Self::default() }
    }

    /// Whether SCIP made this one while copying another.
    pub fn is_copy(&self) -> bool {
        self.source.is_some()
    }

    /// Whether this SCIP does part of another's concurrent solve.
    pub fn is_worker(&self, scip: Scip) -> bool {
        self.is_copy() && scip.is_in_concurrent_solve()
    }

    /// Not to be held while SCIP is called.
    pub fn ledger(&self) -> MutexGuard<'_, Ledger> {
        lock(&self.records.ledger)
    }

    pub fn counts(&self) -> Counts {
        *lock(&self.records.counts)
    }

    pub fn count(&self, change: impl Fn(&mut Counts)) {
        change(&mut lock(&self.records.counts));
    }

    /// Takes the credit for the bound from our searches, if SCIP has ended the solve in a turn of its own.
    pub fn settle_credit(&self, scip: Scip) {
        let counts = &mut *lock(&self.records.counts);
        if counts.is_contradicted || (scip.is_solved() && !counts.is_proved) {
            counts.levels.iter_mut().for_each(|own| own.gave_bound = false);
            counts.assignment.iter_mut().for_each(|own| own.gave_bound = false);
        }
    }

    /// The same as [`Self::count`], and a concurrent solver also reports to the SCIP that the user asks.
    pub fn count_for_user(&self, scip: Scip, change: impl Fn(&mut Counts)) {
        self.count(&change);
        if let Some(source) = self.source.as_ref().filter(|_| self.is_worker(scip) && !scip.is_auxiliary()) {
            change(&mut lock(&source.counts));
        }
    }
}

/// The records are plain values, which a panic cannot leave half changed.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
