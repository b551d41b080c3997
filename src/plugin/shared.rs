//! What the plugins of one SCIP have in common.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use crate::Family;
use crate::options::Value;
use crate::scip::{Error, Scip};

/// The separator's name, and so the start of all our parameters.
pub const SEPARATOR: &str = "pci";

/// The family's line in SCIP's statistics and the start of its rows' names, such as `pci_2pci`.
pub fn line_name(family: Family) -> String {
    format!("pci_{}", family.name().to_lowercase().replace('+', ""))
}

/// A cut as SCIP received it: `sum coefficient * variable >= lhs`.
///
/// Variables have the user's names, unless presolving made them. Then they have SCIP's.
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

/// The figures that SCIP does not keep for us.
#[derive(Debug, Default, Clone, Copy)]
pub struct Counts {
    pub knapsack_rows: u64,
    pub network_rows: u64,
    pub skipped_rows: u64,
    pub check_failures: u64,
}

/// Parameters that a preset changed, each with its value before and after.
pub type Changes = Vec<(String, Value, Value)>;

#[derive(Default)]
pub struct Shared {
    /// Whether SCIP made this one while copying another.
    pub is_copy: bool,
    pub observer: RefCell<Option<Observer>>,
    pub preset_changes: RefCell<Changes>,
    pub auto_changes: RefCell<Changes>,
    pub counts: Cell<Counts>,
}

impl Shared {
    pub fn of(scip: Scip) -> Result<Rc<Self>, Error> {
        scip.attached().ok_or(Error::NotIncluded)
    }

    pub fn counts(&self) -> Counts {
        self.counts.get()
    }

    pub fn count(&self, change: impl Fn(&mut Counts)) {
        let mut counts = self.counts.get();
        change(&mut counts);
        self.counts.set(counts);
    }
}
