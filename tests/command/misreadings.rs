//! Tables that say more than the model can hold are refused or get a warning, and never a silent wrong plan.

use std::io::{Cursor, Read, Write};

use rust_xlsxwriter::{Format, Formula, Workbook};

use crate::run::Folder;
use crate::tables::{BOTH, LANES, OPTIMUM, SITES, TABLEAU, TABLEAU_OPTIMUM, folder, workbook};

#[test]
fn a_capacity_is_a_supply_only_where_no_lane_enters() {
    let folder = folder();
    let sites = SITES.replace("supply", "Capacity (t)");
    folder.write("sites.csv", &sites);
    folder.solves(BOTH, OPTIMUM, &[]);
    // Only 6 pass the hub, and Bree sends 4: 6 * 3.5 + 15, 4 * 4.25 + 20.
    folder.write("sites.csv", sites.replace("Hub,,", "Hub,6,"));
    folder.solves(BOTH, 73.0, &[]);
    folder.write("sites.csv", sites.replace("Town,,", "Town,20,"));
    folder.solves(BOTH, OPTIMUM, &["row 5: `Old Town` has no lane to send on, so its capacity is not used"]);
    folder.write("sites.csv", sites.replace(",,", ",0,"));
    folder.solves(BOTH, 110.0, &["row 4: `Hub` has a capacity of 0, so it sends nothing"]);
    // A hub that has the goods sends them for 10 * 2 + 5.
    folder.write("sites.csv", SITES.replace("Hub,,", "Hub,10,"));
    folder.solves(BOTH, 25.0, &[]);
}

