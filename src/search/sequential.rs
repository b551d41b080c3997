//! A search on the caller's thread, where the tree and the heuristic take turns by counted work.

use super::problem::{Admits, Failure, Neighbourhood, Problem, Tools};
use super::state::{Allowance, Search};

pub struct Sequential<P: Problem> {
    pub tools: P::Tools,
    heuristic: P::Heuristic,
}

impl<P: Problem> Sequential<P> {
    pub fn new(problem: &P) -> Self {
        Self { tools: problem.tools(1), heuristic: problem.heuristic(0) }
    }

    /// Does one step of the tree or of the heuristic, and returns any new incumbent.
    pub fn step(
        &mut self,
        search: &mut Search<P>,
        allowance: Allowance,
        admits: Admits<P::Cut>,
    ) -> Result<Option<P::Solution>, Failure> {
        let found = if allowance.only_heuristic || search.is_heuristic_due() {
            self.improve(search)
        } else {
            search.step(&mut self.tools, admits)?
        };
        search.iterations = self.tools.iterations();
        Ok(found)
    }

    fn improve(&mut self, search: &mut Search<P>) -> Option<P::Solution> {
        let around = Neighbourhood {
            root: search.trees.current_root()?,
            memory: &search.memory,
            incumbent: search.incumbent.solution.as_ref(),
            limit: search.incumbent.limit,
        };
        let before = self.tools.work();
        let found = search.problem.improve(&mut self.heuristic, around, &mut self.tools);
        let found = found.and_then(|solution| search.incumbent.adopt(solution));
        search.budget.spend(self.tools.work() - before, found.is_some());
        search.prune();
        found
    }
}
