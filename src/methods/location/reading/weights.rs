//! Brings the loads of all knapsacks into one unit, however the user has scaled their rows.
//!
//! A unit of a client's demand should be the same load at every site. Only then do the sites' capacities add up to
//! something that can be compared with the demand, and only then do the steps of different rows compare.

use std::collections::VecDeque;

use super::bounds::Shifted;
use super::knapsacks::Draft;
use crate::methods::location::rows::RowKind;

/// Scales each knapsack with a capacity as a whole, and chooses the weights of the others.
pub fn harmonise(model: &Shifted, kinds: &[RowKind], entries: &[Vec<(usize, f64)>], drafts: &mut [Draft]) {
    // This is the load that a unit of each row's activity stands for, once a knapsack has said so.
    let mut loads: Vec<Option<f64>> = vec![None; kinds.len()];
    let mut knapsacks_of = vec![Vec::new(); kinds.len()];
    for (index, draft) in drafts.iter().enumerate().filter(|pair| pair.1.has_capacity()) {
        for &(row, _) in draft.items.iter().flat_map(|item| &entries[item.0]) {
            let is_new = knapsacks_of[row].last() != Some(&index);
            knapsacks_of[row].extend(is_new.then_some(index));
        }
    }
    let mut is_done: Vec<bool> = drafts.iter().map(|draft| !draft.has_capacity()).collect();
    // Knapsacks that share a client's row with one that is done go before those that share another row.
    let mut queues = [VecDeque::new(), VecDeque::new(), (0..drafts.len()).collect()];
    while let Some(index) = queues.iter_mut().find_map(VecDeque::pop_front) {
        if std::mem::replace(&mut is_done[index], true) {
            continue;
        }
        let draft = &mut drafts[index];
        let factor = |of_clients: bool| {
            let terms = draft
                .items
                .iter()
                .flat_map(|&(column, weight)| entries[column].iter().map(move |own| (own, weight)));
            let terms = terms.filter(|((row, _), _)| !of_clients || kinds[*row] != RowKind::Other);
            median(terms.filter_map(|(&(row, a), weight)| Some(loads[row]? * a.abs() / weight)).collect())
        };
        let factor = factor(true).or_else(|| factor(false)).unwrap_or(1.0);
        scale(draft, factor);
        for &(column, weight) in &draft.items {
            for &(row, a) in &entries[column] {
                loads[row].get_or_insert(weight / a.abs());
                queues[usize::from(kinds[row] == RowKind::Other)].extend(knapsacks_of[row].drain(..));
            }
        }
    }
    choose_free_weights(model, entries, &loads, drafts);
}

pub fn median(mut values: Vec<f64>) -> Option<f64> {
    let middle = values.len() / 2;
    (!values.is_empty()).then(|| *values.select_nth_unstable_by(middle, f64::total_cmp).1)
}

fn scale(draft: &mut Draft, factor: f64) {
    draft.items.iter_mut().for_each(|item| item.1 *= factor);
    for room in draft.rooms.iter_mut().flatten() {
        (room.least, room.most) = (factor * room.least, factor * room.most);
    }
    draft.units_per_load = draft.units_per_load.map(|units| units / factor);
}

/// An item without a capacity row weighs what its first row says. If no capacity has said that, the spread of the
/// row's costs stands for it, since costs grow with a client's demand too.
fn choose_free_weights(
    model: &Shifted,
    entries: &[Vec<(usize, f64)>],
    loads: &[Option<f64>],
    drafts: &mut [Draft],
) {
    let items = |is_wanted: bool| {
        drafts.iter().filter(move |own| own.has_capacity() == is_wanted).flat_map(|own| &own.items)
    };
    let sizes = items(true).map(|&(column, weight)| weight * model.columns[column].upper);
    let usual_size = median(sizes.collect());
    let mut costs = vec![Vec::new(); loads.len()];
    for &(column, _) in items(false) {
        entries[column].first().inspect(|&&(row, a)| costs[row].push(model.columns[column].cost / a.abs()));
    }
    let spread = |own: Vec<f64>| {
        let least = own.iter().copied().fold(f64::INFINITY, f64::min);
        median(own).map(|middle| middle - least).filter(|&spread| spread > 0.0 && usual_size.is_none())
    };
    let spreads: Vec<Option<f64>> = costs.into_iter().map(spread).collect();
    let of_row = |column: usize| {
        entries[column].first().and_then(|&(row, a)| Some(loads[row].or(spreads[row])? * a.abs()))
    };
    let sizes = items(false).filter_map(|item| Some(of_row(item.0)? * model.columns[item.0].upper));
    let usual_size = usual_size.or_else(|| median(sizes.collect())).unwrap_or(1.0);
    for (column, weight) in
        drafts.iter_mut().filter(|draft| !draft.has_capacity()).flat_map(|draft| &mut draft.items)
    {
        *weight = of_row(*column).unwrap_or(usual_size / model.columns[*column].upper);
    }
}
