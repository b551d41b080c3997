//! Models whose numbers or late changes can mislead our searches, each with its right value.

use russcip::prelude::Status;
use scip_pci::Preset;

use crate::examples::{
    Network, Sites, choice, flow, harder_assignment, indicator, with_cents, with_cost, with_fixed_term,
    with_surcharge,
};
use crate::mip::Mip;
use crate::session::{Change, Job, Method, Moment, Outcome, Session};

/// Its optimum is 137.
const NETWORK: Network = Network {
    supplies: [12, 16, 9],
    demands: [3, 11, 7, 4],
    rates: [[4, 4, 3, 4], [3, 4, 5, 5], [1, 4, 3, 2]],
    charges: [[25, 16, 11, 17], [27, 16, 27, 10], [14, 28, 23, 20]],
};

/// Its optimum is 128.
const SITES: Sites = Sites {
    capacities: [11, 15, 12],
    weights: [[8, 2, 4, 8, 8, 3, 9, 6], [5, 4, 4, 2, 9, 3, 7, 8], [4, 3, 4, 2, 3, 5, 8, 8]],
    costs: [
        [23, 18, 19, 23, 15, 19, 18, 23],
        [10, 17, 25, 19, 18, 10, 25, 16],
        [18, 20, 15, 20, 21, 11, 15, 20],
    ],
};

fn job(mip: Mip) -> Job {
    Job { mip, ..Job::default() }
}

