//! Our parameters, and applying presets to a SCIP and taking them back.

use super::shared::{Changes, Shared};
use crate::options::Options;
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

/// Replaces the preset applied before, and resets the separator's own parameters but `checksol`.
pub fn set_preset(scip: Scip, preset: Preset) -> Result<(), Error> {
    let shared = Shared::of(scip)?;
    undo(scip, shared.auto_changes.take())?;
    undo(scip, shared.preset_changes.take())?;
    let defaults = Options { check_solution: options(scip)?.check_solution, ..Options::default() };
    for (parameter, value) in
        own_parameters(scip)?.iter().zip(defaults.values()).filter(|pair| !pair.0.is_fixed())
    {
        parameter.set(&value)?;
    }
    shared.preset_changes.replace(apply(scip, preset, |_| true)?);
    Ok(())
}

/// Applies the preset's changes to the parameters that `wanted` admits. Fixed parameters, and
/// those of plugins that this SCIP lacks, are passed over.
pub fn apply(scip: Scip, preset: Preset, wanted: impl Fn(Parameter) -> bool) -> Result<Changes, Error> {
    let mut changes = Changes::new();
    for (name, value) in preset.changes() {
        if let Some(parameter) = scip.parameter(&name).ok().filter(|&p| !p.is_fixed() && wanted(p)) {
            changes.push((name, parameter.get(), value.clone()));
            parameter.set(&value)?;
        }
    }
    Ok(changes)
}

/// Restores each parameter that nobody has changed since.
pub fn undo(scip: Scip, changes: Changes) -> Result<(), Error> {
    for (name, before, after) in changes {
        let parameter = scip.parameter(&name)?;
        if parameter.get() == after && !parameter.is_fixed() {
            parameter.set(&before)?;
        }
    }
    Ok(())
}
