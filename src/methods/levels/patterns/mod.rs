//! The pattern bound: a Lagrangian relaxation in which each node of the network chooses its own arcs.
//!
//! A *load* is an amount on an arc, and a *pattern* of a node has a load for each of its arcs, so that they make up
//! its balance. Split the cost of each load into a *share* for each end of its arc. Whatever the split,
//!
//! ```text
//! cost of a solution >= sum over the nodes of (the least sum of shares in a pattern of the node)
//! ```
//!
//! A dynamic program over the amounts finds each term, and sweeps over the arcs improve the split. The best split
//! gives the bound of Mingozzi and Roberti (2018). The sweeps are the min-marginal averaging of Lange and
//! Swoboda (2021), with momentum.

mod branching;
mod dive;
mod expansion;
mod front;
mod guidance;
mod loads;
mod node;
#[cfg(feature = "cli")]
mod packed;
mod sweep;
mod tables;
#[cfg(test)]
mod tests;
mod tiles;

pub use dive::{Descent, Dive};
pub use expansion::Expansion;
pub use node::{Pace, Patience, PatternNode, State};
#[cfg(feature = "cli")]
pub use packed::Packed;
pub use sweep::Sweeper;

/// Costs are scaled by a power of two, so that a typical one is between this and twice this.
const TYPICAL: i64 = 1 << 16;
