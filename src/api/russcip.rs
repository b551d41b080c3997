//! The separator for russcip's `Model`.

#![forbid(unsafe_code)]

use russcip::Model;

use crate::Cut;
use crate::plugin::{self, Statistics};
use crate::scip::{Error, Scip};
use crate::{Options, Preset};

mod sealed {
    pub trait Sealed {}
    impl<State> Sealed for russcip::Model<State> {}
}

/// Adds the separator to a russcip [`Model`].
///
/// ```
/// use russcip::prelude::*;
/// use scip_pci::{Family, PciExt, Preset};
///
/// let mut options = Preset::Paper.options();
/// options.three_pci = false;
/// let model = Model::default().hide_output().include_pci()?.set_pci_options(&options)?;
/// assert!(!model.pci_options()?.separates(Family::ThreePci));
///
/// // A second inclusion is an error, not a panic.
/// assert_eq!(model.include_pci().err(), Some(scip_pci::Error::AlreadyIncluded));
/// # Ok::<(), scip_pci::Error>(())
/// ```
pub trait PciExt: Sized + sealed::Sealed {
    /// Includes the separator. It changes no parameter but its own. Call it before solving.
    fn include_pci(self) -> Result<Self, Error>;

    /// Includes the separator and applies a preset. Call it after `include_default_plugins`.
    fn include_pci_with(self, preset: Preset) -> Result<Self, Error> {
        self.include_pci()?.set_pci_preset(preset)
    }

    /// Applies a preset in place of the one before, and resets the separator's other parameters but `threads`.
    fn set_pci_preset(self, preset: Preset) -> Result<Self, Error>;

    /// Sets all of the separator's parameters.
    fn set_pci_options(self, options: &Options) -> Result<Self, Error>;

    /// Calls `observer` with each cut that SCIP receives. If it panics, the solve fails with an error.
    fn on_pci_cut(self, observer: impl FnMut(&Cut) + Send + 'static) -> Result<Self, Error>;

    /// The separator's parameters.
    fn pci_options(&self) -> Result<Options, Error>;

    /// What the separator did in the current or last solve.
    fn pci_statistics(&self) -> Result<Statistics, Error>;
}

impl<State> PciExt for Model<State> {
    fn include_pci(self) -> Result<Self, Error> {
        plugin::include(Scip::of_model(&self)?).map(|()| self)
    }

    fn set_pci_preset(self, preset: Preset) -> Result<Self, Error> {
        plugin::set_preset(Scip::of_model(&self)?, preset).map(|()| self)
    }

    fn set_pci_options(self, options: &Options) -> Result<Self, Error> {
        plugin::set_options(Scip::of_model(&self)?, options).map(|()| self)
    }

    fn on_pci_cut(self, observer: impl FnMut(&Cut) + Send + 'static) -> Result<Self, Error> {
        plugin::on_cut(Scip::of_model(&self)?, Box::new(observer)).map(|()| self)
    }

    fn pci_options(&self) -> Result<Options, Error> {
        plugin::options(Scip::of_model(self)?)
    }

    fn pci_statistics(&self) -> Result<Statistics, Error> {
        plugin::statistics(Scip::of_model(self)?)
    }
}
