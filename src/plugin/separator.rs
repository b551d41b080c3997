//! The separator `pci`. In each round it reads the LP point, separates, and hands the cuts to SCIP.

use std::rc::Rc;

use super::auto::{self, Part};
use super::cuts::Gate;
use super::known::KnownSolution;
use super::ledger::Verdict;
use super::markers::Marker;
use super::shared::{SEPARATOR, Shared, line_name};
use super::{settings, trial};
use crate::Family;
use crate::cuts::extract::{self, Fixing, Point};
use crate::cuts::separate::{Effort, Round, Separator};
use crate::options::{Options, Value};
use crate::scip::{
    self, Columns, Copier, Error, Plugin, Scip, Separating, SeparatorOutcome as Outcome, SeparatorSpec,
    Snapshot,
};
use crate::search::Cut;

/// The separator runs before SCIP's own, so that a new round can start before they add dense cuts.
const PRIORITY: i32 = 1000;
/// The relative rise of the root's bound that earns our cuts another round alone. SCIP ends its
/// rounds after several that gain less than 1e-4, so its separators must have their turn before that.
const PROGRESS: f64 = 3e-4;

pub fn include(scip: Scip, shared: &Rc<Shared>, copier: Copier) -> Result<(), Error> {
    let description = "partition cover inequalities from rows and sets of rows";
    let spec =
        SeparatorSpec { name: SEPARATOR, description, priority: PRIORITY, freq: Options::default().freq };
    let plugin = Pci { shared: Rc::clone(shared), effort: Effort::default(), run: None, rows_made: 0 };
    scip.include_separator(&spec, plugin, copier)?;
    for &family in Family::ALL.iter().filter(|&&family| family != Family::Level) {
        let description =
            &format!("statistics line of the pci separator's {family} cuts (never runs by itself)");
        let line = SeparatorSpec { name: &line_name(family), description, freq: -1, ..spec };
        scip.include_statistics_line(&line, SEPARATOR)?;
    }
    separate_at_every_depth(scip)
}

/// Switches off SCIP's backoff, which turns "every depth" into depths 1, 4, 16 and so on. Its default cannot
/// be changed, and a reset of all parameters brings it back.
fn separate_at_every_depth(scip: Scip) -> Result<(), Error> {
    let backoff = scip.parameter("separating/pci/expbackoff")?;
    if backoff.is_default() && !backoff.is_fixed() { backoff.set(&Value::Int(1)) } else { Ok(()) }
}

struct Pci {
    shared: Rc<Shared>,
    effort: Effort,
    /// This state is built in the first round of a run, and ends with it, since a restart changes variables and rows.
    run: Option<Run>,
    rows_made: u64,
}

struct Run {
    snapshot: Snapshot,
    separator: Separator,
    point: Point,
    gate: Gate,
    /// The LP's value in the root's last round.
    last_bound: f64,
    /// Whether the separator has asked to be delayed. Its next call then comes when SCIP's separators are done.
    has_waited: bool,
}

impl Plugin for Pci {
    fn init(&mut self, scip: Scip) -> Result<(), Error> {
        (self.effort, self.rows_made) = Default::default();
        self.shared.count(|counts| *counts = Default::default());
        if Marker::Everything.is_tripped(scip) {
            Marker::ALL.iter().try_for_each(|marker| marker.clear(scip))?;
            separate_at_every_depth(scip)?;
        }
        Ok(())
    }
}

