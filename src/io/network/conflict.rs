//! The rules that conflict, where every capacity would be enough.
//!
//! A deletion filter drops rules, many at a time at first, for as long as the network is still proved infeasible.
//! So the rules that remain always conflict. If no solve was cut short, each of them is needed for that.

use std::ops::Range;

use super::model;
use super::types::{Lane, Network, Size};
use crate::io::format::{enumeration, number};
use crate::io::formulation::Formulation;

/// The filter's work is limited. A solve counts as its model's columns, a tenth of the network's lanes for building
/// that model, and a little for starting the solver.
const MAX_WORK: usize = 600_000;
const WORK_OF_A_START: usize = 1000;
/// A model with more integers is not solved, since even its root could take minutes.
const MAX_INTEGERS: usize = 20_000;
/// More rules of one kind are counted, and not listed.
const MAX_LISTED: usize = 10;

/// What a solve with a small limit on its work found out about a model.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Feasibility {
    Feasible,
    Infeasible,
    Unknown,
    /// The user's time is up, or the user has asked to stop.
    Stopped,
}

/// Each holds the number of its site or lane, and that of its product if it has one.
#[derive(Debug, Clone, Copy)]
enum Rule {
    Demand(usize, usize),
    SingleSource(usize),
    SiteMinimum(usize),
    LaneMinimum(usize),
    Supply(usize, usize),
    SiteCapacity(usize),
    LaneCapacity(usize),
}

pub fn explain(network: &Network, judge: impl FnMut(Formulation) -> Feasibility) -> String {
    let mut filter = Filter { network, judge, rules: rules(network), work: 0 };
    // Whole kinds go first, and then the demands, since both make the later models small.
    let kinds: Vec<Rule> = filter.rules.chunk_by(is_same_kind).map(|kind| kind[0]).collect();
    kinds.iter().skip(1).for_each(|kind| _ = filter.drop(filter.places(kind)));
    let mut is_minimal = true;
    kinds.iter().for_each(|kind| is_minimal &= filter.thin_out(kind));
    let clause = |kind: &[Rule]| match kind.len() {
        ..=MAX_LISTED => enumeration(&kind.iter().map(|&rule| describe(network, rule)).collect::<Vec<_>>()),
        count => format!("{count} rules such as that {}", describe(network, kind[0])),
    };
    let clauses: Vec<String> = filter.rules.chunk_by(is_same_kind).map(clause).collect();
    let caveat = if is_minimal { "" } else { " Fewer of them may conflict already." };
    format!("No plan keeps all of these rules: {}.{caveat}", clauses.join("; "))
}

fn is_same_kind(a: &Rule, b: &Rule) -> bool {
    std::mem::discriminant(a) == std::mem::discriminant(b)
}

struct Filter<'a, J> {
    network: &'a Network,
    judge: J,
    /// These rules are known to conflict.
    rules: Vec<Rule>,
    work: usize,
}

impl<J: FnMut(Formulation) -> Feasibility> Filter<'_, J> {
    /// The places of the rules that are left of a kind.
    fn places(&self, kind: &Rule) -> Range<usize> {
        let start = self.rules.iter().take_while(|rule| !is_same_kind(rule, kind)).count();
        start..start + self.rules[start..].iter().take_while(|rule| is_same_kind(rule, kind)).count()
    }

    /// Drops the rules of a kind by halves, quarters and so on. Returns whether each that is left is known to be needed.
    fn thin_out(&mut self, kind: &Rule) -> bool {
        let (mut chunk, mut is_minimal) = (self.places(kind).len().max(2), true);
        while chunk > 1 {
            let Range { mut start, mut end } = self.places(kind);
            chunk = chunk.min(end - start).div_ceil(2);
            while start < end {
                let count = chunk.min(end - start);
                match self.drop(start..start + count) {
                    Feasibility::Infeasible => end -= count,
                    answer => {
                        is_minimal &= chunk > 1 || answer == Feasibility::Feasible;
                        start += count;
                    }
                }
            }
        }
        is_minimal
    }

    /// Drops some rules if the others are proved to conflict without them.
    fn drop(&mut self, places: Range<usize>) -> Feasibility {
        if self.work >= MAX_WORK {
            return Feasibility::Stopped;
        }
        let rest = [&self.rules[..places.start], &self.rules[places.end..]].concat();
        let model = model::build(&with_only(self.network, &rest));
        self.work += WORK_OF_A_START + model.columns.len() + self.network.lanes.len() / 10;
        let is_small = model.columns.iter().filter(|column| column.1.integer).count() <= MAX_INTEGERS;
        let answer = if is_small { (self.judge)(model) } else { Feasibility::Unknown };
        match answer {
            Feasibility::Infeasible => self.rules = rest,
            Feasibility::Stopped => self.work = MAX_WORK,
            Feasibility::Feasible | Feasibility::Unknown => {}
        }
        answer
    }
}

