//! The sites of a plan, its workbook and its GeoJSON, and the plans of location models from model files.

use std::fmt::Write;

use calamine::{Data, Reader, Xlsx, open_workbook};
use serde_json::{Value, json};

use crate::run::Folder;
use crate::tables::BOTH;

const LANES: &str = "from,to,unit cost,truck size,truck cost\n007,=1+1,2,4,10\n1E5,=1+1,9,,\n";
const SITES: &str = "\
name,size,capacity,opening cost,handling cost,demand,shortage cost,latitude,longitude
007,small,3,5,0.5,,,10,179
007,large,8,6,0.5,,,,
1E5,,8,99,,,,0,0
=1+1,,,,,9,20,12,-179
";

#[test]
fn a_workbook_has_the_summary_the_lanes_and_the_sites_with_names_as_text() {
    let folder = Folder::with_tables(LANES, SITES);
    folder.solves(&format!("{BOTH} --plan plan.xlsx --plan plan.csv"), 66.0, &[]);
    assert_eq!(
        folder.read("plan.csv"),
        "from,to,amount,unit cost,fixed cost,cost,trucks\n007,'=1+1,8,2,20,36,2\n"
    );
    let mut book: Xlsx<_> = open_workbook(folder.0.path().join("plan.xlsx")).unwrap();
    assert_eq!(book.sheet_names(), ["Summary", "Lanes", "Sites"]);
    let mut rows = |name: &str| -> Value {
        assert!(book.worksheet_formula(name).unwrap().is_empty());
        let value = |cell: &Data| match cell {
            Data::String(text) => json!(text),
            Data::Float(number) => json!(number),
            _ => Value::Null,
        };
        book.worksheet_range(name)
            .unwrap()
            .rows()
            .map(|row| row.iter().map(value).collect::<Value>())
            .collect()
    };
    assert_eq!(rows("Lanes")[1], json!(["007", "=1+1", 8.0, 2.0, 20.0, 36.0, 2.0]));
    let sites = json!([
        ["name", "size", "load", "capacity", "opening cost", "handling cost", "shortage", "cost"],
        ["007", "large", 8.0, 8.0, 6.0, 4.0, 0.0, 10.0],
        ["=1+1", null, 0.0, null, 0.0, 0.0, 1.0, 20.0],
    ]);
    assert_eq!(rows("Sites"), sites);
    let summary = rows("Summary");
    for row in [
        json!(["status", "optimal"]),
        json!(["gap", 0.0]),
        json!(["shortage", 1.0]),
        json!(["total cost", 66.0]),
    ] {
        assert!(summary.as_array().unwrap().contains(&row), "{summary}");
    }
}

#[test]
fn geojson_has_each_site_and_each_lane_in_use() {
    let folder = Folder::with_tables(LANES, SITES);
    folder.solves(&format!("{BOTH} --plan plan.geojson"), 66.0, &[]);
    let layer: Value = serde_json::from_str(&folder.read("plan.geojson")).unwrap();
    assert_eq!(
        [&layer["type"], &layer["plan"]["version"], &layer["plan"]["total cost"]],
        [&json!("FeatureCollection"), &json!(1), &json!(66.0)]
    );
    let [open, closed, short, lane] = &layer["features"].as_array().unwrap()[..] else { panic!("{layer}") };
    assert_eq!(open["geometry"], json!({ "type": "Point", "coordinates": [179.0, 10.0] }));
    let facts =
        |feature: &Value| ["name", "open", "shortage"].map(|key| feature["properties"][key].clone()).to_vec();
    assert_eq!(
        json!([open, closed, short].map(facts)),
        json!([["007", true, 0.0], ["1E5", false, 0.0], ["=1+1", null, 1.0]])
    );
    assert_eq!(
        lane["geometry"]["coordinates"],
        json!([[[179.0, 10.0], [180.0, 11.0]], [[-180.0, 11.0], [-179.0, 12.0]]])
    );
    assert_eq!(lane["properties"]["amount"], 8.0);
    folder.write("sites.csv", "name,supply,demand\n007,5,\n1E5,5,\n=1+1,,2\n");
    folder.refuses(
        &format!("solve {BOTH} --plan other.geojson"),
        "GeoJSON needs a `latitude` and a `longitude`",
    );
}

