//! `scip-pci example`, and the README's first commands.

use crate::run::Folder;

#[test]
fn the_readmes_first_commands_run_and_draw_its_map() {
    let (folder, root) = (Folder::new(), std::path::Path::new(env!("CARGO_MANIFEST_DIR")));
    let readme = std::fs::read_to_string(root.join("README.md")).unwrap();
    let lines = readme.split("```").nth(1).unwrap().lines().filter_map(|line| line.strip_prefix("scip-pci "));
    let outputs: Vec<String> =
        lines.map(|line| folder.text(line.split('#').next().unwrap().trim())).collect();
    assert!(outputs.len() >= 3 && outputs[1..].iter().all(|text| text.contains("optimal")), "{outputs:?}");
    assert_eq!(folder.read("map.svg"), std::fs::read_to_string(root.join("docs/map.svg")).unwrap());
}

#[test]
fn every_sample_solves_and_no_other_file_is_replaced() {
    let folder = Folder::new();
    (0..2).for_each(|_| _ = folder.text("example"));
    for (input, optimum) in [
        ("product-lanes.csv --sites product-sites.csv", 862.0),
        ("lanes.csv --sites sites.csv", 1226.5),
        ("tableau.csv", 667.5),
    ] {
        folder.solves(input, optimum, &[]);
    }
    folder.write("sites.csv", "my own");
    std::fs::remove_file(folder.0.path().join("towns.csv")).unwrap();
    folder.refuses("example .", "sites.csv: a different file has that name");
    assert!(folder.read("sites.csv") == "my own" && !folder.0.path().join("towns.csv").exists());
}
