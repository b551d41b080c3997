//! The last step to a network: which capacities are supplies, and what is surely or likely a mistake in the tables.

use std::collections::BTreeSet;

use super::draft::Draft;
use super::ends::MAX_UNKNOWN;
use super::name_index::NameIndex;
use super::sheet::{Messages, quoted};
use super::sites::{OF_SENDERS, Sites, is_numeral};
use super::titles::{Role, Title};
use crate::io::network::{Lane, Network};

/// `places` says where the sites are listed.
pub fn network(
    mut sites: Sites,
    mut lanes: Vec<Lane>,
    places: &str,
    messages: &mut Messages,
) -> Result<Network, String> {
    let mut pairs: BTreeSet<[usize; 2]> = lanes.iter().map(|lane| [lane.from, lane.to]).collect();
    for &[plant, customer] in sites.halves.iter().filter(|&&pair| pairs.insert(pair)) {
        lanes.push(Lane::new(plant, customer, vec![Some(0.0); sites.products.count()]));
    }
    let (mut sends, mut receives) = (vec![false; sites.drafts.len()], vec![false; sites.drafts.len()]);
    pairs.iter().for_each(|&[from, to]| (sends[from], receives[to]) = (true, true));
    let has_supply = sites.drafts.iter().any(|draft| draft.site.has_supply());
    let mut doubts = Doubts { messages, said: Vec::new() };
    doubts.of_namesakes(&sites, &pairs);
    doubts.of_idle_sites(&sites, &sends, &receives);
    for (site, draft) in sites.drafts.iter_mut().enumerate() {
        let had_supply = draft.site.has_supply();
        settle_supply(draft, receives[site], has_supply)?;
        require_amounts(draft, sends[site], receives[site])?;
        if sites.has_plants && draft.role == Some(Role::Depot) && !had_supply && draft.site.has_supply() {
            doubts.say(
                "depot",
                draft,
                "is a depot that no lane enters, so it is taken for a plant that can make its capacity",
            );
        }
        doubts.of_site(draft, sends[site], receives[site]);
    }
    let products =
        if sites.products.count() > 1 { sites.products.names.clone() } else { vec![String::new()] };
    let network =
        Network { products, sites: sites.drafts.iter().map(|draft| draft.site.clone()).collect(), lanes };
    if !network.sites.iter().any(|site| site.has_supply()) {
        return Err(format!(
            "{places}: no site has a supply, and each with a capacity has a lane into it; give the plants a `supply`, which may be `unlimited`"
        ));
    } else if network.sites.iter().all(|site| site.demand() == 0.0) {
        return Err(format!("{places}: no site has a demand"));
    }
    require_reach(&network, &sites.drafts)?;
    Ok(network)
}

/// A site with no lane into it and no supply has its capacity as a supply. With neither, it has no limit if it has an
/// opening cost and the tables state no supply at all.
fn settle_supply(draft: &mut Draft, receives: bool, has_any_supply: bool) -> Result<(), String> {
    if draft.is_pooled && (receives || draft.site.demand() > 0.0) {
        return Err(draft.origin.message(format!(
            "the supply of {} is shared by its products or depends on its size, which works only for a site that \
             receives and needs nothing; list the plant as a site of its own",
            draft.name()
        )));
    }
    let is_unlimited =
        !has_any_supply && draft.get(Title::OpeningCost).is_some() && draft.site.demand() == 0.0;
    if !receives && !draft.site.has_supply() && (draft.get(Title::Capacity).is_some() || is_unlimited) {
        let (supply, site) = (draft.site.capacity(), &mut draft.site);
        site.goods.iter_mut().for_each(|goods| goods.supply = supply);
        if let ([size], [_]) = (&mut site.sizes[..], &site.goods[..]) {
            size.capacity = f64::INFINITY;
        }
    }
    Ok(())
}

/// An empty cell in the margin of a tableau is more likely a gap than a 0.
fn require_amounts(draft: &Draft, sends: bool, receives: bool) -> Result<(), String> {
    let lacks = |title| draft.get(title).is_none();
    let (what, place) = match draft.side {
        Some(Role::Source)
            if !receives && !draft.site.has_supply() && lacks(Title::Supply) && lacks(Title::Capacity) =>
        {
            ("supply", "column `Supply`")
        }
        Some(Role::Sink) if !sends && lacks(Title::Demand) => ("demand", "row `Demand`"),
        _ => return Ok(()),
    };
    Err(draft.origin.message(format!(
        "{} has no {what}; give it in a last {place} of the tableau, or in a table of sites",
        draft.name()
    )))
}

