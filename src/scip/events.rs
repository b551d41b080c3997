//! Event handlers. One of them catches nothing, and keeps a value for as long as its SCIP lives.
//!
//! SCIP raises events at once, also for a bound or a solution that a plugin gives it from within a callback.

use std::any::Any;
use std::cell::RefCell;
use std::ptr::null_mut;
use std::rc::Rc;

use super::callback::{Kind, Plugin, enter, into_data, release};
use super::error::{Error, c_string, check};
use super::handle::{Scip, slice};
use super::sys;

/// The name of the handler that keeps the attached value.
const ANCHOR: &str = "pcistate";

/// What can happen in a solve. The values are those of SCIP's macros, which the bindings lack.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Event {
    VariableAdded = 0x1,
    CostChanged = 0x10,
    /// A global bound, on either side.
    BoundChanged = 0x60,
    PresolvingRound = 0x4_0000,
    BetterDualBound = 0x100_0000,
    BetterSolution = 0x1000_0000,
}

/// An event handler. SCIP begins these after the constraint handlers, relaxators, separators and heuristics.
pub trait Listener: Plugin {
    /// The events to catch. Changes of costs and bounds are caught for the variables that the solve begins with.
    const EVENTS: &[Event] = &[];

    /// Returns whether to catch events in the solve that begins. It is called after [`Plugin::init`].
    fn start(&mut self, _: Scip) -> Result<bool, Error> {
        Ok(!Self::EVENTS.is_empty())
    }

    fn hear(&mut self, _: Scip, _: Event) -> Result<(), Error> {
        Ok(())
    }
}

struct Handler<L> {
    listener: L,
    is_listening: bool,
}

struct Anchor(Rc<dyn Any>);

impl Plugin for Anchor {}
impl Listener for Anchor {}

/// Where a running solve stands, in the user's objective. What is not known yet is `None`.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Bounds {
    /// No solution is better than this.
    pub dual_bound: Option<f64>,
    /// The value of the best solution.
    pub incumbent: Option<f64>,
}

impl Plugin for Box<dyn FnMut(Bounds)> {}

impl Listener for Box<dyn FnMut(Bounds)> {
    const EVENTS: &[Event] = &[Event::BetterDualBound, Event::BetterSolution];

    fn hear(&mut self, scip: Scip, _: Event) -> Result<(), Error> {
        scip.bounds().into_iter().for_each(self);
        Ok(())
    }
}

impl Scip<'_> {
    /// Includes an event handler for the listener. Copies of this SCIP do not get it by themselves.
    pub fn include_listener<L: Listener>(
        self,
        name: &str,
        description: &str,
        listener: L,
    ) -> Result<(), Error> {
        let s = self.ptr();
        // SAFETY: `new_plugin` checks the stage. The data is a `Handler<L>` before any callback can run.
        unsafe {
            let handler = self.new_plugin(name, description, |s, out, name, text| {
                sys::SCIPincludeEventhdlrBasic(s, out, name, text, Some(execute::<L>), null_mut())
            })?;
            sys::SCIPeventhdlrSetData(handler, into_data(Handler { listener, is_listening: false }));
            check(sys::SCIPsetEventhdlrFree(s, handler, Some(free::<L>)))?;
            check(sys::SCIPsetEventhdlrInit(s, handler, Some(init::<L>)))?;
            check(sys::SCIPsetEventhdlrExit(s, handler, Some(exit::<L>)))
        }
    }

    /// Lets this SCIP keep one value until it is freed. Copies do not get it.
    pub fn attach(self, value: Rc<dyn Any>) -> Result<(), Error> {
        self.include_listener(ANCHOR, "keeps the state that the pci plugins share", Anchor(value))
    }

    /// The value that was given to [`Self::attach`].
    pub fn attached<T: Any>(self) -> Option<Rc<T>> {
        // SAFETY: allowed in every stage. Only `attach` makes a handler of this name, and `free`
        // leaves its data null.
        let anchor = unsafe {
            let handler = sys::SCIPfindEventhdlr(self.ptr(), c_string(ANCHOR).as_ptr());
            if handler.is_null() {
                return None;
            }
            Kind::data(handler).cast::<RefCell<Handler<Anchor>>>().as_ref()?
        };
        Rc::clone(&anchor.borrow().listener.0).downcast().ok()
    }

    /// The current bounds of the solve, or `None` before presolving.
    pub fn bounds(self) -> Option<Bounds> {
        let s = self.ptr();
        // SAFETY: allowed from presolving until the solve has ended, which is checked.
        (sys::SCIP_STAGE_INITPRESOLVE..=sys::SCIP_STAGE_SOLVED).contains(&self.stage()).then(|| unsafe {
            Bounds {
                dual_bound: self.finite(sys::SCIPgetDualbound(s)),
                incumbent: self.best_sol().and_then(|best| self.finite(sys::SCIPgetSolOrigObj(s, best))),
            }
        })
    }
}

