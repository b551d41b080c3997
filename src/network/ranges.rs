//! How much each arc can carry in some optimum.

use super::roles::Roles;
use crate::tolerance::Number;

const ZERO: Number = Number::exact(0.0);

/// Passes over the nodes. Each reaches at least one stage further.
const PASSES: usize = 50;

/// A column of the node rows, or the slack of one.
#[derive(Debug, Clone, Copy)]
pub struct Lane {
    pub column: Option<usize>,
    pub tail: usize,
    pub head: usize,
    /// The amount that one unit of the column is.
    pub scale: f64,
    /// The least and the greatest amount.
    pub range: [Number; 2],
}

/// The node rows as equations. One more node, the last, is the outside.
#[derive(Debug)]
pub struct Ranges {
    pub lanes: Vec<Lane>,
    pub balances: Vec<Number>,
}

impl Ranges {
    /// `is_divisible` tells the columns that may be taken for continuous.
    pub fn new(roles: &Roles, is_divisible: &[bool]) -> Self {
        let (model, outside) = (&roles.presolved.model, roles.nodes.len());
        let lane = |column: usize| {
            let ends = &roles.ends[column];
            let end =
                |is_tail: bool| ends.iter().find(|end| (end.1 > 0.0) == is_tail).map_or(outside, |end| end.0);
            let scale = ends[0].1.abs();
            let range = own_range(roles, column).map(|bound| Number::given(scale) * bound);
            Lane { column: Some(column), tail: end(true), head: end(false), scale, range }
        };
        let mut lanes: Vec<Lane> =
            (0..model.columns.len()).filter(|&column| roles.is_arc(column)).map(lane).collect();
        let sides = roles.nodes.iter().map(|&row| [model.rows[row].lhs, model.rows[row].rhs]);
        let mut sides: Vec<[Number; 2]> = sides.map(|sides| sides.map(Number::given)).collect();

        let mut is_held = vec![false; model.columns.len()];
        for row in roles.sides.iter().chain(roles.own_rows.iter().flatten()).map(|&row| &model.rows[row]) {
            row.entries.iter().for_each(|&(column, a)| is_held[column] |= row.limits(a, false));
        }
        let can_shrink = |lane: &Lane| {
            let is_free = |c: usize| is_divisible[c] && !is_held[c] && model.columns[c].cost >= 0.0;
            lane.range[0].value == 0.0 && lane.column.is_some_and(is_free)
        };
        drop_waste(&mut lanes, &mut sides, can_shrink);

        // A node with two sides first takes all its balance from the outside. So what can never be used is
        // no part of any sum, and a supply of 1e18 spoils no unit.
        let mut balances = Vec::new();
        for (node, &range) in sides.iter().enumerate() {
            let is_equation = range[0].value == range[1].value;
            balances.push(if is_equation { range[0] } else { ZERO });
            lanes.extend((!is_equation).then_some(Lane {
                column: None,
                tail: outside,
                head: node,
                scale: 1.0,
                range,
            }));
        }
        balances.push(-balances.iter().copied().sum::<Number>());
        let mut ranges = Self { lanes, balances };
        ranges.propagate();
        for slack in ranges.lanes.iter_mut().filter(|lane| lane.column.is_none()) {
            // The slack runs the way of the node's other arcs where it can.
            let (node, [least, most]) = (slack.head, slack.range);
            let [lower, upper] = sides[node].map(|side| side.value);
            let leaves = upper.is_finite() && (upper > 0.0 || !lower.is_finite());
            ranges.balances[node] = if leaves { most } else { least };
            (slack.tail, slack.head) = if leaves { (node, outside) } else { (outside, node) };
            slack.range = [ZERO, most - least];
        }
        ranges.balances[outside] = -ranges.balances[..outside].iter().copied().sum::<Number>();
        ranges
    }

