//! Which records speak of the same site, and which site a lane means by a name.
//!
//! A name is one site, unless some of its records only send and others only receive. Then it is a plant and a
//! customer, as where both are numbered from 1.

use std::collections::BTreeSet;

use super::draft::{Draft, Entry, Products};
use super::name_index::NameIndex;
use super::records::{LaneTable, SiteRecord, SiteTable};
use super::titles::{Role, Title};
use crate::io::network::{Goods, Size};

/// What only a site that sends can have, and what only one that receives can.
pub const OF_SENDERS: [Title; 5] =
    [Title::Supply, Title::Capacity, Title::OpeningCost, Title::Minimum, Title::HandlingCost];
const OF_RECEIVERS: [Title; 3] = [Title::Demand, Title::ShortageCost, Title::SingleSource];
/// The limit on the sites times the products, and on the rows of one site.
const MAX_GOODS: usize = 10_000_000;
const MAX_ROWS_OF_A_SITE: usize = 2000;

#[derive(Clone, Copy, PartialEq)]
enum Way {
    Sends,
    Receives,
    Both,
    Neither,
}

#[derive(Default)]
pub struct Sites<'a> {
    pub drafts: Vec<Draft<'a>>,
    pub products: Products,
    pub index: NameIndex,
    /// The sites of each name in the index.
    pub namesakes: Vec<Vec<usize>>,
    /// The plant and the customer of each row that stands for both.
    pub halves: Vec<[usize; 2]>,
    /// Whether some site is a stage before the depots.
    pub has_plants: bool,
    /// Whether each site is the one of its name that only receives.
    is_receiver: Vec<bool>,
}

fn way(record: &SiteRecord) -> Way {
    let (role, sends) = (record.side.or(record.role), record.has_positive(&OF_SENDERS));
    if role == Some(Role::Sink) && !record.has_positive(&[Title::Supply]) {
        Way::Receives
    } else if record.has_positive(&[Title::Demand]) {
        if sends { Way::Both } else { Way::Receives }
    } else if role.is_some() {
        Way::Sends
    } else if sends {
        if record.has_positive(&[Title::SingleSource]) { Way::Both } else { Way::Sends }
    } else {
        Way::Neither
    }
}

pub fn is_numeral(name: &str) -> bool {
    name.parse::<u64>().is_ok()
}

impl<'a> Sites<'a> {
    /// `has_rate` says whether lanes are added by their distance.
    pub fn new(tables: Vec<SiteTable<'a>>, lanes: &[LaneTable], has_rate: bool) -> Result<Self, String> {
        let mut sites = Self::default();
        let has_lists = tables.iter().flat_map(|table| &table.records).any(|record| record.side.is_none());
        let groups = sites.group(tables, has_lists)?;
        if groups.len() * sites.products.count() > MAX_GOODS {
            return Err(format!(
                "there are more pairs of a site and a product than the limit of {MAX_GOODS}"
            ));
        }
        let [mut is_left, mut is_entered, mut is_looped] = [(); 3].map(|()| vec![false; groups.len()]);
        for record in lanes.iter().flat_map(|table| &table.records) {
            if let [Some(from), Some(to)] = record.ends.map(|name| sites.index.find(name)) {
                (is_left[from], is_entered[to]) = (true, true);
                is_looped[to] |= from == to;
            }
        }
        let has_supply = groups.iter().flatten().any(|own| own.1.1.has_positive(&[Title::Supply]));
        let mut clusters = Vec::new();
        sites.namesakes = vec![Vec::new(); groups.len()];
        for (name, group) in groups.into_iter().enumerate() {
            let may_be_plant = (has_rate || is_left[name]) && (!has_supply || is_numeral(group[0].1.1.name));
            clusters.extend(
                separated(group, may_be_plant).into_iter().map(|(first, entries)| (first, name, entries)),
            );
        }
        clusters.sort_by_key(|cluster| cluster.0);
        for (_, name, entries) in &clusters {
            let is_receiver =
                entries.iter().all(|entry| [Way::Receives, Way::Neither].contains(&way(&entry.1)))
                    && entries.iter().any(|entry| way(&entry.1) == Way::Receives);
            sites.add(*name, Draft::new(entries, &sites.products)?, is_receiver);
        }
        let has_plant = sites
            .drafts
            .iter()
            .any(|draft| draft.positive(&OF_SENDERS).is_some() && draft.site.demand() == 0.0);
        for (site, &(_, name, _)) in clusters.iter().enumerate() {
            let draft = &sites.drafts[site];
            let could_make = draft.positive(&[Title::Capacity, Title::OpeningCost]).is_some()
                && draft.role.is_none_or(|own| own == Role::Source);
            let is_plant = draft.site.has_supply() || (could_make && (!has_supply || is_looped[name]));
            let is_only_kind = is_entered[name] && !has_supply && !has_plant;
            if is_plant
                && draft.site.demand() > 0.0
                && sites.namesakes[name].len() == 1
                && (is_looped[name] || has_rate || is_only_kind)
            {
                sites.split(name, site);
            }
        }
        sites.has_plants = sites.drafts.iter().any(|draft| {
            draft.role == Some(Role::Source)
                || (draft.role.is_none() && draft.positive(&OF_SENDERS).is_some())
        });
        Ok(sites)
    }

