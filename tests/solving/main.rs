//! The separator inside SCIP.

mod generators;
mod hosts;
mod mip;
mod separation;
mod settings;
mod validity;