    fn propagate(&mut self) {
        // For each node its lanes, and whether they leave it.
        let mut at: Vec<Vec<(usize, bool)>> = vec![Vec::new(); self.balances.len()];
        for (index, lane) in self.lanes.iter().enumerate() {
            at[lane.tail].push((index, true));
            at[lane.head].push((index, false));
        }
        let signed = |number: Number, is_positive: bool| if is_positive { number } else { -number };
        let least =
            |lane: &Lane, is_positive: bool| signed(lane.range[usize::from(!is_positive)], is_positive);
        let mut before = Vec::new();
        for _ in 0..PASSES {
            let mut has_changed = false;
            for ((lanes, &balance), way) in
                at.iter().zip(&self.balances).flat_map(|node| [(node, true), (node, false)])
            {
                // The least that the other lanes add up to. Summing from both ends keeps a big-M from
                // swallowing the digits of its own bound.
                before.clear();
                before.extend(lanes.iter().scan(ZERO, |sum, &(index, leaves)| {
                    Some(std::mem::replace(sum, *sum + least(&self.lanes[index], leaves == way)))
                }));
                let mut after = ZERO;
                for (&(index, leaves), &before) in lanes.iter().zip(&before).rev() {
                    let (lane, is_positive) = (&mut self.lanes[index], leaves == way);
                    let most = signed(balance, way) - (before + after);
                    after += least(lane, is_positive);
                    let bound = &mut lane.range[usize::from(is_positive)];
                    if most.is_below(signed(*bound, is_positive)) {
                        (*bound, has_changed) = (signed(most, is_positive), true);
                    }
                }
            }
            if !has_changed {
                break;
            }
        }
    }
}

/// The column's bounds, and those of its links with their integers at their most generous.
fn own_range(roles: &Roles, column: usize) -> [Number; 2] {
    let model = &roles.presolved.model;
    let mut range = model.columns[column].bounds().map(Number::given);
    for row in roles.own_rows[column].iter().map(|&row| &model.rows[row]) {
        let a = row.coefficient(column);
        if a != 0.0 {
            let rest =
                row.range_with_errors(|c| if c == column { [0.0; 2] } else { model.columns[c].bounds() });
            let [lower, upper] = row.room(Number::given(a), rest);
            range = [range[0].max(lower), range[1].min(upper)];
        }
    }
    range
}

/// Some optimum sends nothing round a cycle of lanes that can shrink, nor along a path of them that
/// neither end asks for. That bounds flows in networks with cycles, and surpluses at the sinks.
fn drop_waste(lanes: &mut [Lane], sides: &mut [[Number; 2]], can_shrink: impl Fn(&Lane) -> bool) {
    let outside = sides.len();
    // What the other lanes can take out of each node, at the least and at the most.
    let mut others = vec![[ZERO; 2]; outside + 1];
    for lane in lanes.iter().filter(|lane| !can_shrink(lane)) {
        others[lane.tail] = [0, 1].map(|end| others[lane.tail][end] + lane.range[end]);
        others[lane.head] = [0, 1].map(|end| others[lane.head][end] - lane.range[1 - end]);
    }
    // What each node may be forced to send, and to receive, by the lanes that can shrink.
    let forced = |end: usize| -> Number {
        let sign = Number::exact(if end == 0 { 1.0 } else { -1.0 });
        let finite = sides.iter().zip(&others).filter(|pair| pair.0[end].value.is_finite());
        finite.map(|(side, others)| (sign * (side[end] - others[end])).max(ZERO)).sum()
    };
    let (sent, received) = (forced(0), forced(1));
    let has_outside_lanes = lanes.iter().any(|lane| can_shrink(lane) && lane.tail.max(lane.head) == outside);
    for (side, _) in sides.iter_mut().zip(&others).filter(|pair| *pair.1 == [ZERO; 2]) {
        if sent == ZERO {
            side[0] = side[0].max(side[1].min(ZERO));
        } else if received == ZERO {
            side[1] = side[1].min(side[0].max(ZERO));
        }
    }
    // Every path that is left starts where something must be sent, or ends where it must be received.
    let is_closed = !has_outside_lanes && sides.iter().all(|side| side[0].value == side[1].value);
    let total = if is_closed { sent } else { sent + received };
    for lane in lanes.iter_mut().filter(|lane| can_shrink(lane)) {
        lane.range[1] = lane.range[1].min(total);
    }
}
