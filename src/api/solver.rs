//! The methods of the commands' [`Solver`] that need our plugins or the model. Those that only call SCIP are
//! in `scip/solver.rs`.

#![forbid(unsafe_code)]

use std::rc::Rc;

use xxhash_rust::xxh3::Xxh3;

use crate::io::routes::{self, Routes};
pub use crate::methods::METHODS;
use crate::model::{Column, Model, RoundedCheck};
use crate::network::largest_needed_link;
use crate::options::Value;
use crate::plugin::{self, OnCluster, Statistics};
pub use crate::plugin::{Inspection, SearchRecord};
use crate::presets::Preset;
use crate::scip::Error;
pub use crate::scip::{Bounds, Emphasis, Outcome, Solver};
use crate::search::Cut;
pub use crate::search::cluster::Cluster;

/// Runs a task of a solve on a cluster, and returns its report.
pub fn run_task(task: &[u8]) -> Result<Vec<u8>, crate::search::Failure> {
    crate::methods::run_task(task, crate::scip::solve_lp)
}

/// How a solution fails once its integers are rounded.
#[derive(Debug)]
pub struct Miss {
    /// The name of the row that it misses most.
    pub row: String,
    /// By how much.
    pub amount: f64,
    /// The number of rows that it misses.
    pub rows: usize,
    /// Its objective value.
    pub rounded_objective: f64,
}

impl Solver {
    /// Creates a SCIP with the default plugins and ours, and without a problem.
    pub fn new() -> Result<Self, Error> {
        let solver = Self::with_default_plugins()?;
        plugin::include(solver.scip())?;
        Ok(solver)
    }

