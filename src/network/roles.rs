//! What each row of a plain model is: a node, a row of one arc, or a side row.
//!
//! The choices here are guesses at what the modeller meant. A poor one costs speed and never an
//! answer, since every row ends up in one of the three roles.

use std::collections::{BTreeMap, BTreeSet};

use super::Obstacle;
use super::closing::{Closing, closed_by_binaries};
use super::links::Links;
use crate::model::Presolved;
use crate::model::{Column, Model, Row};

/// Relative difference up to which two rows are proportional.
const PROPORTIONAL: f64 = 1e-12;
/// Longer rows of integers are no links.
const MAX_INTEGER_LINK: usize = 6;

/// What a column that the user did not write stands for.
#[derive(Debug, Clone)]
pub struct Definition {
    /// The user's row that it was made for.
    pub row: usize,
    pub terms: Vec<(usize, f64)>,
}

#[derive(Debug, Clone)]
pub struct Roles {
    /// Its node rows are scaled so that arcs cancel. It has the columns of `definitions` at its end.
    pub presolved: Presolved,
    pub definitions: Vec<Definition>,
    /// The row of each node.
    pub nodes: Vec<usize>,
    /// For each column, the nodes that it stands in, with its coefficients. It is an arc if there are any.
    pub ends: Vec<Vec<(usize, f64)>>,
    /// For each arc its own integer columns, which stand in no other arc's rows.
    pub own_columns: Vec<Vec<usize>>,
    /// For each arc, the rows that hold nothing but it and those.
    pub own_rows: Vec<Vec<usize>>,
    pub sides: Vec<usize>,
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
            bounded[index].is_none() && !is_tie(model, row) && 2 * switches < row.entries.len()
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
        nodes
            .iter()
            .for_each(|&row| presolved.model.rows[row] = presolved.model.rows[row].scaled(links.scale[row]));

