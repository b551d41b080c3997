//! Hands a cut to SCIP, and describes it to the user. This is the only path to SCIP's cut store.

use std::ptr::null_mut;

use super::error::{c_string, check};
use super::handle::text;
use super::original::Original;
use super::plugin::{Plugin, line_name};
use super::snapshot::Snapshot;
use super::{Error, sys};
use crate::{Family, extract};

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

impl Plugin {
    /// Returns whether the cut shows the node to be infeasible. Only for the separator's callback.
    pub fn add_cut(&self, snapshot: &Snapshot, cut: &extract::Cut, depth: i32) -> Result<bool, Error> {
        if let Some(observer) = &mut *self.observer.borrow_mut() {
            observer(&describe(snapshot, cut, depth));
        }
        let mut counts = self.counts.get();
        counts.rows_made += 1;
        self.counts.set(counts);

        let s = self.scip.ptr();
        let name = c_string(&format!("{}_{}", line_name(cut.family), counts.rows_made));
        let origin = self.families[cut.family as usize];
        let mut row = null_mut();
        // SAFETY: allowed while solving. The row is ours until released, also when filling it fails.
        unsafe {
            let (lhs, rhs) = (cut.lhs, sys::SCIPinfinity(s));
            check(sys::SCIPcreateEmptyRowSepa(
                s,
                &mut row,
                origin,
                name.as_ptr(),
                lhs,
                rhs,
                cut.local.into(),
                0,
                1,
            ))?;
            let result = self.fill_and_add(row, snapshot, cut, depth);
            check(sys::SCIPreleaseRow(s, &mut row)).and(result)
        }
    }

    /// # Safety
    /// `row` is an empty row of this SCIP, which is separating.
    unsafe fn fill_and_add(
        &self,
        row: *mut sys::SCIP_ROW,
        snapshot: &Snapshot,
        cut: &extract::Cut,
        depth: i32,
    ) -> Result<bool, Error> {
        let s = self.scip.ptr();
        let mut variables: Vec<_> = cut.terms.iter().map(|term| snapshot.variables[term.0]).collect();
        let mut values: Vec<f64> = cut.terms.iter().map(|term| term.1).collect();
        let mut infeasible = 0;
        // SAFETY: by the caller's promise; both arrays have the length passed, and the variables live for the run.
        unsafe {
            check(sys::SCIPaddVarsToRow(
                s,
                row,
                values.len() as i32,
                variables.as_mut_ptr(),
                values.as_mut_ptr(),
            ))?;
            sys::SCIProwChgRank(row, 1);
            check(sys::SCIPaddRow(s, row, 0, &mut infeasible))?;
            // The tree's cuts are many and rarely of use elsewhere. A single term is a bound change.
            if depth == 0 && infeasible == 0 && values.len() > 1 {
                check(sys::SCIPaddPoolCut(s, row))?;
            }
        }
        Ok(infeasible != 0)
    }
}

pub fn describe(snapshot: &Snapshot, cut: &extract::Cut, depth: i32) -> Cut {
    let mut lhs = cut.lhs;
    let term = |&(column, coefficient): &(usize, f64)| {
        let (name, scalar, constant) = original(snapshot, column);
        lhs -= coefficient * constant;
        (name, coefficient * scalar)
    };
    let terms = cut.terms.iter().map(term).collect();
    let assumption = |&(column, value): &(usize, bool)| {
        let (name, scalar, constant) = original(snapshot, column);
        (name, (f64::from(value) - constant) / scalar + 0.0)
    };
    let assuming = cut.assumptions.iter().map(assumption).collect();
    Cut { family: cut.family, depth, local: cut.local, terms, lhs, assuming }
}

/// The column as `scalar * variable + constant`, with the user's variable if there is one.
fn original(snapshot: &Snapshot, column: usize) -> (String, f64, f64) {
    match snapshot.original(column) {
        Some(Original { name, scalar, constant, .. }) => (name, scalar, constant),
        // SAFETY: the variables of a snapshot's rows live for the run.
        None => (unsafe { text(sys::SCIPvarGetName(snapshot.variables[column])) }, 1.0, 0.0),
    }
}
