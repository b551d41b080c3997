//! Good solutions for any model whose integers open flows, while SCIP's own tree gives the bound.
//!
//! ```text
//! sum_j w_j x_j <= C y        the indicator y opens the flows x_j, which make a block with it
//! any further linear rows
//! ```
//!
//! Slope scaling gives first *plans*, which are values of the indicators. A neighbourhood search then frees a few
//! related indicators of the best plan at a time, for the caller to solve exactly. Nothing here proves anything.

#![forbid(unsafe_code)]

mod blocks;
mod neighbourhoods;
mod slopes;

pub use blocks::indicators;
pub use neighbourhoods::Neighbourhoods;
pub use slopes::SlopeScaling;