/// Lists the network's rules, kind by kind.
fn rules(network: &Network) -> Vec<Rule> {
    let (sites, lanes) = (|| network.sites.iter().enumerate(), || network.lanes.iter().enumerate());
    let goods = || {
        sites().flat_map(|(index, site)| site.goods.iter().enumerate().map(move |own| (index, own.0, own.1)))
    };
    let mut rules = Vec::new();
    rules.extend(goods().filter(|own| own.2.need() > 0.0).map(|own| Rule::Demand(own.0, own.1)));
    rules.extend(sites().filter(|own| own.1.is_single_sourced).map(|own| Rule::SingleSource(own.0)));
    rules.extend(sites().filter(|own| own.1.has_minimum()).map(|own| Rule::SiteMinimum(own.0)));
    rules.extend(lanes().filter(|own| own.1.minimum > 0.0).map(|own| Rule::LaneMinimum(own.0)));
    let is_limit = |supply: f64| supply > 0.0 && supply.is_finite();
    rules.extend(goods().filter(|own| is_limit(own.2.supply)).map(|own| Rule::Supply(own.0, own.1)));
    let is_limited = |sizes: &[Size]| sizes.iter().any(|size| size.capacity.is_finite());
    rules.extend(sites().filter(|own| is_limited(&own.1.sizes)).map(|own| Rule::SiteCapacity(own.0)));
    rules.extend(lanes().filter(|own| own.1.capacity.is_finite()).map(|own| Rule::LaneCapacity(own.0)));
    rules
}

/// The network with no cost, and with only these of its rules. No site takes more than its demand even then.
fn with_only(network: &Network, rules: &[Rule]) -> Network {
    let free = |lane: &Lane| {
        Lane::new(lane.from, lane.to, lane.unit_costs.iter().map(|cost| cost.and(Some(0.0))).collect())
    };
    let (products, sites) = (network.products.clone(), network.sites.clone());
    let mut relaxed = Network { products, sites, lanes: network.lanes.iter().map(free).collect() };
    for site in &mut relaxed.sites {
        site.is_single_sourced = false;
        site.sizes.fill(Size::default());
        for goods in &mut site.goods {
            (goods.handling_cost, goods.shortage_cost) = (0.0, Some(0.0));
            goods.supply = if goods.supply > 0.0 { f64::INFINITY } else { 0.0 };
        }
    }
    let Network { sites, lanes, .. } = &mut relaxed;
    for &rule in rules {
        match rule {
            Rule::Demand(site, product) => sites[site].goods[product].shortage_cost = None,
            Rule::SingleSource(site) => sites[site].is_single_sourced = true,
            Rule::Supply(site, product) => {
                sites[site].goods[product].supply = network.sites[site].goods[product].supply
            }
            Rule::SiteMinimum(site) => {
                sites[site]
                    .sizes
                    .iter_mut()
                    .zip(&network.sites[site].sizes)
                    .for_each(|(a, b)| a.minimum = b.minimum);
            }
            Rule::SiteCapacity(site) => {
                sites[site]
                    .sizes
                    .iter_mut()
                    .zip(&network.sites[site].sizes)
                    .for_each(|(a, b)| a.capacity = b.capacity);
            }
            Rule::LaneMinimum(lane) => lanes[lane].minimum = network.lanes[lane].minimum,
            Rule::LaneCapacity(lane) => lanes[lane].capacity = network.lanes[lane].capacity,
        }
    }
    // Only a minimum can be a reason to deliver what nobody insists on.
    if !rules.iter().any(|rule| matches!(rule, Rule::SiteMinimum(_) | Rule::LaneMinimum(_))) {
        sites.iter_mut().flat_map(|site| &mut site.goods).for_each(|goods| goods.demand = goods.need());
    }
    relaxed
}

fn describe(network: &Network, rule: Rule) -> String {
    let Network { sites, lanes, .. } = network;
    let lane = |lane: usize| {
        format!("the lane from {} to {}", sites[lanes[lane].from].name, sites[lanes[lane].to].name)
    };
    let by_size = |site: usize, limit: fn(&Size) -> f64| {
        let words = |size| if limit(size).is_finite() { number(limit(size)) } else { "any amount".into() };
        let limits: Vec<String> = sites[site].sizes.iter().map(words).collect();
        limits.join(" or ") + if limits.len() > 1 { " (by its size)" } else { "" }
    };
    match rule {
        Rule::Demand(site, product) => {
            let demand = number(sites[site].goods[product].demand);
            format!("{} needs {demand}{}", sites[site].name, network.of_product(product))
        }
        Rule::Supply(site, product) => {
            let supply = number(sites[site].goods[product].supply);
            format!("{} supplies at most {supply}{}", sites[site].name, network.of_product(product))
        }
        Rule::SingleSource(site) => format!("{} has a single source", sites[site].name),
        Rule::SiteMinimum(site) => {
            format!(
                "{} sends a minimum of {} if it is used",
                sites[site].name,
                by_size(site, |size| size.minimum)
            )
        }
        Rule::SiteCapacity(site) => {
            format!("{} sends at most {}", sites[site].name, by_size(site, |size| size.capacity))
        }
        Rule::LaneMinimum(index) => {
            format!("{} carries a minimum of {} if it is used", lane(index), number(lanes[index].minimum))
        }
        Rule::LaneCapacity(index) => {
            format!("{} carries at most {}", lane(index), number(lanes[index].capacity))
        }
    }
}
