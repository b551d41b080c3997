//! The part that each row of a model plays in an assignment problem. All variables are binary.
//!
//! ```text
//! sum_i x_ij = 1,  <= 1  or  >= 1     a client's row
//! sum_j w_ij x_ij <= C_i y_i          a site's capacity, where the indicator y_i may be missing
//! x_ij <= y_i,  sum_j x_ij <= n y_i   links
//! least <= sum_i y_i <= most          a count of the open sites
//! sum_i C_i y_i >= D                  a cover, which the other rows must imply
//! ```
//!
//! An *indicator* is the only negative entry of a row `... <= 0`.

use std::collections::{BTreeMap, BTreeSet};

use super::obstacle::Obstacle;
use super::problem::Count;
use crate::model::{Model, Row};
use crate::tolerance::Number;

/// `sum weight * column <= room`, and all columns are 0 unless the indicator is 1.
#[derive(Debug, Default)]
pub struct Capacity {
    /// The row that says so, or one of the links if the site has only those.
    pub row: usize,
    pub entries: Vec<(usize, f64)>,
    pub room: f64,
    pub indicator: Option<usize>,
}

#[derive(Debug, Default)]
pub struct Rows {
    /// The client of each column that is a choice.
    pub client_of: Vec<Option<u32>>,
    /// For each client, whether it may stay unserved.
    pub may_wait: Vec<bool>,
    pub capacities: Vec<Capacity>,
    /// The clients' columns that no capacity holds.
    pub loose: Vec<usize>,
    /// The limits on the open sites, if a row counts them.
    pub open: Option<Count>,
}

/// The indicator of a row, and the room that it opens.
struct Link {
    indicator: usize,
    room: f64,
}

impl Rows {
    /// Reads a presolved model.
    pub fn new(model: &Model) -> Result<Self, Obstacle> {
        require_binaries(model)?;
        let rows = normalised_rows(model);
        // Each indicator has the first row that makes it one.
        let mut indicators = BTreeMap::new();
        for (index, row) in &rows {
            link(row).map(|link| indicators.entry(link.indicator).or_insert(*index));
        }
        let mut found = Self { client_of: vec![None; model.columns.len()], ..Self::default() };
        let (mut indicator_of, mut clients, mut covers) =
            (vec![None; model.columns.len()], Vec::new(), Vec::new());
        for &(index, ref row) in &rows {
            let (own_indicators, entries): (Vec<_>, Vec<_>) =
                row.entries.iter().copied().partition(|entry| indicators.contains_key(&entry.0));
            let is_mixed = !own_indicators.is_empty() && !entries.is_empty();
            if let Some(Link { indicator, room }) = link(row).filter(|_| own_indicators.len() == 1) {
                if let Some(&(column, _)) =
                    entries.iter().find(|entry| *indicator_of[entry.0].get_or_insert(indicator) != indicator)
                {
                    return Err(false_link(model, &rows, &indicators)
                        .unwrap_or(Obstacle::Overlap { row: index, column }));
                }
                if entries.iter().map(|entry| entry.1).sum::<f64>() > room {
                    found.capacities.push(Capacity { row: index, entries, room, indicator: Some(indicator) });
                }
            } else if is_mixed || row.entries.iter().any(|entry| entry.1 < 0.0) {
                return Err(false_link(model, &rows, &indicators).unwrap_or(Obstacle::SideRow { row: index }));
            } else if let Some(count) =
                count(row).filter(|_| entries.is_empty() && own_indicators.len() == indicators.len())
            {
                let Count { least, most } = found.open.unwrap_or(Count { least: 0, most: indicators.len() });
                found.open = Some(Count { least: least.max(count.least), most: most.min(count.most) });
            } else if !own_indicators.is_empty() && row.rhs.is_infinite() {
                covers.push((index, row));
            } else if let Some(may_wait) = as_client(model, row).filter(|_| own_indicators.is_empty()) {
                clients.push(Candidate { row: index, entries: &row.entries, is_doubtful: may_wait });
                found.may_wait.push(may_wait);
            } else if own_indicators.is_empty() && !entries.is_empty() && row.lhs <= 0.0 && row.rhs > 0.0 {
                found.capacities.push(Capacity { row: index, entries, room: row.rhs, indicator: None });
            } else {
                return Err(Obstacle::SideRow { row: index });
            }
        }
        for (candidate, client) in clients.iter().zip(0..) {
            candidate.entries.iter().for_each(|&(column, _)| found.client_of[column] = Some(client));
        }
        require_disjoint(model, clients)?;
        let capacities = found.capacities.iter();
        let candidates = capacities.map(|own| Candidate {
            row: own.row,
            entries: &own.entries,
            is_doubtful: own.indicator.is_none(),
        });
        require_disjoint(model, candidates.collect())?;
        found.join_indicators(&indicator_of, &indicators)?;
        match covers.into_iter().find(|(_, cover)| !found.implies(cover)) {
            Some((row, _)) => Err(Obstacle::SideRow { row }),
            None => Ok(found),
        }
    }

