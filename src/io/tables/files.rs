//! From files to sheets.

use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8};

use super::header::{is_in, words};
use super::sheet::{MAX_BYTES, Messages, Sheet};
use super::workbook::{self, is_workbook};
use super::{delimited, encoding};
use crate::io::text::{self, evident_encoding, split_name};

/// The extensions of tables. The content decides how one is read.
pub const EXTENSIONS: [&str; 7] = ["csv", "tsv", "xlsx", "xlsm", "xls", "xlsb", "ods"];
/// The names that spreadsheet programs give a new sheet, before its number.
const DEFAULT_NAMES: &str = "sheet tabelle feuil feuille hoja foglio blad planilha arkusz data";

pub struct File {
    /// What messages call it.
    pub path: String,
    pub is_workbook: bool,
    pub sheets: Vec<Sheet>,
}

/// The tables in a folder, by name. Hidden files and the lock files of spreadsheet programs are left out.
pub fn in_folder(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut paths = folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    paths.retain(|path| {
        let (stem, extension) = split_name(path);
        path.is_file() && EXTENSIONS.contains(&extension.as_str()) && !stem.starts_with(['.', '~'])
    });
    paths.sort();
    Ok(paths)
}

/// Without a `code_page` for the files that are not in Unicode, one is guessed.
pub fn open(
    paths: &[&Path],
    code_page: Option<&'static Encoding>,
    messages: &mut Messages,
) -> Result<Vec<File>, String> {
    let content = |path: &&Path| {
        text::unpacked(path, MAX_BYTES).map_err(|error| format!("{}: {error}", path.display()))
    };
    let contents = paths.iter().map(content).collect::<Result<Vec<_>, _>>()?;
    let guess = code_page.unwrap_or_else(|| {
        encoding::guess(contents.iter().map(Vec::as_slice).filter(|bytes| !is_workbook(bytes)))
    });
    let mut files = Vec::new();
    for (path, bytes) in paths.iter().zip(contents) {
        let (stem, path, is_workbook) = (split_name(path).0, path.display().to_string(), is_workbook(&bytes));
        let sheets = if is_workbook {
            sheets_of(&path, &stem, &bytes, messages)?
        } else {
            let encoding = match evident_encoding(&bytes).or(code_page) {
                Some(encoding) => encoding,
                None if encoding::is_damaged_utf8(&bytes) => UTF_8,
                None => {
                    messages.notes.push(format!(
                        "{path}: read as {}; if the names look wrong, pass --encoding",
                        guess.name()
                    ));
                    guess
                }
            };
            vec![delimited::read(path.clone(), &stem, &encoding::decode(&path, &bytes, encoding)?)?]
        };
        files.push(File { path, is_workbook, sheets });
    }
    Ok(files)
}

fn sheets_of(path: &str, stem: &str, bytes: &[u8], messages: &mut Messages) -> Result<Vec<Sheet>, String> {
    let (mut sheets, mut failures) = (Vec::new(), Vec::new());
    for sheet in workbook::read(path, bytes)? {
        sheet.map_or_else(|cause| failures.push(cause), |sheet| sheets.push(sheet));
    }
    // Beside the two tables by their own names, a sheet that cannot be read is unlikely to matter.
    let has = |name: &str| sheets.iter().any(|sheet| sheet.name.eq_ignore_ascii_case(name));
    match failures.first() {
        Some(cause) if !(has("lanes") && has("sites")) => return Err(cause.clone()),
        _ => messages
            .warnings
            .extend(failures.into_iter().map(|cause| format!("a sheet is not used: {cause}"))),
    }
    // A file for each table, such as demand.xlsx, has its caption in the file's name.
    let is_default =
        |name: &str| is_in(DEFAULT_NAMES, words(name).concat().trim_end_matches(char::is_numeric));
    if let [only] = &mut sheets.iter_mut().filter(|sheet| !sheet.rows().is_empty()).collect::<Vec<_>>()[..]
        && is_default(&only.name)
    {
        only.name = stem.into();
    }
    Ok(sheets)
}
