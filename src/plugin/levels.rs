//! The search `pcilevels`: solves the user's problem as a level model, if it has one.

use std::rc::Rc;

use super::annealing::Annealing;
use super::driver::{Method, Started};
use super::engine::{Credit, Engine, Ground, Progress, finite};
use super::level_cuts::LevelGate;
use super::level_search::{self, LevelSearch};
use super::plan::{self, Plan};
use super::shared::{LevelStatistics, RELAXATOR, Shared};
use crate::methods::levels::split::Allowance;
use crate::methods::levels::{LevelCut, LevelModel, Reformulation};
use crate::options::Options;
use crate::scip::{Error, OriginalProblem, Relaxing, Scip};

/// The level model's steps in one unit of effort, on one thread.
const WORK_PER_EFFORT: f64 = 4.5e8;

pub const METHOD: Method = Method {
    relaxator: (RELAXATOR, "solves fixed-charge networks on flow levels (switch: separating/pci/levels)"),
    is_wanted: plan::wants_levels,
    start,
};

struct Levels {
    reformulation: Reformulation,
    solver: Box<dyn LevelSearch>,
    gate: LevelGate,
    /// It finds good solutions of a pure network sooner than the level model does.
    annealing: Option<Annealing>,
    ground: Ground,
}

fn start(scip: Scip, shared: &Rc<Shared>, options: &Options) -> Result<Started, Error> {
    let plan = Plan::for_levels(scip, scip.original_problem()?, options);
    plan.finding().inspect(|finding| scip.log(&format!("found {finding}")));
    let Plan { problem, levels, drawbacks, size, .. } = plan;
    let (reformulation, model) = match levels {
        Ok(levels) => levels,
        Err(cause) => {
            scip.log(&format!("no level model: {cause}"));
            return Ok(None);
        }
    };
    scip.log(&format!("solving it on {}", plan::describe(&model)));
    drawbacks.iter().for_each(|drawback| scip.log(drawback));
    let levels = Levels {
        gate: LevelGate::new(scip, shared, options, (&problem, &reformulation, &model))?,
        annealing: (options.local_search > 0.0).then(|| Annealing::new(scip, &problem, options)).flatten(),
        ground: size.map_or(Ground::Away, plan::ground),
        solver: level_search::start(scip, shared, options, model)?,
        reformulation,
    };
    Ok(Some((problem, Box::new(levels))))
}

impl Engine for Levels {
    fn name(&self) -> &'static str {
        "the level model"
    }

    fn switch(&self) -> &'static str {
        "separating/pci/levels"
    }

    fn progress(&self) -> Progress {
        let (model, own) = (self.solver.model(), self.solver.standing());
        Progress {
            stage: own.stage,
            bound: model.objective_bound(own.bound),
            lp_bound: if self.ground == Ground::Away {
                f64::NEG_INFINITY
            } else {
                model.scale.objective(own.first_bound)
            },
            has_solution: own.has_solution,
            gap: own.gap,
            nodes: own.nodes,
            effort: own.work as f64 / WORK_PER_EFFORT / self.solver.weight(),
            is_between_nodes: own.is_between_nodes,
            wants_to_polish: own.wants_to_polish,
        }
    }

    fn ground(&self) -> Ground {
        self.ground
    }

    fn least_turn(&self) -> f64 {
        self.solver.least_turn()
    }

    fn memory(&self) -> usize {
        self.solver.memory()
    }

    /// Runs the local search from SCIP's best solution, if that is due or it is the last chance.
    fn prepare(
        &mut self,
        scip: Relaxing,
        shared: &Shared,
        problem: &OriginalProblem,
        is_last_chance: bool,
    ) -> Result<(), Error> {
        self.solver.prepare(scip, shared, problem)?;
        let is_due = |annealing: &&mut Annealing| {
            self.solver.wants_annealing(annealing.runs) || (is_last_chance && annealing.runs == 0)
        };
        while let Some(annealing) = self.annealing.as_mut().filter(is_due)
            && let Some(start) = scip.best_values()
        {
            annealing.run(*scip, shared, &start)?;
        }
        Ok(())
    }

    fn step(
        &mut self,
        scip: Scip,
        problem: &OriginalProblem,
        allowance: Allowance,
    ) -> Result<Option<Vec<f64>>, Error> {
        let mut admits = |model: &LevelModel, cut: &LevelCut, depth| {
            self.gate.admits(scip, (problem, &self.reformulation, model), cut, depth)
        };
        let found = self.solver.step(allowance, &mut admits)?;
        Ok(found.map(|found| self.reformulation.values(self.solver.model(), &found)))
    }

    fn take_met(&mut self, is_wanted: &mut dyn FnMut(f64) -> bool) -> Vec<Vec<f64>> {
        let (met, model) = (self.solver.take_met(), self.solver.model());
        let wanted = met.iter().filter(|solution| is_wanted(model.scale.objective(solution.cost)));
        wanted.map(|solution| self.reformulation.values(model, solution)).collect()
    }

    fn pause(&mut self, scip: Relaxing) {
        self.solver.pause(scip);
    }

    fn follow(&mut self, objective: f64, values: Option<Vec<f64>>) {
        let model = self.solver.model();
        let cost = model.scale.cost_to_beat(objective, values.is_none());
        let solution = values.and_then(|values| model.solution(self.reformulation.levels(model, &values)?));
        self.solver.follow(cost, solution);
    }

    fn count(&self, scip: Scip, shared: &Shared, problem: &OriginalProblem, credit: Credit) {
        let (model, own) = (self.solver.model(), self.solver.standing());
        let statistics = LevelStatistics {
            gave_bound: credit.gave_bound,
            levels: model.levels.len() as u64,
            cuts: own.tally.cuts,
            forest_cuts: own.tally.forest_cuts,
            rounds: own.tally.rounds,
            cutoffs: own.cutoffs,
            nodes: own.nodes,
            iterations: own.iterations,
            first_bound: finite(problem, model.scale.objective(own.first_bound)),
            root_bound: finite(problem, model.scale.objective(own.root_bound)),
            seconds: credit.seconds,
        };
        shared.count_for_user(scip, |counts| {
            counts.record_rows(model.balances.len() - 1, model.balances.len() - 1, 0);
            counts.levels = Some(statistics);
        });
    }
}
