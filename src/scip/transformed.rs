//! SCIP's working copy of the problem, which presolving changes and to which the user may add.

use std::ffi::CStr;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::handle::{Scip, slice};
use super::sys;

impl Scip<'_> {
    /// A hash for each constraint that a solution must meet, which stays the same while the constraint lives.
    pub fn constraint_marks(self) -> Vec<u64> {
        // SAFETY: an active constraint is alive and has a name. An address can be used again, which the
        // name then shows.
        let name = |constraint| unsafe { CStr::from_ptr(sys::SCIPconsGetName(constraint)) };
        self.checked_constraints().map(|item| FxBuildHasher.hash_one((item, name(item)))).collect()
    }

    /// A checksum of the constraints that a solution must meet, which is cheap enough for every node.
    pub fn constraint_checksum(self) -> usize {
        self.checked_constraints().fold(0, |sum, item| sum.wrapping_add(item.addr()))
    }

    fn checked_constraints(self) -> impl Iterator<Item = *mut sys::SCIP_CONS> {
        let s = self.ptr();
        let is_transformed =
            (sys::SCIP_STAGE_TRANSFORMED..=sys::SCIP_STAGE_EXITSOLVE).contains(&self.stage());
        // SAFETY: allowed in these stages, and the callers change nothing while they read the arrays.
        unsafe {
            let handlers = slice(sys::SCIPgetConshdlrs(s), sys::SCIPgetNConshdlrs(s));
            handlers.iter().filter(move |_| is_transformed).flat_map(|&item| {
                slice(sys::SCIPconshdlrGetCheckConss(item), sys::SCIPconshdlrGetNCheckConss(item))
                    .iter()
                    .copied()
            })
        }
    }

    /// Whether a solve has begun, and has not been freed.
    pub fn is_transformed(self) -> bool {
        (sys::SCIP_STAGE_TRANSFORMING..=sys::SCIP_STAGE_SOLVED).contains(&self.stage())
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
