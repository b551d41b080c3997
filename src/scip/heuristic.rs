//! Primal heuristics that run between the LPs of a node.

use std::ptr::null_mut;

use super::callback::{Plugin, enter, exit, free, init, into_data};
use super::error::{Error, check};
use super::handle::Scip;
use super::solving::Solving;
use super::sys;

/// A primal heuristic. SCIP credits it with the solutions that it offers.
pub trait Heuristic: Plugin {
    fn search(&mut self, scip: Solving) -> Result<HeuristicOutcome, Error>;
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum HeuristicOutcome {
    DidNotRun = sys::SCIP_DIDNOTRUN as isize,
    DidNotFind = sys::SCIP_DIDNOTFIND as isize,
    FoundSolution = sys::SCIP_FOUNDSOL as isize,
}

#[derive(Debug)]
pub struct HeuristicSpec<'a> {
    pub name: &'a str,
    pub description: &'a str,
    /// The letter that marks its solutions in SCIP's log.
    pub letter: u8,
    pub priority: i32,
}

impl Scip<'_> {
    /// Includes a heuristic for every depth. Copies of this SCIP do not get it by themselves.
    pub fn include_heuristic<H: Heuristic>(self, spec: &HeuristicSpec, plugin: H) -> Result<(), Error> {
        let (s, letter, priority) = (self.ptr(), spec.letter as _, spec.priority);
        let (timing, run, data) = (sys::SCIP_HEURTIMING_DURINGLPLOOP, Some(execute::<H> as _), null_mut());
        // SAFETY: `new_plugin` checks the stage. The data is an `H` before any callback can run.
        unsafe {
            let heuristic = self.new_plugin(spec.name, spec.description, |s, out, name, text| {
                let include = sys::SCIPincludeHeurBasic;
                include(s, out, name, text, letter, priority, 1, 0, -1, timing, 0, run, data)
            })?;
            sys::SCIPheurSetData(heuristic, into_data(plugin));
            check(sys::SCIPsetHeurFree(s, heuristic, Some(free::<H, _>)))?;
            check(sys::SCIPsetHeurInit(s, heuristic, Some(init::<H, _>)))?;
            check(sys::SCIPsetHeurExit(s, heuristic, Some(exit::<H, _>)))
        }
    }
}

unsafe extern "C" fn execute<H: Heuristic>(
    scip: *mut sys::SCIP,
    heuristic: *mut sys::SCIP_HEUR,
    _: sys::SCIP_HEURTIMING,
    _: u32,
    result: *mut sys::SCIP_RESULT,
) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passed the pointers, the data is an `H`, and this timing occurs only while solving.
    unsafe {
        *result = sys::SCIP_DIDNOTRUN;
        enter(scip, heuristic, |plugin: &mut H, scip| {
            *result = plugin.search(Solving::new(scip, heuristic))? as sys::SCIP_RESULT;
            Ok(())
        })
    }
}
