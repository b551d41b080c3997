//! Why the assignment search does not take a model.

use crate::search::Names;

/// The first thing found that does not fit. Rows are those of the presolved model.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Obstacle {
    FewIntegers,
    NotBinary {
        column: usize,
    },
    /// The row is none of the kinds that an assignment model has.
    SideRow {
        row: usize,
    },
    /// The row holds a choice that another row of the same kind holds too.
    Overlap {
        row: usize,
        column: usize,
    },
    /// The row's choices are switched on by different indicators, or its indicator opens another knapsack too.
    MixedIndicators {
        row: usize,
    },
    /// The column is in the knapsack of this row, but in no client's row.
    NoClient {
        row: usize,
        column: usize,
    },
    /// The knapsack of this row holds two choices of one client.
    ClientTwice {
        row: usize,
    },
    FineWeights {
        row: usize,
    },
    FewKnapsacks,
    InterchangeableSites,
}

impl Obstacle {
    /// Whether the model has the whole structure, and only would not gain from the search.
    pub fn is_of_suitability(self) -> bool {
        matches!(self, Self::FewKnapsacks | Self::InterchangeableSites | Self::FineWeights { .. })
    }

    /// Returns a clause for the user. `origins` has the user's row for each presolved one.
    pub fn describe(self, names: &dyn Names, origins: &[usize]) -> String {
        let name = |row: usize| names.row(origins[row]);
        match self {
            Self::FewIntegers => {
                "most variables are continuous, and each client must go whole to one site".into()
            }
            Self::NotBinary { column } => format!("the variable <{}> is not binary", names.column(column)),
            Self::SideRow { row } => {
                format!(
                    "row <{}> is neither a client's row, a site's capacity nor a count of open sites",
                    name(row)
                )
            }
            Self::Overlap { row, column } => {
                format!("row <{}> is a side constraint on <{}>", name(row), names.column(column))
            }
            Self::MixedIndicators { row } => {
                format!("the choices in row <{}> do not have one opening variable to themselves", name(row))
            }
            Self::NoClient { row, column } => {
                format!("<{}> in row <{}> is in no client's row", names.column(column), name(row))
            }
            Self::ClientTwice { row } => format!("row <{}> holds two choices of one client", name(row)),
            Self::FineWeights { row } => format!(
                "the weights in row <{}> are no small multiples of one unit: round them to a coarser one",
                name(row)
            ),
            Self::FewKnapsacks => {
                "most sites have equal weights or room for all clients, so SCIP's LP gives as good a bound"
                    .into()
            }
            Self::InterchangeableSites => {
                "the sites are interchangeable, as in bin packing: a client's cost hardly depends on its site"
                    .into()
            }
        }
    }
}
