//! A feasibility test for a flow among some nodes along some arcs, by augmenting paths in integers.

const NONE: u32 = u32::MAX;

/// An arc between two nodes of the set, with the range of its amount.
#[derive(Debug, Clone, Copy)]
pub struct Link {
    pub ends: [u32; 2],
    pub range: [i64; 2],
}

/// Why the flow is infeasible, in terms of the nodes for which [`Routing::is_reached`] holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Blocked {
    /// Those nodes have more to send than the links can take out of them.
    Sending,
    /// Those nodes need more than the links can bring them.
    Receiving,
}

/// One direction of a link. The opposite of residual arc `i` is `i ^ 1`.
#[derive(Debug, Clone, Copy)]
struct Residual {
    /// The next residual arc out of the same node.
    next: u32,
    head: u32,
    room: i64,
}

#[derive(Debug, Default)]
pub struct Routing {
    /// The nodes in question, each with the least and the most that it must send along the links.
    pub nodes: Vec<(u32, [i64; 2])>,
    pub links: Vec<Link>,
    excess: Vec<i64>,
    /// For each node, the first residual arc out of it.
    first: Vec<u32>,
    residuals: Vec<Residual>,
    /// The residual arc by which each node was reached.
    via: Vec<Option<u32>>,
    queue: Vec<u32>,
    /// Steps taken so far.
    pub work: u64,
}

impl Routing {
    /// Returns an obstacle if every flow misses the nodes' ranges by more than `tolerance` in total.
    pub fn obstacle(&mut self, tolerance: i64) -> Option<Blocked> {
        let size = self.nodes.iter().map(|node| node.0 as usize + 1).max().unwrap_or(0);
        self.excess.resize(size.max(self.excess.len()), 0);
        self.first.resize(self.excess.len(), NONE);
        self.via.resize(self.excess.len(), None);
        [Blocked::Sending, Blocked::Receiving].into_iter().find(|&way| self.stranded(way) > tolerance)
    }

    /// Whether the node is on the blocked side of the minimum cut, after an obstacle was found.
    pub fn is_reached(&self, node: u32) -> bool {
        self.via[node as usize].is_some()
    }

    /// The excess that a maximum flow cannot deliver. Receiving is sending in the mirrored network.
    fn stranded(&mut self, way: Blocked) -> i64 {
        let mirrored =
            |[low, high]: [i64; 2]| if way == Blocked::Sending { [low, high] } else { [-high, -low] };
        for &(node, range) in &self.nodes {
            (self.excess[node as usize], self.first[node as usize]) = (mirrored(range)[0], NONE);
        }
        self.residuals.clear();
        for &Link { ends: [tail, head], range } in &self.links {
            let [low, high] = mirrored(range);
            for (from, to, room) in [(tail, head, high), (head, tail, -low)] {
                let next = std::mem::replace(&mut self.first[from as usize], self.residuals.len() as u32);
                self.residuals.push(Residual { next, head: to, room });
            }
        }
        while self.augment() {}
        self.nodes.iter().map(|node| self.excess[node.0 as usize].max(0)).sum()
    }

    /// Searches breadth first from all nodes with an excess, and augments to each node with a deficit that it finds.
    fn augment(&mut self) -> bool {
        self.queue.clear();
        for &(node, _) in &self.nodes {
            let is_source = self.excess[node as usize] > 0;
            self.via[node as usize] = is_source.then_some(NONE);
            self.queue.extend(is_source.then_some(node));
        }
        self.work += 4 * (self.nodes.len() + self.residuals.len()) as u64;
        let (mut place, mut has_sent) = (0, false);
        while let Some(&node) = self.queue.get(place) {
            place += 1;
            let mut arc = self.first[node as usize];
            while let Some(&Residual { next, head, room }) = self.residuals.get(arc as usize) {
                if room > 0 && self.via[head as usize].is_none() {
                    self.via[head as usize] = Some(arc);
                    self.queue.push(head);
                    has_sent |= self.excess[head as usize] < 0 && self.send_to(head);
                }
                arc = next;
            }
        }
        has_sent
    }

    fn send_to(&mut self, sink: u32) -> bool {
        let (mut node, mut amount) = (sink, -self.excess[sink as usize]);
        while let Some(arc) = self.via[node as usize].filter(|&arc| arc != NONE) {
            amount = amount.min(self.residuals[arc as usize].room);
            node = self.residuals[arc as usize ^ 1].head;
        }
        amount = amount.min(self.excess[node as usize]);
        self.excess[node as usize] -= amount;
        self.excess[sink as usize] += amount;
        node = sink;
        while let Some(arc) = self.via[node as usize].filter(|&arc| arc != NONE) {
            self.residuals[arc as usize].room -= amount;
            self.residuals[arc as usize ^ 1].room += amount;
            node = self.residuals[arc as usize ^ 1].head;
        }
        amount > 0
    }
}
