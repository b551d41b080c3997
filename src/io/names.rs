//! Names that a file format can hold. SCIP writes any name, and then cannot read the file.

use rustc_hash::FxHashSet;

/// SCIP cuts names off at 255 bytes, and its writers append to some.
const MAX_BYTES: usize = 240;
/// What SCIP's LP reader takes for a section, a bound or a number.
const LP_WORDS: &str = "min minimum minimize max maximum maximize subject such st st. s.t. lazy user bound bounds gen general \
    generals int integer integers bin binary binaries semi semis sos end free inf infinity nan";

/// Replaces each name that the format cannot hold, or that repeats, by a similar one that no other
/// has. Returns the pairs of old and new.
pub fn make_writable(names: &mut [String], format: &str) -> Vec<(String, String)> {
    let mut taken = FxHashSet::default();
    // The MPS writer gives the objective this name.
    taken.extend((format == "mps").then(|| "Obj".to_owned()));
    let is_kept: Vec<bool> =
        names.iter().map(|name| writable(name, format) == *name && taken.insert(name.clone())).collect();
    let mut changes = Vec::new();
    // A row may have no name, and SCIP's writers see to that.
    for (name, _) in names.iter_mut().zip(is_kept).filter(|(name, is_kept)| !is_kept && !name.is_empty()) {
        let stem = writable(name, format);
        let (mut new, mut number) = (stem.clone(), changes.len());
        while !taken.insert(new.clone()) {
            number += 1;
            new = format!("{stem}_{number}");
        }
        changes.push((std::mem::replace(name, new.clone()), new));
    }
    changes
}

fn writable(name: &str, format: &str) -> String {
    let replace = |c: char| match (format, c) {
        ("lp", '[') | ("cip", '<') => '(',
        ("lp", ']') | ("cip", '>') => ')',
        ("lp", '+' | '-' | '*' | '^' | ':' | '<' | '>' | '=' | '\\') => '_',
        ("lp" | "mps", _) if c.is_whitespace() => '_',
        _ if c.is_control() || c == char::REPLACEMENT_CHARACTER => '_',
        _ => c,
    };
    let mut name: String = name.chars().map(replace).collect();
    let needs_prefix = match format {
        "lp" => {
            name.starts_with(|c: char| c.is_ascii_digit() || c == '.' || c == '/')
                || name.get(..4).is_some_and(|start| start.eq_ignore_ascii_case("nan("))
                || (!name.contains('(')
                    && LP_WORDS.split_whitespace().any(|word| name.eq_ignore_ascii_case(word)))
        }
        "mps" => name.starts_with('$') || name == "'MARKER'",
        _ => name.starts_with('~'),
    };
    if needs_prefix {
        name.insert(0, '_');
    }
    while name.len() > MAX_BYTES {
        name.pop();
    }
    name
}
