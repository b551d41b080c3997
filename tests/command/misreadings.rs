//! Tables that say more than the model can hold are refused or get a warning, and never a silent wrong plan.

use std::io::{Cursor, Read, Write};

use rust_xlsxwriter::{Format, Formula, Workbook};

use crate::run::Folder;
use crate::tables::{BOTH, LANES, OPTIMUM, SITES, TABLEAU, TABLEAU_OPTIMUM, folder, workbook};

/// Requires this optimum, and one warning with each of these texts, in the JSON and on standard error.
#[track_caller]
fn assert_solves(folder: &Folder, input: &str, optimum: f64, expected: &[&str]) {
    let output = folder.output(&format!("solve {input} --json"));
    let messages = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{messages}");
    let result: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!((result["objective"].as_f64().unwrap() - optimum).abs() < 1e-4, "{result}");
    let warnings = result["warnings"].as_array().unwrap();
    assert_eq!(warnings.len(), expected.len(), "{messages}");
    for (warning, words) in warnings.iter().map(|warning| warning.as_str().unwrap()).zip(expected) {
        assert!(warning.contains(words) && messages.contains(&format!("warning: {warning}")), "{messages}");
    }
}

#[test]
fn a_capacity_is_a_supply_only_where_no_lane_enters() {
    let folder = folder();
    let sites = SITES.replace("supply", "Capacity (t)");
    folder.write("sites.csv", &sites);
    assert_solves(&folder, BOTH, OPTIMUM, &[]);
    folder.write("sites.csv", sites.replace("Hub,,", "Hub,5,"));
    folder.refuses(
        &format!("solve {BOTH}"),
        "row 4: a lane leads into `Hub`, so its `Capacity (t)` is a limit",
    );
    folder.write("sites.csv", sites.replace("Town,,", "Town,20,"));
    folder.refuses(&format!("solve {BOTH}"), "row 5: a lane leads into `Old Town`");
    folder.write("sites.csv", sites.replace(",,", ",0,"));
    assert_solves(&folder, BOTH, OPTIMUM, &["row 4: `Hub` has a `Capacity (t)` of 0"]);
    // A hub that has the goods sends them for 10 * 2 + 5.
    folder.write("sites.csv", SITES.replace("Hub,,", "Hub,10,"));
    assert_solves(&folder, BOTH, 25.0, &[]);
}

#[test]
fn a_depot_in_a_tableau_gets_a_warning() {
    let folder = folder();
    let tableau =
        "Unit cost,Hub,X,Capacity\nA,1,9,5\nHub,-,2,5\nDemand,0,4\nFixed cost,Hub,X\nA,1,1\nHub,-,1\n";
    folder.write("tableau.csv", tableau);
    assert_solves(&folder, "tableau.csv", 9.0, &["row 3: `Hub` is both a source and a sink"]);
    folder.write("tableau.csv", tableau.replace("Hub", "2"));
    assert_solves(&folder, "tableau.csv", 9.0, &[]);
}

/// Saves the sheets as `book.xlsx`, after a change to the first of them.
fn save(folder: &Folder, sheets: &[(&str, &str)], change: impl FnOnce(&mut rust_xlsxwriter::Worksheet)) {
    let mut book: Workbook = workbook(sheets);
    change(book.worksheet_from_index(0).unwrap());
    folder.write("book.xlsx", book.save_to_buffer().unwrap());
}

/// Merges the cells between two corners, each a row and a column counted from 0.
fn merge(folder: &Folder, sheets: &[(&str, &str)], [first, last]: [(u32, u16); 2], value: &str) {
    save(folder, sheets, |sheet| {
        sheet.merge_range(first.0, first.1, last.0, last.1, value, &Format::new()).unwrap();
    });
}

