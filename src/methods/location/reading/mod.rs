//! From a presolved model to its location problem, by the coefficients alone.
//!
//! Each stage only decides which rows the sites' knapsacks take care of. A side of a row is dropped only if those
//! imply it, and all other sides are priced. So a model that is misread is solved more slowly, but never wrongly.

mod bounds;
mod design;
mod estimates;
mod graph;
mod knapsacks;
mod obstacle;
mod priced;
mod sites;
mod stages;
mod tiers;
mod weights;

pub use obstacle::Obstacle;

use super::node::Node;
use super::problem::{Configuration, Knapsack, Problem, Site, Solution, Variable};
use super::rows::RowKind;
use crate::model::{Presolved, Row};
use crate::tolerance::{CostScale, Number};
use bounds::Shifted;
use design::Design;
use knapsacks::Draft;
use sites::Sites;

/// The root prices at most this many cuts at a time.
const MAX_CUTS: usize = 400;

/// Where the parts of a problem come from in the presolved model.
#[derive(Debug)]
pub struct Origins {
    /// The lower bound of each column, from which the problem counts.
    pub lower: Vec<f64>,
    /// The column of each item. Padding has none.
    pub items: Vec<Option<usize>>,
    sites: Vec<sites::Site>,
    pub priced_rows: Vec<usize>,
    /// The capacity row of each knapsack that has one.
    pub capacity_rows: Vec<Option<usize>>,
}

pub fn read(presolved: &Presolved, seed: u64) -> Result<(Problem, Origins), Obstacle> {
    let model = Shifted::new(presolved)?;
    let mut sites = Sites::find(&model);
    let mut drafts = knapsacks::find(&model, &mut sites);
    if sites.all.iter().any(|site| site.domain == 0) {
        return Err(Obstacle::Contradiction);
    }
    let priced::Selection { rows, kinds, origins: priced_rows } = priced::select(&model, &sites, &drafts);
    if model.commodities.is_empty() && kinds.iter().all(|&kind| kind == RowKind::Other) {
        return Err(Obstacle::NoDemand);
    }
    let entries = priced::column_entries(model.columns.len(), &rows, &kinds);
    weights::harmonise(&model, &kinds, &entries, &mut drafts);

    let (scale, has_integer_costs) = cost_scale(presolved, &model, &rows, &kinds);
    let mut problem = Problem { scale, has_integer_costs, seed, ..Problem::default() };
    let longest_column = entries.iter().map(Vec::len).max().unwrap_or(0);
    let longest_knapsack = drafts.iter().map(|draft| draft.items.len()).max().unwrap_or(0);
    let of_gains = f64::EPSILON * (longest_column + 8) as f64;
    let terms = rows.len() + sites.all.len() + drafts.len() + longest_knapsack + 8;
    problem.rounding = of_gains + f64::EPSILON * terms as f64;
    add_sites(&mut problem, &model, &sites, &entries);
    drafts.sort_by_key(|draft| draft.site);
    let capacity_rows = drafts.iter().map(|draft| draft.row).collect();
    let items = add_knapsacks(&mut problem, &model, drafts, &entries, of_gains);
    problem.rows = priced::finish(&problem, &model, &rows, kinds, of_gains);
    let design = Design::find(&model, &problem, &items);
    problem.graph = design.as_ref().map(|design| graph::build(design, &model, &sites.all, &problem));
    problem.tiers = tiers::find(&mut problem);
    problem.counted_stages = stages::find(&problem);
    estimates::add(&mut problem);
    if let Some(design) = design {
        design.estimate(&mut problem, &model, &priced_rows);
    }
    if let Some(graph) = &mut problem.graph {
        graph.rows = problem.rows.add_free_rows(graph.modules.len().min(MAX_CUTS));
        problem.estimates.multipliers.resize(graph.rows.end, 0.0);
    }
    Ok((problem, Origins { lower: model.lower, items, sites: sites.all, priced_rows, capacity_rows }))
}

/// Returns the scale of the costs, and whether every solution's cost is a whole number in it.
fn cost_scale(presolved: &Presolved, model: &Shifted, rows: &[Row], kinds: &[RowKind]) -> (CostScale, bool) {
    let most = |column: usize| presolved.cost(column) * Number::exact(model.columns[column].upper);
    // A solution pays at most one cost of each group: those of a client's choices, or a single one.
    let mut is_left: Vec<bool> = model.columns.iter().map(|column| column.upper > 0.0).collect();
    let mut groups: Vec<Vec<Number>> = Vec::new();
    for (row, _) in rows.iter().zip(kinds).filter(|pair| *pair.1 == RowKind::Choice) {
        let own = row.entries.iter().filter(|entry| std::mem::take(&mut is_left[entry.0]));
        groups.push(own.map(|entry| most(entry.0)).collect());
    }
    let left = || (0..is_left.len()).filter(|&column| is_left[column]);
    groups.extend(left().map(|column| vec![most(column)]));
    if model.columns.iter().any(|column| !column.integer && column.upper > 0.0) {
        return (CostScale::without_unit(model.offset, &groups), false);
    }
    let steps: Vec<Number> = left().map(|column| presolved.cost(column)).collect();
    let scale = CostScale::new(model.offset, &groups, &steps, false);
    (scale, model.columns.iter().all(|column| scale.counted(column.cost).fract() == 0.0))
}

