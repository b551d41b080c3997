//! No cut removes a feasible solution. `SCIP_PCI_SEEDS` sets the number of models of each kind.

use std::sync::{Arc, Mutex};

use microlp::{ComparisonOp, OptimizationDirection, Problem};
use russcip::prelude::*;
use scip_pci::{Cut, Family, Options, PciExt, Preset};

use crate::generators::Kind;
use crate::mip::{INFINITY, Mip, bare, close};

/// Judges cuts by enumeration and an LP solver that is not SCIP's.
struct Judge<'a> {
    mip: &'a Mip,
    /// The feasible values of the integer variables; the others are NaN.
    assignments: Vec<Vec<f64>>,
    /// By how much a row without continuous variables may be missed, relative to its side.
    tolerance: f64,
}

impl<'a> Judge<'a> {
    fn new(mip: &'a Mip, tolerance: f64) -> Self {
        let mut assignments = vec![Vec::new()];
        for var in &mip.vars {
            let values: Vec<f64> = if var.integer {
                (var.lower as i32..=var.upper as i32).map(f64::from).collect()
            } else {
                vec![f64::NAN]
            };
            assignments = assignments
                .iter()
                .flat_map(|start| values.iter().map(|&value| [&start[..], &[value]].concat()))
                .collect();
        }
        let mut judge = Self { mip, assignments: Vec::new(), tolerance };
        assignments.retain(|assignment| judge.minimum(assignment, &[]).is_some());
        judge.assignments = assignments;
        judge
    }

    /// The least value of `objective` over the solutions with these values.
    fn minimum(&self, values: &[f64], objective: &[(usize, f64)]) -> Option<f64> {
        let fixed_part = |entries: &[(usize, f64)]| {
            entries.iter().map(|&(i, a)| a * values[i]).filter(|term| !term.is_nan()).sum::<f64>()
        };
        let mut lp = Problem::new(OptimizationDirection::Minimize);
        let cost = |i| objective.iter().filter(|term| term.0 == i).map(|term| term.1).sum();
        let columns: Vec<_> = self
            .mip
            .vars
            .iter()
            .enumerate()
            .map(|(i, var)| values[i].is_nan().then(|| lp.add_var(cost(i), (var.lower, var.upper))))
            .collect();
        for row in &self.mip.rows {
            let free: Vec<_> = row.entries.iter().filter_map(|&(i, a)| Some((columns[i]?, a))).collect();
            for (side, sign, comparison) in
                [(row.lhs, 1.0, ComparisonOp::Ge), (row.rhs, -1.0, ComparisonOp::Le)]
            {
                let rest = side - fixed_part(&row.entries);
                if free.is_empty() && sign * rest > self.tolerance * side.abs().max(1.0) {
                    return None;
                } else if !free.is_empty() && side.is_finite() {
                    lp.add_constraint(&free[..], comparison, rest);
                }
            }
        }
        match lp.solve() {
            Err(microlp::Error::Infeasible) => None,
            result => Some(result.unwrap().into_solution().unwrap().objective() + fixed_part(objective)),
        }
    }

    /// Whether the cut removes a solution, or `None` if it has a variable that presolving made.
    fn is_invalid(&self, cut: &Cut) -> Option<bool> {
        let indexed = |pairs: &[(String, f64)]| {
            pairs
                .iter()
                .map(|(name, a)| Some((name.strip_prefix('v')?.parse().ok()?, *a)))
                .collect::<Option<Vec<(usize, f64)>>>()
        };
        let (terms, assuming) = (indexed(&cut.terms)?, indexed(&cut.assuming)?);
        let applies =
            |values: &&Vec<f64>| assuming.iter().all(|&(i, value)| values[i].is_nan() || values[i] == value);
        let least = |values: &Vec<f64>| {
            // NaN if the cut has a flow.
            let activity: f64 = terms.iter().map(|&(i, a)| a * values[i]).sum();
            if activity >= cut.lhs {
                return Some(activity);
            }
            let mut values = values.clone();
            assuming.iter().for_each(|&(i, value)| values[i] = value);
            self.minimum(&values, &terms)
        };
        Some(
            self.assignments
                .iter()
                .filter(applies)
                .filter_map(least)
                .any(|activity| activity < cut.lhs - 1e-6),
        )
    }
}

