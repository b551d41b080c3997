//! `separating/pci/checksol`: tests every cut against a solution that the user knows to be feasible.

use std::ptr::null_mut;

use super::error::{c_string, check, print_error};
use super::handle::Scip;
use super::snapshot::Snapshot;
use super::{Cut, Error, sys};
use crate::extract;

/// Later failures are only counted.
const MAX_REPORTS: u64 = 10;
const TOLERANCE: f64 = 1e-4;

/// A value for each column of the snapshot. NaN where presolving made a variable of its own.
pub struct KnownSolution(Vec<f64>);

impl KnownSolution {
    /// Only for the solving stage.
    pub fn read(scip: Scip, path: &str, snapshot: &Snapshot) -> Result<Self, Error> {
        let failure = |cause: String| Error::Parameter {
            name: "separating/pci/checksol".into(),
            cause: format!("{path}: {cause}"),
        };
        std::fs::File::open(path).map_err(|error| failure(error.to_string()))?;
        let s = scip.ptr();
        let (mut solution, mut partial, mut malformed) = (null_mut(), 0, 0);
        // SAFETY: allowed while solving. The solution is ours and is freed on every path.
        let (read, values) = unsafe {
            check(sys::SCIPcreateOrigSol(s, &mut solution, null_mut()))?;
            let read =
                sys::SCIPreadSolFile(s, c_string(path).as_ptr(), solution, 0, &mut partial, &mut malformed);
            let value = |&active: &*mut sys::SCIP_VAR| {
                let (mut variable, mut scalar, mut constant) = (active, 1.0, 0.0);
                let found = sys::SCIPvarGetOrigvarSum(&mut variable, &mut scalar, &mut constant)
                    == sys::SCIP_OKAY
                    && !variable.is_null();
                if found { scalar * sys::SCIPgetSolVal(s, solution, variable) + constant } else { f64::NAN }
            };
            let values = snapshot.variables.iter().map(value).collect();
            check(sys::SCIPfreeSol(s, &mut solution))?;
            (read, values)
        };
        if read != sys::SCIP_OKAY || malformed != 0 || partial != 0 {
            return Err(failure("this is not a complete solution in SCIP's format".into()));
        }
        Ok(Self(values))
    }

    /// Whether the cut applies to the solution and removes it.
    pub fn violates(&self, cut: &extract::Cut) -> bool {
        let applies = cut
            .assumptions
            .iter()
            .all(|&(column, value)| (self.0[column] - f64::from(value)).abs() < TOLERANCE);
        applies
            && cut.terms.iter().map(|&(column, a)| a as f64 * self.0[column]).sum::<f64>()
                < cut.lhs as f64 - TOLERANCE
    }

    pub fn report(&self, snapshot: &Snapshot, cut: &extract::Cut, described: &Cut, count: u64) {
        if count > MAX_REPORTS {
            return;
        }
        let terms: Vec<String> = described.terms.iter().map(|(name, a)| format!("{a:+} <{name}>")).collect();
        print_error(&format!(
            "this {} removes the solution in separating/pci/checksol and is withheld:",
            cut.family
        ));
        // SCIP cuts long messages short.
        terms.chunks(8).for_each(|line| print_error(&format!("  {}", line.join(" "))));
        print_error(&format!("  >= {}", described.lhs));
        for &index in &cut.rows {
            let row = &snapshot.model.rows[index];
            let activity: f64 = row.entries.iter().map(|&(column, a)| a * self.0[column]).sum();
            let holds = (row.lhs - TOLERANCE..=row.rhs + TOLERANCE).contains(&activity);
            let note = if holds { "" } else { ", which the solution violates too" };
            print_error(&format!("  from row <{}>{note}", snapshot.row_names[index]));
        }
        if count == 1 {
            print_error(
                "presolving may remove a feasible solution too; misc/allowstrongdualreds and misc/allowweakdualreds switch that off",
            );
        }
    }
}
