//! The relaxator `pcilevels`: solves the user's problem as a level model, if it has one.
//!
//! SCIP checks each solution and holds each bound, so status, gap and limits stay its own. The search
//! pauses at any limit, and goes on if the solve does. If it gives up, SCIP has its bound and solution.

use std::rc::Rc;

use super::annealing::Annealing;
use super::level_cuts::LevelGate;
use super::plan::{self, Plan};
use super::settings;
use super::shared::{LevelStatistics, RELAXATOR, Shared};
use crate::levels::{LevelCut, LevelModel, Lift, Solution, Solver, Stage};
use crate::options::Options;
use crate::scip::{
    Error, Offer, OriginalProblem, Plugin, Relaxator, RelaxatorOutcome as Outcome, Relaxing, Scip,
};

/// The log shows the bound again when the gap has shrunk to this share, or the nodes have grown by its inverse.
const SHOWN: f64 = 0.7;
/// Steps between two looks at the memory.
const MEMORY_PERIOD: u64 = 32;
/// The local search runs when the level model's work reaches these marks, times the number of levels.
const ANNEALING_MARKS: [u64; 3] = [4_000, 60_000, 400_000];
/// No mark is lower, since a small model is solved before a run would pay.
const FIRST_MARK: u64 = 50_000_000;
/// Where it takes turns with SCIP: the level model's first turn, and its steps for each of SCIP's LP.
const FIRST_TURN: f64 = 3e8;
const PER_LP_STEP: f64 = 30.0;
/// How much dearer than ours SCIP may find a solution, relative to its value.
const AGREEMENT: f64 = 1e-7;

pub fn include(scip: Scip, shared: &Rc<Shared>) -> Result<(), Error> {
    let description = "solves fixed-charge networks on flow levels (switch: separating/pci/levels)";
    scip.include_relaxator(
        RELAXATOR,
        description,
        Levels { shared: Rc::clone(shared), state: State::NotStarted },
    )
}

struct Levels {
    shared: Rc<Shared>,
    state: State,
}

/// That of one solve. It outlives restarts, since it belongs to the original problem.
enum State {
    NotStarted,
    Running(Box<Run>),
    /// Nothing is better than what SCIP has.
    Proved,
    Retired,
}

struct Run {
    problem: OriginalProblem,
    lift: Lift,
    solver: Solver,
    gate: LevelGate,
    /// It finds good solutions of a pure network sooner than the level model does.
    annealing: Option<Annealing>,
    takes_turns: bool,
    /// SCIP's, when last read.
    primal_bound: f64,
    /// The nodes that SCIP has counted, and how many that were at the last better solution.
    nodes: u64,
    nodes_at_solution: u64,
    /// The gap and the nodes in the last line of the log.
    shown: (f64, u64),
    cuts: u64,
    forest_cuts: u64,
    rounds: u64,
}

/// Why a call ends.
enum End {
    Proved,
    Paused,
    GaveUp(&'static str),
}

impl Plugin for Levels {
    fn init(&mut self, _: Scip) -> Result<(), Error> {
        self.state = State::NotStarted;
        Ok(())
    }

