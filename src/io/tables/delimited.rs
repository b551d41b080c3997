//! A table as text, with commas, semicolons, tabs or bars between its cells.

use super::header::is_known_title;
use super::sheet::Sheet;
use crate::io::text::plain;

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// The separator is guessed from this many lines.
const SAMPLE: usize = 200;

pub fn read(place: String, name: &str, text: &str) -> Result<Sheet, String> {
    let text = plain(text);
    let separator = declared_separator(&text).unwrap_or_else(|| likeliest_separator(&text));
    let mut sheet = Sheet::new(place, name, Some(separator));
    let text = with_regular_quotes(&text, separator.into())
        .map_err(|row| sheet.at_row(row, "a quotation mark opens a cell here, and none closes it"))?;
    for (record, row) in reader(&text, separator).records().zip(1..) {
        let record = record.map_err(|error| sheet.at_row(row, error))?;
        for (column, field) in record.iter().enumerate().filter(|(_, field)| !field.is_empty()) {
            sheet.push(row, column, record.len(), field, None, None)?;
        }
    }
    Ok(sheet)
}

fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes())
}

/// Excel takes a first line such as `sep=;`.
fn declared_separator(text: &str) -> Option<u8> {
    let separator = text.trim_start_matches('"').strip_prefix("sep=")?.bytes().next();
    separator.filter(|separator| SEPARATORS.contains(separator))
}

/// The separator that sets most known titles apart. Counting marks would mistake decimal commas for it.
fn likeliest_separator(text: &str) -> u8 {
    let sample = &text[..text.split_inclusive('\n').take(SAMPLE).map(str::len).sum()];
    let score = |&separator: &u8| {
        let records: Vec<csv::StringRecord> = reader(sample, separator).records().flatten().collect();
        let split = || records.iter().filter(|record| record.len() > 1);
        (split().flatten().filter(|field| is_known_title(field)).count(), split().count())
    };
    SEPARATORS.into_iter().rev().max_by_key(score).unwrap_or(b',')
}

/// The text without spaces before an opening quote, which would make it part of the cell, and without empty
/// lines, which would not be counted as rows. Fails with the row of a quote that would swallow all the rest.
fn with_regular_quotes(text: &str, separator: char) -> Result<String, usize> {
    #[derive(Clone, Copy, PartialEq)]
    enum At {
        Start,
        Bare,
        Quoted,
        /// The end of a quoted cell, or the first half of a doubled quote.
        Quote,
    }
    let (mut result, mut at, mut row) = (String::with_capacity(text.len()), At::Start, 1);
    for c in text.chars() {
        at = match (at, c) {
            (At::Quoted, '"') => At::Quote,
            (At::Quoted, _) | (At::Start | At::Quote, '"') => At::Quoted,
            (At::Start, ' ') => continue,
            (_, '\n') => {
                result.extend((at == At::Start).then_some(' '));
                row += 1;
                At::Start
            }
            _ if c == separator => At::Start,
            _ => At::Bare,
        };
        result.push(c);
    }
    if at == At::Quoted { Err(row) } else { Ok(result) }
}