impl scip::Separator for Pci {
    fn separate(&mut self, scip: &Separating) -> Result<Outcome, Error> {
        // Probing and diving may add rows that look global and are not.
        if scip.is_exploring() || !scip.has_fractional_lp() {
            return Ok(Outcome::DidNotRun);
        }
        if self.shared.ledger().verdict == Verdict::Withdrawn || self.shared.search_leads.get() {
            return Ok(Outcome::DidNotRun);
        }
        let (mut options, root) = (settings::options(scip.host())?, scip.is_root);
        auto::review(scip.host(), &self.shared, &options)?;
        let max_rounds = if root { options.max_rounds_root } else { options.max_rounds };
        if (0..=scip.calls_at_node()).contains(&max_rounds) || scip.is_stopped() {
            return Ok(Outcome::DidNotRun);
        }
        let Some(work_limit) = self.effort.grant(options.effort, scip.lp_work()) else {
            return Ok(Outcome::DidNotRun);
        };

        let run = match &mut self.run {
            Some(run) => run,
            None => self.run.insert(Run::new(scip, &self.shared, &options)?),
        };
        if run.separator.network().nodes.is_empty() {
            self.effort.record(0, false);
            return Ok(if root { Outcome::DidNotFind } else { Outcome::DidNotRun });
        }
        let verdict = run.judge(scip, &self.shared, &options)?;
        match verdict {
            Verdict::Open if root && !scip.is_auxiliary() => return Ok(Outcome::Delayed),
            Verdict::Open | Verdict::Withdrawn => return Ok(Outcome::DidNotRun),
            Verdict::Passed | Verdict::Presumed if !root => return Ok(Outcome::DidNotRun),
            Verdict::Passed | Verdict::Presumed => options.hull = true,
            Verdict::Trusted => {}
        }
        let in_network = run.separator.network().linked_nodes > 0;
        // In the tree, cuts of single rows cost more LP time than they save.
        if !(root || in_network || options.effort < 0.0) {
            self.effort.record(0, false);
            return Ok(Outcome::DidNotRun);
        }
        // A narrow search comes first, so that a model without cuts costs little.
        if options.effort >= 0.0 && !self.effort.has_found_cuts() {
            options.beam_width_root = options.beam_width_root.min(options.beam_width);
        }

        run.read_point(scip, scip.allows_local && options.local_cuts && scip.depth() > 0)?;
        run.point.keeps_idle_flows = options.idle_flows && options.flows && options.heuristic;
        let round = Round {
            options: &options,
            point: &run.point,
            root,
            work_limit,
            is_stopped: &|| scip.is_stopped(),
        };
        let found = run.separator.separate(&round);
        self.effort.record(run.separator.work(), !found.is_empty());

        if verdict == Verdict::Presumed && found.is_empty() && !self.effort.has_found_cuts() {
            withdraw(scip, &self.shared)?;
        }

        let success = if options.new_round && in_network && run.earns_new_round(scip) {
            Outcome::NewRound
        } else {
            Outcome::Separated
        };
        let mut outcome = Outcome::DidNotFind;
        for cut in found {
            self.rows_made += 1;
            match run.add_cut(scip, cut, self.rows_made)? {
                Outcome::Cutoff => return Ok(Outcome::Cutoff),
                Outcome::Separated => outcome = success,
                _ => {}
            }
        }
        Ok(outcome)
    }

    fn end_run(&mut self) {
        self.run = None;
    }
}

impl Run {
    fn new(scip: &Separating, shared: &Rc<Shared>, options: &Options) -> Result<Self, Error> {
        let mut snapshot = scip.snapshot();
        if options.flows {
            let gated = snapshot.model.implied_variable_bounds();
            snapshot.model.variable_bounds.extend(gated);
        }
        let separator = Separator::new(&snapshot.model, options);
        let network = separator.network();
        if network.nodes.is_empty()
            || (network.linked_nodes == 0 && shared.ledger().verdict != Verdict::Presumed)
        {
            auto::withdraw(scip.host(), shared, Part::Cuts, "the presolved LP holds no network")?;
        }
        shared.count_for_user(scip.host(), |counts| {
            counts.record_rows(network.nodes.len(), network.linked_nodes, network.skipped_rows);
        });
        let point = Point::new(snapshot.model.columns.len());
        Ok(Self {
            snapshot,
            separator,
            point,
            gate: Gate::new(scip.host(), shared, options)?,
            last_bound: f64::NEG_INFINITY,
            has_waited: false,
        })
    }

    /// Holds the trial, if one is needed and SCIP's own separators are done.
    fn judge(&mut self, scip: &Separating, shared: &Shared, options: &Options) -> Result<Verdict, Error> {
        let mut verdict = shared.ledger().verdict;
        if verdict == Verdict::Presumed && scip.is_root && trial::is_in_vain(scip) {
            return withdraw(scip, shared);
        } else if verdict != Verdict::Open {
            return Ok(verdict);
        }
        if !trial::is_needed(scip.host(), options, self.separator.network()) {
            verdict = Verdict::Trusted;
        } else if scip.is_root && !scip.is_auxiliary() && std::mem::replace(&mut self.has_waited, true) {
            self.read_point(scip, false)?;
            let columns = scip.columns(&self.snapshot)?;
            let succeeds = trial::succeeds(scip, columns, &mut self.separator, &mut self.point, options)?;
            verdict = if succeeds { Verdict::Passed } else { Verdict::Withdrawn };
            scip.log(if succeeds {
                "the cuts move the bound, and are used"
            } else {
                "the cuts are withdrawn: they hardly move the bound"
            });
        }
        shared.ledger().verdict = verdict;
        Ok(verdict)
    }

