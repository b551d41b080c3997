//! The LP's rows as a [`Model`], and its variables for as long as a run lasts.

use std::ptr::NonNull;
use std::rc::{Rc, Weak};

use super::error::Error;
use super::handle::{Scip, row_entries, slice, text};
use super::original::{Origin, column_of, read_column};
use super::separator::Separating;
use super::solving::Solving;
use super::sys;
use crate::model::{Model, Row, VariableBound, merge};

/// What SCIP knew globally at the start of a run.
#[derive(Debug)]
pub struct Snapshot {
    pub model: Model,
    /// The names of the rows, for messages only.
    pub row_names: Vec<String>,
    /// The variable of each column. It is `None` if a pricer may delete it, and no row of the snapshot has it then.
    variables: Vec<Option<NonNull<sys::SCIP_VAR>>>,
    /// The run that the variables live for.
    run: Weak<()>,
}

impl Separating<'_> {
    /// Reads the current LP.
    pub fn snapshot(&self) -> Snapshot {
        let (s, scip) = (self.ptr(), self.host());
        // SAFETY: allowed while solving. Nothing is added to SCIP while its arrays are borrowed, the
        // rows are in the LP, and the variables are the active ones.
        unsafe {
            let variables = slice(sys::SCIPgetVars(s), sys::SCIPgetNVars(s));
            let columns = variables.iter().map(|&variable| read_column(scip, variable, 1.0)).collect();
            let mut model = Model { columns, tolerances: scip.tolerances(), ..Model::default() };
            let mut row_names = Vec::new();
            for &lp_row in slice(sys::SCIPgetLPRows(s), sys::SCIPgetNLPRows(s)) {
                if let Some(row) = read_row(scip, lp_row, variables) {
                    model.rows.push(row);
                    row_names.push(text(sys::SCIProwGetName(lp_row)));
                }
            }
            for column in (0..variables.len()).filter(|&column| !model.columns[column].binary) {
                model.variable_bounds.extend(read_variable_bounds(&model, variables, column));
            }
            let lasting =
                |&variable: &_| NonNull::new(variable).filter(|_| sys::SCIPvarIsDeletable(variable) == 0);
            let variables = variables.iter().map(lasting).collect();
            Snapshot { model, row_names, variables, run: Rc::downgrade(&self.run) }
        }
    }

    /// The variables of a snapshot that this separator took in this run.
    pub fn columns<'s>(&'s self, snapshot: &'s Snapshot) -> Result<Columns<'s>, Error> {
        if snapshot.run.as_ptr() != Rc::as_ptr(&self.run) {
            return Err(Error::Argument("the snapshot is from another run".into()));
        }
        Ok(Columns { scip: self.scip, variables: &snapshot.variables })
    }
}

/// The variables of a snapshot, while SCIP separates. Asking for one that a pricer may delete panics.
#[derive(Debug, Clone, Copy)]
pub struct Columns<'a> {
    pub scip: Solving<'a>,
    variables: &'a [Option<NonNull<sys::SCIP_VAR>>],
}

impl Columns<'_> {
    pub(super) fn variable(self, column: usize) -> *mut sys::SCIP_VAR {
        self.variables[column].expect("no row of a snapshot has a deletable variable").as_ptr()
    }

    pub fn lp_value(self, column: usize) -> f64 {
        // SAFETY: the variable lives for the run.
        unsafe { sys::SCIPvarGetLPSol(self.variable(column)) }
    }

    /// The lower and upper bound at the current node.
    pub fn local_bounds(self, column: usize) -> (f64, f64) {
        let variable = self.variable(column);
        // SAFETY: the variable lives for the run.
        unsafe { (sys::SCIPvarGetLbLocal(variable), sys::SCIPvarGetUbLocal(variable)) }
    }

    pub fn global_bounds(self, column: usize) -> (f64, f64) {
        let variable = self.variable(column);
        // SAFETY: the variable lives for the run.
        unsafe { (sys::SCIPvarGetLbGlobal(variable), sys::SCIPvarGetUbGlobal(variable)) }
    }

    /// The column as `scalar * variable + constant`, with the user's variable if there is one.
    pub fn named(self, column: usize) -> (String, f64, f64) {
        let variable = self.variable(column);
        // SAFETY: the variable lives for the run.
        unsafe {
            match Origin::of(variable) {
                Some(Origin { column, scalar, constant }) => {
                    (self.scip.variable_name(column), scalar, constant)
                }
                None => (text(sys::SCIPvarGetName(variable)), 1.0, 0.0),
            }
        }
    }
}

/// The variable's place among `variables`, unless a pricer may delete it during the run.
///
/// # Safety
/// The variable is alive.
unsafe fn lasting_column_of(variable: *mut sys::SCIP_VAR, variables: &[*mut sys::SCIP_VAR]) -> Option<usize> {
    // SAFETY: by the caller's promise.
    unsafe { column_of(variable, variables).filter(|_| sys::SCIPvarIsDeletable(variable) == 0) }
}

/// Reads a row of the LP, if a constraint put it there and it holds everywhere, now and later.
///
/// # Safety
/// The row and the variables are alive.
unsafe fn read_row(scip: Scip, row: *mut sys::SCIP_ROW, variables: &[*mut sys::SCIP_VAR]) -> Option<Row> {
    // SAFETY: by the caller's promise.
    unsafe {
        if sys::SCIProwIsLocal(row) != 0
            || sys::SCIProwIsModifiable(row) != 0
            || sys::SCIProwGetOrigintype(row) == sys::SCIP_ROWORIGINTYPE_SEPA
        {
            return None;
        }
        let entry = |(column, a)| Some((lasting_column_of(sys::SCIPcolGetVar(column), variables)?, a));
        let mut entries: Vec<_> = row_entries(row).map(entry).collect::<Option<_>>()?;
        merge(&mut entries);
        let constant = sys::SCIProwGetConstant(row);
        Some(Row {
            lhs: scip.real(sys::SCIProwGetLhs(row)) - constant,
            rhs: scip.real(sys::SCIProwGetRhs(row)) - constant,
            entries,
            auxiliary: sys::SCIProwIsRemovable(row) != 0,
        })
    }
}

/// SCIP's bounds `x <= b z + d` and `x >= b z + d` of one column, where `z` is active.
///
/// # Safety
/// The variables are alive.
unsafe fn read_variable_bounds(
    model: &Model,
    variables: &[*mut sys::SCIP_VAR],
    column: usize,
) -> Vec<VariableBound> {
    let x = variables[column];
    let mut bounds = Vec::new();
    // SAFETY: by the caller's promise; each triple of arrays has the length read with it.
    unsafe {
        let upper = (
            sys::SCIPvarGetNVubs(x),
            sys::SCIPvarGetVubVars(x),
            sys::SCIPvarGetVubCoefs(x),
            sys::SCIPvarGetVubConstants(x),
        );
        let lower = (
            sys::SCIPvarGetNVlbs(x),
            sys::SCIPvarGetVlbVars(x),
            sys::SCIPvarGetVlbCoefs(x),
            sys::SCIPvarGetVlbConstants(x),
        );
        for (is_upper, (count, z, b, d)) in [(true, upper), (false, lower)] {
            for ((&z, &b), &d) in slice(z, count).iter().zip(slice(b, count)).zip(slice(d, count)) {
                let bound = |indicator| VariableBound {
                    column,
                    indicator,
                    is_upper,
                    at: [d, b + d],
                    tolerance: model.tolerance(d),
                };
                bounds.extend(lasting_column_of(z, variables).map(bound));
            }
        }
    }
    bounds
}
