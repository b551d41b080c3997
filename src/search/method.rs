//! A method as the list of methods knows it: its names, and its recogniser.

use std::rc::Rc;

use super::engine::Recognised;
use super::formulation::Names;
use crate::model::{LpSolver, Model, Presolved, UnboundedSlack};
use crate::options::{Options, Value};

#[derive(Debug)]
pub struct Method {
    /// Its name in JSON, and that of its switch under `separating/pci/`.
    pub name: &'static str,
    /// Its name in sentences, without the article.
    pub title: &'static str,
    /// The word before its lines in SCIP's statistics.
    pub label: &'static str,
    /// The key under which `inspect` reports the structure that it looks for.
    pub structure: &'static str,
    /// The name of its relaxator in SCIP, and that relaxator's description.
    pub relaxator: &'static str,
    pub help: &'static str,
    /// Whether it is often done before SCIP's presolving would be, so that `auto` lets it go first on every model.
    pub precedes_presolving: bool,
    /// Returns why the options rule the method out, if they do, as a clause for the user.
    pub objection: fn(&Options) -> Option<&'static str>,
    /// Returns the options that the recogniser reads. Its answer is kept for as long as they stay the same.
    pub settings: fn(&Options) -> Vec<Value>,
    pub recognise: fn(&Input) -> Recognition,
    /// This is [`run_task`](super::cluster::run_task) for its problem.
    #[cfg(feature = "cli")]
    pub run_task: fn(&[u8], LpSolver) -> Result<Vec<u8>, super::problem::Failure>,
}

/// What a recogniser reads.
pub struct Input<'a> {
    pub model: &'a Model,
    /// Returns the simplified model. That is computed at the first call, for all recognisers.
    pub presolved: &'a dyn Fn() -> Result<Rc<Presolved>, UnboundedSlack>,
    pub names: &'a dyn Names,
    pub options: &'a Options,
    pub seed: u64,
    pub lp_solver: LpSolver,
}

/// A recogniser's answer.
#[derive(Clone)]
pub struct Recognition {
    /// What it found. It may find its structure and still refuse the model.
    pub structure: Option<Structure>,
    pub outcome: Result<Rc<dyn Recognised>, Refusal>,
}

#[derive(Debug, Clone)]
pub struct Structure {
    /// Completes "found", as "a network of 16 nodes" does.
    pub words: String,
    /// The same as named figures.
    pub figures: Vec<(&'static str, Value)>,
}

/// Why a method does not take a model.
#[derive(Debug, Clone)]
pub struct Refusal {
    /// A clause for the user, which names the row or the variable in the way if there is one.
    pub cause: String,
    pub closeness: Closeness,
}

/// How close a method came to taking a model.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Closeness {
    /// The model is of another kind, whatever the options.
    Far,
    /// Most of the model has the method's structure, but a row or a variable does not fit.
    Near,
    /// The whole model has the structure, but the method would not pay or may not run.
    Matched,
}

impl From<Refusal> for Recognition {
    fn from(refusal: Refusal) -> Self {
        Self { structure: None, outcome: Err(refusal) }
    }
}
