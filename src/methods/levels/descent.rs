//! One step at a node of a level model: a round of cuts, and the branching once the node has its bound.

use super::branching::{self, Brancher, StrongBranching};
use super::cuts::{CutReader, LevelCut, Tally};
use super::model::Solution;
use super::node::{self, Node, SavedNode, State};
use super::open::Open;
use super::pool::Pool;
use super::problem::Problem;
use super::tools::Tools;
use crate::search::{Context, Event, Failure, Mode};

/// Returns the node with its basis inverted. Its cuts pass their certificates again.
pub fn restore(problem: &Problem, saved: &SavedNode, tools: &mut Tools) -> Result<Node, Failure> {
    let (first, reader) =
        tools.readers.get_or_insert_with(|| (problem.first_lp(), CutReader::new(&problem.model)));
    let lp =
        first.restored(&problem.model, problem.graph.as_deref(), &saved.lp, reader, &mut tools.workspace);
    Ok(saved.with(lp.ok_or(Failure("a saved cut fails its certificate".into()))?))
}

/// Does a round, and pushes what is left of the node: itself, its children or nothing.
pub fn step(
    problem: &Problem,
    mut node: Node,
    mut context: Context<Problem>,
    stack: &mut Vec<Open>,
) -> Event<Solution> {
    let event = match round(problem, &mut node, &mut context) {
        State::Unfinished => Event::Nothing,
        State::Found(solution) => Event::Found(solution),
        State::Closed => return Event::Nothing,
        State::Ready if context.mode == Mode::Root => Event::RootFinished,
        State::Ready => return branch(problem, node, context, stack),
        State::Stuck => return give_up(problem, node, context, stack),
    };
    stack.push(node.into());
    event
}

fn round(problem: &Problem, node: &mut Node, context: &mut Context<Problem>) -> State {
    let Context { mode, limit, memory, tools, admits } = context;
    let (mut tally, mut for_a_dive) = (Tally::default(), Brancher::default());
    let state = node.step(node::Context {
        model: &problem.model,
        graph: problem.graph.as_deref(),
        limit: *limit,
        cutting: problem.cutting(*mode, node.depth, *limit - node.bound),
        // A dive's gains are measured against another limit, and would mislead the pseudocosts.
        brancher: if *mode == Mode::Dive { &mut for_a_dive } else { &mut memory.brancher },
        pool: memory.pool.get_or_insert_with(|| Pool::new(problem.tactics.pool)),
        last_point: &mut memory.point,
        tools,
        admits: &mut |cut: &LevelCut, depth| admits(cut, depth).then(|| tally.count(cut)).is_some(),
    });
    memory.tally += tally.as_round();
    if memory.prices.is_empty() && !memory.point.is_empty() {
        memory.prices = node.lp.prices();
    }
    state
}

fn branch(
    problem: &Problem,
    node: Node,
    context: Context<Problem>,
    stack: &mut Vec<Open>,
) -> Event<Solution> {
    let sides = if context.mode == Mode::Dive {
        branching::for_a_dive(&problem.model, &node.lp)
    } else {
        let workspace = &mut context.tools.workspace;
        let trials = StrongBranching { count: problem.tactics.trials, limit: context.limit, workspace };
        context.memory.brancher.choose(&problem.model, &node.lp, trials)
    };
    let Some([first, second]) = sides else {
        return give_up(problem, node, context, stack);
    };
    let child = |lp, decision| Node::new(lp, node.bound, node.depth + 1, Some(decision)).into();
    stack.extend([child(node.lp.clone(), second), child(node.lp, first)]);
    Event::Nothing
}

/// A node that cannot be branched on is closed if it is a single point, or if its bound lacks only the last digits.
fn give_up(
    problem: &Problem,
    node: Node,
    context: Context<Problem>,
    stack: &mut Vec<Open>,
) -> Event<Solution> {
    let (model, Context { mode, limit, .. }) = (&problem.model, context);
    if let Some(levels) = node.lp.only_point().filter(|_| !model.mixes && mode != Mode::Root) {
        return model.solution(levels).map_or(Event::Nothing, Event::Found);
    }
    if mode == Mode::Dive || (mode == Mode::Tree && node.bound + model.closing_allowance(limit) > limit) {
        return Event::Nothing;
    }
    stack.push(node.into());
    Event::Stuck
}
