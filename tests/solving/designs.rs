//! Multicommodity network design against SCIP alone, in the ways that people write it and in near misses of those.

use std::sync::{Arc, Mutex};

use fastrand::Rng;
use russcip::prelude::*;
use scip_pci::{Cut, Family, PciExt, Preset};

use crate::locations::{Tally, search};
use crate::mip::{INFINITY, Mip, chosen_seeds, close};

#[derive(Debug, Clone, Copy, PartialEq, Default)]
enum Capacity {
    #[default]
    Binary,
    /// The binary is 1 if the arc is closed.
    Inverted,
    Modules,
    /// The arc has two binaries, whose capacities add up.
    Sizes,
    /// Part of the capacity is there for nothing.
    Extension,
}

/// What makes a flow's cycles matter, so that a commodity's demand no longer bounds it.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
enum NearMiss {
    #[default]
    None,
    NegativeCosts,
    MinimumLoads,
    Losses,
}

#[derive(Debug, Clone, Copy, Default)]
struct Style {
    capacity: Capacity,
    near_miss: NearMiss,
    has_links: bool,
    has_shares: bool,
    has_whole_units: bool,
    is_undirected: bool,
    has_two_sinks: bool,
    has_spare_supply: bool,
    has_budget: bool,
    /// Whether a variable stands for the sum of an arc's flows.
    has_throughputs: bool,
}

impl Style {
    fn drawn(random: &mut Rng) -> Self {
        use {Capacity::*, NearMiss::*};
        let capacity = [Binary, Binary, Inverted, Modules, Sizes, Extension][random.usize(..6)];
        let near_miss =
            [NegativeCosts, MinimumLoads, Losses].get(random.usize(..12)).copied().unwrap_or(None);
        let mut has = |odds: u8| random.u8(..odds) == 0;
        let has_shares = has(4);
        Self {
            capacity,
            near_miss,
            has_links: capacity == Binary && has(3),
            has_shares,
            has_whole_units: !has_shares && near_miss != Losses && has(5),
            is_undirected: has(4),
            has_two_sinks: has(4),
            has_spare_supply: has(4),
            has_budget: has(5),
            has_throughputs: has(5),
        }
    }
}

/// A commodity's first row, its whole demand, and the amount that a unit of its flows carries.
struct Commodity {
    first_row: usize,
    demand: f64,
    unit: f64,
}

fn design(style: Style, nodes: usize, arcs: usize, commodities: usize, random: &mut Rng) -> Mip {
    let mut mip = Mip::default();
    let commodities: Vec<Commodity> =
        (0..commodities).map(|_| add_commodity(&mut mip, style, nodes, random)).collect();
    let mut pairs: Vec<[usize; 2]> =
        (0..nodes).flat_map(|tail| (2..nodes).map(move |step| [tail, (tail + step) % nodes])).collect();
    random.shuffle(&mut pairs);
    let ring = (0..nodes).map(|tail| [tail, (tail + 1) % nodes]);
    ring.chain(pairs).take(arcs).for_each(|ends| add_arc(&mut mip, style, &commodities, ends, random));
    if style.has_budget {
        let indicators = (0..mip.vars.len()).filter(|&var| mip.vars[var].upper == 1.0);
        let entries: Vec<(usize, f64)> = indicators.map(|var| (var, random.u8(1..4).into())).collect();
        mip.row(-INFINITY, entries.clone(), (1.4 * entries.len() as f64).round());
    }
    mip
}

fn add_commodity(mip: &mut Mip, style: Style, nodes: usize, random: &mut Rng) -> Commodity {
    let mut order: Vec<usize> = (0..nodes).collect();
    random.shuffle(&mut order);
    let demands = [random.u8(2..12), if style.has_two_sinks { random.u8(1..6) } else { 0 }].map(f64::from);
    let (first_row, demand) = (mip.rows.len(), demands[0] + demands[1]);
    let unit = if style.has_shares { demand } else { 1.0 };
    let mut supplies = vec![0.0; nodes];
    (supplies[order[0]], supplies[order[1]], supplies[order[2]]) = (demand, -demands[0], -demands[1]);
    supplies.iter().for_each(|supply| mip.row(supply / unit, Vec::new(), supply / unit));
    if style.has_spare_supply || style.near_miss == NearMiss::Losses {
        let source = &mut mip.rows[first_row + order[0]];
        (source.lhs, source.rhs) = (-INFINITY, 3.0 * source.rhs);
    }
    Commodity { first_row, demand, unit }
}

