//! The separator's parts as size grows: the certificate, one row, and the searches over sets.

use std::hint::black_box;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, criterion_main};
use scip_pci::Options;
use scip_pci::internals::{
    Breadth, Column, Level, LevelModel, LevelSearch, Model, Point, Round, Row, Separator, Tolerances,
};
use scip_pci::knapsack::Knapsack;

/// A knapsack and a point on its boundary with six fractional values.
fn row(items: usize) -> (Knapsack, Vec<f64>) {
    let mut random = fastrand::Rng::with_seed(1);
    let weights: Vec<i64> = (0..items).map(|_| random.i64(1..=1000)).collect();
    let point: Vec<f64> =
        (0..items).map(|item| if item < 6 { 0.6 + 0.4 * random.f64() } else { 1.0 }).collect();
    let capacity = weights.iter().zip(&point).map(|(&weight, y)| weight as f64 * y).sum::<f64>().ceil();
    (Knapsack::new(&weights, capacity as i64).expect("the weights are positive"), point)
}

/// An FCTP and a vertex of its LP relaxation, from the north-west corner rule.
fn network(size: usize) -> (Model, Point) {
    let mut random = fastrand::Rng::with_seed(1);
    let mut amounts: Vec<f64> = (0..size).map(|_| random.u8(1..=20).into()).collect();
    amounts.extend_from_within(..);
    random.shuffle(&mut amounts[size..]);
    let row = |lhs, rhs, entries| Row { lhs, rhs, entries, auxiliary: false };
    let rows = amounts.iter().map(|&amount| row(amount, amount, Vec::new())).collect();
    let tolerances = Tolerances { feasibility: 1e-6, epsilon: 1e-9, sum_epsilon: 1e-6 };
    let mut model = Model { rows, tolerances, ..Model::default() };
    let mut point = Point::new(2 * size * size);
    let mut left = amounts.clone();
    for (i, j) in (0..size).flat_map(|i| (size..2 * size).map(move |j| (i, j))) {
        let (x, capacity, flow) = (model.columns.len(), amounts[i].min(amounts[j]), left[i].min(left[j]));
        model.columns.extend([(capacity, false), (1.0, true)].map(|(upper, binary)| Column {
            lower: 0.0,
            upper,
            cost: 1.0,
            integer: binary,
            binary,
        }));
        for node in [i, j] {
            model.rows[node].entries.push((x, 1.0));
            left[node] -= flow;
        }
        model.rows.push(row(f64::NEG_INFINITY, 0.0, vec![(x, 1.0), (x + 1, -capacity)]));
        point.values[x + 1] = flow / capacity;
    }
    (model, point)
}

/// A level model and a fractional point of it: the mean of three solutions, each found greedily.
fn levels(size: usize) -> (LevelModel, Vec<(Level, f64)>) {
    let mut random = fastrand::Rng::with_seed(1);
    let supplies: Vec<i32> = (0..size).map(|_| random.i32(1..=20)).collect();
    let amounts: Vec<i32> = supplies.iter().chain(supplies.iter().rev()).copied().collect();
    let balances = amounts.iter().enumerate().map(|(node, &a)| i64::from(if node < size { a } else { -a }));
    let mut model = LevelModel::new(balances.chain([0]).collect());
    for (i, j) in (0..size).flat_map(|i| (size..2 * size).map(move |j| (i, j))) {
        model.add_arc(i as u32, j as u32, (1..=amounts[i].min(amounts[j])).map(|amount| (1, amount, 1.0)));
    }
    let (mut point, mut arcs) = (Vec::new(), (0..model.arcs.len() as u32).collect::<Vec<_>>());
    for _ in 0..3 {
        let mut left = amounts.clone();
        random.shuffle(&mut arcs);
        for levels in arcs.iter().map(|&arc| model.levels_of(arc)) {
            let [tail, head] = [levels[0].tail, levels[0].head].map(|node| node as usize);
            let amount = left[tail].min(left[head]);
            (left[tail], left[head]) = (left[tail] - amount, left[head] - amount);
            point.extend(levels.iter().find(|level| level.amount == amount).map(|&level| (level, 1.0 / 3.0)));
        }
    }
    (model, point)
}

fn benchmarks() {
    let quick = Criterion::default()
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1));
    let mut criterion = quick.sample_size(20).configure_from_args();
    for items in [10, 1_000, 100_000] {
        let (knapsack, point) = row(items);
        let cut = knapsack.separate(&point).ok().flatten().expect("the point lies outside the hull");
        let mut measure = |name: &str, job: &dyn Fn() -> bool| {
            criterion.bench_function(&format!("{name}/{items}"), |bencher| bencher.iter(|| black_box(job())));
        };
        measure("certificate", &|| knapsack.is_valid(cut.coefficients(), cut.rhs()).is_ok());
        measure("row heuristic", &|| knapsack.separate(&point).is_ok());
        measure("row hull", &|| knapsack.separate_hull(&point, u64::MAX).is_ok());
    }
    for size in [15, 30, 70] {
        let (model, point) = levels(size);
        let mut search = LevelSearch::new(model.largest_amount());
        let breadth = Breadth { width: 50, size: 12, cuts: 2 * size, violation: 0.05 };
        criterion.bench_function(&format!("level search/{size}"), |bencher| {
            bencher.iter(|| search.separate(&model, &point, breadth))
        });
    }
    let options = Options::default();
    for size in [15, 30, 70, 221] {
        let (model, point) = network(size);
        criterion.bench_with_input(BenchmarkId::new("find the network", size), &model, |bencher, model| {
            bencher.iter(|| Separator::new(model, &options))
        });
        let mut separator = Separator::new(&model, &options);
        for (name, root) in [("sets at the root", true), ("sets in the tree", false)] {
            let round =
                Round { options: &options, point: &point, root, work_limit: u64::MAX, is_stopped: &|| false };
            criterion.bench_with_input(BenchmarkId::new(name, size), &round, |bencher, round| {
                bencher.iter(|| separator.separate(round))
            });
        }
    }
}

criterion_main!(benchmarks);
