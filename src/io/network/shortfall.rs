//! Groups of sites that need more than can reach them, found by a minimum cut.
//!
//! Each site is two nodes, with its capacity on the arc between them. After a maximum flow, the nodes from which
//! an unmet demand can still be reached are the smallest side of any minimum cut. Each connected part of that side
//! falls short by itself, and gets a sentence.

use std::collections::BTreeSet;

use super::bounds::flow_bounds;
use super::types::{Goods, Network, Site};
use crate::cuts::forest::{Link, Routing};
use crate::io::format::{enumeration, number};

/// At most this many groups are explained.
const MAX_SENTENCES: usize = 10;
/// A group falls short if it misses more than this share of its need.
const NOISE: f64 = 1e-9;

pub fn explain(network: &Network) -> Vec<String> {
    let entrances = network.entrances();
    let sentences = |product| View { network, entrances: &entrances, product }.sentences();
    let mut found: Vec<String> = (0..network.products.len()).map(Some).flat_map(sentences).collect();
    if found.is_empty() && network.products.len() > 1 {
        found = sentences(None);
    }
    if found.is_empty() {
        found = beyond_one_lane(network, &entrances);
    }
    if found.len() > MAX_SENTENCES {
        let rest = found.split_off(MAX_SENTENCES).len();
        found.push(format!("Further sites or groups of sites fall short in the same way: {rest}."));
    }
    found
}

/// Explains the sites with a single source that need more than any one of their lanes can bring.
fn beyond_one_lane(network: &Network, entrances: &[Vec<usize>]) -> Vec<String> {
    let bounds = flow_bounds(network);
    let sentence = |(site, lanes): (&Site, &Vec<usize>)| {
        let need: f64 = site.goods.iter().map(|goods| (goods.need() - goods.supply).max(0.0)).sum();
        let limit = |&lane: &usize| {
            let own = &network.lanes[lane];
            bounds
                .iter()
                .map(|of| of[lane])
                .sum::<f64>()
                .min(own.capacity)
                .min(network.sites[own.from].capacity())
        };
        let most = lanes.iter().map(limit).fold(0.0, f64::max);
        (most < need * (1.0 - NOISE)).then(|| {
            format!(
                "{} needs {} from a single source, but no lane can bring more than {}.",
                site.name,
                number(need),
                number(most)
            )
        })
    };
    network.sites.iter().zip(entrances).filter(|own| own.0.is_single_sourced).filter_map(sentence).collect()
}

/// The network of one product, or of all together.
struct View<'a> {
    network: &'a Network,
    entrances: &'a [Vec<usize>],
    product: Option<usize>,
}

/// A set of nodes. Site `s` receives at node `2 s`, and sends from node `2 s + 1`.
type Group = BTreeSet<usize>;

