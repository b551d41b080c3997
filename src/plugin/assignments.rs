//! The relaxator `pciassign`: solves the user's problem by pricing its clients, if it is an assignment model.

use std::rc::Rc;

use super::engine::{Engine, Found, Progress, finite};
use super::plan;
use super::relaxator::{self, Started};
use super::shared::{ASSIGNER, AssignmentStatistics, Shared};
use crate::assign::{Reading, Solver};
use crate::levels::split::Allowance;
use crate::options::Options;
use crate::scip::{Error, OriginalProblem, Scip};

/// Its first turn, and its steps for each of SCIP's LP. SCIP's root alone can take as long as that turn.
const FIRST_TURN: f64 = 3e10;
const PER_LP_STEP: f64 = 100.0;

pub fn include(scip: Scip, shared: &Rc<Shared>) -> Result<(), Error> {
    let description = "solves assignment models by their knapsacks (switch: separating/pci/assignment)";
    relaxator::include(scip, shared, (ASSIGNER, description), plan::wants_assignment, start)
}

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

    fn progress(&self) -> Progress {
        let solver = &self.solver;
        Progress {
            stage: solver.stage(),
            bound: solver.problem.scale.bound(solver.bound()),
            gap: solver.gap(),
            nodes: solver.nodes(),
            work: solver.work(),
            is_between_nodes: solver.is_between_nodes(),
            wants_to_polish: solver.wants_to_polish(),
        }
    }

    fn turn(&self, lp_work: f64) -> f64 {
        FIRST_TURN + PER_LP_STEP * lp_work
    }

    fn memory(&self) -> usize {
        self.solver.memory()
    }

    fn step(&mut self, _: Scip, _: &OriginalProblem, allowance: Allowance) -> Result<Option<Found>, Error> {
        let found = if allowance.only_polishes { self.solver.polish() } else { self.solver.step() };
        Ok(found.map(|found| {
            (
                self.reading.values(&self.solver.problem, &found),
                self.solver.problem.scale.objective(found.cost),
            )
        }))
    }

    fn follow(&mut self, cost: f64, values: Option<Vec<f64>>) {
        let solution = values.and_then(|values| self.reading.solution(&self.solver.problem, &values));
        self.solver.follow(self.solver.problem.scale.cost(cost), solution);
    }

    fn count(&self, scip: Scip, shared: &Shared, problem: &OriginalProblem, gave_bound: bool) {
        let solver = &self.solver;
        let statistics = AssignmentStatistics {
            gave_bound,
            clients: solver.problem.clients as u64,
            sites: solver.problem.sites.len() as u64,
            cutoffs: solver.cutoffs(),
            nodes: solver.nodes(),
            iterations: solver.iterations(),
            root_bound: finite(problem, solver.problem.scale.objective(solver.root_bound())),
            seconds: 0.0,
        };
        shared.count_for_user(scip, |counts| {
            counts.record_rows(solver.problem.sites.len(), 0, 0);
            counts.assignment = Some(statistics);
        });
    }
}
