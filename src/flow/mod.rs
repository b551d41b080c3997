//! Good solutions for models that are nothing but a fixed-charge network.
//!
//! Cuts raise the dual bound, but a node is pruned only against a solution, and SCIP's general
//! heuristics find weak ones here. SCIP checks whatever this module proposes, so it cannot make an
//! answer wrong.

#![forbid(unsafe_code)]

mod anneal;
mod problem;
mod tree;

pub use anneal::Annealer;
pub use problem::FlowProblem;
