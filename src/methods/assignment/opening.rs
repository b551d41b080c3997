//! Which of the undecided sites to open, when each has a cost and a capacity.

use super::knapsack::KnapsackSolver;
use super::problem::Count;

/// What the sites that are opened must meet.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub enum Need {
    /// Their number must be within these limits.
    Count(Count),
    /// Their capacities must add up to at least this.
    Capacity(i64),
}

/// By how much the least cost rises if one site is forced open, and if it is forced closed.
#[derive(Debug, Clone, Copy, Default)]
pub struct Rise {
    pub if_open: f64,
    pub if_closed: f64,
}

/// Its methods take the sites as pairs of a capacity and a cost. It keeps only buffers.
#[derive(Debug, Default)]
pub struct SiteChooser {
    pub knapsack: KnapsackSolver,
    order: Vec<u32>,
}

impl SiteChooser {
    /// Returns the least cost, which is infinite if the need cannot be met. `is_open` gets an entry for each site.
    pub fn open(&mut self, sites: &[(i64, f64)], need: Need, is_open: &mut Vec<bool>) -> f64 {
        is_open.clear();
        is_open.resize(sites.len(), true);
        let closed = match need {
            Need::Count(range) => self.count(sites, range).map(|count| &self.order[count..]),
            // The dearest sites that can stay closed are a knapsack.
            Need::Capacity(need) => spare(sites, need).map(|spare| {
                self.order.clear();
                self.knapsack.pack(sites.iter().copied(), spare, &mut self.order);
                &self.order[..]
            }),
        };
        let Some(closed) = closed else { return f64::INFINITY };
        closed.iter().for_each(|&site| is_open[site as usize] = false);
        sites.iter().zip(is_open).filter(|site| *site.1).map(|site| site.0.1).sum()
    }

    pub fn rises(&mut self, sites: &[(i64, f64)], need: Need) -> Vec<Rise> {
        match need {
            Need::Capacity(need) => {
                let mut losses = Vec::new();
                self.knapsack.losses(sites.iter().copied(), spare(sites, need).unwrap_or(0), &mut losses);
                losses.into_iter().map(|loss| Rise { if_open: loss.without, if_closed: loss.with }).collect()
            }
            Need::Count(range @ Count { least, most }) => {
                let count = self.count(sites, range).unwrap_or(0);
                let cost = |&site: &u32| sites[site as usize].1;
                let last = self.order[..count].last().map_or(f64::NEG_INFINITY, cost);
                let next = self.order.get(count).map_or(f64::INFINITY, cost);
                let saved = if count < most { last.max(0.0) } else { last };
                let spent = if count > least { next.min(0.0) } else { next };
                let mut rises = vec![Rise::default(); sites.len()];
                let (open, closed) = self.order.split_at(count);
                open.iter().for_each(|site| rises[*site as usize].if_closed = spent - cost(site));
                closed.iter().for_each(|site| rises[*site as usize].if_open = cost(site) - saved);
                rises
            }
        }
    }

    /// Sorts the sites by cost, and returns how many of them to open.
    fn count(&mut self, sites: &[(i64, f64)], Count { least, most }: Count) -> Option<usize> {
        self.order.clear();
        self.order.extend(0..sites.len() as u32);
        self.order
            .sort_unstable_by(|&a, &b| sites[a as usize].1.total_cmp(&sites[b as usize].1).then(a.cmp(&b)));
        self.knapsack.work += 40 * sites.len() as u64;
        let count = sites.iter().filter(|site| site.1 < 0.0).count().min(most).max(least);
        (count <= sites.len().min(most)).then_some(count)
    }
}

/// Returns the capacity that may stay closed, unless all sites together fall short.
fn spare(sites: &[(i64, f64)], need: i64) -> Option<i64> {
    Some(sites.iter().map(|site| site.0).sum::<i64>() - need.max(0)).filter(|&spare| spare >= 0)
}
