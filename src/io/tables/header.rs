//! What people call the columns, and finding the row that names them.

use unicode_normalization::UnicodeNormalization;

use super::sheet::{Row, Sheet, quoted};

/// A header is looked for in this many rows that hold something.
const SEARCHED_ROWS: usize = 100;
/// A longer cell is a sentence and not a title.
const MAX_TITLE_BYTES: usize = 200;
/// Words that may follow a title without brackets.
const UNITS: &str =
    "eur usd gbp chf jpy cny inr t kg ton tons tonne tonnes unit units pcs pallet pallets per in";

/// A column's title and the others that mean the same. Each of those is one word of a list.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Title {
    pub name: &'static str,
    synonyms: &'static str,
    /// Vague titles count only where nothing better stands beside them.
    vague: &'static str,
}

pub const FROM: Title = Title {
    name: "from",
    synonyms: "source origin fromsite fromnode fromlocation shipfrom src orig",
    vague: "start tail plant factory supplier sender",
};
pub const TO: Title = Title {
    name: "to",
    synonyms: "destination sink target tosite tonode tolocation shipto dest dst",
    vague: "end head customer market receiver",
};
pub const UNIT_COST: Title = Title {
    name: "unit cost",
    synonyms: "unitcosts variablecost variablecosts varcost costperunit costsperunit costunit perunitcost unitprice",
    vague: "cost costs rate variable unit perunit shippingcost transportcost freight",
};
pub const FIXED_COST: Title = Title {
    name: "fixed cost",
    synonyms: "fixedcosts fixedcharge fixedcharges fixcost fixcosts costfixed setupcost setupcosts openingcost fixedfee",
    vague: "fixed charge setup",
};
pub const CAPACITY: Title = Title {
    name: "capacity",
    synonyms: "cap lanecapacity maxcapacity maxflow maxamount maxquantity maxload upperbound",
    vague: "max maximum limit",
};
pub const NAME: Title = Title {
    name: "name",
    synonyms: "site sitename node nodename location locationname",
    vague: "place city facility id siteid",
};
pub const SUPPLY: Title = Title {
    name: "supply",
    synonyms: "supplies totalsupply available availability",
    vague: "production stock capacity",
};
pub const DEMAND: Title = Title {
    name: "demand",
    synonyms: "demands totaldemand required requirement requirements",
    vague: "need needs orders",
};
pub const TOTAL: Title = Title { name: "total", synonyms: "totals sum grandtotal", vague: "" };
/// The top left cell of a tableau.
pub const CORNER: Title = Title {
    name: "from/to",
    synonyms: "tofrom from sourcesink sourcedestination origindestination",
    vague: "",
};

// The titles below are known only so that such a column is judged rightly when it is not used.
pub const HANDLING_COST: Title = Title {
    name: "handling cost",
    synonyms: "handlingcosts handlingfee productioncost productioncosts processingcost throughputcost",
    vague: "",
};
pub const TRUCK_COST: Title =
    Title { name: "truck cost", synonyms: "truckcosts costpertruck costperload costpertrip", vague: "" };
pub const MINIMUM: Title = Title {
    name: "minimum",
    synonyms: "minflow minamount minquantity minload minimumflow minimumamount minimumquantity lowerbound moq",
    vague: "min",
};
pub const SINGLE_SOURCE: Title =
    Title { name: "single source", synonyms: "singlesourcing singlesourced solesource", vague: "" };
pub const PRODUCT: Title =
    Title { name: "product", synonyms: "products commodity sku item material period", vague: "" };
/// A column whose numbers only identify or locate something.
pub const LABEL: Title = Title {
    name: "id",
    synonyms: "no nr index row unnamed0 laneid siteid code zip zipcode postcode postalcode phone \
               latitude longitude lat lon lng long",
    vague: "",
};

/// How a text matches a title, from the best way to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Match {
    Name,
    Synonym,
    Vague,
}

impl Title {
    fn best_match(&self, text: &str) -> Option<Match> {
        let name = words(self.name).concat();
        let keys = keys(text);
        let is_in = |list: &str| list.split(' ').any(|word| keys.iter().any(|key| key == word));
        let lists = [(Match::Name, &*name), (Match::Synonym, self.synonyms), (Match::Vague, self.vague)];
        lists.into_iter().find(|(_, list)| is_in(list)).map(|(kind, _)| kind)
    }

