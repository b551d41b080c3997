//! The LP of the level model, and a dual simplex method that uses its structure.
//!
//! The LP is `min c z` with `r = A z`, where each column `z` and each row activity `r` has bounds. A row
//! whose activity is not basic is *tight*. The duals `y` are 0 on the other rows, and the reduced costs are
//! `c - y A`.
//!
//! An [`Lp`] is a value: a node of the search copies its parent's, with the basis inverted. Nothing
//! that it computes is trusted. Only a [`Proof`], which needs no accurate duals, prunes or fixes.

mod form;
mod invariants;
mod inverse;
mod matrix;
mod proof;
mod refresh;
mod saved;
mod simplex;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use form::{Constraint, Count, Form, leaving};
pub use proof::Proof;
pub use saved::SavedLp;
pub use simplex::{Status, Workspace};

use super::model::{Level, LevelModel};
use inverse::{Inverse, max_norm};
use matrix::{Columns, Row, kept};

/// Columns are removed when no more than this share of them would stay.
const COMPACT_BELOW: f64 = 0.8;

/// The values that a level may still take.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub enum Domain {
    Free,
    Zero,
    One,
}

impl Domain {
    fn bounds(self) -> (f64, f64) {
        (f64::from(self == Self::One), f64::from(self != Self::Zero))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Variable {
    Column(u32),
    /// The activity of a row.
    Row(u32),
}

#[derive(Debug, Clone, Copy)]
struct Basic {
    variable: Variable,
    value: f64,
    lower: f64,
    upper: f64,
    /// The squared length of its row of the inverse, for steepest-edge pricing.
    weight: f64,
}

#[derive(Debug, Clone, Copy)]
struct Tight {
    row: u32,
    dual: f64,
    /// 1 at its lower side, -1 at its upper side, and 0 for an equation.
    direction: f64,
}

/// What can have caused errors since the basis was last inverted. Only debug builds keep it up, and they
/// derive the tolerances of [`invariants`] from it.
#[derive(Debug, Clone, Copy, Default)]
struct History {
    /// The largest change in an entry of the inverse.
    growth: f64,
    longest_primal_step: f64,
    /// The largest cost, plus the lengths of all dual steps.
    dual_size: f64,
    /// By how much the ratio test and the repair of signs may have shifted a cost.
    cost_shifts: f64,
}

impl History {
    fn new(costs: &[f64], perturbation: f64) -> Self {
        let dual_size = if cfg!(debug_assertions) { max_norm(costs) } else { 0.0 };
        Self { dual_size, cost_shifts: perturbation, ..Self::default() }
    }
}

#[derive(Debug, Clone)]
pub struct Lp {
    columns: Arc<Columns>,
    /// The levels' costs, slightly perturbed to break their many ties.
    costs: Arc<Vec<f64>>,
    /// The most by which a cost is perturbed.
    perturbation: f64,
    rows: Vec<Arc<Row>>,
    domains: Vec<Domain>,
    /// For each column: 1 if it may enter the basis from 0, -1 if from 1, and else 0.
    directions: Vec<f64>,
    reduced_costs: Vec<f64>,
    is_basic: Vec<bool>,
    basics: Vec<Basic>,
    /// The tight rows, in the order of the inverse's columns.
    tights: Vec<Tight>,
    inverse: Inverse,
    objective: f64,
    history: History,
}

impl Lp {
    /// Makes the LP of the node rows alone, with these of the model's levels as its columns.
    pub fn new(model: &LevelModel, levels: Vec<Level>, perturbation: f64, seed: u64) -> Self {
        let columns = Columns::new(model.balances.len(), levels);
        let mut random = fastrand::Rng::with_seed(seed);
        // A level of cost 0 must not start at 1 for its perturbation alone.
        let perturbed = |level: &Level| {
            level.cost
                + perturbation * (0.1 + 0.9 * random.f64()) * if level.cost == 0.0 { 1.0 } else { -1.0 }
        };
        let costs: Vec<f64> = columns.levels.iter().map(perturbed).collect();
        let mut lp = Self {
            domains: vec![Domain::Free; costs.len()],
            directions: costs.iter().map(|cost| cost.signum()).collect(),
            is_basic: vec![false; costs.len()],
            objective: costs.iter().map(|cost| cost.min(0.0)).sum(),
            history: History::new(&costs, perturbation),
            reduced_costs: costs.clone(),
            costs: Arc::new(costs),
            columns: Arc::new(columns),
            perturbation,
            rows: Vec::new(),
            basics: Vec::new(),
            tights: Vec::new(),
            inverse: Inverse::default(),
        };
        let mut largest = vec![1.0_f64; model.balances.len()];
        for slot in &lp.columns.slots {
            largest[slot.node as usize] = largest[slot.node as usize].max(slot.amount.abs().into());
        }
        let balances = model.balances.iter().zip(largest).zip(0..);
        let rows = balances.map(|((&balance, largest), node)| Constraint::balance(node, balance, largest));
        lp.change_rows(model, false, rows.collect());
        lp
    }

    pub fn levels(&self) -> &[Level] {
        &self.columns.levels
    }

    pub fn level_ids(&self) -> Vec<u32> {
        self.levels().iter().map(|level| level.id).collect()
    }

    pub fn domains(&self) -> &[Domain] {
        &self.domains
    }

    pub fn rows(&self) -> usize {
        self.rows.len()
    }

    /// The objective value under the perturbed costs. It is not a proved bound.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// The dual value of each node's row, for a unit of flow.
    pub fn prices(&self) -> Vec<f64> {
        let mut prices = vec![0.0; self.columns.nodes()];
        for tight in &self.tights {
            if let Form::Balance { node, scale } = self.rows[tight.row as usize].constraint.form {
                prices[node as usize] = scale * tight.dual;
            }
        }
        prices
    }

    /// The rough size of the LP in bytes, including what it shares with its copies.
    pub fn memory(&self) -> usize {
        8 * self.inverse.size()
            + self.rows.iter().map(|row| row.memory()).sum::<usize>()
            + 70 * self.domains.len()
    }

    fn is_at_one(&self, column: usize) -> bool {
        self.directions[column] < 0.0 || (self.domains[column] == Domain::One && !self.is_basic[column])
    }

    fn columns_at_one(&self) -> impl Iterator<Item = usize> {
        (0..self.domains.len()).filter(|&column| self.is_at_one(column))
    }

    /// The columns that are not 0, in ascending order.
    fn support(&self) -> Vec<(usize, f64)> {
        let basic = self.basics.iter().filter_map(|basic| match basic.variable {
            Variable::Column(column) => Some((column as usize, basic.value)),
            Variable::Row(_) => None,
        });
        let mut support: Vec<_> = basic.chain(self.columns_at_one().map(|column| (column, 1.0))).collect();
        support.sort_unstable_by_key(|entry| entry.0);
        support
    }

    /// The levels above 0 with their values. The levels of one arc stand together.
    pub fn point(&self) -> Vec<(Level, f64)> {
        let positive = self.support().into_iter().filter(|entry| entry.1 > 1e-10);
        positive.map(|(column, value)| (self.columns.levels[column], value.min(1.0))).collect()
    }

    /// The levels that are fixed to 1, if every column is fixed.
    pub fn only_point(&self) -> Option<Vec<(u32, f64)>> {
        let taken = self.levels().iter().zip(&self.domains).filter(|pair| *pair.1 == Domain::One);
        (!self.domains.contains(&Domain::Free)).then(|| taken.map(|(level, _)| (level.id, 1.0)).collect())
    }

    /// Whether the columns and rows allow the solution that takes these levels.
    #[cfg(test)]
    pub fn contains(&self, taken: &[Level]) -> bool {
        let columns = || self.levels().iter().zip(&self.domains);
        let holds = |row: &Arc<Row>| {
            let activity: f64 = taken.iter().map(|level| row.constraint.form.coefficient(level)).sum();
            (row.constraint.lower - 1e-9..=row.constraint.upper + 1e-9).contains(&activity)
        };
        columns().filter(|(level, domain)| **domain != Domain::Zero && taken.contains(level)).count()
            == taken.len()
            && columns().all(|(level, domain)| *domain != Domain::One || taken.contains(level))
            && self.rows.iter().all(holds)
    }

    /// Adds rows, after dropping the slack cuts if asked to. Returns the work done.
    pub fn change_rows(&mut self, model: &LevelModel, drop_slack_cuts: bool, new: Vec<Constraint>) -> u64 {
        let moves = if drop_slack_cuts { self.drop_slack_cuts() } else { Vec::new() };
        let (first_new, support) = (self.basics.len(), self.support());
        let mut position = vec![usize::MAX; support.len()];
        for (place, basic) in self.basics.iter().enumerate() {
            if let Variable::Column(column) = basic.variable {
                position[support.partition_point(|entry| entry.0 < column as usize)] = place;
            }
        }
        let mut sums = Vec::with_capacity(new.len());
        for constraint in new {
            let row = self.columns.row(constraint, model);
            let (mut value, mut terms) = (0.0, Vec::with_capacity(support.len()));
            for (&(column, level_value), &place) in support.iter().zip(&position) {
                let coefficient = row.coefficient(column, &self.columns.levels[column]);
                value += coefficient * level_value;
                if coefficient != 0.0 && place != usize::MAX {
                    terms.push((place, coefficient));
                }
            }
            let (variable, lower, upper) =
                (Variable::Row(self.rows.len() as u32), row.constraint.lower, row.constraint.upper);
            self.basics.push(Basic { variable, value, lower, upper, weight: 1.0 });
            self.rows.push(Arc::new(row));
            sums.push(terms);
        }
        let squares = self.inverse.reshape(&moves, first_new, &sums);
        self.basics[first_new..].iter_mut().zip(squares).for_each(|(basic, square)| basic.weight += square);
        let terms: usize = sums.iter().map(Vec::len).sum();
        (self.inverse.size() / 4 + terms * self.tights.len() + 8 * sums.len() * support.len()) as u64
    }

    /// Returns the old and the new place of each basic variable that moves.
    fn drop_slack_cuts(&mut self) -> Vec<(usize, usize)> {
        let mut numbers = vec![0; self.rows.len()];
        let mut moves = Vec::new();
        for place in (0..self.basics.len()).rev() {
            let Basic { variable, value, lower, upper, .. } = self.basics[place];
            if let Variable::Row(row) = variable
                && self.rows[row as usize].constraint.is_cut
                && (lower + 1e-6..upper - 1e-6).contains(&value)
            {
                numbers[row as usize] = u32::MAX;
                self.basics.swap_remove(place);
                moves.push((self.basics.len(), place));
            }
        }
        let mut is_kept = numbers.iter().map(|&number| number == 0);
        self.rows.retain(|_| is_kept.next() == Some(true));
        numbers.iter_mut().filter(|number| **number == 0).zip(0..).for_each(|(number, new)| *number = new);
        self.tights.iter_mut().for_each(|tight| tight.row = numbers[tight.row as usize]);
        for basic in &mut self.basics {
            if let Variable::Row(row) = &mut basic.variable {
                *row = numbers[*row as usize];
            }
        }
        moves
    }

    /// Removes the columns that are fixed to 0, once there are enough of them. Returns the work done.
    pub fn compact(&mut self) -> u64 {
        let keep = |column: usize| self.domains[column] != Domain::Zero || self.is_basic[column];
        let count = self.domains.len();
        if (0..count).filter(|&column| keep(column)).count() as f64 > COMPACT_BELOW * count as f64 {
            return 0;
        }
        let (columns, numbers) = self.columns.without(keep);
        self.columns = Arc::new(columns);
        self.costs = Arc::new(kept(&self.costs, &numbers));
        self.domains = kept(&self.domains, &numbers);
        self.directions = kept(&self.directions, &numbers);
        self.reduced_costs = kept(&self.reduced_costs, &numbers);
        self.is_basic = kept(&self.is_basic, &numbers);
        for basic in &mut self.basics {
            if let Variable::Column(column) = &mut basic.variable {
                *column = numbers[*column as usize];
            }
        }
        let entries: usize = self.rows.iter().map(|row| row.work()).sum();
        self.rows.iter_mut().for_each(|row| *row = Arc::new(row.renumbered(&numbers)));
        (3 * entries + 20 * count) as u64
    }
}
