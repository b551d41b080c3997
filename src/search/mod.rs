//! The branch-and-bound search that every method runs on.
//!
//! A search solves the root, and then searches a tree under each of a rising sequence of guessed cutoffs, while
//! a heuristic gets a share of the work. It runs in small steps, so the caller keeps control. The same search runs
//! on the caller's thread, on several threads, or on a cluster with checkpoints.
//!
//! A method supplies three things:
//!
//! | It supplies | With |
//! | --- | --- |
//! | [`Method`] | Its names, and the recogniser that takes a model or says why not |
//! | [`Problem`] | The step at a node (bound, fix, branch), and the step of its heuristic |
//! | [`Formulation`] | The way between its solutions and the user's variables |
//!
//! The caller drives the result through [`Engine`], and [`Turns`] shares the work between that and SCIP.

#![forbid(unsafe_code)]

mod budget;
#[cfg(feature = "cli")]
pub mod cluster;
mod cutoffs;
mod engine;
mod formulation;
mod incumbent;
mod method;
mod problem;
mod pseudocosts;
mod schedule;
mod sequential;
mod state;
mod task;
#[cfg(all(test, feature = "cli"))]
pub mod testing;
mod threads;
mod trees;
mod turns;
mod worker;

pub use budget::HeuristicBudget;
pub use engine::{Engine, Progress, Recognised, SearchStatistics, Workers};
pub use formulation::{
    Cut, CutCounts, Description, Formulation, LocalSearchSchedule, Names, SourcedCut, Suitability,
};
pub use method::{Closeness, Input, Method, Recognition, Refusal, Structure};
pub use problem::{
    Admits, Context, Event, Failure, Memory, Mode, Neighbourhood, Node, Problem, Profile, Solution, Tools,
};
pub use pseudocosts::Pseudocosts;
pub use state::{Allowance, Search, Stage};
pub use turns::{Race, Turns};
