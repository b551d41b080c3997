//! Safe wrappers of SCIP's C API, and the traits of its callbacks. Nothing here decides anything.
//!
//! A method of [`Scip`] works in every stage or checks the stage. What needs a running solve is on
//! a type that only a callback is handed, such as [`Solving`]. Only accessor functions are called,
//! never struct fields or `NDEBUG` macros, so one build works with any SCIP 10.

mod branching;
mod callback;
mod effort;
mod enforcer;
mod error;
mod events;
mod foreign;
mod handle;
mod heuristic;
mod host;
mod lp;
mod lp_solver;
mod original;
mod parameters;
mod relaxator;
mod row;
mod separator;
mod solution;
mod solver;
mod solving;
mod sub_mip;
mod table;
mod transformed;
mod trial;
mod user_rows;

pub use callback::Plugin;
pub use effort::Activity;
pub use enforcer::{Candidate, Enforcer, Enforcing, Presolving};
pub use error::{Error, guard, print_error};
pub use events::{Bounds, Event, Listener};
pub use handle::{Scip, text};
pub use heuristic::{Heuristic, HeuristicOutcome, HeuristicSpec};
pub use lp::{Columns, Snapshot};
pub use lp_solver::solve_lp;
pub use original::OriginalProblem;
pub use parameters::Parameter;
pub use relaxator::{Relaxator, RelaxatorOutcome, Relaxing};
pub use separator::{Copier, Separating, Separator, SeparatorOutcome, SeparatorSpec};
pub use solution::Offer;
pub use solver::{Emphasis, Outcome, Solver};
pub use solving::Solving;
pub use sub_mip::{SubMip, SubMipOutcome};
pub use sys::SCIP_RETCODE as Retcode;
pub use table::Table;
pub use trial::TrialLp;

#[allow(
    dead_code,
    unused_imports,
    non_camel_case_types,
    non_snake_case,
    non_upper_case_globals,
    clippy::all,
    clippy::undocumented_unsafe_blocks
)]
mod sys {
    include!(concat!(env!("OUT_DIR"), "/scip.rs"));
}
