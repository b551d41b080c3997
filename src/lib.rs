//! Partition cover inequalities for the MIP solver SCIP.

#![deny(unsafe_code)]
// Without the plugin only benchmarks reach the separator's solver-free parts.
#![cfg_attr(not(feature = "plugin"), allow(dead_code, unused_imports))]

#[allow(missing_docs)] // Only `internals` exports any of it.
mod extract;
mod flow;
pub mod knapsack;
mod options;
mod presets;
#[cfg(feature = "plugin")]
#[allow(unsafe_code)]
mod scip;
mod separate;

pub use knapsack::Family;
pub use options::Options;
pub use presets::{Preset, UnknownPreset};
/// The version of russcip that [`PciExt`] extends.
#[cfg(feature = "russcip")]
pub use russcip;
#[cfg(feature = "russcip")]
pub use scip::extension::PciExt;
#[cfg(feature = "plugin")]
pub use scip::{Cut, Error, Statistics, raw};

/// For this package's command, tests and benchmarks. It may change in any release.
#[doc(hidden)]
pub mod internals {
    pub use crate::extract::{Column, Model, Point, Row};
    pub use crate::options::Value;
    #[cfg(feature = "cli")]
    pub use crate::scip::solver::*;
    pub use crate::separate::{Round, Separator};
}

pub(crate) fn tune(i: usize, default: f64) -> f64 {
    static T: std::sync::OnceLock<Vec<Option<f64>>> = std::sync::OnceLock::new();
    T.get_or_init(|| {
        (0..40).map(|i| std::env::var(format!("T{i}")).ok().map(|v| v.parse().unwrap())).collect()
    })[i]
        .unwrap_or(default)
}
