//! From a model's rows to knapsacks, and from their inequalities back to its variables.
//!
//! Every row becomes a node with integer data. The sum of any set of one network's nodes gives a
//! min-knapsack, once each remaining variable is replaced by a bound on it. A single row is a set
//! of one.

mod forests;
mod grid;
mod knapsack;
mod rounded;

pub use forests::ForestNetwork;
pub use knapsack::{Cut, Fixing, KnapsackBuilder, Point};
pub use rounded::{NO_NODE, RoundedNetwork};
