//! The location search against SCIP alone, on models that combine the ways in which people write them.

use std::fmt::Debug;

use fastrand::Rng;
use russcip::prelude::*;
use russcip::{Solved, ffi};
use scip_pci::{LocationStatistics, PciExt, Preset};

use crate::mip::{INFINITY, Mip, Row, THREADS, chosen_seeds, close};

const LOCATION: &str = "separating/pci/location";

/// How a site closes its flows, beside any capacity row.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
enum Closing {
    #[default]
    ByCapacity,
    Links,
    BigM,
    IndicatorConstraint,
    /// The binary is 1 if the site is closed.
    Inverted,
}

#[derive(Debug, Clone, Copy, PartialEq, Default)]
enum Flows {
    #[default]
    Amounts,
    Shares,
    WholeUnits,
    SingleSourcing,
    /// Every other client has a single source.
    Mixed,
}

#[derive(Debug, Clone, Copy, Default)]
struct Style {
    closing: Closing,
    flows: Flows,
    is_uncapacitated: bool,
    has_sizes: bool,
    has_minimum: bool,
    has_shortage: bool,
    may_oversupply: bool,
    has_products: bool,
    has_periods: bool,
    has_plants: bool,
}

impl Style {
    fn drawn(random: &mut Rng) -> Self {
        use {Closing::*, Flows::*};
        let closing = [ByCapacity, ByCapacity, Links, BigM, IndicatorConstraint, Inverted][random.usize(..6)];
        let flows = [Amounts, Shares, WholeUnits, SingleSourcing, Mixed][random.usize(..5)];
        let mut has = |odds: u8| random.u8(..odds) == 0;
        let is_plain = matches!(closing, ByCapacity | Links);
        Self {
            closing,
            flows,
            is_uncapacitated: matches!(closing, Links | BigM | IndicatorConstraint) && has(3),
            has_sizes: is_plain && has(4),
            has_minimum: is_plain && has(4),
            has_shortage: has(5),
            may_oversupply: has(4),
            has_products: has(5),
            has_periods: has(6),
            has_plants: has(8),
        }
    }
}

/// A model under construction, with its indicators and its flows.
#[derive(Default)]
struct Builder {
    mip: Mip,
    indicators: Vec<usize>,
    flows: Vec<usize>,
}

/// A flow, with the amount that a unit of it carries and the room that this takes.
#[derive(Clone, Copy)]
struct Flow {
    var: usize,
    amount: f64,
    load: f64,
    most: f64,
}

impl Builder {
    fn new(style: Style, sites: usize, clients: usize, random: &mut Rng) -> Self {
        let mut builder = Self::default();
        let points: Vec<(f64, f64)> = (0..sites + clients).map(|_| (random.f64(), random.f64())).collect();
        let capacities: Vec<f64> =
            (0..sites).map(|_| (random.usize(8..70) * clients / sites).max(20) as f64).collect();
        let mut before: Vec<Vec<usize>> = Vec::new();
        for _ in 0..1 + usize::from(style.has_periods) {
            let mut by_site = vec![Vec::new(); sites];
            for (client, to) in points[sites..].iter().enumerate() {
                let distances = points[..sites].iter().map(|from| (from.0 - to.0).hypot(from.1 - to.1));
                let flows = builder.add_client(style, client, distances, random);
                by_site.iter_mut().zip(flows).for_each(|(own, flow)| own.push(flow));
            }
            let mut add =
                |(flows, &capacity): (&Vec<Flow>, &f64)| builder.add_site(style, flows, capacity, random);
            let now: Vec<Vec<usize>> = by_site.iter().zip(&capacities).map(&mut add).collect();
            for (&earlier, &later) in before.iter().flatten().zip(now.iter().flatten()) {
                builder.mip.row(-INFINITY, vec![(earlier, 1.0), (later, -1.0)], 0.0);
            }
            if style.has_plants {
                builder.add_plants(&by_site, 12.0 * clients as f64, random);
            }
            before = now;
        }
        builder
    }

