//! A node of the search under the pattern bound, which is swept until its bound stalls.

use std::sync::Arc;

use super::expansion::{self, Expansion};
use super::loads::Loads;
#[cfg(feature = "cli")]
use super::packed::Packed;
use super::sweep::{Outcome, Sweeper};
use super::tables::HIGHEST;
use super::{TYPICAL, branching};
use crate::methods::levels::branching::{Brancher, Decision};
use crate::methods::levels::lp::Workspace;
use crate::methods::levels::model::{LevelModel, Solution};
#[cfg(feature = "cli")]
use crate::search::Failure;

/// A step ends after this much work, so that the caller can stop soon.
const WORK_PER_STEP: u64 = 4_000_000;
/// The loads are copied without the decided links once those are this share of all.
const DECIDED: f64 = 0.2;
/// A node gets no more sweeps than this.
const MAX_SWEEPS: usize = 1_000;
/// Filling the tables anew costs half a sweep, so a node is worth saving after this many.
const SWEEPS_BEFORE_SAVING: usize = 4;
/// Sweeps cannot tell costs apart that differ by less than this. After so many branchings within that gap, the
/// node probably holds many solutions that tie, and the LP takes it over.
const FINEST_GAP: i64 = TYPICAL / 100;
const MOST_CLOSE_CALLS: u32 = 6;
/// Under a wider gap, costs that were cut down to fit the tables could keep a node open.
const WIDEST_GAP: i64 = HIGHEST as i64 / 4;

/// Sweeps stop when the last `sweeps` have each raised the bound by less than `share` of the gap, or of a typical cost.
#[derive(Debug, Clone, Copy)]
pub struct Patience {
    sweeps: usize,
    share: f64,
}

impl Patience {
    pub const AT_THE_ROOT: Self = Self { sweeps: 8, share: 0.001 };
    pub const IN_THE_TREE: Self = Self { sweeps: 2, share: 0.02 };
}

/// How long a node is swept, and on how many threads of the caller's pool.
#[derive(Debug, Clone, Copy)]
pub struct Pace {
    pub patience: Patience,
    pub threads: usize,
}

/// The tables of a node that is being swept. A copy of the node fills its own.
#[derive(Debug, Default)]
struct Tables(Option<Box<Sweeper>>);

impl Clone for Tables {
    fn clone(&self) -> Self {
        Self(None)
    }
}

/// `L` holds the loads. Checkpoints hold this with packed ones.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct PatternNode<L = Arc<Loads>> {
    /// Until the node is begun, these are its parent's.
    loads: L,
    /// No solution below the node that is within the limit costs less than this.
    pub bound: f64,
    pub depth: u32,
    /// The branching that leads here and the parent's bound, until the node's own bound has stalled.
    pub decision: Option<(Decision, f64)>,
    /// The number of the node's ancestors that were branched on within [`FINEST_GAP`].
    close_calls: u32,
    /// Whether it is a root whose bound has stalled, so that a dive can start from it.
    pub is_finished_root: bool,
    /// The best scaled bound after each sweep, or `None` if the node has not been begun.
    bounds: Option<Vec<i64>>,
    #[cfg_attr(feature = "cli", serde(skip))]
    tables: Tables,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum State {
    Unfinished,
    /// No solution below the node is within the limit.
    Closed,
    /// The node has its bound.
    Stalled,
}

impl<L: Clone> PatternNode<L> {
    /// Returns a new node at this depth, with the same loads and bound.
    pub fn restarted(&self, depth: u32) -> Self {
        Self { depth, decision: None, is_finished_root: false, bounds: None, ..self.clone() }
    }

    pub fn is_new(&self) -> bool {
        self.bounds.is_none()
    }

    /// Returns the same node with its loads in another form.
    #[cfg(feature = "cli")]
    fn with<M>(&self, loads: M) -> PatternNode<M> {
        let Self { bound, depth, decision, close_calls, is_finished_root, ref bounds, .. } = *self;
        let (bounds, tables) = (bounds.clone(), Tables::default());
        PatternNode { loads, bound, depth, decision, close_calls, is_finished_root, bounds, tables }
    }
}

#[cfg(feature = "cli")]
impl PatternNode<Packed> {
    pub fn of(node: &PatternNode) -> Result<Self, Failure> {
        Ok(node.with(Packed::new(&node.loads)?))
    }

    pub fn unpacked(&self) -> Result<PatternNode, Failure> {
        Ok(self.with(Arc::new(self.loads.loads()?)))
    }

    pub fn memory(&self) -> usize {
        self.loads.memory()
    }
}

impl PatternNode {
    pub fn new(loads: Loads, bound: f64) -> Self {
        let (loads, tables) = (Arc::new(loads), Tables::default());
        Self {
            loads,
            bound,
            depth: 0,
            decision: None,
            close_calls: 0,
            is_finished_root: false,
            bounds: None,
            tables,
        }
    }

    pub fn is_cheap_to_save(&self) -> bool {
        self.tables.0.as_ref().is_none_or(|own| own.is_between_sweeps() && own.sweeps > SWEEPS_BEFORE_SAVING)
    }

    pub fn memory(&self) -> usize {
        self.loads.memory() + self.tables.0.as_ref().map_or(0, |sweeper| sweeper.memory())
    }

    pub fn loads(&self) -> &Loads {
        &self.loads
    }

