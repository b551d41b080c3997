//! The primal heuristic `pcisearch`: local search on the user's problem, if it is a pure network.
//!
//! It works on the original problem, whose structure no presolving has blurred.

use std::rc::Rc;

use super::annealing::Annealing;
use super::auto::{self, Part};
use super::settings;
use super::shared::Shared;
use crate::options::Options;
use crate::scip::{
    Error, Heuristic, HeuristicOutcome as Outcome, HeuristicSpec, Offer, Plugin, Scip, Solving,
};

/// The local search runs before SCIP's heuristics of the same timing, which then start from its solution.
const PRIORITY: i32 = 10_000;

/// The local search's work may reach this share of the LP solver's.
const PER_LP_STEP: f64 = 0.3;
/// How much each run without a better solution slows the next ones.
const DISCOURAGEMENT: f64 = 0.25;
/// If SCIP keeps no solution from this many runs, its own heuristics are needed.
const TRIAL_RUNS: u32 = 2;

pub fn include(scip: Scip, shared: &Rc<Shared>) -> Result<(), Error> {
    let description = "local search on fixed-charge networks (effort: separating/pci/localsearch)";
    let spec = HeuristicSpec { name: "pcisearch", description, letter: b'P', priority: PRIORITY };
    scip.include_heuristic(&spec, LocalSearch { shared: Rc::clone(shared), state: State::NotStarted })
}

struct LocalSearch {
    shared: Rc<Shared>,
    state: State,
}

/// The search of one solve. It outlives restarts.
enum State {
    NotStarted,
    Retired,
    Running(Box<Search>),
}

struct Search {
    annealing: Annealing,
    /// The number of runs in a row without a better solution.
    failures: u32,
    has_succeeded: bool,
}

impl Plugin for LocalSearch {
    fn init(&mut self, _: Scip) -> Result<(), Error> {
        self.state = State::NotStarted;
        self.shared.has_local_search.set(false);
        Ok(())
    }
}

impl Heuristic for LocalSearch {
    fn search(&mut self, scip: Solving) -> Result<Outcome, Error> {
        // Waiting for the separator to see a network spares all other models a second look.
        let is_idle = matches!(self.state, State::Retired) || self.shared.counts().network_rows == 0;
        if is_idle || self.shared.search_leads.get() || !scip.has_optimal_lp() || scip.is_auxiliary() {
            return Ok(Outcome::DidNotRun);
        }
        let options = settings::options(scip.host())?;
        auto::review(scip.host(), &self.shared, &options)?;
        if options.freq < 0 || options.local_search <= 0.0 {
            return Ok(Outcome::DidNotRun);
        }
        if matches!(self.state, State::NotStarted) {
            self.state = start(scip.host(), &self.shared, &options)?;
            self.shared.has_local_search.set(matches!(self.state, State::Running(_)));
        }
        let outcome = match &mut self.state {
            State::Running(search) => search.run(scip, &self.shared, &options)?,
            _ => None,
        };
        if outcome.is_none() {
            self.state = State::Retired;
            auto::withdraw(scip.host(), &self.shared, Part::Search, "the local search does not apply")?;
        }
        Ok(outcome.unwrap_or(Outcome::DidNotRun))
    }
}

fn start(scip: Scip, shared: &Shared, options: &Options) -> Result<State, Error> {
    let search =
        |annealing| State::Running(Box::new(Search { annealing, failures: 0, has_succeeded: false }));
    Ok(Annealing::new(scip, &*shared.reading.get(scip)?, options).map_or(State::Retired, search))
}

impl Search {
    /// Returns `None` if the search cannot solve this problem.
    fn run(&mut self, scip: Solving, shared: &Shared, options: &Options) -> Result<Option<Outcome>, Error> {
        let granted = options.local_search * PER_LP_STEP * scip.lp_work()
            / (1.0 + DISCOURAGEMENT * f64::from(self.failures));
        let Some(start) =
            (self.annealing.work() as f64 <= granted).then(|| scip.original_lp_values()).flatten()
        else {
            return Ok(Some(Outcome::DidNotRun));
        };
        let Some(offer) = self.annealing.run(scip, shared, &start)? else {
            return Ok(None);
        };
        self.failures = if offer == Offer::Best { 0 } else { self.failures + 1 };
        self.has_succeeded |= offer != Offer::Declined;
        if !self.has_succeeded && self.annealing.runs == TRIAL_RUNS {
            auto::withdraw(scip.host(), shared, Part::Search, "the local search finds no solution")?;
        }
        Ok(Some(if offer == Offer::Declined { Outcome::DidNotFind } else { Outcome::FoundSolution }))
    }
}
