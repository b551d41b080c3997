//! Seeded small networks, with extensions, traps and spellings composed at random.

use fastrand::Rng;

use crate::mip::{INFINITY, Mip, Row};

struct Lane {
    tail: usize,
    head: usize,
    flow: usize,
    indicator: Option<usize>,
}

pub struct Draw {
    pub mip: Mip,
    pub maximises: bool,
    /// What was applied, for the message of a failure.
    pub features: Vec<&'static str>,
    random: Rng,
    lanes: Vec<Lane>,
    /// The first rows are the sources, then the sinks, then the depots.
    sources: usize,
    sinks: usize,
    big_m: Option<f64>,
    /// The most that one draw adds to a supply and a demand.
    scale: i32,
}

impl Draw {
    pub fn new(seed: u64, scale: i32) -> Self {
        let mut random = Rng::with_seed(seed);
        let (sources, sinks) = (random.usize(1..=3), random.usize(2..=4));
        let (mip, features, lanes) = Default::default();
        let mut draw =
            Self { mip, maximises: false, features, random, lanes, sources, sinks, big_m: None, scale };
        draw.network();
        draw.node_rows();
        draw.side_rows();
        draw.spellings();
        draw
    }

    /// True one time in `odds`.
    fn has(&mut self, feature: &'static str, odds: u32) -> bool {
        let has = self.random.u32(..odds) == 0;
        self.features.extend(has.then_some(feature));
        has
    }

    fn number(&mut self, range: std::ops::RangeInclusive<i32>) -> f64 {
        self.random.i32(range).into()
    }

    /// An amount, in proportion to the supplies.
    fn amount(&self, amount: f64) -> f64 {
        amount * f64::from(self.scale / 2).max(1.0)
    }

    fn network(&mut self) {
        let mut amounts = vec![0.0; self.sources + self.sinks];
        for _ in 0..self.random.usize(4..=18) {
            let amount = if self.scale > 1 { self.number(1..=self.scale) } else { 1.0 };
            amounts[self.random.usize(..self.sources)] += amount;
            amounts[self.sources + self.random.usize(..self.sinks)] += amount;
        }
        amounts.iter().for_each(|&amount| self.mip.row(amount, Vec::new(), amount));
        let depots = if self.has("depots", 5) { self.random.usize(1..=2) } else { 0 };
        (0..depots).for_each(|_| self.mip.row(0.0, Vec::new(), 0.0));
        let big_ms = [self.amount(100.0), self.amount(999.5), 1e4];
        self.big_m = self.has("big-M", 3).then(|| big_ms[self.random.usize(..3)]);
        let tariffs: Vec<u32> = [
            "lot",
            "step",
            "trucks",
            "modes",
            "summed modes",
            "free arcs",
            "convex",
            "indicator",
            "closed",
            "floor",
            "capacity",
        ]
        .into_iter()
        .zip(1..)
        .filter(|(name, _)| self.has(name, 9))
        .map(|pair| pair.1)
        .collect();
        let (has_gaps, has_negative_costs) = (self.has("missing arcs", 4), self.has("negative costs", 8));
        let (nodes, total) = (amounts.len(), amounts[..self.sources].iter().sum::<f64>());
        let tails = (0..self.sources).chain(nodes..nodes + depots);
        let pairs = tails.flat_map(|tail| (self.sources..nodes + depots).map(move |head| (tail, head)));
        for (tail, head) in pairs.filter(|pair| pair.0 != pair.1).collect::<Vec<_>>() {
            if has_gaps && self.random.u8(..5) == 0 {
                continue;
            }
            let most = [tail, head].map(|node| amounts.get(node).copied().unwrap_or(total));
            let tariff =
                self.random.choice(&tariffs).filter(|_| self.random.u8(..4) > 0).map_or(0, |&tariff| tariff);
            self.lane(tail, head, most[0].min(most[1]), tariff, has_negative_costs);
        }
    }

