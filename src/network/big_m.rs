//! Big-M links between flows and their indicators, through which a solver's tolerance can let flow leak.
//!
//! The rows looked for are `sum a_j x_j + b y <= side` with one binary `y`, such as `x - 1e9 y <= 0`.

use crate::model::{Model, Row};
use crate::tolerance::Number;

/// Passes over the rows to derive bounds. Each reaches at least one stage further into a network.
const PASSES: usize = 8;
/// A big-M is replaced if it is `BIG` times the row's other coefficients, and `EXCESS` times what is needed.
const BIG: f64 = 1e4;
const EXCESS: f64 = 10.0;

/// The largest amount that one step of an integer switches on, or 0 if none does.
pub fn largest_link(model: &Model) -> f64 {
    let weights = model.weights();
    let amount = |row: &Row| {
        let has_continuous = row.entries.iter().any(|entry| !model.columns[entry.0].integer);
        let is_switch = |column: usize| {
            if has_continuous { model.columns[column].integer } else { model.columns[column].binary }
        };
        let largest = |switches: bool| {
            let entries = row.entries.iter().filter(|entry| is_switch(entry.0) == switches);
            entries.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
        };
        let (&(_, b), &(flow, a)) = (largest(true)?, largest(false)?);
        // In `x <= y` the flow is a share of some amount, which is its largest coefficient in the model.
        let is_share = row.entries.len() == 2 && a.abs() == b.abs();
        Some(if is_share { weights[flow] } else { (b / a).abs() })
    };
    model.rows.iter().filter_map(amount).fold(0.0, f64::max)
}

/// For each row whose big-M is far above what the other rows let pass: its index, and a row with the
/// same solutions and the least such M.
pub fn tightened_links(model: &Model) -> Vec<(usize, Row)> {
    let bounds = model.implied_bounds(|_| None, PASSES);
    let tighten = |(index, row): (usize, &Row)| Some((index, tightened(model, &bounds, row)?));
    model.rows.iter().enumerate().filter_map(tighten).collect()
}

/// The [`largest_link`] that remains after [`tightened_links`], if it is at least `threshold`.
pub fn largest_needed_link(model: &Model, threshold: f64) -> Option<f64> {
    if largest_link(model) < threshold {
        return None;
    }
    let mut tight = model.clone();
    tightened_links(model).into_iter().for_each(|(index, row)| tight.rows[index] = row);
    Some(largest_link(&tight)).filter(|&largest| largest >= threshold)
}

/// Reads the row as `flows + b y <= side`, and returns it with the least `|b|` that the bounds of the flows allow.
/// Returns `None` unless that is far smaller.
fn tightened(model: &Model, bounds: &[[f64; 2]], row: &Row) -> Option<Row> {
    let (sign, side) = match (row.lhs.is_finite(), row.rhs.is_finite()) {
        (false, true) => (1.0, row.rhs),
        (true, false) => (-1.0, -row.lhs),
        _ => return None,
    };
    let (switches, mut entries): (Vec<_>, Vec<_>) = row
        .entries
        .iter()
        .map(|&(column, a)| (column, sign * a))
        .partition(|entry| model.columns[entry.0].binary);
    let [(switch, b)] = switches[..] else { return None };
    let scale = entries.iter().map(|entry| entry.1.abs()).reduce(f64::max)?;
    let term =
        |&(column, a): &(usize, f64)| Number::given(a) * Number::given(bounds[column][usize::from(a > 0.0)]);
    let most = entries.iter().map(term).sum::<Number>().as_upper_side();
    let closed = Number::given(side) - Number::given(b.max(0.0));
    let needed = (Number::exact(most) - closed).as_upper_side();
    if !(b.abs() >= BIG * scale && needed > 0.0 && EXCESS * needed <= b.abs()) {
        return None;
    }
    entries.push((switch, needed.copysign(b)));
    let rhs = if b < 0.0 { side } else { most.max(closed.value + needed) };
    Some(Row { lhs: f64::NEG_INFINITY, rhs, entries, auxiliary: false })
}
