//! What a table holds beyond the cells that are read, and whether the plan can be trusted without it.
//!
//! A charge that the model lacks makes the cost wrong, so it is refused. A rule or a number that may or may not
//! change the plan gets a warning. Other text gets a note.

use std::collections::BTreeMap;

use super::header::{
    CAPACITY, FIXED_COST, HANDLING_COST, LABEL, MINIMUM, PRODUCT, SINGLE_SOURCE, TRUCK_COST, UNIT_COST,
};
use super::numbers::{is_dash, is_number, is_quantity, is_unlimited, is_zero};
use super::sheet::{Cell, Messages, Row, Sheet, letters, quoted, tidy};
use super::workbook::Workbook;

/// A message lists at most this many names.
const SHOWN: usize = 10;
/// A column with one of these words may switch lanes or sites off.
const SWITCHES: &str = "yes no y n true false closed inactive blocked forbidden disabled";
/// In the column of a charge or a rule, these say that there is none.
const DENIALS: &str = "no n false none n/a na";

/// What a table's rows stand for.
#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    Lanes,
    Sites,
}

enum Verdict {
    Harmless,
    Doubtful,
    Charge { first_row: usize, remedy: &'static str },
}

/// Judges each column of these rows that is not read, whether or not it has a title.
pub fn check_columns(
    sheet: &Sheet,
    subject: Subject,
    header: &Row,
    rows: &[&Row],
    is_read: impl Fn(usize) -> bool,
    messages: &mut Messages,
) -> Result<(), String> {
    let titled = header.cells.iter().filter(|title| !is_read(title.column));
    let mut columns: BTreeMap<_, Vec<_>> = titled.map(|title| (title.column, Vec::new())).collect();
    // Before the first title stand the rows' numbers, as data frames write them.
    let is_unused = |cell: &&Cell| cell.column >= header.cells[0].column && !is_read(cell.column);
    for row in rows {
        for cell in row.cells.iter().filter(is_unused).filter(|cell| !is_dash(cell)) {
            columns.entry(cell.column).or_default().push((row.number, cell));
        }
    }
    let (mut harmless, mut doubtful) = (Vec::new(), Vec::new());
    for (column, cells) in columns {
        let title = header.get(column).map(|title| title.text.as_str());
        let name = title.map_or_else(|| format!("{} (no title)", letters(column)), quoted);
        match judge(subject, title.unwrap_or_default(), &cells) {
            Verdict::Harmless => harmless.extend(title.map(quoted)),
            Verdict::Doubtful => doubtful.push(name),
            Verdict::Charge { first_row, remedy } => {
                let cause = format!(
                    "the column {name} holds a charge that the model cannot take, so the plan's cost would be \
                     wrong. {remedy}; or delete the column to plan without it"
                );
                return Err(sheet.at_row(first_row, cause));
            }
        }
    }
    if !harmless.is_empty() {
        messages.notes.push(format!("{}: columns not used: {}", sheet.place, listed(&harmless)));
    }
    if !doubtful.is_empty() {
        let cause = format!(
            "these columns are not used, so the plan ignores any cost or rule in them: {}. Delete those that do \
             not matter, and check the plan against the others",
            listed(&doubtful)
        );
        messages.warnings.push(sheet.at_row(header.number, cause));
    }
    Ok(())
}

/// Warns of a labelled number in the rows before a header, such as a truck's size or another table.
pub fn check_rows(sheet: &Sheet, rows: &[&Row], messages: &mut Messages) {
    if let Some(row) = rows.iter().find(|row| row.cells[1..].iter().any(is_number)) {
        let cause = "this row stands before a header and is not used, so the plan ignores its numbers. Delete it \
                     if they do not matter";
        messages.warnings.push(sheet.at_row(row.number, cause));
    }
}

/// Warns of a workbook's sheets that hold numbers and are not among those used.
pub fn check_sheets(workbook: &mut Workbook, used: &[Sheet], messages: &mut Messages) {
    let mut names = workbook.names();
    names.retain(|name| used.iter().all(|sheet| sheet.place != workbook.place(name)));
    // `--sites` replaces this sheet on purpose.
    names.retain(|name| !tidy(name).eq_ignore_ascii_case("sites"));
    names.retain(|name| workbook.has_numbers(name));
    if !names.is_empty() {
        let names: Vec<String> = names.iter().map(|name| quoted(&tidy(name))).collect();
        messages.warnings.push(format!(
            "{}: these sheets are not used, so the plan ignores their numbers: {}. Delete those that do not \
             matter, and check the plan against the others",
            workbook.file,
            listed(&names)
        ));
    }
}

/// Whether this is plainly the title of a site's charge or rule, and so no name of a site.
pub fn is_rule(title: &str) -> bool {
    remedy_for_charge(Subject::Sites, title).is_some()
        || [CAPACITY, MINIMUM].iter().any(|rule| rule.fits_clearly(title))
}

fn remedy_for_charge(subject: Subject, title: &str) -> Option<&'static str> {
    let is_handling = HANDLING_COST.fits(title);
    match subject {
        Subject::Sites if FIXED_COST.fits_clearly(title) => Some(
            "In tables of lanes and sites, split the site in two and make this the fixed cost of a lane between \
             the halves",
        ),
        Subject::Sites if is_handling || UNIT_COST.fits_clearly(title) => {
            Some("Add it to the unit cost of each lane that leaves the site")
        }
        Subject::Lanes if is_handling => Some("Add it to the lane's unit cost"),
        Subject::Lanes if TRUCK_COST.fits(title) => Some(
            "List the lane once for each truck, with this as its fixed cost and the truck's size as its capacity",
        ),
        _ => None,
    }
}

/// `cells` are the column's values, each with its row.
fn judge(subject: Subject, title: &str, cells: &[(usize, &Cell)]) -> Verdict {
    let is_among =
        |words: &str, cell: &Cell| words.split(' ').any(|word| word.eq_ignore_ascii_case(&cell.text));
    let applies = |cell: &Cell| cell.placeholder.is_some() || !(is_zero(cell) || is_among(DENIALS, cell));
    let any = |test: &dyn Fn(&Cell) -> bool| cells.iter().any(|(_, cell)| test(cell));
    let is_doubtful = if let Some(remedy) = remedy_for_charge(subject, title) {
        if let Some(&(first_row, _)) = cells.iter().find(|(_, cell)| is_quantity(cell) && !is_zero(cell)) {
            return Verdict::Charge { first_row, remedy };
        }
        any(&applies)
    } else if MINIMUM.fits(title) || SINGLE_SOURCE.fits(title) {
        any(&applies)
    } else if CAPACITY.fits(title) {
        any(&|cell| !is_unlimited(cell))
    } else if PRODUCT.fits(title) {
        any(&|cell| cell.text != cells[0].1.text)
    } else if LABEL.fits(title) || title == "#" {
        false
    } else {
        any(&|cell| is_quantity(cell) || cell.placeholder.is_some() || is_among(SWITCHES, cell))
    };
    if is_doubtful { Verdict::Doubtful } else { Verdict::Harmless }
}

fn listed(names: &[String]) -> String {
    let rest = if names.len() > SHOWN { " and more" } else { "" };
    format!("{}{rest}", names[..names.len().min(SHOWN)].join(", "))
}
