//! Lays the commodities of a network design onto one graph.
//!
//! Each commodity has rows of its own, and nothing in a model says which of them stand for the same place. Two rows
//! are taken to do so if their arcs are at the same sites. A cutset is valid however the rows are matched.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::bounds::Shifted;
use super::design::Design;
use super::estimates::indicator_curvature;
use super::sites::Site;
use crate::methods::location::cutsets::{Carrier, Graph, Link, Module};
use crate::methods::location::problem::{LOAD_ERROR, Problem};
use crate::model::Commodity;

/// Each supply gives up this share of its size, which covers the errors of its scale and of the sums over sets.
const SLACK: f64 = 1e-9;

pub fn build(design: &Design, model: &Shifted, sites: &[Site], problem: &Problem) -> Graph {
    let mut graph = Graph { commodities: design.commodities.len(), ..Graph::default() };
    sites.iter().enumerate().for_each(|(index, site)| add_site(&mut graph, model, problem, index, site));
    let unlimited = graph.carriers.len();
    graph.carriers.push(Carrier { base: f64::INFINITY, additions: Vec::new() });
    let carrier = |item: usize| problem.variables[item].knapsack as usize;
    // These are the tail and the head that each knapsack had in the first commodity that used it.
    let mut ends: Vec<Option<[usize; 2]>> = vec![None; unlimited];
    let mut commodities: Vec<&Commodity> = design.commodities.iter().collect();
    commodities.sort_by_key(|own| Reverse(own.arcs.len()));
    for (index, commodity) in commodities.into_iter().enumerate() {
        let arcs = design.arcs(commodity);
        let has_indicators = |own: usize| !sites[problem.knapsacks[own].site].indicators.is_empty();
        let known = arcs.clone().map(|(arc, item)| (arc, carrier(item))).filter(|own| has_indicators(own.1));
        let known: Vec<_> = known.filter_map(|(arc, own)| Some(([arc.tail, arc.head], ends[own]?))).collect();
        let (nodes, is_reversed) = matched(commodity, &known, &mut graph.nodes);
        let mut link = |[tail, head]: [usize; 2], carrier: usize| {
            let [tail, head] = if is_reversed { [head, tail] } else { [tail, head] }.map(|own| nodes[own]);
            graph.links.push(Link { tail, head, carrier });
            [tail, head]
        };
        for arc in commodity.arcs.iter().filter(|arc| model.columns[arc.column].upper > 0.0) {
            let own = design.items[arc.column].map_or(unlimited, carrier);
            let pair = link([arc.tail, arc.head], own);
            ends.get_mut(own).map(|ends| ends.get_or_insert(pair));
        }
        commodity.slacks.iter().for_each(|&pair| _ = link(pair, unlimited));
        let loads = arcs.map(|(arc, item)| problem.variables[item].weight / arc.amount.most());
        let load = loads.reduce(f64::min).unwrap_or(0.0);
        graph.supplies.resize(graph.nodes, Vec::new());
        for (&supply, &node) in commodity.supplies.iter().zip(&nodes).filter(|own| own.0.value != 0.0) {
            let least = if is_reversed { -supply } else { supply }.least();
            graph.supplies[node].push((index, load * (least - SLACK * least.abs())));
        }
    }
    graph.links.sort_unstable();
    graph.links.dedup();
    graph
}

/// Returns the graph's node for each of the commodity's, and whether its rows have the opposite sign. Each `known` arc
/// has its ends in the commodity and in the graph. `count` is the number of the graph's nodes, which may grow.
fn matched(
    commodity: &Commodity,
    known: &[([usize; 2], [usize; 2])],
    count: &mut usize,
) -> (Vec<usize>, bool) {
    let mut votes = vec![BTreeMap::<usize, u32>::new(); commodity.ground() + 1];
    for (own, theirs) in known {
        own.iter().for_each(|&own| theirs.iter().for_each(|&node| *votes[own].entry(node).or_default() += 1));
    }
    // A node with a single neighbour has as many votes for that, so the nodes with more votes choose first.
    let mut ranked: Vec<(u32, usize, usize)> = votes
        .iter()
        .zip(0..)
        .flat_map(|(all, own)| all.iter().map(move |(&node, &votes)| (votes, own, node)))
        .collect();
    ranked.sort_unstable_by_key(|own| Reverse(*own));
    let (mut nodes, mut is_taken) = (vec![None; votes.len()], vec![false; *count]);
    for (_, own, node) in ranked {
        if nodes[own].is_none() && !std::mem::replace(&mut is_taken[node], true) {
            nodes[own] = Some(node);
        }
    }
    // Node 0 is the ground of all commodities, unless a site says otherwise.
    nodes[commodity.ground()].get_or_insert(0);
    *count = (*count).max(1);
    let nodes: Vec<usize> =
        nodes.into_iter().map(|own| own.unwrap_or_else(|| std::mem::replace(count, *count + 1))).collect();
    let agreeing = |end: usize| known.iter().filter(|(own, theirs)| nodes[own[0]] == theirs[end]).count();
    let is_reversed = 2 * agreeing(1) > 3 * agreeing(0);
    (nodes, is_reversed)
}

/// Adds a site's modules, and the carriers of its knapsacks.
fn add_site(graph: &mut Graph, model: &Shifted, problem: &Problem, index: usize, site: &Site) {
    let first = graph.modules.len();
    for (place, &column) in site.indicators.iter().enumerate() {
        let closes = model.columns[column].binary && site.configurations[0][place] == 1;
        let count = |values: &[u8]| if closes { 1 - values[place] } else { values[place] };
        graph.modules.push(Module {
            configurations: problem.sites[index].configurations.clone(),
            counts: site.configurations.iter().map(|values| count(values)).collect(),
            column,
            closes,
            curvature: indicator_curvature(problem, index, 1.0),
        });
    }
    let modules = &graph.modules[first..];
    let count = |module: usize, place: usize| f64::from(modules[module].counts[place]);
    for knapsack in &problem.knapsacks[problem.sites[index].knapsacks.clone()] {
        let total: f64 = problem.items.sizes[knapsack.items.clone()].iter().sum();
        let size = |place: usize| {
            knapsack.rooms[place].map_or(0.0, |room| room.most.min(total) * (1.0 + LOAD_ERROR))
        };
        let places = 0..knapsack.rooms.len();
        let addition = |module: usize| {
            let is_alone =
                |&place: &usize| (0..modules.len()).all(|own| (count(own, place) > 0.0) == (own == module));
            let per_unit =
                places.clone().filter(is_alone).map(|place| (size(place) - size(0)) / count(module, place));
            per_unit.fold(0.0, f64::max)
        };
        let additions: Vec<f64> = (0..modules.len()).map(addition).collect();
        let beyond = |place: usize| {
            size(place) - (0..modules.len()).map(|own| additions[own] * count(own, place)).sum::<f64>()
        };
        let base = places.clone().map(beyond).fold(0.0, f64::max);
        graph
            .carriers
            .push(Carrier { base, additions: (first..).zip(additions).filter(|own| own.1 > 0.0).collect() });
    }
}
