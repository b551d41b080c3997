//! Primal heuristics that run between the LPs of a node.

use std::ptr::null_mut;

use super::callback::{Plugin, enter, into_data, release};
use super::error::{Error, c_string, check};
use super::handle::Scip;
use super::solving::Solving;
use super::sys;

/// A primal heuristic. SCIP credits it with the solutions that it offers.
pub trait Heuristic: Plugin {
    fn search(&mut self, scip: Solving) -> Result<HeuristicOutcome, Error>;
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum HeuristicOutcome {
    DidNotRun,
    DidNotFind,
    FoundSolution,
}

#[derive(Debug)]
pub struct HeuristicSpec<'a> {
    pub name: &'a str,
    pub description: &'a str,
    /// Marks its solutions in the log.
    pub letter: u8,
    pub priority: i32,
}

impl Scip<'_> {
    /// Includes a heuristic for every depth. Copies of this SCIP do not get it by themselves.
    pub fn include_heuristic<H: Heuristic>(self, spec: &HeuristicSpec, plugin: H) -> Result<(), Error> {
        self.require_setup()?;
        let (s, name, description) = (self.ptr(), c_string(spec.name), c_string(spec.description));
        let (mut heuristic, timing) = (null_mut(), sys::SCIP_HEURTIMING_DURINGLPLOOP);
        // SAFETY: the stage was checked, and SCIP copies both strings. The data is an `H` before any
        // callback can run.
        unsafe {
            check(sys::SCIPincludeHeurBasic(
                s,
                &mut heuristic,
                name.as_ptr(),
                description.as_ptr(),
                spec.letter as _,
                spec.priority,
                1,
                0,
                -1,
                timing,
                0,
                Some(execute::<H>),
                null_mut(),
            ))?;
            sys::SCIPheurSetData(heuristic, into_data(plugin));
            check(sys::SCIPsetHeurFree(s, heuristic, Some(free::<H>)))?;
            check(sys::SCIPsetHeurInit(s, heuristic, Some(init::<H>)))?;
            check(sys::SCIPsetHeurExit(s, heuristic, Some(exit::<H>)))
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
        enter(scip, sys::SCIPheurGetData(heuristic), |plugin: &mut H, scip| {
            *result = match plugin.search(Solving::new(scip, heuristic))? {
                HeuristicOutcome::DidNotRun => sys::SCIP_DIDNOTRUN,
                HeuristicOutcome::DidNotFind => sys::SCIP_DIDNOTFIND,
                HeuristicOutcome::FoundSolution => sys::SCIP_FOUNDSOL,
            };
            Ok(())
        })
    }
}

unsafe extern "C" fn init<H: Heuristic>(
    scip: *mut sys::SCIP,
    heuristic: *mut sys::SCIP_HEUR,
) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passed the pointers, and the data is an `H`.
    unsafe { enter(scip, sys::SCIPheurGetData(heuristic), H::init) }
}

unsafe extern "C" fn exit<H: Heuristic>(
    scip: *mut sys::SCIP,
    heuristic: *mut sys::SCIP_HEUR,
) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passed the pointers, and the data is an `H`.
    unsafe { enter(scip, sys::SCIPheurGetData(heuristic), H::exit) }
}

unsafe extern "C" fn free<H>(_: *mut sys::SCIP, heuristic: *mut sys::SCIP_HEUR) -> sys::SCIP_RETCODE {
    // SAFETY: the data is an `H`, and SCIP calls this once, with no callback running.
    unsafe { release::<H, _>(sys::SCIPheurGetData(heuristic)) }
}
