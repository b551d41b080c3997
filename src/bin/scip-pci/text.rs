//! From a file to its text, however it was packed and saved.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::bufread::MultiGzDecoder;

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

/// The file's content, unpacked if it is gzipped.
pub fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    let mut file = BufReader::new(File::open(path)?);
    Ok(if file.fill_buf()?.starts_with(&GZIP_MAGIC) {
        Box::new(MultiGzDecoder::new(file))
    } else {
        Box::new(file)
    })
}

/// Numbers are ASCII in every code page, so a wrong guess at one can garble only comments and names.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let zeros = |offset| bytes.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    let encoding = match Encoding::for_bom(bytes) {
        Some((encoding, _)) => encoding,
        None if 4 * zeros(1) > bytes.len() => UTF_16LE,
        None if 4 * zeros(0) > bytes.len() => UTF_16BE,
        None if std::str::from_utf8(bytes).is_ok() => UTF_8,
        None => WINDOWS_1252,
    };
    encoding.decode(bytes).0
}

/// The text with line feeds as line ends, also at its end, and with plain spaces.
pub fn plain(text: &str) -> String {
    // DOS marked the end of a file with Ctrl-Z.
    let text = text.trim_end_matches('\x1a').replace("\r\n", "\n");
    let simple = |c| match c {
        '\r' => '\n',
        '\u{a0}' | '\u{202f}' => ' ',
        '\u{2212}' => '-',
        other => other,
    };
    let last_line_end = (!text.ends_with(['\n', '\r'])).then_some('\n');
    text.chars().map(simple).chain(last_line_end).collect()
}