    fn lane(&mut self, tail: usize, head: usize, most: f64, tariff: u32, may_earn: bool) {
        let unit = self.number(if may_earn { -3..=6 } else { 0..=6 }) / self.amount(1.0);
        let charge = self.number(if may_earn { -10..=40 } else { 5..=40 });
        let (x, m) = (self.mip.var(0.0, INFINITY, unit, false), self.big_m.unwrap_or(most));
        let sign = if head >= self.sources + self.sinks { -1.0 } else { 1.0 };
        self.mip.rows[tail].entries.push((x, 1.0));
        self.mip.rows[head].entries.push((x, sign));
        let y = (tariff != 6).then(|| self.mip.binary(charge));
        self.lanes.push(Lane { tail, head, flow: x, indicator: y });
        let Some(y) = y else { return };
        let mut link = vec![(x, 1.0), (y, -m)];
        match tariff {
            1 => self.mip.row(0.0, vec![(x, 1.0), (y, -most.min(self.amount(2.0)))], INFINITY),
            // A second charge above two units. If it is large, two small loads are cheaper than one large.
            2 | 7 => {
                let step = self.mip.binary(charge.abs() * if tariff == 2 { 0.5 } else { 3.0 });
                link = vec![(x, 1.0), (y, -self.amount(2.0)), (step, -m)];
                self.mip.row(-INFINITY, vec![(step, 1.0), (y, -1.0)], 0.0);
            }
            3 => {
                (self.mip.vars[y].upper, self.mip.vars[y].cost, link[1].1) =
                    (INFINITY, charge.abs(), -self.amount(3.0))
            }
            4 => {
                self.lane(tail, head, most.min(self.amount(3.0)), 0, may_earn);
                let other = self.lanes.last().and_then(|lane| lane.indicator).unwrap();
                self.mip.row(-INFINITY, vec![(y, 1.0), (other, 1.0)], 1.0);
            }
            5 => {
                let (slow, fast, z) = (
                    self.mip.var(0.0, INFINITY, 0.0, false),
                    self.mip.var(0.0, self.amount(3.0), 2.0 / self.amount(1.0), false),
                    self.mip.binary(9.0),
                );
                self.mip.row(0.0, vec![(x, 1.0), (slow, -1.0), (fast, -1.0)], 0.0);
                self.mip.row(-INFINITY, vec![(fast, 1.0), (z, -m)], 0.0);
                link[0].0 = slow;
            }
            // The binary says that the arc is closed.
            8 | 9 => {
                self.mip.vars[y].cost *= -1.0;
                if tariff == 8 {
                    self.mip.vars[x].upper = most;
                    return self
                        .mip
                        .indicators
                        .push((y, Row { lhs: -INFINITY, entries: vec![(x, 1.0)], rhs: 0.0 }));
                }
                return self.mip.row(-INFINITY, vec![(x, 1.0), (y, m)], m);
            }
            10 => self.mip.vars[x].lower = f64::from(self.random.u8(..4) == 0).min(most),
            11 => self.mip.vars[x].upper = most - [0.0, 1.0, 0.5][self.random.usize(..3)] * most.min(1.0),
            _ => {}
        }
        self.mip.row(-INFINITY, link, 0.0);
    }

    fn node_rows(&mut self) {
        let (sources, sinks) = (0..self.sources, self.sources..self.sources + self.sinks);
        let (has_spare, has_openings) = (self.has("spare supply", 3), self.has("openings", 6));
        let has_inequalities = self.has("inequalities", 4);
        for source in sources {
            let supply =
                self.mip.rows[source].rhs + if has_spare { self.number(0..=5 * self.scale) } else { 0.0 };
            if has_openings {
                let open = self.mip.binary(30.0);
                self.mip.rows[source].entries.push((open, -supply));
            }
            if has_spare || has_openings || has_inequalities {
                (self.mip.rows[source].lhs, self.mip.rows[source].rhs) =
                    (-INFINITY, if has_openings { 0.0 } else { supply });
            }
        }
        let has_penalty = self.has("unmet demand", 5);
        for sink in sinks.clone() {
            if has_penalty {
                let penalty = self.number(5..=20) / self.amount(1.0);
                let unmet = self.mip.var(0.0, INFINITY, penalty, false);
                self.mip.rows[sink].entries.push((unmet, 1.0));
            }
            if has_inequalities {
                self.mip.rows[sink].rhs = INFINITY;
            }
        }
        if self.has("almost a multiple", 12) {
            let (less, row) =
                ([0.003, 0.5, 1.0 / 7.0][self.random.usize(..3)], &mut self.mip.rows[sinks.start]);
            (row.lhs, row.rhs) = (row.lhs - less, row.rhs - less);
            self.mip.rows[0].lhs = -INFINITY;
        }
    }

