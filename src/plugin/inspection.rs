//! What a solve would do with the user's problem, without solving it.

use super::plan::Plan;
use super::{auto, settings};
use crate::methods::levels::Size;
use crate::presets::Preset;
use crate::scip::{Error, Scip};

/// What a solve would do.
#[derive(Debug)]
pub struct Inspection {
    /// Of the network, if one was found.
    pub size: Option<Size>,
    /// The number of levels, if the level model would run.
    pub levels: Option<usize>,
    /// The clients and the sites, if the assignment search would run.
    pub assignment: Option<[usize; 2]>,
    /// Whether the network is no transportation problem, so that SCIP's own search is likely to get turns.
    pub takes_turns: bool,
    /// What `auto` would pick, if it is on.
    pub preset: Option<Preset>,
    /// What keeps the solve from the fastest method, as sentences.
    pub reasons: Vec<String>,
}

pub fn inspect(scip: Scip) -> Result<Inspection, Error> {
    let options = settings::options(scip)?;
    let Plan { size, levels, assignment, drawbacks, problem } = Plan::new(scip, &options)?;
    let objection = options.auto.then(|| auto::suitable_shape(scip, &problem, &options).err());
    let mut reasons: Vec<String> =
        drawbacks.iter().map(|clause| format!("The level model runs, but {clause}.")).collect();
    if let (Err(cause), None) = (&levels, assignment) {
        reasons.push(format!("No level model: {cause}."));
        let other = objection.iter().flatten().filter(|&other| other != cause);
        reasons.extend(other.map(|cause| format!("No preset network: {cause}.")));
    }
    Ok(Inspection {
        size,
        assignment,
        takes_turns: levels.is_ok() && size.is_some_and(|size| !size.is_transportation),
        levels: levels.ok().map(|(_, model)| model.levels.len()),
        preset: objection
            .map(|objection| if objection.is_some() { Preset::Default } else { Preset::Network }),
        reasons,
    })
}
