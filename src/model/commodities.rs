//! Commodities: sets of rows that conserve a flow, and the bounds that this flow keeps once it has no cycles.
//!
//! ```text
//! sum of x_a out of v  -  sum of x_a into v  =  b_v        for each node v
//! ```
//!
//! Rows and columns may have any scale. One more node, the *ground*, has no row. It is the other end of each column
//! with a single entry, and of the slack of each inequality.
//!
//! No arc of a commodity earns anything or helps any other row. So taking flow off a cycle keeps a solution feasible
//! and no dearer, and some optimum has no cycle. Its flow then consists of simple paths from supplies to demands,
//! and no arc carries more than the total supply.

use super::{Column, Row};
use crate::tolerance::Number;

/// Nodes are numbered by their places in `rows`, and the ground comes after them.
#[derive(Debug, Clone, Default)]
pub struct Commodity {
    pub rows: Vec<usize>,
    /// The factor that turns each row's activity into its node's net outflow.
    pub factors: Vec<Number>,
    /// The net outflow that each node must have, which is negative for a demand.
    pub supplies: Vec<Number>,
    pub arcs: Vec<FlowArc>,
    /// The tails and the heads of the arcs that stand for slacks.
    pub slacks: Vec<[usize; 2]>,
}

#[derive(Debug, Clone, Copy)]
pub struct FlowArc {
    pub column: usize,
    pub tail: usize,
    pub head: usize,
    /// The flow that one unit of the column stands for.
    pub amount: Number,
}

/// A column's first two entries in the rows that may conserve a flow.
#[derive(Clone, Copy, Default)]
struct Ends {
    entries: [(usize, f64); 2],
    count: usize,
    /// Whether it has more such entries, or whether lowering it could cost something or break another row.
    is_blocked: bool,
}

/// Returns the commodities of at least two rows. Every column must have the lower bound 0.
pub fn commodities(columns: &[Column], rows: &[Row]) -> Vec<Commodity> {
    let live = |row: usize| rows[row].entries.iter().filter(|own| own.1 != 0.0 && columns[own.0].upper > 0.0);
    let helps = |row: usize, a: f64| if a > 0.0 { rows[row].lhs } else { rows[row].rhs }.is_finite();
    let may_conserve = |row: usize| {
        live(row).any(|&(column, a)| !columns[column].integer && helps(row, a))
            || (rows[row].lhs == rows[row].rhs && live(row).any(|own| !columns[own.0].binary))
    };
    let mut is_left: Vec<bool> = (0..rows.len()).map(may_conserve).collect();
    let mut ends = vec![Ends::default(); columns.len()];
    for (row, &conserves) in is_left.iter().enumerate() {
        for &(column, a) in live(row) {
            let own = &mut ends[column];
            if conserves && own.count < 2 {
                own.entries[own.count] = (row, a);
                own.count += 1;
            } else {
                own.is_blocked |= conserves || helps(row, a);
            }
            own.is_blocked |= columns[column].cost < 0.0;
        }
    }
    let (mut found, mut places) = (Vec::new(), vec![0; rows.len()]);
    for first in 0..rows.len() {
        if !is_left[first] || live(first).all(|own| ends[own.0].count < 2) {
            continue;
        }
        is_left[first] = false;
        let mut commodity =
            Commodity { rows: vec![first], factors: vec![Number::exact(1.0)], ..Commodity::default() };
        let (mut node, mut is_sound) = (0, true);
        while let Some(&row) = commodity.rows.get(node) {
            for &(column, a) in live(row) {
                let Ends { entries, count, is_blocked } = ends[column];
                let outflow = commodity.factors[node] * Number::given(a);
                let mut other = usize::MAX;
                if let Some(&(next, b)) = entries[..count].iter().find(|entry| entry.0 != row) {
                    let factor = -outflow / Number::given(b);
                    if std::mem::take(&mut is_left[next]) {
                        places[next] = commodity.rows.len();
                        commodity.rows.push(next);
                        commodity.factors.push(factor);
                    }
                    other = places[next];
                    // A cycle along which the factors do not cancel would gain or lose flow.
                    is_sound &= commodity.rows.get(other) == Some(&next)
                        && are_equal(commodity.factors[other], factor);
                }
                is_sound &= !is_blocked;
                if outflow.value > 0.0 {
                    commodity.arcs.push(FlowArc { column, tail: node, head: other, amount: outflow });
                } else if other == usize::MAX {
                    commodity.arcs.push(FlowArc { column, tail: other, head: node, amount: -outflow });
                }
            }
            node += 1;
        }
        commodity.add_ground(rows);
        found.extend((is_sound && commodity.cancels_whole_units(columns)).then_some(commodity));
    }
    found
}

fn are_equal(a: Number, b: Number) -> bool {
    a.value.is_normal() && !a.is_below(b) && !b.is_below(a)
}

impl Commodity {
    pub fn ground(&self) -> usize {
        self.rows.len()
    }

    /// Gives each node the supply nearest to 0 that its row allows, and leaves the rest to slacks.
    fn add_ground(&mut self, rows: &[Row]) {
        let ground = self.ground();
        self.arcs
            .iter_mut()
            .for_each(|arc| (arc.tail, arc.head) = (arc.tail.min(ground), arc.head.min(ground)));
        for (node, (&row, &factor)) in self.rows.iter().zip(&self.factors).enumerate() {
            let Row { lhs, rhs, .. } = rows[row];
            let side = 0.0_f64.max(lhs).min(rhs);
            self.supplies.push(Number::given(side) * factor);
            for (has_slack, sign) in [(rhs > side, 1.0), (lhs < side, -1.0)] {
                let ends = if sign * factor.value > 0.0 { [ground, node] } else { [node, ground] };
                self.slacks.extend(has_slack.then_some(ends));
            }
        }
        self.supplies.push(-self.supplies.iter().copied().sum::<Number>());
    }

    /// Whether integers stay whole when a cycle's least flow is taken off it.
    fn cancels_whole_units(&self, columns: &[Column]) -> bool {
        let Some(unit) = self.arcs.iter().find(|arc| columns[arc.column].integer).map(|arc| arc.amount)
        else {
            return true;
        };
        let is_whole = |&supply: &Number| {
            let count = supply / unit;
            (count.value - count.value.round()).abs() <= count.error
        };
        self.arcs.iter().all(|arc| columns[arc.column].integer && are_equal(arc.amount, unit))
            && self.supplies.iter().all(is_whole)
    }

    /// Yields each arc's column with an upper bound, such that some optimum keeps all those of all commodities.
    pub fn acyclic_bounds(&self) -> impl Iterator<Item = (usize, f64)> {
        let positive = |supply: Number| supply.max(Number::default());
        let total: Number = self.supplies.iter().copied().map(positive).sum();
        self.arcs.iter().map(move |arc| {
            // A simple path neither enters the node where it starts, nor leaves the one where it ends.
            let elsewhere = positive(self.supplies[arc.head]).max(positive(-self.supplies[arc.tail]));
            (arc.column, ((total - elsewhere) / arc.amount).as_upper_side().max(0.0))
        })
    }
}
