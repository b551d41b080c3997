//! The rounding cut of a set of nodes.
//!
//! The rows of the set add up to `sum (+-q) z = d` over the arcs on its boundary. A function that is
//! certified for `d` turns that into `sum f(+-q) z >= 1`.

use std::sync::Arc;

use super::rules::{Function, Rule, Rules};
use crate::methods::levels::model::{Level, LevelModel};

#[derive(Debug)]
pub struct Rounding {
    /// In ascending order.
    nodes: Vec<u32>,
    members: Vec<u64>,
    rule: Rule,
    function: Arc<Function>,
}

impl Rounding {
    /// `None` unless the rule's function is certified for the set's balance.
    pub fn new(model: &LevelModel, rules: &mut Rules, rule: usize, mut nodes: Vec<u32>) -> Option<Self> {
        nodes.sort_unstable();
        nodes.dedup();
        let mut members = vec![0; model.balances.len().div_ceil(64)];
        nodes.iter().for_each(|&node| members[node as usize / 64] |= 1 << (node % 64));
        let balance = nodes.iter().map(|&node| model.balances[node as usize]).sum();
        let function =
            rules.function(rule, balance).filter(|function| function.certified.applies_to(balance))?;
        Some(Self { nodes, members, rule: rules.all[rule], function })
    }

    pub fn rule(&self) -> Rule {
        self.rule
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
        self.function.at(amount)
    }

    #[inline]
    pub fn coefficient(&self, level: &Level) -> f64 {
        self.at(self.leaving(level))
    }

    /// The coefficient in the certified integers, whose right-hand side is [`Self::integer_side`].
    pub fn integer_coefficient(&self, level: &Level) -> u32 {
        self.function.certified.cost(self.leaving(level).into())
    }

    pub fn integer_side(&self) -> u32 {
        self.function.certified.rhs()
    }

    #[inline]
    fn leaving(&self, level: &Level) -> i32 {
        level.amount * (i32::from(self.contains(level.tail)) - i32::from(self.contains(level.head)))
    }
}
