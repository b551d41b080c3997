//! Simulated annealing over the vertices of the flow polytope, where concave costs have an optimum.
//!
//! Cuts raise the dual bound, but a node is pruned only against a solution, and SCIP's general
//! heuristics find weak ones on fixed-charge networks. SCIP checks whatever this module proposes.

#![forbid(unsafe_code)]

mod tree;

use crate::network::FlowProblem;
use tree::Tree;

/// The first and last temperature, as shares of an open arc's mean fixed cost.
const HOT: f64 = 0.33;
const COLD: f64 = 0.15;
/// An arc is tried `1 + CHEAP_ARC_BIAS / (2 + rank)` times as often, where `rank` counts the cheaper arcs at one end.
const CHEAP_ARC_BIAS: usize = 12;
/// After this many moves the temperature falls, and the solver is asked whether to stop.
const MOVES_PER_TEMPERATURE: u64 = 1_000;

#[derive(Debug)]
pub struct Annealer {
    problem: FlowProblem,
    /// Arcs to try, the cheap ones of each node several times.
    candidates: Vec<u32>,
    random: fastrand::Rng,
    /// Steps taken so far.
    pub work: u64,
}

impl Annealer {
    pub fn new(problem: FlowProblem, seed: u64) -> Self {
        let mut movable: Vec<usize> = (0..problem.arcs.len())
            .filter(|&arc| problem.arcs[arc].lower < problem.arcs[arc].upper)
            .collect();
        movable.sort_by(|&a, &b| problem.arcs[a].fixed_cost.total_cmp(&problem.arcs[b].fixed_cost));
        let mut cheaper = vec![0; problem.nodes];
        let mut candidates = Vec::new();
        for index in movable {
            let arc = &problem.arcs[index];
            let rank = cheaper[arc.tail].min(cheaper[arc.head]);
            cheaper[arc.tail] += 1;
            cheaper[arc.head] += 1;
            candidates.extend(std::iter::repeat_n(index as u32, 1 + CHEAP_ARC_BIAS / (2 + rank)));
        }
        Self { problem, candidates, random: fastrand::Rng::with_seed(seed), work: 0 }
    }

    pub fn size(&self) -> usize {
        self.problem.arcs.len()
    }

    /// Cools once, for about `moves` pivots, from a point that satisfies the rows. Returns the
    /// columns' values in the best solution seen.
    pub fn search(&mut self, start: &[f64], moves: u64, is_stopped: &dyn Fn() -> bool) -> Option<Vec<f64>> {
        let mut tree = Tree::new(&self.problem, self.problem.flows(start), &mut self.random)?;
        let arcs = self.problem.arcs.iter().zip(&tree.flows);
        let open = arcs.filter(|(arc, flow)| arc.fixed_cost > 0.0 && **flow > arc.lower);
        let (count, total) =
            open.fold((0.0_f64, 0.0), |(count, total), (arc, _)| (count + 1.0, total + arc.fixed_cost));

        let mut temperature = HOT * total / count.max(1.0);
        let stages = if self.candidates.is_empty() { 0 } else { moves.div_ceil(MOVES_PER_TEMPERATURE) };
        let cooling = (COLD / HOT).powf(1.0 / stages as f64);

        let mut cost = tree.cost();
        let (mut best_cost, mut best_flows) = (cost, tree.flows.clone());
        for _ in (0..stages).take_while(|_| !is_stopped()) {
            for _ in 0..MOVES_PER_TEMPERATURE {
                let arc = self.candidates[self.random.u32(..self.candidates.len() as u32) as usize];
                self.work += 1;
                let Some(pivot) = tree.price(arc as usize, &mut self.random) else {
                    continue;
                };
                self.work += tree.cycle_length() as u64;
                let rise = pivot.cost + tree.degenerate_cost(&pivot);
                if rise <= 0.0 || rise < 12.0 * temperature && self.random.f64() < (-rise / temperature).exp()
                {
                    tree.apply(pivot);
                    cost += pivot.cost;
                    if cost < best_cost - 1e-9 * cost.abs() {
                        best_cost = cost;
                        best_flows.copy_from_slice(&tree.flows);
                    }
                }
            }
            temperature *= cooling;
        }
        log::debug!("annealing for {moves} moves reached {best_cost}");
        Some(self.problem.values(&best_flows))
    }
}
