//! The `scip-pci` command, run as users run it.

mod assignments;
mod compare;
mod cuts;
mod files;
mod levels;
mod misreadings;
mod models;
mod plans;
mod progress;
mod run;
mod solve;
mod tables;
