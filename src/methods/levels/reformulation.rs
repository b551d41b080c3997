//! From a network's tariffs to its level model, and between solutions of the two.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::grid::Grid;
use super::model::{LevelModel, Solution, shares};
use super::side::DraftRow;
use super::size::Layout;
use crate::model::Row;
use crate::network::{Band, Obstacle, Tariff, Tariffs};
use crate::tolerance::{CostScale, Number, largest_ordinary_cost};

/// How far a value from a solver may be from a whole number of units.
const WHOLE: f64 = 1e-4;

/// One way to use an arc: a band of its tariff, and an amount in that band.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Choice {
    band: usize,
    pub amount: i64,
}

/// The choices at the ends of a cell, or one choice twice.
type CellEnds = [Choice; 2];

/// Where a level's amount comes from, for naming it.
#[derive(Debug, Clone, Copy)]
pub enum Carrier {
    /// The user's column.
    Column(usize),
    /// The sum of some flows in the user's row.
    Sum(usize),
    /// The slack of the user's row.
    Slack(usize),
}

/// Translates between a level model and the user's model.
#[derive(Debug)]
pub struct Reformulation {
    pub tariffs: Tariffs,
    /// For each arc, the *base* choice, which taking no level stands for. Levels are counted from it.
    pub(super) bases: Vec<Choice>,
    /// The choice that each level stands for.
    pub(super) choices: Vec<Choice>,
}

impl Reformulation {
    pub fn new(
        tariffs: Tariffs,
        Layout { grid, has_forests }: Layout,
    ) -> Result<(Self, LevelModel), Obstacle> {
        let presolved = &tariffs.roles.presolved;
        let rows: Vec<&Row> = tariffs.side_rows.iter().map(|&row| &presolved.model.rows[row]).collect();
        let places = presolved.model.column_entries_in(tariffs.side_rows.iter().copied());
        let mut sides: Vec<DraftRow> = rows.iter().map(|row| DraftRow::new(row)).collect();
        let mut model = LevelModel::new(tariffs.balances.clone());
        (model.mixes, model.tolerance) =
            (tariffs.mixing_row.is_some(), presolved.model.tolerances.feasibility);
        model.has_forests = has_forests;
        let (mut bases, mut all, mut offset) = (Vec::new(), Vec::new(), presolved.offset);
        let (mut costs, mut slopes) = (Vec::new(), Vec::new());
        let cheap = largest_ordinary_cost(presolved.model.columns.iter().map(|column| column.cost));

        for (arc, is_reversed) in tariffs.arcs.iter().zip(tariffs.reversed_arcs()) {
            // Counted down from a prohibitive cost, the costs of the solutions would lose their digits.
            let mut columns = arc.own_columns.iter().chain(arc.flow.iter().map(|flow| &flow.0));
            let is_reversed = is_reversed && columns.all(|&column| presolved.cost(column).value <= cheap);
            let cost_with_error = |choice| -> Number {
                let term = |(column, value): (usize, f64)| {
                    let is_whole = presolved.model.columns[column].integer && arc.step.is_some();
                    presolved.cost(column) * Number::given(if is_whole { value.round() } else { value })
                };
                values(arc, choice).map(term).sum()
            };
            let cost = |choice| cost_with_error(choice).value;
            let terms = |choice| {
                let mut terms: BTreeMap<usize, Number> = BTreeMap::new();
                for (column, value) in values(arc, choice) {
                    for &(side, a) in &places[column] {
                        *terms.entry(side).or_default() += Number::given(a) * Number::given(value);
                    }
                }
                terms
            };
            // Whether `a` is no dearer than `b`, and no worse in any side row, at the same amount.
            let is_as_good = |a: Choice, b: Choice| {
                let is_no_worse = |((side, a), (_, b)): ((usize, Number), (usize, Number))| {
                    a.value == b.value || !rows[side].limits(a.value - b.value, true)
                };
                cost(a) <= cost(b) && terms(a).into_iter().zip(terms(b)).all(is_no_worse)
            };
            let mut cells = undominated_cells(arc, grid, is_reversed, model.mixes, is_as_good);
            let distance = |choice: &Choice| if is_reversed { -choice.amount } else { choice.amount.abs() };
            let base = cells
                .iter()
                .flatten()
                .copied()
                .min_by(|a, b| distance(a).cmp(&distance(b)).then(cost(*a).total_cmp(&cost(*b))));
            let base = base.ok_or(Obstacle::Infeasible)?;
            cells.retain(|cell| *cell != [base; 2]);

            // Integer flows are branched on like indicators, where nothing else would make them whole.
            let is_own_tier = arc.step.is_some() && (model.mixes || arc.own_columns.is_empty());
            let tier = |choice: &Choice| {
                let (band, amount) = (&arc.bands[choice.band], if is_own_tier { choice.amount } else { 0 });
                (band.most, choice.band, amount)
            };
            cells.sort_by_key(|[choice, _]| (tier(choice) != tier(&base), tier(choice)));
            let first = model.levels.len() as u32;
            let mut choices = Vec::new();
            for cell in &cells {
                let (id, ends) = (first + choices.len() as u32, 1 + u32::from(cell[0] != cell[1]));
                choices.extend_from_slice(&cell[..ends as usize]);
                model.partners.extend((id..id + ends).rev().filter(|_| grid.is_some()));
            }
            let mut last = (tier(&base), 0);
            let at_base = cost_with_error(base);
            let own_costs: Vec<Number> =
                choices.iter().map(|&choice| cost_with_error(choice) - at_base).collect();
            let levels = choices.iter().zip(&own_costs).map(|(choice, cost)| {
                last = (tier(choice), last.1 + u32::from(tier(choice) != last.0));
                (last.1, (choice.amount - base.amount) as i32, cost.value)
            });
            model.add_arc(arc.tail as u32, arc.head as u32, levels);
            model.balances[arc.tail] -= base.amount;
            model.balances[arc.head] += base.amount;
            offset += at_base;
            costs.push(own_costs);
            if let Some((column, per_unit)) = arc.flow.filter(|_| cells.iter().any(|[a, b]| a != b)) {
                slopes.push(presolved.cost(column) * Number::given(per_unit));
            }
            let at_base = terms(base);
            at_base.iter().for_each(|(&side, &term)| sides[side].subtract(term));
            for (&choice, id) in choices.iter().zip(first..).filter(|_| !at_base.is_empty()) {
                for (side, term) in
                    terms(choice).into_iter().filter(|(side, term)| term.value != at_base[side].value)
                {
                    sides[side].entries.push((id, term - at_base[&side]));
                }
            }
            bases.push(base);
            all.extend(choices);
        }

        for side in sides {
            let side = side.finish(&model);
            if !side.entries.is_empty() {
                model.sides.push(Arc::new(side));
            } else if !(side.lower..=side.upper).contains(&0.0) {
                return Err(Obstacle::Infeasible);
            }
        }
        model.scale = CostScale::new(offset, &costs, &slopes, model.mixes);
        model.levels.iter_mut().for_each(|level| level.cost = model.scale.counted(level.cost));
        Ok((Self { tariffs, bases, choices: all }, model))
    }

