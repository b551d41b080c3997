//! From a file's text to its numbers.

use crate::io::formulation::MAX_VALUE;

const COMMENT_MARKS: [&str; 4] = ["#", "//", "%", "!"];

/// What is wrong, and on which line.
#[derive(Debug, PartialEq)]
pub struct Fault {
    pub line: usize,
    pub cause: String,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Number {
    pub value: f64,
    pub line: usize,
}

/// The numbers of a text, one line at a time, so that a fault is found without reading on.
pub fn numbers(text: &str) -> impl Iterator<Item = Result<Number, Fault>> {
    let lines = text.split('\n').flat_map(|line| line.trim_end_matches('\r').split('\r'));
    let mut reader = LineReader::default();
    lines.zip(1..).filter_map(move |(line, number)| reader.data(line, number).transpose()).flat_map(|data| {
        let (fault, data) = match data {
            Ok(data) => (None, Some(data)),
            Err(fault) => (Some(Err(fault)), None),
        };
        fault.into_iter().chain(
            data.into_iter().flat_map(|(data, line)| tokens(data).map(move |token| parse(token, line))),
        )
    })
}

#[derive(Default)]
struct LineReader {
    in_data: bool,
    /// The first line with a comma between two digits.
    tight_comma: Option<usize>,
    /// Whether some line separates its numbers by anything but commas.
    other_separators: bool,
}

impl LineReader {
    /// The part of the line that holds numbers, if any does.
    fn data<'a>(&mut self, line: &'a str, number: usize) -> Result<Option<(&'a str, usize)>, Fault> {
        let line = COMMENT_MARKS.iter().fold(line, |line, mark| line.split(mark).next().unwrap_or(line));
        let is_number = |token: &str| token.parse::<f64>().is_ok();
        // Before the data any line with a word is a title; within it, only one that starts with a word.
        let starts_with_word = tokens(line).next().is_none_or(|first| {
            !is_number(first) && !first.starts_with(|c: char| c.is_ascii_digit() || "+-.\u{2212}".contains(c))
        });
        let is_label = starts_with_word && tokens(line).filter(|token| is_number(token)).count() <= 1;
        if is_label || (!self.in_data && !tokens(line).all(is_number)) {
            return Ok(None);
        }

        let has_tight_comma = line
            .as_bytes()
            .windows(3)
            .any(|w| w[1] == b',' && w[0].is_ascii_digit() && w[2].is_ascii_digit());
        self.tight_comma = self.tight_comma.or(has_tight_comma.then_some(number));
        // The line with the two sizes is often typed by hand, in another style than the rest.
        let is_sizes = !self.in_data && tokens(line).count() <= 2;
        self.other_separators |= !is_sizes && line.split(',').any(|field| tokens(field).count() > 1);
        self.in_data = true;
        match self.tight_comma.filter(|_| self.other_separators) {
            Some(line) => Err(Fault { line, cause: "a comma inside a number is ambiguous: write a decimal comma as a point, and no thousands separators".into() }),
            None => Ok(Some((line, number))),
        }
    }
}

fn tokens(line: &str) -> impl Iterator<Item = &str> {
    let separates = |c: char| c.is_whitespace() || ",;\"\u{1a}\u{feff}\u{200b}".contains(c);
    line.split(separates).filter(|token| !token.is_empty())
}

fn parse(token: &str, line: usize) -> Result<Number, Fault> {
    let cause = match token.parse::<f64>() {
        Ok(value) if (0.0..MAX_VALUE).contains(&value) => return Ok(Number { value: value + 0.0, line }),
        Ok(value) if value < 0.0 => "is negative",
        Ok(value) if value >= MAX_VALUE => "is too large: values must be below 1e15",
        _ => "is not a number",
    };
    let shown: String = token.chars().take(30).flat_map(char::escape_debug).collect();
    Err(Fault { line, cause: format!("`{shown}` {cause}") })
}
