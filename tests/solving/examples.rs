//! A small network and a small assignment model, and variants of them with awkward numbers.

use crate::mip::{INFINITY, Mip};

/// A fixed-charge transportation problem with spare supply.
#[derive(Debug, Clone, Copy)]
pub struct Network {
    pub supplies: [i32; 3],
    pub demands: [i32; 4],
    pub rates: [[i32; 4]; 3],
    pub charges: [[i32; 4]; 3],
}

/// A generalized assignment problem.
#[derive(Debug, Clone, Copy)]
pub struct Sites {
    pub capacities: [i32; 3],
    pub weights: [[i32; 8]; 3],
    pub costs: [[i32; 8]; 3],
}

/// The variable of an arc's flow.
pub fn flow(source: usize, sink: usize) -> usize {
    2 * (4 * source + sink)
}

/// The binary that opens an arc.
pub fn indicator(source: usize, sink: usize) -> usize {
    flow(source, sink) + 1
}

/// The binary that assigns a client to a site.
pub fn choice(site: usize, client: usize) -> usize {
    8 * site + client
}

fn arcs() -> impl Iterator<Item = (usize, usize)> {
    (0..3).flat_map(|source| (0..4).map(move |sink| (source, sink)))
}

impl Network {
    pub fn mip(&self) -> Mip {
        self.divided(1.0)
    }

    /// The model with all amounts divided by `parts`. The sources' rows come first, and then the sinks'.
    pub fn divided(&self, parts: f64) -> Mip {
        let (mut mip, amount) = (Mip::default(), |steps: i32| f64::from(steps) / parts);
        self.supplies.iter().for_each(|&supply| mip.row(-INFINITY, Vec::new(), amount(supply)));
        self.demands.iter().for_each(|&demand| mip.row(amount(demand), Vec::new(), amount(demand)));
        for (source, sink) in arcs() {
            let x = mip.var(0.0, INFINITY, self.rates[source][sink].into(), false);
            let y = mip.binary(self.charges[source][sink].into());
            mip.rows[source].entries.push((x, 1.0));
            mip.rows[3 + sink].entries.push((x, 1.0));
            mip.row(-INFINITY, vec![(x, 1.0), (y, -amount(self.demands[sink]))], 0.0);
        }
        mip
    }

    /// Amounts are in tenths, and are produced and sold by variables, so that every balance is zero.
    /// A source's supply is here the least that it produces if it runs.
    pub fn with_zero_balances(&self) -> Mip {
        let mut mip = self.divided(10.0);
        for (node, price) in [9.0, 14.0, 6.0, -85.0, -70.0, -95.0, -80.0].into_iter().enumerate() {
            let trade = mip.var(0.0, if node < 3 { INFINITY } else { mip.rows[node].rhs }, price, false);
            if node < 3 {
                let (runs, least) = (mip.binary(5.0), mip.rows[node].rhs);
                mip.row(-INFINITY, vec![(trade, 1.0), (runs, -8.0)], 0.0);
                mip.row(0.0, vec![(trade, 1.0), (runs, -least)], INFINITY);
            }
            let row = &mut mip.rows[node];
            row.entries.push((trade, -1.0));
            (row.lhs, row.rhs) = (0.0, 0.0);
        }
        mip
    }

    /// Each arc that is opened takes from 0.1 to 0.7 of a budget, which is the last row.
    pub fn with_budget(&self, budget: f64) -> Mip {
        let mut mip = self.mip();
        let share =
            |(source, sink)| (indicator(source, sink), (1 + (3 * source + 2 * sink) % 7) as f64 / 10.0);
        mip.row(-INFINITY, arcs().map(share).collect(), budget);
        mip
    }

    /// Costs have cents, and the first source must be opened at this cost.
    pub fn with_opening(&self, cost: f64) -> Mip {
        let mut mip = with_cents(self.mip());
        let (opening, row) = (mip.binary(cost), &mut mip.rows[0]);
        row.entries.push((opening, -std::mem::take(&mut row.rhs)));
        mip
    }
}

