//! A SCIP of our own, which can read, write and solve a problem.
//!
//! It has what russcip does not offer: results in every stage, SCIP's shell, and errors in place of panics.

use std::ffi::{CString, OsString, c_char};
use std::path::Path;
use std::ptr::null_mut;

use super::error::{Error, c_string, check};
use super::handle::{Scip, slice, text};
use super::sys;
use super::user_rows::add_linear;
use crate::model::{Column, Row};

/// SCIP's emphasis settings for a class of plugins.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Emphasis {
    /// None of them.
    Off = sys::SCIP_PARAMSETTING_OFF as isize,
    /// The cheap ones.
    Fast = sys::SCIP_PARAMSETTING_FAST as isize,
    /// More of all.
    Aggressive = sys::SCIP_PARAMSETTING_AGGRESSIVE as isize,
}

/// The figures of a solve. Bounds that are not finite are `None`.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "cli", derive(serde::Serialize))]
#[allow(missing_docs)]
pub struct Outcome {
    pub status: &'static str,
    pub objective: Option<f64>,
    pub dual_bound: Option<f64>,
    pub root_bound: Option<f64>,
    pub first_lp_bound: Option<f64>,
    pub nodes: i64,
    pub seconds: f64,
}

/// Owns a SCIP. `api/solver.rs` adds the methods that need our plugins.
#[derive(Debug)]
pub struct Solver {
    /// The handle is never handed out for longer than a borrow of `self`.
    scip: Scip<'static>,
}

impl Solver {
    /// Creates a SCIP without a problem, and without our plugins.
    pub(crate) fn with_default_plugins() -> Result<Self, Error> {
        let mut pointer = null_mut();
        // SAFETY: the new SCIP belongs to the value returned, which frees it.
        unsafe {
            check(sys::SCIPcreate(&mut pointer))?;
            let solver = Self { scip: Scip::new(pointer.cast())? };
            check(sys::SCIPincludeDefaultPlugins(pointer))?;
            Ok(solver)
        }
    }

