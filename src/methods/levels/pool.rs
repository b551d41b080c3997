//! Cuts that were found elsewhere in the tree. Looking one up is far cheaper than finding it again.

use super::cuts::LevelCut;
use super::model::Level;

/// A round takes at most this many cuts, which must be violated by this much.
const CUTS: usize = 20;
const VIOLATION: f64 = 0.1;
/// A round takes only one of two cuts of a kind whose sets share more than this much of their union.
const ALIKE: f64 = 0.8;

#[derive(Debug, Clone)]
pub struct Pool {
    capacity: usize,
    /// Each cut with the last round that found or took it.
    cuts: Vec<(u64, LevelCut)>,
    round: u64,
}

impl Pool {
    pub fn new(capacity: usize) -> Self {
        Self { capacity, cuts: Vec::new(), round: 0 }
    }

    pub fn add(&mut self, cuts: &[LevelCut]) {
        self.cuts.extend(cuts.iter().map(|cut| (self.round, cut.clone())));
        if self.cuts.len() > self.capacity {
            self.cuts.sort_by_key(|cut| std::cmp::Reverse(cut.0));
            self.cuts.truncate(self.capacity * 3 / 4);
        }
    }

    /// The most violated cuts whose sets differ enough.
    pub fn violated(&mut self, point: &[(Level, f64)], work: &mut u64) -> Vec<LevelCut> {
        self.round += 1;
        *work += (2 * self.cuts.len() * point.len()) as u64;
        let score = |cut: &LevelCut| cut.violation(point);
        let mut violated: Vec<(f64, usize)> =
            self.cuts.iter().map(|cut| score(&cut.1)).zip(0..).filter(|cut| cut.0 > VIOLATION).collect();
        violated.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut chosen, mut masks) = (Vec::new(), Vec::new());
        for (_, place) in violated {
            let (round, cut) = &mut self.cuts[place];
            let mask = cut.nodes().iter().fold(0_u64, |mask, node| mask | 1 << (node % 64));
            let is_like = |(other, nodes): (&LevelCut, &u64)| {
                std::mem::discriminant(cut) == std::mem::discriminant(other)
                    && f64::from((mask & nodes).count_ones()) > ALIKE * f64::from((mask | nodes).count_ones())
            };
            if chosen.len() == CUTS {
                break;
            } else if !chosen.iter().zip(&masks).any(is_like) {
                *round = self.round;
                chosen.push(cut.clone());
                masks.push(mask);
            }
        }
        chosen
    }
}
