//! From the names at the ends of lanes to sites. All names that are unknown are reported together.

use std::collections::BTreeSet;

use super::name_index::{NameIndex, loose_key};
use super::records::{LaneTable, Origin};
use super::sheet::quoted;
use super::sites::Sites;
use super::titles::{Role, Title};

/// An error lists at most this many names.
pub const MAX_UNKNOWN: usize = 200;

/// The sites at the two ends of a record, and its product unless it holds for all.
#[derive(Clone, Copy)]
pub struct Ends {
    pub sites: [usize; 2],
    pub product: Option<usize>,
}

/// A tableau of unit costs and one of fixed costs must have the same sources and sinks.
pub fn check_pair(tables: &[LaneTable]) -> Result<(), String> {
    let [a, b] = tables else { return Ok(()) };
    for (own, other) in [(a, b), (b, a)] {
        let (Some(own_lines), Some(other_lines)) = (&own.lines, &other.lines) else { return Ok(()) };
        if (a.titles[0], b.titles[0]) != (Title::UnitCost, Title::FixedCost) {
            return Ok(());
        }
        for (end, kind) in ["source", "sink"].into_iter().enumerate() {
            let names: BTreeSet<String> = other_lines[end].iter().map(|line| loose_key(line.name)).collect();
            if let Some(line) =
                own_lines[end].iter().find(|line| !line.is_blank && !names.contains(&loose_key(line.name)))
            {
                let cause = format!(
                    "the {kind} {} is not in the tableau `{}`",
                    quoted(line.name),
                    other.titles[0].name()
                );
                return Err(own.sheet.at_row(line.row, cause));
            }
        }
    }
    Ok(())
}

/// Turns a tableau round if the tables of sites show that its rows are the customers.
pub fn orient(table: &mut LaneTable, sites: &Sites) {
    let Some(lines) = &mut table.lines else { return };
    let can_stand = |name: &str, end: usize| {
        let is_plant = |site: usize| {
            sites.drafts[site].site.has_supply() || sites.drafts[site].role == Some(Role::Source)
        };
        let fits = |&site: &usize| if end == 0 { !sites.only_receives(site) } else { !is_plant(site) };
        sites.index.find(name).is_some_and(|name| sites.namesakes[name].iter().any(fits))
    };
    let fitting = |turn: usize| -> usize {
        [0, 1]
            .iter()
            .map(|&end| lines[end].iter().filter(|line| can_stand(line.name, end ^ turn)).count())
            .sum()
    };
    let all_fit = lines[1]
        .iter()
        .all(|line| line.is_blank || sites.index.find(line.name).is_none() || can_stand(line.name, 0));
    if fitting(1) > fitting(0) && all_fit {
        lines.reverse();
        table.roles.reverse();
        table.records.iter_mut().for_each(|record| record.ends.reverse());
    }
}

/// Returns the ends of each table's records. `places` says where the sites are listed.
pub fn resolve(tables: &[LaneTable], sites: &Sites, places: &str) -> Result<Vec<Vec<Ends>>, String> {
    let (mut unknown, mut reports) = (BTreeSet::new(), Vec::new());
    let mut all = Vec::new();
    for table in tables {
        let mut report = |kind: &'static str, name: &str, row: usize, index: &NameIndex| {
            if unknown.insert((kind, name.to_owned())) && reports.len() < MAX_UNKNOWN {
                let nearest = index
                    .nearest(name)
                    .map_or(String::new(), |own| format!("; the nearest is {}", quoted(own)));
                reports.push(table.sheet.at_row(
                    row,
                    format!("the {kind} {} is unknown: it is not in {places}{nearest}", quoted(name)),
                ));
            }
        };
        let mut found = Vec::with_capacity(table.records.len());
        for record in &table.records {
            let mut ends = Ends { sites: [0; 2], product: None };
            for (end, name) in record.ends.into_iter().enumerate() {
                match sites.meanings(name, end, table.roles[end])[..] {
                    [] => report("site", name, record.row, &sites.index),
                    [site] => ends.sites[end] = site,
                    [a, b, ..] => {
                        let here = Origin { sheet: table.sheet, row: record.row };
                        let [a, b] = [a, b].map(|site| sites.drafts[site].origin.seen_from(here));
                        return Err(here.message(format!(
                            "{} could be the site in {a} or that in {b}; give them different names, or call the columns \
                             `plant` and `depot`, or `depot` and `customer`",
                            quoted(name)
                        )));
                    }
                }
            }
            if let Some(name) = record.product.filter(|_| !sites.products.names.is_empty()) {
                ends.product = sites.products.index.find(name);
                if ends.product.is_none() {
                    report("product", name, record.row, &sites.products.index);
                }
            }
            found.push(ends);
        }
        all.push(found);
    }
    match unknown.len() - reports.len() {
        _ if reports.is_empty() => return Ok(all),
        0 => {}
        rest => reports.push(format!("and {rest} more names are unknown")),
    }
    Err(reports.join("\n"))
}
