//! The exact test of a forest cut. It trusts no caller: given groups and strong arcs, it derives the cut itself.
//!
//! It lists every union of groups that balances. One that the strong arcs connect and serve is closed.
//! Any other has a part that they cut off or cannot serve, and the other arcs that could help that part
//! become weak. So only arcs that might close a component count twice.

use super::graph::{Graph, OUTSIDE};
use super::packing::{Union, heaviest, members};
use super::routing::{Blocked, Link, Routing};

/// The unions are listed by meeting in the middle, with up to `2^(MAX_GROUPS / 2)` subsets in each half.
pub const MAX_GROUPS: usize = 24;
/// A proposal is given up if it has more balanced unions, or packing them takes more steps.
const MAX_UNIONS: usize = 4_000;
const MAX_PACKING_STEPS: u64 = 20_000;
const NO_GROUP: u32 = u32::MAX;

/// `sum coefficient * term >= rhs`. A charged arc's term is its indicator, a leak's the size of its amount.
/// Only [`Certifier::certify`] makes one.
#[derive(Debug)]
pub struct Forest {
    nodes: Vec<u32>,
    terms: Vec<(u32, i64)>,
    rhs: i64,
    /// The size of each group. The groups follow each other in `nodes`.
    sizes: Vec<u32>,
    strong: Vec<u32>,
    price: Option<i64>,
}

/// The arguments of [`Certifier::certify`].
#[derive(Debug)]
pub struct Recipe {
    pub groups: Vec<Vec<u32>>,
    pub strong: Vec<u32>,
    pub price: Option<i64>,
}

impl Forest {
    pub fn nodes(&self) -> &[u32] {
        &self.nodes
    }

    /// Arcs with their coefficients, each arc once.
    pub fn terms(&self) -> &[(u32, i64)] {
        &self.terms
    }

    pub fn rhs(&self) -> i64 {
        self.rhs
    }

    /// The coefficient that stands for one open arc: the price of leaks, or else 1.
    pub fn scale(&self) -> i64 {
        self.price.unwrap_or(1)
    }

    pub fn recipe(&self) -> Recipe {
        let mut nodes = self.nodes.iter().copied();
        let groups = self.sizes.iter().map(|&size| nodes.by_ref().take(size as usize).collect()).collect();
        Recipe { groups, strong: self.strong.clone(), price: self.price }
    }

    /// The violation, counted in open arcs. `values` has each arc's term.
    pub fn violation(&self, values: &[f64]) -> f64 {
        let activity: f64 = self.terms.iter().map(|&(arc, a)| a as f64 * values[arc as usize]).sum();
        (self.rhs as f64 - activity) / self.scale() as f64
    }
}

/// An arc with both ends in the set.
#[derive(Debug, Clone, Copy)]
struct InnerArc {
    arc: u32,
    link: Link,
    groups: [u32; 2],
    is_weak: bool,
}

#[derive(Debug, Clone, Copy, Default)]
struct Group {
    balance: i64,
    /// The least and the most that the group must send along inner arcs.
    sends: [i64; 2],
    /// The groups that a strong arc joins it to.
    neighbours: u64,
    /// The groups towards which every arc that is not strong, and can carry flow that way, is weak.
    barred: u64,
}

/// A node of the set, with the least and the most that it must send along inner arcs.
#[derive(Debug)]
struct Member {
    node: u32,
    group: u32,
    sends: [i64; 2],
}

/// Certifies one cut after another in the same buffers.
#[derive(Debug, Default)]
pub struct Certifier {
    group_of: Vec<u32>,
    groups: Vec<Group>,
    nodes: Vec<Member>,
    strong: Vec<InnerArc>,
    others: Vec<InnerArc>,
    halves: [Vec<Union>; 2],
    unions: Vec<Union>,
    routing: Routing,
    work: u64,
}

impl Certifier {
    /// The steps taken so far.
    pub fn work(&self) -> u64 {
        self.work + self.routing.work
    }

