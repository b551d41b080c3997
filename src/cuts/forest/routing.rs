//! Whether some nodes can serve each other along some arcs, by augmenting paths in integers.

const NONE: u32 = u32::MAX;

/// An arc between two nodes of the set, with the range of its amount.
#[derive(Debug, Clone, Copy)]
pub struct Link {
    pub ends: [u32; 2],
    pub range: [i64; 2],
}

/// A set of nodes that cannot be served.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Blocked {
    /// The nodes that [`Routing::is_reached`] have more to send than the links take out of them.
    Sending,
    /// They need more than the links bring.
    Receiving,
}

#[derive(Debug, Default)]
pub struct Routing {
    /// The nodes in question, each with the least and the most that it must send along the links.
    pub nodes: Vec<(u32, [i64; 2])>,
    pub links: Vec<Link>,
    left: Vec<i64>,
    /// For each node its first half-link, and for each half-link the next, its tip and its room.
    first: Vec<u32>,
    halves: Vec<(u32, u32, i64)>,
    /// The half-link by which each node was reached.
    via: Vec<Option<u32>>,
    queue: Vec<u32>,
    /// Steps taken so far.
    pub work: u64,
}

impl Routing {
    /// `None` unless the flow must miss the nodes' ranges by more than `tolerance` in all.
    pub fn obstacle(&mut self, tolerance: i64) -> Option<Blocked> {
        let size = self.nodes.iter().map(|node| node.0 as usize + 1).max().unwrap_or(0);
        self.left.resize(size.max(self.left.len()), 0);
        self.first.resize(self.left.len(), NONE);
        self.via.resize(self.left.len(), None);
        [Blocked::Sending, Blocked::Receiving].into_iter().find(|&way| self.stranded(way) > tolerance)
    }

    /// For a node in question, after an obstacle was found.
    pub fn is_reached(&self, node: u32) -> bool {
        self.via[node as usize].is_some()
    }

    /// What is left over after a maximum flow. Receiving is sending in the mirrored network.
    fn stranded(&mut self, way: Blocked) -> i64 {
        let mirrored =
            |[low, high]: [i64; 2]| if way == Blocked::Sending { [low, high] } else { [-high, -low] };
        for &(node, range) in &self.nodes {
            (self.left[node as usize], self.first[node as usize]) = (mirrored(range)[0], NONE);
        }
        self.halves.clear();
        for &Link { ends: [tail, head], range } in &self.links {
            let [low, high] = mirrored(range);
            for (from, to, room) in [(tail, head, high), (head, tail, -low)] {
                let next = std::mem::replace(&mut self.first[from as usize], self.halves.len() as u32);
                self.halves.push((next, to, room));
            }
        }
        while self.augment() {}
        self.nodes.iter().map(|node| self.left[node.0 as usize].max(0)).sum()
    }

    /// Grows shortest paths from the nodes that have something left, and sends along each that ends well.
    fn augment(&mut self) -> bool {
        self.queue.clear();
        for &(node, _) in &self.nodes {
            let is_source = self.left[node as usize] > 0;
            self.via[node as usize] = is_source.then_some(NONE);
            self.queue.extend(is_source.then_some(node));
        }
        self.work += 4 * (self.nodes.len() + self.halves.len()) as u64;
        let (mut place, mut has_sent) = (0, false);
        while let Some(&node) = self.queue.get(place) {
            place += 1;
            let mut half = self.first[node as usize];
            while let Some(&(next, tip, room)) = self.halves.get(half as usize) {
                if room > 0 && self.via[tip as usize].is_none() {
                    self.via[tip as usize] = Some(half);
                    self.queue.push(tip);
                    has_sent |= self.left[tip as usize] < 0 && self.send_to(tip);
                }
                half = next;
            }
        }
        has_sent
    }

    fn send_to(&mut self, sink: u32) -> bool {
        let (mut node, mut amount) = (sink, -self.left[sink as usize]);
        while let Some(half) = self.via[node as usize].filter(|&half| half != NONE) {
            amount = amount.min(self.halves[half as usize].2);
            node = self.halves[half as usize ^ 1].1;
        }
        amount = amount.min(self.left[node as usize]);
        self.left[node as usize] -= amount;
        self.left[sink as usize] += amount;
        node = sink;
        while let Some(half) = self.via[node as usize].filter(|&half| half != NONE) {
            self.halves[half as usize].2 -= amount;
            self.halves[half as usize ^ 1].2 += amount;
            node = self.halves[half as usize ^ 1].1;
        }
        amount > 0
    }
}