    pub(crate) fn scip(&self) -> Scip<'_> {
        self.scip
    }

    /// The version of the library in use.
    pub fn version() -> String {
        // SAFETY: none of these has preconditions.
        unsafe {
            format!("{}.{}.{}", sys::SCIPmajorVersion(), sys::SCIPminorVersion(), sys::SCIPtechVersion())
        }
    }

    /// Whether one of SCIP's readers takes this extension.
    pub fn has_reader(&self, extension: &str) -> bool {
        let s = self.scip.ptr();
        // SAFETY: allowed in every stage.
        unsafe {
            let readers = slice(sys::SCIPgetReaders(s), sys::SCIPgetNReaders(s));
            readers.iter().any(|&reader| {
                sys::SCIPreaderCanRead(reader) != 0
                    && text(sys::SCIPreaderGetExtension(reader)).eq_ignore_ascii_case(extension)
            })
        }
    }

    /// Reads a problem with the reader of this extension.
    pub fn read(&mut self, path: &Path, extension: &str) -> Result<(), Error> {
        // SAFETY: SCIP checks the stage; the strings outlive the call.
        check(unsafe {
            sys::SCIPreadProb(self.scip.ptr(), c_path(path)?.as_ptr(), c_string(extension).as_ptr())
        })?;
        self.scip.require_problem()
    }

    /// Writes the problem with the writer of this extension.
    pub fn write(&self, path: &Path, extension: &str) -> Result<(), Error> {
        self.scip.require_problem()?;
        let (path, extension) = (c_path(path)?, c_string(extension));
        // SAFETY: there is a problem; the strings outlive the call.
        check(unsafe { sys::SCIPwriteOrigProblem(self.scip.ptr(), path.as_ptr(), extension.as_ptr(), 0) })
    }

    /// Names the problem, for SCIP's log and writers.
    pub fn set_problem_name(&mut self, name: &str) -> Result<(), Error> {
        self.scip.require_problem()?;
        // SAFETY: there is a problem, and SCIP copies the name.
        check(unsafe { sys::SCIPsetProbName(self.scip.ptr(), c_string(name).as_ptr()) })
    }

    /// Lets `change` edit the names of the variables, and then those of the constraints.
    pub fn rename(&mut self, mut change: impl FnMut(&mut [String])) -> Result<(), Error> {
        self.scip.require_setup()?;
        let s = self.scip.ptr();
        // SAFETY: the problem is not transformed, so its variables and constraints may be renamed.
        // That moves neither array, and SCIP copies each name.
        unsafe {
            let (variables, constraints) = (self.scip.original_variables(), self.scip.original_constraints());
            rename(
                variables,
                &mut change,
                |v| text(sys::SCIPvarGetName(v)),
                |v, name| sys::SCIPchgVarName(s, v, name),
            )?;
            rename(
                constraints,
                &mut change,
                |c| text(sys::SCIPconsGetName(c)),
                |c, name| sys::SCIPchgConsName(s, c, name),
            )
        }
    }

    /// Makes a minimisation problem of named columns and rows.
    pub fn load(
        &mut self,
        name: &str,
        columns: &[(String, Column)],
        rows: &[(String, Row)],
    ) -> Result<(), Error> {
        let s = self.scip.ptr();
        let mut variables = Vec::new();
        // SAFETY: SCIP checks the stage. The problem captures each variable and constraint before
        // we release it, so the variables outlive this call.
        unsafe {
            check(sys::SCIPcreateProbBasic(s, c_string(name).as_ptr()))?;
            for (name, column) in columns {
                let kind = match (column.binary, column.integer) {
                    (true, _) => sys::SCIP_VARTYPE_BINARY,
                    (_, true) => sys::SCIP_VARTYPE_INTEGER,
                    _ => sys::SCIP_VARTYPE_CONTINUOUS,
                };
                let (mut variable, name, cost) = (null_mut(), c_string(name), column.cost);
                let [lower, upper] = column.bounds().map(|bound| self.scip.clamped(bound));
                check(sys::SCIPcreateVarBasic(s, &mut variable, name.as_ptr(), lower, upper, cost, kind))?;
                variables.push(variable);
                check(sys::SCIPaddVar(s, variable)).and(check(sys::SCIPreleaseVar(s, &mut variable)))?;
            }
            for (name, row) in rows {
                add_linear(self.scip, name, &variables, row, |_| true)?;
            }
        }
        Ok(())
    }

    /// Sets the emphasis of all separators.
    pub(crate) fn set_all_separators(&mut self, emphasis: Emphasis) -> Result<(), Error> {
        // SAFETY: allowed in every stage.
        check(unsafe { sys::SCIPsetSeparating(self.scip.ptr(), emphasis as sys::SCIP_PARAMSETTING, 1) })
    }

    /// Switches presolving and all primal heuristics off.
    pub fn leave_only_the_lp(&mut self) -> Result<(), Error> {
        // SAFETY: both are allowed in every stage.
        unsafe {
            check(sys::SCIPsetPresolving(self.scip.ptr(), sys::SCIP_PARAMSETTING_OFF, 1))?;
            check(sys::SCIPsetHeuristics(self.scip.ptr(), sys::SCIP_PARAMSETTING_OFF, 1))
        }
    }

    /// Solves, with SCIP's concurrent solver if asked to.
    pub(crate) fn run_scip(&mut self, concurrently: bool) -> Result<Outcome, Error> {
        self.scip.require_problem()?;
        let s = self.scip.ptr();
        let finite = |value| self.scip.finite(value);
        // SAFETY: there is a problem. A solve that returns leaves it transformed, which the getters
        // need; those of the root are asked only if there was one.
        unsafe {
            check(if concurrently { sys::SCIPsolveConcurrent(s) } else { sys::SCIPsolve(s) })?;
            let (status, nodes) = (sys::SCIPgetStatus(s), sys::SCIPgetNTotalNodes(s));
            // SCIP's own bounds can miss the last unit of a value above 1e12.
            let optimum = self
                .scip
                .best_sol()
                .filter(|_| status == sys::SCIP_STATUS_OPTIMAL)
                .map(|best| sys::SCIPgetSolOrigObj(s, best));
            let dual_bound = finite(optimum.unwrap_or_else(|| sys::SCIPgetDualbound(s)));
            let had_root = nodes > 0 && !concurrently && self.scip.stage() >= sys::SCIP_STAGE_SOLVING;
            // SCIP gives a root that was cut off an infinite bound.
            let root_bound = had_root.then(|| finite(sys::SCIPgetDualboundRoot(s)).or(dual_bound)).flatten();
            Ok(Outcome {
                status: status_name(status),
                objective: finite(optimum.unwrap_or_else(|| sys::SCIPgetPrimalbound(s)))
                    .filter(|_| sys::SCIPgetNSols(s) > 0 && status != sys::SCIP_STATUS_UNBOUNDED),
                dual_bound,
                root_bound,
                first_lp_bound: had_root.then(|| finite(sys::SCIPgetFirstLPDualboundRoot(s))).flatten(),
                nodes,
                seconds: sys::SCIPgetSolvingTime(s),
            })
        }
    }

    /// The name, value and cost of each variable in the best solution.
    pub fn best_solution(&self) -> Option<Vec<(String, f64, f64)>> {
        self.scip.require_problem().ok()?;
        let s = self.scip.ptr();
        // SAFETY: there is a problem, and the solution and variables stay while they are read.
        unsafe {
            let solution = self.scip.best_sol()?;
            let read = |&variable| {
                (
                    text(sys::SCIPvarGetName(variable)),
                    sys::SCIPgetSolVal(s, solution, variable),
                    sys::SCIPvarGetObj(variable),
                )
            };
            Some(self.scip.original_variables().iter().map(read).collect())
        }
    }

    /// Prints SCIP's statistics to standard output.
    pub fn print_statistics(&self) -> Result<(), Error> {
        // SAFETY: SCIP checks the stage; a null file means standard output.
        check(unsafe { sys::SCIPprintStatistics(self.scip.ptr(), null_mut()) })
    }

    /// Runs SCIP's shell, and takes over the process's signals. `arguments` starts with the program's name.
    pub fn shell(self, arguments: &[OsString]) -> Result<(), Error> {
        let owned = arguments.iter().map(|argument| Ok(c_path(argument.as_ref())?.into_bytes_with_nul()));
        let mut owned: Vec<Vec<u8>> = owned.collect::<Result<_, Error>>()?;
        let mut pointers: Vec<*mut c_char> =
            owned.iter_mut().map(|argument| argument.as_mut_ptr().cast()).collect();
        pointers.push(null_mut());
        let name = c_string(concat!("scip-pci ", env!("CARGO_PKG_VERSION")));
        let purpose = c"Flow levels and partition cover inequalities for fixed-charge networks";
        let s = self.scip.ptr();
        // SAFETY: SCIP copies the two texts for its banner. `pointers` is a C argument vector of
        // terminated strings that outlive the call.
        unsafe {
            check(sys::SCIPincludeExternalCodeInformation(s, name.as_ptr(), purpose.as_ptr()))?;
            check(sys::pciGlueShell(s, arguments.len() as i32, pointers.as_mut_ptr()))
        }
    }
}