#[test]
fn merged_cells_are_refused_where_a_value_would_be_lost() {
    let folder = folder();
    let (lanes, sites, tableau) = (("lanes", LANES), ("sites", SITES), ("Sheet1", TABLEAU));
    for (sheets, corners, value, message) in [
        (&[lanes, sites][..], [(1, 4), (2, 4)], "7", "sheet `lanes`, row 3: the cells E2:E3 are merged"),
        (&[lanes, sites], [(2, 3), (2, 4)], "5", "row 3: the cells D3:E3 are merged"),
        (&[lanes, sites], [(2, 1), (4, 1)], "Old Town", "row 4: the cells B3:B5 are merged"),
        (&[sites, lanes], [(1, 1), (2, 1)], "12", "sheet `sites`, row 3: the cells B2:B3 are merged"),
        (&[tableau], [(2, 2), (3, 2)], "2.5", "row 4: the cells C3:C4 are merged"),
        (&[tableau], [(2, 3), (3, 3)], "5", "row 4: the cells D3:D4 are merged"),
        (&[tableau], [(4, 1), (4, 2)], "6", "row 5: the cells B5:C5 are merged"),
        (&[tableau], [(9, 1), (9, 2)], "30", "row 10: the cells B10:C10 are merged"),
    ] {
        merge(&folder, sheets, corners, value);
        folder.refuses("solve book.xlsx", message);
    }
    for (sheets, corners, value, optimum) in [
        (&[lanes, sites][..], [(2, 4), (4, 4)], "unlimited", OPTIMUM),
        (&[lanes, sites], [(5, 0), (5, 1)], "Total", OPTIMUM),
        (&[sites, lanes], [(1, 2), (3, 2)], "0", OPTIMUM),
        (&[sites, lanes], [(6, 0), (6, 2)], "All in tonnes", OPTIMUM),
        (&[tableau], [(0, 0), (0, 3)], "Unit cost", TABLEAU_OPTIMUM),
    ] {
        merge(&folder, sheets, corners, value);
        assert_solves(&folder, "book.xlsx", optimum, &[]);
    }
}

