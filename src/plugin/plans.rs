//! The plans of slope scaling and of the neighbourhood search, each completed by a small SCIP of our own.

use std::rc::Rc;

use super::reading::Reading;
use crate::model::{Model, Presolved, RoundedCheck};
use crate::plans::{Neighbourhoods, SlopeScaling, indicators};
use crate::scip::{Activity, Error, Scip, Solving, SubMip, SubMipOutcome, solve_lp};
use crate::search::HeuristicBudget;
use crate::tolerance::objective_tolerance;

/// Slope scaling ends after so many plans in a row that are no better than its best, and after five times as many
/// while there is no solution at all.
const PATIENCE: u32 = 2;
/// A neighbourhood is given up after so many nodes. It is hard if it takes more than this effort, and this share of the
/// effort since the last gain.
const NODES: i64 = 200;
const HARD_EFFORT: f64 = 0.3;
const HARD_SHARE: f64 = 0.1;
/// The budget counts effort in these units.
const WORK_PER_EFFORT: f64 = 1e9;

/// The state of one solve. It outlives restarts.
#[derive(Default)]
pub struct Plans {
    /// SCIP's counters at the last call, and its effort until then.
    pub activity: Activity,
    pub scips_effort: f64,
    /// The effort of our search, or 0 unless that has supplied the averages.
    pub search_effort: f64,
    /// The outer option is `None` until the heuristic begins, and the inner one if it does not apply.
    pub search: Option<Option<Box<PlanSearch>>>,
}

impl Plans {
    pub fn does_not_apply(&self) -> bool {
        matches!(self.search, Some(None))
    }
}

pub struct PlanSearch {
    presolved: Rc<Presolved>,
    model: Rc<Model>,
    check: RoundedCheck,
    indicators: Vec<usize>,
    /// The average of each indicator in SCIP's LP solutions, or in a search's relaxed ones.
    averages: Vec<f64>,
    /// Slope scaling until it ends, and its last plan.
    slopes: Option<Scaling>,
    last_plan: Vec<f64>,
    neighbourhoods: Neighbourhoods,
    sub_mip: SubMip,
    budget: HeuristicBudget,
    /// The user's factor on the budget.
    factor: f64,
}

struct Scaling {
    slopes: SlopeScaling,
    /// The cost of its best plan, and the number of plans since that one.
    best: f64,
    failures: u32,
}

impl PlanSearch {
    /// Starts from the values of a relaxed solution. Returns `None` if the model has no blocks.
    pub fn new(
        scip: Scip,
        reading: &Reading,
        values: &[f64],
        factor: f64,
    ) -> Result<Option<Box<Self>>, Error> {
        let Ok(presolved) = reading.presolved() else { return Ok(None) };
        let Some(indicators) = indicators(&presolved.model) else { return Ok(None) };
        let model = Rc::new(presolved.model.clone());
        let averages: Vec<f64> = indicators.iter().map(|&column| values[column]).collect();
        let scaling = Scaling {
            slopes: SlopeScaling::new(&model, &indicators, &averages),
            best: f64::INFINITY,
            failures: 0,
        };
        Ok(Some(Box::new(Self {
            check: RoundedCheck::new(Rc::clone(&reading.problem.model)),
            slopes: Some(scaling),
            last_plan: averages.iter().map(|own| own.ceil()).collect(),
            neighbourhoods: Neighbourhoods::new(Rc::clone(&model), indicators.clone(), scip.random_seed()),
            sub_mip: SubMip::new(scip, &model)?,
            budget: HeuristicBudget::default(),
            factor,
            presolved,
            model,
            indicators,
            averages,
        })))
    }

    /// Takes a relaxed solution into the averages with this weight.
    pub fn average_in(&mut self, values: &[f64], weight: f64) {
        for (average, &column) in self.averages.iter_mut().zip(&self.indicators) {
            *average += weight * (values[column] - *average);
        }
    }