/// SCIP's mask of those of the listener's events that concern one variable, or else of the others.
fn mask<L: Listener>(of_variables: bool) -> sys::SCIP_EVENTTYPE {
    let is_wanted =
        |event: &&Event| matches!(event, Event::CostChanged | Event::BoundChanged) == of_variables;
    L::EVENTS.iter().filter(is_wanted).map(|&event| event as sys::SCIP_EVENTTYPE).sum()
}

unsafe extern "C" fn init<L: Listener>(
    s: *mut sys::SCIP,
    handler: *mut sys::SCIP_EVENTHDLR,
) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passed the pointers, and the data is a `Handler<L>`. The problem is transformed, so
    // SCIP takes catches. Those of a variable end with it.
    unsafe {
        enter(s, handler, |state: &mut Handler<L>, scip| {
            state.listener.init(scip)?;
            state.is_listening = state.listener.start(scip)?;
            if !state.is_listening {
                return Ok(());
            }
            let of_variables = mask::<L>(true);
            for &variable in
                slice(sys::SCIPgetVars(s), sys::SCIPgetNVars(s)).iter().filter(|_| of_variables != 0)
            {
                check(sys::SCIPcatchVarEvent(s, variable, of_variables, handler, null_mut(), null_mut()))?;
            }
            check(sys::SCIPcatchEvent(s, mask::<L>(false), handler, null_mut(), null_mut()))
        })
    }
}

unsafe extern "C" fn exit<L: Listener>(
    s: *mut sys::SCIP,
    handler: *mut sys::SCIP_EVENTHDLR,
) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passed the pointers, the data is a `Handler<L>`, and `init` caught these events if it
    // is listening. With -1 SCIP looks the catch up.
    unsafe {
        enter(s, handler, |state: &mut Handler<L>, scip| {
            if std::mem::take(&mut state.is_listening) {
                check(sys::SCIPdropEvent(s, mask::<L>(false), handler, null_mut(), -1))?;
            }
            state.listener.exit(scip)
        })
    }
}

/// Clears the data pointer first, so that [`Scip::attached`] finds no value while SCIP frees other plugins.
unsafe extern "C" fn free<L>(_: *mut sys::SCIP, handler: *mut sys::SCIP_EVENTHDLR) -> sys::SCIP_RETCODE {
    // SAFETY: the data is a `Handler<L>`, and SCIP calls this once, with no callback running.
    unsafe {
        let data = Kind::data(handler);
        sys::SCIPeventhdlrSetData(handler, null_mut());
        release::<RefCell<Handler<L>>>(data)
    }
}

unsafe extern "C" fn execute<L: Listener>(
    scip: *mut sys::SCIP,
    handler: *mut sys::SCIP_EVENTHDLR,
    event: *mut sys::SCIP_EVENT,
    _: *mut sys::SCIP_EVENTDATA,
) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passed the pointers, and the data is a `Handler<L>`.
    unsafe {
        let kind = sys::SCIPeventGetType(event);
        enter(scip, handler, |state: &mut Handler<L>, scip| {
            let event = L::EVENTS
                .iter()
                .find(|&&event| state.is_listening && event as sys::SCIP_EVENTTYPE & kind != 0);
            event.map_or(Ok(()), |&event| state.listener.hear(scip, event))
        })
    }
}
