//! The primal heuristic `pcisearch`: local search on the user's problem, if it is a pure network.
//!
//! It works on the original problem, whose structure no presolving has blurred.

use std::ptr::null_mut;

use super::error::check;
use super::handle::{Scip, slice};
use super::original::{self, Original};
use super::plugin::{Plugin, callback};
use super::round::lp_work;
use super::{Error, snapshot, sys};
use crate::anneal::Annealer;
use crate::network::Network;

/// Before SCIP's heuristics of the same timing, which then start from its solution.
const PRIORITY: i32 = 10_000;

/// Steps granted for each of the LP solver's.
const PER_LP_STEP: f64 = 0.3;
/// How much each run without a better solution slows the next ones.
const DISCOURAGEMENT: f64 = 0.25;
/// The length of the first run. Each later one is longer by as much.
const MOVES_PER_ARC: f64 = 300.0;

/// The search of one solve. It outlives restarts.
#[derive(Default)]
pub enum Search {
    #[default]
    NotStarted,
    NoNetwork,
    Running {
        annealer: Box<Annealer>,
        runs: u32,
        failures: u32,
    },
}

/// Only while plugins can be included.
pub fn include(scip: Scip) -> Result<(), Error> {
    let name = c"pcisearch".as_ptr();
    let description = c"local search on fixed-charge networks (effort: separating/pci/localsearch)".as_ptr();
    let (mut heuristic, timing) = (null_mut(), sys::SCIP_HEURTIMING_DURINGLPLOOP);
    // SAFETY: the caller checked the stage. The separator's copy callback includes it again.
    check(unsafe {
        sys::SCIPincludeHeurBasic(
            scip.ptr(),
            &mut heuristic,
            name,
            description,
            b'P' as _,
            PRIORITY,
            1,
            0,
            -1,
            timing,
            0,
            Some(execute),
            null_mut(),
        )
    })
}

unsafe extern "C" fn execute(
    scip: *mut sys::SCIP,
    heuristic: *mut sys::SCIP_HEUR,
    _: sys::SCIP_HEURTIMING,
    _: u32,
    result: *mut sys::SCIP_RESULT,
) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passed the pointers.
    unsafe {
        *result = sys::SCIP_DIDNOTRUN;
        callback(scip, |plugin| plugin.search(heuristic).map(|outcome| *result = outcome))
    }
}

impl Plugin {
    /// Only for the heuristic's callback.
    fn search(&self, heuristic: *mut sys::SCIP_HEUR) -> Result<sys::SCIP_RESULT, Error> {
        let (s, options) = (self.scip.ptr(), self.options());
        // SAFETY: allowed while solving.
        let has_lp = unsafe {
            sys::SCIPhasCurrentNodeLP(s) != 0 && sys::SCIPgetLPSolstat(s) == sys::SCIP_LPSOLSTAT_OPTIMAL
        };
        // Waiting for the separator to see a network spares all other models a second look.
        if !has_lp
            || options.freq < 0
            || options.local_search <= 0.0
            || !self.counts.get().has_network()
            || self.scip.is_auxiliary()
        {
            return Ok(sys::SCIP_DIDNOTRUN);
        }
        let mut search = self.search.borrow_mut();
        if matches!(*search, Search::NotStarted) {
            // SAFETY: allowed in every stage.
            let seed = unsafe { sys::SCIPinitializeRandomSeed(s, 1) };
            *search = match snapshot::of_original_problem(self.scip)
                .and_then(|model| Network::new(&model, usize::MAX).flow_problem().ok())
            {
                Some(problem) => Search::Running {
                    annealer: Box::new(Annealer::new(problem, seed.into())),
                    runs: 0,
                    failures: 0,
                },
                None => Search::NoNetwork,
            };
        }
        let Search::Running { annealer, runs, failures } = &mut *search else {
            return Ok(sys::SCIP_DIDNOTRUN);
        };
        if annealer.work as f64
            > options.local_search * PER_LP_STEP * lp_work(self.scip)
                / (1.0 + DISCOURAGEMENT * f64::from(*failures))
        {
            return Ok(sys::SCIP_DIDNOTRUN);
        }
        let moves = (annealer.size() as f64 * MOVES_PER_ARC * f64::from(1 + *runs)) as u64;
        *runs += 1;

        // SAFETY: allowed while solving. A null solution means the LP's, which is solved.
        let value = |variable| unsafe { sys::SCIPgetSolVal(s, null_mut(), variable) };
        let start: Vec<f64> = original::variables(self.scip).into_iter().map(value).collect();
        let Some(values) = annealer.search(&start, moves, &|| self.scip.is_stopped()) else {
            *search = Search::NoNetwork;
            return Ok(sys::SCIP_DIDNOTFIND);
        };
        let (stored, improved) = self.try_solution(heuristic, &values)?;
        *failures = if improved { 0 } else { *failures + 1 };
        Ok(if stored { sys::SCIP_FOUNDSOL } else { sys::SCIP_DIDNOTFIND })
    }

    /// Returns whether SCIP kept the solution, and whether it is the best so far. It is offered in the
    /// presolved problem's variables, so that constraints added during the solve are checked too.
    fn try_solution(&self, heuristic: *mut sys::SCIP_HEUR, values: &[f64]) -> Result<(bool, bool), Error> {
        let (s, mut solution, mut stored) = (self.scip.ptr(), null_mut(), 0);
        // SAFETY: allowed while solving. The arrays have one length, and the solution is freed on every path.
        unsafe {
            let mut variables = slice(sys::SCIPgetVars(s), sys::SCIPgetNVars(s)).to_vec();
            let value = |&variable: &_| {
                let Original { index, scalar, constant, .. } = Original::of(variable)?;
                Some(self.scip.real(scalar * values.get(index)? + constant)).filter(|value| value.is_finite())
            };
            let Some(mut values) = variables.iter().map(value).collect::<Option<Vec<f64>>>() else {
                return Ok((false, false));
            };
            let before = sys::SCIPgetNBestSolsFound(s);
            check(sys::SCIPcreateSol(s, &mut solution, heuristic))?;
            let tried = check(sys::SCIPsetSolVals(
                s,
                solution,
                values.len() as i32,
                variables.as_mut_ptr(),
                values.as_mut_ptr(),
            ))
            .and_then(|()| check(sys::SCIPtrySol(s, solution, 0, 0, 1, 1, 1, &mut stored)));
            check(sys::SCIPfreeSol(s, &mut solution)).and(tried)?;
            Ok((stored != 0, sys::SCIPgetNBestSolsFound(s) > before))
        }
    }
}
