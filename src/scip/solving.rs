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
    finder: *mut sys::SCIP_HEUR,
}

/// What became of a solution.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Offer {
    /// It is infeasible, known already, or too poor to keep.
    Declined,
    Stored,
    /// It is the best so far.
    Best,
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

    /// The same SCIP, for what works in every stage.
    pub fn host(self) -> Scip<'a> {
        self.scip
    }

    /// Stops the solve as Ctrl-C does.
    pub fn interrupt(self) -> Result<(), Error> {
        // SAFETY: allowed while solving.
        check(unsafe { sys::SCIPinterruptSolve(self.ptr()) })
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

    /// Whether it is, and gives an integer variable a fractional value.
    pub fn has_fractional_lp(self) -> bool {
        // SAFETY: branching candidates exist for an optimal LP.
        self.has_optimal_lp() && unsafe { sys::SCIPgetNLPBranchCands(self.ptr()) > 0 }
    }

    /// Its value, in the presolved problem's terms.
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
        let value = |&variable| unsafe { sys::SCIPgetSolVal(self.ptr(), null_mut(), variable) };
        self.has_optimal_lp().then(|| self.original_variables().iter().map(value).collect())
    }

    /// Lets SCIP check and keep the solution that the working copy's variables make, if the user's have these values.
    pub fn offer_as_transformed(self, values: &[f64]) -> Result<Offer, Error> {
        match self.transformed(values) {
            // SAFETY: the variables are active, and have a value each.
            Some((variables, values)) => unsafe { self.try_solution(false, variables, values) },
            None => Ok(Offer::Declined),
        }
    }

    /// Lets SCIP keep these values of the user's variables. It checks them against the original problem alone.
    pub fn offer_as_original(self, values: &[f64]) -> Result<Offer, Error> {
        let variables = self.original_variables().to_vec();
        if values.len() != variables.len() {
            return Err(Error::Argument("a solution needs one value for each variable".into()));
        }
        // SAFETY: the variables are original, and have a value each.
        unsafe { self.try_solution(true, variables, values.to_vec()) }
    }

    /// # Safety
    /// The variables are of the space named, and as many as the values.
    unsafe fn try_solution(
        self,
        is_original: bool,
        mut variables: Vec<*mut sys::SCIP_VAR>,
        mut values: Vec<f64>,
    ) -> Result<Offer, Error> {
        if !values.iter().all(|&value| self.real(value).is_finite()) {
            return Ok(Offer::Declined);
        }
        let (s, mut solution, mut stored) = (self.ptr(), null_mut(), 0);
        let create = if is_original { sys::SCIPcreateOrigSol } else { sys::SCIPcreateSol };
        // SAFETY: by the caller's promise, and allowed while solving. The solution is freed on every path.
        unsafe {
            let before = sys::SCIPgetNBestSolsFound(s);
            check(create(s, &mut solution, self.finder))?;
            let tried = check(sys::SCIPsetSolVals(
                s,
                solution,
                values.len() as i32,
                variables.as_mut_ptr(),
                values.as_mut_ptr(),
            ))
            .and_then(|()| check(sys::SCIPtrySol(s, solution, 0, 0, 1, 1, 1, &mut stored)));
            check(sys::SCIPfreeSol(s, &mut solution)).and(tried)?;
            Ok(match stored {
                0 => Offer::Declined,
                _ if sys::SCIPgetNBestSolsFound(s) > before => Offer::Best,
                _ => Offer::Stored,
            })
        }
    }
}
