//! `cuts`.

use serde_json::json;

use crate::run::Folder;

#[test]
fn the_table_shows_cover_partition_and_proof() {
    let table =
        Folder::new().text("cuts --weights 19,17,14,14,14,13,13,12,11,10,10,9,9,7,5 --capacity 158 --facets");
    let row = table.lines().find(|line| line.starts_with("2 y1 + y2 +")).unwrap();
    assert!(
        ["<= 14", "2PCI", "{1-15}", " 19 ", "{2-15} {1}", "yes (Theorems 1 and 2)"]
            .iter()
            .all(|part| row.contains(part)),
        "{row}"
    );
    assert_eq!(table.lines().count(), 1 + 29);
}

#[test]
fn a_point_selects_and_orders() {
    let result = Folder::new().json("cuts --weights 2,5,4,3 --capacity 10 --point 1,0.2,1,1");
    let rows = result["inequalities"].as_array().unwrap();
    let violations: Vec<f64> = rows.iter().map(|row| row["violation"].as_f64().unwrap()).collect();
    assert!(violations.is_sorted_by(|a, b| a >= b) && violations[violations.len() - 1] > 0.0);
    let two = rows.iter().find(|row| row["coefficients"] == json!([1, 2, 2, 1])).unwrap();
    assert_eq!((&two["rhs"], &two["family"], &two["facet"]), (&json!(4), &json!("2PCI"), &json!(false)));
    assert!((1..rows.len()).all(|i| {
        rows[..i]
            .iter()
            .all(|row| (&row["coefficients"], &row["rhs"]) != (&rows[i]["coefficients"], &rows[i]["rhs"]))
    }));
}

#[test]
fn too_many_covers_end_with_a_message() {
    let weights: Vec<String> = (1..=60).map(|weight: u32| weight.to_string()).collect();
    let output = Folder::new()
        .output(&format!("cuts --weights {} --capacity 900 --max-covers 50 --json", weights.join(",")));
    assert!(output.status.success() && String::from_utf8_lossy(&output.stderr).contains("--max-covers"));
    assert_eq!(serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap()["complete"], false);
}

#[test]
fn bad_knapsacks_are_refused() {
    let folder = Folder::new();
    folder.refuses("cuts --weights 3,-1 --capacity 2", "positive");
    folder.refuses("cuts --weights 3,4 --capacity 5 --point 1", "expected 2 values");
    folder.refuses("cuts --weights 3,4 --capacity 5 --point 1,2", "between 0 and 1");
    assert!(folder.text("cuts --weights 3,4 --capacity 7").contains("no cover"));
}