impl Drop for Solver {
    fn drop(&mut self) {
        // SAFETY: the SCIP is ours and is not used again.
        if let Err(error) = check(unsafe { sys::SCIPfree(&mut self.scip.ptr()) }) {
            log::warn!("could not free SCIP: {error}");
        }
    }
}

fn rename<T: Copy>(
    items: &[T],
    change: impl FnOnce(&mut [String]),
    get: impl Fn(T) -> String,
    set: impl Fn(T, *const c_char) -> sys::SCIP_RETCODE,
) -> Result<(), Error> {
    let mut names: Vec<String> = items.iter().map(|&item| get(item)).collect();
    change(&mut names);
    let mut changed = items.iter().zip(&names).filter(|&(&item, name)| get(item) != *name);
    changed.try_for_each(|(&item, name)| check(set(item, c_string(name).as_ptr())))
}

fn c_path(path: &Path) -> Result<CString, Error> {
    CString::new(path.as_os_str().as_encoded_bytes())
        .map_err(|_| Error::Argument("a file name holds a NUL".into()))
}

fn status_name(status: sys::SCIP_STATUS) -> &'static str {
    match status {
        sys::SCIP_STATUS_OPTIMAL => "optimal",
        sys::SCIP_STATUS_INFEASIBLE => "infeasible",
        sys::SCIP_STATUS_UNBOUNDED => "unbounded",
        sys::SCIP_STATUS_INFORUNBD => "inforunbd",
        sys::SCIP_STATUS_USERINTERRUPT => "userinterrupt",
        sys::SCIP_STATUS_TERMINATE => "terminate",
        sys::SCIP_STATUS_NODELIMIT => "nodelimit",
        sys::SCIP_STATUS_TOTALNODELIMIT => "totalnodelimit",
        sys::SCIP_STATUS_STALLNODELIMIT => "stallnodelimit",
        sys::SCIP_STATUS_TIMELIMIT => "timelimit",
        sys::SCIP_STATUS_MEMLIMIT => "memlimit",
        sys::SCIP_STATUS_GAPLIMIT => "gaplimit",
        sys::SCIP_STATUS_PRIMALLIMIT => "primallimit",
        sys::SCIP_STATUS_DUALLIMIT => "duallimit",
        sys::SCIP_STATUS_SOLLIMIT => "sollimit",
        sys::SCIP_STATUS_BESTSOLLIMIT => "bestsollimit",
        sys::SCIP_STATUS_RESTARTLIMIT => "restartlimit",
        _ => "unknown",
    }
}
