//! A neighbourhood search: better solutions from small parts of the network.
//!
//! All arcs keep the incumbent's amounts but those within a set of nodes. What is left is a small problem, which the
//! same search solves in moments. Sets grow along the incumbent's arcs and along those that the relaxation would
//! rather use. Under the pattern bound, some attempts are dives from the root instead.

use super::model::{Level, LevelModel, Solution};
use super::open::Open;
use super::part::{Part, cut_out};
use super::patterns::{Descent, Dive, PatternNode};
use super::problem::Problem;
use super::tools::Tools;
use crate::search::{Neighbourhood, Stage, Tools as _};

/// The first set has this many nodes.
const FIRST_SIZE: f64 = 16.0;
/// An arc of the incumbent draws a node into the set this many times as much as one that the LP uses fully.
const INCUMBENT_PULL: f64 = 3.0;
/// A part is given up after this much work for each of its nodes.
const WORK_PER_NODE: f64 = 2e6;
/// Under the pattern bound it gets this much for each node, or so many times the node's share of a sweep.
const WORK_WITH_PATTERNS: f64 = 5e5;
const SWEEPS_PER_PART: f64 = 10.0;
/// Such parts are far larger, so their size changes by this share. It grows if a part needed less than this share of
/// the work that it was allowed.
const STRIDE: f64 = 0.1;
/// A dive is given up after the work of so many sweeps, and leaves at least so many nodes to the search.
const SWEEPS_PER_DIVE: f64 = 200.0;
const LEFT_BY_A_DIVE: f64 = 30.0;
/// The sets get this many times the work of the dives.
const SETS_PER_DIVE: f64 = 5.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    ByLp,
    ByPatterns,
    Dive,
}

enum Phase {
    Diving(Box<Dive>),
    Searching(Box<Part>),
    Over { is_in_vain: bool },
}

struct Attempt {
    phase: Phase,
    kind: Kind,
    /// Its work so far, and the work after which it is given up.
    work: f64,
    allowance: f64,
}

impl Attempt {
    fn searching(part: Part, kind: Kind, allowance: f64) -> Self {
        Self { phase: Phase::Searching(part.into()), kind, work: 0.0, allowance }
    }

    fn step(
        &mut self,
        problem: &Problem,
        incumbent: &Solution,
        seed: u64,
        tools: &mut Tools,
    ) -> Option<Solution> {
        let (before, mut found) = (tools.work(), None);
        match &mut self.phase {
            Phase::Diving(dive) => match dive.step(
                problem.expansion.as_ref()?,
                incumbent.cost,
                &mut tools.sweeper,
                &mut tools.workspace,
            ) {
                Descent::Unfinished => {}
                Descent::Failed => self.phase = Phase::Over { is_in_vain: true },
                Descent::Reached(top) => {
                    self.phase = Phase::Searching(Part::below(problem, top, incumbent.cost, seed).into());
                }
            },
            Phase::Searching(part) => {
                found = part.step(&problem.model, tools);
                if part.search.stage() != Stage::Searching {
                    self.phase = Phase::Over { is_in_vain: part.search.incumbent.solution.is_none() };
                }
            }
            Phase::Over { .. } => {}
        }
        self.work += (tools.work() - before) as f64;
        found
    }
}

#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct NeighbourhoodSearch {
    /// The seed of the next set.
    seed: u64,
    /// The number of nodes in a set. It grows while parts are solved in vain, and shrinks when they are too hard.
    size: f64,
    /// The work that the sets get before the next dive.
    until_dive: f64,
    #[cfg_attr(feature = "cli", serde(skip))]
    attempt: Option<Attempt>,
    /// The root of the current task, if that came packed.
    #[cfg(feature = "cli")]
    #[serde(skip)]
    unpacked: Option<PatternNode>,
}

impl NeighbourhoodSearch {
    pub fn new(seed: u64) -> Self {
        Self {
            seed,
            size: FIRST_SIZE,
            until_dive: 0.0,
            attempt: None,
            #[cfg(feature = "cli")]
            unpacked: None,
        }
    }

    pub fn is_between_neighbourhoods(&self) -> bool {
        self.attempt.is_none()
    }

    /// Does a small amount of work, and returns any solution that beats the incumbent which the part began from.
    pub fn step(
        &mut self,
        problem: &Problem,
        around: Neighbourhood<Problem>,
        tools: &mut Tools,
    ) -> Option<Solution> {
        tools.workspace.work += 1_000;
        let incumbent = around.incumbent?;
        let Some(attempt) = &mut self.attempt else {
            let (mut random, work) = (fastrand::Rng::with_seed(self.seed), &mut tools.workspace.work);
            *work += 100_000;
            self.attempt = match around.root {
                Open::Patterns(root) => self.by_patterns(problem, root, incumbent, &mut random, work),
                #[cfg(feature = "cli")]
                Open::Packed(root) => {
                    self.unpacked = self.unpacked.take().or_else(|| root.unpacked().ok());
                    let root = self.unpacked.as_ref();
                    root.and_then(|root| self.by_patterns(problem, root, incumbent, &mut random, work))
                }
                _ => self.by_lp(&problem.model, &around, incumbent, &mut random, work),
            };
            self.seed = random.get_seed();
            return None;
        };
        let found = attempt.step(problem, incumbent, self.seed, tools);
        let Attempt { ref phase, kind, work, allowance } = *attempt;
        let change = match (kind, phase) {
            (_, Phase::Diving(_) | Phase::Searching(_)) if work <= allowance => return found,
            (Kind::Dive, _) => 0.0,
            (Kind::ByPatterns, Phase::Over { .. }) if work < STRIDE * allowance => STRIDE * self.size,
            (_, Phase::Over { is_in_vain: true }) => 0.5,
            (_, Phase::Over { is_in_vain: false }) => 0.0,
            (Kind::ByLp, _) => -1.0,
            (Kind::ByPatterns, _) => -STRIDE * self.size,
        };
        self.size = (self.size + change).min(0.7 * problem.model.balances.len() as f64).max(6.0);
        self.until_dive = if kind == Kind::Dive { SETS_PER_DIVE * work } else { self.until_dive - work };
        self.attempt = None;
        found
    }

