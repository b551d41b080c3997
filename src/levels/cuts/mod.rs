//! Rounding cuts on the amounts that cross the boundary of a set of nodes.

mod certificate;
mod rounding;
mod rules;
mod scores;
mod search;

pub use rounding::Rounding;
pub use search::{Breadth, SetSearch};
