//! Gives each row of a presolved model a role. With flows `x` and integers `y`, they are:
//!
//! ```text
//!   lhs <= sum_out x - sum_in x <= rhs            a node
//!   x <= m y,  l y <= x,  y_1 + y_2 <= 1, ...     an arc's own row: only its flow and its own integers
//!   anything else                                 a side row
//! ```
//!
//! The choices here are guesses at what the modeller meant. A poor one costs speed and never an
//! answer, since every row ends up in one of the three roles.

use std::collections::{BTreeMap, BTreeSet};

use super::Obstacle;
use super::forcing::{ForcingRow, closed_by_binaries};
use super::links::Links;
use crate::model::{Column, Model, Presolved, Row};

/// Relative difference up to which two rows are proportional.
const PROPORTIONAL: f64 = 1e-12;
/// A row of integers alone is taken for an arc's link only up to this many entries.
const MAX_INTEGER_LINK: usize = 6;

/// The definition of a column that the recogniser added, as `sum coefficient * column` over `terms`.
#[derive(Debug, Clone)]
pub struct Definition {
    /// The user's row that it was made for.
    pub row: usize,
    pub terms: Vec<(usize, f64)>,
}

#[derive(Debug, Clone)]
pub struct Roles {
    /// The model, with its node rows scaled so that arcs cancel, and the columns of `definitions` at its end.
    pub presolved: Presolved,
    pub definitions: Vec<Definition>,
    /// The row of each node.
    pub nodes: Vec<usize>,
    /// For each column, the nodes that it stands in, with its coefficients. It is an arc if there are any.
    pub ends: Vec<Vec<(usize, f64)>>,
    /// For each arc its own integer columns, which stand in no other arc's rows.
    pub own_columns: Vec<Vec<usize>>,
    /// For each arc, the rows that hold nothing but its flow and its own columns.
    pub own_rows: Vec<Vec<usize>>,
    pub side_rows: Vec<usize>,
}

impl Roles {
    pub fn new(mut presolved: Presolved) -> Result<Self, Obstacle> {
        let model = &presolved.model;
        let bounded: Vec<Option<usize>> = model.rows.iter().map(|row| bounded_flow(model, row)).collect();
        let mut is_switch = vec![false; model.columns.len()];
        let mut is_charged = is_switch.clone();
        for (row, flow) in model.rows.iter().zip(&bounded).filter_map(|(row, flow)| Some((row, (*flow)?))) {
            row.entries.iter().for_each(|entry| is_switch[entry.0] |= entry.0 != flow);
            is_charged[flow] = true;
        }
        let is_candidate = |&index: &usize| {
            let row = &model.rows[index];
            let switches = row.entries.iter().filter(|entry| is_switch[entry.0]).count();
            bounded[index].is_none() && !is_integer_pair(model, row) && 2 * switches < row.entries.len()
        };
        let candidates: Vec<usize> = (0..model.rows.len()).filter(is_candidate).collect();
        if !is_charged.contains(&true) {
            // The charges may all be on sums of flows, such as the sources' openings.
            is_charged = model.columns.iter().map(|column| !column.binary).collect();
        }
        let links = Links::nodes(model, &candidates, &is_charged);
        let mut nodes: Vec<usize> =
            links.networks.iter().filter(|rows| rows.len() > 1).flatten().copied().collect();
        nodes.sort_unstable();
        if nodes.is_empty() {
            return Err(Obstacle::NoChargedArc);
        }
        for &row in &nodes {
            presolved.model.rows[row] = presolved.model.rows[row].scaled(links.scale[row]);
        }

        let mut roles = Self {
            ends: presolved.model.column_entries_in(nodes.iter().copied()),
            presolved,
            definitions: Vec::new(),
            nodes,
            own_columns: Vec::new(),
            own_rows: Vec::new(),
            side_rows: Vec::new(),
        };
        let mut rows = roles.non_node_rows();
        rows.sort_by_key(|&row| std::cmp::Reverse(roles.presolved.model.rows[row].entries.len()));
        rows.into_iter().for_each(|row| _ = roles.split_node(row));
        roles.add_implied_links();
        roles.add_openings();
        roles.assign_rows();
        Ok(roles)
    }

