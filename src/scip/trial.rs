//! A copy of the node's LP, in which cuts can be tried while SCIP's own LP stays as it is.

use std::ffi::c_int;
use std::ptr::null_mut;

use super::error::{Error, check};
use super::handle::{row_entries, slice};
use super::lp::Columns;
use super::sys;

pub struct TrialLp<'a> {
    lp: *mut sys::SCIP_LPI,
    values: Vec<f64>,
    columns: Columns<'a>,
}

impl<'a> TrialLp<'a> {
    /// Copies the node's LP with its basis. Returns `None` unless that LP is solved and has one.
    pub fn new(columns: Columns<'a>) -> Result<Option<Self>, Error> {
        let s = columns.scip.ptr();
        // SAFETY: allowed while solving. SCIP's arrays do not change meanwhile, each array that the LP
        // solver gets has the length passed with it, and `Drop` frees the LP on every path.
        unsafe {
            if !columns.scip.has_optimal_lp() || sys::SCIPisLPSolBasic(s) == 0 {
                return Ok(None);
            }
            let (mut lp, sense) = (null_mut(), sys::SCIP_OBJSEN_MINIMIZE);
            check(sys::SCIPlpiCreate(&mut lp, sys::SCIPgetMessagehdlr(s), c"trial".as_ptr(), sense))?;
            let own = slice(sys::SCIPgetLPCols(s), sys::SCIPgetNLPCols(s));
            let mut trial = Self { lp, values: vec![0.0; own.len()], columns };
            let [costs, lower, upper] = [sys::SCIPcolGetObj, sys::SCIPcolGetLb, sys::SCIPcolGetUb]
                .map(|read| own.iter().map(|&column| trial.for_solver(read(column))).collect::<Vec<f64>>());
            let (costs, lower, upper) = (costs.as_ptr(), lower.as_ptr(), upper.as_ptr());
            let (count, names, none) = (own.len() as c_int, null_mut(), std::ptr::null());
            check(sys::SCIPlpiAddCols(lp, count, costs, lower, upper, names, 0, none, none, null_mut()))?;
            let rows = slice(sys::SCIPgetLPRows(s), sys::SCIPgetNLPRows(s));
            for &row in rows {
                let constant = sys::SCIProwGetConstant(row);
                let sides = [sys::SCIProwGetLhs(row), sys::SCIProwGetRhs(row)]
                    .map(|side| columns.scip.real(side) - constant);
                trial
                    .add_row(row_entries(row).map(|(column, a)| (sys::SCIPcolGetLPPos(column), a)), sides)?;
            }
            let of_columns: Vec<c_int> =
                own.iter().map(|&column| sys::SCIPcolGetBasisStatus(column) as c_int).collect();
            let of_rows: Vec<c_int> =
                rows.iter().map(|&row| sys::SCIProwGetBasisStatus(row) as c_int).collect();
            check(sys::SCIPlpiSetBase(lp, of_columns.as_ptr(), of_rows.as_ptr()))?;
            Ok(Some(trial))
        }
    }

    /// Replaces SCIP's infinity by that of the LP solver.
    fn for_solver(&self, value: f64) -> f64 {
        // SAFETY: the LP is alive.
        let infinity = unsafe { sys::SCIPlpiInfinity(self.lp) };
        self.columns.scip.real(value).clamp(-infinity, infinity)
    }

    /// Adds a row, without the entries whose column is not in the LP: those variables are 0.
    fn add_row(&mut self, entries: impl Iterator<Item = (c_int, f64)>, sides: [f64; 2]) -> Result<(), Error> {
        let (places, values): (Vec<c_int>, Vec<f64>) =
            entries.filter(|entry| entry.0 >= 0 && entry.1 != 0.0).unzip();
        let ([lhs, rhs], length) = (sides.map(|side| self.for_solver(side)), places.len() as c_int);
        let (places, values) = (places.as_ptr(), values.as_ptr());
        // SAFETY: the LP is alive, the places are its columns, and both arrays have that length.
        check(unsafe { sys::SCIPlpiAddRows(self.lp, 1, &lhs, &rhs, null_mut(), length, &0, places, values) })
    }

    /// The place of a snapshot's column in the LP, or -1.
    fn place(&self, column: usize) -> c_int {
        let variable = self.columns.variable(column);
        // SAFETY: the variable lives for the run, and one that is in the LP has a column.
        unsafe {
            if sys::SCIPvarIsInLP(variable) == 0 {
                -1
            } else {
                sys::SCIPcolGetLPPos(sys::SCIPvarGetCol(variable))
            }
        }
    }

    /// Adds `terms >= lhs`, in the snapshot's columns.
    pub fn add_cut(&mut self, terms: &[(usize, f64)], lhs: f64) -> Result<(), Error> {
        let entries: Vec<(c_int, f64)> = terms.iter().map(|&(column, a)| (self.place(column), a)).collect();
        self.add_row(entries.into_iter(), [lhs, f64::INFINITY])
    }

    /// Returns the LP's value without its constant, infinity if it is infeasible, or `None` if it stays unsolved.
    pub fn solve(&mut self, iterations: i32) -> Option<f64> {
        let (lp, mut objective) = (self.lp, 0.0);
        // SAFETY: the LP is alive, and `values` has an entry for each of its columns.
        unsafe {
            check(sys::SCIPlpiSetIntpar(lp, sys::SCIP_LPPAR_LPITLIM, iterations)).ok()?;
            check(sys::SCIPlpiSolveDual(lp)).ok()?;
            if sys::SCIPlpiIsOptimal(lp) == 0 {
                return (sys::SCIPlpiIsPrimalInfeasible(lp) != 0).then_some(f64::INFINITY);
            }
            let values = self.values.as_mut_ptr();
            check(sys::SCIPlpiGetSol(lp, &mut objective, values, null_mut(), null_mut(), null_mut())).ok()?;
        }
        Some(objective)
    }

    /// The value of a snapshot's column in the last solution.
    pub fn value(&self, column: usize) -> f64 {
        self.values.get(self.place(column) as usize).copied().unwrap_or_else(|| self.columns.lp_value(column))
    }
}

impl Drop for TrialLp<'_> {
    fn drop(&mut self) {
        // SAFETY: the LP is alive and nobody else has it.
        unsafe { sys::SCIPlpiFree(&mut self.lp) };
    }
}
