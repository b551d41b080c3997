//! ScoreTable sets that have one node more than a known one. Each thread of a search has a scorer of its own.

use super::gomory::GomoryFamily;
use super::score_table::{MASS, ScoreTable};

/// A heavier boundary would overflow its score, and is hopeless anyway.
const MAX_MASS: i32 = 7 * MASS;

/// The mass on one amount of an arc, as seen from one of its ends.
#[derive(Debug, Clone, Copy)]
pub struct Edge {
    pub other: u32,
    pub amount: i32,
    pub mass: i16,
}

#[derive(Debug, Clone, Default)]
pub struct Node {
    pub edges: Vec<Edge>,
    pub balance: i64,
    pub key: u64,
}

/// Its parent and one node more.
#[derive(Debug, Clone, Copy)]
pub struct Set {
    pub parent: u32,
    pub node: u32,
    /// The exclusive or of its nodes' keys.
    pub key: u64,
    pub balance: i64,
}

/// The nodes of a set.
pub fn members(sets: &[Set], set: u32) -> impl Iterator<Item = u32> {
    std::iter::successors(sets.get(set as usize), |set| sets.get(set.parent as usize)).map(|set| set.node)
}

#[derive(Debug, Clone, Copy)]
pub struct Scored {
    pub set: Set,
    pub score: i32,
    /// The best one, if the score is as low as wanted.
    pub function: usize,
    /// On its boundary.
    pub mass: i32,
}

/// What the scorers read.
#[derive(Clone, Copy)]
pub struct Known<'a> {
    pub family: &'a GomoryFamily,
    pub nodes: &'a [Node],
    pub sets: &'a [Set],
    pub wanted: i32,
}

#[derive(Debug)]
pub struct Scorer {
    scores: ScoreTable,
    inside: Vec<bool>,
    /// The boundary of the parent, and then a node's own terms.
    terms: Vec<(i32, i16)>,
    masses: Vec<i32>,
    pub scored: Vec<Scored>,
    /// Steps taken since they were last collected.
    pub work: u64,
}

impl Scorer {
    pub fn new(family: &GomoryFamily) -> Self {
        let (scores, masses) = (ScoreTable::new(family), vec![0; 2 * family.reach as usize + 1]);
        Self { scores, inside: Vec::new(), terms: Vec::new(), masses, scored: Vec::new(), work: 0 }
    }

    /// Those with the same parent stand together.
    pub fn score(&mut self, known: Known, sets: &[Set]) {
        self.inside.resize(known.nodes.len(), false);
        for siblings in sets.chunk_by(|a, b| a.parent == b.parent) {
            let parent = siblings[0].parent;
            members(known.sets, parent).for_each(|node| self.inside[node as usize] = true);
            let mass = self.read_boundary(known, parent);
            siblings.iter().for_each(|&set| self.score_one(known, set, mass));
            members(known.sets, parent).for_each(|node| self.inside[node as usize] = false);
        }
    }

    /// Returns its mass.
    fn read_boundary(&mut self, known: Known, set: u32) -> i32 {
        let (reach, mut total) = (known.family.reach, 0);
        self.terms.clear();
        for member in members(known.sets, set) {
            let edges = known.nodes[member as usize].edges.iter();
            for edge in edges.filter(|edge| !self.inside[edge.other as usize]) {
                let mass = &mut self.masses[(edge.amount + reach) as usize];
                if *mass == 0 {
                    self.terms.push((edge.amount, 0));
                }
                *mass += i32::from(edge.mass);
                total += i32::from(edge.mass);
            }
        }
        for (amount, mass) in &mut self.terms {
            *mass = std::mem::take(&mut self.masses[(*amount + reach) as usize]) as i16;
        }
        total
    }

    /// `terms`, `inside` and `mass` describe the set's parent.
    #[inline]
    fn score_one(&mut self, known: Known, set: Set, mut mass: i32) {
        let shared = self.terms.len();
        for edge in &known.nodes[set.node as usize].edges {
            let sign = if self.inside[edge.other as usize] { -1 } else { 1 };
            self.terms.push((sign * edge.amount, sign as i16 * edge.mass));
            mass += sign * i32::from(edge.mass);
        }
        if (1..MAX_MASS).contains(&mass) {
            let (score, function) = self.scores.best(known.family, set.balance, &self.terms, known.wanted);
            self.scored.push(Scored { set, score, function, mass });
        }
        self.work += 40 + self.terms.len() as u64 * (2 + self.scores.work_per_term());
        self.terms.truncate(shared);
    }
}
