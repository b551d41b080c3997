//! What the user should hear about the reading of tables, whether or not it succeeds.

#[derive(Default)]
pub struct Messages {
    pub notes: Vec<String>,
    /// A warning means that the network may not be the one intended.
    pub warnings: Vec<String>,
}
