//! The LP's matrix, stored so that a row of a set of nodes is short.
//!
//! A *slot* is a node and an amount that leaves it. Each level has a slot at either end, and its
//! coefficient in a row is the sum of three entries: those of its slots, and one of its own. A cut
//! then needs an entry for each amount at its nodes, and corrections for the arcs inside.

use std::ops::Range;

use super::form::{Constraint, Count, Form, leaving};
use super::inverse::add_multiple;
use crate::methods::levels::model::{Level, LevelModel};

/// So many values of a dense row take as long as one entry of a sparse one.
const DENSE_SPEED: usize = 6;

/// The levels that are still in the LP. Entries are numbered with the columns first, then the slots.
#[derive(Debug)]
pub struct Columns {
    /// The columns, sorted by tail and then by id.
    pub levels: Vec<Level>,
    /// The entries of each level's two slots.
    pub ends: Vec<[u32; 2]>,
    /// The slots, sorted by node and then by amount.
    pub slots: Vec<Slot>,
    first_slot: Vec<u32>,
    first_column: Vec<u32>,
}

#[derive(Debug, Clone, Copy)]
pub struct Slot {
    pub node: u32,
    pub amount: i32,
    /// The number of levels that have this slot.
    levels: u32,
}

/// A constraint with its entries.
#[derive(Debug)]
pub struct Row {
    pub constraint: Constraint,
    /// The entries that `values` belong to. A dense row has no indices, and a value for each column.
    indices: Vec<u32>,
    values: Vec<f64>,
    /// An upper bound on the sum of the absolute values of all columns' three entries.
    pub weight: f64,
}

impl Columns {
    pub fn new(nodes: usize, mut levels: Vec<Level>) -> Self {
        levels.sort_by_key(|level| (level.tail, level.id));
        let keys = |level: &Level| [level.tail, level.head].map(|node| (node, leaving(level, node)));
        let mut sorted: Vec<(u32, i32)> = levels.iter().flat_map(keys).collect();
        sorted.sort_unstable();
        sorted.dedup();
        let entry = |key| (levels.len() + sorted.partition_point(|&other| other < key)) as u32;
        let ends = levels.iter().map(|level| keys(level).map(entry)).collect();
        let slots = sorted.iter().map(|&(node, amount)| Slot { node, amount, levels: 0 }).collect();
        Self::indexed(nodes, levels, ends, slots)
    }

    fn indexed(nodes: usize, levels: Vec<Level>, ends: Vec<[u32; 2]>, mut slots: Vec<Slot>) -> Self {
        ends.iter().flatten().for_each(|&entry| slots[entry as usize - levels.len()].levels += 1);
        let first_slot = starts(nodes, slots.iter().map(|slot| slot.node));
        let first_column = starts(nodes, levels.iter().map(|level| level.tail));
        Self { levels, ends, slots, first_slot, first_column }
    }

    /// Returns the columns to keep, and the new number of each entry: `u32::MAX` for one that is gone.
    pub fn without(&self, keep: impl Fn(usize) -> bool) -> (Self, Vec<u32>) {
        let count = self.levels.len();
        let kept: Vec<usize> = (0..count).filter(|&column| keep(column)).collect();
        let mut numbers = vec![u32::MAX; self.entries()];
        for (new, &old) in kept.iter().enumerate() {
            numbers[old] = new as u32;
            self.ends[old].iter().for_each(|&entry| numbers[entry as usize] = 0);
        }
        let mut slots = Vec::new();
        for (slot, number) in self.slots.iter().zip(&mut numbers[count..]).filter(|pair| *pair.1 == 0) {
            *number = (kept.len() + slots.len()) as u32;
            slots.push(Slot { levels: 0, ..*slot });
        }
        let levels = kept.iter().map(|&old| self.levels[old]).collect();
        let ends = kept.iter().map(|&old| self.ends[old].map(|entry| numbers[entry as usize])).collect();
        (Self::indexed(self.nodes(), levels, ends, slots), numbers)
    }

    pub fn nodes(&self) -> usize {
        self.first_slot.len() - 1
    }

    pub fn entries(&self) -> usize {
        self.levels.len() + self.slots.len()
    }

    fn slots_of(&self, node: u32) -> Range<usize> {
        self.first_slot[node as usize] as usize..self.first_slot[node as usize + 1] as usize
    }

    fn leaving(&self, node: u32) -> Range<usize> {
        self.first_column[node as usize] as usize..self.first_column[node as usize + 1] as usize
    }

    /// The columns of an arc, given one of its levels.
    fn of_arc(&self, level: &Level) -> Range<usize> {
        let range = self.leaving(level.tail);
        let before =
            |arc: u32| range.start + self.levels[range.clone()].partition_point(|other| other.arc < arc);
        before(level.arc)..before(level.arc + 1)
    }

