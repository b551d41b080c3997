//! The constraint handler `pcilinks`: no flow passes a closed arc (`separating/pci/exactlinks`).
//!
//! The handler sleeps unless an integer switches on so large an amount that SCIP's tolerance lets a
//! noticeable part through. Then it gives each link the least big-M that the rows imply, and holds
//! each solution to the user's rows with the integers rounded. At a node it branches on the
//! indicator that leaks, shows that the closed arcs leave no solution, or gives the LP the row in a
//! form that its tolerance cannot blur.
//!
//! A tighter `numerics/feastol` would be simpler, but with amounts near 1e7 it asks more of the LP
//! solver than double precision has, and optima are lost.

use std::rc::Rc;

use super::reading::Reading;
use super::settings;
use super::shared::{LINK_HANDLER, Shared};
use crate::model::{Model, RoundedCheck, Row};
use crate::network::{largest_link, tightened_links};
use crate::scip::{Candidate, Enforcer, Enforcing, Error, Plugin, Presolving, Scip};

/// The amount that the tolerance may let through a link before the handler wakes.
const HARMLESS_LEAK: f64 = 0.01;

pub fn include(scip: Scip, shared: &Rc<Shared>) -> Result<(), Error> {
    let description = "lets no flow pass a closed arc (switch: separating/pci/exactlinks)";
    scip.include_enforcer(LINK_HANDLER, description, Links { shared: Rc::clone(shared), guard: None })
}

struct Links {
    shared: Rc<Shared>,
    /// The outer option is `None` until the first callback of a solve, and the inner one if no guard is needed.
    /// `init` would be too late to decide that, since SCIP checks start solutions before it.
    guard: Option<Option<Guard>>,
}

struct Guard {
    check: RoundedCheck,
    reading: Rc<Reading>,
    /// The rows with a smaller big-M, each with the index of the problem's row that it is still to replace.
    tightened: Vec<(usize, Row)>,
    /// The rows given to the LP again, each with the number of the node.
    restated: Vec<(i64, usize)>,
    /// The last solution of a node that nothing could mend. If SCIP checks it, a refusal would lose the node.
    conceded: Vec<f64>,
}

impl Links {
    fn guard(&mut self, scip: Scip) -> Result<Option<&mut Guard>, Error> {
        if self.guard.is_none() {
            self.guard = Some(Guard::new(scip, &self.shared)?);
        }
        Ok(self.guard.as_mut().and_then(Option::as_mut))
    }
}

impl Guard {
    fn new(scip: Scip, shared: &Shared) -> Result<Option<Self>, Error> {
        let options = settings::options(scip)?;
        // Reoptimisation keeps the transformed problem while the user changes the original.
        let is_special = scip.is_on("exact/enable") || scip.is_on("reoptimization/enable");
        if !options.exact_links || options.freq < 0 || scip.is_auxiliary() || is_special {
            return Ok(None);
        }
        let reading = shared.reading.get(scip)?;
        let problem = &reading.problem;
        if largest_link(&problem.model) * scip.tolerances().feasibility < HARMLESS_LEAK {
            return Ok(None);
        }
        let tightened = tightened_links(&problem.model);
        // The LP solver may miss a bound as well as a row.
        let mut model = Model::clone(&problem.model);
        let continuous = problem.model.columns.iter().enumerate().filter(|(_, column)| !column.integer);
        model.rows.extend(continuous.map(|(index, column)| Row {
            lhs: column.lower,
            rhs: column.upper,
            entries: vec![(index, 1.0)],
            auxiliary: false,
        }));
        Ok(Some(Self {
            check: RoundedCheck::new(model.into()),
            reading,
            tightened,
            restated: Vec::new(),
            conceded: Vec::new(),
        }))
    }
}

impl Plugin for Links {
    fn exit(&mut self, _: Scip) -> Result<(), Error> {
        self.guard = None;
        Ok(())
    }
}