    fn exit(&mut self, scip: Scip) -> Result<(), Error> {
        self.init(scip)
    }
}

impl Relaxator for Levels {
    fn relax(&mut self, scip: Relaxing) -> Result<Outcome, Error> {
        if matches!(self.state, State::Retired) || scip.is_auxiliary() || scip.is_exploring() {
            return Ok(Outcome::DidNotRun);
        }
        let options = settings::options(scip.host())?;
        if !plan::is_wanted(&options) {
            return Ok(Outcome::DidNotRun);
        }
        if matches!(self.state, State::NotStarted) {
            self.state = start(scip.host(), &self.shared, &options)?;
        }
        let run = match &mut self.state {
            State::Running(run) => run,
            State::Proved => return Ok(Outcome::Cutoff),
            _ => return Ok(Outcome::DidNotRun),
        };
        let end = run.search(scip, &self.shared)?;
        let gave_bound = match end {
            End::Proved => true,
            End::Paused => !run.takes_turns,
            End::GaveUp(_) => false,
        };
        run.count(scip.host(), &self.shared, gave_bound);
        match end {
            End::Proved => self.state = State::Proved,
            End::Paused => {}
            End::GaveUp(cause) => {
                scip.log(&format!("the level model hands over to SCIP: {cause}"));
                self.state = State::Retired;
            }
        }
        Ok(if matches!(end, End::Proved) { Outcome::Cutoff } else { Outcome::Ran })
    }
}

fn start(scip: Scip, shared: &Rc<Shared>, options: &Options) -> Result<State, Error> {
    let plan = Plan::new(scip, options)?;
    plan.finding().inspect(|finding| scip.log(&format!("found {finding}")));
    let Plan { problem, levels, drawbacks, size } = plan;
    let (lift, model) = match levels {
        Ok(levels) => levels,
        Err(cause) => {
            scip.log(&format!("no level model: {cause}"));
            return Ok(State::Retired);
        }
    };
    scip.log(&format!("solving it on {}", plan::describe(&model)));
    drawbacks.iter().for_each(|drawback| scip.log(drawback));
    Ok(State::Running(Box::new(Run {
        gate: LevelGate::new(scip, shared, options, (&problem, &lift, &model))?,
        annealing: (options.local_search > 0.0).then(|| Annealing::new(scip, &problem, options)).flatten(),
        takes_turns: size.is_some_and(|size| !size.is_transportation),
        solver: Solver::new(model, scip.random_seed()),
        problem,
        lift,
        primal_bound: f64::NAN,
        nodes: 1,
        nodes_at_solution: 1,
        shown: (f64::INFINITY, 1),
        cuts: 0,
        forest_cuts: 0,
        rounds: 0,
    })))
}

impl Run {
    fn search(&mut self, scip: Relaxing, shared: &Shared) -> Result<End, Error> {
        let turn = if self.takes_turns { FIRST_TURN + PER_LP_STEP * scip.lp_work() } else { f64::INFINITY };
        for step in 0.. {
            if self.solver.work() as f64 > turn {
                break;
            }
            let is_last_node = self.solver.is_between_nodes() && self.is_out_of_nodes(scip);
            self.anneal(scip, is_last_node)?;
            self.follow_host(scip);
            if step % MEMORY_PERIOD == 0 && self.is_out_of_memory(scip) {
                return Ok(End::GaveUp("it needs more than limits/memory"));
            }
            if scip.is_stopped() || (is_last_node && !self.solver.wants_to_polish()) {
                break;
            }
            let found = if is_last_node { self.solver.polish() } else { self.step(scip.host()) };
            scip.add_nodes(self.solver.nodes() - self.nodes);
            self.nodes = self.solver.nodes();
            if let Some(solution) = found {
                self.nodes_at_solution = self.nodes;
                // The user's callbacks may read the statistics.
                self.count(scip.host(), shared, !self.takes_turns);
                if !self.offer(scip, &solution)? {
                    return Ok(End::GaveUp("SCIP does not accept its solution"));
                }
            }
            let bound = self.objective(self.solver.bound());
            if self.solver.stage() == Stage::Finished || (bound.is_finite() && scip.raise_bound(bound)?) {
                return Ok(End::Proved);
            } else if self.solver.stage() == Stage::Stuck {
                return Ok(End::GaveUp("its LP has numerical trouble"));
            }
            self.show_progress(scip)?;
        }
        Ok(End::Paused)
    }

    fn step(&mut self, scip: Scip) -> Option<Solution> {
        let before = self.cuts;
        let found = self.solver.step(&mut |model: &LevelModel, cut: &LevelCut, depth| {
            let is_admitted = self.gate.admits(scip, (&self.problem, &self.lift, model), cut, depth);
            self.cuts += u64::from(is_admitted);
            self.forest_cuts += u64::from(is_admitted && matches!(cut, LevelCut::Forest(_)));
            is_admitted
        });
        self.rounds += u64::from(self.cuts > before);
        found
    }

