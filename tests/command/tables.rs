//! Networks as tables: CSV, workbooks and the tableau.

use std::io::{Cursor, Write};

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use crate::run::Folder;

/// Ås sends 7 through the hub, its lane's capacity, and Bree the rest: 7 * 1.5 + 10, 7 * 2 + 5, 3 * 4.25 + 20.
pub const LANES: &str = "\
from,to,unit cost,fixed cost,capacity
Ås,Hub,1.5,10,7
Hub,Old Town,2,5,
Bree,Old Town,4.25,20,
Ås,Old Town,1,100,
";
pub const SITES: &str = "name,supply,demand\nÅs,12,\nBree,4,\nHub,,\nOld Town,,10\n";
pub const OPTIMUM: f64 = 72.25;
pub const BOTH: &str = "lanes.csv --sites sites.csv";

/// Y has only A's lane, which leaves A 2 for X: 3 * 2.5 + 20, 2 * 1 + 10, 4 * 3 + 30.
pub const TABLEAU: &str = "\
Unit cost
,X,Y,Supply
A,1,2.5,5
B,3,-,4
Demand,6,3,

Fixed cost
,X,Y
A,10,20
B,30,
";
pub const TABLEAU_OPTIMUM: f64 = 81.5;

pub fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("lanes.csv", LANES);
    folder.write("sites.csv", SITES);
    folder.write("tableau.csv", TABLEAU);
    folder
}

pub fn workbook(sheets: &[(&str, &str)]) -> Workbook {
    let mut workbook = Workbook::new();
    for (name, text) in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        for (line, row) in text.lines().zip(0..) {
            for (cell, column) in line.split(',').zip(0..) {
                match cell.parse::<f64>() {
                    Ok(number) => sheet.write(row, column, number).unwrap(),
                    Err(_) => sheet.write(row, column, cell).unwrap(),
                };
            }
        }
    }
    workbook
}

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn continental(text: &str) -> String {
    text.replace(',', ";").replace('.', ",")
}

#[test]
fn tables_are_solved_inspected_and_converted() {
    let folder = folder();
    folder.write("network.xlsx", workbook(&[("Sites", SITES), ("Lanes", LANES)]).save_to_buffer().unwrap());
    for (input, optimum) in [(BOTH, OPTIMUM), ("network.xlsx", OPTIMUM), ("tableau.csv", TABLEAU_OPTIMUM)] {
        assert_eq!(folder.objective(input), optimum, "{input}");
        assert!(folder.json(&format!("inspect {input}"))["reasons"].is_array());
        for model in ["model.lp", "model.mps"] {
            folder.text(&format!("convert {input} {model}"));
            assert_eq!(folder.objective(model), optimum, "{input} as {model}");
        }
    }
    folder.text(&format!("solve {BOTH} --solution best.sol"));
    assert!(folder.read("best.sol").contains("flow(Ås,Hub)"));
    folder.refuses(&format!("solve {BOTH} --solution sites.csv"), "already uses that file");
}

#[test]
fn lanes_as_people_save_them_give_the_same_model() {
    let folder = folder();
    let model = |input: &str| {
        folder.text(&format!("convert {input} model.lp"));
        folder.read("model.lp")
    };
    let clean = model(BOTH);
    let header = |header: &str| LANES.replace("from,to,unit cost,fixed cost,capacity", header);
    let each_line =
        |change: fn(&str) -> String| LANES.lines().map(|line| change(line) + "\n").collect::<String>();
    let texts = [
        continental(LANES),
        format!("\u{feff}sep=;\r\n{}", continental(LANES).replace('\n', "\r\n")),
        format!("Lanes, as of spring\n,,,,\n{}", LANES.replace('\n', "\r\r")),
        header("ORIGIN,Destination ,Variable_Cost (€/t),FixedCharge EUR,Max flow"),
        header("source,sink,cost,fixed,cap\n,,EUR/t,EUR,t") + "Total,,8.75,135,\n",
        each_line(|line| line.rsplit(',').collect::<Vec<_>>().join(",")),
        each_line(|line| format!("note,{line},")),
        each_line(|line| format!("\"{}\"", line.replace(',', "\", \""))),
        LANES
            .replace("Ås,Hub", "A\u{30a}s,HUB")
            .replace("Old Town,2", "Old\u{a0}Town ,$2.00")
            .replace("20,", "20,-"),
    ];
    let code_page = encoding_rs::WINDOWS_1252.encode(LANES).0.into_owned();
    for bytes in
        texts.map(String::into_bytes).into_iter().chain([utf16(&LANES.replace(',', "\t")), code_page])
    {
        folder.write("lanes.csv", &bytes);
        assert_eq!(model(BOTH), clean, "{}", String::from_utf8_lossy(&bytes));
    }
    folder.write("lanes.txt", utf16(&LANES.replace(',', "\t")));
    folder.write("sites.csv", format!("{SITES}Total,16,10\n"));
    assert_eq!(model("lanes.txt --sites sites.csv"), clean);
}

