//! What a workbook's XML says beyond that which calamine reports.

use std::collections::BTreeMap;
use std::io::{BufReader, Cursor};

use calamine::Dimensions;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

/// Calls `visit` with each opening tag in one part of a workbook. Returns `None` if the part is missing or damaged.
fn visit_tags(bytes: &[u8], part: &str, mut visit: impl FnMut(&BytesStart)) -> Option<()> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).ok()?;
    let mut xml = quick_xml::Reader::from_reader(BufReader::new(archive.by_name(part).ok()?));
    let mut buffer = Vec::new();
    loop {
        match xml.read_event_into(&mut buffer).ok()? {
            Event::Start(tag) | Event::Empty(tag) => visit(&tag),
            Event::Eof => return Some(()),
            _ => {}
        }
        buffer.clear();
    }
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let found = tag.attributes().flatten().find(|attribute| attribute.key.local_name().as_ref() == name)?;
    Some(quick_xml::escape::unescape(&found.value).ok()?.into_owned())
}

/// Whether an .xlsx file asks to be calculated when it is opened.
pub fn awaits_calculation(bytes: &[u8]) -> Option<bool> {
    const SIGNS: [(&str, bool); 3] =
        [("fullCalcOnLoad", true), ("calcOnSave", false), ("calcCompleted", false)];
    let mut awaits = false;
    visit_tags(bytes, "xl/workbook.xml", |tag| {
        let says = |&(name, sign): &(&str, bool)| {
            attribute(tag, name).is_some_and(|value| ["1", "true"].contains(&&*value) == sign)
        };
        awaits |= tag.local_name().as_ref() == "calcPr" && SIGNS.iter().any(says);
    })?;
    Some(awaits)
}

/// The merged cells of each sheet of an .ods file. A row or a cell there may stand for several equal ones.
pub fn ods_merges(bytes: &[u8]) -> Option<BTreeMap<String, Vec<Dimensions>>> {
    let (mut sheets, mut row, mut next_row, mut column) =
        (Vec::<(String, Vec<Dimensions>)>::new(), 0_u32, 0_u32, 0_u32);
    visit_tags(bytes, "content.xml", |tag| {
        let count =
            |name| attribute(tag, name).and_then(|value| value.parse::<u32>().ok()).unwrap_or(1).max(1);
        match tag.local_name().as_ref() {
            "table" => {
                sheets.push((attribute(tag, "name").unwrap_or_default(), Vec::new()));
                next_row = 0;
            }
            "table-row" => {
                (row, next_row, column) =
                    (next_row, next_row.saturating_add(count("number-rows-repeated")), 0)
            }
            "table-cell" | "covered-table-cell" => {
                let start = (row, column);
                let end = (
                    row.saturating_add(count("number-rows-spanned") - 1),
                    column.saturating_add(count("number-columns-spanned") - 1),
                );
                if let Some((_, merges)) = sheets.last_mut().filter(|_| end != start) {
                    merges.push(Dimensions { start, end });
                }
                column = column.saturating_add(count("number-columns-repeated"));
            }
            _ => {}
        }
    })?;
    Some(sheets.into_iter().collect())
}
