//! Networks in the user's own tables: lanes and sites as CSV or as a workbook, or the textbook tableau.
//!
//! Bytes become sheets of cells, and those a network. Each error names the file, the row and the cause.

mod delimited;
mod encoding;
mod header;
mod lists;
mod name_index;
mod network;
mod numbers;
mod sheet;
mod stored;
mod tableau;
mod unused;
mod workbook;

use std::io::Read;
use std::path::Path;

pub use encoding::encoding_named;
use encoding_rs::{Encoding, UTF_8};
use header::Layout;
use lists::{LANE_LAYOUT, SITE_LAYOUT};
use network::Network;
pub use numbers::Decimal;
pub use sheet::Messages;
use sheet::{MAX_BYTES, Sheet, quoted, tidy};
use workbook::{Workbook, is_workbook};

use crate::io::text::{self, evident_encoding};

/// The extensions of tables. The content decides how one is read.
/// The last three only get the advice to save as .xlsx.
pub const EXTENSIONS: [&str; 7] = ["csv", "tsv", "xlsx", "xlsm", "xls", "xlsb", "ods"];

pub struct Options<'a> {
    /// The table of sites, if it has a file of its own.
    pub sites: Option<&'a Path>,
    pub decimal: Option<Decimal>,
    /// The code page of files that are not in Unicode. Without it, one is guessed.
    pub encoding: Option<&'static Encoding>,
}

pub fn read(path: &Path, options: &Options, messages: &mut Messages) -> Result<Network, String> {
    let (mut workbooks, mut sheets) = (Vec::new(), Vec::new());
    match open(path, options, messages)? {
        (main, Some(sites)) => {
            sheets.push(main.require(&LANE_LAYOUT, &mut workbooks)?);
            sheets.push(sites.require(&SITE_LAYOUT, &mut workbooks)?);
        }
        (File::Text(sheet), None) => return read_alone(&sheet, options, messages),
        (File::Workbook(mut workbook), None) => {
            if let Some(lanes) = find_sheet(&mut workbook, &LANE_LAYOUT)? {
                sheets.extend([lanes, File::Workbook(workbook).require(&SITE_LAYOUT, &mut workbooks)?]);
            } else {
                let sheet = only_sheet(&mut workbook, "a tableau", tableau::fits)?;
                sheets.push(sheet.ok_or_else(|| no_sheet(&workbook, &LANE_LAYOUT))?);
                workbooks.push(*workbook);
            }
        }
    }
    workbooks.dedup_by(|a, b| a.file == b.file);
    workbooks.into_iter().for_each(|mut workbook| unused::check_sheets(&mut workbook, &sheets, messages));
    match &sheets[..] {
        [lanes, sites] => lists::read(lanes, sites, options.decimal, messages),
        _ => tableau::read(&sheets[0], options.decimal, messages),
    }
}

/// Whether a file that was taken for something else has the titles of a table.
pub fn resembles(path: &Path) -> bool {
    const START: u64 = 1 << 20;
    let mut bytes = Vec::new();
    // A pipe can be read only once.
    path.is_file()
        && text::open(path).and_then(|file| file.take(START).read_to_end(&mut bytes)).is_ok()
        && delimited::read(String::new(), &text::decode(&bytes))
            .is_ok_and(|sheet| LANE_LAYOUT.fits(&sheet) || tableau::fits(&sheet))
}

/// One sheet is a whole network only as a tableau.
fn read_alone(sheet: &Sheet, options: &Options, messages: &mut Messages) -> Result<Network, String> {
    let cause = if LANE_LAYOUT.fits(sheet) {
        "this is a table of lanes; pass the table of sites (name, supply, demand) with --sites FILE"
    } else if tableau::fits(sheet) {
        return tableau::read(sheet, options.decimal, messages);
    } else if SITE_LAYOUT.fits(sheet) {
        "this is a table of sites; give the table of lanes as the file, and this one with --sites"
    } else if sheet.rows().is_empty() {
        "it is empty"
    } else {
        "found neither a header with `from`, `to`, `unit cost` and `fixed cost`, nor tableaux titled `Unit cost` and `Fixed cost`"
    };
    Err(format!("{}: {cause}", sheet.place))
}

enum File {
    Text(Sheet),
    Workbook(Box<Workbook>),
}

impl File {
    /// The sheet that should hold such a table. If the file is a workbook, it is added to `workbooks`.
    fn require(self, layout: &Layout, workbooks: &mut Vec<Workbook>) -> Result<Sheet, String> {
        match self {
            Self::Text(sheet) => Ok(sheet),
            Self::Workbook(mut workbook) => {
                let sheet = find_sheet(&mut workbook, layout)?.ok_or_else(|| no_sheet(&workbook, layout));
                workbooks.push(*workbook);
                sheet
            }
        }
    }
}

/// Opens the main file and the file of sites.
fn open(path: &Path, options: &Options, messages: &mut Messages) -> Result<(File, Option<File>), String> {
    let content = |path: &Path| {
        let name = path.display().to_string();
        text::unpacked(path, MAX_BYTES).map_err(|error| format!("{name}: {error}")).map(|bytes| (name, bytes))
    };
    let (main, sites) = (content(path)?, options.sites.map(content).transpose()?);
    let texts = [&main].into_iter().chain(&sites).map(|file| &file.1[..]).filter(|bytes| !is_workbook(bytes));
    let code_page = options.encoding.unwrap_or_else(|| encoding::guess(texts));
    let mut parse = |(name, bytes): (String, Vec<u8>)| {
        if is_workbook(&bytes) {
            return Ok(File::Workbook(Box::new(Workbook::open(name, bytes)?)));
        }
        let encoding = match evident_encoding(&bytes).or(options.encoding) {
            Some(encoding) => encoding,
            None if encoding::is_damaged_utf8(&bytes) => UTF_8,
            None => {
                let advice = "if the names look wrong, pass --encoding";
                messages.notes.push(format!("{name}: read as {}; {advice}", code_page.name()));
                code_page
            }
        };
        let text = encoding::decode(&name, &bytes, encoding)?;
        delimited::read(name, &text).map(File::Text)
    };
    Ok((parse(main)?, sites.map(parse).transpose()?))
}

/// The sheet with the table's name, or else the only one with its header.
fn find_sheet(workbook: &mut Workbook, layout: &Layout) -> Result<Option<Sheet>, String> {
    let names = workbook.names();
    match names.iter().find(|name| tidy(name).eq_ignore_ascii_case(layout.kind)) {
        Some(name) => workbook.sheet(name).map(Some),
        None => only_sheet(workbook, &format!("the {}", layout.kind), |sheet| {
            layout.fits(sheet) && !tableau::fits(sheet)
        }),
    }
}

fn only_sheet(
    workbook: &mut Workbook,
    what: &str,
    fits: impl Fn(&Sheet) -> bool,
) -> Result<Option<Sheet>, String> {
    let mut found: Option<Sheet> = None;
    for name in workbook.names() {
        let sheet = workbook.sheet(&name)?;
        if fits(&sheet)
            && let Some(first) = found.replace(sheet)
        {
            let name = quoted(&tidy(&name));
            return Err(format!("{}: both this and the sheet {name} could hold {what}", first.place));
        }
    }
    Ok(found)
}

fn no_sheet(workbook: &Workbook, layout: &Layout) -> String {
    let names: Vec<String> = workbook.names().iter().map(|name| quoted(&tidy(name))).collect();
    format!("{}: there is no sheet `{}`, only {}", workbook.file, layout.kind, names.join(", "))
}
