//! What a table holds beyond the cells that are read, and whether the plan can be trusted without it.
//!
//! A charge that the model lacks makes the cost wrong, so it is refused. A rule or a number that may or may not
//! change the plan gets a warning. Other text gets a note.

use std::collections::BTreeMap;

use super::header::{Keys, Match, is_in};
use super::numbers::{is_dash, is_number, is_quantity, is_unlimited, is_zero};
use super::sheet::{Cell, Messages, Row, Sheet, letters, quoted};
use super::titles::Title;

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

impl std::fmt::Display for Subject {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(if *self == Self::Lanes { "lanes" } else { "sites" })
    }
}

enum Verdict {
    Harmless,
    Doubtful,
    Charge { first_row: usize, remedy: &'static str },
}

/// Judges each column of these rows that is not read, whether or not it has a title. The header is given by its row,
/// and by the title of each column.
pub fn check_columns(
    sheet: &Sheet,
    subject: Subject,
    (header, titles): (usize, BTreeMap<usize, &str>),
    rows: &[Row],
    is_read: impl Fn(usize) -> bool,
    messages: &mut Messages,
) -> Result<(), String> {
    let titled = titles.keys().filter(|&&column| !is_read(column));
    let mut columns: BTreeMap<_, Vec<_>> = titled.map(|&column| (column, Vec::new())).collect();
    for row in rows {
        for cell in row.cells.iter().filter(|cell| !is_read(cell.column) && !is_dash(cell)) {
            columns.entry(cell.column).or_default().push((row.number, cell));
        }
    }
    let (mut harmless, mut doubtful) = (Vec::new(), Vec::new());
    for (column, cells) in columns {
        let title = titles.get(&column).copied();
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
        messages.warnings.push(sheet.at_row(header, cause));
    }
    Ok(())
}

/// Warns of a labelled number in the rows before a header, such as a truck's size or another table.
pub fn check_rows(sheet: &Sheet, rows: &[Row], messages: &mut Messages) {
    let cause = "this row stands before a header and is not used, so the plan ignores its numbers. Delete it \
                 if they do not matter";
    warn_of_numbers(sheet, rows, cause, messages);
}

/// Warns of a table that is not used, on a sheet with others that are.
pub fn check_block(sheet: &Sheet, rows: &[Row], messages: &mut Messages) {
    let cause = "this row belongs to no table that is used, so the plan ignores its numbers. Delete them if they \
                 do not matter";
    warn_of_numbers(sheet, rows, cause, messages);
}

fn warn_of_numbers(sheet: &Sheet, rows: &[Row], cause: &str, messages: &mut Messages) {
    let first = rows.iter().find(|row| row.cells[1..].iter().any(is_number));
    messages.warnings.extend(first.map(|row| sheet.at_row(row.number, cause)));
}

/// Warns of sheets or files that hold numbers and are not used. `place` is their workbook, if they are sheets.
pub fn warn_of_sheets(place: Option<&str>, names: &[&str], messages: &mut Messages) {
    if !names.is_empty() {
        let subject = place.map_or("These files".into(), |file| format!("{file}: these sheets"));
        messages.warnings.push(format!(
            "{subject} are not used, so the plan ignores their numbers: {}. Delete those that do not matter, and \
             check the plan against the others",
            listed(&names.iter().map(|name| quoted(name)).collect::<Vec<_>>())
        ));
    }
}

/// A site's charge is left over only if another column has the same meaning.
fn remedy_for_charge(subject: Subject, title: &str) -> Option<&'static str> {
    let is_handling = Title::HandlingCost.fits_clearly(title);
    match subject {
        Subject::Sites if Title::OpeningCost.fits_clearly(title) => {
            Some("Add it to the site's one opening cost")
        }
        Subject::Sites if is_handling => Some("Add it to the site's one handling cost"),
        Subject::Lanes if is_handling && !Title::UnitCost.fits(title) => {
            Some("Add it to the lane's unit cost, or give it in the table of sites")
        }
        _ => None,
    }
}

/// `cells` are the column's values, each with its row.
fn judge(subject: Subject, title: &str, cells: &[(usize, &Cell)]) -> Verdict {
    let applies = |cell: &Cell| cell.placeholder.is_some() || !(is_zero(cell) || is_in(DENIALS, &cell.text));
    let any = |test: &dyn Fn(&Cell) -> bool| cells.iter().any(|(_, cell)| test(cell));
    let is_doubtful = if let Some(remedy) = remedy_for_charge(subject, title) {
        if let Some(&(first_row, _)) = cells.iter().find(|(_, cell)| is_quantity(cell) && !is_zero(cell)) {
            return Verdict::Charge { first_row, remedy };
        }
        any(&applies)
    } else if Title::Minimum.fits(title) || Title::SingleSource.fits(title) {
        any(&applies)
    } else if Title::Capacity.fits(title) {
        any(&|cell| !is_unlimited(cell))
    } else if Title::Product.fits(title) || Title::Period.fits(title) {
        any(&|cell| cell.text != cells[0].1.text)
    } else if [Title::Label, Title::Name, Title::From, Title::To].iter().any(|own| is_label(*own, title))
        || title == "#"
    {
        false
    } else {
        any(&|cell| is_quantity(cell) || cell.placeholder.is_some() || is_in(SWITCHES, &cell.text))
    };
    if is_doubtful { Verdict::Doubtful } else { Verdict::Harmless }
}

/// Whether a title is that of an id. `customer_id` is one, but `Customers` may be a count.
fn is_label(kind: Title, title: &str) -> bool {
    match Keys::of(title).matches(kind) {
        found if kind == Title::Label => found.is_some(),
        found => matches!(found, Some(Match::Extended(_) | Match::VagueExtended(_))),
    }
}

fn listed(names: &[String]) -> String {
    let rest = if names.len() > SHOWN { " and more" } else { "" };
    format!("{}{rest}", names[..names.len().min(SHOWN)].join(", "))
}
