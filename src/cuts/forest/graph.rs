//! A network in whole units, as far as forest cuts need it.

/// The other end of an arc that has one node only.
pub const OUTSIDE: u32 = u32::MAX;

/// A balance is large from this many units. With smaller ones so many sets balance that forest cuts are weak.
const LARGE: i64 = 40;

#[derive(Debug, Clone, Copy)]
pub struct Arc {
    pub tail: u32,
    pub head: u32,
    /// The least and the greatest amount from the tail to the head. 0 lies between them.
    pub range: [i64; 2],
    /// Whether the arc carries nothing unless its indicator is 1.
    pub is_charged: bool,
}

#[derive(Debug, Clone, Default)]
pub struct Graph {
    /// What leaves each node, less what enters it.
    pub balances: Vec<i64>,
    /// By how many units a solution that the solver accepts may miss a node's balance and its arcs' ranges.
    pub tolerances: Vec<f64>,
    pub arcs: Vec<Arc>,
    /// The arcs at each node.
    incident: Vec<Vec<u32>>,
}

impl Arc {
    /// The end that is not `node`.
    pub fn other(&self, node: u32) -> u32 {
        self.tail ^ self.head ^ node
    }

    /// The range of the amount that the arc takes out of `node`, one of its ends.
    pub fn leaving(&self, node: u32) -> [i64; 2] {
        if node == self.tail { self.range } else { [-self.range[1], -self.range[0]] }
    }
}

impl Graph {
    pub fn new(balances: Vec<i64>, tolerances: Vec<f64>, arcs: Vec<Arc>) -> Self {
        let mut incident = vec![Vec::new(); balances.len()];
        for (arc, index) in arcs.iter().zip(0..).filter(|(arc, _)| arc.tail != arc.head) {
            for node in [arc.tail, arc.head].into_iter().filter(|&node| node != OUTSIDE) {
                incident[node as usize].push(index);
            }
        }
        Self { balances, tolerances, arcs, incident }
    }

    pub fn arcs_at(&self, node: u32) -> impl Iterator<Item = (u32, &Arc)> {
        self.incident[node as usize].iter().map(|&index| (index, &self.arcs[index as usize]))
    }

    /// Whether a third of the nodes have large balances, and most arcs between nodes a charge.
    pub fn suits_forests(&self) -> bool {
        let inner = || self.arcs.iter().filter(|arc| arc.tail.max(arc.head) != OUTSIDE);
        let large = self.balances.iter().filter(|balance| balance.abs() >= LARGE).count();
        3 * large >= self.balances.len() && 2 * inner().filter(|arc| arc.is_charged).count() > inner().count()
    }

    /// Whether supply and demand are equal, within the tolerances.
    pub fn is_balanced(&self) -> bool {
        self.balances.iter().sum::<i64>().abs() as f64 <= self.tolerances.iter().sum()
    }
}
