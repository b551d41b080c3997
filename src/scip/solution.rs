//! Values of the user's variables as solutions, which SCIP checks and may keep.

use std::ptr::null_mut;

use super::error::{Error, check};
use super::handle::{Scip, slice};
use super::original::Origin;
use super::solving::Solving;
use super::sys;

/// What became of a solution.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Offer {
    /// It is infeasible, known already, or too poor to keep.
    Declined,
    Stored,
    /// It is the best so far.
    Best,
}

/// The problem that a solution belongs to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Space {
    Original,
    Transformed,
}

impl Scip<'_> {
    /// The values of the user's variables in a solution of either space.
    ///
    /// # Safety
    /// The solution is alive, or null while solving, which stands for that of the current node.
    pub(super) unsafe fn original_values(self, solution: *mut sys::SCIP_SOL) -> Vec<f64> {
        // SAFETY: by the caller's promise.
        let value = |&variable| unsafe { sys::SCIPgetSolVal(self.ptr(), solution, variable) };
        self.original_variables().iter().map(value).collect()
    }

    /// The objective value of these values of the user's variables, if they meet all the user's constraints.
    pub fn checked_objective(self, values: &[f64]) -> Result<Option<f64>, Error> {
        self.require_problem()?;
        let (s, mut is_feasible) = (self.ptr(), 0);
        // SAFETY: there is a problem.
        let objective = unsafe {
            self.with_solution(Space::Original, null_mut(), values, |solution| {
                check(sys::SCIPcheckSolOrig(s, solution, &mut is_feasible, 0, 0))?;
                Ok(sys::SCIPgetSolOrigObj(s, solution))
            })?
        };
        Ok(objective.filter(|_| is_feasible != 0))
    }

    /// Lends `body` a solution with these values of the user's variables. Returns `None` if a value is missing
    /// or not finite. In the transformed space, that of a variable which presolving made is missing.
    ///
    /// # Safety
    /// There is a problem, which SCIP is solving if the space is the transformed one. `finder` is null or one
    /// of SCIP's heuristics.
    unsafe fn with_solution<T>(
        self,
        space: Space,
        finder: *mut sys::SCIP_HEUR,
        values: &[f64],
        body: impl FnOnce(*mut sys::SCIP_SOL) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        let (s, mut solution) = (self.ptr(), null_mut());
        // SAFETY: by the caller's promise. Both arrays have the length passed, and the solution is freed on
        // every path.
        unsafe {
            let (mut variables, mut values) = match space {
                Space::Original => (self.original_variables().to_vec(), values.to_vec()),
                Space::Transformed => {
                    let active = slice(sys::SCIPgetVars(s), sys::SCIPgetNVars(s));
                    let value = |&variable| {
                        let Origin { column, scalar, constant } = Origin::of(variable)?;
                        Some(scalar * values.get(column)? + constant)
                    };
                    (active.to_vec(), active.iter().map_while(value).collect())
                }
            };
            if values.len() != variables.len() || !values.iter().all(|&value| self.real(value).is_finite()) {
                return Ok(None);
            }
            let create = if space == Space::Original { sys::SCIPcreateOrigSol } else { sys::SCIPcreateSol };
            check(create(s, &mut solution, finder))?;
            let count = values.len() as i32;
            let filled = sys::SCIPsetSolVals(s, solution, count, variables.as_mut_ptr(), values.as_mut_ptr());
            let result = check(filled).and_then(|()| body(solution));
            check(sys::SCIPfreeSol(s, &mut solution)).and(result).map(Some)
        }
    }
}

impl Solving<'_> {
    /// Maps these values of the user's variables to the transformed problem, where SCIP checks and may keep them.
    pub fn offer_as_transformed(self, values: &[f64]) -> Result<Offer, Error> {
        self.offer(Space::Transformed, values)
    }

    /// Lets SCIP keep these values of the user's variables. It checks them against the original problem alone.
    pub fn offer_as_original(self, values: &[f64]) -> Result<Offer, Error> {
        if values.len() != self.variable_count() {
            return Err(Error::Argument("a solution needs one value for each variable".into()));
        }
        self.offer(Space::Original, values)
    }

    fn offer(self, space: Space, values: &[f64]) -> Result<Offer, Error> {
        let (s, mut stored) = (self.ptr(), 0);
        // SAFETY: allowed while solving, and the finder is null or one of SCIP's heuristics.
        unsafe {
            let before = sys::SCIPgetNBestSolsFound(s);
            let offer = |solution| check(sys::SCIPtrySol(s, solution, 0, 0, 1, 1, 1, &mut stored));
            self.with_solution(space, self.finder, values, offer)?;
            Ok(match stored {
                0 => Offer::Declined,
                _ if sys::SCIPgetNBestSolsFound(s) > before => Offer::Best,
                _ => Offer::Stored,
            })
        }
    }

    /// Whether these values of the user's variables are a solution of the transformed problem, with all that was
    /// added to it.
    pub fn is_transformed_solution(self, values: &[f64]) -> Result<bool, Error> {
        let (s, mut is_feasible) = (self.ptr(), 0);
        // SAFETY: allowed while solving. SCIP takes original variables for a solution of either space.
        let holds = unsafe {
            self.with_solution(Space::Transformed, null_mut(), values, |solution| {
                check(sys::SCIPcheckSol(s, solution, 0, 0, 1, 1, 1, &mut is_feasible))?;
                // The variables that presolving removed follow from the others.
                let is_same = |(&variable, &value)| {
                    sys::SCIPisFeasEQ(s, sys::SCIPgetSolVal(s, solution, variable), value) != 0
                };
                Ok(is_feasible != 0 && self.original_variables().iter().zip(values).all(is_same))
            })?
        };
        Ok(holds.unwrap_or(false))
    }
}
