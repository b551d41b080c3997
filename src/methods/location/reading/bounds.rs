//! The model with every column between 0 and a finite upper bound.
//!
//! Tight upper bounds matter: a flow that is at most its client's demand, and is 0 while its site is closed, makes
//! a model with only capacity rows as strong as one with a link for each flow.

use super::obstacle::Obstacle;
use crate::model::{Column, Commodity, Presolved, Row, commodities, needed_amounts};
use crate::tolerance::Number;

/// The passes over the rows for the bounds that they imply.
const PASSES: usize = 3;
/// A bound of this size counts as infinite.
const HUGE: f64 = 1e15;

/// Each column counts from its lower bound. A column that is fixed has the upper bound 0 and stands in no row.
pub struct Shifted {
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    /// The lower bound that each column had.
    pub lower: Vec<f64>,
    pub offset: Number,
    pub commodities: Vec<Commodity>,
}

/// One side of a row, as `sum sign * a * x <= rhs`.
#[derive(Clone, Copy)]
pub struct Side<'a> {
    pub row: &'a Row,
    pub sign: f64,
    pub rhs: f64,
}

impl<'a> Side<'a> {
    /// Yields the finite sides of a row.
    pub fn of(row: &'a Row) -> impl Iterator<Item = Self> {
        let sides = [Self { row, sign: 1.0, rhs: row.rhs }, Self { row, sign: -1.0, rhs: -row.lhs }];
        sides.into_iter().filter(|side| side.rhs.is_finite())
    }

    pub fn terms(self) -> impl Iterator<Item = (usize, f64)> + Clone {
        self.row.entries.iter().map(move |&(column, a)| (column, self.sign * a))
    }
}

impl Shifted {
    pub fn new(presolved: &Presolved) -> Result<Self, Obstacle> {
        let model = &presolved.model;
        let mut columns = model.columns.clone();
        for (column, [lower, upper]) in columns.iter_mut().zip(model.implied_bounds(|_| None, PASSES)) {
            // A lower bound that the rows imply would hide that a closed site has no flow.
            column.lower = if column.lower > -HUGE { column.lower } else { lower };
            column.upper = if upper < column.upper { short(upper) } else { column.upper };
            if column.integer {
                (column.lower, column.upper) = (column.lower.ceil(), column.upper.floor());
            }
        }
        if let Some(column) = columns.iter().position(|column| column.lower <= -HUGE) {
            return Err(Obstacle::Unbounded { column });
        } else if columns.iter().any(|column| column.lower > column.upper) {
            return Err(Obstacle::Contradiction);
        }
        let lower: Vec<f64> = columns.iter().map(|column| column.lower).collect();
        let (rows, offset) = (model.rows.clone(), presolved.offset);
        let mut shifted = Self { columns, rows, lower, offset, commodities: Vec::new() };
        shifted.shift(presolved);
        shifted.commodities = commodities(&shifted.columns, &shifted.rows);
        for (column, bound) in shifted.commodities.iter().flat_map(Commodity::acyclic_bounds) {
            let own = &mut shifted.columns[column];
            own.upper = own.upper.min(if own.integer { bound.round() } else { bound });
        }
        let needed = needed_amounts(&shifted.columns, &shifted.rows);
        shifted
            .columns
            .iter_mut()
            .zip(needed)
            .for_each(|(column, needed)| column.upper = short(needed).min(column.upper));
        shifted.drop_second_choices();
        if let Some(column) = shifted.columns.iter().position(|column| column.upper >= HUGE) {
            return Err(Obstacle::Unbounded { column });
        }
        let Self { columns, rows, .. } = &mut shifted;
        columns.iter_mut().for_each(|column| column.binary = column.integer && column.upper == 1.0);
        rows.iter_mut()
            .for_each(|row| row.entries.retain(|&(column, a)| a != 0.0 && columns[column].upper > 0.0));
        Ok(shifted)
    }

    fn shift(&mut self, presolved: &Presolved) {
        for (index, column) in self.columns.iter_mut().enumerate().filter(|pair| pair.1.lower != 0.0) {
            let lower = Number::given(std::mem::take(&mut column.lower));
            self.offset += presolved.cost(index) * lower;
            column.upper = (Number::given(column.upper) - lower).as_upper_side();
        }
        for row in &mut self.rows {
            let moved = row.entries.iter().filter(|entry| self.lower[entry.0] != 0.0);
            let constant =
                moved.map(|&(column, a)| Number::given(a) * Number::given(self.lower[column])).sum();
            row.subtract([constant; 2]);
        }
    }

    /// A client that at least one of some binaries must serve needs no second one, if they earn nothing and help no
    /// other row. Its row then becomes an equation, which keeps an optimum.
    fn drop_second_choices(&mut self) {
        let mut uses = vec![0_u32; self.columns.len()];
        let terms = self.rows.iter().flat_map(Side::of).flat_map(Side::terms);
        terms.filter(|term| term.1 < 0.0).for_each(|term| uses[term.0] += 1);
        for row in &mut self.rows {
            let is_spare = |&(column, a): &(usize, f64), side: f64| {
                let own = &self.columns[column];
                a == side && own.integer && own.cost >= 0.0 && uses[column] == 1
            };
            if row.rhs == f64::INFINITY
                && row.lhs > 0.0
                && row.entries.iter().all(|own| is_spare(own, row.lhs))
            {
                row.rhs = row.lhs;
            } else if row.lhs == f64::NEG_INFINITY
                && row.rhs < 0.0
                && row.entries.iter().all(|own| is_spare(own, row.rhs))
            {
                row.lhs = row.rhs;
            }
        }
    }
}

/// Takes an upper bound that was moved out by its errors back to the whole number that it stands for, if any.
fn short(upper: f64) -> f64 {
    let whole = upper.round();
    if (0.0..=16.0 * f64::EPSILON * whole.abs()).contains(&(upper - whole)) { whole } else { upper }
}
