//! The plugins that the user has added to a SCIP.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use super::error::Error;
use super::handle::{Scip, slice, text};
use super::solver::Solver;
use super::sys;

/// The prefix of the names of all our own plugins.
const OURS: &str = "pci";
/// SCIP adds this event handler during a solve.
const LATE_DEFAULT: &str = "ConflictStore";

/// The name of each plugin, with whether it is an event handler.
type Names = BTreeSet<(String, bool)>;

/// Which plugins a solve calls that are neither among SCIP's defaults nor ours.
#[derive(Debug, Clone, Copy, Default)]
pub struct ForeignPlugins {
    pub any: bool,
    pub event_handlers: bool,
}

impl Scip<'_> {
    /// Looks for the user's plugins. The first call in a process makes a SCIP to compare with, in some milliseconds.
    pub fn foreign_plugins(self) -> Result<ForeignPlugins, Error> {
        static DEFAULTS: OnceLock<Names> = OnceLock::new();
        let defaults = match DEFAULTS.get() {
            Some(defaults) => defaults,
            None => {
                let fresh = Solver::with_default_plugins()?;
                DEFAULTS.get_or_init(|| fresh.scip().plugin_names())
            }
        };
        let names = self.plugin_names();
        let foreign =
            || names.difference(defaults).filter(|(name, _)| !name.starts_with(OURS) && name != LATE_DEFAULT);
        Ok(ForeignPlugins { any: foreign().next().is_some(), event_handlers: foreign().any(|name| name.1) })
    }

    fn plugin_names(self) -> Names {
        let (s, mut names) = (self.ptr(), Names::new());
        macro_rules! add {
            ($($all:ident, $count:ident, $name:ident: $listens:literal;)*) => {$(
                // SAFETY: allowed in every stage, and plugins live as long as their SCIP. A getter that sorts
                // its array gives it the order that it has in a solve.
                let own = unsafe { slice(sys::$all(s), sys::$count(s)).iter().map(|&plugin| text(sys::$name(plugin))) };
                names.extend(own.map(|name| (name, $listens)));
            )*};
        }
        add! {
            SCIPgetEventhdlrs, SCIPgetNEventhdlrs, SCIPeventhdlrGetName: true;
            SCIPgetConshdlrs, SCIPgetNConshdlrs, SCIPconshdlrGetName: false;
            SCIPgetPresols, SCIPgetNPresols, SCIPpresolGetName: false;
            SCIPgetProps, SCIPgetNProps, SCIPpropGetName: false;
            SCIPgetSepas, SCIPgetNSepas, SCIPsepaGetName: false;
            SCIPgetHeurs, SCIPgetNHeurs, SCIPheurGetName: false;
            SCIPgetBranchrules, SCIPgetNBranchrules, SCIPbranchruleGetName: false;
            SCIPgetNodesels, SCIPgetNNodesels, SCIPnodeselGetName: false;
            SCIPgetRelaxs, SCIPgetNRelaxs, SCIPrelaxGetName: false;
            SCIPgetCutsels, SCIPgetNCutsels, SCIPcutselGetName: false;
        }
        names
    }
}
