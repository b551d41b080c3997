//! A search as its caller sees it: in the user's variables and objective, whatever the method and the workers.

use std::rc::Rc;
use std::sync::Arc;

#[cfg(feature = "cli")]
use super::cluster::{self, Cluster, Remote};
use super::formulation::{CutCounts, Description, Formulation, Names, SourcedCut};
use super::problem::{Failure, Problem, Solution, Tools};
use super::schedule::Schedule;
use super::sequential::Sequential;
use super::state::{Allowance, Search, Stage};
use super::threads::Threads;

/// All workers of a cluster wait while SCIP has its turn, so their work counts this many times less as effort.
const CLUSTER_DISCOUNT: f64 = 20.0;

/// Where a search runs.
pub enum Workers {
    /// With one thread it runs on the caller's.
    Threads(usize),
    /// The method's name tells the cluster's workers how to read a task.
    #[cfg(feature = "cli")]
    Cluster { cluster: Rc<dyn Cluster>, method: &'static str },
}

/// A model that a method has taken. Every [`Formulation`] is one.
pub trait Recognised {
    fn description(&self) -> Description;

    /// See [`Formulation::auxiliary_values`].
    fn auxiliary_values(&self, values: &[f64], names: &dyn Names) -> Option<Vec<(String, f64)>>;

    fn start(self: Rc<Self>, workers: Workers) -> Result<Box<dyn Engine>, Failure>;
}

/// Returns whether a cut may be used. Its argument states the cut, which takes time, so it is called only if needed.
pub type CutFilter<'a> = &'a mut dyn FnMut(&dyn Fn(&dyn Names) -> SourcedCut) -> bool;

/// A running search. Bounds and objective values are the user's, as a minimum.
pub trait Engine {
    fn progress(&self) -> Progress;

    fn statistics(&self) -> SearchStatistics;

    /// Estimates the bytes that the search and its threads hold.
    fn memory(&self) -> usize;

    /// The number of runs of the local search that are due by now.
    fn local_search_runs(&self) -> u32;

    /// See [`Formulation::averages`]. There are none before the root is finished.
    fn averages(&self) -> Option<Vec<f64>>;

    /// Does a small amount of work, and returns the values of the user's variables in any better solution.
    fn step(&mut self, allowance: Allowance, filter: CutFilter) -> Result<Option<Vec<f64>>, Failure>;

    /// Returns the other solutions met since the last call whose objective value is wanted. Workers report none.
    fn take_met(&mut self, is_wanted: &mut dyn FnMut(f64) -> bool) -> Vec<Vec<f64>>;

    /// Notes that a solution with this objective and these values is known elsewhere. Without values, it is a limit.
    fn follow(&mut self, objective: f64, values: Option<Vec<f64>>);

    /// Lets the workers rest until the next step.
    fn pause(&mut self);

    /// Returns a hash of the problem, followed by the open nodes. On threads it may return `None`.
    #[cfg(feature = "cli")]
    fn save(&self) -> Result<Option<Vec<u8>>, Failure>;

    /// Goes on from what [`Self::save`] returned. Returns false, and does nothing, if that is of another problem.
    #[cfg(feature = "cli")]
    fn resume(&mut self, saved: &[u8]) -> Result<bool, Failure>;
}

/// Where a search stands.
#[derive(Debug, Clone, Copy)]
pub struct Progress {
    pub stage: Stage,
    /// No solution is better than this. It is safe against rounding.
    pub bound: f64,
    /// About the bound of SCIP's first LP, or minus infinity if the search does not know that.
    pub lp_bound: f64,
    /// Whether the search has found a solution, or has heard of one or of an objective limit.
    pub has_solution: bool,
    /// How far the bound is from ending the search, in the search's own costs.
    pub gap: f64,
    pub nodes: u64,
    /// The counted work so far, in units that take about a second each.
    pub effort: f64,
    /// Whether the next step would begin a node.
    pub is_between_nodes: bool,
    /// Whether the heuristic should go on when the tree may not.
    pub has_hopeful_heuristic: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct SearchStatistics {
    pub cuts: CutCounts,
    /// The number of guessed cutoffs.
    pub cutoffs: u64,
    /// The number of nodes in all trees, and the root.
    pub nodes: u64,
    pub iterations: u64,
    /// The bound of the first LP, if the method solves one.
    pub first_bound: Option<f64>,
    pub root_bound: Option<f64>,
}

enum Runner<P: Problem> {
    Sequential(Sequential<P>),
    Parallel(Schedule<P>),
}

struct Running<F: Formulation> {
    formulation: Rc<F>,
    description: Description,
    search: Search<F::Problem>,
    runner: Runner<F::Problem>,
    /// The hash of the problem in checkpoints, once one has needed it.
    #[cfg(feature = "cli")]
    hash: std::cell::OnceCell<Result<u128, Failure>>,
}

impl<F: Formulation> Recognised for F {
    fn description(&self) -> Description {
        Formulation::description(self)
    }

    fn auxiliary_values(&self, values: &[f64], names: &dyn Names) -> Option<Vec<(String, f64)>> {
        Formulation::auxiliary_values(self, values, names)
    }

