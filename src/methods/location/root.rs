//! The root: long ascents from the first multipliers, with rounds of cuts between them.
//!
//! The root fixes nothing, since the heuristic needs all its choices.

use std::sync::Arc;

use super::ascent::{Outcome, StepRule, ascend};
use super::cutsets::{CutPool, Graph, separate};
use super::node::{Node, Phase, RootProgress};
use super::problem::{Problem, Solution};
use super::propagation::propagate;
use crate::search::{Context, Event};

// Amounts of cost are multiples of the problem's typical cost.

/// The root ends when its steps aim at less than this, or after `ASCENTS` ascents.
const FINEST_AIM: f64 = 0.003;
const ASCENTS: u32 = 200;
/// Steps can shrink too soon. So after a gain of `RESTART_GAIN` they grow again, up to `RESTART_AIM` for each client.
const RESTART_GAIN: f64 = 0.2;
const RESTART_AIM: f64 = 0.01;
/// Cuts are separated once the steps aim at less than this for each client, since the shares mean little before.
const CUT_AIM: f64 = 0.1;
/// A round may take this share of the last ascent's work, and adds at most so many cuts.
const CUT_SHARE: f64 = 0.3;
const CUTS_PER_ROUND: usize = 30;

/// Does at most one ascent, and one round of cuts.
pub fn step(
    problem: &Problem,
    mut node: Node,
    mut context: Context<Problem>,
    stack: &mut Vec<Node>,
) -> Event<Solution> {
    let (typical, clients) = (problem.estimates.typical_cost, problem.estimates.clients as f64);
    let Phase::Root(mut root) = node.phase else {
        if propagate(problem, &mut node, &mut context.tools.relaxation.other_work) {
            let bound = context.tools.relaxation.bound(problem, &node).max(node.bound);
            let aim = problem.tuning().at_root.aimed_at(typical * clients).aim;
            let root = RootProgress { aim, ascents: 0, rounds: 0, bound_at_restart: bound };
            stack.push(Node { bound, phase: Phase::Root(root), ..node });
        }
        return Event::Nothing;
    };
    let finest = FINEST_AIM * typical;
    if root.aim < finest || root.ascents == ASCENTS {
        replace_cuts(problem, &mut node, Vec::new());
        stack.push(Node { phase: Phase::New(None), ..node });
        return Event::RootFinished;
    }
    let (mut rule, before) =
        (StepRule { aim: root.aim, ..problem.tuning().at_root }, context.tools.relaxation.work());
    let outcome = ascend(problem, &mut node, &mut rule, context.limit, context.tools);
    let gain = node.bound - root.bound_at_restart;
    (root.aim, root.ascents) = (rule.aim, root.ascents + 1);
    if root.aim < finest && gain > RESTART_GAIN * typical {
        (root.aim, root.bound_at_restart) = (gain.min(RESTART_AIM * typical * clients), node.bound);
    }
    if let Some(graph) = &problem.graph
        && root.rounds < problem.cut_rules.rounds
        && root.aim < CUT_AIM * typical * clients
    {
        root.rounds += 1;
        let work = context.tools.relaxation.work() - before;
        add_cuts(problem, graph, &mut node, root.rounds, work, &mut context);
    }
    stack.push(Node { phase: Phase::Root(root), ..node });
    if let Outcome::Found(solution) = outcome { Event::Found(solution) } else { Event::Nothing }
}

/// Separates at the node's shares, with a part of the work that the last ascent took.
fn add_cuts(
    problem: &Problem,
    graph: &Graph,
    node: &mut Node,
    round: u32,
    work: u64,
    context: &mut Context<Problem>,
) {
    let (rules, seed) = (&problem.cut_rules, problem.seed.wrapping_add(round.into()));
    let allowed = (CUT_SHARE * work as f64) as u64;
    let cuts = separate(graph, rules, &node.shares, seed, allowed, &mut context.tools.relaxation.other_work);
    let binding = graph.rows.clone().filter(|&row| node.multipliers[row] > 0.0).count();
    let cuts = cuts.into_iter().filter(|cut| !node.cuts.cuts.contains(cut) && (context.admits)(cut, 0));
    let cuts: Vec<_> =
        cuts.take(rules.cuts_per_round.min(CUTS_PER_ROUND).min(graph.rows.len() - binding)).collect();
    context.memory.count_round(&cuts);
    replace_cuts(problem, node, cuts);
}

/// Drops the cuts whose multipliers are 0, and adds these. The free rows must hold them.
fn replace_cuts(problem: &Problem, node: &mut Node, new: Vec<super::cutsets::Cut>) {
    let Some(graph) = &problem.graph else { return };
    let mut kept = Vec::new();
    for (cut, row) in node.cuts.cuts.iter().zip(graph.rows.clone()) {
        let (multiplier, activity) =
            (std::mem::take(&mut node.multipliers[row]), std::mem::take(&mut node.activities[row]));
        if multiplier > 0.0 {
            let place = graph.rows.start + kept.len();
            (node.multipliers[place], node.activities[place]) = (multiplier, activity);
            kept.push(cut.clone());
        }
    }
    kept.extend(new);
    node.cuts = Arc::new(CutPool::new(graph, kept));
}
