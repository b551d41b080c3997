//! Our parameters, and applying presets to a SCIP and taking them back.

use std::mem::take;

use super::markers::Marker;
use super::shared::{Changes, Shared};
use crate::options::{Options, Value};
use crate::presets::Preset;
use crate::scip::{Error, Parameter, Scip};

/// Adds the parameters under `separating/pci/`.
pub fn declare(scip: Scip) -> Result<(), Error> {
    let mut defaults = Options::PARAMETERS.iter().zip(Options::default().values());
    defaults.try_for_each(|(declaration, default)| scip.declare(declaration, &default))
}

/// In the order of [`Options::PARAMETERS`].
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
    let by_auto = take(&mut shared.ledger().auto);
    let by_preset = take(&mut shared.ledger().preset);
    undo(scip, by_auto)?;
    undo(scip, by_preset)?;
    Marker::Separators.clear(scip)?;
    Marker::Heuristics.clear(scip)?;
    let Options { check_solution, threads, .. } = options(scip)?;
    let defaults = Options { check_solution, threads, ..Options::default() };
    for (parameter, value) in
        own_parameters(scip)?.iter().zip(defaults.values()).filter(|pair| !pair.0.is_fixed())
    {
        parameter.set(&value)?;
    }
    let changes = apply(scip, preset.changes())?;
    shared.ledger().preset = changes;
    Ok(())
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

/// Sets the parameters. Fixed ones, and those of plugins that this SCIP lacks, are passed over.
pub fn apply(scip: Scip, values: Vec<(String, Value)>) -> Result<Changes, Error> {
    let mut changes = Changes::new();
    for (name, value) in values {
        if let Some(parameter) = scip.parameter(&name).ok().filter(|parameter| !parameter.is_fixed()) {
            changes.push((name, parameter.get(), value.clone()));
            parameter.set(&value)?;
        }
    }
    Ok(changes)
}

/// Restores each parameter that nobody has set since.
pub fn undo(scip: Scip, changes: Changes) -> Result<(), Error> {
    for (name, before, after) in changes {
        let is_ours = |parameter: &Parameter| {
            parameter.get() == after && !parameter.is_fixed() && !is_set_with_its_kind(scip, &name)
        };
        scip.parameter(&name).ok().filter(is_ours).map(|parameter| parameter.set(&before)).transpose()?;
    }
    Ok(())
}
