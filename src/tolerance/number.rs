//! A number with a bound on its error.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

/// The relative error of a number that a modelling layer computed or a file cut short, such as
/// 0.333333333333.
pub(super) const DATA_ERROR: f64 = 1e-12;
/// The relative error of a short decimal such as 1.4, which a few operations may have touched.
const DECIMAL_ERROR: f64 = 8.0 * f64::EPSILON;
/// A decimal is short if it has at most this many significant digits.
const SHORT_DIGITS: i32 = 11;
/// A value is taken for a point of a grid only if its error is at most this share of the grid's step.
pub(super) const RESOLUTION: f64 = 1e-3;

/// A number whose true value, as the user meant it, lies within `error` of `value`. An infinite value is exact.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Number {
    pub value: f64,
    pub error: f64,
}

impl Number {
    pub const fn exact(value: f64) -> Self {
        Self { value, error: 0.0 }
    }

    /// A side, a bound or a coefficient as a model gives it. Whole numbers are exact.
    pub fn given(value: f64) -> Self {
        if value.fract() == 0.0 || !value.is_finite() {
            return Self::exact(value);
        }
        let digits = value * 10_f64.powi(SHORT_DIGITS - 1 - value.abs().log10().floor() as i32);
        let is_short = (digits - digits.round()).abs() <= 0.5 * DECIMAL_ERROR * digits.abs();
        Self { value, error: value.abs() * if is_short { DECIMAL_ERROR } else { DATA_ERROR } }
    }

    /// The error of a number of this size whose history is unknown.
    pub fn data_error(size: f64) -> f64 {
        DATA_ERROR * size.abs()
    }

    fn rounded(value: f64, error: f64) -> Self {
        Self { value, error: if value.is_finite() { error } else { 0.0 } }
    }

    /// A lower bound on the true value.
    pub fn least(self) -> f64 {
        -(-self).most()
    }

    /// An upper bound on the true value.
    pub fn most(self) -> f64 {
        if self.error == 0.0 { self.value } else { (self.value + self.error).next_up() }
    }

    /// Whether this number is less than `other`, whatever their errors are.
    pub fn is_below(self, other: Self) -> bool {
        self.most() < other.least()
    }

    pub fn min(self, other: Self) -> Self {
        let (low, high) = if self.value <= other.value { (self, other) } else { (other, self) };
        // Within its error, `high` may be the smaller of the two.
        Self::rounded(low.value, low.error.max(high.error - (high.value - low.value)))
    }

    pub fn max(self, other: Self) -> Self {
        -(-self).min(-other)
    }

    /// Whether the relative error is still about that of input data, so that no cancellation has cost digits.
    pub fn is_as_good_as_given(self) -> bool {
        self.error <= 4.0 * Self::data_error(self.value)
    }

    /// A computed upper side or bound, as a value that may go into a model and be [given](Self::given) again.
    ///
    /// After a cancellation, as in `100001.4 - 100000`, the value alone would claim digits that it has lost.
    /// It becomes the short decimal or fraction within its error, or else moves up by that error.
    pub fn as_upper_side(self) -> f64 {
        if self.error == 0.0 {
            return self.value;
        }
        let fits =
            |scale: &f64| (self.value * scale - (self.value * scale).round()).abs() <= self.error * scale;
        let mut decimals =
            (0..=15).map(|places| 10_f64.powi(places)).take_while(|s| self.error * s <= RESOLUTION);
        let fraction = || denominator(self.value.abs(), self.error, (RESOLUTION / self.error).sqrt());
        match decimals.find(fits).or_else(fraction) {
            Some(scale) => (self.value * scale).round() / scale + 0.0,
            None if self.value.fract() != 0.0 && self.is_as_good_as_given() => self.value,
            None => self.most(),
        }
    }

    /// Like [`Self::as_upper_side`], for a lower side or bound, which moves down by its error.
    pub fn as_lower_side(self) -> f64 {
        -(-self).as_upper_side() + 0.0
    }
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

impl Neg for Number {
    type Output = Self;

    fn neg(self) -> Self {
        Self { value: -self.value, ..self }
    }
}

impl Add for Number {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        // Knuth's two-sum gives what the addition lost, exactly.
        let sum = self.value + other.value;
        let part = sum - self.value;
        let lost = (self.value - (sum - part)) + (other.value - part);
        Self::rounded(sum, self.error + other.error + lost.abs())
    }
}

impl AddAssign for Number {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Number {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Number {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let product = self.value * other.value;
        let carried = self.error * other.value.abs() + other.error * (self.value.abs() + self.error);
        Self::rounded(product, carried + self.value.mul_add(other.value, -product).abs())
    }
}

impl Div for Number {
    type Output = Self;

    /// The divisor must be finite, and far larger than its error.
    fn div(self, other: Self) -> Self {
        let quotient = self.value / other.value;
        let remainder = quotient.mul_add(other.value, -self.value).abs();
        let error =
            (self.error + remainder + other.error * quotient.abs()) / (other.value.abs() - other.error);
        Self::rounded(quotient, error)
    }
}

impl Sum for Number {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn whole_numbers_stay_exact_until_digits_are_lost() {
        let given = Number::given;
        assert_eq!(given(1e15) + given(7.0) - given(1e15), Number::exact(7.0));
        assert_eq!(given(12.0) * given(1e9) / given(4.0), Number::exact(3e9));
        assert_eq!(given(1e18) + given(26.0) - given(1e18), Number { value: 0.0, error: 26.0 });
        assert_eq!(given(f64::INFINITY) - given(0.1), Number::exact(f64::INFINITY));
    }

    #[test]
    fn a_side_regains_its_digits_or_moves_outwards() {
        let less = |side: f64, term: f64| Number::given(side) - Number::given(term);
        assert_eq!(less(100_001.4, 1e5).as_upper_side(), 1.4);
        assert_eq!(less(1e5 + 4.0 / 3.0, 1e5).as_lower_side(), 4.0 / 3.0);
        assert_eq!((less(0.3, 0.1) - Number::given(0.2)).as_upper_side(), 0.0);
        let real = less(1e9 + std::f64::consts::E, 1e9);
        assert!(real.as_lower_side() < std::f64::consts::E && std::f64::consts::E < real.as_upper_side());
    }

    proptest! {
        #[test]
        fn a_sum_of_decimal_products_is_within_its_error(
            terms in proptest::collection::vec((-999_i64..999, 0..10_u32, -9999_i64..9999), 1..12),
        ) {
            let term = |&(a, power, b): &(i64, u32, i64)| (a * 10_i64.pow(power), b);
            let thousandths: i128 = terms.iter().map(term).map(|(a, b)| i128::from(a) * i128::from(b)).sum();
            let product = |(a, b): (i64, i64)| Number::given(a as f64 / 10.0) * Number::given(b as f64 / 100.0);
            let sum = terms.iter().map(term).map(product).sum::<Number>() * Number::exact(1000.0);
            prop_assert!(sum.least().floor() as i128 <= thousandths && thousandths <= sum.most().ceil() as i128);
        }
    }
}
