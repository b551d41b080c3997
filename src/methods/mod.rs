//! The methods that solve a whole problem by themselves, a folder for each.

pub mod assignment;
pub mod levels;
