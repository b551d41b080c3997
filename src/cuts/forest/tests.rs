use proptest::collection::vec;
use proptest::prelude::*;

use super::certificate::Certifier;
use super::{Arc, Forest, Graph, OUTSIDE, Rounds};

fn charged(tail: u32, head: u32, most: i64) -> Arc {
    Arc { tail, head, range: [0, most], is_charged: true }
}

/// Every source has an arc to every sink.
fn transportation(supplies: &[i64], demands: &[i64], tolerance: f64) -> Graph {
    let balances: Vec<i64> = supplies.iter().copied().chain(demands.iter().map(|demand| -demand)).collect();
    let (sources, nodes) = (supplies.len() as u32, balances.len());
    let arcs =
        (0..sources).flat_map(|tail| (sources..nodes as u32).map(move |head| charged(tail, head, 1000)));
    Graph::new(balances, vec![tolerance; nodes], arcs.collect())
}

/// The cut in which each node is a group, and every arc is strong.
fn cut_of_all(graph: &Graph, price: Option<i64>) -> Forest {
    let nodes: Vec<u32> = (0..graph.balances.len() as u32).collect();
    Certifier::default().certify(graph, &nodes.chunks(1).collect::<Vec<_>>(), |_| true, price).unwrap()
}

/// The terms of every whole flow that meets the balances, with only the arcs open that it uses.
fn solutions(graph: &Graph, left: &mut [i64], terms: &mut Vec<f64>, found: &mut Vec<Vec<f64>>) {
    let Some(arc) = graph.arcs.get(terms.len()) else {
        return found.extend(left.iter().all(|&left| left == 0).then(|| terms.clone()));
    };
    let send = |left: &mut [i64], amount: i64| {
        for (node, sign) in [(arc.tail, -1), (arc.head, 1)].into_iter().filter(|end| end.0 != OUTSIDE) {
            left[node as usize] += sign * amount;
        }
    };
    for amount in arc.range[0]..=arc.range[1] {
        send(left, amount);
        terms.push(if arc.is_charged { f64::from(amount != 0) } else { amount.abs() as f64 });
        solutions(graph, left, terms, found);
        terms.pop();
        send(left, -amount);
    }
}

fn all_solutions(graph: &Graph) -> Vec<Vec<f64>> {
    let mut found = Vec::new();
    solutions(graph, &mut graph.balances.clone(), &mut Vec::new(), &mut found);
    found
}

/// Random graphs whose balances are those of a flow of tiny amounts, so that many sets balance, nested ones too.
fn graphs() -> impl Strategy<Value = Graph> {
    let arc = (0..6_u32, 0..7_u32, -6..2_i64, 1..4_i64, 0..6_i64, 0..8_u8);
    vec(arc, 4..9).prop_map(|drawn| {
        let (mut balances, mut arcs) = (vec![0; 7], Vec::new());
        for (tail, head, back, most, amount, kind) in drawn {
            let amount = if amount <= most { amount } else { 0 };
            balances[tail as usize] += amount;
            balances[head as usize] -= amount;
            let is_charged = kind > if head == 6 { 4 } else { 0 };
            let ends = if head < 6 { [tail, head] } else { [tail, OUTSIDE] };
            arcs.push(Arc { tail: ends[0], head: ends[1], range: [-back.max(0), most], is_charged });
        }
        Graph::new(balances[..6].to_vec(), vec![0.0; 6], arcs)
    })
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(1500))]

    #[test]
    fn whatever_is_certified_holds_for_every_flow(
        graph in graphs(),
        group_of in vec(0..7_usize, 6),
        strong in any::<u16>(),
        price in proptest::option::of(1..6_i64),
    ) {
        let mut groups = vec![Vec::new(); 7];
        group_of.iter().zip(0..).for_each(|(&group, node)| groups[group].push(node));
        let groups: Vec<&[u32]> = groups[1..].iter().map(Vec::as_slice).filter(|nodes| !nodes.is_empty()).collect();
        if let Some(cut) = Certifier::default().certify(&graph, &groups, |arc| strong >> arc & 1 == 1, price) {
            for terms in all_solutions(&graph) {
                prop_assert!(cut.violation(&terms) <= 0.0, "{cut:?} removes {terms:?}");
            }
        }
    }

    #[test]
    fn what_the_search_finds_is_violated_and_holds(graph in graphs(), values in vec(0..6_u8, 8)) {
        let values: Vec<f64> = values.iter().map(|&value| [0.0, 0.0, 0.1, 0.3, 0.6, 1.0][value as usize]).collect();
        let cuts = Rounds::default().run(&graph, &values[..graph.arcs.len()], true, u64::MAX);
        let solutions = all_solutions(&graph);
        for cut in cuts {
            prop_assert!(cut.violation(&values) > 0.0);
            prop_assert!(solutions.iter().all(|terms| cut.violation(terms) <= 0.0), "{cut:?}");
        }
    }
}

#[test]
fn each_disjoint_balanced_set_saves_one_arc() {
    let least_open =
        |supplies: &[i64], demands: &[i64]| cut_of_all(&transportation(supplies, demands, 0.0), None).rhs();
    assert_eq!(least_open(&[7, 5, 4], &[10, 3]), 5);
    assert_eq!(least_open(&[7, 5, 4], &[10, 6]), 4);
    assert_eq!(least_open(&[7, 5, 4], &[9, 7]), 3);
    assert_eq!(least_open(&[7, 5, 0], &[10, 2]), 3);
}

#[test]
fn a_set_that_balances_within_the_tolerance_counts_as_balanced() {
    let least_open = |tolerance| cut_of_all(&transportation(&[700, 500], &[701, 499], tolerance), None).rhs();
    assert_eq!([least_open(0.2), least_open(0.25)], [3, 2]);
}

#[test]
fn a_source_with_spare_supply_pays_for_what_it_leaks() {
    let leak = Arc { tail: 0, head: OUTSIDE, range: [0, 12], is_charged: false };
    let graph = Graph::new(vec![12, -10], vec![0.0; 2], vec![charged(0, 1, 10), leak]);
    let cut = cut_of_all(&graph, Some(8));
    assert_eq!((cut.terms(), cut.rhs()), (&[(1, 1), (0, 8)][..], 10));
}

#[test]
fn a_long_chain_gets_cuts_everywhere_within_the_steps() {
    let nodes = 600;
    let balances = (0..nodes).map(|node| if node % 2 == 0 { 1000 + node } else { -2 * node - 7 });
    let arcs = (1..nodes as u32).map(|node| {
        if node % 2 == 0 { charged(node, node - 1, 5000) } else { charged(node - 1, node, 5000) }
    });
    let graph = Graph::new(balances.collect(), vec![0.0; nodes as usize], arcs.collect());
    let run = |steps| {
        let mut rounds = Rounds::default();
        let cuts = rounds.run(&graph, &vec![0.7; graph.arcs.len()], true, steps);
        (cuts.iter().flat_map(Forest::nodes).copied().max(), rounds.work())
    };
    let (last, work) = run(u64::MAX);
    assert!(last > Some(550) && run(work / 8).1 < work / 3);
}
