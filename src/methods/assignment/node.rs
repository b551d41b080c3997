//! What is decided at a node of the search, and what is left.

use super::opening::Need;
use super::problem::Problem;

/// The site of a client that has none yet.
pub const NO_SITE: u32 = u32::MAX;

/// A choice that is still possible.
#[derive(Debug, Clone, Copy)]
pub struct Item {
    pub client: u32,
    pub site: u32,
    pub weight: i32,
    /// How often the recent relaxed solutions took it. That tends to its value in the LP.
    pub share: f32,
    pub cost: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum State {
    Open,
    Closed,
    Undecided,
}

#[derive(Debug, Clone, Copy)]
pub struct Place {
    pub state: State,
    /// What the assigned clients leave of the capacity.
    pub room: i32,
    /// The most of that which its items can use.
    pub usable: i64,
    /// Where its items end.
    pub end: usize,
    /// How often the recent relaxed solutions opened it.
    pub share: f32,
}

#[derive(Debug, Clone)]
pub struct Node {
    /// By site.
    pub items: Vec<Item>,
    /// For each site.
    pub places: Vec<Place>,
    /// For each client. One that has a site has the price 0.
    pub sites: Vec<u32>,
    pub prices: Vec<f64>,
    /// Of the assigned clients and the open sites.
    pub cost: f64,
    /// What the undecided sites must meet.
    pub need: Need,
    /// No solution below it that is within the limit costs less.
    pub bound: f64,
}

impl Node {
    /// It must be [settled](Self::settle) before use.
    pub fn root(problem: &Problem) -> Self {
        let (mut items, mut places) = (Vec::new(), Vec::new());
        for (own, site) in problem.sites.iter().zip(0..) {
            let all = own.choices.iter();
            items.extend(all.map(|c| Item {
                client: c.client,
                site,
                weight: c.weight,
                share: 0.0,
                cost: c.cost,
            }));
            let state = if own.charge.is_some() { State::Undecided } else { State::Open };
            places.push(Place { state, room: own.capacity, usable: 0, end: 0, share: 0.0 });
        }
        let price = |costs: Vec<f64>| costs.get(1).or(costs.first()).copied().unwrap_or(0.0);
        Self {
            items,
            places,
            sites: vec![NO_SITE; problem.clients],
            prices: problem.likely_costs().into_iter().map(price).collect(),
            cost: 0.0,
            need: Need::Capacity(0),
            bound: f64::NEG_INFINITY,
        }
    }

    /// Each site's number, and where its items are.
    pub fn ranges(&self) -> impl Iterator<Item = (usize, std::ops::Range<usize>)> {
        let ends = self.places.iter().map(|place| place.end);
        ends.scan(0, |start, end| Some(std::mem::replace(start, end)..end)).enumerate()
    }

    /// Returns false if the site is closed.
    pub fn open(&mut self, problem: &Problem, site: usize) -> bool {
        if self.places[site].state == State::Undecided {
            self.places[site].state = State::Open;
            self.cost += problem.sites[site].charge.unwrap_or(0.0);
        }
        self.places[site].state == State::Open
    }

    /// Returns false, and changes nothing, if that is no longer possible.
    pub fn assign(&mut self, problem: &Problem, item: Item) -> bool {
        let (client, site) = (item.client as usize, item.site as usize);
        let fits = self.sites[client] == NO_SITE
            && item.weight <= self.places[site].room
            && self.open(problem, site);
        if fits {
            (self.sites[client], self.prices[client]) = (item.site, 0.0);
            self.places[site].room -= item.weight;
            self.cost += item.cost;
        }
        fits
    }

    /// Drops the items that the decisions rule out, and assigns each client that has only one left.
    /// Returns false if no solution is left. Adds its steps to `work`.
    pub fn settle(&mut self, problem: &Problem, work: &mut u64) -> bool {
        // For each client, its items and the least weight among them.
        let mut clients = vec![(0, 0); self.sites.len()];
        loop {
            *work += 100 + 8 * self.items.len() as u64;
            let Self { items, places, sites, .. } = self;
            items.retain(|item| {
                let place = &places[item.site as usize];
                sites[item.client as usize] == NO_SITE
                    && place.state != State::Closed
                    && item.weight <= place.room
            });
            clients.fill((0, i32::MAX));
            for item in &*items {
                let own = &mut clients[item.client as usize];
                *own = (own.0 + 1, own.1.min(item.weight));
            }
            let forced: Vec<Item> =
                items.iter().filter(|item| clients[item.client as usize].0 == 1).copied().collect();
            if sites.iter().zip(&clients).any(|(&site, own)| site == NO_SITE && own.0 == 0) {
                return false;
            } else if forced.is_empty() {
                break;
            } else if !forced.into_iter().all(|item| self.assign(problem, item)) {
                return false;
            }
        }
        let (mut end, mut open, mut need) = (0, 0, 0);
        for (place, site) in self.places.iter_mut().zip(0..) {
            let own = self.items[end..].iter().take_while(|item| item.site == site);
            end += own.clone().count();
            (place.end, place.usable) =
                (end, own.map(|item| i64::from(item.weight)).sum::<i64>().min(place.room.into()));
            open += usize::from(place.state == State::Open && problem.sites[site as usize].charge.is_some());
            need -= if place.state == State::Open { place.usable } else { 0 };
        }
        need += clients.iter().filter(|own| own.0 > 0).map(|own| i64::from(own.1)).sum::<i64>();
        self.need = match problem.open {
            Some([_, most]) if open > most => return false,
            Some(range) => Need::Count(range.map(|count| count.saturating_sub(open))),
            None => Need::Capacity(need),
        };
        true
    }

    /// Roughly what it holds, in bytes.
    pub fn memory(&self) -> usize {
        size_of_val(&self.items[..]) + size_of_val(&self.places[..]) + 12 * self.sites.len()
    }
}
