//! The figures that steer the search: first multipliers, the scale of costs, and how far each multiplier steps.

use super::stages::price_shifts;
use super::weights::median;
use crate::methods::location::problem::{Estimates, Problem, Tier};
use crate::methods::location::rows::RowKind;
use crate::tolerance::largest_ordinary_cost;

/// The typical cost is at least this share of a usual charge.
const LEAST_SHARE_OF_CHARGE: f64 = 1e-3;
/// A site flips as a whole, so its indicators add this many times the curvature of an item of its size.
const INDICATOR_CURVATURE: f64 = 15.0;
/// Along a tier's valley, steps are longer by this factor.
const PUSH: f64 = 20.0;
const PUSH_WITH_CHOICES: f64 = 60.0;

/// One way to meet a client's row, for a unit of the row's activity.
#[derive(Clone, Copy)]
struct Offer {
    site: usize,
    cost: f64,
    /// Its share of its site's charge, if the site is full.
    charge: f64,
    load: f64,
    /// The most activity that it can have.
    most: f64,
}

pub fn add(problem: &mut Problem) {
    let offers = offers(problem);
    let multiplier = |(row, own): (usize, &Vec<Offer>)| {
        let mut costs: Vec<f64> = own.iter().map(|offer| offer.cost + offer.charge).collect();
        costs.sort_by(f64::total_cmp);
        let second = costs.get(1).or(costs.first()).copied().unwrap_or(0.0);
        let side = if second > 0.0 { problem.rows.lhs[row] } else { problem.rows.rhs[row] };
        if side.is_finite() { second } else { 0.0 }
    };
    let differences = offers.iter().filter_map(|own| {
        let cheapest = own.iter().min_by(|a, b| a.cost.total_cmp(&b.cost))?;
        let next = own
            .iter()
            .map(|offer| offer.cost - cheapest.cost)
            .filter(|&more| more > 0.0)
            .min_by(f64::total_cmp)?;
        Some(next * cheapest.most)
    });
    let charges: Vec<f64> = (0..problem.sites.len()).map(|site| problem.charge_range(site)).collect();
    let usual_charge = median(charges.iter().copied().filter(|&charge| charge > 0.0).collect());
    let typical_cost = median(differences.collect()).or(usual_charge).unwrap_or(1.0);
    let typical_cost = typical_cost.max(LEAST_SHARE_OF_CHARGE * usual_charge.unwrap_or(0.0));
    let usual_size =
        median(offers.iter().filter_map(|own| own.first()).map(|offer| offer.load * offer.most).collect());
    let usual_size =
        usual_size.or_else(|| median(problem.items.sizes.iter().copied().filter(|&own| own > 0.0).collect()));
    problem.estimates = Estimates {
        multipliers: offers.iter().enumerate().map(multiplier).collect(),
        typical_cost,
        typical_gain: typical_cost / usual_size.unwrap_or(1.0),
        clients: offers.iter().filter(|own| !own.is_empty()).count().max(1),
        importances: charges
            .iter()
            .map(|charge| usual_charge.map_or(1.0, |usual| (charge / usual).clamp(0.1, 10.0)))
            .collect(),
    };
    problem.rows.step_scales = curvatures(problem, &offers)
        .into_iter()
        .map(|own| if own > 0.0 { own.recip() } else { 0.0 })
        .collect();
    problem.rows.valleys = problem.tiers.iter().map(|tier| valley(problem, tier, &offers)).collect();
    problem.rows.shifts =
        problem.counted_stages.iter().flat_map(|stage| price_shifts(problem, stage)).collect();
}

/// Returns the clients' rows with their loads, as a valley.
fn valley(problem: &Problem, tier: &Tier, offers: &[Vec<Offer>]) -> Vec<(usize, f64)> {
    let push = if problem.has_choices() { PUSH_WITH_CHOICES } else { PUSH };
    let load = |(row, own): (usize, &Vec<Offer>)| {
        let is_inside = |offer: &Offer| tier.is_of_loads && tier.sites.binary_search(&offer.site).is_ok();
        Some((row, median(own.iter().filter(|offer| is_inside(offer)).map(|offer| offer.load).collect())?))
    };
    let loads: Vec<(usize, f64)> = offers.iter().enumerate().filter_map(load).collect();
    // With this scale, the push along the valley is the vector times its product with the subgradient.
    let curvature: f64 = loads.iter().map(|&(row, load)| load * load / problem.rows.step_scales[row]).sum();
    loads.into_iter().map(|(row, load)| (row, load * (push / curvature).sqrt())).collect()
}

/// Returns the offers for each client's row, without the prohibitive ones.
fn offers(problem: &Problem) -> Vec<Vec<Offer>> {
    let charges = problem.configurations.iter().map(|own| own.charge);
    let ordinary =
        largest_ordinary_cost(problem.variables.iter().map(|variable| variable.cost).chain(charges));
    let mut offers = vec![Vec::new(); problem.rows.kinds.len()];
    for knapsack in problem.knapsacks.iter().filter(|own| problem.charge_range(own.site) <= ordinary) {
        let charge = problem.charge_per_load(knapsack.site);
        for item in knapsack.items.clone().filter(|&item| problem.variables[item].cost <= ordinary) {
            let variable = &problem.variables[item];
            if let Some((row, a)) = problem.entries(item).next()
                && a > 0.0
                && problem.rows.kinds[row] != RowKind::Other
            {
                let load = variable.weight / a;
                offers[row].push(Offer {
                    site: knapsack.site,
                    cost: variable.cost / a,
                    charge: charge * load,
                    load,
                    most: a * variable.upper,
                });
            }
        }
    }
    offers
}

/// Estimates how fast each row's activity changes with its multiplier. An item adds the square of its whole term,
/// divided by the range of profit over which it is in doubt. That range is taken to grow with its size, or
/// with the usual size among its client's items.
fn curvatures(problem: &Problem, offers: &[Vec<Offer>]) -> Vec<f64> {
    let mut curvatures = vec![0.0; problem.rows.kinds.len()];
    let usual_size = |own: &Vec<Offer>| median(own.iter().map(|offer| offer.load * offer.most).collect());
    let of_clients: Vec<Option<f64>> = offers.iter().map(usual_size).collect();
    for (item, &size) in problem.items.sizes.iter().enumerate().filter(|pair| *pair.1 > 0.0) {
        let client = problem.items.entries(item).next().and_then(|(row, _)| of_clients[row]);
        let range = client.unwrap_or(size);
        problem.items.entries(item).for_each(|(row, a)| curvatures[row] += (a * size).powi(2) / range);
    }
    let capacities = (0..problem.sites.len()).map(|site| problem.capacity(site));
    let usual = median(capacities.filter(|&own| own > 0.0).collect()).unwrap_or(1.0);
    for (index, site) in problem.sites.iter().enumerate() {
        let curvature = indicator_curvature(problem, index, usual);
        for (entry, &row) in site.rows.iter().enumerate() {
            let most = problem
                .configurations_of(index)
                .iter()
                .map(|own| own.activities[entry].abs())
                .fold(0.0, f64::max);
            curvatures[row] += curvature * most * most;
        }
    }
    curvatures
}

/// What a coefficient of 1 on a site's indicator adds to a row's curvature. A site without knapsacks counts as if it
/// had the `usual` capacity.
pub fn indicator_curvature(problem: &Problem, site: usize, usual: f64) -> f64 {
    INDICATOR_CURVATURE / Some(problem.capacity(site)).filter(|&own| own > 0.0).unwrap_or(usual)
}
