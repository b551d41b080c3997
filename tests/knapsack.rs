//! The mathematics, against the paper's examples and against enumeration.

use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use scip_pci::knapsack::{Error, Facet, Family, Inequality, Knapsack, Proof};

const EXAMPLE_1: [i64; 15] = [19, 17, 14, 14, 14, 13, 13, 12, 11, 10, 10, 9, 9, 7, 5];
const WORK: u64 = 100_000_000;

fn inequalities(knapsack: &Knapsack, cover_size: usize, family: Family) -> Vec<Inequality> {
    knapsack.cover(&(0..cover_size).collect::<Vec<_>>()).unwrap().inequalities(family, WORK).unwrap()
}

fn find<'a>(list: &'a [Inequality], coefficients: &[u32], rhs: i64) -> Option<&'a Inequality> {
    list.iter().find(|cut| cut.coefficients() == coefficients && cut.rhs() == rhs)
}

fn sum<T: Copy + Into<i64>>(values: &[T], set: u32) -> i64 {
    values.iter().enumerate().filter(|(i, _)| set >> i & 1 == 1).map(|(_, &value)| value.into()).sum()
}

fn solutions(knapsack: &Knapsack) -> impl Iterator<Item = u32> + '_ {
    (0..1 << knapsack.weights().len()).filter(|&set| sum(knapsack.weights(), set) <= knapsack.capacity())
}

fn holds_everywhere(knapsack: &Knapsack, coefficients: &[u32], rhs: i64) -> bool {
    solutions(knapsack).all(|set| sum(coefficients, set) <= rhs)
}

/// By floating-point elimination, which shares nothing with the library's rank.
fn is_facet(knapsack: &Knapsack, cut: &Inequality) -> bool {
    let n = knapsack.weights().len();
    let tight = solutions(knapsack).filter(|&set| sum(cut.coefficients(), set) == cut.rhs());
    let mut rows: Vec<Vec<f64>> =
        tight.map(|set| (0..n).map(|i| f64::from(set >> i & 1)).collect()).collect();
    (0..n).all(|column| {
        let Some(position) = rows.iter().position(|row| row[column].abs() > 1e-9) else { return false };
        let pivot = rows.swap_remove(position);
        for row in &mut rows {
            let factor = row[column] / pivot[column];
            row.iter_mut().zip(&pivot).for_each(|(entry, by)| *entry -= factor * by);
        }
        true
    })
}

#[test]
fn example_1_has_its_2pcis_and_3pci() {
    let knapsack = Knapsack::new(&EXAMPLE_1, 158).unwrap();
    let by_theorem = Facet::Yes(Proof::Theorems("Theorems 1 and 2"));
    let whole = &inequalities(&knapsack, 15, Family::TwoPci)[0];
    assert_eq!((whole.coefficients(), whole.rhs()), (&[2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1][..], 14));
    assert_eq!((whole.surplus(), knapsack.facet(whole)), (19, by_theorem));
    let mut point = [1.0; 15];
    (point[9], point[10]) = (0.0, 0.1);
    assert!((whole.violation(&point) - 0.1).abs() < 1e-12);

    let smaller = &inequalities(&knapsack, 14, Family::TwoPci)[0];
    assert_eq!(smaller.partition(), [(5..14).collect::<Vec<_>>(), (0..5).collect()]);
    assert_eq!((smaller.surplus(), smaller.rhs(), knapsack.facet(smaller)), (14, 17, by_theorem));

    let three = inequalities(&knapsack, 15, Family::ThreePci);
    let cut = find(&three, &[3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1], 24).unwrap();
    assert_eq!(knapsack.facet(cut), Facet::Yes(Proof::Theorems("Theorems 3.B and 4.C")));
}

