//! A relaxator that lets an [`Engine`] solve the user's whole problem.
//!
//! SCIP checks each solution and holds each bound, so status, gap and limits stay its own. The search
//! pauses at any limit, and goes on if the solve does. If it gives up, SCIP has its bound and solution.

use std::rc::Rc;

use super::engine::{Engine, Found};
use super::settings;
use super::shared::Shared;
use crate::cutoffs::Stage;
use crate::levels::split::Allowance;
use crate::options::Options;
use crate::scip::{
    Error, Offer, OriginalProblem, Plugin, Relaxator, RelaxatorOutcome as Outcome, Relaxing, Scip,
};

/// The log shows the bound again when the gap has shrunk to this share, or the nodes have grown by its inverse.
const SHOWN: f64 = 0.7;
/// Steps between two looks at the memory.
const MEMORY_PERIOD: u64 = 32;
/// How much dearer than ours SCIP may find a solution, relative to its value.
const AGREEMENT: f64 = 1e-7;

/// The problem and its engine, if that takes it.
pub type Started = Option<(OriginalProblem, Box<dyn Engine>)>;
type Start = fn(Scip, &Rc<Shared>, &Options) -> Result<Started, Error>;

/// `is_wanted` is asked at every call, and `start` once for each solve.
pub fn include(
    scip: Scip,
    shared: &Rc<Shared>,
    (name, description): (&str, &str),
    is_wanted: fn(&Options) -> bool,
    start: Start,
) -> Result<(), Error> {
    let driver = Driver { shared: Rc::clone(shared), is_wanted, start, state: State::NotStarted };
    scip.include_relaxator(name, description, driver)
}

struct Driver {
    shared: Rc<Shared>,
    is_wanted: fn(&Options) -> bool,
    start: Start,
    state: State,
}

/// That of one solve. It outlives restarts, since it belongs to the original problem.
enum State {
    NotStarted,
    Running(Box<Run>),
    /// Nothing is better than what SCIP has.
    Proved,
    Retired,
}

struct Run {
    problem: OriginalProblem,
    engine: Box<dyn Engine>,
    /// SCIP's, when last read.
    primal_bound: f64,
    /// The nodes that SCIP has counted, and how many that were at the last better solution.
    nodes: u64,
    nodes_at_solution: u64,
    /// The gap and the nodes in the last line of the log.
    shown: (f64, u64),
}

/// Why a call ends.
enum End {
    Proved,
    Paused,
    GaveUp(&'static str),
}

impl Plugin for Driver {
    fn init(&mut self, _: Scip) -> Result<(), Error> {
        self.state = State::NotStarted;
        Ok(())
    }

    fn exit(&mut self, scip: Scip) -> Result<(), Error> {
        self.init(scip)
    }
}

impl Relaxator for Driver {
    fn relax(&mut self, scip: Relaxing) -> Result<Outcome, Error> {
        if matches!(self.state, State::Retired) || scip.is_auxiliary() || scip.is_exploring() {
            return Ok(Outcome::DidNotRun);
        }
        let options = settings::options(scip.host())?;
        if !(self.is_wanted)(&options) {
            return Ok(Outcome::DidNotRun);
        }
        if matches!(self.state, State::NotStarted) {
            self.state = (self.start)(scip.host(), &self.shared, &options)?
                .map(Run::new)
                .map_or(State::Retired, State::Running);
        }
        let run = match &mut self.state {
            State::Running(run) => run,
            State::Proved => return Ok(Outcome::Cutoff),
            _ => return Ok(Outcome::DidNotRun),
        };
        let end = run.search(scip, &self.shared);
        if matches!(end, Ok(End::Proved | End::Paused) | Err(Error::Worker(_))) {
            run.engine.pause(scip);
        }
        let end = match end {
            Ok(end) => end,
            Err(error) => {
                // Its workers end with it. If the solve is called again, SCIP goes on alone.
                self.state = State::Retired;
                return Err(error);
            }
        };
        let gave_bound = match end {
            End::Proved => true,
            End::Paused => run.leads(scip),
            End::GaveUp(_) => false,
        };
        run.engine.count(scip.host(), &self.shared, &run.problem, gave_bound);
        match end {
            End::Proved => self.state = State::Proved,
            End::Paused => {}
            End::GaveUp(cause) => {
                scip.log(&format!("{} hands over to SCIP: {cause}", run.engine.name()));
                self.state = State::Retired;
            }
        }
        Ok(if matches!(end, End::Proved) { Outcome::Cutoff } else { Outcome::Ran })
    }
}

impl Run {
    fn new((problem, engine): (OriginalProblem, Box<dyn Engine>)) -> Box<Self> {
        let shown = (f64::INFINITY, 1);
        Box::new(Self { problem, engine, primal_bound: f64::NAN, nodes: 1, nodes_at_solution: 1, shown })
    }