    fn add_client(
        &mut self,
        style: Style,
        client: usize,
        distances: impl Iterator<Item = f64>,
        random: &mut Rng,
    ) -> Vec<Flow> {
        let (demand, volume) =
            (f64::from(random.u8(3..20)), if style.has_products { [0.5, 1.0, 1.5][client % 3] } else { 1.0 });
        let is_single =
            style.flows == Flows::SingleSourcing || (style.flows == Flows::Mixed && client.is_multiple_of(2));
        let amount = if is_single || style.flows == Flows::Shares { demand } else { 1.0 };
        let flow = |distance: f64| {
            let (cost, upper) =
                ((1000.0 * distance).round() / 100.0 * amount, if is_single { 1.0 } else { INFINITY });
            let var = self.mip.var(0.0, upper, cost, is_single || style.flows == Flows::WholeUnits);
            Flow { var, amount, load: volume * amount, most: demand / amount }
        };
        let flows: Vec<Flow> = distances.map(flow).collect();
        self.flows.extend(flows.iter().map(|flow| flow.var));
        let mut entries: Vec<(usize, f64)> = flows.iter().map(|flow| (flow.var, 1.0)).collect();
        if style.has_shortage {
            entries.push((self.mip.var(0.0, INFINITY, f64::from(random.u8(6..25)) * amount, false), 1.0));
        }
        self.mip.row(demand / amount, entries, if style.may_oversupply { INFINITY } else { demand / amount });
        flows
    }

    /// Returns the site's indicators.
    fn add_site(&mut self, style: Style, flows: &[Flow], capacity: f64, random: &mut Rng) -> Vec<usize> {
        let (mip, charge) = (&mut self.mip, f64::from(random.u8(10..40)) + 15.0 * capacity.sqrt().round());
        let sizes: &[f64] = if style.has_sizes { &[0.5, 1.0, 1.6] } else { &[1.0] };
        let sign = if style.closing == Closing::Inverted { -1.0 } else { 1.0 };
        let own: Vec<usize> =
            sizes.iter().map(|size| mip.binary(sign * (charge * size.sqrt()).round())).collect();
        let load = |share: f64| {
            let room = own.iter().zip(sizes).map(|(&var, size)| (var, -share * size * capacity));
            flows
                .iter()
                .map(|flow| (flow.var, flow.load))
                .chain(room.filter(|_| share != 0.0))
                .collect::<Vec<_>>()
        };
        match style.closing {
            _ if style.is_uncapacitated => {}
            Closing::ByCapacity | Closing::Links => mip.row(-INFINITY, load(1.0), 0.0),
            Closing::BigM | Closing::IndicatorConstraint => mip.row(-INFINITY, load(0.0), capacity),
            Closing::Inverted => mip.row(-INFINITY, load(-1.0), capacity),
        }
        match style.closing {
            Closing::ByCapacity | Closing::Inverted => {}
            Closing::Links => flows.iter().for_each(|flow| {
                let entries = own.iter().map(|&var| (var, -flow.most)).chain([(flow.var, 1.0)]);
                mip.row(-INFINITY, entries.collect(), 0.0);
            }),
            Closing::BigM => mip.row(-INFINITY, [load(0.0), vec![(own[0], -1e4)]].concat(), 0.0),
            Closing::IndicatorConstraint => {
                mip.vars[own[0]].cost *= -1.0;
                mip.indicators.push((own[0], Row { lhs: -INFINITY, entries: load(0.0), rhs: 0.0 }));
            }
        }
        if style.has_minimum {
            mip.row(0.0, load(0.6), INFINITY);
        }
        // Without this row the sizes are modules that add up.
        if style.has_sizes && random.u8(..4) > 0 {
            mip.row(-INFINITY, own.iter().map(|&var| (var, 1.0)).collect(), 1.0);
        }
        self.indicators.extend(&own);
        own
    }