    /// The values of the user's variables.
    pub fn values(&self, model: &LevelModel, solution: &Solution) -> Vec<f64> {
        let (roles, arcs) = (&self.tariffs.roles, &self.tariffs.arcs);
        let columns = &roles.presolved.model.columns;
        let mut result = vec![0.0; columns.len()];
        let mut base_shares = vec![1.0; arcs.len()];
        let mut add = |arc: usize, choice, share: f64| {
            values(&arcs[arc], choice).for_each(|(column, value)| result[column] += share * value);
        };
        for &(id, share) in &solution.levels {
            let arc = model.levels[id as usize].arc as usize;
            base_shares[arc] -= share;
            add(arc, self.choices[id as usize], share);
        }
        for (arc, share) in base_shares.into_iter().enumerate() {
            add(arc, self.bases[arc], share);
        }
        for (value, column) in result.iter_mut().zip(columns) {
            let is_whole = column.integer || (*value - value.round()).abs() <= 1e-13 * value.abs();
            *value = if is_whole { value.round() + 0.0 } else { *value };
        }
        roles.presolved.restore(&mut result);
        result.truncate(roles.user_columns());
        result
    }

    /// The levels that stand for the user's solution, with their shares. An arc at its base choice has none.
    /// Returns `None` if a flow is none of its arc's amounts.
    pub fn levels(&self, model: &LevelModel, user_values: &[f64]) -> Option<Vec<(u32, f64)>> {
        let Tariffs { roles, arcs, balances, .. } = &self.tariffs;
        let mut all = user_values.to_vec();
        for definition in &roles.definitions {
            all.push(definition.terms.iter().map(|&(column, a)| a * all[column]).sum());
        }
        let (mut left, mut taken) = (balances.clone(), Vec::new());
        // Slacks come after the flows, and take what those leave.
        for (arc, index) in arcs.iter().zip(0..) {
            let amount = match arc.flow {
                Some((column, per_unit)) => all[column] / per_unit,
                None if arc.tail == arc.head => 0.0,
                None if arc.tail < arc.head => left[arc.tail] as f64,
                None => -left[arc.head] as f64,
            };
            let is_whole = (amount.round() - amount).abs() <= WHOLE;
            if !is_whole {
                return None;
            }
            let amount = amount.round() as i64;
            left[arc.tail] -= amount;
            left[arc.head] += amount;
            let base = self.bases[index as usize];
            let cells = model.cells_of(index).filter_map(|cell| {
                let choice = Choice { amount, ..self.choices[cell[0].id as usize] };
                Some((shares(cell, i32::try_from(amount - base.amount).ok()?)?, choice))
            });
            let choices = (amount == base.amount).then_some((Vec::new(), base)).into_iter().chain(cells);
            let differences = |choice| {
                values(arc, choice).filter(|&(column, value)| (all[column] - value).abs() > 0.5).count()
            };
            taken.extend(choices.min_by_key(|pair| differences(pair.1))?.0);
        }
        Some(taken)
    }