    fn add(&mut self, name: usize, draft: Draft<'a>, is_receiver: bool) {
        self.namesakes[name].push(self.drafts.len());
        self.drafts.push(draft);
        self.is_receiver.push(is_receiver);
    }

    /// Returns the records of each name, each with its place among all. Two tables may spell a name differently.
    fn group(
        &mut self,
        tables: Vec<SiteTable<'a>>,
        has_lists: bool,
    ) -> Result<Vec<Vec<(usize, Entry<'a>)>>, String> {
        let (mut groups, mut place) = (Vec::<Vec<(usize, Entry)>>::new(), 0);
        for (table, SiteTable { records, .. }) in tables.into_iter().enumerate() {
            let earlier = groups.len();
            // Where lists name the sites, a name in a tableau alone may be a slip.
            for record in
                records.into_iter().filter(|own| !(has_lists && own.side.is_some() && own.values.is_empty()))
            {
                let known = self
                    .index
                    .position(record.name)
                    .or(self.index.find(record.name).filter(|&name| name < earlier));
                if known.is_none() {
                    self.index.add(record.name).map_err(|cause| record.origin.message(cause))?;
                    groups.push(Vec::new());
                }
                if let Some(product) = record.product.filter(|own| self.products.index.find(own).is_none()) {
                    self.products.index.add(product).map_err(|cause| record.origin.message(cause))?;
                    self.products.names.push(product.into());
                }
                let name = known.unwrap_or(groups.len() - 1);
                if groups[name].len() == MAX_ROWS_OF_A_SITE {
                    return Err(record
                        .origin
                        .message(format!("one site has more rows than the limit of {MAX_ROWS_OF_A_SITE}")));
                }
                groups[name].push((place, (table, record)));
                place += 1;
            }
        }
        Ok(groups)
    }

    /// Makes a plant and a customer of one site, so that it pays for serving itself as for serving any other.
    fn split(&mut self, name: usize, site: usize) {
        let (mut customer, plant) = (self.drafts[site].clone(), &mut self.drafts[site]);
        plant.given.retain(|given| !OF_RECEIVERS.contains(&given.title));
        customer.given.retain(|given| !OF_SENDERS.contains(&given.title));
        (plant.site.is_single_sourced, plant.role) = (false, Some(Role::Source));
        (customer.site.sizes, customer.is_pooled, customer.role) =
            (vec![Size::default()], false, Some(Role::Sink));
        for (made, needed) in plant.site.goods.iter_mut().zip(&mut customer.site.goods) {
            *made = Goods { demand: 0.0, shortage_cost: None, ..*made };
            *needed = Goods { supply: 0.0, handling_cost: 0.0, ..*needed };
        }
        self.halves.push([site, self.drafts.len()]);
        self.add(name, customer, true);
    }