#[test]
fn example_2_has_its_4pci_and_exclusion_sets() {
    let knapsack = Knapsack::new(&[8, 7, 6, 4, 6, 6, 6], 22).unwrap();
    assert!(find(&inequalities(&knapsack, 7, Family::NPci), &[2, 1, 1, 1, 1, 1, 1], 4).is_some());

    let knapsack = Knapsack::new(&EXAMPLE_1, 158).unwrap();
    let minimal = knapsack.cover(&(0..13).collect::<Vec<_>>()).unwrap();
    assert!(minimal.is_minimal());
    assert_eq!((minimal.surplus(), minimal.p(WORK)), (7, Ok(1)));
    let whole = knapsack.cover(&(0..15).collect::<Vec<_>>()).unwrap();
    let sets = whole.minimal_exclusion_sets(WORK).unwrap();
    assert!(sets.contains(&vec![0]) && sets.contains(&vec![1, 14]) && !sets.contains(&vec![0, 1]));
    let largest = whole.maximum_minimal_exclusion_sets(WORK).unwrap();
    assert!([8, 9, 10, 12].iter().all(|&item| largest.contains(&vec![item, 13, 14])));
    assert_eq!((whole.p(WORK), whole.p(10)), (Ok(3), Err(Error::WorkLimit)));
}

#[test]
fn example_3_has_its_most_violated_2pci() {
    let knapsack = Knapsack::new(&[5, 4, 3, 2], 10).unwrap();
    let cut = knapsack.most_violated_2pci(&[0.2, 1.0, 1.0, 1.0], WORK).unwrap().unwrap();
    assert_eq!(cut.to_string(), "2 y1 + 2 y2 + y3 + y4 <= 4");
    assert_eq!(knapsack.facet(&cut), Facet::No(Proof::Theorems("Theorem 1")));
}

#[test]
fn the_false_propositions_are_repaired() {
    let check = |weights: &[i64], capacity, family, stated: &[u32], rhs| {
        let knapsack = Knapsack::new(weights, capacity).unwrap();
        assert!(!holds_everywhere(&knapsack, stated, rhs));
        assert_eq!(knapsack.is_valid(stated, rhs), Ok(false));
        let found = inequalities(&knapsack, weights.len(), family);
        assert!(find(&found, stated, rhs).is_none());
        assert!(found.iter().any(Inequality::is_repaired), "{family}");
        assert!(found.iter().all(|cut| holds_everywhere(&knapsack, cut.coefficients(), cut.rhs())));
    };
    for family in [Family::NPci, Family::MmepPci] {
        check(&[15, 13, 12, 5, 5, 5, 5, 4], 40, family, &[3, 2, 2, 1, 1, 1, 1, 1], 7);
    }
    check(&[6, 6, 2, 2, 1], 6, Family::MmepPlusOnePci, &[2, 2, 1, 1, 1], 2);
}

#[test]
fn a_facet_that_theorem_3b_misses_is_found_by_rank() {
    let knapsack = Knapsack::new(&[5, 4, 2, 2, 1], 7).unwrap();
    let three = inequalities(&knapsack, 5, Family::ThreePci);
    assert_eq!(knapsack.facet(find(&three, &[2, 1, 1, 1, 1], 3).unwrap()), Facet::Yes(Proof::Rank));
}

#[test]
fn row_29_of_table_5_is_a_facet_only_as_corrected() {
    let knapsack = Knapsack::new(&EXAMPLE_1, 158).unwrap();
    let found = inequalities(&knapsack, 15, Family::MmepPlusOnePci);
    let corrected = find(&found, &[4, 3, 3, 3, 3, 3, 3, 3, 2, 2, 2, 2, 2, 1, 1], 33).unwrap();
    assert_eq!(knapsack.facet(corrected).is_facet(), Some(true));
    assert!(find(&found, &[4, 3, 3, 3, 3, 3, 3, 2, 2, 2, 2, 2, 2, 1, 1], 33).is_none());
}

