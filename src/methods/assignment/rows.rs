//! The part that each row of a model plays in an assignment problem.
//!
//! A *gate* is a binary that opens a site: the only negative entry of a row `... <= 0`.

use std::collections::BTreeMap;

use crate::model::{Model, Row};
use crate::tolerance::Number;

/// `sum weight * column <= room`, and all of them are 0 unless the gate is 1.
#[derive(Debug, Default)]
pub struct Capacity {
    pub entries: Vec<(usize, f64)>,
    pub room: f64,
    pub gate: Option<usize>,
}

#[derive(Debug, Default)]
pub struct Rows {
    /// For each column.
    pub client_of: Vec<Option<u32>>,
    /// For each client, whether it may stay unserved.
    pub may_wait: Vec<bool>,
    pub capacities: Vec<Capacity>,
    /// The clients' columns that no capacity holds.
    pub loose: Vec<usize>,
    /// The least and the most open gates, if a row counts them.
    pub open: Option<[usize; 2]>,
    /// Any other rows in the gates alone, as `... >= lhs`.
    pub covers: Vec<Row>,
}

impl Rows {
    /// `None` if a row or a column has no part. `model` is plain.
    pub fn new(model: &Model) -> Option<Self> {
        let is_binary = |column: usize| {
            model.columns[column].integer
                && [model.columns[column].lower, model.columns[column].upper] == [0.0, 1.0]
        };
        let rows = without_forbidden(model.rows.iter().map(|row| upright(model, row)).collect());
        let mut is_used = vec![false; model.columns.len()];
        model.rows.iter().flat_map(|row| &row.entries).for_each(|entry| is_used[entry.0] = true);
        let is_gone = |column: usize| [model.columns[column].lower, model.columns[column].upper] == [0.0; 2];
        (0..is_used.len())
            .all(|column| if is_used[column] { is_binary(column) } else { is_gone(column) })
            .then_some(())?;

        let mut is_gate = vec![false; is_used.len()];
        rows.iter().filter_map(gate).for_each(|gate| is_gate[gate.0] = true);
        let gates = is_gate.iter().filter(|&&is_gate| is_gate).count();
        let mut found = Self { client_of: vec![None; is_used.len()], ..Self::default() };
        let mut gate_of = vec![None; is_used.len()];
        for row in &rows {
            let own_gates = row.entries.iter().filter(|entry| is_gate[entry.0]).count();
            let entries: Vec<_> = row.entries.iter().copied().filter(|entry| !is_gate[entry.0]).collect();
            if let Some((gate, room)) = gate(row).filter(|_| own_gates == 1) {
                for &(column, _) in &entries {
                    (*gate_of[column].get_or_insert(gate) == gate).then_some(())?;
                }
                if entries.iter().map(|entry| entry.1).sum::<f64>() > room {
                    found.capacities.push(Capacity { entries, room, gate: Some(gate) });
                }
            } else if row.entries.iter().any(|entry| entry.1 < 0.0) || (own_gates > 0 && !entries.is_empty())
            {
                return None;
            } else if let Some(counts) = counts(row).filter(|_| own_gates > 0 && own_gates == gates) {
                let [least, most] = found.open.unwrap_or([0, gates]);
                found.open = Some([least.max(counts[0]), most.min(counts[1])]);
            } else if own_gates > 0 {
                row.rhs.is_infinite().then_some(())?;
                found.covers.push(row.clone());
            } else if let Some(least) = counts(row).and_then(|counts| least_served(model, row, counts)) {
                for &(column, _) in &entries {
                    found.client_of[column].replace(found.may_wait.len() as u32).is_none().then_some(())?;
                }
                found.may_wait.push(least == 0);
            } else {
                (row.lhs <= 0.0 && row.rhs > 0.0).then_some(())?;
                found.capacities.push(Capacity { entries, room: row.rhs, gate: None });
            }
        }
        found.join_gates(&gate_of, &is_gate)?;
        Some(found)
    }

