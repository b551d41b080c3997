//! What a callback may ask and do while SCIP solves.

use std::ops::Deref;
use std::ptr::null_mut;

use super::error::{Error, check};
use super::handle::{Scip, slice};
use super::original::Origin;
use super::sys;

type Variables = Vec<*mut sys::SCIP_VAR>;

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

    /// The handle for what works in every stage.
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

    /// Maps these values of the user's variables to the transformed problem, where SCIP checks and may keep them.
    pub fn offer_as_transformed(self, values: &[f64]) -> Result<Offer, Error> {
        match self.active_values(values) {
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

    /// Whether these values of the user's variables are a solution of the transformed problem, with all that was
    /// added to it.
    pub fn is_transformed_solution(self, values: &[f64]) -> Result<bool, Error> {
        let Some((variables, active_values)) = self.active_values(values) else { return Ok(false) };
        let (s, mut is_feasible) = (self.ptr(), 0);
        // SAFETY: allowed while solving. The variables are active and have a value each, and SCIP takes original
        // variables for a solution of either space.
        let holds = unsafe {
            Self::new(self.scip, null_mut()).with_solution(false, variables, active_values, |solution| {
                check(sys::SCIPcheckSol(s, solution, 0, 0, 1, 1, 1, &mut is_feasible))?;
                // The variables that presolving removed follow from the others.
                let is_same = |(&variable, &value)| {
                    sys::SCIPisFeasEQ(s, sys::SCIPgetSolVal(s, solution, variable), value) != 0
                };
                Ok(is_feasible != 0 && self.original_variables().iter().zip(values).all(is_same))
            })
        };
        Ok(holds?.unwrap_or(false))
    }

    /// The active variables and their values, given those of the user's. `None` if presolving made a variable.
    fn active_values(self, values: &[f64]) -> Option<(Variables, Vec<f64>)> {
        let s = self.ptr();
        let value = |&variable: &_| {
            // SAFETY: the variable is active.
            let Origin { column, scalar, constant } = unsafe { Origin::of(variable) }?;
            Some((variable, scalar * values.get(column)? + constant))
        };
        // SAFETY: allowed while solving.
        unsafe { slice(sys::SCIPgetVars(s), sys::SCIPgetNVars(s)) }.iter().map(value).collect()
    }

    /// # Safety
    /// The variables are of the space named, and as many as the values.
    unsafe fn try_solution(
        self,
        is_original: bool,
        variables: Variables,
        values: Vec<f64>,
    ) -> Result<Offer, Error> {
        let (s, mut stored) = (self.ptr(), 0);
        // SAFETY: by the caller's promise, and allowed while solving.
        unsafe {
            let before = sys::SCIPgetNBestSolsFound(s);
            let offer = |solution| check(sys::SCIPtrySol(s, solution, 0, 0, 1, 1, 1, &mut stored));
            self.with_solution(is_original, variables, values, offer)?;
            Ok(match stored {
                0 => Offer::Declined,
                _ if sys::SCIPgetNBestSolsFound(s) > before => Offer::Best,
                _ => Offer::Stored,
            })
        }
    }

    /// Lends `body` a solution with these values. Returns `None` if one of them is not finite.
    ///
    /// # Safety
    /// The variables are of the space named, and as many as the values.
    unsafe fn with_solution<T>(
        self,
        is_original: bool,
        mut variables: Variables,
        mut values: Vec<f64>,
        body: impl FnOnce(*mut sys::SCIP_SOL) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        if !values.iter().all(|&value| self.real(value).is_finite()) {
            return Ok(None);
        }
        let (s, mut solution, count) = (self.ptr(), null_mut(), values.len() as i32);
        let create = if is_original { sys::SCIPcreateOrigSol } else { sys::SCIPcreateSol };
        // SAFETY: by the caller's promise, and allowed while solving. The solution is freed on every path.
        unsafe {
            check(create(s, &mut solution, self.finder))?;
            let filled = sys::SCIPsetSolVals(s, solution, count, variables.as_mut_ptr(), values.as_mut_ptr());
            let result = check(filled).and_then(|()| body(solution));
            check(sys::SCIPfreeSol(s, &mut solution)).and(result).map(Some)
        }
    }
}