    /// Sets a parameter from its text. `auto` will leave it alone.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Error> {
        let parameter = self.scip().parameter(name)?;
        let unquoted = value.strip_prefix('"').and_then(|value| value.strip_suffix('"')).unwrap_or(value);
        let (parsed, expected) = match parameter.get() {
            Value::Bool(_) => (value.to_lowercase().parse().ok().map(Value::Bool), "TRUE or FALSE"),
            Value::Int(_) => (value.parse().ok().map(Value::Int), "an integer"),
            Value::Real(_) => (value.parse().ok().map(Value::Real), "a number"),
            Value::Char(_) => {
                (value.bytes().next().filter(|_| value.len() == 1).map(Value::Char), "one character")
            }
            Value::Text(_) => (Some(Value::Text(unquoted.to_owned())), "text"),
        };
        parameter.set(&parsed.ok_or_else(|| parameter.error(format!("`{value}` is not {expected}")))?)?;
        plugin::mark_chosen(self.scip(), name)
    }

    /// A parameter's value.
    pub fn get(&self, name: &str) -> Result<Value, Error> {
        Ok(self.scip().parameter(name)?.get())
    }

    /// Applies a preset.
    pub fn set_preset(&mut self, preset: Preset) -> Result<(), Error> {
        plugin::set_preset(self.scip(), preset)
    }

    /// The preset that was in force in the solve, when `requested` was applied.
    pub fn preset_in_force(&self, requested: Preset) -> Result<Preset, Error> {
        let picked = plugin::picked_preset(self.scip())?.unwrap_or_default();
        Ok(if requested == Preset::Auto { picked } else { requested })
    }

    /// Sets the emphasis of SCIP's own separators, and leaves ours as it is.
    pub fn set_separating(&mut self, emphasis: Emphasis) -> Result<(), Error> {
        let options = plugin::options(self.scip())?;
        self.set_all_separators(emphasis)?;
        plugin::set_options(self.scip(), &options)
    }

    /// Calls `observer` with each cut.
    pub fn on_cut(&mut self, observer: impl FnMut(&Cut) + Send + 'static) -> Result<(), Error> {
        plugin::on_cut(self.scip(), Box::new(observer))
    }

    /// Calls `observer` with each better bound or solution, except those of concurrent solvers.
    pub fn on_bounds(&mut self, observer: impl FnMut(Bounds) + 'static) -> Result<(), Error> {
        let observer: Box<dyn FnMut(Bounds)> = Box::new(observer);
        self.scip().include_listener("pcibounds", "reports the bounds as they move", observer)
    }

    /// Lets the next solve run its search on a cluster, from a checkpoint of this problem if there is one.
    pub fn set_cluster(&mut self, cluster: Rc<dyn Cluster>, resumed: Option<Vec<u8>>) -> Result<(), Error> {
        plugin::set_cluster(self.scip(), OnCluster { cluster, resumed })
    }

    /// A hash of the problem's numbers. Checkpoints hold it, so it stays the same in every release.
    pub fn fingerprint(&self) -> Result<u128, Error> {
        let (problem, mut hash) = (self.scip().original_problem()?, Xxh3::new());
        let mut add =
            |numbers: &[f64]| numbers.iter().for_each(|own| hash.update(&(own + 0.0).to_le_bytes()));
        let Model { columns, rows, switches, .. } = &*problem.model;
        add(&[
            problem.signed(problem.model.offset),
            problem.signed(f64::INFINITY),
            problem.unread.is_some().into(),
        ]);
        add(&[columns.len(), rows.len()].map(|count| count as f64));
        columns.iter().for_each(|own| add(&[own.lower, own.upper, own.cost, own.integer.into()]));
        for row in rows {
            add(&[row.lhs, row.rhs, row.entries.len() as f64]);
            row.entries.iter().for_each(|&(column, a)| add(&[column as f64, a]));
        }
        switches.iter().for_each(|own| add(&[own.indicator as f64, own.when.into(), own.slack as f64]));
        Ok(hash.digest128())
    }

    /// The objective value of a solution from elsewhere, if it meets the problem's constraints.
    pub fn checked_objective(&self, values: &[f64]) -> Result<Option<f64>, Error> {
        self.scip().checked_objective(values)
    }

    /// What a solve would do.
    pub fn inspect(&self) -> Result<Inspection, Error> {
        plugin::inspect(self.scip())
    }

    /// The sites and lanes of the problem, if it is a location model or a network.
    pub fn routes(&self) -> Result<Option<Routes>, Error> {
        let scip = self.scip();
        let problem = scip.original_problem()?;
        let is_maximised = problem.signed(f64::INFINITY) < 0.0;
        Ok(routes::recognise(&problem.model, &plugin::user_names(scip, &problem), is_maximised))
    }

    /// Solves, with SCIP's concurrent solver if asked to.
    pub fn solve(&mut self, concurrently: bool) -> Result<Outcome, Error> {
        let mut outcome = self.run_scip(concurrently)?;
        // To SCIP the whole of a search of ours is part of the root.
        if let Some(search) = self.search()?.filter(|search| search.gave_bound) {
            let (own, is_bounded) = (search.statistics, outcome.dual_bound.is_some());
            outcome.root_bound = own.root_bound.filter(|_| is_bounded);
            outcome.first_lp_bound = own.first_bound.or(outcome.first_lp_bound).filter(|_| is_bounded);
        }
        Ok(outcome)
    }

    /// What the search of a method did, if one ran.
    pub fn search(&self) -> Result<Option<SearchRecord>, Error> {
        plugin::search_record(self.scip())
    }

    /// The row of the user's problem that the best solution misses most once its integers are rounded.
    pub fn worst_miss(&self) -> Result<Option<Miss>, Error> {
        let Some(solution) = self.best_solution() else {
            return Ok(None);
        };
        let scip = self.scip();
        let problem = scip.original_problem()?;
        let check = RoundedCheck::new(Rc::clone(&problem.model));
        let within_bounds = |((_, value, _), column): (&(String, f64, f64), &Column)| {
            value.max(column.lower).min(column.upper)
        };
        let values: Vec<f64> = solution.iter().zip(&check.model.columns).map(within_bounds).collect();
        let violations = check.violations(&values);
        Ok(violations.first().map(|worst| Miss {
            row: problem.row_name(scip, worst.row),
            amount: worst.amount,
            rows: violations.len(),
            rounded_objective: problem.signed(check.model.objective(&check.round(&values))),
        }))
    }

    /// The largest amount that an integer switches on, if one unit of it is below SCIP's epsilon.
    pub fn amount_beyond_epsilon(&self) -> Result<Option<f64>, Error> {
        let model = self.scip().original_problem()?.model;
        Ok(largest_needed_link(&model, model.tolerances.epsilon.recip()))
    }

    /// What the separator did.
    pub fn statistics(&self) -> Result<Statistics, Error> {
        plugin::statistics(self.scip())
    }
}
