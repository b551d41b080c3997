//! Applying presets and options to a SCIP, and taking them back.

use super::handle::Scip;
use super::parameters::Parameter;
use super::plugin::Plugin;
use super::{Error, snapshot};
use crate::network::Network;
use crate::options::Value;
use crate::{Options, Preset};

/// Parameters that a preset changed, each with its value before and after.
#[derive(Debug, Default)]
pub struct Changes(Vec<(Parameter, Value, Value)>);

impl Changes {
    /// Applies the preset's changes to the parameters that `wanted` admits. Fixed parameters, and
    /// those of plugins that this SCIP lacks, are passed over.
    fn apply(&mut self, scip: Scip, preset: Preset, wanted: impl Fn(Parameter) -> bool) -> Result<(), Error> {
        for (name, value) in preset.changes() {
            if let Some(parameter) = Parameter::find(scip, &name).ok().filter(|&p| !p.is_fixed() && wanted(p))
            {
                self.0.push((parameter, parameter.get(), value.clone()));
                parameter.set(&value)?;
            }
        }
        Ok(())
    }

    /// Restores each parameter that nobody has changed since.
    pub fn undo(&mut self) -> Result<(), Error> {
        let mut untouched = self
            .0
            .drain(..)
            .filter(|(parameter, _, after)| parameter.get() == *after && !parameter.is_fixed());
        untouched.try_for_each(|(parameter, before, _)| parameter.set(&before))
    }
}

impl Plugin {
    pub fn options(&self) -> Options {
        Options::from_values(self.parameters.iter().map(|parameter| parameter.get()))
    }

    /// Sets all of the separator's own parameters, or none.
    pub fn set_options(&self, options: &Options) -> Result<(), Error> {
        let values = options.values();
        let pairs = || self.parameters.iter().zip(&values);
        pairs().try_for_each(|(parameter, value)| parameter.validate(value))?;
        pairs().try_for_each(|(parameter, value)| parameter.set(value))
    }

    /// Replaces the preset applied before, and resets the separator's own parameters but `checksol`.
    pub fn set_preset(&self, preset: Preset) -> Result<(), Error> {
        self.auto_changes.take().undo()?;
        let mut changes = self.preset_changes.borrow_mut();
        changes.undo()?;
        let defaults = Options { check_solution: self.options().check_solution, ..Options::default() };
        for (parameter, value) in
            self.parameters.iter().zip(defaults.values()).filter(|pair| !pair.0.is_fixed())
        {
            parameter.set(&value)?;
        }
        changes.apply(self.scip, preset, |_| true)
    }

    /// What `auto` picks for the problem at hand. Needs a problem.
    pub fn recommended_preset(&self) -> Preset {
        let network = snapshot::of_original_problem(self.scip)
            .and_then(|model| Network::new(&model, usize::MAX).flow_problem().ok());
        let pays = network.is_some_and(|network| network.suits_network_preset());
        if pays { Preset::Network } else { Preset::Default }
    }

    /// Carries out `auto` at the start of a solve. Parameters that the user has set are left alone.
    pub fn resolve_auto(&self) -> Result<(), Error> {
        let options = self.options();
        if !options.auto || options.freq < 0 || self.scip.is_auxiliary() {
            return Ok(());
        }
        let preset = self.recommended_preset();
        log::info!("preset auto picked {preset}");
        self.auto_changes.borrow_mut().apply(self.scip, preset, Parameter::is_default)
    }
}
