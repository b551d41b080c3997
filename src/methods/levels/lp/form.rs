//! The kinds of row, each a function from levels to coefficients.

use std::sync::Arc;

use crate::methods::levels::cuts::{CellCut, ForestCut, LevelCut, Rounding};
use crate::methods::levels::model::{Level, SideRow};

/// A sum of some levels, which is an integer in every solution.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub enum Count {
    /// The levels of an arc from the id `first` on.
    Arc {
        arc: u32,
        first: u32,
    },
    /// The levels that take this amount out of a node.
    Slot {
        node: u32,
        amount: i32,
    },
    Level(u32),
}

impl Count {
    #[inline]
    pub fn includes(&self, level: &Level) -> bool {
        match *self {
            Self::Arc { arc, first } => level.arc == arc && level.id >= first,
            Self::Slot { node, amount } => leaving(level, node) == amount,
            Self::Level(id) => level.id == id,
        }
    }
}

#[derive(Debug, Clone)]
pub enum Form {
    /// What leaves a node, times a power of two.
    Balance {
        node: u32,
        scale: f64,
    },
    Count(Count),
    Rounding(Arc<Rounding>),
    Cells(Arc<CellCut>),
    Forest(Arc<ForestCut>),
    /// A side row, times a power of two.
    Side {
        row: Arc<SideRow>,
        scale: f64,
    },
}

impl Form {
    #[inline]
    pub fn coefficient(&self, level: &Level) -> f64 {
        match self {
            Self::Rounding(cut) => cut.coefficient(level),
            Self::Cells(cut) => cut.coefficient(level),
            Self::Forest(cut) => cut.coefficient(level),
            Self::Balance { node, scale } => scale * f64::from(leaving(level, *node)),
            Self::Count(count) => f64::from(count.includes(level)),
            Self::Side { row, scale } => scale * row.coefficient(level.id),
        }
    }
}

/// `lower <= form <= upper`.
#[derive(Debug, Clone)]
pub struct Constraint {
    pub form: Form,
    pub lower: f64,
    pub upper: f64,
    /// Whether the row may leave the LP while it is slack.
    pub is_cut: bool,
}

impl Constraint {
    pub fn cut(cut: LevelCut) -> Self {
        let (lower, form) = match cut {
            LevelCut::Rounding(cut) => (1.0, Form::Rounding(cut)),
            LevelCut::Cells(cut) => (1.0, Form::Cells(cut)),
            LevelCut::Forest(cut) => (cut.rhs(), Form::Forest(cut)),
        };
        Self { form, lower, upper: f64::INFINITY, is_cut: true }
    }

    /// An arc takes at most one level.
    pub fn one_level(arc: u32) -> Self {
        Self {
            form: Form::Count(Count::Arc { arc, first: 0 }),
            lower: f64::NEG_INFINITY,
            upper: 1.0,
            is_cut: true,
        }
    }

    pub fn side(row: &Arc<SideRow>) -> Self {
        let scale = scale_for(row.largest());
        let form = Form::Side { row: Arc::clone(row), scale };
        Self { form, lower: scale * row.lower, upper: scale * row.upper, is_cut: true }
    }

    /// `largest` is the largest amount at the node.
    pub fn balance(node: u32, balance: i64, largest: f64) -> Self {
        let scale = 4.0 * scale_for(largest);
        let side = scale * balance as f64;
        Self { form: Form::Balance { node, scale }, lower: side, upper: side, is_cut: false }
    }
}

/// The power of two that brings a coefficient near 1, which loses no bit.
fn scale_for(largest: f64) -> f64 {
    if largest > 0.0 { (-largest.log2().floor()).exp2() } else { 1.0 }
}

/// The amount that a level takes out of a node.
#[inline]
pub fn leaving(level: &Level, node: u32) -> i32 {
    level.amount * (i32::from(level.tail == node) - i32::from(level.head == node))
}