impl Enforcer for Links {
    fn start_presolving(&mut self, scip: Presolving) -> Result<(), Error> {
        let Some(guard) = self.guard(scip.host())? else {
            return Ok(());
        };
        let rows = std::mem::take(&mut guard.tightened);
        if !rows.is_empty() {
            scip.host().log(&format!("tightened the big-M of {} rows", rows.len()));
        }
        rows.iter().try_for_each(|(index, row)| scip.replace_row(&guard.reading.problem, *index, row))
    }

    fn accepts(&mut self, solution: Candidate) -> Result<bool, Error> {
        let Some(guard) = self.guard(solution.host())? else {
            return Ok(true);
        };
        let values = solution.values();
        Ok(values == guard.conceded
            || solution.is_the_only_one()
            || guard.check.violations(&values).is_empty())
    }

    fn enforce(&mut self, node: &mut Enforcing) -> Result<(), Error> {
        let Some(guard) = self.guard(node.solution.host())? else {
            return Ok(());
        };
        let values = node.solution.values();
        let rows: Vec<usize> =
            guard.check.violations(&values).iter().map(|violation| violation.row).collect();
        if rows.is_empty() || guard.branch(node, &rows, &values)? {
            return Ok(());
        }
        let columns = &guard.check.model.columns;
        if guard.check.refutes(|column| columns[column].integer.then(|| node.fixed_value(column)).flatten()) {
            node.cut_off();
            return Ok(());
        }
        // SCIP does without the LP where that is infeasible by too little for it to trust the proof.
        let is_mended = if node.has_lp() {
            guard.restate(node, &rows)?
        } else {
            branch_on_first(node, (0..columns.len()).filter(|&column| columns[column].binary))?
        };
        if !is_mended {
            guard.conceded = values;
        }
        Ok(())
    }
}

impl Guard {
    /// Branches on the integer of these rows that rounding moves most, if one is free.
    fn branch(&self, node: &mut Enforcing, rows: &[usize], values: &[f64]) -> Result<bool, Error> {
        let model = &self.check.model;
        let integers = rows
            .iter()
            .flat_map(|&row| &model.rows[row].entries)
            .filter(|entry| model.columns[entry.0].integer);
        let leak =
            |&(column, a): &(usize, f64)| (column, (a * (values[column] - values[column].round())).abs());
        let mut leaks: Vec<_> =
            integers.map(leak).filter(|leak| leak.1 > 0.0 || model.columns[leak.0].binary).collect();
        leaks.sort_by(|a, b| b.1.total_cmp(&a.1));
        branch_on_first(node, leaks.iter().map(|leak| leak.0))
    }

    /// Gives the LP one of these rows again, without its fixed integers, which the LP solver lets
    /// stray within its tolerance, and in units of the largest amount that its variables stand for.
    fn restate(&mut self, node: &mut Enforcing, rows: &[usize]) -> Result<bool, Error> {
        self.restated.retain(|done| done.0 == node.number());
        let Some(&index) = rows.iter().find(|&&row| !self.restated.contains(&(node.number(), row))) else {
            return Ok(false);
        };
        self.restated.push((node.number(), index));
        let mut row = self.check.model.rows[index].clone();
        let mut constant = 0.0;
        row.entries.retain(|&(column, a)| {
            let fixed = self.check.model.columns[column].integer.then(|| node.fixed_value(column)).flatten();
            constant += a * fixed.unwrap_or(0.0);
            fixed.is_none()
        });
        let scale = self.check.magnification(index);
        row.entries.iter_mut().for_each(|entry| entry.1 *= scale);
        (row.lhs, row.rhs) = (scale * (row.lhs - constant), scale * (row.rhs - constant));
        node.cut(LINK_HANDLER, &row)
    }
}

fn branch_on_first(node: &mut Enforcing, mut columns: impl Iterator<Item = usize>) -> Result<bool, Error> {
    columns.try_fold(false, |is_done, column| Ok(is_done || node.branch(column)?))
}
