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
                flows: false,
                enumerate: true,
                max_set_size: 1,
                new_round: false,
                effort: -1.0,
                local_search: 0.0,
                ..default
            },
            Self::Default => default,
            // With cheap nodes, a few short cuts at each beat a strong bound that slows them all.
            Self::Network => Options {
                idle_flows: true,
                max_set_size: 7,
                max_rounds: 1,
                max_rounds_root: 4,
                max_cuts: 10,
                exact_links: true,
                ..default
            },
            Self::Auto => Options { auto: true, exact_links: true, ..default },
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
const SEPARATORS: &str =
    "aggregation clique disjunctive flower gomory impliedbounds mcf minor mixing rapidlearning rlt zerohalf";
/// SCIP's heuristics that solve LPs or sub-problems. The local search does better for less.
const HEURISTICS: &str = "adaptivediving alns conflictdiving crossover distributiondiving farkasdiving feaspump fracdiving gins \
    guideddiving linesearchdiving lpface objpscostdiving pscostdiving rens rins rootsoldiving veclendiving";
const OTHER_SETTINGS: [(&str, Value); 11] = [
    // Local cuts at every node, not only at those with the best bound.
    ("separating/maxlocalbounddist", Value::Real(1.0)),
    ("cutselection/hybrid/minortho", Value::Real(0.7)),
    // Most time goes into LPs, so: less strong branching, no scaling of an already well-scaled
    // matrix, and neither restarts nor conflict analysis, which learn little here.
    ("branching/relpscost/maxreliable", Value::Real(1.0)),
    ("branching/relpscost/sbiterofs", Value::Int(10_000)),
    ("branching/relpscost/sbiterquot", Value::Real(0.2)),
    ("lp/scaling", Value::Int(0)),
    ("presolving/maxrestarts", Value::Int(0)),
    ("conflict/enable", Value::Bool(false)),
    // The local search supplies the solutions, so the tree can work on the bound.
    // The priority is just above that of SCIP's usual selector, so any that the user raises comes first.
    ("nodeselection/bfs/stdpriority", Value::Int(200_001)),
    ("nodeselection/bfs/minplungedepth", Value::Int(0)),
    ("nodeselection/bfs/maxplungequot", Value::Real(0.1)),
];

/// What `auto` sets for a model that is an assignment problem at heart. The cuts of its knapsacks' hulls
/// say all that SCIP's would, in far shorter rows.
pub(crate) fn knapsack_settings() -> Vec<(String, Value)> {
    let own = [("separating/pci/maxsetsize", Value::Int(1)), ("separating/pci/effort", Value::Real(100.0))];
    off("separating", SEPARATORS).chain(own.map(|(name, value)| (name.to_owned(), value))).collect()
}

fn off(class: &str, names: &str) -> impl Iterator<Item = (String, Value)> {
    names.split_whitespace().map(move |name| (format!("{class}/{name}/freq"), Value::Int(-1)))
}

fn network_settings() -> impl Iterator<Item = (String, Value)> {
    let others = OTHER_SETTINGS.map(|(name, value)| (name.to_owned(), value));
    off("separating", SEPARATORS).chain(off("heuristics", HEURISTICS)).chain(others)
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
