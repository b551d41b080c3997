//! Numbers as people write them, with either decimal mark.
//!
//! Only one mark before exactly three digits can be read in two ways. It is a decimal mark if the other
//! numbers of the table say so, and is never taken for a thousands separator unless the user does.

use unicode_normalization::UnicodeNormalization;

use super::header::{is_in, is_unit, words};
use super::sheet::{Cell, Sheet};
use crate::io::formulation::checked_value;

const CURRENCIES: [char; 8] = ['$', '€', '£', '¥', '₹', '₽', '₩', '₺'];
const NO_LIMIT: [&str; 8] = ["inf", "+inf", "infinity", "infinite", "unlimited", "no limit", "none", "∞"];
/// In a tableau, these say that there is no lane. Textbooks write M for a prohibitive cost.
const NO_LANE: &str = "x n/a na m";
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
    if text.starts_with(|c: char| c.is_ascii_alphabetic()) {
        return [None; 2];
    } else if text.bytes().all(|byte| byte.is_ascii_digit()) {
        return [text.parse().ok(); 2];
    }
    [Decimal::Point, Decimal::Comma].map(|decimal| decimal.read(text))
}

pub fn is_number(cell: &Cell) -> bool {
    cell.number.is_some() || readings(&cell.text) != [None, None]
}

/// Whether the cell is a number, or a formula that should have given one.
pub fn holds_value(cell: &Cell) -> bool {
    is_number(cell) || cell.placeholder.is_some()
}

/// The cell's value if it is a number, by the smaller reading where there are two. This serves only to tell a layout.
pub fn likely_value(cell: &Cell) -> Option<f64> {
    cell.number.or_else(|| readings(&cell.text).into_iter().flatten().reduce(f64::min))
}

/// Whether the cell names a unit and nothing else, as `EUR/t` and `(units)` do.
pub fn is_unit_name(cell: &Cell) -> bool {
    !is_dash(cell) && !is_number(cell) && words(&cell.text).iter().all(|word| is_unit(word) || word == "km")
}

pub fn is_no_lane(cell: &Cell) -> bool {
    is_dash(cell) || is_in(NO_LANE, &cell.text)
}

/// The degrees of a latitude or longitude, which are at most `limit` in size. A letter may give the hemisphere.
/// Thousands do not occur, so any mark is a decimal mark.
pub fn degrees(cell: &Cell, limit: f64, [positive, negative]: [char; 2]) -> Option<f64> {
    let text = cell.text.nfkc().collect::<String>().to_uppercase().replace(',', ".").replace('\u{2212}', "-");
    let sign = if text.contains(negative) { -1.0 } else { 1.0 };
    let parsed =
        || text.trim_matches([positive, negative, '°', ' ']).parse::<f64>().ok().map(|value| sign * value);
    cell.number.or_else(parsed).filter(|value| value.abs() <= limit)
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
    NO_LIMIT.iter().any(|word| word.eq_ignore_ascii_case(&cell.text))
}

pub fn is_zero(cell: &Cell) -> bool {
    cell.number.map_or_else(|| readings(&cell.text).contains(&Some(0.0)), |number| number == 0.0)
}

/// Whether the cell is a dash, which says the same as an empty one.
pub fn is_dash(cell: &Cell) -> bool {
    cell.text.chars().all(|c| DASHES.contains(&c))
}

/// Reads the numbers of one sheet.
#[derive(Clone, Copy)]
pub struct Numbers {
    stated: Option<Decimal>,
    /// The mark that all unmistakable numbers have.
    evident: Option<Decimal>,
}

impl Numbers {
    /// `cells` are those that should hold numbers.
    pub fn new<'a>(sheet: &Sheet, cells: impl Iterator<Item = &'a Cell>, stated: Option<Decimal>) -> Self {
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
        Self { stated, evident }
    }

    /// The value of a cell, which is never negative. An error completes a sentence about the cell.
    pub fn read(&self, cell: &Cell) -> Result<f64, String> {
        Ok(checked_value(cell.number.map_or_else(|| self.parse(&cell.text), Ok)?)?)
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
