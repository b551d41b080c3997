//! The files that the commands read and write: tables, FCTP text, plans, pictures and checkpoints.
//!
//! Nothing here knows of SCIP. A reader gives a [`Formulation`], and its caller hands that model on.

#![forbid(unsafe_code)]

mod checkpoint;
mod error;
pub mod fctp;
pub mod format;
mod formulation;
mod geography;
pub mod model_file;
mod names;
mod network;
mod pending_file;
mod plan;
pub(crate) mod routes;
pub mod tables;
mod text;

pub use checkpoint::CheckpointFile;
pub use error::{BadInput, bad_file, bad_input, unwritable};
pub use formulation::Formulation;
pub use names::make_writable;
pub use network::{Feasibility, Network};
pub use pending_file::PendingFile;
pub use plan::{Plan, Proof};
pub use routes::Routes;
pub use text::{decode, packed_for, split_name};
