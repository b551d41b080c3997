//! The user's variables, and the way back to them from those of the presolved problem.

use super::handle::{Scip, slice, text};
use super::sys;

/// An active variable as `scalar * variable + constant`, with one of the user's.
pub struct Original {
    pub name: String,
    /// Its place among [`variables`].
    pub index: usize,
    pub scalar: f64,
    pub constant: f64,
}

impl Original {
    /// `None` for a variable that presolving made.
    ///
    /// # Safety
    /// The variable is alive.
    pub unsafe fn of(mut variable: *mut sys::SCIP_VAR) -> Option<Self> {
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
            let index = sys::SCIPvarGetProbindex(variable).try_into().ok()?;
            Some(Self { name: text(sys::SCIPvarGetName(variable)), index, scalar, constant })
        }
    }
}

/// The variables of the user's problem. Needs a problem.
pub fn variables(scip: Scip) -> Vec<*mut sys::SCIP_VAR> {
    // SAFETY: allowed in every stage that has a problem.
    unsafe { slice(sys::SCIPgetOrigVars(scip.ptr()), sys::SCIPgetNOrigVars(scip.ptr())) }.to_vec()
}

/// Their names.
pub fn names(scip: Scip) -> Vec<String> {
    // SAFETY: the variables live as long as the problem.
    variables(scip).into_iter().map(|variable| unsafe { text(sys::SCIPvarGetName(variable)) }).collect()
}
