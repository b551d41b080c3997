//! The preset `auto`: applies `network` for one solve, where that pays.

use std::rc::Rc;

use super::shared::Shared;
use super::{host, settings};
use crate::presets::Preset;
use crate::scip::{Error, Plugin, Scip};

pub fn include(scip: Scip, shared: &Rc<Shared>) -> Result<(), Error> {
    scip.include_hooks("pciauto", "carries out the pci preset auto", Auto(Rc::clone(shared)))
}

/// What `auto` picks for the problem at hand.
pub fn recommended_preset(scip: Scip) -> Result<Preset, Error> {
    let network = host::flow_problem(scip, &scip.original_problem()?, &settings::options(scip)?);
    let pays =
        host::unaccounted(scip).is_none() && network.is_ok_and(|network| network.suits_network_preset());
    Ok(if pays { Preset::Network } else { Preset::Default })
}

struct Auto(Rc<Shared>);

impl Plugin for Auto {
    fn init(&mut self, scip: Scip) -> Result<(), Error> {
        let options = settings::options(scip)?;
        if options.auto && options.freq >= 0 && !scip.is_auxiliary() {
            let preset = recommended_preset(scip)?;
            scip.log(&format!("auto picks the preset {preset}"));
            self.0.auto_changes.replace(settings::apply(scip, preset, |parameter| parameter.is_default())?);
        }
        Ok(())
    }

    fn exit(&mut self, scip: Scip) -> Result<(), Error> {
        settings::undo(scip, self.0.auto_changes.take())
    }
}
