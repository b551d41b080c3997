//! Sites, lanes and products, with their costs and rules. No cost or amount is negative.

use crate::io::formulation::Totals;
use crate::io::geography::Position;

const MAX_LANES: usize = 1_000_000;
/// The limit on the lanes times the products.
const MAX_FLOWS: usize = 10_000_000;

/// Refuses a network that is far beyond what can be solved, before it fills the memory.
pub fn require_room(lanes: usize, products: usize) -> Result<(), String> {
    if lanes > MAX_LANES {
        Err(format!("there are more lanes than the limit of {MAX_LANES}"))
    } else if lanes * products > MAX_FLOWS {
        Err(format!("there are more pairs of a lane and a product than the limit of {MAX_FLOWS}"))
    } else {
        Ok(())
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Network {
    /// There is at least one product. If it is the only one, its name is never shown.
    pub products: Vec<String>,
    pub sites: Vec<Site>,
    pub lanes: Vec<Lane>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Site {
    pub name: String,
    /// The amounts and costs of each product.
    pub goods: Vec<Goods>,
    /// A site that sends anything has exactly one of these sizes.
    pub sizes: Vec<Size>,
    /// Whether everything that it receives must come by one lane.
    pub is_single_sourced: bool,
    pub position: Option<Position>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Goods {
    /// The most that the site can provide. It may be infinite.
    pub supply: f64,
    pub demand: f64,
    /// The cost of each unit that the site sends.
    pub handling_cost: f64,
    /// The cost of each unit of demand that is not met. Without one, all must be met.
    pub shortage_cost: Option<f64>,
}

/// The capacity and the minimum limit what a site sends of all products together.
#[derive(Debug, Clone, PartialEq)]
pub struct Size {
    pub name: String,
    pub opening_cost: f64,
    pub capacity: f64,
    pub minimum: f64,
    /// This comes on top of each product's own handling cost.
    pub handling_cost: f64,
}

/// All but the unit costs hold for the products together.
#[derive(Debug, Clone, PartialEq)]
pub struct Lane {
    pub from: usize,
    pub to: usize,
    /// The lane carries the products for which it has a cost.
    pub unit_costs: Vec<Option<f64>>,
    pub fixed_cost: Option<f64>,
    pub capacity: f64,
    /// The least that it carries if it is used.
    pub minimum: f64,
    pub truck: Option<Truck>,
}

/// A charge for each started load.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Truck {
    pub size: f64,
    pub cost: f64,
}

impl Default for Size {
    fn default() -> Self {
        Self {
            name: String::new(),
            opening_cost: 0.0,
            capacity: f64::INFINITY,
            minimum: 0.0,
            handling_cost: 0.0,
        }
    }
}

impl Goods {
    /// The demand that must be met.
    pub fn need(&self) -> f64 {
        if self.shortage_cost.is_some() { 0.0 } else { self.demand }
    }
}

impl Site {
    pub fn capacity(&self) -> f64 {
        self.sizes.iter().map(|size| size.capacity).fold(0.0, f64::max)
    }

    pub fn demand(&self) -> f64 {
        self.goods.iter().map(|goods| goods.demand).sum()
    }

    pub fn has_supply(&self) -> bool {
        self.goods.iter().any(|goods| goods.supply > 0.0)
    }

    pub fn has_minimum(&self) -> bool {
        self.sizes.iter().any(|size| size.minimum > 0.0)
    }

    /// Whether sending anything takes a decision.
    pub fn needs_opening(&self) -> bool {
        self.sizes.len() > 1 || self.sizes[0].opening_cost > 0.0 || self.has_minimum()
    }
}

impl Lane {
    /// A lane with no charge and no rule.
    pub fn new(from: usize, to: usize, unit_costs: Vec<Option<f64>>) -> Self {
        Self { from, to, unit_costs, fixed_cost: None, capacity: f64::INFINITY, minimum: 0.0, truck: None }
    }
}

impl Truck {
    /// The number of trucks that an amount needs. A rounding error starts no further one.
    pub fn count(self, amount: f64) -> f64 {
        (amount / self.size * (1.0 - 1e-12)).ceil()
    }
}

impl Network {
    /// The size of the network, in words.
    pub fn summary(&self) -> String {
        let products = match self.products.len() {
            1 => String::new(),
            count => format!(", {count} products"),
        };
        format!("{} sites, {} lanes{products}", self.sites.len(), self.lanes.len())
    }

    pub fn totals(&self, product: usize) -> Totals {
        let total =
            |amount: fn(&Goods) -> f64| self.sites.iter().map(|site| amount(&site.goods[product])).sum();
        Totals { supply: total(|goods| goods.supply), demand: total(|goods| goods.demand) }
    }

    /// Whether this is a plain fixed-charge network: one product, a fixed cost and at most a capacity on each lane,
    /// and nothing but a finite supply and a demand at each site.
    pub fn is_plain(&self) -> bool {
        let is_plain_site = |site: &Site| {
            let Goods { supply, handling_cost, shortage_cost, .. } = site.goods[0];
            let is_free = site.sizes == [Size::default()] && !site.is_single_sourced;
            is_free && supply.is_finite() && handling_cost == 0.0 && shortage_cost.is_none()
        };
        let is_plain_lane =
            |lane: &Lane| lane.fixed_cost.is_some() && lane.minimum == 0.0 && lane.truck.is_none();
        self.products.len() == 1
            && self.sites.iter().all(is_plain_site)
            && self.lanes.iter().all(is_plain_lane)
    }

    /// The lanes that leave each site.
    pub fn exits(&self) -> Vec<Vec<usize>> {
        self.lanes_by(|lane| lane.from)
    }

    /// The lanes that enter each site.
    pub fn entrances(&self) -> Vec<Vec<usize>> {
        self.lanes_by(|lane| lane.to)
    }

    fn lanes_by(&self, end: fn(&Lane) -> usize) -> Vec<Vec<usize>> {
        let mut lanes = vec![Vec::new(); self.sites.len()];
        self.lanes.iter().enumerate().for_each(|(index, lane)| lanes[end(lane)].push(index));
        lanes
    }

    /// Completes an amount in a sentence, as in "60 of oil".
    pub fn of_product(&self, product: usize) -> String {
        if self.products.len() > 1 { format!(" of {}", self.products[product]) } else { String::new() }
    }
}