    fn add_plants(&mut self, by_site: &[Vec<Flow>], total: f64, random: &mut Rng) {
        let mut outflows = vec![Vec::new(); 3];
        for flows in by_site {
            let feeds = [(); 3].map(|()| (self.mip.var(0.0, INFINITY, random.u8(..5).into(), false), 1.0));
            outflows.iter_mut().zip(feeds).for_each(|(own, feed)| own.push(feed));
            self.mip.row(0.0, flows.iter().map(|flow| (flow.var, -flow.amount)).chain(feeds).collect(), 0.0);
        }
        for mut entries in outflows {
            entries.push((
                self.mip.binary(random.u8(50..200).into()),
                -(total * (0.3 + 0.5 * random.f64())).round(),
            ));
            self.mip.row(-INFINITY, entries, 0.0);
        }
    }

    /// Adds a row over indicators, flows or both, whose side is near its activity in this solution.
    fn add_side_row(&mut self, solution: &[f64], random: &mut Rng) {
        let both = [&self.indicators[..], &self.flows].concat();
        let (vars, odds) = ([&self.indicators, &self.flows, &both][random.usize(..3)], random.u8(1..4));
        let (least, most) = [(1, 1), (1, 9), (-5, 5)][random.usize(..3)];
        let entry =
            |&var: &usize| (random.u8(..odds) == 0).then(|| (var, f64::from(random.i8(least..=most))));
        let entries: Vec<(usize, f64)> =
            vars.iter().filter_map(entry).filter(|entry| entry.1 != 0.0).collect();
        let activity: f64 = entries.iter().map(|&(var, a)| a * solution[var]).sum();
        let change = 1.0 + 0.2 * random.f64() * activity.abs();
        let (above, below) = ((activity + change).round(), (activity - change).round());
        let (lhs, rhs) =
            [(above, INFINITY), (-INFINITY, below), (above, above), (below - 2.0, below)][random.usize(..4)];
        self.mip.row(lhs, entries, rhs);
    }
}

fn plain(sites: usize, clients: usize, seed: u64) -> Mip {
    Builder::new(Style::default(), sites, clients, &mut Rng::with_seed(seed)).mip
}

pub fn search(solved: &Model<Solved>) -> Option<LocationStatistics> {
    let statistics = solved.pci_statistics().unwrap();
    statistics.location.or(statistics.assignment)
}

fn drawn(seed: u64) -> (Style, Mip) {
    let random = &mut Rng::with_seed(seed);
    let style = Style::drawn(random);
    let mut builder = Builder::new(style, random.usize(3..8), random.usize(5..13), random);
    let solved = builder.mip.model().set_param("limits/solutions", 3).solve();
    if let Some(solution) = solved.best_sol() {
        let mut values = vec![0.0; builder.mip.vars.len()];
        for var in solved.orig_vars() {
            let index = var.name().strip_prefix('v').and_then(|number| number.parse::<usize>().ok());
            index.inspect(|&index| values[index] = solution.val(&var));
        }
        (0..random.u8(..4)).for_each(|_| builder.add_side_row(&values, random));
    }
    if random.u8(..3) == 0 {
        builder.mip.disguise(random);
    }
    (style, builder.mip)
}

/// What the location search did on a series of models, each of which it must solve as SCIP alone does.
#[derive(Debug, Default)]
pub struct Tally {
    pub models: u64,
    pub proved: u64,
    pub branched: u64,
    pub infeasible: u64,
}

impl Tally {
    pub fn of<S: Debug>(usual_count: u64, drawn: fn(u64) -> (S, Mip)) -> Self {
        let mut tally = Self::default();
        for seed in chosen_seeds(usual_count) {
            let (style, mip) = drawn(seed);
            let threads = if seed % 5 == 4 { 3 } else { 1 };
            let (alone, solved) =
                (mip.model().solve(), mip.with_levels(Preset::Auto).set_param(THREADS, threads).solve());
            assert_eq!(solved.status(), alone.status(), "seed {seed}: {style:?}");
            let is_optimal = alone.status() == Status::Optimal;
            let values = || (solved.obj_val(), alone.obj_val());
            assert!(
                !is_optimal || close(values().0, values().1),
                "seed {seed}: {:?} for {style:?}",
                values()
            );
            assert!(!solved.pci_statistics().unwrap().is_contradicted, "seed {seed}: {style:?}");
            let proof = search(&solved).filter(|search| search.gave_bound);
            if proof.is_none() {
                println!("seed {seed} is left to SCIP: {style:?}");
            }
            tally.models += 1;
            tally.proved += u64::from(proof.is_some());
            tally.branched += u64::from(proof.is_some_and(|search| search.nodes > 5));
            tally.infeasible += u64::from(proof.is_some() && !is_optimal);
        }
        println!("{tally:?}");
        tally
    }
}

