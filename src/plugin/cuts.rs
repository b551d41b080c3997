//! The gate that every cut passes before it is used: the known solution's veto, then the observer.

use std::rc::Rc;

use super::known::KnownSolution;
use super::shared::{Observer, Shared};
use crate::options::Options;
use crate::scip::{Error, Scip};
use crate::search::Cut;

/// Calls `observer` with each cut, in place of any observer before.
pub fn on_cut(scip: Scip, observer: Observer) -> Result<(), Error> {
    let shared = Shared::of(scip)?;
    let busy = |_| Error::Argument("an observer cannot replace itself".into());
    *shared.observer.try_borrow_mut().map_err(busy)? = Some(observer);
    Ok(())
}

pub struct Gate {
    shared: Rc<Shared>,
    known: Option<KnownSolution>,
}

impl Gate {
    /// Reads the solution in `separating/pci/checksol`, if there is one to check against.
    pub fn new(scip: Scip, shared: &Rc<Shared>, options: &Options) -> Result<Self, Error> {
        let is_checked = !options.check_solution.is_empty() && !scip.is_auxiliary();
        let known = match is_checked.then(|| KnownSolution::read(scip, &options.check_solution)) {
            // A copy of the presolved problem has other variables than the file.
            Some(Err(_)) if shared.is_copy() => None,
            result => result.transpose()?,
        };
        Ok(Self { shared: Rc::clone(shared), known })
    }

    pub fn known_mut(&mut self) -> Option<&mut KnownSolution> {
        self.known.as_mut()
    }

    /// Returns whether the cut may be used. `cut` is called only if there is an observer or a known solution.
    /// `sources` describes each row that the cut came from, and is called only if the cut fails.
    pub fn admits(
        &self,
        cut: impl FnOnce() -> Cut,
        sources: impl FnOnce(&KnownSolution) -> Vec<String>,
    ) -> bool {
        let mut observer = self.shared.observer.borrow_mut();
        if observer.is_none() && self.known.is_none() {
            return true;
        }
        let cut = cut();
        if let Some(known) = self.known.as_ref().filter(|known| known.is_removed_by(&cut)) {
            self.shared.count(|counts| counts.check_failures += 1);
            KnownSolution::report(&cut, &sources(known), self.shared.counts().check_failures);
            return false;
        }
        if let Some(observer) = &mut *observer {
            observer(&cut);
        }
        true
    }
}
