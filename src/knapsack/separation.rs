//! The public face of the three ways to cut off a point.

use super::budget::Budget;
use super::heuristic::Heuristic;
use super::min_knapsack::{Candidate, INTEGRAL, Item, MinKnapsack};
use super::{Error, Family, Inequality, Knapsack, exact, hull};

/// The most classes that [`Knapsack::separate`] tries.
const MAX_CLASSES: u32 = 8;

impl Knapsack {
    /// A partition cover inequality that the point violates, if the heuristic finds one.
    pub fn separate(&self, point: &[f64]) -> Result<Option<Inequality>, Error> {
        let cut = Heuristic::default().separate(&self.min_knapsack(point)?, MAX_CLASSES, |_| true);
        Ok(self.if_violated(cut, point))
    }

    /// The most violated 2PCI over all covers, or `None` if the point violates none.
    ///
    /// Needs about `4 n d` steps for each distinct weight, where `d` is the total weight less the capacity.
    pub fn most_violated_2pci(&self, point: &[f64], work_limit: u64) -> Result<Option<Inequality>, Error> {
        let cut = exact::best_two_pci(&self.min_knapsack(point)?, &mut Budget::new(work_limit))?;
        Ok(self.if_violated(cut, point))
    }

    /// An inequality that the point violates, or `None` if it lies in the knapsack's convex hull.
    ///
    /// Coefficients are rounded to multiples of 1/240 of the right-hand side where they are finer,
    /// which can lose a barely violated facet. More than 128 fractional values are [`Error::WorkLimit`].
    pub fn separate_hull(&self, point: &[f64], work_limit: u64) -> Result<Option<Inequality>, Error> {
        let cut = hull::separate(&self.min_knapsack(point)?, &mut Budget::new(work_limit))?;
        Ok(self.if_violated(cut, point))
    }

    fn min_knapsack(&self, point: &[f64]) -> Result<MinKnapsack, Error> {
        self.check_length(point.len())?;
        if !point.iter().all(|y| (0.0..=1.0).contains(y)) {
            return Err(Error::Point);
        }
        let items =
            self.weights.iter().zip(point).map(|(&weight, y)| Item { weight, value: 1.0 - y }).collect();
        Ok(MinKnapsack { items, demand: self.demand() })
    }

    fn if_violated(&self, cut: Option<Candidate>, point: &[f64]) -> Option<Inequality> {
        let Candidate { family, alpha, p } = cut?;
        let cover = (0..alpha.len()).filter(|&item| alpha[item] > 0).collect();
        let inequality = self.certified(family, cover, alpha, p)?;
        let strengthened = family != Family::ExactTwoPci;
        (inequality.violation(point) > INTEGRAL).then_some(Inequality { strengthened, ..inequality })
    }
}
