//! Copies what SCIP knows globally into a [`Model`].

use super::handle::{Scip, slice, text};
use super::original::{self, Original};
use super::sys;
use crate::model::{Column, Model, Row, Tolerances, VariableBound};

/// The constraint handlers whose constraints are one linear row each.
const LINEAR_HANDLERS: [&str; 5] = ["linear", "varbound", "knapsack", "setppc", "logicor"];

/// The LP's model rows at the start of a run.
#[derive(Debug)]
pub struct Snapshot {
    pub model: Model,
    /// The variable of each column. They live until the run ends, but for deletable ones, which no
    /// row of the snapshot mentions.
    pub variables: Vec<*mut sys::SCIP_VAR>,
    /// For messages only.
    pub row_names: Vec<String>,
}

impl Snapshot {
    pub fn original(&self, column: usize) -> Option<Original> {
        // SAFETY: a snapshot is dropped when its run ends, and is read only while all its variables
        // live or for those of its rows.
        unsafe { Original::of(self.variables[column]) }
    }
}

/// Reads the current LP. Only for the solving stage.
pub fn of_lp(scip: Scip) -> Snapshot {
    let s = scip.ptr();
    // SAFETY: allowed while solving. Nothing is added to SCIP while its arrays are borrowed.
    let (variables, lp_rows) = unsafe {
        (
            slice(sys::SCIPgetVars(s), sys::SCIPgetNVars(s)),
            slice(sys::SCIPgetLPRows(s), sys::SCIPgetNLPRows(s)),
        )
    };
    let mut model = without_rows(scip, variables);
    let mut row_names = Vec::new();
    for &lp_row in lp_rows {
        // SAFETY: the row is in the LP, and `variables` are the active ones.
        unsafe {
            if let Some(row) = read_row(scip, lp_row, variables) {
                model.rows.push(row);
                row_names.push(text(sys::SCIProwGetName(lp_row)));
            }
        }
    }
    for column in (0..variables.len()).filter(|&column| !model.columns[column].binary) {
        // SAFETY: `variables` are the active ones.
        model.variable_bounds.extend(unsafe { read_variable_bounds(&model, variables, column) });
    }
    Snapshot { model, variables: variables.to_vec(), row_names }
}

/// Reads the user's problem, unless it has a constraint that is no plain row. Needs a problem.
pub fn of_original_problem(scip: Scip) -> Option<Model> {
    let s = scip.ptr();
    // SAFETY: allowed in every stage that has a problem. SCIP is not changed meanwhile.
    let constraints = unsafe { slice(sys::SCIPgetOrigConss(s), sys::SCIPgetNOrigConss(s)) };
    let variables = &original::variables(scip);
    let mut model = without_rows(scip, variables);
    for &constraint in constraints {
        // SAFETY: the constraint and the variables are the original problem's.
        model.rows.push(unsafe { read_constraint(scip, constraint, variables) }?);
    }
    Some(model)
}

fn without_rows(scip: Scip, variables: &[*mut sys::SCIP_VAR]) -> Model {
    let column = |&variable| {
        // SAFETY: the callers pass variables of this SCIP.
        unsafe {
            let (lower, upper, sense) = if sys::SCIPvarIsOriginal(variable) != 0 {
                (
                    sys::SCIPvarGetLbOriginal(variable),
                    sys::SCIPvarGetUbOriginal(variable),
                    sys::SCIPgetObjsense(scip.ptr()),
                )
            } else {
                (
                    sys::SCIPvarGetLbGlobal(variable),
                    sys::SCIPvarGetUbGlobal(variable),
                    sys::SCIP_OBJSENSE_MINIMIZE,
                )
            };
            let (lower, upper) = (scip.real(lower), scip.real(upper));
            // Weak implied integrality holds only for some optimum, so it does not make a binary.
            let integral = sys::SCIPvarGetType(variable) != sys::SCIP_VARTYPE_CONTINUOUS
                || sys::SCIPvarGetImplType(variable) == sys::SCIP_IMPLINTTYPE_STRONG;
            Column {
                lower,
                upper,
                cost: f64::from(sense) * sys::SCIPvarGetObj(variable),
                integer: integral,
                binary: integral && lower >= 0.0 && upper <= 1.0,
            }
        }
    };
    // SAFETY: allowed in every stage.
    let tolerances = unsafe {
        Tolerances {
            feasibility: sys::SCIPfeastol(scip.ptr()),
            epsilon: sys::SCIPepsilon(scip.ptr()),
            sum_epsilon: sys::SCIPsumepsilon(scip.ptr()),
        }
    };
    Model { columns: variables.iter().map(column).collect(), tolerances, ..Model::default() }
}