#[test]
fn names_survive_their_code_page() {
    let folder = folder();
    for (name, encoding, flag) in [
        ("Верхний Ручейск", encoding_rs::WINDOWS_1251, ""),
        ("みどり川の倉庫", encoding_rs::SHIFT_JIS, ""),
        ("Łęk", encoding_rs::WINDOWS_1250, " --encoding cp1250"),
    ] {
        for (file, text) in [("lanes.csv", LANES), ("sites.csv", SITES)] {
            folder.write(file, encoding.encode(&text.replace("Ås", name)).0);
        }
        folder.text(&format!("convert {BOTH} model.lp{flag}"));
        assert!(folder.read("model.lp").contains(&name.replace(' ', "_")), "{name}");
    }
    folder.write("lanes.csv", [LANES.as_bytes(), b"Br\xe9e,Hub,1,1,\n"].concat());
    folder.refuses(&format!("solve {BOTH}"), "lanes.csv, row 6: a character is not in UTF-8");
}

#[test]
fn a_mark_before_three_digits_is_never_guessed() {
    let folder = folder();
    let with_charge = |text: String, charge: &str| folder.write("lanes.csv", text.replace("20", charge));
    let objective = |flag: &str| folder.objective(&format!("{BOTH}{flag}"));
    // The direct lane alone costs 110.
    with_charge(LANES.into(), "\"1,250\"");
    folder.refuses(&format!("solve {BOTH}"), "lanes.csv, row 4: the fixed cost `1,250` is ambiguous");
    assert_eq!(objective(" --decimal point"), 110.0);
    with_charge(LANES.into(), "1.250");
    assert_eq!(objective(""), OPTIMUM - 18.75);
    with_charge(continental(LANES), "1,250");
    assert_eq!(objective(""), OPTIMUM - 18.75);
    with_charge(continental(LANES), "1.250");
    folder.refuses(&format!("solve {BOTH}"), "row 4: the fixed cost `1.250` is ambiguous");
    assert_eq!(objective(" --decimal comma"), 110.0);
    folder.refuses(
        &format!("solve {BOTH} --decimal point"),
        "row 2: the unit cost `1,5` has another decimal mark",
    );
    with_charge(LANES.into(), "1,250");
    folder.refuses(&format!("solve {BOTH}"), "row 4: it has 6 cells, but the header in row 1 has 5");
}

