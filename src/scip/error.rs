//! Errors, and the guard that keeps them and panics out of SCIP.

use std::ffi::CString;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::sys;

/// Why a call into the plugin failed.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The separator is in this SCIP already.
    #[error("the pci separator is already included")]
    AlreadyIncluded,
    /// The separator is not in this SCIP.
    #[error("the pci separator is not included")]
    NotIncluded,
    /// The problem is transformed, and SCIP takes no more plugins.
    #[error("the pci separator must be included before presolving or solving starts")]
    TooLate,
    /// The host's SCIP has another major version than the plugin was built for.
    #[error("scip-pci was built for SCIP {built}, but this is SCIP {running}")]
    Version {
        /// The major version of the headers.
        built: i32,
        /// The major version of the library.
        running: i32,
    },
    /// A parameter is unknown or cannot take the value.
    #[error("parameter {name}: {cause}")]
    Parameter {
        /// The parameter's full name.
        name: String,
        /// What is wrong.
        cause: String,
    },
    /// An argument cannot be used.
    #[error("{0}")]
    Argument(String),
    /// A thread or a machine that had part of the search failed.
    #[error("a worker failed: {0}")]
    Worker(String),
    /// A SCIP function failed with this `SCIP_RETCODE`.
    #[error("SCIP failed with return code {0}")]
    Scip(i32),
}

impl Error {
    fn retcode(&self) -> sys::SCIP_RETCODE {
        match self {
            Self::AlreadyIncluded | Self::Argument(_) => sys::SCIP_INVALIDDATA,
            Self::NotIncluded => sys::SCIP_PLUGINNOTFOUND,
            Self::TooLate | Self::Version { .. } => sys::SCIP_INVALIDCALL,
            Self::Parameter { .. } => sys::SCIP_PARAMETERWRONGVAL,
            Self::Worker(_) => sys::SCIP_ERROR,
            Self::Scip(retcode) => *retcode,
        }
    }
}

/// Turns a return code into a result.
pub fn check(retcode: sys::SCIP_RETCODE) -> Result<(), Error> {
    if retcode == sys::SCIP_OKAY { Ok(()) } else { Err(Error::Scip(retcode)) }
}

/// Runs the body of a function that C calls. Errors and panics become a message and a return code.
pub fn guard(body: impl FnOnce() -> Result<(), Error>) -> sys::SCIP_RETCODE {
    // After a panic SCIP abandons the solve, and the next one rebuilds all that the body changes.
    match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => sys::SCIP_OKAY,
        Ok(Err(error)) => {
            print_error(&error.to_string());
            error.retcode()
        }
        Err(panic) => {
            let text =
                panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            print_error(&format!("internal error: {}", text.unwrap_or("a panic without a message")));
            sys::SCIP_ERROR
        }
    }
}

/// Prints through SCIP's error channel, which a quiet SCIP does not silence.
pub fn print_error(message: &str) {
    // SAFETY: the string is terminated and outlives the call.
    unsafe { sys::pciGlueError(c_string(message).as_ptr()) }
}

/// Converts a name or a message for SCIP. A NUL in it becomes the visible text `\0`.
pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0")).unwrap_or_default()
}
