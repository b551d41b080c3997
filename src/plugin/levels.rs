//! The relaxator `pcilevels`: solves the user's problem as a level model, if it has one.

use std::rc::Rc;

use super::annealing::Annealing;
use super::engine::{Engine, Found, Progress, finite};
use super::level_cuts::LevelGate;
use super::level_search::{self, LevelSearch};
use super::plan::{self, Plan};
use super::relaxator::{self, Started};
use super::shared::{LevelStatistics, RELAXATOR, Shared};
use crate::levels::split::Allowance;
use crate::levels::{LevelCut, LevelModel, Lift};
use crate::options::Options;
use crate::scip::{Error, OriginalProblem, Relaxing, Scip};

/// Where it takes turns with SCIP: the level model's first turn, and its steps for each of SCIP's LP.
/// Each worker gets as much.
const FIRST_TURN: f64 = 3e8;
const PER_LP_STEP: f64 = 30.0;

pub fn include(scip: Scip, shared: &Rc<Shared>) -> Result<(), Error> {
    let description = "solves fixed-charge networks on flow levels (switch: separating/pci/levels)";
    relaxator::include(scip, shared, (RELAXATOR, description), plan::is_wanted, start)
}

struct Levels {
    lift: Lift,
    solver: Box<dyn LevelSearch>,
    gate: LevelGate,
    /// It finds good solutions of a pure network sooner than the level model does.
    annealing: Option<Annealing>,
    takes_turns: bool,
}

fn start(scip: Scip, shared: &Rc<Shared>, options: &Options) -> Result<Started, Error> {
    let plan = Plan::new(scip, options)?;
    if plan.assignment.is_some() {
        return Ok(None);
    }
    plan.finding().inspect(|finding| scip.log(&format!("found {finding}")));
    let Plan { problem, levels, drawbacks, size, .. } = plan;
    let (lift, model) = match levels {
        Ok(levels) => levels,
        Err(cause) => {
            scip.log(&format!("no level model: {cause}"));
            return Ok(None);
        }
    };
    scip.log(&format!("solving it on {}", plan::describe(&model)));
    drawbacks.iter().for_each(|drawback| scip.log(drawback));
    let levels = Levels {
        gate: LevelGate::new(scip, shared, options, (&problem, &lift, &model))?,
        annealing: (options.local_search > 0.0).then(|| Annealing::new(scip, &problem, options)).flatten(),
        takes_turns: size.is_some_and(|size| !size.is_transportation),
        solver: level_search::start(scip, shared, options, model)?,
        lift,
    };
    Ok(Some((problem, Box::new(levels))))
}

impl Engine for Levels {
    fn name(&self) -> &'static str {
        "the level model"
    }

    fn progress(&self) -> Progress {
        let own = self.solver.standing();
        Progress {
            stage: own.stage,
            bound: self.solver.model().objective_bound(own.bound),
            gap: own.gap,
            nodes: own.nodes,
            work: own.work,
            is_between_nodes: own.is_between_nodes,
            wants_to_polish: own.wants_to_polish,
        }
    }

    fn turn(&self, lp_work: f64) -> f64 {
        if self.takes_turns {
            self.solver.workers() as f64 * (FIRST_TURN + PER_LP_STEP * lp_work)
        } else {
            f64::INFINITY
        }
    }

    fn memory(&self) -> usize {
        self.solver.memory()
    }

    /// Runs the local search from SCIP's best solution, if that is due or it is the last chance.
    fn prepare(
        &mut self,
        scip: Relaxing,
        problem: &OriginalProblem,
        is_last_chance: bool,
    ) -> Result<(), Error> {
        self.solver.prepare(scip, problem)?;
        let is_due = |annealing: &&mut Annealing| {
            self.solver.wants_annealing(annealing.runs) || (is_last_chance && annealing.runs == 0)
        };
        while let Some(annealing) = self.annealing.as_mut().filter(is_due)
            && let Some(start) = scip.best_values()
        {
            annealing.run(*scip, &start)?;
        }
        Ok(())
    }

    fn step(
        &mut self,
        scip: Scip,
        problem: &OriginalProblem,
        allowance: Allowance,
    ) -> Result<Option<Found>, Error> {
        let mut admits = |model: &LevelModel, cut: &LevelCut, depth| {
            self.gate.admits(scip, (problem, &self.lift, model), cut, depth)
        };
        let found = self.solver.step(allowance, &mut admits)?;
        Ok(found.map(|found| {
            (self.lift.values(self.solver.model(), &found), self.solver.model().scale.objective(found.cost))
        }))
    }

    fn pause(&mut self, scip: Relaxing) {
        self.solver.pause(scip);
    }

    fn follow(&mut self, cost: f64, values: Option<Vec<f64>>) {
        let model = self.solver.model();
        let solution = values.and_then(|values| model.solution(self.lift.levels(model, &values)?));
        self.solver.follow(model.scale.cost(cost), solution);
    }

    fn count(&self, scip: Scip, shared: &Shared, problem: &OriginalProblem, gave_bound: bool) {
        let (model, own) = (self.solver.model(), self.solver.standing());
        let statistics = LevelStatistics {
            gave_bound,
            levels: model.levels.len() as u64,
            cuts: own.tally.cuts,
            forest_cuts: own.tally.forest_cuts,
            rounds: own.tally.rounds,
            cutoffs: own.cutoffs,
            nodes: own.nodes,
            iterations: own.iterations,
            first_bound: finite(problem, model.scale.objective(own.first_bound)),
            root_bound: finite(problem, model.scale.objective(own.root_bound)),
            seconds: 0.0,
        };
        shared.count_for_user(scip, |counts| {
            counts.record_rows(model.balances.len() - 1, model.balances.len() - 1, 0);
            counts.levels = Some(statistics);
        });
    }
}
