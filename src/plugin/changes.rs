//! Whether the user has changed SCIP's working copy of the problem, and what that means for our solutions.
//!
//! Our searches read the original problem. Rows and bounds that are added later exist only in the working
//! copy, where they look just like the reductions by which presolving keeps one optimum and drops another.
//! So a solution that the working copy rejects counts only if nobody but SCIP can have changed that: no
//! plugin of the user's is there, and nothing changed while SCIP was idle between two calls.

use std::rc::Rc;

use super::settings;
use super::shared::{Shared, WATCHER};
use super::watch::Watch;
use crate::options::Value;
use crate::scip::{Enforcer, Error, Event, Listener, Offer, Plugin, Presolving, Scip, Solving};

/// The limits that can stop presolving.
const LIMITS: [&str; 8] = ["time", "memory", "gap", "absgap", "primal", "dual", "solutions", "bestsol"];

pub fn include(scip: Scip, shared: &Rc<Shared>) -> Result<(), Error> {
    let description = "notices rows and bounds that are added during a solve";
    scip.include_listener(WATCHER, description, Watcher(Rc::clone(shared)))?;
    scip.include_enforcer(WATCHER, description, Watcher(Rc::clone(shared)))
}

/// Looks for new rows before SCIP propagates them, since it may then delete them and keep only their bounds.
pub fn look_for_rows(scip: Scip, shared: &Shared) {
    if let Some(watch) = shared.watch.borrow_mut().as_mut().filter(|watch| !watch.is_restricted) {
        let checksum = scip.constraint_checksum();
        if std::mem::replace(&mut watch.checksum, checksum) != checksum {
            watch.compare_constraints(scip);
        }
    }
}

/// Ends the search for new rows, which costs time at every node. Any later solution of ours is treated as if there were some.
pub fn stop_looking(shared: &Shared) {
    shared.watch.borrow_mut().iter_mut().for_each(|watch| watch.is_restricted = true);
}

/// Lets SCIP check and keep a solution of the original problem, unless it may break what the user added.
pub fn offer(scip: Solving, shared: &Shared, values: &[f64]) -> Result<Offer, Error> {
    if scip.is_transformed_solution(values)? || is_untouched(scip.host(), shared)? {
        scip.offer_as_original(values)
    } else {
        // The variables that presolving kept may still make a solution.
        scip.offer_as_transformed(values)
    }
}

/// Whether a variable was added or a cost changed, so that a bound on the original problem says nothing.
pub fn is_another_problem(shared: &Shared) -> bool {
    shared.watch.borrow().as_ref().is_some_and(|watch| watch.is_another_problem)
}

fn is_untouched(scip: Scip, shared: &Shared) -> Result<bool, Error> {
    // The original problem of a concurrent solver is the user's working copy.
    if shared.is_worker(scip) {
        return Ok(true);
    }
    let is_restricted = shared.watch.borrow_mut().as_mut().is_none_or(|watch| {
        watch.compare_constraints(scip);
        watch.is_restricted
    });
    Ok(!is_restricted && !scip.foreign_plugins()?.any)
}

struct Watcher(Rc<Shared>);

impl Watcher {
    fn update(&self, change: impl FnOnce(&mut Watch)) -> Result<(), Error> {
        self.0.watch.borrow_mut().as_mut().map(change);
        Ok(())
    }
}

impl Listener for Watcher {
    const EVENTS: &[Event] =
        &[Event::VariableAdded, Event::CostChanged, Event::BoundChanged, Event::PresolvingRound];

    fn start(&mut self, scip: Scip) -> Result<bool, Error> {
        let is_needed = !scip.is_auxiliary() && settings::options(scip)?.freq >= 0;
        self.0.watch.replace(is_needed.then(Watch::default));
        self.update(|watch| watch.note_constraints(scip))?;
        Ok(is_needed)
    }

    fn hear(&mut self, scip: Scip, event: Event) -> Result<(), Error> {
        self.update(|watch| match event {
            // Presolving that has stopped at a limit may go on with more rows.
            Event::PresolvingRound => watch.is_restricted |= scip.is_stopped(),
            Event::BoundChanged => watch.is_restricted |= scip.is_idle(),
            Event::VariableAdded => watch.is_another_problem |= watch.constraints.is_some(),
            _ => watch.is_another_problem |= watch.constraints.is_some() && scip.is_between_stages(),
        })
    }
}

impl Plugin for Watcher {}

impl Enforcer for Watcher {
    fn start_presolving(&mut self, scip: Presolving) -> Result<(), Error> {
        self.update(|watch| {
            watch.compare_constraints(scip.host());
            watch.limits = limits(scip.host());
            watch.constraints = None;
        })
    }

    fn end_presolving(&mut self, scip: Scip) -> Result<(), Error> {
        self.update(|watch| {
            // A limit that stopped it before its first round must have been raised since.
            watch.is_restricted |= watch.limits != limits(scip);
            watch.note_constraints(scip);
        })
    }
}

fn limits(scip: Scip) -> Vec<Value> {
    LIMITS.iter().filter_map(|name| Some(scip.parameter(&format!("limits/{name}")).ok()?.get())).collect()
}
