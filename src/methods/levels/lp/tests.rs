use std::collections::BTreeMap;

use fastrand::Rng;
use microlp::{ComparisonOp, OptimizationDirection};

use super::*;
use crate::methods::levels::cuts::{Breadth, LevelSearch};
use crate::methods::levels::model::SideRow;

/// Any graph, with loops, parallel arcs, and amounts and costs of both signs. Most have a solution.
fn random_model(random: &mut Rng) -> LevelModel {
    let nodes = random.u32(2..9);
    let mut model = LevelModel::new(vec![0; nodes as usize]);
    for _ in 0..random.u32(1..4 * nodes) {
        let (tail, head) = (random.u32(..nodes), random.u32(..nodes));
        let (least, most, charge) = (random.i32(-3..=1), random.i32(1..8), random.i32(-5..40));
        let flow = if random.bool() { random.i32(least..=most) } else { 0 };
        model.balances[tail as usize] += i64::from(flow);
        model.balances[head as usize] -= i64::from(flow);
        let amounts = (least..=most).filter(|&amount| amount != 0);
        model.add_arc(tail, head, amounts.map(|q| (1, q, f64::from(charge + q * random.i32(0..3)))));
    }
    model.balances[0] += i64::from(random.u8(..20) == 0);
    model
}

/// A branching row or a side row, with a side near the LP point.
fn random_row(model: &LevelModel, point: &[(Level, f64)], random: &mut Rng) -> Constraint {
    let level = random.choice(point).map_or(model.levels[0], |taken| taken.0);
    let form = match random.u8(..4) {
        0 => Form::Count(Count::Arc { arc: level.arc, first: level.id }),
        1 => Form::Count(Count::Slot { node: level.tail, amount: level.amount }),
        _ => {
            let ids = (level.id..model.levels.len() as u32).step_by(random.usize(1..30));
            let entries = ids.map(|id| (id, f64::from(random.i32(-4..=4)))).collect();
            Form::Side { row: Arc::new(SideRow { lower: 0.0, upper: 0.0, entries }), scale: 0.5 }
        }
    };
    let near = point.iter().map(|(level, value)| value * form.coefficient(level)).sum::<f64>().round();
    let lower = [f64::NEG_INFINITY, near - 1.0, near][random.usize(..3)];
    let upper = if lower.is_finite() && random.bool() { f64::INFINITY } else { near };
    Constraint { form, lower, upper, is_cut: random.bool() }
}

/// The optimum by microlp over all the model's levels, which is infinite if there is no solution.
fn reference(model: &LevelModel, fixed: &BTreeMap<u32, Domain>, rows: &[Constraint]) -> f64 {
    let mut lp = microlp::Problem::new(OptimizationDirection::Minimize);
    let bounds = |level: &Level| fixed.get(&level.id).unwrap_or(&Domain::Free).bounds();
    let columns: Vec<_> =
        model.levels.iter().map(|level| (lp.add_var(level.cost, bounds(level)), level)).collect();
    let mut add = |coefficient: &dyn Fn(&Level) -> f64, comparison, side: f64| {
        let terms = columns.iter().map(|&(column, level)| (column, coefficient(level)));
        if side.is_finite() {
            lp.add_constraint(terms.filter(|term| term.1 != 0.0).collect::<Vec<_>>(), comparison, side);
        }
    };
    for (&balance, node) in model.balances.iter().zip(0..) {
        add(&|level| leaving(level, node).into(), ComparisonOp::Eq, balance as f64);
    }
    for row in rows {
        add(&|level| row.form.coefficient(level), ComparisonOp::Ge, row.lower);
        add(&|level| row.form.coefficient(level), ComparisonOp::Le, row.upper);
    }
    match lp.solve() {
        Err(microlp::Error::Infeasible) => f64::INFINITY,
        result => result.unwrap().into_solution().unwrap().objective(),
    }
}

