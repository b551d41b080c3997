//! One step at a node under the pattern bound: some sweeps, and then a solution, a branching or the LP.

use super::lp::{Constraint, Count, Form};
use super::model::{Level, Solution};
use super::node::Node;
use super::open::Open;
use super::patterns::{Expansion, Pace, Patience, PatternNode, State};
use super::problem::Problem;
use super::tools::Tools;
use crate::search::{Context, Event, Mode};

/// A closed node counts in the pseudocosts as having gained this many times its gap.
const CLOSED_GAIN: f64 = 2.0;
/// The work counted for each column of a new LP, and for each load of a node that has stalled.
const WORK_PER_COLUMN: u64 = 200;
const WORK_PER_LOAD: u64 = 4;

/// Sweeps for a while, and pushes what is left of the node: itself, its children or nothing.
pub fn step(
    (problem, expansion): (&Problem, &Expansion),
    mut node: PatternNode,
    context: Context<Problem>,
    stack: &mut Vec<Open>,
) -> Event<Solution> {
    let Context { mode, limit, memory, tools, .. } = context;
    if mode == Mode::Dive || (mode == Mode::Tree && node.is_far_below(expansion, limit)) {
        stack.push(for_the_lp(problem, &node, tools).into());
        return Event::Nothing;
    }
    let is_patient = node.depth == 0 && !problem.is_neighbourhood;
    let patience = if is_patient { Patience::AT_THE_ROOT } else { Patience::IN_THE_TREE };
    let threads = if is_patient && mode == Mode::Root { tools.threads } else { 1 };
    let state =
        node.sweep(expansion, limit, Pace { patience, threads }, &mut tools.sweeper, &mut tools.workspace);
    if state == State::Unfinished {
        stack.push(node.into());
        return Event::Nothing;
    }
    if let Some((decision, before)) = node.decision.take() {
        let gain = if state == State::Closed { CLOSED_GAIN * (limit - before) } else { node.bound - before };
        memory.brancher.record(&decision, gain);
    }
    if state == State::Closed {
        return Event::Nothing;
    }

    tools.workspace.work += WORK_PER_LOAD * node.loads().all.len() as u64;
    match node.solution(&problem.model) {
        Some(solution) if solution.cost <= limit => {
            stack.push(node.into());
            return Event::Found(solution);
        }
        other => tools.met = other,
    }
    if mode == Mode::Root {
        node.is_finished_root = true;
        stack.push(node.into());
        return Event::RootFinished;
    }
    match node.children(&problem.model, expansion, limit, &memory.brancher) {
        Some([first, second]) => stack.extend([second.into(), first.into()]),
        None => stack.push(for_the_lp(problem, &node, tools).into()),
    }
    Event::Nothing
}

/// Returns a node for the LP, with the levels that are left. Each arc that must be used gets a row.
fn for_the_lp(problem: &Problem, node: &PatternNode, tools: &mut Tools) -> Node {
    let model = &problem.model;
    let levels: Vec<Level> = node.level_ids(model).into_iter().map(|id| model.levels[id as usize]).collect();
    tools.workspace.work += WORK_PER_COLUMN * levels.len() as u64;
    let row = |arc| {
        let form = Form::Count(Count::Arc { arc, first: 0 });
        Constraint { form, lower: 1.0, upper: 1.0, is_cut: false }
    };
    let mut lp = problem.lp_of(levels);
    tools.workspace.work += lp.change_rows(model, false, node.loads().used_arcs(model).map(row).collect());
    Node::new(lp, node.bound, node.depth, None)
}