#[test]
fn bad_input_names_its_cause() {
    assert_eq!(Knapsack::new(&[1, 0], 1), Err(Error::Weight(0)));
    assert_eq!(Knapsack::new(&[1], -1), Err(Error::Capacity(-1)));
    assert_eq!(Knapsack::new(&[i64::MAX, i64::MAX], 1), Err(Error::Overflow));
    let knapsack = Knapsack::new(&[3, 4], 5).unwrap();
    assert_eq!(knapsack.cover(&[0]).err(), Some(Error::NoCover));
    assert_eq!(knapsack.cover(&[1, 1]).err(), Some(Error::Item(1)));
    assert_eq!(knapsack.separate(&[0.5]), Err(Error::Length { expected: 2, found: 1 }));
    assert_eq!(knapsack.separate(&[0.5, f64::NAN]), Err(Error::Point));
}

#[test]
fn huge_weights_cost_the_heuristic_nothing_and_stop_the_exact_method() {
    let knapsack = Knapsack::new(&[5, 4, 3, 2].map(|weight| weight << 57), 10 << 57).unwrap();
    let point = [0.2, 1.0, 1.0, 1.0];
    assert!(knapsack.separate(&point).unwrap().is_some());
    assert!(knapsack.separate_hull(&point, 1_000).unwrap().is_some());
    assert_eq!(knapsack.most_violated_2pci(&point, WORK), Err(Error::WorkLimit));
}

#[test]
fn a_large_knapsack_without_a_theorem_is_undecided() {
    let knapsack = Knapsack::new(&[2; 40], 79).unwrap();
    assert_eq!(knapsack.facet(&inequalities(&knapsack, 40, Family::Ci)[0]), Facet::Undecided);
}

#[test]
fn every_theorem_agrees_with_the_rank_of_the_tight_points() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut decided = BTreeMap::new();
    for _ in 0..1500 {
        let weights: Vec<i64> = (0..random.usize(4..=8)).map(|_| random.i64(1..=16)).collect();
        let capacity = random.i64(*weights.iter().max().unwrap()..weights.iter().sum());
        let knapsack = Knapsack::new(&weights, capacity).unwrap();
        for (cut, facet) in knapsack.list(12).inequalities {
            assert!(holds_everywhere(&knapsack, cut.coefficients(), cut.rhs()), "{knapsack:?}: {cut}");
            assert_eq!(facet.is_facet(), Some(is_facet(&knapsack, &cut)), "{knapsack:?}: {cut:?} {facet:?}");
            if let Facet::Yes(proof) | Facet::No(proof) = facet {
                *decided.entry(proof.to_string()).or_insert(0) += 1;
            }
            if facet == Facet::No(Proof::Theorems("Theorem 2")) {
                assert!(is_facet(&knapsack, &knapsack.strengthen(&cut).unwrap()), "{knapsack:?}: {cut}");
            }
        }
    }
    assert_eq!(decided.len(), 9, "some theorem was never used: {decided:?}");
}

fn knapsacks() -> impl Strategy<Value = Knapsack> {
    (prop::collection::vec(1..25_i64, 2..9), 0.0..1.0).prop_map(|(weights, share)| {
        Knapsack::new(&weights, (share * weights.iter().sum::<i64>() as f64) as i64).unwrap()
    })
}

