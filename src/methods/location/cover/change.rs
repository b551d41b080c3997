//! A site's move from its base to another option.

#[derive(Debug, Clone, Copy)]
pub struct Change {
    pub site: u32,
    pub option: u32,
    /// The size that it adds, which is whole and may be negative.
    pub size: f64,
    pub loss: f64,
    /// The loss for each unit of size that it moves. It is not negative, so its bits sort like it.
    pub ratio: f64,
}
