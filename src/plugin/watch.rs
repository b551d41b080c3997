//! What is known of the user's changes to SCIP's working copy during one solve.

use crate::options::Value;
use crate::scip::Scip;

#[derive(Debug, Default)]
pub struct Watch {
    /// The marks of the constraints when SCIP last finished changing them, in ascending order. It is `None` while
    /// SCIP presolves.
    pub constraints: Option<Vec<u64>>,
    /// The checksum of the constraints before the last node.
    pub checksum: usize,
    /// SCIP's limits when it last began to presolve.
    pub limits: Vec<Value>,
    /// Whether rows or bounds may have been added.
    pub is_restricted: bool,
    /// Whether a variable was added or a cost changed.
    pub is_another_problem: bool,
}

impl Watch {
    pub fn note_constraints(&mut self, scip: Scip) {
        self.constraints.insert(scip.constraint_marks()).sort_unstable();
    }

    pub fn compare_constraints(&mut self, scip: Scip) {
        if let Some(known) = &self.constraints {
            self.is_restricted |=
                scip.constraint_marks().iter().any(|mark| known.binary_search(mark).is_err());
        }
    }
}
