//! Partition cover inequalities on the cutsets of a network design.
//!
//! The arcs that leave a set of nodes `S` must hold the demand `D` that has to leave it:
//!
//! ```text
//! sum over the arcs a that leave S of  min(C_a, D) y_a  >=  D
//! ```
//!
//! That is a covering knapsack in the indicators. The LP implies it, but not its partition cover inequalities. The
//! root separates those at the averaged indicators, and each one that passes the certificate becomes a priced row.

mod graph;
mod pool;
mod separation;

pub use graph::{Carrier, Graph, Link, Module};
pub use pool::{Cut, CutPool};
pub use separation::{Rules, separate};
