//! Constraint handlers without constraints, which hold solutions to rows that the problem has anyway.
//!
//! They lock no variables, since the rows' own handlers do.

use std::ffi::c_int;
use std::ptr::null_mut;

use super::callback::{Plugin, enter, free, into_data};
use super::error::{Error, check};
use super::handle::Scip;
use super::original::OriginalProblem;
use super::sys;
use crate::model::Row;

/// An enforcer runs after the handlers of the rows, and before the one that counts solutions.
const PRIORITY: c_int = -8_000_000;

pub trait Enforcer: Plugin {
    /// SCIP is making its working copy of the problem. No other callback comes before it scales the objective.
    fn transform(&mut self, _: Scip) -> Result<(), Error> {
        Ok(())
    }

    /// Presolving begins, also after a restart.
    fn start_presolving(&mut self, _: Presolving) -> Result<(), Error> {
        Ok(())
    }

    /// Presolving has ended, and SCIP's own plugins have made their last changes.
    fn end_presolving(&mut self, _: Scip) -> Result<(), Error> {
        Ok(())
    }

    /// Whether a solution that SCIP was offered is acceptable.
    fn accepts(&mut self, _: Candidate) -> Result<bool, Error> {
        Ok(true)
    }

    /// Deals with a node's own solution. If it takes no step, the solution stands.
    fn enforce(&mut self, _: &mut Enforcing) -> Result<(), Error> {
        Ok(())
    }
}

/// A SCIP that is about to presolve.
#[derive(Debug, Clone, Copy)]
pub struct Presolving<'a> {
    scip: Scip<'a>,
}

impl<'a> Presolving<'a> {
    pub fn host(self) -> Scip<'a> {
        self.scip
    }

    /// Puts a row in the user's variables in the place of one of the problem's, for this solve only.
    /// The old row stays if SCIP would change the new one.
    pub fn replace_row(self, problem: &OriginalProblem, index: usize, row: &Row) -> Result<(), Error> {
        let (s, name) = (self.scip.ptr(), problem.row_name(self.scip, index));
        let (original, mut old) = (self.scip.original_constraints()[problem.constraints[index]], null_mut());
        // SAFETY: this stage takes and deletes constraints, and the problem is transformed.
        unsafe {
            check(sys::SCIPgetTransformedCons(s, original, &mut old))?;
            let is_active = !old.is_null() && sys::SCIPconsIsActive(old) != 0;
            if is_active && self.scip.active_row(row)?.add_as_constraint(&name)? {
                check(sys::SCIPdelCons(s, old))?;
            }
        }
        Ok(())
    }
}

/// A solution that SCIP is asking about, in a problem that is transformed.
#[derive(Debug, Clone, Copy)]
pub struct Candidate<'a> {
    scip: Scip<'a>,
    /// Null stands for the node's LP solution, or its pseudo solution.
    solution: *mut sys::SCIP_SOL,
}

impl<'a> Candidate<'a> {
    pub fn host(self) -> Scip<'a> {
        self.scip
    }

    /// The values of the user's variables.
    pub fn values(self) -> Vec<f64> {
        // SAFETY: SCIP passed the solution.
        unsafe { self.scip.original_values(self.solution) }
    }

    /// Whether presolving has fixed every variable, so that there is no other solution to find.
    pub fn is_the_only_one(self) -> bool {
        // SAFETY: allowed once the problem is transformed.
        unsafe { sys::SCIPgetNVars(self.scip.ptr()) == 0 }
    }
}

/// A node whose solution is being enforced. The enforcer may take one step: cut off, branch, or add a cut.
#[derive(Debug)]
pub struct Enforcing<'a> {
    pub solution: Candidate<'a>,
    handler: Handler,
    result: sys::SCIP_RESULT,
}

