//! Rows in the user's variables that we give to SCIP.
//!
//! SCIP rounds a coefficient that is within its epsilon of an integer, which with large amounts can cut
//! solutions off. So each row is read back, and used only if it follows from the one that was meant.

use std::ptr::null_mut;

use super::error::{Error, c_string, check};
use super::handle::{Scip, row_entries, slice};
use super::sys;
use crate::model::Row;

type Variable = *mut sys::SCIP_VAR;

/// A row in SCIP's active variables. The columns of `row` are places in `variables`.
pub(super) struct ActiveRow<'a> {
    scip: Scip<'a>,
    variables: Vec<Variable>,
    row: Row,
}

impl<'a> Scip<'a> {
    /// The variable of the transformed problem that one of the user's stands for.
    pub(super) fn transformed_variable(self, column: usize) -> Variable {
        // SAFETY: the variable is the problem's.
        unsafe { sys::SCIPvarGetTransVar(self.original_variables()[column]) }
    }

    /// Rewrites a row of the user's variables in SCIP's active ones.
    ///
    /// # Safety
    /// The problem is transformed.
    pub(super) unsafe fn active_row(self, row: &Row) -> Result<ActiveRow<'a>, Error> {
        let (mut variables, mut values): (Vec<_>, Vec<_>) =
            row.entries.iter().map(|&(column, a)| (self.transformed_variable(column), a)).unzip();
        let (s, mut size, mut needed, mut constant) = (self.ptr(), variables.len() as i32, 0, 0.0);
        loop {
            let (room, members, scalars) =
                (variables.len() as i32, variables.as_mut_ptr(), values.as_mut_ptr());
            // SAFETY: by the caller's promise. Both arrays have this much room, and stay as they are if more is needed.
            check(unsafe {
                sys::SCIPgetProbvarLinearSum(s, members, scalars, &mut size, room, &mut constant, &mut needed)
            })?;
            if needed <= room {
                break;
            }
            variables.resize(needed as usize, null_mut());
            values.resize(needed as usize, 0.0);
        }
        variables.truncate(size as usize);
        let entries = values.into_iter().enumerate().take(variables.len()).collect();
        let row = Row { lhs: row.lhs - constant, rhs: row.rhs - constant, entries, auxiliary: false };
        Ok(ActiveRow { scip: self, variables, row })
    }
}

