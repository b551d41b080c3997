//! One plant-location problem, in the layouts that people give it.

use rust_xlsxwriter::Format;

use crate::run::Folder;
use crate::tables::{BOTH, workbook};

/// Ashby and Birch open for 700. Ashby serves North for 200, and Birch the rest for 160 and 420.
const OPTIMUM: f64 = 1480.0;
/// Without opening costs Crewe serves South and East, for 120 and 240.
const WITHOUT_OPENING: f64 = 560.0;

const COSTS: &str = ",North,South,East\nAshby,4,6,9\nBirch,5,4,7\nCrewe,6,3,4\n";
const TURNED: &str = ",Ashby,Birch,Crewe\nNorth,4,5,6\nSouth,6,4,3\nEast,9,7,4\n";
const CHARGES: &str = ",North,South,East\nAshby,10,10,10\nBirch,10,10,10\nCrewe,10,10,10\n";
const PLANTS: &str = "Plant,Capacity,Fixed cost\nAshby,100,400\nBirch,100,300\nCrewe,100,2000\n";
const CAPACITIES: &str = "Plant,Capacity\nAshby,100\nBirch,100\nCrewe,100\n";
const OPENINGS: &str = "Plant,Cost\nAshby,400\nBirch,300\nCrewe,2000\n";
const CUSTOMERS: &str = "Customer,Demand\nNorth,50\nSouth,40\nEast,60\n";
const MATRIX: &str = "\
From/To,North,South,East,Capacity,Fixed cost
Ashby,4,6,9,100,400
Birch,5,4,7,100,300
Crewe,6,3,4,100,2000
Demand,50,40,60,,
";
const SITES: &str = "name,supply,demand,opening cost\nAshby,100,,400\nBirch,100,,300\nCrewe,100,,2000\nNorth,,50,\nSouth,,40,\nEast,,60,\n";

fn lanes(header: &str) -> String {
    let sinks = ["North", "South", "East"];
    let of_source = |line: &'static str| {
        let (source, costs) = line.split_once(',').unwrap();
        sinks.into_iter().zip(costs.split(',')).map(move |(sink, cost)| format!("{source},{sink},{cost}\n"))
    };
    format!("{header}\n{}", COSTS.lines().skip(1).flat_map(of_source).collect::<String>())
}

/// The plants and the customers are both counted from 1.
fn numbered(text: &str) -> String {
    let names = ["Ashby", "Birch", "Crewe", "North", "South", "East"];
    names
        .iter()
        .zip(["1", "2", "3"].iter().cycle())
        .fold(text.into(), |text, (name, number)| text.replace(name, number))
}

/// Puts tables side by side, with this many empty columns between them.
fn beside(tables: &[&str], gap: usize) -> String {
    let width = |table: &str| table.lines().map(|line| line.split(',').count()).max().unwrap() + gap;
    let cells = |row: usize| {
        let padded = move |table: &&str| {
            let cells = table.lines().nth(row).unwrap_or("").split(',').map(String::from);
            cells.chain(std::iter::repeat(String::new())).take(width(table)).collect::<Vec<_>>()
        };
        tables.iter().flat_map(padded).collect::<Vec<_>>().join(",") + "\n"
    };
    (0..tables.iter().map(|table| table.lines().count()).max().unwrap()).map(cells).collect()
}

/// Solves one sheet with each naming, as CSV and as a workbook, and with an empty row after each of its rows.
#[track_caller]
fn assert_sheet(text: &str, optimum: f64) {
    let folder = Folder::new();
    for text in [text.to_owned(), numbered(text)] {
        println!("{text}");
        folder.write("plan-data.csv", &text);
        folder.solves("plan-data.csv", optimum, &[]);
        folder.write("book.xlsx", workbook(&[("Model", &text)]).save_to_buffer().unwrap());
        folder.solves("book.xlsx", optimum, &[]);
    }
}

