use std::sync::Arc;

use super::subproblem::{Budget, Subproblem};
use super::task::Worker;
use super::*;
use crate::cutoffs::Stage;
use crate::methods::levels::descent::Mode;
use crate::methods::levels::model::{Level, LevelModel, SideRow, Solution};
use crate::methods::levels::neighbourhood::Neighbourhoods;
use crate::methods::levels::problem::Problem;

const ANY: Allowance = Allowance { nodes: u64::MAX, only_polishes: false };

/// A transportation problem with `units` to ship.
fn network(size: u32, units: u32, random: &mut fastrand::Rng) -> LevelModel {
    let mut model = LevelModel::new(vec![0; 2 * size as usize + 1]);
    for _ in 0..units {
        model.balances[random.u32(..size) as usize] += 1;
        model.balances[(size + random.u32(..size)) as usize] -= 1;
    }
    for (tail, head) in (0..size).flat_map(|tail| (size..2 * size).map(move |head| (tail, head))) {
        let most = model.balances[tail as usize].min(-model.balances[head as usize]) as i32;
        let (charge, per_unit) = (random.i32(20..80), random.i32(0..3));
        model.add_arc(
            tail,
            head,
            (1..=most).map(|amount| (1, amount, f64::from(charge + per_unit * amount))),
        );
    }
    model
}

/// Small enough to enumerate, with side rows that its cuts cannot see through.
fn tangled(random: &mut fastrand::Rng) -> LevelModel {
    let mut model = network(4, 14, random);
    for _ in 0..2 {
        let entries =
            (0..model.levels.len() as u32).map(|id| (id, f64::from(random.i32(-20..=20)))).collect();
        model.sides.push(Arc::new(SideRow { lower: -6.0, upper: 6.0, entries }));
    }
    model
}

fn enumerate(
    model: &LevelModel,
    arc: u32,
    left: &mut [i64],
    taken: &mut Vec<(u32, f64)>,
    all: &mut Vec<Solution>,
) {
    if arc as usize == model.arcs.len() {
        return all
            .extend(left.iter().all(|&left| left == 0).then(|| model.solution(taken.clone())).flatten());
    }
    let levels = model.levels_of(arc);
    if levels.first().is_some_and(|level| left[..level.tail as usize].iter().any(|&left| left != 0)) {
        return;
    }
    enumerate(model, arc + 1, left, taken, all);
    for level in levels {
        let (tail, head, amount) = (level.tail as usize, level.head as usize, i64::from(level.amount));
        if amount <= left[tail].min(-left[head]) {
            (left[tail], left[head]) = (left[tail] - amount, left[head] + amount);
            taken.push((level.id, 1.0));
            enumerate(model, arc + 1, left, taken, all);
            taken.pop();
            (left[tail], left[head]) = (left[tail] + amount, left[head] - amount);
        }
    }
}

/// Sends each task as bytes, and runs them in any order.
struct Shuffled {
    preface: Vec<u8>,
    workers: usize,
    tasks: Vec<(u64, Vec<u8>)>,
    random: fastrand::Rng,
}

impl Crew for Shuffled {
    fn pace(&self, _: u64) -> Pace {
        let (workers, work) = (self.workers, 20_000);
        Pace { workers, window: workers, work, root_work: work, polish_work: 1, saves_nodes: true }
    }

    fn submit(&mut self, ticket: u64, task: Task) -> Result<(), Failure> {
        // Without the heuristic's help, more solutions stay of interest.
        let is_polish = matches!(task, Task::Polish { .. });
        self.tasks.push((
            ticket,
            if is_polish { Vec::new() } else { wire::task_bytes(&self.preface, ticket, &task)? },
        ));
        Ok(())
    }

    fn next(&mut self) -> Result<Option<(u64, Report)>, Failure> {
        let (ticket, task) = self.tasks.swap_remove(self.random.usize(..self.tasks.len()));
        Ok(Some((
            ticket,
            if task.is_empty() { Report::default() } else { wire::decode(&wire::run_task(&task)?)? },
        )))
    }
}

fn shuffled(problem: &Arc<Problem>, random: &mut fastrand::Rng) -> Schedule<Shuffled> {
    let (preface, workers) = (wire::preface(problem).unwrap(), random.usize(1..20));
    Schedule::new(
        Arc::clone(problem),
        Shuffled { preface, workers, tasks: Vec::new(), random: random.fork() },
    )
}

