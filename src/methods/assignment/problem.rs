//! An assignment problem in whole weights, and its solutions.

use crate::tolerance::{CostScale, cheap_costs};

/// A way to serve a client.
#[derive(Debug, Clone, Copy)]
pub struct Choice {
    pub client: u32,
    pub weight: i32,
    pub cost: f64,
}

#[derive(Debug, Clone, Default)]
pub struct Site {
    pub capacity: i32,
    /// What opening it costs. `None` if it is always open.
    pub charge: Option<f64>,
    /// By ascending client, each client once.
    pub choices: Vec<Choice>,
}

#[derive(Debug, Clone)]
pub struct Problem {
    pub clients: usize,
    pub sites: Vec<Site>,
    /// The least and the most sites with a charge that are open, if a row limits that.
    pub open: Option<[usize; 2]>,
    /// What its costs are in the user's objective.
    pub scale: CostScale,
}

#[derive(Debug, Clone)]
pub struct Solution {
    /// For each client.
    pub sites: Vec<u32>,
    /// For each site.
    pub is_open: Vec<bool>,
    pub cost: f64,
}

impl Site {
    /// The place of a client's choice.
    pub fn place(&self, client: u32) -> Option<usize> {
        self.choices.binary_search_by_key(&client, |choice| choice.client).ok()
    }
}

impl Problem {
    pub fn costs(&self) -> impl Iterator<Item = f64> {
        self.sites.iter().flat_map(|site| site.choices.iter().map(|choice| choice.cost).chain(site.charge))
    }

    /// For each client, the costs of its choices that are not prohibitive, or else the least, in ascending order.
    pub fn likely_costs(&self) -> Vec<Vec<f64>> {
        let (mut costs, cheap) = (self.costs_by_client(), cheap_costs(self.costs()));
        costs.iter_mut().for_each(|own| own.truncate(own.partition_point(|&cost| cost <= cheap).max(1)));
        costs
    }

    /// For each client, the costs of its choices in ascending order.
    pub fn costs_by_client(&self) -> Vec<Vec<f64>> {
        let mut costs = vec![Vec::new(); self.clients];
        for choice in self.sites.iter().flat_map(|site| &site.choices) {
            costs[choice.client as usize].push(choice.cost);
        }
        costs.iter_mut().for_each(|own| own.sort_by(f64::total_cmp));
        costs
    }

    /// The cheapest solution that sends the clients to these sites, if there is one. The test is exact.
    pub fn solution(&self, sites: Vec<u32>) -> Option<Solution> {
        let (mut loads, mut cost) = (vec![0; self.sites.len()], 0.0);
        let mut is_open: Vec<bool> = self.sites.iter().map(|site| site.charge.is_none()).collect();
        for (&index, client) in sites.iter().zip(0..) {
            let site = self.sites.get(index as usize)?;
            let choice = site.choices[site.place(client)?];
            loads[index as usize] += i64::from(choice.weight);
            (cost, is_open[index as usize]) = (cost + choice.cost, true);
        }
        let charges =
            || self.sites.iter().enumerate().filter_map(|(index, site)| Some((index, site.charge?)));
        let mut idle: Vec<(usize, f64)> = charges().filter(|site| !is_open[site.0]).collect();
        idle.sort_by(|a, b| a.1.total_cmp(&b.1));
        let ([least, most], mut count) =
            (self.open.unwrap_or([0, usize::MAX]), charges().count() - idle.len());
        for (index, charge) in idle {
            is_open[index] = count < least || (charge < 0.0 && count < most);
            count += usize::from(is_open[index]);
        }
        cost += charges().filter(|site| is_open[site.0]).map(|site| site.1).sum::<f64>();
        let fits = self.sites.iter().zip(loads).all(|(site, load)| load <= site.capacity.into());
        (fits && (least..=most).contains(&count)).then_some(Solution { sites, is_open, cost })
    }
}
