//! Large amounts inside SCIP: forest cuts in the separator, and the level model on cells.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use russcip::ProblemCreated;
use russcip::prelude::*;
use scip_pci::{Cut, Family, PciExt, Preset};

use crate::mip::{INFINITY, Mip, assert_solved_with_cuts, bare, close};

/// A transportation problem with amounts in the hundreds. Its first `2 size` rows are the nodes.
fn large(size: usize, seed: u64, spare: f64, is_real: bool) -> Mip {
    let (mut random, mut mip) = (fastrand::Rng::with_seed(seed), Mip::fctp(size, seed));
    let mut amounts = vec![0.0; 2 * size];
    for turn in 0..2 * size {
        let amount = f64::from(random.u32(1..400)) + if is_real { random.f64() } else { 0.0 };
        amounts[turn % size] += amount;
        amounts[size + if turn < size { turn } else { random.usize(..size) }] += amount;
    }
    for (node, amount) in amounts.iter_mut().enumerate() {
        let has_spare = node < size && spare > 0.0;
        *amount += if has_spare { (spare * *amount).ceil() } else { 0.0 };
        (mip.rows[node].lhs, mip.rows[node].rhs) = (if has_spare { -INFINITY } else { *amount }, *amount);
    }
    for arc in 0..size * size {
        mip.rows[2 * size + arc].entries[1].1 = -amounts[arc / size].min(amounts[size + arc % size]);
        mip.vars[2 * arc].cost /= 16.0;
    }
    mip
}

/// Demand may go unmet, at a price.
fn with_penalties(mut mip: Mip, size: usize) -> Mip {
    for node in 0..size {
        let unmet = mip.var(0.0, INFINITY, 20.0, false);
        mip.rows[size + node].entries.push((unmet, 1.0));
        mip.rows[node].lhs = -INFINITY;
    }
    mip
}

fn observed(model: Model<ProblemCreated>) -> Vec<Cut> {
    let cuts = Arc::new(Mutex::new(Vec::new()));
    let sink = Arc::clone(&cuts);
    model.on_pci_cut(move |cut| sink.lock().unwrap().push(cut.clone())).unwrap().solve();
    std::mem::take(&mut cuts.lock().unwrap())
}

/// The flows of a random vertex, by name, with their indicators, the slacks and the unmet demands.
fn vertex(mip: &Mip, size: usize, random: &mut fastrand::Rng) -> BTreeMap<String, f64> {
    let mut left: Vec<f64> = mip.rows[..2 * size].iter().map(|row| row.rhs).collect();
    let (mut order, mut values): (Vec<usize>, BTreeMap<_, _>) = ((0..size * size).collect(), BTreeMap::new());
    random.shuffle(&mut order);
    let has_penalties = mip.vars.len() > 2 * size * size;
    for arc in order {
        // Leaving a little unmet saves an arc.
        let is_left_out = |node: usize| has_penalties && left[node] < 60.0;
        let is_open = f64::from(!is_left_out(arc / size) && !is_left_out(size + arc % size));
        let amount = is_open * left[arc / size].min(left[size + arc % size]);
        [arc / size, size + arc % size].into_iter().for_each(|node| left[node] -= amount);
        values.insert(format!("v{}", 2 * arc), amount);
        values.insert(format!("v{}", 2 * arc + 1), f64::from(amount > 1e-9));
    }
    values.extend((0..size).map(|source| (format!("slack(r{source})"), left[source])));
    values.extend((0..size).map(|sink| (format!("v{}", 2 * size * size + sink), left[size + sink])));
    values
}

/// That of a variable, of `x=3`, or of `x=3[3..9]`.
fn value(name: &str, values: &BTreeMap<String, f64>) -> f64 {
    let Some((carrier, level)) = name.split_once('=') else { return values[name] };
    let numbers = level.split(['[', ']', '.']).filter(|text| !text.is_empty());
    match (values[carrier], &numbers.map(|text| text.parse().unwrap()).collect::<Vec<f64>>()[..]) {
        (amount, &[end, low, high]) if (low..=high).contains(&amount) => {
            1.0 - (amount - end).abs() / (high - low)
        }
        (amount, numbers) => f64::from(numbers == [amount]),
    }
}

#[test]
fn cells_find_the_optimum_of_scip_alone() {
    for seed in 0..12 {
        let mip = large(5 + seed as usize % 2, seed, [0.0, 0.0, 0.1][seed as usize % 3], false);
        let solved = mip.with_levels(Preset::Auto).solve();
        assert!(solved.status() == Status::Optimal && close(solved.obj_val(), mip.optimum()), "seed {seed}");
        let statistics = solved.pci_statistics().unwrap();
        let levels = statistics.levels.unwrap();
        assert!(levels.gave_bound && levels.levels < 20 * 36, "seed {seed}: {levels:?}");
        assert!(statistics.found.contains(&(Family::Forest, levels.forest_cuts)));
    }
}

#[test]
fn each_observed_cut_holds_at_every_vertex_drawn() {
    for (case, is_real) in
        ["balanced", "spare", "unmet"].into_iter().flat_map(|case| [(case, false), (case, true)])
    {
        let mut cuts_by_family = BTreeMap::new();
        for seed in 0..4 {
            let mip = large(6, seed, if case == "spare" { 0.1 } else { 0.0 }, is_real);
            let mip = if case == "unmet" { with_penalties(mip, 6) } else { mip };
            let model = bare(mip.model(), false).include_pci().unwrap().set_param("limits/nodes", 30_i64);
            let cuts = observed(model.set_param("separating/pci/localcuts", false));
            let mut random = fastrand::Rng::with_seed(seed);
            for values in (0..60).map(|_| vertex(&mip, 6, &mut random)) {
                for cut in cuts.iter().filter(|cut| cut.assuming.is_empty()) {
                    let activity: f64 = cut.terms.iter().map(|(name, a)| a * value(name, &values)).sum();
                    assert!(activity >= cut.lhs - 1e-6, "{cut:?} removes {values:?}");
                }
            }
            cuts.iter().for_each(|cut| *cuts_by_family.entry(cut.family).or_insert(0) += 1);
            let is_users = |cut: &Cut| cut.terms.iter().all(|term| !term.0.contains('='));
            assert!(cuts.iter().filter(|cut| cut.family == Family::Forest).all(is_users));
        }
        let has_forests = cuts_by_family.get(&Family::Forest) > Some(&5);
        assert_eq!(has_forests, is_real || case != "spare", "{case} {is_real}: {cuts_by_family:?}");
        assert_eq!(cuts_by_family.contains_key(&Family::Level), !is_real);
    }
}

#[test]
fn the_separator_finds_them_for_real_amounts_at_the_root_and_in_the_tree() {
    let mip = large(7, 1, 0.0, true);
    assert_solved_with_cuts(&mip.with_levels(Preset::Auto).solve(), mip.optimum());
    let cuts = observed(large(11, 1, 0.0, true).with_levels(Preset::Auto).set_param("limits/nodes", 5_i64));
    let depths = || cuts.iter().filter(|cut| cut.family == Family::Forest).map(|cut| cut.depth);
    assert!(depths().min() == Some(0) && depths().max() > Some(0));
}

#[test]
fn the_parameter_and_the_paper_switch_them_off() {
    let mip = large(5, 1, 0.0, false);
    for model in [
        mip.with_levels(Preset::Auto).set_param("separating/pci/forest", false),
        mip.with_levels(Preset::Paper),
    ] {
        let statistics = model.solve().pci_statistics().unwrap();
        assert!(statistics.levels.is_none() && statistics.found.contains(&(Family::Forest, 0)));
    }
}
