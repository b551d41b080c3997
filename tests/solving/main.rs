//! The separator inside SCIP.

mod amounts;
mod assignments;
mod forests;
mod generators;
mod guest;
mod hosts;
mod levels;
mod mip;
mod separation;
mod settings;
mod spellings;
mod splitting;
mod styles;
mod validity;
