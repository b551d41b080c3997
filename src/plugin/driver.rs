//! The plugins through which SCIP gives our searches their turns.
//!
//! The propagator `pciturns` gets a call before each node and between two rounds of cuts. Each method also
//! has a relaxator, which gets the calls at the nodes even where the user has switched propagation off.
//! The branching rule `pciturns` keeps SCIP to one open node while a search is far ahead, since SCIP
//! offers no way to raise the bounds of the nodes in its queue.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::auto::{self, PRESOLVING};
use super::ledger::Author;
use super::plan::{self, Plan};
use super::run::{End, Run};
use super::runner::Runner;
use super::shared::Shared;
use super::{changes, settings};
use crate::methods::METHODS;
use crate::scip::{Error, Plugin, Relaxator, RelaxatorOutcome as Outcome, Relaxing, Scip};

pub fn include(scip: Scip, shared: &Rc<Shared>) -> Result<(), Error> {
    let driver = Driver {
        shared: Rc::clone(shared),
        state: Rc::new(RefCell::new(State::NotStarted)),
        place: Rc::default(),
        is_relaxator: true,
    };
    for method in METHODS {
        scip.include_relaxator(method.relaxator, method.help, driver.clone())?;
    }
    let shared = Rc::clone(shared);
    let holds = move || shared.search_leads.get();
    let description = "keeps SCIP from branching while a pci search is far ahead";
    scip.include_single_child_rule("pciturns", description, Box::new(holds))?;
    scip.include_propagator(
        "pciturns",
        "gives the pci searches their turns",
        Driver { is_relaxator: false, ..driver },
    )
}

#[derive(Clone)]
struct Driver {
    shared: Rc<Shared>,
    state: Rc<RefCell<State>>,
    /// The run and the node of the last call.
    place: Rc<Cell<(i32, i64)>>,
    is_relaxator: bool,
}

/// The state of one solve. It outlives restarts, since it belongs to the original problem.
enum State {
    NotStarted,
    Running(Box<Run>),
    /// Nothing is better than what SCIP has.
    Proved,
    /// SCIP goes on alone, with whatever bound a search has left.
    Retired,
}

impl Plugin for Driver {
    fn init(&mut self, _: Scip) -> Result<(), Error> {
        self.state.replace(State::NotStarted);
        self.place.take();
        self.shared.search_leads.set(false);
        Ok(())
    }

    fn exit(&mut self, scip: Scip) -> Result<(), Error> {
        self.shared.settle_credit(scip);
        self.shared.reading.clear();
        self.init(scip)
    }
}

impl Relaxator for Driver {
    fn relax(&mut self, scip: Relaxing) -> Result<Outcome, Error> {
        // The user's callbacks run within ours, and may make SCIP propagate.
        let Ok(mut state) = self.state.try_borrow_mut() else {
            return Ok(Outcome::DidNotRun);
        };
        if scip.is_auxiliary() || scip.is_exploring() {
            return Ok(Outcome::DidNotRun);
        }
        if matches!(*state, State::Retired) && scip.depth() > 0 && !self.shared.has_local_search.get() {
            changes::stop_looking(&self.shared);
        }
        changes::look_for_rows(scip.host(), &self.shared);
        // SCIP calls a relaxator again whenever its count of nodes has grown, as it does in most turns.
        if self.place.replace(scip.place()) == scip.place() && self.is_relaxator {
            return Ok(Outcome::DidNotRun);
        }
        if matches!(*state, State::NotStarted) {
            *state = self.start(scip.host())?;
        }
        let outcome = self.go_on(scip, &mut state);
        if outcome.is_err() {
            // Its workers end with it. If the solve is called again, SCIP goes on alone.
            *state = State::Retired;
        }
        self.shared.search_leads.set(matches!(&*state, State::Running(run) if run.leads()));
        outcome
    }
}

impl Driver {
    fn start(&self, scip: Scip) -> Result<State, Error> {
        let options = settings::options(scip)?;
        if !METHODS.iter().any(|method| plan::is_wanted(scip, method, &options)) {
            return Ok(State::NotStarted);
        }
        for (method, recognition) in Plan::new(scip, &*self.shared.reading.get(scip)?, &options, |_| true).0 {
            recognition.structure.inspect(|structure| scip.log(&format!("found {}", structure.words)));
            match recognition.outcome {
                Ok(recognised) => {
                    let runner = Runner::start(scip, &self.shared, &options, method, recognised)?;
                    return Ok(State::Running(Box::new(Run::new(runner))));
                }
                Err(refusal) => scip.log(&format!("no {}: {}", method.title, refusal.cause)),
            }
        }
        Ok(State::Retired)
    }

    /// Returns whether presolving was off for the sake of a search, and SCIP can restart to make up for it.
    fn allow_presolving(&self, scip: Scip) -> Result<bool, Error> {
        let was_off = settings::take_back(scip, &self.shared, |change| {
            change.author != Author::Preset && change.name == PRESOLVING
        })?;
        Ok(was_off && auto::allow_restart(scip, &self.shared)?)
    }

    fn go_on(&self, scip: Relaxing, state: &mut State) -> Result<Outcome, Error> {
        let end = match state {
            State::Running(run)
                if plan::is_wanted(scip.host(), run.runner.method, &settings::options(scip.host())?) =>
            {
                run.take_turn(scip, &self.shared)?
            }
            State::Running(..) => End::HandedOver,
            State::Proved => End::Proved,
            State::NotStarted | State::Retired => End::HandedOver,
        };
        match end {
            End::Proved => {
                *state = State::Proved;
                return Ok(Outcome::Cutoff);
            }
            End::HandedOver if matches!(state, State::Running(..)) => *state = State::Retired,
            // If the heuristics find nothing, the next call is the relaxator's.
            End::Waiting => _ = self.place.take(),
            _ => {}
        }
        if let Some(claim) = self.shared.claim.get()
            && !changes::is_another_problem(&self.shared)
            && scip.raise_bound(claim.sense * claim.bound, claim.margin)?
        {
            return Ok(Outcome::Cutoff);
        }
        if matches!(end, End::Paused | End::HandedOver) && self.allow_presolving(scip.host())? {
            scip.log("SCIP gets a turn, and restarts to presolve");
            scip.restart()?;
            return Ok(Outcome::Postponed);
        }
        Ok(if end == End::HandedOver { Outcome::DidNotRun } else { Outcome::Ran })
    }
}
