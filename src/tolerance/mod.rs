//! The one policy on rounding, for all that reads the user's model in order to search it.
//!
//! 1. **Each number carries the error of what it was computed from, or is exact.** That is a [`Number`].
//! 2. **Every rounding errs toward keeping solutions.** A side or a bound moves outwards by its error
//!    before it is rounded, and a bound on the objective moves down.
//! 3. **"Optimal" is measured on the user's own objective value**, by [`objective_tolerance`]. A search
//!    counts in units of its own, and a [`CostScale`] converts.
//! 4. **What cannot be read safely is not read.** Numbers have a [`common_unit`] only if their errors
//!    are far smaller than it.
//!
//! The tolerances inside the searches' LP solver and heuristics are no part of this. They only steer,
//! since each bound is proved and each solution is checked.

#![forbid(unsafe_code)]

mod number;
mod objective;
mod unit;

pub use number::{Number, denominator};
pub use objective::{CostScale, largest_ordinary_cost, objective_tolerance};
pub use unit::common_unit;
