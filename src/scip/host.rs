//! Facts about the SCIP that we are a guest in.

use super::handle::{Scip, slice, text};
use super::sys;

impl Scip<'_> {
    /// Whether a heuristic or another plugin made this SCIP for a quick job of its own.
    pub fn is_auxiliary(self) -> bool {
        // SAFETY: allowed in every stage.
        unsafe { sys::SCIPgetSubscipsOff(self.ptr()) != 0 }
    }

    /// Whether this SCIP, or the one that it was copied from, has started concurrent solvers.
    pub fn is_in_concurrent_solve(self) -> bool {
        // SAFETY: allowed in every stage; a SCIP always has a store, which its copies share.
        unsafe { sys::SCIPsyncstoreIsInitialized(sys::SCIPgetSyncstore(self.ptr())) != 0 }
    }

    /// Whether a pricer may add variables.
    pub fn has_active_pricers(self) -> bool {
        // SAFETY: allowed in every stage.
        unsafe { sys::SCIPgetNActivePricers(self.ptr()) > 0 }
    }

    /// Whether part of the problem is in Benders' subproblems.
    pub fn has_active_benders(self) -> bool {
        // SAFETY: allowed in every stage.
        unsafe { sys::SCIPgetNActiveBenders(self.ptr()) > 0 }
    }

    /// The names of the constraint handlers that SCIP calls even if they have no constraints.
    pub fn handlers_without_constraints(self) -> Vec<String> {
        // SAFETY: allowed in every stage; handlers live as long as their SCIP.
        unsafe {
            let handlers =
                slice(sys::SCIPgetConshdlrs(self.ptr()), sys::SCIPgetNConshdlrs(self.ptr())).iter();
            let always_called = handlers.filter(|&&handler| sys::SCIPconshdlrNeedsCons(handler) == 0);
            always_called.map(|&handler| text(sys::SCIPconshdlrGetName(handler))).collect()
        }
    }
}
