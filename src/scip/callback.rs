//! What the wrappers of all kinds of plugin share: state that SCIP owns, and the way into it.

use std::cell::RefCell;
use std::ffi::{c_char, c_void};
use std::ptr::null_mut;

use super::error::{Error, c_string, check, guard};
use super::handle::Scip;
use super::sys;

/// The callbacks that every kind of plugin has.
pub trait Plugin: 'static {
    /// The problem has been transformed: a solve begins.
    fn init(&mut self, _scip: Scip) -> Result<(), Error> {
        Ok(())
    }

    /// The transformed problem is about to be freed.
    fn exit(&mut self, _scip: Scip) -> Result<(), Error> {
        Ok(())
    }
}

/// SCIP's struct for a kind of plugin, such as `SCIP_HEUR`.
pub trait Kind {
    /// SCIP's getter for the plugin's data pointer.
    ///
    /// # Safety
    /// The plugin is alive.
    unsafe fn data(plugin: *mut Self) -> *mut c_void;
}

macro_rules! kinds {
    ($($kind:ident: $getter:ident,)*) => {$(
        impl Kind for sys::$kind {
            unsafe fn data(plugin: *mut Self) -> *mut c_void {
                // SAFETY: by the caller's promise.
                unsafe { sys::$getter(plugin).cast() }
            }
        }
    )*};
}
kinds! {
    SCIP_BRANCHRULE: SCIPbranchruleGetData,
    SCIP_CONSHDLR: SCIPconshdlrGetData,
    SCIP_EVENTHDLR: SCIPeventhdlrGetData,
    SCIP_HEUR: SCIPheurGetData,
    SCIP_PROP: SCIPpropGetData,
    SCIP_RELAX: SCIPrelaxGetData,
    SCIP_SEPA: SCIPsepaGetData,
    SCIP_TABLE: SCIPtableGetData,
}

impl Scip<'_> {
    /// Checks that SCIP still takes plugins, and returns the one that `include` makes. That gets the first four
    /// arguments of every `SCIPinclude...Basic`, which copies the name and the description.
    pub(super) fn new_plugin<K: Kind>(
        self,
        name: &str,
        description: &str,
        include: impl FnOnce(*mut sys::SCIP, *mut *mut K, *const c_char, *const c_char) -> sys::SCIP_RETCODE,
    ) -> Result<*mut K, Error> {
        self.require_setup()?;
        let (name, description, mut plugin) = (c_string(name), c_string(description), null_mut());
        check(include(self.ptr(), &mut plugin, name.as_ptr(), description.as_ptr()))?;
        Ok(plugin)
    }
}

/// Boxes a plugin's state, for SCIP to keep as its data pointer until [`free`].
pub fn into_data<T, Data>(state: T) -> *mut Data {
    Box::into_raw(Box::new(RefCell::new(state))).cast()
}

/// Runs the body of a callback on the plugin's state. It lets no error or panic out.
///
/// # Safety
/// SCIP passed both pointers to the running callback, and the plugin's data points to a `RefCell<T>`.
pub unsafe fn enter<T, K: Kind>(
    scip: *mut sys::SCIP,
    plugin: *mut K,
    body: impl FnOnce(&mut T, Scip) -> Result<(), Error>,
) -> sys::SCIP_RETCODE {
    guard(|| {
        // SAFETY: by the caller's promise; SCIP waits on this thread for the callback to return.
        let (scip, state) = unsafe { (Scip::new(scip.cast())?, &*K::data(plugin).cast::<RefCell<T>>()) };
        let reentered = |_| Error::Argument("a plugin was called from within its own callback".into());
        body(&mut *state.try_borrow_mut().map_err(reentered)?, scip)
    })
}

pub unsafe extern "C" fn init<P: Plugin, K: Kind>(scip: *mut sys::SCIP, plugin: *mut K) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passed the pointers, and the plugin's state is a `P`.
    unsafe { enter(scip, plugin, P::init) }
}

pub unsafe extern "C" fn exit<P: Plugin, K: Kind>(scip: *mut sys::SCIP, plugin: *mut K) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passed the pointers, and the plugin's state is a `P`.
    unsafe { enter(scip, plugin, P::exit) }
}

pub unsafe extern "C" fn free<T, K: Kind>(_: *mut sys::SCIP, plugin: *mut K) -> sys::SCIP_RETCODE {
    // SAFETY: the data is from `into_data` for a `T`, and SCIP calls this once, with no callback running.
    unsafe { release::<RefCell<T>>(K::data(plugin)) }
}

/// Drops a plugin's data. It lets no panic out.
///
/// # Safety
/// `data` is a `Box<T>`, and is not used again.
pub unsafe fn release<T>(data: *mut c_void) -> sys::SCIP_RETCODE {
    guard(|| {
        // SAFETY: by the caller's promise.
        drop(unsafe { Box::from_raw(data.cast::<T>()) });
        Ok(())
    })
}
