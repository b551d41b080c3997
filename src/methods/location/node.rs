//! What is decided at a node of the search, and what the node inherits from its parent's bounding.

use std::sync::Arc;

use super::counts::Count;
use super::cutsets::CutPool;
use super::problem::{Domain, Problem, members};
use crate::model::merge;
use crate::search;

/// An item of a 0-1 knapsack that is neither taken nor ruled out.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Choice {
    pub item: u32,
    /// The running average of the relaxed solutions, which tends to the item's value in the LP.
    pub share: f32,
}

/// The bounds that branching has left to an integer item outside the 0-1 knapsacks.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Narrowed {
    pub item: u32,
    pub lower: f64,
    pub upper: f64,
}

/// The branching on a site that made a node.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Branch {
    pub site: usize,
    /// Whether the node kept the larger configurations.
    pub is_up: bool,
    /// The share that the other configurations had.
    pub distance: f64,
}

#[derive(Debug, Clone, Copy)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub enum Phase {
    /// No step has worked on the node.
    New(Option<Branch>),
    /// The same, where the best multipliers are far from the node's, as after a branching on a count.
    Far,
    Root(RootProgress),
    /// A step has found a solution at the node, which must now be bounded under the lower limit.
    Begun,
}

#[derive(Debug, Clone, Copy)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct RootProgress {
    /// The rise in the bound that the next step of the multipliers aims at.
    pub aim: f64,
    pub ascents: u32,
    /// The rounds of cuts so far.
    pub rounds: u32,
    /// The root's bound when the steps last grew again.
    pub bound_at_restart: f64,
}

/// Checkpoints hold this.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Node {
    /// The configurations that each site has left.
    pub domains: Vec<Domain>,
    /// The range of the open sites in each counted stage.
    pub counts: Vec<Count>,
    /// The choices by ascending item.
    pub choices: Vec<Choice>,
    /// The items of 0-1 knapsacks that are fixed at 1.
    pub taken: Vec<u32>,
    pub narrowed: Vec<Narrowed>,
    /// No solution below the node that is within the limit costs less than this.
    pub bound: f64,
    pub multipliers: Vec<f64>,
    pub cuts: Arc<CutPool>,
    /// The running averages of the relaxed solutions: of each priced row's activity, and of each configuration's use.
    pub activities: Vec<f64>,
    pub shares: Vec<f32>,
    /// The core holds the items whose gain is at most this much below their knapsack's rate.
    pub margin: f64,
    pub phase: Phase,
}

impl Node {
    /// The root must be propagated before use.
    pub fn root(problem: &Problem) -> Self {
        let binary = problem.knapsacks.iter().filter(|knapsack| knapsack.units_per_load.is_some());
        let items = binary
            .flat_map(|knapsack| knapsack.items.clone())
            .filter(|&item| problem.variables[item].upper > 0.0);
        Self {
            domains: problem.sites.iter().map(|site| site.domain).collect(),
            counts: problem
                .counted_stages
                .iter()
                .map(|stage| Count { least: 0, most: stage.len() })
                .collect(),
            choices: items.map(|item| Choice { item: item as u32, share: 0.0 }).collect(),
            taken: Vec::new(),
            narrowed: Vec::new(),
            bound: f64::NEG_INFINITY,
            multipliers: problem.estimates.multipliers.clone(),
            cuts: Arc::default(),
            activities: Vec::new(),
            shares: vec![0.0; problem.configurations.len()],
            margin: problem.tuning().first_margin * problem.estimates.typical_gain,
            phase: Phase::New(None),
        }
    }

    /// Yields the items whose lower bound is above 0, with that bound.
    pub fn fixed(&self) -> impl Iterator<Item = (u32, f64)> {
        let raised = self.narrowed.iter().filter(|own| own.lower > 0.0).map(|own| (own.item, own.lower));
        self.taken.iter().map(|&item| (item, 1.0)).chain(raised)
    }

