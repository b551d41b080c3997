//! The largest unit of which some numbers are all multiples.

use crate::knapsack::gcd;

const MAX_PLACES: i32 = 6;
/// Relative distance from a multiple that is taken for the rounding of decimal data.
const NOISE: f64 = 1e-12;

/// The unit, or the index of the first value that would make the largest more than `most` units.
/// `floor` is the absolute noise of a value. Without a value above it the unit is 1.
pub fn common_unit(values: &[f64], floor: f64, most: f64) -> Result<f64, usize> {
    let largest = values.iter().fold(0.0, |largest, value| value.abs().max(largest));
    if largest <= floor {
        return Ok(1.0);
    }
    // The unit is the largest value divided by this, which keeps its error that of one value.
    let mut parts = 1.0;
    for (index, value) in values.iter().enumerate() {
        let noise = (NOISE * value.abs() + floor) / largest * parts;
        parts *= denominator(value.abs() / largest * parts, noise, most / parts).ok_or(index)?;
    }
    Ok(largest / parts)
}

/// The same for values of a few decimal places. Beyond some 1e5 units, noise misleads [`common_unit`].
pub fn decimal_unit(values: &[f64], floor: f64, most: f64) -> Option<f64> {
    let largest = values.iter().fold(0.0, |largest, value| value.abs().max(largest));
    let mut scales =
        (0..=MAX_PLACES).map(|places| 10_f64.powi(places)).take_while(|scale| largest * scale <= most);
    let is_whole = |value: f64, scale: f64| {
        (value * scale - (value * scale).round()).abs() <= (NOISE * value.abs() + floor) * scale
    };
    let scale = scales.find(|&scale| values.iter().all(|&value| is_whole(value, scale)))?;
    let common = values.iter().fold(0, |common, value| gcd(common, (value.abs() * scale).round() as u64));
    Some(common.max(1) as f64 / scale)
}

/// The least denominator up to `most` of a fraction within `noise` of the value, by continued fractions.
pub fn denominator(value: f64, noise: f64, most: f64) -> Option<f64> {
    let (mut before, mut current, mut rest) = (0.0, 1.0, value.fract());
    while current <= most {
        if (value * current - (value * current).round()).abs() <= noise * current {
            return Some(current);
        }
        rest = rest.recip();
        (before, current) = (current, rest.floor() * current + before);
        rest = rest.fract();
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimal_data_has_a_unit_and_near_misses_have_none() {
        let unit = |values: &[f64]| common_unit(values, 0.0, 1e4);
        assert_eq!(unit(&[3000.0, 0.0, -12_000.0, 7500.0]), Ok(1500.0));
        assert!((unit(&[0.1 + 0.2, 1.7, 0.7]).unwrap() - 0.1).abs() < 1e-15);
        assert!((unit(&[1.0 / 3.0, 0.5]).unwrap() - 1.0 / 6.0).abs() < 1e-15);
        assert_eq!(unit(&[5.0, 3.000_000_01, 7.0]), Err(1));
        assert_eq!(unit(&[0.0]), Ok(1.0));
        assert_eq!(decimal_unit(&[1347.125, -912.05, 0.1 + 0.2], 0.0, 1e7), Some(0.025));
        assert_eq!(decimal_unit(&[1347.125, 1.0 / 3.0], 0.0, 1e7), None);
    }
}
