//! Better solutions from small parts of the network.
//!
//! All arcs keep the incumbent's levels but those within a set of nodes. What is left is a small level
//! model, which the same search solves in moments. Sets grow along the incumbent's arcs and along
//! those that the LP would rather use.

use std::sync::Arc;

use super::model::{Level, LevelModel, SideRow, Solution};
use super::node::Tools;
use super::problem::Problem;
use super::search::Search;

const FIRST_SIZE: f64 = 16.0;
/// How much more an arc of the incumbent draws a node into a set than one that the LP uses fully.
const INCUMBENT_PULL: f64 = 3.0;
/// A part is given up after this much work for each of its nodes.
const WORK_PER_NODE: f64 = 2e6;
/// The heuristic waits for this much work of the search, which solves small models without it.
const HEAD_START: f64 = 2e8;
/// Its share of the search's work after that, at the root and in the tree.
const SHARE_AT_ROOT: f64 = 0.15;
const SHARE_IN_TREE: f64 = 0.3;
/// Its share since it last succeeded.
const SHARE_IN_VAIN: f64 = 0.1;
/// When the search must pause, it may go on until it has failed for this much work at each node.
const POLISH_PER_NODE: u64 = 4_000_000;

/// The heuristic's steps in all, and until its last better solution.
#[derive(Debug, Clone, Copy, Default)]
pub struct Account {
    pub work: u64,
    pub useful_work: u64,
}

impl Account {
    pub fn has_turn(&self, search_work: u64, is_at_root: bool) -> bool {
        let earned = search_work as f64 - HEAD_START;
        let share = if is_at_root { SHARE_AT_ROOT } else { SHARE_IN_TREE };
        (self.work as f64) < share * earned
            && ((self.work - self.useful_work) as f64) < SHARE_IN_VAIN * earned
    }

    pub fn has_hope(&self, model: &LevelModel) -> bool {
        self.work - self.useful_work < POLISH_PER_NODE * model.balances.len() as u64
    }
}

/// What the search knows that helps to choose a part.
#[derive(Debug, Clone, Default)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Guide {
    /// The levels that the root has left.
    pub levels: Arc<[u32]>,
    /// Those of a recent LP solution, with their values.
    pub point: Vec<(u32, f64)>,
}

#[derive(Debug)]
struct Part {
    search: Search,
    /// The whole model's number of each of its levels.
    ids: Vec<u32>,
    /// The levels outside it.
    kept: Vec<(u32, f64)>,
}

/// It can be sent between two parts.
#[derive(Debug)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Neighbourhoods {
    /// That of the next part.
    seed: u64,
    /// The nodes in a part.
    size: f64,
    #[cfg_attr(feature = "cli", serde(skip))]
    part: Option<Part>,
    #[cfg_attr(feature = "cli", serde(skip))]
    pub account: Account,
}

impl Neighbourhoods {
    pub fn new(seed: u64) -> Self {
        Self { seed, size: FIRST_SIZE, part: None, account: Account::default() }
    }

    pub fn is_between_parts(&self) -> bool {
        self.part.is_none()
    }

    /// Does a small amount of work, and returns a solution that is better than the incumbent was.
    pub fn step(
        &mut self,
        model: &LevelModel,
        guide: impl FnOnce() -> Arc<Guide>,
        incumbent: &Solution,
        tools: &mut Tools,
    ) -> Option<Solution> {
        let Some(part) = &mut self.part else {
            let (guide, mut random) = (guide(), fastrand::Rng::with_seed(self.seed));
            let inside = self.choose_nodes(model, &guide, incumbent, &mut random);
            self.part = Some(cut_out(model, &guide, incumbent, &inside, random.u64(..)));
            self.seed = random.get_seed();
            self.account.work += 10 * guide.levels.len() as u64 + 100_000;
            return None;
        };
        let before = tools.work();
        let found = part.search.step(tools, &mut |_, _, _| true).and_then(|solution| {
            let levels = solution.levels.iter().map(|&(id, share)| (part.ids[id as usize], share));
            model.solution(levels.chain(part.kept.iter().copied()).collect())
        });
        self.account.work += tools.work() - before + 1_000;
        if found.is_some() {
            self.account.useful_work = self.account.work;
        }
        if part.search.is_over() || part.search.work as f64 > WORK_PER_NODE * self.size {
            let change = match (part.search.is_over(), &part.search.incumbent) {
                (true, None) => 0.5,
                (true, Some(_)) => 0.0,
                (false, _) => -1.0,
            };
            self.size = (self.size + change).min(0.7 * model.balances.len() as f64).max(6.0);
            self.part = None;
        }
        found
    }

    fn choose_nodes(
        &self,
        model: &LevelModel,
        guide: &Guide,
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
        let guide = guide.point.iter().map(|&(id, value)| (model.levels[id as usize], value));
        let mut pulls: Vec<Vec<(usize, f64)>> = vec![Vec::new(); outside + 1];
        for (level, weight) in used.map(|(level, share)| (level, share * INCUMBENT_PULL)).chain(guide) {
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

/// The model of the arcs between the nodes `inside`, with the levels that the root has left.
fn cut_out(model: &LevelModel, guide: &Guide, incumbent: &Solution, inside: &[bool], seed: u64) -> Part {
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
        guide.levels.iter().copied().filter(|&id| is_free(&model.levels[id as usize])).collect();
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
    let mut search = Search::new(Problem::new(part, seed, true));
    search.goal.beat(freed.iter().map(|&(id, share)| share * model.levels[id as usize].cost).sum());
    Part { search, ids, kept }
}
