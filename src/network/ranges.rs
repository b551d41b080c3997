//! How much each arc can carry in some optimum.

use super::plain::ordered;
use super::roles::Roles;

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
    pub range: [f64; 2],
}

/// The node rows as equations. One more node, the last, is the outside.
#[derive(Debug)]
pub struct Ranges {
    pub lanes: Vec<Lane>,
    pub balances: Vec<f64>,
}

impl Ranges {
    /// `is_divisible` tells the columns that may be taken for continuous.
    pub fn new(roles: &Roles, is_divisible: &[bool]) -> Self {
        let (model, outside) = (&roles.plain.model, roles.nodes.len());
        let lane = |column: usize| {
            let ends = &roles.ends[column];
            let end =
                |is_tail: bool| ends.iter().find(|end| (end.1 > 0.0) == is_tail).map_or(outside, |end| end.0);
            let scale = ends[0].1.abs();
            let range = own_range(roles, column).map(|bound| scale * bound);
            Lane { column: Some(column), tail: end(true), head: end(false), scale, range }
        };
        let mut lanes: Vec<Lane> =
            (0..model.columns.len()).filter(|&column| roles.is_arc(column)).map(lane).collect();
        let mut sides: Vec<[f64; 2]> =
            roles.nodes.iter().map(|&row| [model.rows[row].lhs, model.rows[row].rhs]).collect();

        let mut is_held = vec![false; model.columns.len()];
        for row in roles.sides.iter().chain(roles.own_rows.iter().flatten()).map(|&row| &model.rows[row]) {
            row.entries.iter().for_each(|&(column, a)| is_held[column] |= row.limits(a, false));
        }
        let can_shrink = |lane: &Lane| {
            let is_free = |c: usize| is_divisible[c] && !is_held[c] && model.columns[c].cost >= 0.0;
            lane.range[0] == 0.0 && lane.column.is_some_and(is_free)
        };
        drop_waste(&mut lanes, &mut sides, can_shrink);

        let mut balances = Vec::new();
        for (node, &[lower, upper]) in sides.iter().enumerate() {
            // The slack runs the way of the node's other arcs where it can.
            let leaves = upper.is_finite() && (upper > 0.0 || !lower.is_finite());
            balances.push(if leaves { upper } else { lower });
            let (tail, head) = if leaves { (node, outside) } else { (outside, node) };
            if lower != upper {
                lanes.push(Lane { column: None, tail, head, scale: 1.0, range: [0.0, upper - lower] });
            }
        }
        balances.push(-balances.iter().sum::<f64>());
        let mut ranges = Self { lanes, balances };
        ranges.propagate();
        // What can never be used is no part of a balance, so that a supply of 999999 spoils no unit.
        for slack in ranges.lanes.iter_mut().filter(|lane| lane.column.is_none()) {
            ranges.balances[slack.tail] -= slack.range[0];
            ranges.balances[slack.head] += slack.range[0];
            slack.range = [0.0, slack.range[1] - slack.range[0]];
        }
        ranges
    }

    fn propagate(&mut self) {
        let mut at: Vec<Vec<(usize, f64)>> = vec![Vec::new(); self.balances.len()];
        for (index, lane) in self.lanes.iter().enumerate() {
            at[lane.tail].push((index, 1.0));
            at[lane.head].push((index, -1.0));
        }
        let noise = 1e-11 * self.balances.iter().fold(0.0, |largest, balance| balance.abs().max(largest));
        let mut before = Vec::new();
        for _ in 0..PASSES {
            let mut has_changed = false;
            for ((lanes, &balance), way) in
                at.iter().zip(&self.balances).flat_map(|node| [(node, 1.0), (node, -1.0)])
            {
                // The least that the other lanes add up to. Summing from both ends keeps a big-M from
                // swallowing the digits of its own bound.
                let least = |lane: &Lane, sign: f64| way * sign * lane.range[usize::from(way * sign < 0.0)];
                before.clear();
                before.extend(lanes.iter().scan(0.0, |sum, &(index, sign)| {
                    Some(std::mem::replace(sum, *sum + least(&self.lanes[index], sign)))
                }));
                let mut after = 0.0;
                for (&(index, sign), before) in lanes.iter().zip(&before).rev() {
                    let (lane, direction) = (&mut self.lanes[index], way * sign);
                    let (most, bound) = (way * balance - (before + after), usize::from(direction > 0.0));
                    after += least(lane, sign);
                    if most < direction * lane.range[bound] - noise {
                        (lane.range[bound], has_changed) = (direction * most, true);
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
fn own_range(roles: &Roles, column: usize) -> [f64; 2] {
    let model = &roles.plain.model;
    let mut range = [model.columns[column].lower, model.columns[column].upper];
    for row in roles.own_rows[column].iter().map(|&row| &model.rows[row]) {
        let bounds = |other: usize| [model.columns[other].lower, model.columns[other].upper];
        let (a, [least, most]) =
            (row.coefficient(column), row.range(|c| if c == column { [0.0; 2] } else { bounds(c) }));
        if a != 0.0 {
            let [lower, upper] = ordered((row.lhs - most) / a, (row.rhs - least) / a);
            range = [range[0].max(lower), range[1].min(upper)];
        }
    }
    range
}

/// Some optimum sends nothing round a cycle of lanes that can shrink, nor along a path of them that
/// neither end asks for. That bounds flows in networks with cycles, and surpluses at the sinks.
fn drop_waste(lanes: &mut [Lane], sides: &mut [[f64; 2]], can_shrink: impl Fn(&Lane) -> bool) {
    let outside = sides.len();
    // What the other lanes can take out of each node, at the least and at the most.
    let mut others = vec![[0.0; 2]; outside + 1];
    for lane in lanes.iter().filter(|lane| !can_shrink(lane)) {
        others[lane.tail] = [0, 1].map(|end| others[lane.tail][end] + lane.range[end]);
        others[lane.head] = [0, 1].map(|end| others[lane.head][end] - lane.range[1 - end]);
    }
    // What each node may be forced to send, and to receive, by the lanes that can shrink.
    let forced = |end: usize| -> f64 {
        let sign = if end == 0 { 1.0 } else { -1.0 };
        let finite = sides.iter().zip(&others).filter(|pair| pair.0[end].is_finite());
        finite.map(|(side, others)| (sign * (side[end] - others[end])).max(0.0)).sum()
    };
    let (sent, received) = (forced(0), forced(1));
    let has_outside_lanes = lanes.iter().any(|lane| can_shrink(lane) && lane.tail.max(lane.head) == outside);
    for (side, _) in sides.iter_mut().zip(&others).filter(|pair| *pair.1 == [0.0; 2]) {
        if sent == 0.0 {
            side[0] = side[0].max(side[1].min(0.0));
        } else if received == 0.0 {
            side[1] = side[1].min(side[0].max(0.0));
        }
    }
    // Every path that is left starts where something must be sent, or ends where it must be received.
    let total =
        if has_outside_lanes || sides.iter().any(|side| side[0] != side[1]) { sent + received } else { sent };
    lanes
        .iter_mut()
        .filter(|lane| can_shrink(lane))
        .for_each(|lane| lane.range[1] = lane.range[1].min(total));
}
