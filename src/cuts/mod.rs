//! From a model's rows and networks to certified cuts for SCIP's LP.
//!
//! [`extract`] turns a set of rows into a knapsack, and a network into a graph. [`forest`] finds cuts on such a
//! graph. [`separate`] runs one round: it chooses the sets, and selects among the cuts that pass their certificate.

#![forbid(unsafe_code)]

pub mod extract;
pub mod forest;
pub mod likeness;
pub mod separate;
