//! One of our searches in one solve: its turns, and what passes between it and SCIP.
//!
//! SCIP checks each solution and holds each bound, so status, gap and limits stay its own. The search
//! pauses at any limit, and goes on if the solve does. If it gives up, SCIP has its bound and solutions.

use std::time::Instant;

use super::counts::SearchRecord;
use super::runner::Runner;
use super::shared::{Claim, Shared};
use super::{auto, changes, contradiction, planner, precision};
use crate::scip::{Activity, Error, Offer, OriginalProblem, Relaxing};
use crate::search::{Allowance, Progress, Race, Stage, Turns};
use crate::tolerance::objective_tolerance;

/// The log shows the bound again when the gap has shrunk to this share, or the nodes have grown by its inverse.
const SHOWN: f64 = 0.7;
/// The memory is checked after this many steps.
const MEMORY_PERIOD: u64 = 32;
/// SCIP's pool gets this many of the solutions that the search meets on its way, and more with its effort.
const FIRST_OFFERS: f64 = 10.0;
const OFFERS_PER_EFFORT: f64 = 20.0;

pub struct Run {
    pub runner: Runner,
    turns: Turns,
    /// SCIP's counters when the last turn began.
    activity: Option<Activity>,
    /// SCIP's nodes get the search's bound less this.
    margin: f64,
    /// SCIP's primal bound when it was last read, as a minimum.
    primal_bound: f64,
    /// The search's nodes that SCIP has counted, and how many that were at the last better solution.
    nodes: u64,
    nodes_at_solution: u64,
    /// The gap and the nodes in the last line of the log.
    shown_gap: f64,
    shown_nodes: u64,
    /// The objective values of the solutions that were offered for the pool alone.
    offered: Vec<f64>,
    /// The search's best solution, until SCIP gets it.
    withheld: Option<Vec<f64>>,
    /// The objective value of the search's best solution, if SCIP did not take that.
    declined: Option<f64>,
    steps: u64,
    /// Whether the search has had anything to do in this call.
    has_begun_turn: bool,
    /// The time of its turns, for the statistics alone.
    seconds: f64,
}

/// How a turn ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum End {
    Proved,
    /// It is SCIP's turn.
    Paused,
    /// The turn goes on once SCIP's first heuristics have run.
    Waiting,
    /// A limit is reached.
    Stopped,
    HandedOver,
}

impl Run {
    pub fn new(runner: Runner) -> Self {
        let model = &runner.reading.problem.model;
        Self {
            turns: Turns::new(
                runner.description.suitability,
                model.rows.len() + model.columns.len(),
                runner.least_turn,
            ),
            margin: precision::bound_margin(model),
            runner,
            activity: None,
            primal_bound: f64::INFINITY,
            nodes: 1,
            nodes_at_solution: 1,
            shown_gap: f64::INFINITY,
            shown_nodes: 1,
            offered: Vec::new(),
            withheld: None,
            declined: None,
            steps: 0,
            has_begun_turn: false,
            seconds: 0.0,
        }
    }

    fn problem(&self) -> &OriginalProblem {
        &self.runner.reading.problem
    }

    /// Whether the search is far ahead of SCIP's.
    pub fn leads(&self) -> bool {
        self.turns.leads()
    }

    /// Searches for as long as SCIP's work since the last call allows.
    pub fn take_turn(&mut self, scip: Relaxing, shared: &Shared) -> Result<End, Error> {
        let (start, progress) = (Instant::now(), self.runner.engine.progress());
        let activity = scip.activity();
        let scips_effort =
            self.activity.replace(activity).map_or(0.0, |before| activity.effort_since(before));
        self.turns.begin(scips_effort, &self.race(scip, &progress));
        let end = self.search(scip, shared);
        if std::mem::take(&mut self.has_begun_turn) && !matches!(end, Ok(End::HandedOver)) {
            self.runner.pause(scip)?;
        }
        self.seconds += start.elapsed().as_secs_f64();
        let end = end?;
        if end == End::Paused
            && self.turns.wants_restart(&self.race(scip, &self.runner.engine.progress()))
            && auto::allow_restart(scip.host(), shared)?
        {
            scip.log(&format!(
                "restarting, so that all nodes get the bound of the {}",
                self.runner.method.title
            ));
            scip.restart()?;
        }
        self.count(scip, shared, end);
        Ok(end)
    }