    /// Whether SCIP's separators can wait, because they will still get their turn at the root or are not needed.
    fn earns_new_round(&mut self, scip: &Separating) -> bool {
        let Some(bound) = scip.lp_objective().filter(|_| scip.is_root) else {
            return true;
        };
        let gain = bound - std::mem::replace(&mut self.last_bound, bound);
        let limit = |name| scip.integer(name).filter(|&limit| limit >= 0);
        // Where the model is nothing but a network, SCIP's separators add little to our cuts and slow the LP down.
        (gain > PROGRESS * bound.abs().max(1.0) || self.separator.network().is_whole_model)
            && limit("separating/maxroundsroot").is_none()
            && limit("separating/maxstallroundsroot").is_none_or(|rounds| rounds > 1)
    }

    fn read_point(&mut self, scip: &Separating, use_local_bounds: bool) -> Result<(), Error> {
        let columns = scip.columns(&self.snapshot)?;
        let fixed = |(lower, upper): (f64, f64)| (lower > upper - 0.5).then_some(lower.round());
        for &column in &self.separator.network().binaries {
            (self.point.values[column], self.point.fixings[column]) =
                match fixed(columns.local_bounds(column)) {
                    None => (0.0, Fixing::Free),
                    Some(local) => match fixed(columns.global_bounds(column)) {
                        Some(global) => (global, Fixing::Global),
                        None => (local, if use_local_bounds { Fixing::Local } else { Fixing::Free }),
                    },
                };
        }
        self.separator.read_values(&mut self.point, |column| columns.lp_value(column));
        Ok(())
    }

    /// Gives a cut to SCIP's cut store, which no cut reaches in any other way. `pcilinks` puts rows there too, but
    /// only the user's own.
    fn add_cut(&self, scip: &Separating, cut: extract::Cut, number: u64) -> Result<Outcome, Error> {
        let (columns, line, depth) = (scip.columns(&self.snapshot)?, line_name(cut.family), scip.depth());
        let row = columns.new_cut(&line, &format!("{line}_{number}"), &cut.terms, cut.lhs, cut.local)?;
        let is_knapsacks = cut.family != Family::Forest;
        let is_flow = |column: usize| {
            let column = &self.snapshot.model.columns[column];
            !column.binary && (is_knapsacks || column.lower >= 0.0)
        };
        let Some(cut) = row.stored().and_then(|(terms, lhs)| cut.with_stored(terms, lhs, is_flow)) else {
            log::debug!("dropped a cut that SCIP changed in storing it");
            return Ok(Outcome::DidNotFind);
        };
        let sources =
            |known: &KnownSolution| cut.rows.iter().map(|&row| self.source(columns, row, known)).collect();
        if !self.gate.admits(|| describe(columns, &cut, depth), sources) {
            return Ok(Outcome::DidNotFind);
        }
        // Only the root's cuts go to the pool, since those of the tree are many and rarely of use elsewhere.
        // A cut with a single term is a bound change, and needs no pool.
        let is_infeasible = row.add(depth == 0 && cut.terms.len() > 1)?;
        Ok(if is_infeasible { Outcome::Cutoff } else { Outcome::Separated })
    }

    /// Describes a row that a cut came from, for the report that the cut removes the known solution.
    fn source(&self, columns: Columns, index: usize, known: &KnownSolution) -> String {
        let row = &self.snapshot.model.rows[index];
        let term = |&(column, a): &(usize, f64)| {
            let (name, scalar, constant) = columns.named(column);
            a * (scalar * known.value(&name) + constant)
        };
        let activity: f64 = row.entries.iter().map(term).sum();
        let fails = activity < row.lhs - known.tolerance || activity > row.rhs + known.tolerance;
        let note = if fails { ", which the solution violates too" } else { "" };
        format!("row <{}>{note}", self.snapshot.row_names[index])
    }
}

/// Gives SCIP its own separators back, where they were switched off for nothing.
fn withdraw(scip: &Separating, shared: &Shared) -> Result<Verdict, Error> {
    shared.ledger().verdict = Verdict::Withdrawn;
    auto::withdraw(scip.host(), shared, Part::Cuts, "the cuts do not move the bound")?;
    Ok(Verdict::Withdrawn)
}

/// Rewrites the cut in the user's variables.
fn describe(columns: Columns, cut: &extract::Cut, depth: i32) -> Cut {
    let mut lhs = cut.lhs;
    let term = |&(column, coefficient): &(usize, f64)| {
        let (name, scalar, constant) = columns.named(column);
        lhs -= coefficient * constant;
        (name, coefficient * scalar)
    };
    let terms = cut.terms.iter().map(term).collect();
    let assumption = |&(column, value): &(usize, bool)| {
        let (name, scalar, constant) = columns.named(column);
        (name, (f64::from(value) - constant) / scalar + 0.0)
    };
    let assuming = cut.assumptions.iter().map(assumption).collect();
    Cut { family: cut.family, depth, local: cut.local, terms, lhs, assuming }
}
