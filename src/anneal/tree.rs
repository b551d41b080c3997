//! A circulation at a vertex of the flow polytope, and the network simplex pivots between vertices.

use crate::network::{Arc, FlowProblem};

const NONE: usize = usize::MAX;
/// Flows this close to a bound are at it.
const AT_BOUND: f64 = 1e-7;

/// A push around the cycle that an arc closes in the tree.
#[derive(Debug, Clone, Copy)]
pub struct Pivot {
    entering: usize,
    forwards: bool,
    amount: f64,
    /// The position of the leaving arc in the cycle.
    leaving: usize,
    /// The change in cost.
    pub cost: f64,
}

/// One arc of a cycle.
#[derive(Debug, Clone, Copy)]
struct Step {
    arc: usize,
    forwards: bool,
    /// The node that the arc ties to its parent.
    child: usize,
}

/// A node's parent in the tree, and the arc between them. Both are [`NONE`] at a root.
#[derive(Debug, Clone, Copy)]
struct Parent {
    node: usize,
    arc: usize,
}

/// A spanning forest. Every arc outside it is at a bound.
#[derive(Debug)]
pub struct Tree<'a> {
    arcs: &'a [Arc],
    pub flows: Vec<f64>,
    parents: Vec<Parent>,
    in_tree: Vec<bool>,
    marks: Vec<u64>,
    stamp: u64,
    /// The cycle priced last: the entering arc, the tree path from its tip, and at `from_start` that from its start.
    cycle: Vec<Step>,
    from_start: usize,
}

impl<'a> Tree<'a> {
    /// Moves a circulation to a vertex. Fails if it finds a cycle without a bound.
    pub fn new(problem: &'a FlowProblem, flows: Vec<f64>, random: &mut fastrand::Rng) -> Option<Self> {
        let arcs = &problem.arcs[..];
        let mut tree = Self {
            arcs,
            flows: flows.iter().zip(arcs).map(|(&flow, arc)| snapped(flow, arc)).collect(),
            parents: vec![Parent { node: NONE, arc: NONE }; problem.nodes],
            in_tree: vec![false; arcs.len()],
            marks: vec![0; problem.nodes],
            stamp: 0,
            cycle: Vec::new(),
            from_start: 0,
        };
        let is_inside = |flow: f64, arc: &Arc| arc.lower < flow && flow < arc.upper;
        let mut order: Vec<usize> =
            (0..arcs.len()).filter(|&arc| arcs[arc].lower < arcs[arc].upper).collect();
        order.sort_by_key(|&arc| !is_inside(tree.flows[arc], &arcs[arc]));
        for arc in order {
            let Arc { tail, head, .. } = arcs[arc];
            if tree.root(tail) != tree.root(head) {
                tree.hang(tail, NONE, head, arc);
            } else if is_inside(tree.flows[arc], &arcs[arc]) {
                let mut cost = |forwards| {
                    tree.price_towards(arc, forwards, random).map_or(f64::INFINITY, |pivot| pivot.cost)
                };
                let forwards = cost(true) < cost(false);
                let pivot = tree.price_towards(arc, forwards, random)?;
                tree.apply(pivot);
            }
        }
        tree.balance();
        Some(tree)
    }

    /// Derives the tree's flows from those at their bounds, which sheds the noise of an LP solution.
    fn balance(&mut self) {
        let mut inflow = vec![0.0; self.parents.len()];
        for (index, arc) in self.arcs.iter().enumerate() {
            if self.in_tree[index] {
                self.flows[index] = 0.0;
            }
            inflow[arc.head] += self.flows[index];
            inflow[arc.tail] -= self.flows[index];
        }
        for (mut node, amount) in inflow.into_iter().enumerate() {
            while self.parents[node].node != NONE {
                let Parent { node: parent, arc } = self.parents[node];
                self.flows[arc] += if self.arcs[arc].tail == node { amount } else { -amount };
                node = parent;
            }
        }
        self.flows.iter_mut().zip(self.arcs).for_each(|(flow, arc)| *flow = snapped(*flow, arc));
    }

    pub fn cost(&self) -> f64 {
        let charge = |flow: f64, arc: &Arc| if flow > arc.lower { arc.fixed_cost } else { 0.0 };
        self.flows.iter().zip(self.arcs).map(|(&flow, arc)| arc.unit_cost * flow + charge(flow, arc)).sum()
    }

    /// The pivot that moves an arc off its bound, unless the arc is in the tree.
    pub fn price(&mut self, arc: usize, random: &mut fastrand::Rng) -> Option<Pivot> {
        if self.in_tree[arc] {
            return None;
        }
        self.price_towards(arc, self.flows[arc] < self.arcs[arc].upper, random)
    }

