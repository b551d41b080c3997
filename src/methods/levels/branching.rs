//! What to branch on: a count of levels that is fractional at the LP point, chosen by pseudocosts.

use super::lp::{Constraint, Count, Domain, Form, Lp, Status, Workspace, leaving};
use super::model::{Level, LevelModel};
use crate::search::Pseudocosts;

const INTEGRAL: f64 = 1e-6;
/// Strong branching tries a count until each side has this many observations, for so many iterations a side.
const RELIABLE: f64 = 4.0;
const STRONG_ITERATIONS: u32 = 20;
/// A blended estimate starts from this share of the mean gain.
const PRIOR: f64 = 0.3;

/// One side of a branching: `count <= floor(value)` or `count >= floor(value) + 1`.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Decision {
    count: Count,
    value: f64,
    is_up: bool,
}

impl Decision {
    /// The lower and the upper side of the branching on whether an arc is in this tier or a higher one.
    pub fn on_tier(model: &LevelModel, arc: u32, tier: u32) -> [Self; 2] {
        [false, true].map(|is_up| Self { count: from_tier(model, arc, tier), value: 0.5, is_up })
    }

    /// Whether a branching from [`Self::on_tier`] lets an arc take this level, or stay unused if there is none.
    pub fn allows(&self, arc: u32, level: Option<u32>) -> bool {
        match self.count {
            Count::Arc { arc: own, first } if own == arc => (level >= Some(first)) == self.is_up,
            _ => true,
        }
    }

    fn distance(&self) -> f64 {
        if self.is_up { self.value.floor() + 1.0 - self.value } else { self.value.fract() }
    }

    #[cfg(test)]
    pub fn admits(&self, taken: &[Level]) -> bool {
        (taken.iter().filter(|level| self.count.includes(level)).count() as f64 > self.value) == self.is_up
    }

    /// Imposes the decision by fixing columns, and adds a row if that does not suffice.
    pub fn apply(&self, model: &LevelModel, lp: &mut Lp, workspace: &mut Workspace) {
        let (floor, mut needs_row) = (self.value.floor(), false);
        let implied = |level: &Level| match (self.count, self.is_up) {
            (count, false) => (floor == 0.0 && count.includes(level)).then_some(Domain::Zero),
            (Count::Arc { arc, first }, true) => {
                (level.arc == arc && level.id < first).then_some(Domain::Zero)
            }
            (Count::Level(id), true) => (level.id == id).then_some(Domain::One),
            (Count::Slot { .. }, true) => None,
        };
        for column in 0..lp.levels().len() {
            match implied(&lp.levels()[column]) {
                Some(domain) if lp.domains()[column] == Domain::Free => lp.fix(column, domain, workspace),
                Some(domain) => needs_row |= lp.domains()[column] != domain,
                None => {}
            }
        }
        if needs_row || if self.is_up { !matches!(self.count, Count::Level(_)) } else { floor > 0.0 } {
            let (lower, upper) =
                if self.is_up { (floor + 1.0, f64::INFINITY) } else { (f64::NEG_INFINITY, floor) };
            // The row of an arc is an equation, since an arc takes at most one level.
            let upper = if self.is_up && matches!(self.count, Count::Arc { .. }) { lower } else { upper };
            let row = Constraint { form: Form::Count(self.count), lower, upper, is_cut: false };
            workspace.work += lp.change_rows(model, false, vec![row]);
        }
    }
}

/// A node's allowance for strong branching.
pub struct StrongBranching<'a> {
    /// How many candidates may still be tried.
    pub count: usize,
    /// The most that a solution of interest costs.
    pub limit: f64,
    pub workspace: &'a mut Workspace,
}

#[derive(Debug, Default)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Brancher(pub Pseudocosts<Count>);

impl Brancher {
    pub fn record(&mut self, decision: &Decision, gain: f64) {
        self.0.record(decision.count, decision.is_up, gain.max(0.0) / decision.distance().max(0.05));
    }

    fn estimate(&self, decision: &Decision) -> f64 {
        let own = self.0.of(decision.count, decision.is_up).mean();
        let overall = self.0.of_all(decision.is_up).mean().unwrap_or(1.0).max(f64::MIN_POSITIVE.sqrt());
        own.unwrap_or(overall).max(0.01 * overall) * decision.distance()
    }

    /// Estimates a gain like [`Self::estimate`], but lets the mean of all counts weigh in while a count has few
    /// observations. That suits the pattern bound, whose gains scatter more than the LP's.
    pub fn blended_estimate(&self, decision: &Decision) -> f64 {
        self.0.estimate(decision.count, decision.is_up, PRIOR)
    }

