//! What kind of model a location problem is: its size, whether it is a pure assignment, and whether the search pays.

use std::collections::BTreeSet;

use super::problem::{Knapsack, Problem};
use super::rows::RowKind;
use crate::model::Model;

/// A model has the structure if its sites have so many flows on average. With fewer, each flow has its own charge.
const LEAST_FLOWS_PER_SITE: usize = 3;
/// Where side rows dominate, it takes this many to tell the model from a general network, unless it has commodities.
const LEAST_FLOWS_AMONG_SIDE_ROWS: usize = 8;

#[derive(Debug, Clone)]
pub struct Shape {
    /// The sites that have indicators or a 0-1 capacity row.
    pub sites: usize,
    /// The priced rows that are the first demand row of some item.
    pub clients: usize,
    /// The other priced rows.
    pub side_rows: Vec<usize>,
    /// Whether each priced row holds any item.
    has_items: Vec<bool>,
    is_design: bool,
    items: usize,
    continuous_items: usize,
    /// The items of clients that must be served, or that pay for it.
    items_of_clients: usize,
    items_of_sites: usize,
}

/// Yields a knapsack's items without the padding.
pub fn items<'a>(problem: &'a Problem, knapsack: &Knapsack) -> impl Iterator<Item = usize> + use<'a> {
    knapsack.items.clone().filter(|&item| problem.variables[item].upper > 0.0)
}

fn has_dynamic_program(knapsack: &Knapsack) -> bool {
    knapsack.units_per_load.is_some_and(|units| units > 0.0)
}

fn is_site(problem: &Problem, site: usize) -> bool {
    let own = &problem.sites[site];
    own.configurations.len() > 1 || problem.knapsacks[own.knapsacks.clone()].iter().any(has_dynamic_program)
}

/// Returns the row of an item's client, if it has one.
pub fn client(problem: &Problem, item: usize) -> Option<usize> {
    let (row, coefficient) = problem.items.entries(item).next()?;
    (coefficient != 0.0 && problem.rows.kinds[row] != RowKind::Other).then_some(row)
}

/// A quick test, which spares most other models the reading.
pub fn may_have_sites(model: &Model) -> bool {
    may_have_clients(model) || may_share_integers(model)
}

/// Many columns stand in rows of one sign.
fn may_have_clients(model: &Model) -> bool {
    let has_one_sign = |entries: &[(usize, f64)]| entries.windows(2).all(|pair| pair[0].1 * pair[1].1 > 0.0);
    let lengths = model.rows.iter().filter(|row| has_one_sign(&row.entries)).map(|row| row.entries.len());
    5 * lengths.sum::<usize>() >= model.columns.iter().filter(|column| column.lower < column.upper).count()
}

/// In network designs and supply chains binaries are few, so several flows may share each.
fn may_share_integers(model: &Model) -> bool {
    model.columns.len() >= 4 * model.columns.iter().filter(|column| column.binary).count()
}

impl Shape {
    pub fn of(problem: &Problem) -> Self {
        let all = || problem.knapsacks.iter().flat_map(|knapsack| items(problem, knapsack));
        let (rows, mut is_client) = (&problem.rows, vec![false; problem.rows.kinds.len()]);
        all().filter_map(|item| client(problem, item)).for_each(|row| is_client[row] = true);
        let is_side_row =
            |&row: &usize| !is_client[row] && (rows.lhs[row].is_finite() || rows.rhs[row].is_finite());
        let (mut has_items, mut is_wanted) = (vec![false; is_client.len()], vec![false; is_client.len()]);
        for item in all() {
            problem.items.entries(item).for_each(|(row, a)| has_items[row] |= a != 0.0);
            client(problem, item)
                .inspect(|&row| is_wanted[row] |= rows.lhs[row] > 0.0 || problem.variables[item].cost < 0.0);
        }
        let of_sites = problem.knapsacks.iter().filter(|knapsack| is_site(problem, knapsack.site));
        Self {
            sites: (0..problem.sites.len()).filter(|&site| is_site(problem, site)).count(),
            clients: is_client.iter().filter(|&&is_client| is_client).count(),
            side_rows: (0..problem.graph.as_ref().map_or(is_client.len(), |graph| graph.rows.start))
                .filter(is_side_row)
                .collect(),
            is_design: problem.graph.is_some(),
            items: all().count(),
            continuous_items: all().filter(|&item| !problem.variables[item].is_integer).count(),
            items_of_clients: all()
                .filter_map(|item| client(problem, item))
                .filter(|&row| is_wanted[row])
                .count(),
            has_items,
            items_of_sites: of_sites.flat_map(|knapsack| items(problem, knapsack)).count(),
        }
    }

    pub fn has_clients(&self) -> bool {
        3 * self.items_of_clients >= self.items
    }

    /// Whether the model is a supply chain even without clients: its sites each have many continuous flows.
    pub fn is_chain(&self) -> bool {
        self.items >= LEAST_FLOWS_AMONG_SIDE_ROWS * self.sites && 2 * self.continuous_items >= self.items
    }

    /// Whether most flows are in knapsacks that say more than the LP does.
    pub fn has_sites(&self) -> bool {
        let least = if self.is_dominated_by_side_rows() && !self.is_design {
            LEAST_FLOWS_AMONG_SIDE_ROWS
        } else {
            LEAST_FLOWS_PER_SITE
        };
        self.sites >= 2 && 2 * self.items_of_sites >= self.items && self.items >= least * self.sites
    }

    /// Whether more side rows hold flows than there are clients.
    pub fn is_dominated_by_side_rows(&self) -> bool {
        self.side_rows.iter().filter(|&&row| self.has_items[row]).count() > self.clients
    }

    /// Returns a side row that an assignment model cannot have. One over all indicators and nothing else is allowed.
    pub fn foreign_row(&self, problem: &Problem) -> Option<usize> {
        let with_indicators = problem.sites.iter().filter(|site| site.configurations.len() > 1);
        let lacks_a_site =
            |row: &usize| with_indicators.clone().any(|site| site.rows.binary_search(row).is_err());
        self.side_rows.iter().copied().find(|row| self.has_items[*row] || lacks_a_site(row))
    }

    /// Returns one of the 0-1 knapsacks if their costs hardly differ. The search would then try each solution in all
    /// its mirror images.
    pub fn interchangeable(&self, problem: &Problem) -> Option<usize> {
        let mut ranges = vec![[f64::INFINITY, f64::NEG_INFINITY]; problem.rows.kinds.len()];
        let (mut distinct, mut count) = (BTreeSet::new(), 0);
        for knapsack in problem.knapsacks.iter().filter(|knapsack| is_site(problem, knapsack.site)) {
            let mut costs = Vec::new();
            for (item, row) in
                items(problem, knapsack).filter_map(|item| Some((item, client(problem, item)?)))
            {
                let cost = problem.variables[item].cost;
                ranges[row] = [ranges[row][0].min(cost), ranges[row][1].max(cost)];
                costs.push((row, cost.to_bits()));
            }
            costs.sort_unstable();
            // The sizes of one site may be written as sites with the same costs and different charges.
            distinct.insert((
                costs,
                problem.configurations_of(knapsack.site).last().map(|own| own.charge.to_bits()),
            ));
            count += 1;
        }
        let with_preference = ranges.iter().filter(|[least, most]| least < most).count();
        let are_alike = 2 * with_preference <= self.clients || 4 * distinct.len() <= 3 * count;
        problem.knapsacks.iter().position(has_dynamic_program).filter(|_| are_alike)
    }
}
