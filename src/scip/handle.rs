//! A pointer to a live SCIP, and conversions of what SCIP hands out.

use std::ffi::{CStr, c_char, c_int};
use std::ptr::NonNull;

use super::{Error, sys};

/// A SCIP that is alive and used by this thread alone. It owns nothing.
#[derive(Debug, Clone, Copy)]
pub struct Scip(NonNull<sys::SCIP>);

impl Scip {
    /// # Safety
    /// The pointer is null, or a SCIP that outlives the handle and that no other thread uses meanwhile.
    pub unsafe fn new(pointer: *mut sys::SCIP) -> Result<Self, Error> {
        NonNull::new(pointer).map(Self).ok_or_else(|| Error::Argument("the SCIP pointer is null".into()))
    }

    pub fn ptr(self) -> *mut sys::SCIP {
        self.0.as_ptr()
    }

    pub fn stage(self) -> sys::SCIP_STAGE {
        // SAFETY: allowed in every stage.
        unsafe { sys::SCIPgetStage(self.ptr()) }
    }

    /// Whether a heuristic or another plugin made this SCIP for a quick job of its own.
    pub fn is_auxiliary(self) -> bool {
        // SAFETY: allowed in every stage.
        unsafe { sys::SCIPgetSubscipsOff(self.ptr()) != 0 }
    }

    /// Whether a limit or an interrupt has stopped the solve. Only for callbacks of a solve.
    pub fn is_stopped(self) -> bool {
        // SAFETY: allowed from the problem stage on.
        unsafe { sys::SCIPisStopped(self.ptr()) != 0 }
    }

    /// Replaces SCIP's infinity by the real one.
    pub fn real(self, value: f64) -> f64 {
        // SAFETY: allowed in every stage.
        let infinity = unsafe { sys::SCIPinfinity(self.ptr()) };
        if value.abs() >= infinity { f64::INFINITY.copysign(value) } else { value }
    }
}

/// An array of SCIP's, which may be null when it is empty.
///
/// # Safety
/// `pointer` has `length` elements, which stay put while the slice is used.
pub unsafe fn slice<'a, T>(pointer: *const T, length: c_int) -> &'a [T] {
    if pointer.is_null() || length <= 0 {
        return &[];
    }
    // SAFETY: by the caller's promise.
    unsafe { std::slice::from_raw_parts(pointer, length as usize) }
}

/// # Safety
/// `pointer` is null or a terminated string.
pub unsafe fn text(pointer: *const c_char) -> String {
    if pointer.is_null() {
        return String::new();
    }
    // SAFETY: by the caller's promise.
    unsafe { CStr::from_ptr(pointer) }.to_string_lossy().into_owned()
}