    /// The two sides of a branching, the more promising first. `None` if there is nothing to branch on.
    pub fn choose(
        &mut self,
        model: &LevelModel,
        lp: &Lp,
        mut trials: StrongBranching,
    ) -> Option<[Decision; 2]> {
        let score =
            |pair: [Decision; 2]| (self.estimate(&pair[0]).sqrt() * self.estimate(&pair[1]).sqrt(), pair);
        let mut ranked: Vec<_> = candidates(model, lp)?.map(score).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut best, may_try) = (None, trials.count > 0);
        for &(estimate, pair) in ranked.iter().rev() {
            let [down, up] = pair.map(|side| self.0.of(side.count, side.is_up).count);
            let score = if down.min(up) >= RELIABLE || !may_try {
                estimate
            } else if trials.count > 0 {
                trials.count -= 1;
                pair.map(|decision| self.strong_branch(model, lp, decision, &mut trials).sqrt())
                    .iter()
                    .product()
            } else {
                continue;
            };
            if best.is_none_or(|(most, _)| score > most) {
                best = Some((score, pair));
            }
        }
        let (_, [down, up]) = best?;
        Some(if self.estimate(&down) < self.estimate(&up) { [down, up] } else { [up, down] })
    }

    /// Returns the gain in the bound after a few iterations on one side of a branching.
    fn strong_branch(
        &mut self,
        model: &LevelModel,
        lp: &Lp,
        decision: Decision,
        trials: &mut StrongBranching,
    ) -> f64 {
        let (mut trial, gap) = (lp.clone(), trials.limit - lp.objective());
        trials.workspace.work += trial.memory() as u64 / 200;
        decision.apply(model, &mut trial, trials.workspace);
        let status = trial.solve(trials.limit, STRONG_ITERATIONS, trials.workspace);
        let gain = if status == Status::CutOff { gap } else { trial.objective() - lp.objective() };
        self.record(&decision, gain);
        gain.max(0.01 * gap).max(0.0)
    }
}

/// The branching on the count that is nearest to being rounded up, with the upper side first.
pub fn for_a_dive(model: &LevelModel, lp: &Lp) -> Option<[Decision; 2]> {
    let [down, up] = candidates(model, lp)?.max_by(|a, b| a[0].distance().total_cmp(&b[0].distance()))?;
    Some([up, down])
}

/// The lower and the upper side of each branching of the coarsest kind that the point offers.
fn candidates(model: &LevelModel, lp: &Lp) -> Option<impl Iterator<Item = [Decision; 2]> + use<>> {
    let point = lp.point();
    let fractional = |mut counts: Vec<(Count, f64)>| {
        counts.retain(|(_, value)| (value - value.round()).abs() > INTEGRAL);
        Some(counts).filter(|counts| !counts.is_empty())
    };
    // A point can be integral and still not close its node, for the last bits of its bound.
    let any_free = || {
        let column = lp.domains().iter().position(|&domain| domain == Domain::Free)?;
        Some(vec![(Count::Level(lp.levels()[column].id), 0.5)])
    };
    let levels = || point.iter().map(|(level, value)| (Count::Level(level.id), *value)).collect();
    let finer = || match (model.mixes, model.is_coarse()) {
        (true, _) => None,
        (false, true) => fractional(cells(model, &point)),
        (false, false) => fractional(slots(&point)).or_else(|| fractional(levels())).or_else(any_free),
    };
    // An integer that belongs to no arc is a loop in the model. It controls several arcs, so it comes first.
    let loose: Vec<(Level, f64)> =
        point.iter().copied().filter(|level| level.0.tail == level.0.head).collect();
    let whole = fractional(tiers(model, &loose)).or_else(|| fractional(tiers(model, &point)));
    let sides = |(count, value)| [false, true].map(|is_up| Decision { count, value, is_up });
    Some(whole.or_else(finer)?.into_iter().map(sides))
}

/// The levels of an arc from a tier on.
fn from_tier(model: &LevelModel, arc: u32, tier: u32) -> Count {
    let lower = model.levels_of(arc).partition_point(|level| level.tier < tier);
    Count::Arc { arc, first: model.arcs[arc as usize].start + lower as u32 }
}

/// For each arc and tier above 0 that the point uses, the LP value of the arc's levels from that tier on.
fn tiers(model: &LevelModel, point: &[(Level, f64)]) -> Vec<(Count, f64)> {
    let mut counts = Vec::new();
    for arc in point.chunk_by(|a, b| a.0.arc == b.0.arc) {
        let mut total = 0.0;
        for tier in arc.chunk_by(|a, b| a.0.tier == b.0.tier).rev().filter(|tier| tier[0].0.tier > 0) {
            total += tier.iter().map(|level| level.1).sum::<f64>();
            counts.push((from_tier(model, tier[0].0.arc, tier[0].0.tier), total.min(1.0)));
        }
    }
    counts
}

/// For each arc and cell that the point uses, the LP value of the arc's levels from that cell on.
fn cells(model: &LevelModel, point: &[(Level, f64)]) -> Vec<(Count, f64)> {
    let mut counts = Vec::new();
    for arc in point.chunk_by(|a, b| a.0.arc == b.0.arc) {
        let mut total = 0.0;
        for cell in arc.chunk_by(|a, b| model.partner(&a.0).id == b.0.id).rev() {
            total += cell.iter().map(|level| level.1).sum::<f64>();
            let level = &cell[0].0;
            let first = level.id.min(model.partner(level).id);
            counts.push((Count::Arc { arc: level.arc, first }, total.min(1.0)));
        }
    }
    counts
}

/// For each node and amount, the LP value of the levels that take this amount out of the node.
fn slots(point: &[(Level, f64)]) -> Vec<(Count, f64)> {
    let ends = |&(level, value): &(Level, f64)| {
        [level.tail, level.head].map(|node| (node, leaving(&level, node), value))
    };
    let mut ends: Vec<(u32, i32, f64)> = point.iter().flat_map(ends).filter(|end| end.1 != 0).collect();
    ends.sort_by_key(|end| (end.0, end.1));
    let count = |same: &[(u32, i32, f64)]| {
        (Count::Slot { node: same[0].0, amount: same[0].1 }, same.iter().map(|end| end.2).sum())
    };
    ends.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).map(count).collect()
}