    /// Returns the levels that the node has not ruled out, with both ends of each cell.
    pub fn level_ids(&self, model: &LevelModel) -> Vec<u32> {
        let cell = |id: u32| id..=model.partner(&model.levels[id as usize]).id;
        self.loads.levels().flat_map(cell).collect()
    }

    /// Whether the solution whose used arcs carry these amounts in the cells of these levels lies below the node.
    #[cfg(test)]
    pub fn contains(&self, model: &LevelModel, used: &[(u32, i32)]) -> bool {
        let on = |arc| used.iter().find(|own| model.levels[own.0 as usize].arc == arc).map(|own| own.0);
        let allows = |arc| self.decision.is_none_or(|(decision, _)| decision.allows(arc, on(arc)));
        self.loads.least_cost(model, used).is_some() && (0..model.arcs.len() as u32).all(allows)
    }

    fn gap(&self, expansion: &Expansion, limit: f64) -> i64 {
        expansion.scaled(limit).saturating_sub(expansion.scaled(self.bound))
    }

    /// Whether the gap to the limit is too wide for sweeps. Only the top of a tree can be, since gaps never grow.
    pub fn is_far_below(&self, expansion: &Expansion, limit: f64) -> bool {
        self.decision.is_none() && self.gap(expansion, limit) > WIDEST_GAP
    }

    /// Sweeps for a few milliseconds. The node borrows the `spare` tables until it has its bound.
    pub fn sweep(
        &mut self,
        expansion: &Expansion,
        limit: f64,
        pace: Pace,
        spare: &mut Option<Box<Sweeper>>,
        workspace: &mut Workspace,
    ) -> State {
        let has_tables = self.tables.0.is_some();
        let mut sweeper = self.tables.0.take().or_else(|| spare.take()).unwrap_or_default();
        let state = match has_tables || self.narrow(&mut sweeper, pace.threads, &mut workspace.work) {
            true => self.ascend(&mut sweeper, expansion.scaled(limit), pace, workspace),
            false => State::Closed,
        };
        let best = self.bounds.iter().flatten().last();
        self.bound = best.map_or(self.bound, |&best| self.bound.max(expansion.cost(best)));
        *(if state == State::Unfinished { &mut self.tables.0 } else { spare }) = Some(sweeper);
        state
    }

    /// The solution that the loads with the least excess make, if they make one.
    pub fn solution(&self, model: &LevelModel) -> Option<Solution> {
        expansion::solution(model, &self.loads.agreement()?)
    }

    /// Returns the two children, the more promising first, or `None` if the node is better left to the LP.
    pub fn children(
        &self,
        model: &LevelModel,
        expansion: &Expansion,
        limit: f64,
        brancher: &Brancher,
    ) -> Option<[Self; 2]> {
        let gap = self.gap(expansion, limit);
        let close_calls = self.close_calls + u32::from(gap < FINEST_GAP);
        let sides = branching::choose(model, &self.loads, brancher, gap)
            .filter(|_| close_calls <= MOST_CLOSE_CALLS)?;
        Some(sides.map(|side| Self {
            decision: Some((side, self.bound)),
            close_calls,
            ..self.restarted(self.depth + 1)
        }))
    }

    /// Makes the loads the node's own, without the decided links, and starts the sweeper on them. Returns false if no
    /// solution is left.
    fn narrow(&mut self, sweeper: &mut Sweeper, threads: usize, work: &mut u64) -> bool {
        *work += 200 + 4 * self.loads.all.len() as u64;
        self.bounds.get_or_insert_default();
        let decision = self.decision.map(|(decision, _)| decision);
        let narrowed =
            self.loads.narrowed(|arc, load| decision.is_none_or(|own| own.allows(arc, load.level)));
        narrowed
            .inspect(|loads| sweeper.start(loads, threads))
            .map(|loads| self.loads = Arc::new(loads))
            .is_some()
    }

    fn ascend(
        &mut self,
        sweeper: &mut Sweeper,
        limit: i64,
        Pace { patience, threads }: Pace,
        workspace: &mut Workspace,
    ) -> State {
        let Workspace { work, iterations, .. } = workspace;
        // A step that takes up a paused sweep ends with it, where the node is cheap to save.
        let (pause, is_taken_up) = (*work + WORK_PER_STEP, !sweeper.is_between_sweeps());
        while *work <= pause {
            let bound = match sweeper.sweep(Arc::make_mut(&mut self.loads), limit, work, pause) {
                Outcome::Paused => break,
                Outcome::Closed => return State::Closed,
                Outcome::Bound(_) if sweeper.sweeps == 1 => continue,
                Outcome::Bound(bound) => bound,
            };
            *iterations += 1;
            let bounds = self.bounds.get_or_insert_default();
            let best = bounds.last().map_or(bound, |&best| best.max(bound));
            bounds.push(best);
            let wanted =
                patience.sweeps as f64 * patience.share * limit.saturating_sub(best).min(TYPICAL) as f64;
            let before = bounds.iter().nth_back(patience.sweeps);
            if best > limit {
                return State::Closed;
            } else if bounds.len() >= MAX_SWEEPS
                || before.is_some_and(|&before| (best - before) as f64 <= wanted)
            {
                return State::Stalled;
            } else if self.loads.decided_share() > DECIDED && !self.narrow(sweeper, threads, work) {
                return State::Closed;
            } else if is_taken_up {
                break;
            }
        }
        State::Unfinished
    }
}
