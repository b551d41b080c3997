//! One sweep over the links, which makes the two ends of each agree on what its loads cost.
//!
//! A load's *rise* at one end is what the node's cheapest pattern with that load costs above its cheapest of all.
//! The sweep moves half of the difference between the two rises from one share to the other, so that the load's
//! cost stays the same. On its own that never lowers the bound, but soon stalls. So each move also repeats a part
//! of the one before.
//!
//! All is integer arithmetic. Shares count from their floors, so none is negative, and a cost that is cut down to
//! [`HIGHEST`] only weakens the bound.

use fearless_simd::{Level, Simd, dispatch};

use super::loads::{Link, Load, Loads};
use super::tables::{Buffers, HIGHEST, LANES, Lanes, Long, Short, Step};

/// A move repeats so many 32nds of the one before. From 20 on, the moves begin to grow without bound.
const MOMENTUM: i32 = 18;
/// A higher rise counts as this one, since a load that no pattern has would otherwise move costs without bound.
const MOST_RISE: i32 = super::TYPICAL as i32;
/// Tables come in blocks of so many vectors: the small ones if at most one node in `FEW` needs several.
const SMALL: usize = 3;
const LARGE: usize = 7;
const FEW: usize = 10;

/// The work counted for a link with so many loads, whose two tables have so many vectors together.
pub fn work_of_link(loads: u64, vectors: u64) -> u64 {
    (loads + 2) * (12 + vectors) / 2
}

/// The tables of a node.
#[derive(Debug, Clone, Copy, Default)]
struct Place {
    /// Where its table of the passed links starts, with the block before it.
    start: usize,
    vectors: usize,
    target: usize,
    /// No pattern of the node costs less.
    least: i32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    /// The sweep has not reached its last link.
    Paused,
    /// It has, and no solution within the limit costs less than this.
    Bound(i64),
    /// No solution is within the limit.
    Closed,
}

/// The tables of some [`Loads`], and how far the current sweep has come.
#[derive(Debug, Default)]
pub struct Sweeper {
    places: Vec<Place>,
    passed: Vec<i32>,
    /// A table for each end of each link, and the number of vectors in those.
    ahead: Vec<Lanes>,
    length: usize,
    next: [Vec<Lanes>; 2],
    /// The length of each table is a multiple of so many vectors.
    block: usize,
    /// The number of sweeps finished. The first runs backwards and only fills the tables.
    pub sweeps: usize,
    /// The number of links that the current sweep has passed, and of the vectors of their tables.
    links_done: usize,
    vectors_done: usize,
    /// The offset plus the least cost at each node.
    bound: i64,
}

impl Sweeper {
    /// Starts anew for these loads. Until the next start, only sweeps may change them.
    pub fn start(&mut self, loads: &Loads) {
        let longest = loads.targets.iter().max().map_or(0, |&target| usize::from(target)) / LANES + 1;
        let long = loads.targets.iter().filter(|&&target| usize::from(target) >= SMALL * LANES).count();
        self.block = if FEW * long <= loads.targets.len() { SMALL } else { LARGE };
        self.places.clear();
        let mut start = 0;
        for target in loads.targets.iter().map(|&target| usize::from(target)) {
            let vectors = (target / LANES + 1).next_multiple_of(self.block);
            self.places.push(Place { start, vectors, target, least: 0 });
            start += (vectors + 2 * self.block) * LANES;
        }
        self.passed.resize(start, HIGHEST);
        let ends = loads.links.iter().flat_map(|link| link.ends);
        self.length = ends.map(|node| self.places[node as usize].vectors).sum();
        self.ahead.resize(self.ahead.len().max(self.length), Lanes::default());
        self.next.iter_mut().for_each(|next| next.resize(longest + self.block, Lanes::default()));
        (self.sweeps, self.links_done, self.vectors_done) = (0, 0, 0);
    }

