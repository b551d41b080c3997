//! From an LP point to a solution with whole flows.

use super::model::{Level, LevelModel, Solution, shares};

/// A flow this close to a whole number of units is taken for it.
const WHOLE: f64 = 1e-4;
/// A mass this close to 1 is all of an arc.
const ALL: f64 = 1.0 - 1e-5;

/// An arc that the point uses.
#[derive(Debug, Clone, Copy)]
struct Flow {
    /// Any level of the arc, for the arc's number and ends.
    level: Level,
    amount: f64,
    /// The tier that holds all of the arc's mass, if one does.
    tier: Option<u32>,
}

impl Flow {
    fn is_whole(&self) -> bool {
        (self.amount - self.amount.round()).abs() <= WHOLE
    }
}

impl LevelModel {
    /// The solution with the flows of an LP point, if there is one. The point is sorted by arc.
    pub fn rounded(&self, point: &[(Level, f64)]) -> Option<Solution> {
        if self.mixes {
            let shares = point.iter().filter(|level| level.1 > 1e-9).map(|(level, share)| (level.id, *share));
            if let Some(solution) = self.solution(shares.collect()) {
                return Some(solution);
            }
        }
        if self.is_coarse() { round_on_cells(self, point) } else { round_on_exact_levels(self, point) }
    }
}

fn round_on_exact_levels(model: &LevelModel, point: &[(Level, f64)]) -> Option<Solution> {
    let mut taken = Vec::new();
    for levels in point.chunk_by(|a, b| a.0.arc == b.0.arc) {
        let flow: f64 = levels.iter().map(|(level, share)| share * f64::from(level.amount)).sum();
        if (flow.round() - flow).abs() >= 1e-5 {
            return None;
        }
        let amount = flow.round() as i32;
        if let Some((level, _)) = levels.iter().find(|(level, share)| level.amount == amount && *share > 0.5)
        {
            taken.push((level.id, 1.0));
        } else if amount != 0 {
            let fitting = model.levels_of(levels[0].0.arc).iter().filter(|level| level.amount == amount);
            taken.push((fitting.min_by(|a, b| a.cost.total_cmp(&b.cost))?.id, 1.0));
        }
    }
    model.solution(taken)
}

/// If the point's flows are fractional but its tiers are not, the solution costs no more than the point.
fn round_on_cells(model: &LevelModel, point: &[(Level, f64)]) -> Option<Solution> {
    let flow = |levels: &[(Level, f64)]| {
        let mass = |levels: &[(Level, f64)]| levels.iter().map(|level| level.1).sum::<f64>();
        let mut tiers = levels.chunk_by(|a, b| a.0.tier == b.0.tier).filter(|tier| tier[0].0.tier > 0);
        let is_idle = tiers.clone().map(mass).sum::<f64>() < 1.0 - ALL;
        Flow {
            level: levels[0].0,
            amount: levels.iter().map(|(level, share)| share * f64::from(level.amount)).sum(),
            tier: if is_idle {
                Some(0)
            } else {
                tiers.find(|tier| mass(tier) > ALL).map(|tier| tier[0].0.tier)
            },
        }
    };
    let mut flows: Vec<Flow> = point.chunk_by(|a, b| a.0.arc == b.0.arc).map(flow).collect();
    if !flows.iter().all(Flow::is_whole) {
        if flows.iter().any(|flow| flow.tier.is_none()) {
            return None;
        }
        while let Some(start) = flows.iter().position(|flow| !flow.is_whole()) {
            push_round_a_cycle(model, &mut flows, start);
        }
    }
    let mut levels = Vec::new();
    for flow in flows {
        levels.extend(cheapest(model, &flow, flow.amount.round())?.1);
    }
    model.solution(levels)
}

/// The cost and the levels of a whole amount, in the flow's own tier if that has it.
fn cheapest(model: &LevelModel, flow: &Flow, amount: f64) -> Option<(f64, Vec<(u32, f64)>)> {
    if amount == 0.0 && flow.tier.is_none_or(|tier| tier == 0) {
        return Some((0.0, Vec::new()));
    }
    let ways = model.cells_of(flow.level.arc).filter_map(|cell| {
        let shares = shares(cell, amount as i32)?;
        let cost: f64 = shares.iter().map(|&(id, share)| share * model.levels[id as usize].cost).sum();
        Some((flow.tier != Some(cell[0].tier), cost, shares))
    });
    let best = ways.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    best.map(|way| (way.1, way.2)).or_else(|| (amount == 0.0).then(|| (0.0, Vec::new())))
}

/// Makes one more flow whole. No node has just one fractional flow, but for noise, so they form cycles.
fn push_round_a_cycle(model: &LevelModel, flows: &mut [Flow], start: usize) {
    struct Step {
        flow: usize,
        from: u32,
        /// 1 along the arc, and -1 against it.
        sign: f64,
    }
    let mut path = vec![Step { flow: start, from: flows[start].level.tail, sign: 1.0 }];
    let first = loop {
        let Step { flow: last, from, .. } = path[path.len() - 1];
        let node = flows[last].level.tail ^ flows[last].level.head ^ from;
        if let Some(first) = path.iter().position(|step| step.from == node) {
            break first;
        }
        let goes_on = |(index, flow): &(usize, &Flow)| {
            *index != last && !flow.is_whole() && [flow.level.tail, flow.level.head].contains(&node)
        };
        let Some((next, flow)) = flows.iter().enumerate().find(goes_on) else {
            flows[last].amount = flows[last].amount.round();
            return;
        };
        path.push(Step { flow: next, from: node, sign: if flow.level.tail == node { 1.0 } else { -1.0 } });
    };
    let cycle = &path[first..];
    let slope = |flow: &Flow| {
        let cost = |amount: f64| cheapest(model, flow, amount).map_or(1e30, |way| way.0);
        cost(flow.amount.ceil()) - cost(flow.amount.floor())
    };
    let way = -cycle.iter().map(|step| step.sign * slope(&flows[step.flow])).sum::<f64>().signum();
    let room = |step: &Step| {
        let amount = way * step.sign * flows[step.flow].amount;
        amount.ceil() - amount
    };
    let length = cycle.iter().map(room).fold(1.0, f64::min);
    cycle.iter().for_each(|step| flows[step.flow].amount += way * step.sign * length);
}
