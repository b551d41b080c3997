//! The shared search on several threads, and on a cluster that runs its tasks in this process.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::{Arc, Mutex};

use russcip::prelude::*;
use scip_pci::internals::{self, Cluster, Column, Solver, run_task};
use scip_pci::{PciExt, Preset};

use crate::assignments::{self, gap};
use crate::levels::{assert_proved_by_levels, hard, levels};
use crate::mip::{INFINITY, Mip, THREADS, close};

/// Exact levels, a side row, mixtures, cells with forest cuts, and cells with spare supply.
fn kinds() -> Vec<Mip> {
    let budget = |first: usize, most: f64| {
        let (mut mip, mut random) = (Mip::fctp(9, 3), fastrand::Rng::with_seed(3));
        let entries =
            (first..mip.vars.len()).step_by(2).map(|var| (var, f64::from(random.u8(1..9)))).collect();
        mip.row(-INFINITY, entries, most);
        mip
    };
    let large = |spare: f64| {
        let (mut mip, mut random) = (Mip::fctp(8, 1).magnified(40.0), fastrand::Rng::with_seed(1));
        for source in 0..8 {
            let less = f64::from(random.u8(..40));
            for node in [source, 8 + (source + 3) % 8] {
                mip.rows[node].rhs -= less;
                mip.rows[node].lhs -= less;
            }
        }
        for row in mip.rows[..8].iter_mut().filter(|_| spare > 0.0) {
            (row.lhs, row.rhs) = (-INFINITY, row.rhs + spare);
        }
        mip
    };
    vec![hard(), budget(1, 50.0), budget(0, 333.0), large(0.0), large(13.0)]
}

#[test]
fn threads_find_the_optimum_and_repeat_exactly() {
    for mip in kinds() {
        let optimum = mip.with_levels(Preset::Auto).solve().obj_val();
        let run = |threads: i32| {
            let solved = mip.with_levels(Preset::Auto).set_param(THREADS, threads).solve();
            assert_proved_by_levels(&solved, optimum);
            let values: Vec<f64> =
                solved.orig_vars().iter().map(|var| solved.best_sol().unwrap().val(var)).collect();
            (values, levels(&solved).map(|levels| (levels.nodes, levels.iterations, levels.cuts)))
        };
        assert_eq!(run(5), run(5));
    }
}

#[test]
fn threads_that_share_the_root_stop_at_a_node_limit_and_go_on() {
    let optimum = hard().with_levels(Preset::Auto).solve().obj_val();
    for threads in [2, 5] {
        let model = hard().with_levels(Preset::Auto).set_param(THREADS, threads);
        let stopped = model.set_param("limits/nodes", 1_i64).solve();
        assert_eq!(stopped.status(), Status::NodeLimit);
        assert!(0.97 * optimum < stopped.best_bound() && stopped.best_bound() <= optimum);
        assert!(optimum <= stopped.obj_val() && stopped.obj_val() < 1.05 * optimum);
        let stopped = stopped.set_param("limits/nodes", -1_i64);
        crate::levels::resume(&stopped);
        assert_proved_by_levels(&stopped, optimum);
    }
}

#[test]
fn the_assignment_search_runs_on_threads_and_repeats_exactly() {
    let mip = assignments::hard();
    let optimum = mip.with_levels(Preset::Auto).solve().obj_val();
    let run = |threads: i32| {
        let solved = mip.with_levels(Preset::Auto).set_param(THREADS, threads).solve();
        let search = assignments::search(&solved).unwrap();
        assert!(solved.status() == Status::Optimal && close(solved.obj_val(), optimum) && search.gave_bound);
        (search.nodes, search.iterations)
    };
    assert!(run(5) == run(5) && run(2) != run(1));

    let stopped =
        mip.with_levels(Preset::Auto).set_param(THREADS, 3).set_param("limits/nodes", 4_i64).solve();
    assert!(stopped.status() == Status::NodeLimit && stopped.n_nodes() == 4);
    assert!(stopped.best_bound() <= optimum && optimum <= stopped.obj_val());
}

