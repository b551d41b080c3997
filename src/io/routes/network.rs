//! The sites and lanes of a model that is a network.
//!
//! The recogniser says which rows are nodes. It works on a model without fixed flows and slacks, so the lanes
//! are read again from the rows as the user wrote them.

use std::collections::BTreeSet;

use super::costs::costs;
use super::types::{Opening, Place, Route, Routes};
use crate::model::{Column, Model, Presolved, Row};
use crate::network::{Links, Network, Tariffs};
use crate::search::Names;

/// Equations read the same in both directions, so the names of rows tell best which end sends.
const SENDERS: [&str; 5] = ["suppl", "source", "plant", "origin", "factory"];
const RECEIVERS: [&str; 5] = ["demand", "sink", "customer", "dest", "market"];

pub fn recognise(model: &Model, presolved: Presolved, names: &dyn Names) -> Option<Routes> {
    let graph = Graph::new(model, &node_rows(model, presolved)?, &|row| names.row(row));
    let (costs, parts) = (costs(model, |column| !graph.ends[column].is_empty()), graph.parts());
    let outside = graph.nodes.len();
    let route = |(column, parts): (usize, &Vec<usize>)| {
        let (from, to, size) = match graph.ends[column][..] {
            _ if !graph.is_lane(column) => return None,
            [(node, a), (other, _)] => (node, other, a),
            // Without a cost it is a slack.
            [(node, a)] if parts.iter().any(|&part| costs[part] != 0.0) => (node, outside, a),
            _ => return None,
        };
        let terms = |is_fixed: bool| {
            let is_wanted = |&&part: &&usize| (part != column && model.columns[part].integer) == is_fixed;
            parts.iter().filter(is_wanted).map(|&part| (part, costs[part])).collect()
        };
        let ends = if size > 0.0 { [from, to] } else { [to, from] };
        Some(Route::single(ends, (column, size.abs()), terms(false), terms(true)))
    };
    let lanes: Vec<Route> = parts.iter().enumerate().filter_map(route).collect();
    let place = |&row: &usize| {
        Place::named(
            Some(names.row(row)).filter(|name| !name.is_empty()).unwrap_or(format!("row {}", row + 1)),
        )
    };
    let has_outside = lanes.iter().any(|lane| lane.from.max(lane.to) == outside);
    let sites = graph.nodes.iter().map(place).chain(has_outside.then(Place::outside)).collect();
    let mut routes = Routes { sites, lanes, ..Routes::default() };
    add_openings(model, &costs, &parts, &mut routes);
    (!routes.lanes.is_empty()).then_some(routes)
}

/// A binary with a cost opens a site if it belongs to no single lane, and makes room only for lanes from that site.
fn add_openings(model: &Model, costs: &[f64], parts: &[Vec<usize>], routes: &mut Routes) {
    let (mut senders, mut is_part) = (vec![None; costs.len()], vec![false; costs.len()]);
    routes.lanes.iter().for_each(|lane| senders[lane.loads[0].amount.0] = Some(lane.from));
    parts.iter().flatten().for_each(|&column| is_part[column] = true);
    for (column, places) in model.column_entries().into_iter().enumerate() {
        if is_part[column] || !model.columns[column].binary || costs[column] <= 0.0 {
            continue;
        }
        let opposite = places
            .iter()
            .flat_map(|&(row, a)| model.rows[row].entries.iter().filter(move |own| own.1 * a < 0.0));
        let mut sites = opposite.filter_map(|entry| senders[entry.0]);
        if let Some(site) = sites.next().filter(|&first| sites.all(|site| site == first)) {
            let opening =
                Opening { column, closes: false, size: None, cost: costs[column], capacity: f64::INFINITY };
            routes.sites[site].openings.push(opening);
        }
    }
}

/// The user's rows that are nodes.
fn node_rows(model: &Model, presolved: Presolved) -> Option<Vec<usize>> {
    let (presolved, nodes) = match Tariffs::new(&presolved) {
        Ok(tariffs) => (tariffs.roles.presolved, tariffs.roles.nodes),
        Err(_) => {
            let networks = Network::new(&presolved.model, usize::MAX).links.networks;
            let nodes = networks.into_iter().filter(|rows| rows.len() > 1).flatten().collect();
            (presolved, nodes)
        }
    };
    if nodes.is_empty() {
        return None;
    }
    // The row of a sink with one lane only fixes that flow, so the recogniser has dropped it.
    let kept: BTreeSet<usize> = presolved.origins.iter().copied().collect();
    let mut dropped: Vec<usize> = (0..model.rows.len())
        .filter(|row| !kept.contains(row) && may_be_node(model, &model.rows[*row]))
        .collect();
    dropped.sort_by_key(|&row| model.rows[row].lhs != model.rows[row].rhs);

    let (mut ends, mut rows) = (vec![0; model.columns.len()], BTreeSet::new());
    for row in nodes.iter().map(|&row| presolved.origins[row]).chain(dropped) {
        let flows = || {
            model.rows[row]
                .entries
                .iter()
                .map(|entry| entry.0)
                .filter(|&column| !model.columns[column].binary)
        };
        if flows().all(|column| ends[column] < 2) && rows.insert(row) {
            flows().for_each(|column| ends[column] += 1);
        }
    }
    Some(rows.into_iter().collect())
}

/// Whether it is a plain sum of flows, and more than the sign of one.
fn may_be_node(model: &Model, row: &Row) -> bool {
    let Some(&(first, size)) = row.entries.first() else { return false };
    let is_alike = |&(column, a): &(usize, f64)| {
        let (column, first) = (model.columns[column], model.columns[first]);
        !column.binary && column.integer == first.integer && a.abs() == size.abs()
    };
    let has_amount = [row.lhs, row.rhs].iter().any(|side| side.is_finite() && *side != 0.0);
    row.entries.iter().all(is_alike) && (row.lhs == row.rhs || has_amount)
}

