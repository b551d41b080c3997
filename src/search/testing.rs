//! Checks of the shared search that each method runs on problems of its own.

use std::sync::Arc;

use super::cluster::{compressed, decode, encode, run_task};
use super::incumbent::Incumbent;
use super::problem::{Failure, Memory, Mode, Node, Problem, Solution};
use super::schedule::Schedule;
use super::state::{Allowance, Search, Stage};
use super::task::{Capacity, Job, Report, Subproblem, Task, WorkerPool};
use super::threads::Threads;
use super::trees::Snapshot;
use crate::model::{Lp, LpAnswer, LpOutcome};

const ANY: Allowance = Allowance { nodes: u64::MAX, only_heuristic: false };

/// Solves an LP and then its dual with microlp, which returns no multipliers.
pub fn solve_lp(lp: &Lp) -> LpAnswer {
    use microlp::{ComparisonOp, OptimizationDirection};
    let mut primal = microlp::Problem::new(OptimizationDirection::Minimize);
    let mut dual = microlp::Problem::new(OptimizationDirection::Maximize);
    // A pair of sides has a multiplier for each, which is 0 if that side is infinite.
    let multipliers = |dual: &mut microlp::Problem, sides: [f64; 2]| {
        [(1.0, sides[0]), (-1.0, sides[1])].map(|(sign, side)| match side.is_finite() {
            true => (dual.add_var(sign * side, (0.0, f64::INFINITY)), sign),
            false => (dual.add_var(0.0, (0.0, 0.0)), sign),
        })
    };
    let of_rows: Vec<_> =
        lp.lhs.iter().zip(&lp.rhs).map(|(&lhs, &rhs)| multipliers(&mut dual, [lhs, rhs])).collect();
    let (mut columns, mut rows) = (Vec::new(), vec![Vec::new(); lp.lhs.len()]);
    for (column, &cost) in lp.costs.iter().enumerate() {
        columns.push(primal.add_var(cost, (lp.lower[column], lp.upper[column])));
        let mut terms = multipliers(&mut dual, [lp.lower[column], lp.upper[column]]).to_vec();
        for &(row, a) in &lp.entries[lp.places(column)] {
            rows[row].push((columns[column], a));
            terms.extend(of_rows[row].map(|(multiplier, sign)| (multiplier, sign * a)));
        }
        dual.add_constraint(terms, ComparisonOp::Eq, cost);
    }
    for (row, terms) in rows.iter().enumerate() {
        let sides = [(ComparisonOp::Ge, lp.lhs[row]), (ComparisonOp::Le, lp.rhs[row])];
        for (sense, side) in sides.into_iter().filter(|own| own.1.is_finite()) {
            primal.add_constraint(terms.clone(), sense, side);
        }
    }
    let [primal, dual] = [primal, dual].map(|own| own.solve().unwrap().into_solution().unwrap());
    let values = columns.into_iter().map(|column| primal[column]).collect();
    let duals = of_rows.into_iter().map(|[left, right]| dual[left.0] - dual[right.0]).collect();
    LpAnswer { outcome: LpOutcome::Optimal { values, duals }, iterations: 1, basis: None }
}

/// A pool that sends each task as bytes, and runs the tasks in any order.
struct Shuffled<P: Problem> {
    problem: Vec<u8>,
    workers: usize,
    /// Each ticket with its task. The heuristic's tasks are empty, so that more solutions stay of interest.
    tasks: Vec<(u64, Vec<u8>)>,
    random: fastrand::Rng,
    /// A solution that every report claims to have found.
    claim: Option<P::Solution>,
}

impl<P: Problem> WorkerPool<P> for Shuffled<P> {
    fn capacity(&self, _: u64) -> Capacity {
        let (workers, work) = (self.workers, 20_000);
        Capacity {
            workers,
            window: workers,
            tree_work: work,
            root_work: work,
            heuristic_work: 1,
            heuristic_tasks: usize::MAX,
            work_until_fork: 0,
            is_remote: true,
        }
    }

    fn submit(&mut self, ticket: u64, task: Task<P>) -> Result<(), Failure> {
        let is_search = matches!(task.job, Job::Search(_));
        let bytes = [&self.problem[..], &encode(&(ticket, task))?].concat();
        self.tasks.push((ticket, if is_search { bytes } else { Vec::new() }));
        Ok(())
    }

    fn next(&mut self, _: usize) -> Result<Option<(u64, Report<P>)>, Failure> {
        if self.tasks.is_empty() {
            return Ok(None);
        }
        let (ticket, task) = self.tasks.swap_remove(self.random.usize(..self.tasks.len()));
        let report: Report<P> =
            if task.is_empty() { Report::default() } else { decode(&run_task::<P>(&task, solve_lp)?)? };
        Ok(Some((ticket, Report { solution: self.claim.clone().or(report.solution), ..report })))
    }
}

fn shuffled<P: Problem>(problem: &P, random: &mut fastrand::Rng, claim: Option<P::Solution>) -> Schedule<P> {
    let (problem, workers) = (compressed(problem).unwrap(), random.usize(1..20));
    Schedule::new(Box::new(Shuffled { problem, workers, tasks: Vec::new(), random: random.fork(), claim }))
}

