//! An assignment problem in whole weights, and its solutions.

use crate::tolerance::{CostScale, largest_ordinary_cost};

/// A way to serve a client at one site.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Choice {
    pub client: u32,
    pub weight: i32,
    pub cost: f64,
}

#[derive(Debug, Clone, Default)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Site {
    pub capacity: i32,
    /// The cost of opening the site, or `None` if it is always open.
    pub charge: Option<f64>,
    /// The choices by ascending client, with each client at most once.
    pub choices: Vec<Choice>,
}

/// Limits on the number of open sites.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Count {
    pub least: usize,
    pub most: usize,
}

#[derive(Debug, Clone)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Problem {
    pub clients: usize,
    pub sites: Vec<Site>,
    /// The limits on the open sites among those with a charge, if a row sets any.
    pub open: Option<Count>,
    /// The way from its costs to the user's objective.
    pub scale: CostScale,
    /// The median over the clients of the difference between their two lowest costs. Step sizes are multiples of it.
    pub typical_cost: f64,
    pub seed: u64,
}

#[derive(Debug, Clone)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Solution {
    /// The site of each client.
    pub site_of: Vec<u32>,
    /// Whether each site is open.
    pub is_open: Vec<bool>,
    pub cost: f64,
}

impl Site {
    /// Returns the place of a client among the choices.
    pub fn place(&self, client: u32) -> Option<usize> {
        self.choices.binary_search_by_key(&client, |choice| choice.client).ok()
    }
}

impl Problem {
    pub fn new(clients: usize, sites: Vec<Site>, open: Option<Count>, scale: CostScale, seed: u64) -> Self {
        let problem = Self { clients, sites, open, scale, typical_cost: 1.0, seed };
        let difference = |own: Vec<f64>| Some(own.iter().find(|&&cost| cost > own[0])? - own[0]);
        let mut differences: Vec<f64> = problem.likely_costs().into_iter().filter_map(difference).collect();
        if differences.is_empty() {
            differences.extend(problem.charges().filter(|&charge| charge > 0.0));
        }
        differences.sort_by(f64::total_cmp);
        Self { typical_cost: differences.get(differences.len() / 2).copied().unwrap_or(1.0), ..problem }
    }

    fn charges(&self) -> impl Iterator<Item = f64> {
        self.sites.iter().filter_map(|site| site.charge)
    }

    pub fn costs(&self) -> impl Iterator<Item = f64> {
        self.sites.iter().flat_map(|site| &site.choices).map(|choice| choice.cost).chain(self.charges())
    }

    /// No solution costs more than this.
    pub fn highest_cost(&self) -> f64 {
        let dearest = costs_by_client(self.clients, &self.sites).into_iter().filter_map(|mut own| own.pop());
        dearest.chain(self.charges()).map(f64::abs).sum()
    }

    /// Returns each client's costs in ascending order, without the prohibitive ones unless it has no other.
    pub fn likely_costs(&self) -> Vec<Vec<f64>> {
        let (mut costs, cheap) =
            (costs_by_client(self.clients, &self.sites), largest_ordinary_cost(self.costs()));
        costs.iter_mut().for_each(|own| own.truncate(own.partition_point(|&cost| cost <= cheap).max(1)));
        costs
    }

    /// Returns the cheapest solution that sends the clients to these sites, if there is one. The test is exact.
    pub fn solution(&self, site_of: Vec<u32>) -> Option<Solution> {
        let (mut loads, mut cost) = (vec![0; self.sites.len()], 0.0);
        let mut is_open: Vec<bool> = self.sites.iter().map(|site| site.charge.is_none()).collect();
        for client in 0..self.clients {
            let index = *site_of.get(client)? as usize;
            let site = self.sites.get(index)?;
            let choice = site.choices[site.place(client as u32)?];
            loads[index] += i64::from(choice.weight);
            (cost, is_open[index]) = (cost + choice.cost, true);
        }
        let charges =
            || self.sites.iter().enumerate().filter_map(|(index, site)| Some((index, site.charge?)));
        let mut idle: Vec<(usize, f64)> = charges().filter(|&(index, _)| !is_open[index]).collect();
        idle.sort_by(|a, b| a.1.total_cmp(&b.1));
        let Count { least, most } = self.open.unwrap_or(Count { least: 0, most: usize::MAX });
        let mut count = charges().count() - idle.len();
        for (index, charge) in idle {
            is_open[index] = count < least || (charge < 0.0 && count < most);
            count += usize::from(is_open[index]);
        }
        cost += charges().filter(|&(index, _)| is_open[index]).map(|(_, charge)| charge).sum::<f64>();
        let fits = self.sites.iter().zip(loads).all(|(site, load)| load <= site.capacity.into());
        (fits && (least..=most).contains(&count)).then_some(Solution { site_of, is_open, cost })
    }
}

/// Returns the costs of each client's choices in ascending order.
pub fn costs_by_client(clients: usize, sites: &[Site]) -> Vec<Vec<f64>> {
    let mut costs = vec![Vec::new(); clients];
    for choice in sites.iter().flat_map(|site| &site.choices) {
        costs[choice.client as usize].push(choice.cost);
    }
    costs.iter_mut().for_each(|own| own.sort_by(f64::total_cmp));
    costs
}
