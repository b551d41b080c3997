//! What the search of a level model carries from node to node.

use super::branching::Brancher;
use super::cuts::Tally;
use super::pool::Pool;
use crate::search;

#[derive(Debug, Default)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Memory {
    pub brancher: Brancher,
    /// The pool of cuts, once a node has needed it. It does not leave the process.
    #[cfg_attr(feature = "cli", serde(skip))]
    pub pool: Option<Pool>,
    pub tally: Tally,
    /// The levels of the last LP solution with their values, which guide the heuristic.
    pub point: Vec<(u32, f64)>,
    /// The dual values of the node rows in the first LP that was solved, from which the pattern bound starts.
    pub prices: Vec<f64>,
}

impl search::Memory for Memory {
    fn fork(&self) -> Self {
        let brancher = Brancher(self.brancher.0.fork());
        let (pool, point, prices) = (self.pool.clone(), self.point.clone(), self.prices.clone());
        Self { brancher, pool, point, prices, ..Self::default() }
    }

    fn into_news(self) -> Self {
        Self { brancher: Brancher(self.brancher.0.into_news()), ..self }
    }

    /// The task's pool replaces this one, since its nodes are usually the next to go out.
    fn merge(&mut self, news: Self) {
        self.brancher.0.merge(news.brancher.0);
        self.pool = news.pool.or(self.pool.take());
        self.tally += news.tally;
        (self.point, self.prices) = (news.point, news.prices);
    }
}
