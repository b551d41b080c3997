//! What the wrappers of all kinds of plugin share: state that SCIP owns, and the way into it.

use std::cell::RefCell;

use super::error::{Error, guard};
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

/// A plugin's state, for SCIP to keep as its data pointer until [`release`].
pub fn into_data<T, Data>(state: T) -> *mut Data {
    Box::into_raw(Box::new(RefCell::new(state))).cast()
}

/// The body of a callback. It lets no error or panic out.
///
/// # Safety
/// SCIP passed `scip` to the running callback, and `data` is from [`into_data`] for a `T`.
pub unsafe fn enter<T, Data>(
    scip: *mut sys::SCIP,
    data: *mut Data,
    body: impl FnOnce(&mut T, Scip) -> Result<(), Error>,
) -> sys::SCIP_RETCODE {
    guard(|| {
        // SAFETY: by the caller's promise; SCIP waits on this thread for the callback to return.
        let (scip, state) = unsafe { (Scip::new(scip.cast())?, &*data.cast::<RefCell<T>>()) };
        let reentered = |_| Error::Argument("a plugin was called from within its own callback".into());
        body(&mut *state.try_borrow_mut().map_err(reentered)?, scip)
    })
}

/// The body of a plugin's destructor.
///
/// # Safety
/// `data` is from [`into_data`] for a `T`, and is not used again.
pub unsafe fn release<T, Data>(data: *mut Data) -> sys::SCIP_RETCODE {
    guard(|| {
        // SAFETY: by the caller's promise.
        drop(unsafe { Box::from_raw(data.cast::<RefCell<T>>()) });
        Ok(())
    })
}