    /// Whether its effort, and its effort since it last gained, are below these shares of the other side's.
    pub fn may_go_on(&self, effort: f64, share: f64, share_in_vain: f64) -> bool {
        self.budget.allows(WORK_PER_EFFORT * self.factor * effort, share, share_in_vain)
    }

    pub fn spend(&mut self, effort: f64, has_gained: bool) {
        self.budget.spend((WORK_PER_EFFORT * effort) as u64, has_gained);
    }

    pub fn give_up(&mut self) {
        self.factor = 0.0;
    }

    /// Tries one plan of slope scaling or one neighbourhood. Returns any solution in the user's variables, and the
    /// effort.
    pub fn step(&mut self, scip: Solving) -> Result<(Option<Vec<f64>>, f64), Error> {
        let SubMipOutcome { mut values, effort, .. } = match self.slopes.take() {
            Some(scaling) => self.scale(scip, scaling)?,
            None => self.search_neighbourhood(scip)?,
        };
        values.iter_mut().for_each(|values| self.presolved.restore(values));
        Ok((values.filter(|values| self.check.violations(values).is_empty()), effort))
    }

    /// Gets the next plan of slope scaling, and its best flows.
    fn scale(&mut self, scip: Solving, mut scaling: Scaling) -> Result<SubMipOutcome, Error> {
        let (plan, iterations) = scaling.slopes.step(solve_lp, scip.seconds_left());
        let effort = Activity::effort_of_lp(&self.model, iterations);
        let Some(plan) = plan else { return Ok(SubMipOutcome { values: None, is_solved: false, effort }) };
        self.last_plan = plan;
        let outcome = self.solve(scip, self.last_plan.iter().copied().map(Some).collect(), scaling.best)?;
        match &outcome.values {
            Some(values) => (scaling.best, scaling.failures) = (self.cutoff(values), 0),
            None => scaling.failures += 1,
        }
        let patience =
            if scaling.best.is_finite() || scip.primal_bound().is_finite() { PATIENCE } else { 5 * PATIENCE };
        self.slopes = (scaling.failures < patience).then_some(scaling);
        Ok(SubMipOutcome { effort: effort + outcome.effort, ..outcome })
    }

    fn search_neighbourhood(&mut self, scip: Solving) -> Result<SubMipOutcome, Error> {
        let best = scip.best_values();
        let plan = match &best {
            Some(best) => self.indicators.iter().map(|&column| best[column].round()).collect(),
            None => self.last_plan.clone(),
        };
        let is_free = self.neighbourhoods.next(&plan, &self.averages);
        let plan =
            plan.into_iter().zip(is_free).map(|(value, is_free)| (!is_free).then_some(value)).collect();
        let outcome = self.solve(scip, plan, best.map_or(f64::INFINITY, |best| self.cutoff(&best)))?;
        let hard = HARD_EFFORT + HARD_SHARE * self.budget.work_in_vain as f64 / WORK_PER_EFFORT;
        self.neighbourhoods.record(outcome.is_solved && outcome.effort < hard);
        Ok(outcome)
    }

    /// Solves the model with the indicators fixed that have a value in the plan.
    fn solve(&mut self, scip: Solving, plan: Vec<Option<f64>>, cutoff: f64) -> Result<SubMipOutcome, Error> {
        let within = |column: usize, value: f64| value.min(self.model.columns[column].upper.floor()).max(0.0);
        let fixed = self
            .indicators
            .iter()
            .zip(plan)
            .map(|(&own, value)| (own, value.map(|value| within(own, value))));
        self.sub_mip.solve(scip.host(), fixed, cutoff, NODES)
    }

    /// Returns the cost that beats these values, without the model's constant.
    fn cutoff(&self, values: &[f64]) -> f64 {
        let cost = self.model.objective(values) - self.model.offset;
        cost - objective_tolerance(cost)
    }
}