/// In turn: every method at once, the hull alone, exclusion sets alone, and the default.
fn options(seed: u64) -> Options {
    let mut options = Options::default();
    (options.effort, options.local_search, options.max_rounds) = (-1.0, 0.0, 3);
    options.idle_flows = !seed.is_multiple_of(3);
    match seed % 4 {
        0 => (options.enumerate, options.exact_two_pci, options.hull) = (true, true, true),
        1 => (options.heuristic, options.hull) = (false, true),
        2 => {
            (options.ci, options.two_pci, options.three_pci, options.n_pci) = (false, false, false, false);
            (options.mmep_pci, options.mmep_plus_one_pci) = (true, true);
        }
        _ => {}
    }
    options
}

/// SCIP's `feastol` and `epsilon`.
type Tolerances = (f64, f64);
const USUAL: Tolerances = (1e-6, 1e-9);

fn tolerances(seed: u64) -> Tolerances {
    let mut random = fastrand::Rng::with_seed(seed);
    let feasibility = 10_f64.powi(random.i32(-7..=-4));
    (feasibility, feasibility / 10_f64.powi([0, 0, 1, 3][random.usize(..4)]))
}

/// With nothing that removes feasible solutions before the cuts are made.
fn cuts_of(mip: &Mip, options: &Options, presolve: bool, (feasibility, epsilon): Tolerances) -> Vec<Cut> {
    let cuts = Arc::new(Mutex::new(Vec::new()));
    let sink = Arc::clone(&cuts);
    let model = bare(mip.model(), presolve)
        .set_param("numerics/feastol", feasibility)
        .set_param("numerics/epsilon", epsilon)
        .set_param("numerics/sumepsilon", epsilon.max(1e-6))
        .set_param("misc/allowstrongdualreds", false)
        .set_param("misc/allowweakdualreds", false)
        .set_param("misc/usesymmetry", 0)
        .set_param("presolving/maxrestarts", 0)
        .set_param("separating/maxlocalbounddist", 1.0)
        .set_param("branching/mostinf/priority", 1_000_000)
        .set_param("limits/nodes", 500_i64);
    let model = model.include_pci().unwrap().set_pci_options(options).unwrap();
    model.on_pci_cut(move |cut| sink.lock().unwrap().push(cut.clone())).unwrap().solve();
    std::mem::take(&mut cuts.lock().unwrap())
}

fn seeds() -> u64 {
    std::env::var("SCIP_PCI_SEEDS").map_or(24, |seeds| seeds.parse().unwrap())
}

fn check(kind: Kind) {
    let (seeds, mut judged) = (seeds(), 0);
    for seed in 0..seeds {
        let mip = kind.draw(seed);
        // Presolving has its own reading of the tolerance, so there only exact solutions count.
        let drawn = tolerances(seed);
        for (presolve, tolerance, numerics) in
            [(false, 5e-7, USUAL), (true, 1e-13, USUAL), (false, drawn.0 / 2.0, drawn)]
        {
            let cuts = cuts_of(&mip, &options(seed), presolve, numerics);
            let judge = (!cuts.is_empty()).then(|| Judge::new(&mip, tolerance));
            for (cut, verdict) in cuts.iter().filter_map(|cut| Some((cut, judge.as_ref()?.is_invalid(cut)?)))
            {
                assert!(
                    !verdict,
                    "seed {seed}, presolve {presolve}, {numerics:?}: {cut:?} is invalid for {mip:?}"
                );
                judged += 1;
            }
        }
        let off = mip.model().solve();
        let on =
            mip.with_levels([Preset::Default, Preset::Network, Preset::Paper][seed as usize % 3]).solve();
        assert_eq!(on.status(), off.status(), "seed {seed}");
        assert!(
            on.status() != Status::Optimal || close(on.obj_val(), off.obj_val()),
            "seed {seed}: {} against {}",
            on.obj_val(),
            off.obj_val()
        );
    }
    assert!(judged >= seeds, "only {judged} cuts were judged");
}

macro_rules! kinds {
    ($($test:ident: $kind:ident,)*) => {
        const KINDS: &[Kind] = &[$(Kind::$kind),*];
        $(
            #[test]
            fn $test() {
                check(Kind::$kind);
            }
        )*
    };
}

