//! The user's problem, whose structure no presolving has blurred.

use std::ptr::null_mut;
use std::rc::Rc;

use super::error::Error;
use super::handle::{Scip, slice, text};
use super::sys;
use crate::model::{Column, Model, Row, Switch, merge};
use crate::tolerance::Number;

/// The constraint handlers whose constraints are one linear row each.
const LINEAR_HANDLERS: [&str; 5] = ["linear", "varbound", "knapsack", "setppc", "logicor"];

/// A copy of the user's problem. Columns are in the order of SCIP's original variables.
#[derive(Debug)]
pub struct OriginalProblem {
    /// The constraints that are rows or indicators. Costs are to be minimised, so a maximum has them negated.
    pub model: Rc<Model>,
    /// The first constraint that is missing from `model`, and why, as a clause for the user.
    pub unread: Option<String>,
    /// The first row that SCIP may keep out of its LP, or remove from it.
    pub transient_row: Option<usize>,
    /// 1 for a minimum and -1 for a maximum.
    sense: f64,
    /// For each row, the index of its constraint.
    pub(super) constraints: Vec<usize>,
}

impl OriginalProblem {
    /// Turns a value of the objective of `model` into one of the user's, and back.
    pub fn signed(&self, objective: f64) -> f64 {
        self.sense * objective + 0.0
    }

    /// The name of a row of `model`.
    pub fn row_name(&self, scip: Scip, row: usize) -> String {
        let constraint = scip.original_constraints().get(self.constraints[row]).copied();
        // SAFETY: the constraint is in the problem.
        constraint.map(|constraint| unsafe { text(sys::SCIPconsGetName(constraint)) }).unwrap_or_default()
    }
}

/// An active variable as `scalar * variable + constant`, with one of the user's.
#[derive(Debug, Clone, Copy)]
pub struct Origin {
    /// The column of the [`OriginalProblem`].
    pub column: usize,
    pub scalar: f64,
    pub constant: f64,
}

impl Origin {
    /// `None` for a variable that presolving made.
    ///
    /// # Safety
    /// The variable is alive.
    pub(super) unsafe fn of(mut variable: *mut sys::SCIP_VAR) -> Option<Self> {
        let (mut scalar, mut constant) = (1.0, 0.0);
        // SAFETY: by the caller's promise; original variables outlive the active ones.
        unsafe {
            if sys::SCIPvarGetOrigvarSum(&mut variable, &mut scalar, &mut constant) != sys::SCIP_OKAY
                || variable.is_null()
            {
                return None;
            }
            if sys::SCIPvarIsNegated(variable) != 0 {
                constant += scalar * sys::SCIPvarGetNegationConstant(variable);
                (variable, scalar) = (sys::SCIPvarGetNegationVar(variable), -scalar);
            }
            Some(Self { column: sys::SCIPvarGetProbindex(variable).try_into().ok()?, scalar, constant })
        }
    }
}

impl<'a> Scip<'a> {
    /// Reads the user's problem.
    pub fn original_problem(self) -> Result<OriginalProblem, Error> {
        self.require_problem()?;
        // SAFETY: there is a problem.
        let (sense, offset) =
            unsafe { (sys::SCIPgetObjsense(self.ptr()).into(), sys::SCIPgetOrigObjoffset(self.ptr())) };
        let variables = self.original_variables();
        // SAFETY: the variables are in the problem.
        let columns =
            variables.iter().map(|&variable| unsafe { read_column(self, variable, sense) }).collect();
        let mut model =
            Model { columns, offset: sense * offset, tolerances: self.tolerances(), ..Model::default() };
        let (mut unread, mut transient_row, mut constraints) = (None, None, Vec::new());
        for (index, &constraint) in self.original_constraints().iter().enumerate() {
            // SAFETY: the constraint and the variables are in the problem, which does not change meanwhile.
            unsafe {
                if let Some(switch) = read_switch(constraint, variables) {
                    model.switches.push(switch);
                    continue;
                }
                match read_constraint(self, constraint, variables) {
                    Ok(row) => {
                        if sys::SCIPconsIsInitial(constraint) == 0
                            || sys::SCIPconsIsRemovable(constraint) != 0
                        {
                            transient_row.get_or_insert(model.rows.len());
                        }
                        model.rows.push(row);
                        constraints.push(index);
                    }
                    Err(cause) => {
                        let name = || text(sys::SCIPconsGetName(constraint));
                        unread.get_or_insert_with(|| format!("constraint <{}> {cause}", name()));
                    }
                }
            }
        }
        Ok(OriginalProblem { model: Rc::new(model), unread, transient_row, sense, constraints })
    }