#[test]
fn optima_match_scip_alone() {
    let Tally { models, proved, branched, infeasible } = Tally::of(300, drawn);
    assert!(models < 100 || (10 * proved > 8 * models && 5 * branched > models && infeasible > 0));
}

#[test]
fn limits_stop_it_with_a_solution_and_a_bound_and_it_goes_on() {
    let mip = plain(40, 80, 2);
    let whole = mip.with_levels(Preset::Auto).solve();
    let (optimum, first) = (whole.obj_val(), whole.pci_statistics().unwrap().location.unwrap());
    assert!(first.nodes > 10 && first.nodes == whole.n_nodes() as u64, "{first:?}");
    assert_eq!((first.sites, first.clients), (40, 80));
    assert_eq!(search(&mip.with_levels(Preset::Auto).solve()).unwrap().iterations, first.iterations);
    assert!(search(&mip.with_levels(Preset::Default).solve()).unwrap().gave_bound);

    let stopped = mip.with_levels(Preset::Auto).set_param("limits/nodes", 1_i64).solve();
    assert_eq!(stopped.status(), Status::NodeLimit);
    assert!(0.97 * optimum < stopped.best_bound() && stopped.best_bound() <= optimum);
    assert!(optimum <= stopped.obj_val() && stopped.obj_val() < 1.02 * optimum);
    let stopped = stopped.set_param("limits/nodes", -1_i64);
    // SAFETY: the model keeps its SCIP alive, and a stopped solve may go on.
    assert_eq!(unsafe { ffi::SCIPsolve(stopped.scip_ptr()) }, ffi::SCIP_Retcode_SCIP_OKAY);
    assert!(stopped.status() == Status::Optimal && close(stopped.obj_val(), optimum));
}

#[test]
fn it_sees_through_a_variable_for_each_sites_throughput() {
    for (seed, flows) in [Flows::Amounts, Flows::Shares, Flows::SingleSourcing].into_iter().enumerate() {
        let style = Style { flows, ..Style::default() };
        let plain = Builder::new(style, 6, 12, &mut Rng::with_seed(seed as u64)).mip;
        let mut mip = plain.clone();
        for site in 12..18 {
            let (indicator, loads) = plain.rows[site].entries.split_last().unwrap();
            mip.rows[site].entries = vec![(mip.sum(loads.to_vec()), 1.0), *indicator];
        }
        let solved = mip.with(Preset::Auto).solve();
        assert!(search(&solved).unwrap().gave_bound && close(solved.obj_val(), plain.optimum()), "{flows:?}");
    }
}

#[test]
fn an_unbounded_model_is_left_to_scip() {
    let mut mip = plain(5, 12, 1);
    let (reward, cost) = (mip.var(0.0, INFINITY, -2.0, false), mip.var(0.0, INFINITY, 1.0, false));
    mip.row(-INFINITY, vec![(reward, 1.0), (cost, -1.0), (0, 1.0)], 50.0);
    mip.row(-INFINITY, vec![(reward, 1.0), (cost, -2.0), (1, 1.0)], 50.0);
    let solved = mip.with_levels(Preset::Auto).solve();
    assert!(matches!(solved.status(), Status::Unbounded | Status::Inforunbd) && search(&solved).is_none());
    assert_eq!(solved.status(), mip.model().solve().status());
}

#[test]
fn it_stands_aside_when_asked_to() {
    let mip = plain(5, 12, 1);
    let model = || mip.with_levels(Preset::Auto);
    assert!(search(&model().solve()).is_some());
    for model in [
        model().set_param(LOCATION, false),
        model().set_param("separating/pci/hull", true),
        mip.with_levels(Preset::Paper),
    ] {
        let solved = model.solve();
        assert!(search(&solved).is_none() && close(solved.obj_val(), mip.optimum()));
    }
}
