//! A cut of the level model in the user's words, for observers and the known solution.
//!
//! A level is named `x=3`, and is 1 when the variable `x` has the value 3. The end of a cell is named
//! `x=3[3..9]`: it is 1 at 3, falls linearly to 0 at 9, and is 0 outside the cell.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::cuts::Gate;
use super::shared::{Cut, Shared};
use crate::Family;
use crate::methods::levels::{Carrier, ForestCut, Level, LevelCut, LevelModel, Reformulation};
use crate::model::merge;
use crate::options::Options;
use crate::scip::{Error, OriginalProblem, Scip};

/// The user's problem, its level model, and the way between them.
type Models<'a> = (&'a OriginalProblem, &'a Reformulation, &'a LevelModel);

pub struct LevelGate {
    gate: Gate,
    /// Of each level, made when first needed.
    names: Vec<String>,
}

impl LevelGate {
    pub fn new(scip: Scip, shared: &Rc<Shared>, options: &Options, models: Models) -> Result<Self, Error> {
        let (mut gate, mut names) = (Gate::new(scip, shared, options)?, Vec::new());
        if let Some(known) = gate.known_mut() {
            let values: Vec<f64> = scip.variable_names().iter().map(|name| known.value(name)).collect();
            match models.1.levels(models.2, &values) {
                Some(taken) => {
                    names = level_names(scip, models);
                    names.iter().for_each(|name| known.define(name, 0.0));
                    taken.iter().for_each(|&(id, share)| known.define(&names[id as usize], share));
                }
                None => {
                    scip.log("checksol skips the level cuts: a flow of that solution is none of the levels")
                }
            }
        }
        Ok(Self { gate, names })
    }

    /// Whether the cut may be used.
    pub fn admits(&mut self, scip: Scip, models: Models, cut: &LevelCut, depth: u32) -> bool {
        let (problem, reformulation, model) = models;
        let describe = || {
            if self.names.is_empty() {
                self.names = level_names(scip, models);
            }
            let named = |coefficient: &dyn Fn(&Level) -> f64| named(&self.names, &model.levels, coefficient);
            let (family, (terms, lhs)) = match cut {
                LevelCut::Rounding(cut) => (
                    Family::Level,
                    (named(&|level| cut.integer_coefficient(level).into()), cut.integer_side().into()),
                ),
                LevelCut::Cells(cut) => (Family::Level, (named(&|level| cut.coefficient(level)), 1.0)),
                LevelCut::Forest(cut) => (Family::Forest, forest_terms(scip, models, &self.names, cut)),
            };
            Cut { family, depth: depth as i32, local: false, terms, lhs, assuming: Vec::new() }
        };
        let rows = cut.nodes().iter().filter_map(|&node| reformulation.node_row(node as usize));
        self.gate
            .admits(describe, |_| rows.map(|row| format!("row <{}>", problem.row_name(scip, row))).collect())
    }
}

/// Levels of one arc that share a name exclude each other, so the name gets their largest coefficient.
fn named(names: &[String], levels: &[Level], coefficient: &dyn Fn(&Level) -> f64) -> Vec<(String, f64)> {
    let mut terms = BTreeMap::new();
    for (level, a) in levels.iter().map(|level| (level, coefficient(level))).filter(|term| term.1 > 0.0) {
        let largest = terms.entry((level.arc, level.amount, &names[level.id as usize])).or_insert(a);
        *largest = a.max(*largest);
    }
    terms.into_iter().map(|(key, a)| (key.2.clone(), a)).collect()
}

/// In the user's variables, but for an arc that has no single indicator. That keeps its levels.
fn forest_terms(scip: Scip, models: Models, names: &[String], cut: &ForestCut) -> (Vec<(String, f64)>, f64) {
    let (_, reformulation, model) = models;
    let (mut lhs, mut columns, mut others) = (cut.rhs(), Vec::new(), Vec::new());
    for &(arc, _) in cut.forest.terms() {
        let (levels, [if_open, per_unit]) = (model.levels_of(arc), cut.coefficients(arc));
        let way = if levels.iter().any(|level| level.amount < 0) { -1.0 } else { 1.0 };
        let term =
            if if_open > 0.0 { reformulation.indicator(model, arc) } else { Some(reformulation.amount(arc)) };
        if let Some((constant, entries)) = term {
            let factor = if_open + way * per_unit;
            lhs -= factor * constant;
            columns.extend(entries.into_iter().map(|(column, a)| (column, factor * a)));
        } else {
            others.extend(named(names, levels, &|_| if_open));
        }
    }
    merge(&mut columns);
    (columns.into_iter().map(|(column, a)| (scip.variable_name(column), a)).chain(others).collect(), lhs)
}

fn level_names(scip: Scip, (problem, reformulation, model): Models) -> Vec<String> {
    let value = |level: &Level| {
        let value = reformulation.carrier(model, level.id).1;
        format!("{value:.11e}").parse().unwrap_or(value)
    };
    let name = |level: &Level| {
        let carrier = match reformulation.carrier(model, level.id).0 {
            Carrier::Column(column) => scip.variable_name(column),
            Carrier::Sum(row) => format!("sum({})", problem.row_name(scip, row)),
            Carrier::Slack(row) => format!("slack({})", problem.row_name(scip, row)),
        };
        match [level, model.partner(level)].map(value) {
            [own, other] if own == other => format!("{carrier}={own}"),
            [own, other] => format!("{carrier}={own}[{}..{}]", own.min(other), own.max(other)),
        }
    };
    model.levels.iter().map(name).collect()
}
