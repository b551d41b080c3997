//! A cut of the level model in the user's words, for observers and the known solution.
//!
//! A level is named `x=3`, and is 1 when the variable `x` has the value 3. The end of a cell is named
//! `x=3[3..9]`: it is 1 at 3, falls linearly to 0 at 9, and is 0 outside the cell.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use super::cuts::{ForestCut, LevelCut};
use super::model::{Level, LevelModel};
use super::reformulation::{Carrier, Reformulation};
use crate::Family;
use crate::model::merge;
use crate::search::{Cut, Names, SourcedCut};

pub struct Namer<'a> {
    pub reformulation: &'a Reformulation,
    pub model: &'a LevelModel,
    pub names: &'a dyn Names,
    /// The name of each level, once they have been made.
    pub cache: &'a OnceCell<Vec<String>>,
}

impl Namer<'_> {
    pub fn cut(&self, cut: &LevelCut, depth: u32) -> SourcedCut {
        let levels = &self.model.levels;
        let (family, (terms, lhs)) = match cut {
            LevelCut::Rounding(cut) => {
                let terms = self.terms(levels, &|level| cut.integer_coefficient(level).into());
                (Family::Level, (terms, cut.integer_side().into()))
            }
            LevelCut::Cells(cut) => {
                (Family::Level, (self.terms(levels, &|level| cut.coefficient(level)), 1.0))
            }
            LevelCut::Forest(cut) => (Family::Forest, self.forest_inequality(cut)),
        };
        SourcedCut {
            cut: Cut { family, depth: depth as i32, local: false, terms, lhs, assuming: Vec::new() },
            rows: cut.nodes().iter().filter_map(|&node| self.reformulation.node_row(node as usize)).collect(),
        }
    }

    /// Returns the value of each level's name in a solution of the user's. Of two entries for a name, the last counts.
    pub fn level_values(&self, values: &[f64]) -> Option<Vec<(String, f64)>> {
        let (taken, names) = (self.reformulation.levels(self.model, values)?, self.level_names());
        let taken = taken.into_iter().map(|(id, share)| (names[id as usize].clone(), share));
        Some(names.iter().map(|name| (name.clone(), 0.0)).chain(taken).collect())
    }

    /// Levels of one arc that share a name exclude each other, so the name gets their largest coefficient.
    fn terms(&self, levels: &[Level], coefficient: &dyn Fn(&Level) -> f64) -> Vec<(String, f64)> {
        let (names, mut terms) = (self.level_names(), BTreeMap::new());
        for (level, a) in levels.iter().map(|level| (level, coefficient(level))).filter(|term| term.1 > 0.0) {
            let largest = terms.entry((level.arc, level.amount, &names[level.id as usize])).or_insert(a);
            *largest = a.max(*largest);
        }
        terms.into_iter().map(|((_, _, name), a)| (name.clone(), a)).collect()
    }

    /// Returns the terms and the left-hand side in the user's variables. An arc with no single indicator keeps its levels.
    fn forest_inequality(&self, cut: &ForestCut) -> (Vec<(String, f64)>, f64) {
        let Self { reformulation, model, names, .. } = *self;
        let (mut lhs, mut columns, mut others) = (cut.rhs(), Vec::new(), Vec::new());
        for &(arc, _) in cut.forest.terms() {
            let (levels, [if_open, per_unit]) = (model.levels_of(arc), cut.coefficients(arc));
            let direction = if levels.iter().any(|level| level.amount < 0) { -1.0 } else { 1.0 };
            let term = if if_open > 0.0 {
                reformulation.indicator(model, arc)
            } else {
                Some(reformulation.amount(arc))
            };
            if let Some((constant, entries)) = term {
                let factor = if_open + direction * per_unit;
                lhs -= factor * constant;
                columns.extend(entries.into_iter().map(|(column, a)| (column, factor * a)));
            } else {
                others.extend(self.terms(levels, &|_| if_open));
            }
        }
        merge(&mut columns);
        (columns.into_iter().map(|(column, a)| (names.column(column), a)).chain(others).collect(), lhs)
    }

    fn level_names(&self) -> &[String] {
        let Self { reformulation, model, names, .. } = *self;
        let value = |level: &Level| {
            let value = reformulation.carrier(model, level.id).1;
            format!("{value:.11e}").parse().unwrap_or(value)
        };
        let name = |level: &Level| {
            let carrier = match reformulation.carrier(model, level.id).0 {
                Carrier::Column(column) => names.column(column),
                Carrier::Sum(row) => format!("sum({})", names.row(row)),
                Carrier::Slack(row) => format!("slack({})", names.row(row)),
            };
            match [level, model.partner(level)].map(value) {
                [own, other] if own == other => format!("{carrier}={own}"),
                [own, other] => format!("{carrier}={own}[{}..{}]", own.min(other), own.max(other)),
            }
        };
        self.cache.get_or_init(|| model.levels.iter().map(name).collect())
    }
}
