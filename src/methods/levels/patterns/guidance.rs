//! What the heuristic reads from the loads of a root, and how it narrows them.

use super::TYPICAL;
use super::loads::{Load, Loads};
use crate::methods::levels::model::LevelModel;

/// An arc whose cheapest load has this excess draws its ends into a neighbourhood a quarter as much as one with none.
const FAINT: f64 = TYPICAL as f64 / 30.0;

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

    /// The loads that are left if each arc that has an amount here carries it.
    pub fn with_amounts(&self, amounts: &[Option<i32>]) -> Option<Self> {
        self.narrowed(|arc, load| amounts[arc as usize].is_none_or(|amount| load.amount == amount))
    }
}
