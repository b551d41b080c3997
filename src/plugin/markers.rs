//! Parameters without an effect, which show that the user has set many others at once.
//!
//! SCIP tells nobody when a parameter is given the value that it has. So "all heuristics off" leaves
//! no trace on a heuristic that a preset had switched off, and taking the preset back would switch it
//! on. But each such setting first resets some parameters of every plugin, chosen by their names. We
//! keep one of each name away from its default, and so see the reset.

use crate::options::{Parameter as Declaration, Value};
use crate::scip::{Error, Scip};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Marker {
    /// This marker is reset by `SCIPsetSeparating`, and by an emphasis that calls it.
    Separators,
    /// This marker is reset by `SCIPsetHeuristics`, and by an emphasis that calls it.
    Heuristics,
    /// This marker is reset only by `SCIPresetParams`.
    Everything,
}

pub fn declare(scip: Scip) -> Result<(), Error> {
    for marker in Marker::ALL {
        let help = "has no effect: 0 tells the pci plugin that many parameters were set at once";
        scip.declare(&Declaration { name: marker.name(), help, range: (0.0, 1.0) }, &Value::Int(0))?;
        marker.clear(scip)?;
    }
    Ok(())
}

impl Marker {
    pub const ALL: [Self; 3] = [Self::Separators, Self::Heuristics, Self::Everything];

    fn name(self) -> &'static str {
        match self {
            Self::Separators => "separating/pci_ci/maxroundsroot",
            Self::Heuristics => "heuristics/pcisearch/maxlpiterofs",
            Self::Everything => "separating/pci_ci/notreset",
        }
    }

    /// The marker of the setting that writes this parameter along with all of its kind.
    pub fn covering(name: &str) -> Option<Self> {
        match name.strip_suffix("/freq")?.split_once('/')?.0 {
            "separating" => Some(Self::Separators),
            "heuristics" => Some(Self::Heuristics),
            _ => None,
        }
    }

    /// Whether the user has made the marker's setting since the marker was cleared.
    pub fn is_tripped(self, scip: Scip) -> bool {
        scip.integer(self.name()) == Some(0)
    }

    pub fn clear(self, scip: Scip) -> Result<(), Error> {
        let parameter = scip.parameter(self.name())?;
        if parameter.is_fixed() { Ok(()) } else { parameter.set(&Value::Int(1)) }
    }
}
