//! An LP as a value that can be saved: its columns, its rows and its basis, without the inverse.

use std::sync::Arc;

use super::form::{Constraint, Count, Form};
use super::matrix::kept;
use super::{Domain, Lp, Tight, Workspace};
use crate::cuts::forest::Graph;
use crate::methods::levels::cuts::{CutReader, LevelCut, SavedCut};
use crate::methods::levels::model::LevelModel;

/// Checkpoints hold this and its parts, so new variants of their enums must come last.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct SavedLp {
    /// A bit for each level of the model, which is set if it is a column.
    columns: Vec<u8>,
    /// The levels that are basic, fixed or at 1, in ascending order.
    marks: Vec<Mark>,
    /// The rows after the nodes' balance rows.
    rows: Vec<SavedRow>,
    /// The tight rows, each with its direction.
    tights: Vec<(u32, i8)>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
struct Mark {
    level: u32,
    domain: Domain,
    status: BasisStatus,
}

#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
enum BasisStatus {
    Zero,
    One,
    Basic,
}

#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
enum SavedRow {
    Cut(SavedCut),
    /// The index of one of the model's side rows.
    Side(u32),
    Count {
        count: Count,
        lower: f64,
        upper: f64,
        is_cut: bool,
    },
}

impl SavedLp {
    fn has(&self, id: u32) -> bool {
        self.columns[id as usize / 8] >> (id % 8) & 1 == 1
    }

    pub fn level_ids(&self) -> Vec<u32> {
        (0..8 * self.columns.len() as u32).filter(|&id| self.has(id)).collect()
    }

    /// Estimates the bytes that the saved LP holds.
    pub fn memory(&self) -> usize {
        self.columns.len() + 8 * self.marks.len() + 130 * self.rows.len()
    }
}

impl Lp {
    pub fn saved(&self, model: &LevelModel) -> SavedLp {
        let (mut columns, mut marks) = (vec![0; model.levels.len().div_ceil(8)], Vec::new());
        for (column, (level, &domain)) in self.levels().iter().zip(&self.domains).enumerate() {
            let status = match (self.is_basic[column], self.is_at_one(column)) {
                (true, _) => BasisStatus::Basic,
                (_, true) => BasisStatus::One,
                _ if domain == Domain::Zero => continue,
                _ => BasisStatus::Zero,
            };
            columns[level.id as usize / 8] |= 1 << (level.id % 8);
            marks.extend((status != BasisStatus::Zero).then_some(Mark { level: level.id, domain, status }));
        }
        marks.sort_unstable_by_key(|mark| mark.level);
        let row = |&Constraint { ref form, lower, upper, is_cut }: &Constraint| {
            Some(match form.clone() {
                Form::Balance { .. } => return None,
                Form::Count(count) => SavedRow::Count { count, lower, upper, is_cut },
                Form::Rounding(cut) => SavedRow::Cut(LevelCut::Rounding(cut).saved()),
                Form::Cells(cut) => SavedRow::Cut(LevelCut::Cells(cut).saved()),
                Form::Forest(cut) => SavedRow::Cut(LevelCut::Forest(cut).saved()),
                Form::Side { row, .. } => SavedRow::Side(
                    model.sides.iter().take_while(|side| !Arc::ptr_eq(side, &row)).count() as u32,
                ),
            })
        };
        let rows = self.rows.iter().filter_map(|own| row(&own.constraint)).collect();
        let tights = self.tights.iter().map(|tight| (tight.row, tight.direction as i8)).collect();
        SavedLp { columns, marks, rows, tights }
    }

    /// Restores a saved LP from the first LP of its problem. Returns `None` if a cut fails its certificate.
    pub fn restored(
        &self,
        model: &LevelModel,
        graph: Option<&Graph>,
        saved: &SavedLp,
        reader: &mut CutReader,
        workspace: &mut Workspace,
    ) -> Option<Self> {
        let (columns, numbers) = self.columns.without(|column| saved.has(self.levels()[column].id));
        let mut constraints: Vec<Constraint> = self.rows.iter().map(|row| row.constraint.clone()).collect();
        for row in &saved.rows {
            constraints.push(match *row {
                SavedRow::Cut(ref cut) => Constraint::cut(reader.read(model, graph, cut)?),
                SavedRow::Side(side) => Constraint::side(model.sides.get(side as usize)?),
                SavedRow::Count { count, lower, upper, is_cut } => {
                    Constraint { form: Form::Count(count), lower, upper, is_cut }
                }
            });
        }
        let mark = |level: u32| match saved.marks.binary_search_by_key(&level, |mark| mark.level) {
            Ok(index) => saved.marks[index],
            Err(_) => Mark { level, domain: Domain::Free, status: BasisStatus::Zero },
        };
        let marks: Vec<Mark> = columns.levels.iter().map(|level| mark(level.id)).collect();
        let direction = |mark: &Mark| match (mark.domain, mark.status) {
            (Domain::Free, BasisStatus::Zero) => 1.0,
            (Domain::Free, BasisStatus::One) => -1.0,
            _ => 0.0,
        };
        let tight = |&(row, direction): &(u32, i8)| Tight { row, dual: 0.0, direction: direction.into() };
        let mut lp = Self {
            rows: constraints.into_iter().map(|row| Arc::new(columns.row(row, model))).collect(),
            costs: Arc::new(kept(&self.costs, &numbers)),
            perturbation: self.perturbation,
            domains: marks.iter().map(|mark| mark.domain).collect(),
            directions: marks.iter().map(direction).collect(),
            reduced_costs: vec![0.0; marks.len()],
            is_basic: marks.iter().map(|mark| mark.status == BasisStatus::Basic).collect(),
            basics: Vec::new(),
            tights: saved.tights.iter().map(tight).collect(),
            inverse: Default::default(),
            objective: 0.0,
            history: Default::default(),
            columns: Arc::new(columns),
        };
        lp.invert(workspace);
        Some(lp)
    }
}
