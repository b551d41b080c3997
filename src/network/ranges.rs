//! How much each arc can carry in some optimum.

use super::roles::Roles;
use crate::tolerance::Number;

const ZERO: Number = Number::exact(0.0);

/// Passes over the nodes. Each reaches at least one stage further.
const PASSES: usize = 50;

/// An arc with the range of its amount. It is a column of the node rows, or else the slack of one such row.
#[derive(Debug, Clone, Copy)]
pub struct ArcRange {
    pub column: Option<usize>,
    pub tail: usize,
    pub head: usize,
    /// The amount is `scale * column`.
    pub scale: f64,
    /// The least and the greatest amount.
    pub range: [Number; 2],
}

/// The node rows as equations `outflow - inflow = balance`. One more node, the last, is the outside.
#[derive(Debug)]
pub struct Ranges {
    pub arcs: Vec<ArcRange>,
    pub balances: Vec<Number>,
}

impl Ranges {
    /// `is_divisible` tells for each column whether it may be taken for continuous.
    pub fn new(roles: &Roles, is_divisible: &[bool]) -> Self {
        let (model, outside) = (&roles.presolved.model, roles.nodes.len());
        let arc = |column: usize| {
            let ends = &roles.ends[column];
            let end =
                |is_tail: bool| ends.iter().find(|end| (end.1 > 0.0) == is_tail).map_or(outside, |end| end.0);
            let scale = ends[0].1.abs();
            let range = own_range(roles, column).map(|bound| Number::given(scale) * bound);
            ArcRange { column: Some(column), tail: end(true), head: end(false), scale, range }
        };
        let mut arcs: Vec<ArcRange> =
            (0..model.columns.len()).filter(|&column| roles.is_arc(column)).map(arc).collect();
        let sides = roles.nodes.iter().map(|&row| [model.rows[row].lhs, model.rows[row].rhs]);
        let mut sides: Vec<[Number; 2]> = sides.map(|sides| sides.map(Number::given)).collect();

        let mut has_lower_limit = vec![false; model.columns.len()];
        for row in roles.side_rows.iter().chain(roles.own_rows.iter().flatten()).map(|&row| &model.rows[row])
        {
            row.entries.iter().for_each(|&(column, a)| has_lower_limit[column] |= row.limits(a, false));
        }
        let can_shrink = |arc: &ArcRange| {
            let is_free = |c: usize| is_divisible[c] && !has_lower_limit[c] && model.columns[c].cost >= 0.0;
            arc.range[0].value == 0.0 && arc.column.is_some_and(is_free)
        };
        cap_by_demands(&mut arcs, &mut sides, can_shrink);

        // A node that is no equation first gets the balance 0, and a slack arc from the outside whose range is its
        // sides. Propagation then cuts off what can never be used, so a supply of 1e18 does not spoil the common unit.
        let mut balances = Vec::new();
        for (node, &range) in sides.iter().enumerate() {
            let is_equation = range[0].value == range[1].value;
            balances.push(if is_equation { range[0] } else { ZERO });
            if !is_equation {
                arcs.push(ArcRange { column: None, tail: outside, head: node, scale: 1.0, range });
            }
        }
        balances.push(-balances.iter().copied().sum::<Number>());
        let mut ranges = Self { arcs, balances };
        ranges.propagate();
        for slack in ranges.arcs.iter_mut().filter(|arc| arc.column.is_none()) {
            // The slack now counts from 0: it is the unused supply of a source, or the excess that a sink receives.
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

    /// Tightens the ranges by bound propagation on each equation, read as `outflow - inflow <= balance` and negated.
    fn propagate(&mut self) {
        // For each node its arcs, and whether they leave it.
        let mut at: Vec<Vec<(usize, bool)>> = vec![Vec::new(); self.balances.len()];
        for (index, arc) in self.arcs.iter().enumerate() {
            at[arc.tail].push((index, true));
            at[arc.head].push((index, false));
        }
        let signed = |number: Number, is_positive: bool| if is_positive { number } else { -number };
        let least =
            |arc: &ArcRange, is_positive: bool| signed(arc.range[usize::from(!is_positive)], is_positive);
        let mut before = Vec::new();
        for _ in 0..PASSES {
            let mut has_changed = false;
            for ((arcs, &balance), as_outflow) in
                at.iter().zip(&self.balances).flat_map(|node| [(node, true), (node, false)])
            {
                // The least that the other arcs add up to. Summing from both ends keeps a big-M from
                // swallowing the digits of its own bound.
                before.clear();
                before.extend(arcs.iter().scan(ZERO, |sum, &(index, leaves)| {
                    Some(std::mem::replace(sum, *sum + least(&self.arcs[index], leaves == as_outflow)))
                }));
                let mut after = ZERO;
                for (&(index, leaves), &before) in arcs.iter().zip(&before).rev() {
                    let (arc, is_positive) = (&mut self.arcs[index], leaves == as_outflow);
                    let most = signed(balance, as_outflow) - (before + after);
                    after += least(arc, is_positive);
                    let bound = &mut arc.range[usize::from(is_positive)];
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

/// The column's bounds, tightened by its own rows with their integers at the most generous values.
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

/// Bounds the flows in networks with cycles, and the surpluses at sinks. An arc can shrink if lowering its flow towards
/// 0 costs nothing and violates only node rows. Some optimum sends nothing round a cycle of such arcs, nor along a path
/// of them that neither end asks for.
fn cap_by_demands(arcs: &mut [ArcRange], sides: &mut [[Number; 2]], can_shrink: impl Fn(&ArcRange) -> bool) {
    let outside = sides.len();
    // What the other arcs can take out of each node, at the least and at the most.
    let mut others = vec![[ZERO; 2]; outside + 1];
    for arc in arcs.iter().filter(|arc| !can_shrink(arc)) {
        others[arc.tail] = [0, 1].map(|end| others[arc.tail][end] + arc.range[end]);
        others[arc.head] = [0, 1].map(|end| others[arc.head][end] - arc.range[1 - end]);
    }
    // What each node may be forced to send, and to receive, by the arcs that can shrink.
    let forced = |end: usize| -> Number {
        let sign = Number::exact(if end == 0 { 1.0 } else { -1.0 });
        let finite = sides.iter().zip(&others).filter(|pair| pair.0[end].value.is_finite());
        finite.map(|(side, others)| (sign * (side[end] - others[end])).max(ZERO)).sum()
    };
    let (sent, received) = (forced(0), forced(1));
    let has_outside_arcs = arcs.iter().any(|arc| can_shrink(arc) && arc.tail.max(arc.head) == outside);
    for (side, _) in sides.iter_mut().zip(&others).filter(|pair| *pair.1 == [ZERO; 2]) {
        if sent == ZERO {
            side[0] = side[0].max(side[1].min(ZERO));
        } else if received == ZERO {
            side[1] = side[1].min(side[0].max(ZERO));
        }
    }
    // Every path that is left starts where something must be sent, or ends where it must be received.
    let is_closed = !has_outside_arcs && sides.iter().all(|side| side[0].value == side[1].value);
    let total = if is_closed { sent } else { sent + received };
    for arc in arcs.iter_mut().filter(|arc| can_shrink(arc)) {
        arc.range[1] = arc.range[1].min(total);
    }
}