impl Enforcing<'_> {
    /// The node's number, over all restarts.
    pub fn number(&self) -> i64 {
        // SAFETY: allowed while solving.
        unsafe { sys::SCIPgetNTotalNodes(self.solution.scip.ptr()) }
    }

    pub fn has_lp(&self) -> bool {
        // SAFETY: allowed while solving.
        unsafe { sys::SCIPhasCurrentNodeLP(self.solution.scip.ptr()) != 0 }
    }

    /// Declares the node infeasible, unless a step was taken.
    pub fn cut_off(&mut self) {
        if self.result == sys::SCIP_FEASIBLE {
            self.result = sys::SCIP_CUTOFF;
        }
    }

    /// The value of one of the user's integer variables, if it is fixed at this node.
    pub fn fixed_value(&self, column: usize) -> Option<f64> {
        let (s, variable) = (self.solution.scip.ptr(), self.solution.scip.transformed_variable(column));
        // SAFETY: allowed while solving, for a transformed variable of any status.
        let (lower, upper) =
            unsafe { (sys::SCIPcomputeVarLbLocal(s, variable), sys::SCIPcomputeVarUbLocal(s, variable)) };
        (lower > upper - 0.5).then_some(lower.round())
    }

    /// Branches on one of the user's variables. Returns false unless it is an integer that is still free.
    pub fn branch(&mut self, column: usize) -> Result<bool, Error> {
        let (s, variable) = (self.solution.scip.ptr(), self.solution.scip.transformed_variable(column));
        // SAFETY: SCIP is enforcing and has not branched yet. It takes an active variable that is not fixed.
        unsafe {
            let variable = sys::SCIPvarGetProbvar(variable);
            let is_possible = self.result == sys::SCIP_FEASIBLE
                && !variable.is_null()
                && sys::SCIPvarIsActive(variable) != 0
                && sys::SCIPvarIsIntegral(variable) != 0
                && sys::SCIPvarGetLbLocal(variable) < sys::SCIPvarGetUbLocal(variable) - 0.5;
            if is_possible {
                check(sys::SCIPbranchVar(s, variable, null_mut(), null_mut(), null_mut()))?;
                self.result = sys::SCIP_BRANCHED;
            }
            Ok(is_possible)
        }
    }

    /// Forces a row in the user's variables into the LP of this node and its subtree. Returns false if
    /// there is no LP, or if SCIP would change the row.
    pub fn cut(&mut self, name: &str, row: &Row) -> Result<bool, Error> {
        if self.result != sys::SCIP_FEASIBLE || !self.has_lp() {
            return Ok(false);
        }
        // SAFETY: SCIP is calling the handler to enforce the solution of its LP.
        let Some(is_infeasible) =
            (unsafe { self.solution.scip.active_row(row)?.add_to_lp(self.handler, name)? })
        else {
            return Ok(false);
        };
        self.result = if is_infeasible { sys::SCIP_CUTOFF } else { sys::SCIP_SEPARATED };
        Ok(true)
    }
}

impl Scip<'_> {
    /// Includes an enforcer. Copies of this SCIP do not get it by themselves, and count as complete without it.
    pub fn include_enforcer<E: Enforcer>(
        self,
        name: &str,
        description: &str,
        plugin: E,
    ) -> Result<(), Error> {
        let s = self.ptr();
        // SAFETY: `new_plugin` checks the stage. The data is an `E` before any callback can run.
        unsafe {
            let handler = self.new_plugin(name, description, |s, out, name, text| {
                sys::SCIPincludeConshdlrBasic(
                    s,
                    out,
                    name,
                    text,
                    PRIORITY,
                    PRIORITY,
                    -1,
                    0,
                    Some(enforce_lp::<E>),
                    Some(enforce_pseudo::<E>),
                    Some(check_solution::<E>),
                    Some(lock::<E>),
                    null_mut(),
                )
            })?;
            sys::SCIPconshdlrSetData(handler, into_data(plugin));
            check(sys::SCIPsetConshdlrFree(s, handler, Some(free::<E, _>)))?;
            check(sys::SCIPsetConshdlrCopy(s, handler, Some(copy), None))?;
            check(sys::SCIPsetConshdlrEnforelax(s, handler, Some(enforce_relaxation::<E>)))?;
            check(sys::SCIPsetConshdlrInit(s, handler, Some(init::<E>)))?;
            check(sys::SCIPsetConshdlrExit(s, handler, Some(exit::<E>)))?;
            check(sys::SCIPsetConshdlrExitpre(s, handler, Some(end_presolving::<E>)))?;
            check(sys::SCIPsetConshdlrInitpre(s, handler, Some(start_presolving::<E>)))
        }
    }
}

type Handler = *mut sys::SCIP_CONSHDLR;
type Constraints = *mut *mut sys::SCIP_CONS;

