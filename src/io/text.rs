//! Text files, gzipped or not and in any encoding.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::bufread::MultiGzDecoder;
use flate2::write::GzEncoder;

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

fn has_gzip_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}

/// The file's name without `.gz` and its extension, and that extension in lower case.
pub fn split_name(path: &Path) -> (String, String) {
    let path = if has_gzip_extension(path) { path.with_extension("") } else { path.to_owned() };
    let text = |part: Option<&std::ffi::OsStr>| part.unwrap_or_default().to_string_lossy().into_owned();
    (text(path.file_stem()), text(path.extension()).to_lowercase())
}

/// The bytes of the text, gzipped if the path ends in `.gz`.
pub fn packed_for(path: &Path, text: String) -> io::Result<Vec<u8>> {
    if !has_gzip_extension(path) {
        return Ok(text.into_bytes());
    }
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(text.as_bytes())?;
    encoder.finish()
}

/// The file's content, unpacked if it is gzipped.
pub fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    let mut file = BufReader::new(File::open(path)?);
    Ok(if file.fill_buf()?.starts_with(&GZIP_MAGIC) {
        Box::new(MultiGzDecoder::new(file))
    } else {
        Box::new(file)
    })
}

/// The file's unpacked bytes. More than `limit` of them are an error.
pub fn unpacked(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    let too_long = || io::Error::other(format!("the content is longer than {} MiB", limit >> 20));
    // Measuring first keeps an absurd file from being held in memory. A pipe can be read only once.
    if path.is_file() && io::copy(&mut open(path)?.take(limit + 1), &mut io::sink())? > limit {
        return Err(too_long());
    }
    let mut bytes = Vec::new();
    open(path)?.take(limit + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limit { Err(too_long()) } else { Ok(bytes) }
}

/// The Unicode encoding of the bytes, or `None` if they are in some code page.
pub fn evident_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |offset| bytes.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    match Encoding::for_bom(bytes) {
        Some((encoding, _)) => Some(encoding),
        None if 4 * zeros(1) > bytes.len() => Some(UTF_16LE),
        None if 4 * zeros(0) > bytes.len() => Some(UTF_16BE),
        None => std::str::from_utf8(bytes).is_ok().then_some(UTF_8),
    }
}

/// Numbers are ASCII in every code page, so a wrong guess at one can garble only comments and names.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    evident_encoding(bytes).unwrap_or(WINDOWS_1252).decode(bytes).0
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