    /// The cut of these groups in which no arc that `is_strong` is weak. Leaks count if they have a `price`.
    pub fn certify(
        &mut self,
        graph: &Graph,
        groups: &[&[u32]],
        is_strong: impl Fn(u32) -> bool,
        price: Option<i64>,
    ) -> Option<Forest> {
        self.group_of.clear();
        self.group_of.resize(graph.balances.len(), NO_GROUP);
        for (nodes, group) in groups.iter().zip(0..) {
            for &node in *nodes {
                if std::mem::replace(&mut self.group_of[node as usize], group) != NO_GROUP {
                    return None;
                }
            }
        }
        if groups.len() > MAX_GROUPS || price.is_some_and(|price| price < 1) {
            return None;
        }
        let (nodes, scale) = (groups.concat(), price.unwrap_or(1));
        let tolerance = nodes.iter().map(|&node| graph.tolerances[node as usize]).sum::<f64>();
        let tolerance = Some(tolerance * (1.0 + 1e-9)).filter(|&units| units < 1e15)? as i64;
        let mut terms = self.read_arcs(graph, groups, is_strong, price)?;

        if !self.list_unions(tolerance, price) {
            return None;
        }
        let mut closed = Vec::new();
        for place in 0..self.unions.len() {
            let union = self.unions[place];
            if self.is_connected(union.mask, tolerance) && self.is_served(union.mask, tolerance) {
                closed.push(union.closed(price, tolerance));
            }
        }
        let mut steps = MAX_PACKING_STEPS;
        let most_closed = heaviest(&closed, 0, &mut steps);
        self.work += MAX_PACKING_STEPS - steps + 30 * self.unions.len() as u64;

        let is_barred = |from: u32, to: u32| self.groups[from as usize].barred >> to & 1 == 1;
        let is_weak = |&InnerArc { groups: [tail, head], link, is_weak, .. }: &InnerArc| {
            is_weak || is_barred(tail, head) || (link.range[0] < 0 && is_barred(head, tail))
        };
        let strong = self.strong.iter().map(|inner| (inner, false));
        for (inner, is_weak) in strong.chain(self.others.iter().map(|inner| (inner, is_weak(inner)))) {
            let count = i64::from(inner.groups[0] != inner.groups[1]) + i64::from(is_weak);
            terms.extend((count > 0).then_some((inner.arc, count * scale)));
        }
        let rhs = groups.len() as i64 * scale - most_closed?;
        let sizes = groups.iter().map(|group| group.len() as u32).collect();
        let strong = self.strong.iter().map(|inner| inner.arc).collect();
        Some(Forest { nodes, terms, rhs, sizes, strong, price })
    }

    /// Splits the inner arcs into `strong` and `others`, and returns the terms of the arcs that leave the set.
    fn read_arcs(
        &mut self,
        graph: &Graph,
        groups: &[&[u32]],
        is_strong: impl Fn(u32) -> bool,
        price: Option<i64>,
    ) -> Option<Vec<(u32, i64)>> {
        self.groups.clear();
        self.groups.resize(groups.len(), Group::default());
        self.nodes.clear();
        self.strong.clear();
        self.others.clear();
        let mut terms = Vec::with_capacity(256);
        for &node in groups.iter().copied().flatten() {
            let (group, balance) = (self.group_of[node as usize], graph.balances[node as usize]);
            let mut sends = [balance; 2];
            for (index, arc) in graph.arcs_at(node) {
                let other = arc.other(node);
                let other = if other == OUTSIDE { NO_GROUP } else { self.group_of[other as usize] };
                self.work += 6;
                if other == NO_GROUP && arc.is_charged {
                    terms.push((index, price.unwrap_or(1)));
                } else if other == NO_GROUP {
                    let [least, most] = arc.leaving(node);
                    sends = [sends[0] - most, sends[1] - least];
                    // The size of an amount is linear only if it keeps its sign.
                    if price.is_some() && least != 0 && most != 0 {
                        return None;
                    }
                    terms.extend(price.map(|_| (index, 1)));
                } else if node == arc.tail {
                    // An arc without an indicator cannot be counted, so it must lie within a group.
                    if !arc.is_charged && other != group {
                        return None;
                    }
                    let link = Link { ends: [arc.tail, arc.head], range: arc.range };
                    let inner = InnerArc { arc: index, link, groups: [group, other], is_weak: false };
                    if !arc.is_charged || is_strong(index) {
                        self.groups[group as usize].neighbours |= 1 << other;
                        self.groups[other as usize].neighbours |= 1 << group;
                        self.strong.push(inner);
                    } else {
                        self.others.push(inner);
                    }
                }
            }
            let own = &mut self.groups[group as usize];
            (own.balance, own.sends) = (own.balance + balance, [0, 1].map(|end| own.sends[end] + sends[end]));
            self.nodes.push(Member { node, group, sends });
        }
        Some(terms)
    }