    pub fn only_receives(&self, site: usize) -> bool {
        self.is_receiver[site]
    }

    /// The sites that a name may mean at the start (0) or the end (1) of a lane, where a table may expect some role.
    pub fn meanings(&self, name: &str, end: usize, expected: Option<Role>) -> Vec<usize> {
        let mut sites = self.index.find(name).map_or(Vec::new(), |name| self.namesakes[name].clone());
        let role = |site: usize| {
            if self.is_receiver[site] { Role::Sink } else { self.drafts[site].role.unwrap_or(Role::Source) }
        };
        let fits_end = |site: usize| match role(site) {
            Role::Source => end == 0,
            Role::Depot => end == 0 || (self.has_plants && !self.drafts[site].site.has_supply()),
            Role::Sink => end == 1,
        };
        let tests: [&dyn Fn(usize) -> bool; 2] = [&fits_end, &|site| expected == Some(role(site))];
        for test in tests {
            if sites.len() > 1 && sites.iter().any(|&site| test(site)) {
                sites.retain(|&site| test(site));
            }
        }
        sites
    }
}

/// Parts the records of one name into sites. Returns each with the place of its first record. `may_be_plant` says
/// whether a capacity or a cost alone is the sign of a plant of that name.
fn separated<'a>(mut group: Vec<(usize, Entry<'a>)>, may_be_plant: bool) -> Vec<(usize, Vec<Entry<'a>>)> {
    // A sink of a tableau that has no demand and sends elsewhere is a depot, and so the same site.
    let senders: BTreeSet<usize> =
        group.iter().filter(|own| way(&own.1.1) == Way::Sends).map(|own| own.1.0).collect();
    group.retain(|(_, (table, record))| {
        let is_named = !is_numeral(record.name) || record.role == Some(Role::Depot);
        let is_idle =
            record.get(Title::Demand).is_none_or(|demand| demand.value == 0.0 && !senders.contains(table));
        !(record.side == Some(Role::Sink)
            && is_named
            && is_idle
            && !senders.is_empty()
            && !record.has_positive(&OF_RECEIVERS))
    });
    let of_way = |wanted: Way| group.iter().map(|own| &own.1).filter(move |own| way(&own.1) == wanted);
    // One site may make one product and need another.
    let is_same = |a: &Entry, b: &Entry| a.0 == b.0 && a.1.product != b.1.product && a.1.role == b.1.role;
    // A table of rules may list a customer too, with a limit on what it passes on.
    let is_plant = |own: &Entry| {
        may_be_plant || own.1.role.or(own.1.side).is_some() || own.1.has_positive(&[Title::Supply])
    };
    let are_apart = of_way(Way::Both).next().is_none()
        && of_way(Way::Sends).any(is_plant)
        && of_way(Way::Sends).any(|a| of_way(Way::Receives).any(|b| !is_same(a, b)));
    let has_stages = [Role::Source, Role::Depot]
        .iter()
        .all(|&role| of_way(Way::Sends).any(|own| own.1.role == Some(role)));
    let part = |record: &SiteRecord| match way(record) {
        Way::Receives if are_apart => Some(Role::Sink),
        Way::Sends if has_stages && record.role == Some(Role::Depot) => Some(Role::Depot),
        Way::Neither if are_apart || has_stages => None,
        _ => Some(Role::Source),
    };
    let cluster = |role: Role| {
        let first = group.iter().find(|own| part(&own.1.1) == Some(role))?.0;
        let foreign: &[Title] = if role == Role::Sink { &OF_SENDERS } else { &OF_RECEIVERS };
        let entry = |(_, (table, record)): &(usize, Entry<'a>)| {
            let mut own = record.clone();
            own.values.retain(|given| part(record).is_some() || !foreign.contains(&given.title));
            part(record).is_none_or(|part| part == role).then_some((*table, own))
        };
        Some((first, group.iter().filter_map(entry).collect()))
    };
    [Role::Source, Role::Depot, Role::Sink].into_iter().filter_map(cluster).collect()
}
