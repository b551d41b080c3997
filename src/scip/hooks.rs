//! Event handlers that catch no event: they keep a value, or learn when a solve begins and ends.

use std::any::Any;
use std::ptr::null_mut;
use std::rc::Rc;

use super::callback::{Plugin, enter, into_data, release};
use super::error::{Error, c_string, check};
use super::handle::Scip;
use super::sys;

/// The name of the handler that keeps the attached value.
const ANCHOR: &str = "pcistate";

type Execute = unsafe extern "C" fn(
    *mut sys::SCIP,
    *mut sys::SCIP_EVENTHDLR,
    *mut sys::SCIP_EVENT,
    *mut sys::SCIP_EVENTDATA,
) -> sys::SCIP_RETCODE;

impl Scip<'_> {
    /// Includes a plugin that has only the callbacks of [`Plugin`]. SCIP begins these after the
    /// constraint handlers, relaxators, separators and heuristics.
    pub fn include_hooks<P: Plugin>(self, name: &str, description: &str, plugin: P) -> Result<(), Error> {
        let handler = self.include_handler(name, description, plugin, Some(ignore))?;
        // SAFETY: the stage was checked, and the handler's data is a `P`.
        unsafe {
            check(sys::SCIPsetEventhdlrInit(self.ptr(), handler, Some(init::<P>)))?;
            check(sys::SCIPsetEventhdlrExit(self.ptr(), handler, Some(exit::<P>)))
        }
    }

    /// Lets this SCIP keep one value until it is freed. Copies do not get it.
    pub fn attach(self, value: Rc<dyn Any>) -> Result<(), Error> {
        self.include_handler(ANCHOR, "keeps the state that the pci plugins share", value, Some(ignore))
            .map(drop)
    }

    /// The value from [`Self::attach`].
    pub fn attached<T: Any>(self) -> Option<Rc<T>> {
        // SAFETY: allowed in every stage. Only `attach` makes a handler of this name, and `free`
        // leaves its data null.
        let value = unsafe {
            let handler = sys::SCIPfindEventhdlr(self.ptr(), c_string(ANCHOR).as_ptr());
            if handler.is_null() {
                return None;
            }
            sys::SCIPeventhdlrGetData(handler).cast::<std::cell::RefCell<Rc<dyn Any>>>().as_ref()?
        };
        Rc::clone(&value.borrow()).downcast().ok()
    }

    /// SCIP keeps `state` as the handler's data, and calls `execute` with the events that the handler catches.
    pub(super) fn include_handler<T: 'static>(
        self,
        name: &str,
        description: &str,
        state: T,
        execute: Option<Execute>,
    ) -> Result<*mut sys::SCIP_EVENTHDLR, Error> {
        self.require_setup()?;
        let (name, description, mut handler) = (c_string(name), c_string(description), null_mut());
        // SAFETY: the stage was checked, and SCIP copies both strings. It gets the state only once
        // `free` is in place.
        unsafe {
            let s = self.ptr();
            check(sys::SCIPincludeEventhdlrBasic(
                s,
                &mut handler,
                name.as_ptr(),
                description.as_ptr(),
                execute,
                null_mut(),
            ))?;
            check(sys::SCIPsetEventhdlrFree(s, handler, Some(free::<T>)))?;
            sys::SCIPeventhdlrSetData(handler, into_data(state));
        }
        Ok(handler)
    }
}

unsafe extern "C" fn ignore(
    _: *mut sys::SCIP,
    _: *mut sys::SCIP_EVENTHDLR,
    _: *mut sys::SCIP_EVENT,
    _: *mut sys::SCIP_EVENTDATA,
) -> sys::SCIP_RETCODE {
    sys::SCIP_OKAY
}

unsafe extern "C" fn init<P: Plugin>(
    scip: *mut sys::SCIP,
    handler: *mut sys::SCIP_EVENTHDLR,
) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passed the pointers, and the data is a `P`.
    unsafe { enter(scip, sys::SCIPeventhdlrGetData(handler), P::init) }
}

unsafe extern "C" fn exit<P: Plugin>(
    scip: *mut sys::SCIP,
    handler: *mut sys::SCIP_EVENTHDLR,
) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passed the pointers, and the data is a `P`.
    unsafe { enter(scip, sys::SCIPeventhdlrGetData(handler), P::exit) }
}

unsafe extern "C" fn free<T>(_: *mut sys::SCIP, handler: *mut sys::SCIP_EVENTHDLR) -> sys::SCIP_RETCODE {
    // SAFETY: the data is a `T`, and SCIP calls this once, with no callback running.
    unsafe {
        let data = sys::SCIPeventhdlrGetData(handler);
        sys::SCIPeventhdlrSetData(handler, null_mut());
        release::<T, _>(data)
    }
}