impl View<'_> {
    fn amount(&self, site: usize, of: fn(&Goods) -> f64) -> f64 {
        let goods = &self.network.sites[site].goods;
        self.product.map_or_else(|| goods.iter().map(of).sum(), |product| of(&goods[product]))
    }

    fn need(&self, site: usize) -> f64 {
        self.amount(site, Goods::need)
    }

    fn supply(&self, site: usize) -> f64 {
        self.amount(site, |goods| goods.supply)
    }

    /// Returns the tail and the capacity of each arc into a node.
    fn arcs_into(&self, node: usize) -> Vec<(usize, f64)> {
        if node % 2 == 1 {
            return vec![(node - 1, self.network.sites[node / 2].capacity())];
        }
        let lanes = self.entrances[node / 2].iter().map(|&lane| &self.network.lanes[lane]);
        let usable =
            lanes.filter(|lane| self.product.is_none_or(|product| lane.unit_costs[product].is_some()));
        usable.map(|lane| (2 * lane.from + 1, lane.capacity)).collect()
    }

    /// A site whose own lanes are too small is named alone, even if it is part of a larger group.
    fn sentences(&self) -> Vec<String> {
        let alone = (0..self.network.sites.len()).filter_map(|site| self.sentence(&Group::from([2 * site])));
        let mut sentences: Vec<String> = alone.collect();
        let groups = self.groups().into_iter().filter(|group| group.len() > 1);
        sentences.extend(groups.filter_map(|group| self.sentence(&group)));
        sentences
    }

    /// Returns the connected parts of the cut's smaller side, the smallest first.
    fn groups(&self) -> Vec<Group> {
        let nodes = 2 * self.network.sites.len();
        let total: f64 = (0..nodes / 2).map(|site| self.need(site)).sum();
        if total == 0.0 {
            return Vec::new();
        }
        // A power of ten keeps decimal amounts exact, and nothing need exceed twice the total.
        let scale = 10_f64.powf(14.0 - total.log10().ceil());
        let units = |amount: f64| (amount.min(2.0 * total) * scale).round() as i64;
        let mut routing = Routing::default();
        for node in 0..nodes {
            let spare =
                if node % 2 == 0 { units(self.supply(node / 2)) - units(self.need(node / 2)) } else { 0 };
            routing.nodes.push((node as u32, [spare.min(0), spare]));
            let link =
                |(tail, capacity)| Link { ends: [tail as u32, node as u32], range: [0, units(capacity)] };
            routing.links.extend(self.arcs_into(node).into_iter().map(link));
        }
        if routing.obstacle(0).is_none() {
            return Vec::new();
        }
        let mut neighbours = vec![Vec::new(); nodes];
        for link in routing.links.iter().filter(|link| link.ends.iter().all(|&end| routing.is_reached(end))) {
            let [tail, head] = link.ends.map(|end| end as usize);
            neighbours[tail].push(head);
            neighbours[head].push(tail);
        }
        let (mut groups, mut is_seen) = (Vec::new(), vec![false; nodes]);
        for first in (0..nodes).filter(|&node| routing.is_reached(node as u32)) {
            let (mut group, mut open) = (Group::new(), vec![first]);
            while let Some(node) = open.pop() {
                if !std::mem::replace(&mut is_seen[node], true) {
                    group.insert(node);
                    open.extend(&neighbours[node]);
                }
            }
            groups.extend((!group.is_empty()).then_some(group));
        }
        groups.sort_by_key(Group::len);
        groups
    }

    /// Says what the group needs and what can reach it, if that is too little.
    fn sentence(&self, group: &Group) -> Option<String> {
        let name = |site: usize| self.network.sites[site].name.as_str();
        let (mut needy, mut suppliers, mut senders) = (Limit::default(), Limit::default(), Limit::default());
        let mut by_lanes = None;
        for &node in group {
            let entering = self.arcs_into(node).into_iter().filter(|arc| !group.contains(&arc.0));
            let (site, capacity) = (node / 2, entering.map(|arc| arc.1).reduce(|a, b| a + b));
            if node % 2 == 1 {
                senders.add(name(site), capacity);
            } else {
                needy.add(name(site), Some(self.need(site)).filter(|&need| need > 0.0));
                suppliers.add(name(site), Some(self.supply(site)).filter(|&supply| supply > 0.0));
                by_lanes = capacity.map(|capacity| capacity + by_lanes.unwrap_or(0.0)).or(by_lanes);
            }
        }
        let most = suppliers.total + senders.total + by_lanes.unwrap_or(0.0);
        if most >= needy.total * (1.0 - NOISE) {
            return None;
        }
        let lanes = match (group.len(), needy.names.len()) {
            (1, _) => "its lanes",
            (_, 1) => "the lanes that lead to it",
            _ => "the lanes that lead to them",
        };
        let causes = [
            suppliers.clause("can supply at most"),
            senders.clause("can send at most"),
            by_lanes.map(|capacity| format!("{lanes} carry at most {}", number(capacity))),
        ];
        let causes: Vec<String> = causes.into_iter().flatten().collect();
        let cause = match &causes[..] {
            [] => "no supply can get there".into(),
            [cause] => cause.clone(),
            _ => format!("at most {} can get there: {}", number(most), causes.join("; ")),
        };
        let need = needy.clause(if needy.names.len() == 1 { "needs" } else { "need" })?;
        let of = self.product.map_or(" of all products".into(), |product| self.network.of_product(product));
        Some(format!("{need}{of}, but {cause}."))
    }
}

/// Some sites, and the sum of an amount of theirs.
#[derive(Default)]
struct Limit<'a> {
    names: Vec<&'a str>,
    total: f64,
}

impl<'a> Limit<'a> {
    fn add(&mut self, name: &'a str, amount: Option<f64>) {
        self.names.extend(amount.map(|_| name));
        self.total += amount.unwrap_or(0.0);
    }

    fn clause(&self, verb: &str) -> Option<String> {
        let together = if self.names.len() > 1 { " together" } else { "" };
        let clause = || format!("{}{together} {verb} {}", enumeration(&self.names), number(self.total));
        (!self.names.is_empty()).then(clause)
    }
}
