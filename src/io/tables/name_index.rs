//! The names of sites, and finding one that was typed a little differently.

use std::collections::BTreeMap;

use unicode_normalization::UnicodeNormalization;

use super::sheet::quoted;

const MAX_NAME_LENGTH: usize = 200;

#[derive(Default)]
pub struct NameIndex {
    exact: BTreeMap<String, usize>,
    /// The positions by [`loose_key`], with `None` where several names share one.
    loose: BTreeMap<String, Option<usize>>,
}

impl NameIndex {
    /// Gives the next position to a name that has none yet.
    pub fn add(&mut self, name: &str) -> Result<(), String> {
        if name.chars().count() > MAX_NAME_LENGTH {
            let name = quoted(name);
            return Err(format!("the name {name} is longer than the limit of {MAX_NAME_LENGTH} characters"));
        }
        let position = self.exact.len();
        self.exact.insert(name.to_owned(), position);
        self.loose.entry(loose_key(name)).and_modify(|other| *other = None).or_insert(Some(position));
        Ok(())
    }

    /// The position of exactly this name.
    pub fn position(&self, name: &str) -> Option<usize> {
        self.exact.get(name).copied()
    }

    /// The position of this name, or else of the only one that differs in case or typography alone.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.position(name).or_else(|| *self.loose.get(&loose_key(name))?)
    }

    /// The name that the fewest edits turn this one into, for its length. A shared start breaks ties.
    pub fn nearest(&self, name: &str) -> Option<&str> {
        let key: String = loose_key(name).chars().take(MAX_NAME_LENGTH).collect();
        let likeness = |other: &String| {
            let other = loose_key(other);
            strsim::normalized_levenshtein(&key, &other) + 0.5 * strsim::jaro_winkler(&key, &other)
        };
        let scores = self.exact.keys().rev().map(|other| (likeness(other), other.as_str()));
        scores.max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    }
}

pub fn loose_key(name: &str) -> String {
    let straight = |c| match c {
        '\u{2018}' | '\u{2019}' => '\'',
        '\u{2010}'..='\u{2014}' => '-',
        other => other,
    };
    name.nfkc().map(straight).collect::<String>().to_lowercase()
}
