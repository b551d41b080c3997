//! The tables of all nodes at one point of a sweep, and how they advance over some links.
//!
//! A load's *rise* at one end is what the node's cheapest pattern with that load costs above its cheapest of all.
//! At each link, half of the difference between the two rises moves from one share to the other, so that the load's
//! cost stays the same. On its own that never lowers the bound, but soon stalls. So each move also repeats a part
//! of the one before.
//!
//! All is integer arithmetic. Shares count from their floors, so none is negative, and a cost that is cut down to
//! [`HIGHEST`] only weakens the bound.

use fearless_simd::{Level, Simd, dispatch};

use super::loads::{Link, Load};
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

/// Some consecutive links with their loads, and with a table of the links ahead for each of their ends.
#[derive(Debug, Default)]
pub struct Stretch<'a> {
    pub links: &'a mut [Link],
    pub loads: &'a mut [Load],
    /// The place of the first of those loads among all.
    pub first_load: u32,
    pub ahead: &'a mut [Lanes],
}

/// What a front is to do on a stretch.
#[derive(Debug, Clone, Copy)]
pub struct Course {
    pub is_forwards: bool,
    /// The limit less the bound, or `None` if only the tables are to be filled.
    pub room: Option<i64>,
    /// The front stops once it has done more work than this.
    pub work: u64,
}

/// What a front has done.
#[derive(Debug, Clone, Copy, Default)]
pub struct Advance {
    pub links: usize,
    /// The number of vectors in the tables of those links.
    pub vectors: usize,
    pub work: u64,
    /// By how much the bound has risen, and the sum of the new floors.
    pub rise: i64,
    pub floors: i64,
    /// Whether a link has lost all its loads.
    pub is_closed: bool,
}

impl Advance {
    pub fn and(self, other: Self) -> Self {
        Self {
            links: self.links + other.links,
            vectors: self.vectors + other.vectors,
            work: self.work + other.work,
            rise: self.rise + other.rise,
            floors: self.floors + other.floors,
            is_closed: self.is_closed || other.is_closed,
        }
    }
}

#[derive(Debug, Clone, Default)]
pub struct Front {
    places: Vec<Place>,
    passed: Vec<i32>,
    next: [Vec<Lanes>; 2],
    /// The length of each table is a multiple of so many vectors.
    block: usize,
}

impl Front {
    /// Makes room for nodes with these targets.
    pub fn lay_out(&mut self, targets: &[u16]) {
        let longest = targets.iter().max().map_or(0, |&target| usize::from(target)) / LANES + 1;
        let long = targets.iter().filter(|&&target| usize::from(target) >= SMALL * LANES).count();
        self.block = if FEW * long <= targets.len() { SMALL } else { LARGE };
        self.places.clear();
        let mut start = 0;
        for target in targets.iter().map(|&target| usize::from(target)) {
            let vectors = (target / LANES + 1).next_multiple_of(self.block);
            self.places.push(Place { start, vectors, target, least: 0 });
            start += (vectors + 2 * self.block) * LANES;
        }
        self.passed.resize(start, HIGHEST);
        self.next.iter_mut().for_each(|next| next.resize(longest + self.block, Lanes::default()));
    }

    /// The number of vectors in the tables at the two ends of a link.
    pub fn vectors(&self, link: &Link) -> usize {
        link.ends.iter().map(|&node| self.places[node as usize].vectors).sum()
    }

    /// Where a node's table has the sum 0, or its target.
    fn entry(&self, place: &Place, is_full: bool) -> usize {
        place.start + self.block * LANES + if is_full { place.target } else { 0 }
    }

    /// Empties the tables for a sweep, and returns the work of that.
    pub fn begin(&mut self, is_forwards: bool) -> u64 {
        self.passed.fill(HIGHEST);
        for node in 0..self.places.len() {
            let entry = self.entry(&self.places[node], !is_forwards);
            self.passed[entry] = 0;
        }
        (self.passed.len() / LANES) as u64
    }

    /// Reads the cost of each node's cheapest pattern after a sweep, and returns their sum.
    pub fn end(&mut self, is_forwards: bool) -> i64 {
        for node in 0..self.places.len() {
            self.places[node].least = self.passed[self.entry(&self.places[node], is_forwards)];
        }
        self.places.iter().map(|place| i64::from(place.least)).sum()
    }

    /// Takes over a node's table from a copy of this front.
    pub fn adopt(&mut self, other: &Self, node: usize) {
        let place = other.places[node];
        let table = self.entry(&place, false)..self.entry(&place, false) + place.vectors * LANES;
        self.passed[table.clone()].copy_from_slice(&other.passed[table]);
        self.places[node] = place;
    }

    /// Passes the links of a stretch, and removes the loads whose excess is more than the room.
    pub fn advance(&mut self, stretch: Stretch, course: Course) -> Advance {
        dispatch!(Level::new(), simd => self.pass(simd, stretch, course))
    }

    #[inline(always)]
    fn pass<S: Simd>(&mut self, simd: S, stretch: Stretch, course: Course) -> Advance {
        let (Stretch { links, loads, first_load, ahead }, is_forwards) = (stretch, course.is_forwards);
        let Self { ref mut places, ref mut passed, next: [ref mut low_next, ref mut high_next], block } =
            *self;
        let (count, length, mut done) = (links.len(), ahead.len(), Advance::default());
        while done.links < count && done.work <= course.work {
            let link = &mut links[if is_forwards { done.links } else { count - 1 - done.links }];
            let (low, high) = (places[link.ends[0] as usize], places[link.ends[1] as usize]);
            let vectors = low.vectors + high.vectors;
            let first = if is_forwards { done.vectors } else { length - done.vectors - vectors };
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
            let own = &mut loads[(link.loads.start - first_load) as usize..][..link.loads.len()];
            let room = course
                .room
                .map(|room| room.saturating_sub(done.rise).clamp(i32::MIN.into(), i32::MAX.into()) as i32);
            let before = [low.least, high.least];
            let least = match (block, vectors == 2 * block) {
                (SMALL, true) => visit::<S, Short<S, SMALL>>(simd, buffers, before, link, own, room),
                (SMALL, false) => visit::<S, Long<S, SMALL>>(simd, buffers, before, link, own, room),
                (_, true) => visit::<S, Short<S, LARGE>>(simd, buffers, before, link, own, room),
                (_, false) => visit::<S, Long<S, LARGE>>(simd, buffers, before, link, own, room),
            };
            done.work += work_of_link(own.len() as u64, vectors as u64) >> u32::from(room.is_none());
            if link.loads.is_empty() {
                return Advance { is_closed: true, ..done };
            }
            done.floors += i64::from(link.floors[0]) + i64::from(link.floors[1]);
            done.rise += i64::from(least[0] - low.least) + i64::from(least[1] - high.least);
            places[link.ends[0] as usize].least = least[0] - link.floors[0];
            places[link.ends[1] as usize].least = least[1] - link.floors[1];
            (done.links, done.vectors) = (done.links + 1, done.vectors + vectors);
        }
        done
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