    fn search(&mut self, scip: Relaxing, shared: &Shared) -> Result<End, Error> {
        let (turn, mut progress) = (self.engine.turn(scip.lp_work()), self.engine.progress());
        let mut step = 0;
        while progress.work as f64 <= turn {
            let is_last_node = progress.is_between_nodes && self.nodes_left(scip) == 0;
            self.engine.prepare(scip, &self.problem, is_last_node)?;
            self.follow_host(scip);
            if step % MEMORY_PERIOD == 0 && self.is_out_of_memory(scip) {
                return Ok(End::GaveUp("it needs more than limits/memory"));
            }
            if scip.is_stopped() || (is_last_node && !self.engine.progress().wants_to_polish) {
                break;
            }
            let allowance = Allowance { nodes: self.nodes_left(scip), only_polishes: is_last_node };
            let found = self.engine.step(scip.host(), &self.problem, allowance)?;
            let before = std::mem::replace(&mut progress, self.engine.progress());
            // Waiting for workers is no step, since it depends on the clock.
            step += u64::from(progress.work > before.work);
            scip.add_nodes(progress.nodes - self.nodes);
            self.nodes = progress.nodes;
            if let Some(found) = found {
                self.nodes_at_solution = self.nodes;
                // The user's callbacks may read the statistics.
                self.engine.count(scip.host(), shared, &self.problem, self.leads(scip));
                if !self.offer(scip, found)? {
                    return Ok(End::GaveUp("SCIP does not accept its solution"));
                }
            }
            let bound = self.problem.signed(progress.bound);
            if progress.stage == Stage::Finished || (bound.is_finite() && scip.raise_bound(bound)?) {
                return Ok(End::Proved);
            } else if progress.stage == Stage::Stuck {
                return Ok(End::GaveUp("its LP has numerical trouble"));
            }
            self.show_progress(scip, progress.gap)?;
        }
        Ok(End::Paused)
    }

    /// Whether SCIP has had no turn, so that its bound is the engine's.
    fn leads(&self, scip: Relaxing) -> bool {
        self.engine.turn(0.0).is_infinite() || (scip.lp_work() == 0.0 && scip.is_stopped())
    }

    /// Takes in a start solution, an objective limit, or whatever else has moved SCIP's bound.
    fn follow_host(&mut self, scip: Relaxing) {
        let bound = scip.primal_bound();
        if std::mem::replace(&mut self.primal_bound, bound) != bound && bound.is_finite() {
            self.nodes_at_solution = self.nodes;
            self.engine.follow(self.problem.signed(bound), scip.best_values());
        }
    }

    /// Returns whether SCIP now has a solution as good.
    fn offer(&mut self, scip: Relaxing, (values, cost): Found) -> Result<bool, Error> {
        // Presolving may have kept another optimum and removed this one.
        let is_held = scip.offer_as_original(&values)? == Offer::Best
            || self.problem.signed(scip.primal_bound()) <= cost + AGREEMENT * cost.abs().max(1.0);
        self.primal_bound = scip.primal_bound();
        Ok(is_held)
    }

    /// SCIP looks at these only between its own nodes.
    fn nodes_left(&self, scip: Relaxing) -> u64 {
        let (of_run, in_all) = scip.nodes();
        let stalled = (self.nodes - self.nodes_at_solution) as i64;
        let counts =
            [("limits/nodes", of_run), ("limits/totalnodes", in_all), ("limits/stallnodes", stalled)];
        let left = |(name, count)| scip.integer(name).filter(|&limit| limit >= 0).map(|limit| limit - count);
        counts.into_iter().filter_map(left).min().unwrap_or(i64::MAX).max(0) as u64
    }

    fn is_out_of_memory(&self, scip: Relaxing) -> bool {
        let megabytes = (scip.memory() + self.engine.memory() as f64) / f64::from(1 << 20);
        scip.number("limits/memory").is_some_and(|limit| megabytes > limit)
    }

    fn show_progress(&mut self, scip: Relaxing, gap: f64) -> Result<(), Error> {
        if gap < SHOWN * self.shown.0 || SHOWN * self.nodes as f64 > self.shown.1.max(20) as f64 {
            self.shown = (gap, self.nodes);
            scip.show_progress()?;
        }
        Ok(())
    }
}
