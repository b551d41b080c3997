//! Pseudocosts: by how much branching on each site has raised the bound, for each unit of share that it moved.

use super::node::Branch;
use crate::search::Memory;

#[derive(Debug, Clone, Copy, Default)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
struct Mean {
    sum: f64,
    count: f64,
}

#[derive(Debug, Clone, Default)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Pseudocosts {
    /// The means downwards and upwards, of each site and of all together.
    sites: Vec<[Mean; 2]>,
    all: [Mean; 2],
    /// A task's copy also lists what it has recorded.
    news: Option<Vec<(Branch, f64)>>,
}

impl Pseudocosts {
    pub fn record(&mut self, branch: Branch, rise: f64) {
        if self.sites.len() <= branch.site {
            self.sites.resize(branch.site + 1, Default::default());
        }
        for means in [&mut self.sites[branch.site], &mut self.all] {
            let mean = &mut means[usize::from(branch.is_up)];
            *mean = Mean { sum: mean.sum + rise / branch.distance, count: mean.count + 1.0 };
        }
        self.news.iter_mut().for_each(|news| news.push((branch, rise)));
    }

    /// Estimates the rise for a unit of share. Until the site has a history, it is `prior` times that of all sites.
    pub fn estimate(&self, site: usize, is_up: bool, prior: f64) -> f64 {
        let [own, all] = [self.sites.get(site).copied().unwrap_or_default(), self.all]
            .map(|means| means[usize::from(is_up)]);
        let of_all = if all.sum > 0.0 { all.sum / all.count } else { 1.0 };
        (own.sum + prior * of_all) / (own.count + 1.0)
    }
}

impl Memory for Pseudocosts {
    fn fork(&self) -> Self {
        Self { news: Some(Vec::new()), ..self.clone() }
    }

    fn into_news(self) -> Self {
        Self { news: self.news, ..Self::default() }
    }

    fn merge(&mut self, news: Self) {
        news.news.into_iter().flatten().for_each(|(branch, rise)| self.record(branch, rise));
    }
}
