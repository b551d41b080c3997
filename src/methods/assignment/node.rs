//! What is decided at a node of the search, and what is left.

use super::opening::Need;
use super::problem::{Count, Problem};

/// The site of a client that has none yet.
pub const NO_SITE: u32 = u32::MAX;

/// A choice that is still possible.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Item {
    pub client: u32,
    pub site: u32,
    pub weight: i32,
    /// The running average of the relaxed solutions, which tends to the choice's value in the LP.
    pub share: f32,
    pub cost: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub enum Decision {
    Open,
    Closed,
    Undecided,
}

#[derive(Debug, Clone, Copy)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct SiteState {
    pub decision: Decision,
    /// What the assigned clients leave of the capacity.
    pub room: i32,
    /// The most of that room which the site's items can use.
    pub usable: i64,
    /// The end of the site's range in [`Node::items`].
    pub end: usize,
    /// The running average of whether the relaxed solutions opened the site.
    pub share: f32,
}

#[derive(Debug, Clone)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Node {
    /// The items, sorted by site.
    pub items: Vec<Item>,
    pub sites: Vec<SiteState>,
    /// The site of each client, or [`NO_SITE`].
    pub site_of: Vec<u32>,
    /// The Lagrangian multiplier of each client's row. It is 0 for a client that has a site.
    pub multipliers: Vec<f64>,
    /// The cost of the assigned clients and the open sites.
    pub cost: f64,
    /// What the undecided sites must meet.
    pub need: Need,
    /// No solution below the node that is within the limit costs less than this.
    pub bound: f64,
}

/// The items that one client has left.
#[derive(Clone, Copy)]
struct ClientItems {
    count: u32,
    least_weight: i32,
}

impl ClientItems {
    const NONE: Self = Self { count: 0, least_weight: i32::MAX };
}

impl Node {
    /// The root must be [propagated](Self::propagate) before use.
    pub fn root(problem: &Problem) -> Self {
        let (mut items, mut sites) = (Vec::new(), Vec::new());
        for (own, site) in problem.sites.iter().zip(0..) {
            let all = own.choices.iter();
            items.extend(all.map(|c| Item {
                client: c.client,
                site,
                weight: c.weight,
                share: 0.0,
                cost: c.cost,
            }));
            let decision = if own.charge.is_some() { Decision::Undecided } else { Decision::Open };
            sites.push(SiteState { decision, room: own.capacity, usable: 0, end: 0, share: 0.0 });
        }
        let multiplier = |costs: Vec<f64>| costs.get(1).or(costs.first()).copied().unwrap_or(0.0);
        Self {
            items,
            sites,
            site_of: vec![NO_SITE; problem.clients],
            multipliers: problem.likely_costs().into_iter().map(multiplier).collect(),
            cost: 0.0,
            need: Need::Capacity(0),
            bound: f64::NEG_INFINITY,
        }
    }

    /// Yields each site's number, and the range of its items.
    pub fn ranges(&self) -> impl Iterator<Item = (usize, std::ops::Range<usize>)> {
        let ends = self.sites.iter().map(|state| state.end);
        ends.scan(0, |start, end| Some(std::mem::replace(start, end)..end)).enumerate()
    }

    /// Opens the site. Returns false if it is closed.
    pub fn open(&mut self, problem: &Problem, site: usize) -> bool {
        if self.sites[site].decision == Decision::Undecided {
            self.sites[site].decision = Decision::Open;
            self.cost += problem.sites[site].charge.unwrap_or(0.0);
        }
        self.sites[site].decision == Decision::Open
    }

    /// Sends the item's client to its site. Returns false, and changes nothing, if that is no longer possible.
    pub fn assign(&mut self, problem: &Problem, item: Item) -> bool {
        let (client, site) = (item.client as usize, item.site as usize);
        let fits = self.site_of[client] == NO_SITE
            && item.weight <= self.sites[site].room
            && self.open(problem, site);
        if fits {
            (self.site_of[client], self.multipliers[client]) = (item.site, 0.0);
            self.sites[site].room -= item.weight;
            self.cost += item.cost;
        }
        fits
    }

    /// Drops the items that the decisions rule out, and assigns each client that has only one left.
    /// Returns false if no solution is left. Adds its work to `work`.
    pub fn propagate(&mut self, problem: &Problem, work: &mut u64) -> bool {
        let mut clients = vec![ClientItems::NONE; self.site_of.len()];
        loop {
            *work += 100 + 8 * self.items.len() as u64;
            let Self { items, sites, site_of, .. } = self;
            items.retain(|item| {
                let state = &sites[item.site as usize];
                site_of[item.client as usize] == NO_SITE
                    && state.decision != Decision::Closed
                    && item.weight <= state.room
            });
            clients.fill(ClientItems::NONE);
            for item in &*items {
                let own = &mut clients[item.client as usize];
                *own = ClientItems { count: own.count + 1, least_weight: own.least_weight.min(item.weight) };
            }
            let forced: Vec<Item> =
                items.iter().filter(|item| clients[item.client as usize].count == 1).copied().collect();
            if site_of.iter().zip(&clients).any(|(&site, own)| site == NO_SITE && own.count == 0) {
                return false;
            } else if forced.is_empty() {
                break;
            } else if !forced.into_iter().all(|item| self.assign(problem, item)) {
                return false;
            }
        }
        let (mut end, mut open, mut need) = (0, 0, 0);
        for (state, site) in self.sites.iter_mut().zip(0..) {
            let own = self.items[end..].iter().take_while(|item| item.site == site);
            end += own.clone().count();
            (state.end, state.usable) =
                (end, own.map(|item| i64::from(item.weight)).sum::<i64>().min(state.room.into()));
            open += usize::from(
                state.decision == Decision::Open && problem.sites[site as usize].charge.is_some(),
            );
            need -= if state.decision == Decision::Open { state.usable } else { 0 };
        }
        need +=
            clients.iter().filter(|own| own.count > 0).map(|own| i64::from(own.least_weight)).sum::<i64>();
        self.need = match problem.open {
            Some(count) if open > count.most => return false,
            Some(Count { least, most }) => {
                Need::Count(Count { least: least.saturating_sub(open), most: most - open })
            }
            None => Need::Capacity(need),
        };
        true
    }

    /// Estimates the bytes that the node holds.
    pub fn memory(&self) -> usize {
        size_of_val(&self.items[..]) + size_of_val(&self.sites[..]) + 12 * self.site_of.len()
    }
}
