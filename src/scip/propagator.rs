//! Propagators that tighten nothing, and use their calls to work beside SCIP.
//!
//! SCIP calls them before a node's LP and between its rounds of cuts. After the first kind of call it
//! looks at its limits at once, while after a relaxator it would still solve the LP.

use std::ptr::null_mut;

use super::callback::{Plugin, enter, into_data, release};
use super::error::{Error, c_string, check};
use super::handle::Scip;
use super::relaxator::{Relaxator, RelaxatorOutcome, Relaxing};
use super::solving::Solving;
use super::sys;

/// Ahead of SCIP's own propagators.
const PRIORITY: i32 = 100_000_000;

impl Scip<'_> {
    /// Includes a relaxator as a propagator. Copies of this SCIP do not get it by themselves.
    pub fn include_propagator<R: Relaxator>(
        self,
        name: &str,
        description: &str,
        plugin: R,
    ) -> Result<(), Error> {
        self.require_setup()?;
        let (s, name, description, mut propagator) =
            (self.ptr(), c_string(name), c_string(description), null_mut());
        let timing = sys::SCIP_PROPTIMING_BEFORELP | sys::SCIP_PROPTIMING_DURINGLPLOOP;
        // SAFETY: the stage was checked, and SCIP copies both strings. The data is an `R` before any
        // callback can run.
        unsafe {
            let (name, description, execute) = (name.as_ptr(), description.as_ptr(), Some(execute::<R> as _));
            check(sys::SCIPincludePropBasic(
                s,
                &mut propagator,
                name,
                description,
                PRIORITY,
                1,
                0,
                timing,
                execute,
                null_mut(),
            ))?;
            sys::SCIPpropSetData(propagator, into_data(plugin));
            check(sys::SCIPsetPropFree(s, propagator, Some(free::<R>)))?;
            check(sys::SCIPsetPropInit(s, propagator, Some(init::<R>)))?;
            check(sys::SCIPsetPropExit(s, propagator, Some(exit::<R>)))
        }
    }
}

unsafe extern "C" fn execute<R: Relaxator>(
    scip: *mut sys::SCIP,
    propagator: *mut sys::SCIP_PROP,
    timing: sys::SCIP_PROPTIMING,
    result: *mut sys::SCIP_RESULT,
) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passed the pointers, and the data is an `R`. The stage is checked, and there is a
    // current node in it.
    unsafe {
        *result = sys::SCIP_DIDNOTRUN;
        // SCIP also propagates while it presolves, probes, or passes an old node on its way to the next.
        let is_at_node = sys::SCIPgetStage(scip) == sys::SCIP_STAGE_SOLVING
            && sys::SCIPnodeGetType(sys::SCIPgetCurrentNode(scip)) == sys::SCIP_NODETYPE_FOCUSNODE
            && sys::SCIPinRepropagation(scip) == 0;
        if !is_at_node {
            return sys::SCIP_OKAY;
        }
        enter(scip, sys::SCIPpropGetData(propagator), |plugin: &mut R, scip| {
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

unsafe extern "C" fn init<P: Plugin>(
    scip: *mut sys::SCIP,
    propagator: *mut sys::SCIP_PROP,
) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passed the pointers, and the data is a `P`.
    unsafe { enter(scip, sys::SCIPpropGetData(propagator), P::init) }
}

unsafe extern "C" fn exit<P: Plugin>(
    scip: *mut sys::SCIP,
    propagator: *mut sys::SCIP_PROP,
) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passed the pointers, and the data is a `P`.
    unsafe { enter(scip, sys::SCIPpropGetData(propagator), P::exit) }
}

unsafe extern "C" fn free<P>(_: *mut sys::SCIP, propagator: *mut sys::SCIP_PROP) -> sys::SCIP_RETCODE {
    // SAFETY: the data is a `P`, and SCIP calls this once, with no callback running.
    unsafe { release::<P, _>(sys::SCIPpropGetData(propagator)) }
}
