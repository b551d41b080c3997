//! Scores sets of nodes on exact levels, where a set is its balance and the mass on each amount at its
//! boundary.

use std::sync::Arc;

use super::LevelCut;
use super::gomory::{GomoryFamily, GomoryFunction};
use super::rounding::Rounding;
use super::score_table::{MASS, SCORE, ScoreTable, Term};
use super::search::{BeamSearch, Child, Edge, Node, Round, Score, Scorer};
use crate::methods::levels::model::Level;

/// A heavier boundary would overflow its score, and is hopeless anyway.
const MAX_MASS: i32 = 7 * MASS;
/// From this score on, only the mass on its boundary ranks a set.
const HOPELESS: i32 = 13 * SCORE / 10;
/// A mass of 1 on the boundary counts as a tenth of a score.
const MASS_PER_RANK: i32 = 10 * MASS / SCORE;
/// What each node adds to the score of a violated set, since short cuts are cheap in the LP.
const SIZE_PENALTY: i32 = SCORE / 200;

/// The search for rounding cuts on exact levels.
pub type LevelSearch = BeamSearch<LevelScorer>;

impl LevelSearch {
    /// For models whose amounts are at most `reach`.
    pub fn new(reach: i32) -> Self {
        Self::with(LevelScorer { family: GomoryFamily::new(reach), threshold: 0 })
    }
}

#[derive(Debug, Default)]
pub struct LevelScorer {
    family: GomoryFamily,
    /// A lower score is violated enough.
    threshold: i32,
}

#[derive(Debug)]
pub struct Buffers {
    table: ScoreTable,
    /// The parent's boundary with one term for each amount, and its total mass.
    terms: Vec<Term>,
    mass: i32,
    /// For adding up the mass on each amount. All zero between calls.
    masses: Vec<i32>,
}

impl Scorer for LevelScorer {
    type Flow = Term;
    type Buffers = Buffers;
    const CUTS_PER_NODE: usize = 2;
    const WORK_PER_MEMBER: u64 = 30;

    fn buffers(&self) -> Buffers {
        let masses = vec![0; 2 * self.family.reach as usize + 1];
        Buffers { table: ScoreTable::new(&self.family), terms: Vec::new(), mass: 0, masses }
    }

    fn read_point(&mut self, round: &mut Round, nodes: &mut [Node<Term>]) {
        self.threshold = ((1.0 - round.violation) * f64::from(SCORE)) as i32;
        round.work += 20 * round.point.len() as u64;
        for &(Level { tail, head, amount, .. }, value) in round.point {
            let mass = (value * f64::from(MASS) + 0.5) as i16;
            if tail != head && amount != 0 && mass > 0 {
                nodes[tail as usize].edges.push(Edge { other: head, flow: Term { amount, mass } });
                nodes[head as usize].edges.push(Edge { other: tail, flow: Term { amount: -amount, mass } });
            }
        }
    }

    fn read_parent(&self, buffers: &mut Buffers, boundary: &[Edge<Term>]) {
        let (Buffers { terms, masses, .. }, reach, mut total) = (&mut *buffers, self.family.reach, 0);
        terms.clear();
        for Edge { flow, .. } in boundary {
            let mass = &mut masses[(flow.amount + reach) as usize];
            if *mass == 0 {
                terms.push(*flow);
            }
            *mass += i32::from(flow.mass);
            total += i32::from(flow.mass);
        }
        for term in terms {
            term.mass = std::mem::take(&mut masses[(term.amount + reach) as usize]) as i16;
        }
        buffers.mass = total;
    }

    #[inline]
    fn score(&self, buffers: &mut Buffers, child: Child<Term>, work: &mut u64) -> Option<Score> {
        let Buffers { ref mut table, ref mut terms, mut mass, .. } = *buffers;
        let (set, parent_terms) = (child.set, terms.len());
        for Edge { other, flow } in child.edges {
            // An edge into the parent cancels the parent's term for it.
            let sign = if child.in_parent[*other as usize] { -1 } else { 1 };
            terms.push(Term { amount: sign * flow.amount, mass: sign as i16 * flow.mass });
            mass += sign * i32::from(flow.mass);
        }
        let score = (1..MAX_MASS).contains(&mass).then(|| {
            let (score, function) = table.best(&self.family, set.balance, terms, self.threshold);
            let cut = function.map(|index| (score + set.size as i32 * SIZE_PENALTY, self.family.all[index]));
            Score { rank: score.min(HOPELESS) + mass / MASS_PER_RANK, cut }
        });
        *work += 40 + terms.len() as u64 * (2 + table.work_per_term());
        terms.truncate(parent_terms);
        score
    }

    fn cut(&mut self, round: &mut Round, nodes: Vec<u32>, function: GomoryFunction) -> Option<LevelCut> {
        Rounding::new(round.model, &mut self.family, function, nodes).map(Arc::new).map(LevelCut::Rounding)
    }
}
