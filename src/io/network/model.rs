//! The MIP of a network.
//!
//! ```text
//! -demand <= outflow - inflow - shortage <= supply - demand      for each site and product
//! minimum open <= flow <= bound open,   flow <= size trucks      for each lane, over all products
//! sum(s) minimum[s] open[s] <= outflow <= sum(s) capacity[s] open[s],   sum(s) open[s] <= 1      for each site
//! ```
//!
//! A variable exists only where a charge or a rule needs it, since the searches go by the model's structure. A
//! customer with a single source gets a binary for each lane in place of flows, which makes an assignment model.
//!
//! A plain network keeps a flow and a binary for every lane. Checkpoints hold a hash of that model, so it must not
//! change.

use super::bounds::flow_bounds;
use super::types::{Lane, Network, Site};
use crate::io::formulation::Formulation;
use crate::io::names::make_writable;
use crate::io::routes::{Load, Opening, Place, Route, Routes, Shortage, Term};
use crate::model::{Row, merge};

const AT_MOST_ZERO: [f64; 2] = [f64::NEG_INFINITY, 0.0];
const AT_LEAST_ZERO: [f64; 2] = [0.0, f64::INFINITY];
const AT_MOST_ONE: [f64; 2] = [f64::NEG_INFINITY, 1.0];
/// An amount fits a limit that it exceeds by no more than this share, which is a rounding error.
const SLACK: f64 = 1e-12;

pub fn build(network: &Network) -> Formulation {
    let (exits, entrances) = (network.exits(), network.entrances());
    let is_assigned = |(site, exits): (&Site, &Vec<usize>)| {
        let is_firm = site.goods.iter().all(|goods| goods.need() == goods.demand);
        site.is_single_sourced && exits.is_empty() && !site.has_supply() && is_firm && site.demand() > 0.0
    };
    let place = |site: &Site| Place { position: site.position, ..Place::named(site.name.clone()) };
    let routes = Routes {
        sites: network.sites.iter().map(place).collect(),
        products: if network.products.len() > 1 { network.products.clone() } else { Vec::new() },
        ..Routes::default()
    };
    let is_plain = network.is_plain();
    let mut builder = Builder {
        network,
        is_plain,
        must_use_all_supply: is_plain && !network.totals(0).has_surplus(),
        bounds: flow_bounds(network),
        is_assigned: network.sites.iter().zip(&exits).map(is_assigned).collect(),
        exits,
        entrances,
        indicators: vec![None; network.lanes.len()],
        model: Formulation { routes, ..Formulation::default() },
    };
    builder.for_each(network.lanes.len(), Builder::add_flows);
    builder.for_each(network.sites.len(), Builder::add_balances);
    builder.for_each(network.lanes.len(), Builder::add_lane_rules);
    builder.for_each(network.sites.len(), Builder::add_site_rules);
    builder.model
}

struct Builder<'a> {
    network: &'a Network,
    is_plain: bool,
    must_use_all_supply: bool,
    /// The bound of each product on each lane.
    bounds: Vec<Vec<f64>>,
    /// Whether each site gets its whole demand by a binary of one lane.
    is_assigned: Vec<bool>,
    exits: Vec<Vec<usize>>,
    entrances: Vec<Vec<usize>>,
    /// The binary of each lane that has one beside its flows.
    indicators: Vec<Option<usize>>,
    model: Formulation,
}

