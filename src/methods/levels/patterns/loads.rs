//! The loads that the arcs may still carry, with each load's cost split between the two ends of its arc.

use std::ops::Range;

use crate::methods::levels::model::LevelModel;

/// One way to use an arc.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Load {
    /// The level, or the lower end of the cell. The unused arc has none.
    pub level: Option<u32>,
    pub amount: i32,
    /// What the load adds to the sum at each end of its arc.
    pub weights: [u16; 2],
    /// The share of its cost that each end pays, counted from the arc's [`Link::floors`].
    pub shares: [i32; 2],
    /// The cost that the last sweep moved from the first end to the second.
    pub momentum: i32,
    /// By how much the bound would have risen in the last sweep, had the arc been made to carry this load.
    pub excess: i32,
}

/// An arc with its loads.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Link {
    pub arc: u32,
    /// The links of a [tile](super::tiles) follow each other.
    pub tile: u32,
    /// Two different nodes, in ascending order.
    pub ends: [u32; 2],
    /// The places of its loads in [`Loads::all`]. They are in the order of their levels.
    pub loads: Range<u32>,
    /// No share at an end is below its floor, and only what is above the floor counts.
    pub floors: [i32; 2],
}

/// A solution takes one load of each link, so that the weights at each node add up to its target. It costs at
/// least the offset plus the shares of those loads.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Loads {
    pub links: Vec<Link>,
    pub all: Vec<Load>,
    pub targets: Vec<u16>,
    pub offset: i64,
    /// The level and the amount of each used arc that has only one load left, and so is no link any more.
    pub taken: Vec<(u32, i32)>,
}

impl Loads {
    pub fn of(&self, link: &Link) -> &[Load] {
        &self.all[link.loads.start as usize..link.loads.end as usize]
    }

    /// Returns a copy with only the loads that `keeps` accepts, given their arcs. Arcs with a single load are taken
    /// out. Returns `None` if that plainly leaves no solution.
    pub fn narrowed(&self, keeps: impl Fn(u32, &Load) -> bool) -> Option<Self> {
        let mut new = Self {
            links: Vec::with_capacity(self.links.len()),
            all: Vec::with_capacity(self.links.iter().map(|link| link.loads.len()).sum()),
            targets: self.targets.clone(),
            offset: self.offset,
            taken: self.taken.clone(),
        };
        for link in &self.links {
            let first = new.all.len();
            new.all.extend(self.of(link).iter().filter(|load| keeps(link.arc, load)));
            match new.all[first..] {
                [] => return None,
                [load] => {
                    new.take(link, &load)?;
                    new.all.pop();
                }
                _ => new.links.push(Link { loads: first as u32..new.all.len() as u32, ..*link }),
            }
        }
        Some(new)
    }

    fn take(&mut self, link: &Link, load: &Load) -> Option<()> {
        for end in 0..2 {
            let target = &mut self.targets[link.ends[end] as usize];
            *target = target.checked_sub(load.weights[end])?;
            self.offset += i64::from(load.shares[end] - link.floors[end]);
        }
        self.taken.extend(load.level.map(|level| (level, load.amount)));
        Some(())
    }

    /// The share of the links that have a single load.
    pub fn decided_share(&self) -> f64 {
        self.links.iter().filter(|link| link.loads.len() == 1).count() as f64 / self.links.len().max(1) as f64
    }

    /// The load of a link that had the least excess in the last sweep.
    pub fn best_of(&self, link: &Link) -> Option<&Load> {
        self.of(link).iter().min_by_key(|load| load.excess)
    }

    /// The levels and amounts of the used arcs, if the best loads of all links meet the targets.
    pub fn agreement(&self) -> Option<Vec<(u32, i32)>> {
        let mut rest = Self { targets: self.targets.clone(), ..Self::default() };
        for link in &self.links {
            rest.take(link, self.best_of(link)?)?;
        }
        rest.targets.iter().all(|&target| target == 0).then(|| [&self.taken[..], &rest.taken].concat())
    }

    /// The levels of all loads, taken or not, each once.
    pub fn levels(&self) -> impl Iterator<Item = u32> {
        let runs = self.links.iter().flat_map(|link| self.of(link).chunk_by(|a, b| a.level == b.level));
        runs.filter_map(|same| same[0].level).chain(self.taken.iter().map(|taken| taken.0))
    }

    /// The arcs that cannot stay unused.
    pub fn used_arcs(&self, model: &LevelModel) -> impl Iterator<Item = u32> {
        let links = self.links.iter().filter(|link| self.of(link).iter().all(|load| load.level.is_some()));
        links.map(|link| link.arc).chain(self.taken.iter().map(|taken| model.levels[taken.0 as usize].arc))
    }

    /// The offset plus the shares of a solution, given the level and the amount of each arc that it uses. Returns
    /// `None` if one of its loads is gone.
    #[cfg(test)]
    pub fn least_cost(&self, model: &LevelModel, used: &[(u32, i32)]) -> Option<i64> {
        let on = |arc| used.iter().find(|own| model.levels[own.0 as usize].arc == arc).copied();
        let rest = self.narrowed(|arc, load| load.level.map(|level| (level, load.amount)) == on(arc))?;
        let is_same = rest.taken.len() == used.len() && used.iter().all(|own| rest.taken.contains(own));
        (is_same && rest.open_nodes() == 0).then_some(rest.offset)
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.links[..]) + size_of_val(&self.all[..]) + size_of_val(&self.taken[..])
    }
}
