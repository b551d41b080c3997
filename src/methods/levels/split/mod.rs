//! One solve as many tasks, for threads and for machines alike.
//!
//! A [`Subproblem`] is some open nodes under a cutoff. Solving it within a budget gives back what is left
//! of them, so the open nodes always cover all that has not been searched. A [`Schedule`] holds them, deals
//! them out as tasks to a [`Crew`], and takes the reports in. A task's report depends on the task alone.

mod open;
mod schedule;
mod subproblem;
mod task;
#[cfg(all(test, feature = "cli"))]
mod tests;
mod threads;
mod trees;
#[cfg(feature = "cli")]
pub mod wire;

pub use schedule::{Allowance, Schedule};
pub use task::{Crew, Failure, Pace, Report, Task};
pub use threads::Threads;
pub use trees::Snapshot;