/// The variable's place among `variables`, if it is one of them.
///
/// # Safety
/// The variable is alive.
unsafe fn column_of(variable: *mut sys::SCIP_VAR, variables: &[*mut sys::SCIP_VAR]) -> Option<usize> {
    // SAFETY: by the caller's promise.
    let index = usize::try_from(unsafe { sys::SCIPvarGetProbindex(variable) }).ok()?;
    (variables.get(index) == Some(&variable)).then_some(index)
}

/// The same, unless a pricer may delete the variable during the run.
///
/// # Safety
/// The variable is alive.
unsafe fn lasting_column_of(variable: *mut sys::SCIP_VAR, variables: &[*mut sys::SCIP_VAR]) -> Option<usize> {
    // SAFETY: by the caller's promise.
    unsafe { column_of(variable, variables).filter(|_| sys::SCIPvarIsDeletable(variable) == 0) }
}

/// A row that a constraint put into the LP and that holds everywhere, now and later.
///
/// # Safety
/// The row and the variables are alive.
unsafe fn read_row(scip: Scip, row: *mut sys::SCIP_ROW, variables: &[*mut sys::SCIP_VAR]) -> Option<Row> {
    // SAFETY: by the caller's promise; both arrays have the row's length.
    unsafe {
        if sys::SCIProwIsLocal(row) != 0
            || sys::SCIProwIsModifiable(row) != 0
            || sys::SCIProwGetOrigintype(row) == sys::SCIP_ROWORIGINTYPE_SEPA
        {
            return None;
        }
        let length = sys::SCIProwGetNNonz(row);
        let columns =
            slice(sys::SCIProwGetCols(row), length).iter().map(|&column| sys::SCIPcolGetVar(column));
        let constant = sys::SCIProwGetConstant(row);
        Some(Row {
            lhs: scip.real(sys::SCIProwGetLhs(row)) - constant,
            rhs: scip.real(sys::SCIProwGetRhs(row)) - constant,
            entries: merged(
                columns.map(|variable| lasting_column_of(variable, variables)),
                slice(sys::SCIProwGetVals(row), length),
            )?,
            auxiliary: sys::SCIProwIsRemovable(row) != 0,
        })
    }
}

/// # Safety
/// The constraint and the variables are alive.
unsafe fn read_constraint(
    scip: Scip,
    constraint: *mut sys::SCIP_CONS,
    variables: &[*mut sys::SCIP_VAR],
) -> Option<Row> {
    let s = scip.ptr();
    // SAFETY: by the caller's promise; the handler is one that these functions know, and the buffers
    // have the length that it reported.
    unsafe {
        let handler = text(sys::SCIPconshdlrGetName(sys::SCIPconsGetHdlr(constraint)));
        if !LINEAR_HANDLERS.contains(&handler.as_str()) || sys::SCIPconsIsModifiable(constraint) != 0 {
            return None;
        }
        let (mut length, mut success) = (0, [0; 5]);
        let okay = |retcode| (retcode == sys::SCIP_OKAY).then_some(());
        okay(sys::SCIPgetConsNVars(s, constraint, &mut length, &mut success[0]))?;
        let mut members = vec![std::ptr::null_mut(); length as usize];
        let mut values = vec![0.0; length as usize];
        okay(sys::SCIPgetConsVars(s, constraint, members.as_mut_ptr(), length, &mut success[1]))?;
        okay(sys::SCIPgetConsVals(s, constraint, values.as_mut_ptr(), length, &mut success[2]))?;
        let lhs = scip.real(sys::SCIPconsGetLhs(s, constraint, &mut success[3]));
        let rhs = scip.real(sys::SCIPconsGetRhs(s, constraint, &mut success[4]));
        if success.contains(&0) {
            return None;
        }
        let entries = merged(members.iter().map(|&variable| column_of(variable, variables)), &values)?;
        Some(Row { lhs, rhs, entries, auxiliary: false })
    }
}

/// Entries by ascending column, each column once and none with a zero.
fn merged(columns: impl Iterator<Item = Option<usize>>, values: &[f64]) -> Option<Vec<(usize, f64)>> {
    let mut entries: Vec<(usize, f64)> =
        columns.zip(values).map(|(column, &value)| Some((column?, value))).collect::<Option<_>>()?;
    entries.sort_by_key(|entry| entry.0);
    entries.dedup_by(|later, kept| {
        let is_repeat = later.0 == kept.0;
        kept.1 += if is_repeat { later.1 } else { 0.0 };
        is_repeat
    });
    entries.retain(|entry| entry.1 != 0.0);
    Some(entries)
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
