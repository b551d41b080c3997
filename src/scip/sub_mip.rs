//! A quiet SCIP of our own that solves one model again and again, each time with other variables fixed.

use super::effort::Activity;
use super::error::{Error, check};
use super::handle::Scip;
use super::solver::{Emphasis, Solver};
use super::sys;
use crate::model::Model;
use crate::options::Value;

/// These settings leave out what takes long to pay off in a small tree.
const SETTINGS: [(&str, Value); 15] = [
    ("display/verblevel", Value::Int(0)),
    // The host catches the signal, and both stop at it.
    ("misc/catchctrlc", Value::Bool(false)),
    ("misc/usesymmetry", Value::Int(0)),
    ("misc/transorigsols", Value::Bool(false)),
    ("limits/maxorigsol", Value::Int(0)),
    ("timing/statistictiming", Value::Bool(false)),
    ("conflict/enable", Value::Bool(false)),
    ("presolving/maxrestarts", Value::Int(0)),
    ("separating/maxroundsroot", Value::Int(5)),
    ("separating/maxrounds", Value::Int(0)),
    ("separating/gomory/freq", Value::Int(-1)),
    ("separating/zerohalf/freq", Value::Int(-1)),
    ("separating/aggregation/freq", Value::Int(0)),
    ("branching/relpscost/maxreliable", Value::Real(1.0)),
    ("branching/relpscost/sbiterofs", Value::Int(1_000)),
];
/// The user's settings that it takes over.
const INHERITED: [&str; 4] =
    ["numerics/feastol", "numerics/epsilon", "numerics/sumepsilon", "randomization/randomseedshift"];

pub struct SubMip {
    solver: Solver,
    bounds: Vec<[f64; 2]>,
}

#[derive(Debug)]
pub struct SubMipOutcome {
    /// The values of the best solution below the cutoff.
    pub values: Option<Vec<f64>>,
    /// Whether the solve ended before any limit.
    pub is_solved: bool,
    pub effort: f64,
}

impl SubMip {
    pub fn new(host: Scip, model: &Model) -> Result<Self, Error> {
        let mut solver = Solver::with_default_plugins()?;
        let s = solver.scip().ptr();
        // SAFETY: all are allowed before there is a problem.
        unsafe {
            sys::SCIPsetMessagehdlrQuiet(s, 1);
            check(sys::SCIPsetPresolving(s, Emphasis::Fast as sys::SCIP_PARAMSETTING, 1))?;
            check(sys::SCIPsetHeuristics(s, Emphasis::Fast as sys::SCIP_PARAMSETTING, 1))?;
            check(sys::SCIPsetSubscipsOff(s, 1))?;
        }
        SETTINGS.iter().try_for_each(|(name, value)| solver.scip().parameter(name)?.set(value))?;
        INHERITED
            .iter()
            .try_for_each(|name| solver.scip().parameter(name)?.set(&host.parameter(name)?.get()))?;
        let columns: Vec<_> =
            model.columns.iter().enumerate().map(|(place, own)| (format!("x{place}"), *own)).collect();
        let rows: Vec<_> =
            model.rows.iter().enumerate().map(|(place, own)| (format!("r{place}"), own.clone())).collect();
        solver.load("neighbourhood", &columns, &rows)?;
        Ok(Self { solver, bounds: model.columns.iter().map(|column| column.bounds()).collect() })
    }

    /// Looks for a solution that costs less than the cutoff, without the model's constant. Each of the `columns` is
    /// fixed to the value given with it, or else is free. The solve keeps the host's limits on time and memory.
    pub fn solve(
        &mut self,
        host: Scip,
        columns: impl Iterator<Item = (usize, Option<f64>)>,
        cutoff: f64,
        nodes: i64,
    ) -> Result<SubMipOutcome, Error> {
        let scip = self.solver.scip();
        let (s, variables) = (scip.ptr(), scip.original_variables().to_vec());
        // SAFETY: the host is solving, and our problem is not transformed, so its bounds may change. Each lower bound
        // is loosened before it is tightened, so that no two bounds cross.
        unsafe {
            for (column, value) in columns {
                let [lower, upper] =
                    value.map_or(self.bounds[column], |own| [own; 2]).map(|own| scip.clamped(own));
                check(sys::SCIPchgVarLb(s, variables[column], scip.clamped(self.bounds[column][0])))?;
                check(sys::SCIPchgVarUb(s, variables[column], upper))?;
                check(sys::SCIPchgVarLb(s, variables[column], lower))?;
            }
            check(sys::SCIPcopyLimits(host.ptr(), s))?;
            check(sys::SCIPsetObjlimit(s, scip.clamped(cutoff)))?;
        }
        scip.parameter("limits/nodes")?.set(&Value::Int(nodes))?;
        // SAFETY: there is a problem. The solution is read before the transformed problem is freed, on every path.
        unsafe {
            let outcome = check(sys::SCIPsolve(s)).map(|()| {
                let best = scip.best_sol().filter(|&best| sys::SCIPgetSolOrigObj(s, best) < cutoff);
                SubMipOutcome {
                    values: best.map(|best| scip.original_values(best)),
                    is_solved: scip.is_solved(),
                    effort: Activity::effort_of_solve(scip),
                }
            });
            check(sys::SCIPfreeTransform(s)).and(outcome)
        }
    }
}
