//! Numbers as people write them, with either decimal mark.
//!
//! Only one mark before exactly three digits can be read in two ways. It is a decimal mark if the other
//! numbers of the table say so, and is never taken for a thousands separator unless the user does.

use unicode_normalization::UnicodeNormalization;

use super::header::is_unit;
use super::sheet::{Cell, Sheet, quoted};
use crate::io::formulation::checked_value;

const CURRENCIES: [char; 8] = ['$', '€', '£', '¥', '₹', '₽', '₩', '₺'];
const NO_LIMIT: [&str; 5] = ["inf", "infinity", "unlimited", "none", "∞"];
const DASHES: [char; 6] = ['-', '\u{2010}', '\u{2013}', '\u{2014}', '\u{2212}', '\u{ff0d}'];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Decimal {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

impl Decimal {
    /// The number, if the text is one with this decimal mark.
    fn read(self, text: &str) -> Option<f64> {
        let (mark, other) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let text: String = text.nfkc().map(|c| if c == '\u{2212}' { '-' } else { c }).collect();
        let text = text.trim_matches(CURRENCIES).trim();
        let (whole, fraction) = text.split_once(mark).unwrap_or((text, ""));
        let groups: Vec<&str> = whole.split([other, ' ', '\'', '\u{2019}']).collect();
        if let [first, ref middle @ .., last] = groups[..] {
            let first = first.trim_start_matches(['-', '+']);
            let is_digits = |group: &str, lengths: &[usize]| {
                lengths.contains(&group.len()) && group.bytes().all(|byte| byte.is_ascii_digit())
            };
            // India groups by two, but for the last three digits.
            let is_even = [3, 2].iter().any(|&length| middle.iter().all(|group| is_digits(group, &[length])));
            if !(is_digits(first, &[1, 2, 3]) && !first.starts_with('0') && is_even && is_digits(last, &[3]))
            {
                return None;
            }
        }
        let point = if text.contains(mark) { "." } else { "" };
        let plain = format!("{}{point}{fraction}", groups.concat());
        // The parser would also take `inf` and `nan`.
        plain.parse().ok().filter(|_| plain.contains(|c: char| c.is_ascii_digit()))
    }
}

/// The value of the text with a decimal point, and with a decimal comma.
fn readings(text: &str) -> [Option<f64>; 2] {
    [Decimal::Point, Decimal::Comma].map(|decimal| decimal.read(text))
}

pub fn is_number(cell: &Cell) -> bool {
    cell.number.is_some() || readings(&cell.text) != [None, None]
}

/// Whether the cell is a number, alone or with a unit as in `20 t`, `5%` or `EUR 400`.
pub fn is_quantity(cell: &Cell) -> bool {
    let text =
        cell.text.split_once(' ').filter(|(first, _)| is_unit(first)).map_or(&*cell.text, |pair| pair.1);
    let number = text.trim_end_matches(|c: char| !c.is_numeric() && c != ' ');
    is_number(cell) || readings(number) != [None, None]
}

/// Whether the cell says in a word that there is no limit.
pub fn is_unlimited(cell: &Cell) -> bool {
    NO_LIMIT.contains(&cell.text.to_lowercase().as_str())
}

pub fn is_zero(cell: &Cell) -> bool {
    cell.number.map_or_else(|| readings(&cell.text).contains(&Some(0.0)), |number| number == 0.0)
}

/// Whether the cell is a dash, which says the same as an empty one.
pub fn is_dash(cell: &Cell) -> bool {
    cell.text.chars().all(|c| DASHES.contains(&c))
}

/// Reads the numbers of one sheet.
pub struct Numbers<'a> {
    sheet: &'a Sheet,
    stated: Option<Decimal>,
    /// The mark that all unmistakable numbers have.
    evident: Option<Decimal>,
}

impl<'a> Numbers<'a> {
    /// `cells` are those that should hold numbers.
    pub fn new<'b>(sheet: &'a Sheet, cells: impl Iterator<Item = &'b Cell>, stated: Option<Decimal>) -> Self {
        let (mut has_point, mut has_comma) = (false, false);
        for cell in cells.filter(|cell| cell.number.is_none() && cell.text.contains(['.', ','])) {
            let [point, comma] = readings(&cell.text).map(|value| value.is_some());
            has_point |= point && !comma;
            has_comma |= comma && !point;
        }
        let evident = match (has_point, has_comma) {
            (true, false) => Some(Decimal::Point),
            (false, true) => Some(Decimal::Comma),
            // Where the comma is the decimal mark, programs put something else between cells.
            (false, false) if sheet.separator == Some(b',') => Some(Decimal::Point),
            _ => None,
        };
        Self { sheet, stated, evident }
    }

    /// The value of a cell that holds `what`. It is never negative.
    pub fn read(&self, row: usize, cell: &Cell, what: &str) -> Result<f64, String> {
        let value = cell.number.map_or_else(|| self.parse(&cell.text), Ok);
        let value = value.and_then(|value| Ok(checked_value(value)?));
        value.map_err(|cause| self.sheet.at_row(row, format!("the {what} {} {cause}", quoted(&cell.text))))
    }

    fn parse(&self, text: &str) -> Result<f64, String> {
        match (readings(text), self.stated) {
            ([None, None], _) => Err("is not a number".into()),
            (_, Some(decimal)) => {
                decimal.read(text).ok_or("has another decimal mark than --decimal says".into())
            }
            // The mark is a decimal mark in the smaller reading, and a thousands separator in the larger.
            ([Some(point), Some(comma)], None) if point != comma => match self.evident {
                Some(Decimal::Point) if point < comma => Ok(point),
                Some(Decimal::Comma) if comma < point => Ok(comma),
                _ => Err(format!(
                    "is ambiguous: pass --decimal point if it is {point}, or --decimal comma if it is {comma}"
                )),
            },
            ([Some(value), _] | [_, Some(value)], None) => Ok(value),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_spelling_has_its_readings() {
        let (point, comma, both) = (|x| [Some(x), None], |x| [None, Some(x)], |x| [Some(x); 2]);
        for (text, expected) in [
            ("12", both(12.0)),
            ("１２", both(12.0)),
            ("1e3", both(1e3)),
            ("1 234", both(1234.0)),
            ("2.5", point(2.5)),
            ("0.125", point(0.125)),
            ("1234.567", point(1234.567)),
            ("$1,234.50", point(1234.5)),
            ("1'234.5", point(1234.5)),
            ("12,34,567", point(1_234_567.0)),
            ("2,5 €", comma(2.5)),
            ("1,25E+3", comma(1250.0)),
            ("1.234,5", comma(1234.5)),
            ("1.234.567", comma(1_234_567.0)),
            ("1,234", [Some(1234.0), Some(1.234)]),
            ("1.234", [Some(1.234), Some(1234.0)]),
        ] {
            assert_eq!(readings(text), expected, "{text}");
        }
        for text in ["nan", "inf", "1 2", "1.2.3", "1,2,3", "01.02.2024", "5%", "12 t", "-", ".", "$"] {
            assert_eq!(readings(text), [None, None], "{text}");
        }
    }
}
