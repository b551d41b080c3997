//! Relaxators that run before the LP of each node, and bound the whole problem.
//!
//! A relaxator can also be included as a propagator that tightens nothing. SCIP calls that before a node's LP and
//! between its rounds of cuts. After the first kind of call it looks at its limits at once, while after a
//! relaxator it would still solve the LP.

use std::ops::Deref;
use std::ptr::null_mut;

use super::callback::{Plugin, enter, exit, free, init, into_data};
use super::error::{Error, check};
use super::handle::{Scip, slice};
use super::solving::Solving;
use super::sys;

/// The propagator runs before SCIP's own.
const PROPAGATOR_PRIORITY: i32 = 100_000_000;

pub trait Relaxator: Plugin {
    fn relax(&mut self, scip: Relaxing) -> Result<RelaxatorOutcome, Error>;
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RelaxatorOutcome {
    DidNotRun,
    /// It ran, and has given SCIP whatever bound it has.
    Ran,
    /// It ran, and the node need not be solved now, since a restart follows.
    Postponed,
    /// The node holds no better solution.
    Cutoff,
}

/// A SCIP that is calling a relaxator. Objective values are the user's.
#[derive(Debug, Clone, Copy)]
pub struct Relaxing<'a>(Solving<'a>);

impl<'a> Deref for Relaxing<'a> {
    type Target = Solving<'a>;

    fn deref(&self) -> &Solving<'a> {
        &self.0
    }
}

impl Relaxing<'_> {
    /// Whether the primal bound is a solution's value, and not the objective limit.
    pub fn has_solution_within_limit(self) -> bool {
        // SAFETY: allowed while solving.
        unsafe { sys::SCIPisPrimalboundSol(self.ptr()) != 0 }
    }

    /// The objective limit as the user gave it. It is infinite if there is none.
    fn objective_limit(self) -> f64 {
        // SAFETY: allowed while solving.
        self.real(unsafe { sys::SCIPgetObjlimit(self.ptr()) })
    }

    /// Whether the dual bound has reached the primal bound.
    pub fn has_no_gap(self) -> bool {
        let s = self.ptr();
        // SAFETY: allowed while solving.
        unsafe { sys::SCIPisLE(s, sys::SCIPgetUpperbound(s), sys::SCIPgetLowerbound(s)) != 0 }
    }

    /// The LP's value, if it is solved and the node is the root.
    pub fn root_lp_bound(self) -> Option<f64> {
        let value = self.lp_objective().filter(|_| self.depth() == 0)?;
        // SAFETY: allowed while solving.
        Some(unsafe { sys::SCIPretransformObj(self.ptr(), value) })
    }

    /// Whether nodes wait that are neither children nor siblings of the current one.
    pub fn has_queued_nodes(self) -> bool {
        // SAFETY: allowed while solving.
        unsafe { sys::SCIPgetNLeaves(self.ptr()) > 0 }
    }

    /// Asks SCIP to drop its tree after this node and to presolve again.
    pub fn restart(self) -> Result<(), Error> {
        // SAFETY: allowed while solving.
        check(unsafe { sys::SCIPrestartSolve(self.ptr()) })
    }

    /// Gives this bound, weakened by the margin, to the current node, its children and its siblings. SCIP
    /// forbids that for the nodes in its queue. Returns true instead if the bound leaves no better solution.
    pub fn raise_bound(self, objective: f64, margin: f64) -> Result<bool, Error> {
        let s = self.ptr();
        let (mut nodes, mut counts) = ([null_mut(); 2], [0; 2]);
        // SAFETY: allowed while solving. A bound below the cutoff removes no node, so the arrays stay.
        unsafe {
            let bound = sys::SCIPtransformObj(s, objective);
            let (cutoff, sense) = (sys::SCIPgetCutoffbound(s), f64::from(sys::SCIPgetObjsense(s)));
            if sys::SCIPisLT(s, bound, cutoff) == 0 {
                return Ok(if self.has_solution_within_limit() {
                    // With whole costs, the cutoff is 0.9999 below the best value. Above 1e12 that rounds to 1.
                    sys::SCIPgetUpperbound(s) - bound < 1.0 || bound > cutoff
                } else {
                    // SCIP rounds a large objective limit down, to where a solution may still be.
                    sense * (objective - self.objective_limit()) >= 0.0
                });
            }
            check(sys::SCIPgetChildren(s, &mut nodes[0], &mut counts[0]))?;
            check(sys::SCIPgetSiblings(s, &mut nodes[1], &mut counts[1]))?;
            let open = nodes.into_iter().zip(counts).flat_map(|(nodes, count)| slice(nodes, count));
            let weakened = sys::SCIPtransformObj(s, objective - sense * margin);
            for &node in open.chain([&sys::SCIPgetCurrentNode(s)]) {
                check(sys::SCIPupdateNodeLowerbound(s, node, weakened))?;
            }
        }
        Ok(false)
    }

    /// The number of this run, and that of the current node in it.
    pub fn place(self) -> (i32, i64) {
        // SAFETY: allowed while solving, and there is a current node.
        unsafe {
            (sys::SCIPgetNRuns(self.ptr()), sys::SCIPnodeGetNumber(sys::SCIPgetCurrentNode(self.ptr())))
        }
    }

    /// The number of nodes solved in this run, and in all runs.
    pub fn nodes(self) -> (i64, i64) {
        // SAFETY: allowed while solving.
        unsafe { (sys::SCIPgetNNodes(self.ptr()), sys::SCIPgetNTotalNodes(self.ptr())) }
    }

    /// Counts nodes that were searched outside SCIP's tree, for its log, statistics and limits.
    pub fn add_nodes(self, count: u64) {
        // SAFETY: allowed while solving.
        unsafe { sys::SCIPaddNNodes(self.ptr(), count as i64) }
    }

    /// The bytes that SCIP holds against its memory limit.
    pub fn memory(self) -> f64 {
        // SAFETY: allowed in every stage.
        unsafe { (sys::SCIPgetMemTotal(self.ptr()) + sys::SCIPgetMemExternEstim(self.ptr())) as f64 }
    }

    /// Writes a line of SCIP's table of nodes, if its log shows that.
    pub fn show_progress(self) -> Result<(), Error> {
        // SAFETY: allowed while solving; a null file means the log.
        check(unsafe { sys::SCIPprintDisplayLine(self.ptr(), null_mut(), sys::SCIP_VERBLEVEL_HIGH, 1) })
    }
}

