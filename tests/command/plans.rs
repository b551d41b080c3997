//! The shipping plan: printed, as CSV and as a picture.

use crate::run::Folder;

const HEADER: &str = "from,to,amount,unit cost,fixed cost,cost\n";

/// The demands come first, as PuLP writes them. Sink `z` has one lane, and `b` must fill `y`.
const MODEL: &str = "\
Minimize
 cost: 2 ax + 3 ay + 4 bx + 1.5 by + 1 az + 10 uax + 50 uay + 50 ubx + 20 uby + 5 uaz
Subject To
 demand_x: ax + bx = 4
 demand_y: ay + by = 6
 demand_z: az = 2
 supply_a: ax + ay + az = 6
 supply_b: bx + by = 6
 link_ax: ax - 6 uax <= 0
 link_ay: ay - 6 uay <= 0
 link_bx: bx - 6 ubx <= 0
 link_by: by - 6 uby <= 0
 link_az: az - 6 uaz <= 0
Binaries
 uax uay ubx uby uaz
End
";
const PLAN: &str = "supply_a,demand_x,4,2,10,18\nsupply_a,demand_z,2,1,5,7\nsupply_b,demand_y,6,1.5,20,29\n";

fn plan(folder: &Folder, input: &str) -> String {
    folder.text(&format!("solve {input} --plan plan.csv"));
    folder.read("plan.csv").strip_prefix(HEADER).unwrap().to_owned()
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Three stages, with a lane that skips one.
fn with_names(source: &str, hub: &str, sink: &str) -> Folder {
    let (folder, [a, b, c]) =
        (Folder::new(), [source, hub, sink].map(|name| format!("\"{}\"", name.replace('"', "\"\""))));
    folder.write(
        "lanes.csv",
        format!("from,to,unit cost,fixed cost,capacity\n{a},{b},1,5,6\n{b},{c},0.5,7,\n{a},{c},4,1,\n"),
    );
    folder.write("sites.csv", format!("name,supply,demand\n{a},9,\n{b},,\n{c},,8\nidle,1,\n"));
    folder
}

#[test]
fn the_plan_is_printed_with_its_costs() {
    let folder = with_names("北山", "Hub", "Old Town");
    let text = squeezed(&folder.text("solve lanes.csv --sites sites.csv"));
    let expected = "from to amount unit cost fixed cost cost 北山 Hub 6 1 5 11 Hub Old Town 6 0.5 7 10 北山 Old Town 2 4 1 9 \
                    lanes in use 3 variable cost 17 fixed cost 13 total cost 30";
    assert!(text.starts_with("status optimal objective 30 ") && text.ends_with(expected), "{text}");
}

#[test]
fn names_are_no_formulas() {
    let folder = with_names("=1+1", "@a,\"b\"", "-c");
    let expected = "'=1+1,\"'@a,\"\"b\"\"\",6,1,5,11\n\"'@a,\"\"b\"\"\",'-c,6,0.5,7,10\n'=1+1,'-c,2,4,1,9\n";
    assert_eq!(plan(&folder, "lanes.csv --sites sites.csv"), expected);
}

#[test]
fn the_plan_of_a_text_file_meets_its_amounts_and_costs_the_optimum() {
    let folder = Folder::with_instance();
    let (text, lanes) = (folder.read("small.txt"), plan(&folder, "small.txt --json"));
    let rows: Vec<Vec<&str>> = lanes.lines().map(|line| line.split(',').collect()).collect();
    let sum = |column: usize, is_wanted: &dyn Fn(&[&str]) -> bool| {
        rows.iter().filter(|row| is_wanted(row)).map(|row| row[column].parse::<f64>().unwrap()).sum::<f64>()
    };
    for (end, (kind, amounts)) in ["source", "sink"].into_iter().zip(text.lines().skip(1)).enumerate() {
        for (index, amount) in amounts.split(' ').enumerate() {
            assert_eq!(sum(2, &|row| row[end] == format!("{kind} {index}")), amount.parse::<f64>().unwrap());
        }
    }
    assert_eq!(sum(5, &|_| true), folder.objective("small.txt"));
    folder.text("convert small.txt small.mps");
    assert_eq!(plan(&folder, "small.mps"), lanes.replace("source ", "supply_").replace("sink ", "demand_"));
}

#[test]
fn a_model_has_the_same_plan_however_it_is_spelt() {
    let folder = Folder::new();
    let (objective, rest) = MODEL.split_once("\nSubject To").unwrap();
    let sum = objective.split_once(':').unwrap().1;
    for text in [
        MODEL.to_owned(),
        format!("Maximize\n cost: -{}\nSubject To{rest}", sum.replace('+', "-")),
        format!("Minimize\n cost: total\nSubject To\n sum: {sum} - total <= 0{rest}"),
        MODEL
            .replace("ax - 6 uax <= 0", "uax = 0 -> ax <= 0")
            .replace("by - 6 uby <= 0", "uby = 0 -> by <= 0"),
        MODEL
            .replace("bx + by = 6", "-3 bx - 3 by = -18")
            .replace("Binaries", " idle: ax >= 0\n most: ay <= 5\nBinaries"),
        MODEL.replace("Binaries", " lanes: uax + uay + ubx + uby <= 3\nGenerals"),
        MODEL.replace("6 u", "1e4 u").replace("bx + by = 6", "bx + by + spare = 7.123456789"),
    ] {
        folder.write("model.lp", &text);
        assert_eq!(plan(&folder, "model.lp"), PLAN, "{text}");
    }
    // Where the names do not tell which end sends, the inequalities do.
    let unnamed = |text: &str| text.replace("supply", "c").replace("demand", "c");
    folder.write("model.lp", unnamed(&MODEL.replace("bx + by = 6", "bx + by <= 8")));
    assert_eq!(plan(&folder, "model.lp"), unnamed(PLAN));
    folder.write(
        "model.lp",
        MODEL
            .replace("5 uaz", "5 uaz + 9 open")
            .replace("by = 6\n link", "by - 6 open <= 0\n link")
            .replace(" uaz\nEnd", " uaz open\nEnd"),
    );
    assert_eq!(plan(&folder, "model.lp"), PLAN);
    assert!(
        squeezed(&folder.text("solve model.lp"))
            .ends_with("variable cost 19 fixed cost 35 opening cost 9 total cost 63")
    );
}

#[test]
fn what_is_made_comes_from_outside() {
    let folder = Folder::new();
    folder.write(
        "lots.lp",
        "Minimize\n s1 + s2 + 50 y1 + 50 y2 + 50 y3\nSubject To\n may: x1 - s1 = 2\n june: s1 + x2 - s2 = 3\n \
         july: s2 + x3 = 4\n x1 - 9 y1 <= 0\n x2 - 9 y2 <= 0\n x3 - 9 y3 <= 0\nBinaries\n y1 y2 y3\nEnd\n",
    );
    assert_eq!(plan(&folder, "lots.lp"), "may,june,7,1,0,7\njune,july,4,1,0,4\n(outside),may,9,0,50,50\n");
}

#[test]
fn without_a_network_or_a_solution_no_file_is_touched() {
    let folder = with_names("a", "b", "c");
    folder.write("plan.csv", "old");
    folder.write("other.lp", "Maximize\n x + y\nSubject To\n 2 x + 3 y <= 4\nBinaries\n x y\nEnd\n");
    folder.refuses("solve other.lp --plan plan.csv", "no network was recognised");
    assert!(!folder.text("solve other.lp").contains("lanes in use"));
    folder.refuses("solve lanes.csv --sites sites.csv --plan sites.csv", "already uses that file");
    folder
        .refuses("solve lanes.csv --sites sites.csv --plan plan.ods", "name a plan .csv, .xlsx or .geojson");
    folder.write("sites.csv", "name,supply,demand\na,1,\nb,,\nc,,2\n");
    let result = folder.json("solve lanes.csv --sites sites.csv --plan plan.csv");
    assert!(result["warnings"][1].as_str().unwrap().contains("(status infeasible), so no plan was written"));
    assert_eq!(folder.read("plan.csv"), "old");
}

#[test]
fn the_picture_has_stages_widths_and_names_as_text() {
    let names = ["<script>x</script>", "Ünter & \"Søn\"", "北山 مخزن"];
    let folder = with_names(names[0], names[1], names[2]);
    folder.text("solve lanes.csv --sites sites.csv --plot plan.svg");
    let text = folder.read("plan.svg");
    let picture = roxmltree::Document::parse(&text).unwrap();
    let all = |tag: &'static str| picture.descendants().filter(move |node| node.has_tag_name(tag));
    let value = |node: roxmltree::Node, name: &str| node.attribute(name).unwrap().parse::<f64>().unwrap();
    assert_eq!(all("script").count(), 0);
    let [a, b, c] = names.map(|name| value(all("text").find(|node| node.text() == Some(name)).unwrap(), "x"));
    assert!(0.0 < a && a < b && b < c && c < value(picture.root_element(), "width"));
    let widths: Vec<f64> = all("path").map(|lane| value(lane, "stroke-width")).collect();
    assert_eq!(widths, [6.0, 6.0, 2.0].map(|amount| amount * widths[2] / 2.0));
    folder.refuses("solve lanes.csv --sites sites.csv --plan both --plot both", "already uses that file");
}

#[test]
fn the_picture_in_the_docs_is_that_of_the_sample() {
    let (folder, root) = (Folder::new(), std::path::Path::new(env!("CARGO_MANIFEST_DIR")));
    for name in ["lanes.csv", "sites.csv"] {
        folder.write(name, std::fs::read(root.join("instances/tables").join(name)).unwrap());
    }
    folder.text("solve lanes.csv --sites sites.csv --plot plan.svg");
    assert_eq!(folder.read("plan.svg"), std::fs::read_to_string(root.join("docs/plan.svg")).unwrap());
}
