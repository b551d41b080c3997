//! What a solve would do with the user's problem, without solving it.

use super::plan::Plan;
use super::shared::Shared;
use super::{auto, settings};
use crate::presets::Preset;
use crate::scip::{Error, Scip};
use crate::search::{Closeness, Description, Method, Structure};

/// What a solve would do.
#[derive(Debug, Default)]
pub struct Inspection {
    /// The structures that the methods found, whether or not they take the problem.
    pub structures: Vec<(&'static Method, Structure)>,
    /// The method that would run.
    pub search: Option<(&'static Method, Description)>,
    /// If none would, the one that came closest, unless the model is of another kind altogether.
    pub closest: Option<&'static Method>,
    /// What `auto` would pick, if it is on.
    pub preset: Option<Preset>,
    /// What keeps the solve from the fastest method, as sentences. Those of the closest method come first.
    pub reasons: Vec<String>,
}

pub fn inspect(scip: Scip) -> Result<Inspection, Error> {
    let (options, reading) = (settings::options(scip)?, Shared::of(scip)?.reading.get(scip)?);
    let mut found = Inspection::default();
    let mut preset_objection = options.auto.then(|| auto::suitable_shape(scip, &reading, &options).err());
    found.preset = preset_objection
        .as_ref()
        .map(|cause| if cause.is_some() { Preset::Default } else { Preset::Network });
    for (method, recognition) in Plan::explained(scip, &reading, &options).0 {
        found.structures.extend(recognition.structure.map(|structure| (method, structure)));
        match recognition.outcome {
            Ok(recognised) => {
                let description = recognised.description();
                let sentence = |clause| format!("The {} runs, but {clause}.", method.title);
                found.reasons = description.drawbacks.iter().map(sentence).collect();
                found.search = Some((method, description));
                return Ok(found);
            }
            Err(refusal) => {
                found.closest = found.closest.or((refusal.closeness > Closeness::Far).then_some(method));
                found.reasons.push(format!("No {}: {}.", method.title, refusal.cause));
                preset_objection.take_if(|cause| cause.as_ref() == Some(&refusal.cause));
            }
        }
    }
    found.reasons.extend(preset_objection.flatten().map(|cause| format!("No preset network: {cause}.")));
    Ok(found)
}