    fn side_rows(&mut self) {
        let indicators: Vec<usize> = self.lanes.iter().filter_map(|lane| lane.indicator).collect();
        let flows: Vec<usize> = self.lanes.iter().map(|lane| lane.flow).collect();
        let total: f64 = (self.sources..self.sources + self.sinks).map(|sink| self.mip.rows[sink].lhs).sum();
        let weighted = |draw: &mut Self, columns: &[usize], least: i32| -> Vec<(usize, f64)> {
            columns
                .iter()
                .map(|&column| (column, draw.number(least..=5)))
                .filter(|entry| entry.1 != 0.0)
                .collect()
        };
        if self.has("arc limit", 6) {
            let own = self.lanes.iter().filter(|lane| lane.tail == 0).filter_map(|lane| lane.indicator);
            self.mip.row(-INFINITY, own.map(|y| (y, 1.0)).collect(), 2.0);
        }
        if self.has("rewarded indicators", 6) {
            let entries = weighted(self, &indicators, -2);
            let side = self.number(2..=12);
            self.mip.row(side, entries, INFINITY);
        }
        if self.has("openings by indicators", 6) {
            let (open, node) = (self.mip.binary(20.0), self.random.usize(..self.sources + self.sinks));
            let own = self.lanes.iter().filter(|lane| lane.tail == node || lane.head == node);
            let skipped = self.random.usize(..2);
            for y in own.filter_map(|lane| lane.indicator).skip(skipped) {
                self.mip.row(-INFINITY, vec![(y, 1.0), (open, -self.mip.vars[y].upper.min(9.0))], 0.0);
            }
        }
        if self.has("budget", 4) {
            let entries = weighted(self, &flows, 1);
            self.mip.row(-INFINITY, entries, (2.9 * total).round());
        }
        if self.has("shared indicator", 6) {
            let (shared, is_summed) = (self.mip.binary(25.0), self.random.bool());
            let some: Vec<(usize, f64)> =
                flows.iter().filter(|_| self.random.bool()).map(|&x| (x, 1.0)).collect();
            for group in some.chunks(if is_summed { 99 } else { 1 }) {
                self.mip.row(
                    -INFINITY,
                    [group, &[(shared, -self.big_m.unwrap_or(self.amount(7.0)))]].concat(),
                    0.0,
                );
            }
        }
        if self.has("part of a node", 6) {
            let node = self.random.usize(..self.sources + self.sinks);
            let own = self.lanes.iter().filter(|lane| lane.tail == node || lane.head == node);
            let (entries, side) = (
                own.take(2).map(|lane| (lane.flow, 2.0)).collect(),
                self.number(3 * self.scale..=9 * self.scale),
            );
            self.mip.row(-INFINITY, entries, side);
        }
    }

    fn spellings(&mut self) {
        let flows: Vec<usize> = self.lanes.iter().map(|lane| lane.flow).collect();
        if self.has("integer flows", 4) {
            let all = self.random.u8(..4) > 0;
            flows.iter().for_each(|&x| self.mip.vars[x].integer = all || self.random.bool());
        }
        if self.has("other units", 3) {
            let (common, is_shared) = ([0.1, 1000.0, 1.0 / 3.0][self.random.usize(..3)], self.random.bool());
            for x in flows {
                let factor = if is_shared { common } else { self.number(1..=7).recip() };
                let var = &mut self.mip.vars[x];
                // An integer keeps its type, and so allows other amounts than before.
                let factor = if var.integer { factor.max(1.0) } else { factor };
                (var.lower, var.upper, var.cost) =
                    (var.lower * factor, var.upper * factor, var.cost / factor);
                let rows =
                    self.mip.rows.iter_mut().chain(self.mip.indicators.iter_mut().map(|pair| &mut pair.1));
                rows.flat_map(|row| &mut row.entries)
                    .filter(|entry| entry.0 == x)
                    .for_each(|entry| entry.1 /= factor);
            }
        }
        if self.has("real costs", 4) {
            self.mip.vars.iter_mut().for_each(|var| var.cost *= 1.0 + 0.2 * self.random.f64());
        }
        if self.has("explicit slacks", 6) {
            for row in (0..self.mip.rows.len())
                .filter(|&row| self.mip.rows[row].lhs == -INFINITY)
                .collect::<Vec<_>>()
            {
                let slack = self.mip.var(0.0, INFINITY, 0.0, false);
                self.mip.rows[row].entries.push((slack, 1.0));
                self.mip.rows[row].lhs = self.mip.rows[row].rhs;
            }
        }
        if self.has("constant", 6) {
            self.mip.var(1.0, 1.0, -1234.5, false);
        }
        if self.has("objective row", 5) {
            let costs = self
                .mip
                .vars
                .iter_mut()
                .enumerate()
                .map(|(index, var)| (index, std::mem::take(&mut var.cost)));
            let mut entries: Vec<(usize, f64)> = costs.filter(|entry| entry.1 != 0.0).collect();
            entries
                .push((self.mip.var([-INFINITY, 0.0][self.random.usize(..2)], INFINITY, 1.0, false), -1.0));
            self.mip.row([-INFINITY, 0.0][self.random.usize(..2)], entries, 0.0);
        }
        if self.has("shuffled", 2) {
            for row in &mut self.mip.rows {
                let scale = [-1.0, 1.0, 2.5, -0.1][self.random.usize(..4)];
                (row.lhs, row.rhs) = if scale > 0.0 {
                    (row.lhs * scale, row.rhs * scale)
                } else {
                    (row.rhs * scale, row.lhs * scale)
                };
                row.entries.iter_mut().for_each(|entry| entry.1 *= scale);
            }
            self.random.shuffle(&mut self.mip.rows);
        }
        self.maximises = self.has("maximised", 4);
        self.mip.vars.iter_mut().filter(|_| self.maximises).for_each(|var| var.cost *= -1.0);
    }
}
