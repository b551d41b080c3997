//! The paper's rules for partitioning a cover, as stated. Some yield invalid inequalities
//! (Propositions 4 to 6), so callers repair what they get.
//!
//! Each rule takes the cover's weights, heaviest first, and refers to items by their position in that list.

use super::budget::Budget;
use super::{Error, Family};

/// Receives `alpha` and `p`. An item that the rule leaves in no class has `alpha` 0.
pub type Sink<'a> = dyn FnMut(&[u32], u32, &mut Budget) -> Result<(), Error> + 'a;
type SetSink<'a> = dyn FnMut(&[usize], i64, &mut Budget) -> Result<(), Error> + 'a;

/// Passes each partition of the family to `sink`. Those that the paper's remarks exclude, because
/// they reduce to a plain or extended cover inequality, are left out.
pub fn partitions(
    family: Family,
    weights: &[i64],
    surplus: i64,
    budget: &mut Budget,
    sink: &mut Sink,
) -> Result<(), Error> {
    let mut emit = |first: &[usize], p: usize, budget: &mut Budget| {
        budget.spend(weights.len() * p)?;
        let alpha = classes(weights, surplus, first, p as u32);
        // Propositions 3 and 4 ask for a partition. Propositions 5 and 6 take one for granted.
        let is_partition = !alpha.contains(&0) || matches!(family, Family::MmepPci | Family::MmepPlusOnePci);
        if is_partition && first.len() < weights.len() { sink(&alpha, p as u32, budget) } else { Ok(()) }
    };
    let light_from =
        |start: usize, with: i64| (start..weights.len()).filter(move |&i| weights[i] + with < surplus);
    match family {
        Family::Ci if weights.iter().all(|&weight| weight >= surplus) => emit(&[], 1, budget),
        Family::TwoPci => match light_from(0, 0).collect::<Vec<_>>() {
            first if first.is_empty() => Ok(()),
            first => emit(&first, 2, budget),
        },
        // The first class is fixed by its `p - 2` heaviest items: any lighter item that they do not
        // bring up to the surplus belongs to no other class.
        Family::ThreePci | Family::NPci => {
            let sizes = if family == Family::ThreePci { 1..=1 } else { 2..=weights.len() };
            light_sets(weights, surplus, *sizes.end(), budget, &mut |heaviest, weight, budget| {
                if !sizes.contains(&heaviest.len()) {
                    return Ok(());
                }
                let p = heaviest.len() + 2;
                let first: Vec<usize> =
                    heaviest.iter().copied().chain(light_from(heaviest[p - 3] + 1, weight)).collect();
                let lightest: i64 = first.iter().rev().take(p).map(|&i| weights[i]).sum();
                let admitted = family == Family::ThreePci || (first.len() >= p && lightest >= surplus);
                if admitted { emit(&first, p, budget) } else { Ok(()) }
            })
        }
        Family::MmepPci => {
            let sets = maximum_exclusion_sets(weights, surplus, budget)?;
            sets.iter().filter(|set| set.len() > 1).try_for_each(|set| emit(set, set.len(), budget))
        }
        Family::MmepPlusOnePci => {
            let p = maximum_exclusion_sets(weights, surplus, budget)?[0].len();
            light_sets(weights, surplus, p - 1, budget, &mut |first, _, budget| {
                if p > 1 && first.len() == p - 1 { emit(first, p + 1, budget) } else { Ok(()) }
            })
        }
        _ => Ok(()),
    }
}

/// The coefficients when `first` is the first class: any other item is worth `p` less the number
/// of the first class's heaviest items that it needs to reach the surplus.
fn classes(weights: &[i64], surplus: i64, first: &[usize], p: u32) -> Vec<u32> {
    let mut heaviest = vec![0];
    for &i in first {
        heaviest.push(heaviest[heaviest.len() - 1] + weights[i]);
    }
    let class = |&weight: &i64| match heaviest.partition_point(|&sum| sum + weight < surplus) {
        0 => p,
        needed if needed < heaviest.len() && needed as u32 + 2 <= p => p - needed as u32,
        _ => 0,
    };
    let mut alpha: Vec<u32> = weights.iter().map(class).collect();
    first.iter().for_each(|&i| alpha[i] = 1);
    alpha
}

/// Visits every set of at most `max_size` items that weighs less than the surplus, the empty one too.
fn light_sets(
    weights: &[i64],
    surplus: i64,
    max_size: usize,
    budget: &mut Budget,
    visit: &mut SetSink,
) -> Result<(), Error> {
    let (mut set, mut weight, mut next) = (Vec::new(), 0, 0);
    visit(&set, 0, budget)?;
    loop {
        next = next.max(weights.partition_point(|&w| weight + w >= surplus));
        if next < weights.len() && set.len() < max_size {
            budget.spend(weights.len())?;
            set.push(next);
            weight += weights[next];
            visit(&set, weight, budget)?;
        } else if let Some(last) = set.pop() {
            weight -= weights[last];
            next = last;
        } else {
            return Ok(());
        }
        next += 1;
    }
}

/// The sets that reach the surplus, and no longer do without any one of their items.
pub fn minimal_exclusion_sets(
    weights: &[i64],
    surplus: i64,
    budget: &mut Budget,
) -> Result<Vec<Vec<usize>>, Error> {
    let mut sets = Vec::new();
    light_sets(weights, surplus, weights.len(), budget, &mut |set, weight, budget| {
        let lighter = set.last().map_or(0, |last| last + 1)..weights.len();
        for last in lighter.take_while(|&i| weight + weights[i] >= surplus) {
            budget.spend(set.len() + 1)?;
            sets.push([set, &[last]].concat());
        }
        Ok(())
    })?;
    Ok(sets)
}

/// The minimal exclusion sets with the most items. Never empty if the weights reach the surplus.
pub fn maximum_exclusion_sets(
    weights: &[i64],
    surplus: i64,
    budget: &mut Budget,
) -> Result<Vec<Vec<usize>>, Error> {
    let mut sets = minimal_exclusion_sets(weights, surplus, budget)?;
    let p = sets.iter().map(Vec::len).max().ok_or(Error::NoCover)?;
    sets.retain(|set| set.len() == p);
    Ok(sets)
}
