//! The dual simplex method, with steepest-edge pricing and Harris's ratio test.

use multiversion::multiversion;

use super::inverse::{Vector, add_multiple, max_norm};
use super::proof::Proof;
use super::{Basic, Domain, Lp, Tight, Variable};

const PRIMAL_TOLERANCE: f64 = 1e-8;
/// The ratio test lets a reduced cost have the wrong sign by this share of the costs' perturbation.
const DUAL_TOLERANCE: f64 = 0.01;
pub const LEAST_PIVOT: f64 = 1e-7;
/// Smaller entries of the inverse are noise.
const NEGLIGIBLE: f64 = 1e-11;
/// With a larger error in a pivot row, the basis is inverted anew.
const MAX_DRIFT: f64 = 1e-7;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Optimal,
    /// It is proved that no solution is within the limit.
    CutOff,
    /// The iterations allowed did not suffice.
    Unfinished,
    /// The arithmetic broke down. The duals still give a bound.
    Failed,
}

/// Buffers and counts that all the LPs of a search share.
#[derive(Debug, Default)]
pub struct Workspace {
    pub proof: Proof,
    pub iterations: u64,
    /// The work done so far.
    pub work: u64,
    /// The leaving variable's row of the inverse, dense and as a list of the entries that are not noise.
    pub(super) inverse_row: Vec<f64>,
    row: Vec<(usize, f64)>,
    /// How the leaving variable moves with each column.
    pub(super) pivot_row: Vec<f64>,
    /// How the basic variables move with the entering one.
    pub(super) column: Vector,
    products: Vector,
    candidates: Vec<u32>,
}

#[derive(Debug, Clone, Copy)]
pub enum Entering {
    Column(usize),
    /// A row's activity, given by its place among the tight rows.
    Tight(usize),
}

/// A variable in the ratio test. As it enters, the objective and the leaving variable move at these rates.
struct Candidate {
    entering: Entering,
    cost: f64,
    slope: f64,
}

impl Lp {
    /// Iterates until the LP is solved or its bound exceeds `limit`.
    pub fn solve(&mut self, limit: f64, iterations: u32, workspace: &mut Workspace) -> Status {
        let status = self.iterate(limit, iterations, workspace);
        self.debug_check(workspace.iterations);
        status
    }

    fn iterate(&mut self, limit: f64, iterations: u32, workspace: &mut Workspace) -> Status {
        let (mut check_at, mut is_fresh) = (limit, false);
        for _ in 0..iterations {
            if self.objective > check_at {
                workspace.work += self.prove(&mut workspace.proof);
                if workspace.proof.bound > limit {
                    return Status::CutOff;
                }
                check_at = self.objective + (limit - workspace.proof.bound);
            }
            let Some(leaving) = self.choose_leaving() else {
                return Status::Optimal;
            };
            self.read_inverse_row(leaving, workspace);
            self.compute_pivot_row(leaving, workspace);
            let Basic { value, lower, upper, .. } = self.basics[leaving];
            let (side, sign) = if value < lower { (lower, 1.0) } else { (upper, -1.0) };
            let entering = self.ratio_test(sign, workspace);
            if entering.is_none() && self.proves_ray(leaving, side - value, limit, workspace) {
                return Status::CutOff;
            }
            match entering {
                Some(entering) if is_fresh || self.drift(leaving, workspace) < MAX_DRIFT => {
                    self.pivot(leaving, entering, sign, workspace);
                    is_fresh = false;
                }
                None if is_fresh => return Status::Failed,
                _ => {
                    self.invert(workspace);
                    is_fresh = true;
                }
            }
        }
        Status::Unfinished
    }

    pub fn is_solved(&self) -> bool {
        self.choose_leaving().is_none()
    }

    fn choose_leaving(&self) -> Option<usize> {
        let (mut best, mut best_score) = (None, 0.0);
        for (place, basic) in self.basics.iter().enumerate() {
            let excess = (basic.lower - basic.value).max(basic.value - basic.upper);
            let excess = if excess > PRIMAL_TOLERANCE { excess } else { 0.0 };
            if excess * excess > best_score * basic.weight {
                (best, best_score) = (Some(place), excess * excess / basic.weight);
            }
        }
        best
    }

