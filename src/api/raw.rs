//! The separator for a raw `SCIP*`, from whichever bindings it comes.
//!
//! # Safety
//!
//! Each function needs `scip` to be null or to point to a live SCIP of the library that this program
//! is linked to, and no other thread may use that SCIP during the call.

use std::ffi::c_void;

use crate::Cut;
use crate::plugin::{self, Statistics};
use crate::scip::{Error, Scip};
use crate::{Options, Preset};

/// Includes the separator. It changes no parameter but its own.
///
/// # Safety
/// See the [module](self).
pub unsafe fn include(scip: *mut c_void) -> Result<(), Error> {
    // SAFETY: by the caller's promise.
    plugin::include(unsafe { Scip::new(scip) }?)
}

/// Applies a preset in place of the one before, and resets the separator's other parameters but `threads`.
///
/// # Safety
/// See the [module](self).
pub unsafe fn set_preset(scip: *mut c_void, preset: Preset) -> Result<(), Error> {
    // SAFETY: by the caller's promise.
    plugin::set_preset(unsafe { Scip::new(scip) }?, preset)
}

/// The separator's parameters.
///
/// # Safety
/// See the [module](self).
pub unsafe fn options(scip: *mut c_void) -> Result<Options, Error> {
    // SAFETY: by the caller's promise.
    plugin::options(unsafe { Scip::new(scip) }?)
}

/// Sets all of the separator's parameters, or none if one is out of range.
///
/// # Safety
/// See the [module](self).
pub unsafe fn set_options(scip: *mut c_void, options: &Options) -> Result<(), Error> {
    // SAFETY: by the caller's promise.
    plugin::set_options(unsafe { Scip::new(scip) }?, options)
}

/// What the separator did in the current or last solve.
///
/// # Safety
/// See the [module](self).
pub unsafe fn statistics(scip: *mut c_void) -> Result<Statistics, Error> {
    // SAFETY: by the caller's promise.
    plugin::statistics(unsafe { Scip::new(scip) }?)
}

/// Calls `observer` with each cut, in place of any observer before. Copies of the SCIP do not call it.
///
/// # Safety
/// See the [module](self).
pub unsafe fn on_cut(scip: *mut c_void, observer: impl FnMut(&Cut) + Send + 'static) -> Result<(), Error> {
    // SAFETY: by the caller's promise.
    plugin::on_cut(unsafe { Scip::new(scip) }?, Box::new(observer))
}
