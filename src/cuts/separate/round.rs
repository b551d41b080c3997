//! The input of one round of separation.

use crate::Options;
use crate::cuts::extract::Point;

/// The circumstances of one round.
pub struct Round<'a> {
    /// The separator's parameters.
    pub options: &'a Options,
    /// The point to cut off.
    pub point: &'a Point,
    /// Whether the root's limits apply.
    pub root: bool,
    /// The round ends early once it has taken this many steps.
    pub work_limit: u64,
    /// Asked now and then whether the solver wants to stop.
    pub is_stopped: &'a dyn Fn() -> bool,
}
