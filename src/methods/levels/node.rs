//! One node of the search: solve its LP, prove a bound, fix levels, add cuts, and again.

use super::branching::{Brancher, Decision};
use super::cuts::{Breadth, LevelCut};
use super::lp::{Constraint, Lp, SavedLp, Status};
use super::model::{Level, LevelModel, Solution};
use super::pool::Pool;
use super::tools::Tools;
use crate::cuts::forest::Graph;
use crate::search::Admits;

/// A step ends after this many simplex iterations, so that the caller can stop soon.
const ITERATIONS_PER_STEP: u32 = 200;
/// An LP is taken to cycle after `FIRST_STEPS + rows / ROWS_PER_STEP` steps.
const FIRST_STEPS: usize = 15;
const ROWS_PER_STEP: usize = 2;
/// A row of the model is added to the LP if it is violated by more than this.
const VIOLATED: f64 = 2e-8;
/// A node is branched on after so many rounds even if rows are violated.
const MAX_ROUNDS: usize = 500;
/// Below the root, a round that gets this many cuts from the pool searches for none.
const ENOUGH_KNOWN: usize = 8;

/// How long a node goes on cutting.
#[derive(Debug, Clone, Copy)]
pub struct Cutting {
    pub breadth: Breadth,
    pub rounds: usize,
    /// Cutting stops when the last rounds raised the bound by less than this much each.
    pub least_gain: f64,
}

/// What one step of a node works with.
pub struct Context<'a> {
    pub model: &'a LevelModel,
    /// The model's graph, if it gets forest cuts.
    pub graph: Option<&'a Graph>,
    /// The most that a solution of interest costs.
    pub limit: f64,
    pub cutting: Cutting,
    pub brancher: &'a mut Brancher,
    pub pool: &'a mut Pool,
    /// Receives the levels of the LP solution with their values.
    pub last_point: &'a mut Vec<(u32, f64)>,
    pub tools: &'a mut Tools,
    pub admits: Admits<'a, LevelCut>,
}

#[derive(Debug)]
pub enum State {
    Unfinished,
    /// The LP gave a solution within the limit. The node goes on once the limit is below its cost.
    Found(Solution),
    /// No solution below the node is within the limit.
    Closed,
    /// The node has its bound, and must be branched on.
    Ready,
    /// The node's LP cannot be solved.
    Stuck,
}

#[derive(Debug, Clone)]
pub struct Node {
    pub lp: Lp,
    /// No solution below the node that is within the limit costs less than this.
    pub bound: f64,
    pub depth: u32,
    /// The branching that leads here, until the first LP is solved.
    decision: Option<Decision>,
    /// The LP's value before the first step and after each round.
    values: Vec<f64>,
    /// The number of steps since the last LP was solved.
    steps: usize,
    /// The number of times that the LP solver has failed or cycled.
    failures: u32,
    /// The number of times that the duals had drifted too far to prove the LP's value.
    repairs: u32,
}

/// A node without its basis's inverse, which can be saved and sent. Checkpoints hold it.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct SavedNode {
    pub lp: SavedLp,
    pub bound: f64,
    depth: u32,
    decision: Option<Decision>,
    values: Vec<f64>,
}

impl SavedNode {
    /// Returns what stands before a node of another kind in a checkpoint. No real node has its depth.
    #[cfg(feature = "cli")]
    pub fn marker() -> Self {
        Self { lp: SavedLp::default(), bound: 0.0, depth: u32::MAX, decision: None, values: Vec::new() }
    }

    #[cfg(feature = "cli")]
    pub fn is_marker(&self) -> bool {
        self.depth == u32::MAX
    }

    pub fn is_new(&self) -> bool {
        self.values.is_empty()
    }

    /// Returns a new node at this depth, with the same LP and bound.
    pub fn restarted(&self, depth: u32) -> Self {
        Self { lp: self.lp.clone(), bound: self.bound, depth, decision: None, values: Vec::new() }
    }

    /// Returns the node, given its restored LP.
    pub fn with(&self, lp: Lp) -> Node {
        Node { values: self.values.clone(), ..Node::new(lp, self.bound, self.depth, self.decision) }
    }
}

impl Node {
    pub fn new(lp: Lp, bound: f64, depth: u32, decision: Option<Decision>) -> Self {
        Self { lp, bound, depth, decision, values: Vec::new(), steps: 0, failures: 0, repairs: 0 }
    }

    pub fn is_new(&self) -> bool {
        self.values.is_empty()
    }

    /// Whether the node's last step solved an LP.
    pub fn is_between_rounds(&self) -> bool {
        self.steps == 0
    }

    pub fn saved(&self, model: &LevelModel) -> SavedNode {
        let Self { bound, depth, decision, .. } = *self;
        SavedNode { lp: self.lp.saved(model), bound, depth, decision, values: self.values.clone() }
    }

