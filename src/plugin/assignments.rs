//! The search `pciassign`: solves the user's problem by pricing its clients, if it is an assignment model.

use std::rc::Rc;

use super::driver::{Method, Started};
use super::engine::{Credit, Engine, Ground, Progress, finite};
use super::plan;
use super::shared::{ASSIGNER, AssignmentStatistics, Shared};
use crate::methods::assignment::{Reading, Solver};
use crate::methods::levels::split::Allowance;
use crate::options::Options;
use crate::scip::{Error, OriginalProblem, Scip};

/// The search's steps in one unit of effort.
const WORK_PER_EFFORT: f64 = 8e8;

pub const METHOD: Method = Method {
    relaxator: (ASSIGNER, "solves assignment models by their knapsacks (switch: separating/pci/assignment)"),
    is_wanted: plan::wants_assignment,
    start,
};

struct Assignments {
    reading: Reading,
    solver: Solver,
}

fn start(scip: Scip, _: &Rc<Shared>, options: &Options) -> Result<Started, Error> {
    let problem = scip.original_problem()?;
    let Some((reading, own)) = plan::assignment(scip, &problem, options) else {
        return Ok(None);
    };
    let (clients, sites) = (own.clients, own.sites.len());
    scip.log(&format!(
        "found an assignment of {clients} clients to {sites} sites, and solves it by their knapsacks"
    ));
    Ok(Some((problem, Box::new(Assignments { reading, solver: Solver::new(own, scip.random_seed()) }))))
}

impl Engine for Assignments {
    fn name(&self) -> &'static str {
        "the assignment search"
    }

    fn switch(&self) -> &'static str {
        "separating/pci/assignment"
    }

    fn progress(&self) -> Progress {
        let (solver, bound) = (&self.solver, self.solver.bound());
        Progress {
            stage: solver.stage(),
            bound: solver.problem.scale.bound(bound),
            lp_bound: f64::NEG_INFINITY,
            has_solution: solver.has_solution(),
            gap: solver.gap(),
            nodes: solver.nodes(),
            effort: solver.work() as f64 / WORK_PER_EFFORT,
            is_between_nodes: solver.is_between_nodes(),
            wants_to_polish: solver.wants_to_polish(),
        }
    }

    fn ground(&self) -> Ground {
        Ground::Home
    }

    fn memory(&self) -> usize {
        self.solver.memory()
    }

    fn step(
        &mut self,
        _: Scip,
        _: &OriginalProblem,
        allowance: Allowance,
    ) -> Result<Option<Vec<f64>>, Error> {
        let found = if allowance.only_polishes { self.solver.polish() } else { self.solver.step() };
        Ok(found.map(|found| self.reading.values(&self.solver.problem, &found)))
    }

    fn take_met(&mut self, is_wanted: &mut dyn FnMut(f64) -> bool) -> Vec<Vec<f64>> {
        let (met, problem) = (self.solver.take_met(), &self.solver.problem);
        let wanted = met.iter().filter(|solution| is_wanted(problem.scale.objective(solution.cost)));
        wanted.map(|solution| self.reading.values(problem, solution)).collect()
    }

    fn follow(&mut self, objective: f64, values: Option<Vec<f64>>) {
        let cost = self.solver.problem.scale.cost_to_beat(objective, values.is_none());
        let solution = values.and_then(|values| self.reading.solution(&self.solver.problem, &values));
        self.solver.follow(cost, solution);
    }

    fn count(&self, scip: Scip, shared: &Shared, problem: &OriginalProblem, credit: Credit) {
        let solver = &self.solver;
        let statistics = AssignmentStatistics {
            gave_bound: credit.gave_bound,
            clients: solver.problem.clients as u64,
            sites: solver.problem.sites.len() as u64,
            cutoffs: solver.cutoffs(),
            nodes: solver.nodes(),
            iterations: solver.iterations(),
            root_bound: finite(problem, solver.problem.scale.objective(solver.root_bound())),
            seconds: credit.seconds,
        };
        shared.count_for_user(scip, |counts| {
            counts.record_rows(solver.problem.sites.len(), 0, 0);
            counts.assignment = Some(statistics);
        });
    }
}
