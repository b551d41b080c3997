//! The source's imports follow the layers of docs/architecture.md, and form no circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

const LAYERS: &str =
    "knapsack options presets tolerance model network cuts anneal plans search methods io scip plugin api";

/// A module's path from the crate's root.
type Module = Vec<String>;

/// Collects the text of each module below a folder, without its comments and its tests.
fn read(folder: &Path, module: &Module, all: &mut BTreeMap<Module, String>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let is_own = ["mod", "lib", "main"].contains(&name.as_str());
        let child = [&module[..], &[name][usize::from(is_own)..]].concat();
        if path.is_dir() {
            read(&path, &child, all);
        } else {
            let text = std::fs::read_to_string(path).unwrap();
            let code = text
                .split("mod tests {")
                .next()
                .unwrap()
                .lines()
                .filter(|line| !line.trim().starts_with("//"));
            all.insert(child, code.collect::<Vec<_>>().join(" "));
        }
    }
}

/// Returns the modules that one names by `crate::` or `super::`. An item stands for the module that defines it.
fn imports(module: &Module, all: &BTreeMap<Module, String>) -> Vec<Module> {
    let words = |text: &str| -> Vec<String> {
        text.split(|c: char| !c.is_alphanumeric() && c != '_')
            .filter(|word| !word.is_empty())
            .map(String::from)
            .collect()
    };
    let mut found = Vec::new();
    let crate_root = if module.first().is_some_and(|name| name == "bin") { 2 } else { 0 };
    for (start, kept) in [("crate::", crate_root), ("super::", module.len().saturating_sub(1))] {
        for rest in all[module].split(start).skip(1) {
            let path = rest.split(|c: char| !c.is_alphanumeric() && !"_:".contains(c)).next().unwrap();
            let group =
                rest[path.len()..].strip_prefix('{').map(|group| words(group.split('}').next().unwrap()));
            for last in group.unwrap_or(vec![String::new()]) {
                let mut target = module[..kept.min(module.len())].to_vec();
                for name in words(path).into_iter().chain([last]) {
                    let exports =
                        all.get(&target).into_iter().flat_map(|text| text.split("pub use ").skip(1));
                    let mut exports = exports.map(|export| words(export.split(';').next().unwrap()));
                    let source =
                        exports.find(|export| export.contains(&name)).map(|export| export[0].clone());
                    let children = [Some(name), source]
                        .into_iter()
                        .flatten()
                        .map(|name| [&target[..], &[name]].concat());
                    match children.into_iter().find(|child| all.contains_key(child)) {
                        Some(child) => target = child,
                        None => break,
                    }
                }
                found.push(target);
            }
        }
    }
    found
}

#[test]
fn imports_go_one_way() {
    let mut all = BTreeMap::new();
    read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &Vec::new(), &mut all);
    // An import is an edge between the two siblings at which the paths of its ends part.
    let mut edges = BTreeSet::new();
    for from in all.keys() {
        for to in imports(from, &all) {
            if let Some(depth) = from.iter().zip(&to).position(|(a, b)| a != b) {
                edges.insert((from[..=depth].join("/"), to[..=depth].join("/")));
            }
        }
    }
    assert!(edges.contains(&("plugin".into(), "search".into())) && edges.len() > 300, "{}", edges.len());

    let layer = |name: &str| LAYERS.split(' ').position(|layer| layer == name);
    let upward: Vec<_> =
        edges.iter().filter(|(from, to)| layer(from).is_some() && layer(from) < layer(to)).collect();
    assert!(upward.is_empty(), "{upward:?}");

    // Removing the edges at modules that import nothing, or that nothing imports, leaves only circles.
    loop {
        let (importing, imported): (BTreeSet<_>, BTreeSet<_>) = edges.iter().cloned().unzip();
        let before = edges.len();
        edges.retain(|(from, to)| imported.contains(from) && importing.contains(to));
        if edges.len() == before {
            break;
        }
    }
    assert!(edges.is_empty(), "these imports lie on or between circles: {edges:?}");
}
