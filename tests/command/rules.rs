//! What the tables can say of sites and lanes, on cases small enough to solve by hand, and the search that each gets.

use std::fmt::Write;

use crate::run::Folder;
use crate::tables::BOTH;

const LANES: &str = "from,to,unit cost\nA,X,1\nA,Y,2\nB,X,4\nB,Y,3\n";

#[track_caller]
fn assert_cost(lanes: &str, sites: &str, optimum: f64) {
    Folder::with_tables(lanes, sites).solves(BOTH, optimum, &[]);
}

#[test]
fn the_rules_of_sites() {
    for (column, [a, b, x, y], optimum) in [
        // A sends 6 to X and 2 to Y, and B the other 2.
        ("remark", ["", "", "", ""], 16.0),
        ("opening cost", ["30", "5", "", ""], 41.0),
        ("capacity", ["5", "", "", ""], 21.0),
        ("minimum", ["", "5", "", ""], 21.0),
        ("handling cost", ["2", "0.5", "", ""], 32.0),
        ("shortage cost", ["", "", "9", "2.5"], 15.0),
        ("single source", ["", "", "no", "Yes"], 18.0),
    ] {
        assert_cost(
            LANES,
            &format!("name,supply,demand,{column}\nA,8,,{a}\nB,10,,{b}\nX,,6,{x}\nY,,4,{y}\n"),
            optimum,
        );
    }
}

#[test]
fn a_site_has_one_of_its_sizes() {
    let sites = |rows: &str| {
        format!("name,capacity,opening cost,handling cost,demand\n{rows}B,10,,,\nX,,,,6\nY,,,,4\n")
    };
    // Both small sizes together would cost 3 and hold everything.
    assert_cost(LANES, &sites("A,4,1,,\nA,6,2,,\nA,10,9,,\n"), 20.0);
    assert_cost(LANES, &sites("A,6,2,1,\nA,10,9,0,\n"), 23.0);
    assert_cost(LANES, &sites("A,6,2,,\nA,10,5,,\n").replace("capacity", "supply"), 19.0);
    Folder::with_tables(LANES, &sites("A,6,2,,\nA,6,2,,\n"))
        .refuses(&format!("solve {BOTH}"), "`A` is listed twice");
}

#[test]
fn the_rules_of_lanes() {
    let sites = "name,supply,demand\nA,unlimited,\nB,9,\nX,,10\n";
    for (columns, a, b, optimum) in [
        ("fixed cost", "", "5", 20.0),
        ("capacity,minimum", "8,", ",5", 25.0),
        // Two full trucks from A, and the rest from B.
        ("truck size,truck cost", "4,3", ",", 28.0),
        ("truck size,truck cost,fixed cost", "5,1,3", ",,", 25.0),
    ] {
        assert_cost(&format!("from,to,unit cost,{columns}\nA,X,2,{a}\nB,X,3,{b}\n"), sites, optimum);
    }
    assert_cost("from,to,truck size,truck cost\nA,X,4,3\nB,X,2,2\n", sites, 8.0);
    Folder::with_tables("from,to,unit cost,truck size\nA,X,2,4\n", sites).solves(
        BOTH,
        20.0,
        &["`truck size` is not used"],
    );
    // The only lane to X carries 5 or more, so 3 must go back.
    assert_cost("from,to,unit cost,minimum\nA,X,1,5\nX,A,1,\n", "name,supply,demand\nA,2,\nX,,2\n", 8.0);
}

#[test]
fn products_share_charges_and_capacities() {
    let sites = "name,product,supply,demand\nA,oil,9,\nA,gas,9,\nB,Oil,9,\nX,oil,,4\nX,gas,,3\n";
    let lanes = "from,to,product,unit cost,fixed cost,capacity\nA,X,oil,1,10,5\nA,X,gas,2,,\nB,X,,3,1,\n";
    // A's lane takes the gas and 2 of oil.
    assert_cost(lanes, sites, 25.0);
    assert_cost(
        "from,to,unit cost\nA,X,1\nB,X,2\n",
        "name,product,supply,demand\nA,,5,\nB,,9,\nX,oil,,4\nX,gas,,3\n",
        9.0,
    );
    for (lanes, sites, message) in [
        (
            &*lanes.replace("gas,2,,", "gas,2,8,"),
            sites,
            "row 3: the fixed cost of the lane from `A` to `X` is 8 here, but 10",
        ),
        (
            &lanes.replace("gas", "gaz"),
            sites,
            "the product `gaz` is unknown: it is not in sites.csv; the nearest is `gas`",
        ),
        (lanes, &format!("{sites}B,,,2\n"), "the demand of `B` has no product"),
        (
            lanes,
            &sites.replace("supply", "capacity").replace("gas,9", "gas,8"),
            "its products share one capacity",
        ),
    ] {
        Folder::with_tables(lanes, sites).refuses(&format!("solve {BOTH}"), message);
    }
}

/// The released checkpoints hold a hash of this model.
#[test]
fn a_plain_network_keeps_its_model() {
    let (folder, released) =
        (Folder::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/6d7c7ad/files"));
    let read = |name: &str| std::fs::read_to_string(format!("{released}/{name}")).unwrap();
    ["lanes.csv", "sites.csv"].into_iter().for_each(|name| folder.write(name, read(name)));
    folder.text(&format!("convert {BOTH} model.cip"));
    assert_eq!(folder.read("model.cip"), read("tables.cip"));
}

#[test]
fn each_kind_of_table_gets_a_search_of_ours() {
    let mut random = fastrand::Rng::with_seed(1);
    for (of_sites, plant, customer, of_lanes, lane, search) in [
        ("opening cost", "90", "", "remark", "", "location"),
        ("opening cost,minimum,handling cost,shortage cost", "90,10,2,", ",,,30", "remark", "", "location"),
        (
            "opening cost,single source",
            "90,",
            ",yes",
            "fixed cost,truck size,truck cost",
            "3,4,5",
            "assignment",
        ),
        ("opening cost,product", "90,", ",oil\n#,,3,,gas", "remark", "", "location"),
        ("opening cost", "90\n#,70,,140", "", "remark", "", "location"),
        ("opening cost", "90", "", "fixed cost", "20", "levels"),
        ("remark", "", "", "truck size,truck cost,minimum", "4,9,2", "levels"),
    ] {
        let (mut sites, mut lanes) =
            (format!("name,capacity,demand,{of_sites}\n"), format!("from,to,unit cost,{of_lanes}\n"));
        for i in 0..6 {
            writeln!(sites, "P{i},{},,{}", random.u32(35..60), plant.replace('#', &format!("P{i}"))).unwrap();
            (0..14).for_each(|j| writeln!(lanes, "P{i},C{j},{},{lane}", random.u32(1..20)).unwrap());
        }
        (0..14).for_each(|j| {
            writeln!(sites, "C{j},,{},{}", random.u32(3..12), customer.replace('#', &format!("C{j}")))
                .unwrap()
        });
        let folder = Folder::with_tables(&lanes, &sites);
        assert_eq!(folder.json(&format!("inspect {BOTH}"))["search"], search, "{of_sites}; {of_lanes}");
        assert_eq!(
            folder.objective(BOTH),
            folder.objective(&format!("{BOTH} --preset off")),
            "{of_sites}; {of_lanes}"
        );
    }
}
