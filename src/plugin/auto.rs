//! The preset `auto`: applies `network` or the settings for knapsacks for one solve, where that pays.
//!
//! What the user set stays set, and nothing of SCIP's is switched off unless our replacement runs.
//! So the preset is applied in two parts, and either is taken back as soon as it loses its reason.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::ledger::{Author, Verdict};
use super::plan::Plan;
use super::reading::Reading;
use super::shared::Shared;
use super::{host, settings};
use crate::Family;
use crate::cuts::extract::ForestNetwork;
use crate::cuts::likeness::chooses_among_knapsacks;
use crate::network::{Network, Shape};
use crate::options::{Options, Value};
use crate::presets::{Preset, knapsack_settings};
use crate::scip::{Error, Listener, OriginalProblem, Plugin, Scip};
use crate::search::Suitability;

/// The node selector that SCIP uses unless told otherwise.
const USUAL_SELECTOR: &str = "nodeselection/estimate/stdpriority";

/// Forest cuts go on raising the bound for many rounds. Where they run, these limits of `network` stay
/// at their defaults, and the separator may work more.
const SHORT_ROUNDS: [&str; 3] =
    ["separating/pci/maxroundsroot", "separating/pci/maxrounds", "separating/pci/maxsepacuts"];
const EFFORT: (&str, f64) = ("separating/pci/effort", 10.0);

/// This is set to 0 for a method that precedes presolving. If SCIP gets a turn, it restarts with presolving.
pub const PRESOLVING: &str = "presolving/maxrounds";

/// What a setting of the `network` preset relies on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    /// All settings rely on our cuts.
    Cuts,
    /// The settings of SCIP's heuristics and of its node selection rely on the local search.
    Search,
    /// The limit on restarts relies on no search of ours needing one.
    Restarts,
}

impl Part {
    fn includes(self, name: &str) -> bool {
        match self {
            Self::Cuts => true,
            Self::Search => name.starts_with("heuristics/") || name.starts_with("nodeselection/"),
            Self::Restarts => name == "presolving/maxrestarts",
        }
    }
}

pub fn include(scip: Scip, shared: &Rc<Shared>) -> Result<(), Error> {
    scip.include_listener("pciauto", "carries out the pci preset auto", Auto(Rc::clone(shared)))
}

/// What `auto` picked for the current or last solve, if it was asked.
pub fn picked_preset(scip: Scip) -> Result<Option<Preset>, Error> {
    Ok(Shared::of(scip)?.picked.get())
}

/// Takes the cuts' or the local search's part back in the middle of a solve.
pub fn withdraw(scip: Scip, shared: &Shared, part: Part, cause: &str) -> Result<(), Error> {
    if !take_back(scip, shared, part)? {
        return Ok(());
    }
    if part == Part::Cuts {
        shared.picked.set(Some(Preset::Default));
        scip.log(&format!("auto returns to the preset default: {cause}"));
    } else {
        scip.log(&format!("auto switches SCIP's heuristics on again: {cause}"));
    }
    Ok(())
}

/// Takes a part back without a word in the log. Returns whether it was in force.
fn take_back(scip: Scip, shared: &Shared, part: Part) -> Result<bool, Error> {
    settings::take_back(scip, shared, |change| change.author == Author::Auto && part.includes(&change.name))
}

/// Lifts its own limit on restarts. Returns whether SCIP can restart now.
pub fn allow_restart(scip: Scip, shared: &Shared) -> Result<bool, Error> {
    take_back(scip, shared, Part::Restarts)?;
    Ok(host::may_restart(scip))
}

/// Takes back what has lost its reason because the user changed a parameter during the solve.
pub fn review(scip: Scip, shared: &Shared, options: &Options) -> Result<(), Error> {
    if !shared.ledger().changes.iter().any(|change| change.author == Author::Auto) {
        Ok(())
    } else if !cuts_run(scip, options) {
        withdraw(scip, shared, Part::Cuts, "the pci cuts are switched off")
    } else if !search_runs(scip, options) {
        withdraw(scip, shared, Part::Search, "the local search is switched off")
    } else {
        Ok(())
    }
}

struct Auto(Rc<Shared>);

impl Listener for Auto {}

impl Plugin for Auto {
    fn init(&mut self, scip: Scip) -> Result<(), Error> {
        let shared = &Rc::clone(&self.0);
        // A sub-SCIP goes by its source's verdict.
        if !scip.is_auxiliary() && (!shared.is_worker(scip) || shared.ledger().verdict != Verdict::Presumed) {
            shared.ledger().verdict = Verdict::Open;
        }
        // These solve a part of their source's problem, and keep what was chosen for that.
        if scip.is_auxiliary() || shared.is_worker(scip) {
            return Ok(());
        }
        // Any other copy chooses anew.
        self.exit(scip)?;
        let options = settings::options(scip)?;
        shared.picked.set(options.auto.then_some(Preset::Default));
        if !options.auto || options.freq < 0 {
            return Ok(());
        }
        let reading = shared.reading.get(scip)?;
        if prepare_for_knapsacks(scip, shared, &reading, &options)? {
            return Ok(());
        }
        let shape = match suitable_shape(scip, &reading, &options) {
            Ok(shape) => shape,
            Err(cause) => {
                scip.log(&format!("auto picks the preset default: {cause}"));
                return Ok(());
            }
        };
        scip.log("auto picks the preset network");
        shared.picked.set(Some(Preset::Network));
        let mut values = Preset::Network.changes();
        if has_large_amounts(&reading.problem, &options) {
            values.retain(|(name, _)| !SHORT_ROUNDS.contains(&name.as_str()));
            values.push((EFFORT.0.into(), Value::Real(EFFORT.1)));
        }
        let is_transportation =
            Plan::new(scip, &reading, &options, |_| true).suitability() == Some(Suitability::High);
        values.extend(without_presolving(scip).filter(|_| is_transportation));
        keep_permitted(scip, shared, &options, &mut values);
        // Its large sets take many rounds to find, and then close nearly all of the gap.
        values.retain(|(name, _)| shape != Shape::Rooted || name != "separating/pci/maxroundsroot");
        settings::apply(scip, shared, Author::Auto, values)
    }

