//! The sites and lanes of a location or assignment model.
//!
//! The location search's reading says which columns belong to each site, and which rows are clients. It works on the
//! presolved model, so amounts, capacities and costs are read again from the rows as the user wrote them.

use std::collections::BTreeMap;

use super::costs::costs;
use super::types::{Opening, Place, Route, Routes, Shortage};
use crate::methods::{SiteOutline, outline};
use crate::model::{Model, Presolved, Row};
use crate::search::Names;

/// Flows are followed back from the clients through at most this many stages.
const MAX_STAGES: usize = 8;

pub fn recognise(model: &Model, presolved: &Presolved, names: &dyn Names) -> Option<Routes> {
    let outline = outline(presolved)?;
    let columns = model.columns.len();
    let mut reader = Reader {
        model,
        names,
        entries: model.column_entries(),
        is_indicator: vec![false; columns],
        from: vec![None; columns],
        to: vec![None; columns],
        weights: vec![None; columns],
        share_of: vec![None; columns],
        place_of_row: BTreeMap::new(),
        sites: Vec::new(),
    };
    for (index, site) in outline.sites.iter().enumerate() {
        site.indicators.iter().for_each(|&column| reader.is_indicator[column] = true);
        site.flows.iter().for_each(|&column| reader.from[column] = Some(index));
    }
    let mut is_of_client = vec![false; columns];
    outline
        .clients
        .iter()
        .flat_map(|&row| &model.rows[row].entries)
        .for_each(|own| is_of_client[own.0] = true);
    let costs = costs(model, |column| is_of_client[column] || reader.is_indicator[column]);
    outline.sites.iter().for_each(|site| reader.add_site(site, &costs));
    outline.clients.iter().for_each(|&row| reader.add_client(row));
    reader.add_sole_clients();
    (0..MAX_STAGES).take_while(|_| reader.follow_balances()).count();
    Some(reader.into_routes(&costs)).filter(|routes| !routes.lanes.is_empty())
}

struct Reader<'a> {
    model: &'a Model,
    names: &'a dyn Names,
    entries: Vec<Vec<(usize, f64)>>,
    is_indicator: Vec<bool>,
    /// The site that each column leaves, and the one that it enters.
    from: Vec<Option<usize>>,
    to: Vec<Option<usize>>,
    /// The load that one unit of each column puts on its site.
    weights: Vec<Option<f64>>,
    /// The client's row of each column that is a share of the demand, and not an amount.
    share_of: Vec<Option<usize>>,
    place_of_row: BTreeMap<usize, usize>,
    sites: Vec<Place>,
}

impl<'a> Reader<'a> {
    fn flows(&self, row: usize) -> Vec<(usize, f64)> {
        self.model.rows[row].entries.iter().copied().filter(|entry| !self.is_indicator[entry.0]).collect()
    }

    /// A row that the user did not name is called by what its flows' names share, such as `North` for `x_A_North`
    /// and `x_B_North`, or else by its indicator. Modelling layers number such rows, as in `_C1` or `R1`.
    fn name(&self, row: usize, indicator: Option<usize>, kind: &str) -> String {
        let name = self.names.row(row);
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_numbered =
            stem != name && (stem == "_C" || (indicator.is_some() && ["c", "r", "R"].contains(&stem)));
        if !name.is_empty() && !is_numbered {
            return name;
        }
        let flows = self.flows(row).into_iter().filter(|flow| self.from[flow.0].is_some());
        match shared_indices(&flows.map(|flow| self.names.column(flow.0)).collect::<Vec<_>>()) {
            shared if shared.contains(char::is_alphabetic) => shared,
            shared => match indicator {
                Some(column) => self.names.column(column),
                None if shared.is_empty() => format!("row {}", row + 1),
                None => format!("{kind} {shared}"),
            },
        }
    }

    fn add_site(&mut self, site: &SiteOutline, costs: &[f64]) {
        let index = self.sites.len();
        // A capacity that cannot bind still has the site's name, and the weights of its flows.
        let is_own = |&row: &usize| {
            let flows = self.flows(row);
            flows.len() > 1
                && flows.iter().all(|flow| self.from[flow.0].is_none_or(|own| own == index))
                && flows.iter().any(|flow| self.from[flow.0].is_some())
        };
        let rows = site.indicators.iter().flat_map(|&column| &self.entries[column]).map(|entry| entry.0);
        let row = site
            .capacity_row
            .or_else(|| rows.filter(is_own).max_by_key(|&row| self.model.rows[row].entries.len()));
        let mut place = Place::named(match row {
            Some(row) => self.name(row, site.indicators.first().copied(), "site"),
            None => self.names.column(site.indicators[0]),
        });
        // The row is turned so that it reads `load <= room + sum of capacity * indicator`.
        let limit: Option<Row> =
            row.and_then(|row| Some(self.model.rows[row].scaled(self.flows(row).first()?.1.signum())));
        if let Some(limit) = &limit {
            let is_load = |entry: &&(usize, f64)| {
                let is_slack = self.entries[entry.0].len() == 1 && self.model.columns[entry.0].cost == 0.0;
                !self.is_indicator[entry.0] && entry.1 > 0.0 && !is_slack
            };
            let load: Vec<(usize, f64)> = limit.entries.iter().filter(is_load).copied().collect();
            for &(column, weight) in &load {
                (self.from[column], self.weights[column]) = (self.from[column].or(Some(index)), Some(weight));
            }
            place.load = Some(load);
            place.capacity = site.capacity_row.map(|_| limit.rhs);
        }
        for &column in &site.indicators {
            let room = limit.as_ref().map(|limit| -limit.coefficient(column));
            let closes = room.map_or(costs[column] < 0.0, |room| room < 0.0);
            let cost = if closes { -costs[column] } else { costs[column] };
            let capacity = place.capacity.and(room).map_or(f64::INFINITY, f64::abs);
            place.capacity = place.capacity.map(|base| if closes { base - capacity } else { base });
            let size = (site.indicators.len() > 1).then(|| self.names.column(column));
            place.openings.push(Opening { column, closes, size, cost, capacity });
        }
        self.sites.push(place);
    }

