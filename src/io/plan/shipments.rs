//! What a solution ships, opens and leaves unmet, and what each of those costs.

use std::collections::BTreeMap;

use crate::io::format::percent;
use crate::io::geography::Position;
use crate::io::routes::{Place, Route, Routes, Term};

/// SCIP's default tolerance. It takes values that differ by less for equal.
const NOISE: f64 = 1e-6;

/// What a lane carries of one product. The lane's charges stand with the first product that it carries.
#[derive(Debug, Clone, Copy, Default)]
pub struct Shipment {
    pub from: usize,
    pub to: usize,
    pub product: usize,
    pub amount: f64,
    pub variable_cost: f64,
    pub fixed_cost: f64,
    pub trucks: Option<f64>,
}

#[derive(Debug, Clone, Default)]
pub struct Site {
    pub name: String,
    pub position: Option<Position>,
    /// Whether the site takes an opening, or has a lane to send on.
    pub is_candidate: bool,
    /// Whether it sends anything, or is paid for.
    pub is_open: bool,
    pub size: Option<String>,
    pub load: f64,
    pub received: f64,
    pub capacity: Option<f64>,
    pub opening_cost: f64,
    pub handling_cost: f64,
}

#[derive(Debug, Clone, Copy)]
pub struct Shortage {
    pub site: usize,
    pub product: usize,
    pub amount: f64,
    pub cost: f64,
}

/// How far the solve got.
#[derive(Debug, Clone, Copy, Default)]
pub struct Proof {
    pub status: &'static str,
    /// The relative gap, if there is a bound.
    pub gap: Option<f64>,
}

#[derive(Default)]
pub struct Plan {
    pub(super) sites: Vec<Site>,
    pub(super) shipments: Vec<Shipment>,
    pub(super) shortages: Vec<Shortage>,
    /// The names of the products, if there are several.
    pub(super) products: Vec<String>,
    /// Whether any site has an opening or a handling cost. Otherwise a summary need not list the sites.
    pub(super) has_site_costs: bool,
    pub(super) proof: Proof,
    /// The cost of the whole solution, including what no lane or site accounts for.
    pub(super) cost: f64,
}

/// The values of a solution, without the solver's noise.
struct Values {
    values: Vec<f64>,
    noise: f64,
}

impl Values {
    fn of(&self, &(column, factor): &Term) -> f64 {
        let value = self.values[column];
        factor * if (value - value.round()).abs() <= self.noise { value.round() } else { value }
    }

    fn sum(&self, terms: &[Term]) -> f64 {
        terms.iter().map(|term| self.of(term)).sum::<f64>() + 0.0
    }

    fn shipments(&self, lane: &Route) -> impl Iterator<Item = Shipment> {
        let mut charges = Some((self.sum(&lane.fixed_cost), lane.trucks.map(|term| self.of(&term))));
        lane.loads.iter().filter(|load| self.of(&load.amount) != 0.0).map(move |load| {
            let (amount, variable_cost) = (self.of(&load.amount), self.sum(&load.variable_cost));
            let (from, to) = if amount > 0.0 { (lane.from, lane.to) } else { (lane.to, lane.from) };
            let (fixed_cost, trucks) = charges.take().unwrap_or_default();
            Shipment {
                from,
                to,
                product: load.product,
                amount: amount.abs(),
                variable_cost,
                fixed_cost,
                trucks,
            }
        })
    }

    /// Completes a site of which only what it sends and receives is known.
    fn read_site(&self, place: &Place, site: &mut Site) {
        (site.name, site.position) = (printable(&place.name), place.position);
        site.is_candidate |= !place.openings.is_empty();
        site.load = place.load.as_ref().map_or(site.load, |terms| self.sum(terms));
        site.handling_cost = self.sum(&place.handling_cost);
        let (mut capacity, mut sizes) = (place.capacity, Vec::new());
        for opening in &place.openings {
            let value = self.of(&(opening.column, 1.0));
            let count = if opening.closes { 1.0 - value } else { value };
            if count > 0.0 {
                site.opening_cost += count * opening.cost;
                capacity = Some(capacity.unwrap_or(0.0) + count * opening.capacity);
                sizes.extend(opening.size.as_deref().map(printable));
            }
        }
        site.capacity = capacity.filter(|capacity| capacity.is_finite());
        site.size = (!sizes.is_empty()).then(|| sizes.join(", "));
        site.is_open = site.load > 0.0 || site.opening_cost != 0.0;
    }
}

/// Names from a model file may hold anything, and a terminal would obey some of it.
fn printable(name: &str) -> String {
    name.replace(char::is_control, " ").trim().to_owned()
}

