//! Why there is no plan, in the planner's own terms.

use crate::run::Folder;
use crate::tables::BOTH;

#[track_caller]
fn assert_reasons(lanes: &str, sites: &str, expected: &[&str]) {
    let result = Folder::with_tables(lanes, sites).json(&format!("solve {BOTH}"));
    assert_eq!((&result["status"], &result["warnings"]), (&"infeasible".into(), &expected.into()));
}

#[test]
fn the_smallest_group_that_falls_short_is_named() {
    let lanes = "from,to,unit cost,capacity\nA,Hub,1,\nHub,X,1,\nHub,Y,1,\nB,Y,1,5\nB,Z,1,\n";
    let sites = |a: &str, hub: &str, z: &str| {
        format!("name,supply,demand,capacity\nA,{a},,\nB,50,,\nHub,,,{hub}\nX,,10,\nY,,20.5,\nZ,,{z},\n")
    };
    for (sites, reason) in [
        (
            sites("99", "25", "1"),
            "X and Y together need 30.5, but at most 30 can get there: Hub can send at most 25; the lanes that lead to them carry at most 5.",
        ),
        (
            sites("20", "", "1"),
            "X and Y together need 30.5, but at most 25 can get there: A can supply at most 20; the lanes that lead to them carry at most 5.",
        ),
        (sites("unlimited", "", "51"), "Z needs 51, but B can supply at most 50."),
    ] {
        assert_reasons(lanes, &sites, &[reason]);
    }
    assert_reasons(
        "from,to,unit cost,capacity\nA,X,1,4\nA,Y,1,2\nB,Y,1,3\nB,Z,1,\n",
        "name,supply,demand\nA,20,\nB,20,\nX,,5\nY,,6\nZ,,7\n",
        &["X needs 5, but its lanes carry at most 4.", "Y needs 6, but its lanes carry at most 5."],
    );
}

#[test]
fn products_fall_short_alone_or_together() {
    let sites = "name,product,supply,demand\nA,oil,9,\nA,gas,3,\nX,oil,,4\nX,gas,,3\n";
    assert_reasons(
        "from,to,unit cost,capacity\nA,X,1,6\n",
        sites,
        &["X needs 7 of all products, but its lanes carry at most 6."],
    );
    assert_reasons(
        "from,to,unit cost\nA,X,1\n",
        &sites.replace("gas,3", "gas,2"),
        &["X needs 3 of gas, but A can supply at most 2."],
    );
}

#[test]
fn only_the_rules_that_conflict_are_named() {
    let lanes = "from,to,unit cost,minimum\nA,X,1,\nB,X,1,\nC,Y,1,3\nC,Z,1,\n";
    let sites = |x: &str, y: &str, c: &str| {
        format!(
            "name,supply,demand,single source,minimum\nA,5,,,\nB,6,,,\nC,50,,,{c}\nX,,8,{x},\nY,,{y},yes,\nZ,,4,,\n"
        )
    };
    for (sites, rules) in [
        (sites("no", "2", ""), "Y needs 2; the lane from C to Y carries a minimum of 3 if it is used"),
        (sites("no", "4", "9"), "Z needs 4; C sends a minimum of 9 if it is used"),
    ] {
        assert_reasons(lanes, &sites, &[&format!("No plan keeps all of these rules: {rules}.")]);
    }
}

#[test]
fn single_sources_conflict_alone_or_together() {
    let lanes = "from,to,unit cost\nA,X,1\nA,Y,1\nA,Z,1\nB,X,1\nB,Y,1\nC,Z,1\n";
    let sites = |x: u32| {
        format!("name,supply,demand,single source\nA,9,,\nB,4,,\nC,9,,\nX,,{x},yes\nY,,5,yes\nZ,,2,yes\n")
    };
    let rules = "X needs 6 and Y needs 5; X has a single source and Y has a single source; A supplies at most 9 and B \
                 supplies at most 4";
    assert_reasons(lanes, &sites(6), &[&format!("No plan keeps all of these rules: {rules}.")]);
    assert_reasons(
        lanes,
        &sites(10).replace("Y,,5", "Y,,1"),
        &["X needs 10 from a single source, but no lane can bring more than 9."],
    );
}
