//! A network of named sites and lanes, and its model.

use std::iter::zip;

use super::sheet::{Sheet, quoted};
use crate::io::formulation::{FixedChargeNetwork, Lane, NamedLane, Totals};
use crate::io::names::make_writable;
use crate::model::Row;

const MAX_LANES: usize = 1_000_000;
/// The lanes' big-Ms are tightened in this many rounds. Each reaches one stage further.
const ROUNDS: usize = 8;

#[derive(Debug, Clone, PartialEq)]
pub struct Site {
    pub name: String,
    pub supply: f64,
    pub demand: f64,
    /// The row of the table in which its supply or demand stands.
    pub row: usize,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Network {
    pub sites: Vec<Site>,
    lanes: Vec<Lane>,
}

impl Network {
    pub fn add(&mut self, lane: Lane) -> Result<(), String> {
        if self.lanes.len() == MAX_LANES {
            return Err(format!("there are more lanes than the limit of {MAX_LANES}"));
        }
        self.lanes.push(lane);
        Ok(())
    }

    pub fn lanes(&self) -> &[Lane] {
        &self.lanes
    }

    /// Refuses what is surely a mistake in the tables. `sheet` holds the sites.
    pub fn check(&self, sheet: &Sheet) -> Result<(), String> {
        let Totals { supply, demand } = self.totals();
        if supply == 0.0 || demand == 0.0 {
            let what = if supply == 0.0 { "supply" } else { "demand" };
            return Err(format!("{}: no site has a {what}", sheet.place));
        }
        let mut next = vec![Vec::new(); self.sites.len()];
        self.lanes.iter().filter(|lane| lane.capacity > 0.0).for_each(|lane| next[lane.from].push(lane.to));
        let mut is_reached = vec![false; self.sites.len()];
        let mut open: Vec<usize> =
            (0..self.sites.len()).filter(|&site| self.sites[site].supply > 0.0).collect();
        while let Some(site) = open.pop() {
            open.extend(next[site].iter().filter(|&&to| !std::mem::replace(&mut is_reached[to], true)));
        }
        for (Site { name, supply, demand, row }, is_reached) in zip(&self.sites, is_reached) {
            if demand > supply && !is_reached {
                let cause =
                    format!("has a demand of {demand}, but no lane reaches it from a site with supply");
                return Err(sheet.at_row(*row, format!("{} {cause}", quoted(name))));
            }
        }
        Ok(())
    }

    /// Each lane's big-M: the most that it need carry. No cost is negative, so some optimum has no cycle of flow.
    fn big_ms(&self) -> Vec<f64> {
        let total = self.totals().demand;
        let mut bounds: Vec<f64> = self.lanes.iter().map(|lane| lane.capacity.min(total)).collect();
        for _ in 0..ROUNDS {
            let mut sent: Vec<f64> = self.sites.iter().map(|site| site.supply - site.demand).collect();
            let mut received: Vec<f64> = self.sites.iter().map(|site| site.demand).collect();
            for (lane, bound) in self.lanes.iter().zip(&bounds) {
                sent[lane.to] += bound;
                received[lane.from] += bound;
            }
            for (lane, bound) in self.lanes.iter().zip(&mut bounds) {
                *bound = bound.min(sent[lane.from]).min(received[lane.to]).max(0.0);
            }
        }
        bounds
    }

    /// `prefix(from,to)` for each lane, in a form that model and solution files can hold.
    fn lane_names(&self, prefix: &str) -> Vec<String> {
        let name =
            |lane: &Lane| format!("{prefix}({},{})", self.sites[lane.from].name, self.sites[lane.to].name);
        writable(self.lanes.iter().map(name).collect())
    }
}

impl FixedChargeNetwork for Network {
    fn summary(&self) -> String {
        format!("{} sites, {} lanes", self.sites.len(), self.lanes.len())
    }

    fn totals(&self) -> Totals {
        let total = |amount: fn(&Site) -> f64| self.sites.iter().map(amount).sum();
        Totals { supply: total(|site| site.supply), demand: total(|site| site.demand) }
    }

    fn site_names(&self) -> Vec<String> {
        self.sites.iter().map(|site| site.name.clone()).collect()
    }

    fn named_lanes(&self) -> Vec<NamedLane> {
        let names = zip(self.lane_names("flow"), zip(self.lane_names("open"), self.lane_names("link")));
        let lanes = zip(&self.lanes, self.big_ms()).map(|(&lane, capacity)| Lane { capacity, ..lane });
        let named = |(lane, (flow, (indicator, link)))| NamedLane { lane, flow, indicator, link };
        zip(lanes, names).map(named).collect()
    }

    /// Each site's outflow less its inflow, negated for a site that needs more than it has.
    fn balances(&self) -> Vec<(String, Row)> {
        let has_surplus = self.totals().has_surplus();
        let balance = |site: &Site| {
            let rhs = site.supply - site.demand;
            let lhs = if has_surplus { 0.0 - site.demand } else { rhs };
            Row { lhs, rhs, entries: Vec::new(), auxiliary: false }
        };
        let mut rows: Vec<Row> = self.sites.iter().map(balance).collect();
        for (x, lane) in self.lanes.iter().enumerate() {
            rows[lane.from].entries.push((x, 1.0));
            rows[lane.to].entries.push((x, -1.0));
        }
        let mut names = Vec::new();
        for (site, row) in self.sites.iter().zip(&mut rows) {
            // The LP format would write a row with two sides as two rows.
            if row.lhs <= 0.0 && row.lhs < row.rhs && row.entries.iter().all(|entry| entry.1 > 0.0) {
                row.lhs = f64::NEG_INFINITY;
            }
            let prefix = if row.rhs < 0.0 {
                *row = row.scaled(-1.0);
                "demand"
            } else if row.rhs > 0.0 {
                "supply"
            } else {
                "balance"
            };
            names.push(format!("{prefix}({})", site.name));
        }
        writable(names).into_iter().zip(rows).filter(|(_, row)| !row.entries.is_empty()).collect()
    }
}

/// LP is the strictest of the formats.
fn writable(mut names: Vec<String>) -> Vec<String> {
    make_writable(&mut names, "lp");
    names
}
