//! The user's problem as all plugins read it: copied once for a solve, simplified once, and recognised once.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use crate::model::{Presolved, UnboundedSlack};
use crate::network::{FlowProblem, Obstacle};
use crate::options::{Options, Value};
use crate::scip::{Error, OriginalProblem, Scip, solve_lp};
use crate::search::{Closeness, Input, Method, Names, Recognition};

pub struct Reading {
    pub problem: OriginalProblem,
    presolved: OnceCell<Result<Rc<Presolved>, UnboundedSlack>>,
    /// The answer of each method that was asked, by the method's name.
    answers: RefCell<BTreeMap<&'static str, Answer>>,
}

/// A recogniser's answer, with the inputs that may change during a solve.
struct Answer {
    settings: Vec<Value>,
    seed: u64,
    recognition: Recognition,
}

/// Keeps the reading from the start of a solve to its end. SCIP lets nobody change the user's problem meanwhile.
#[derive(Default)]
pub struct ReadingCache(RefCell<Option<Rc<Reading>>>);

impl ReadingCache {
    pub fn get(&self, scip: Scip) -> Result<Rc<Reading>, Error> {
        // Reoptimisation keeps the transformed problem while the user changes the original.
        let may_keep = scip.is_transformed() && !scip.is_on("reoptimization/enable");
        let kept =
            self.0.take().filter(|kept| may_keep && kept.problem.model.tolerances == scip.tolerances());
        let reading = match kept {
            Some(reading) => reading,
            None => Rc::new(Reading {
                problem: scip.original_problem()?,
                presolved: OnceCell::new(),
                answers: RefCell::default(),
            }),
        };
        self.0.replace(may_keep.then(|| Rc::clone(&reading)));
        Ok(reading)
    }

    pub fn clear(&self) {
        self.0.take();
    }
}

impl Reading {
    pub fn presolved(&self) -> Result<Rc<Presolved>, UnboundedSlack> {
        self.presolved.get_or_init(|| Presolved::new(&self.problem.model).map(Rc::new)).clone()
    }

    pub fn names<'a>(&'a self, scip: Scip<'a>) -> impl Names {
        user_names(scip, &self.problem)
    }

    /// Asks a method's recogniser, which sees only the constraints that could be read.
    pub fn recognise(&self, scip: Scip, method: &Method, options: &Options) -> Recognition {
        let (settings, seed, mut answers) =
            ((method.settings)(options), scip.random_seed(), self.answers.borrow_mut());
        let still_holds = |old: &&Answer| {
            let is_far = old.recognition.outcome.as_ref().is_err_and(|own| own.closeness == Closeness::Far);
            is_far || (old.settings == settings && old.seed == seed)
        };
        if let Some(answer) = answers.get(method.name).filter(still_holds) {
            return answer.recognition.clone();
        }
        log::debug!("the recogniser of the {} reads the model", method.title);
        let (model, names) = (&self.problem.model, &self.names(scip));
        let input =
            Input { model, presolved: &|| self.presolved(), names, options, seed, lp_solver: solve_lp };
        let recognition = (method.recognise)(&input);
        answers.insert(method.name, Answer { settings, seed, recognition: recognition.clone() });
        recognition
    }

    /// Returns the problem as a pure network, or why it is none, as a clause for the user.
    pub fn flow_problem(&self, scip: Scip, options: &Options) -> Result<FlowProblem, String> {
        if let Some(cause) = &self.problem.unread {
            return Err(cause.clone());
        }
        let network = |presolved| FlowProblem::new(presolved, options.max_row_length as usize);
        let describe = |obstacle: Obstacle| {
            obstacle.describe(|row| self.problem.row_name(scip, row), |column| scip.variable_name(column))
        };
        self.presolved().map_err(Obstacle::from).and_then(network).map_err(describe)
    }
}

pub fn user_names<'a>(scip: Scip<'a>, problem: &'a OriginalProblem) -> impl Names {
    UserNames { scip, problem }
}

struct UserNames<'a> {
    scip: Scip<'a>,
    problem: &'a OriginalProblem,
}

impl Names for UserNames<'_> {
    fn row(&self, row: usize) -> String {
        self.problem.row_name(self.scip, row)
    }

    fn column(&self, column: usize) -> String {
        self.scip.variable_name(column)
    }
}
