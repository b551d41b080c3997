//! Finds the networks among a model's rows: a factor `s_i` for each row under which shared variables cancel.
//!
//! A variable `j` is an arc between rows `i` and `k` if `s_i a_ij + s_k a_kj = 0`.
//!
//! Rows join greedily, the most node-like first. A variable links the first two rows that take it.
//! Nothing here bears on validity: a variable that is not linked is merely bounded, not cancelled.

use std::collections::{BTreeMap, BTreeSet};

use super::bounds::Bounds;
use crate::model::{Model, Row};

/// Relative difference up to which two scaled coefficients cancel.
const CANCELS: f64 = 1e-12;
/// Networks whose scales differ by more are taken apart.
const MAX_SCALE_RANGE: f64 = 1e9;

/// An entry of a row: the row's index and the coefficient.
pub type End = (usize, f64);

#[derive(Debug)]
pub struct Links {
    /// For each row, the factor it is added with.
    pub scale: Vec<f64>,
    /// The rows of each network. A row without links is a network by itself.
    pub networks: Vec<Vec<usize>>,
    /// For each column, the two entries that cancel.
    pub arcs: Vec<Option<[End; 2]>>,
}

impl Links {
    /// Links the given rows of the model.
    pub fn find(model: &Model, bounds: &Bounds, rows: &[usize]) -> Self {
        let mut linkable = vec![true; model.columns.len()];
        for column in (0..model.columns.len()).filter(|&column| !model.columns[column].binary) {
            if let Some(switch) = bounds.switch(column) {
                linkable[switch.column as usize] = false;
            }
        }
        let is_charged = |column: usize| !model.columns[column].binary && bounds.switch(column).is_some();
        Self::join(model, ordered(model, rows, 1), linkable, false, is_charged)
    }

    /// Links only rows whose every variable cancels or stands in no other linked row, so that they are the nodes of a
    /// graph. A side row can pass for a node and displace several, so this tries short rows first and then long rows
    /// first, and keeps the graph with more pairs of adjacent nodes.
    pub fn nodes(model: &Model, rows: &[usize], is_charged: &[bool]) -> Self {
        let join = |by_length| {
            let linkable = vec![true; model.columns.len()];
            Self::join(model, ordered(model, rows, by_length), linkable, true, |column| is_charged[column])
        };
        let size = |links: &Self| {
            let pairs = links.arcs.iter().flatten().map(|[a, b]| (a.0.min(b.0), a.0.max(b.0)));
            (pairs.collect::<BTreeSet<_>>().len(), links.networks.len())
        };
        let (short, long) = (join(1), join(-1));
        if size(&short) > size(&long) { short } else { long }
    }

    fn join(
        model: &Model,
        rows: Vec<usize>,
        linkable: Vec<bool>,
        is_strict: bool,
        is_charged: impl Fn(usize) -> bool,
    ) -> Self {
        let mut linker = Linker {
            links: Self {
                scale: vec![1.0; model.rows.len()],
                networks: Vec::new(),
                arcs: vec![None; model.columns.len()],
            },
            network_of: vec![0; model.rows.len()],
            waiting: vec![None; model.columns.len()],
            linkable,
            is_strict,
        };
        for index in rows {
            linker.add(index, &model.rows[index]);
        }
        linker.finish(is_charged)
    }
}

/// Puts the most node-like rows first: those with one size of coefficient, and then equations. Ties go to the shorter
/// row if `by_length` is 1, and to the longer if it is -1.
fn ordered(model: &Model, rows: &[usize], by_length: isize) -> Vec<usize> {
    let mut order = rows.to_vec();
    order.sort_by_cached_key(|&index| {
        let row = &model.rows[index];
        (!has_uniform_coefficients(model, row), row.lhs != row.rhs, by_length * row.entries.len() as isize)
    });
    order
}

fn has_uniform_coefficients(model: &Model, row: &Row) -> bool {
    let mut sizes =
        row.entries.iter().filter(|entry| !model.columns[entry.0].binary).map(|entry| entry.1.abs());
    sizes.next().is_none_or(|first| sizes.all(|size| size == first))
}

