//! Exact separation over the convex hull of a knapsack.
//!
//! On the fractional items, minimise `alpha . z` subject to `alpha(S) >= 1` for every set `S` that
//! meets the residual demand. The point lies outside the hull exactly when the minimum is below 1.
//! An oracle supplies the sets. The LP's answer is only a proposal: it is scaled to integers,
//! repaired, tightened and lifted in exact arithmetic.

use super::budget::Budget;
use super::lifting::Lifter;
use super::min_knapsack::{Candidate, INTEGRAL, Item, MinKnapsack, Support};
use super::mixture::{Mixture, Set, members};
use super::{Error, Family};

const MAX_FRACTIONAL: usize = Set::BITS as usize;
/// The largest denominator tried. Coefficients that need a larger one are rounded up to it.
const MAX_DENOMINATOR: u32 = 240;
/// A greedy set that costs less than this spares the call of the exact oracle.
const GOOD_ENOUGH: f64 = 0.95;

/// A cut that the point violates, or `None` if it lies in the hull.
pub fn separate(min_knapsack: &MinKnapsack, budget: &mut Budget) -> Result<Option<Candidate>, Error> {
    let Some(indicator) = capacity_indicator(min_knapsack) else {
        return separate_by_lp(min_knapsack, budget);
    };
    // The hull is a cone over the others' knapsack, in which far fewer items are fractional.
    let Item { weight, value } = min_knapsack.items[indicator];
    let scaled = |item: &Item| Item { value: (1.0 - (1.0 - item.value) / value).max(0.0), ..*item };
    let mut others = MinKnapsack {
        items: min_knapsack.items.iter().map(scaled).collect(),
        demand: min_knapsack.demand - weight,
    };
    others.items.remove(indicator);
    let items = &min_knapsack.items;
    let lowest = (0..items.len())
        .filter(|&item| item != indicator)
        .min_by(|&a, &b| items[a].value.total_cmp(&items[b].value));
    let cut = if let Some(item) = lowest.filter(|&item| items[item].value + value < 1.0 - INTEGRAL) {
        let alpha = (0..items.len()).map(|place| u32::from(place == item || place == indicator));
        Some(Candidate { family: Family::Hull, alpha: alpha.collect(), p: 1 })
    } else {
        separate_by_lp(&others, budget)?.map(|mut cut| {
            let total = cut.alpha.iter().sum();
            cut.alpha.insert(indicator, total - cut.p.min(total));
            Candidate { p: total, ..cut }
        })
    };
    Ok(cut.filter(|cut| min_knapsack.violation(&cut.alpha, cut.p) > INTEGRAL))
}

/// The indicator of a capacity, as in `sum a x <= b y`: a fractional item without which all others are needed.
fn capacity_indicator(min_knapsack: &MinKnapsack) -> Option<usize> {
    let weights = || min_knapsack.items.iter().map(|item| i128::from(item.weight));
    let (spare, lightest) = (weights().sum::<i128>() - i128::from(min_knapsack.demand), weights().min()?);
    min_knapsack.items.iter().position(|item| {
        (0..lightest).contains(&(spare - i128::from(item.weight)))
            && (INTEGRAL..1.0 - INTEGRAL).contains(&item.value)
    })
}

fn separate_by_lp(min_knapsack: &MinKnapsack, budget: &mut Budget) -> Result<Option<Candidate>, Error> {
    let mut support = Support::default();
    support.split(min_knapsack);
    if support.residual <= 0 {
        return Ok(None);
    }
    if support.fractional.len() > MAX_FRACTIONAL {
        return Err(Error::WorkLimit);
    }
    let Some(real) = most_violated(min_knapsack, &support, budget)? else {
        return Ok(None);
    };
    let is_denominator =
        |&p: &u32| real.iter().map(|a| a * f64::from(p)).all(|a| (a - a.round()).abs() < 1e-5);
    let p = (1..MAX_DENOMINATOR).find(is_denominator).unwrap_or(MAX_DENOMINATOR);
    let mut alpha = vec![0; min_knapsack.items.len()];
    for (&i, a) in support.fractional.iter().zip(&real) {
        alpha[i] = ((a * f64::from(p) - 1e-5).ceil() as u32).min(p);
    }
    let mut lifter = Lifter::default();
    lifter.repair(&min_knapsack.items, &support.fractional, support.residual, &mut alpha, p);
    lifter.tighten(&min_knapsack.items, &support.fractional, support.residual, &mut alpha, p);
    let cut = lifter.complete(min_knapsack, &support, Family::Hull, alpha, p);
    Ok((min_knapsack.violation(&cut.alpha, cut.p) > INTEGRAL).then_some(cut))
}

