//! The FFI layer: everything that touches SCIP, and all of the crate's `unsafe`.
//!
//! Only accessor functions are called, never struct fields or `NDEBUG` macros, so one build works
//! with any SCIP 10.

mod capi;
mod check;
mod cuts;
mod error;
#[cfg(feature = "russcip")]
pub mod extension;
mod handle;
mod original;
mod parameters;
mod plugin;
pub mod raw;
mod round;
mod search;
mod settings;
mod snapshot;
#[cfg(feature = "cli")]
pub mod solver;
mod statistics;

pub use cuts::Cut;
pub use error::Error;
pub use statistics::Statistics;

#[allow(
    dead_code,
    unused_imports,
    non_camel_case_types,
    non_snake_case,
    non_upper_case_globals,
    clippy::all,
    clippy::undocumented_unsafe_blocks
)]
mod sys {
    include!(concat!(env!("OUT_DIR"), "/scip.rs"));
}
