//! Named sets of parameter values.

#![forbid(unsafe_code)]

use std::fmt;
use std::str::FromStr;

use crate::Options;
use crate::options::Value;

/// A set of SCIP parameter values.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Preset {
    /// SCIP as it ships.
    Off,
    /// The paper's section 3.4 and nothing more.
    Paper,
    /// What including the separator gives. It changes none of SCIP's own settings.
    #[default]
    Default,
    /// For fixed-charge networks. It also turns SCIP's separators and heuristics down.
    Network,
    /// [`Self::Network`] or [`Self::Default`], chosen from the model's structure when a solve starts.
    Auto,
}

/// A name that is not a preset's.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("unknown preset `{0}`: expected off, paper, default, network or auto")]
pub struct UnknownPreset(String);

impl Preset {
    /// Every preset.
    pub const ALL: &'static [Self] = &[Self::Off, Self::Paper, Self::Default, Self::Network, Self::Auto];

    /// The name in the command, C and Python.
    pub fn name(self) -> &'static str {
        match self {
            Self::Off => "off",
            Self::Paper => "paper",
            Self::Default => "default",
            Self::Network => "network",
            Self::Auto => "auto",
        }
    }

    /// The separator's own parameters under this preset.
    pub fn options(self) -> Options {
        let default = Options::default();
        match self {
            Self::Off => Options { freq: -1, ..default },
            Self::Paper => Options {
                freq: 0,
                ci: false,
                n_pci: false,
                heuristic: false,
                enumerate: true,
                max_set_size: 1,
                new_round: false,
                effort: -1.0,
                local_search: 0.0,
                ..default
            },
            Self::Default | Self::Network => default,
            Self::Auto => Options { auto: true, ..default },
        }
    }

    /// The parameters that it moves from their defaults.
    pub(crate) fn changes(self) -> Vec<(String, Value)> {
        let values = self.options().values().into_iter().zip(Options::default().values());
        let own = Options::PARAMETERS.iter().zip(values).filter(|(_, (value, default))| value != default);
        let mut changes: Vec<_> =
            own.map(|(parameter, (value, _))| (parameter.name.to_owned(), value)).collect();
        if self == Self::Network {
            changes.extend(network_settings());
        }
        changes
    }

    /// The preset as a SCIP settings file.
    pub fn settings_file(self) -> String {
        let lines = self.changes().into_iter().map(|(name, value)| format!("{name} = {value}\n"));
        format!("# The scip-pci preset `{self}`.\n{}", lines.collect::<String>())
    }
}

/// SCIP's separators that run by default. Their dense cuts slow every node of a network model.
const SEPARATORS: &[&str] = &[
    "aggregation",
    "clique",
    "cmir",
    "disjunctive",
    "flowcover",
    "flower",
    "gomory",
    "gomorymi",
    "impliedbounds",
    "knapsackcover",
    "mcf",
    "minor",
    "mixing",
    "rapidlearning",
    "rlt",
    "strongcg",
    "zerohalf",
];

fn network_settings() -> impl Iterator<Item = (String, Value)> {
    SEPARATORS.iter().map(|name| (format!("separating/{name}/freq"), Value::Int(-1)))
}

impl fmt::Display for Preset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Preset {
    type Err = UnknownPreset;

    fn from_str(name: &str) -> Result<Self, UnknownPreset> {
        Self::ALL
            .iter()
            .copied()
            .find(|preset| preset.name() == name)
            .ok_or_else(|| UnknownPreset(name.to_owned()))
    }
}