impl ActiveRow<'_> {
    /// Whether the row that SCIP has stored follows from this one, within the bounds at the current node.
    ///
    /// # Safety
    /// The stored variables are alive.
    unsafe fn implies(&self, stored: impl Iterator<Item = (Variable, f64)>, sides: [f64; 2]) -> bool {
        let place = |(variable, a)| Some((self.variables.iter().position(|&own| own == variable)?, a));
        let Some(entries) = stored.map(place).collect() else {
            return false;
        };
        let [lhs, rhs] = sides.map(|side| self.scip.real(side));
        let bounds = |place: usize| {
            // SAFETY: the variable is active.
            unsafe {
                [sys::SCIPvarGetLbLocal, sys::SCIPvarGetUbLocal]
                    .map(|bound| self.scip.real(bound(self.variables[place])))
            }
        };
        self.row.implies(&Row { lhs, rhs, entries, auxiliary: false }, bounds)
    }

    /// Adds the row as a linear constraint. Returns false, and adds nothing, if SCIP would change it.
    ///
    /// # Safety
    /// The stage takes constraints.
    pub unsafe fn add_as_constraint(&self, name: &str) -> Result<bool, Error> {
        let s = self.scip.ptr();
        // SAFETY: by the caller's promise. The constraint is linear, and both of its arrays have its length.
        unsafe {
            add_linear(self.scip, name, &self.variables, &self.row, |constraint| {
                let length = sys::SCIPgetNVarsLinear(s, constraint);
                let variables = slice(sys::SCIPgetVarsLinear(s, constraint), length).iter().copied();
                let stored =
                    variables.zip(slice(sys::SCIPgetValsLinear(s, constraint), length).iter().copied());
                self.implies(
                    stored,
                    [sys::SCIPgetLhsLinear(s, constraint), sys::SCIPgetRhsLinear(s, constraint)],
                )
            })
        }
    }

    /// Forces the row into the LP of this node and its subtree, and returns whether that makes the node
    /// infeasible. Returns `None`, and adds nothing, if SCIP would change it.
    ///
    /// # Safety
    /// SCIP is calling this handler to enforce an LP solution.
    pub unsafe fn add_to_lp(
        &self,
        handler: *mut sys::SCIP_CONSHDLR,
        name: &str,
    ) -> Result<Option<bool>, Error> {
        let (s, name) = (self.scip.ptr(), c_string(name));
        let (mut variables, mut values) = arrays(&self.variables, &self.row);
        let (mut cut, mut infeasible) = (null_mut(), 0);
        // SAFETY: by the caller's promise. Each array has the length that goes with it, and the row is
        // released on every path.
        unsafe {
            let (lhs, rhs) = (self.scip.clamped(self.row.lhs), self.scip.clamped(self.row.rhs));
            check(sys::SCIPcreateEmptyRowConshdlr(s, &mut cut, handler, name.as_ptr(), lhs, rhs, 1, 0, 0))?;
            let mut add = || {
                let length = values.len() as i32;
                check(sys::SCIPaddVarsToRow(s, cut, length, variables.as_mut_ptr(), values.as_mut_ptr()))?;
                let constant = sys::SCIProwGetConstant(cut);
                let stored = row_entries(cut).map(|(column, a)| (sys::SCIPcolGetVar(column), a));
                let sides = [sys::SCIProwGetLhs(cut) - constant, sys::SCIProwGetRhs(cut) - constant];
                if !self.implies(stored, sides) {
                    return Ok(None);
                }
                check(sys::SCIPaddRow(s, cut, 1, &mut infeasible)).map(|()| Some(infeasible != 0))
            };
            let added = add();
            check(sys::SCIPreleaseRow(s, &mut cut)).and(added)
        }
    }
}

/// The variables and the coefficients of a row whose columns are places in `variables`, as SCIP takes them.
fn arrays(variables: &[Variable], row: &Row) -> (Vec<Variable>, Vec<f64>) {
    row.entries.iter().map(|&(column, a)| (variables[column], a)).unzip()
}

/// Makes a linear constraint of a row whose columns are places in `variables`, and adds it if it
/// `is_acceptable`. Returns whether it did.
///
/// # Safety
/// The stage takes constraints in these variables.
pub(super) unsafe fn add_linear(
    scip: Scip,
    name: &str,
    variables: &[Variable],
    row: &Row,
    is_acceptable: impl FnOnce(*mut sys::SCIP_CONS) -> bool,
) -> Result<bool, Error> {
    let (s, name, mut constraint) = (scip.ptr(), c_string(name), null_mut());
    let (mut members, mut values) = arrays(variables, row);
    // SAFETY: by the caller's promise. Both arrays have the length passed, and the problem captures the
    // constraint before we release it.
    unsafe {
        let (lhs, rhs) = (scip.clamped(row.lhs), scip.clamped(row.rhs));
        let (size, members, values) = (values.len() as i32, members.as_mut_ptr(), values.as_mut_ptr());
        let (name, out) = (name.as_ptr(), &raw mut constraint);
        check(sys::SCIPcreateConsBasicLinear(s, out, name, size, members, values, lhs, rhs))?;
        let is_added = is_acceptable(constraint);
        let result = if is_added { check(sys::SCIPaddCons(s, constraint)) } else { Ok(()) };
        check(sys::SCIPreleaseCons(s, &mut constraint)).and(result)?;
        Ok(is_added)
    }
}
