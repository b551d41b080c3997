//! Runs one task of a parallel search.

use super::incumbent::Incumbent;
use super::problem::{Context, Event, Failure, Memory, Mode, Neighbourhood, Node, Problem, Tools};
use super::task::{Job, Report, Subproblem, Task};

/// A worker keeps only buffers between two tasks.
pub struct Worker<'a, P: Problem> {
    pub problem: &'a P,
    pub tools: &'a mut P::Tools,
    /// Whether reports leave the process, so that a task must end where its state can be saved.
    pub is_remote: bool,
    /// Is called before each step. It waits while the search is paused, and fails once that is over.
    pub wait: &'a dyn Fn() -> Result<(), Failure>,
}

impl<P: Problem> Worker<'_, P> {
    pub fn run(mut self, ticket: u64, task: Task<P>) -> Result<Report<P>, Failure> {
        let Task { job, work, mut incumbent, mut memory } = task;
        let mut report = Report::default();
        self.tools.reset(ticket);
        match job {
            Job::Search(subproblem) => {
                self.search(subproblem, work, &mut incumbent, &mut memory, &mut report)?;
                report.news = memory.into_news();
            }
            Job::Heuristic { mut heuristic, root } => {
                while self.tools.work() <= work || (self.is_remote && !P::is_between_attempts(&heuristic)) {
                    (self.wait)()?;
                    let (best, limit) = (incumbent.solution.as_ref(), incumbent.limit);
                    let around = Neighbourhood { root: &*root, memory: &memory, incumbent: best, limit };
                    let found = self.problem.improve(&mut heuristic, around, self.tools);
                    report.solution = found.and_then(|found| incumbent.adopt(found)).or(report.solution);
                }
                report.heuristic = Some(heuristic);
            }
        }
        self.tools.take_met();
        Ok(Report { work: self.tools.work(), iterations: self.tools.iterations(), ..report })
    }

    /// Searches depth first, until the work is done or there is news that other workers need.
    fn search(
        &mut self,
        Subproblem { mode, guess, mut stack, nodes, work_until_fork }: Subproblem<P::Node>,
        work: u64,
        incumbent: &mut Incumbent<P::Solution>,
        memory: &mut P::Memory,
        report: &mut Report<P>,
    ) -> Result<(), Failure> {
        while let Some(node) = stack.pop() {
            let limit = incumbent.limit.min(guess);
            if node.bound() > limit {
                continue;
            }
            let is_counted = node.is_new() && mode == Mode::Tree;
            let is_at_fork = node.is_new() && !stack.is_empty() && self.tools.work() > work_until_fork;
            let is_spent = self.tools.work() > work && (!self.is_remote || node.is_cheap_to_save(mode));
            if (is_counted && report.nodes == nodes) || is_at_fork || is_spent {
                stack.push(node);
                break;
            }
            (self.wait)()?;
            report.nodes += u64::from(is_counted);
            let admits = &mut |cut: &P::Cut, depth| {
                report.cuts.push((cut.clone(), depth));
                true
            };
            let context = Context { mode, limit, memory: &mut *memory, tools: &mut *self.tools, admits };
            let event = self.problem.step(node, context, &mut stack)?;
            if mode == Mode::Root && report.first_bound.is_none() {
                report.first_bound = stack.last().map(Node::bound).filter(|bound| bound.is_finite());
            }
            match event {
                Event::Nothing => continue,
                Event::Found(solution) => {
                    let better = incumbent.adopt(solution);
                    // During the root no other worker has nodes that the solution could cut off.
                    let goes_on = better.is_none() || mode == Mode::Root;
                    report.solution = better.or(report.solution.take());
                    if goes_on {
                        continue;
                    }
                }
                Event::RootFinished => report.event = Event::RootFinished,
                Event::Stuck => report.event = Event::Stuck,
            }
            break;
        }
        report.stack = stack;
        Ok(())
    }
}