#[test]
fn a_mistake_is_named_with_its_file_and_row() {
    for (file, old, new, message) in [
        ("lanes.csv", "Bree,", "\n\nBrie,", "row 6: the site `Brie` is unknown: it is not in sites.csv"),
        ("lanes.csv", "Bree,", "Old Town,", "row 4: the lane leads from `Old Town` to itself"),
        ("lanes.csv", "Bree,", ",", "row 4: `from` is empty"),
        ("lanes.csv", "4.25", "", "row 4: `unit cost` is empty"),
        ("lanes.csv", "4.25", "n/a", "row 4: the unit cost `n/a` is not a number"),
        ("lanes.csv", "4.25", "-4", "row 4: the unit cost `-4` is negative"),
        ("lanes.csv", "4.25", "1e15", "row 4: the unit cost `1e15` is too large"),
        ("lanes.csv", "20,", "20,\"", "row 4: a quotation mark opens a cell here"),
        ("lanes.csv", "unit cost", "toll", "row 2: there is no column `unit cost`"),
        ("lanes.csv", "to,", "nach,", "row 1: there is no column `to`"),
        ("lanes.csv", "capacity", "From", "row 1: both `from` and `From` could be the column `from`"),
        ("sites.csv", "Hub,,", "Hub,,\nBree,1,", "row 5: the site `Bree` is listed twice, first in row 3"),
        ("sites.csv", "Hub,,", "Hub,,\nFar,,2", "row 5: `Far` has a demand of 2, but no lane reaches it"),
        ("sites.csv", "Bree,4,", "Bree,,4", "row 3: `Bree` has a demand of 4, but no lane reaches it"),
        ("tableau.csv", "B,3,-", "B,three,-", "row 4: the unit cost `three` is not a number"),
        ("tableau.csv", "B,30", "C,30", "row 4: the source `B` is not in the tableau `fixed cost`"),
        ("tableau.csv", "B,3,", "A,3,", "row 4: the source `A` is listed twice"),
        ("tableau.csv", "Demand,6,3", "Demand,6,", "row 2: `Y` has no demand"),
        ("tableau.csv", "B,30,", "B,30,\nDemand,6,4", "row 11: the demand of `Y` is 4 here, but 3 in row 5"),
        ("tableau.csv", "2.5", "2,5", "row 3: it has 5 cells"),
        ("tableau.csv", "A,10,20", "A,10,-", "row 5: `Y` has a demand of 3, but no lane reaches it"),
    ] {
        let folder = folder();
        folder.write(file, folder.read(file).replace(old, new));
        let input = if file == "tableau.csv" { file } else { BOTH };
        folder.refuses(&format!("solve {input}"), &format!("{file}, {message}"));
    }
}

#[test]
fn the_wrong_file_gets_advice() {
    let folder = folder();
    folder.refuses("solve lanes.csv", "with --sites FILE");
    folder.refuses("solve sites.csv", "this is a table of sites");
    folder.refuses("solve lanes.csv --sites none.csv", "none.csv: No such file");
    for (name, content, message) in [
        ("empty.csv", &b"\n"[..], "empty.csv: it is empty"),
        ("other.csv", b"a,b\n1,2\n", "found neither a header"),
        ("half.csv", &TABLEAU.as_bytes()[..41], "`X` has no demand"),
        ("old.xls", b"\xd0\xcf\x11\xe0\xa1\xb1", "save it as .xlsx"),
        ("cut.xlsx", b"PK\x03\x04\x14", "not a whole workbook"),
        ("tableau.txt", TABLEAU.as_bytes(), "pass --format csv"),
    ] {
        folder.write(name, content);
        folder.refuses(&format!("solve {name}"), message);
    }
    assert_eq!(folder.objective("tableau.txt --format csv"), TABLEAU_OPTIMUM);
}

#[test]
fn what_may_be_a_slip_is_a_warning() {
    let folder = folder();
    folder.write("lanes.csv", format!("{LANES}Ås,Hub,1.5,1,\n"));
    let result = folder.json(&format!("solve {BOTH}"));
    assert!(
        result["warnings"][0]
            .as_str()
            .unwrap()
            .contains("row 6: this lane joins the same sites as that in row 2")
    );
    assert_eq!(folder.objective(BOTH), 41.0);
    folder.write("tableau.csv", TABLEAU.replace("B,30,", "B,30,1"));
    let result = folder.json("solve tableau.csv");
    assert!(
        result["warnings"][0]
            .as_str()
            .unwrap()
            .contains("row 4: the lane from `B` to `Y` has a fixed cost but no unit cost")
    );
    assert_eq!(folder.objective("tableau.csv"), TABLEAU_OPTIMUM);
}

#[test]
fn a_site_serves_itself_first_and_too_little_supply_is_infeasible() {
    let folder = folder();
    folder.write("sites.csv", SITES.replace("Old Town,,10", "Old Town,3,10"));
    assert_eq!(folder.objective(BOTH), 39.5);
    folder.write("sites.csv", SITES.replace(",10", ",17"));
    assert_eq!(folder.json(&format!("solve {BOTH}"))["status"], "infeasible");
}

