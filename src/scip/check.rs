//! `separating/pci/checksol`: tests every cut against a solution that the user knows to be feasible.

use std::collections::BTreeMap;

use super::error::print_error;
use super::handle::Scip;
use super::original::{self, Original};
use super::snapshot::Snapshot;
use super::{Error, cuts};
use crate::extract::Cut;

/// Later failures are only counted.
const MAX_REPORTS: u64 = 10;
const TOLERANCE: f64 = 1e-4;
const HEADER_LINES: [&str; 2] = ["solution status:", "objective value:"];

/// A value for each column of the snapshot. NaN where presolving made a variable of its own.
pub struct KnownSolution(Vec<f64>);

impl KnownSolution {
    /// SCIP's reader would take the solution of another model for all zeros, so the file is read here.
    pub fn read(scip: Scip, path: &str, snapshot: &Snapshot) -> Result<Self, Error> {
        let failure = |cause: String| Error::Parameter { name: "separating/pci/checksol".into(), cause };
        let bytes = std::fs::read(path).map_err(|error| failure(format!("{path}: {error}")))?;
        let mut values: BTreeMap<String, f64> =
            original::names(scip).into_iter().map(|name| (name, 0.0)).collect();
        for (line, number) in String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').lines().zip(1..)
        {
            let mut words = line.split_whitespace();
            let Some(name) =
                words.next().filter(|_| !HEADER_LINES.iter().any(|header| line.starts_with(header)))
            else {
                continue;
            };
            let fault = |cause: &str| failure(format!("{path}, line {number}: `{name}` {cause}"));
            let value = values.get_mut(name).ok_or_else(|| fault("is no variable of the model"))?;
            *value = words.next().and_then(|word| word.parse().ok()).ok_or_else(|| fault("has no value"))?;
        }
        let value = |column| {
            let Original { name, scalar, constant, .. } = snapshot.original(column)?;
            Some(scalar * values.get(&name)? + constant)
        };
        Ok(Self((0..snapshot.variables.len()).map(|column| value(column).unwrap_or(f64::NAN)).collect()))
    }

    /// Whether the cut applies to the solution and removes it.
    pub fn violates(&self, cut: &Cut) -> bool {
        let applies = cut
            .assumptions
            .iter()
            .all(|&(column, value)| (self.0[column] - f64::from(value)).abs() < TOLERANCE);
        applies && cut.terms.iter().map(|&(column, a)| a * self.0[column]).sum::<f64>() < cut.lhs - TOLERANCE
    }

    /// Prints the `count`-th cut that failed, with the rows that it came from.
    pub fn report(&self, snapshot: &Snapshot, cut: &Cut, count: u64) {
        if count > MAX_REPORTS {
            return;
        }
        let described = cuts::describe(snapshot, cut, 0);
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
            let fails = activity < row.lhs - TOLERANCE || activity > row.rhs + TOLERANCE;
            let note = if fails { ", which the solution violates too" } else { "" };
            print_error(&format!("  from row <{}>{note}", snapshot.row_names[index]));
        }
        if count == 1 {
            print_error("presolving may remove a feasible solution too;");
            print_error("misc/allowstrongdualreds and misc/allowweakdualreds switch that off");
        }
    }
}