    /// Lists the unions whose surplus the leaks can take for less than the price. Returns false if there are too many.
    fn list_unions(&mut self, tolerance: i64, price: Option<i64>) -> bool {
        let leaks =
            |end: usize| self.groups.iter().map(|group| group.balance - group.sends[end]).sum::<i64>();
        let most = price.map_or(i64::MAX, |price| price - 1);
        let [least, most] = [leaks(1).max(-most) - tolerance, leaks(0).min(most) + tolerance];
        let count = self.groups.len();
        for (half, range) in self.halves.iter_mut().zip([0..count / 2, count / 2..count]) {
            half.clear();
            half.push(Union::default());
            for group in range {
                let (length, balance) = (half.len(), self.groups[group].balance);
                half.extend_from_within(..);
                for union in &mut half[length..] {
                    *union = Union { mask: union.mask | 1 << group, surplus: union.surplus + balance };
                }
                // The half is now two sorted runs, which this sort merges.
                half.sort_by_key(|union| union.surplus);
            }
            self.work += 30 * half.len() as u64;
        }
        self.unions.clear();
        let [first, second] = &self.halves;
        let mut start = 0;
        for &Union { mask, surplus } in first.iter().rev() {
            start += second[start..].iter().take_while(|other| surplus + other.surplus < least).count();
            let fitting = second[start..].iter().take_while(|other| surplus + other.surplus <= most);
            let joined =
                fitting.map(|other| Union { mask: mask | other.mask, surplus: surplus + other.surplus });
            self.unions.extend(joined.filter(|union| union.mask != 0));
            if self.unions.len() > MAX_UNIONS {
                return false;
            }
        }
        true
    }

    /// Whether strong arcs connect the union. If not, makes the arcs weak that one of its parts would need.
    fn is_connected(&mut self, union: u64, tolerance: i64) -> bool {
        // `best` counts the new pairs of groups to bar, and has the masks `(from, to)` for up to two directions.
        let mut best = (u32::MAX, [(0, 0); 2]);
        let mut left = union;
        while left != 0 && best.0 > 0 {
            let (mut part, mut frontier) = (0, left & left.wrapping_neg());
            while frontier != 0 {
                part |= frontier;
                frontier = members(frontier).fold(0, |all, group| all | self.groups[group].neighbours);
                frontier &= union & !part;
            }
            if part == union {
                return true;
            }
            left &= !part;
            let sends = |end: usize| members(part).map(|group| self.groups[group].sends[end]).sum::<i64>();
            let (out, back) = ((part, union & !part), (union & !part, part));
            let ways = match (sends(0) > tolerance, sends(1) < -tolerance) {
                (true, _) => [out, (0, 0)],
                (_, true) => [back, (0, 0)],
                _ => [out, back],
            };
            let new_pairs = |&(from, to): &(u64, u64)| {
                members(from).map(|group| (to & !self.groups[group].barred).count_ones()).sum::<u32>()
            };
            best = best.min((ways.iter().map(new_pairs).sum(), ways));
            self.work += 60;
        }
        for (from, to) in best.1 {
            members(from).for_each(|group| self.groups[group].barred |= to);
        }
        false
    }

    /// Whether strong arcs can carry the union's flow. If not, makes the arcs weak that cross the minimum cut.
    fn is_served(&mut self, union: u64, tolerance: i64) -> bool {
        let is_inside = |inner: &InnerArc| (union >> inner.groups[0] & union >> inner.groups[1] & 1) == 1;
        let routing = &mut self.routing;
        routing.nodes.clear();
        let inside = self.nodes.iter().filter(|member| union >> member.group & 1 == 1);
        routing.nodes.extend(inside.map(|member| (member.node, member.sends)));
        routing.links.clear();
        routing.links.extend(self.strong.iter().filter(|inner| is_inside(inner)).map(|inner| inner.link));
        let Some(blocked) = routing.obstacle(tolerance) else {
            return true;
        };
        for inner in self.others.iter_mut().filter(|inner| is_inside(inner)) {
            let [tail, head] = inner.link.ends.map(|node| routing.is_reached(node));
            let is_forwards = tail == (blocked == Blocked::Sending);
            inner.is_weak |= tail != head && (is_forwards || inner.link.range[0] < 0);
        }
        self.work += 3 * self.others.len() as u64;
        false
    }
}
