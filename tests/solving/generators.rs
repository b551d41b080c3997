//! Seeded small models, one kind for each way in which cover cuts are known to go wrong.

use fastrand::Rng;

use crate::mip::{INFINITY, Mip};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kind {
    Network,
    InequalityRows,
    ScaledRows,
    SharedIndicators,
    ComplementedIndicators,
    IndicatorsInTheRow,
    BoundsWithConstants,
    VariableLowerBounds,
    RedundantOrFixedBounds,
    SeveralBoundsOnAFlow,
    GeneralIntegers,
    FreeAndNegativeFlows,
    BigM,
    LargeAmounts,
    FractionalCapacities,
    Knapsacks,
    FractionalWeights,
    NearTolerance,
    NearOverflow,
    GatedKnapsacks,
    GatedFlows,
}

impl Kind {
    pub fn draw(self, seed: u64) -> Mip {
        let random = &mut Rng::with_seed(seed);
        match self {
            Self::Knapsacks | Self::FractionalWeights | Self::NearTolerance | Self::NearOverflow => {
                self.knapsacks(random)
            }
            Self::GatedKnapsacks | Self::GatedFlows => self.locations(random),
            _ => self.network(random),
        }
    }

    /// Sites with capacities `sum a x <= b y`, and clients that take one site or shares of several.
    fn locations(self, random: &mut Rng) -> Mip {
        let (mut mip, is_split) = (Mip::default(), self == Self::GatedFlows);
        let demands: Vec<f64> = (0..5).map(|_| random.u8(3..20).into()).collect();
        demands.iter().for_each(|_| mip.row(1.0, Vec::new(), 1.0));
        for _ in 0..if is_split { 4 } else { 2 } {
            let room = (demands.iter().sum::<f64>() * (0.5 + 0.4 * random.f64())).ceil();
            let mut entries = vec![(mip.binary(random.u8(20..90).into()), -room)];
            for (client, &demand) in demands.iter().enumerate() {
                let x = mip.var(0.0, 1.0, random.u8(1..60).into(), !is_split);
                mip.rows[client].entries.push((x, 1.0));
                entries.push((x, demand));
            }
            mip.row(-INFINITY, entries, 0.0);
        }
        mip
    }

    /// Rows of binaries with both signs, as `<=`, `>=`, ranges and equalities, around a feasible point.
    fn knapsacks(self, random: &mut Rng) -> Mip {
        let mut mip = Mip::default();
        let n = 10;
        let point: Vec<f64> = (0..n).map(|_| f64::from(random.bool())).collect();
        (0..n).for_each(|_| _ = mip.binary(random.f64() * 20.0 - 14.0));
        for _ in 0..random.usize(2..=3) {
            let unit = match self {
                Self::FractionalWeights => [0.1, 1.0 / 3.0, std::f64::consts::PI][random.usize(..3)],
                Self::NearOverflow => [1e9, 1e13, 1e16][random.usize(..3)],
                _ => 1.0,
            };
            let noise = |random: &mut Rng| {
                if self == Self::NearTolerance {
                    [0.0, 1e-9, -1e-9, 3e-7, -3e-7][random.usize(..5)]
                } else {
                    0.0
                }
            };
            let weight = |random: &mut Rng| {
                f64::from(random.i32(1..20) * if random.u8(..5) == 0 { -1 } else { 1 }) * unit + noise(random)
            };
            let entries: Vec<(usize, f64)> = (0..n).map(|i| (i, weight(random))).collect();
            let activity: f64 = entries.iter().map(|&(i, a)| a * point[i]).sum();
            let slack = f64::from(random.u8(..6)) * unit + noise(random);
            match random.u8(..6) {
                0 => mip.row(activity - slack, entries, INFINITY),
                1 => mip.row(activity - slack, entries, activity + slack.abs()),
                2 if self == Self::Knapsacks => mip.row(activity, entries, activity),
                _ => mip.row(-INFINITY, entries, activity + slack),
            }
        }
        mip
    }

