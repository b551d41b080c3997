//! Assignment models: each *client* goes to one *site*, and each site is a knapsack.
//!
//! ```text
//! min  sum c_ij x_ij + sum f_i y_i
//!      sum_i x_ij = 1                 for each client j
//!      sum_j w_ij x_ij <= C_i y_i     for each site i
//! ```
//!
//! Generalized assignment, single-source facility location and the capacitated p-median are of this kind. With a
//! Lagrangian multiplier in place of each client's row, the sites fall apart into knapsacks that dynamic programs
//! solve. The best multipliers give the bound of all cuts of all those knapsacks' hulls together, with no LP. The
//! same tables say what each choice would cost, which fixes most choices under a cutoff.

#![forbid(unsafe_code)]

mod ascent;
mod branching;
mod descent;
mod knapsack;
mod neighbourhood;
mod node;
mod obstacle;
mod opening;
mod problem;
mod recogniser;
mod relaxation;
mod rows;
mod search;
#[cfg(all(test, feature = "cli"))]
mod tests;

pub use recogniser::METHOD;