/// The LP's optimal coefficients of the fractional items, if its value is below 1.
fn most_violated(
    min_knapsack: &MinKnapsack,
    support: &Support,
    budget: &mut Budget,
) -> Result<Option<Vec<f64>>, Error> {
    let items = || support.fractional.iter().map(|&i| min_knapsack.items[i]);
    let weights: Vec<i64> = items().map(|item| item.weight).collect();
    let mut mixture = Mixture::new(items().map(|item| item.value).collect());
    while mixture.total < 1.0 - INTEGRAL {
        let costs: Vec<f64> = mixture.duals.iter().map(|dual| dual.clamp(0.0, 1.0)).collect();
        budget.spend(20 * weights.len())?;
        let greedy = greedy_set(&weights, support.residual, &costs)
            .map(|set| minimal(set, &weights, support.residual, &costs));
        let set = match greedy.filter(|&set| mixture.cost(set) < GOOD_ENOUGH) {
            Some(set) => set,
            None => match best_set(&weights, support.residual, &costs, budget)? {
                Some(set) => minimal(set, &weights, support.residual, &costs),
                None => return Ok(Some(costs)),
            },
        };
        mixture.add(set, budget)?;
    }
    Ok(None)
}

/// A set that meets the demand, by least cost for each unit of weight.
fn greedy_set(weights: &[i64], demand: i64, costs: &[f64]) -> Option<Set> {
    let mut order: Vec<(f64, usize)> =
        weights.iter().zip(costs).map(|(&weight, cost)| cost / weight as f64).zip(0..).collect();
    order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let (mut set, mut missing) = (0, demand);
    order.into_iter().find_map(|(_, item)| {
        (set, missing) = (set | 1 << item, missing - weights[item]);
        (missing <= 0).then_some(set)
    })
}

/// Drops the items that the set does not need, the most expensive first. That makes the LP's column stronger.
fn minimal(mut set: Set, weights: &[i64], demand: i64, costs: &[f64]) -> Set {
    let mut spare = members(set).map(|item| i128::from(weights[item])).sum::<i128>() - i128::from(demand);
    while let Some(item) = members(set)
        .filter(|&item| i128::from(weights[item]) <= spare)
        .max_by(|&a, &b| costs[a].total_cmp(&costs[b]))
    {
        (set, spare) = (set ^ 1 << item, spare - i128::from(weights[item]));
    }
    set
}

#[derive(Clone, Copy)]
struct Subset {
    weight: i64,
    cost: f64,
    members: Set,
}

/// The cheapest set that meets the demand, if it costs less than 1. Keeping only the subsets that
/// no other beats in both weight and cost is exact for real costs and weights of any size.
fn best_set(weights: &[i64], demand: i64, costs: &[f64], budget: &mut Budget) -> Result<Option<Set>, Error> {
    // The Pareto front is kept by descending weight.
    let (mut front, mut next) = (vec![Subset { weight: 0, cost: 0.0, members: 0 }], Vec::new());
    let mut left: i128 = weights.iter().map(|&weight| i128::from(weight)).sum();
    for (item, (&weight, &cost)) in weights.iter().zip(costs).enumerate() {
        budget.spend(4 * front.len())?;
        left -= i128::from(weight);
        let grown = |subset: &Subset| Subset {
            weight: subset.weight.saturating_add(weight).min(demand),
            cost: subset.cost + cost,
            members: subset.members | 1 << item,
        };
        let (mut without, mut with) = (front.iter().copied().peekable(), front.iter().map(grown).peekable());
        let mut least = 1.0 - INTEGRAL;
        while let Some(subset) = without
            .next_if(|own| with.peek().is_none_or(|other| own.weight > other.weight))
            .or_else(|| with.next())
        {
            if subset.cost < least && i128::from(demand - subset.weight) <= left {
                next.pop_if(|last: &mut Subset| last.weight == subset.weight);
                next.push(subset);
                least = subset.cost;
            }
        }
        std::mem::swap(&mut front, &mut next);
        next.clear();
    }
    Ok(front.first().filter(|subset| subset.weight == demand).map(|subset| subset.members))
}
