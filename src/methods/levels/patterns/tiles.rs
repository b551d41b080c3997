//! The order of the links, and how several threads share a sweep.
//!
//! The sources are dealt into `k` groups, and so are the sinks. A *tile* has the links from one group to another.
//! A sweep takes the tiles by diagonals, here numbered for `k = 2`:
//!
//! ```text
//!              sinks A   sinks B
//! sources A       0         2
//! sources B       3         1
//! ```
//!
//! The `k` tiles of a diagonal share no node, so threads can pass them at the same time. Each takes the other tiles
//! as they were before, which is a valid split of the costs too. So no result depends on which thread is faster.

use std::cmp::Reverse;

use super::front::{Advance, Course, Front, Stretch};
use super::loads::Link;
use crate::methods::levels::model::Level;

/// A tile has about this much work, or less if there are only four. That is a few milliseconds.
const TILE_WORK: f64 = 1_500_000.0;

/// The number of groups, given the work of a sweep. It is even, so that two threads have equal parts of a diagonal.
pub fn groups(sweep_work: u64) -> u32 {
    2 * ((sweep_work as f64 / TILE_WORK).sqrt() / 2.0).round().max(1.0) as u32
}

/// The group of each node.
pub struct Tiling {
    groups: u32,
    group_of: Vec<u32>,
}

impl Tiling {
    /// Deals the nodes out by the size of their balances, back and forth, so that all tiles take about equally long.
    pub fn new(balances: &[i64], groups: u32) -> Self {
        let mut group_of = vec![0; balances.len()];
        let mut nodes: Vec<usize> = (0..balances.len() - 1).collect();
        nodes.sort_by_key(|&node| (balances[node] > 0, Reverse(balances[node].abs())));
        for side in nodes.chunk_by(|&a, &b| (balances[a] > 0) == (balances[b] > 0)) {
            let dealt = (0..groups).chain((0..groups).rev()).cycle();
            side.iter().zip(dealt).for_each(|(&node, group)| group_of[node] = group);
        }
        Self { groups, group_of }
    }

    /// The tile of the arc with these levels. The arcs of the outside come last, in a tile of their own.
    pub fn tile(&self, levels: &[Level]) -> u32 {
        let (ends, groups) = ([levels[0].tail, levels[0].head].map(|node| node as usize), self.groups);
        if ends.contains(&(self.group_of.len() - 1)) {
            return groups * groups;
        }
        let source = ends[usize::from(levels.iter().any(|level| level.amount < 0))];
        (self.group_of[ends[0]] + self.group_of[ends[1]]) % groups * groups + self.group_of[source]
    }
}

/// The threads of a sweep.
#[derive(Debug, Default)]
pub struct Team {
    threads: usize,
    /// A front for each thread but the first. Only the tables of its current tile are up to date.
    fronts: Vec<Front>,
    /// For each node, the thread whose current tile has it.
    owners: Vec<Option<usize>>,
}

impl Team {
    pub fn new(threads: usize, nodes: usize) -> Self {
        Self { threads, fronts: Vec::new(), owners: vec![None; if threads > 1 { nodes } else { 0 }] }
    }

    /// Advances the front over some links of the stretch. Several threads pass one tile each, whatever work that is.
    pub fn advance(&mut self, front: &mut Front, mut rest: Stretch, course: Course) -> Advance {
        if self.threads == 1 {
            return front.advance(rest, course);
        }
        let course = Course { work: u64::MAX, ..course };
        self.owners.fill(None);
        let mut tiles = Vec::new();
        while tiles.len() < self.threads && !rest.links.is_empty() {
            let tile = take_tile(&mut rest, front, course.is_forwards);
            if !self.claim(tile.links, tiles.len()) {
                break;
            }
            tiles.push(tile);
        }
        self.fronts.resize_with(self.fronts.len().max(tiles.len() - 1), || front.clone());
        let lent =
            || self.owners.iter().zip(0..).filter_map(|(&owner, node)| Some((owner?.checked_sub(1)?, node)));
        lent().for_each(|(helper, node)| self.fronts[helper].adopt(front, node));

        let mut advances = vec![Advance::default(); tiles.len()];
        let fronts = std::iter::once(&mut *front).chain(&mut self.fronts);
        let mut jobs = fronts.zip(tiles).zip(&mut advances);
        let run =
            |((front, tile), done): ((&mut Front, _), &mut Advance)| *done = front.advance(tile, course);
        rayon_core::scope(|scope| {
            let own = jobs.next();
            jobs.for_each(|job| scope.spawn(move |_| run(job)));
            own.map(run)
        });
        lent().for_each(|(helper, node)| front.adopt(&self.fronts[helper], node));
        advances.into_iter().fold(Advance::default(), Advance::and)
    }

    /// Gives the ends of the links to a thread, unless another has one of them.
    fn claim(&mut self, links: &[Link], thread: usize) -> bool {
        let ends = links.iter().flat_map(|link| link.ends).map(|node| node as usize);
        let is_free = ends.clone().all(|node| self.owners[node].is_none());
        if is_free {
            ends.for_each(|node| self.owners[node] = Some(thread));
        }
        is_free
    }
}

/// Splits the next tile off a stretch that has some links.
fn take_tile<'a>(rest: &mut Stretch<'a>, front: &Front, is_forwards: bool) -> Stretch<'a> {
    let Stretch { links, loads, first_load, ahead } = std::mem::take(rest);
    let mut tiles = links.chunk_by(|a, b| a.tile == b.tile);
    let tile = if is_forwards { tiles.next() } else { tiles.next_back() }.unwrap_or_default();
    let vectors: usize = tile.iter().map(|link| front.vectors(link)).sum();
    let (links_before, vectors_before) =
        if is_forwards { (tile.len(), vectors) } else { (links.len() - tile.len(), ahead.len() - vectors) };
    let cut = links.get(links_before).map_or(first_load + loads.len() as u32, |link| link.loads.start);
    let (links, loads) = (links.split_at_mut(links_before), loads.split_at_mut((cut - first_load) as usize));
    let ahead = ahead.split_at_mut(vectors_before);
    let earlier = Stretch { links: links.0, loads: loads.0, first_load, ahead: ahead.0 };
    let later = Stretch { links: links.1, loads: loads.1, first_load: cut, ahead: ahead.1 };
    let (tile, others) = if is_forwards { (earlier, later) } else { (later, earlier) };
    *rest = others;
    tile
}
