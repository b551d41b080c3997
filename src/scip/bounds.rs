//! An event handler that reports the bounds of a solve whenever one of them moves.
//!
//! SCIP raises these events at once, also for a bound or a solution that a plugin gives it from within a callback.

use std::ptr::null_mut;

use super::callback::enter;
use super::error::{Error, check};
use super::handle::Scip;
use super::sys;

const NAME: &str = "pcibounds";
/// `SCIP_EVENTTYPE_DUALBOUNDIMPROVED` and `SCIP_EVENTTYPE_BESTSOLFOUND`, macros that the bindings lack.
const EVENTS: sys::SCIP_EVENTTYPE = 0x0100_0000 | 0x1000_0000;

/// Where a running solve stands, in the user's objective. What is not known yet is `None`.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Bounds {
    /// No solution is better than this.
    pub dual_bound: Option<f64>,
    /// The value of the best solution.
    pub incumbent: Option<f64>,
}

type Observer = Box<dyn FnMut(Bounds)>;

impl Scip<'_> {
    /// Calls `observer` with each better bound or solution. Copies of this SCIP do not get it.
    pub fn watch_bounds(self, observer: Observer) -> Result<(), Error> {
        let handler =
            self.include_handler(NAME, "reports the bounds as they move", observer, Some(execute))?;
        // SAFETY: the stage was checked, and the handler's data is an `Observer`.
        unsafe {
            check(sys::SCIPsetEventhdlrInit(self.ptr(), handler, Some(init)))?;
            check(sys::SCIPsetEventhdlrExit(self.ptr(), handler, Some(exit)))
        }
    }

    fn bounds(self) -> Option<Bounds> {
        let s = self.ptr();
        let finite = |value: f64| Some(self.real(value)).filter(|value| value.is_finite());
        // SAFETY: allowed from presolving until the solve has ended, which is checked.
        (sys::SCIP_STAGE_INITPRESOLVE..=sys::SCIP_STAGE_SOLVED).contains(&self.stage()).then(|| unsafe {
            let best = Some(sys::SCIPgetBestSol(s)).filter(|best| !best.is_null());
            Bounds {
                dual_bound: finite(sys::SCIPgetDualbound(s)),
                incumbent: best.and_then(|best| finite(sys::SCIPgetSolOrigObj(s, best))),
            }
        })
    }
}

unsafe extern "C" fn init(scip: *mut sys::SCIP, handler: *mut sys::SCIP_EVENTHDLR) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passed the pointers, and takes catches once the problem is transformed.
    unsafe { sys::SCIPcatchEvent(scip, EVENTS, handler, null_mut(), null_mut()) }
}

unsafe extern "C" fn exit(scip: *mut sys::SCIP, handler: *mut sys::SCIP_EVENTHDLR) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passed the pointers, and `init` caught these events. With -1 SCIP looks the catch up.
    unsafe { sys::SCIPdropEvent(scip, EVENTS, handler, null_mut(), -1) }
}

unsafe extern "C" fn execute(
    scip: *mut sys::SCIP,
    handler: *mut sys::SCIP_EVENTHDLR,
    _: *mut sys::SCIP_EVENT,
    _: *mut sys::SCIP_EVENTDATA,
) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passed the pointers, and the data is an `Observer`.
    unsafe {
        enter(scip, sys::SCIPeventhdlrGetData(handler), |observer: &mut Observer, scip| {
            scip.bounds().into_iter().for_each(observer);
            Ok(())
        })
    }
}