struct Linker {
    links: Links,
    network_of: Vec<usize>,
    /// For each column, the entry that waits for a second one.
    waiting: Vec<Option<End>>,
    /// For each column, whether it may link two rows. Indicators may not.
    linkable: Vec<bool>,
    /// Whether one clash keeps a row out. An entry clashes if its variable is linked already or does not cancel.
    is_strict: bool,
}

impl Linker {
    fn add(&mut self, index: usize, row: &Row) {
        self.network_of[index] = self.links.networks.len();
        self.links.networks.push(vec![index]);
        if row.auxiliary {
            return;
        }
        // The first shared variable fixes the factor by which another network must be scaled.
        let mut factors: BTreeMap<usize, f64> = BTreeMap::new();
        let (mut fitting, mut clashes) = (Vec::new(), 0);
        for &(column, coefficient) in row.entries.iter().filter(|entry| self.linkable[entry.0]) {
            if self.links.arcs[column].is_some() {
                clashes += 1;
            } else if let Some((other, theirs)) = self.waiting[column] {
                let needed = -coefficient / (self.links.scale[other] * theirs);
                let factor = *factors.entry(self.network_of[other]).or_insert(needed);
                if (needed - factor).abs() <= CANCELS * factor.abs() {
                    fitting.push((column, coefficient));
                } else {
                    clashes += 1;
                }
            } else {
                fitting.push((column, coefficient));
            }
        }
        // A row that mostly clashes is a side constraint, such as a budget over all flows.
        if clashes > if self.is_strict { 0 } else { fitting.len() } {
            return;
        }
        for (column, coefficient) in fitting {
            match self.waiting[column].take() {
                Some(other) => self.links.arcs[column] = Some([other, (index, coefficient)]),
                None => self.waiting[column] = Some((index, coefficient)),
            }
        }
        for (network, factor) in factors {
            self.merge(self.network_of[index], network, factor * self.links.scale[index]);
        }
    }

    /// Joins `other`, scaled by `factor`, to `network`. The rows of the smaller network are the ones that move.
    fn merge(&mut self, network: usize, other: usize, factor: f64) {
        let networks = &mut self.links.networks;
        if networks[other].len() > networks[network].len() {
            return self.merge(other, network, 1.0 / factor);
        }
        for row in std::mem::take(&mut networks[other]) {
            self.links.scale[row] *= factor;
            self.network_of[row] = network;
            networks[network].push(row);
        }
    }

    /// Keeps the networks that have an arc with a fixed charge, scaled so that the first such arc has coefficients ±1.
    fn finish(mut self, is_charged: impl Fn(usize) -> bool) -> Links {
        let links = &mut self.links;
        let mut unit = vec![None; links.networks.len()];
        for (column, arc) in links.arcs.iter().enumerate() {
            // In lot sizing the charges are on arcs from outside, and only stocks link the rows.
            if let Some((row, coefficient)) = arc.map(|ends| ends[0]).or(self.waiting[column])
                && links.networks[self.network_of[row]].len() > 1
                && is_charged(column)
            {
                unit[self.network_of[row]].get_or_insert((links.scale[row] * coefficient).abs());
            }
        }
        let mut kept = vec![false; unit.len()];
        for (network, mut rows) in std::mem::take(&mut links.networks).into_iter().enumerate() {
            let in_range = |unit: &f64| {
                rows.iter().all(|&row| {
                    (1.0 / MAX_SCALE_RANGE..MAX_SCALE_RANGE).contains(&(links.scale[row] / unit).abs())
                })
            };
            if let Some(unit) = unit[network].filter(in_range) {
                rows.iter().for_each(|&row| links.scale[row] /= unit);
                rows.sort_unstable();
                links.networks.push(rows);
                kept[network] = true;
            } else {
                rows.iter().for_each(|&row| links.scale[row] = 1.0);
                links.networks.extend(rows.into_iter().map(|row| vec![row]));
            }
        }
        for arc in &mut links.arcs {
            arc.take_if(|ends| !kept[self.network_of[ends[0].0]]);
        }
        self.links
    }
}
