//! The one recogniser of networks, which the cuts, the local search and `auto` all ask.
//!
//! Rows that share variables which cancel, when the rows are added with suitable signs and scales,
//! are linked into networks. [`Network`] finds those in any model, whatever else it holds.
//! [`FlowProblem`] tells whether they are the whole model, and if not, why. [`Tariffs`]
//! reads them in whole units, with all else as integers of one arc or as side rows.

#![forbid(unsafe_code)]

mod big_m;
mod bounds;
mod flow;
mod forcing;
mod links;
mod obstacle;
mod ranges;
mod roles;
mod tariffs;
mod tiers;

pub use big_m::{largest_link, largest_needed_link, tightened_links};
pub use bounds::{Bounds, Estimate, Literal};
pub use flow::{Arc, FlowProblem, Shape};
pub use links::Links;
pub use obstacle::Obstacle;
pub use tariffs::{Band, Tariff, Tariffs};

use crate::model::Model;

/// The structure of one model.
#[derive(Debug)]
pub struct Network<'a> {
    pub model: &'a Model,
    pub bounds: Bounds,
    pub links: Links,
    /// The rows that are more than a variable bound: nodes, or side rows if nothing links them.
    pub rows: Vec<usize>,
    /// The rows that were left out because they are too long.
    pub skipped: Vec<usize>,
}

impl<'a> Network<'a> {
    pub fn new(model: &'a Model, max_row_length: usize) -> Self {
        let bounds = Bounds::new(model);
        let (rows, skipped): (Vec<usize>, Vec<usize>) = (0..model.rows.len())
            .filter(|&row| !model.is_bound_row(&model.rows[row]))
            .partition(|&row| model.rows[row].entries.len() <= max_row_length);
        let links = Links::find(model, &bounds, &rows);
        Self { model, bounds, links, rows, skipped }
    }

    /// The lower and the upper side of a row, once it is scaled so that its arcs cancel.
    pub fn scaled_sides(&self, row: usize) -> [f64; 2] {
        let [a, b] =
            [self.model.rows[row].lhs, self.model.rows[row].rhs].map(|side| self.links.scale[row] * side);
        [a.min(b), a.max(b)]
    }

    /// The number of rows that an arc links to another.
    pub fn linked_rows(&self) -> usize {
        self.links.networks.iter().map(Vec::len).filter(|&rows| rows > 1).sum()
    }
}