/// Solves named tables with each naming: as the sheets of a workbook, as files, and as their folder.
#[track_caller]
fn assert_tables(tables: &[(&str, &str)], optimum: f64) {
    for rename in [str::to_owned, numbered] {
        let (folder, texts): (_, Vec<String>) =
            (Folder::new(), tables.iter().map(|table| rename(table.1)).collect());
        let tables: Vec<(&str, &str)> =
            tables.iter().zip(&texts).map(|(table, text)| (table.0, &**text)).collect();
        println!("{tables:?}");
        let files: Vec<String> =
            tables.iter().map(|table| format!("{}.csv", table.0.replace(' ', "_"))).collect();
        files.iter().zip(&tables).for_each(|(file, table)| folder.write(file, table.1));
        folder.solves(&files.join(" "), optimum, &[]);
        folder.solves(". --plan plan.csv --plan plan.xlsx", optimum, &[]);
        folder.solves(".", optimum, &[]);
        folder.write("book.xlsx", workbook(&tables).save_to_buffer().unwrap());
        folder.solves("book.xlsx", optimum, &[]);
    }
}

#[test]
fn one_matrix_with_its_margins() {
    let units = MATRIX.replace("cost\n", "cost\n,€/t,€/t,€/t,t,EUR\n");
    for text in [
        MATRIX.to_owned(),
        format!("{MATRIX}Total demand,,,,150\nTotal supply,,,,300\n"),
        MATRIX.replace("From/To,North,South,East,Capacity,Fixed cost", "Plant,Customers,,,Capacity,Fixed cost\n,North,South,East"),
        MATRIX.replace("From/To", "From").replace("North", "Target"),
        format!("Shipping costs for next year\n\n{}", MATRIX.replace("From/To", "Plant")),
        MATRIX.replace("60,,\n", "60,300,2700\nTotal,15,13,20,300,2700\n"),
        MATRIX.replace("Demand", "Total,15,13,20,300,2700\nDemand"),
        units.replace("\n,€", "\nUnit,€"),
        units.replace("€/t,€/t,€/t,t,EUR", "-,-,-,-,$"),
        units.replace("€/t", "pence a box"),
        units,
        "Plant,Fixed cost,Capacity,North,South,East\nAshby,400,100,4,6,9\nBirch,300,100,5,4,7\nCrewe,2000,100,6,3,4\nDemand,,,50,40,60\n".into(),
        ",Ashby,Birch,Crewe,Demand\nNorth,4,5,6,50\nSouth,6,4,3,40\nEast,9,7,4,60\nCapacity,100,100,100\nFixed cost,400,300,2000\n".into(),
        ",Ashby,Birch,Crewe,Demand\nFixed cost,400,300,2000\nCapacity,100,100,100\nNorth,4,5,6,50\nSouth,6,4,3,40\nEast,9,7,4,60\n".into(),
        ",,Destination\n,,North,South,East,Supply,Opening cost\nSource,Ashby,4,6,9,100,400\n,Birch,5,4,7,100,300\n,Crewe,6,3,4,100,2000\n,Demand,50,40,60\n".replace("Ashby", "A").replace("Birch", "B").replace("Crewe", "C"),
        MATRIX.replace("4,6,9", "4,M,x").replace("Birch,5", "Birch,n/a"),
    ] {
        assert_sheet(&text, OPTIMUM);
    }
    let plain = ",North,South,East,Total,Supply\nAshby,4,6,9,19,100\nBirch,5,4,7,16,100\nCrewe,6,3,4,13,unlimited\nDemand,50,40,60,150\n";
    assert_sheet(plain, WITHOUT_OPENING);
    // Without capacities Birch alone is cheapest: 300 + 250 + 160 + 420.
    assert_sheet(&MATRIX.replace("Capacity,", "").replace("100,", "").replace(",,", ","), 1130.0);
    // A second size makes that possible, too.
    assert_sheet(&MATRIX.replace("Crewe", "Birch,,,,150,350\nCrewe"), 1180.0);
}

