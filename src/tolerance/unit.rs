//! The largest unit of which some numbers are all multiples.

use super::number::{Number, RESOLUTION, denominator};

const MAX_PLACES: i32 = 9;
/// Beyond this many units in the largest value, a fraction would fit by chance, and only decimals are tried.
const MAX_FRACTION_UNITS: f64 = 1e6;

/// Returns the largest unit of which each value is a multiple to within its error, or else the index of a value that
/// rules one out. The errors must be far smaller than the unit, and the largest value at most `most` units. If all
/// values may be 0, the unit is 1.
pub fn common_unit(values: &[Number], most: f64) -> Result<f64, usize> {
    let by_size = |a: &&Number, b: &&Number| a.value.abs().total_cmp(&b.value.abs());
    let largest = values.iter().filter(|number| number.value.abs() > number.error).max_by(by_size);
    let unit = match largest {
        None => 1.0,
        Some(&largest) => match decimal_unit(values).filter(|unit| largest.value.abs() / unit <= most) {
            Some(unit) => unit,
            None => fraction_unit(values, largest, most.min(MAX_FRACTION_UNITS))?,
        },
    };
    // The last bits of a value of very many units do not matter.
    let is_vague = |number: &Number| number.error > RESOLUTION * unit && number.value.abs() < 1e15 * unit;
    values.iter().position(is_vague).map_or(Ok(unit), Err)
}

fn decimal_unit(values: &[Number]) -> Option<f64> {
    let is_whole = |&number: &Number, scale: f64| {
        let Number { value, error } = number * Number::exact(scale);
        (value - value.round()).abs() <= error
    };
    let mut scales = (0..=MAX_PLACES).map(|places| 10_f64.powi(places));
    let scale = scales.find(|&scale| values.iter().all(|number| is_whole(number, scale)))?;
    // The remainders of Euclid's algorithm are exact in floating point, at any size.
    let mut common = 0.0;
    for mut other in values.iter().map(|number| (number.value.abs() * scale).round()) {
        while other != 0.0 && common != 1.0 {
            (common, other) = (other, common % other);
        }
    }
    Some(common.max(1.0) / scale)
}

fn fraction_unit(values: &[Number], largest: Number, most: f64) -> Result<f64, usize> {
    // The unit is `largest / parts`, so it carries the error of one value only.
    let mut parts = 1.0;
    for (index, &number) in values.iter().enumerate() {
        let Number { value, error } = number / largest * Number::exact(parts);
        parts *= denominator(value.abs(), error + f64::EPSILON * value.abs(), most / parts).ok_or(index)?;
    }
    Ok(largest.value.abs() / parts)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn unit(values: &[f64], most: f64) -> Result<f64, usize> {
        common_unit(&values.iter().copied().map(Number::given).collect::<Vec<_>>(), most)
    }

    #[test]
    fn decimal_data_has_a_unit_and_near_misses_have_none() {
        assert_eq!(unit(&[3000.0, 0.0, -12_000.0, 7500.0], 1e4), Ok(1500.0));
        assert_eq!(unit(&[0.1 + 0.2, 1.7, 0.7], 1e4), Ok(0.1));
        assert!((unit(&[1.0 / 3.0, 0.5], 1e4).unwrap() - 1.0 / 6.0).abs() < 1e-15);
        assert_eq!(unit(&[5.0, 3.000_000_01, 7.0], 1e4), Err(1));
        assert_eq!(unit(&[0.0], 1e4), Ok(1.0));
        assert_eq!(unit(&[1347.125, -912.05, 0.1 + 0.2], 1e7), Ok(0.025));
        assert_eq!(unit(&[1e13 + 20.0, 1e13 + 21.0, 1e18], f64::INFINITY), Ok(1.0));
    }

    #[test]
    fn a_value_that_has_lost_its_digits_leaves_no_unit() {
        let lost = Number::given(1e18) + Number::given(26.0) - Number::given(1e18);
        assert_eq!(common_unit(&[Number::given(6.0), lost, Number::given(7.0)], 1e4), Err(1));
    }
}
