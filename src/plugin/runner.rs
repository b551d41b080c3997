//! A method's search with what surrounds each of its steps in SCIP: the gate for its cuts, the local search, and
//! the checkpoints of a cluster.

use std::rc::Rc;

use super::annealing::Annealing;
use super::cuts::Gate;
use super::reading::Reading;
use super::shared::Shared;
use crate::options::Options;
use crate::scip::{Error, Relaxing, Scip};
use crate::search::{
    Allowance, Description, Engine, Failure, Method, Names, Recognised, SourcedCut, Workers,
};

/// Each turn on a cluster ends with a checkpoint, so none takes less than this effort.
const LEAST_TURN_ON_CLUSTER: f64 = 0.5;

pub struct Runner {
    pub method: &'static Method,
    pub description: Description,
    pub reading: Rc<Reading>,
    pub engine: Box<dyn Engine>,
    /// The least effort for which a turn is worth beginning.
    pub least_turn: f64,
    gate: Gate,
    /// The local search finds good solutions of a pure network sooner than a tree does.
    annealing: Option<Annealing>,
    #[cfg(feature = "cli")]
    cluster: Option<super::cluster::OnCluster>,
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        Self::Worker(failure.0)
    }
}

impl Runner {
    pub fn start(
        scip: Scip,
        shared: &Rc<Shared>,
        options: &Options,
        method: &'static Method,
        recognised: Rc<dyn Recognised>,
    ) -> Result<Self, Error> {
        let (description, reading) = (recognised.description(), shared.reading.get(scip)?);
        scip.log(&format!("solving it {}", description.approach));
        description.drawbacks.iter().for_each(|drawback| scip.log(drawback));
        let mut gate = Gate::new(scip, shared, options)?;
        if let Some(known) = gate.known_mut() {
            let values: Vec<f64> = scip.variable_names().iter().map(|name| known.value(name)).collect();
            match recognised.auxiliary_values(&values, &reading.names(scip)) {
                Some(values) => values.iter().for_each(|(name, value)| known.define(name, *value)),
                None => scip.log(&format!(
                    "checksol skips the cuts of the {}, which lacks that solution",
                    method.title
                )),
            }
        }
        let wants_local_search = options.local_search > 0.0 && !description.local_search.marks.is_empty();
        #[cfg(feature = "cli")]
        let cluster = shared.cluster.take();
        let workers = || {
            #[cfg(feature = "cli")]
            if let Some(own) = &cluster {
                return Workers::Cluster { cluster: Rc::clone(&own.cluster), method: method.name };
            }
            Workers::Threads(threads(scip, shared, options))
        };
        let workers = workers();
        Ok(Self {
            least_turn: if matches!(workers, Workers::Threads(_)) { 0.0 } else { LEAST_TURN_ON_CLUSTER },
            annealing: wants_local_search.then(|| Annealing::new(scip, &reading, options)).flatten(),
            engine: recognised.start(workers)?,
            method,
            description,
            reading,
            gate,
            #[cfg(feature = "cli")]
            cluster,
        })
    }

    /// Runs before each step, and may offer solutions to SCIP. At the last chance, the local search runs at least once.
    pub fn prepare(&mut self, scip: Relaxing, shared: &Shared, is_last_chance: bool) -> Result<(), Error> {
        #[cfg(feature = "cli")]
        if let Some(cluster) = &mut self.cluster
            && let Some(values) = cluster.prepare(scip, &mut *self.engine)?
        {
            super::changes::offer(*scip, shared, &values)?;
        }
        let due = self.engine.local_search_runs().max(is_last_chance.into());
        while let Some(annealing) = self.annealing.as_mut().filter(|annealing| annealing.runs < due)
            && let Some(start) = scip.best_values()
        {
            annealing.run(*scip, shared, &start)?;
        }
        Ok(())
    }

    /// Does a small amount of work, and returns the values of the user's variables in any better solution.
    pub fn step(&mut self, scip: Scip, allowance: Allowance) -> Result<Option<Vec<f64>>, Error> {
        let (gate, names) = (&self.gate, &self.reading.names(scip));
        let filter = &mut |state: &dyn Fn(&dyn Names) -> SourcedCut| {
            let source = |&row: &usize| format!("row <{}>", names.row(row));
            gate.admits(|| state(names).cut, |_| state(names).rows.iter().map(source).collect())
        };
        Ok(self.engine.step(allowance, filter)?)
    }

    /// Runs when no step follows for now.
    #[cfg_attr(not(feature = "cli"), allow(unused_variables))]
    pub fn pause(&mut self, scip: Relaxing) -> Result<(), Error> {
        self.engine.pause();
        #[cfg(feature = "cli")]
        if let Some(cluster) = &self.cluster {
            cluster.save(scip, &*self.engine, true)?;
        }
        Ok(())
    }
}

/// Returns the number of threads that the search gets, and logs it.
fn threads(scip: Scip, shared: &Shared, options: &Options) -> usize {
    // Concurrent solvers have the threads already.
    if options.threads == 1 || shared.is_worker(scip) {
        1
    } else if options.check_solution.is_empty() {
        scip.log(&format!("it runs on {} threads", options.threads));
        options.threads as usize
    } else {
        scip.log("it runs on one thread, since checksol must see each cut before it is used");
        1
    }
}
