//! Propagators that tighten nothing, and use their calls to work beside SCIP.
//!
//! SCIP calls them before a node's LP and between its rounds of cuts. After the first kind of call it
//! looks at its limits at once, while after a relaxator it would still solve the LP.

use std::ptr::null_mut;

use super::callback::{enter, exit, free, init, into_data};
use super::error::{Error, check};
use super::handle::Scip;
use super::relaxator::{Relaxator, RelaxatorOutcome, Relaxing};
use super::solving::Solving;
use super::sys;

/// The propagator runs before SCIP's own.
const PRIORITY: i32 = 100_000_000;

impl Scip<'_> {
    /// Includes a relaxator as a propagator. Copies of this SCIP do not get it by themselves.
    pub fn include_propagator<R: Relaxator>(
        self,
        name: &str,
        description: &str,
        plugin: R,
    ) -> Result<(), Error> {
        let (s, run) = (self.ptr(), Some(execute::<R> as _));
        let timing = sys::SCIP_PROPTIMING_BEFORELP | sys::SCIP_PROPTIMING_DURINGLPLOOP;
        // SAFETY: `new_plugin` checks the stage. The data is an `R` before any callback can run.
        unsafe {
            let propagator = self.new_plugin(name, description, |s, out, name, text| {
                sys::SCIPincludePropBasic(s, out, name, text, PRIORITY, 1, 0, timing, run, null_mut())
            })?;
            sys::SCIPpropSetData(propagator, into_data(plugin));
            check(sys::SCIPsetPropFree(s, propagator, Some(free::<R, _>)))?;
            check(sys::SCIPsetPropInit(s, propagator, Some(init::<R, _>)))?;
            check(sys::SCIPsetPropExit(s, propagator, Some(exit::<R, _>)))
        }
    }
}

unsafe extern "C" fn execute<R: Relaxator>(
    scip: *mut sys::SCIP,
    propagator: *mut sys::SCIP_PROP,
    timing: sys::SCIP_PROPTIMING,
    result: *mut sys::SCIP_RESULT,
) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passed the pointers, and the data is an `R`. The solving stage always has a current node.
    unsafe {
        *result = sys::SCIP_DIDNOTRUN;
        // SCIP also propagates while it presolves, probes, or passes an old node on its way to the next.
        let is_at_node = sys::SCIPgetStage(scip) == sys::SCIP_STAGE_SOLVING
            && sys::SCIPnodeGetType(sys::SCIPgetCurrentNode(scip)) == sys::SCIP_NODETYPE_FOCUSNODE
            && sys::SCIPinRepropagation(scip) == 0;
        if !is_at_node {
            return sys::SCIP_OKAY;
        }
        enter(scip, propagator, |plugin: &mut R, scip| {
            *result = match plugin.relax(Relaxing(Solving::new(scip, null_mut())))? {
                RelaxatorOutcome::DidNotRun => sys::SCIP_DIDNOTRUN,
                RelaxatorOutcome::Postponed if timing == sys::SCIP_PROPTIMING_BEFORELP => sys::SCIP_DELAYNODE,
                RelaxatorOutcome::Ran | RelaxatorOutcome::Postponed => sys::SCIP_DIDNOTFIND,
                RelaxatorOutcome::Cutoff => sys::SCIP_CUTOFF,
            };
            Ok(())
        })
    }
}
