//! Random tables with every rule, against a model that states each rule naively and that SCIP solves alone.

use std::fmt::Write;

use fastrand::Rng;

use crate::run::Folder;
use crate::tables::BOTH;

/// This is more than all demands and minimums of a network together.
const LARGE: u32 = 400;

/// Returns the lanes, the sites and the naive model.
fn draw(random: &mut Rng) -> [String; 3] {
    let (plants, depots, products) = (random.usize(1..4), random.usize(0..3), random.usize(1..3));
    let count = plants + depots + random.usize(1..5);
    let chances: [f64; 10] = std::array::from_fn(|_| [0.0, 0.3, 0.7][random.usize(..3)]);
    let maybe = |random: &mut Rng, rule: usize, most: u32| {
        (random.f64() < chances[rule]).then(|| random.u32(1..=most))
    };
    let cell = |value: Option<u32>| value.map_or(String::new(), |value| value.to_string());
    let mut lanes =
        "from,to,product,unit cost,fixed cost,capacity,minimum,truck size,truck cost\n".to_owned();
    let mut sites = "name,product,supply,demand,handling cost,shortage cost,single source,capacity,minimum,opening cost\n".to_owned();
    let (mut costs, mut rows, mut binaries, mut integers) =
        (String::new(), String::new(), String::new(), String::new());
    let mut pairs = Vec::new();
    for (from, to) in (0..count).flat_map(|from| (plants..count).map(move |to| (from, to))) {
        // Most lanes lead on, and a few make cycles.
        let is_onward = from < to.min(plants + depots);
        if from == to || !(from == 0 || random.f64() < if is_onward { 0.7 } else { 0.1 }) {
            continue;
        }
        let (fixed, capacity, minimum, truck) =
            (maybe(random, 0, 30), maybe(random, 1, 25), maybe(random, 2, 6), maybe(random, 3, 8));
        let (lane, mut sum) = (format!("{from}_{to}"), String::new());
        for product in 0..products {
            let cost = random.u32(0..9);
            let shared = [fixed, capacity, minimum, truck, truck.map(|_| 7)].map(cell).join(",");
            writeln!(lanes, "s{from},s{to},p{product},{cost},{shared}").unwrap();
            write!(costs, " + {cost} x{lane}_{product}").unwrap();
            write!(sum, " + x{lane}_{product}").unwrap();
        }
        write!(costs, " + {} y{lane} + {} t{lane}", fixed.unwrap_or(0), truck.map_or(0, |_| 7)).unwrap();
        writeln!(
            rows,
            "{sum} - {} y{lane} <= 0\n{sum} - {} y{lane} >= 0",
            capacity.unwrap_or(LARGE),
            minimum.unwrap_or(0)
        )
        .unwrap();
        writeln!(rows, "{sum} - {} t{lane} <= 0", truck.unwrap_or(LARGE)).unwrap();
        (binaries, integers) = (format!("{binaries} y{lane}"), format!("{integers} t{lane}"));
        pairs.push((from, to));
    }
    for site in 0..count {
        let terms = |is_out: bool, term: &dyn Fn(String) -> String| -> String {
            pairs
                .iter()
                .filter(|pair| site == if is_out { pair.0 } else { pair.1 })
                .map(|(from, to)| term(format!("{from}_{to}")))
                .collect()
        };
        let mut sent = String::new();
        for product in 0..products {
            let supply = if site < plants { random.u32(5..40) } else { maybe(random, 4, 4).unwrap_or(0) };
            let demand = if site < plants + depots { 0 } else { random.u32(1..9) };
            let (handling, shortage) = (maybe(random, 5, 3), maybe(random, 6, 20));
            writeln!(sites, "s{site},p{product},{supply},{demand},{},{},,,,", cell(handling), cell(shortage))
                .unwrap();
            let (own, out) =
                (format!("{site}_{product}"), terms(true, &|lane| format!(" + x{lane}_{product}")));
            writeln!(
                rows,
                "{out}{} - m{own} - u{own} = -{demand}",
                terms(false, &|lane| format!(" - x{lane}_{product}"))
            )
            .unwrap();
            writeln!(
                rows,
                "m{own} <= {supply}\nu{own} <= {}\n{out} - h{own} = 0",
                shortage.map_or(0, |_| demand)
            )
            .unwrap();
            write!(costs, " + {} h{own} + {} u{own}", handling.unwrap_or(0), shortage.unwrap_or(0)).unwrap();
            write!(sent, " + h{own}").unwrap();
        }
        let is_single = maybe(random, 7, 1).is_some();
        if is_single && site >= plants {
            writeln!(rows, "{} <= 1", terms(false, &|lane| format!(" + y{lane}"))).unwrap();
        }
        let (mut within, mut above, mut choice, sizes) =
            (sent.clone(), sent, String::new(), maybe(random, 8, 3).unwrap_or(1));
        for size in 0..sizes {
            let (capacity, minimum) = (maybe(random, 9, 40), maybe(random, 2, 12));
            let opening = if sizes > 1 { Some(20 * size + random.u32(1..20)) } else { maybe(random, 8, 40) };
            let values = [capacity, minimum, opening].map(cell).join(",");
            writeln!(
                sites,
                "s{site},{},,,,,{},{values}",
                if products == 1 { "p0" } else { "" },
                if is_single { "yes" } else { "" }
            )
            .unwrap();
            let open = format!("o{site}_{size}");
            write!(costs, " + {} {open}", opening.unwrap_or(0)).unwrap();
            write!(within, " - {} {open}", capacity.unwrap_or(LARGE)).unwrap();
            write!(above, " - {} {open}", minimum.unwrap_or(0)).unwrap();
            (choice, binaries) = (format!("{choice} + {open}"), format!("{binaries} {open}"));
        }
        writeln!(rows, "{within} <= 0\n{above} >= 0\n{choice} <= 1").unwrap();
    }
    let model =
        format!("Minimize\n{costs}\nSubject To\n{rows}Binaries\n{binaries}\nGenerals\n{integers}\nEnd\n");
    [lanes, sites, model]
}