struct Graph<'a> {
    model: &'a Model,
    /// The row of each node, ascending.
    nodes: Vec<usize>,
    /// For each column, its nodes and what one unit of it takes out of each.
    ends: Vec<Vec<(usize, f64)>>,
}

impl<'a> Graph<'a> {
    fn new(model: &'a Model, rows: &[usize], row_name: &impl Fn(usize) -> String) -> Self {
        let Links { mut scale, mut networks, arcs } =
            Links::nodes(model, rows, &vec![true; model.columns.len()]);
        networks.retain(|rows| rows.len() > 1);
        let places = model.column_entries();
        for rows in &networks {
            let sizes = |row: usize| -> Vec<f64> {
                let linked = model.rows[row].entries.iter().filter(|entry| arcs[entry.0].is_some());
                linked.map(|entry| entry.1.abs()).collect()
            };
            // Flows of different sizes are shares, and the row that weighs them has the user's unit.
            let unit = match rows.iter().find(|&&row| sizes(row).windows(2).any(|pair| pair[0] != pair[1])) {
                Some(&row) => scale[row].abs(),
                None => scale[rows[0]].abs() * sizes(rows[0]).first().unwrap_or(&1.0),
            };
            let turned: Vec<(String, Row)> = rows
                .iter()
                .map(|&row| (row_name(row).to_lowercase(), model.rows[row].scaled(scale[row])))
                .collect();
            let sign = direction(model, &places, &turned, |column| arcs[column].is_some());
            rows.iter().for_each(|&row| scale[row] *= sign / unit);
        }
        let mut nodes = networks.concat();
        nodes.sort_unstable();
        let mut ends = vec![Vec::new(); model.columns.len()];
        for (node, &row) in nodes.iter().enumerate() {
            model.rows[row].entries.iter().for_each(|&(column, a)| ends[column].push((node, scale[row] * a)));
        }
        Self { model, nodes, ends }
    }

    /// A binary in one node opens that site.
    fn is_lane(&self, column: usize) -> bool {
        self.ends[column].len() > usize::from(self.model.columns[column].binary)
    }

    /// For each lane, itself and the columns that serve it alone: its indicator, its trucks, its modes.
    fn parts(&self) -> Vec<Vec<usize>> {
        let columns = 0..self.ends.len();
        let mut owners: Vec<Option<usize>> =
            columns.clone().map(|column| self.is_lane(column).then_some(column)).collect();
        let rows =
            self.model.rows.iter().enumerate().filter(|(row, _)| self.nodes.binary_search(row).is_err());
        let rows = rows.map(|(_, row)| row.entries.iter().map(|entry| entry.0).collect());
        let switches = self.model.switches.iter().map(|switch| vec![switch.slack, switch.indicator]);
        let groups: Vec<Vec<usize>> = rows.chain(switches).collect();
        // The second round goes on from a mode, or from the slack of an indicator constraint.
        for _ in 0..2 {
            let mut claims = vec![BTreeSet::new(); owners.len()];
            for group in &groups {
                let is_flow = |&&column: &&usize| self.is_lane(column) || !self.model.columns[column].integer;
                let lanes: BTreeSet<usize> =
                    group.iter().filter(is_flow).filter_map(|&column| owners[column]).collect();
                if lanes.len() == 1 {
                    group.iter().for_each(|&column| claims[column].extend(lanes.first().copied()));
                }
            }
            for column in
                columns.clone().filter(|&column| claims[column].len() == 1 && self.ends[column].is_empty())
            {
                owners[column] = owners[column].or(claims[column].first().copied());
            }
        }
        let mut parts = vec![Vec::new(); owners.len()];
        columns
            .filter_map(|column| Some((column, owners[column]?)))
            .for_each(|(column, lane)| parts[lane].push(column));
        parts
    }
}

/// 1 if these named rows of one network count what leaves their nodes, and -1 if what enters.
fn direction(
    model: &Model,
    places: &[Vec<(usize, f64)>],
    rows: &[(String, Row)],
    is_linked: impl Fn(usize) -> bool,
) -> f64 {
    let sign = |value: f64| value.partial_cmp(&0.0).map_or(0, |order| order as i64);
    let (mut by_limits, mut by_inflows, mut by_names, mut by_order) = (0, 0, 0, 0);
    for (name, row) in rows {
        let flows = || row.entries.iter().filter(|entry| is_linked(entry.0));
        let way = sign(flows().map(|entry| entry.1.signum()).sum());
        let is_one_way = flows().all(|entry| sign(entry.1) == way);
        // A supply is a limit and a demand a requirement, so both bound the outflow from above.
        by_limits += i64::from(row.rhs.is_finite()) - i64::from(row.lhs.is_finite());
        // A flow with one end is made or bought if it has a cost or a link, which a slack has not.
        let bought = row.entries.iter().filter(|&&(column, _)| {
            let Column { cost, binary, .. } = model.columns[column];
            !is_linked(column) && !binary && (cost > 0.0 || places[column].len() > 1)
        });
        by_inflows -= sign(bought.map(|entry| entry.1.signum()).sum());
        if is_one_way {
            let has = |words: &[&str]| i64::from(words.iter().any(|word| name.contains(word)));
            by_names += way * (has(&SENDERS) - has(&RECEIVERS));
            by_order = if by_order == 0 { way } else { by_order };
        }
    }
    let deciding = [by_names, by_limits, by_inflows, by_order].into_iter().find(|&votes| votes != 0);
    if deciding.is_some_and(|votes| votes < 0) { -1.0 } else { 1.0 }
}
