//! What the search carries from node to node.

use super::cutsets::Cut;
use crate::Family;
use crate::search::{self, CutCounts};

/// The rise of the bound for each unit of share by which a branching moved a site.
pub type Pseudocosts = search::Pseudocosts<usize>;

#[derive(Debug, Clone, Default)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Memory {
    pub pseudocosts: Pseudocosts,
    /// The number of cuts with 1, 2, 3 and more classes, and that of the rounds that found them.
    cuts: [u64; 4],
    rounds: u64,
}

impl Memory {
    pub fn count_round(&mut self, cuts: &[Cut]) {
        cuts.iter().for_each(|cut| self.cuts[(cut.classes as usize - 1).min(3)] += 1);
        self.rounds += 1;
    }

    pub fn cut_counts(&self) -> CutCounts {
        let found = (1..).map(Family::with_classes).zip(self.cuts).filter(|own| own.1 > 0);
        CutCounts { found: found.collect(), rounds: self.rounds }
    }
}

impl search::Memory for Memory {
    fn fork(&self) -> Self {
        Self { pseudocosts: self.pseudocosts.fork(), ..Self::default() }
    }

    fn into_news(self) -> Self {
        Self { pseudocosts: self.pseudocosts.into_news(), ..self }
    }

    fn merge(&mut self, news: Self) {
        self.pseudocosts.merge(news.pseudocosts);
        self.cuts.iter_mut().zip(news.cuts).for_each(|(own, more)| *own += more);
        self.rounds += news.rounds;
    }
}
