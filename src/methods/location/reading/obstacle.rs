//! Why a model cannot be read as a location problem.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Obstacle {
    /// Neither the rows nor its cost keep this column finite.
    Unbounded { column: usize },
    /// The bounds of a column or the rows of a site cannot be met.
    Contradiction,
    /// No row asks for an amount that several sites can deliver.
    NoDemand,
}