    /// Makes each gate that of one capacity, and of all its columns and no others.
    fn join_gates(&mut self, gate_of: &[Option<usize>], is_gate: &[bool]) -> Option<()> {
        let (mut is_held, mut site_of) = (vec![false; gate_of.len()], BTreeMap::new());
        for (site, capacity) in self.capacities.iter_mut().enumerate() {
            capacity.gate = gate_of[capacity.entries.first()?.0];
            capacity.gate.is_none_or(|gate| site_of.insert(gate, site).is_none()).then_some(())?;
            for &(column, _) in &capacity.entries {
                (gate_of[column] == capacity.gate && !std::mem::replace(&mut is_held[column], true))
                    .then_some(())?;
            }
        }
        for gate in (0..is_gate.len()).filter(|&column| is_gate[column]) {
            site_of.entry(gate).or_insert_with(|| {
                self.capacities.push(Capacity { gate: Some(gate), ..Capacity::default() });
                self.capacities.len() - 1
            });
        }
        for column in (0..gate_of.len()).filter(|&column| !is_held[column]) {
            match gate_of[column] {
                Some(gate) => self.capacities[site_of[&gate]].entries.push((column, 0.0)),
                None => self.loose.extend(self.client_of[column].map(|_| column)),
            }
        }
        Some(())
    }

    /// Whether the row asks no more than that the open sites can hold all clients.
    pub fn implies(&self, cover: &Row) -> bool {
        let mut least: Vec<f64> =
            self.may_wait.iter().map(|&may_wait| if may_wait { 0.0 } else { f64::INFINITY }).collect();
        let weights = self.capacities.iter().flat_map(|capacity| capacity.entries.iter().copied());
        for (column, weight) in weights.chain(self.loose.iter().map(|&column| (column, 0.0))) {
            self.client_of[column]
                .inspect(|&client| least[client as usize] = least[client as usize].min(weight));
        }
        let ratio =
            |capacity: &Capacity| capacity.gate.map_or(0.0, |gate| cover.coefficient(gate)) / capacity.room;
        let scale = self.capacities.iter().map(ratio).fold(f64::INFINITY, f64::min);
        let held = Number::given(scale) * least.into_iter().map(Number::given).sum();
        !held.value.is_nan() && !held.is_below(Number::given(cover.lhs))
    }
}

/// The row without a side that cannot bind. It has no negative entry, or else reads as `<=`, if it can.
fn upright(model: &Model, row: &Row) -> Row {
    let [least, most] = row.range(|column| [model.columns[column].lower, model.columns[column].upper]);
    let lhs = if row.lhs > least { row.lhs } else { f64::NEG_INFINITY };
    let row = Row { lhs, rhs: if row.rhs < most { row.rhs } else { f64::INFINITY }, ..row.clone() };
    let has = |sign: f64| row.entries.iter().any(|entry| sign * entry.1 > 0.0);
    if has(-1.0) && (!has(1.0) || row.rhs.is_infinite()) { row.scaled(-1.0) } else { row }
}

/// Takes out the columns that a row holds at 0, as it does after the user has fixed others.
fn without_forbidden(mut rows: Vec<Row>) -> Vec<Row> {
    let forbids =
        |row: &mut Row| row.rhs == 0.0 && row.lhs <= 0.0 && row.entries.iter().all(|entry| entry.1 > 0.0);
    let mut forbidden: Vec<usize> =
        rows.extract_if(.., forbids).flat_map(|row| row.entries).map(|entry| entry.0).collect();
    forbidden.sort_unstable();
    rows.iter_mut().for_each(|row| row.entries.retain(|entry| forbidden.binary_search(&entry.0).is_err()));
    rows
}

/// The row's gate, and the room that it opens.
fn gate(row: &Row) -> Option<(usize, f64)> {
    let mut negative = row.entries.iter().filter(|entry| entry.1 < 0.0);
    let &(column, coefficient) = negative.next().filter(|_| row.rhs == 0.0 && row.lhs.is_infinite())?;
    negative.next().is_none().then_some((column, -coefficient))
}

/// The least and the most columns at 1, if all have the same coefficient.
fn counts(row: &Row) -> Option<[usize; 2]> {
    let each = row.entries.first()?.1;
    let is_even = row.entries.iter().all(|entry| entry.1 == each) && row.rhs >= 0.0;
    let [least, most] = row.room(Number::given(each), Default::default());
    is_even.then(|| [least.least().ceil() as usize, most.most() as usize])
}

/// 0 or 1, if the row is a client's. Serving it twice does not pay unless a cost is negative.
fn least_served(model: &Model, row: &Row, counts: [usize; 2]) -> Option<usize> {
    let has_no_gain = || row.entries.iter().all(|entry| model.columns[entry.0].cost >= 0.0);
    match counts {
        [least @ 0..=1, 1] => Some(least),
        [1, most] if most > 1 && has_no_gain() => Some(1),
        _ => None,
    }
}
