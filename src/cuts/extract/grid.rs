//! Turns real weights and demands into integers without losing a solution.

use crate::knapsack::gcd;
use crate::tolerance::denominator;

/// No demand exceeds this many units, so a weight may be cut down to it.
pub const MAX_UNITS: i64 = 1 << 44;
/// The largest common denominator that is searched for.
const MAX_DENOMINATOR: u64 = 1_000_000;
/// Relative distance from an integer that is taken for rounding noise.
const NOISE: f64 = 1e-11;
/// A bound on the relative error of the few floating-point operations behind each value.
const ARITHMETIC: f64 = 1e-15;

/// The factor that takes a network's values to integer units.
#[derive(Debug, Clone, Copy)]
pub struct Grid {
    factor: f64,
}

impl Grid {
    /// A grid that holds `values` exactly if they have a small common denominator. Otherwise it is the finest power of
    /// two on which `magnitude`, a bound on every demand, stays in range.
    pub fn new(mut values: impl Iterator<Item = f64>, magnitude: f64) -> Self {
        let finest = MAX_UNITS as f64 / 4.0 / magnitude.max(1e-6);
        let common = values.try_fold(1, |common: u64, value| {
            let own = if value.abs() > magnitude {
                1
            } else {
                denominator(value.abs(), noise(value), MAX_DENOMINATOR as f64)? as u64
            };
            Some(common / gcd(common, own) * own).filter(|&common| common <= MAX_DENOMINATOR)
        });
        let exact = common.map(|common| common as f64).filter(|&factor| factor <= finest);
        Self { factor: exact.unwrap_or_else(|| finest.log2().floor().exp2()) }
    }

    /// Converts to units and rounds up, to at most [`MAX_UNITS`]. Noise is rounded away and added to `tolerance`.
    pub fn up(self, value: f64, tolerance: &mut f64) -> i64 {
        let units = value * self.factor;
        if units >= MAX_UNITS as f64 {
            return MAX_UNITS;
        }
        let rounded = if is_integer(units) { units.round() } else { units.ceil() };
        *tolerance += (units - rounded).max(0.0) + ARITHMETIC * units.abs();
        rounded as i64
    }

    pub fn units(self, value: f64) -> f64 {
        value * self.factor
    }
}

fn is_integer(value: f64) -> bool {
    (value - value.round()).abs() <= noise(value)
}

fn noise(value: f64) -> f64 {
    (NOISE * value.abs()).min(1e-6)
}