    /// The name of a column of the [`OriginalProblem`].
    pub fn variable_name(self, column: usize) -> String {
        let variable = self.original_variables().get(column).copied();
        // SAFETY: the variable is in the problem.
        variable.map(|variable| unsafe { text(sys::SCIPvarGetName(variable)) }).unwrap_or_default()
    }

    /// The costs of the user's variables.
    pub fn costs(self) -> Vec<f64> {
        // SAFETY: the variables are in the problem.
        self.original_variables().iter().map(|&variable| unsafe { sys::SCIPvarGetObj(variable) }).collect()
    }

    pub fn has_objective_limit(self) -> bool {
        // SAFETY: allowed in every stage that has a problem.
        self.require_problem().is_ok() && self.real(unsafe { sys::SCIPgetObjlimit(self.ptr()) }).is_finite()
    }

    /// The number of the user's variables.
    pub fn variable_count(self) -> usize {
        self.original_variables().len()
    }

    /// The names of all of them.
    pub fn variable_names(self) -> Vec<String> {
        (0..self.original_variables().len()).map(|column| self.variable_name(column)).collect()
    }

    /// Empty without a problem. SCIP's array moves when the problem changes, so it is not to be kept.
    pub(super) fn original_variables(self) -> &'a [*mut sys::SCIP_VAR] {
        let s = self.ptr();
        // SAFETY: allowed in every stage that has a problem.
        self.require_problem()
            .map_or(&[], |()| unsafe { slice(sys::SCIPgetOrigVars(s), sys::SCIPgetNOrigVars(s)) })
    }

    /// Empty without a problem. Like the variables, it is not to be kept.
    pub(super) fn original_constraints(self) -> &'a [*mut sys::SCIP_CONS] {
        let s = self.ptr();
        // SAFETY: allowed in every stage that has a problem.
        self.require_problem()
            .map_or(&[], |()| unsafe { slice(sys::SCIPgetOrigConss(s), sys::SCIPgetNOrigConss(s)) })
    }
}

/// `None` unless it is an indicator constraint that every solution must meet.
///
/// # Safety
/// The constraint and the variables are alive.
unsafe fn read_switch(constraint: *mut sys::SCIP_CONS, variables: &[*mut sys::SCIP_VAR]) -> Option<Switch> {
    // SAFETY: by the caller's promise; the getters are called for their own handler only.
    unsafe {
        let handler = text(sys::SCIPconshdlrGetName(sys::SCIPconsGetHdlr(constraint)));
        if handler != "indicator" || sys::SCIPconsIsChecked(constraint) == 0 {
            return None;
        }
        let binary = sys::SCIPgetBinaryVarIndicator(constraint);
        let when = sys::SCIPvarIsNegated(binary) == 0;
        let indicator = column_of(if when { binary } else { sys::SCIPvarGetNegationVar(binary) }, variables)?;
        Some(Switch {
            indicator,
            when,
            slack: column_of(sys::SCIPgetSlackVarIndicator(constraint), variables)?,
        })
    }
}