    fn search(&mut self, scip: Relaxing, shared: &Shared) -> Result<End, Error> {
        let mut progress = self.runner.engine.progress();
        loop {
            if self.turns.asks_who_listens(&progress) {
                // The handlers of a concurrent solver are SCIP's own.
                self.turns.is_observed =
                    Some(!shared.is_worker(scip.host()) && scip.foreign_plugins()?.event_handlers);
            }
            if shared.counts().is_contradicted {
                return Ok(End::HandedOver);
            } else if changes::is_another_problem(shared) {
                return Ok(self.hand_over(scip, "variables or costs were changed during the solve"));
            } else if !self.turns.is_ours(&self.race(scip, &progress)) {
                return Ok(End::Paused);
            } else if self.turns.waits_for_a_solution(&self.race(scip, &progress)) {
                return Ok(End::Waiting);
            }
            self.has_begun_turn = true;
            let is_last_node = progress.is_between_nodes && self.nodes_left(scip) == 0;
            self.runner.prepare(scip, shared, is_last_node)?;
            if self.turns.is_open() {
                planner::beside_search(*scip, shared, progress.effort, || self.runner.engine.averages())?;
            }
            self.follow_host(scip);
            if self.steps.is_multiple_of(MEMORY_PERIOD) && self.is_out_of_memory(scip) {
                return Ok(self.hand_over(scip, "it needs more than limits/memory"));
            }
            // A solution that meets the bound stops SCIP as well.
            if scip.is_stopped() || (is_last_node && !self.runner.engine.progress().has_hopeful_heuristic) {
                return Ok(if scip.has_no_gap() { End::Proved } else { End::Stopped });
            }
            let allowance = Allowance { nodes: self.nodes_left(scip), only_heuristic: is_last_node };
            let found = self.runner.step(scip.host(), allowance)?;
            let before = std::mem::replace(&mut progress, self.runner.engine.progress());
            // Waiting for workers is no step, since it depends on the clock.
            self.steps += u64::from(progress.effort > before.effort);
            self.withheld = found.or(self.withheld.take());
            if !self.turns.opens(&progress) {
                self.runner.engine.take_met(&mut |_| false);
                if progress.stage == Stage::Stuck {
                    return Ok(self.hand_over(scip, "its LP has numerical trouble"));
                }
                continue;
            }
            self.report(scip, shared, progress.nodes)?;
            self.fill_pool(scip, shared, progress.effort)?;
            if let Some(end) = self.give_bound(scip, shared, &progress)? {
                return Ok(end);
            }
            self.show_progress(scip, progress.gap)?;
        }
    }

    /// Gives SCIP the search's nodes, and its best solution if that is new.
    fn report(&mut self, scip: Relaxing, shared: &Shared, nodes: u64) -> Result<(), Error> {
        scip.add_nodes(nodes - self.nodes);
        self.nodes = nodes;
        if let Some(values) = self.withheld.take() {
            self.nodes_at_solution = nodes;
            // The user's callbacks may read the statistics.
            self.count(scip, shared, End::Paused);
            let is_declined = changes::offer(*scip, shared, &values)? == Offer::Declined;
            self.declined = is_declined.then(|| self.problem().model.objective(&values));
            self.primal_bound = self.problem().signed(scip.primal_bound());
        }
        Ok(())
    }

    /// Returns how the search ends, if it does.
    fn give_bound(
        &mut self,
        scip: Relaxing,
        shared: &Shared,
        progress: &Progress,
    ) -> Result<Option<End>, Error> {
        let bound = progress.bound;
        if shared.counts().is_contradicted {
            return Ok(Some(End::HandedOver));
        }
        if bound.is_finite() {
            let (method, sense) = (self.runner.method, self.problem().signed(1.0));
            shared.claim.set(Some(Claim { method, bound, margin: self.margin, sense }));
            contradiction::check(scip.host(), shared);
            if shared.claim.get().is_none() {
                return Ok(Some(End::HandedOver));
            }
            if scip.raise_bound(self.problem().signed(bound), self.margin)? {
                return Ok(Some(End::Proved));
            }
        }
        Ok(match progress.stage {
            Stage::Searching => None,
            Stage::Stuck => Some(self.hand_over(scip, "its LP has numerical trouble")),
            Stage::Finished => Some(self.finish(scip, progress)),
        })
    }

    /// The search has left nothing open. That ends the solve only if SCIP holds a solution that meets its bound.
    fn finish(&self, scip: Relaxing, progress: &Progress) -> End {
        let primal_bound = self.problem().signed(scip.primal_bound());
        if self.declined.is_some_and(|declined| primal_bound > declined + objective_tolerance(0.0)) {
            self.hand_over(scip, "SCIP does not accept its solution, as when rows are added during a solve")
        } else if primal_bound.is_finite()
            && primal_bound - progress.bound > objective_tolerance(primal_bound)
        {
            self.hand_over(scip, "costs cancel, which leaves its bound too few digits")
        } else if primal_bound.is_infinite() && progress.has_solution {
            self.hand_over(scip, "SCIP does not keep its solution")
        } else {
            End::Proved
        }
    }

