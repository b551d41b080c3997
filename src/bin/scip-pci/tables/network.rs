//! A network of named sites and lanes, and its model.

use scip_pci::internals::{Column, Route, Routes, Row, Solver};

use super::sheet::{Sheet, quoted};
use crate::fctp::Totals;
use crate::names::make_writable;

const FLOW: &str = "flow";
const INDICATOR: &str = "open";
const MAX_LANES: usize = 1_000_000;
/// Rounds of tightening the lanes' bounds. Each reaches one stage further.
const ROUNDS: usize = 8;

#[derive(Debug, Clone, PartialEq)]
pub struct Site {
    pub name: String,
    pub supply: f64,
    pub demand: f64,
    /// Where its amount is written.
    pub row: usize,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Lane {
    pub from: usize,
    pub to: usize,
    pub unit_cost: f64,
    pub fixed_cost: f64,
    pub capacity: f64,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Network {
    pub sites: Vec<Site>,
    lanes: Vec<Lane>,
}

impl Network {
    pub fn add(&mut self, lane: Lane) -> Result<(), String> {
        self.lanes.push(lane);
        (self.lanes.len() <= MAX_LANES)
            .then_some(())
            .ok_or_else(|| format!("there are more lanes than the limit of {MAX_LANES}"))
    }

    pub fn lanes(&self) -> &[Lane] {
        &self.lanes
    }

    pub fn summary(&self) -> String {
        format!("{} sites, {} lanes", self.sites.len(), self.lanes.len())
    }

    pub fn totals(&self) -> Totals {
        let total = |amount: fn(&Site) -> f64| self.sites.iter().map(amount).sum();
        Totals { supply: total(|site| site.supply), demand: total(|site| site.demand) }
    }

    /// Refuses what is surely a slip in the tables. `sheet` holds the sites.
    pub fn check(&self, sheet: &Sheet) -> Result<(), String> {
        let Totals { supply, demand } = self.totals();
        if let Some((what, _)) = [("supply", supply), ("demand", demand)].iter().find(|total| total.1 == 0.0)
        {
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
        match self
            .sites
            .iter()
            .zip(is_reached)
            .find(|(site, is_reached)| site.demand > site.supply && !is_reached)
        {
            None => Ok(()),
            Some((Site { name, demand, row, .. }, _)) => Err(sheet.fault(
                *row,
                format!(
                    "{} has a demand of {demand}, but no lane reaches it from a site with supply",
                    quoted(name)
                ),
            )),
        }
    }

    /// The most that each lane need carry. No cost is negative, so some optimum has no flow in a circle.
    fn bounds(&self) -> Vec<f64> {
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

    /// Each site's outflow less its inflow, turned round for a site that needs more than it has.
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

    pub fn routes(&self) -> Routes {
        let route = |(lane, (flow, indicator)): (&Lane, (String, String))| Route {
            from: lane.from,
            to: lane.to,
            amount: (flow.clone(), 1.0),
            variable_cost: vec![(flow, lane.unit_cost)],
            fixed_cost: vec![(indicator, lane.fixed_cost)],
        };
        let names = self.lane_names(FLOW).into_iter().zip(self.lane_names(INDICATOR));
        Routes {
            sites: self.sites.iter().map(|site| site.name.clone()).collect(),
            lanes: self.lanes.iter().zip(names).map(route).collect(),
            is_maximised: false,
        }
    }

    pub fn load(&self, name: &str, solver: &mut Solver) -> Result<(), scip_pci::Error> {
        let flow = |lane: &Lane| Column {
            lower: 0.0,
            upper: f64::INFINITY,
            cost: lane.unit_cost,
            integer: false,
            binary: false,
        };
        let indicator = |lane: &Lane| Column {
            lower: 0.0,
            upper: 1.0,
            cost: lane.fixed_cost,
            integer: true,
            binary: true,
        };
        let flows = self.lane_names(FLOW).into_iter().zip(self.lanes.iter().map(flow));
        let indicators = self.lane_names(INDICATOR).into_iter().zip(self.lanes.iter().map(indicator));
        let link = |(x, bound): (usize, f64)| {
            let entries = vec![(x, 1.0), (self.lanes.len() + x, -bound)];
            Row { lhs: f64::NEG_INFINITY, rhs: 0.0, entries, auxiliary: false }
        };
        let mut rows = self.balances();
        rows.extend(self.lane_names("link").into_iter().zip(self.bounds().into_iter().enumerate().map(link)));
        solver.load(name, &flows.chain(indicators).collect::<Vec<_>>(), &rows)
    }
}

/// LP is the strictest of the formats.
fn writable(mut names: Vec<String>) -> Vec<String> {
    make_writable(&mut names, "lp");
    names
}