    /// Runs the local search from SCIP's best solution, if that is due or it is the last chance.
    fn anneal(&mut self, scip: Relaxing, is_last_chance: bool) -> Result<(), Error> {
        let (work, levels) = (self.solver.work(), self.solver.model().levels.len() as u64);
        let is_due = |annealing: &&mut Annealing| {
            let mark = ANNEALING_MARKS.get(annealing.runs as usize);
            mark.is_some_and(|mark| work > FIRST_MARK + mark * levels)
                || (is_last_chance && annealing.runs == 0)
        };
        if let Some(annealing) = self.annealing.as_mut().filter(is_due)
            && let Some(start) = scip.best_values()
        {
            annealing.run(*scip, &start)?;
        }
        Ok(())
    }

    /// The user's objective value of a cost in the level model.
    fn objective(&self, cost: f64) -> f64 {
        self.problem.objective(self.lift.user_cost(cost))
    }

    /// Takes in a start solution, an objective limit, or whatever else has moved SCIP's bound.
    fn follow_host(&mut self, scip: Relaxing) {
        let bound = scip.primal_bound();
        if std::mem::replace(&mut self.primal_bound, bound) != bound && bound.is_finite() {
            self.nodes_at_solution = self.nodes;
            let model = self.solver.model();
            let levels = scip.best_values().and_then(|values| self.lift.levels(model, &values));
            let solution = levels.and_then(|levels| model.solution(levels));
            self.solver.follow(self.lift.level_cost(self.problem.cost(bound)), solution);
        }
    }

    /// Returns whether SCIP now has a solution as good.
    fn offer(&mut self, scip: Relaxing, solution: &Solution) -> Result<bool, Error> {
        let (values, cost) =
            (self.lift.values(self.solver.model(), solution), self.lift.user_cost(solution.cost));
        // Presolving may have kept another optimum and removed this one.
        let is_held = scip.offer_as_original(&values)? == Offer::Best
            || self.problem.cost(scip.primal_bound()) <= cost + AGREEMENT * cost.abs().max(1.0);
        self.primal_bound = scip.primal_bound();
        Ok(is_held)
    }

    /// SCIP looks at these only between its own nodes.
    fn is_out_of_nodes(&self, scip: Relaxing) -> bool {
        let (of_run, in_all) = scip.nodes();
        let stalled = (self.nodes - self.nodes_at_solution) as i64;
        let counts =
            [("limits/nodes", of_run), ("limits/totalnodes", in_all), ("limits/stallnodes", stalled)];
        counts
            .iter()
            .any(|&(name, count)| scip.integer(name).is_some_and(|limit| (0..=count).contains(&limit)))
    }

    fn is_out_of_memory(&self, scip: Relaxing) -> bool {
        let megabytes = (scip.memory() + self.solver.memory() as f64) / f64::from(1 << 20);
        scip.number("limits/memory").is_some_and(|limit| megabytes > limit)
    }

    fn show_progress(&mut self, scip: Relaxing) -> Result<(), Error> {
        let gap = self.solver.gap();
        if gap < SHOWN * self.shown.0 || SHOWN * self.nodes as f64 > self.shown.1.max(20) as f64 {
            self.shown = (gap, self.nodes);
            scip.show_progress()?;
        }
        Ok(())
    }

    fn count(&self, scip: Scip, shared: &Shared, gave_bound: bool) {
        let (model, solver) = (self.solver.model(), &self.solver);
        let finite = |cost: f64| Some(self.objective(cost)).filter(|value| value.is_finite());
        let statistics = LevelStatistics {
            gave_bound,
            levels: model.levels.len() as u64,
            cuts: self.cuts,
            forest_cuts: self.forest_cuts,
            rounds: self.rounds,
            cutoffs: solver.cutoffs(),
            nodes: solver.nodes(),
            iterations: solver.iterations(),
            first_bound: finite(solver.first_bound()),
            root_bound: finite(solver.root_bound()),
            seconds: 0.0,
        };
        shared.count_for_user(scip, |counts| {
            counts.record_rows(model.balances.len() - 1, model.balances.len() - 1, 0);
            counts.levels = Some(statistics);
        });
    }
}
