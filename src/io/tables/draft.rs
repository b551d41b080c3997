//! One site, from all the records that speak of it.
//!
//! Several rows of one table for the same product are the site's sizes. Any other value that is given twice must agree.

use std::collections::BTreeMap;

use super::name_index::{NameIndex, loose_key};
use super::records::{Given, Origin, SiteRecord};
use super::sheet::quoted;
use super::titles::{Role, Title};
use crate::io::geography::Position;
use crate::io::network::{Goods, Site, Size};

/// A record, with the number of its table.
pub type Entry<'a> = (usize, SiteRecord<'a>);

/// The products that the tables of sites name.
#[derive(Default)]
pub struct Products {
    pub names: Vec<String>,
    pub index: NameIndex,
}

impl Products {
    pub fn count(&self) -> usize {
        self.names.len().max(1)
    }

    /// The product of a record. It has none if it holds for all, as every record does if there is only one.
    fn of(&self, record: &SiteRecord) -> Option<usize> {
        self.index.find(record.product.filter(|_| self.count() > 1)?)
    }
}

/// A site, with what the checks and the lanes need to know of its records.
#[derive(Clone)]
pub struct Draft<'a> {
    pub site: Site,
    pub origin: Origin<'a>,
    pub role: Option<Role>,
    /// The side of a tableau on which it stands, if no list has it.
    pub side: Option<Role>,
    /// All that its records say.
    pub given: Vec<Given<'a>>,
    /// Whether one supply is shared by its products, or depends on its size. That supply limits what it sends.
    pub is_pooled: bool,
}

impl<'a> Draft<'a> {
    pub fn get(&self, title: Title) -> Option<Given<'a>> {
        self.given.iter().copied().find(|given| given.title == title)
    }

    /// The first value above 0 with one of these titles.
    pub fn positive(&self, titles: &[Title]) -> Option<Given<'a>> {
        self.given.iter().copied().find(|given| titles.contains(&given.title) && given.value > 0.0)
    }

    pub fn name(&self) -> String {
        quoted(&self.site.name)
    }

    pub fn new(entries: &[Entry<'a>], products: &Products) -> Result<Self, String> {
        let first = &entries[0].1;
        let (merger, all) = (Merger::new(entries, products)?, || entries.iter().map(|entry| &entry.1));
        let [latitude, longitude] =
            [Title::Latitude, Title::Longitude].map(|title| merger.agreed(title, all()));
        let mut site = Site {
            name: first.name.into(),
            goods: Vec::new(),
            sizes: Vec::new(),
            is_single_sourced: merger.agreed(Title::SingleSource, all())? == Some(1.0),
            position: latitude?.zip(longitude?).map(|(latitude, longitude)| Position { latitude, longitude }),
        };
        let has_own_supplies =
            all().any(|record| products.of(record).is_some() && record.get(Title::Supply).is_some());
        let has_one_supply =
            all().any(|record| products.of(record).is_none() && record.has_positive(&[Title::Supply]));
        let is_pooled = has_one_supply && (products.count() > 1 || merger.varies(Title::Supply));
        let mut pool = 0.0_f64;
        for (index, name) in merger.sizes.iter().enumerate() {
            let value = |title| merger.agreed(title, merger.records(Some(index)));
            let supply = merger.agreed(
                Title::Supply,
                merger.records(Some(index)).filter(|record| is_pooled && products.of(record).is_none()),
            )?;
            pool = pool.max(supply.unwrap_or(0.0));
            site.sizes.push(Size {
                name: name.clone(),
                opening_cost: value(Title::OpeningCost)?.unwrap_or(0.0),
                capacity: value(Title::Capacity)?
                    .unwrap_or(f64::INFINITY)
                    .min(supply.unwrap_or(f64::INFINITY)),
                minimum: value(Title::Minimum)?.unwrap_or(0.0),
                handling_cost: if merger.varies(Title::HandlingCost) {
                    value(Title::HandlingCost)?.unwrap_or(0.0)
                } else {
                    0.0
                },
            });
        }
        if let Some(record) = all()
            .find(|own| products.count() > 1 && own.product.is_none() && own.has_positive(&[Title::Demand]))
        {
            return Err(record.origin.message(format!(
                "the demand of {} has no product, and there are several",
                quoted(first.name)
            )));
        }
        for product in 0..products.count() {
            let of = |wanted: Option<usize>, title| {
                merger.agreed(title, all().filter(|record| products.of(record) == wanted))
            };
            let value = |title| Ok::<_, String>(of(Some(product), title)?.or(of(None, title)?));
            site.goods.push(Goods {
                supply: if is_pooled {
                    of(Some(product), Title::Supply)?.unwrap_or(if has_own_supplies { 0.0 } else { pool })
                } else {
                    value(Title::Supply)?.unwrap_or(0.0)
                },
                demand: value(Title::Demand)?.unwrap_or(0.0),
                handling_cost: if merger.varies(Title::HandlingCost) {
                    0.0
                } else {
                    value(Title::HandlingCost)?.unwrap_or(0.0)
                },
                shortage_cost: value(Title::ShortageCost)?,
            });
        }
        Ok(Self {
            site,
            origin: first.origin,
            role: all().find_map(|record| record.role),
            side: first.side.filter(|_| all().all(|record| record.side.is_some())),
            given: all().flat_map(|record| &record.values).copied().collect(),
            is_pooled: is_pooled && (pool.is_finite() || merger.varies(Title::Supply)),
        })
    }
}