    /// Adds these amounts to the lower bounds of the items.
    pub fn values_with(
        &self,
        problem: &Problem,
        amounts: impl Iterator<Item = (u32, f64)>,
    ) -> Vec<(u32, f64)> {
        let mut values: Vec<(usize, f64)> =
            self.fixed().chain(amounts).map(|(item, own)| (item as usize, own)).collect();
        merge(&mut values);
        values
            .into_iter()
            .map(|(item, value)| (item as u32, problem.variables[item].cleaned(value)))
            .collect()
    }

    /// Returns the bounds of an item outside the 0-1 knapsacks.
    pub fn bounds(&self, problem: &Problem, item: u32) -> Narrowed {
        let whole = Narrowed { item, lower: 0.0, upper: problem.variables[item as usize].upper };
        self.narrowed.iter().copied().find(|own| own.item == item).unwrap_or(whole)
    }

    /// Fixes these choices at 1.
    pub fn take(&mut self, items: &[u32]) {
        let mut sorted = items.to_vec();
        sorted.sort_unstable();
        self.choices.retain(|choice| sorted.binary_search(&choice.item).is_err());
        self.taken.extend(sorted);
    }

    /// Takes each of these choices in turn, unless those before have served its client or filled its knapsack.
    pub fn take_what_fits(&mut self, problem: &Problem, items: impl Iterator<Item = u32>) {
        let (mut loads, mut is_served) = (self.loads(problem), vec![false; self.multipliers.len()]);
        let fits = |&item: &u32| {
            let (variable, row) = (&problem.variables[item as usize], problem.choice_row(item as usize));
            let knapsack = variable.knapsack as usize;
            let fits = variable.weight <= self.room_left(problem, knapsack, loads[knapsack])
                && !row.is_some_and(|row| std::mem::replace(&mut is_served[row], true));
            loads[knapsack] += if fits { variable.weight } else { 0.0 };
            fits
        };
        let items: Vec<u32> = items.filter(fits).collect();
        self.take(&items);
    }

    /// Returns the load that the lower bounds of its items put on each knapsack.
    pub fn loads(&self, problem: &Problem) -> Vec<f64> {
        let mut loads = vec![0.0; problem.knapsacks.len()];
        for (item, value) in self.fixed() {
            let variable = &problem.variables[item as usize];
            loads[variable.knapsack as usize] += variable.weight * value;
        }
        loads
    }

    /// Returns the most that a knapsack can hold beside a load, which is negative if it is closed.
    pub fn room_left(&self, problem: &Problem, knapsack: usize, load: f64) -> f64 {
        let knapsack = &problem.knapsacks[knapsack];
        let rooms = members(self.domains[knapsack.site]).filter_map(|place| knapsack.rooms[place]);
        rooms.map(|room| room.left_by(load).most).fold(f64::NEG_INFINITY, f64::max)
    }

    pub fn narrow(&mut self, bounds: Narrowed) {
        self.narrowed.retain(|own| own.item != bounds.item);
        self.narrowed.push(bounds);
    }

    /// Yields the sites that have more than one configuration left.
    pub fn undecided(&self) -> impl Iterator<Item = usize> {
        (0..self.domains.len()).filter(|&site| !self.domains[site].is_power_of_two())
    }

    /// Yields the places of the configurations that a site has left, with their shares.
    pub fn shares_of(&self, problem: &Problem, site: usize) -> impl Iterator<Item = (usize, f32)> + Clone {
        let shares = &self.shares[problem.sites[site].configurations.clone()];
        members(self.domains[site]).map(|place| (place, shares[place]))
    }

    /// Returns the place of each site's first configuration, which is its only one if the site is decided.
    pub fn configurations(&self) -> Vec<u8> {
        self.domains.iter().map(|domain| domain.trailing_zeros() as u8).collect()
    }
}

impl search::Node for Node {
    fn bound(&self) -> f64 {
        self.bound
    }

    fn is_new(&self) -> bool {
        matches!(self.phase, Phase::New(_) | Phase::Far)
    }

    fn memory(&self) -> usize {
        let of_sites = size_of_val(&self.domains[..]) + size_of_val(&self.shares[..]);
        let of_items =
            size_of_val(&self.choices[..]) + size_of_val(&self.taken[..]) + size_of_val(&self.narrowed[..]);
        of_sites + of_items + 2 * size_of_val(&self.multipliers[..])
    }
}
