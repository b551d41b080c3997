//! Location models: binaries open *sites*, and a site's capacity row is a knapsack of the flows that it opens.
//!
//! ```text
//! min  sum c_ij x_ij + sum f_i y_i
//!      sum_i x_ij = d_j               for each client j
//!      sum_j w_ij x_ij <= C_i y_i     for each site i
//!      any further linear rows
//! ```
//!
//! Every row that is not a single site's own is *priced*: it moves into the objective with a Lagrangian multiplier.
//! The sites then fall apart into knapsacks, continuous or 0-1, whose *items* are the flows. Each knapsack says
//! what opening its site is worth. One more knapsack picks the cheapest sites of a *tier* that have room for its
//! demand. The search branches on sites and on integer flows, and solves an LP only where all sites are decided.
//!
//! In a network design the sites are arcs, and the priced rows conserve each commodity's flow.

#![forbid(unsafe_code)]

mod ascent;
mod branching;
mod core;
mod counts;
mod cover;
mod cutsets;
mod descent;
mod flows;
mod items;
mod memory;
mod neighbourhood;
mod node;
mod outline;
mod problem;
mod propagation;
mod reading;
mod recogniser;
mod relaxation;
mod root;
mod rows;
mod search;
mod structure;
#[cfg(all(test, feature = "cli"))]
mod tests;
mod tools;
mod tuning;

pub use outline::{SiteOutline, outline};
pub use recogniser::{ASSIGNMENT, LOCATION};
