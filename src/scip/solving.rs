//! What a callback may ask and do while SCIP solves.

use std::ops::Deref;
use std::ptr::null_mut;

use super::error::{Error, check};
use super::handle::Scip;
use super::sys;

/// A SCIP in its solving stage.
#[derive(Debug, Clone, Copy)]
pub struct Solving<'a> {
    scip: Scip<'a>,
    /// The heuristic that is credited with solutions, or null.
    pub(super) finder: *mut sys::SCIP_HEUR,
}

impl<'a> Deref for Solving<'a> {
    type Target = Scip<'a>;

    fn deref(&self) -> &Scip<'a> {
        &self.scip
    }
}

impl<'a> Solving<'a> {
    /// # Safety
    /// The SCIP stays in the solving stage for `'a`, and `finder` is null or one of its heuristics.
    pub(super) unsafe fn new(scip: Scip<'a>, finder: *mut sys::SCIP_HEUR) -> Self {
        Self { scip, finder }
    }

    /// The handle for what works in every stage.
    pub fn host(self) -> Scip<'a> {
        self.scip
    }

    /// Stops the solve as Ctrl-C does.
    pub fn interrupt(self) -> Result<(), Error> {
        // SAFETY: allowed while solving.
        check(unsafe { sys::SCIPinterruptSolve(self.ptr()) })
    }

    /// The best solution's value, or the objective limit if that is better. Infinite without either.
    pub fn primal_bound(self) -> f64 {
        // SAFETY: allowed while solving.
        self.real(unsafe { sys::SCIPgetPrimalbound(self.ptr()) })
    }

    /// The least bound of an open node. Infinite if there is none yet.
    pub fn dual_bound(self) -> f64 {
        // SAFETY: allowed while solving.
        self.real(unsafe { sys::SCIPgetDualbound(self.ptr()) })
    }

    /// The values of the user's variables in the best solution.
    pub fn best_values(self) -> Option<Vec<f64>> {
        // SAFETY: allowed while solving, and the solution is SCIP's.
        unsafe { self.best_sol().map(|solution| self.original_values(solution)) }
    }

    /// The distance between the primal and the dual bound.
    pub fn gap(self) -> f64 {
        (self.primal_bound() - self.dual_bound()).abs()
    }

    /// What the user's time limit leaves.
    pub fn seconds_left(self) -> Option<f64> {
        // SAFETY: allowed while solving.
        self.number("limits/time").map(|limit| limit - unsafe { sys::SCIPgetSolvingTime(self.ptr()) })
    }

    /// The depth of the current node.
    pub fn depth(self) -> i32 {
        // SAFETY: allowed while solving.
        unsafe { sys::SCIPgetDepth(self.ptr()) }
    }

    /// Whether SCIP is probing or diving.
    pub fn is_exploring(self) -> bool {
        // SAFETY: allowed while solving.
        unsafe { sys::SCIPinProbing(self.ptr()) != 0 || sys::SCIPinDive(self.ptr()) != 0 }
    }

    /// Whether the node's LP is solved to optimality.
    pub fn has_optimal_lp(self) -> bool {
        let s = self.ptr();
        // SAFETY: allowed while solving.
        unsafe {
            sys::SCIPhasCurrentNodeLP(s) != 0 && sys::SCIPgetLPSolstat(s) == sys::SCIP_LPSOLSTAT_OPTIMAL
        }
    }

    /// Whether the node's LP is solved to optimality and gives an integer variable a fractional value.
    pub fn has_fractional_lp(self) -> bool {
        // SAFETY: branching candidates exist for an optimal LP.
        self.has_optimal_lp() && unsafe { sys::SCIPgetNLPBranchCands(self.ptr()) > 0 }
    }

    /// The optimal value of the node's LP, in the presolved problem's terms.
    pub fn lp_objective(self) -> Option<f64> {
        // SAFETY: allowed while solving.
        self.has_optimal_lp().then(|| unsafe { sys::SCIPgetLPObjval(self.ptr()) })
    }

    /// The LP solver's iterations so far, times the size of the LP.
    pub fn lp_work(self) -> f64 {
        let s = self.ptr();
        // SAFETY: allowed while solving.
        unsafe {
            let iterations = sys::SCIPgetNLPIterations(s) + sys::SCIPgetNStrongbranchLPIterations(s);
            iterations as f64 * f64::from(sys::SCIPgetNLPRows(s) + sys::SCIPgetNLPCols(s))
        }
    }

    /// The values of the user's variables in the optimal LP solution.
    pub fn original_lp_values(self) -> Option<Vec<f64>> {
        // SAFETY: allowed while solving. A null solution means the LP's, which is solved.
        self.has_optimal_lp().then(|| unsafe { self.original_values(null_mut()) })
    }
}
