//! A pointer to a live SCIP, and conversions of what SCIP hands out.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::marker::PhantomData;
use std::ptr::{NonNull, null_mut};

use super::error::{Error, c_string};
use super::sys;
use crate::model::Tolerances;

/// A SCIP that is alive for `'a` and used by this thread alone. It owns nothing.
#[derive(Debug, Clone, Copy)]
pub struct Scip<'a>(NonNull<sys::SCIP>, PhantomData<&'a ()>);

impl<'a> Scip<'a> {
    /// # Safety
    /// The pointer is null, or a SCIP that lives for `'a` and that no other thread uses meanwhile.
    pub unsafe fn new(pointer: *mut c_void) -> Result<Self, Error> {
        let pointer =
            NonNull::new(pointer.cast()).ok_or_else(|| Error::Argument("the SCIP pointer is null".into()))?;
        Ok(Self(pointer, PhantomData))
    }

    #[cfg(feature = "russcip")]
    pub fn of_model<State>(model: &'a russcip::Model<State>) -> Result<Self, Error> {
        // SAFETY: a model keeps its SCIP alive, and cannot leave its thread.
        unsafe { Self::new(model.scip_ptr().cast()) }
    }

    pub(super) fn ptr(self) -> *mut sys::SCIP {
        self.0.as_ptr()
    }

    pub(super) fn stage(self) -> sys::SCIP_STAGE {
        // SAFETY: allowed in every stage.
        unsafe { sys::SCIPgetStage(self.ptr()) }
    }

    /// Fails unless the library has the major version of the headers.
    pub fn require_version() -> Result<(), Error> {
        // SAFETY: neither function has preconditions.
        let (built, running) = unsafe { (sys::pciGlueMajorVersion(), sys::SCIPmajorVersion()) };
        if built == running { Ok(()) } else { Err(Error::Version { built, running }) }
    }

    /// Fails unless SCIP still takes plugins.
    pub(super) fn require_setup(self) -> Result<(), Error> {
        let is_early = [sys::SCIP_STAGE_INIT, sys::SCIP_STAGE_PROBLEM].contains(&self.stage());
        if is_early { Ok(()) } else { Err(Error::TooLate) }
    }

    pub(super) fn require_problem(self) -> Result<(), Error> {
        let has_problem = (sys::SCIP_STAGE_PROBLEM..=sys::SCIP_STAGE_SOLVED).contains(&self.stage());
        if has_problem { Ok(()) } else { Err(Error::Argument("there is no problem".into())) }
    }

    pub(super) fn find_separator(self, name: &str) -> Result<*mut sys::SCIP_SEPA, Error> {
        // SAFETY: allowed in every stage.
        let separator = unsafe { sys::SCIPfindSepa(self.ptr(), c_string(name).as_ptr()) };
        if separator.is_null() { Err(Error::NotIncluded) } else { Ok(separator) }
    }

    /// # Safety
    /// There is a problem.
    pub(super) unsafe fn best_sol(self) -> Option<*mut sys::SCIP_SOL> {
        // SAFETY: by the caller's promise.
        Some(unsafe { sys::SCIPgetBestSol(self.ptr()) }).filter(|solution| !solution.is_null())
    }

    pub fn tolerances(self) -> Tolerances {
        let s = self.ptr();
        // SAFETY: allowed in every stage.
        unsafe {
            Tolerances {
                feasibility: sys::SCIPfeastol(s),
                epsilon: sys::SCIPepsilon(s),
                sum_epsilon: sys::SCIPsumepsilon(s),
            }
        }
    }

    /// A seed that moves with the user's `randomization/randomseedshift`.
    pub fn random_seed(self) -> u64 {
        // SAFETY: allowed in every stage.
        unsafe { sys::SCIPinitializeRandomSeed(self.ptr(), 1) }.into()
    }

    /// Writes a line into SCIP's log, if that shows its table of nodes.
    pub fn log(self, line: &str) {
        log::info!("{line}");
        let (format, line) = (c"scip-pci: %s\n".as_ptr(), c_string(line));
        // SAFETY: allowed in every stage. The format takes one string, and a null file means the log.
        unsafe {
            sys::SCIPverbMessage(self.ptr(), sys::SCIP_VERBLEVEL_HIGH, null_mut(), format, line.as_ptr())
        }
    }

    /// Writes a line through SCIP's channel for warnings, which a quiet SCIP keeps silent.
    pub fn warn(self, line: &str) {
        log::warn!("{line}");
        let (format, line) = (c"scip-pci: %s\n".as_ptr(), c_string(line));
        // SAFETY: allowed in every stage. The format takes one string.
        unsafe { sys::SCIPwarningMessage(self.ptr(), format, line.as_ptr()) }
    }

    /// Replaces SCIP's infinity by the real one.
    pub fn real(self, value: f64) -> f64 {
        // SAFETY: allowed in every stage.
        let infinity = unsafe { sys::SCIPinfinity(self.ptr()) };
        if value.abs() >= infinity { f64::INFINITY.copysign(value) } else { value }
    }

    /// The value, unless SCIP takes it for infinite.
    pub(super) fn finite(self, value: f64) -> Option<f64> {
        Some(self.real(value)).filter(|value| value.is_finite())
    }

    /// Replaces the real infinity by SCIP's.
    pub(super) fn clamped(self, value: f64) -> f64 {
        // SAFETY: allowed in every stage.
        let infinity = unsafe { sys::SCIPinfinity(self.ptr()) };
        value.clamp(-infinity, infinity)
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

/// The columns and coefficients of a row of SCIP's.
///
/// # Safety
/// The row stays alive and unchanged while they are read.
pub unsafe fn row_entries(row: *mut sys::SCIP_ROW) -> impl Iterator<Item = (*mut sys::SCIP_COL, f64)> {
    // SAFETY: by the caller's promise; both arrays have the row's length.
    unsafe {
        let length = sys::SCIProwGetNNonz(row);
        let values = slice(sys::SCIProwGetVals(row), length).iter().copied();
        slice(sys::SCIProwGetCols(row), length).iter().copied().zip(values)
    }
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
