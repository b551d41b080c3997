//! Event handlers that catch no event: they keep a value, or learn when a solve begins and ends.

use std::any::Any;
use std::cell::RefCell;
use std::ptr::null_mut;
use std::rc::Rc;

use super::callback::{Kind, Plugin, exit, init, into_data, release};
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
            check(sys::SCIPsetEventhdlrInit(self.ptr(), handler, Some(init::<P, _>)))?;
            check(sys::SCIPsetEventhdlrExit(self.ptr(), handler, Some(exit::<P, _>)))
        }
    }

    /// Lets this SCIP keep one value until it is freed. Copies do not get it.
    pub fn attach(self, value: Rc<dyn Any>) -> Result<(), Error> {
        self.include_handler(ANCHOR, "keeps the state that the pci plugins share", value, Some(ignore))
            .map(drop)
    }

    /// The value that was given to [`Self::attach`].
    pub fn attached<T: Any>(self) -> Option<Rc<T>> {
        // SAFETY: allowed in every stage. Only `attach` makes a handler of this name, and `free`
        // leaves its data null.
        let value = unsafe {
            let handler = sys::SCIPfindEventhdlr(self.ptr(), c_string(ANCHOR).as_ptr());
            if handler.is_null() {
                return None;
            }
            sys::SCIPeventhdlrGetData(handler).cast::<RefCell<Rc<dyn Any>>>().as_ref()?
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
        // SAFETY: `new_plugin` checks the stage. SCIP gets the state only once `free` is in place.
        unsafe {
            let handler = self.new_plugin(name, description, |s, out, name, text| {
                sys::SCIPincludeEventhdlrBasic(s, out, name, text, execute, null_mut())
            })?;
            check(sys::SCIPsetEventhdlrFree(self.ptr(), handler, Some(free::<T>)))?;
            sys::SCIPeventhdlrSetData(handler, into_data(state));
            Ok(handler)
        }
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

/// Clears the data pointer first, so that [`Scip::attached`] finds no value while SCIP frees other plugins.
unsafe extern "C" fn free<T>(_: *mut sys::SCIP, handler: *mut sys::SCIP_EVENTHDLR) -> sys::SCIP_RETCODE {
    // SAFETY: the data is a `T`, and SCIP calls this once, with no callback running.
    unsafe {
        let data = Kind::data(handler);
        sys::SCIPeventhdlrSetData(handler, null_mut());
        release::<RefCell<T>>(data)
    }
}
