//! Fixed-charge networks on *flow levels*: a binary for each amount that an arc may carry.
//!
//! An indicator says that an arc is used, and a level says for how much. A node's row is then a
//! knapsack equation in the amounts, and rounding cuts on sums of such rows close nearly all of the gap.
//!
//! [`Reformulation`] makes the [`LevelModel`] of a network, and [`Solver`] solves it by branch-and-cut with an LP
//! solver of its own, or [`split`] does with many workers. Cuts pass an integer certificate, and bounds are
//! proved from the duals.

#![forbid(unsafe_code)]

mod branching;
mod cuts;
mod cutter;
mod descent;
mod fixing;
mod grid;
mod lp;
mod model;
mod neighbourhood;
mod node;
mod pool;
mod problem;
mod reformulation;
mod search;
mod settle;
mod side;
mod size;
mod solver;
pub mod split;
mod tactics;
mod terms;

pub use cuts::{Breadth, ForestCut, LevelCut, SetSearch};
pub use model::{Level, LevelModel, Solution};
pub use node::Admits;
pub use problem::Problem;
pub use reformulation::{Carrier, Reformulation};
pub use size::Size;
pub use solver::{Solver, Standing};
