//! A part of a level model that the heuristic searches: a small model of its own, or a node below the root.

use std::sync::Arc;

use super::model::{Level, LevelModel, SideRow, Solution};
use super::patterns::PatternNode;
use super::problem::Problem;
use super::tools::Tools;
use crate::search::Search;

pub struct Part {
    pub search: Search<Problem>,
    /// How the part lies in the whole model, if it is a model of its own.
    embedding: Option<Embedding>,
}

struct Embedding {
    /// For each level of the part, its number in the whole model.
    ids: Vec<u32>,
    /// The incumbent's levels outside the part, with their shares.
    kept: Vec<(u32, f64)>,
}

impl Part {
    /// Looks below a node of the whole problem for solutions that cost less than `cost`.
    pub fn below(problem: &Problem, top: PatternNode, cost: f64, seed: u64) -> Self {
        let part = Problem { is_neighbourhood: true, seed, ..problem.clone() };
        let mut search = Search::below(Arc::new(part), top.into());
        search.follow(cost, None);
        Self { search, embedding: None }
    }

    /// Does a small amount of work, and returns any better solution as one of the whole model.
    pub fn step(&mut self, model: &LevelModel, tools: &mut Tools) -> Option<Solution> {
        // Only restoring a saved node can fail, and a part saves none.
        let found = self.search.step(tools, &mut |_, _| true).ok().flatten();
        let Some(Embedding { ids, kept }) = &self.embedding else { return found };
        // What the part has met is no solution of the whole model.
        tools.met = None;
        let levels = found?.levels.into_iter().map(|(id, share)| (ids[id as usize], share));
        model.solution(levels.chain(kept.iter().copied()).collect())
    }
}

/// Makes a level model of the arcs between the nodes `inside`, with the levels that the root has left. The other arcs
/// keep their `amounts` in the incumbent.
pub fn cut_out(
    model: &LevelModel,
    root_levels: &[u32],
    (incumbent, amounts): (&Solution, &[f64]),
    inside: &[bool],
    seed: u64,
) -> Part {
    let is_free = |level: &Level| inside[level.tail as usize] && inside[level.head as usize];
    let (freed, kept): (Vec<_>, Vec<_>) =
        incumbent.levels.iter().partition(|taken| is_free(&model.levels[taken.0 as usize]));
    let mut balances = model.balances.clone();
    let level = |taken: &(u32, f64)| &model.levels[taken.0 as usize];
    for arc in kept.chunk_by(|a, b| level(a).arc == level(b).arc) {
        let Level { arc, tail, head, .. } = *level(&arc[0]);
        let amount = amounts[arc as usize].round() as i64;
        balances[tail as usize] -= amount;
        balances[head as usize] += amount;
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
    Part { search, embedding: Some(Embedding { ids, kept }) }
}
