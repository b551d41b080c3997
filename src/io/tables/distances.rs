//! Lanes that cost a rate for each unit and kilometre, and which pairs of sites get one.
//!
//! Goods go from the plants to the depots and on to the customers, or straight there if there is no depot. A straight
//! lane past the depots would always be the shortest, so it exists only where a table lists it.

use std::cell::Cell;
use std::collections::BTreeSet;

use super::draft::Draft;
use super::ends::Ends;
use super::name_index::loose_key;
use super::records::LaneTable;
use super::sheet::Messages;
use super::sites::{OF_SENDERS, Sites};
use super::titles::{Role, Title};
use crate::io::format::enumeration;
use crate::io::formulation::checked_value;
use crate::io::network::{Lane, require_room};

pub struct Rate {
    per_km: f64,
    /// The stage of each site that has one.
    stages: Vec<Option<Role>>,
    has_depots: bool,
    has_priced: Cell<bool>,
}

impl Rate {
    /// `ends` has the ends of each table's records.
    pub fn new(per_km: f64, sites: &Sites, tables: &[LaneTable], ends: &[Vec<Ends>]) -> Self {
        let mut is_entered = vec![false; sites.drafts.len()];
        let listed = tables.iter().zip(ends).filter(|own| !Self::is_lookup(own.0));
        listed.flat_map(|own| own.1).for_each(|ends| is_entered[ends.sites[1]] = true);
        let has_sources =
            sites.drafts.iter().any(|draft| draft.site.has_supply() || draft.role == Some(Role::Source));
        let stage = |(draft, is_entered): (&Draft, bool)| match draft.role {
            _ if draft.site.has_supply() => Some(Role::Source),
            Some(Role::Depot) if sites.has_plants => Some(Role::Depot),
            Some(Role::Sink) => Some(Role::Sink),
            _ if draft.site.demand() > 0.0 && draft.positive(&OF_SENDERS).is_none() => Some(Role::Sink),
            Some(_) => Some(Role::Source),
            None if draft.positive(&OF_SENDERS).is_some() => {
                Some(if has_sources || is_entered { Role::Depot } else { Role::Source })
            }
            None => (is_entered && draft.get(Title::Demand).is_none()).then_some(Role::Depot),
        };
        let stages: Vec<Option<Role>> = sites.drafts.iter().zip(is_entered).map(stage).collect();
        Self { per_km, has_priced: Cell::new(false), has_depots: stages.contains(&Some(Role::Depot)), stages }
    }

    /// Whether a table has the distances between all places, and so says nothing of which lanes exist.
    pub fn is_lookup(table: &LaneTable) -> bool {
        let Some(lines) = table.lines.as_ref().filter(|_| table.titles == [Title::Distance]) else {
            return false;
        };
        let [sources, sinks] = lines.each_ref().map(|own| {
            own.iter().filter(|line| !line.is_blank).map(|line| loose_key(line.name)).collect::<BTreeSet<_>>()
        });
        sources == sinks
    }

    pub fn joins(&self, from: usize, to: usize) -> bool {
        use Role::*;
        match (self.stages[from], self.stages[to]) {
            (Some(Source), Some(Depot)) | (Some(Depot), Some(Sink)) => true,
            (Some(Source), Some(Sink)) => !self.has_depots,
            _ => false,
        }
    }

    /// The unit cost of a lane, by the distance that a table gives or else by its sites' positions.
    pub fn cost(&self, sites: &Sites, ends: [usize; 2], distance: Option<f64>) -> Result<f64, String> {
        self.has_priced.set(true);
        let positions = ends.map(|site| sites.drafts[site].site.position);
        match distance.or_else(|| Some(positions[0]?.distance(positions[1]?))) {
            Some(km) => checked_value(self.per_km * km)
                .map_err(|cause| format!("--cost-per-km times a distance {cause}")),
            None => Err(self.unplaced(sites, ends[usize::from(positions[0].is_some())])),
        }
    }

    /// Whether any lane has got its cost from the rate.
    pub fn has_priced(&self) -> bool {
        self.has_priced.get()
    }

    /// Names a site that has no position, and all others that need one.
    fn unplaced(&self, sites: &Sites, first: usize) -> String {
        let lacks = |&site: &usize| {
            (site == first || self.stages[site].is_some()) && sites.drafts[site].site.position.is_none()
        };
        let names: Vec<String> =
            (0..self.stages.len()).filter(lacks).map(|site| sites.drafts[site].name()).collect();
        sites.drafts[first].origin.message(format!(
            "--cost-per-km needs a `latitude` and a `longitude` for {}",
            enumeration(&names)
        ))
    }

    /// Adds the lanes that the tables do not list. Without any position, the listed ones are all.
    pub fn complete(
        &self,
        sites: &Sites,
        lanes: &mut Vec<Lane>,
        messages: &mut Messages,
    ) -> Result<(), String> {
        if !lanes.is_empty() && sites.drafts.iter().all(|draft| draft.site.position.is_none()) {
            return Ok(());
        }
        let (listed, count): (BTreeSet<_>, _) =
            (lanes.iter().map(|lane| (lane.from, lane.to)).collect(), lanes.len());
        let [sources, depots, sinks] = [Role::Source, Role::Depot, Role::Sink].map(|role| {
            (0..self.stages.len()).filter(|&site| self.stages[site] == Some(role)).collect::<Vec<_>>()
        });
        let steps = if self.has_depots {
            vec![(&sources, &depots), (&depots, &sinks)]
        } else {
            vec![(&sources, &sinks)]
        };
        for (from, to) in steps.into_iter().flat_map(|(senders, receivers)| {
            senders.iter().flat_map(move |&from| receivers.iter().map(move |&to| (from, to)))
        }) {
            if !listed.contains(&(from, to)) {
                require_room(lanes.len() + 1, sites.products.count())?;
                lanes.push(Lane::new(
                    from,
                    to,
                    vec![Some(self.cost(sites, [from, to], None)?); sites.products.count()],
                ));
            }
        }
        let through =
            if self.has_depots { format!(" through {} depots", depots.len()) } else { String::new() };
        let (added, plants, customers) = (lanes.len() - count, sources.len(), sinks.len());
        messages.notes.push(format!(
            "{added} lanes by great-circle distance, from {plants} plants{through} to {customers} customers"
        ));
        let ends: BTreeSet<usize> = listed.into_iter().flat_map(|(from, to)| [from, to]).collect();
        let is_idle = |&site: &usize| {
            let draft = &sites.drafts[site];
            self.stages[site].is_none()
                && !ends.contains(&site)
                && draft.site.position.is_some()
                && draft.get(Title::Demand).is_none()
        };
        let idle: Vec<usize> = (0..self.stages.len()).filter(is_idle).collect();
        if let Some(&first) = idle.first() {
            let names = enumeration(&idle.iter().map(|&site| sites.drafts[site].name()).collect::<Vec<_>>());
            let cause = format!(
                "no amount, cost or type is given for {names}, so no lane leads there; a depot needs the type `depot`"
            );
            messages.warnings.push(sites.drafts[first].origin.message(cause));
        }
        Ok(())
    }
}
