//! A rounding cut of the level model in the user's words, for observers and the known solution.
//!
//! A level is named `x=3`, and is 1 when the variable `x` has the value 3.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::cuts::Gate;
use super::shared::{Cut, Shared};
use crate::Family;
use crate::levels::{Carrier, LevelModel, Lift, Rounding};
use crate::options::Options;
use crate::scip::{Error, OriginalProblem, Scip};

pub struct LevelGate {
    gate: Gate,
    /// Of each level, made when first needed.
    names: Vec<String>,
}

impl LevelGate {
    pub fn new(
        scip: Scip,
        shared: &Rc<Shared>,
        options: &Options,
        (problem, lift, model): (&OriginalProblem, &Lift, &LevelModel),
    ) -> Result<Self, Error> {
        let (mut gate, mut names) = (Gate::new(scip, shared, options)?, Vec::new());
        if let Some(known) = gate.known_mut() {
            let values: Vec<f64> = scip.variable_names().iter().map(|name| known.value(name)).collect();
            match lift.levels(model, &values) {
                Some(taken) => {
                    names = level_names(scip, problem, lift, model);
                    names.iter().for_each(|name| known.define(name, 0.0));
                    taken.iter().for_each(|&id| known.define(&names[id as usize], 1.0));
                }
                None => {
                    scip.log("checksol skips the level cuts: a flow of that solution is none of the levels")
                }
            }
        }
        Ok(Self { gate, names })
    }

    /// Whether the cut may be used.
    pub fn admits(
        &mut self,
        scip: Scip,
        (problem, lift, model): (&OriginalProblem, &Lift, &LevelModel),
        cut: &Rounding,
        depth: u32,
    ) -> bool {
        let describe = || {
            if self.names.is_empty() {
                self.names = level_names(scip, problem, lift, model);
            }
            // Levels of one arc and amount share a name and a coefficient, and exclude each other.
            let terms = model.levels.iter().map(|level| (level, cut.integer_coefficient(level)));
            let terms: BTreeMap<_, _> = terms
                .filter(|term| term.1 > 0)
                .map(|(level, a)| ((level.arc, level.amount), (level.id, a)))
                .collect();
            Cut {
                family: Family::Level,
                depth: depth as i32,
                local: false,
                terms: terms
                    .into_values()
                    .map(|(id, a)| (self.names[id as usize].clone(), a.into()))
                    .collect(),
                lhs: cut.integer_side().into(),
                assuming: Vec::new(),
            }
        };
        let rows = cut.nodes().iter().filter_map(|&node| lift.node_row(node as usize));
        self.gate
            .admits(describe, |_| rows.map(|row| format!("row <{}>", problem.row_name(scip, row))).collect())
    }
}

fn level_names(scip: Scip, problem: &OriginalProblem, lift: &Lift, model: &LevelModel) -> Vec<String> {
    let name = |id: u32| {
        let (carrier, value) = lift.carrier(model, id);
        let value: f64 = format!("{value:.11e}").parse().unwrap_or(value);
        match carrier {
            Carrier::Column(column) => format!("{}={value}", scip.variable_name(column)),
            Carrier::Sum(row) => format!("sum({})={value}", problem.row_name(scip, row)),
            Carrier::Slack(row) => format!("slack({})={value}", problem.row_name(scip, row)),
        }
    };
    (0..model.levels.len() as u32).map(name).collect()
}