    fn by_lp(
        &self,
        model: &LevelModel,
        around: &Neighbourhood<Problem>,
        incumbent: &Solution,
        random: &mut fastrand::Rng,
        work: &mut u64,
    ) -> Option<Attempt> {
        let amounts = amounts(model, incumbent);
        let is_fractional = |&(amount, _): &(&f64, u32)| (amount - amount.round()).abs() > 1e-7;
        let fractional: Vec<u32> = amounts.iter().zip(0..).filter(is_fractional).map(|arc| arc.1).collect();
        let inside = self.choose_nodes(model, &around.memory.point, incumbent, &fractional, random);
        let levels = around.root.levels_of_lp()?;
        *work += 10 * levels.len() as u64;
        let part = cut_out(model, &levels, (incumbent, &amounts), &inside, random.u64(..));
        Some(Attempt::searching(part, Kind::ByLp, WORK_PER_NODE * self.size))
    }

    fn by_patterns(
        &self,
        problem: &Problem,
        root: &PatternNode,
        incumbent: &Solution,
        random: &mut fastrand::Rng,
        work: &mut u64,
    ) -> Option<Attempt> {
        let (model, loads, sweep) =
            (&*problem.model, root.loads(), problem.expansion.as_ref()?.sweep_work as f64);
        *work += 5 * loads.all.len() as u64 + 2 * model.levels.len() as u64;
        let allowance =
            self.size * WORK_WITH_PATTERNS.max(SWEEPS_PER_PART * sweep / model.balances.len() as f64);
        if root.is_finished_root && self.until_dive <= 0.0 {
            let left = self.size.max(LEFT_BY_A_DIVE) as usize;
            let phase = Phase::Diving(Dive::new(root, left, random.u64(..)).into());
            return Some(Attempt {
                phase,
                kind: Kind::Dive,
                work: 0.0,
                allowance: allowance + SWEEPS_PER_DIVE * sweep,
            });
        }
        let amounts: Vec<i32> =
            amounts(model, incumbent).into_iter().map(|amount| amount.round() as i32).collect();
        let changed = loads.arcs_without(model, &amounts);
        let inside = self.choose_nodes(model, &loads.favoured_levels(), incumbent, &changed, random);
        let is_inside = |level: &Level| inside[level.tail as usize] && inside[level.head as usize];
        let kept = |(arc, amount)| (!model.levels_of(arc).first().is_some_and(is_inside)).then_some(amount);
        let top = loads.with_amounts(&(0..).zip(amounts).map(kept).collect::<Vec<_>>())?;
        let top = PatternNode::new(top, f64::NEG_INFINITY);
        let part = Part::below(problem, top, incumbent.cost, random.u64(..));
        Some(Attempt::searching(part, Kind::ByPatterns, allowance))
    }

    /// Draws a set of nodes, given the levels of an LP solution. It has the ends of the `needed` arcs.
    fn choose_nodes(
        &self,
        model: &LevelModel,
        point: &[(u32, f64)],
        incumbent: &Solution,
        needed: &[u32],
        random: &mut fastrand::Rng,
    ) -> Vec<bool> {
        let outside = model.balances.len() - 1;
        let mut inside = vec![false; outside + 1];
        for level in needed.iter().map(|&arc| &model.levels_of(arc)[0]) {
            (inside[level.tail as usize], inside[level.head as usize]) = (true, true);
        }
        let used = incumbent.levels.iter().map(|&(id, share)| (model.levels[id as usize], share));
        let in_lp = point.iter().map(|&(id, value)| (model.levels[id as usize], value));
        let mut pulls: Vec<Vec<(usize, f64)>> = vec![Vec::new(); outside + 1];
        for (level, weight) in used.map(|(level, share)| (level, share * INCUMBENT_PULL)).chain(in_lp) {
            pulls[level.tail as usize].push((level.head as usize, weight));
            pulls[level.head as usize].push((level.tail as usize, weight));
        }
        inside[outside] = true;
        let mut weights = vec![1e-6; outside];
        for _ in 0..self.size as usize {
            let open = || (0..outside).filter(|&node| !inside[node]);
            let mut draw = random.f64() * open().map(|node| weights[node] * weights[node]).sum::<f64>();
            let is_hit = |&node: &usize| {
                draw -= weights[node] * weights[node];
                draw <= 0.0
            };
            let Some(node) = open().find(is_hit) else { break };
            inside[node] = true;
            pulls[node]
                .iter()
                .filter(|pull| pull.0 != outside)
                .for_each(|&(other, weight)| weights[other] += weight);
        }
        inside
    }
}

/// What each arc carries in a solution.
fn amounts(model: &LevelModel, solution: &Solution) -> Vec<f64> {
    let mut amounts = vec![0.0; model.arcs.len()];
    for &(id, share) in &solution.levels {
        let level = &model.levels[id as usize];
        amounts[level.arc as usize] += share * f64::from(level.amount);
    }
    amounts
}
