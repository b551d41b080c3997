//! The rounding cut of a set of nodes.
//!
//! The rows of the set add up to `sum (+-q) z = d` over the levels `z` on its boundary, where `q` is a
//! level's amount and `d` the set's balance. A function `f` that is certified for `d` gives
//! `sum f(+-q) z >= 1`.

use std::sync::Arc;

use super::gomory::{CertifiedFunction, GomoryFamily, GomoryFunction};
use crate::methods::levels::model::{Level, LevelModel};

#[derive(Debug)]
pub struct Rounding {
    /// The set in ascending order, and as a bit set.
    nodes: Vec<u32>,
    members: Vec<u64>,
    function: GomoryFunction,
    table: Arc<CertifiedFunction>,
}

impl Rounding {
    /// Returns `None` unless the function is certified for the set's balance.
    pub fn new(
        model: &LevelModel,
        family: &mut GomoryFamily,
        function: GomoryFunction,
        mut nodes: Vec<u32>,
    ) -> Option<Self> {
        nodes.sort_unstable();
        nodes.dedup();
        let mut members = vec![0; model.balances.len().div_ceil(64)];
        nodes.iter().for_each(|&node| members[node as usize / 64] |= 1 << (node % 64));
        let balance = nodes.iter().map(|&node| model.balances[node as usize]).sum();
        let table =
            family.certified(function, balance).filter(|table| table.certified.applies_to(balance))?;
        Some(Self { nodes, members, function, table })
    }

    pub fn function(&self) -> GomoryFunction {
        self.function
    }

    pub fn nodes(&self) -> &[u32] {
        &self.nodes
    }

    #[inline]
    pub fn contains(&self, node: u32) -> bool {
        self.members[node as usize / 64] >> (node % 64) & 1 == 1
    }

    /// The coefficient of an amount that leaves the set.
    #[inline]
    pub fn at(&self, amount: i32) -> f64 {
        self.table.at(amount)
    }

    #[inline]
    pub fn coefficient(&self, level: &Level) -> f64 {
        self.at(self.leaving(level))
    }

    /// The coefficient in the certified integers, whose right-hand side is [`Self::integer_side`].
    pub fn integer_coefficient(&self, level: &Level) -> u32 {
        self.table.certified.cost(self.leaving(level).into())
    }

    pub fn integer_side(&self) -> u32 {
        self.table.certified.rhs()
    }

    #[inline]
    fn leaving(&self, level: &Level) -> i32 {
        level.amount * (i32::from(self.contains(level.tail)) - i32::from(self.contains(level.head)))
    }
}
