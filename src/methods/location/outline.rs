//! The sites and clients of a location model in the user's rows and columns, for the plan of a solution.

use std::collections::BTreeSet;

use super::reading::read;
use super::structure::{Shape, client, items, may_have_sites};
use crate::model::Presolved;

pub struct Outline {
    pub sites: Vec<SiteOutline>,
    /// The rows of the clients, ascending.
    pub clients: Vec<usize>,
}

pub struct SiteOutline {
    pub indicators: Vec<usize>,
    pub flows: Vec<usize>,
    /// The row that limits most of its flows, if one binds.
    pub capacity_row: Option<usize>,
}

/// Returns `None` for a network design, whose sites are arcs, and for a model without sites or clients.
pub fn outline(presolved: &Presolved) -> Option<Outline> {
    let without_throughputs = presolved.without_throughputs();
    let presolved = without_throughputs.as_ref().unwrap_or(presolved);
    if !may_have_sites(&presolved.model) {
        return None;
    }
    let (problem, origins) = read(presolved, 0).ok()?;
    let shape = Shape::of(&problem);
    if problem.graph.is_some() || !shape.has_sites() || !(shape.has_clients() || shape.is_chain()) {
        return None;
    }
    let (mut sites, mut clients) = (Vec::new(), BTreeSet::new());
    for (index, site) in problem.sites.iter().enumerate() {
        let own =
            || site.knapsacks.clone().flat_map(|knapsack| items(&problem, &problem.knapsacks[knapsack]));
        let rows = own().filter_map(|item| client(&problem, item));
        clients.extend(rows.map(|row| presolved.origins[origins.priced_rows[row]]));
        let limited = site.knapsacks.clone().filter(|&knapsack| origins.capacity_rows[knapsack].is_some());
        let largest = limited.max_by_key(|&knapsack| problem.knapsacks[knapsack].items.len());
        let capacity_row =
            largest.and_then(|knapsack| Some(presolved.origins[origins.capacity_rows[knapsack]?]));
        let indicators = origins.indicators(index).to_vec();
        if capacity_row.is_some() || !indicators.is_empty() {
            let flows = own().filter_map(|item| origins.items[item]).collect();
            sites.push(SiteOutline { indicators, flows, capacity_row });
        }
    }
    Some(Outline { sites, clients: clients.into_iter().collect() })
}
