//! The graph of an LP point, with each arc that is fully open shrunk into a group.

use super::graph::{Graph, OUTSIDE};

#[derive(Debug, Clone, Default)]
pub struct Group {
    pub nodes: Vec<u32>,
    pub balance: i64,
    /// The least and the most that its leaks can take.
    pub leak_range: [i64; 2],
    /// The amount that its leaks take at the point.
    pub leaked: f64,
    /// The sum of the indicators of the arcs that cross the group's boundary.
    pub degree: f64,
    /// For each such arc to another group, that group and the indicator, unless that is 0.
    pub edges: Vec<(u32, f64)>,
    /// The arcs from its nodes to any node, if they have no charge or a positive indicator.
    pub arcs: Vec<u32>,
}

#[derive(Debug)]
pub struct Shrunk {
    pub groups: Vec<Group>,
    pub group_of: Vec<u32>,
    /// For each node, the least and the most that it must send beyond what its leaks take.
    pub sends: Vec<[i64; 2]>,
}

impl Shrunk {
    /// Shrinks each arc that has no charge, or whose indicator is at least `open`.
    pub fn new(graph: &Graph, values: &[f64], open: f64) -> Self {
        let all = graph.arcs.iter().zip(values).zip(0..);
        let used: Vec<_> =
            all.filter(|((arc, y), _)| (**y > 1e-9 || !arc.is_charged) && arc.tail != arc.head).collect();
        let mut parents: Vec<u32> = (0..graph.balances.len() as u32).collect();
        for ((arc, y), _) in &used {
            if arc.tail.max(arc.head) != OUTSIDE && (**y >= open || !arc.is_charged) {
                let [a, b] = [arc.tail, arc.head].map(|node| root(&mut parents, node));
                parents[a.max(b) as usize] = a.min(b);
            }
        }
        let mut sends: Vec<[i64; 2]> = graph.balances.iter().map(|&balance| [balance; 2]).collect();
        let (mut groups, mut group_of) = (Vec::<Group>::new(), Vec::<u32>::new());
        for (node, &balance) in (0..).zip(&graph.balances) {
            let group = group_of.get(root(&mut parents, node) as usize).copied().unwrap_or_else(|| {
                groups.push(Group::default());
                groups.len() as u32 - 1
            });
            group_of.push(group);
            groups[group as usize].nodes.push(node);
            groups[group as usize].balance += balance;
        }
        for ((arc, &value), index) in used {
            let node = arc.tail.min(arc.head);
            let group = &mut groups[group_of[node as usize] as usize];
            if arc.other(node) != OUTSIDE {
                let [tail, head] = [arc.tail, arc.head].map(|node| group_of[node as usize]);
                groups[tail as usize].arcs.push(index);
                for (own, other) in [(tail, head), (head, tail)].into_iter().filter(|_| tail != head) {
                    groups[own as usize].degree += value;
                    groups[own as usize].edges.push((other, value));
                }
            } else if arc.is_charged {
                group.degree += value;
            } else {
                let (range, sends) = (arc.leaving(node), &mut sends[node as usize]);
                *sends = [sends[0] - range[1], sends[1] - range[0]];
                group.leak_range = [0, 1].map(|end| group.leak_range[end] + range[end]);
                group.leaked += value;
            }
        }
        Self { groups, group_of, sends }
    }

    /// Lists of at most `size` groups that lie close together. Each group is near the middle of one.
    pub fn windows(&self, size: usize) -> Vec<Vec<u32>> {
        let count = self.groups.len();
        if count <= size {
            return vec![(0..count as u32).collect()];
        }
        let (mut windows, mut is_covered, mut last_in) =
            (Vec::new(), vec![false; count], vec![usize::MAX; count]);
        for seed in 0..count {
            if is_covered[seed] {
                continue;
            }
            let (mut window, mut place) = (vec![seed as u32], 0);
            last_in[seed] = seed;
            while let Some(&group) = window.get(place) {
                place += 1;
                for &(other, _) in &self.groups[group as usize].edges {
                    if window.len() < size && std::mem::replace(&mut last_in[other as usize], seed) != seed {
                        window.push(other);
                    }
                }
            }
            let middle = if window.len() < size { size } else { size / 2 };
            window.iter().take(middle).for_each(|&group| is_covered[group as usize] = true);
            windows.push(window);
        }
        windows
    }
}

fn root(parents: &mut [u32], mut node: u32) -> u32 {
    while parents[node as usize] != node {
        parents[node as usize] = parents[parents[node as usize] as usize];
        node = parents[node as usize];
    }
    node
}