unsafe extern "C" fn enforce_relaxation<E: Enforcer>(
    scip: *mut sys::SCIP,
    solution: *mut sys::SCIP_SOL,
    handler: Handler,
    _: Constraints,
    _: c_int,
    _: c_int,
    is_infeasible: u32,
    result: *mut sys::SCIP_RESULT,
) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passed the pointers, the data is an `E`, and SCIP is enforcing.
    unsafe {
        *result = sys::SCIP_FEASIBLE;
        // Another handler has rejected the solution, and SCIP will branch for that one.
        if is_infeasible != 0 {
            return sys::SCIP_OKAY;
        }
        enter(scip, handler, |plugin: &mut E, scip| {
            let mut node =
                Enforcing { solution: Candidate { scip, solution }, handler, result: sys::SCIP_FEASIBLE };
            plugin.enforce(&mut node)?;
            *result = node.result;
            Ok(())
        })
    }
}

unsafe extern "C" fn enforce_lp<E: Enforcer>(
    scip: *mut sys::SCIP,
    handler: Handler,
    _: Constraints,
    _: c_int,
    _: c_int,
    is_infeasible: u32,
    result: *mut sys::SCIP_RESULT,
) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passed the pointers. A null solution means the node's own.
    unsafe { enforce_relaxation::<E>(scip, null_mut(), handler, null_mut(), 0, 0, is_infeasible, result) }
}

unsafe extern "C" fn enforce_pseudo<E: Enforcer>(
    scip: *mut sys::SCIP,
    handler: Handler,
    _: Constraints,
    _: c_int,
    _: c_int,
    is_infeasible: u32,
    is_too_cheap: u32,
    result: *mut sys::SCIP_RESULT,
) -> sys::SCIP_RETCODE {
    // SAFETY: as in `enforce_lp`.
    unsafe { enforce_lp::<E>(scip, handler, null_mut(), 0, 0, is_infeasible | is_too_cheap, result) }
}

unsafe extern "C" fn check_solution<E: Enforcer>(
    scip: *mut sys::SCIP,
    handler: Handler,
    _: Constraints,
    _: c_int,
    solution: *mut sys::SCIP_SOL,
    _: u32,
    _: u32,
    _: u32,
    _: u32,
    result: *mut sys::SCIP_RESULT,
) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passed the pointers, and the data is an `E`.
    unsafe {
        *result = sys::SCIP_FEASIBLE;
        enter(scip, handler, |plugin: &mut E, scip| {
            let is_transformed =
                (sys::SCIP_STAGE_TRANSFORMED..=sys::SCIP_STAGE_SOLVED).contains(&scip.stage());
            if is_transformed && !plugin.accepts(Candidate { scip, solution })? {
                *result = sys::SCIP_INFEASIBLE;
            }
            Ok(())
        })
    }
}

/// Defines callbacks that are handed the handler's constraints, of which an enforcer has none.
macro_rules! stage_callbacks {
    ($($name:ident: $body:expr;)*) => {$(
        unsafe extern "C" fn $name<E: Enforcer>(
            scip: *mut sys::SCIP,
            handler: Handler,
            _: Constraints,
            _: c_int,
        ) -> sys::SCIP_RETCODE {
            // SAFETY: SCIP passed the pointers, and the data is an `E`.
            unsafe { enter::<E, _>(scip, handler, $body) }
        }
    )*};
}
stage_callbacks! {
    init: E::init;
    exit: E::exit;
    start_presolving: |plugin, scip| plugin.start_presolving(Presolving { scip });
    end_presolving: E::end_presolving;
}

unsafe extern "C" fn copy(_: *mut sys::SCIP, _: Handler, is_valid: *mut u32) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passed the pointer.
    unsafe { *is_valid = 1 };
    sys::SCIP_OKAY
}

unsafe extern "C" fn lock<E: Enforcer>(
    scip: *mut sys::SCIP,
    handler: Handler,
    _: *mut sys::SCIP_CONS,
    _: sys::SCIP_LOCKTYPE,
    _: c_int,
    _: c_int,
) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passed the pointers, and the data is an `E`. It asks once to lock, and once to unlock.
    unsafe {
        if sys::SCIPgetStage(scip) != sys::SCIP_STAGE_TRANSFORMING {
            return sys::SCIP_OKAY;
        }
        enter(scip, handler, E::transform)
    }
}
