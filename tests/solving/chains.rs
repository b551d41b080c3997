//! Supply chains against SCIP alone: several stages with opening costs, conversion between them, and inventory.

use fastrand::Rng;
use russcip::prelude::*;
use scip_pci::Preset;

use crate::locations::{Tally, search};
use crate::mip::{INFINITY, Mip, close};

#[derive(Debug, Clone, Copy)]
struct Style {
    stages: usize,
    periods: usize,
    /// Whether a site sends on less than it receives.
    converts: bool,
    /// With these, the search branches on a stage's number of open sites.
    has_equal_capacities: bool,
    /// Whether the clients are one market, which buys elsewhere what the chain does not deliver.
    has_market: bool,
}

/// Supplies flow through `sites` sites in each stage to the clients. A site is open in all periods or in none.
fn chain(style: Style, sites: usize, ends: usize, random: &mut Rng) -> Mip {
    let mut mip = Mip::default();
    let yields: Vec<f64> = (0..style.stages)
        .map(|_| if style.converts { [0.5, 0.8, 2.5][random.usize(..3)] } else { 1.0 })
        .collect();
    let (load, periods) = (10.0 * ends as f64, 0..style.periods);
    // Each node has a row in each period, which holds its outflow less what its inflow yields.
    let add_node = |mip: &mut Mip, lhs: f64, rhs: f64| {
        periods.clone().for_each(|_| mip.row(lhs, Vec::new(), rhs));
        mip.rows.len() - style.periods
    };
    let mut tails: Vec<usize> =
        (0..ends).map(|_| add_node(&mut mip, -INFINITY, random.u8(6..22).into())).collect();
    let mut amount = load;
    for &factor in &yields {
        let heads: Vec<usize> = (0..sites).map(|_| add_node(&mut mip, 0.0, 0.0)).collect();
        for &head in &heads {
            let share = if style.has_equal_capacities { 2.3 } else { 1.0 + 3.0 * random.f64() };
            let open = mip.binary(random.u8(60..140).into());
            for period in periods.clone() {
                let flows =
                    tails.iter().map(|tail| add_lane(&mut mip, tail + period, head + period, factor, random));
                let entries =
                    flows.map(|flow| (flow, 1.0)).chain([(open, -(share * amount / sites as f64).ceil())]);
                let entries = entries.collect();
                mip.row(-INFINITY, entries, 0.0);
            }
            periods
                .clone()
                .skip(1)
                .for_each(|period| _ = add_lane(&mut mip, head + period - 1, head + period, 1.0, random));
        }
        (tails, amount) = (heads, amount * factor);
    }
    let clients = if style.has_market { 1 } else { ends };
    for period in (0..clients).flat_map(|_| periods.clone()) {
        let demand = (amount / clients as f64 * (0.5 + 0.3 * period as f64 + 0.4 * random.f64())).ceil();
        mip.row(-demand, Vec::new(), -demand);
        let client = mip.rows.len() - 1;
        tails.iter().for_each(|tail| _ = add_lane(&mut mip, tail + period, client, 1.0, random));
        if style.has_market {
            let purchase = mip.var(0.0, INFINITY, (40.0 * load / amount).round(), false);
            mip.rows[client].entries.push((purchase, -1.0));
        }
    }
    mip
}

fn add_lane(mip: &mut Mip, from: usize, to: usize, factor: f64, random: &mut Rng) -> usize {
    let flow = mip.var(0.0, INFINITY, f64::from(random.u16(50..600)) / 100.0, false);
    mip.rows[from].entries.push((flow, 1.0));
    mip.rows[to].entries.push((flow, -factor));
    flow
}

fn drawn(seed: u64) -> (Style, Mip) {
    let random = &mut Rng::with_seed(seed);
    let style = Style {
        stages: random.usize(1..4),
        periods: random.usize(1..3),
        converts: random.bool(),
        has_equal_capacities: random.bool(),
        has_market: random.bool(),
    };
    let mut mip = chain(style, random.usize(5..8), random.usize(10..14), random);
    if random.u8(..3) == 0 {
        mip.disguise(random);
    }
    (style, mip)
}

#[test]
fn optima_match_scip_alone() {
    let Tally { models, proved, branched, .. } = Tally::of(60, drawn);
    assert!(models < 60 || (10 * proved > 6 * models && 5 * branched > models));
}

#[test]
fn the_root_converges_in_any_units() {
    let style = Style { stages: 2, periods: 1, converts: true, has_equal_capacities: true, has_market: true };
    let mip = chain(style, 12, 30, &mut Rng::with_seed(1));
    let usual = search(&mip.with_levels(Preset::Auto).solve()).unwrap().root_bound.unwrap();
    for seed in 0..6 {
        let mut other = mip.clone().magnified(10_f64.powi(seed - 2));
        other.rescale(&mut Rng::with_seed(seed as u64));
        let solved = other.with_levels(Preset::Auto).solve();
        let bound = search(&solved).unwrap().root_bound.unwrap();
        assert!((bound - usual).abs() < 0.005 * usual, "seed {seed}: {bound} against {usual}");
        assert!(solved.status() == Status::Optimal && close(solved.obj_val(), mip.optimum()));
    }
}