/// Moves the columns of sizes into a table of their own, which a single product needs.
fn parted(sites: &str) -> [String; 2] {
    let is_size = |line: &&str| line.split(',').nth(2) == Some("");
    let (header, rows) = sites.split_once('\n').unwrap();
    [false, true].map(|of_sizes| {
        [header]
            .into_iter()
            .chain(rows.lines().filter(|line| is_size(line) == of_sizes))
            .map(|line| format!("{line}\n"))
            .collect()
    })
}

/// `SCIP_PCI_CASES` sets the number of networks.
#[test]
fn random_tables_cost_what_their_naive_models_do() {
    let cases: u64 = std::env::var("SCIP_PCI_CASES").map_or(80, |text| text.parse().unwrap());
    let (folder, mut infeasible) = (Folder::new(), 0);
    for seed in 0..cases {
        let [lanes, sites, model] = draw(&mut Rng::with_seed(seed));
        let [goods, sizes] = parted(&sites);
        let is_parted = !sites.contains("p1");
        folder.write("lanes.csv", &lanes);
        folder.write("sites.csv", if is_parted { &goods } else { &sites });
        folder.write("sizes.csv", sizes);
        folder.write("naive.lp", model);
        let context = format!("seed {seed}\n{lanes}\n{sites}");
        let output = folder
            .output(&format!("solve {BOTH}{} --json", if is_parted { " --sites sizes.csv" } else { "" }));
        assert!(output.status.success(), "{context}{}", String::from_utf8_lossy(&output.stderr));
        let result: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        let naive = folder.json("solve naive.lp --preset off --set numerics/feastol=1e-8");
        assert_eq!(result["status"], naive["status"], "{context}");
        let Some(optimum) = naive["objective"].as_f64() else {
            let reason = result["warnings"].as_array().unwrap().last().unwrap().as_str().unwrap();
            assert!(reason.contains(" need") && !reason.contains("Fewer"), "{context}{reason}");
            infeasible += 1;
            continue;
        };
        let rows = ["lanes", "sites"].into_iter().flat_map(|table| result["plan"][table].as_array().unwrap());
        let of_plan: f64 = rows.map(|row| row["cost"].as_f64().unwrap()).sum();
        let objective = result["objective"].as_f64().unwrap();
        assert!(
            (objective - optimum).abs() < 1e-3 && (of_plan - optimum).abs() < 1e-3,
            "{context}{objective} {of_plan} {optimum}"
        );
    }
    assert!((cases / 20..cases * 2 / 3).contains(&infeasible), "{infeasible}");
}