/// How much [`Coverage::check`] has seen.
#[derive(Debug, Default)]
pub struct Coverage {
    /// The solutions that were looked for among several open nodes.
    pub solutions: usize,
    pub resumptions: usize,
    pub most_trees: usize,
}

impl Coverage {
    /// Solves a problem on a cluster that is often resumed from a checkpoint, given all its solutions. After every
    /// step, each solution of interest must lie in exactly one open node of each tree, and above that node's bound.
    /// `contents` returns the test of whether a solution lies in a node.
    pub fn check<P: Problem, T: Fn(&P::Solution) -> bool>(
        &mut self,
        problem: &Arc<P>,
        all: &[P::Solution],
        random: &mut fastrand::Rng,
        mut contents: impl FnMut(&P::Node) -> T,
    ) {
        let optimum = all.iter().map(Solution::cost).fold(f64::INFINITY, f64::min);
        let (mut search, mut schedule) =
            (Search::new(Arc::clone(problem)), shuffled(&**problem, random, None));
        let mut best = f64::INFINITY;
        while search.stage() == Stage::Searching {
            best =
                schedule.step(&mut search, ANY, &mut |_, _| true).unwrap().map_or(best, |found| found.cost());
            assert!(search.bound() <= optimum);
            let snapshot: Snapshot<P::Node> = decode(&encode(&search.snapshot().unwrap()).unwrap()).unwrap();
            self.most_trees = self.most_trees.max(snapshot.trees.len());
            for tree in &snapshot.trees {
                let nodes: Vec<_> =
                    tree.stacks.iter().flatten().map(|node| (node.bound(), contents(node))).collect();
                for solution in all.iter().filter(|own| own.cost() < best && own.cost() <= tree.guess) {
                    let holders: Vec<_> = nodes.iter().filter(|(_, contains)| contains(solution)).collect();
                    assert!(
                        matches!(holders[..], [(bound, _)] if *bound <= solution.cost()),
                        "a solution of the cost {} lies in nodes with the bounds {:?}",
                        solution.cost(),
                        holders.iter().map(|holder| holder.0).collect::<Vec<_>>()
                    );
                    self.solutions += usize::from(nodes.len() > 1);
                }
            }
            if random.u8(..20) == 0 {
                (search, schedule) = (Search::new(Arc::clone(problem)), shuffled(&**problem, random, None));
                search.resume(snapshot);
                self.resumptions += 1;
            }
        }
        assert_eq!((search.stage(), best), (Stage::Finished, optimum));
    }
}

/// Asserts that a worker which claims this infeasible solution causes an error, and proves nothing.
pub fn assert_refuses<P: Problem>(problem: P, claim: P::Solution) {
    let mut schedule = shuffled(&problem, &mut fastrand::Rng::with_seed(0), Some(claim));
    let mut search = Search::new(Arc::new(problem));
    let failures: Vec<_> =
        (0..5).filter_map(|_| schedule.step(&mut search, ANY, &mut |_, _| true).err()).collect();
    assert!(failures.len() == 1 && failures[0].0.contains("does not meet"));
    assert_eq!((search.stage(), search.bound()), (Stage::Searching, f64::NEG_INFINITY));
}

fn task<P: Problem>(problem: &P, job: Job<P>, work: u64) -> Task<P> {
    Task { job, work, incumbent: Incumbent::new(&problem.profile()), memory: P::Memory::default().fork() }
}

fn root_task<P: Problem>(problem: &P) -> Task<P> {
    let stack = vec![problem.root()];
    let subproblem =
        Subproblem { mode: Mode::Root, guess: f64::INFINITY, stack, nodes: 0, work_until_fork: u64::MAX };
    task(problem, Job::Search(subproblem), u64::MAX)
}

fn report_of<P: Problem>(threads: &mut Threads<P>, task: Task<P>) -> Result<Report<P>, Failure> {
    threads.submit(0, task)?;
    loop {
        if let Some((_, report)) = threads.next(0)? {
            return Ok(report);
        }
    }
}

/// Solves the root twice on one thread and twice on four, and returns the reports.
pub fn root_reports<P: Problem>(problem: P) -> Vec<Report<P>> {
    let problem = Arc::new(problem);
    let twice = |count| {
        let mut threads = Threads::new(Arc::clone(&problem), count, 0).unwrap();
        [(); 2].map(|()| report_of(&mut threads, root_task(&*problem)).unwrap())
    };
    [1, 4].into_iter().flat_map(twice).collect()
}

/// Asserts that a thread which panics on this malformed incumbent causes an error, and that paused threads end.
pub fn assert_survives_a_panic<P: Problem>(problem: P, incumbent: P::Solution) {
    let problem = Arc::new(problem);
    let mut threads = Threads::new(Arc::clone(&problem), 2, 0).unwrap();
    let job = Job::Heuristic { heuristic: problem.heuristic(0).into(), root: problem.root().into() };
    let mut doomed = task(&*problem, job, 1);
    doomed.incumbent.solution = Some(incumbent);
    assert!(report_of(&mut threads, doomed).is_err_and(|failure| failure.0.contains("panicked")));
    threads.submit(1, root_task(&*problem)).unwrap();
    threads.pause();
}
