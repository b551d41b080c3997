//! Matching a text with a title, and finding the columns of a header.

use unicode_normalization::UnicodeNormalization;

use super::titles::{Role, Title, Words};

/// A longer cell is a sentence and not a title.
const MAX_TITLE_BYTES: usize = 200;
/// Words that may follow a title without brackets.
const UNITS: &str = "eur usd gbp chf jpy cny inr t kg ton tons tonne tonnes unit units pcs pallet pallets per in \
                     qty quantity amount year month week day shipped sent delivered";
/// Words that may stand before the title of a number, as a kind of site may.
const QUALIFIERS: &str = "annual yearly monthly weekly daily site lane facility node route";
/// Endings that the title of a column of names may have, as in `origin_id`. An earlier one makes a better match.
const ENDINGS: [&str; 9] = ["site", "node", "location", "id", "code", "no", "name", "city", "number"];

/// How a text matches a title, from the best way to the worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Match {
    Name,
    Synonym,
    /// The name or a synonym, with a qualifier or with the ending at this place.
    Extended(usize),
    Vague,
    VagueExtended(usize),
}

/// The forms in which a text is compared: `Cost per t (EUR)` gives `costperteur`, `costpert`, `costper`, `cost`.
pub struct Keys {
    plain: Vec<String>,
    /// The same without a qualifier in front.
    unqualified: Vec<String>,
}

impl Keys {
    pub fn of(text: &str) -> Self {
        let mut keys = Self { plain: Vec::new(), unqualified: Vec::new() };
        if text.len() > MAX_TITLE_BYTES || !text.contains(char::is_alphabetic) {
            return keys;
        }
        let mut rest = words(text.split(['(', '[', '\u{ff08}']).next().unwrap_or(text));
        let is_qualified =
            rest.first().is_some_and(|first| is_in(QUALIFIERS, first) || Role::of_word(first).is_some());
        keys.plain.push(words(text).concat());
        while let Some(last) = rest.last() {
            keys.plain.push(rest.concat());
            keys.unqualified.extend(is_qualified.then(|| rest[1..].concat()));
            let kept = if is_unit(last) { rest.len() - 1 } else { 0 };
            rest.truncate(kept);
        }
        keys
    }

    pub fn matches(&self, title: Title) -> Option<Match> {
        let Words { name, synonyms, vague } = title.words();
        let plainly = |key: &str| {
            if name.chars().filter(|c| c.is_alphanumeric()).eq(key.chars()) {
                Some(Match::Name)
            } else if is_in(synonyms, key) {
                Some(Match::Synonym)
            } else {
                (is_in(vague, key) || (title == Title::Name && Role::of_word(key).is_some()))
                    .then_some(Match::Vague)
            }
        };
        let extended = if title.holds_names() {
            let with_ending = |(place, ending): (usize, &&str)| {
                let best = self.plain.iter().filter_map(|key| plainly(key.strip_suffix(ending)?)).min()?;
                Some(if best == Match::Vague { Match::VagueExtended(place) } else { Match::Extended(place) })
            };
            ENDINGS.iter().enumerate().filter_map(with_ending).min()
        } else {
            let is_clear = |key: &String| plainly(key).is_some_and(Match::is_clear);
            self.unqualified.iter().any(is_clear).then_some(Match::Extended(0))
        };
        self.plain.iter().filter_map(|key| plainly(key)).chain(extended).min()
    }

    /// The title that matches best among these, and the first of those that match equally well.
    pub fn best(&self, titles: &[Title]) -> Option<(Title, Match)> {
        titles.iter().filter_map(|&title| Some((title, self.matches(title)?))).min_by_key(|found| found.1)
    }
}

impl Match {
    /// A vague title could also be the name of a site.
    pub fn is_clear(self) -> bool {
        self < Self::Vague
    }
}

impl Title {
    pub fn fits(self, text: &str) -> bool {
        Keys::of(text).matches(self).is_some()
    }

    pub fn fits_clearly(self, text: &str) -> bool {
        Keys::of(text).matches(self).is_some_and(Match::is_clear)
    }
}

/// Whether a word is in a list of words with spaces between them.
pub fn is_in(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|own| own.eq_ignore_ascii_case(word))
}

/// The words of a text, in lower case.
pub fn words(text: &str) -> Vec<String> {
    let text = text.nfkc().collect::<String>().to_lowercase();
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(String::from).collect()
}

pub fn is_unit(word: &str) -> bool {
    is_in(UNITS, word)
}

/// Yields the kinds of site that a text mentions, in their order.
pub fn roles(text: &str) -> impl Iterator<Item = Role> {
    let role = |word: String| {
        let stems = ENDINGS.iter().filter_map(|ending| word.strip_suffix(ending));
        [word.as_str()].into_iter().chain(stems).find_map(Role::of_word)
    };
    words(text).into_iter().filter_map(role)
}

/// What a cost's title says that it is paid for, if that is neither a unit of goods nor the use of a lane.
pub fn other_basis(title: &str) -> Option<String> {
    const BASES: &str = "km tkm kilometre kilometer mi mile truck truckload load trip vehicle container";
    let (_, rest) = title.split_once(['(', '[', '\u{ff08}'])?;
    let words = words(&rest.replace('/', " per "));
    let mut divisors = words.into_iter().skip_while(|word| word != "per");
    divisors.find(|word| is_in(BASES, word))
}

pub fn is_known_title(text: &str) -> bool {
    use Title::*;
    Keys::of(text)
        .best(&[From, To, UnitCost, FixedCost, Name, Supply, Demand, Capacity, Latitude, Longitude])
        .is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn titles_are_known_in_their_usual_forms() {
        use Title::*;
        for (title, texts) in [
            (From, "origin_id|OriginID|From site|plant_name|SOURCE"),
            (To, "destination_id|to_node|Customer No.|dest"),
            (Name, "site_id|Warehouse|plants|Customer name|id"),
            (Demand, "Annual demand (t)|customer_demand|Demand per week|demand_qty"),
            (OpeningCost, "Fixed cost [EUR/year]|plant fixed cost|opening_cost"),
        ] {
            texts.split('|').for_each(|text| assert!(title.fits(text), "{text}"));
        }
        for (title, text) in
            [(UnitCost, "cost per km"), (UnitCost, "Warehouse cost"), (Capacity, "truck capacity")]
        {
            assert!(!title.fits(text), "{text}");
        }
    }
}
