//! The value of a cell under its title, with a word on what a workbook may store differently from how it looks.
//!
//! Only the cells that are read matter. Merged titles, and formulas for totals, are common and harmless.

use super::header::is_in;
use super::numbers::{Numbers, degrees, is_dash, is_unlimited};
use super::sheet::{Cell, Messages, Placeholder, Sheet, letters, quoted};
use super::titles::Title;

const RECALCULATE: &str = "open the workbook in a spreadsheet program, recalculate all formulas, and save it";
const YES: &str = "yes y true 1 1.0 x ✓ ja oui si";
const NO: &str = "no n false 0 0.0 nein non none n/a na";

/// What is said only once for a table.
#[derive(PartialEq)]
enum Doubt {
    Formula,
    MergedAmount,
    Merged,
    Position,
}

/// Reads the cells of one table.
pub struct Values<'a, 'm> {
    sheet: &'a Sheet,
    numbers: Numbers,
    said: Vec<Doubt>,
    pub messages: &'m mut Messages,
}

impl<'a, 'm> Values<'a, 'm> {
    pub fn new(sheet: &'a Sheet, numbers: Numbers, messages: &'m mut Messages) -> Self {
        Self { sheet, numbers, said: Vec::new(), messages }
    }

    fn say(&mut self, doubt: Doubt, row: usize, cause: impl FnOnce() -> String) {
        if !self.said.contains(&doubt) {
            let list =
                if doubt == Doubt::Merged { &mut self.messages.notes } else { &mut self.messages.warnings };
            list.push(self.sheet.at_row(row, cause()));
            self.said.push(doubt);
        }
    }

    /// Refuses a formula that was never calculated, and warns of one that may not have been.
    pub fn check_formula(&mut self, row: usize, cell: &Cell) -> Result<(), String> {
        let formula = || format!("the formula in {}{row}", letters(cell.column));
        match cell.placeholder {
            Some(Placeholder::Certain) => {
                let cause =
                    format!("{} was never calculated, so its value is unknown; {RECALCULATE}", formula());
                return Err(self.sheet.at_row(row, cause));
            }
            Some(Placeholder::Possible) => self.say(Doubt::Formula, row, || {
                format!(
                    "{} is read as its saved value 0, which may be a placeholder; if it is, {RECALCULATE}",
                    formula()
                )
            }),
            None => {}
        }
        Ok(())
    }

    /// The value of the cell that is shown in this row and column. A dash has none.
    pub fn read(
        &mut self,
        title: Title,
        (row, column): (usize, usize),
        cell: &Cell,
    ) -> Result<Option<f64>, String> {
        self.check_formula(row, cell)?;
        let sheet = self.sheet;
        let about = |cause: &str| format!("the {} {} {cause}", title.name(), quoted(&cell.text));
        let value = match title {
            _ if is_dash(cell) => return Ok(None),
            Title::Supply | Title::Capacity if is_unlimited(cell) => return Ok(Some(f64::INFINITY)),
            Title::SingleSource if is_in(YES, &cell.text) => return Ok(Some(1.0)),
            Title::SingleSource if is_in(NO, &cell.text) => return Ok(Some(0.0)),
            Title::SingleSource => return Err(sheet.at_row(row, about("is neither yes nor no"))),
            Title::Latitude | Title::Longitude => {
                let (limit, sides) =
                    if title == Title::Latitude { (90.0, ['N', 'S']) } else { (180.0, ['E', 'W']) };
                let value = degrees(cell, limit, sides);
                if value.is_none() {
                    let cause = format!(
                        "is not in decimal degrees from -{limit} to {limit}, so the site has no position"
                    );
                    self.say(Doubt::Position, row, || about(&cause));
                }
                return Ok(value);
            }
            Title::ShortageCost if is_unlimited(cell) => return Ok(None),
            Title::OpeningCost
            | Title::HandlingCost
            | Title::Minimum
            | Title::TruckCost
            | Title::TruckSize
                if is_in("no none n/a na", &cell.text) =>
            {
                return Ok(None);
            }
            _ => self.numbers.read(cell).map_err(|cause| sheet.at_row(row, about(&cause)))?,
        };
        if let Some(merge) = sheet.merge_over(row, column).filter(|_| value > 0.0) {
            let is_amount = matches!(title, Title::Supply | Title::Demand);
            self.say(if is_amount { Doubt::MergedAmount } else { Doubt::Merged }, row, || {
                let cause = about(
                    "holds for each of them. If it is their total, unmerge them and give each its share",
                );
                format!("the cells {merge} are merged, so {cause}")
            });
        }
        Ok(Some(value))
    }
}