    fn hand_over(&self, scip: Relaxing, cause: &str) -> End {
        scip.log(&format!("the {} hands over to SCIP: {cause}", self.runner.method.title));
        End::HandedOver
    }

    fn race(&self, scip: Relaxing, progress: &Progress) -> Race {
        let withheld =
            self.withheld.as_deref().map_or(f64::INFINITY, |values| self.problem().model.objective(values));
        Race {
            progress: *progress,
            primal_bound: self.problem().signed(scip.primal_bound()).min(withheld),
            dual_bound: self.problem().signed(scip.dual_bound()),
            root_lp_bound: scip.root_lp_bound().map(|bound| self.problem().signed(bound)),
            is_at_root: scip.depth() == 0,
            has_queue: scip.has_queued_nodes(),
        }
    }

    /// Writes the statistics.
    fn count(&self, scip: Relaxing, shared: &Shared, end: End) {
        let gave_bound = match end {
            End::Proved => true,
            End::HandedOver => false,
            _ => {
                let scips_lead =
                    self.problem().signed(scip.dual_bound()) - self.runner.engine.progress().bound;
                self.turns.is_open()
                    && (scips_lead.is_nan() || scips_lead <= objective_tolerance(scip.dual_bound()))
            }
        };
        let Runner { method, ref description, ref engine, .. } = self.runner;
        let mut statistics = engine.statistics();
        for bound in [&mut statistics.first_bound, &mut statistics.root_bound] {
            *bound = bound.map(|bound| self.problem().signed(bound));
        }
        let record = SearchRecord {
            method,
            gave_bound,
            seconds: self.seconds,
            sizes: description.sizes.clone(),
            statistics,
        };
        shared.count_for_user(scip.host(), |counts| {
            counts.record_rows(description.knapsack_rows, description.network_rows, 0);
            counts.search = Some(record.clone());
            counts.is_proved |= end == End::Proved;
        });
    }

    /// Takes in a start solution, an objective limit, or whatever else has moved SCIP's bound.
    fn follow_host(&mut self, scip: Relaxing) {
        let bound = self.problem().signed(scip.primal_bound());
        if std::mem::replace(&mut self.primal_bound, bound) == bound || !bound.is_finite() {
            return;
        }
        self.nodes_at_solution = self.nodes;
        if scip.has_solution_within_limit() {
            self.runner.engine.follow(bound, scip.best_values());
        } else {
            // No solution is known at an objective limit, so one just below it is of interest.
            self.runner.engine.follow(bound + objective_tolerance(bound), None);
        }
    }

    /// Offers the other solutions that the search has met, since users read SCIP's pool.
    fn fill_pool(&mut self, scip: Relaxing, shared: &Shared, effort: f64) -> Result<(), Error> {
        let mut is_wanted = |objective: f64| {
            let has_room = (self.offered.len() as f64) < FIRST_OFFERS + OFFERS_PER_EFFORT * effort;
            let is_wanted = objective != self.primal_bound && has_room && !self.offered.contains(&objective);
            self.offered.extend(is_wanted.then_some(objective));
            is_wanted
        };
        for values in self.runner.engine.take_met(&mut is_wanted) {
            changes::offer(*scip, shared, &values)?;
        }
        Ok(())
    }

    /// Returns what SCIP's node limits leave. SCIP itself looks at them only between its own nodes.
    fn nodes_left(&self, scip: Relaxing) -> u64 {
        let (of_run, in_all) = scip.nodes();
        let stalled = (self.nodes - self.nodes_at_solution) as i64;
        let counts =
            [("limits/nodes", of_run), ("limits/totalnodes", in_all), ("limits/stallnodes", stalled)];
        let left = |(name, count)| scip.integer(name).filter(|&limit| limit >= 0).map(|limit| limit - count);
        counts.into_iter().filter_map(left).min().unwrap_or(i64::MAX).max(0) as u64
    }

    fn is_out_of_memory(&self, scip: Relaxing) -> bool {
        let megabytes = (scip.memory() + self.runner.engine.memory() as f64) / f64::from(1 << 20);
        scip.number("limits/memory").is_some_and(|limit| megabytes > limit)
    }

    fn show_progress(&mut self, scip: Relaxing, gap: f64) -> Result<(), Error> {
        if gap < SHOWN * self.shown_gap || SHOWN * self.nodes as f64 > self.shown_nodes.max(20) as f64 {
            (self.shown_gap, self.shown_nodes) = (gap, self.nodes);
            scip.show_progress()?;
        }
        Ok(())
    }
}
