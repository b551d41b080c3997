//! The trial shows whether our cuts move the root's bound enough. It runs on a copy of the LP, once SCIP's own
//! cuts are in.
//!
//! Even a cut that helps a little sends SCIP's search another way, which costs as often as it gains. So
//! in most models no cut is added unless the trial succeeds, and SCIP's run is otherwise its own.

use crate::cuts::extract::{Point, RoundedNetwork};
use crate::cuts::separate::{Round, Separator};
use crate::options::Options;
use crate::scip::{Columns, Error, Scip, Separating, TrialLp};

/// SCIP's separators that find cuts like ours.
const RIVALS: [&str; 2] = ["separating/aggregation/freq", "separating/gomory/freq"];
/// A model with so few variables is solved in moments, with or without our cuts.
const FEW_VARIABLES: usize = 30;
/// A gain below this share of the bound counts as no gain.
const NEGLIGIBLE_GAIN: f64 = 1e-6;
const ROUNDS: usize = 6;
const ITERATIONS_PER_ROUND: i32 = 1_000;
const STEPS_PER_ROUND: u64 = 5_000_000;
/// The cuts must gain this share of what SCIP's own gained, and this share of the gap if there is one.
const OF_SCIPS_GAIN: f64 = 0.3;
const OF_THE_GAP: f64 = 0.1;

/// Whether the cuts must pass a trial. They pay in a network whose flows have indicators of their own, and
/// without SCIP's cuts they have no rival.
pub fn is_needed(scip: Scip, options: &Options, network: &RoundedNetwork) -> bool {
    let has_rivals = RIVALS.iter().any(|name| scip.integer(name) >= Some(0));
    // A sub-SCIP's size and separators are not the user's.
    let may_cost = scip.is_auxiliary() || (has_rivals && scip.variable_count() > FEW_VARIABLES);
    let is_asked_for = !options.trial || options.effort < 0.0 || options.has_further_families();
    let pays = (network.is_whole_model || network.is_most_of_model) && network.has_own_indicators;
    may_cost && !is_asked_for && !pays
}

/// Whether the root's first rounds, with our cuts alone, have left the bound where it was.
pub fn is_in_vain(scip: &Separating) -> bool {
    let [first, now, _] = scip.root_bounds();
    scip.calls_at_node() as usize >= ROUNDS / 2 && now - first <= NEGLIGIBLE_GAIN * now.abs().max(1.0)
}

/// Runs the trial, and returns whether the cuts gain enough. `point` holds the LP's solution, and is overwritten.
pub fn succeeds(
    scip: &Separating,
    columns: Columns,
    separator: &mut Separator,
    point: &mut Point,
    options: &Options,
) -> Result<bool, Error> {
    let Some(mut lp) = TrialLp::new(columns)? else { return Ok(false) };
    let Some(before) = lp.solve(ITERATIONS_PER_ROUND) else { return Ok(false) };
    let [first, now, cutoff] = scip.root_bounds();
    let gap = Some(cutoff - now).filter(|gap| gap.is_finite()).unwrap_or(0.0);
    let wanted = (OF_SCIPS_GAIN * (now - first)).max(OF_THE_GAP * gap).max(NEGLIGIBLE_GAIN * now.abs());
    let (mut gain, options) = (0.0, &Options { hull: true, ..options.clone() });
    for done in 1..=ROUNDS {
        let is_stopped = &|| scip.is_stopped();
        let round = Round { options, point, root: true, work_limit: STEPS_PER_ROUND, is_stopped };
        let cuts = separator.separate(&round);
        cuts.iter().try_for_each(|cut| lp.add_cut(&cut.terms, cut.lhs))?;
        let Some(bound) = lp.solve(ITERATIONS_PER_ROUND).filter(|_| !cuts.is_empty()) else { break };
        gain = bound - before;
        // The first rounds gain most.
        if gain > wanted || gain < wanted * done as f64 / ROUNDS as f64 {
            break;
        }
        separator.read_values(point, |column| lp.value(column));
    }
    Ok(gain > wanted)
}