    pub(super) fn read_inverse_row(&self, place: usize, workspace: &mut Workspace) {
        let Workspace { inverse_row, row, .. } = workspace;
        self.inverse.read_row(place, inverse_row);
        row.clear();
        row.resize(inverse_row.len(), (0, 0.0));
        let mut length = 0;
        for (index, &value) in inverse_row.iter().enumerate() {
            row[length] = (index, value);
            length += usize::from(value.abs() > NEGLIGIBLE);
        }
        row.truncate(length);
    }

    fn compute_pivot_row(&self, place: usize, workspace: &mut Workspace) {
        let Workspace { row, pivot_row, work, .. } = workspace;
        pivot_row.clear();
        pivot_row.resize(self.columns.entries(), 0.0);
        if let Variable::Row(own) = self.basics[place].variable {
            self.rows[own as usize].add_to(pivot_row, 1.0);
        }
        for &(index, value) in &*row {
            let row = &self.rows[self.tights[index].row as usize];
            row.add_to(pivot_row, -value);
            *work += 10 + row.work() as u64;
        }
        self.gather(pivot_row);
        *work += 2 * self.domains.len() as u64 + 20 * self.basics.len() as u64;
    }

    /// Adds to each column's entry those of its slots.
    pub(super) fn gather(&self, entries: &mut [f64]) {
        let count = self.domains.len();
        let (columns, slots) = entries.split_at_mut(count);
        for (own, &[tail, head]) in columns.iter_mut().zip(&self.columns.ends) {
            *own += slots[tail as usize - count] + slots[head as usize - count];
        }
    }

    /// The largest error of the pivot row in a basic column. Only every fourth iteration measures it.
    fn drift(&self, leaving: usize, workspace: &Workspace) -> f64 {
        let error = |(place, basic): (usize, &Basic)| match basic.variable {
            Variable::Column(column) => {
                (workspace.pivot_row[column as usize] + f64::from(place == leaving)).abs()
            }
            Variable::Row(_) => 0.0,
        };
        if !workspace.iterations.is_multiple_of(4) {
            return 0.0;
        }
        let errors = self.basics.iter().enumerate().map(error);
        errors.fold(0.0, |most, error| if error > most { error } else { most })
    }

    /// The variable that moves the leaving one in direction `sign` at the least cost.
    fn ratio_test(&self, sign: f64, workspace: &mut Workspace) -> Option<Entering> {
        let tolerance = DUAL_TOLERANCE * self.perturbation;
        let Workspace { row, pivot_row, candidates, .. } = workspace;
        let tights = || {
            let candidates = row.iter().map(|&(index, slope)| {
                let Tight { dual, direction, .. } = self.tights[index];
                let (cost, slope) = ((dual * direction).max(0.0), sign * slope * direction);
                Candidate { entering: Entering::Tight(index), cost, slope }
            });
            candidates.filter(|candidate| candidate.slope > LEAST_PIVOT)
        };
        let step = tights().map(|tight| (tight.cost + tolerance) / tight.slope).fold(f64::MAX, f64::min);
        let step =
            short_list(&self.reduced_costs, &self.directions, pivot_row, sign, tolerance, step, candidates);
        let columns = candidates.iter().map(|&column| {
            let (column, direction) = (column as usize, self.directions[column as usize]);
            let (cost, slope) =
                (self.reduced_costs[column] * direction, sign * pivot_row[column] * direction);
            Candidate { entering: Entering::Column(column), cost, slope }
        });
        let admitted = columns.chain(tights()).filter(|candidate| candidate.cost <= step * candidate.slope);
        admitted.max_by(|a, b| a.slope.total_cmp(&b.slope)).map(|candidate| candidate.entering)
    }