    /// Makes each indicator that of one capacity, and of all its columns and no others.
    fn join_indicators(
        &mut self,
        indicator_of: &[Option<usize>],
        indicators: &BTreeMap<usize, usize>,
    ) -> Result<(), Obstacle> {
        let (mut is_held, mut site_of) = (vec![false; indicator_of.len()], BTreeMap::new());
        for (site, capacity) in self.capacities.iter_mut().enumerate() {
            let indicator = capacity.entries.first().and_then(|entry| indicator_of[entry.0]);
            let is_shared = indicator.is_some_and(|indicator| site_of.insert(indicator, site).is_some());
            if is_shared || capacity.entries.iter().any(|entry| indicator_of[entry.0] != indicator) {
                return Err(Obstacle::MixedIndicators { row: capacity.row });
            }
            capacity.indicator = indicator;
            capacity.entries.iter().for_each(|entry| is_held[entry.0] = true);
        }
        for (&indicator, &row) in indicators {
            site_of.entry(indicator).or_insert_with(|| {
                self.capacities.push(Capacity { row, indicator: Some(indicator), ..Capacity::default() });
                self.capacities.len() - 1
            });
        }
        for column in (0..indicator_of.len()).filter(|&column| !is_held[column]) {
            match indicator_of[column] {
                Some(indicator) => self.capacities[site_of[&indicator]].entries.push((column, 0.0)),
                None => self.loose.extend(self.client_of[column].map(|_| column)),
            }
        }
        Ok(())
    }

    /// Whether the row asks no more than that the open sites can hold all clients.
    fn implies(&self, cover: &Row) -> bool {
        let mut least: Vec<f64> =
            self.may_wait.iter().map(|&may_wait| if may_wait { 0.0 } else { f64::INFINITY }).collect();
        let weights = self.capacities.iter().flat_map(|capacity| capacity.entries.iter().copied());
        for (column, weight) in weights.chain(self.loose.iter().map(|&column| (column, 0.0))) {
            if let Some(client) = self.client_of[column] {
                least[client as usize] = least[client as usize].min(weight);
            }
        }
        let ratio = |own: &Capacity| own.indicator.map_or(0.0, |column| cover.coefficient(column)) / own.room;
        let scale = self.capacities.iter().map(ratio).fold(f64::INFINITY, f64::min);
        let held = Number::given(scale) * least.into_iter().map(Number::given).sum();
        !held.value.is_nan() && !held.is_below(Number::given(cover.lhs))
    }
}

/// Whether most of the columns that a presolved model uses are in rows that look like clients'.
pub fn has_clients(model: &Model) -> bool {
    let is_client = |row: &&Row| row.entries.len() > 2 && as_client(model, row).is_some();
    let columns = |rows: &mut dyn Iterator<Item = &Row>| -> BTreeSet<usize> {
        rows.flat_map(|row| &row.entries).map(|entry| entry.0).collect()
    };
    let rows = normalised_rows(model);
    2 * columns(&mut rows.iter().map(|(_, row)| row).filter(is_client)).len()
        > columns(&mut model.rows.iter()).len()
}

/// Fails unless each column in a row is binary, and presolving has removed all others.
fn require_binaries(model: &Model) -> Result<(), Obstacle> {
    let mut is_used = vec![false; model.columns.len()];
    model.rows.iter().flat_map(|row| &row.entries).for_each(|entry| is_used[entry.0] = true);
    let fits = |column: usize| {
        let own = model.columns[column];
        own.lower == 0.0 && if is_used[column] { own.integer && own.upper == 1.0 } else { own.upper == 0.0 }
    };
    (0..is_used.len())
        .find(|&column| !fits(column))
        .map_or(Ok(()), |column| Err(Obstacle::NotBinary { column }))
}

/// A row that looks like a client's or like a capacity.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    row: usize,
    entries: &'a [(usize, f64)],
    /// Whether side rows often look like this one: a client that may wait, or a capacity without an indicator.
    is_doubtful: bool,
}