        let (ends, own_columns, own_rows) = (Vec::new(), Vec::new(), Vec::new());
        let mut roles = Self {
            presolved,
            definitions: Vec::new(),
            nodes,
            ends,
            own_columns,
            own_rows,
            sides: Vec::new(),
        };
        roles.find_ends();
        let mut rows = roles.other_rows();
        rows.sort_by_key(|&row| std::cmp::Reverse(roles.presolved.model.rows[row].entries.len()));
        rows.into_iter().for_each(|row| _ = roles.split_node(row));
        roles.add_implied_links();
        roles.add_openings();
        roles.share_out_rows();
        Ok(roles)
    }

    pub fn is_arc(&self, column: usize) -> bool {
        !self.ends[column].is_empty()
    }

    /// The number of columns that the user wrote.
    pub fn user_columns(&self) -> usize {
        self.presolved.model.columns.len() - self.definitions.len()
    }

    /// One of the user's columns that this one is made of.
    pub fn user_column(&self, column: usize) -> usize {
        match column.checked_sub(self.user_columns()) {
            Some(index) => self.user_column(self.definitions[index].terms[0].0),
            None => column,
        }
    }

    fn find_ends(&mut self) {
        self.ends = vec![Vec::new(); self.presolved.model.columns.len()];
        for (node, &row) in self.nodes.iter().enumerate() {
            self.presolved.model.rows[row]
                .entries
                .iter()
                .for_each(|&(column, a)| self.ends[column].push((node, a)));
        }
    }

    fn other_rows(&self) -> Vec<usize> {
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

    /// A row over some of one node's flows, such as a depot's capacity, is a row over one new arc: that
    /// between the node and a new one, which takes those flows. Returns whether the row was one.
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

    /// A row `sum a x <= m y` closes each of its flows, which is far stronger said for each.
    fn add_implied_links(&mut self) {
        for index in self.other_rows() {
            let model = &self.presolved.model;
            let Some(closing) = Closing::of(model, &model.rows[index]) else { continue };
            let Some((indicator, m)) = closing.sole_indicator(model) else { continue };
            for (column, a) in closing.closed {
                // Any bound that the row implies will do, and a round one spoils no unit.
                let bound = 10_f64.powf((m / a).log10().ceil().max(0.0));
                self.add_row(index, f64::NEG_INFINITY, vec![(column, 1.0), (indicator, -bound)], 0.0);
            }
        }
    }

    /// A binary that closes several arcs of one node also closes their sum, which the node bounds. That is
    /// far stronger than the rows for each arc, and shows the charge to the cuts.
    fn add_openings(&mut self) {
        for (binary, zeros) in closed_by_binaries(&self.presolved.model) {
            let mut by_node: BTreeMap<usize, Vec<(usize, f64)>> = BTreeMap::new();
            for &column in &zeros {
                self.ends[column]
                    .iter()
                    .for_each(|&(node, a)| by_node.entry(node).or_default().push((column, a)));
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
            [(a, _), (b, _)] if is_tie(model, row) => [(a, b), (b, a)]
                .into_iter()
                .find(|&(x, y)| self.ends[x].len() == 2 && !self.is_arc(y))
                .map(|pair| pair.0),
            _ => bounded_flow(model, row),
        }
        .filter(|&column| self.is_arc(column))
    }

    /// An integer in the links of several arcs gets a copy for each, tied to it by a side row.
    fn share_out_rows(&mut self) {
        let rows = self.other_rows();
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
                owned.push((if is_shared { self.copy(column, &rows) } else { column }, arc));
            }
        }
        let mut arc_of: Vec<Option<usize>> =
            (0..self.ends.len()).map(|c| self.is_arc(c).then_some(c)).collect();
        (self.own_columns, self.own_rows) = (vec![Vec::new(); arc_of.len()], vec![Vec::new(); arc_of.len()]);
        for (column, arc) in owned {
            arc_of[column] = Some(arc);
            self.own_columns[arc].push(column);
        }
        for row in self.other_rows() {
            let mut arcs = self.presolved.model.rows[row].entries.iter().map(|entry| arc_of[entry.0]);
            match arcs.next().flatten().filter(|&first| arcs.all(|arc| arc == Some(first))) {
                Some(arc) => self.own_rows[arc].push(row),
                None => self.sides.push(row),
            }
        }
    }

    /// Puts a copy of the column into these rows. It may differ from it in the direction that they dislike.
    fn copy(&mut self, column: usize, rows: &[usize]) -> usize {
        let copy = self.define(
            Column { cost: 0.0, ..self.presolved.model.columns[column] },
            rows[0],
            vec![(column, 1.0)],
        );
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

/// Two integers that bound each other one to one, so that either may be the flow.
fn is_tie(model: &Model, row: &Row) -> bool {
    matches!(row.entries[..], [(x, a), (y, b)]
        if a.abs() == b.abs() && model.columns[x].integer && model.columns[y].integer && row.lhs != row.rhs
            && (a == -b || model.columns[x].binary || model.columns[y].binary))
}

/// The flow of a row that bounds one flow by integers, as `x <= m y` does.
fn bounded_flow(model: &Model, row: &Row) -> Option<usize> {
    let mut continuous = row.entries.iter().filter(|entry| !model.columns[entry.0].integer);
    let &(flow, a) = match (continuous.next(), continuous.next()) {
        (Some(only), None) => only,
        (None, _) if row.entries.len() <= MAX_INTEGER_LINK && !is_tie(model, row) => {
            let size = |entry: &&(usize, f64)| (model.columns[entry.0].binary, entry.1.abs());
            let least = row
                .entries
                .iter()
                .min_by(|a, b| size(a).partial_cmp(&size(b)).unwrap_or(std::cmp::Ordering::Equal))?;
            let others = || row.entries.iter().filter(|entry| entry.0 != least.0);
            let is_larger = |entry: &(usize, f64)| entry.1.abs() > least.1.abs();
            let is_link = others().any(is_larger)
                && others().all(|entry| is_larger(entry) || model.columns[entry.0].binary);
            Some(least).filter(|_| is_link && (row.entries.len() == 2 || !model.columns[least.0].binary))?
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
