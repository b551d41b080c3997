//! The root, a tree under each guessed cutoff, and searches for solutions in between.

use super::ascent::{Ascent, Climb, Pace, Reached};
use super::node::Node;
use super::problem::{Problem, Solution};
use super::tree::Tree;
use crate::cutoffs::{Cutoffs, Goal, Stage};

/// The root's first step aims at this many typical costs for each client.
const FIRST_AIM: f64 = 0.3;
/// The root ends when its steps aim at less than this share of a typical cost, or after so many runs.
const FINEST_AIM: f64 = 0.003;
const ROOT_RUNS: u32 = 100;
/// But after a gain of this many typical costs they start again, at up to this many for each client.
const WORTH_A_PASS: f64 = 0.2;
const AGAIN: f64 = 0.01;
/// The first guess is this many typical costs above the root's bound.
const FIRST_STEP: f64 = 0.1;
/// The heuristics' share of the work, and their share since they last succeeded.
const SHARE: f64 = 0.25;
const SHARE_IN_VAIN: f64 = 0.08;
/// The nodes of one of their searches, beyond one for each client in a dive.
const PART_NODES: u64 = 40;
/// Their limit may be far off, so their steps aim at no more than this many typical costs.
const PART_AIM: f64 = 3.0;
/// When the search must pause, they may go on until they have failed for this much work.
const POLISH: u64 = 100_000_000;

#[derive(Debug)]
struct Rising {
    climb: Climb,
    runs: u32,
    /// The bound when the steps last started.
    start: f64,
}

/// Solves a problem in small steps, so that the caller keeps control and can go on at any time.
#[derive(Debug)]
pub struct Solver {
    pub problem: Problem,
    goal: Goal,
    /// The median difference between a client's choices.
    typical_cost: f64,
    /// It keeps all its items.
    root: Node,
    /// Until the root has its prices.
    rising: Option<Rising>,
    cutoffs: Cutoffs,
    guess: f64,
    /// No solution within the limit costs less.
    proved: f64,
    tree: Tree,
    /// Of the trees before this one: their nodes, and the work when the last one ended.
    past: (u64, u64),
    incumbent: Option<Solution>,
    /// The heuristics' search, and the share of the clients that it frees.
    part: Tree,
    freed: f64,
    /// Their work in all, and until the last better solution.
    part_work: [u64; 2],
    ascent: Ascent,
    random: fastrand::Rng,
}

impl Solver {
    pub fn new(problem: Problem, seed: u64) -> Self {
        let by_client = problem.costs_by_client();
        let step = |own: Vec<f64>| Some(own.iter().find(|&&cost| cost > own[0])? - own[0]);
        let mut steps: Vec<f64> = problem.likely_costs().into_iter().filter_map(step).collect();
        if steps.is_empty() {
            steps.extend(problem.sites.iter().filter_map(|site| site.charge).filter(|&charge| charge > 0.0));
        }
        steps.sort_by(f64::total_cmp);
        let typical_cost = steps.get(steps.len() / 2).copied().unwrap_or(1.0);
        let dearest = by_client.iter().filter_map(|own| own.last().copied());
        let highest = dearest.chain(problem.sites.iter().filter_map(|site| site.charge)).map(f64::abs).sum();
        let is_whole = problem.costs().all(|cost| cost.fract() == 0.0);
        let (mut root, mut ascent) = (Node::root(&problem), Ascent::default());
        let is_feasible = root.settle(&problem, &mut ascent.relaxation.other_work);
        let first_bound =
            if is_feasible { ascent.relaxation.bound(&problem, &root, &root.prices) } else { f64::INFINITY };
        root.bound = first_bound;
        let pace = Pace::at_the_root(FIRST_AIM * typical_cost * problem.clients as f64);
        Self {
            goal: Goal::new(highest, is_whole, problem.scale),
            problem,
            typical_cost,
            rising: is_feasible.then(|| Rising {
                climb: Climb::new(pace, &root),
                runs: 0,
                start: first_bound,
            }),
            root,
            cutoffs: Cutoffs::new(0.0, 0.0),
            guess: f64::NEG_INFINITY,
            proved: first_bound,
            tree: Tree::default(),
            past: (1, 0),
            incumbent: None,
            part: Tree::default(),
            freed: 0.3,
            part_work: [0; 2],
            ascent,
            random: fastrand::Rng::with_seed(seed),
        }
    }

    /// Does a small amount of work, and returns any better solution.
    pub fn step(&mut self) -> Option<Solution> {
        let ([spent, useful], work) = (self.part_work, self.work() as f64);
        let found = if self.stage() == Stage::Finished {
            None
        } else if self.rising.is_some() {
            self.step_root()
        } else if (spent as f64) < SHARE * work
            && (self.incumbent.is_none() || ((spent - useful) as f64) < SHARE_IN_VAIN * work)
        {
            return self.polish();
        } else {
            self.step_tree()
        };
        found.filter(|solution| self.adopt(solution))
    }

    fn step_root(&mut self) -> Option<Solution> {
        let work = self.work();
        let Rising { climb, runs, start } = self.rising.as_mut()?;
        let reached = self.ascent.run(&self.problem, &mut self.root, self.goal.limit, climb, work);
        self.proved = self.root.bound;
        let found = match reached {
            Reached::Pause => return None,
            Reached::Solution(solution) => Some(solution),
            Reached::End => None,
        };
        *runs += 1;
        let mut pace = climb.pace;
        let (gain, finest) = (self.root.bound - *start, FINEST_AIM * self.typical_cost);
        // Steps can shrink too soon, so they start again while that gains.
        if pace.aim < finest && gain > WORTH_A_PASS * self.typical_cost {
            (pace.aim, *start) =
                (gain.min(AGAIN * self.typical_cost * self.problem.clients as f64), self.root.bound);
        }
        *climb = Climb::new(pace, &self.root);
        if pace.aim < finest || *runs == ROOT_RUNS {
            self.rising = None;
            self.cutoffs =
                Cutoffs::new(self.root.bound, (FIRST_STEP * self.typical_cost).max(self.goal.step()));
        }
        found
    }