/// Points with some integral values, as an LP has them.
fn knapsacks_with_points() -> impl Strategy<Value = (Knapsack, Vec<f64>)> {
    knapsacks().prop_flat_map(|knapsack| {
        let value = (-3..=13).prop_map(|tenths| (f64::from(tenths) / 10.0).clamp(0.0, 1.0));
        (Just(knapsack.clone()), prop::collection::vec(value, knapsack.weights().len()))
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_certificate_is_exact(knapsack in knapsacks(), coefficients in prop::collection::vec(0..5_u32, 8), rhs in -1..20_i64) {
        let coefficients = &coefficients[..knapsack.weights().len()];
        prop_assert_eq!(knapsack.is_valid(coefficients, rhs), Ok(holds_everywhere(&knapsack, coefficients, rhs)));
    }

    #[test]
    fn exclusion_sets_match_their_definition(knapsack in knapsacks()) {
        let (weights, n) = (knapsack.weights(), knapsack.weights().len());
        let cover = knapsack.cover(&(0..n).collect::<Vec<_>>()).unwrap();
        let excludes = |set: u32| sum(weights, set) >= cover.surplus();
        let minimal = (0..1_u32 << n).filter(|&set| excludes(set) && (0..n).all(|i| set >> i & 1 == 0 || !excludes(set ^ 1 << i)));
        let mut found: Vec<u32> = cover.minimal_exclusion_sets(WORK).unwrap().iter().map(|set| set.iter().map(|i| 1 << i).sum()).collect();
        found.sort_unstable();
        prop_assert_eq!(cover.p(WORK).ok(), found.iter().map(|set| set.count_ones() as usize).max());
        prop_assert_eq!(found, minimal.collect::<Vec<_>>());
    }

    #[test]
    fn every_3pci_of_a_cover_is_found(knapsack in knapsacks()) {
        let (weights, n) = (knapsack.weights(), knapsack.weights().len());
        let surplus = weights.iter().sum::<i64>() - knapsack.capacity();
        let partition = |first: u32| {
            let mut inside: Vec<i64> = (0..n).filter(|i| first >> i & 1 == 1).map(|i| weights[i]).collect();
            inside.sort_unstable();
            let class = |i: usize| match weights[i] {
                _ if first >> i & 1 == 1 => Some(1),
                weight if weight >= surplus => Some(3),
                weight => (weight + inside[inside.len() - 1] >= surplus).then_some(2),
            };
            (0..n).map(class).collect::<Option<Vec<u32>>>().filter(|_| inside.iter().rev().take(2).sum::<i64>() < surplus)
        };
        let mut expected: Vec<Vec<u32>> = (1..(1 << n) - 1).filter_map(partition).collect();
        expected.sort_by(|a, b| b.cmp(a));
        let found: Vec<Vec<u32>> = inequalities(&knapsack, n, Family::ThreePci).iter().map(|cut| cut.coefficients().to_vec()).collect();
        prop_assert_eq!(found, expected);
    }

    #[test]
    fn the_exact_2pci_is_the_most_violated((knapsack, point) in knapsacks_with_points()) {
        let n = point.len();
        let covers = (0..1_u32 << n).filter_map(|set| knapsack.cover(&(0..n).filter(|i| set >> i & 1 == 1).collect::<Vec<_>>()).ok());
        let best = covers.flat_map(|cover| cover.inequalities(Family::TwoPci, WORK).unwrap()).map(|cut| cut.violation(&point)).fold(0.0, f64::max);
        let found = knapsack.most_violated_2pci(&point, WORK).unwrap().map_or(0.0, |cut| cut.violation(&point));
        prop_assert!((found - best).abs() < 1e-9, "{found} against {best}");
    }

    #[test]
    fn the_hull_cuts_off_exactly_the_points_outside_it((knapsack, point) in knapsacks_with_points()) {
        // The least total weight of solutions that add up to the point is at most 1 inside the hull.
        let mut lp = microlp::Problem::new(microlp::OptimizationDirection::Minimize);
        let shares: Vec<_> = solutions(&knapsack).map(|set| (set, lp.add_var(1.0, (0.0, f64::INFINITY)))).collect();
        for (i, &value) in point.iter().enumerate() {
            let mut row: Vec<_> = shares.iter().filter(|(set, _)| set >> i & 1 == 1).map(|&(_, share)| (share, 1.0)).collect();
            row.push((lp.add_var(1e3, (0.0, 1.0)), 1.0));
            lp.add_constraint(&row[..], microlp::ComparisonOp::Ge, value);
        }
        let is_outside = lp.solve().unwrap().into_solution().unwrap().objective() > 1.0 + 1e-6;

        let (exact, heuristic) = (knapsack.separate_hull(&point, WORK).unwrap(), knapsack.separate(&point).unwrap());
        prop_assert_eq!(exact.is_some(), is_outside);
        for cut in exact.iter().chain(&heuristic) {
            prop_assert!(cut.violation(&point) > 0.0 && holds_everywhere(&knapsack, cut.coefficients(), cut.rhs()));
        }
    }
}
