//! Tables that say more than the model can hold are refused or get a warning, and never a silent wrong plan.

use crate::run::Folder;
use crate::tables::{BOTH, OPTIMUM, SITES, folder};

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