impl Plan {
    /// `solution` has the name, value and cost of each variable.
    pub fn new(routes: &Routes, solution: &[(String, f64, f64)], objective: f64, proof: Proof) -> Self {
        let nonzeros = solution.iter().filter(|own| own.1 != 0.0);
        let nonzeros: BTreeMap<&String, f64> = nonzeros.map(|(name, value, _)| (name, *value)).collect();
        let values: Vec<f64> =
            routes.columns.iter().map(|name| nonzeros.get(name).copied().unwrap_or(0.0)).collect();
        // Where all amounts are tiny, so is the noise.
        let amounts =
            routes.lanes.iter().flat_map(|lane| &lane.loads).map(|load| values[load.amount.0].abs());
        let values = Values { noise: NOISE * amounts.fold(0.0, f64::max).min(1.0), values };
        let shipments: Vec<Shipment> = routes.lanes.iter().flat_map(|lane| values.shipments(lane)).collect();
        let (mut sites, mut shortages) = (vec![Site::default(); routes.sites.len()], Vec::new());
        routes.lanes.iter().for_each(|lane| sites[lane.from].is_candidate = true);
        for shipment in &shipments {
            sites[shipment.from].load += shipment.amount;
            sites[shipment.to].received += shipment.amount;
        }
        for (site, place) in routes.sites.iter().enumerate() {
            values.read_site(place, &mut sites[site]);
            for own in place.shortages.iter().filter(|own| values.of(&own.amount) > 0.0) {
                let (amount, cost) = (values.of(&own.amount), values.of(&own.cost));
                shortages.push(Shortage { site, product: own.product, amount, cost });
            }
        }
        let has_costs = |place: &Place| {
            !place.openings.is_empty() || !place.handling_cost.is_empty() || place.load.is_some()
        };
        Self {
            sites,
            shipments,
            shortages,
            products: routes.products.clone(),
            has_site_costs: routes.sites.iter().any(has_costs),
            proof,
            cost: if routes.is_maximised { -objective } else { objective },
        }
    }

    /// The shipments with the products of each lane added up.
    pub(super) fn lanes(&self) -> Vec<Shipment> {
        let is_same_lane =
            |a: &Shipment, b: &Shipment| (a.from, a.to) == (b.from, b.to) && a.product < b.product;
        let add = |sum: Shipment, next: Shipment| Shipment {
            amount: sum.amount + next.amount,
            variable_cost: sum.variable_cost + next.variable_cost,
            fixed_cost: sum.fixed_cost + next.fixed_cost,
            ..sum
        };
        self.shipments.chunk_by(is_same_lane).filter_map(|lane| lane.iter().copied().reduce(add)).collect()
    }

    /// The kinds of cost, and last their sum.
    pub(super) fn costs(&self) -> Vec<(&'static str, f64)> {
        let of_lanes = |cost: fn(&Shipment) -> f64| self.shipments.iter().map(cost).sum::<f64>() + 0.0;
        let of_sites = |cost: fn(&Site) -> f64| self.sites.iter().map(cost).sum::<f64>();
        let is_plain = !self.has_site_costs;
        let kinds = [
            ("variable cost", of_lanes(|lane| lane.variable_cost), true),
            ("fixed cost", of_lanes(|lane| lane.fixed_cost), is_plain),
            ("opening cost", of_sites(|site| site.opening_cost), false),
            ("handling cost", of_sites(|site| site.handling_cost), false),
            ("shortage cost", self.shortages.iter().map(|own| own.cost).sum(), false),
        ];
        let shown = kinds.into_iter().filter(|&(_, cost, is_always_shown)| is_always_shown || cost != 0.0);
        let mut costs: Vec<(&str, f64)> = shown.map(|(name, cost, _)| (name, cost)).collect();
        let other = self.cost - costs.iter().map(|kind| kind.1).sum::<f64>();
        costs.extend((other.abs() > NOISE * self.cost.abs().max(1.0)).then_some(("other cost", other)));
        costs.push(("total cost", costs.iter().map(|kind| kind.1).sum()));
        costs
    }

    /// The counts of what is in use, and the amount that is not delivered.
    pub(super) fn counts(&self) -> Vec<(&'static str, f64)> {
        let opened = self.sites.iter().filter(|site| site.is_open).count() as f64;
        let shortage = self.shortages.iter().map(|own| own.amount).sum();
        let counts = [
            self.has_site_costs.then_some(("sites opened", opened)),
            Some(("lanes in use", self.lanes().len() as f64)),
            (shortage > 0.0).then_some(("shortage", shortage)),
        ];
        counts.into_iter().flatten().collect()
    }

    /// A sentence for a plan that is not proved optimal.
    pub(super) fn caveat(&self) -> Option<String> {
        let Proof { status, gap } = self.proof;
        let gap = gap.map_or("there is no bound yet".into(), |gap| format!("the gap is {}", percent(gap)));
        (status != "optimal").then(|| format!("Not proved optimal: {gap} (status {status})."))
    }

    /// Whether a site is part of the plan.
    fn is_in_use(&self, index: usize) -> bool {
        let site = &self.sites[index];
        site.is_open
            || site.received > 0.0
            || self.shortages.binary_search_by_key(&index, |own| own.site).is_ok()
    }

    /// The names of the sites in use that have no position, if any other site has one.
    pub fn unplaced(&self) -> Vec<&str> {
        let has_positions = self.sites.iter().any(|site| site.position.is_some());
        let lacks =
            |&site: &usize| has_positions && self.sites[site].position.is_none() && self.is_in_use(site);
        (0..self.sites.len()).filter(lacks).map(|site| self.sites[site].name.as_str()).collect()
    }

    pub(super) fn has_map(&self) -> bool {
        self.sites.iter().any(|site| site.position.is_some()) && self.unplaced().is_empty()
    }
}