/// Solves the job with presolving on and off, and with SCIP's heuristics on and off, since on so small a
/// model they can hide a wrong bound. Fails with a list of the solves whose outcome is not right.
#[track_caller]
fn assert_each(job: &Job, presets: &[Preset], is_right: impl Fn(&Outcome) -> bool) {
    let (mut session, mut faults) = (Session::default(), Vec::new());
    for &preset in presets {
        for (presolves, skips_heuristics) in [(true, false), (true, true), (false, false), (false, true)] {
            let outcome = session.solve(&Job { presolves, skips_heuristics, ..job.clone() }, preset).unwrap();
            if !is_right(&outcome) {
                let Outcome { status, objective, change, search, .. } = outcome;
                faults.push(format!(
                    "{preset}, presolving {presolves}, heuristics {}: {status:?} at {objective}, \
                     change {change:?}, {search:?}",
                    !skips_heuristics
                ));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// SCIP alone is asked too, which confirms the value that a test expects.
const WITH_SCIP_ALONE: [Preset; 3] = [Preset::Off, Preset::Default, Preset::Auto];
const OURS: [Preset; 2] = [Preset::Default, Preset::Auto];

/// The tolerance allows for rounding in a sum, and is below the gap to any other solution here.
fn is_optimal_at(outcome: &Outcome, value: f64) -> bool {
    outcome.status == Status::Optimal && (outcome.objective - value).abs() <= 1e-6 + 1e-15 * value.abs()
}

#[track_caller]
fn assert_optimum(mip: Mip, value: f64) {
    assert_each(&job(mip), &WITH_SCIP_ALONE, |outcome| is_optimal_at(outcome, value));
}

/// A row with a large side has a large tolerance in SCIP, which may then accept a cheaper solution. But a
/// fixed term never justifies a dearer one.
#[track_caller]
fn assert_fixed_terms_lose_nothing(mip: &Mip, row: usize, value: f64) {
    assert_optimum(mip.clone(), value);
    assert_optimum(with_fixed_term(mip.clone(), row, 250.7), value);
    for coefficient in [1e4, 1e5, -1e5, 1e7, 1e8, 1e9] {
        println!("with a term of {coefficient} in row {row}");
        assert_each(&job(with_fixed_term(mip.clone(), row, coefficient)), &OURS, |outcome| {
            // With the largest terms SCIP alone can lose a unit too, so only our own proofs count there.
            let is_ours = coefficient < 1e6 || outcome.search.is_some_and(|search| search.gave_bound);
            !is_ours || (outcome.status == Status::Optimal && outcome.objective <= value + 1e-6)
        });
    }
}

/// The optimum sets `count` binaries and costs `rest` besides. SCIP alone is exact only for a small
/// surcharge.
#[track_caller]
fn assert_surcharges_are_exact(mip: &Mip, count: f64, rest: f64) {
    assert_optimum(with_surcharge(mip.clone(), 1e3), count * 1e3 + rest);
    for surcharge in [1e10, 1e13] {
        let job = job(with_surcharge(mip.clone(), surcharge));
        assert_each(&job, &OURS, |outcome| is_optimal_at(outcome, count * surcharge + rest));
    }
}

#[test]
fn our_searches_take_the_plain_models() {
    for (mip, method, value) in [
        (NETWORK.mip(), Method::Levels, 137.0),
        (SITES.mip(), Method::Assignment, 128.0),
        (Late::network().mip, Method::Levels, 3910.0),
        (Late::assignment().mip, Method::Assignment, 574.0),
    ] {
        let outcome = Session::default().solve(&job(mip), Preset::Default).unwrap();
        assert!(is_optimal_at(&outcome, value), "{} for {value}", outcome.objective);
        assert_eq!(outcome.search.map(|search| search.method), Some(method));
    }
}

#[test]
fn zero_balances_with_decimal_amounts_lose_no_levels() {
    // The first source can run only by meeting all demand, which is 0.5 + 0.5 + 0.9 + 0.7 = 2.6.
    let network = Network {
        supplies: [26, 14, 19],
        demands: [5, 5, 9, 7],
        rates: [[3, 4, 4, 1], [4, 1, 1, 1], [5, 5, 1, 3]],
        charges: [[16, 12, 17, 20], [22, 14, 21, 23], [29, 12, 30, 13]],
    };
    assert_optimum(network.with_zero_balances(), -117.8);
}

#[test]
fn a_fixed_term_in_a_side_row_loses_no_unit() {
    let network = Network {
        supplies: [9, 17, 9],
        demands: [4, 12, 7, 10],
        rates: [[2, 5, 4, 5], [2, 1, 2, 4], [1, 2, 2, 3]],
        charges: [[17, 20, 28, 27], [16, 24, 23, 30], [15, 24, 13, 28]],
    };
    let mip = network.with_budget(1.7);
    assert_fixed_terms_lose_nothing(&mip, mip.rows.len() - 1, 198.0);
}

#[test]
fn a_fixed_term_in_a_node_row_loses_no_unit() {
    let (source, sink) = (0, 4);
    assert_fixed_terms_lose_nothing(&NETWORK.divided(10.0), source, 59.8);
    assert_fixed_terms_lose_nothing(&NETWORK.divided(10.0), sink, 59.8);
}

#[test]
fn a_fixed_term_in_a_capacity_row_loses_no_unit() {
    assert_fixed_terms_lose_nothing(&SITES.divided(10.0), 0, 128.0);
}

#[test]
fn an_unlimited_supply_cancels_no_demand() {
    for supply in [1e9, 1e15, 1e18] {
        let mut mip = NETWORK.mip();
        mip.rows[0].rhs = supply;
        assert_optimum(mip, 137.0);
    }
}

#[test]
fn barred_arcs_leave_cents_exact() {
    let barred = [indicator(0, 1), flow(1, 2), indicator(2, 0)];
    assert_optimum(with_cost(with_cents(NETWORK.mip()), &barred, 1e9), 157.76);
}

#[test]
fn barred_choices_leave_cents_exact() {
    assert_optimum(SITES.with_barred_choices(1e9), 24.47);
    let barred = [choice(0, 1), choice(1, 4), choice(2, 6)];
    assert_optimum(with_cost(with_cents(SITES.mip()), &barred, 1e9), 147.92);
}

#[test]
fn a_prohibitive_source_leaves_cents_exact() {
    assert_optimum(NETWORK.with_opening(1e9), 182.01);
}

#[test]
fn a_prohibitive_site_leaves_cents_exact() {
    assert_optimum(SITES.with_opening(1e9), 132.0);
}

#[test]
fn large_whole_charges_are_exact() {
    // The optimum opens four arcs, and no solution opens fewer.
    assert_surcharges_are_exact(&NETWORK.mip(), 4.0, 137.0);
}

#[test]
fn large_whole_costs_of_choices_are_exact() {
    let sites = Sites {
        capacities: [15, 11, 12],
        weights: [[2, 4, 3, 7, 7, 2, 5, 9], [5, 6, 6, 9, 5, 4, 6, 4], [8, 3, 6, 7, 3, 2, 5, 5]],
        costs: [
            [17, 10, 14, 18, 14, 13, 24, 12],
            [22, 20, 14, 13, 25, 22, 20, 19],
            [13, 12, 12, 18, 16, 24, 18, 25],
        ],
    };
    assert_surcharges_are_exact(&sites.mip(), 8.0, 123.0);
}

/// Both models with costs that are multiples of 10,000, and a limit at this distance from their optimum.
fn limited(distance: f64) -> [(Job, f64); 2] {
    [(NETWORK.mip(), 1_370_000.0), (SITES.mip(), 1_280_000.0)].map(|(mut mip, value)| {
        mip.vars.iter_mut().for_each(|var| var.cost *= 1e4);
        (Job { objective_limit: Some(value + distance), ..job(mip) }, value)
    })
}

#[test]
fn an_objective_limit_just_above_the_optimum_keeps_it() {
    for (job, value) in [1.0, 0.01].into_iter().flat_map(limited) {
        assert_each(&job, &OURS, |outcome| is_optimal_at(outcome, value));
    }
}

#[test]
fn an_objective_limit_just_below_the_optimum_leaves_nothing() {
    // SCIP lets a solution exceed the limit by a relative 1e-6, which is less than 2 here.
    for (job, _) in limited(-2.0) {
        assert_each(&job, &WITH_SCIP_ALONE, |outcome| outcome.status == Status::Infeasible);
    }
}

/// A model with only one optimal setting of its binaries, which a late change cuts off.
struct Late {
    mip: Mip,
    /// Each binary that is 1 in that setting, and the optimum if it must be 0.
    optima_without: Vec<(usize, f64)>,
    /// The optimum if not all of those binaries may be 1.
    second_best: f64,
}

impl Late {
    fn network() -> Self {
        let binaries = [1, 5, 13, 17, 21, 37, 39, 49];
        let optima = [4054, 4255, 4036, 4070, 3946, 3964, 4025, 3995];
        let optima_without = binaries.into_iter().zip(optima.map(f64::from)).collect();
        Self { mip: Mip::fctp(5, 68), optima_without, second_best: 3946.0 }
    }

    fn assignment() -> Self {
        let binaries = [1, 6, 10, 13, 16, 21, 24, 30, 32, 39, 43, 45, 48, 53, 59, 60, 66, 71];
        let optima =
            [579, 576, 576, 582, 576, 576, 576, 580, 576, 581, 576, 577, 578, 576, 580, 576, 578, 581];
        let optima_without = binaries.into_iter().zip(optima.map(f64::from)).collect();
        Self { mip: harder_assignment(), optima_without, second_best: 576.0 }
    }

    fn assert_row_holds(self, moment: Moment) {
        let vars: Vec<usize> = self.optima_without.iter().map(|pair| pair.0).collect();
        let row = Change { most: vars.len() as f64 - 1.0, vars, is_bound: false };
        assert_change_holds(self.mip, moment, vec![(row, self.second_best)]);
    }

    /// Any incumbent but the optimum satisfies one of these bounds.
    fn assert_bound_holds(self, moment: Moment) {
        let bound = |(var, value)| (Change { vars: vec![var], most: 0.0, is_bound: true }, value);
        assert_change_holds(self.mip, moment, self.optima_without.into_iter().map(bound).collect());
    }
}

/// One of the changes is made, and the solve ends at the value beside it with a solution that satisfies it.
fn assert_change_holds(mip: Mip, moment: Moment, options: Vec<(Change, f64)>) {
    let changes = options.iter().map(|option| option.0.clone()).collect();
    assert_each(&Job { moment: Some(moment), changes, ..job(mip) }, &WITH_SCIP_ALONE, |outcome| {
        let (Some(made), Some(values)) = (outcome.change, &outcome.values) else { return false };
        let (change, value) = &options[made];
        let sum: f64 = change.vars.iter().map(|&var| values[var]).sum();
        is_optimal_at(outcome, *value) && sum < change.most + 1e-6
    });
}

/// A module of four tests: a row and a bound, for each of our searches.
macro_rules! late_changes {
    ($name:ident, $moment:ident) => {
        mod $name {
            use super::{Late, Moment};

            #[test]
            fn a_row_holds_in_a_network() {
                Late::network().assert_row_holds(Moment::$moment);
            }

            #[test]
            fn a_bound_holds_in_a_network() {
                Late::network().assert_bound_holds(Moment::$moment);
            }

            #[test]
            fn a_row_holds_in_an_assignment() {
                Late::assignment().assert_row_holds(Moment::$moment);
            }

            #[test]
            fn a_bound_holds_in_an_assignment() {
                Late::assignment().assert_bound_holds(Moment::$moment);
            }
        }
    };
}

late_changes!(after_transforming, AfterTransforming);
late_changes!(after_presolving, AfterPresolving);
late_changes!(between_solves, BetweenSolves);
late_changes!(in_a_callback_at_the_root, RootCallback);
late_changes!(in_a_callback_at_a_solution, SolutionCallback);
