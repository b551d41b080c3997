//! Large amounts and big-Ms give the true optimum.

use russcip::prelude::*;
use scip_pci::Preset;

use crate::mip::{INFINITY, Mip};

const SOURCES: usize = 3;
const SINKS: usize = 4;

/// A transportation problem whose amounts are multiples of `unit` plus a few, so that a few units
/// decide which arcs are needed.
struct Transport {
    amounts: [i64; SOURCES + SINKS],
    charges: [i64; SOURCES * SINKS],
}

impl Transport {
    fn draw(seed: u64, unit: i64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut amounts = [0; SOURCES + SINKS];
        for (source, sink) in (0..SOURCES * SINKS).map(Self::ends) {
            let bulk = if (sink + seed as usize) % SOURCES == source { random.i64(1..5) * unit } else { 0 };
            let flow = bulk + random.i64(0..3);
            amounts[source] += flow;
            amounts[sink] += flow;
        }
        Self { amounts, charges: std::array::from_fn(|_| random.i64(200..800)) }
    }

    fn ends(arc: usize) -> (usize, usize) {
        (arc / SINKS, SOURCES + arc % SINKS)
    }

    /// By enumeration: arcs suffice if each set of sources reaches as much demand as it supplies.
    fn optimum(&self) -> f64 {
        let members = |set: u32, count: usize| (0..count).filter(move |&i| set >> i & 1 == 1);
        let total = |nodes: u32| members(nodes, SOURCES + SINKS).map(|node| self.amounts[node]).sum::<i64>();
        let suffices = |&open: &u32| {
            (1..1 << SOURCES).all(|sources: u32| {
                let leaving =
                    members(open, SOURCES * SINKS).map(Self::ends).filter(|ends| sources >> ends.0 & 1 == 1);
                total(sources) <= total(leaving.fold(0, |sinks, ends| sinks | 1 << ends.1))
            })
        };
        let cost = |open| members(open, SOURCES * SINKS).map(|arc| self.charges[arc]).sum::<i64>();
        (0..1 << (SOURCES * SINKS)).filter(suffices).map(cost).min().unwrap() as f64
    }

    /// With the least big-M unless one is given.
    fn mip(&self, big_m: Option<f64>, integer: bool, side_row: bool) -> Mip {
        let mut mip = Mip::default();
        self.amounts.iter().for_each(|&amount| mip.row(amount as f64, Vec::new(), amount as f64));
        for (arc, &charge) in self.charges.iter().enumerate() {
            let ((source, sink), x, y) =
                (Self::ends(arc), mip.var(0.0, INFINITY, 0.0, integer), mip.binary(charge as f64));
            [source, sink].into_iter().for_each(|node| mip.rows[node].entries.push((x, 1.0)));
            let least = self.amounts[source].min(self.amounts[sink]) as f64;
            mip.row(-INFINITY, vec![(x, 1.0), (y, -big_m.unwrap_or(least))], 0.0);
        }
        if side_row {
            // A spanning tree meets it, so the optimum stays.
            mip.row(
                -INFINITY,
                (0..self.charges.len()).map(|arc| (2 * arc + 1, 1.0)).collect(),
                (SOURCES + SINKS - 1) as f64,
            );
        }
        mip
    }
}

#[test]
fn no_flow_passes_a_closed_arc() {
    for (unit, big_m) in
        [(10_000_000, None), (100_000_000, None), (10_000_000, Some(1e9)), (3, Some(1e9)), (3, Some(1e13))]
    {
        let mut fooled = 0;
        for seed in 0..8 {
            let transport = Transport::draw(seed, unit);
            let (mip, optimum) = (transport.mip(big_m, seed == 7, seed % 2 == 1), transport.optimum());
            for rounds in [-1, 0] {
                let solve = |preset| {
                    mip.with_levels(preset)
                        .set_param("presolving/maxrounds", rounds)
                        .set_param("limits/nodes", 100_000_i64)
                        .solve()
                };
                for solved in [Preset::Auto, Preset::Network].map(solve) {
                    let case = format!("unit {unit}, M {big_m:?}, seed {seed}, {rounds} rounds");
                    assert_eq!(solved.status(), Status::Optimal, "{case}");
                    assert!(
                        (solved.obj_val() - optimum).abs() < 0.1,
                        "{case}: {} for {optimum}",
                        solved.obj_val()
                    );
                    assert_eq!(solved.real_param("numerics/feastol"), 1e-6);
                }
                fooled += usize::from(fooled == 0 && solve(Preset::Off).obj_val() < optimum - 1.0);
            }
        }
        assert!(fooled > 0, "SCIP alone solves unit {unit}, M {big_m:?}");
    }
}

#[test]
fn cuts_stay_valid_under_a_large_epsilon() {
    for seed in 0..12 {
        let mut mip = Mip::fctp(4, seed);
        mip.vars.iter_mut().step_by(2).for_each(|flow| flow.cost = 0.0);
        mip.row(-INFINITY, (1..mip.vars.len()).step_by(2).map(|y| (y, 1.0)).collect(), 7.0);
        let optimum = mip.optimum();
        mip.rows[..8].iter_mut().for_each(|row| (row.lhs, row.rhs) = (1e6 * row.lhs, 1e6 * row.rhs));
        mip.rows[8..24].iter_mut().for_each(|row| row.entries[1].1 *= 1e6);
        for value in [1e-6, 1e-5] {
            let set = |model: Model<_>, name| model.set_param(&format!("numerics/{name}"), value);
            let solved =
                ["feastol", "sumepsilon", "epsilon"].into_iter().fold(mip.with(Preset::Default), set).solve();
            assert!(
                (solved.obj_val() - optimum).abs() < 0.1,
                "seed {seed}: {} for {optimum}",
                solved.obj_val()
            );
        }
    }
}