fn add_arc(
    mip: &mut Mip,
    style: Style,
    commodities: &[Commodity],
    [tail, head]: [usize; 2],
    random: &mut Rng,
) {
    let total: f64 = commodities.iter().map(|own| own.demand).sum();
    let (size, charge) = ((total * (0.2 + 0.5 * random.f64())).ceil(), f64::from(random.u8(30..120)));
    let (room, base) = match style.capacity {
        Capacity::Binary => (vec![(mip.binary(charge), -size)], 0.0),
        Capacity::Inverted => (vec![(mip.binary(-charge), size)], size),
        Capacity::Modules => {
            // SCIP may never finish a model whose cycles earn without limit.
            let most =
                if random.bool() && style.near_miss != NearMiss::NegativeCosts { INFINITY } else { 3.0 };
            (vec![(mip.var(0.0, most, (charge / 2.0).round(), true), -(size / 2.0).ceil())], 0.0)
        }
        Capacity::Sizes => (vec![(mip.binary(charge), -size), (mip.binary(charge - 20.0), -0.4 * size)], 0.0),
        Capacity::Extension => (vec![(mip.binary(charge), -size)], 2.0),
    };
    let cost = f64::from(random.i8(if style.near_miss == NearMiss::NegativeCosts { -6..4 } else { 0..6 }));
    let arriving =
        if style.near_miss == NearMiss::Losses { [1.0, 0.9, 0.75][random.usize(..3)] } else { 1.0 };
    let mut loads = Vec::new();
    for &Commodity { first_row, demand, unit } in commodities {
        for [from, to] in [[tail, head], [head, tail]].into_iter().take(1 + usize::from(style.is_undirected))
        {
            let flow = mip.var(0.0, INFINITY, cost * unit, style.has_whole_units);
            mip.rows[first_row + from].entries.push((flow, 1.0));
            mip.rows[first_row + to].entries.push((flow, -arriving));
            loads.push((flow, unit));
            if style.has_links {
                mip.row(-INFINITY, vec![(flow, 1.0), (room[0].0, -demand / unit)], 0.0);
            }
        }
    }
    if style.has_throughputs {
        loads = vec![(mip.sum(loads), 1.0)];
    }
    if style.near_miss == NearMiss::MinimumLoads && random.u8(..4) == 0 {
        mip.row((0.7 * size).floor(), loads.clone(), INFINITY);
    }
    mip.row(-INFINITY, [loads, room].concat(), base);
}

fn drawn(seed: u64) -> (Style, Mip) {
    let random = &mut Rng::with_seed(seed);
    let (style, nodes) = (Style::drawn(random), random.usize(4..7));
    let mut mip = design(style, nodes, 2 * nodes + random.usize(..4), random.usize(8..11), random);
    if random.u8(..3) == 0 {
        mip.disguise(random);
    }
    (style, mip)
}

fn plain(seed: u64) -> Mip {
    design(Style::default(), 8, 30, 12, &mut Rng::with_seed(seed))
}

#[test]
fn optima_match_scip_alone() {
    let Tally { models, proved, branched, infeasible } = Tally::of(100, drawn);
    // The near misses are left to SCIP, which also finishes some small designs in its turn.
    assert!(models < 100 || (2 * proved > models && 5 * branched > models && infeasible > 0));
}

/// Returns the cuts that the search has priced at its root.
fn cuts(model: Model<russcip::ProblemCreated>) -> Vec<Cut> {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let sink = Arc::clone(&seen);
    let model = model.on_pci_cut(move |cut| sink.lock().unwrap().push(cut.clone())).unwrap();
    let solved = model.set_param("limits/nodes", 1_i64).solve();
    let mut seen = std::mem::take(&mut *seen.lock().unwrap());
    // Those of the separator may have the names of SCIP's working copy.
    seen.retain(|cut| search(&solved).is_some() && cut.terms.iter().all(|term| term.0.starts_with('v')));
    seen
}

#[test]
fn no_feasible_design_violates_a_cut() {
    let mut families = Vec::new();
    for seed in chosen_seeds(30) {
        let random = &mut Rng::with_seed(seed);
        let style = Style { near_miss: NearMiss::None, has_budget: false, ..Style::drawn(random) };
        let mut mip = design(style, 6, 24, 8, random);
        if seed % 3 == 0 {
            mip.disguise(random);
        }
        let mut cuts = cuts(mip.with_levels(Preset::Auto));
        cuts.sort_by_key(|cut| cut.family == Family::Ci);
        for cut in cuts.iter().take(4) {
            mip.vars.iter_mut().for_each(|var| var.cost = 0.0);
            for (name, coefficient) in &cut.terms {
                mip.vars[name[1..].parse::<usize>().unwrap()].cost += coefficient;
            }
            let least = mip.model().solve();
            let holds = least.status() == Status::Infeasible || least.obj_val() > cut.lhs - 1e-6;
            assert!(holds, "seed {seed}: {cut:?} for {style:?}");
            families.push(cut.family);
        }
    }
    assert!(families.len() > 30 && families.contains(&Family::TwoPci), "{families:?}");
}

fn root_bound(model: Model<russcip::ProblemCreated>) -> f64 {
    search(&model.solve()).unwrap().root_bound.unwrap()
}

#[test]
fn cuts_raise_the_bound_unless_the_parameters_forbid_them() {
    let mip = plain(1);
    let without = || mip.with_levels(Preset::Auto).set_param("separating/pci/maxroundsroot", 0);
    assert!(cuts(without()).is_empty());
    let (weak, strong) = (root_bound(without()), root_bound(mip.with_levels(Preset::Auto)));
    assert!(1.01 * weak < strong && strong <= mip.optimum(), "{weak} and {strong}");
}

#[test]
fn the_root_converges_in_any_units() {
    let mip = plain(2);
    let model = |mip: &Mip| mip.with_levels(Preset::Auto).set_param("separating/pci/maxroundsroot", 0);
    let usual = root_bound(model(&mip));
    for seed in 0..6 {
        let mut other = mip.clone().magnified(10_f64.powi(seed - 2));
        other.rescale(&mut Rng::with_seed(seed as u64));
        let bound = root_bound(model(&other));
        assert!((bound - usual).abs() < 0.005 * usual, "seed {seed}: {bound} against {usual}");
        assert!(close(other.with_levels(Preset::Auto).solve().obj_val(), mip.optimum()));
    }
}