/// # Safety
/// The constraint and the variables are alive.
unsafe fn read_constraint(
    scip: Scip,
    constraint: *mut sys::SCIP_CONS,
    variables: &[*mut sys::SCIP_VAR],
) -> Result<Row, String> {
    let s = scip.ptr();
    // SAFETY: by the caller's promise; the handler is one that these functions know, and the buffers
    // have the length that it reported.
    unsafe {
        let handler = text(sys::SCIPconshdlrGetName(sys::SCIPconsGetHdlr(constraint)));
        if !LINEAR_HANDLERS.contains(&handler.as_str()) {
            return Err(format!("is of type {handler}, not a linear row"));
        }
        if sys::SCIPconsIsModifiable(constraint) != 0 {
            return Err("is modifiable".into());
        }
        if sys::SCIPconsIsChecked(constraint) == 0 {
            return Err("is not checked, so a solution need not meet it".into());
        }
        let unreadable = || String::from("does not give its coefficients");
        let okay = |retcode| if retcode == sys::SCIP_OKAY { Ok(()) } else { Err(unreadable()) };
        let (mut length, mut success) = (0, [0; 5]);
        okay(sys::SCIPgetConsNVars(s, constraint, &mut length, &mut success[0]))?;
        let (mut members, mut values) = (vec![null_mut(); length as usize], vec![0.0; length as usize]);
        okay(sys::SCIPgetConsVars(s, constraint, members.as_mut_ptr(), length, &mut success[1]))?;
        okay(sys::SCIPgetConsVals(s, constraint, values.as_mut_ptr(), length, &mut success[2]))?;
        let lhs = scip.real(sys::SCIPconsGetLhs(s, constraint, &mut success[3]));
        let rhs = scip.real(sys::SCIPconsGetRhs(s, constraint, &mut success[4]));
        if success.contains(&0) {
            return Err(unreadable());
        }
        let (mut entries, mut constant) = (Vec::with_capacity(members.len()), Number::default());
        for (mut variable, mut value) in members.into_iter().zip(values) {
            if sys::SCIPvarIsNegated(variable) != 0 {
                constant += Number::given(value) * Number::given(sys::SCIPvarGetNegationConstant(variable));
                (variable, value) = (sys::SCIPvarGetNegationVar(variable), -value);
            }
            let column = column_of(variable, variables).ok_or("has a variable that is not in the problem")?;
            entries.push((column, value));
        }
        merge(&mut entries);
        let mut row = Row { lhs, rhs, entries, auxiliary: false };
        row.subtract([constant; 2]);
        Ok(row)
    }
}

/// The variable with its global bounds, and its cost times `sense`.
///
/// # Safety
/// The variable is alive.
pub(super) unsafe fn read_column(scip: Scip, variable: *mut sys::SCIP_VAR, sense: f64) -> Column {
    // SAFETY: by the caller's promise.
    unsafe {
        let [lower, upper] = if sys::SCIPvarIsOriginal(variable) != 0 {
            [sys::SCIPvarGetLbOriginal(variable), sys::SCIPvarGetUbOriginal(variable)]
        } else {
            [sys::SCIPvarGetLbGlobal(variable), sys::SCIPvarGetUbGlobal(variable)]
        }
        .map(|bound| scip.real(bound));
        // Weak implied integrality holds only for some optimum, so it does not count.
        let integer = sys::SCIPvarGetType(variable) != sys::SCIP_VARTYPE_CONTINUOUS
            || sys::SCIPvarGetImplType(variable) == sys::SCIP_IMPLINTTYPE_STRONG;
        let cost = sense * sys::SCIPvarGetObj(variable);
        Column { lower, upper, cost, integer, binary: integer && lower >= 0.0 && upper <= 1.0 }
    }
}

/// The variable's place among `variables`, if it is one of them.
///
/// # Safety
/// The variable is alive.
pub(super) unsafe fn column_of(
    variable: *mut sys::SCIP_VAR,
    variables: &[*mut sys::SCIP_VAR],
) -> Option<usize> {
    // SAFETY: by the caller's promise.
    let index = usize::try_from(unsafe { sys::SCIPvarGetProbindex(variable) }).ok()?;
    (variables.get(index) == Some(&variable)).then_some(index)
}