#[test]
fn the_subproblems_always_cover_the_search() {
    let (mut covered, mut resumed, mut most_trees) = (0, 0, 0);
    for seed in 0..16 {
        let mut random = fastrand::Rng::with_seed(seed);
        let problem = Arc::new(Problem::new(tangled(&mut random), seed, false));
        let (model, mut all) = (&problem.model, Vec::new());
        enumerate(model, 0, &mut model.balances.clone(), &mut Vec::new(), &mut all);
        let optimum = all.iter().map(|solution| solution.cost).fold(f64::INFINITY, f64::min);
        let (mut schedule, mut best) = (shuffled(&problem, &mut random), f64::INFINITY);
        let mut reader = Worker::new(Arc::clone(&problem), 1, None);
        while schedule.standing().stage == Stage::Searching {
            best = schedule.step(ANY, &mut |_, _, _| true).unwrap().map_or(best, |found| found.cost);
            assert!(schedule.standing().bound <= optimum, "seed {seed}");
            let snapshot: Snapshot =
                wire::decode(&wire::encode(&schedule.snapshot().unwrap()).unwrap()).unwrap();
            most_trees = most_trees.max(snapshot.trees.len());
            for tree in &snapshot.trees {
                let warm = |image: &Arc<_>| reader.warm(open::Open::Saved(Arc::clone(image))).unwrap();
                let nodes: Vec<_> = tree.stacks.iter().flatten().map(warm).collect();
                for solution in
                    all.iter().filter(|solution| solution.cost < best && solution.cost <= tree.guess)
                {
                    let taken: Vec<Level> =
                        solution.levels.iter().map(|own| model.levels[own.0 as usize]).collect();
                    let holders: Vec<_> = nodes.iter().filter(|node| node.contains(&taken)).collect();
                    assert!(
                        holders.len() == 1 && holders[0].bound <= solution.cost,
                        "seed {seed}: {solution:?}"
                    );
                    covered += usize::from(nodes.len() > 1);
                }
            }
            if random.u8(..20) == 0 {
                schedule = shuffled(&problem, &mut random);
                schedule.resume(snapshot);
                resumed += 1;
            }
        }
        assert_eq!((schedule.standing().stage, best), (Stage::Finished, optimum), "seed {seed}");
    }
    assert!(covered > 400 && resumed > 5 && most_trees > 2, "{covered} {resumed} {most_trees}");
}

#[test]
fn a_solution_that_misses_a_row_is_an_error() {
    struct Liar(Vec<u64>);
    impl Crew for Liar {
        fn pace(&self, _: u64) -> Pace {
            Pace { workers: 1, window: 1, work: 1, root_work: 1, polish_work: 1, saves_nodes: false }
        }

        fn submit(&mut self, ticket: u64, _: Task) -> Result<(), Failure> {
            self.0.push(ticket);
            Ok(())
        }

        fn next(&mut self) -> Result<Option<(u64, Report)>, Failure> {
            Ok(self
                .0
                .pop()
                .map(|ticket| (ticket, Report { solution: Some(vec![(0, 1.0)]), ..Report::default() })))
        }
    }
    let problem = Problem::new(network(4, 14, &mut fastrand::Rng::with_seed(1)), 0, false);
    let mut schedule = Schedule::new(Arc::new(problem), Liar(Vec::new()));
    let failures: Vec<_> = (0..5).filter_map(|_| schedule.step(ANY, &mut |_, _, _| true).err()).collect();
    assert!(failures.len() == 1 && failures[0].0.contains("does not meet"));
    assert_eq!((schedule.standing().stage, schedule.standing().bound), (Stage::Searching, f64::NEG_INFINITY));
}

fn report_of(threads: &mut Threads, task: Task) -> Result<Report, Failure> {
    threads.submit(0, task)?;
    loop {
        if let Some((_, report)) = threads.next()? {
            return Ok(report);
        }
    }
}

fn root_task(problem: &Problem) -> Task {
    Task::Search(Subproblem {
        mode: Mode::Root,
        cutoff: problem.goal().limit,
        open: vec![problem.root().into()],
        brancher: Default::default(),
        pool: None,
        budget: Budget { work: u64::MAX, nodes: 0, ends_at_fork: false },
    })
}

#[test]
fn a_task_gives_the_same_report_on_any_worker_and_any_number_of_threads() {
    let problem = Arc::new(Problem::new(network(20, 160, &mut fastrand::Rng::with_seed(1)), 0, false));
    let mut reports = Vec::new();
    for count in [1, 4] {
        let mut threads = Threads::new(Arc::clone(&problem), count, 0).unwrap();
        for _ in 0..2 {
            let report = report_of(&mut threads, root_task(&problem)).unwrap();
            reports.push((
                report.cuts.iter().map(|cut| cut.0.image()).collect::<Vec<_>>(),
                report.work,
                report.point,
            ));
        }
    }
    assert!(reports[0].0.len() > 100 && reports.iter().all(|report| *report == reports[0]));
}

#[test]
fn a_thread_that_panics_is_an_error() {
    let problem = Arc::new(Problem::new(network(4, 14, &mut fastrand::Rng::with_seed(1)), 0, false));
    let mut threads = Threads::new(Arc::clone(&problem), 2, 0).unwrap();
    let (heuristic, incumbent) =
        (Box::new(Neighbourhoods::new(0)), Solution { levels: vec![(u32::MAX, 1.0)], cost: 0.0 });
    let task = Task::Polish { heuristic, guide: Arc::default(), incumbent, work: 1 };
    assert!(report_of(&mut threads, task).is_err_and(|failure| failure.0.contains("panicked")));
    // A paused worker ends with its crew.
    threads.submit(1, root_task(&problem)).unwrap();
    threads.pause();
}