/// Takes from `book.xlsx` its request to be calculated, as a spreadsheet program does when it saves.
fn mark_as_calculated(folder: &Folder) {
    let bytes = std::fs::read(folder.0.path().join("book.xlsx")).unwrap();
    let mut old = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let mut new = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..old.len() {
        let (mut part, mut text) = (old.by_index(index).unwrap(), String::new());
        part.read_to_string(&mut text).unwrap();
        new.start_file_from_path(part.enclosed_name().unwrap(), zip::write::SimpleFileOptions::default())
            .unwrap();
        new.write_all(text.replace(r#" fullCalcOnLoad="1""#, "").as_bytes()).unwrap();
    }
    folder.write("book.xlsx", new.finish().unwrap().into_inner());
}

#[test]
fn a_formula_that_was_never_calculated_is_refused() {
    let folder = folder();
    let (lanes, sites, tableau) = (("lanes", LANES), ("sites", SITES), ("Sheet1", TABLEAU));
    for placeholder in ["0", ""] {
        let write = |sheets: &[(&str, &str)], (row, column): (u32, u16)| {
            save(&folder, sheets, |sheet| {
                sheet
                    .set_formula_result_default(placeholder)
                    .write(row, column, Formula::new("=2*3"))
                    .unwrap();
            });
        };
        for (sheets, cell, name) in [
            (&[lanes, sites][..], (1, 3), "D2"),
            (&[lanes, sites], (2, 4), "E3"),
            (&[sites, lanes], (2, 1), "B3"),
            (&[tableau], (3, 1), "B4"),
            (&[tableau], (4, 2), "C5"),
        ] {
            write(sheets, cell);
            folder.refuses("solve book.xlsx", &format!("the formula in {name} was never calculated"));
        }
        // Totals are not read.
        write(&[("sites", &format!("{SITES}Total\n")), lanes], (5, 1));
        assert_solves(&folder, "book.xlsx", OPTIMUM, &[]);
        write(&[tableau], (4, 3));
        assert_solves(&folder, "book.xlsx", TABLEAU_OPTIMUM, &[]);
    }
}

#[test]
fn a_formulas_zero_is_believed_in_a_workbook_that_was_calculated() {
    let folder = folder();
    let doubt = ["row 3: the formula in D3 is read as its saved value 0"];
    for (has_result, is_marked, warnings) in
        [(true, true, &[][..]), (true, false, &doubt), (false, true, &doubt)]
    {
        save(&folder, &[("lanes", LANES), ("sites", SITES)], |sheet| {
            sheet.write(2, 3, Formula::new("=5-5")).unwrap();
            if has_result {
                sheet.write(1, 3, Formula::new("=5+5").set_result("10")).unwrap();
            }
        });
        if is_marked {
            mark_as_calculated(&folder);
        }
        assert_solves(&folder, "book.xlsx", OPTIMUM - 5.0, warnings);
    }
}

/// The table with one more column, given as its title and its values between bars.
fn with_column(table: &str, column: &str) -> String {
    table
        .lines()
        .zip(column.split('|').chain(std::iter::repeat("")))
        .map(|(line, cell)| format!("{line},{cell}\n"))
        .collect()
}

#[test]
fn a_charge_that_the_model_lacks_is_refused() {
    for (file, table, column, row) in [
        ("sites.csv", SITES, "Opening cost (EUR)|0|400", 3),
        ("sites.csv", SITES, "fixed cost|||EUR 90", 4),
        ("sites.csv", SITES, "handling_cost|||0.5", 4),
        ("sites.csv", SITES, "Cost per unit|2 €/t", 2),
        ("lanes.csv", LANES, "Truck cost|30|30", 2),
    ] {
        let folder = folder();
        folder.write(file, with_column(table, column));
        let title = column.split('|').next().unwrap();
        folder.refuses(
            &format!("solve {BOTH}"),
            &format!("{file}, row {row}: the column `{title}` holds a charge"),
        );
    }
    let folder = folder();
    for (header, a, b) in [("Supply,Opening cost", "5,70", "4,80"), ("Opening cost,Supply", "70,5", "80,4")] {
        let tableau = TABLEAU.replace("Supply", header).replace("2.5,5", &format!("2.5,{a}"));
        folder.write("tableau.csv", tableau.replace("-,4", &format!("-,{b}")));
        folder.refuses("solve tableau.csv", "row 3: the column `Opening cost` holds a charge");
    }
}

#[test]
fn a_column_that_may_change_the_plan_gets_a_warning() {
    for (file, table, column, name) in [
        ("lanes.csv", LANES, "minimum|||4", "`minimum`"),
        ("lanes.csv", LANES, "Toll|3 EUR", "`Toll`"),
        ("lanes.csv", LANES, "Allowed|yes|no", "`Allowed`"),
        ("lanes.csv", LANES, "|1|2", "F (no title)"),
        ("sites.csv", SITES, "capacity|||5", "`capacity`"),
        ("sites.csv", SITES, "Single source||||x", "`Single source`"),
        ("sites.csv", SITES, "product|oil|gas||oil", "`product`"),
        ("sites.csv", SITES, "Fixkosten|400", "`Fixkosten`"),
    ] {
        let folder = folder();
        folder.write(file, with_column(table, column));
        assert_solves(&folder, BOTH, OPTIMUM, &[&format!("any cost or rule in them: {name}.")]);
    }
    let folder = folder();
    let tableau = TABLEAU.replace("Supply", "Supply,Capacity").replace("2.5,5", "2.5,5,3");
    folder.write("tableau.csv", tableau);
    assert_solves(&folder, "tableau.csv", TABLEAU_OPTIMUM, &["in them: `Capacity`."]);
}

#[test]
fn a_column_that_cannot_change_the_plan_gets_no_warning() {
    let folder = folder();
    folder.write(
        "lanes.csv",
        LANES
            .lines()
            .zip(["", "0", "1", "2", "3"])
            .map(|(line, index)| format!("{index},{line}\n"))
            .collect::<String>(),
    );
    for column in [
        "opening cost|0|-||0.00",
        "minimum|0|0",
        "capacity|unlimited",
        "single source||||no",
        "product|oil|oil",
        "Latitude|59.7|52.1",
        "address|12 Mill Lane|Gate B4",
    ] {
        folder.write("sites.csv", with_column(SITES, column));
        assert_solves(&folder, BOTH, OPTIMUM, &[]);
    }
}

#[test]
fn numbers_outside_the_tables_get_a_warning() {
    let folder = folder();
    folder.write("lanes.csv", format!("Plan for 2031\nTruck size,4\n{LANES}"));
    assert_solves(&folder, BOTH, OPTIMUM, &["lanes.csv, row 2: this row stands before a header"]);
    folder.write("tableau.csv", format!("Capacity\n,X,Y\nA,1,3\nB,9,9\n{TABLEAU}"));
    assert_solves(&folder, "tableau.csv", TABLEAU_OPTIMUM, &["row 3: this row stands before a header"]);

    let others = [("Notes", "Read me"), ("Opening", "Hub,90")];
    let warning = ["book.xlsx: these sheets are not used, so the plan ignores their numbers: `Opening`."];
    save(&folder, &[&[("lanes", LANES), ("sites", SITES)], &others[..]].concat(), |_| {});
    for input in ["book.xlsx", "book.xlsx --sites book.xlsx", "book.xlsx --sites sites.csv"] {
        assert_solves(&folder, input, OPTIMUM, &warning);
    }
    save(&folder, &[&[("Sheet1", TABLEAU)], &others[..]].concat(), |_| {});
    assert_solves(&folder, "book.xlsx", TABLEAU_OPTIMUM, &warning);
}

#[test]
fn a_cost_for_each_truck_or_kilometre_gets_a_warning() {
    let folder = folder();
    for (old, new, warnings) in [
        ("fixed cost", "Fixed cost (per truck)", &["`Fixed cost (per truck)` is charged once"][..]),
        ("unit cost", "Cost [EUR/t/km]", &["`Cost [EUR/t/km]` is charged for each unit"]),
        ("unit cost", "Unit cost (truck; EUR/t)", &[]),
    ] {
        folder.write("lanes.csv", LANES.replace(old, new));
        assert_solves(&folder, BOTH, OPTIMUM, warnings);
    }
}
