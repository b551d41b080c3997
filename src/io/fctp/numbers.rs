//! From a file's text to its numbers.

use crate::io::formulation::checked_value;

const COMMENT_MARKS: [&str; 4] = ["#", "//", "%", "!"];

#[derive(Debug, PartialEq)]
pub struct ParseError {
    pub line: usize,
    pub cause: String,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Number {
    pub value: f64,
    pub line: usize,
}

/// The numbers of a text, one line at a time, so that an error is found without reading on.
pub fn numbers(text: &str) -> impl Iterator<Item = Result<Number, ParseError>> {
    let lines = text.split('\n').flat_map(|line| line.trim_end_matches('\r').split('\r'));
    let mut reader = LineReader::default();
    lines.zip(1..).flat_map(move |(text, line)| {
        let data = reader.data(text, line);
        let numbers = tokens(data.as_ref().map_or("", |&data| data)).map(move |token| parse(token, line));
        data.err().map(Err).into_iter().chain(numbers)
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
    /// The part of the line that holds numbers. It is empty for a title or a comment.
    fn data<'a>(&mut self, line: &'a str, number: usize) -> Result<&'a str, ParseError> {
        let line = COMMENT_MARKS.iter().fold(line, |line, mark| line.split(mark).next().unwrap_or(line));
        let is_number = |token: &str| token.parse::<f64>().is_ok();
        // Before the data any line with a word is a title; within it, only one that starts with a word.
        let starts_with_word = tokens(line).next().is_none_or(|first| {
            !is_number(first) && !first.starts_with(|c: char| c.is_ascii_digit() || "+-.\u{2212}".contains(c))
        });
        let is_label = starts_with_word && tokens(line).filter(|token| is_number(token)).count() <= 1;
        if is_label || (!self.in_data && !tokens(line).all(is_number)) {
            return Ok("");
        }

        let is_tight = |w: &[u8]| w[1] == b',' && w[0].is_ascii_digit() && w[2].is_ascii_digit();
        let has_tight_comma = line.as_bytes().windows(3).any(is_tight);
        self.tight_comma = self.tight_comma.or(has_tight_comma.then_some(number));
        // The line with the two sizes is often typed by hand, in another style than the rest.
        let is_sizes = !self.in_data && tokens(line).count() <= 2;
        self.other_separators |= !is_sizes && line.split(',').any(|field| tokens(field).count() > 1);
        self.in_data = true;
        if let Some(line) = self.tight_comma.filter(|_| self.other_separators) {
            let cause = "a comma inside a number is ambiguous: write a decimal comma as a point, and no thousands separators";
            return Err(ParseError { line, cause: cause.into() });
        }
        Ok(line)
    }
}

fn tokens(line: &str) -> impl Iterator<Item = &str> {
    let separates = |c: char| c.is_whitespace() || ",;\"\u{1a}\u{feff}\u{200b}".contains(c);
    line.split(separates).filter(|token| !token.is_empty())
}

fn parse(token: &str, line: usize) -> Result<Number, ParseError> {
    let value = token.parse().ok().filter(|value: &f64| !value.is_nan()).ok_or("is not a number");
    value.and_then(checked_value).map(|value| Number { value, line }).map_err(|cause| {
        let shown: String = token.chars().take(30).flat_map(char::escape_debug).collect();
        ParseError { line, cause: format!("`{shown}` {cause}") }
    })
}