    /// Returns the site that a row stands for, and adds it if it is new.
    fn place(&mut self, row: usize, kind: &str) -> usize {
        if !self.place_of_row.contains_key(&row) {
            self.place_of_row.insert(row, self.sites.len());
            self.sites.push(Place::named(self.name(row, None, kind)));
        }
        self.place_of_row[&row]
    }

    fn add_client(&mut self, row: usize) {
        let (client, Row { lhs, rhs, .. }) = (self.place(row, "client"), &self.model.rows[row]);
        for (column, a) in self.flows(row) {
            if self.to[column].is_none() {
                self.to[column] = Some(client);
                self.share_of[column] = [*lhs, *rhs].contains(&a).then_some(row);
            }
        }
    }

    /// Presolving drops the row of a client that only one site can serve.
    fn add_sole_clients(&mut self) {
        for (index, row) in self.model.rows.iter().enumerate() {
            if let [(column, a)] = row.entries[..]
                && self.from[column].is_some()
                && self.to[column].is_none()
                && row.scaled(a.signum()).lhs > 0.0
            {
                self.add_client(index);
            }
        }
    }

    /// Where a row balances the flows that leave one site with others, those others enter it. Returns whether any did.
    fn follow_balances(&mut self) -> bool {
        let mut has_found = false;
        for row in self.model.rows.iter().filter(|row| row.lhs == 0.0 || row.rhs == 0.0) {
            for sign in [1.0, -1.0] {
                let side = |sign: f64| {
                    row.entries.iter().filter(move |entry| sign * entry.1 > 0.0).map(|entry| entry.0)
                };
                let mut senders = side(sign).map(|column| self.to[column].and(self.from[column]));
                let Some(Some(site)) = senders.next().filter(|&first| senders.all(|own| own == first)) else {
                    continue;
                };
                for column in side(-sign) {
                    if !self.is_indicator[column]
                        && self.to[column].is_none()
                        && self.from[column] != Some(site)
                    {
                        self.to[column] = Some(site);
                        has_found = true;
                    }
                }
            }
        }
        has_found
    }

    /// The amount that one unit of a column stands for. A share counts as the load that the whole demand would be.
    fn unit(&self, column: usize) -> f64 {
        let of_client =
            |row: usize| self.model.rows[row].entries.iter().find_map(|entry| self.weights[entry.0]);
        self.share_of[column].and_then(|row| self.weights[column].or_else(|| of_client(row))).unwrap_or(1.0)
    }

    fn into_routes(mut self, costs: &[f64]) -> Routes {
        let (mut lanes, mut outside) = (Vec::new(), None);
        for (column, &cost) in costs.iter().enumerate() {
            let (amount, term) = ((column, self.unit(column)), (column, cost));
            // A row of costs or of a budget says nothing of where a flow comes from.
            let is_supply = |row: &Row| {
                row.entries.iter().all(|own| self.from[own.0].is_none() && self.to[own.0].is_some())
            };
            let mut others = self.entries[column].iter().map(|entry| entry.0);
            let (from, to) = match (self.from[column], self.to[column]) {
                (Some(from), Some(to)) => (from, to),
                (Some(site), None) => {
                    self.sites[site].handling_cost.push(term);
                    continue;
                }
                (None, Some(to)) => {
                    let supply = others.find(|&row| {
                        self.place_of_row.get(&row) != Some(&to) && is_supply(&self.model.rows[row])
                    });
                    if let Some(row) = supply {
                        (self.place(row, "site"), to)
                    } else if self.sites[to].load.is_none() && self.sites[to].openings.is_empty() {
                        self.sites[to].shortages.extend((cost > 0.0).then_some(Shortage {
                            product: 0,
                            amount,
                            cost: term,
                        }));
                        continue;
                    } else {
                        let new = || {
                            self.sites.push(Place::outside());
                            self.sites.len() - 1
                        };
                        (*outside.get_or_insert_with(new), to)
                    }
                }
                (None, None) => continue,
            };
            lanes.push(Route::single([from, to], amount, vec![term], Vec::new()));
        }
        Routes { sites: self.sites, lanes, ..Routes::default() }
    }
}

/// Joins the parts of several names that are the same in all of them. The first part is the variable's own name.
fn shared_indices(names: &[String]) -> String {
    fn parts(name: &str) -> Vec<&str> {
        name.split(|c: char| !c.is_alphanumeric()).filter(|part| !part.is_empty()).skip(1).collect()
    }
    let all: Vec<Vec<&str>> = names.iter().map(|name| parts(name)).collect();
    let Some(first) = all.first() else { return String::new() };
    let is_shared = |place: &usize| all.iter().all(|own| own.get(*place) == first.get(*place));
    let start = (0..first.len()).take_while(is_shared).count();
    let is_shared_from_end =
        |place: &usize| all.iter().all(|own| own.iter().nth_back(*place) == first.iter().nth_back(*place));
    let end = (0..first.len() - start).take_while(is_shared_from_end).count();
    [&first[..start], &first[first.len() - end..]].concat().join(" ")
}
