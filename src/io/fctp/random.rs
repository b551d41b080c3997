//! Random instances, after the scheme of Roberti, Bartolini and Mingozzi.

use super::instance::{Arc, Instance};

const FIXED_COSTS: std::ops::RangeInclusive<u32> = 200..=800;

#[derive(Debug)]
pub struct Scheme {
    pub sources: u32,
    pub sinks: u32,
    /// Supplies and demands are uniform from 1 to this, before they are balanced.
    pub max_amount: u32,
    /// The ratio of unit costs to fixed costs in a typical solution.
    pub theta: f64,
    pub seed: u64,
}

impl Instance {
    pub fn draw(scheme: &Scheme) -> Result<Self, String> {
        if !(0.0..=1e6).contains(&scheme.theta) {
            return Err(format!("--theta must lie between 0 and 1000000, not {}", scheme.theta));
        }
        let mut random = fastrand::Rng::with_seed(scheme.seed);
        let mut amounts =
            |count| (0..count).map(|_| u64::from(random.u32(1..=scheme.max_amount))).collect::<Vec<_>>();
        let (mut supplies, mut demands) = (amounts(scheme.sources), amounts(scheme.sinks));
        let total = balance(&mut supplies, &mut demands, scheme.max_amount.into(), &mut random);

        let per_fixed_cost = scheme.theta * f64::from(scheme.sources + scheme.sinks - 1) / total as f64;
        let pairs = (0..supplies.len()).flat_map(|source| (0..demands.len()).map(move |sink| (source, sink)));
        let arc = |(source, sink)| {
            let fixed_cost = f64::from(random.u32(FIXED_COSTS));
            Arc { source, sink, unit_cost: (per_fixed_cost * fixed_cost).floor(), fixed_cost }
        };
        let arcs = pairs.map(arc).collect();
        let real = |amounts: &[u64]| amounts.iter().map(|&amount| amount as f64).collect();
        Ok(Self { supplies: real(&supplies), demands: real(&demands), arcs })
    }
}

/// Raises the short side and lowers the long side at random until both have the total returned.
/// Amounts stay in `1..=max`, unless one side has so few nodes that they cannot.
fn balance(supplies: &mut [u64], demands: &mut [u64], max: u64, random: &mut fastrand::Rng) -> u64 {
    let (supply, demand): (u64, u64) = (supplies.iter().sum(), demands.iter().sum());
    let (short, long) = if supply < demand { (supplies, demands) } else { (demands, supplies) };
    let max = max.max((long.len() as u64).div_ceil(short.len() as u64));
    let mut missing = supply.abs_diff(demand);
    while missing > 0 {
        let step = missing.div_ceil(4 * (short.len() + long.len()) as u64);
        let raised = &mut short[random.u32(..short.len() as u32) as usize];
        let up = step.min(max - *raised);
        *raised += up;
        let lowered = &mut long[random.u32(..long.len() as u32) as usize];
        let down = step.min(*lowered - 1).min(missing - up);
        *lowered -= down;
        missing -= up + down;
    }
    short.iter().sum()
}
