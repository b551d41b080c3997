//! Why the assignment search does not take a model.

use crate::search::Names;

/// The first thing found that does not fit. Rows are those of the presolved model.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Obstacle {
    /// Most columns are continuous, as this one is.
    FewIntegers {
        column: usize,
    },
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
    NoSites,
    /// Most sites are no true knapsacks, as that of this row is not.
    FewKnapsacks {
        row: usize,
    },
    /// The sites, of which this row is one, hardly differ in their costs.
    InterchangeableSites {
        row: usize,
    },
}

impl Obstacle {
    /// Whether the model has the whole structure, and only would not gain from the search.
    pub fn is_of_suitability(self) -> bool {
        matches!(
            self,
            Self::FewKnapsacks { .. } | Self::InterchangeableSites { .. } | Self::FineWeights { .. }
        )
    }

    /// Returns a clause for the user. `origins` has the user's row for each presolved one.
    pub fn describe(self, names: &dyn Names, origins: &[usize]) -> String {
        let name = |row: usize| names.row(origins[row]);
        match self {
            Self::FewIntegers { column } => {
                format!("<{}> and most other variables are not binary", names.column(column))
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
            Self::NoSites => "no row is a knapsack".into(),
            Self::FewKnapsacks { row } => format!(
                "row <{}> and most other sites have equal weights or room for all, so SCIP's LP gives as good a bound",
                name(row)
            ),
            Self::InterchangeableSites { row } => format!(
                "row <{}> and the other sites are interchangeable, as in bin packing: costs hardly depend on the site",
                name(row)
            ),
        }
    }
}