fn require_reach(network: &Network, drafts: &[Draft]) -> Result<(), String> {
    let (Network { sites, lanes, .. }, exits) = (network, network.exits());
    for product in 0..network.products.len() {
        let mut is_reached = vec![false; sites.len()];
        let mut open: Vec<usize> =
            (0..sites.len()).filter(|&site| sites[site].goods[product].supply > 0.0).collect();
        while let Some(site) = open.pop() {
            let usable = exits[site]
                .iter()
                .map(|&lane| &lanes[lane])
                .filter(|lane| lane.capacity > 0.0 && lane.unit_costs[product].is_some());
            open.extend(
                usable.map(|lane| lane.to).filter(|&to| !std::mem::replace(&mut is_reached[to], true)),
            );
        }
        for (draft, _) in drafts.iter().zip(is_reached).filter(|own| !own.1) {
            let goods = draft.site.goods[product];
            if goods.need() > goods.supply {
                let given =
                    draft.given.iter().find(|own| own.title == Title::Demand && own.value == goods.demand);
                let (name, of) = (draft.name(), network.of_product(product));
                let cause = format!(
                    "{name} has a demand of {}{of}, but no lane reaches it from a site with supply",
                    goods.demand
                );
                return Err(given.map_or(draft.origin, |own| own.origin).message(cause));
            }
        }
    }
    Ok(())
}

/// Warns of the first site of each kind that may not be read as it was meant.
struct Doubts<'m> {
    messages: &'m mut Messages,
    said: Vec<&'static str>,
}

impl Doubts<'_> {
    fn say(&mut self, kind: &'static str, draft: &Draft, cause: &str) {
        if !self.said.contains(&kind) {
            self.said.push(kind);
            self.messages.warnings.push(draft.origin.message(format!("{} {cause}", draft.name())));
        }
    }

    /// Numbers are no sign of a mistake, since plants and customers may both be counted from 1.
    fn of_namesakes(&mut self, sites: &Sites, pairs: &BTreeSet<[usize; 2]>) {
        for namesakes in &sites.namesakes {
            let Some(&customer) = namesakes.iter().find(|&&site| sites.only_receives(site)) else { continue };
            let Some(&plant) = namesakes.iter().find(|&&site| site != customer) else { continue };
            let (draft, needs) = (&sites.drafts[plant], sites.drafts[customer].site.demand() > 0.0);
            if is_numeral(&draft.site.name) {
                continue;
            } else if !needs && draft.side.is_some() {
                let cause = "is both a source and a sink without demand, which are read as two sites with nothing between \
                             them. If it is a depot, leave its demand empty";
                self.say("hub", draft, cause);
            } else if draft.side.is_none() && !pairs.contains(&[plant, customer]) {
                let cause = "is listed once as a site that sends and once as one that receives, and no lane joins the two. \
                             If they are one site, give it one row";
                self.say("twins", draft, cause);
            }
        }
    }

    /// A slip in the name of a site would lose its cost or limit.
    fn of_idle_sites(&mut self, sites: &Sites, sends: &[bool], receives: &[bool]) {
        let has_one_table =
            sites.drafts.windows(2).all(|pair| std::ptr::eq(pair[0].origin.sheet, pair[1].origin.sheet));
        let is_idle = |site: usize| !sends[site] && !receives[site];
        let mut in_use = NameIndex::default();
        (0..sends.len())
            .filter(|&site| !is_idle(site))
            .for_each(|site| _ = in_use.add(&sites.drafts[site].site.name));
        let rules = [&OF_SENDERS[1..], &[Title::ShortageCost, Title::SingleSource]].concat();
        for draft in
            (0..sends.len()).filter(|&site| is_idle(site)).map(|site| &sites.drafts[site]).take(MAX_UNKNOWN)
        {
            if let Some(given) = draft
                .positive(&rules)
                .filter(|_| !has_one_table && !draft.site.has_supply() && draft.site.demand() == 0.0)
            {
                let nearest = in_use
                    .nearest(&draft.site.name)
                    .map_or(String::new(), |own| format!("; the nearest name with one is {}", quoted(own)));
                let cause = format!(
                    "{} has no lane, so its {} is not used{nearest}",
                    draft.name(),
                    given.title.name()
                );
                self.messages.warnings.push(given.origin.message(cause));
            }
        }
    }

    fn of_site(&mut self, draft: &Draft, sends: bool, receives: bool) {
        let site = &draft.site;
        if let Some(given) =
            draft.positive(&OF_SENDERS[1..]).filter(|own| receives && !sends && own.value.is_finite())
        {
            let cause = format!(
                "has no lane to send on, so its {} is not used: that holds for what a site sends",
                given.title.name()
            );
            self.say("unused", draft, &cause);
        }
        if sends && site.capacity() == 0.0 {
            self.say(
                "closed",
                draft,
                "has a capacity of 0, so it sends nothing. Leave the cell empty if it has no limit",
            );
        } else if sends && !receives && !site.has_supply() && draft.positive(&[Title::OpeningCost]).is_some()
        {
            self.say(
                "empty",
                draft,
                "has an opening cost, but nothing to send: give it a supply, which may be `unlimited`",
            );
        }
        if site.needs_opening() && site.goods.iter().any(|goods| goods.supply > 0.0 && goods.demand > 0.0) {
            let cause = "meets its own demand from its own supply even if it is not opened. To make it pay for that, list a \
                         lane from the site to itself";
            self.say("own", draft, cause);
        }
    }
}
