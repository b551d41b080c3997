//! Model files on their way to SCIP's readers.
//!
//! Those readers know only 8-bit text with line feeds, and the LP reader takes whatever it does not
//! understand for a comment before the model. So the text is made plain and checked first.

use std::io::Read;
use std::path::Path;

use tempfile::NamedTempFile;

use super::text;

/// Formats that are a single file of text. Others go to SCIP as they are.
const TEXT_FORMATS: [&str; 9] = ["lp", "rlp", "pip", "mps", "cip", "opb", "wbo", "cnf", "fzn"];
const OBJECTIVE_WORDS: [&str; 6] = ["min", "minimum", "minimize", "max", "maximum", "maximize"];
const CONSTRAINT_WORDS: [&str; 5] = ["subject", "such", "st", "st.", "s.t."];

/// Checks that the file holds a whole model. Returns a plain copy if SCIP cannot read the file itself.
pub fn prepare(path: &Path, format: &str) -> Result<Option<NamedTempFile>, String> {
    if !TEXT_FORMATS.contains(&format) {
        return Ok(None);
    }
    let mut bytes = Vec::new();
    text::open(path).and_then(|mut file| file.read_to_end(&mut bytes)).map_err(|error| error.to_string())?;
    let plain = text::plain(&text::decode(&bytes));
    check(&plain, format)?;
    // A pipe can be read only once.
    if plain.as_bytes() == bytes && path.is_file() {
        return Ok(None);
    }
    let copy = NamedTempFile::new().and_then(|copy| std::fs::write(&copy, plain).map(|()| Some(copy)));
    copy.map_err(|error| format!("cannot write a plain copy for SCIP: {error}"))
}

fn check(text: &str, format: &str) -> Result<(), String> {
    if text.trim().is_empty() {
        return Err("the file is empty".into());
    }
    if text.contains('\0') {
        return Err("the file holds NUL bytes; save it as text in UTF-8".into());
    }
    match format {
        "lp" | "rlp" | "pip" => check_lp(text),
        "mps" => check_mps(text),
        "cip" if !text.lines().any(|line| line.trim() == "END") => Err(cut_short("END")),
        _ => Ok(()),
    }
}

fn cut_short(last_word: &str) -> String {
    format!(
        "the model has no `{last_word}` line, so the file may be cut short; if it is whole, add that line"
    )
}

fn check_lp(text: &str) -> Result<(), String> {
    let lines = text.lines().zip(1..).map(|(line, number)| (line.split('\\').next().unwrap_or(line), number));
    // A word before a colon names a row, whatever it spells.
    let words = lines.flat_map(|(line, number)| {
        let is_name =
            move |word: &str| line.split(':').rev().skip(1).any(|part| part.trim_end().ends_with(word));
        line.split_whitespace().map(move |word| (word, number, is_name))
    });
    let is_one_of =
        |word: &str, keywords: &[&str]| keywords.iter().any(|keyword| word.eq_ignore_ascii_case(keyword));
    let find = |keywords: &'static [&str]| {
        let matches =
            words.clone().filter(move |(word, _, is_name)| is_one_of(word, keywords) && !is_name(word));
        matches.map(|(_, line, _)| line)
    };
    let (first, line, _) = words.clone().next().ok_or("the file holds only comments")?;
    let constraints = find(&CONSTRAINT_WORDS).next().unwrap_or(usize::MAX);
    if find(&OBJECTIVE_WORDS).next().is_none_or(|objective| objective > constraints)
        && !is_one_of(first, &CONSTRAINT_WORDS)
    {
        let first: String = first.chars().take(40).collect();
        return Err(format!(
            "line {line}: expected `Minimize` or `Maximize`, found `{}`",
            first.escape_debug()
        ));
    }
    match find(&["end"]).take(2).collect::<Vec<usize>>()[..] {
        [] => Err(cut_short("End")),
        [first, _] => {
            Err(format!("line {first}: `End` stops the model here, but the file has another further on"))
        }
        _ => Ok(()),
    }
}

fn check_mps(text: &str) -> Result<(), String> {
    if text.lines().all(|line| line.starts_with('*') || line.trim().is_empty()) {
        return Err("the file holds only comments".into());
    }
    if text.lines().rev().any(|line| line.starts_with("ENDATA")) { Ok(()) } else { Err(cut_short("ENDATA")) }
}
