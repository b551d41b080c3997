//! Which integers of a model are indicators.

use crate::model::{Model, Row};

/// With fewer indicators than this, the whole model is as small as a neighbourhood.
const LEAST_INDICATORS: usize = 30;

/// Whether raising a column with this coefficient makes room in the row, and never uses any.
pub fn makes_room(row: &Row, coefficient: f64) -> bool {
    let [helped, hurt] = if coefficient < 0.0 { [row.rhs, row.lhs] } else { [row.lhs, row.rhs] };
    helped.is_finite() && hurt.is_infinite()
}

/// Returns the integers that make room for a continuous flow in some row, unless they are few or a minority.
pub fn indicators(model: &Model) -> Option<Vec<usize>> {
    let is_free = |column: usize| model.columns[column].lower < model.columns[column].upper;
    let (mut is_indicator, mut is_used) =
        (vec![false; model.columns.len()], vec![false; model.columns.len()]);
    for row in &model.rows {
        let has_flow = row.entries.iter().any(|&(own, a)| !model.columns[own].integer && !makes_room(row, a));
        for &(column, a) in row.entries.iter().filter(|own| model.columns[own.0].integer && is_free(own.0)) {
            is_used[column] = true;
            is_indicator[column] |= has_flow && makes_room(row, a) && model.columns[column].lower == 0.0;
        }
    }
    let found: Vec<usize> = (0..is_indicator.len()).filter(|&column| is_indicator[column]).collect();
    let integers = is_used.iter().filter(|&&is_used| is_used).count();
    (found.len() >= LEAST_INDICATORS && 3 * found.len() >= 2 * integers).then_some(found)
}