    /// A sparse graph with transshipment nodes, whose balances are those of a random flow.
    fn network(self, random: &mut Rng) -> Mip {
        let mut mip = Mip::default();
        let nodes = random.usize(3..=5);
        (0..nodes).for_each(|_| mip.row(0.0, Vec::new(), 0.0));
        let mut indicators: Vec<usize> = Vec::new();
        let arcs = if self == Self::SharedIndicators { 13 } else { 9 };
        for arc in 0..arcs {
            let special = |kind: Kind, random: &mut Rng| self == kind && random.u8(..5) < 2;
            let unit = match self {
                Self::FractionalCapacities => [0.1, 1.0 / 3.0][arc % 2],
                Self::LargeAmounts => 1e6,
                _ => 1.0,
            };
            let is_integer = self == Self::GeneralIntegers && arc < 2;
            let steps = random.u8(2..if is_integer { 4 } else { 12 });
            let capacity = f64::from(steps) * unit;
            let mut flow = f64::from(random.u8(..=steps) * u8::from(random.u8(..3) > 0)) * unit;
            let x =
                mip.var(0.0, if is_integer { capacity } else { INFINITY }, random.f64() * 2.0, is_integer);
            let shares = arc > 0 && (special(Self::SharedIndicators, random) || indicators.len() == 9);
            let y = if shares {
                indicators[random.usize(..indicators.len())]
            } else {
                mip.binary(f64::from(random.u8(10..60)))
            };
            indicators.extend((!shares).then_some(y));

            if special(Self::ComplementedIndicators, random) || shares && random.u8(..4) == 0 {
                mip.vars[y].cost *= -1.0;
                mip.row(-INFINITY, vec![(x, 1.0), (y, capacity)], capacity);
                flow = if shares { 0.0 } else { flow };
            } else if special(Self::BoundsWithConstants, random) {
                mip.row(-INFINITY, vec![(x, 2.0), (y, -2.0 * capacity)], f64::from(random.i8(-1..4)));
                flow = flow.min(capacity - 0.5);
            } else if special(Self::BigM, random) {
                mip.vars[x].upper = capacity;
                mip.row(-INFINITY, vec![(x, 1.0), (y, -1e9)], 0.0);
            } else if special(Self::FreeAndNegativeFlows, random) {
                mip.vars[x].cost = 0.0;
                mip.vars[x].lower = [-INFINITY, -3.0][arc % 2];
                mip.row(-INFINITY, vec![(x, 1.0), (y, -capacity)], 0.0);
                flow -= 2.0;
            } else {
                mip.row(0.0, vec![(x, -1.0), (y, capacity)], INFINITY);
            }
            if special(Self::VariableLowerBounds, random) && flow != 1.0 {
                mip.row(0.0, vec![(x, 1.0), (y, -2.0)], INFINITY);
            }
            if special(Self::RedundantOrFixedBounds, random) {
                match random.u8(..3) {
                    0 => mip.vars[y].lower = 1.0,
                    1 => (mip.vars[y].upper, flow) = (0.0, 0.0),
                    _ => mip.vars[x].upper = flow,
                }
            }
            if special(Self::SeveralBoundsOnAFlow, random) {
                mip.row(
                    -INFINITY,
                    vec![(x, 1.0), (indicators[0], -capacity - 1.0)],
                    f64::from(random.u8(..2)),
                );
            }

            let tail = random.usize(..nodes);
            for (node, sign) in [(tail, 1.0), ((tail + random.usize(1..nodes)) % nodes, -1.0)] {
                let mut terms = vec![(x, sign, flow)];
                terms.extend(
                    special(Self::IndicatorsInTheRow, random).then(|| (y, f64::from(random.i8(-4..5)), 1.0)),
                );
                for (var, coefficient, value) in terms {
                    mip.rows[node].entries.push((var, coefficient));
                    mip.rows[node].lhs += coefficient * value;
                    mip.rows[node].rhs += coefficient * value;
                }
            }
        }
        for row in &mut mip.rows[..nodes] {
            if self == Self::InequalityRows {
                (row.lhs, row.rhs) =
                    if row.lhs > 0.0 { (-INFINITY, row.rhs + 1.0) } else { (row.lhs - 2.0, row.rhs) };
            }
            if self == Self::ScaledRows {
                let scale = [-1.0, 0.1, -7.3, 1e3][random.usize(..4)];
                (row.lhs, row.rhs) = (row.lhs * scale, row.rhs * scale);
                row.entries.iter_mut().for_each(|entry| entry.1 *= scale);
            }
        }
        random.shuffle(&mut mip.rows);
        mip
    }
}
