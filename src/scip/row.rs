//! A cut on its way into SCIP's LP.

use std::ptr::null_mut;

use super::error::{Error, c_string, check};
use super::handle::row_entries;
use super::lp::Columns;
use super::sys;

/// A row `terms >= lhs` of rank 1 that SCIP has stored but not yet used.
#[derive(Debug)]
pub struct CutRow<'a> {
    columns: Columns<'a>,
    row: *mut sys::SCIP_ROW,
    /// The snapshot's columns in the terms that the row was made from.
    given: Vec<usize>,
}

impl<'a> Columns<'a> {
    /// Makes the row `terms >= lhs`. SCIP counts it for the separator named `origin`.
    pub fn new_cut(
        self,
        origin: &str,
        name: &str,
        terms: &[(usize, f64)],
        lhs: f64,
        local: bool,
    ) -> Result<CutRow<'a>, Error> {
        let (s, origin, name) = (self.scip.ptr(), self.scip.find_separator(origin)?, c_string(name));
        let (mut variables, mut values): (Vec<_>, Vec<_>) =
            terms.iter().map(|&(column, a)| (self.variable(column), a)).unzip();
        let mut row = null_mut();
        // SAFETY: allowed while solving. The row is ours until dropped, and both arrays have the length passed.
        unsafe {
            let (name, rhs) = (name.as_ptr(), sys::SCIPinfinity(s));
            check(sys::SCIPcreateEmptyRowSepa(s, &mut row, origin, name, lhs, rhs, local.into(), 0, 1))?;
            let cut = CutRow { columns: self, row, given: terms.iter().map(|term| term.0).collect() };
            let length = values.len() as i32;
            check(sys::SCIPaddVarsToRow(s, row, length, variables.as_mut_ptr(), values.as_mut_ptr()))?;
            sys::SCIProwChgRank(row, 1);
            Ok(cut)
        }
    }
}

impl CutRow<'_> {
    /// The terms by ascending column, and the side, after SCIP's rounding. `None` if SCIP has replaced a variable.
    pub fn stored(&self) -> Option<(Vec<(usize, f64)>, f64)> {
        let mut given: Vec<_> =
            self.given.iter().map(|&column| (self.columns.variable(column), column)).collect();
        given.sort_unstable();
        // SAFETY: the row is alive.
        unsafe {
            let term = |(column, value)| {
                let place = given.binary_search_by_key(&sys::SCIPcolGetVar(column), |pair| pair.0).ok()?;
                Some((given[place].1, value))
            };
            let mut terms: Vec<(usize, f64)> = row_entries(self.row).map(term).collect::<Option<_>>()?;
            terms.sort_unstable_by_key(|term| term.0);
            Some((terms, sys::SCIProwGetLhs(self.row) - sys::SCIProwGetConstant(self.row)))
        }
    }

    /// Gives the cut to the LP, and to the pool if asked. Returns whether it makes the node infeasible.
    pub fn add(self, to_pool: bool) -> Result<bool, Error> {
        let (s, mut infeasible) = (self.columns.scip.ptr(), 0);
        // SAFETY: `Columns` exist only while SCIP separates, and the row is alive.
        unsafe {
            check(sys::SCIPaddRow(s, self.row, 0, &mut infeasible))?;
            if to_pool && infeasible == 0 {
                check(sys::SCIPaddPoolCut(s, self.row))?;
            }
        }
        Ok(infeasible != 0)
    }
}

impl Drop for CutRow<'_> {
    fn drop(&mut self) {
        // SAFETY: we hold one use of the row, and give it up once.
        if let Err(error) = check(unsafe { sys::SCIPreleaseRow(self.columns.scip.ptr(), &mut self.row) }) {
            log::warn!("could not release a row: {error}");
        }
    }
}