    fn start(self: Rc<Self>, workers: Workers) -> Result<Box<dyn Engine>, Failure> {
        let (problem, description) = (Arc::clone(self.problem()), Formulation::description(&*self));
        let runner = match workers {
            Workers::Threads(1) => Runner::Sequential(Sequential::new(&*problem)),
            Workers::Threads(count) => {
                let threads =
                    Threads::new(Arc::clone(&problem), count, description.local_search.parallel_work)?;
                Runner::Parallel(Schedule::new(Box::new(threads)))
            }
            #[cfg(feature = "cli")]
            Workers::Cluster { cluster, method } => {
                Runner::Parallel(Schedule::new(Box::new(Remote::new(cluster, method, &*problem)?)))
            }
        };
        Ok(Box::new(Running {
            formulation: self,
            description,
            search: Search::new(problem),
            runner,
            #[cfg(feature = "cli")]
            hash: Default::default(),
        }))
    }
}

impl<F: Formulation> Running<F> {
    /// The work that counts as one unit of effort.
    fn work_per_effort(&self) -> f64 {
        let weight = match &self.runner {
            Runner::Sequential(_) => 1.0,
            Runner::Parallel(schedule) => {
                let capacity = schedule.pool.capacity(0);
                capacity.workers as f64 * if capacity.is_remote { CLUSTER_DISCOUNT } else { 1.0 }
            }
        };
        weight * self.search.profile.work_per_second
    }

    /// The objective value of the root's first LP, or minus infinity.
    fn lp_bound(&self) -> f64 {
        let bound = self.search.profile.scale.objective(self.search.first_bound);
        if self.description.has_lp_bound { bound } else { f64::NEG_INFINITY }
    }

    #[cfg(feature = "cli")]
    fn hash(&self) -> Result<u128, Failure> {
        let identity = || self.search.problem.identity().map_err(|error| Failure(error.to_string()));
        self.hash.get_or_init(|| Ok(xxhash_rust::xxh3::xxh3_128(&identity()?))).clone()
    }
}

impl<F: Formulation> Engine for Running<F> {
    fn progress(&self) -> Progress {
        let (search, bound) = (&self.search, self.search.bound());
        Progress {
            stage: search.stage(),
            bound: self.formulation.objective_bound(bound),
            lp_bound: self.lp_bound(),
            has_solution: search.incumbent.has_cost_to_beat,
            gap: search.incumbent.limit - bound,
            nodes: search.nodes,
            effort: search.work() as f64 / self.work_per_effort(),
            is_between_nodes: search.trees.is_between_nodes(),
            has_hopeful_heuristic: search.can_run_heuristic() && search.budget.has_hope(&search.profile),
        }
    }

    fn statistics(&self) -> SearchStatistics {
        let (search, finite) = (&self.search, |bound: f64| bound.is_finite().then_some(bound));
        SearchStatistics {
            cuts: self.formulation.cut_counts(&search.memory),
            cutoffs: search.trees.cutoffs.count,
            nodes: search.nodes,
            iterations: search.iterations,
            first_bound: finite(self.lp_bound()),
            root_bound: finite(search.profile.scale.objective(search.root_bound())),
        }
    }

    fn memory(&self) -> usize {
        self.search.trees.memory() + self.search.profile.memory
    }

    fn local_search_runs(&self) -> u32 {
        let plan = &self.description.local_search;
        match &self.runner {
            Runner::Sequential(_) => {
                plan.marks.iter().filter(|&&mark| self.search.work() > mark).count() as u32
            }
            Runner::Parallel(schedule) if schedule.tickets > 0 => plan.parallel_runs,
            Runner::Parallel(_) => 0,
        }
    }

    fn averages(&self) -> Option<Vec<f64>> {
        self.formulation.averages(self.search.trees.root.as_ref()?)
    }

    fn step(&mut self, allowance: Allowance, filter: CutFilter) -> Result<Option<Vec<f64>>, Failure> {
        if self.search.stage() != Stage::Searching {
            return Ok(None);
        }
        let formulation = &self.formulation;
        let admits = &mut |cut: &_, depth| filter(&|names| formulation.cut(cut, depth, names));
        let found = match &mut self.runner {
            Runner::Sequential(runner) => runner.step(&mut self.search, allowance, admits)?,
            Runner::Parallel(schedule) => schedule.step(&mut self.search, allowance, admits)?,
        };
        Ok(found.map(|solution| formulation.values(&solution)))
    }

    fn take_met(&mut self, is_wanted: &mut dyn FnMut(f64) -> bool) -> Vec<Vec<f64>> {
        let Runner::Sequential(runner) = &mut self.runner else {
            return Vec::new();
        };
        let (met, scale) = (runner.tools.take_met(), self.search.profile.scale);
        let wanted = met.iter().filter(|solution| is_wanted(scale.objective(solution.cost())));
        wanted.map(|solution| self.formulation.values(solution)).collect()
    }

    fn follow(&mut self, objective: f64, values: Option<Vec<f64>>) {
        let cost = self.search.profile.scale.cost_to_beat(objective, values.is_none());
        self.search.follow(cost, values.and_then(|values| self.formulation.solution(&values)));
    }

    fn pause(&mut self) {
        if let Runner::Parallel(schedule) = &mut self.runner {
            schedule.pool.pause();
        }
    }

    #[cfg(feature = "cli")]
    fn save(&self) -> Result<Option<Vec<u8>>, Failure> {
        self.search.snapshot().map(|snapshot| cluster::encode(&(self.hash()?, snapshot))).transpose()
    }

    #[cfg(feature = "cli")]
    fn resume(&mut self, saved: &[u8]) -> Result<bool, Failure> {
        let (hash, snapshot) = cluster::take::<u128>(saved)?;
        let is_same = hash == self.hash()?;
        if is_same {
            self.search.resume(cluster::decode(snapshot)?);
        }
        Ok(is_same)
    }
}
