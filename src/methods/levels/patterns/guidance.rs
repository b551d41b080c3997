//! What the heuristic reads from the loads of a root, and how it narrows them.

use rustc_hash::FxHashMap;

use super::TYPICAL;
use super::loads::{Load, Loads};
use crate::methods::levels::model::LevelModel;

/// An arc whose cheapest load has this excess draws its ends into a neighbourhood a quarter as much as one with none.
const FAINT: f64 = TYPICAL as f64 / 30.0;

/// A round of a dive fixes this many arcs for each open node.
const FIXED_PER_NODE: f64 = 0.07;

impl Loads {
    /// The levels that the cheapest patterns would use, each with a weight up to 1. They stand in for an LP solution.
    pub fn favoured_levels(&self) -> Vec<(u32, f64)> {
        let favoured = self.links.iter().filter_map(|link| {
            let used = self.of(link).iter().filter(|load| load.level.is_some());
            let Load { level, excess, .. } = *used.min_by_key(|load| load.excess)?;
            let behind = f64::from(excess - self.best_of(link)?.excess) / FAINT;
            Some((level?, 0.5 / (1.0 + behind).powi(2)))
        });
        favoured.chain(self.taken.iter().map(|&(level, _)| (level, 1.0))).collect()
    }

    /// The arcs that can no longer carry their `amounts`.
    pub fn arcs_without(&self, model: &LevelModel, amounts: &[i32]) -> Vec<u32> {
        let mut is_missing: Vec<bool> = amounts.iter().map(|&amount| amount != 0).collect();
        for link in &self.links {
            let wanted = amounts[link.arc as usize];
            is_missing[link.arc as usize] = self.of(link).iter().all(|load| load.amount != wanted);
        }
        for &(level, amount) in &self.taken {
            let arc = model.levels[level as usize].arc as usize;
            is_missing[arc] = amounts[arc] != amount;
        }
        (0..amounts.len() as u32).filter(|&arc| is_missing[arc as usize]).collect()
    }

    /// The number of nodes that still have something to send or receive.
    pub fn open_nodes(&self) -> usize {
        self.targets.iter().filter(|&&target| target > 0).count()
    }

    /// One round of a dive. It fixes the used arcs whose best loads lead their other amounts by the most, with some
    /// noise. Returns `None` if it can fix none.
    pub fn rounded(&self, random: &mut fastrand::Rng) -> Option<Self> {
        let mut sure = Vec::new();
        for link in &self.links {
            let best = self.best_of(link)?;
            let rivals = self.of(link).iter().filter(|load| load.amount != best.amount);
            let lead = rivals.map(|load| load.excess - best.excess).min().unwrap_or(i32::MAX);
            if best.weights != [0; 2] {
                sure.push((f64::from(lead) * (1.0 + random.f64()), link, best));
            }
        }
        sure.sort_by(|a, b| b.0.total_cmp(&a.0));
        sure.truncate((FIXED_PER_NODE * self.open_nodes() as f64).ceil() as usize);
        let (mut left, mut fixed) = (self.targets.clone(), FxHashMap::default());
        for (_, link, load) in sure {
            let rest = [0, 1].map(|end| left[link.ends[end] as usize].checked_sub(load.weights[end]));
            if let [Some(low), Some(high)] = rest {
                (left[link.ends[0] as usize], left[link.ends[1] as usize]) = (low, high);
                fixed.insert(link.arc, (load.level, load.amount));
            }
        }
        let keeps = |arc, load: &Load| fixed.get(&arc).is_none_or(|&own| own == (load.level, load.amount));
        self.narrowed(keeps).filter(|_| !fixed.is_empty())
    }

    /// The loads that are left if each arc that has an amount here carries it.
    pub fn with_amounts(&self, amounts: &[Option<i32>]) -> Option<Self> {
        self.narrowed(|arc, load| amounts[arc as usize].is_none_or(|amount| load.amount == amount))
    }
}
