//! The files that the commands read and write: tables, FCTP text, plans, pictures and checkpoints.
//!
//! Nothing here knows of SCIP. A reader returns a [`FixedChargeNetwork`], and its caller hands the model on.

#![forbid(unsafe_code)]

mod checkpoint;
mod error;
pub mod fctp;
pub mod format;
mod formulation;
pub mod model_file;
mod names;
mod pending_file;
mod plan;
pub(crate) mod routes;
pub mod tables;
mod text;

pub use checkpoint::CheckpointFile;
pub use error::{BadInput, bad_file, bad_input, unwritable};
pub use formulation::FixedChargeNetwork;
pub use names::make_writable;
pub use pending_file::PendingFile;
pub use plan::Plan;
pub use routes::Routes;
pub use text::{decode, packed_for, split_name};
