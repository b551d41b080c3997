//! Which variables a binary forces to 0 when it is 0.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::{Model, Row};

/// Columns that are followed from one binary, for each entry of the model on average.
const WORK_PER_ENTRY: usize = 20;

/// A row `sum a x <= sum m y`, with positive coefficients and every `x` from 0.
pub struct Closing {
    pub closed: Vec<(usize, f64)>,
    pub closers: Vec<(usize, f64)>,
}

impl Closing {
    pub fn of(model: &Model, row: &Row) -> Option<Self> {
        let sign = match (row.lhs, row.rhs) {
            (f64::NEG_INFINITY, 0.0) => 1.0,
            (0.0, f64::INFINITY) => -1.0,
            _ => return None,
        };
        let side = |sign: f64| {
            row.entries
                .iter()
                .filter(|entry| sign * entry.1 > 0.0)
                .map(|&(column, a)| (column, a.abs()))
                .collect()
        };
        let closing = Self { closed: side(sign), closers: side(-sign) };
        closing.closed.iter().all(|entry| model.columns[entry.0].lower == 0.0).then_some(closing)
    }

    /// The binary and its `m`, if it alone closes several flows.
    pub fn sole_indicator(&self, model: &Model) -> Option<(usize, f64)> {
        let [(indicator, m)] = self.closers[..] else { return None };
        let has_flows =
            self.closed.len() > 1 && self.closed.iter().all(|entry| !model.columns[entry.0].binary);
        (has_flows && model.columns[indicator].binary).then_some((indicator, m))
    }
}

/// For each binary that closes more than one other variable, all of those, directly or through others.
pub fn closed_by_binaries(model: &Model) -> BTreeMap<usize, BTreeSet<usize>> {
    let closings: Vec<Closing> = model.rows.iter().filter_map(|row| Closing::of(model, row)).collect();
    let mut rows_of = vec![Vec::new(); model.columns.len()];
    for closing in &closings {
        closing.closers.iter().for_each(|entry| rows_of[entry.0].push(closing));
    }
    let mut budget = WORK_PER_ENTRY * model.rows.iter().map(|row| row.entries.len()).sum::<usize>();
    let mut found = BTreeMap::new();
    for binary in
        (0..rows_of.len()).filter(|&column| model.columns[column].binary && !rows_of[column].is_empty())
    {
        let (mut zeros, mut open) = (BTreeSet::from([binary]), vec![binary]);
        while let Some(column) = open.pop().filter(|_| budget > 0) {
            for closing in &rows_of[column] {
                budget = budget.saturating_sub(closing.closers.len() + closing.closed.len());
                if closing.closers.iter().all(|entry| zeros.contains(&entry.0)) {
                    open.extend(
                        closing.closed.iter().map(|entry| entry.0).filter(|&other| zeros.insert(other)),
                    );
                }
            }
        }
        zeros.remove(&binary);
        found.extend((zeros.len() > 1).then_some((binary, zeros)));
    }
    found
}
