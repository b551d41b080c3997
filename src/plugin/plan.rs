//! Which method takes the user's problem, given SCIP's parameters and plugins, and why the others do not.

use std::cmp::Reverse;

use super::host;
use super::reading::Reading;
use crate::methods::METHODS;
use crate::options::Options;
use crate::scip::Scip;
use crate::search::{Closeness, Method, Recognition, Refusal, Suitability};

/// Our searches keep some optimum and need not keep the others.
const DUAL_REDUCTIONS: [&str; 2] = ["misc/allowstrongdualreds", "misc/allowweakdualreds"];

/// The answers of the methods that were asked. One that takes the problem is first, and else the one that came closest.
pub struct Plan(pub Vec<(&'static Method, Recognition)>);

impl Plan {
    /// Asks the methods that the user's parameters leave on and that `is_asked` admits, until one takes the problem.
    pub fn new(scip: Scip, reading: &Reading, options: &Options, is_asked: fn(&Method) -> bool) -> Self {
        let methods = METHODS.iter().filter(|method| is_asked(method) && is_wanted(scip, method, options));
        Self::of(methods, |method| match restriction(scip).or_else(|| reading.problem.unread.clone()) {
            Some(cause) => Refusal { cause, closeness: Closeness::Far }.into(),
            None => reading.recognise(scip, method, options),
        })
    }

    /// Asks all methods, even those that may not run, to learn how close they came.
    pub fn explained(scip: Scip, reading: &Reading, options: &Options) -> Self {
        Self::of(METHODS.iter(), |method| {
            let Recognition { structure, outcome } = reading.recognise(scip, method, options);
            let closeness = outcome.as_ref().map_or_else(|refusal| refusal.closeness, |_| Closeness::Matched);
            if let Some(cause) = objection(scip, method, options).or_else(|| restriction(scip)) {
                let structure = structure.filter(|_| reading.problem.unread.is_none());
                Recognition { structure, outcome: Err(Refusal { cause, closeness }) }
            } else if let Some(cause) = reading.problem.unread.clone() {
                Refusal { cause, closeness: closeness.min(Closeness::Near) }.into()
            } else {
                Recognition { structure, outcome }
            }
        })
    }

    fn of(methods: impl Iterator<Item = &'static Method>, ask: impl Fn(&Method) -> Recognition) -> Self {
        let mut answers = Vec::new();
        for method in methods {
            let recognition = ask(method);
            if recognition.outcome.is_ok() {
                return Self(vec![(method, recognition)]);
            }
            answers.push((method, recognition));
        }
        answers.sort_by_key(|(_, own)| own.outcome.as_ref().err().map(|refusal| Reverse(refusal.closeness)));
        Self(answers)
    }

    /// How well the problem suits the method that takes it, if one does.
    pub fn suitability(&self) -> Option<Suitability> {
        self.0.iter().find_map(|(_, own)| Some(own.outcome.as_ref().ok()?.description().suitability))
    }

    /// Whether a method takes the problem.
    pub fn has_search(&self) -> bool {
        self.0.iter().any(|(_, recognition)| recognition.outcome.is_ok())
    }
}

/// Whether the user's parameters ask for the method. They may change during a solve.
pub fn is_wanted(scip: Scip, method: &Method, options: &Options) -> bool {
    objection(scip, method, options).is_none()
}

/// Returns the parameter that rules the method out, if one does, as a clause for the user.
fn objection(scip: Scip, method: &Method, options: &Options) -> Option<String> {
    // A search has a tree, which is more than the cuts at the root alone that `freq = 0` asks for.
    if options.freq <= 0 {
        return Some("separating/pci/freq switches it off".into());
    }
    let frequency = format!("relaxing/{}/freq", method.relaxator);
    let is_called = scip.integer(&frequency) >= Some(0);
    (method.objection)(options)
        .map(String::from)
        .or_else(|| (!is_called).then(|| frequency + " switches it off"))
}

/// Returns what the user asked for that a search of our own could change, as a clause for the user.
fn restriction(scip: Scip) -> Option<String> {
    let forbidden = DUAL_REDUCTIONS.iter().find(|name| !scip.is_on(name));
    host::unaccounted(scip)
        .or_else(|| forbidden.map(|name| format!("{name} is off, and it keeps only some optimum")))
}
