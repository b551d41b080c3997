//! From a model to its assignment problem, by the coefficients alone, and between solutions of the two.

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::rc::Rc;
use std::sync::Arc;

use super::obstacle::Obstacle;
use super::problem::{Choice, Problem, Site, Solution, costs_by_client};
use super::rows::{Capacity, Rows, has_clients};
use crate::model::{Model, Presolved};
use crate::options::{Options, Value};
use crate::search::{
    Closeness, Description, Formulation, Input, LocalSearchSchedule, Method, Names, Recognition, Refusal,
    SourcedCut, Structure, Suitability,
};
use crate::tolerance::{CostScale, Number, common_unit};

/// No weight is more units than this.
const MAX_UNITS: f64 = 1e5;

pub const METHOD: Method = Method {
    name: "assignment",
    title: "assignment search",
    label: "assign",
    structure: "assignment",
    relaxator: "pciassign",
    help: "solves assignment models by their knapsacks (switch: separating/pci/assignment)",
    precedes_presolving: true,
    objection,
    settings: |_| Vec::new(),
    recognise,
    #[cfg(feature = "cli")]
    run_task: crate::search::cluster::run_task::<Problem>,
};

struct Assignment {
    problem: Arc<Problem>,
    presolved: Rc<Presolved>,
    columns: Vec<SiteColumns>,
}

/// The user's variables that belong to one site.
struct SiteColumns {
    indicator: Option<usize>,
    /// The column of each choice. Staying unserved has none.
    choices: Vec<Option<usize>>,
}

fn objection(options: &Options) -> Option<&'static str> {
    if !options.assignment {
        return Some("separating/pci/assignment switches it off");
    }
    options
        .has_further_families()
        .then_some("the parameters ask for further families of cuts, and it adds no cuts")
}

fn recognise(input: &Input) -> Recognition {
    let far = |obstacle: Obstacle| Refusal {
        cause: obstacle.describe(input.names, &[]),
        closeness: Closeness::Far,
    };
    let columns = &input.model.columns;
    if let Some(column) = columns.iter().position(|column| !column.integer)
        && 2 * columns.iter().filter(|column| column.integer).count() <= columns.len()
    {
        return far(Obstacle::FewIntegers { column }).into();
    }
    let presolved = match (input.presolved)() {
        Ok(presolved) => presolved,
        Err(slack) => return far(Obstacle::NotBinary { column: slack.column }).into(),
    };
    let assignment = match Assignment::new(Rc::clone(&presolved), input.seed) {
        Ok(assignment) => assignment,
        Err(obstacle) => {
            let closeness = match has_clients(&presolved.model) {
                true if obstacle.is_of_suitability() => Closeness::Matched,
                true => Closeness::Near,
                false => Closeness::Far,
            };
            return Refusal { cause: obstacle.describe(input.names, &presolved.origins), closeness }.into();
        }
    };
    let (clients, sites) = (assignment.problem.clients, assignment.problem.sites.len());
    let structure = Structure {
        words: format!("an assignment of {clients} clients to {sites} sites"),
        figures: vec![("clients", Value::Int(clients as i64)), ("sites", Value::Int(sites as i64))],
    };
    Recognition { structure: Some(structure), outcome: Ok(Rc::new(assignment)) }
}

impl Assignment {
    fn new(presolved: Rc<Presolved>, seed: u64) -> Result<Self, Obstacle> {
        let (rows, model) = (Rows::new(&presolved.model)?, &presolved.model);
        let unweighted = rows.capacities.iter().map(|capacity| unweighted_site(model, &rows, capacity));
        let (mut sites, mut columns): (Vec<_>, Vec<_>) = unweighted.collect::<Result<_, _>>()?;
        let (clients, row) = (rows.may_wait.len(), rows.capacities.first().ok_or(Obstacle::NoSites)?.row);
        if are_interchangeable(clients, &sites) {
            return Err(Obstacle::InterchangeableSites { row });
        }
        for (site, capacity) in sites.iter_mut().zip(&rows.capacities) {
            set_weights(model, &rows, capacity, site)?;
        }
        // With equal weights the LP is as strong, and is solved sooner.
        let trivial: Vec<usize> = (0..sites.len()).filter(|&site| !is_knapsack(&sites[site])).collect();
        if 2 * trivial.len() >= sites.len() {
            return Err(Obstacle::FewKnapsacks { row: rows.capacities[trivial[0]].row });
        }
        if let Some((site, own)) = site_without_capacity(model, &rows) {
            sites.push(site);
            columns.push(own);
        }

        // A solution pays at most one cost of each group: a client's choices, or a site's charge.
        let mut groups = vec![Vec::new(); clients];
        for (site, own) in sites.iter().zip(&columns) {
            for (choice, column) in site.choices.iter().zip(&own.choices) {
                groups[choice.client as usize].extend(column.map(|column| presolved.cost(column)));
            }
            groups.extend(own.indicator.map(|column| vec![presolved.cost(column)]));
        }
        let scale = CostScale::new(presolved.offset, &groups, &[], false);
        for site in &mut sites {
            let costs = site.choices.iter_mut().map(|choice| &mut choice.cost).chain(&mut site.charge);
            costs.for_each(|cost| *cost = scale.counted(*cost));
        }
        Ok(Self {
            problem: Arc::new(Problem::new(clients, sites, rows.open, scale, seed)),
            presolved,
            columns,
        })
    }
}

impl Formulation for Assignment {
    type Problem = Problem;

    fn problem(&self) -> &Arc<Problem> {
        &self.problem
    }