    pub fn is_between_sweeps(&self) -> bool {
        self.links_done == 0
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.ahead[..])
    }

    /// Goes on with the current sweep until it ends, or `work` has passed `pause`. Loads that no solution within
    /// the limit can have are removed.
    pub fn sweep(&mut self, loads: &mut Loads, limit: i64, work: &mut u64, pause: u64) -> Outcome {
        let (is_forwards, padding) = (self.sweeps % 2 == 1, self.block * LANES);
        let at =
            |place: &Place, is_full: bool| place.start + padding + if is_full { place.target } else { 0 };
        if self.is_between_sweeps() {
            self.passed.fill(HIGHEST);
            self.places.iter().for_each(|place| self.passed[at(place, !is_forwards)] = 0);
            *work += (self.passed.len() / LANES) as u64;
        }
        let is_open = dispatch!(Level::new(), simd => self.pass(simd, loads, limit, work, pause));
        if !is_open {
            return Outcome::Closed;
        } else if self.links_done < loads.links.len() {
            return Outcome::Paused;
        }
        (self.sweeps, self.links_done, self.vectors_done) = (self.sweeps + 1, 0, 0);
        self.places.iter_mut().for_each(|place| place.least = self.passed[at(place, is_forwards)]);
        self.bound = loads.offset + self.places.iter().map(|place| i64::from(place.least)).sum::<i64>();
        if self.bound > limit { Outcome::Closed } else { Outcome::Bound(self.bound) }
    }

    /// Returns false if a link has lost all its loads.
    #[inline(always)]
    fn pass<S: Simd>(&mut self, simd: S, loads: &mut Loads, limit: i64, work: &mut u64, pause: u64) -> bool {
        let (count, is_forwards, only_fills) = (loads.links.len(), self.sweeps % 2 == 1, self.sweeps == 0);
        let Self {
            ref mut places,
            ref mut passed,
            ref mut ahead,
            next: [ref mut low_next, ref mut high_next],
            ..
        } = *self;
        let (mut done, mut vectors_done, mut bound, mut spent) =
            (self.links_done, self.vectors_done, self.bound, *work);
        while done < count {
            let link = &mut loads.links[if is_forwards { done } else { count - 1 - done }];
            let (low, high) = (places[link.ends[0] as usize], places[link.ends[1] as usize]);
            let vectors = low.vectors + high.vectors;
            let first = if is_forwards { vectors_done } else { self.length - vectors_done - vectors };
            let ahead = ahead[first..][..vectors].split_at_mut(low.vectors);
            let passed = passed.split_at_mut(high.start);
            let buffers = [
                Buffers {
                    passed: &mut passed.0[low.start..],
                    ahead: ahead.0,
                    next: low_next,
                    target: low.target,
                    is_forwards,
                },
                Buffers {
                    passed: passed.1,
                    ahead: ahead.1,
                    next: high_next,
                    target: high.target,
                    is_forwards,
                },
            ];
            let own = &mut loads.all[link.loads.start as usize..link.loads.end as usize];
            let room = (!only_fills)
                .then(|| limit.saturating_sub(bound).clamp(i32::MIN.into(), i32::MAX.into()) as i32);
            let before = [low.least, high.least];
            let least = match (self.block, vectors == 2 * self.block) {
                (SMALL, true) => visit::<S, Short<S, SMALL>>(simd, buffers, before, link, own, room),
                (SMALL, false) => visit::<S, Long<S, SMALL>>(simd, buffers, before, link, own, room),
                (_, true) => visit::<S, Short<S, LARGE>>(simd, buffers, before, link, own, room),
                (_, false) => visit::<S, Long<S, LARGE>>(simd, buffers, before, link, own, room),
            };
            spent += work_of_link(own.len() as u64, vectors as u64) >> u32::from(only_fills);
            if link.loads.is_empty() {
                *work = spent;
                return false;
            }
            loads.offset += i64::from(link.floors[0]) + i64::from(link.floors[1]);
            bound += i64::from(least[0] - low.least) + i64::from(least[1] - high.least);
            places[link.ends[0] as usize].least = least[0] - link.floors[0];
            places[link.ends[1] as usize].least = least[1] - link.floors[1];
            (done, vectors_done) = (done + 1, vectors_done + vectors);
            if spent > pause {
                break;
            }
        }
        (self.links_done, self.vectors_done, self.bound, *work) = (done, vectors_done, bound, spent);
        true
    }
}

/// Takes the tables at both ends over a link, and sets its floors. With `room`, which is the limit less the bound, it
/// also moves shares and removes loads. Returns the least cost at each end, before the new floor is taken off.
#[inline(always)]
fn visit<'a, S: Simd, T: Step<'a, S>>(
    simd: S,
    [low, high]: [Buffers<'a>; 2],
    before: [i32; 2],
    link: &mut Link,
    loads: &mut [Load],
    room: Option<i32>,
) -> [i32; 2] {
    let targets = [low.target, high.target];
    let (mut low, mut high) = (T::new(simd, low), T::new(simd, high));
    let (mut kept, mut floors, mut least) = (0, [HIGHEST; 2], [2 * HIGHEST; 2]);
    for place in 0..loads.len() {
        let mut load = loads[place];
        let weights = [usize::from(load.weights[0]), usize::from(load.weights[1])];
        if weights[0] > targets[0] || weights[1] > targets[1] {
            continue;
        }
        let mut shares =
            [(load.shares[0] - link.floors[0]).min(HIGHEST), (load.shares[1] - link.floors[1]).min(HIGHEST)];
        if let Some(room) = room {
            let completions = [low.completion(weights[0]), high.completion(weights[1])];
            let rises = [shares[0] + completions[0] - before[0], shares[1] + completions[1] - before[1]];
            load.excess = rises[0] + rises[1];
            if load.excess > room {
                continue;
            }
            let difference = rises[0].clamp(-MOST_RISE, MOST_RISE) - rises[1].clamp(-MOST_RISE, MOST_RISE);
            load.momentum = (16 * difference + MOMENTUM * load.momentum + 16) >> 5;
            shares = [shares[0] - load.momentum, shares[1] + load.momentum];
            least = [least[0].min(shares[0] + completions[0]), least[1].min(shares[1] + completions[1])];
        }
        floors = [floors[0].min(shares[0]), floors[1].min(shares[1])];
        low.offer(weights[0], shares[0]);
        high.offer(weights[1], shares[1]);
        loads[kept] = Load { shares, ..load };
        kept += 1;
    }
    (link.loads.end, link.floors) = (link.loads.start + kept as u32, floors);
    low.finish(floors[0]);
    high.finish(floors[1]);
    least
}
