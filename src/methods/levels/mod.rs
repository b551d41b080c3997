//! Fixed-charge networks on *flow levels*: a binary for each amount that an arc may carry.
//!
//! An indicator says that an arc is used, and a level says for how much. A node's row is then a
//! knapsack equation in the amounts, and rounding cuts on sums of such rows close nearly all of the gap.
//!
//! `reformulation` makes the [`LevelModel`] of a network. Its nodes are bounded by cutting planes, with an LP
//! solver of its own. Cuts pass an integer certificate, and bounds are proved from the duals. On a transportation
//! problem that the LP does not solve at once, the bound of `patterns` takes over.

#![forbid(unsafe_code)]

mod branching;
mod cuts;
mod cutter;
mod descent;
mod fixing;
mod grid;
mod lp;
mod memory;
mod model;
mod names;
mod neighbourhood;
mod node;
mod open;
mod part;
mod pattern_descent;
mod patterns;
mod pool;
mod problem;
mod recogniser;
mod reformulation;
mod search;
mod settle;
mod side;
mod size;
mod tactics;
mod terms;
#[cfg(all(test, feature = "cli"))]
mod tests;
mod tools;
#[cfg(feature = "cli")]
mod wire;

pub use cuts::{Breadth, LevelSearch};
pub use model::{Level, LevelModel};
pub use recogniser::METHOD;
