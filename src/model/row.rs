//! A linear row, and arithmetic on it.

use crate::tolerance::Number;

/// `lhs <= sum coefficient * column <= rhs`, globally valid. No column appears twice.
#[derive(Debug, Clone)]
pub struct Row {
    pub lhs: f64,
    pub rhs: f64,
    pub entries: Vec<(usize, f64)>,
    /// Whether the row only strengthens the model, as a cut that was kept over a restart does.
    pub auxiliary: bool,
}

impl Row {
    pub fn coefficient(&self, column: usize) -> f64 {
        self.entries.iter().find(|entry| entry.0 == column).map_or(0.0, |entry| entry.1)
    }

    pub fn activity(&self, values: &[f64]) -> f64 {
        self.entries.iter().map(|&(column, a)| a * values[column]).sum()
    }

    /// The least and the greatest activity within these bounds.
    pub fn range(&self, bounds: impl Fn(usize) -> [f64; 2]) -> [f64; 2] {
        let term = |&(column, a): &(usize, f64), end: usize| a * bounds(column)[end ^ usize::from(a < 0.0)];
        [0, 1].map(|end| self.entries.iter().map(|entry| term(entry, end)).sum())
    }

    /// Like [`Self::range`], with bounds on the errors of the two sums.
    pub fn range_with_errors(&self, bounds: impl Fn(usize) -> [f64; 2]) -> [Number; 2] {
        let term = |&(column, a): &(usize, f64), end: usize| {
            Number::given(a) * Number::given(bounds(column)[end ^ usize::from(a < 0.0)])
        };
        [0, 1].map(|end| self.entries.iter().map(|entry| term(entry, end)).sum())
    }

    /// The range of `x` for which `lhs <= coefficient * x + rest <= rhs` holds with some `rest` in `[least, most]`.
    pub fn room(&self, coefficient: Number, [least, most]: [Number; 2]) -> [Number; 2] {
        let (lower, upper) = (Number::given(self.lhs) - most, Number::given(self.rhs) - least);
        if coefficient.value > 0.0 { [lower, upper] } else { [upper, lower] }.map(|side| side / coefficient)
    }

    /// Moves a term `t` within this range to the sides: they become `lhs - max t` and `rhs - min t`.
    pub fn subtract(&mut self, range: [Number; 2]) {
        if range != [Number::default(); 2] {
            let [lower, upper] = self.room(Number::exact(1.0), range);
            (self.lhs, self.rhs) = (lower.as_lower_side(), upper.as_upper_side());
        }
    }

    /// Whether each point within these bounds that meets this row also meets `other`, which is nearly the same.
    pub fn implies(&self, other: &Self, bounds: impl Fn(usize) -> [f64; 2]) -> bool {
        let mut difference = self.scaled(-1.0);
        difference.add(&other.entries);
        // Rounding that changes a coefficient's last bits does no more than the row's own arithmetic.
        difference
            .entries
            .retain(|&(column, a)| a.abs() > 4.0 * f64::EPSILON * self.coefficient(column).abs());
        let [least, most] = difference.range(bounds);
        (other.lhs == f64::NEG_INFINITY || other.lhs <= self.lhs + least)
            && (other.rhs == f64::INFINITY || self.rhs + most <= other.rhs)
    }

    /// Whether a column with this coefficient can violate the row by rising, or by falling.
    pub fn limits(&self, coefficient: f64, rising: bool) -> bool {
        if (coefficient > 0.0) == rising { self.rhs } else { self.lhs }.is_finite()
    }

    /// This constraint times a factor that is not 0.
    pub fn scaled(&self, factor: f64) -> Self {
        let (lhs, rhs) = if factor > 0.0 { (self.lhs, self.rhs) } else { (self.rhs, self.lhs) };
        let entries = self.entries.iter().map(|&(column, a)| (column, factor * a)).collect();
        Self { lhs: factor * lhs + 0.0, rhs: factor * rhs + 0.0, entries, auxiliary: self.auxiliary }
    }

    /// Adds terms to the row, and then [merges](merge) its entries.
    pub fn add(&mut self, terms: &[(usize, f64)]) {
        self.entries.extend_from_slice(terms);
        merge(&mut self.entries);
    }
}

/// Sorts entries by column, adds up those of one column, and drops zeros.
pub fn merge(entries: &mut Vec<(usize, f64)>) {
    entries.sort_by_key(|entry| entry.0);
    entries.dedup_by(|later, kept| {
        let is_repeat = later.0 == kept.0;
        kept.1 += if is_repeat { later.1 } else { 0.0 };
        is_repeat
    });
    entries.retain(|entry| entry.1 != 0.0);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rounded_coefficient_must_not_cut_a_solution_off() {
        let row = |a: f64| Row {
            lhs: f64::NEG_INFINITY,
            rhs: 1e7,
            entries: vec![(0, a), (1, 2.0)],
            auxiliary: false,
        };
        let bounds = |_| [0.0, 2e7];
        assert!(row(1.0).implies(&row(1.0), bounds));
        assert!(row(1.0 + 1e-10).implies(&row(1.0), bounds));
        assert!(!row(1.0 - 1e-10).implies(&row(1.0), bounds));
        assert!(!row(-1e-10).implies(&Row { entries: vec![(1, 2.0)], ..row(0.0) }, bounds));
    }
}
