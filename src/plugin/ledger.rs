//! Who set which parameter, and whether the cuts pay. A copy of the SCIP gets the parameters, so it gets this too.

use std::collections::BTreeSet;

use crate::options::Value;

/// A parameter that we set, with its values before and after.
#[derive(Debug, Clone)]
pub struct Change {
    pub name: String,
    pub before: Value,
    pub after: Value,
    pub author: Author,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Author {
    /// The preset that was applied last.
    Preset,
    /// The preset `auto`, for one solve.
    Auto,
    /// The guard of the objective's digits, for one solve.
    Precision,
}

/// Whether the cuts are used in this solve.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Verdict {
    #[default]
    Open,
    /// The cuts run without a trial.
    Trusted,
    /// The cuts passed their trial. They run at the root only, with the hull.
    Passed,
    /// The cuts run as if they had passed, for the model's structure alone, and in place of SCIP's. The first
    /// rounds must confirm that.
    Presumed,
    Withdrawn,
}

#[derive(Debug, Default, Clone)]
pub struct Ledger {
    /// The changes that are in force, oldest first.
    pub changes: Vec<Change>,
    /// The parameters that are known to be the user's choice, even where they have their default value.
    pub chosen: BTreeSet<String>,
    pub verdict: Verdict,
}
