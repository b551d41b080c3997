//! Numbers, names and tables as text, for terminals, CSV and SVG.

use anyhow::Result;
use comfy_table::{CellAlignment, Table, presets};

/// A table without borders, whose columns from `first_number` on are aligned to the right.
pub fn table(rows: &[Vec<String>], first_number: usize) -> String {
    let mut table = Table::new();
    table.load_preset(presets::NOTHING).add_rows(rows);
    for (index, column) in table.column_iter_mut().enumerate() {
        let alignment = if index < first_number { CellAlignment::Left } else { CellAlignment::Right };
        column.set_padding((0, 2)).set_cell_alignment(alignment);
    }
    table.trim_fmt()
}

/// A table as CSV. Its names must have passed through [`csv_text`].
pub fn csv(rows: &[Vec<String>]) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    rows.iter().try_for_each(|row| writer.write_record(row))?;
    Ok(writer.into_inner()?)
}

pub fn with_header<'a>(
    header: impl IntoIterator<Item = &'a str>,
    rows: impl Iterator<Item = Vec<String>>,
) -> Vec<Vec<String>> {
    std::iter::once(header.into_iter().map(String::from).collect()).chain(rows).collect()
}

/// Escapes a name for a CSV file, since a spreadsheet would run one that looks like a formula.
pub fn csv_text(name: &str) -> String {
    format!("{}{name}", if name.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" })
}

/// Escapes a name for an SVG file.
pub fn xml_text(name: &str) -> String {
    let is_forbidden = |c: char| c.is_control() || c == '\u{fffe}' || c == '\u{ffff}';
    name.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(is_forbidden, " ")
}

/// A number without trailing zeros, or a dash. It has ten significant digits, or up to fifteen if it takes
/// those to reach the hundredths.
pub fn number(value: impl Into<Option<f64>>) -> String {
    value.into().map_or("-".into(), |value| (significant(value, digits(value, 10)) + 0.0).to_string())
}

/// A number for people to read: it has six significant digits, or more if it takes those to reach the hundredths.
pub fn short_number(value: f64) -> String {
    number(significant(value, digits(value, 6)))
}

/// The significant digits that reach a value's hundredths, but at least `least` and at most fifteen.
fn digits(value: f64, least: usize) -> usize {
    (value.abs().log10() as usize).saturating_add(3).clamp(least, 15)
}

/// Rounds to this many significant digits.
pub fn significant(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// A share in percent, with three significant digits.
pub fn percent(share: f64) -> String {
    format!("{}%", number(significant(100.0 * share, 3)))
}

/// Joins words as in "A, B and C". A long list ends with a count of the rest.
pub fn enumeration(words: &[impl AsRef<str>]) -> String {
    const SHOWN: usize = 10;
    let mut shown: Vec<String> = words.iter().take(SHOWN).map(|word| word.as_ref().to_owned()).collect();
    shown.extend((words.len() > SHOWN).then(|| format!("{} more", words.len() - SHOWN)));
    match shown.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} and {last}", rest.join(", ")),
        _ => shown.concat(),
    }
}

/// The difference of two bounds as a share of the larger one.
pub fn relative_gap(a: f64, b: f64) -> f64 {
    (a - b).abs() / a.abs().max(b.abs()).max(1e-9)
}
