//! The `scip-pci` command, run as users run it.

mod compare;
mod cuts;
mod files;
mod models;
mod run;
mod solve;
