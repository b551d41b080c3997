//! Assignment models: each *client* goes to one *site*, and each site is a knapsack.
//!
//! Generalized assignment, single-source facility location and the capacitated p-median are of this kind.
//! Give each client a price in place of its row, and the sites fall apart into knapsacks that dynamic
//! programs solve. The best prices give the bound of all cuts of all those knapsacks' hulls together,
//! with no LP. The same tables say what each choice would cost, which fixes most of them under a cutoff.
//!
//! [`Reading`] finds the [`Problem`] in a model, and [`Solver`] solves it by branch-and-bound.

#![forbid(unsafe_code)]

mod ascent;
mod branching;
mod likeness;
mod node;
mod opening;
mod packing;
mod problem;
mod reading;
mod relaxation;
mod rows;
mod solver;
mod tree;

pub use likeness::is_like_assignment;
pub use problem::Problem;
pub use reading::Reading;
pub use solver::Solver;