    pub fn is_arc(&self, column: usize) -> bool {
        !self.ends[column].is_empty()
    }

    /// The number of columns that the user wrote.
    pub fn user_columns(&self) -> usize {
        self.presolved.model.columns.len() - self.definitions.len()
    }

    /// The column itself if the user wrote it, or else one of the user's columns in its definition.
    pub fn user_column(&self, column: usize) -> usize {
        match column.checked_sub(self.user_columns()) {
            Some(index) => self.user_column(self.definitions[index].terms[0].0),
            None => column,
        }
    }

    fn non_node_rows(&self) -> Vec<usize> {
        let nodes: BTreeSet<usize> = self.nodes.iter().copied().collect();
        (0..self.presolved.model.rows.len()).filter(|row| !nodes.contains(row)).collect()
    }

    fn define(&mut self, column: Column, row: usize, terms: Vec<(usize, f64)>) -> usize {
        self.definitions.push(Definition { row: self.presolved.origins[row], terms });
        self.presolved.model.columns.push(column);
        self.ends.push(Vec::new());
        self.ends.len() - 1
    }

    fn add_row(&mut self, origin: usize, lhs: f64, mut entries: Vec<(usize, f64)>, rhs: f64) -> usize {
        entries.sort_by_key(|entry| entry.0);
        self.presolved.origins.push(self.presolved.origins[origin]);
        self.presolved.model.rows.push(Row { lhs, rhs, entries, auxiliary: false });
        self.presolved.origins.len() - 1
    }

    /// Turns a row over several flows of one node, such as a depot's capacity `x_1 + x_2 <= m y`, into `s <= m y`. A
    /// new node `s = x_1 + x_2` takes those flows, and the new arc `s` joins it to the old node. Returns whether the
    /// row had that form.
    fn split_node(&mut self, index: usize) -> bool {
        let model = &self.presolved.model;
        let is_flow = |entry: &(usize, f64)| !model.columns[entry.0].binary && self.is_arc(entry.0);
        let (flows, rest): (Vec<_>, Vec<_>) =
            model.rows[index].entries.iter().partition(|entry| is_flow(entry));
        let [(first, a), _, ..] = flows[..] else { return false };
        let at =
            |column: usize, node: usize| self.ends[column].iter().find(|end| end.0 == node).map(|end| end.1);
        let fits = |&&(node, b): &&(usize, f64)| {
            let is_alike = |&(column, c): &(usize, f64)| {
                at(column, node)
                    .is_some_and(|d| d * b > 0.0 && (c * b - a * d).abs() <= PROPORTIONAL * (c * b).abs())
            };
            flows.iter().all(is_alike)
        };
        let Some(&(node, b)) = self.ends[first].iter().find(fits) else { return false };
        if rest.len() > 2 || rest.iter().any(|entry| !model.columns[entry.0].integer) {
            return false;
        }
        let moved: Vec<(usize, f64)> =
            flows.iter().filter_map(|&(column, _)| Some((column, at(column, node)?))).collect();
        let (sign, new_node) = (b.signum(), self.nodes.len());
        let mut terms = Row { lhs: 0.0, rhs: 0.0, entries: moved.clone(), auxiliary: false }.scaled(sign);
        let [lower, upper] = terms.range_with_errors(|column| model.columns[column].bounds());
        let (lower, upper) = (lower.as_lower_side(), upper.as_upper_side());
        let column = Column { lower, upper, cost: 0.0, integer: false, binary: false };
        let sum = self.define(column, index, std::mem::take(&mut terms.entries));
        for &(column, _) in &moved {
            self.ends[column].iter_mut().filter(|end| end.0 == node).for_each(|end| end.0 = new_node);
        }
        self.ends[sum] = vec![(node, sign), (new_node, -sign)];
        let old = &mut self.presolved.model.rows[self.nodes[node]];
        old.entries.retain(|entry| moved.binary_search_by_key(&entry.0, |moved| moved.0).is_err());
        old.entries.push((sum, sign));
        let row = self.add_row(index, 0.0, [moved, vec![(sum, -sign)]].concat(), 0.0);
        self.nodes.push(row);
        self.presolved.model.rows[index].entries = [rest, vec![(sum, a / b.abs())]].concat();
        true
    }

