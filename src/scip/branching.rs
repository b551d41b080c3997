//! A branching rule that can keep SCIP from splitting a node.

use std::ptr::null_mut;

use super::callback::{enter, free, into_data};
use super::error::{Error, check};
use super::handle::Scip;
use super::sys;

/// The rule runs before SCIP's own.
const PRIORITY: i32 = 100_000_000;

type Condition = Box<dyn Fn() -> bool>;

impl Scip<'_> {
    /// While `holds` is true and no other node is open, a node gets one child that equals it. Otherwise
    /// the rule leaves the branching to the next one. Copies of this SCIP do not get it by themselves.
    pub fn include_single_child_rule(
        self,
        name: &str,
        description: &str,
        holds: Condition,
    ) -> Result<(), Error> {
        let s = self.ptr();
        // SAFETY: `new_plugin` checks the stage. The data is a `Condition` before any callback can run.
        unsafe {
            let rule = self.new_plugin(name, description, |s, rule, name, text| {
                sys::SCIPincludeBranchruleBasic(s, rule, name, text, PRIORITY, -1, 1.0, null_mut())
            })?;
            sys::SCIPbranchruleSetData(rule, into_data(holds));
            check(sys::SCIPsetBranchruleFree(s, rule, Some(free::<Condition, _>)))?;
            check(sys::SCIPsetBranchruleExecLp(s, rule, Some(execute)))?;
            check(sys::SCIPsetBranchruleExecPs(s, rule, Some(execute)))
        }
    }
}

unsafe extern "C" fn execute(
    s: *mut sys::SCIP,
    rule: *mut sys::SCIP_BRANCHRULE,
    _: u32,
    result: *mut sys::SCIP_RESULT,
) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passed the pointers, the data is a `Condition`, and SCIP is branching on the current node.
    unsafe {
        *result = sys::SCIP_DIDNOTRUN;
        enter(s, rule, |holds: &mut Condition, _| {
            if holds() && sys::SCIPgetNLeaves(s) + sys::SCIPgetNSiblings(s) == 0 {
                let mut child = null_mut();
                check(sys::SCIPcreateChild(s, &mut child, 1.0, sys::SCIPgetLocalTransEstimate(s)))?;
                *result = sys::SCIP_BRANCHED;
            }
            Ok(())
        })
    }
}