impl Builder<'_> {
    /// Runs a step for each lane or site, and gives what it added names that LP, the strictest format, can hold.
    fn for_each(&mut self, count: usize, step: fn(&mut Self, usize)) {
        fn mend<T>(named: &mut [(String, T)]) {
            let mut names: Vec<String> = named.iter_mut().map(|own| std::mem::take(&mut own.0)).collect();
            make_writable(&mut names, "lp");
            named.iter_mut().zip(names).for_each(|(own, name)| own.0 = name);
        }
        let (columns, rows) = (self.model.columns.len(), self.model.rows.len());
        (0..count).for_each(|index| step(self, index));
        mend(&mut self.model.columns[columns..]);
        mend(&mut self.model.rows[rows..]);
    }

    fn ends(&self, lane: &Lane) -> String {
        format!("{},{}", self.network.sites[lane.from].name, self.network.sites[lane.to].name)
    }

    /// The end of a name that belongs to one product.
    fn suffix(&self, product: usize) -> String {
        self.model.routes.products.get(product).map_or(String::new(), |name| format!(",{name}"))
    }

    /// The terms of what these lanes carry of the wanted products.
    fn amounts(&self, lanes: &[usize], is_wanted: impl Fn(usize) -> bool) -> Vec<Term> {
        let loads = lanes.iter().flat_map(|&lane| &self.model.routes.lanes[lane].loads);
        let mut terms = loads.filter(|load| is_wanted(load.product)).map(|load| load.amount).collect();
        merge(&mut terms);
        terms
    }

    fn bound(&self, lanes: &[usize], product: usize) -> f64 {
        lanes.iter().map(|&lane| self.bounds[product][lane]).sum()
    }

    fn add_flows(&mut self, index: usize) {
        let lane = &self.network.lanes[index];
        let mut route =
            Route { from: lane.from, to: lane.to, loads: Vec::new(), fixed_cost: Vec::new(), trucks: None };
        let mut amounts = Vec::new();
        if self.is_assigned[lane.to] {
            amounts = self.add_assignment(index, &mut route);
        } else {
            for product in 0..self.bounds.len() {
                let bound = self.bounds[product][index];
                if self.is_plain || bound > 0.0 {
                    let name = format!("flow({}{})", self.ends(lane), self.suffix(product));
                    let upper = if self.is_plain { f64::INFINITY } else { bound };
                    amounts.push((product, (self.model.add_amount(name, upper, 0.0), 1.0)));
                }
            }
        }
        let sender = &self.network.sites[lane.from];
        for (product, amount @ (column, size)) in amounts {
            let unit_cost = lane.unit_costs[product].unwrap_or_default();
            let handling = sender.goods[product].handling_cost + least_handling_cost(sender);
            self.model.columns[column].1.cost += size * (unit_cost + handling);
            self.model.routes.sites[lane.from]
                .handling_cost
                .extend((handling > 0.0).then_some((column, size * handling)));
            route.loads.push(Load { product, amount, variable_cost: vec![(column, size * unit_cost)] });
        }
        self.model.routes.lanes.push(route);
    }

    /// Adds the binary by which a lane brings a site's whole demand, if it can. Returns each product's amount.
    fn add_assignment(&mut self, index: usize, route: &mut Route) -> Vec<(usize, Term)> {
        let lane = &self.network.lanes[index];
        let site = &self.network.sites[lane.to];
        let (total, fits) = (site.demand(), |amount: f64, limit: f64| amount * (1.0 - SLACK) <= limit);
        let demands = || site.goods.iter().map(|goods| goods.demand).enumerate().filter(|own| own.1 > 0.0);
        if !(fits(total, lane.capacity) && fits(lane.minimum, total))
            || demands().any(|(product, demand)| !fits(demand, self.bounds[product][index]))
        {
            return Vec::new();
        }
        let for_trucks = lane.truck.map_or(0.0, |truck| truck.cost * truck.count(total));
        let charge = lane.fixed_cost.unwrap_or_default() + for_trucks;
        let column = self.model.add_count(format!("serve({})", self.ends(lane)), 1.0, charge);
        route.fixed_cost.push((column, charge));
        route.trucks = lane.truck.map(|truck| (column, truck.count(total)));
        demands().map(|(product, demand)| (product, (column, demand))).collect()
    }

    fn add_balances(&mut self, index: usize) {
        if self.is_assigned[index] {
            let choices =
                self.amounts(&self.entrances[index], |_| true).iter().map(|term| (term.0, 1.0)).collect();
            self.model.add_row(format!("demand({})", self.network.sites[index].name), [1.0; 2], choices);
        } else {
            (0..self.bounds.len()).for_each(|product| self.add_balance(index, product));
        }
    }

    /// Adds a site's outflow less its inflow, negated for a site that needs more than it has.
    fn add_balance(&mut self, index: usize, product: usize) {
        let site = &self.network.sites[index];
        let (goods, name) = (site.goods[product], format!("({}{})", site.name, self.suffix(product)));
        let mut entries = self.amounts(&self.exits[index], |own| own == product);
        let inflows = self.amounts(&self.entrances[index], |own| own == product);
        entries.extend(inflows.into_iter().map(|(column, size)| (column, -size)));
        if let Some(cost) = goods.shortage_cost.filter(|_| goods.demand > 0.0) {
            let column = self.model.add_amount(format!("shortage{name}"), goods.demand, cost);
            let shortage = Shortage { product, amount: (column, 1.0), cost: (column, cost) };
            self.model.routes.sites[index].shortages.push(shortage);
            entries.push((column, -1.0));
        }
        entries.sort_by_key(|entry| entry.0);
        let rhs = goods.supply - goods.demand;
        let lhs = if self.must_use_all_supply { rhs } else { 0.0 - goods.demand };
        let mut row = Row { lhs, rhs, entries, auxiliary: false };
        // The LP format would write a row with two sides as two rows.
        if lhs <= 0.0 && lhs < rhs && row.entries.iter().all(|entry| entry.1 > 0.0) {
            row.lhs = f64::NEG_INFINITY;
            // The row of the site's capacity says as much.
            if rhs.is_infinite() || (rhs >= 0.0 && site.needs_opening() && self.bounds.len() == 1) {
                return;
            }
        }
        if rhs < 0.0 {
            self.model.rows.push((format!("demand{name}"), row.scaled(-1.0)));
        } else if !row.entries.is_empty() {
            self.model.rows.push((format!("{}{name}", if rhs > 0.0 { "supply" } else { "balance" }), row));
        }
    }

    fn add_lane_rules(&mut self, index: usize) {
        let lane = &self.network.lanes[index];
        let flows = self.amounts(&[index], |_| true);
        if flows.is_empty() || self.is_assigned[lane.to] {
            return;
        }
        let total: f64 = self.bounds.iter().map(|bounds| bounds[index]).sum();
        let (ends, bound) = (self.ends(lane), total.min(lane.capacity));
        let less = |column: usize, amount: f64| [&flows[..], &[(column, -amount)]].concat();
        let charge = lane.fixed_cost.unwrap_or_default();
        let is_one_of_several =
            self.network.sites[lane.to].is_single_sourced && self.entrances[lane.to].len() > 1;
        if self.is_plain || charge > 0.0 || lane.minimum > 0.0 || is_one_of_several {
            let open = self.model.add_count(format!("open({ends})"), 1.0, charge);
            self.model.add_row(format!("link({ends})"), AT_MOST_ZERO, less(open, bound));
            if lane.minimum > 0.0 {
                self.model.add_row(format!("least({ends})"), AT_LEAST_ZERO, less(open, lane.minimum));
            }
            self.model.routes.lanes[index].fixed_cost.push((open, charge));
            self.indicators[index] = Some(open);
        } else if bound < total {
            self.model.add_row(format!("link({ends})"), [f64::NEG_INFINITY, bound], flows.clone());
        }
        if let Some(truck) = lane.truck {
            let trucks = self.model.add_count(format!("trucks({ends})"), truck.count(bound), truck.cost);
            self.model.add_row(format!("load({ends})"), AT_MOST_ZERO, less(trucks, truck.size.min(bound)));
            let route = &mut self.model.routes.lanes[index];
            route.fixed_cost.push((trucks, truck.cost));
            route.trucks = Some((trucks, 1.0));
        }
    }

    fn add_site_rules(&mut self, index: usize) {
        let site = &self.network.sites[index];
        let choices: Vec<Term> =
            self.entrances[index].iter().filter_map(|&lane| Some((self.indicators[lane]?, 1.0))).collect();
        if site.is_single_sourced && choices.len() > 1 {
            self.model.add_row(format!("single({})", site.name), AT_MOST_ONE, choices);
        }
        let outflow = self.amounts(&self.exits[index], |_| true);
        if outflow.is_empty() {
            return;
        }
        let available = |product: usize| {
            let goods = site.goods[product];
            (goods.supply - goods.need() + self.bound(&self.entrances[index], product)).max(0.0)
        };
        let sendable = |product| self.bound(&self.exits[index], product).min(available(product));
        let most: f64 = (0..self.bounds.len()).map(sendable).sum();
        // The plan shows the supply of a pure source as its capacity.
        let supply = site.goods.iter().map(|goods| goods.supply - goods.need()).sum();
        let limit = if self.entrances[index].is_empty() { supply } else { f64::INFINITY };
        if site.needs_opening() {
            self.add_sizes(index, &outflow, most, limit);
        } else {
            if site.capacity() < most {
                self.model.add_row(
                    format!("capacity({})", site.name),
                    [f64::NEG_INFINITY, site.capacity()],
                    outflow,
                );
            }
            self.model.routes.sites[index].capacity = Some(site.capacity().min(limit));
        }
    }

    /// The site need send no more than `most`, and cannot send more than `limit`.
    fn add_sizes(&mut self, index: usize, outflow: &[Term], most: f64, limit: f64) {
        let site = &self.network.sites[index];
        let (mut within, mut above, mut parts) = (outflow.to_vec(), outflow.to_vec(), outflow.to_vec());
        let (mut binaries, least_handling) = (Vec::new(), least_handling_cost(site));
        let differ_in_handling = site.sizes.iter().any(|size| size.handling_cost > least_handling);
        for size in &site.sizes {
            let label = (site.sizes.len() > 1).then(|| size.name.clone());
            let name =
                label.as_ref().map_or(format!("({})", site.name), |own| format!("({},{own})", site.name));
            let column = self.model.add_count(format!("site{name}"), 1.0, size.opening_cost);
            let (cost, capacity, room) =
                (size.opening_cost, size.capacity.min(limit), size.capacity.min(most));
            self.model.routes.sites[index].openings.push(Opening {
                column,
                closes: false,
                size: label,
                cost,
                capacity,
            });
            binaries.push((column, 1.0));
            within.push((column, -room));
            above.extend((size.minimum > 0.0).then_some((column, -size.minimum)));
            if differ_in_handling {
                let extra = size.handling_cost - least_handling;
                let part = self.model.add_amount(format!("handled{name}"), room, extra);
                self.model.add_row(format!("size{name}"), AT_MOST_ZERO, vec![(part, 1.0), (column, -room)]);
                self.model.routes.sites[index].handling_cost.push((part, extra));
                parts.push((part, -1.0));
            }
        }
        // Without these rows, a site that is hardly open could be the one source of a customer who takes a part.
        for &lane in &self.exits[index] {
            let own = &self.network.lanes[lane];
            if let Some(open) = self.indicators[lane].filter(|_| self.network.sites[own.to].is_single_sourced)
            {
                let entries =
                    binaries.iter().map(|&(column, _)| (column, -1.0)).chain([(open, 1.0)]).collect();
                self.model.add_row(format!("source({})", self.ends(own)), AT_MOST_ZERO, entries);
            }
        }
        let name = |kind: &str| format!("{kind}({})", site.name);
        self.model.add_row(name("capacity"), AT_MOST_ZERO, within);
        if site.has_minimum() {
            self.model.add_row(name("minimum"), AT_LEAST_ZERO, above);
        }
        if binaries.len() > 1 {
            self.model.add_row(name("sizes"), AT_MOST_ONE, binaries);
        }
        if differ_in_handling {
            self.model.add_row(name("handling"), [0.0; 2], parts);
        }
    }
}

/// The part of the sizes' handling costs that a site pays whichever size it has.
fn least_handling_cost(site: &Site) -> f64 {
    site.sizes.iter().map(|size| size.handling_cost).fold(f64::INFINITY, f64::min)
}