    /// Adds `x_j <= m_j y` for each flow of a row `sum a_j x_j <= m y`, which makes the relaxation far stronger.
    fn add_implied_links(&mut self) {
        for index in self.non_node_rows() {
            let model = &self.presolved.model;
            let Some(forcing) = ForcingRow::of(model, &model.rows[index]) else { continue };
            let Some((indicator, m)) = forcing.sole_indicator(model) else { continue };
            for (column, a) in forcing.flows {
                // Any `m_j >= m / a_j` is valid, and a power of 10 does not spoil the common unit.
                let bound = 10_f64.powf((m / a).log10().ceil().max(0.0));
                self.add_row(index, f64::NEG_INFINITY, vec![(column, 1.0), (indicator, -bound)], 0.0);
            }
        }
    }

    /// If a binary `y` forces several flows of a node `sum a x <= b` to 0, adds `sum a x <= b y` over those flows. That
    /// is far stronger than a row for each flow, and shows the charge to the cuts.
    fn add_openings(&mut self) {
        for (binary, zeros) in closed_by_binaries(&self.presolved.model) {
            let mut by_node: BTreeMap<usize, Vec<(usize, f64)>> = BTreeMap::new();
            for &column in &zeros {
                for &(node, a) in &self.ends[column] {
                    by_node.entry(node).or_default().push((column, a));
                }
            }
            for (node, flows) in by_node.into_iter().filter(|pair| pair.1.len() > 1) {
                let (index, sign, columns) =
                    (self.nodes[node], flows[0].1.signum(), &self.presolved.model.columns);
                let mut row = self.presolved.model.rows[index].scaled(sign);
                let is_one_way =
                    row.entries.iter().all(|&(column, a)| a > 0.0 && columns[column].lower >= 0.0);
                if self.is_arc(binary) || !is_one_way || !(row.rhs > 0.0 && row.rhs.is_finite()) {
                    continue;
                }
                if flows.len() < row.entries.len() {
                    let entries =
                        flows.iter().map(|&(column, a)| (column, sign * a)).chain([(binary, -row.rhs)]);
                    let implied = self.add_row(index, f64::NEG_INFINITY, entries.collect(), 0.0);
                    if !self.split_node(implied) {
                        self.presolved.model.rows.pop();
                        self.presolved.origins.pop();
                    }
                } else if row.lhs <= 0.0 {
                    row.add(&[(binary, -row.rhs)]);
                    self.ends[binary].push((node, -sign * row.rhs));
                    self.presolved.model.rows[index] =
                        Row { lhs: f64::NEG_INFINITY, rhs: 0.0, ..row }.scaled(sign);
                }
            }
        }
    }

    /// The arc that a row is a link of.
    fn owner(&self, row: &Row) -> Option<usize> {
        let model = &self.presolved.model;
        match row.entries[..] {
            [(column, _)] => Some(column),
            [(a, _), (b, _)] if is_integer_pair(model, row) => [(a, b), (b, a)]
                .into_iter()
                .find(|&(x, y)| self.ends[x].len() == 2 && !self.is_arc(y))
                .map(|pair| pair.0),
            _ => bounded_flow(model, row),
        }
        .filter(|&column| self.is_arc(column))
    }

