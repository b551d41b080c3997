//! From a model to its assignment problem, by the coefficients alone, and between solutions of the two.

use super::problem::{Choice, Problem, Site, Solution};
use super::rows::{Capacity, Rows};
use crate::model::Model;
use crate::model::Presolved;
use crate::tolerance::{CostScale, Number, common_unit};

/// No weight is more units than this.
const MAX_UNITS: f64 = 1e5;

/// The way between an assignment problem and the user's model.
#[derive(Debug)]
pub struct Reading {
    presolved: Presolved,
    /// For each site, the column that opens it, and that of each choice. Staying unserved has none.
    columns: Vec<(Option<usize>, Vec<Option<usize>>)>,
}

impl Reading {
    /// `None` unless the whole model is such a problem, and one that the search suits.
    pub fn new(model: &Model) -> Option<(Self, Problem)> {
        (2 * model.columns.iter().filter(|column| column.integer).count() > model.columns.len())
            .then_some(())?;
        let presolved = Presolved::new(model).ok()?;
        let (rows, model) = (Rows::new(&presolved.model)?, &presolved.model);
        let (mut sites, mut columns) = (Vec::new(), Vec::new());
        for capacity in &rows.capacities {
            let (site, own) = site(model, &rows, capacity)?;
            sites.push(site);
            columns.push((capacity.gate, own));
        }
        // One more site, without a limit, takes each client's cheapest choice that no knapsack holds.
        let mut spare: Vec<_> =
            rows.may_wait.iter().map(|&may_wait| may_wait.then_some((0.0, None))).collect();
        for &column in &rows.loose {
            let (cost, best) = (model.columns[column].cost, &mut spare[rows.client_of[column]? as usize]);
            *best = best.filter(|best| best.0 <= cost).or(Some((cost, Some(column))));
        }
        let spare = spare.into_iter().zip(0..).filter_map(|(best, client)| {
            best.map(|(cost, column)| (Choice { client, weight: 0, cost }, column))
        });
        let (choices, own): (Vec<_>, Vec<_>) = spare.unzip();
        let mut problem =
            Problem { clients: rows.may_wait.len(), sites, open: rows.open, scale: CostScale::default() };
        (is_suited(&problem) && rows.covers.iter().all(|cover| rows.implies(cover))).then_some(())?;
        if !choices.is_empty() {
            problem.sites.push(Site { capacity: 0, charge: None, choices });
            columns.push((None, own));
        }

        let mut costs = vec![Vec::new(); problem.clients];
        for (site, (gate, own)) in problem.sites.iter().zip(&columns) {
            for (choice, column) in site.choices.iter().zip(own) {
                costs[choice.client as usize].extend(column.map(|column| presolved.cost(column)));
            }
            costs.extend(gate.map(|gate| vec![presolved.cost(gate)]));
        }
        problem.scale = CostScale::new(presolved.offset, &costs, &[], false);
        for site in &mut problem.sites {
            let costs = site.choices.iter_mut().map(|choice| &mut choice.cost).chain(&mut site.charge);
            costs.for_each(|cost| *cost = problem.scale.counted(*cost));
        }
        Some((Self { presolved, columns }, problem))
    }

    /// The values of the user's variables.
    pub fn values(&self, problem: &Problem, solution: &Solution) -> Vec<f64> {
        let chosen = solution.sites.iter().zip(0..).filter_map(|(&site, client)| {
            self.columns[site as usize].1[problem.sites[site as usize].place(client)?]
        });
        let gates = self
            .columns
            .iter()
            .zip(&solution.is_open)
            .filter_map(|(own, &is_open)| own.0.filter(|_| is_open));
        let mut values = vec![0.0; self.presolved.model.columns.len()];
        chosen.chain(gates).for_each(|column| values[column] = 1.0);
        self.presolved.restore(&mut values);
        values
    }

    /// The solution that serves the clients as the user's does, if there is one.
    pub fn solution(&self, problem: &Problem, values: &[f64]) -> Option<Solution> {
        let mut sites = vec![problem.sites.len() as u32 - 1; problem.clients];
        for ((own, (_, columns)), site) in problem.sites.iter().zip(&self.columns).zip(0..) {
            let taken = own
                .choices
                .iter()
                .zip(columns)
                .filter(|pair| pair.1.is_some_and(|column| values[column] > 0.5));
            taken.for_each(|(choice, _)| sites[choice.client as usize] = site);
        }
        problem.solution(sites)
    }
}

/// A knapsack in whole units, and the column of each choice.
fn site(model: &Model, rows: &Rows, capacity: &Capacity) -> Option<(Site, Vec<Option<usize>>)> {
    let weights: Vec<Number> = capacity.entries.iter().map(|entry| Number::given(entry.1)).collect();
    let unit = common_unit(&weights, MAX_UNITS).ok()?;
    let choice = |&(column, weight): &(usize, f64)| {
        let (weight, cost) = ((weight / unit).round() as i32, model.columns[column].cost);
        Some((Choice { client: rows.client_of[column]?, weight, cost }, Some(column)))
    };
    let mut choices = capacity.entries.iter().map(choice).collect::<Option<Vec<_>>>()?;
    choices.sort_by_key(|choice| choice.0.client);
    choices.windows(2).all(|pair| pair[0].0.client < pair[1].0.client).then_some(())?;
    let room = Number::given(capacity.room).min(weights.into_iter().sum()) / Number::given(unit);
    let (room, units) = (room.value, Some(room.most().floor()).filter(|&units| units < f64::from(i32::MAX))?);
    let (choices, columns) = choices.into_iter().unzip();
    // SCIP alone might let one unit more pass.
    (room + model.tolerance(room * unit) / unit < units + 1.0).then_some(())?;
    let charge = capacity.gate.map(|gate| model.columns[gate].cost);
    Some((Site { capacity: units as i32, charge, choices }, columns))
}

/// With equal weights the LP is as strong and sooner solved. With equal costs, as in bin packing, the
/// search would try each solution in all its mirror images.
fn is_suited(problem: &Problem) -> bool {
    let is_knapsack = |site: &&Site| {
        site.choices.iter().any(|choice| choice.weight > 1)
            && site.choices.iter().map(|choice| i64::from(choice.weight)).sum::<i64>() > site.capacity.into()
    };
    let choosy = problem.costs_by_client().iter().filter(|costs| costs.first() != costs.last()).count();
    let mut patterns: Vec<Vec<(u32, u64)>> = problem
        .sites
        .iter()
        .map(|site| site.choices.iter().map(|choice| (choice.client, choice.cost.to_bits())).collect())
        .collect();
    patterns.sort_unstable();
    patterns.dedup();
    2 * problem.sites.iter().filter(is_knapsack).count() > problem.sites.len()
        && 2 * choosy > problem.clients
        && 4 * patterns.len() > 3 * problem.sites.len()
}
