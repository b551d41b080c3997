//! Sweeps over the links, forwards and backwards in turn, which make the two ends of each agree on what its loads cost.

use super::front::{Advance, Course, Front, Stretch};
use super::loads::Loads;
use super::tables::Lanes;
use super::tiles::Team;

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
    front: Front,
    team: Team,
    /// A table for each end of each link, and the number of vectors in those.
    ahead: Vec<Lanes>,
    length: usize,
    /// The number of sweeps finished. The first runs backwards and only fills the tables.
    pub sweeps: usize,
    /// The number of links that the current sweep has passed, and of the vectors of their tables.
    links_done: usize,
    vectors_done: usize,
    /// The offset plus the least cost at each node.
    bound: i64,
}

impl Sweeper {
    /// Starts anew for these loads, on so many threads of the caller's pool. Until the next start, only sweeps may
    /// change the loads.
    pub fn start(&mut self, loads: &Loads, threads: usize) {
        self.front.lay_out(&loads.targets);
        self.team = Team::new(threads, loads.targets.len());
        self.length = loads.links.iter().map(|link| self.front.vectors(link)).sum();
        self.ahead.resize(self.ahead.len().max(self.length), Lanes::default());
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
        let (count, is_forwards) = (loads.links.len(), self.sweeps % 2 == 1);
        if self.is_between_sweeps() {
            *work += self.front.begin(is_forwards);
        }
        while self.links_done < count {
            let (links, ahead) = match is_forwards {
                true => (self.links_done..count, self.vectors_done..self.length),
                false => (0..count - self.links_done, 0..self.length - self.vectors_done),
            };
            let (links, ahead) = (&mut loads.links[links], &mut self.ahead[ahead]);
            let rest = Stretch { links, loads: &mut loads.all, first_load: 0, ahead };
            let room = (self.sweeps > 0).then(|| limit.saturating_sub(self.bound));
            let course = Course { is_forwards, room, work: pause.saturating_sub(*work) };
            let Advance { links, vectors, work: spent, rise, floors, is_closed } =
                self.team.advance(&mut self.front, rest, course);
            (self.links_done, self.vectors_done) = (self.links_done + links, self.vectors_done + vectors);
            (self.bound, loads.offset, *work) = (self.bound + rise, loads.offset + floors, *work + spent);
            if is_closed {
                return Outcome::Closed;
            } else if *work > pause && self.links_done < count {
                return Outcome::Paused;
            }
        }
        (self.sweeps, self.links_done, self.vectors_done) = (self.sweeps + 1, 0, 0);
        self.bound = loads.offset + self.front.end(is_forwards);
        if self.bound > limit { Outcome::Closed } else { Outcome::Bound(self.bound) }
    }
}