/// Fails if two candidates share a column. The true ones partition the columns, so it blames a row that is left
/// out of the better of two greedy partitions: one from the shortest rows up, and one from the longest down.
fn require_disjoint(model: &Model, mut candidates: Vec<Candidate>) -> Result<(), Obstacle> {
    let mut partition = |sign: isize| {
        candidates.sort_by_key(|own| (own.is_doubtful, sign * own.entries.len() as isize, own.row));
        let (mut is_held, mut rows, mut columns, mut obstacle) =
            (vec![false; model.columns.len()], 0, 0, None);
        for &Candidate { row, entries, .. } in &candidates {
            if let Some(&(column, _)) = entries.iter().find(|entry| is_held[entry.0]) {
                obstacle = obstacle.or(Some(Obstacle::Overlap { row, column }));
            } else {
                entries.iter().for_each(|entry| is_held[entry.0] = true);
                (rows, columns) = (rows + 1, columns + entries.len());
            }
        }
        let quality = (rows > 1, columns, rows);
        (quality, obstacle)
    };
    let (up, down) = (partition(1), partition(-1));
    std::cmp::max_by_key(up, down, |&(quality, _)| quality).1.map_or(Ok(()), Err)
}

/// Finds a row such as `x1 <= x2`, which looks like a link although its indicator is a client's choice.
fn false_link(model: &Model, rows: &[(usize, Row)], indicators: &BTreeMap<usize, usize>) -> Option<Obstacle> {
    rows.iter().filter(|(_, row)| as_client(model, row) == Some(false)).find_map(|(_, row)| {
        let links: Vec<usize> =
            row.entries.iter().filter_map(|entry| indicators.get(&entry.0).copied()).collect();
        links.first().filter(|_| 2 * links.len() <= row.entries.len()).map(|&row| Obstacle::SideRow { row })
    })
}

/// Returns the rows with their numbers. Each has no side that cannot bind, and no negative entry or else the form
/// `<=` if it can. Columns that a row holds at 0, as after the user has fixed others, are taken out with that row.
fn normalised_rows(model: &Model) -> Vec<(usize, Row)> {
    let normalised = |row: &Row| {
        let [least, most] = row.range(|column| [model.columns[column].lower, model.columns[column].upper]);
        let lhs = if row.lhs > least { row.lhs } else { f64::NEG_INFINITY };
        let row = Row { lhs, rhs: if row.rhs < most { row.rhs } else { f64::INFINITY }, ..row.clone() };
        let has = |sign: f64| row.entries.iter().any(|entry| sign * entry.1 > 0.0);
        if has(-1.0) && (!has(1.0) || row.rhs.is_infinite()) { row.scaled(-1.0) } else { row }
    };
    let mut rows: Vec<(usize, Row)> = model.rows.iter().map(normalised).enumerate().collect();
    let forbids = |(_, row): &mut (usize, Row)| {
        row.rhs == 0.0 && row.lhs <= 0.0 && row.entries.iter().all(|entry| entry.1 > 0.0)
    };
    let forbidden: BTreeSet<usize> =
        rows.extract_if(.., forbids).flat_map(|(_, row)| row.entries).map(|entry| entry.0).collect();
    rows.iter_mut().for_each(|(_, row)| row.entries.retain(|entry| !forbidden.contains(&entry.0)));
    rows
}

fn link(row: &Row) -> Option<Link> {
    let mut negative = row.entries.iter().filter(|entry| entry.1 < 0.0);
    let &(indicator, coefficient) = negative.next().filter(|_| row.rhs == 0.0 && row.lhs.is_infinite())?;
    negative.next().is_none().then_some(Link { indicator, room: -coefficient })
}

/// Returns the least and the most columns at 1, if all have the same positive coefficient.
fn count(row: &Row) -> Option<Count> {
    let each = row.entries.first()?.1;
    if each < 0.0 || row.rhs < 0.0 || row.entries.iter().any(|entry| entry.1 != each) {
        return None;
    }
    let [least, most] = row.room(Number::given(each), Default::default());
    Some(Count { least: least.least().ceil() as usize, most: most.most() as usize })
}

/// If the row is a client's, returns whether that may stay unserved. Serving it twice pays only at a negative cost.
fn as_client(model: &Model, row: &Row) -> Option<bool> {
    let has_no_gain = || row.entries.iter().all(|entry| model.columns[entry.0].cost >= 0.0);
    match count(row)? {
        Count { least: least @ 0..=1, most: 1 } => Some(least == 0),
        Count { least: 1, most } if most > 1 && has_no_gain() => Some(false),
        _ => None,
    }
}