#[test]
fn one_thread_is_the_default_and_no_preset_changes_the_number() {
    let model = Mip::fctp(8, 2).with_levels(Preset::Auto);
    assert_eq!(model.pci_options().unwrap().threads, 1);
    let model = model.set_param(THREADS, 2).set_pci_preset(Preset::Network).unwrap();
    assert_eq!(model.pci_options().unwrap().threads, 2);

    let (seen, own) = (Arc::new(Mutex::new(Vec::new())), std::thread::current().id());
    let sink = Arc::clone(&seen);
    let solved =
        model.on_pci_cut(move |_| sink.lock().unwrap().push(std::thread::current().id())).unwrap().solve();
    assert_eq!(solved.status(), Status::Optimal);
    assert_eq!(*seen.lock().unwrap(), vec![own; levels(&solved).unwrap().cuts as usize]);
}

/// Fails once it has run so many tasks. Its workers come and go.
struct Local {
    tasks: RefCell<Vec<(u64, Vec<u8>)>>,
    left: Cell<usize>,
    saved: Rc<RefCell<Option<Vec<u8>>>>,
}

impl Cluster for Local {
    fn workers(&self) -> usize {
        1 + self.left.get() % 3
    }

    fn is_stopped(&self) -> bool {
        false
    }

    fn submit(&self, ticket: u64, task: &[u8]) -> Result<(), String> {
        self.tasks.borrow_mut().insert(0, (ticket, task.to_vec()));
        Ok(())
    }

    fn next(&self, _: usize) -> Result<Option<(u64, Vec<u8>)>, String> {
        self.left.set(self.left.get().checked_sub(1).ok_or("gone on purpose")?);
        Ok(self.tasks.borrow_mut().pop().map(|(ticket, task)| (ticket, run_task(&task).unwrap())))
    }

    fn wants_checkpoint(&self, is_last: bool) -> bool {
        is_last
    }

    fn save(&self, checkpoint: &[u8]) {
        self.saved.replace(Some(checkpoint.to_vec()));
    }
}

fn solver(mip: &Mip) -> Solver {
    let column = |(index, var): (usize, &crate::mip::Var)| {
        let crate::mip::Var { lower, upper, cost, integer } = *var;
        (format!("v{index}"), Column { lower, upper, cost, integer, binary: integer })
    };
    let row = |(index, row): (usize, &crate::mip::Row)| {
        (
            format!("r{index}"),
            internals::Row { lhs: row.lhs, rhs: row.rhs, entries: row.entries.clone(), auxiliary: false },
        )
    };
    let (columns, rows) = (mip.vars.iter().enumerate().map(column), mip.rows.iter().enumerate().map(row));
    let mut solver = Solver::new().unwrap();
    solver.set("display/verblevel", "0").unwrap();
    solver.load("mip", &columns.collect::<Vec<_>>(), &rows.collect::<Vec<_>>()).unwrap();
    solver.set_preset(Preset::Auto).unwrap();
    solver
}

#[test]
fn a_cluster_that_fails_gives_an_error_and_a_checkpoint_to_go_on_from() {
    let mut resumed = 0;
    let others = [gap(8, 70, 0.8, &mut fastrand::Rng::with_seed(3)), crate::packings::triplets()];
    for (kind, mip) in kinds().iter().chain(&others).enumerate() {
        let (optimum, saved) =
            (solver(mip).solve(false).unwrap().objective.unwrap(), Rc::new(RefCell::new(None)));
        let attempt = |left: usize| {
            let checkpoint = saved.borrow().clone();
            let mut solver = solver(mip);
            solver
                .set_cluster(
                    Rc::new(Local { tasks: RefCell::default(), left: left.into(), saved: Rc::clone(&saved) }),
                    checkpoint,
                )
                .unwrap();
            solver.solve(false)
        };
        assert!(attempt(0).is_err());
        let (attempts, outcome) =
            (1..).find_map(|left| Some((left, attempt(left * (left + 1) / 2).ok()?))).unwrap();
        assert!(
            outcome.status == "optimal" && close(outcome.objective.unwrap(), optimum),
            "{kind}: {outcome:?}"
        );
        resumed += attempts - 1;
        // The last checkpoint holds the proof, so no task is needed.
        assert!(close(attempt(0).unwrap().objective.unwrap(), optimum));
    }
    assert!(resumed > 8, "{resumed}");
}
