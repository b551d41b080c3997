//! Inverting the basis anew, when updates have let errors grow.

use std::sync::Arc;

use super::matrix::Row;
use super::simplex::{Entering, LEAST_PIVOT, Workspace};
use super::{Basic, Domain, History, Lp, Variable};

impl Lp {
    /// Starts again from a basis of slacks, after a failure.
    pub fn forget_basis(&mut self, workspace: &mut Workspace) {
        for (is_basic, (direction, domain)) in
            self.is_basic.iter_mut().zip(self.directions.iter_mut().zip(&self.domains))
        {
            (*is_basic, *direction) = (false, f64::from(*domain == Domain::Free));
        }
        self.invert(workspace);
    }

    /// Whether the objective value is too far above what the duals prove.
    pub fn has_drifted(&self, proved: f64) -> bool {
        self.objective - proved
            > 1e-7 * self.objective.abs() + self.perturbation * self.columns.nodes() as f64
    }

    /// Inverts the basis anew, and computes all values from it. A column that makes it singular is dropped.
    pub fn invert(&mut self, workspace: &mut Workspace) {
        let mut wanted = vec![None; self.rows.len()];
        self.tights.drain(..).for_each(|tight| wanted[tight.row as usize] = Some(tight.direction));
        let slack = |(row, index): (&Arc<Row>, u32)| {
            let (lower, upper) = (row.constraint.lower, row.constraint.upper);
            Basic { variable: Variable::Row(index), value: 0.0, lower, upper, weight: 1.0 }
        };
        self.basics = self.rows.iter().zip(0..).map(slack).collect();
        self.inverse.reset(self.rows.len());
        self.history = History::new(&self.costs, self.perturbation);
        let basic: Vec<usize> = (0..self.domains.len()).filter(|&column| self.is_basic[column]).collect();
        for column in basic {
            self.is_basic[column] = false;
            self.directions[column] = f64::from(self.domains[column] == Domain::Free);
            self.compute_column(Entering::Column(column), workspace);
            let size = |&place: &usize| workspace.column[place].abs();
            let open =
                (0..wanted.len()).filter(|place| wanted[*place].is_some() && size(place) > LEAST_PIVOT);
            if let Some(place) = open.max_by(|a, b| size(a).total_cmp(&size(b))) {
                self.read_inverse_row(place, workspace);
                let sign = wanted[place].take().unwrap_or(0.0);
                self.exchange(place, Entering::Column(column), sign, 0.0, workspace);
            }
        }
        self.recompute_duals(workspace);
        self.recompute_values(workspace);
        self.debug_check(0);
    }

    fn recompute_duals(&mut self, workspace: &mut Workspace) {
        for place in 0..self.basics.len() {
            if let Variable::Column(column) = self.basics[place].variable {
                self.inverse.read_row(place, &mut workspace.inverse_row);
                let cost = self.costs[column as usize];
                self.tights
                    .iter_mut()
                    .zip(&workspace.inverse_row)
                    .for_each(|(tight, a)| tight.dual += cost * a);
            }
        }
        let entries = &mut workspace.pivot_row;
        entries.clear();
        entries.resize(self.columns.entries(), 0.0);
        for tight in self.tights.iter_mut() {
            if cfg!(debug_assertions) {
                self.history.dual_size += tight.dual.abs();
                self.history.cost_shifts -= (tight.dual * tight.direction).min(0.0);
            }
            tight.dual *= f64::from(tight.dual * tight.direction >= 0.0);
            self.rows[tight.row as usize].add_to(entries, tight.dual);
        }
        self.gather(entries);
        for (column, used) in entries.iter().enumerate().take(self.domains.len()) {
            let cost = if self.is_basic[column] { 0.0 } else { self.costs[column] - used };
            if cost * self.directions[column] < -self.perturbation {
                self.directions[column] *= -1.0;
            }
            self.reduced_costs[column] = cost;
        }
    }

    fn recompute_values(&mut self, workspace: &mut Workspace) {
        let ones: Vec<usize> = self.columns_at_one().collect();
        let activity = |row: u32| -> f64 {
            let form = &self.rows[row as usize].constraint.form;
            ones.iter().map(|&column| form.coefficient(&self.columns.levels[column])).sum()
        };
        workspace.column.reset(self.basics.len());
        for (place, basic) in self.basics.iter().enumerate() {
            if let Variable::Row(row) = basic.variable {
                workspace.column[place] = activity(row);
            }
        }
        for (index, tight) in self.tights.iter().enumerate() {
            self.inverse.add_column_to(index, self.side(tight) - activity(tight.row), &mut workspace.column);
        }
        self.basics.iter_mut().enumerate().for_each(|(place, basic)| basic.value = workspace.column[place]);
        self.objective = ones.iter().map(|&column| self.reduced_costs[column]).sum::<f64>()
            + self.tights.iter().map(|tight| tight.dual * self.side(tight)).sum::<f64>();
    }
}

#[cfg(test)]
mod tests {
    use super::super::Status;
    use super::*;
    use crate::methods::levels::LevelModel;

    #[test]
    fn a_new_inverse_and_a_new_start_reach_the_same_bound() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut model = LevelModel::new(vec![7, 9, 4, -5, -6, -9, 0]);
        for (tail, head) in (0..3).flat_map(|tail| (3..6).map(move |head| (tail, head))) {
            let charge = f64::from(random.u8(10..60));
            model.add_arc(tail, head, (1..=4).map(|amount| (1, amount, charge + f64::from(amount))));
        }
        let (mut lp, workspace) = (Lp::new(&model, model.levels.clone(), 1e-6, 1), &mut Workspace::default());
        let mut bound = |change: fn(&mut Lp, &mut Workspace)| {
            change(&mut lp, workspace);
            let before = workspace.iterations;
            assert_eq!(lp.solve(1e9, 1000, workspace), Status::Optimal);
            lp.prove(&mut workspace.proof);
            assert!((lp.objective() - workspace.proof.bound).abs() < 1e-3);
            (workspace.proof.bound, workspace.iterations - before)
        };
        let (first, inverted, restarted) = (bound(|_, _| {}), bound(Lp::invert), bound(Lp::forget_basis));
        assert!(first.1 > 0 && inverted.1 == 0 && restarted.1 > 0);
        assert!((first.0 - inverted.0).abs() < 1e-6 && (first.0 - restarted.0).abs() < 1e-6);
    }
}
