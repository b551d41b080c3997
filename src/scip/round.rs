//! One call of the separator: read the LP point, separate, hand the cuts to SCIP.

use super::check::KnownSolution;
use super::handle::Scip;
use super::plugin::Plugin;
use super::snapshot::{self, Snapshot};
use super::{Error, cuts, sys};
use crate::Options;
use crate::extract::{Cut, Fixing, Point};
use crate::separate::{Effort, Round, Separator};

/// What is cached between restarts.
pub struct Run {
    pub snapshot: Snapshot,
    separator: Separator,
    point: Point,
    effort: Effort,
    known_solution: Option<KnownSolution>,
}

impl Plugin {
    /// Only for the separator's callback.
    pub fn separate(&self, allow_local: bool, depth: i32) -> Result<sys::SCIP_RESULT, Error> {
        let (s, options, root) = (self.scip.ptr(), self.options(), depth == 0);
        let max_rounds = if root { options.max_rounds_root } else { options.max_rounds };
        // SAFETY: allowed while solving. Branching candidates exist only for an optimal LP.
        let is_worthwhile = unsafe {
            (max_rounds < 0 || sys::SCIPsepaGetNCallsAtNode(self.separator) < max_rounds)
                && sys::SCIPgetLPSolstat(s) == sys::SCIP_LPSOLSTAT_OPTIMAL
                && sys::SCIPgetNLPBranchCands(s) > 0
        };
        if !is_worthwhile || self.scip.is_stopped() {
            return Ok(sys::SCIP_DIDNOTRUN);
        }

        let mut slot = self.run.borrow_mut();
        let run = match &mut *slot {
            Some(run) => run,
            None => slot.insert(self.start_run(&options)?),
        };
        let network = run.separator.network();
        let in_network = network.linked_nodes > 0;
        // In the tree, cuts of single rows cost more LP time than they save.
        if network.nodes.is_empty() || !(root || in_network || options.effort < 0.0) {
            return Ok(sys::SCIP_DIDNOTRUN);
        }
        let Some(work_limit) = run.effort.grant(options.effort, lp_work(self.scip)) else {
            return Ok(sys::SCIP_DIDNOTRUN);
        };

        // SAFETY: allowed while solving. `depth` may be a pretended 0, so the real one is asked for.
        let real_depth = unsafe { sys::SCIPgetDepth(s) };
        run.read_point(self.scip, allow_local && options.local_cuts && real_depth > 0);
        let round = Round {
            options: &options,
            point: &run.point,
            root,
            work_limit,
            is_stopped: &|| self.scip.is_stopped(),
        };
        let found = run.separator.separate(&round);
        run.effort.record(run.separator.work(), !found.is_empty());

        let mut result = sys::SCIP_DIDNOTFIND;
        for cut in &found {
            if !self.passes_check(run, cut) {
                continue;
            }
            if self.add_cut(&run.snapshot, cut, real_depth)? {
                return Ok(sys::SCIP_CUTOFF);
            }
            result = if options.new_round && in_network { sys::SCIP_NEWROUND } else { sys::SCIP_SEPARATED };
        }
        Ok(result)
    }

    fn start_run(&self, options: &Options) -> Result<Run, Error> {
        let snapshot = snapshot::of_lp(self.scip);
        let separator = Separator::new(&snapshot.model, options);
        let mut counts = self.counts.get();
        counts.record_structure(separator.network());
        self.counts.set(counts);
        // A heuristic's sub-SCIP solves another problem, in which the solution need not be feasible.
        let checked = !options.check_solution.is_empty() && self.scip.is_top_level();
        let known_solution = checked
            .then(|| KnownSolution::read(self.scip, &options.check_solution, &snapshot))
            .transpose()?;
        let point = Point::new(snapshot.variables.len());
        Ok(Run { snapshot, separator, point, effort: Effort::default(), known_solution })
    }

    fn passes_check(&self, run: &Run, cut: &Cut) -> bool {
        let Some(solution) = run.known_solution.as_ref().filter(|solution| solution.violates(cut)) else {
            return true;
        };
        let mut counts = self.counts.get();
        counts.check_failures += 1;
        self.counts.set(counts);
        solution.report(&run.snapshot, cut, &cuts::describe(&run.snapshot, cut, 0), counts.check_failures);
        false
    }
}

impl Run {
    fn read_point(&mut self, scip: Scip, use_local_bounds: bool) {
        for &column in &self.separator.network().binaries {
            let variable = self.snapshot.variables[column];
            // SAFETY: the variable lives for the run, and the caller saw that the LP is solved.
            let (value, fixing, price) = unsafe {
                let lower = sys::SCIPvarGetLbLocal(variable);
                if lower <= sys::SCIPvarGetUbLocal(variable) - 0.5 {
                    let value = sys::SCIPvarGetLPSol(variable).clamp(0.0, 1.0);
                    let price = if crate::tune(4, 1.0) > 0.0 && sys::SCIPvarIsInLP(variable) != 0 {
                        sys::SCIPgetVarRedcost(scip.ptr(), variable).abs()
                    } else {
                        0.0
                    };
                    (value, Fixing::Free, price)
                } else if sys::SCIPvarGetLbGlobal(variable) > sys::SCIPvarGetUbGlobal(variable) - 0.5 {
                    (sys::SCIPvarGetLbGlobal(variable).round(), Fixing::Global, 0.0)
                } else {
                    (
                        lower.round(),
                        if use_local_bounds { Fixing::Local } else { Fixing::Free },
                        f64::INFINITY,
                    )
                }
            };
            self.point.values[column] = value;
            self.point.fixings[column] = fixing;
            self.point.reduced_costs[column] = price;
        }
    }
}

/// The LP solver's steps so far, in the separator's units. Only for the solving stage.
pub fn lp_work(scip: Scip) -> f64 {
    let s = scip.ptr();
    // SAFETY: allowed while solving.
    unsafe {
        let iterations = sys::SCIPgetNLPIterations(s) + sys::SCIPgetNStrongbranchLPIterations(s);
        iterations as f64 * f64::from(sys::SCIPgetNLPRows(s) + sys::SCIPgetNLPCols(s))
    }
}