fn add_sites(problem: &mut Problem, model: &Shifted, sites: &Sites, entries: &[Vec<(usize, f64)>]) {
    for site in &sites.all {
        let mut rows: Vec<usize> =
            site.indicators.iter().flat_map(|&own| &entries[own]).map(|entry| entry.0).collect();
        rows.sort_unstable();
        rows.dedup();
        let first = problem.configurations.len();
        for values in &site.configurations {
            let mut configuration =
                Configuration { activities: vec![0.0; rows.len()], ..Configuration::default() };
            for (column, value) in site.nonzeros(values) {
                configuration.charge += value * problem.scale.counted(model.columns[column].cost);
                for &(row, a) in &entries[column] {
                    configuration.activities[rows.partition_point(|&own| own < row)] += value * a;
                }
            }
            problem.configurations.push(configuration);
        }
        let configurations = first..problem.configurations.len();
        let by_size = (0..configurations.len() as u8).collect();
        problem.sites.push(Site { configurations, by_size, domain: site.domain, knapsacks: 0..0, rows });
    }
}

/// Returns the column of each item. The drafts must be sorted by site. A gain has the relative error `of_gains`.
fn add_knapsacks(
    problem: &mut Problem,
    model: &Shifted,
    drafts: Vec<Draft>,
    entries: &[Vec<(usize, f64)>],
    of_gains: f64,
) -> Vec<Option<usize>> {
    let mut columns = Vec::new();
    let lengths = || drafts.iter().flat_map(|draft| &draft.items).map(|item| entries[item.0].len());
    problem.items.reset(2 * lengths().filter(|&length| length > 1).count() > lengths().count());
    for (Draft { site, items, rooms, units_per_load, .. }, knapsack) in drafts.into_iter().zip(0..) {
        let first = problem.items.len();
        for (column, weight) in items {
            let own = &model.columns[column];
            let cost = problem.scale.counted(own.cost);
            let per_load = entries[column].iter().map(|&(row, a)| (row, a / weight));
            problem.items.push((cost - of_gains * cost.abs()) / weight, weight * own.upper, per_load);
            problem.variables.push(Variable {
                cost,
                upper: own.upper,
                is_integer: own.integer,
                knapsack,
                weight,
            });
            columns.push(Some(column));
        }
        problem.items.pad();
        let padding = Variable { cost: 0.0, upper: 0.0, is_integer: false, knapsack, weight: 1.0 };
        problem.variables.resize(problem.items.len(), padding);
        columns.resize(problem.items.len(), None);
        let (own, number) = (&mut problem.sites[site].knapsacks, problem.knapsacks.len());
        *own = if own.start == own.end { number } else { own.start }..number + 1;
        problem.knapsacks.push(Knapsack { site, items: first..problem.items.len(), rooms, units_per_load });
    }
    columns
}

impl Origins {
    /// The columns that open a site.
    pub fn indicators(&self, site: usize) -> &[usize] {
        &self.sites[site].indicators
    }

    /// Returns the values of the presolved model's columns.
    pub fn values(&self, solution: &Solution) -> Vec<f64> {
        let mut values = self.lower.clone();
        for &(item, value) in &solution.values {
            self.items[item as usize].inspect(|&column| values[column] += value);
        }
        for (site, &place) in self.sites.iter().zip(&solution.configurations) {
            site.nonzeros(&site.configurations[usize::from(place)])
                .for_each(|(column, value)| values[column] += value);
        }
        values
    }

    /// Returns the average of each indicator in a node's relaxed solutions. Other columns are at their lower bounds.
    pub fn averages(&self, problem: &Problem, node: &Node) -> Vec<f64> {
        let mut values = self.lower.clone();
        for (index, site) in self.sites.iter().enumerate() {
            for (place, share) in node.shares_of(problem, index) {
                site.nonzeros(&site.configurations[place])
                    .for_each(|(column, value)| values[column] += f64::from(share) * value);
            }
        }
        values
    }

    /// Returns the solution that these values of the columns stand for, if there is one.
    pub fn solution(&self, problem: &Problem, values: &[f64]) -> Option<Solution> {
        let value = |column: usize| values[column] - self.lower[column];
        let configuration = |site: &sites::Site| {
            let has = |(&column, &own): (&usize, &u8)| value(column).round() == f64::from(own);
            let place = site.configurations.iter().position(|own| site.indicators.iter().zip(own).all(has));
            place.map(|place| place as u8)
        };
        let amount = |((column, variable), item): ((&Option<usize>, &Variable), u32)| {
            Some((item, variable.cleaned(value((*column)?))))
        };
        let amounts = self.items.iter().zip(&problem.variables).zip(0..).filter_map(amount).collect();
        problem.solution(self.sites.iter().map(configuration).collect::<Option<_>>()?, amounts)
    }
}
