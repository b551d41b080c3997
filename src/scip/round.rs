//! One call of the separator: read the LP point, separate, hand the cuts to SCIP.

use super::check::KnownSolution;
use super::handle::Scip;
use super::plugin::Plugin;
use super::snapshot::{self, Snapshot};
use super::{Error, sys};
use crate::Options;
use crate::extract::{Cut, Fixing, Point};
use crate::separate::{Round, Separator};

/// What is cached between restarts.
pub struct Run {
    pub snapshot: Snapshot,
    separator: Separator,
    point: Point,

    known_solution: Option<KnownSolution>,
}

impl Plugin {
    /// Only for the separator's callback.
    pub fn separate(&self, allow_local: bool, depth: i32) -> Result<sys::SCIP_RESULT, Error> {
        let (s, mut options, root) = (self.scip.ptr(), self.options(), depth == 0);
        let max_rounds = if root { options.max_rounds_root } else { options.max_rounds };
        // Probing and diving may add rows that look global and are not.
        // SAFETY: allowed while solving. Branching candidates exist only for an optimal LP.
        let is_worthwhile = unsafe {
            (max_rounds < 0 || sys::SCIPsepaGetNCallsAtNode(self.separator) < max_rounds)
                && sys::SCIPinProbing(s) == 0
                && sys::SCIPinDive(s) == 0
                && sys::SCIPgetLPSolstat(s) == sys::SCIP_LPSOLSTAT_OPTIMAL
                && sys::SCIPgetNLPBranchCands(s) > 0
        };
        if !is_worthwhile || self.scip.is_stopped() {
            return Ok(sys::SCIP_DIDNOTRUN);
        }

        let Some(work_limit) = self.effort.borrow_mut().grant(options.effort, lp_work(self.scip)) else {
            return Ok(sys::SCIP_DIDNOTRUN);
        };

        let mut slot = self.run.borrow_mut();
        let run = match &mut *slot {
            Some(run) => run,
            None => slot.insert(self.start_run(&options)?),
        };
        let network = run.separator.network();
        let in_network = network.linked_nodes > 0;
        // In the tree, cuts of single rows cost more LP time than they save.
        if network.nodes.is_empty() || !(root || in_network || options.effort < 0.0) {
            self.effort.borrow_mut().record(0, false);
            return Ok(if root { sys::SCIP_DIDNOTFIND } else { sys::SCIP_DIDNOTRUN });
        }
        // A narrow search comes first, so that a model without cuts costs little.
        if options.effort >= 0.0 && !self.effort.borrow().has_found_cuts() {
            options.beam_width_root = options.beam_width_root.min(options.beam_width);
        }

        // SAFETY: allowed while solving. `depth` may be a pretended 0, so the real one is asked for.
        let real_depth = unsafe { sys::SCIPgetDepth(s) };
        run.read_point(allow_local && options.local_cuts && real_depth > 0);
        let round = Round {
            options: &options,
            point: &run.point,
            root,
            work_limit,
            is_stopped: &|| self.scip.is_stopped(),
        };
        let found = run.separator.separate(&round);
        self.effort.borrow_mut().record(run.separator.work(), !found.is_empty());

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
        let is_checked = !options.check_solution.is_empty() && !self.scip.is_auxiliary();
        let known_solution =
            match is_checked.then(|| KnownSolution::read(self.scip, &options.check_solution, &snapshot)) {
                // A copy of the presolved problem has other variables than the file.
                Some(Err(_)) if self.is_copy => None,
                result => result.transpose()?,
            };
        let point = Point::new(snapshot.variables.len());
        Ok(Run { snapshot, separator, point, known_solution })
    }

    fn passes_check(&self, run: &Run, cut: &Cut) -> bool {
        let Some(solution) = run.known_solution.as_ref().filter(|solution| solution.violates(cut)) else {
            return true;
        };
        let mut counts = self.counts.get();
        counts.check_failures += 1;
        self.counts.set(counts);
        solution.report(&run.snapshot, cut, counts.check_failures);
        false
    }
}

impl Run {
    fn read_point(&mut self, use_local_bounds: bool) {
        for &column in &self.separator.network().binaries {
            let variable = self.snapshot.variables[column];
            // SAFETY: the variable lives for the run, and the caller saw that the LP is solved.
            (self.point.values[column], self.point.fixings[column]) = unsafe {
                let lower = sys::SCIPvarGetLbLocal(variable);
                if lower <= sys::SCIPvarGetUbLocal(variable) - 0.5 {
                    (sys::SCIPvarGetLPSol(variable).clamp(0.0, 1.0), Fixing::Free)
                } else if sys::SCIPvarGetLbGlobal(variable) > sys::SCIPvarGetUbGlobal(variable) - 0.5 {
                    (sys::SCIPvarGetLbGlobal(variable).round(), Fixing::Global)
                } else {
                    (lower.round(), if use_local_bounds { Fixing::Local } else { Fixing::Free })
                }
            };
        }
        for flow in self.separator.network().flows.iter().flatten() {
            // SAFETY: as above.
            self.point.values[flow.column] =
                unsafe { sys::SCIPvarGetLPSol(self.snapshot.variables[flow.column]) };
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