#[test]
fn a_depot_in_a_tableau_gets_a_warning() {
    let folder = folder();
    let tableau =
        "Unit cost,Hub,X,Capacity\nA,1,9,5\nHub,-,2,5\nDemand,0,4\nFixed cost,Hub,X\nA,1,1\nHub,-,1\n";
    folder.write("tableau.csv", tableau);
    folder.solves("tableau.csv", 9.0, &["row 3: `Hub` is both a source and a sink"]);
    folder.write("tableau.csv", tableau.replace("Hub", "2"));
    folder.solves("tableau.csv", 9.0, &[]);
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
fn a_merged_value_holds_for_each_of_its_cells() {
    let folder = folder();
    let (lanes, sites, tableau) = (("lanes", LANES), ("sites", SITES), ("Sheet1", TABLEAU));
    merge(&folder, &[lanes, sites], [(2, 3), (2, 4)], "5");
    folder.refuses("solve book.xlsx", "row 3: the cells D3:E3 are merged across columns");
    // An amount could also be the total of its cells.
    for (sheets, corners, value, optimum, warning) in [
        (
            &[sites, lanes][..],
            [(1, 1), (2, 1)],
            "12",
            62.5,
            "sheet `sites`, row 3: the cells B2:B3 are merged",
        ),
        (&[tableau], [(2, 3), (3, 3)], "6", 75.5, "row 4: the cells D3:D4 are merged"),
        (&[tableau], [(4, 1), (4, 2)], "2", 37.0, "row 5: the cells B5:C5 are merged"),
    ] {
        merge(&folder, sheets, corners, value);
        folder.solves("book.xlsx", optimum, &[warning]);
    }
    for (sheets, corners, value, optimum) in [
        (&[lanes, sites][..], [(2, 4), (4, 4)], "unlimited", OPTIMUM),
        (&[lanes, sites], [(1, 4), (3, 4)], "4", 110.0),
        (&[lanes, sites], [(2, 1), (4, 1)], "Old Town", OPTIMUM),
        (&[tableau], [(8, 1), (8, 2)], "10", TABLEAU_OPTIMUM - 10.0),
        (&[lanes, sites], [(5, 0), (5, 1)], "Total", OPTIMUM),
        (&[sites, lanes], [(1, 2), (3, 2)], "0", OPTIMUM),
        (&[sites, lanes], [(6, 0), (6, 2)], "All in tonnes", OPTIMUM),
        (&[tableau], [(0, 0), (0, 3)], "Unit cost", TABLEAU_OPTIMUM),
    ] {
        merge(&folder, sheets, corners, value);
        folder.solves("book.xlsx", optimum, &[]);
    }
}

/// Takes from `book.xlsx` its request to be calculated, as a spreadsheet program does when it saves.
fn mark_as_calculated(folder: &Folder) {
    replace_in_workbook(folder, r#" fullCalcOnLoad="1""#, "");
}

fn replace_in_workbook(folder: &Folder, before: &str, after: &str) {
    let bytes = std::fs::read(folder.0.path().join("book.xlsx")).unwrap();
    let mut old = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let mut new = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..old.len() {
        let (mut part, mut text) = (old.by_index(index).unwrap(), String::new());
        part.read_to_string(&mut text).unwrap();
        new.start_file_from_path(part.enclosed_name().unwrap(), zip::write::SimpleFileOptions::default())
            .unwrap();
        new.write_all(text.replace(before, after).as_bytes()).unwrap();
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
        folder.solves("book.xlsx", OPTIMUM, &[]);
        write(&[tableau], (4, 3));
        folder.solves("book.xlsx", TABLEAU_OPTIMUM, &[]);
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
        folder.solves("book.xlsx", OPTIMUM - 5.0, warnings);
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
        ("sites.csv", with_column(SITES, "opening cost|5"), "Setup cost (EUR)|0|400", 3),
        ("sites.csv", with_column(SITES, "handling cost|1"), "Cost per unit|2 €/t", 2),
        ("lanes.csv", LANES.into(), "handling_cost|||0.5", 4),
    ] {
        let folder = folder();
        folder.write(file, with_column(&table, column));
        let title = column.split('|').next().unwrap();
        folder.refuses(
            &format!("solve {BOTH}"),
            &format!("{file}, row {row}: the column `{title}` holds a charge"),
        );
    }
    let folder = folder();
    folder.write("sites.csv", with_column(SITES, "fixed cost|||EUR 90"));
    folder.refuses(&format!("solve {BOTH}"), "sites.csv, row 4: the opening cost `EUR 90` is not a number");
    folder.write("lanes.csv", with_column(LANES, "Truck cost|30|30"));
    folder.write("sites.csv", SITES);
    folder.refuses(
        &format!("solve {BOTH}"),
        "lanes.csv, row 2: the lane has a `truck cost`, so it needs a `truck size`",
    );
}

#[test]
fn a_column_that_may_change_the_plan_gets_a_warning() {
    for (file, table, column, name) in [
        ("lanes.csv", LANES, "minutes|||4", "`minutes`"),
        ("lanes.csv", LANES, "Distance|12|40", "`Distance`"),
        ("lanes.csv", LANES, "Toll|3 EUR", "`Toll`"),
        ("lanes.csv", LANES, "Allowed|yes|no", "`Allowed`"),
        ("lanes.csv", LANES, "|1|2", "F (no title)"),
        ("sites.csv", SITES, "size|||5", "`size`"),
        ("sites.csv", SITES, "min|||5", "`min`"),
        ("sites.csv", SITES, "period|May|June||May", "`period`"),
        ("sites.csv", SITES, "Fixkosten|400", "`Fixkosten`"),
    ] {
        let folder = folder();
        folder.write(file, with_column(table, column));
        folder.solves(BOTH, OPTIMUM, &[&format!("any cost or rule in them: {name}.")]);
    }
    let folder = folder();
    let tableau = TABLEAU.replace("Supply", "Supply,Staff").replace("2.5,5", "2.5,5,3");
    folder.write("tableau.csv", tableau);
    folder.solves("tableau.csv", TABLEAU_OPTIMUM, &["in them: `Staff`."]);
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
        folder.solves(BOTH, OPTIMUM, &[]);
    }
}

#[test]
fn numbers_outside_the_tables_get_a_warning() {
    let folder = folder();
    folder.write("lanes.csv", format!("Plan for 2031\nTruck size,4\n{LANES}"));
    folder.solves(BOTH, OPTIMUM, &["lanes.csv, row 2: this row stands before a header"]);
    folder.write("tableau.csv", format!("Transit days\n,X,Y\nA,1,3\nB,9,9\n{TABLEAU}"));
    folder.solves("tableau.csv", TABLEAU_OPTIMUM, &["row 3: this row belongs to no table that is used"]);

    let others = [("Notes", "Read me"), ("Opening", "Hub,90")];
    let warning = ["book.xlsx: these sheets are not used, so the plan ignores their numbers: `Opening`."];
    save(&folder, &[&[("lanes", LANES), ("sites", SITES)], &others[..]].concat(), |_| {});
    for input in ["book.xlsx", "book.xlsx --sites book.xlsx", "book.xlsx --sites sites.csv"] {
        folder.solves(input, OPTIMUM, &warning);
    }
    save(&folder, &[&[("Sheet1", TABLEAU)], &others[..]].concat(), |_| {});
    folder.solves("book.xlsx", TABLEAU_OPTIMUM, &warning);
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
        folder.solves(BOTH, OPTIMUM, warnings);
    }
}

#[test]
fn a_formulas_empty_result_is_refused_where_no_formula_has_any() {
    let folder = folder();
    save(&folder, &[("lanes", LANES), ("sites", SITES)], |sheet| {
        sheet.write(2, 3, Formula::new("=2+3").set_result("text")).unwrap();
    });
    replace_in_workbook(&folder, "<v>text</v>", "<v></v>");
    mark_as_calculated(&folder);
    folder.refuses("solve book.xlsx", "the formula in D3 was never calculated");
}