    fn exit(&mut self, scip: Scip) -> Result<(), Error> {
        take_back(scip, &self.0, Part::Cuts).map(drop)
    }
}

/// Applies the settings for a model of knapsacks, which either a method takes before presolving, or the cuts of
/// their hulls do. Returns whether it is one.
fn prepare_for_knapsacks(
    scip: Scip,
    shared: &Shared,
    reading: &Reading,
    options: &Options,
) -> Result<bool, Error> {
    let is_searched = Plan::new(scip, reading, options, |method| method.precedes_presolving).has_search();
    let gets_hull = !is_searched
        && cuts_run(scip, options)
        && host::unaccounted(scip).is_none()
        && chooses_among_knapsacks(&reading.problem.model);
    let mut values = if gets_hull { knapsack_settings() } else { Vec::new() };
    values.extend(without_presolving(scip).filter(|_| is_searched));
    if !is_searched && !gets_hull {
        return Ok(false);
    }
    scip.log("auto picks the preset default, with settings for a model of knapsacks");
    keep_permitted(scip, shared, options, &mut values);
    settings::apply(scip, shared, Author::Auto, values)?;
    shared.ledger().verdict = if gets_hull { Verdict::Presumed } else { Verdict::Open };
    Ok(true)
}

/// The setting that lets a search go first, provided that SCIP can make up for its presolving by a restart.
fn without_presolving(scip: Scip) -> Option<(String, Value)> {
    host::may_restart(scip).then(|| (PRESOLVING.to_owned(), Value::Int(0)))
}

/// Returns the network's shape, or why `network` does not suit the solve at hand.
pub fn suitable_shape(scip: Scip, reading: &Reading, options: &Options) -> Result<Shape, String> {
    let problem = &reading.problem;
    if !cuts_run(scip, options) {
        return Err("the pci cuts are switched off, at the root or in the tree".into());
    }
    if let Some(cause) = host::unaccounted(scip) {
        return Err(cause);
    }
    if !problem.model.switches.is_empty() {
        return Err("indicator constraints need not be rows of the LP".into());
    }
    reading.flow_problem(scip, options).and_then(|network| match (network.shape(), problem.transient_row) {
        (_, Some(row)) => Err(format!("row <{}> need not stay in the LP", problem.row_name(scip, row))),
        (Shape::Other, _) => Err("few arcs have a fixed charge".into()),
        (shape, _) => Ok(shape),
    })
}

/// Whether the separator can find cuts, at the root and below it.
fn cuts_run(scip: Scip, options: &Options) -> bool {
    let limits = [options.max_rounds, options.max_rounds_root, options.max_cuts, options.max_cuts_root];
    let by_heuristic =
        options.heuristic && Family::OF_KNAPSACKS.iter().any(|&family| options.separates(family));
    options.freq > 0
        && options.effort != 0.0
        && !limits.contains(&0)
        && by_heuristic
        && scip.integer("lp/solvefreq") > Some(0)
        && ["separating/maxroundsroot", "separating/maxcutsroot"]
            .iter()
            .all(|name| scip.integer(name) != Some(0))
}

fn search_runs(scip: Scip, options: &Options) -> bool {
    options.local_search > 0.0
        && scip.integer("heuristics/pcisearch/freq") > Some(0)
        && scip.integer("heuristics/pcisearch/freqofs") == Some(0)
}

/// Whether the problem has a network that gets forest cuts, and no spare supply to weaken them.
fn has_large_amounts(problem: &OriginalProblem, options: &Options) -> bool {
    let networks = ForestNetwork::all(&Network::new(&problem.model, options.max_row_length as usize));
    let suits = |network: &ForestNetwork| network.graph.suits_forests() && network.graph.is_balanced();
    options.separates(Family::Forest) && networks.iter().any(suits)
}

/// Leaves the settings that take nothing from the user.
fn keep_permitted(scip: Scip, shared: &Shared, options: &Options, values: &mut Vec<(String, Value)>) {
    let folder = |name: &str| name.rsplit_once('/').unwrap_or_default().0.to_owned();
    let parameters = scip.parameters();
    let changed = parameters.iter().filter(|parameter| !parameter.is_default());
    let tuned: BTreeSet<String> = changed.map(|parameter| folder(&parameter.name())).collect();
    let usual_priority = scip.integer(USUAL_SELECTOR);
    let mut other_selectors = parameters
        .iter()
        .map(|parameter| parameter.name())
        .filter(|name| name.ends_with("/stdpriority") && name != USUAL_SELECTOR);
    let has_own_selector = !settings::is_left_alone(scip, shared, USUAL_SELECTOR)
        || other_selectors.any(|name| scip.integer(&name) >= usual_priority);

    let is_permitted = |(name, value): &(String, Value)| {
        // Whoever tunes a plugin wants it to run.
        let stops_tuned_plugin =
            matches!(value, Value::Int(-1) | Value::Bool(false)) && tuned.contains(&folder(name));
        let replaces_selector = has_own_selector && name.starts_with("nodeselection/");
        let lacks_search = Part::Search.includes(name) && !search_runs(scip, options);
        settings::is_left_alone(scip, shared, name)
            && !(stops_tuned_plugin || replaces_selector || lacks_search)
    };
    values.retain(is_permitted);
}
