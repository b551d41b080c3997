//! The shipping plan of a solution: the lanes in use, as text and as files.

mod picture;
mod shipments;
mod stages;

pub use shipments::Plan;