    fn description(&self) -> Description {
        let (clients, sites) = (self.problem.clients, self.problem.sites.len());
        Description {
            approach: "by the sites' knapsacks".into(),
            drawbacks: Vec::new(),
            suitability: Suitability::High,
            sizes: vec![("clients", clients as u64), ("sites", sites as u64)],
            knapsack_rows: sites,
            network_rows: 0,
            has_lp_bound: false,
            local_search: LocalSearchSchedule::default(),
        }
    }

    fn values(&self, solution: &Solution) -> Vec<f64> {
        let chosen = solution.site_of.iter().zip(0..).filter_map(|(&site, client)| {
            self.columns[site as usize].choices[self.problem.sites[site as usize].place(client)?]
        });
        let open = self.columns.iter().zip(&solution.is_open).filter(|&(_, &is_open)| is_open);
        let mut values = vec![0.0; self.presolved.model.columns.len()];
        chosen.chain(open.filter_map(|(own, _)| own.indicator)).for_each(|column| values[column] = 1.0);
        self.presolved.restore(&mut values);
        values
    }

    fn solution(&self, values: &[f64]) -> Option<Solution> {
        // A client with no column at 1 stays unserved, which only the last site can stand for.
        let mut site_of = vec![self.problem.sites.len() as u32 - 1; self.problem.clients];
        for ((site, own), index) in self.problem.sites.iter().zip(&self.columns).zip(0..) {
            for (choice, column) in site.choices.iter().zip(&own.choices) {
                if column.is_some_and(|column| values[column] > 0.5) {
                    site_of[choice.client as usize] = index;
                }
            }
        }
        self.problem.solution(site_of)
    }

    fn objective_bound(&self, bound: f64) -> f64 {
        self.problem.scale.bound(bound)
    }

    fn cut(&self, cut: &Infallible, _: u32, _: &dyn Names) -> SourcedCut {
        match *cut {}
    }
}

/// Makes the site of a capacity, with its clients and costs.
fn unweighted_site(model: &Model, rows: &Rows, capacity: &Capacity) -> Result<(Site, SiteColumns), Obstacle> {
    let &Capacity { row, ref entries, indicator, .. } = capacity;
    let choice = |&(column, _): &(usize, f64)| {
        let client = rows.client_of[column].ok_or(Obstacle::NoClient { row, column })?;
        Ok((Choice { client, weight: 0, cost: model.columns[column].cost }, Some(column)))
    };
    let mut choices = entries.iter().map(choice).collect::<Result<Vec<_>, _>>()?;
    choices.sort_by_key(|(choice, _)| choice.client);
    let (choices, columns): (Vec<_>, _) = choices.into_iter().unzip();
    if choices.windows(2).any(|pair| pair[0].client == pair[1].client) {
        return Err(Obstacle::ClientTwice { row });
    }
    let charge = indicator.map(|column| model.columns[column].cost);
    Ok((Site { capacity: 0, charge, choices }, SiteColumns { indicator, choices: columns }))
}

/// Gives the site its weights and its capacity, in whole units.
fn set_weights(model: &Model, rows: &Rows, capacity: &Capacity, site: &mut Site) -> Result<(), Obstacle> {
    let too_fine = Obstacle::FineWeights { row: capacity.row };
    let weights: Vec<Number> = capacity.entries.iter().map(|entry| Number::given(entry.1)).collect();
    let unit = common_unit(&weights, MAX_UNITS).or(Err(too_fine))?;
    let room = Number::given(capacity.room).min(weights.into_iter().sum()) / Number::given(unit);
    let units = room.most().floor();
    // SCIP alone must not let one unit more pass within its tolerance.
    let is_sharp = room.value + model.tolerance(room.value * unit) / unit < units + 1.0;
    if !is_sharp || units >= f64::from(i32::MAX) {
        return Err(too_fine);
    }
    site.capacity = units as i32;
    for &(column, weight) in &capacity.entries {
        if let Some(place) = rows.client_of[column].and_then(|client| site.place(client)) {
            site.choices[place].weight = (weight / unit).round() as i32;
        }
    }
    Ok(())
}

/// Makes the site that takes each client's cheapest choice outside all knapsacks, staying unserved included.
fn site_without_capacity(model: &Model, rows: &Rows) -> Option<(Site, SiteColumns)> {
    let mut cheapest: Vec<_> =
        rows.may_wait.iter().map(|&may_wait| may_wait.then_some((0.0, None))).collect();
    for &column in &rows.loose {
        let (cost, best) = (model.columns[column].cost, &mut cheapest[rows.client_of[column]? as usize]);
        *best = best.filter(|&(least, _)| least <= cost).or(Some((cost, Some(column))));
    }
    let choice = |(best, client): (Option<_>, u32)| {
        best.map(|(cost, column)| (Choice { client, weight: 0, cost }, column))
    };
    let (choices, columns): (Vec<_>, _) = cheapest.into_iter().zip(0..).filter_map(choice).unzip();
    let columns = SiteColumns { indicator: None, choices: columns };
    (!choices.is_empty()).then_some((Site { capacity: 0, charge: None, choices }, columns))
}

/// Whether the site's weights are not all one unit, and do not all fit.
fn is_knapsack(site: &Site) -> bool {
    let weights = || site.choices.iter().map(|choice| i64::from(choice.weight));
    weights().any(|weight| weight > 1) && weights().sum::<i64>() > site.capacity.into()
}

/// Whether the costs hardly depend on the site. The search would then try each solution in all its mirror images.
fn are_interchangeable(clients: usize, sites: &[Site]) -> bool {
    let with_preference =
        costs_by_client(clients, sites).iter().filter(|own| own.first() != own.last()).count();
    let costs =
        |site: &Site| site.choices.iter().map(|choice| (choice.client, choice.cost.to_bits())).collect();
    let distinct: BTreeSet<Vec<(u32, u64)>> = sites.iter().map(costs).collect();
    2 * with_preference <= clients || 4 * distinct.len() <= 3 * sites.len()
}