#[test]
fn cold_and_warm_starts_agree_with_another_solver() {
    let mut seen = BTreeMap::<&str, usize>::new();
    let mut count = |event, times| *seen.entry(event).or_default() += times;
    for seed in 0..400 {
        let (random, workspace) = (&mut Rng::with_seed(seed), &mut Workspace::default());
        let model = &random_model(random);
        let (mut lp, mut search) =
            (Lp::new(model, model.levels.clone(), 1e-9, seed), LevelSearch::new(model.largest_amount()));
        let (mut fixed, mut rows) = (BTreeMap::new(), Vec::new());
        let one_level_each: Vec<_> = (0..model.arcs.len() as u32).map(Constraint::one_level).collect();
        for _ in 0..10 {
            // A proof also uses that an arc takes at most one level, whether or not the LP has that row.
            let optimum = reference(model, &fixed, &rows);
            let strongest = reference(model, &fixed, &[&rows[..], &one_level_each].concat());
            let limit = if random.u8(..20) == 0 { optimum.min(1e4) - 0.5 } else { 1e4 };
            let status = lp.solve(limit, 10_000, workspace);
            assert_eq!(lp.check(true), Ok(()), "seed {seed}");
            if status == Status::CutOff {
                assert!(strongest > limit, "seed {seed}");
                count(if optimum.is_finite() { "cut off" } else { "infeasible" }, 1);
                break;
            }
            lp.prove(&mut workspace.proof);
            assert!(status == Status::Optimal && optimum <= limit, "seed {seed}: {status:?}, not {optimum}");
            assert!((lp.objective() - optimum).abs() < 1e-5, "seed {seed}");
            assert!((optimum - 1e-5..strongest + 1e-7).contains(&workspace.proof.bound), "seed {seed}");

            let (point, before) = (lp.point(), lp.rows());
            let breadth = Breadth { width: 5, size: 4, cuts: 4, violation: 0.05 };
            let cuts = search.separate(model, &point, breadth).into_iter();
            let mut new: Vec<_> = cuts.map(Constraint::cut).collect();
            count("cuts", new.len());
            new.extend([random_row(model, &point, random), random.choice(&one_level_each).unwrap().clone()]);
            let added = new.len();
            lp.change_rows(model, random.bool(), new.clone());
            count("dropped rows", before + added - lp.rows());
            rows = lp.rows[model.balances.len()..lp.rows() - added]
                .iter()
                .map(|row| row.constraint.clone())
                .collect();
            assert!(
                (reference(model, &fixed, &rows) - optimum).abs() < 1e-5,
                "seed {seed}: a binding row left"
            );
            rows.extend(new);

            for column in 0..lp.levels().len() {
                if lp.domains[column] == Domain::Free && random.u8(..12) == 0 {
                    // As in the search, no arc gets two levels fixed to 1.
                    let Level { id, arc, .. } = lp.levels()[column];
                    let is_taken =
                        model.arcs[arc as usize].clone().any(|id| fixed.get(&id) == Some(&Domain::One));
                    let domain = if random.u8(..15) == 0 && !is_taken { Domain::One } else { Domain::Zero };
                    fixed.insert(id, domain);
                    lp.fix(column, domain, workspace);
                }
            }
            count("removals of columns", usize::from(lp.compact() > 0));
            match random.u8(..10) {
                0 => lp.invert(workspace),
                1 => lp.forget_basis(workspace),
                _ => {}
            }
        }
    }
    assert!(seen.len() == 5 && seen.values().all(|&times| times >= 30), "{seen:?}");
}

/// An optimal LP with a basic column, a column that may enter, and a tight inequality.
fn solved() -> Lp {
    let mut model = LevelModel::new(vec![3, -3]);
    model.add_arc(0, 1, [(1, 1, 9.0), (1, 2, 10.0)]);
    model.add_arc(0, 1, [(1, 1, 20.0), (1, 2, 30.0)]);
    let mut lp = Lp::new(&model, model.levels.clone(), 1e-9, 0);
    lp.change_rows(&model, false, vec![Constraint::one_level(0)]);
    assert_eq!(lp.solve(1e4, 100, &mut Workspace::default()), Status::Optimal);
    lp
}

#[test]
fn each_corruption_breaks_its_invariant() {
    let breaks = |violation: &str, corrupt: fn(&mut Lp)| {
        let mut lp = solved();
        corrupt(&mut lp);
        assert!(lp.check(true).unwrap_err().contains(violation), "{violation}: {:?}", lp.check(true));
    };
    breaks("basic or tight", |lp| lp.tights[0].row = lp.tights[1].row);
    breaks("marked as basic", |lp| lp.is_basic[0] ^= true);
    breaks("wrong size", |lp| lp.inverse.remove_column(0));
    breaks("wrong bounds", |lp| lp.basics[0].upper += 1.0);
    breaks("column's direction", |lp| lp.directions.fill(0.0));
    breaks("row's direction", |lp| lp.tights.iter_mut().for_each(|tight| tight.direction *= -1.0));
    breaks("inverse is not", |lp| lp.tights.swap(0, 1));
    breaks("miss a row", |lp| lp.basics[0].value += 0.001);
    breaks("wrong sign", |lp| lp.tights.iter_mut().for_each(|tight| tight.dual *= -1.0));
    breaks("reduced cost does not fit", |lp| lp.tights[0].dual += 0.01);
    breaks("not dual feasible", |lp| {
        Arc::make_mut(&mut lp.costs)[2] -= 100.0;
        lp.reduced_costs[2] -= 100.0;
    });
    breaks("objective value", |lp| lp.objective += 0.01);
}

#[test]
#[cfg(debug_assertions)]
#[should_panic(expected = "miss a row")]
fn a_solve_checks_the_invariants() {
    let mut lp = solved();
    lp.basics[0].value += 0.001;
    lp.solve(1e4, 0, &mut Workspace::default());
}