    fn step_tree(&mut self) -> Option<Solution> {
        if self.tree.stack.is_empty() {
            self.guess = self.goal.rounded_guess(self.cutoffs.next(self.goal.limit), self.proved);
            self.past.0 += self.tree.nodes;
            self.tree = Tree::new(self.root.clone(), self.typical_cost, f64::INFINITY, false);
        }
        let limit = self.guess.min(self.goal.limit);
        let found = self.tree.step(&self.problem, &mut self.ascent, limit);
        if self.tree.stack.is_empty() {
            let work = self.work() - self.part_work[0];
            self.cutoffs.record(work - std::mem::replace(&mut self.past.1, work));
            self.proved = self.proved.max(limit.next_up());
        }
        found
    }

    /// A step of the heuristics alone: a dive, or a search in which most clients keep their sites.
    pub fn polish(&mut self) -> Option<Solution> {
        let most = PART_NODES + if self.part.is_dive { self.problem.clients as u64 } else { 0 };
        if self.part.stack.is_empty()
            || self.part.nodes > most
            || (self.part.is_dive && self.incumbent.is_some())
        {
            self.freed = (self.freed * if self.part.stack.is_empty() { 1.05 } else { 0.9 }).clamp(0.02, 0.9);
            let most_aim = PART_AIM * self.typical_cost;
            self.part =
                Tree::new(self.neighbourhood(), self.typical_cost, most_aim, self.incumbent.is_none());
        }
        let before = self.work();
        let found = self.part.step(&self.problem, &mut self.ascent, self.goal.limit);
        self.ascent.relaxation.other_work += 1_000;
        self.part_work[0] += self.work() - before;
        let found = found.filter(|solution| self.adopt(solution))?;
        self.part_work[1] = self.part_work[0];
        Some(found)
    }

    /// The root, with the clients assigned whose sites it agrees with most, or those of some sites.
    fn neighbourhood(&mut self) -> Node {
        let (mut node, random) = (self.root.clone(), &mut self.random);
        let Some(incumbent) = &self.incumbent else {
            node.prices
                .iter_mut()
                .filter(|price| **price != 0.0)
                .for_each(|price| *price += 0.1 * self.typical_cost * (random.f64() - 0.5));
            return node;
        };
        let by_site: Vec<f32> = node.places.iter().map(|place| place.share + 2.0 * random.f32()).collect();
        let is_by_site = random.bool();
        let mut rank =
            |site: u32, share: f32| if is_by_site { by_site[site as usize] } else { share + random.f32() };
        let used = node.items.iter().filter(|item| incumbent.sites[item.client as usize] == item.site);
        let mut used: Vec<_> = used.map(|&item| (rank(item.site, item.share), item)).collect();
        used.sort_by(|a, b| a.0.total_cmp(&b.0));
        for &(_, item) in &used[(self.freed * used.len() as f64) as usize..] {
            node.assign(&self.problem, item);
        }
        node
    }

    /// Whether the heuristics still have hope.
    pub fn wants_to_polish(&self) -> bool {
        self.part_work[0] - self.part_work[1] < POLISH
    }

    fn adopt(&mut self, solution: &Solution) -> bool {
        let is_better = solution.cost <= self.goal.limit;
        if is_better {
            self.goal.beat(solution.cost);
            self.incumbent = Some(solution.clone());
        }
        is_better
    }

    /// Notes that a solution of this cost is known elsewhere. If it is given, the heuristics start from it.
    pub fn follow(&mut self, cost: f64, solution: Option<Solution>) {
        if let Some(solution) = solution.filter(|solution| self.goal.may_stand_for(solution.cost, cost)) {
            self.adopt(&solution);
        }
        self.goal.beat(cost);
    }

    pub fn stage(&self) -> Stage {
        if self.goal.is_reached(self.proved) { Stage::Finished } else { Stage::Searching }
    }

    /// No solution costs less.
    pub fn bound(&self) -> f64 {
        let open = self.tree.stack.iter().map(|node| node.bound).fold(self.guess, f64::min);
        self.goal.capped(open.max(self.proved))
    }

    pub fn root_bound(&self) -> f64 {
        self.goal.capped(self.root.bound)
    }

    /// How far the bound is from ending the search.
    pub fn gap(&self) -> f64 {
        self.goal.limit - self.bound()
    }

    /// Whether the root has its bound, and no other node is under way.
    pub fn is_between_nodes(&self) -> bool {
        self.rising.is_none() && self.tree.is_between_nodes()
    }

    /// Whether it knows of a solution or an objective limit.
    pub fn has_solution(&self) -> bool {
        self.goal.has_rival
    }

    /// The solutions beyond the cutoff that it has met since the last call.
    pub fn take_met(&mut self) -> Vec<Solution> {
        std::mem::take(&mut self.ascent.met)
    }

    pub fn nodes(&self) -> u64 {
        self.past.0 + self.tree.nodes
    }

    pub fn cutoffs(&self) -> u64 {
        self.cutoffs.count()
    }

    /// The sets of prices tried.
    pub fn iterations(&self) -> u64 {
        self.ascent.iterations
    }

    /// The steps taken so far.
    pub fn work(&self) -> u64 {
        self.ascent.relaxation.work()
    }

    /// Roughly what it holds, in bytes.
    pub fn memory(&self) -> usize {
        self.tree.stack.iter().chain(&self.part.stack).chain([&self.root; 3]).map(Node::memory).sum()
    }
}
