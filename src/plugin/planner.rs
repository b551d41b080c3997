//! The primal heuristic `pciplans`: when slope scaling and neighbourhoods get their turn, and what SCIP hears of them.
//!
//! It begins once SCIP has worked for a while, so that easy models never see it. SCIP calls no heuristic while a
//! search of ours has its turn, so a search that supplies averaged indicators calls it as well.

use std::rc::Rc;

use super::plans::{PlanSearch, Plans};
use super::shared::Shared;
use super::{changes, host, settings};
use crate::scip::{
    Error, Heuristic, HeuristicOutcome as Outcome, HeuristicSpec, Offer, Plugin, Scip, Solving,
};

/// It runs after SCIP's quick heuristics of the same timing.
const PRIORITY: i32 = -10_000;
/// SCIP's effort before the heuristic begins.
const DELAY: f64 = 1.0;
/// This share of the effort of our own search counts as SCIP's.
const WEIGHT_OF_SEARCH: f64 = 0.3;
/// Its effort may reach this share of SCIP's while it gains.
const SHARE: f64 = 1.0;
/// Its effort since it last gained may reach this share for each unit of the relative gap, and at least
/// `LEAST_IN_VAIN`.
const IN_VAIN_PER_GAP: f64 = 10.0;
const LEAST_IN_VAIN: f64 = 0.1;
/// A solution is a gain if it closes this share of the gap.
const LEAST_GAIN: f64 = 0.005;
/// The weight of a new LP solution in the averaged indicators.
const WEIGHT: f64 = 0.1;

pub fn include(scip: Scip, shared: &Rc<Shared>) -> Result<(), Error> {
    let description =
        "slope scaling and neighbourhoods where integers open flows (effort: separating/pci/localsearch)";
    let spec = HeuristicSpec { name: "pciplans", description, letter: b'Q', priority: PRIORITY };
    scip.include_heuristic(&spec, Planner { shared: Rc::clone(shared) })
}

struct Planner {
    shared: Rc<Shared>,
}

impl Plugin for Planner {
    fn init(&mut self, _: Scip) -> Result<(), Error> {
        self.shared.plans.take();
        Ok(())
    }

    fn exit(&mut self, scip: Scip) -> Result<(), Error> {
        self.init(scip)
    }
}

impl Heuristic for Planner {
    fn search(&mut self, scip: Solving) -> Result<Outcome, Error> {
        let shared = &*self.shared;
        let Ok(mut plans) = shared.plans.try_borrow_mut() else { return Ok(Outcome::DidNotRun) };
        let is_needless = shared.search_leads.get() || shared.has_local_search.get();
        if plans.does_not_apply() || is_needless || scip.is_auxiliary() || !scip.has_optimal_lp() {
            return Ok(Outcome::DidNotRun);
        }
        let activity = scip.activity();
        plans.scips_effort += activity.effort_since(std::mem::replace(&mut plans.activity, activity));
        let earned = effort(&plans, plans.search_effort);
        if earned < DELAY {
            return Ok(Outcome::DidNotRun);
        }
        let Some(values) = scip.original_lp_values() else { return Ok(Outcome::DidNotRun) };
        if plans.search.is_none() {
            plans.search = Some(start(scip.host(), shared, &values)?);
        }
        let has_averages_of_search = plans.search_effort > 0.0;
        let Some(Some(search)) = &mut plans.search else { return Ok(Outcome::DidNotRun) };
        if !has_averages_of_search {
            search.average_in(&values, WEIGHT);
        }
        run(scip, shared, search, earned)
    }
}

/// Runs between two steps of a search that has had this effort, once that has averages of the indicators.
pub fn beside_search(
    scip: Solving,
    shared: &Shared,
    search_effort: f64,
    averages: impl FnOnce() -> Option<Vec<f64>>,
) -> Result<(), Error> {
    let Ok(mut plans) = shared.plans.try_borrow_mut() else { return Ok(()) };
    let earned = effort(&plans, search_effort);
    if plans.does_not_apply() || earned < DELAY {
        return Ok(());
    }
    if plans.search_effort == 0.0 {
        let Some(values) = averages() else { return Ok(()) };
        match &mut plans.search {
            Some(search) => search.iter_mut().for_each(|search| search.average_in(&values, 1.0)),
            None => plans.search = Some(start(scip.host(), shared, &values)?),
        }
    }
    plans.search_effort = search_effort;
    plans.search.iter_mut().flatten().try_for_each(|search| run(scip, shared, search, earned).map(drop))
}

/// Returns the effort that the heuristic may match a share of.
fn effort(plans: &Plans, search_effort: f64) -> f64 {
    plans.scips_effort + WEIGHT_OF_SEARCH * search_effort
}

/// Returns `None` if the heuristic does not apply.
fn start(scip: Scip, shared: &Shared, values: &[f64]) -> Result<Option<Box<PlanSearch>>, Error> {
    let (options, reading) = (settings::options(scip)?, shared.reading.get(scip)?);
    let is_whole = reading.problem.unread.is_none() && host::unaccounted(scip).is_none();
    let is_on =
        options.freq > 0 && options.local_search > 0.0 && scip.integer("heuristics/pciplans/freq") >= Some(0);
    if !is_whole || !is_on {
        return Ok(None);
    }
    PlanSearch::new(scip, &reading, values, options.local_search)
}

/// Tries plans for as long as the other side's effort allows.
fn run(scip: Solving, shared: &Shared, search: &mut PlanSearch, effort: f64) -> Result<Outcome, Error> {
    let mut outcome = Outcome::DidNotRun;
    while search.may_go_on(effort - 0.5 * DELAY, SHARE, share_in_vain(scip)) && !scip.is_stopped() {
        let gap = scip.gap();
        // Numerical trouble in a small SCIP of ours must not end the user's solve.
        let Ok((values, effort)) = search.step(scip) else {
            search.give_up();
            break;
        };
        let offer = values.map_or(Ok(Offer::Declined), |values| changes::offer(scip, shared, &values))?;
        search.spend(effort, scip.gap() < (1.0 - LEAST_GAIN) * gap);
        let has_found = offer != Offer::Declined || outcome == Outcome::FoundSolution;
        outcome = if has_found { Outcome::FoundSolution } else { Outcome::DidNotFind };
    }
    Ok(outcome)
}

/// The larger the gap, the less likely is a proof, and the more a better solution is worth.
fn share_in_vain(scip: Solving) -> f64 {
    let gap = if scip.gap().is_finite() {
        scip.gap() / scip.primal_bound().abs().max(f64::MIN_POSITIVE)
    } else {
        1.0
    };
    (IN_VAIN_PER_GAP * gap).clamp(LEAST_IN_VAIN, SHARE)
}
