//! A cut on its way into SCIP's LP.

use std::ptr::null_mut;

use super::error::{Error, c_string, check};
use super::handle::slice;
use super::lp::Columns;
use super::sys;

/// A row `terms >= lhs` of rank 1 that SCIP has stored but not yet used.
#[derive(Debug)]
pub struct CutRow<'a> {
    columns: Columns<'a>,
    row: *mut sys::SCIP_ROW,
    /// The columns that it was given.
    given: Vec<usize>,
}

impl<'a> Columns<'a> {
    /// `origin` names the separator that SCIP counts the row for.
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
            check(sys::SCIPcreateEmptyRowSepa(
                s,
                &mut row,
                origin,
                name.as_ptr(),
                lhs,
                sys::SCIPinfinity(s),
                local.into(),
                0,
                1,
            ))?;
            let cut = CutRow { columns: self, row, given: terms.iter().map(|term| term.0).collect() };
            check(sys::SCIPaddVarsToRow(
                s,
                row,
                values.len() as i32,
                variables.as_mut_ptr(),
                values.as_mut_ptr(),
            ))?;
            sys::SCIProwChgRank(row, 1);
            Ok(cut)
        }
    }
}

impl CutRow<'_> {
    /// The terms by ascending column, and the side, after SCIP's rounding. `None` if it has replaced a variable.
    pub fn stored(&self) -> Option<(Vec<(usize, f64)>, f64)> {
        let mut given: Vec<_> =
            self.given.iter().map(|&column| (self.columns.variable(column), column)).collect();
        given.sort_unstable();
        // SAFETY: the row is alive, and both arrays have its length.
        unsafe {
            let length = sys::SCIProwGetNNonz(self.row);
            let term = |(&column, &value)| {
                let place = given.binary_search_by_key(&sys::SCIPcolGetVar(column), |pair| pair.0).ok()?;
                Some((given[place].1, value))
            };
            let entries = slice(sys::SCIProwGetCols(self.row), length)
                .iter()
                .zip(slice(sys::SCIProwGetVals(self.row), length));
            let mut terms: Vec<(usize, f64)> = entries.map(term).collect::<Option<_>>()?;
            terms.sort_unstable_by_key(|term| term.0);
            Some((terms, sys::SCIProwGetLhs(self.row) - sys::SCIProwGetConstant(self.row)))
        }
    }

    /// Gives it to the LP, and to the pool if asked. Returns whether it makes the node infeasible.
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