#[test]
fn several_tables_on_one_sheet() {
    let amounts =
        ",North,South,East,Supply\nAshby,4,6,9,100\nBirch,5,4,7,100\nCrewe,6,3,4,100\nDemand,50,40,60\n";
    let (unit, fixed) = (format!("Unit cost\n{amounts}"), format!("Fixed cost\n{CHARGES}"));
    let nameless: String =
        fixed.lines().map(|line| line.split_once(',').map_or(line, |own| own.1).to_owned() + "\n").collect();
    for text in [
        beside(&[&unit, &fixed], 1),
        beside(&[&fixed, &unit], 2),
        beside(&[&unit, &fixed], 0),
        beside(&[&format!(",{unit}"), &format!(",{fixed}")], 0),
        beside(&[&format!("Unit cost{amounts}"), &format!("Fixed cost{CHARGES}")], 1),
        beside(&[&format!("Unit cost{amounts}"), &format!("Fixed cost{CHARGES}")], 0),
        beside(&[&unit, &nameless], 1),
        beside(&[&unit, &fixed], 1) + "Total,15,13,20,300,,,30,30,30\n",
        format!("Unit cost{amounts}Fixed cost{CHARGES}"),
        format!("{amounts}\n{fixed}"),
    ] {
        assert_sheet(&text, WITHOUT_OPENING + 30.0);
    }
    for text in [
        format!("{PLANTS}\n{CUSTOMERS}\nShipping cost\n{COSTS}"),
        format!("Costs\n{COSTS}\nPlants\n{PLANTS}\nCustomers\n{CUSTOMERS}"),
        format!("{}\nCost per unit\n{COSTS}", beside(&[PLANTS, CUSTOMERS], 1)),
        beside(&[&format!("{PLANTS}\n{CUSTOMERS}"), &lanes("from,to,cost")], 1),
        format!("{}\n{SITES}", lanes("from,to,cost")),
    ] {
        assert_sheet(&text, OPTIMUM);
    }
}

#[test]
fn a_sheet_or_a_file_for_each_table() {
    let list = lanes("plant,customer,cost");
    let with_capacity = ",North,South,East,Capacity,Fixed cost\nAshby,4,6,9,100,400\nBirch,5,4,7,100,300\nCrewe,6,3,4,100,2000\n";
    let sizes = |small: [u32; 3], large| {
        format!(
            ",Low,High\nAshby,{},{large}\nBirch,{},{large}\nCrewe,{},{large}\n",
            small[0], small[1], small[2]
        )
    };
    for tables in [
        &[("Costs", COSTS), ("Plants", PLANTS), ("Customers", CUSTOMERS)][..],
        &[
            ("Lanes", &list),
            ("Plants", &format!("{PLANTS}Total,300,2700\n")),
            ("Customers", &format!("{CUSTOMERS}Total demand,150\n")),
        ],
        &[
            ("Lanes", &list),
            ("Warehouses", &PLANTS.replace("Plant", "name")),
            ("Stores", &CUSTOMERS.replace("Customer", "id")),
        ],
        &[("Unit cost", COSTS), ("Capacity", CAPACITIES), ("Fixed cost", OPENINGS), ("Demand", CUSTOMERS)],
        &[
            ("freight", COSTS),
            ("facilities", &PLANTS.replace("Plant", "Facility")),
            ("demand", "North,South,East\n50,40,60\n"),
        ],
        &[("Sheet1", with_capacity), ("Sheet2", ",North,South,East\nDemand,50,40,60\n")],
        &[("costs", COSTS), ("sites", PLANTS), ("demand", "North,50\nSouth,40\nEast,60\nTotal,150\n")],
        &[
            ("var cost", COSTS),
            ("capacity", &sizes([100; 3], 150)),
            ("fixed cost", &sizes([400, 300, 2000], 5000)),
            ("demand", &CUSTOMERS.replace("Customer", "")),
        ],
    ] {
        assert_tables(tables, OPTIMUM);
    }
    let supplies = CAPACITIES.replace("Capacity", "Quantity");
    assert_tables(
        &[("Unit cost", COSTS), ("Fixed cost", CHARGES), ("Supply", &supplies), ("Demand", CUSTOMERS)],
        WITHOUT_OPENING + 30.0,
    );
    let folder = Folder::new();
    folder.write(
        "book.xlsx",
        workbook(&[("Costs", TURNED), ("Plants", PLANTS), ("Customers", CUSTOMERS)])
            .save_to_buffer()
            .unwrap(),
    );
    folder.solves("book.xlsx", OPTIMUM, &[]);
    for (name, text) in [("lanes.csv", &*list), ("a.csv", PLANTS), ("b.csv", CUSTOMERS)] {
        folder.write(name, text);
    }
    folder.solves("lanes.csv --sites a.csv --sites b.csv", OPTIMUM, &[]);
    folder.text("convert lanes.csv a.csv --sites b.csv model.lp");
    assert_eq!(folder.objective("model.lp"), OPTIMUM);
}