#[test]
fn tableaux_as_people_lay_them_out() {
    let folder = folder();
    let (unit, fixed) = TABLEAU.split_once("\n\n").unwrap();
    for text in [
        continental(TABLEAU),
        TABLEAU.replace("Y\nA,10,20", "Y,Remarks\nA,10,20,new").replace("\nB,", "\nTotal,"),
        TABLEAU.replace("Supply", "Total supply").replace("6,3,", "6,3,9\nTotal,4,2.5,9"),
        format!("Spring plan\n\n{fixed}All in euros\n{unit}"),
        TABLEAU.replace("cost\n,", "costs (EUR),").replace('-', "\u{2013}"),
        TABLEAU.replace("\n,X,Y", "\n,Markets\nFrom/To,1,2").replace("\nA,", "\n1,").replace("\nB,", "\n2,"),
        format!("{unit}\nFIXED COST\n,y,x,Supply,Remarks\nB,,30,4,new\nA,20,10,5\n"),
        TABLEAU.lines().map(|line| format!(",{line}\n")).collect(),
    ] {
        folder.write("tableau.csv", &text);
        assert_eq!(folder.objective("tableau.csv"), TABLEAU_OPTIMUM, "{text}");
    }
}

#[test]
fn workbooks_as_people_keep_them() {
    let folder = folder();
    let save = |mut workbook: Workbook| folder.write("book.xlsx", workbook.save_to_buffer().unwrap());
    let (lanes, sites) =
        (LANES.replace("Hub", "101"), format!("Our sites\n\n{}", SITES.replace("Hub", "101")));
    let mut book = workbook(&[("Notes", "Read me"), ("Sheet2", &lanes), ("Sheet3", &sites)]);
    let sheet = book.worksheet_from_index(1).unwrap();
    sheet.write(1, 2, "1,5").unwrap().write(1_000_000, 16_000, "stray").unwrap();
    save(book);
    assert_eq!(folder.objective("book.xlsx"), OPTIMUM);
    save(workbook(&[("Sheet1", TABLEAU)]));
    assert_eq!(folder.objective("book.xlsx"), TABLEAU_OPTIMUM);
    save(workbook(&[("lanes", LANES)]));
    folder.refuses("solve book.xlsx", "book.xlsx: there is no sheet `sites`, only `lanes`");
    assert_eq!(folder.objective("book.xlsx --sites sites.csv"), OPTIMUM);
    save(workbook(&[("May", LANES), ("June", LANES), ("sites", SITES)]));
    folder.refuses("solve book.xlsx", "sheet `May`: both this and the sheet `June` could hold the lanes");

    let mut book = workbook(&[("lanes", LANES), ("sites", SITES)]);
    let (date, format) = (ExcelDateTime::from_ymd(2025, 5, 1).unwrap(), Format::new().set_num_format("d.m"));
    book.worksheet_from_index(0).unwrap().write_with_format(1, 2, &date, &format).unwrap();
    save(book);
    folder.refuses(
        "solve book.xlsx",
        "book.xlsx, sheet `lanes`, row 2: the unit cost `2025-05-01` is not a number",
    );
}

#[test]
fn sizes_have_limits() {
    let folder = folder();
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("0", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(&vec![0; 1 << 20]).unwrap();
    (1..=256).for_each(|copy| archive.deep_copy_file("0", &copy.to_string()).unwrap());
    folder.write("large.xlsx", archive.finish().unwrap().into_inner());
    folder.refuses("solve large.xlsx", "unpacked, the workbook is larger than the limit of 256 MiB");
    std::fs::File::create(folder.0.path().join("large.csv")).unwrap().set_len((64 << 20) + 1).unwrap();
    folder.refuses("solve large.csv", "longer than 64 MiB");
    folder.write("sites.csv", SITES.replace("Hub", &"x".repeat(201)));
    folder.refuses(&format!("solve {BOTH}"), "longer than the limit of 200 characters");
}