struct Merger<'e, 'a> {
    /// Each record, with its size unless it holds for all.
    records: Vec<(Option<usize>, &'e SiteRecord<'a>)>,
    /// The names of the sizes. There is at least one.
    sizes: Vec<String>,
}

impl<'e, 'a> Merger<'e, 'a> {
    fn new(entries: &'e [Entry<'a>], products: &Products) -> Result<Self, String> {
        let mut groups: BTreeMap<(usize, Option<usize>), Vec<&SiteRecord>> = BTreeMap::new();
        entries.iter().for_each(|(table, record)| {
            groups.entry((*table, products.of(record))).or_default().push(record)
        });
        let (mut records, mut first) = (Vec::new(), None::<(usize, Vec<String>, Origin)>);
        for ((table, _), group) in groups {
            if let [record] = group[..] {
                records.push((None, record));
                continue;
            }
            require_sizes(&group)?;
            let names: Vec<String> = group
                .iter()
                .zip(1..)
                .map(|(own, place)| own.size.map_or(format!("{place}"), String::from))
                .collect();
            let (first_table, known, origin) =
                first.get_or_insert_with(|| (table, names.clone(), group[0].origin));
            let is_comparable =
                names.len() == known.len() && (*first_table == table || group[0].size.is_some());
            for (record, name) in group.into_iter().zip(&names) {
                let Some(size) =
                    known.iter().position(|own| is_comparable && loose_key(own) == loose_key(name))
                else {
                    let (name, other) = (quoted(record.name), origin.seen_from(record.origin));
                    return Err(record.origin.message(format!(
                        "the sizes of {name} here are not those in {other}; give both the same names in a column `size`"
                    )));
                };
                records.push((Some(size), record));
            }
        }
        Ok(Self { records, sizes: first.map_or(vec![String::new()], |own| own.1) })
    }

    /// Yields the records of a size, and those that hold for all sizes.
    fn records(&self, size: Option<usize>) -> impl Iterator<Item = &'e SiteRecord<'a>> {
        self.records.iter().filter(move |own| own.0.is_none() || own.0 == size).map(|own| own.1)
    }

    /// Whether two sizes give different values for the same product.
    fn varies(&self, title: Title) -> bool {
        let sized = || {
            self.records
                .iter()
                .filter(|own| own.0.is_some())
                .filter_map(|own| Some((own.1.product, own.1.get(title)?.value)))
        };
        sized().any(|a| sized().any(|b| a.0 == b.0 && a.1 != b.1))
    }

    /// The one value that these records give. A charge may be 0 in the rows of the other products.
    fn agreed(
        &self,
        title: Title,
        records: impl Iterator<Item = &'e SiteRecord<'a>>,
    ) -> Result<Option<f64>, String> {
        let mut first: Option<(Given, Option<&str>)> = None;
        for record in records {
            let Some(given) = record.get(title) else { continue };
            let (known, product) = first.get_or_insert((given, record.product));
            let is_shared = *product != record.product;
            if is_shared
                && [Title::OpeningCost, Title::Minimum].contains(&title)
                && known.value.min(given.value) == 0.0
            {
                *known = if given.value > 0.0 { given } else { *known };
            } else if known.value != given.value {
                let remedy = match title {
                    _ if !is_shared => "",
                    Title::Capacity => {
                        "; its products share one capacity, and a limit for each is a `supply`"
                    }
                    _ => "; its products share that value",
                };
                let (what, name, other) =
                    (title.name(), quoted(record.name), known.origin.seen_from(given.origin));
                let cause = format!(
                    "the {what} of {name} is {} here, but {} in {other}{remedy}",
                    given.value, known.value
                );
                return Err(given.origin.message(cause));
            }
        }
        Ok(first.map(|own| own.0.value))
    }
}

/// Several rows are sizes only if they differ, and if a name, an opening cost or a minimum shows that they are meant so.
fn require_sizes(group: &[&SiteRecord]) -> Result<(), String> {
    use Title::*;
    let is_meant = group.iter().any(|own| own.size.is_some() || own.has_positive(&[OpeningCost, Minimum]));
    let values = |own: &SiteRecord| {
        [Supply, Capacity, OpeningCost, Minimum, HandlingCost]
            .map(|title| own.get(title).map(|own| own.value))
    };
    let are_same = |a: &SiteRecord, b: &SiteRecord| {
        if a.size.is_some() { a.size == b.size } else { values(a) == values(b) }
    };
    let is_blank = |own: &SiteRecord| values(own) == [None; 5];
    for (index, record) in group.iter().enumerate() {
        if let Some(first) = group[..index]
            .iter()
            .find(|other| !is_meant || are_same(other, record) || is_blank(other) || is_blank(record))
        {
            return Err(record.origin.message(format!(
                "the site {} is listed twice, first in row {}; the rows of its sizes would differ in `opening cost`",
                quoted(record.name),
                first.origin.row
            )));
        }
    }
    Ok(())
}
