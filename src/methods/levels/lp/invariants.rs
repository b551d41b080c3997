//! Checks of the simplex method's invariants, which run in debug builds only and count no work.
//!
//! The basis and the statuses must be right exactly. The numbers may be off by what the pivots since the
//! last inversion explain, since the solver repairs such errors itself and proves its bounds regardless.

use super::{Basic, Domain, Lp, Tight, Variable};

/// The numbers take about as long to check as a few iterations, so only one solve in so many checks them.
const SAMPLE: u64 = 4;
/// A shifted dual moves a reduced cost by a coefficient times as much. Few coefficients are larger.
const LARGE_COEFFICIENT: f64 = 200.0;

type Check = Result<(), &'static str>;

fn require(holds: bool, violation: &'static str) -> Check {
    if holds { Ok(()) } else { Err(violation) }
}

/// An overflow is numerical trouble like any other, so an error that is not a number passes.
fn limit(error: f64, tolerance: f64, violation: &'static str) -> Check {
    if error.abs() > tolerance { Err(violation) } else { Ok(()) }
}

impl Lp {
    /// Panics if an invariant is broken. The numbers are skipped unless [`SAMPLE`] divides `turn`.
    pub(super) fn debug_check(&self, turn: u64) {
        debug_assert_eq!(self.check(turn.is_multiple_of(SAMPLE)), Ok(()));
    }

    pub(super) fn check(&self, with_numbers: bool) -> Check {
        self.check_basis()?;
        self.check_statuses()?;
        // No activity meets a row whose sides were rounded past each other.
        if with_numbers && self.rows.iter().all(|row| row.constraint.lower <= row.constraint.upper) {
            let accuracy = 1e-6 + 1e-10 * self.history.growth.powi(2);
            self.check_inverse(accuracy)?;
            self.check_primal(accuracy)?;
            self.check_dual(accuracy)?;
        }
        Ok(())
    }

    fn check_basis(&self) -> Check {
        let (mut is_basic, mut places) = (vec![false; self.domains.len()], vec![0; self.rows.len()]);
        self.tights.iter().for_each(|tight| places[tight.row as usize] += 1);
        for basic in &self.basics {
            match basic.variable {
                Variable::Row(row) => places[row as usize] += 1,
                Variable::Column(column) => is_basic[column as usize] ^= true,
            }
        }
        require(places.iter().all(|&count| count == 1), "a row is not either basic or tight")?;
        require(is_basic == self.is_basic, "the columns marked as basic are not those of the basis")?;
        let has_shape = self.inverse.has_shape(self.rows.len(), self.tights.len());
        require(has_shape && self.basics.len() == self.rows.len(), "the basis has the wrong size")
    }

    fn check_statuses(&self) -> Check {
        let sides = |row: u32| {
            let constraint = &self.rows[row as usize].constraint;
            (constraint.lower, constraint.upper)
        };
        for &Basic { variable, lower, upper, .. } in &self.basics {
            let bounds = match variable {
                Variable::Row(row) => sides(row),
                Variable::Column(column) => self.domains[column as usize].bounds(),
            };
            require((lower, upper) == bounds, "a basic variable has the wrong bounds")?;
        }
        for ((domain, is_basic), direction) in self.domains.iter().zip(&self.is_basic).zip(&self.directions) {
            let may_enter = *domain == Domain::Free && !is_basic;
            require(direction.abs() == f64::from(may_enter), "a column's direction does not fit its bounds")?;
        }
        self.tights.iter().try_for_each(|tight| {
            let (lower, upper) = sides(tight.row);
            let fits = tight.direction.abs() == f64::from(lower < upper) && self.side(tight).is_finite();
            require(fits, "a tight row's direction does not fit its sides")
        })
    }

    /// Moves the tight rows' activities at random. The basic variables must follow as the inverse says.
    fn check_inverse(&self, accuracy: f64) -> Check {
        let mut random = fastrand::Rng::with_seed(0);
        let moves: Vec<f64> = self.tights.iter().map(|_| 1.0 + random.f64()).collect();
        let mut basics = vec![0.0; self.basics.len()];
        moves.iter().enumerate().for_each(|(index, &by)| self.inverse.add_column_to(index, by, &mut basics));
        self.check_rows(&basics, &moves, Vec::new(), accuracy, "the inverse is not that of the basis")
    }

    fn check_primal(&self, accuracy: f64) -> Check {
        let basics: Vec<f64> = self.basics.iter().map(|basic| basic.value).collect();
        let sides: Vec<f64> = self.tights.iter().map(|tight| self.side(tight)).collect();
        let ones = self.columns_at_one().map(|column| (column, 1.0)).collect();
        let accuracy = accuracy * (1.0 + self.history.longest_primal_step);
        self.check_rows(&basics, &sides, ones, accuracy, "the primal values miss a row")
    }

    /// Checks `A x = r`, given the basic variables, the tight rows' `r`, and the nonbasic `columns` of `x`.
    fn check_rows(
        &self,
        basics: &[f64],
        tights: &[f64],
        mut columns: Vec<(usize, f64)>,
        accuracy: f64,
        violation: &'static str,
    ) -> Check {
        let mut activities = vec![0.0; self.rows.len()];
        self.tights.iter().zip(tights).for_each(|(tight, &value)| activities[tight.row as usize] = value);
        for (basic, &value) in self.basics.iter().zip(basics) {
            match basic.variable {
                Variable::Row(row) => activities[row as usize] = value,
                Variable::Column(column) => columns.push((column as usize, value)),
            }
        }
        self.rows.iter().zip(activities).try_for_each(|(row, activity)| {
            let (mut error, mut size) = (-activity, 1.0);
            for &(column, value) in &columns {
                let term = value * row.coefficient(column, &self.levels()[column]);
                (error, size) = (error + term, size + term.abs());
            }
            limit(error, accuracy * size, violation)
        })
    }

    /// Checks `d = c - y A`, the signs of the reduced costs `d` and the duals `y`, and the objective value.
    fn check_dual(&self, accuracy: f64) -> Check {
        let tolerance = accuracy * self.history.dual_size + LARGE_COEFFICIENT * self.history.cost_shifts;
        let (mut priced, mut objective, mut size) = (vec![0.0; self.columns.entries()], 0.0, 1.0);
        for tight @ &Tight { row, dual, direction } in &self.tights {
            limit((dual * direction).min(0.0), tolerance, "a dual has the wrong sign")?;
            self.rows[row as usize].add_to(&mut priced, dual);
            (objective, size) = (objective + dual * self.side(tight), size + self.side(tight).abs());
        }
        self.gather(&mut priced);
        for (column, &cost) in self.reduced_costs.iter().enumerate() {
            limit(
                self.costs[column] - priced[column] - cost,
                tolerance,
                "a reduced cost does not fit the duals",
            )?;
            let wrong = if self.is_basic[column] { cost } else { (cost * self.directions[column]).min(0.0) };
            limit(wrong, tolerance, "a reduced cost is not dual feasible")?;
        }
        objective += self.columns_at_one().map(|column| self.reduced_costs[column]).sum::<f64>();
        let size = size + self.history.longest_primal_step;
        limit(objective - self.objective, tolerance * size, "the objective value does not fit the duals")
    }
}
