//! The ways in: russcip, a raw pointer, C, and the command's own solver.

#[allow(unsafe_code)]
mod c;
#[allow(unsafe_code)]
pub mod raw;
#[cfg(feature = "russcip")]
pub mod russcip;
#[cfg(feature = "cli")]
pub mod solver;
