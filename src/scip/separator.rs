//! Separators, their lines of statistics, and the way into copies of a SCIP.

use std::cell::RefCell;
use std::ffi::c_int;
use std::ops::Deref;
use std::ptr::null_mut;
use std::rc::Rc;

use super::callback::{Kind, Plugin, enter, exit, init, release};
use super::error::{Error, check, guard};
use super::handle::Scip;
use super::solving::Solving;
use super::sys;

/// A separator of LP solutions.
pub trait Separator: Plugin {
    fn separate(&mut self, scip: &Separating) -> Result<SeparatorOutcome, Error>;

    /// The solve ends or restarts, and every snapshot of the LP expires.
    fn end_run(&mut self);
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SeparatorOutcome {
    DidNotRun = sys::SCIP_DIDNOTRUN as isize,
    DidNotFind = sys::SCIP_DIDNOTFIND as isize,
    /// The separator is to be called again when the others are done.
    Delayed = sys::SCIP_DELAYED as isize,
    Separated = sys::SCIP_SEPARATED as isize,
    /// Cuts were added, and no other separator is to run before the next LP.
    NewRound = sys::SCIP_NEWROUND as isize,
    /// The node is infeasible.
    Cutoff = sys::SCIP_CUTOFF as isize,
}

/// Fills a copy of the SCIP when that gets its separators, possibly on another thread.
pub type Copier = Box<dyn Fn(Scip) -> Result<(), Error> + Send + Sync>;

#[derive(Debug)]
pub struct SeparatorSpec<'a> {
    pub name: &'a str,
    pub description: &'a str,
    pub priority: i32,
    pub freq: i32,
}

/// SCIP's own figures for a separator, in which it merges those of a concurrent solve.
#[derive(Debug, Clone, Copy)]
pub struct SeparatorCounts {
    pub seconds: f64,
    pub calls: u64,
    pub added: u64,
    pub applied: u64,
}

/// A SCIP that is calling a separator.
#[derive(Debug)]
pub struct Separating<'a> {
    pub(super) scip: Solving<'a>,
    separator: *mut sys::SCIP_SEPA,
    pub(super) run: Rc<()>,
    /// Whether cuts may be local.
    pub allows_local: bool,
    /// Whether the root's limits apply. SCIP may pretend so at any [depth](Solving::depth).
    pub is_root: bool,
}

impl<'a> Deref for Separating<'a> {
    type Target = Solving<'a>;

    fn deref(&self) -> &Solving<'a> {
        &self.scip
    }
}

impl Separating<'_> {
    /// The rounds that this separator has run at the node.
    pub fn calls_at_node(&self) -> i32 {
        // SAFETY: the separator is the one being called.
        unsafe { sys::SCIPsepaGetNCallsAtNode(self.separator) }
    }

    /// The values of the root's first LP and of the current one, and the cutoff, in the presolved problem's terms.
    pub fn root_bounds(&self) -> [f64; 3] {
        let s = self.ptr();
        // SAFETY: allowed while solving.
        unsafe { [sys::SCIPgetFirstLPLowerboundRoot(s), sys::SCIPgetLPObjval(s), sys::SCIPgetCutoffbound(s)] }
            .map(|value| self.real(value))
    }
}

/// The separator's data. A copy of the SCIP reads `copier` alone, so that is outside the cell.
#[repr(C)] // With `state` first, the data pointer is one to the cell, as `enter` expects.
struct Slot<S> {
    state: RefCell<State<S>>,
    copier: Copier,
}

struct State<S> {
    plugin: S,
    /// A token that is replaced when a run ends, which lets the run's snapshots expire.
    run: Rc<()>,
}

impl<S: Plugin> Plugin for State<S> {
    fn init(&mut self, scip: Scip) -> Result<(), Error> {
        self.plugin.init(scip)
    }

    fn exit(&mut self, scip: Scip) -> Result<(), Error> {
        self.plugin.exit(scip)
    }
}

type Execute = unsafe extern "C" fn(
    *mut sys::SCIP,
    *mut sys::SCIP_SEPA,
    *mut sys::SCIP_RESULT,
    u32,
    c_int,
) -> sys::SCIP_RETCODE;

