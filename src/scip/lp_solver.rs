//! SCIP's LP solver by itself, for linear programs that are no part of any SCIP.

use std::ptr::{NonNull, null_mut};

use super::error::{Error, check};
use super::sys;
use crate::model::{Basis, Lp, LpAnswer, LpOutcome};

/// The primal and the dual tolerance. Bounds are proved from the duals, so they should be accurate.
const TOLERANCE: f64 = 1e-9;
/// A solve is given up after this many iterations for each row and column.
const ITERATIONS_PER_LINE: usize = 20;
/// The interface takes only a positive time limit.
const LEAST_SECONDS: f64 = 1e-3;

/// This is an [`LpSolver`](crate::model::LpSolver).
pub fn solve_lp(lp: &Lp) -> LpAnswer {
    let failed = LpAnswer { outcome: LpOutcome::Failed, iterations: 0, basis: None };
    Interface::new().and_then(|interface| interface.solve(lp)).unwrap_or(failed)
}

/// An instance of SCIP's LP interface, which is freed when this is dropped.
struct Interface(NonNull<sys::SCIP_LPI>);

impl Interface {
    fn new() -> Result<Self, Error> {
        let mut lpi = null_mut();
        // SAFETY: the name is a C string, and the interface needs no message handler.
        check(unsafe {
            sys::SCIPlpiCreate(&mut lpi, null_mut(), c"pci".as_ptr(), sys::SCIP_OBJSEN_MINIMIZE)
        })?;
        NonNull::new(lpi).map(Self).ok_or(Error::Scip(sys::SCIP_NOMEMORY))
    }

    fn load(&self, lp: &Lp) -> Result<(), Error> {
        let (rows, columns, lpi) = (lp.lhs.len(), lp.costs.len(), self.0.as_ptr());
        let is_sound = [lp.lower.len(), lp.upper.len(), lp.starts.len()] == [columns; 3]
            && lp.basis.as_ref().is_none_or(|own| [own.columns.len(), own.rows.len()] == [columns, rows])
            && lp.rhs.len() == rows
            && lp.starts.is_sorted()
            && lp.starts.last().is_none_or(|&start| start <= lp.entries.len())
            && lp.entries.iter().all(|&(row, a)| row < rows && a.is_finite())
            && i32::try_from(ITERATIONS_PER_LINE * (rows + columns) + lp.entries.len() + 1000).is_ok();
        if !is_sound {
            return Err(Error::Scip(sys::SCIP_INVALIDDATA));
        }
        // SAFETY: the interface is alive.
        let infinity = unsafe { sys::SCIPlpiInfinity(lpi) };
        let finite =
            |values: &[f64]| -> Vec<f64> { values.iter().map(|v| v.clamp(-infinity, infinity)).collect() };
        let (lhs, rhs, lower, upper) =
            (finite(&lp.lhs), finite(&lp.rhs), finite(&lp.lower), finite(&lp.upper));
        let starts: Vec<i32> = lp.starts.iter().map(|&start| start as i32).collect();
        let (places, coefficients): (Vec<i32>, Vec<f64>) =
            lp.entries.iter().map(|&(row, a)| (row as i32, a)).unzip();
        let iterations = (ITERATIONS_PER_LINE * (rows + columns) + 1000) as i32;
        // SAFETY: the arrays have the stated lengths and their indices are in range, as checked above. The interface
        // copies them. A parameter that the LP solver lacks only keeps its default.
        unsafe {
            sys::SCIPlpiSetIntpar(lpi, sys::SCIP_LPPAR_PRESOLVING, 0);
            sys::SCIPlpiSetIntpar(lpi, sys::SCIP_LPPAR_LPINFO, 0);
            sys::SCIPlpiSetIntpar(lpi, sys::SCIP_LPPAR_THREADS, 1);
            sys::SCIPlpiSetIntpar(lpi, sys::SCIP_LPPAR_LPITLIM, iterations);
            sys::SCIPlpiSetRealpar(lpi, sys::SCIP_LPPAR_FEASTOL, TOLERANCE);
            sys::SCIPlpiSetRealpar(lpi, sys::SCIP_LPPAR_DUALFEASTOL, TOLERANCE);
            if let Some(seconds) = lp.seconds {
                sys::SCIPlpiSetRealpar(lpi, sys::SCIP_LPPAR_LPTILIM, seconds.max(LEAST_SECONDS));
            }
            check(sys::SCIPlpiLoadColLP(
                lpi,
                sys::SCIP_OBJSEN_MINIMIZE,
                columns as i32,
                lp.costs.as_ptr(),
                lower.as_ptr(),
                upper.as_ptr(),
                null_mut(),
                rows as i32,
                lhs.as_ptr(),
                rhs.as_ptr(),
                null_mut(),
                places.len() as i32,
                starts.as_ptr(),
                places.as_ptr(),
                coefficients.as_ptr(),
            ))
        }
    }

    fn solve(&self, lp: &Lp) -> Result<LpAnswer, Error> {
        self.load(lp)?;
        let (lpi, mut iterations) = (self.0.as_ptr(), 0);
        let (mut values, mut duals) = (vec![0.0; lp.costs.len()], vec![0.0; lp.lhs.len()]);
        let mut basis = Basis { columns: vec![0; lp.costs.len()], rows: vec![0; lp.lhs.len()] };
        // SAFETY: the LP is loaded, each result is read only if the status says that it exists, and the arrays have an
        // entry for each column or for each row.
        let outcome = unsafe {
            if let Some(start) = &lp.basis {
                check(sys::SCIPlpiSetBase(lpi, start.columns.as_ptr(), start.rows.as_ptr()))?;
            }
            check(if lp.basis.is_some() {
                sys::SCIPlpiSolvePrimal(lpi)
            } else {
                sys::SCIPlpiSolveDual(lpi)
            })?;
            check(sys::SCIPlpiGetIterations(lpi, &mut iterations))?;
            if sys::SCIPlpiIsOptimal(lpi) != 0 {
                let (primal, dual) = (values.as_mut_ptr(), duals.as_mut_ptr());
                check(sys::SCIPlpiGetSol(lpi, null_mut(), primal, dual, null_mut(), null_mut()))?;
                check(sys::SCIPlpiGetBase(lpi, basis.columns.as_mut_ptr(), basis.rows.as_mut_ptr()))?;
                LpOutcome::Optimal { values, duals }
            } else if sys::SCIPlpiIsPrimalInfeasible(lpi) != 0 && sys::SCIPlpiHasDualRay(lpi) != 0 {
                check(sys::SCIPlpiGetDualfarkas(lpi, duals.as_mut_ptr()))?;
                LpOutcome::Infeasible { ray: duals }
            } else {
                LpOutcome::Failed
            }
        };
        let basis = matches!(outcome, LpOutcome::Optimal { .. }).then_some(basis);
        Ok(LpAnswer { outcome, iterations: iterations.max(0) as u64, basis })
    }
}

impl Drop for Interface {
    fn drop(&mut self) {
        // SAFETY: this value owns the interface, which is not used again.
        unsafe { sys::SCIPlpiFree(&mut self.0.as_ptr()) };
    }
}