    /// Whether a long step along the dual ray proves a bound above `limit`.
    fn proves_ray(&self, leaving: usize, missing: f64, limit: f64, workspace: &mut Workspace) -> bool {
        let step = 2.0 * ((limit - self.objective).abs() + 1e3 * self.perturbation) / missing;
        let moved = self.tights.iter().zip(&workspace.inverse_row);
        let own = match self.basics[leaving].variable {
            Variable::Row(row) => Some((row, step)),
            Variable::Column(_) => None,
        };
        let duals = moved.map(|(tight, slope)| (tight.row, tight.dual - step * slope)).chain(own);
        workspace.work += self.prove_with(duals, &mut workspace.proof);
        workspace.proof.bound > limit
    }

    pub(super) fn compute_column(&self, entering: Entering, workspace: &mut Workspace) {
        let Workspace { column, work, .. } = workspace;
        column.reset(self.basics.len());
        let (own, level) = match entering {
            Entering::Tight(index) => return self.inverse.add_column_to(index, 1.0, column),
            Entering::Column(index) => (index, &self.columns.levels[index]),
        };
        let coefficient = |row: u32| self.rows[row as usize].coefficient(own, level);
        for (place, basic) in self.basics.iter().enumerate() {
            if let Variable::Row(row) = basic.variable {
                column[place] = coefficient(row);
            }
        }
        for (index, tight) in self.tights.iter().enumerate() {
            let coefficient = coefficient(tight.row);
            if coefficient != 0.0 {
                self.inverse.add_column_to(index, -coefficient, column);
                *work += self.inverse.work_per_column();
            }
        }
    }

    /// Moves the basic variables along the column computed last.
    fn advance(&mut self, step: f64, workspace: &Workspace) {
        self.basics.iter_mut().zip(&*workspace.column).for_each(|(basic, slope)| basic.value += step * slope);
    }

    /// Fixes a free column.
    pub fn fix(&mut self, column: usize, domain: Domain, workspace: &mut Workspace) {
        let value = domain.bounds().0;
        if self.is_basic[column] {
            for basic in
                self.basics.iter_mut().filter(|basic| basic.variable == Variable::Column(column as u32))
            {
                (basic.lower, basic.upper) = (value, value);
            }
        } else if value != f64::from(self.is_at_one(column)) {
            self.flip(column, workspace);
        }
        (self.domains[column], self.directions[column]) = (domain, 0.0);
    }

    /// Moves a column that is not basic to its other bound.
    fn flip(&mut self, column: usize, workspace: &mut Workspace) {
        let step = self.directions[column];
        self.compute_column(Entering::Column(column), workspace);
        self.advance(step, workspace);
        self.objective += step * self.reduced_costs[column];
        self.directions[column] = -step;
    }

    /// The leaving variable moves in direction `sign` to its bound. The workspace holds its pivot row.
    fn pivot(&mut self, leaving: usize, entering: Entering, sign: f64, workspace: &mut Workspace) {
        self.compute_column(entering, workspace);
        let (old, slope) = (self.basics[leaving], workspace.column[leaving]);
        let missing = if sign > 0.0 { old.lower } else { old.upper } - old.value;
        let cost = match entering {
            Entering::Column(column) => self.reduced_costs[column],
            Entering::Tight(index) => self.tights[index].dual,
        };
        // A cost on the wrong side of zero, within the tolerance, is shifted to zero.
        let dual_step = sign * (sign * cost / slope).max(0.0);
        add_multiple(&mut self.reduced_costs, &workspace.pivot_row, -dual_step);
        workspace.row.iter().for_each(|&(index, slope)| self.tights[index].dual -= dual_step * slope);
        self.objective += dual_step * missing;
        self.advance(missing / slope, workspace);
        self.exchange(leaving, entering, sign, dual_step, workspace);
        self.basics[leaving].value += missing / slope;
        workspace.iterations += 1;
        if cfg!(debug_assertions) {
            self.history.longest_primal_step = self.history.longest_primal_step.max((missing / slope).abs());
            self.history.dual_size += dual_step.abs();
            self.history.cost_shifts += DUAL_TOLERANCE * self.perturbation;
        }
    }