    pub fn row(&self, constraint: Constraint, model: &LevelModel) -> Row {
        let mut row = Row { constraint, indices: Vec::new(), values: Vec::new(), weight: 0.0 };
        match row.constraint.form.clone() {
            Form::Balance { node, scale } => {
                self.add_slots(&mut row, node, |amount| scale * f64::from(amount))
            }
            Form::Count(Count::Slot { node, amount }) => {
                self.add_slots(&mut row, node, |own| (own == amount).into())
            }
            Form::Count(count @ Count::Arc { arc, .. }) => {
                for column in self.of_arc(&model.levels_of(arc)[0]) {
                    row.push(column, count.includes(&self.levels[column]).into(), 1);
                }
            }
            Form::Rounding(cut) => {
                for &node in cut.nodes() {
                    self.add_slots(&mut row, node, |amount| cut.at(amount));
                    for column in self.leaving(node).filter(|&column| cut.contains(self.levels[column].head))
                    {
                        let amount = leaving(&self.levels[column], node);
                        row.push(column, -(cut.at(amount) + cut.at(-amount)), 1);
                    }
                }
            }
            Form::Side { row: side, scale } if side.entries.len() < self.levels.len() / 16 => {
                for &(id, value) in &side.entries {
                    let key = (model.levels[id as usize].tail, id);
                    if let Ok(column) = self.levels.binary_search_by_key(&key, |level| (level.tail, level.id))
                    {
                        row.push(column, scale * value, 1);
                    }
                }
            }
            Form::Cells(cut) => self.add_columns(&mut row, |level| cut.coefficient(level)),
            Form::Forest(cut) => self.add_columns(&mut row, |level| cut.coefficient(level)),
            form => self.add_columns(&mut row, |level| form.coefficient(level)),
        }
        row
    }

    fn add_columns(&self, row: &mut Row, value: impl Fn(&Level) -> f64) {
        let values: Vec<f64> = self.levels.iter().map(value).collect();
        if DENSE_SPEED * values.iter().filter(|&&value| value != 0.0).count() < values.len() {
            values.into_iter().enumerate().for_each(|(column, value)| row.push(column, value, 1));
        } else {
            (row.weight, row.values) = (values.iter().map(|value| value.abs()).sum(), values);
        }
    }

    fn add_slots(&self, row: &mut Row, node: u32, value: impl Fn(i32) -> f64) {
        for index in self.slots_of(node) {
            let slot = &self.slots[index];
            row.push(self.levels.len() + index, value(slot.amount), slot.levels);
        }
    }
}

impl Row {
    #[inline]
    fn push(&mut self, entry: usize, value: f64, columns: u32) {
        if value != 0.0 {
            self.indices.push(entry as u32);
            self.values.push(value);
            self.weight += value.abs() * f64::from(columns);
        }
    }

    fn is_dense(&self) -> bool {
        self.indices.len() < self.values.len()
    }

    /// The work counted for one pass over the row.
    pub fn work(&self) -> usize {
        if self.is_dense() { self.values.len() / DENSE_SPEED } else { self.indices.len() }
    }

    /// The size of the row in bytes.
    pub fn memory(&self) -> usize {
        4 * self.indices.len() + 8 * self.values.len()
    }

    #[inline]
    pub fn coefficient(&self, column: usize, level: &Level) -> f64 {
        if self.is_dense() { self.values[column] } else { self.constraint.form.coefficient(level) }
    }

    /// The row over the entries that [`Columns::without`] keeps.
    pub fn renumbered(&self, numbers: &[u32]) -> Self {
        if self.is_dense() {
            let (constraint, values) = (self.constraint.clone(), kept(&self.values, numbers));
            return Self { constraint, indices: Vec::new(), values, weight: self.weight };
        }
        let (mut indices, mut values, mut length) = (self.indices.clone(), self.values.clone(), 0);
        for (&index, &value) in self.indices.iter().zip(&self.values) {
            (indices[length], values[length]) = (numbers[index as usize], value);
            length += usize::from(numbers[index as usize] != u32::MAX);
        }
        indices.truncate(length);
        values.truncate(length);
        Self { constraint: self.constraint.clone(), indices, values, weight: self.weight }
    }

    /// Adds a multiple of the row to a vector of entries.
    #[inline]
    pub fn add_to(&self, entries: &mut [f64], factor: f64) {
        if self.is_dense() {
            return add_multiple(entries, &self.values, factor);
        }
        for (&index, &value) in self.indices.iter().zip(&self.values) {
            entries[index as usize] += factor * value;
        }
    }
}

/// The values of the columns that [`Columns::without`] keeps.
pub fn kept<T: Copy>(values: &[T], numbers: &[u32]) -> Vec<T> {
    let (mut kept, mut length) = (values.to_vec(), 0);
    for (&value, &number) in values.iter().zip(numbers) {
        kept[length] = value;
        length += usize::from(number != u32::MAX);
    }
    kept.truncate(length);
    kept
}

/// Where each node starts in a list that is sorted by node, and the list's length.
fn starts(nodes: usize, sorted: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut starts = vec![0; nodes + 1];
    sorted.for_each(|node| starts[node as usize + 1] += 1);
    (0..nodes).for_each(|node| starts[node + 1] += starts[node]);
    starts
}