#[test]
fn plants_depots_and_customers_on_sheets_of_their_own() {
    let depots = "Depot,Capacity,Fixed cost\nNear,50,10\nFar,80,20\n";
    let (plants, customers) = ("Plant,Supply\nAshby,100\n", "Customer,Demand\nNorth,50\nSouth,40\n");
    let (inbound, outbound) = (",Near,Far\nAshby,1,3\n", ",North,South\nNear,1,1\nFar,3,3\n");
    let lists = [
        "plant,depot,cost\nAshby,Near,1\nAshby,Far,3\n",
        "depot,customer,cost\nNear,North,1\nNear,South,1\nFar,North,3\nFar,South,3\n",
    ];
    let sites = [("Plants", plants), ("Depots", depots), ("Customers", customers)];
    for lanes in [
        [("Inbound", lists[0]), ("Outbound", lists[1])],
        [("Plant to depot", inbound), ("Depot to customer", outbound)],
    ] {
        let tables = [&sites[..], &lanes].concat();
        assert_tables(&tables, 370.0);
        // All three stages are counted from 1.
        let texts: Vec<String> =
            tables.iter().map(|table| numbered(table.1).replace("Near", "1").replace("Far", "2")).collect();
        assert_tables(
            &tables.iter().zip(&texts).map(|(table, text)| (table.0, &**text)).collect::<Vec<_>>(),
            370.0,
        );
    }
    assert_sheet(
        ",Near,Far,Supply\nAshby,1,3,100\n\n,North,South,Capacity,Fixed cost\nNear,1,1,50,10\nFar,3,3,80,20\nDemand,50,40\n",
        370.0,
    );
    let folder = Folder::with_tables(
        "from,to,cost\n1,1,2\n",
        "name,type,quantity\n1,plant,5\n1,depot,5\n1,customer,5\n",
    );
    folder.refuses(
        &format!("solve {BOTH}"),
        "`1` could be the site in sites.csv, row 2 or that in sites.csv, row 3",
    );
}

#[test]
fn lists_with_other_headers() {
    let by_type = "name,type,quantity,fixed cost\nAshby,supply,100,400\nBirch,Plant,100,300\nCrewe,source,100,2000\nNorth,demand,50\nSouth,Customers,40\nEast,sink,60\n";
    let with_ids = "site_id,name,annual demand,capacity,fixed cost\nAshby,Mill,,100,400\nBirch,Mill,,100,300\nCrewe,Works,,100,2000\nNorth,a,50\nSouth,b,40\nEast,c,60\n";
    for (header, sites) in [
        ("origin_id,destination_id,unit_cost", with_ids),
        ("Warehouse,Store,Freight", by_type),
        ("src,dst,rate", SITES),
    ] {
        for rename in [str::to_owned, numbered] {
            Folder::with_tables(&rename(&lanes(header)), &rename(sites)).solves(BOTH, OPTIMUM, &[]);
        }
    }
    let folder = Folder::with_tables(&lanes("from,to,cost"), &SITES.replace("Birch,100", "Birch,Unlimited"));
    folder.solves(BOTH, 1130.0, &[]);
    folder.write("sites.csv", by_type.replace("sink", "outlet"));
    folder.refuses(&format!("solve {BOTH}"), "row 7: `East` has the type `outlet`, so its quantity could be");
}

#[test]
fn a_town_may_be_a_plant_and_a_customer() {
    // Opening B alone costs 20 + 4 * 3 + 5 * 1. With no lane to itself, it serves itself for nothing.
    let (lanes, sites) =
        ("from,to,cost\nA,B,3\nB,A,3\n", "name,capacity,demand,fixed cost\nA,10,4,30\nB,10,5,20\n");
    Folder::with_tables(lanes, sites).solves(BOTH, 32.0, &[]);
    Folder::with_tables(&format!("{lanes}A,A,1\nB,B,1\n"), sites).solves(BOTH, 37.0, &[]);
    assert_sheet(",A,B,Capacity,Fixed cost\nA,1,3,10,30\nB,3,1,10,20\nDemand,4,5\n", 37.0);
    assert_tables(&[("costs", ",A,B\nA,1,3\nB,3,1\n"), ("towns", sites)], 37.0);
    Folder::with_tables(lanes, &sites.replace("capacity", "supply")).solves(
        BOTH,
        0.0,
        &["`A` meets its own demand"],
    );
}

