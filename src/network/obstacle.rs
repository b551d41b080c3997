//! Why a model is not a pure fixed-charge network, or has no level model.

use crate::model::UnboundedSlack;

/// The first thing found that does not fit. Rows and columns are those of the user's model.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Obstacle {
    /// No arc with a fixed charge joins two rows.
    NoChargedArc,
    /// The row has more entries than the recogniser was allowed to read.
    LongRow { row: usize },
    /// The row holds a flow that other rows balance already, or that does not cancel.
    SideRow { row: usize, column: usize },
    /// The indicator stands in this row beside its arc's bound.
    SharedIndicator { row: usize, column: usize },
    /// The row bounds the flow by a binary, but is not its only `x <= m y`.
    OtherBound { row: usize, column: usize },
    /// Opening the arc of this indicator earns money.
    NegativeCharge { column: usize },
    /// The flow has an indicator and is in no node.
    LooseFlow { column: usize },
    /// The column is integer, but a vertex of the flow polytope may make it fractional.
    IntegerColumn { column: usize },
    /// Nothing that was found bounds the column.
    Unbounded { column: usize },
    /// The integer has too many values, alone or with the others of its arc.
    ManySettings { column: usize },
    /// With the side of this row, the amounts have no unit of a useful size.
    FineAmounts { row: usize },
    /// With a bound of this column, the amounts have no unit of a useful size.
    FineBound { column: usize },
    /// Its bounds alone show that the model has no solution.
    Infeasible,
}

impl From<UnboundedSlack> for Obstacle {
    fn from(UnboundedSlack { column }: UnboundedSlack) -> Self {
        Self::Unbounded { column }
    }
}

impl Obstacle {
    /// A clause for the user, given the names of rows and of columns.
    pub fn describe(self, row_name: impl Fn(usize) -> String, name: impl Fn(usize) -> String) -> String {
        match self {
            Self::NoChargedArc => "no flow with a fixed charge joins two rows".into(),
            Self::LongRow { row } => {
                format!("row <{}> is longer than separating/pci/maxrowlength", row_name(row))
            }
            Self::SideRow { row, column } => {
                format!("row <{}> is a side constraint on <{}>", row_name(row), name(column))
            }
            Self::SharedIndicator { row, column } => {
                format!("the indicator <{}> also stands in row <{}>", name(column), row_name(row))
            }
            Self::OtherBound { row, column } => {
                format!("row <{}> is not the one plain bound x <= m y of <{}>", row_name(row), name(column))
            }
            Self::NegativeCharge { column } => format!("the charge of <{}> is negative", name(column)),
            Self::LooseFlow { column } => format!("the flow <{}> is in no balance row", name(column)),
            Self::IntegerColumn { column } => {
                format!("<{}> is integer, and the amounts are not multiples of its step", name(column))
            }
            Self::Unbounded { column } => format!("no bound was found for <{}>: give it one", name(column)),
            Self::ManySettings { column } => {
                format!("the integer <{}> has too many values to list: give it tighter bounds", name(column))
            }
            Self::FineAmounts { row } => format!(
                "with row <{}>, the amounts are no small multiples of one unit: round them to a coarser one",
                row_name(row)
            ),
            Self::FineBound { column } => format!(
                "a bound of <{}> is no small multiple of the amounts' unit: round it to one",
                name(column)
            ),
            Self::Infeasible => "the bounds alone show that there is no solution".into(),
        }
    }
}