    /// For a degenerate pivot, the fixed cost of the entering arc less that of the leaving one. Otherwise 0.
    pub fn degenerate_cost(&self, pivot: &Pivot) -> f64 {
        if pivot.amount > 0.0 {
            return 0.0;
        }
        self.arcs[pivot.entering].fixed_cost - self.arcs[self.cycle[pivot.leaving].arc].fixed_cost
    }

    /// The length of the cycle priced last.
    pub fn cycle_length(&self) -> usize {
        self.cycle.len()
    }

    fn price_towards(
        &mut self,
        entering: usize,
        forwards: bool,
        random: &mut fastrand::Rng,
    ) -> Option<Pivot> {
        self.find_cycle(entering, forwards);
        let room = |step: &Step| {
            let (arc, flow) = (&self.arcs[step.arc], self.flows[step.arc]);
            if step.forwards { arc.upper - flow } else { flow - arc.lower }
        };
        let rooms = self.cycle.iter().map(room);
        let amount = rooms.fold(f64::INFINITY, |least, room| if room < least { room } else { least });
        if amount == f64::INFINITY {
            return None;
        }
        let (mut cost, mut leaving, mut blocking) = (0.0, 0, 0);
        for (position, step) in self.cycle.iter().enumerate() {
            let arc = &self.arcs[step.arc];
            let blocks = room(step) <= amount + AT_BOUND;
            if step.forwards {
                cost += amount * arc.unit_cost
                    + if self.flows[step.arc] == arc.lower { arc.fixed_cost } else { 0.0 };
            } else {
                cost -= amount * arc.unit_cost + if blocks { arc.fixed_cost } else { 0.0 };
            }
            if blocks {
                blocking += 1;
                if blocking == 1 || random.u32(..blocking) == 0 {
                    leaving = position;
                }
            }
        }
        Some(Pivot { entering, forwards, amount, leaving, cost: if amount > 0.0 { cost } else { 0.0 } })
    }

    fn find_cycle(&mut self, entering: usize, forwards: bool) {
        let (start, tip) = self.ends(entering, forwards);
        self.stamp += 1;
        let mut node = start;
        while node != NONE {
            self.marks[node] = self.stamp;
            node = self.parents[node].node;
        }
        self.cycle.clear();
        self.cycle.push(Step { arc: entering, forwards, child: NONE });
        let mut apex = tip;
        while self.marks[apex] != self.stamp {
            let Parent { node: parent, arc } = self.parents[apex];
            self.cycle.push(Step { arc, forwards: self.arcs[arc].tail == apex, child: apex });
            apex = parent;
        }
        self.from_start = self.cycle.len();
        let mut child = start;
        while child != apex {
            let Parent { node: parent, arc } = self.parents[child];
            self.cycle.push(Step { arc, forwards: self.arcs[arc].head == child, child });
            child = parent;
        }
    }

    /// Carries out the pivot priced last.
    pub fn apply(&mut self, pivot: Pivot) {
        for step in &self.cycle {
            let flow = self.flows[step.arc] + if step.forwards { pivot.amount } else { -pivot.amount };
            self.flows[step.arc] = snapped(flow, &self.arcs[step.arc]);
        }
        if pivot.leaving > 0 {
            let leaving = self.cycle[pivot.leaving];
            let (start, tip) = self.ends(pivot.entering, pivot.forwards);
            let (cut_off, other) = if pivot.leaving < self.from_start { (tip, start) } else { (start, tip) };
            self.in_tree[leaving.arc] = false;
            self.hang(cut_off, leaving.child, other, pivot.entering);
        }
    }

    /// Makes `node` a child of `parent`, turning its path round up to `top` or the root.
    fn hang(&mut self, mut node: usize, top: usize, parent: usize, arc: usize) {
        self.in_tree[arc] = true;
        let mut new = Parent { node: parent, arc };
        loop {
            let old = std::mem::replace(&mut self.parents[node], new);
            if node == top || old.node == NONE {
                return;
            }
            (new, node) = (Parent { node, arc: old.arc }, old.node);
        }
    }

    fn root(&self, mut node: usize) -> usize {
        while self.parents[node].node != NONE {
            node = self.parents[node].node;
        }
        node
    }

    fn ends(&self, arc: usize, forwards: bool) -> (usize, usize) {
        let Arc { tail, head, .. } = self.arcs[arc];
        if forwards { (tail, head) } else { (head, tail) }
    }
}

fn snapped(flow: f64, arc: &Arc) -> f64 {
    if flow <= arc.lower + AT_BOUND {
        arc.lower
    } else if flow >= arc.upper - AT_BOUND {
        arc.upper
    } else {
        flow
    }
}
