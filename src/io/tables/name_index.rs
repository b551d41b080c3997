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

pub enum NameError {
    Duplicate { first: usize },
    TooLong(String),
}

impl NameIndex {
    /// Gives the name the next position.
    pub fn add(&mut self, name: &str) -> Result<(), NameError> {
        if name.chars().count() > MAX_NAME_LENGTH {
            let cause =
                format!("the name {} is longer than the limit of {MAX_NAME_LENGTH} characters", quoted(name));
            return Err(NameError::TooLong(cause));
        }
        if let Some(&first) = self.exact.get(name) {
            return Err(NameError::Duplicate { first });
        }
        let position = self.exact.len();
        self.exact.insert(name.to_owned(), position);
        self.loose.entry(loose_key(name)).and_modify(|other| *other = None).or_insert(Some(position));
        Ok(())
    }

    /// The position of this name, or else of the only one that differs in case or typography alone.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.exact.get(name).copied().or_else(|| *self.loose.get(&loose_key(name))?)
    }
}

fn loose_key(name: &str) -> String {
    let straight = |c| match c {
        '\u{2018}' | '\u{2019}' => '\'',
        '\u{2010}'..='\u{2014}' => '-',
        other => other,
    };
    name.nfkc().map(straight).collect::<String>().to_lowercase()
}
