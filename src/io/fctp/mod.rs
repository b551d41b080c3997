//! Fixed charge transportation problems (FCTP) as text files, and random ones.

mod format;
mod instance;
mod numbers;
mod random;
mod read;

pub use format::Format;
pub use instance::{Instance, MAX_ARCS};
pub use random::Scheme;
pub use read::read;