    /// Changes the basis and its inverse. The entering variable keeps its value.
    pub(super) fn exchange(
        &mut self,
        leaving: usize,
        entering: Entering,
        sign: f64,
        dual: f64,
        workspace: &mut Workspace,
    ) {
        let Workspace { row, column, products, work, .. } = workspace;
        let (old, slope) = (self.basics[leaving], column[leaving]);
        let own = f64::from(matches!(old.variable, Variable::Row(_)));
        let weight = own + row.iter().map(|entry| entry.1 * entry.1).sum::<f64>();
        column.iter_mut().for_each(|value| *value *= slope.recip());
        column[leaving] = 1.0 + 1.0 / slope;
        if cfg!(debug_assertions) {
            self.history.growth = self.history.growth.max(max_norm(column) * weight.sqrt());
        }
        products.reset(self.basics.len());
        self.inverse.update(column, row, products);
        *work += 2 * row.len() as u64 * self.inverse.work_per_column();
        for ((basic, ratio), product) in self.basics.iter_mut().zip(&**column).zip(&**products) {
            let updated = basic.weight + ratio * (ratio * weight - 2.0 * product);
            basic.weight = if updated > 1e-4 { updated } else { 1e-4 };
        }

        let direction = if old.lower < old.upper { sign } else { 0.0 };
        match old.variable {
            Variable::Row(row) => {
                column[leaving] = 1.0 / slope;
                self.inverse.push_column(column);
                self.tights.push(Tight { row, dual, direction });
            }
            Variable::Column(index) => {
                let index = index as usize;
                (self.is_basic[index], self.directions[index], self.reduced_costs[index]) =
                    (false, direction, dual);
            }
        }
        let (variable, value, (lower, upper)) = match entering {
            Entering::Column(index) => {
                let value = f64::from(self.is_at_one(index));
                (self.is_basic[index], self.directions[index], self.reduced_costs[index]) = (true, 0.0, 0.0);
                (Variable::Column(index as u32), value, self.domains[index].bounds())
            }
            Entering::Tight(index) => {
                let tight = self.tights.swap_remove(index);
                self.inverse.remove_column(index);
                let constraint = &self.rows[tight.row as usize].constraint;
                (Variable::Row(tight.row), self.side(&tight), (constraint.lower, constraint.upper))
            }
        };
        self.basics[leaving] = Basic { variable, value, lower, upper, weight: weight / (slope * slope) };
    }

    pub(super) fn side(&self, tight: &Tight) -> f64 {
        let constraint = &self.rows[tight.row as usize].constraint;
        if tight.direction < 0.0 { constraint.upper } else { constraint.lower }
    }
}

/// The first pass of Harris's test. Returns the longest dual step, and lists at least the columns within it.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn short_list(
    costs: &[f64],
    directions: &[f64],
    slopes: &[f64],
    sign: f64,
    tolerance: f64,
    mut step: f64,
    list: &mut Vec<u32>,
) -> f64 {
    const BLOCK: usize = 32;
    list.clear();
    let blocks = costs.chunks(BLOCK).zip(directions.chunks(BLOCK)).zip(slopes.chunks(BLOCK));
    for (block, ((costs, directions), slopes)) in blocks.enumerate() {
        // Plain loops, since an iterator would not inline a closure that has this version's features.
        let (directions, slopes, mut within) = (&directions[..costs.len()], &slopes[..costs.len()], 0_u64);
        for offset in 0..costs.len() {
            let (cost, slope) =
                (costs[offset] * directions[offset], sign * slopes[offset] * directions[offset]);
            within |= u64::from((slope > LEAST_PIVOT) & (cost <= step * slope)) << offset;
        }
        while within != 0 {
            let offset = within.trailing_zeros() as usize;
            within &= within - 1;
            let (cost, slope) =
                (costs[offset] * directions[offset], sign * slopes[offset] * directions[offset]);
            if cost <= step * slope {
                step = step.min((cost.max(0.0) + tolerance) / slope);
                list.push((block * BLOCK + offset) as u32);
            }
        }
    }
    step
}