    /// Gives each row that is no node to the arc that owns all its columns, or else to `side_rows`. An integer in the links
    /// of several arcs first gets a copy for each, tied to it by a side row.
    fn assign_rows(&mut self) {
        let rows = self.non_node_rows();
        let owners: Vec<Option<usize>> =
            rows.iter().map(|&row| self.owner(&self.presolved.model.rows[row])).collect();
        let mut uses: BTreeMap<usize, BTreeMap<usize, Vec<usize>>> = BTreeMap::new();
        for (&row, arc) in rows.iter().zip(&owners).filter_map(|(row, owner)| Some((row, (*owner)?))) {
            for entry in self.presolved.model.rows[row].entries.iter().filter(|entry| entry.0 != arc) {
                uses.entry(entry.0).or_default().entry(arc).or_default().push(row);
            }
        }
        let mut owned = Vec::new();
        for (column, arcs) in uses {
            let is_shared = arcs.len() > 1 || self.is_arc(column);
            for (arc, rows) in arcs {
                owned.push((if is_shared { self.copy_column(column, &rows) } else { column }, arc));
            }
        }
        let mut arc_of: Vec<Option<usize>> =
            (0..self.ends.len()).map(|c| self.is_arc(c).then_some(c)).collect();
        (self.own_columns, self.own_rows) = (vec![Vec::new(); arc_of.len()], vec![Vec::new(); arc_of.len()]);
        for (column, arc) in owned {
            arc_of[column] = Some(arc);
            self.own_columns[arc].push(column);
        }
        for row in self.non_node_rows() {
            let mut arcs = self.presolved.model.rows[row].entries.iter().map(|entry| arc_of[entry.0]);
            match arcs.next().flatten().filter(|&first| arcs.all(|arc| arc == Some(first))) {
                Some(arc) => self.own_rows[arc].push(row),
                None => self.side_rows.push(row),
            }
        }
    }

    /// Replaces the column by a copy in these rows. The side row that ties them is `copy <= column`, `copy >= column`
    /// or both, so that the copy is never more favourable to the rows than the column.
    fn copy_column(&mut self, column: usize, rows: &[usize]) -> usize {
        let free_of_cost = Column { cost: 0.0, ..self.presolved.model.columns[column] };
        let copy = self.define(free_of_cost, rows[0], vec![(column, 1.0)]);
        let [mut lhs, mut rhs] = [f64::NEG_INFINITY, f64::INFINITY];
        for &index in rows {
            let row = &mut self.presolved.model.rows[index];
            let a = row.coefficient(column);
            lhs = if row.limits(a, true) { 0.0 } else { lhs };
            rhs = if row.limits(a, false) { 0.0 } else { rhs };
            row.add(&[(column, -a), (copy, a)]);
        }
        self.add_row(rows[0], lhs, vec![(copy, 1.0), (column, -1.0)], rhs);
        copy
    }
}

/// Whether the row is an inequality such as `y_1 <= y_2` of two integers, either of which might be the flow.
fn is_integer_pair(model: &Model, row: &Row) -> bool {
    matches!(row.entries[..], [(x, a), (y, b)]
        if a.abs() == b.abs() && model.columns[x].integer && model.columns[y].integer && row.lhs != row.rhs
            && (a == -b || model.columns[x].binary || model.columns[y].binary))
}

/// The flow of a row that bounds one flow by integers, as `x <= m y` does.
fn bounded_flow(model: &Model, row: &Row) -> Option<usize> {
    let mut continuous = row.entries.iter().filter(|entry| !model.columns[entry.0].integer);
    let &(flow, a) = match (continuous.next(), continuous.next()) {
        (Some(only), None) => only,
        // Among integers alone, the flow is the one with the least coefficient, and if possible no binary.
        (None, _) if row.entries.len() <= MAX_INTEGER_LINK && !is_integer_pair(model, row) => {
            let size = |entry: &&(usize, f64)| (model.columns[entry.0].binary, entry.1.abs());
            let least = row
                .entries
                .iter()
                .min_by(|a, b| size(a).partial_cmp(&size(b)).unwrap_or(std::cmp::Ordering::Equal))?;
            let others = || row.entries.iter().filter(|entry| entry.0 != least.0);
            let is_larger = |entry: &(usize, f64)| entry.1.abs() > least.1.abs();
            let is_link = others().any(is_larger)
                && others().all(|entry| is_larger(entry) || model.columns[entry.0].binary);
            if !is_link || (row.entries.len() != 2 && model.columns[least.0].binary) {
                return None;
            }
            least
        }
        _ => return None,
    };
    let opposes = row.entries.iter().all(|entry| entry.0 == flow || entry.1 * a < 0.0);
    let is_short = row.entries.len() <= 3
        && row.lhs != row.rhs
        && row.entries.iter().any(|entry| entry.1.abs() > a.abs());
    (row.entries.len() >= 2 && (opposes || is_short || (row.entries.len() == 2 && row.lhs != row.rhs)))
        .then_some(flow)
}
