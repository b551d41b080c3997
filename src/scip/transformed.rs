//! SCIP's working copy of the problem, which presolving changes and to which the user may add.

use std::ffi::CStr;
use std::hash::BuildHasher;
use std::ptr::null_mut;

use rustc_hash::FxBuildHasher;

use super::error::{Error, check};
use super::handle::{Scip, slice};
use super::original::Origin;
use super::solving::Solving;
use super::sys;

impl Scip<'_> {
    /// A number for each constraint that a solution must meet, which stays the same while it lives.
    pub fn constraint_marks(self) -> Vec<u64> {
        // SAFETY: an active constraint is alive and has a name. An address can be used again, which the
        // name then shows.
        let name = |constraint| unsafe { CStr::from_ptr(sys::SCIPconsGetName(constraint)) };
        self.checked_constraints().map(|own| FxBuildHasher.hash_one((own, name(own)))).collect()
    }

    /// One number for all of those constraints, which is cheap enough for every node.
    pub fn constraint_checksum(self) -> usize {
        self.checked_constraints().fold(0, |sum, own| sum.wrapping_add(own.addr()))
    }

    fn checked_constraints(self) -> impl Iterator<Item = *mut sys::SCIP_CONS> {
        let s = self.ptr();
        let is_transformed =
            (sys::SCIP_STAGE_TRANSFORMED..=sys::SCIP_STAGE_EXITSOLVE).contains(&self.stage());
        // SAFETY: allowed in these stages, and the callers change nothing while they read the arrays.
        unsafe {
            let handlers = slice(sys::SCIPgetConshdlrs(s), sys::SCIPgetNConshdlrs(s));
            handlers.iter().filter(move |_| is_transformed).flat_map(|&own| {
                slice(sys::SCIPconshdlrGetCheckConss(own), sys::SCIPconshdlrGetNCheckConss(own))
                    .iter()
                    .copied()
            })
        }
    }

    /// Whether presolving is about to begin, or has ended while the search has not begun.
    pub fn is_between_stages(self) -> bool {
        [sys::SCIP_STAGE_TRANSFORMED, sys::SCIP_STAGE_PRESOLVED, sys::SCIP_STAGE_INITSOLVE]
            .contains(&self.stage())
    }

    /// Whether SCIP itself changes nothing now, since it is between two stages or has stopped at a limit.
    pub fn is_idle(self) -> bool {
        // SAFETY: allowed in every stage.
        self.is_between_stages() || unsafe { sys::SCIPgetStatus(self.ptr()) } != sys::SCIP_STATUS_UNKNOWN
    }

    /// Whether a limit or an interrupt has stopped the solve, or its bounds have met.
    pub fn is_stopped(self) -> bool {
        let is_running = [sys::SCIP_STAGE_PRESOLVING, sys::SCIP_STAGE_SOLVING].contains(&self.stage());
        // SAFETY: allowed in these stages.
        is_running && unsafe { sys::SCIPisStopped(self.ptr()) != 0 }
    }

    /// Whether the solve has ended with a proof.
    pub fn is_solved(self) -> bool {
        // SAFETY: allowed in every stage.
        let status = unsafe { sys::SCIPgetStatus(self.ptr()) };
        [sys::SCIP_STATUS_OPTIMAL, sys::SCIP_STATUS_INFEASIBLE].contains(&status)
    }
}

impl Solving<'_> {
    /// The active variables, each with its value if the user's have these. `None` if presolving made one.
    pub(super) fn transformed(self, values: &[f64]) -> Option<(Vec<*mut sys::SCIP_VAR>, Vec<f64>)> {
        let s = self.ptr();
        let value = |&variable: &_| {
            // SAFETY: the variable is active.
            let Origin { column, scalar, constant } = unsafe { Origin::of(variable) }?;
            Some((variable, scalar * values.get(column)? + constant))
        };
        // SAFETY: allowed while solving.
        unsafe { slice(sys::SCIPgetVars(s), sys::SCIPgetNVars(s)) }.iter().map(value).collect()
    }

    /// Whether these values of the user's variables are a solution of the working copy, with all that was
    /// added to it.
    pub fn is_transformed_solution(self, values: &[f64]) -> Result<bool, Error> {
        let Some((mut variables, mut own)) = self.transformed(values) else {
            return Ok(false);
        };
        if !own.iter().all(|&value| self.real(value).is_finite()) {
            return Ok(false);
        }
        let (s, mut solution, mut is_feasible) = (self.ptr(), null_mut(), 0);
        // SAFETY: allowed while solving. The variables are active and have a value each, SCIP takes original
        // variables for a solution of either space, and the solution is freed on every path.
        unsafe {
            check(sys::SCIPcreateSol(s, &mut solution, null_mut()))?;
            let checked = check(sys::SCIPsetSolVals(
                s,
                solution,
                own.len() as i32,
                variables.as_mut_ptr(),
                own.as_mut_ptr(),
            ))
            .and_then(|()| check(sys::SCIPcheckSol(s, solution, 0, 0, 1, 1, 1, &mut is_feasible)));
            // The variables that presolving removed follow from the others.
            let is_same = |(&variable, &value)| {
                sys::SCIPisFeasEQ(s, sys::SCIPgetSolVal(s, solution, variable), value) != 0
            };
            let holds = is_feasible != 0 && self.original_variables().iter().zip(values).all(is_same);
            check(sys::SCIPfreeSol(s, &mut solution)).and(checked)?;
            Ok(holds)
        }
    }
}
