//! The second line of defence: no solution that SCIP accepts may beat the bound that a search has proved.

use std::rc::Rc;

use super::shared::{Claim, Shared};
use crate::scip::{Error, Event, Listener, Plugin, Scip};
use crate::tolerance::objective_tolerance;

pub fn include(scip: Scip, shared: &Rc<Shared>) -> Result<(), Error> {
    let description = "holds the bounds of the pci searches against SCIP's solutions";
    scip.include_listener("pcicheck", description, Checker(Rc::clone(shared)))
}

/// Compares the claim with SCIP's best solution. If that beats it, the claim ends and the user is warned.
pub fn check(scip: Scip, shared: &Shared) {
    let incumbent = || scip.bounds()?.incumbent;
    let Some((claim, objective)) = shared.claim.get().and_then(|claim| Some((claim, incumbent()?))) else {
        return;
    };
    // A solution may gain a little by missing rows within SCIP's tolerance.
    let allowed = objective_tolerance(objective) + scip.tolerances().feasibility * objective.abs().max(1.0);
    if claim.sense * objective < claim.bound - allowed {
        let Claim { method, bound, sense, .. } = claim;
        shared.claim.set(None);
        shared.count_for_user(scip, |counts| counts.is_contradicted = true);
        scip.warn(&format!(
            "a solution of value {objective} beats the bound {} that the {} proved, so that search is withdrawn. \
             The result may not be optimal: solve again with separating/pci/{} = FALSE",
            sense * bound, method.title, method.name
        ));
    }
}

struct Checker(Rc<Shared>);

impl Plugin for Checker {}

impl Listener for Checker {
    const EVENTS: &[Event] = &[Event::BetterSolution];

    fn start(&mut self, scip: Scip) -> Result<bool, Error> {
        self.0.claim.set(None);
        Ok(!scip.is_auxiliary())
    }

    fn hear(&mut self, scip: Scip, _: Event) -> Result<(), Error> {
        check(scip, &self.0);
        Ok(())
    }
}