impl Sites {
    pub fn mip(&self) -> Mip {
        self.divided(1.0)
    }

    /// The model with all weights divided by `parts`. The sites' rows come first.
    pub fn divided(&self, parts: f64) -> Mip {
        let mut mip = Mip::default();
        self.capacities.iter().for_each(|&room| mip.row(-INFINITY, Vec::new(), f64::from(room) / parts));
        (0..8).for_each(|_| mip.row(1.0, Vec::new(), 1.0));
        for (site, client) in (0..3).flat_map(|site| (0..8).map(move |client| (site, client))) {
            let x = mip.binary(self.costs[site][client].into());
            mip.rows[site].entries.push((x, f64::from(self.weights[site][client]) / parts));
            mip.rows[3 + client].entries.push((x, 1.0));
        }
        mip
    }

    /// Each site must be opened at a cost with cents. A choice costs nothing, but any whose usual cost is
    /// above 19 is barred by this cost.
    pub fn with_barred_choices(&self, cost: f64) -> Mip {
        let mut mip = self.mip();
        mip.vars.iter_mut().for_each(|var| var.cost = if var.cost > 19.0 { cost } else { 0.0 });
        for (site, charge) in [14.27, 11.62, 12.85].into_iter().enumerate() {
            let (opening, row) = (mip.binary(charge), &mut mip.rows[site]);
            row.entries.push((opening, -2.0 * std::mem::take(&mut row.rhs)));
        }
        mip
    }

    /// Costs have cents, and a fourth site, which could serve everyone for nothing, opens at this cost.
    pub fn with_opening(&self, cost: f64) -> Mip {
        let mut mip = with_cents(self.mip());
        let mut entries = vec![(mip.binary(cost), -30.0)];
        for client in 0..8 {
            let x = mip.binary(0.0);
            mip.rows[3 + client].entries.push((x, 1.0));
            entries.push((x, self.weights[0][client].into()));
        }
        mip.row(-INFINITY, entries, 0.0);
        mip
    }
}

/// Adds from 0 to 99 cents to the cost of each binary.
pub fn with_cents(mut mip: Mip) -> Mip {
    for (index, var) in mip.vars.iter_mut().enumerate().filter(|pair| pair.1.integer) {
        var.cost = (100.0 * var.cost + (37 * index % 100) as f64) / 100.0;
    }
    mip
}

/// Adds the same amount to the cost of each binary.
pub fn with_surcharge(mut mip: Mip, surcharge: f64) -> Mip {
    mip.vars.iter_mut().filter(|var| var.integer).for_each(|var| var.cost += surcharge);
    mip
}

/// Adds a variable that is fixed at 1 to a row, and its coefficient to the row's sides.
pub fn with_fixed_term(mut mip: Mip, row: usize, coefficient: f64) -> Mip {
    let (fixed, row) = (mip.var(1.0, 1.0, 0.0, false), &mut mip.rows[row]);
    row.entries.push((fixed, coefficient));
    (row.lhs, row.rhs) = (row.lhs + coefficient, row.rhs + coefficient);
    mip
}

/// Gives these variables one cost.
pub fn with_cost(mut mip: Mip, vars: &[usize], cost: f64) -> Mip {
    vars.iter().for_each(|&var| mip.vars[var].cost = cost);
    mip
}

/// Generalized assignment of 18 clients to 4 sites, in which the light choices are the dear ones. The first
/// solutions that a solver finds are not optimal.
pub fn harder_assignment() -> Mip {
    let (mut mip, mut random) = (Mip::default(), fastrand::Rng::with_seed(0));
    (0..4).for_each(|_| mip.row(-INFINITY, Vec::new(), 48.0));
    for _ in 0..18 {
        let mut choices = Vec::new();
        for site in 0..4 {
            let weight = f64::from(random.u8(1..30));
            let x = mip.binary(40.0 - weight + f64::from(random.u8(..12)));
            mip.rows[site].entries.push((x, weight));
            choices.push((x, 1.0));
        }
        mip.row(1.0, choices, 1.0);
    }
    mip
}