/// Three sites of which two must open, and five clients, in PuLP's naming.
fn location_model(style: &str) -> String {
    let has = |word: &str| style.contains(word);
    let (sites, clients) =
        ([("A", 12, 30), ("B", 14, 40), ("C", 12, 500)], [("p", 2), ("q", 3), ("r", 4), ("s", 5), ("t", 6)]);
    let (mut costs, mut rows, mut binaries) = (String::new(), String::new(), String::new());
    let name = |row: String| if has("unnamed") { String::new() } else { row + ":" };
    let unit = |demand: u32| if has("shares") { demand } else { 1 };
    for (index, (site, capacity, charge)) in sites.into_iter().enumerate() {
        let mut load = String::new();
        for (place, (client, demand)) in clients.into_iter().enumerate() {
            let (flow, cost) = (
                format!("x_{site}_{client}"),
                if (place < 3) == (index == 0) { 1 } else { 4 + index as u32 },
            );
            write!(costs, " + {} {flow}", cost * unit(demand)).unwrap();
            write!(load, " + {} {flow}", unit(demand)).unwrap();
            binaries.extend(has("single").then(|| format!(" {flow}")));
        }
        if has("always") {
            writeln!(rows, "{}{load} <= {capacity}", name(site.into())).unwrap();
            continue;
        }
        write!(costs, " + {charge} open_{site}").unwrap();
        write!(binaries, " open_{site}").unwrap();
        writeln!(rows, "{}{load} - {capacity} open_{site} <= 0", name(site.into())).unwrap();
    }
    for (client, demand) in clients {
        let unmet = if has("unmet") { format!(" + u_{client}") } else { String::new() };
        costs.extend(has("unmet").then(|| {
            format!(" + {} u_{client}", if client == "p" { 0.5 } else { 50.0 } * f64::from(unit(demand)))
        }));
        writeln!(
            rows,
            "{} x_A_{client} + x_B_{client} + x_C_{client}{unmet} = {}",
            name(client.into()),
            demand / unit(demand)
        )
        .unwrap();
    }
    format!("Minimize\n{costs}\nSubject To\n{rows}Binaries\n{binaries}\nEnd\n")
}

#[test]
fn a_location_model_from_a_file_has_its_sites_and_shortages() {
    let folder = Folder::new();
    for style in [
        "amounts",
        "shares",
        "single shares",
        "unnamed",
        "unnamed single shares",
        "unmet",
        "unmet shares",
        "always single shares",
    ] {
        folder.write("model.lp", location_model(style));
        let plan = folder.json("solve model.lp --plan plan.csv")["plan"].take();
        let sites = plan["sites"]
            .as_array()
            .unwrap()
            .iter()
            .map(|site| ["name", "load", "capacity", "shortage", "cost"].map(|key| site[key].clone()));
        let (a, b, p) = match style {
            _ if style.contains("always") => (json!(["A", 9.0, 12.0, 0.0, 0.0]), None, None),
            _ if style.contains("unmet") => {
                (json!(["A", 7.0, 12.0, 0.0, 30.0]), Some(40.0), Some(json!(["p", 0.0, null, 2.0, 1.0])))
            }
            _ => (json!(["A", 9.0, 12.0, 0.0, 30.0]), Some(40.0), None),
        };
        let sites: Vec<Value> = sites.map(|site| json!(site)).collect();
        assert_eq!(sites[0], a, "{style}");
        if let Some(charge) = b {
            assert_eq!(
                sites[1..],
                [json!(["B", 11.0, 14.0, 0.0, charge])].into_iter().chain(p).collect::<Vec<_>>(),
                "{style}"
            );
            assert!(
                folder.read("plan.csv").ends_with("A,q,3,1,0,3\nA,r,4,1,0,4\nB,s,5,1,0,5\nB,t,6,1,0,6\n"),
                "{style}"
            );
        }
        assert!(!folder.text("solve model.lp").contains("other cost"), "{style}");
    }
}
