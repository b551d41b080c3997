//! Positions: lanes by their distance, and the map.

use std::fmt::Write;

use crate::run::Folder;
use crate::tables::BOTH;

/// The length of a degree along the equator or a meridian, on a sphere with the radius 6371 km.
const DEGREE: f64 = 111.194_926_644_558_73;
/// All four stand on the meridian of Greenwich.
pub const SITES: &str = "\
name,latitude,longitude,capacity,opening cost,demand
South,-1,0,10,50,
North,4,0,10,900,
X,0,0,,,3
Y,3,0,,,2
";

#[test]
fn lanes_cost_their_great_circle_distance() {
    let folder = Folder::with_tables("from,to,unit cost,distance (miles)\nSouth,Y,7,\nSouth,X,,100\n", SITES);
    let from_south = 50.0 + 0.5 * DEGREE * (3.0 + 2.0 * 4.0);
    folder.solves("sites.csv --cost-per-km 0.5", from_south, &[]);
    folder.solves(&format!("{BOTH} --cost-per-km 0.5"), 50.0 + 2.0 * 7.0 + 3.0 * 0.5 * 160.9344, &[]);
    folder.write("other.csv", SITES.replace(',', ";").replace("-1;0", "1,000° S;0 W"));
    folder.solves("other.csv --cost-per-km 0.5", from_south, &[]);
    // With a depot, everything passes through it.
    folder.write("other.csv", "name,type,lat,lon,quantity\nP,plant,0,0,9\nD,depot,0,3,\nX,customer,0,2,1\n");
    folder.solves("other.csv --cost-per-km 1", 4.0 * DEGREE, &[]);
    folder.write("depot_study.csv", "name,lat,lon,supply,capacity,demand\nP,0,0,9,,\nD,0,3,,5,\nX,0,2,,,1\n");
    folder.solves("depot_study.csv --cost-per-km 1", 4.0 * DEGREE, &[]);
    // Each town may open a plant, which serves its own town too.
    folder.write("other.csv", "city,lat,lng,demand,fixed cost\nA,0,179.5,1,200\nB,0,-179.5,2,200\n");
    folder.solves("other.csv --cost-per-km 1", 200.0 + DEGREE, &[]);
    folder.write("distances.csv", ",South,North,X,Y\nSouth,0,9,2,5\nNorth,9,0,4,1\nX,2,4,0,1\nY,5,1,1,0\n");
    folder.solves("distances.csv --sites sites.csv --cost-per-km 2", 50.0 + 2.0 * 16.0, &[]);
    folder.write("all.csv", ",X,Y\nSouth,1,1\nNorth,1,1\n");
    folder.solves("all.csv sites.csv --cost-per-km 2", 55.0, &["--cost-per-km is not used"]);
    folder.refuses("solve distances.csv --sites sites.csv", "pass --cost-per-km");
}

#[test]
fn a_position_that_is_missing_or_wrong_is_named() {
    let folder = Folder::with_tables(
        "from,to,unit cost\nSouth,X,1\nSouth,Y,1\n",
        &SITES.replace("Y,3", "Y,93").replace("X,0", "X,"),
    );
    folder.refuses("solve sites.csv --cost-per-km 1", "needs a `latitude` and a `longitude` for `X` and `Y`");
    folder.refuses("solve sites.csv --cost-per-km=-1", "expected a cost of 0 or more");
    let warnings = [
        "row 5: the latitude `93` is not in decimal degrees",
        "There is no latitude and longitude for X and Y.",
    ];
    folder.solves(&format!("{BOTH} --plot plan.svg"), 55.0, &warnings);
    assert!(!folder.read("plan.svg").contains('°'));
}

#[test]
fn the_map_has_north_at_the_top_and_shows_what_is_closed_or_short() {
    let folder = Folder::new();
    let sites =
        SITES.replace("demand", "demand,shortage cost").replace("X,0,0", "<X>,0,2").replace(",2\n", ",2,1\n");
    folder.write("sites.csv", sites);
    folder.text("solve sites.csv --cost-per-km 0.5 --plot map.svg");
    let text = folder.read("map.svg");
    let picture = roxmltree::Document::parse(&text).unwrap();
    let mark = |tooltip: &str| {
        let title =
            picture.descendants().find(|node| node.has_tag_name("title") && node.text() == Some(tooltip));
        title.expect(tooltip).next_sibling().unwrap()
    };
    let place = |tooltip, [x, y]: [&str; 2]| {
        [x, y].map(|name| mark(tooltip).attribute(name).unwrap().parse::<f64>().unwrap())
    };
    let (open, closed) = (
        place("South: sends 3, capacity 10, opening cost 50", ["x", "y"]),
        place("North: not used", ["x", "y"]),
    );
    let (served, short) = (place("<X>: receives 3", ["cx", "cy"]), place("Y: short by 2", ["cx", "cy"]));
    assert!(closed[1] < short[1] && short[1] < served[1] && served[1] < open[1] && short[0] < served[0]);
    // Two degrees east are as long as two thirds of three degrees north.
    assert!(((served[0] - short[0]) / (served[1] - short[1]) - 2.0 / 3.0).abs() < 0.01);
    for label in ["South", "North", "<X>", "Y −2", "2°N"] {
        assert!(
            picture.descendants().any(|node| node.has_tag_name("text") && node.text() == Some(label)),
            "{label}"
        );
    }
}

#[test]
fn a_plan_that_is_not_proved_says_so_with_its_gap() {
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(3));
    let mut sites = "name,latitude,longitude,capacity,opening cost,demand\n".to_owned();
    for site in 0..100 {
        let amounts = if site < 30 {
            format!("{},{},", random.u32(60..200), random.u32(600..1200))
        } else {
            format!(",,{}", random.u32(5..35))
        };
        writeln!(sites, "S{site},{},{},{amounts}", 50.0 + random.f64(), random.f64()).unwrap();
    }
    folder.write("sites.csv", sites);
    let input = "solve sites.csv --cost-per-km 0.1";
    let result = folder.json(&format!("{input} --gap 30% --plot map.svg"));
    let [gap, objective, bound] = ["gap", "objective", "dual_bound"].map(|key| result[key].as_f64().unwrap());
    assert!(
        result["status"] == "gaplimit"
            && 0.0 < gap
            && gap <= 0.3
            && (gap - (1.0 - bound / objective)).abs() < 1e-12,
        "{result}"
    );
    let summary = folder.text(&format!("{input} --gap 0.3"));
    let caveat = summary.lines().last().unwrap();
    assert!(
        caveat.starts_with("Not proved optimal: the gap is ") && folder.read("map.svg").contains(caveat),
        "{summary}"
    );
    assert!(
        !folder.text(&format!("{input} --plot map.svg")).contains("Not proved")
            && !folder.read("map.svg").contains("Not proved")
    );
    folder.refuses(&format!("{input} --gap 1"), "a percentage such as 1%");
}
