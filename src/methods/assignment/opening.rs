//! Which of the undecided sites to open, when each has a cost and a capacity.

use super::packing::Packer;

/// What the open ones must meet.
#[derive(Debug, Clone, Copy)]
pub enum Need {
    /// The least and the most of them.
    Count([usize; 2]),
    /// The least sum of their capacities.
    Capacity(i64),
}

/// Buffers. The sites are pairs of a capacity and a cost.
#[derive(Debug, Default)]
pub struct Opener {
    pub packer: Packer,
    order: Vec<u32>,
}

impl Opener {
    /// The least cost, or infinity. `is_open` gets an entry for each site.
    pub fn open(&mut self, sites: &[(i64, f64)], need: Need, is_open: &mut Vec<bool>) -> f64 {
        is_open.clear();
        is_open.resize(sites.len(), true);
        let closed = match need {
            Need::Count(range) => self.count(sites, range).map(|count| &self.order[count..]),
            // The dearest sites that can stay closed are a knapsack.
            Need::Capacity(need) => spare(sites, need).map(|spare| {
                self.order.clear();
                self.packer.pack(sites.iter().copied(), spare, &mut self.order);
                &self.order[..]
            }),
        };
        let Some(closed) = closed else { return f64::INFINITY };
        closed.iter().for_each(|&site| is_open[site as usize] = false);
        sites.iter().zip(is_open).filter(|site| *site.1).map(|site| site.0.1).sum()
    }

    /// For each site, by how much the least cost rises if it is open, and if it is closed.
    pub fn rises(&mut self, sites: &[(i64, f64)], need: Need) -> Vec<[f64; 2]> {
        let mut rises = Vec::new();
        match need {
            Need::Capacity(need) => {
                self.packer.losses(sites.iter().copied(), spare(sites, need).unwrap_or(0), &mut rises);
            }
            Need::Count(range @ [least, most]) => {
                let count = self.count(sites, range).unwrap_or(0);
                let cost = |&site: &u32| sites[site as usize].1;
                let last = self.order[..count].last().map_or(f64::NEG_INFINITY, cost);
                let next = self.order.get(count).map_or(f64::INFINITY, cost);
                let saved = if count < most { last.max(0.0) } else { last };
                let spent = if count > least { next.min(0.0) } else { next };
                rises.resize(sites.len(), [0.0; 2]);
                for (rank, site) in self.order.iter().enumerate() {
                    rises[*site as usize] =
                        if rank < count { [0.0, spent - cost(site)] } else { [cost(site) - saved, 0.0] };
                }
            }
        }
        rises
    }

    /// Sorts the sites by cost, and returns how many of them to open.
    fn count(&mut self, sites: &[(i64, f64)], [least, most]: [usize; 2]) -> Option<usize> {
        self.order.clear();
        self.order.extend(0..sites.len() as u32);
        self.order
            .sort_unstable_by(|&a, &b| sites[a as usize].1.total_cmp(&sites[b as usize].1).then(a.cmp(&b)));
        self.packer.work += 40 * sites.len() as u64;
        let count = sites.iter().filter(|site| site.1 < 0.0).count().min(most).max(least);
        (count <= sites.len().min(most)).then_some(count)
    }
}

fn spare(sites: &[(i64, f64)], need: i64) -> Option<i64> {
    Some(sites.iter().map(|site| site.0).sum::<i64>() - need.max(0)).filter(|&spare| spare >= 0)
}
