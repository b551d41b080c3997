//! `separating/pci/checksol`: tests every cut against a solution that the user knows to be feasible.

use std::collections::BTreeMap;

use crate::scip::{Error, Scip, print_error};
use crate::search::Cut;

/// This many failed cuts are printed, and later ones are only counted.
const MAX_REPORTS: u64 = 10;
/// The file's values carry the noise of a solve, so a cut may be missed by this many of SCIP's tolerances.
const TOLERANCES: f64 = 100.0;
/// The tolerance stays below this limit, so that a closed arc never passes for an open one.
const MAX_TOLERANCE: f64 = 0.1;
const HEADER_LINES: [&str; 2] = ["solution status:", "objective value:"];

/// The value of each of the user's variables, by name.
pub struct KnownSolution {
    values: BTreeMap<String, f64>,
    /// The amount by which the solution may miss a cut.
    pub tolerance: f64,
}

impl KnownSolution {
    /// Reads a solution file. SCIP's own reader would take the solution of another model for all zeros.
    pub fn read(scip: Scip, path: &str) -> Result<Self, Error> {
        let failure = |cause: String| Error::Parameter { name: "separating/pci/checksol".into(), cause };
        let bytes = std::fs::read(path).map_err(|error| failure(format!("{path}: {error}")))?;
        let mut values: BTreeMap<String, f64> =
            scip.variable_names().into_iter().map(|name| (name, 0.0)).collect();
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
        Ok(Self { values, tolerance: (TOLERANCES * scip.tolerances().feasibility).min(MAX_TOLERANCE) })
    }

    /// Returns a variable's value. A variable that presolving made has NaN, which fails no test.
    pub fn value(&self, name: &str) -> f64 {
        self.values.get(name).copied().unwrap_or(f64::NAN)
    }

    /// Gives a value to a name that is no variable of the user's.
    pub fn define(&mut self, name: &str, value: f64) {
        self.values.insert(name.to_owned(), value);
    }

    /// Whether the cut applies to the solution and removes it.
    pub fn is_removed_by(&self, cut: &Cut) -> bool {
        let applies =
            cut.assuming.iter().all(|(name, value)| (self.value(name) - value).abs() < self.tolerance);
        applies
            && cut.terms.iter().map(|(name, a)| a * self.value(name)).sum::<f64>() < cut.lhs - self.tolerance
    }

    /// Prints the `count`-th cut that failed, and a line for each of its sources.
    pub fn report(cut: &Cut, sources: &[String], count: u64) {
        if count > MAX_REPORTS {
            return;
        }
        let terms: Vec<String> = cut.terms.iter().map(|(name, a)| format!("{a:+} <{name}>")).collect();
        print_error(&format!(
            "this {} cut removes the solution in separating/pci/checksol and is withheld:",
            cut.family
        ));
        // SCIP cuts long messages short.
        terms.chunks(8).for_each(|line| print_error(&format!("  {}", line.join(" "))));
        print_error(&format!("  >= {}", cut.lhs));
        sources.iter().for_each(|source| print_error(&format!("  from {source}")));
        if count == 1 {
            print_error("presolving may remove a feasible solution too;");
            print_error("misc/allowstrongdualreds and misc/allowweakdualreds switch that off");
        }
    }
}