impl Scip<'_> {
    pub fn include_separator<S: Separator>(
        self,
        spec: &SeparatorSpec,
        plugin: S,
        copier: Copier,
    ) -> Result<(), Error> {
        let (s, separator) = (self.ptr(), self.include_basic(spec, execute::<S>)?);
        let slot = Box::new(Slot { copier, state: RefCell::new(State { plugin, run: Rc::new(()) }) });
        // SAFETY: the stage was checked. The data is a `Slot<S>` before any callback can run.
        unsafe {
            sys::SCIPsepaSetData(separator, Box::into_raw(slot).cast());
            check(sys::SCIPsetSepaFree(s, separator, Some(free::<S>)))?;
            check(sys::SCIPsetSepaCopy(s, separator, Some(copy::<S>)))?;
            check(sys::SCIPsetSepaInit(s, separator, Some(init::<State<S>, _>)))?;
            check(sys::SCIPsetSepaExit(s, separator, Some(exit::<State<S>, _>)))?;
            check(sys::SCIPsetSepaExitsol(s, separator, Some(end_run::<S>)))
        }
    }

    /// Includes a separator that finds nothing. Rows that name it get a line of statistics under `parent`.
    pub fn include_statistics_line(self, spec: &SeparatorSpec, parent: &str) -> Result<(), Error> {
        let (parent, line) = (self.find_separator(parent)?, self.include_basic(spec, do_nothing)?);
        // SAFETY: both separators belong to this SCIP.
        unsafe {
            sys::SCIPsetSepaIsParentsepa(self.ptr(), parent);
            sys::SCIPsetSepaParentsepa(self.ptr(), line, parent);
        }
        Ok(())
    }

    pub fn separator_counts(self, name: &str) -> Result<SeparatorCounts, Error> {
        let separator = self.find_separator(name)?;
        // SAFETY: a separator lives as long as its SCIP, and its counters can be read in every stage.
        Ok(unsafe {
            SeparatorCounts {
                seconds: sys::SCIPsepaGetTime(separator),
                calls: sys::SCIPsepaGetNCalls(separator) as u64,
                added: sys::SCIPsepaGetNCutsAddedDirect(separator) as u64,
                applied: sys::SCIPsepaGetNCutsApplied(separator) as u64,
            }
        })
    }

    fn include_basic(self, spec: &SeparatorSpec, execute: Execute) -> Result<*mut sys::SCIP_SEPA, Error> {
        let (&SeparatorSpec { priority, freq, .. }, run) = (spec, Some(execute));
        // SAFETY: `new_plugin` checks the stage.
        self.new_plugin(spec.name, spec.description, |s, out, name, text| unsafe {
            sys::SCIPincludeSepaBasic(s, out, name, text, priority, freq, 1.0, 0, 0, run, None, null_mut())
        })
    }
}

unsafe extern "C" fn execute<S: Separator>(
    scip: *mut sys::SCIP,
    separator: *mut sys::SCIP_SEPA,
    result: *mut sys::SCIP_RESULT,
    allows_local: u32,
    depth: c_int,
) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passed the pointers, the data is a `Slot<S>`, and SCIP separates only while solving.
    unsafe {
        *result = sys::SCIP_DIDNOTRUN;
        enter(scip, separator, |State { plugin, run }: &mut State<S>, scip| {
            let (scip, run) = (Solving::new(scip, null_mut()), Rc::clone(run));
            let call =
                Separating { scip, separator, run, allows_local: allows_local != 0, is_root: depth == 0 };
            *result = plugin.separate(&call)? as sys::SCIP_RESULT;
            Ok(())
        })
    }
}

unsafe extern "C" fn end_run<S: Separator>(
    scip: *mut sys::SCIP,
    separator: *mut sys::SCIP_SEPA,
) -> sys::SCIP_RETCODE {
    let body = |State { plugin, run }: &mut State<S>, _: Scip| {
        *run = Rc::new(());
        plugin.end_run();
        Ok(())
    };
    // SAFETY: SCIP passed the pointers, and the data is a `Slot<S>`.
    unsafe { enter(scip, separator, body) }
}

unsafe extern "C" fn copy<S>(target: *mut sys::SCIP, source: *mut sys::SCIP_SEPA) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passes the live target and the source's separator, whose copier any thread may call.
    guard(|| unsafe { ((*sys::SCIPsepaGetData(source).cast::<Slot<S>>()).copier)(Scip::new(target.cast())?) })
}

unsafe extern "C" fn free<S>(_: *mut sys::SCIP, separator: *mut sys::SCIP_SEPA) -> sys::SCIP_RETCODE {
    // SAFETY: the data is a boxed `Slot<S>`, and SCIP calls this once, with no callback running.
    unsafe { release::<Slot<S>>(Kind::data(separator)) }
}

unsafe extern "C" fn do_nothing(
    _: *mut sys::SCIP,
    _: *mut sys::SCIP_SEPA,
    result: *mut sys::SCIP_RESULT,
    _: u32,
    _: c_int,
) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passed the pointer.
    unsafe { *result = sys::SCIP_DIDNOTRUN };
    sys::SCIP_OKAY
}