impl Scip<'_> {
    /// Includes a relaxator for every depth. Copies of this SCIP do not get it by themselves.
    pub fn include_relaxator<R: Relaxator>(
        self,
        name: &str,
        description: &str,
        plugin: R,
    ) -> Result<(), Error> {
        let s = self.ptr();
        // SAFETY: `new_plugin` checks the stage. The data is an `R` before any callback can run.
        unsafe {
            // A priority of 0 or more puts the relaxator before the LP.
            let relaxator = self.new_plugin(name, description, |s, out, name, text| {
                sys::SCIPincludeRelaxBasic(s, out, name, text, 1, 1, Some(execute::<R>), null_mut())
            })?;
            sys::SCIPrelaxSetData(relaxator, into_data(plugin));
            check(sys::SCIPsetRelaxFree(s, relaxator, Some(free::<R, _>)))?;
            check(sys::SCIPsetRelaxInit(s, relaxator, Some(init::<R, _>)))?;
            check(sys::SCIPsetRelaxExit(s, relaxator, Some(exit::<R, _>)))
        }
    }

    /// Includes a relaxator as a propagator. Copies of this SCIP do not get it by themselves.
    pub fn include_propagator<R: Relaxator>(
        self,
        name: &str,
        description: &str,
        plugin: R,
    ) -> Result<(), Error> {
        let (s, run) = (self.ptr(), Some(propagate::<R> as _));
        let timing = sys::SCIP_PROPTIMING_BEFORELP | sys::SCIP_PROPTIMING_DURINGLPLOOP;
        // SAFETY: `new_plugin` checks the stage. The data is an `R` before any callback can run.
        unsafe {
            let propagator = self.new_plugin(name, description, |s, out, name, text| {
                sys::SCIPincludePropBasic(
                    s,
                    out,
                    name,
                    text,
                    PROPAGATOR_PRIORITY,
                    1,
                    0,
                    timing,
                    run,
                    null_mut(),
                )
            })?;
            sys::SCIPpropSetData(propagator, into_data(plugin));
            check(sys::SCIPsetPropFree(s, propagator, Some(free::<R, _>)))?;
            check(sys::SCIPsetPropInit(s, propagator, Some(init::<R, _>)))?;
            check(sys::SCIPsetPropExit(s, propagator, Some(exit::<R, _>)))
        }
    }
}

unsafe extern "C" fn execute<R: Relaxator>(
    scip: *mut sys::SCIP,
    relaxator: *mut sys::SCIP_RELAX,
    _: *mut f64,
    result: *mut sys::SCIP_RESULT,
) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passed the pointers, the data is an `R`, and relaxators run only while solving.
    unsafe {
        *result = sys::SCIP_DIDNOTRUN;
        enter(scip, relaxator, |plugin: &mut R, scip| {
            *result = match plugin.relax(Relaxing(Solving::new(scip, null_mut())))? {
                RelaxatorOutcome::DidNotRun => sys::SCIP_DIDNOTRUN,
                RelaxatorOutcome::Ran | RelaxatorOutcome::Postponed => sys::SCIP_SUCCESS,
                RelaxatorOutcome::Cutoff => sys::SCIP_CUTOFF,
            };
            Ok(())
        })
    }
}

unsafe extern "C" fn propagate<R: Relaxator>(
    scip: *mut sys::SCIP,
    propagator: *mut sys::SCIP_PROP,
    timing: sys::SCIP_PROPTIMING,
    result: *mut sys::SCIP_RESULT,
) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passed the pointers, and the data is an `R`. The solving stage always has a current node.
    unsafe {
        *result = sys::SCIP_DIDNOTRUN;
        // SCIP also propagates while it presolves, probes, or passes an old node on its way to the next.
        let is_at_node = sys::SCIPgetStage(scip) == sys::SCIP_STAGE_SOLVING
            && sys::SCIPnodeGetType(sys::SCIPgetCurrentNode(scip)) == sys::SCIP_NODETYPE_FOCUSNODE
            && sys::SCIPinRepropagation(scip) == 0;
        if !is_at_node {
            return sys::SCIP_OKAY;
        }
        enter(scip, propagator, |plugin: &mut R, scip| {
            *result = match plugin.relax(Relaxing(Solving::new(scip, null_mut())))? {
                RelaxatorOutcome::DidNotRun => sys::SCIP_DIDNOTRUN,
                RelaxatorOutcome::Postponed if timing == sys::SCIP_PROPTIMING_BEFORELP => sys::SCIP_DELAYNODE,
                RelaxatorOutcome::Ran | RelaxatorOutcome::Postponed => sys::SCIP_DIDNOTFIND,
                RelaxatorOutcome::Cutoff => sys::SCIP_CUTOFF,
            };
            Ok(())
        })
    }
}