    pub fn fits(&self, text: &str) -> bool {
        self.best_match(text).is_some()
    }

    /// Whether the text is the name or a synonym. A vague title could also be the name of a site.
    pub fn fits_clearly(&self, text: &str) -> bool {
        self.best_match(text).is_some_and(|kind| kind != Match::Vague)
    }
}

fn words(text: &str) -> Vec<String> {
    let text = text.nfkc().collect::<String>().to_lowercase();
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(String::from).collect()
}

/// The forms in which a title is compared: `Cost per t (EUR)` gives `costperteur`, `costpert`, `costper`, `cost`.
fn keys(text: &str) -> Vec<String> {
    if text.len() > MAX_TITLE_BYTES {
        return Vec::new();
    }
    let mut rest = words(text.split(['(', '[', '\u{ff08}']).next().unwrap_or(text));
    let mut keys = vec![words(text).concat(), rest.concat()];
    while rest.pop().is_some_and(|last| is_unit(&last)) {
        keys.push(rest.concat());
    }
    keys.retain(|key| !key.is_empty());
    keys
}

pub fn is_unit(word: &str) -> bool {
    UNITS.split(' ').any(|unit| unit.eq_ignore_ascii_case(word))
}

/// What a cost's title says that it is paid for, if that is neither a unit of goods nor the use of a lane.
pub fn other_basis(title: &str) -> Option<String> {
    const BASES: &str = "km tkm kilometre kilometer mi mile truck truckload load trip vehicle container";
    let (_, rest) = title.split_once(['(', '[', '\u{ff08}'])?;
    let words = words(&rest.replace('/', " per "));
    let mut divisors = words.into_iter().skip_while(|word| word != "per");
    divisors.find(|word| BASES.split(' ').any(|basis| basis == word))
}

pub fn is_known_title(text: &str) -> bool {
    [FROM, TO, UNIT_COST, FIXED_COST, NAME, SUPPLY, DEMAND].iter().any(|title| title.fits(text))
}

/// The columns that a table must have, and those that it may have.
pub struct Layout {
    /// What the rows stand for: `lanes` or `sites`.
    pub kind: &'static str,
    pub required: &'static [Title],
    pub optional: &'static [Title],
}

impl Layout {
    /// The position of the first row with the most required titles, and how many of them it has.
    pub fn likeliest_header(&self, rows: &[&Row]) -> Option<(usize, usize)> {
        let count = |row: &Row| {
            self.required.iter().filter(|title| row.cells.iter().any(|cell| title.fits(&cell.text))).count()
        };
        rows.iter().take(SEARCHED_ROWS).map(|row| count(row)).enumerate().rev().max_by_key(|pair| pair.1)
    }

    /// Whether the sheet has such a header, complete but for one title at most.
    pub fn fits(&self, sheet: &Sheet) -> bool {
        self.likeliest_header(&sheet.rows()).is_some_and(|(_, count)| count + 1 >= self.required.len())
    }

    /// The column of each title that this header has. A required title that it lacks is an error.
    pub fn columns(&self, sheet: &Sheet, header: &Row) -> Result<Vec<(Title, usize)>, String> {
        let mut columns = Vec::new();
        for title in self.required.iter().chain(self.optional) {
            let mut found: Vec<_> =
                header.cells.iter().filter_map(|cell| Some((title.best_match(&cell.text)?, cell))).collect();
            found.sort_by_key(|found| found.0);
            match found[..] {
                [(best, a), (next, b), ..] if best == next => {
                    let (a, b, name) = (quoted(&a.text), quoted(&b.text), title.name);
                    let cause = format!("both {a} and {b} could be the column `{name}`; rename one");
                    return Err(sheet.at_row(header.number, cause));
                }
                [(_, cell), ..] => columns.push((*title, cell.column)),
                [] if self.required.contains(title) => {
                    let names: Vec<&str> = self.required.iter().map(|title| title.name).collect();
                    let (name, kind, names) = (title.name, self.kind, names.join("`, `"));
                    let cause = format!("there is no column `{name}`; a table of {kind} needs `{names}`");
                    return Err(sheet.at_row(header.number, cause));
                }
                [] => {}
            }
        }
        Ok(columns)
    }
}
