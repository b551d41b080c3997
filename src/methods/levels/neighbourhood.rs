//! A neighbourhood search: better solutions from small parts of the network.
//!
//! All arcs keep the incumbent's levels but those within a set of nodes. What is left is a small level
//! model, which the same search solves in moments. Sets grow along the incumbent's arcs and along
//! those that the LP would rather use.

use std::sync::Arc;

use super::model::{Level, LevelModel, SideRow, Solution};
use super::problem::Problem;
use super::tools::Tools;
use crate::search::{Neighbourhood, Search, Stage};

/// The first set has this many nodes.
const FIRST_SIZE: f64 = 16.0;
/// An arc of the incumbent draws a node into the set this many times as much as one that the LP uses fully.
const INCUMBENT_PULL: f64 = 3.0;
/// A part is given up after this much work for each of its nodes.
const WORK_PER_NODE: f64 = 2e6;

/// The search of the arcs within one set of nodes.
struct Part {
    search: Search<Problem>,
    /// For each level of the part, its number in the whole model.
    ids: Vec<u32>,
    /// The incumbent's levels outside the part, with their shares.
    kept: Vec<(u32, f64)>,
}

#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct NeighbourhoodSearch {
    /// The seed of the next set.
    seed: u64,
    /// The number of nodes in a set. It grows while parts are solved in vain, and shrinks when they are too hard.
    size: f64,
    #[cfg_attr(feature = "cli", serde(skip))]
    part: Option<Part>,
}

impl NeighbourhoodSearch {
    pub fn new(seed: u64) -> Self {
        Self { seed, size: FIRST_SIZE, part: None }
    }

    pub fn is_between_neighbourhoods(&self) -> bool {
        self.part.is_none()
    }

    /// Does a small amount of work, and returns any solution that beats the incumbent which the part began from.
    pub fn step(
        &mut self,
        model: &LevelModel,
        around: Neighbourhood<Problem>,
        tools: &mut Tools,
    ) -> Option<Solution> {
        tools.workspace.work += 1_000;
        let Some(Part { search, ids, kept }) = &mut self.part else {
            let (levels, mut random) = (around.root.level_ids(), fastrand::Rng::with_seed(self.seed));
            let inside = self.choose_nodes(model, &around.memory.point, around.incumbent?, &mut random);
            self.part = Some(cut_out(model, &levels, around.incumbent?, &inside, random.u64(..)));
            self.seed = random.get_seed();
            tools.workspace.work += 10 * levels.len() as u64 + 100_000;
            return None;
        };
        // Only restoring a saved node can fail, and a part saves none.
        let found = search.step(tools, &mut |_, _| true).ok().flatten().and_then(|solution| {
            let levels = solution.levels.iter().map(|&(id, share)| (ids[id as usize], share));
            model.solution(levels.chain(kept.iter().copied()).collect())
        });
        // What the part has met is no solution of the whole model.
        tools.met = None;
        let is_over = search.stage() != Stage::Searching;
        if is_over || search.work() as f64 > WORK_PER_NODE * self.size {
            let change = match (is_over, &search.incumbent.solution) {
                (true, None) => 0.5,
                (true, Some(_)) => 0.0,
                (false, _) => -1.0,
            };
            self.size = (self.size + change).min(0.7 * model.balances.len() as f64).max(6.0);
            self.part = None;
        }
        found
    }

    /// Draws a set of nodes, given the levels of an LP solution. It has the ends of each fractional flow.
    fn choose_nodes(
        &self,
        model: &LevelModel,
        point: &[(u32, f64)],
        incumbent: &Solution,
        random: &mut fastrand::Rng,
    ) -> Vec<bool> {
        let outside = model.balances.len() - 1;
        let mut inside = vec![false; outside + 1];
        let used = incumbent.levels.iter().map(|&(id, share)| (model.levels[id as usize], share));
        for arc in used.clone().collect::<Vec<_>>().chunk_by(|a, b| a.0.arc == b.0.arc) {
            let amount: f64 = arc.iter().map(|(level, share)| share * f64::from(level.amount)).sum();
            if (amount - amount.round()).abs() > 1e-7 {
                (inside[arc[0].0.tail as usize], inside[arc[0].0.head as usize]) = (true, true);
            }
        }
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

/// Makes the part of the arcs between the nodes `inside`, with the levels that the root has left.
fn cut_out(
    model: &LevelModel,
    root_levels: &[u32],
    incumbent: &Solution,
    inside: &[bool],
    seed: u64,
) -> Part {
    let is_free = |level: &Level| inside[level.tail as usize] && inside[level.head as usize];
    let (freed, kept): (Vec<_>, Vec<_>) =
        incumbent.levels.iter().partition(|taken| is_free(&model.levels[taken.0 as usize]));
    let mut balances = model.balances.clone();
    let level = |taken: &(u32, f64)| &model.levels[taken.0 as usize];
    for arc in kept.chunk_by(|a, b| level(a).arc == level(b).arc) {
        let amount = arc.iter().map(|taken| taken.1 * f64::from(level(taken).amount)).sum::<f64>().round();
        balances[level(&arc[0]).tail as usize] -= amount as i64;
        balances[level(&arc[0]).head as usize] += amount as i64;
    }
    let numbers: Vec<u32> = inside
        .iter()
        .scan(0, |next, &is_in| Some(std::mem::replace(next, *next + u32::from(is_in))))
        .collect();
    let mut part =
        LevelModel::new(balances.iter().zip(inside).filter(|pair| *pair.1).map(|pair| *pair.0).collect());
    (part.mixes, part.has_forests, part.tolerance) = (model.mixes, model.has_forests, model.tolerance);
    part.scale = model.scale.for_a_part();

    let mut ids: Vec<u32> =
        root_levels.iter().copied().filter(|&id| is_free(&model.levels[id as usize])).collect();
    ids.sort_unstable();
    let levels: Vec<Level> = ids.iter().map(|&id| model.levels[id as usize]).collect();
    for arc in levels.chunk_by(|a, b| a.arc == b.arc) {
        let [tail, head] = [arc[0].tail, arc[0].head].map(|node| numbers[node as usize]);
        part.add_arc(tail, head, arc.iter().map(|level| (level.tier, level.amount, level.cost)));
    }
    if model.is_coarse() {
        let partner = |(level, own)| ids.binary_search(&model.partner(level).id).unwrap_or(own) as u32;
        part.partners = levels.iter().zip(0..).map(partner).collect();
    }
    for side in &model.sides {
        let own = |&(id, a): &(u32, f64)| Some((ids.binary_search(&id).ok()? as u32, a));
        let entries: Vec<(u32, f64)> = side.entries.iter().filter_map(own).collect();
        if !entries.is_empty() {
            let fixed: f64 = kept.iter().map(|&(id, share)| share * side.coefficient(id)).sum();
            part.sides.push(Arc::new(SideRow {
                lower: side.lower - fixed,
                upper: side.upper - fixed,
                entries,
            }));
        }
    }
    let mut search = Search::new(Arc::new(Problem::new(part, seed, true)));
    search.follow(freed.iter().map(|&(id, share)| share * model.levels[id as usize].cost).sum(), None);
    Part { search, ids, kept }
}