#[test]
fn merged_names_and_titles() {
    let (folder, plain) = (Folder::new(), Format::new());
    let rows = lanes("from,to\n,,unit,fixed")
        .lines()
        .map(|line| {
            format!("{line}{}\n", if line.contains("st") || line.contains("th") { ",10" } else { "" })
        })
        .collect::<String>();
    let mut book = workbook(&[("lanes", &rows), ("sites", SITES)]);
    let sheet = book.worksheet_from_index(0).unwrap();
    sheet.merge_range(0, 0, 1, 0, "from", &plain).unwrap().merge_range(0, 2, 0, 3, "Cost", &plain).unwrap();
    for (top, name) in [(2, "Ashby"), (5, "Birch"), (8, "Crewe")] {
        sheet.merge_range(top, 0, top + 2, 0, name, &plain).unwrap();
    }
    folder.write("book.xlsx", book.save_to_buffer().unwrap());
    folder.solves("book.xlsx", OPTIMUM + 30.0, &[]);
}

/// LibreOffice saved both files, from lanes with merged names and from sites with a formula.
#[test]
fn older_and_open_workbooks_are_read() {
    for name in ["merged.xls", "merged.ods"] {
        let (folder, path) =
            (Folder::new(), format!("{}/tests/command/workbooks/{name}", env!("CARGO_MANIFEST_DIR")));
        let bytes = std::fs::read(path).unwrap();
        folder.write(name, &bytes);
        folder.solves(name, OPTIMUM, &[]);
        folder.write(name, &bytes[..bytes.len() / 2]);
        folder.refuses(&format!("solve {name}"), "not a whole");
    }
}

#[test]
fn all_unknown_names_are_reported_with_their_nearest() {
    let typed = lanes("from,to,cost").replace("Birch", "Brich").replace("Crewe,East", "Crew,Eest");
    let output = Folder::with_tables(&typed, SITES).output(&format!("solve {BOTH}"));
    let expected = [(5, "Brich", "Birch"), (10, "Crew", "Crewe"), (10, "Eest", "East")].map(|(row, name, nearest)| {
        format!("lanes.csv, row {row}: the site `{name}` is unknown: it is not in sites.csv; the nearest is `{nearest}`\n")
    });
    assert_eq!(
        (output.status.code(), String::from_utf8(output.stderr).unwrap()),
        (Some(2), format!("error: {}", expected.concat()))
    );
}

#[test]
fn what_is_left_out_or_lost_to_a_slip_gets_a_warning() {
    let (folder, list) = (Folder::new(), lanes("from,to,cost"));
    let solves = |sheets: &[(&str, &str)], optimum, warnings: &[&str]| {
        folder.write("book.xlsx", workbook(sheets).save_to_buffer().unwrap());
        folder.solves("book.xlsx", optimum, warnings);
    };
    let old = [
        ("lanes", &*list),
        ("sites", SITES),
        ("old lanes", &list.replace('4', "1")),
        ("old demand", CUSTOMERS),
        ("Days", CHARGES),
    ];
    solves(&old, OPTIMUM, &["their numbers: `old lanes`, `old demand`, `Days`."]);
    let months =
        [("lanes", &*list), ("sites", SITES), ("Demand", "Customer,May,June\nNorth,1,2\nSouth,3,4\n")];
    solves(&months, OPTIMUM, &["their numbers: `Demand`."]);
    solves(&[("Costs", MATRIX), ("Shipments", CHARGES)], OPTIMUM, &["their numbers: `Shipments`."]);
    solves(
        &[("Costs", COSTS), ("Shipments", MATRIX)],
        OPTIMUM,
        &["only the supplies and demands of this tableau are used"],
    );
    // This is how the textbooks set up a spreadsheet's own solver.
    let solver = "Our plan\n\n,Unit cost,,Destination\n,,,North,South,East\n,Source,Ashby,4,6,9\n,(works),Birch,5,4,7\n,,Crewe,6,3,4\n\n\
                  ,Shipments,,Destination\n,,,North,South,East,Total shipped,,Supply\n,Source,Ashby,0,0,0,0,<=,100\n\
                  ,(works),Birch,0,0,0,0,<=,100\n,,Crewe,0,0,0,0,<=,100\n,,Total received,0,0,0\n,,Demand,50,40,60\n";
    solves(
        &[("Model", solver)],
        WITHOUT_OPENING,
        &["only the supplies and demands of this tableau are used"],
    );
    let slip = [
        ("Costs", COSTS),
        ("Capacity", CAPACITIES),
        ("Fixed cost", &OPENINGS.replace("Crewe", "Crew")),
        ("Demand", CUSTOMERS),
    ];
    solves(
        &slip,
        910.0,
        &["`Crew` has no lane, so its opening cost is not used; the nearest name with one is `Crewe`"],
    );
}
