//! Which variables a binary forces to 0 when it is 0, through rows `sum a x <= sum m y`.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::{Model, Row};

/// The row entries that the whole search may visit, for each entry of the model.
const WORK_PER_ENTRY: usize = 20;

/// A row `sum a x <= sum m y` with positive coefficients, in which each flow `x` has the lower bound 0.
pub struct ForcingRow {
    pub flows: Vec<(usize, f64)>,
    pub switches: Vec<(usize, f64)>,
}

impl ForcingRow {
    pub fn of(model: &Model, row: &Row) -> Option<Self> {
        let sign = match (row.lhs, row.rhs) {
            (f64::NEG_INFINITY, 0.0) => 1.0,
            (0.0, f64::INFINITY) => -1.0,
            _ => return None,
        };
        let side = |sign: f64| {
            let entries = row.entries.iter().filter(|entry| sign * entry.1 > 0.0);
            entries.map(|&(column, a)| (column, a.abs())).collect()
        };
        let forcing = Self { flows: side(sign), switches: side(-sign) };
        forcing.flows.iter().all(|entry| model.columns[entry.0].lower == 0.0).then_some(forcing)
    }

    /// The binary `y` and its `m`, if the row is `sum a x <= m y` with several flows, none of them binary.
    pub fn sole_indicator(&self, model: &Model) -> Option<(usize, f64)> {
        let [(indicator, m)] = self.switches[..] else { return None };
        let has_flows = self.flows.len() > 1 && self.flows.iter().all(|entry| !model.columns[entry.0].binary);
        (has_flows && model.columns[indicator].binary).then_some((indicator, m))
    }
}

/// For each binary that forces several variables to 0, directly or through others, the set of those variables.
pub fn closed_by_binaries(model: &Model) -> BTreeMap<usize, BTreeSet<usize>> {
    let forcing_rows: Vec<_> = model.rows.iter().filter_map(|row| ForcingRow::of(model, row)).collect();
    let mut rows_of = vec![Vec::new(); model.columns.len()];
    for forcing in &forcing_rows {
        forcing.switches.iter().for_each(|entry| rows_of[entry.0].push(forcing));
    }
    let mut budget = WORK_PER_ENTRY * model.rows.iter().map(|row| row.entries.len()).sum::<usize>();
    let mut found = BTreeMap::new();
    let is_switch = |&column: &usize| model.columns[column].binary && !rows_of[column].is_empty();
    for binary in (0..rows_of.len()).filter(is_switch) {
        let (mut zeros, mut pending) = (BTreeSet::from([binary]), vec![binary]);
        while let Some(column) = pending.pop().filter(|_| budget > 0) {
            for forcing in &rows_of[column] {
                budget = budget.saturating_sub(forcing.switches.len() + forcing.flows.len());
                if forcing.switches.iter().all(|entry| zeros.contains(&entry.0)) {
                    let flows = forcing.flows.iter().map(|entry| entry.0);
                    pending.extend(flows.filter(|&flow| zeros.insert(flow)));
                }
            }
        }
        zeros.remove(&binary);
        if zeros.len() > 1 {
            found.insert(binary, zeros);
        }
    }
    found
}