kinds! {
    network: Network,
    inequality_rows: InequalityRows,
    scaled_rows: ScaledRows,
    shared_indicators: SharedIndicators,
    complemented_indicators: ComplementedIndicators,
    indicators_in_the_row: IndicatorsInTheRow,
    bounds_with_constants: BoundsWithConstants,
    variable_lower_bounds: VariableLowerBounds,
    redundant_or_fixed_bounds: RedundantOrFixedBounds,
    several_bounds_on_a_flow: SeveralBoundsOnAFlow,
    general_integers: GeneralIntegers,
    free_and_negative_flows: FreeAndNegativeFlows,
    big_m: BigM,
    large_amounts: LargeAmounts,
    fractional_capacities: FractionalCapacities,
    knapsacks: Knapsacks,
    fractional_weights: FractionalWeights,
    near_tolerance: NearTolerance,
    near_overflow: NearOverflow,
    gated_knapsacks: GatedKnapsacks,
    gated_flows: GatedFlows,
}

/// Magnified, these models have large amounts and still many sets that balance.
#[test]
fn forest_cuts_of_every_kind() {
    let mut options = options(3);
    (options.heuristic, options.levels) = (false, false);
    let mut judged = 0;
    for (&kind, seed) in KINDS.iter().flat_map(|kind| (0..seeds() / 3).map(move |seed| (kind, seed))) {
        let mip = kind.draw(seed).magnified([47.0, 53.1][seed as usize % 2]);
        let mut cuts = [false, true].map(|presolve| cuts_of(&mip, &options, presolve, USUAL)).concat();
        cuts.retain(|cut| cut.family == Family::Forest);
        let judge = (!cuts.is_empty()).then(|| Judge::new(&mip, 1e-13));
        for (cut, verdict) in cuts.iter().filter_map(|cut| Some((cut, judge.as_ref()?.is_invalid(cut)?))) {
            assert!(!verdict, "{kind:?}, seed {seed}: {cut:?} is invalid for {mip:?}");
            judged += 1;
        }
    }
    assert!(judged >= 4 * seeds(), "only {judged} cuts were judged");
}

#[test]
fn the_judge_catches_a_broken_coefficient() {
    let mip = Mip::fctp(3, 2);
    let judge = Judge::new(&mip, 0.0);
    let cuts = cuts_of(&mip, &options(3), false, USUAL);
    assert!(cuts.iter().all(|cut| judge.is_invalid(cut) == Some(false)));
    let broken = |cut: &Cut, term: usize| {
        let mut cut = cut.clone();
        cut.terms[term].1 -= 1.0;
        judge.is_invalid(&cut) == Some(true)
    };
    assert!(cuts.iter().any(|cut| (0..cut.terms.len()).any(|term| broken(cut, term))));
}

#[test]
fn cuts_with_flows_are_found_and_a_smaller_slope_is_caught() {
    let mut caught = 0;
    for mip in (0..12).map(|seed| Kind::Network.draw(seed)) {
        let judge = Judge::new(&mip, 0.0);
        let is_flow = |name: &str| !mip.vars[name[1..].parse::<usize>().unwrap()].integer;
        for mut cut in cuts_of(&mip, &options(3), false, USUAL) {
            assert_eq!(judge.is_invalid(&cut), Some(false), "{cut:?}");
            cut.terms.iter_mut().filter(|term| is_flow(&term.0)).for_each(|term| term.1 *= 0.9);
            caught += usize::from(judge.is_invalid(&cut) == Some(true));
        }
    }
    assert!(caught > 0);
}

#[test]
fn empty_infeasible_and_unbounded_models_keep_their_status() {
    let mut infeasible = Mip::fctp(4, 1);
    (infeasible.rows[0].lhs, infeasible.rows[0].rhs) = (0.0, infeasible.rows[0].rhs - 1.0);
    let mut unbounded = Mip::fctp(4, 1);
    let ray = unbounded.var(0.0, INFINITY, -1.0, false);
    unbounded.row(0.0, vec![(ray, 1.0), (0, 1.0), (2, 1.0)], INFINITY);
    // The LP is feasible, and only cuts or branching show that no solution is.
    let mut parity = Mip::default();
    let entries = [6.0, 10.0, 14.0, 9.0].map(|weight| (parity.binary(1.0), weight));
    parity.row(17.0, entries.to_vec(), 18.0);
    for (mip, status) in [
        (Mip::default(), Status::Optimal),
        (infeasible, Status::Infeasible),
        (parity, Status::Infeasible),
        (unbounded, Status::Unbounded),
    ] {
        for (&preset, presolve) in Preset::ALL.iter().flat_map(|preset| [(preset, false), (preset, true)]) {
            let found = bare(mip.model(), presolve).include_pci_with(preset).unwrap().solve().status();
            // Without heuristics SCIP may see the ray before any solution.
            assert!(
                found == status || (found, status) == (Status::Inforunbd, Status::Unbounded),
                "{preset}: {found:?}"
            );
        }
    }
}
