//! Whether the level model or the assignment search takes the user's problem, and in words what was found.

use super::engine::Ground;
use super::host;
use super::shared::{ASSIGNER, RELAXATOR};
use crate::Family;
use crate::methods::assignment::{Problem, Reading};
use crate::methods::levels::{LevelModel, Reformulation, Size};
use crate::network::{Obstacle, Tariffs};
use crate::options::Options;
use crate::scip::{Error, OriginalProblem, Scip};

/// Our searches keep some optimum and need not keep the others.
const DUAL_REDUCTIONS: [&str; 2] = ["misc/allowstrongdualreds", "misc/allowweakdualreds"];

pub struct Plan {
    pub problem: OriginalProblem,
    /// Its clients and sites, if the assignment search takes it. The level model then does not.
    pub assignment: Option<[usize; 2]>,
    /// Of the network, if one was found.
    pub size: Option<Size>,
    /// The level model, or why there is none, as a clause for the user.
    pub levels: Result<(Reformulation, LevelModel), String>,
    /// What slows the level model down, likewise.
    pub drawbacks: Vec<String>,
}

impl Plan {
    pub fn new(scip: Scip, options: &Options) -> Result<Self, Error> {
        let problem = scip.original_problem()?;
        if let Some((_, own)) = assignment(scip, &problem, options) {
            let (assignment, levels) =
                (Some([own.clients, own.sites.len()]), Err("it is an assignment model".into()));
            return Ok(Self { problem, assignment, size: None, levels, drawbacks: Vec::new() });
        }
        Ok(Self::for_levels(scip, problem, options))
    }

    /// The plan for a problem that the assignment search does not take.
    pub fn for_levels(scip: Scip, problem: OriginalProblem, options: &Options) -> Self {
        let describe = |obstacle: Obstacle| host::describe(scip, &problem, obstacle);
        let tariffs = match &problem.unread {
            Some(cause) => Err(cause.clone()),
            None => Tariffs::new(&problem.model).map_err(describe),
        };
        let size = tariffs.as_ref().ok().map(Size::of);
        let mut drawbacks = Vec::new();
        let levels = objection(scip, options).map_or(tariffs, Err).and_then(|tariffs| {
            if !problem.model.columns.iter().any(|column| column.integer && column.lower < column.upper) {
                return Err("it is a linear program, and only SCIP's LP gives dual values".into());
            }
            let size = Size::of(&tariffs);
            let layout = size.layout(options.max_levels as u64, options.separates(Family::Forest))?;
            drawbacks.extend(tariffs.mixing_row.map(|row| {
                let name = problem.row_name(scip, tariffs.roles.presolved.origins[row]);
                format!("row <{name}> can make flows fractional, which slows it: make the flows integer if they are")
            }));
            if ground(size) == Ground::Away {
                drawbacks.push("SCIP gets most of the turns, since few arcs have charges of their own".into());
            }
            Reformulation::new(tariffs, layout).map_err(describe)
        });
        drawbacks.retain(|_| levels.is_ok());
        Self { problem, assignment: None, size, levels, drawbacks }
    }

    /// Whether one of our searches takes the problem.
    pub fn has_search(&self) -> bool {
        self.assignment.is_some() || self.levels.is_ok()
    }

    /// The network, as a clause for the user.
    pub fn finding(&self) -> Option<String> {
        let Size { nodes, arcs, side_rows, unit, .. } = self.size?;
        let unit: f64 = format!("{unit:.5e}").parse().unwrap_or(unit);
        Some(format!(
            "a network of {nodes} nodes, {arcs} arcs and {side_rows} side rows, with flows in units of {unit}"
        ))
    }
}

/// How sure the level model is of a network. It is at its best on knapsack equations with a charge on each arc.
pub fn ground(size: Size) -> Ground {
    if size.is_transportation && size.side_rows == 0 {
        Ground::Home
    } else if size.is_transportation || size.has_own_charges {
        Ground::Mixed
    } else {
        Ground::Away
    }
}

/// The level model's variables and cuts, in words for the user.
pub fn describe(model: &LevelModel) -> String {
    let ends = if model.is_coarse() { ", the ends of ranges of amounts" } else { "" };
    let forests = if model.has_forests { ", with forest cuts" } else { "" };
    format!("{} flow levels{ends}{forests}", model.levels.len())
}

/// Whether the user's parameters allow a search of ours. It has a tree, which is more than cuts at the root alone.
fn may_search(options: &Options) -> bool {
    options.freq > 0
}

/// Whether they ask for the level model.
pub fn wants_levels(scip: Scip, options: &Options) -> bool {
    options.levels && may_search(options) && is_called(scip, RELAXATOR)
}

/// Whether they ask for the assignment search.
pub fn wants_assignment(scip: Scip, options: &Options) -> bool {
    options.assignment && may_search(options) && !options.has_further_families() && is_called(scip, ASSIGNER)
}

fn is_called(scip: Scip, relaxator: &str) -> bool {
    scip.integer(&format!("relaxing/{relaxator}/freq")) >= Some(0)
}

/// The problem as an assignment model, if the search for those takes it.
pub fn assignment(scip: Scip, problem: &OriginalProblem, options: &Options) -> Option<(Reading, Problem)> {
    let may_run = wants_assignment(scip, options) && problem.unread.is_none() && restriction(scip).is_none();
    may_run.then(|| Reading::new(&problem.model)).flatten()
}

/// Why the level model must not run.
fn objection(scip: Scip, options: &Options) -> Option<String> {
    if !wants_levels(scip, options) {
        let name = match (options.levels, may_search(options)) {
            (false, _) => "separating/pci/levels",
            (true, false) => "separating/pci/freq",
            (true, true) => "relaxing/pcilevels/freq",
        };
        return Some(format!("{name} switches it off"));
    }
    restriction(scip)
}

/// What the user asked for that a search of our own could change.
fn restriction(scip: Scip) -> Option<String> {
    let forbidden = DUAL_REDUCTIONS.iter().find(|name| !scip.is_on(name));
    host::unaccounted(scip)
        .or_else(|| forbidden.map(|name| format!("{name} is off, and it keeps only some optimum")))
}