    /// What carries a level's amount, and its value at that level.
    pub fn carrier(&self, model: &LevelModel, id: u32) -> (Carrier, f64) {
        let Tariffs { roles, arcs, .. } = &self.tariffs;
        let (arc, amount) =
            (&arcs[model.levels[id as usize].arc as usize], self.choices[id as usize].amount as f64);
        match arc.flow {
            Some((column, per_unit)) => match column.checked_sub(roles.user_columns()) {
                Some(index) => (Carrier::Sum(roles.definitions[index].row), amount),
                None => (Carrier::Column(column), amount * per_unit),
            },
            None => (Carrier::Slack(self.node_row(arc.tail.min(arc.head)).unwrap_or(0)), amount),
        }
    }

    /// The user's row of a node. The outside has none.
    pub fn node_row(&self, node: usize) -> Option<usize> {
        let roles = &self.tariffs.roles;
        roles.nodes.get(node).map(|&row| roles.presolved.origins[row])
    }
}

/// The columns of an arc, with their values under a choice.
pub fn values(arc: &Tariff, choice: Choice) -> impl Iterator<Item = (usize, f64)> {
    let own = arc.own_columns.iter().copied().zip(arc.bands[choice.band].tier.values.iter().copied());
    own.chain(arc.flow.map(|(column, per_unit)| (column, per_unit * choice.amount as f64)))
}

/// The choices that some optimum may need. A mixture needs all the amounts of its band.
fn undominated_cells(
    arc: &Tariff,
    grid: Option<Grid>,
    is_reversed: bool,
    mixes: bool,
    is_as_good: impl Fn(Choice, Choice) -> bool,
) -> Vec<CellEnds> {
    let amounts = |band: &Band| match grid.filter(|_| arc.step.is_none()) {
        Some(grid) => grid.cells(arc, band, is_reversed),
        None => {
            let all = (band.least..=band.most).filter(|amount| amount % arc.step.unwrap_or(1) == 0);
            all.map(|amount| [amount; 2]).collect()
        }
    };
    let is_dominated = |choice: Choice| {
        let own = &arc.bands[choice.band];
        let covers = |band: &Band, [least, most]: [i64; 2]| band.least <= least && most <= band.most;
        let needs = |band: &Band| if mixes { [band.least, band.most] } else { [choice.amount; 2] };
        // Bands differ by the same terms at every amount, so in a mixture all of one go or none.
        let at = |band| Choice { band, amount: if mixes { 0 } else { choice.amount } };
        arc.bands.iter().enumerate().filter(|other| other.0 != choice.band).any(|(index, band)| {
            let is_tie = || covers(own, needs(band)) && is_as_good(at(choice.band), at(index));
            covers(band, needs(own))
                && is_as_good(at(index), at(choice.band))
                && (index < choice.band || !is_tie())
        })
    };
    let all = arc.bands.iter().enumerate().flat_map(|(band, own)| {
        amounts(own).into_iter().map(move |ends| ends.map(|amount| Choice { band, amount }))
    });
    // No band ends within a cell, so what dominates one amount of it dominates all.
    all.filter(|cell| !is_dominated(cell[0])).collect()
}
