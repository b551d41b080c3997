//! Our parameters, and applying presets to a SCIP and taking them back.

use super::ledger::{Author, Change};
use super::markers::Marker;
use super::shared::Shared;
use crate::options::{Options, Value};
use crate::presets::Preset;
use crate::scip::{Error, Parameter, Scip};

/// Adds the parameters under `separating/pci/`.
pub fn declare(scip: Scip) -> Result<(), Error> {
    let mut defaults = Options::PARAMETERS.iter().zip(Options::default().values());
    defaults.try_for_each(|(declaration, default)| scip.declare(declaration, &default))
}

/// Returns our parameters in the order of [`Options::PARAMETERS`].
fn own_parameters(scip: Scip<'_>) -> Result<Vec<Parameter<'_>>, Error> {
    Options::PARAMETERS
        .iter()
        .map(|declaration| scip.parameter(declaration.name).or(Err(Error::NotIncluded)))
        .collect()
}

pub fn options(scip: Scip) -> Result<Options, Error> {
    Ok(Options::from_values(own_parameters(scip)?.into_iter().map(Parameter::get)))
}

/// Sets all of the separator's own parameters, or none.
pub fn set_options(scip: Scip, options: &Options) -> Result<(), Error> {
    let (parameters, values) = (own_parameters(scip)?, options.values());
    let pairs = || parameters.iter().zip(&values);
    pairs().try_for_each(|(parameter, value)| parameter.validate(value))?;
    pairs().try_for_each(|(parameter, value)| parameter.set(value))
}

/// Replaces the preset applied before, and resets the separator's own parameters but `checksol` and `threads`.
pub fn set_preset(scip: Scip, preset: Preset) -> Result<(), Error> {
    let shared = Shared::of(scip)?;
    take_back(scip, &shared, |change| change.author == Author::Auto)?;
    take_back(scip, &shared, |change| change.author == Author::Preset)?;
    Marker::Separators.clear(scip)?;
    Marker::Heuristics.clear(scip)?;
    let Options { check_solution, threads, .. } = options(scip)?;
    let defaults = Options { check_solution, threads, ..Options::default() };
    for (parameter, value) in
        own_parameters(scip)?.iter().zip(defaults.values()).filter(|pair| !pair.0.is_fixed())
    {
        parameter.set(&value)?;
    }
    apply(scip, &shared, Author::Preset, preset.changes())
}

/// Notes that the user has set the parameter, so that it stays even at its default value.
pub fn mark_chosen(scip: Scip, name: &str) -> Result<(), Error> {
    Shared::of(scip)?.ledger().chosen.insert(name.to_owned());
    Ok(())
}

/// Whether, as far as anyone can tell, the user has left the parameter alone.
pub fn is_left_alone(scip: Scip, shared: &Shared, name: &str) -> bool {
    scip.parameter(name).is_ok_and(|parameter| parameter.is_default() && !parameter.is_fixed())
        && !shared.ledger().chosen.contains(name)
        && !is_set_with_its_kind(scip, name)
}

fn is_set_with_its_kind(scip: Scip, name: &str) -> bool {
    Marker::covering(name).is_some_and(|marker| marker.is_tripped(scip))
}

/// Sets the parameters and records that. Fixed ones, and those of plugins that this SCIP lacks, are passed over.
pub fn apply(scip: Scip, shared: &Shared, author: Author, values: Vec<(String, Value)>) -> Result<(), Error> {
    for (name, after) in values {
        if let Some(parameter) = scip.parameter(&name).ok().filter(|parameter| !parameter.is_fixed()) {
            let before = parameter.get();
            parameter.set(&after)?;
            shared.ledger().changes.push(Change { name, before, after, author });
        }
    }
    Ok(())
}

/// Undoes the chosen changes, unless someone has set their parameter since. Returns whether any was in force.
pub fn take_back(scip: Scip, shared: &Shared, is_chosen: impl Fn(&Change) -> bool) -> Result<bool, Error> {
    let changes: Vec<Change> = shared.ledger().changes.extract_if(.., |change| is_chosen(change)).collect();
    for Change { name, before, after, .. } in &changes {
        if let Ok(parameter) = scip.parameter(name)
            && parameter.get() == *after
            && !parameter.is_fixed()
            && !is_set_with_its_kind(scip, name)
        {
            parameter.set(before)?;
        }
    }
    Ok(!changes.is_empty())
}
