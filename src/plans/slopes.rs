//! Slope scaling: a sequence of LPs, in which each indicator's charge is spread over the use that it had before.
//!
//! If the last LP used a quarter of an arc's capacity, the next one pays four times the arc's charge for all of it.
//! Other rows that an indicator weighs on, such as a limit on setup times, are scaled alike. Once the uses repeat, the
//! LP pays what the rounded-up indicators really cost (Kim and Pardalos).

use super::blocks::makes_room;
use crate::model::{Lp, LpOutcome, LpSolver, Model};

/// An indicator counts as unused below this value.
const UNUSED: f64 = 1e-7;
/// An indicator that is estimated to be unused starts with this usage.
const FIRST_USAGE: f64 = 0.3;
/// No factor exceeds this.
const MOST_FACTOR: f64 = 1e4;
/// The weight of the last LP in an indicator's estimated use.
const WEIGHT: f64 = 0.5;
/// The scaled rows may be missed, at this many times the dearest charge for the weight of one indicator.
const PENALTY: f64 = 2.0;

pub struct SlopeScaling {
    lp: Lp,
    indicators: Vec<Indicator>,
}

struct Indicator {
    column: usize,
    charge: f64,
    /// The places in the LP of the entries that are scaled, with their true coefficients.
    weights: Vec<(usize, f64)>,
    /// The share of its rounded-up value that it is expected to use.
    usage: f64,
}

impl SlopeScaling {
    /// Starts from an estimate of each indicator's value, such as its average over some LP solutions.
    pub fn new(model: &Model, indicators: &[usize], estimates: &[f64]) -> Self {
        let (mut lp, entries) = (Lp::default(), model.column_entries());
        model.rows.iter().for_each(|row| _ = lp.add_row(row.lhs, row.rhs));
        for (column, own) in model.columns.iter().zip(&entries) {
            lp.add_column(column.cost, column.bounds(), own.iter().copied());
        }
        let mut heaviest = vec![0.0_f64; model.rows.len()];
        let mut indicator = |(&column, &estimate): (&usize, &f64)| {
            let mut weights = Vec::new();
            for place in lp.places(column) {
                let (row, a) = lp.entries[place];
                if makes_room(&model.rows[row], -a) {
                    weights.push((place, a));
                    heaviest[row] = if a.abs() > heaviest[row].abs() { a } else { heaviest[row] };
                }
            }
            Indicator { column, charge: model.columns[column].cost, weights, usage: usage(estimate) }
        };
        let indicators: Vec<Indicator> = indicators.iter().zip(estimates).map(&mut indicator).collect();
        let penalty =
            PENALTY * model.columns.iter().filter(|own| own.integer).map(|own| own.cost).fold(1.0, f64::max);
        for (row, a) in heaviest.into_iter().enumerate().filter(|pair| pair.1 != 0.0) {
            lp.add_column(penalty, [0.0, f64::INFINITY], [(row, -a)].into_iter());
        }
        Self { lp, indicators }
    }

    /// Solves the next LP in the time that is left. Returns the indicators rounded up, unless it fails, and the LP
    /// solver's iterations.
    pub fn step(&mut self, solver: LpSolver, seconds: Option<f64>) -> (Option<Vec<f64>>, u64) {
        for Indicator { column, charge, weights, usage } in &self.indicators {
            let factor = usage.recip().min(MOST_FACTOR);
            self.lp.costs[*column] = charge.max(factor * charge);
            weights.iter().for_each(|&(place, a)| self.lp.entries[place].1 = factor * a);
        }
        self.lp.seconds = seconds;
        let answer = solver(&self.lp);
        self.lp.basis = answer.basis;
        let LpOutcome::Optimal { values, .. } = answer.outcome else {
            return (None, answer.iterations);
        };
        for own in self.indicators.iter_mut().filter(|own| values[own.column] > UNUSED) {
            own.usage += WEIGHT * (usage(values[own.column]) - own.usage);
        }
        let plan = self.indicators.iter().map(|own| (values[own.column] - UNUSED).ceil().max(0.0));
        (Some(plan.collect()), answer.iterations)
    }
}

/// Returns the share of its rounded-up value that an indicator uses.
fn usage(value: f64) -> f64 {
    if value > UNUSED { value / (value - UNUSED).ceil() } else { FIRST_USAGE }
}
