//! From a model's rows to knapsacks, and from their inequalities back to its variables.
//!
//! Every row becomes a node. Rows that share variables which cancel, when the rows are added with
//! suitable signs and scales, are linked into networks. The sum of any set of one network's nodes
//! gives a covering knapsack, once each remaining variable is replaced by a bound on it. A single
//! row is a set of one.

#![forbid(unsafe_code)]

mod bounds;
mod knapsack;
pub mod links;
mod model;
mod network;
mod rounding;

pub use bounds::{Bounds, Literal};
pub use knapsack::{Cut, Fixing, KnapsackBuilder, Point};
pub use model::{Column, Model, Row, VariableBound};
pub use network::{Entry, NO_NODE, Network};
