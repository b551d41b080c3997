//! From the bytes of tables to their text. Unlike in a model, a wrong guess here would garble the names.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};

use crate::io::text::{evident_encoding, plain};

/// The encoding with this label, or with the name that Windows gives it.
pub fn encoding_named(label: &str) -> Result<&'static Encoding, String> {
    let label = label.to_lowercase();
    let label = match label.as_str() {
        "cp874" => "windows-874",
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        other => other,
    };
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("expected a name such as utf-8, windows-1250, shift_jis or gbk".into())
}

/// Guesses one code page for all files. They name the same sites, and more text gives a better guess.
pub fn guess<'a>(files: impl Iterator<Item = &'a [u8]>) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    for bytes in files.filter(|bytes| evident_encoding(bytes).is_none()) {
        detector.feed(bytes, false);
        detector.feed(b"\n", false);
    }
    detector.feed(b"", true);
    detector.guess(None, Utf8Detection::Deny)
}

/// Whether the text is UTF-8 but for a few bytes, which no code page would read as it was meant.
pub fn is_damaged_utf8(bytes: &[u8]) -> bool {
    let letters = |text: &str| text.chars().filter(|c| !c.is_ascii()).count();
    let sound: usize = bytes.utf8_chunks().map(|chunk| letters(chunk.valid())).sum();
    let broken: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    broken > 0 && sound >= 2 * broken
}

/// The text of the named file. An error gives the first row that is not in this encoding.
pub fn decode(file: &str, bytes: &[u8], encoding: &'static Encoding) -> Result<String, String> {
    let (text, encoding, has_errors) = encoding.decode(bytes);
    if !has_errors {
        return Ok(text.into_owned());
    }
    let before = text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default();
    let remedy = if encoding == UTF_8 { "type it again" } else { "save the file as UTF-8" };
    let (row, name) = (plain(&format!("{before}.")).lines().count(), encoding.name());
    Err(format!("{file}, row {row}: a character is not in {name}; {remedy}, or pass the right --encoding"))
}
