//! The checkpoints of a search on a cluster.
//!
//! A checkpoint holds the user's variables that are not 0 in the best solution, with their values, and then what
//! [`Engine::save`] returns. The open nodes there leave out all that cannot beat that solution.

use std::rc::Rc;

use crate::scip::{Error, Relaxing};
use crate::search::Engine;
use crate::search::cluster::{Cluster, encode, take};

type SparseValues = Vec<(u32, f64)>;

/// The cluster for one solve.
pub struct OnCluster {
    pub cluster: Rc<dyn Cluster>,
    /// The checkpoint to go on from, until the search's first step.
    pub resumed: Option<Vec<u8>>,
}

impl OnCluster {
    /// Runs before each step. It returns the solution of a checkpoint that it has just resumed, for SCIP to take.
    pub fn prepare(&mut self, scip: Relaxing, engine: &mut dyn Engine) -> Result<Option<Vec<f64>>, Error> {
        if self.cluster.is_stopped() {
            scip.interrupt()?;
        }
        let Some(checkpoint) = self.resumed.take() else {
            return self.save(scip, engine, false).map(|()| None);
        };
        let (incumbent, search) = take::<Option<SparseValues>>(&checkpoint)?;
        let values = incumbent.map(|entries| {
            let mut values = vec![0.0; scip.variable_count()];
            entries.into_iter().for_each(|(column, value)| values[column as usize] = value);
            values
        });
        if let Some(values) = &values
            && scip.checked_objective(values)?.is_none()
        {
            return Err(Error::Argument("the checkpoint's solution does not meet the model's rows".into()));
        }
        if !engine.resume(search)? {
            log::warn!(
                "this release reformulates the model differently, so only the checkpoint's solution is used"
            );
        }
        Ok(values)
    }

    /// Saves a checkpoint if the cluster wants one. It `is_last` if the solve may end after it.
    pub fn save(&self, scip: Relaxing, engine: &dyn Engine, is_last: bool) -> Result<(), Error> {
        if self.resumed.is_none()
            && self.cluster.wants_checkpoint(is_last)
            && let Some(search) = engine.save()?
        {
            let nonzero = |values: Vec<f64>| (0..).zip(values).filter(|&(_, value)| value != 0.0).collect();
            let incumbent: Option<SparseValues> = scip.best_values().map(nonzero);
            self.cluster.save(&[encode(&incumbent)?, search].concat());
        }
        Ok(())
    }
}