    /// Does at most one round: solves the LP, fixes levels, and adds the rows and cuts that are violated.
    pub fn step(&mut self, context: Context) -> State {
        let Context { model, graph, limit, cutting, brancher, pool, last_point, tools, admits } = context;
        let workspace = &mut tools.workspace;
        if self.is_new() {
            self.values.push(self.lp.objective());
            self.decision.inspect(|decision| decision.apply(model, &mut self.lp, workspace));
        }
        self.steps += 1;
        let status = self.lp.solve(limit, ITERATIONS_PER_STEP, workspace);
        if status == Status::Failed || self.steps > FIRST_STEPS + self.lp.rows() / ROWS_PER_STEP {
            (self.steps, self.failures) = (0, self.failures + 1);
            self.lp.forget_basis(workspace);
            return if self.failures > 2 { State::Stuck } else { State::Unfinished };
        } else if status == Status::Unfinished {
            return State::Unfinished;
        }
        if let Some(decision) = self.decision.take() {
            let reached = if status == Status::CutOff { limit } else { self.lp.objective() };
            brancher.record(&decision, reached - self.values[0]);
        }
        if status == Status::CutOff {
            return State::Closed;
        }

        self.steps = 0;
        workspace.work += self.lp.prove(&mut workspace.proof);
        self.bound = self.bound.max(workspace.proof.bound);
        if self.bound <= limit && self.lp.has_drifted(workspace.proof.bound) && self.repairs < 2 {
            self.repairs += 1;
            if self.repairs == 1 {
                self.lp.invert(workspace)
            } else {
                self.lp.forget_basis(workspace)
            }
            return State::Unfinished;
        }
        let point = self.lp.point();
        *last_point = point.iter().map(|(level, value)| (level.id, *value)).collect();
        match model.rounded(&point) {
            Some(solution) if solution.cost <= limit => return State::Found(solution),
            other => tools.met = other,
        }
        if self.bound > limit || !tools.fixer.fix(model, &mut self.lp, limit, workspace) {
            return State::Closed;
        }
        workspace.work += self.lp.compact();
        if !self.lp.is_solved() {
            return State::Unfinished;
        }

        self.values.push(self.lp.objective());
        let mut rows = if self.values.len() < MAX_ROUNDS { violated_rows(model, &point) } else { Vec::new() };
        workspace.work += model.sides.iter().map(|side| 10 + 2 * side.entries.len() as u64).sum::<u64>();
        if self.wants_cuts(&cutting) {
            let known = pool.violated(&point, &mut tools.workspace.work);
            if known.len() < ENOUGH_KNOWN || self.depth == 0 {
                let mut cuts =
                    tools.cutter.separate((model, graph), &point, cutting.breadth, self.depth == 0);
                cuts.retain(|cut| admits(cut, self.depth));
                pool.add(&cuts);
                rows.extend(cuts.into_iter().map(Constraint::cut));
            }
            rows.extend(known.into_iter().map(Constraint::cut));
        }
        let state = if rows.is_empty() { State::Ready } else { State::Unfinished };
        tools.workspace.work += self.lp.change_rows(model, true, rows);
        state
    }

    /// Whether the solution that takes these levels lies below it.
    #[cfg(test)]
    pub fn contains(&self, taken: &[Level]) -> bool {
        self.lp.contains(taken) && self.decision.is_none_or(|decision| decision.admits(taken))
    }

    fn wants_cuts(&self, cutting: &Cutting) -> bool {
        const WINDOW: usize = 3;
        let has_stalled = self.values[1..]
            .windows(WINDOW + 1)
            .last()
            .is_some_and(|last| last[WINDOW] - last[0] < WINDOW as f64 * cutting.least_gain);
        self.values.len() - 1 <= cutting.rounds && !has_stalled
    }
}

/// The side rows and the limits of one level for each arc stay out of the LP until they are violated.
fn violated_rows(model: &LevelModel, point: &[(Level, f64)]) -> Vec<Constraint> {
    let arcs = point.chunk_by(|a, b| a.0.arc == b.0.arc);
    let overfull = arcs.filter(|arc| arc.iter().map(|level| level.1).sum::<f64>() > 1.0 + VIOLATED);
    let mut rows: Vec<_> = overfull.map(|arc| Constraint::one_level(arc[0].0.arc)).collect();
    if !model.sides.is_empty() {
        let mut values = vec![0.0; model.levels.len()];
        point.iter().for_each(|(level, value)| values[level.id as usize] = *value);
        let violated = model.sides.iter().filter(|side| {
            side.excess(side.entries.iter().map(|&(id, a)| a * values[id as usize]).sum()) > VIOLATED
        });
        rows.extend(violated.map(Constraint::side));
    }
    rows
}
