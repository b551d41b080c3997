//! The separator inside SCIP.

mod amounts;
mod generators;
mod guest;
mod hosts;
mod mip;
mod separation;
mod settings;
mod validity;
