//! Which integers are indicators, which of them make a site together, and which flows each site closes.
//!
//! An indicator is a binary, or a small integer that counts *modules* of capacity, such as trucks or cables.

use std::cmp::Reverse;

use super::bounds::{Shifted, Side};
use crate::methods::location::problem::Domain;
use crate::tolerance::Number;

/// A site has at most so many indicators, and so many configurations.
const MAX_INDICATORS: usize = 16;
const MAX_CONFIGURATIONS: usize = Domain::BITS as usize;

/// The value of each of a site's indicators.
pub type Values = [u8; MAX_INDICATORS];

#[derive(Debug, Clone)]
pub struct Site {
    pub indicators: Vec<usize>,
    /// The configurations with less capacity come first.
    pub configurations: Vec<Values>,
    pub domain: Domain,
}

/// A site that forces a flow to 0 in some of its configurations.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Gate {
    pub site: usize,
    pub closed: Domain,
}

pub struct Sites {
    pub all: Vec<Site>,
    /// The site of each column that is an indicator.
    pub site_of: Vec<Option<usize>>,
    /// The gate of each other column. If it has several, this is the one with the longest row.
    pub gates: Vec<Option<Gate>>,
}

/// Whose indicators a row holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    Nobody,
    One(usize),
    Several,
}

impl Owner {
    pub fn and(self, site: usize) -> Self {
        if self == Self::Nobody || self == Self::One(site) { Self::One(site) } else { Self::Several }
    }
}

impl Site {
    /// A site without indicators, which is always open.
    pub fn without_indicators() -> Self {
        Self { indicators: Vec::new(), configurations: vec![Values::default()], domain: 1 }
    }

    /// Yields the columns that are not 0 in a configuration, with their values.
    pub fn nonzeros(&self, values: &Values) -> impl Iterator<Item = (usize, f64)> {
        self.indicators.iter().zip(*values).filter(|own| own.1 > 0).map(|(&column, own)| (column, own.into()))
    }

    /// Returns what the indicators leave of a side's right-hand side, in each configuration.
    pub fn rooms(&self, side: Side) -> Vec<f64> {
        let mut coefficients = [0.0; MAX_INDICATORS];
        for (own, &column) in coefficients.iter_mut().zip(&self.indicators) {
            *own = side.sign * side.row.coefficient(column);
        }
        let room = |values: &Values| {
            let terms = coefficients.iter().zip(values).filter(|term| *term.1 > 0);
            let taken: Number =
                terms.map(|(&a, &value)| Number::given(a) * Number::exact(value.into())).sum();
            (Number::given(side.rhs) - taken).as_upper_side()
        };
        self.configurations.iter().map(room).collect()
    }
}

impl Sites {
    pub fn find(model: &Shifted) -> Self {
        let is_indicator = indicators(model);
        let mut sides: Vec<Side> = model.rows.iter().flat_map(Side::of).collect();
        sides.retain(|side| side.terms().any(|term| is_indicator[term.0]));
        sides.sort_by_key(|side| Reverse(side.row.entries.len()));
        let (own_sides, mut limits): (Vec<Side>, Vec<Side>) =
            sides.into_iter().partition(|side| side.terms().all(|term| is_indicator[term.0]));
        limits.retain(|side| side.terms().all(|(column, a)| is_indicator[column] || a > 0.0));

        let columns = model.columns.len();
        let mut sites = Self { all: Vec::new(), site_of: vec![None; columns], gates: vec![None; columns] };
        sites.add_groups(model, &limits, &own_sides, &is_indicator);
        for column in (0..columns).filter(|&column| is_indicator[column]) {
            if sites.site_of[column].is_none() {
                sites.add(vec![column], enumerate(model, &[column], &[]).unwrap_or_default());
            }
        }
        sites.sort_configurations(&limits);
        limits.into_iter().for_each(|side| sites.add_gates(side));
        sites
    }

    pub fn owner(&self, side: Side) -> Owner {
        side.terms().filter_map(|term| self.site_of[term.0]).fold(Owner::Nobody, Owner::and)
    }

    /// Yields the terms of a side that are no indicators.
    pub fn flows(&self, side: Side) -> impl Iterator<Item = (usize, f64)> + Clone {
        side.terms().filter(|term| self.site_of[term.0].is_none())
    }

    fn add(&mut self, indicators: Vec<usize>, configurations: Vec<Values>) {
        indicators.iter().for_each(|&column| self.site_of[column] = Some(self.all.len()));
        let domain = Domain::MAX >> (MAX_CONFIGURATIONS - configurations.len());
        self.all.push(Site { indicators, configurations, domain });
    }

    /// Makes one site of the indicators that each add capacity to the same row, such as the sizes of a warehouse.
    fn add_groups(&mut self, model: &Shifted, limits: &[Side], own_sides: &[Side], is_indicator: &[bool]) {
        let mut sides_of = vec![Vec::new(); is_indicator.len()];
        for &side in own_sides.iter().filter(|side| side.row.entries.len() <= MAX_INDICATORS) {
            sides_of[side.row.entries[0].0].push(side);
        }
        for side in limits {
            let terms = side.terms().filter(|term| is_indicator[term.0]);
            if !(2..=MAX_INDICATORS).contains(&terms.clone().count())
                || terms.clone().any(|(column, a)| a > 0.0 || self.site_of[column].is_some())
            {
                continue;
            }
            let group: Vec<usize> = terms.map(|term| term.0).collect();
            let mut rules: Vec<Side> = group.iter().flat_map(|&column| &sides_of[column]).copied().collect();
            rules.retain(|rule| rule.terms().all(|term| group.contains(&term.0)));
            if let Some(configurations) = enumerate(model, &group, &rules) {
                self.add(group, configurations);
            }
        }
    }

    /// Sorts each site's configurations by the room in its longest row.
    fn sort_configurations(&mut self, limits: &[Side]) {
        let mut is_sorted = vec![false; self.all.len()];
        for &side in limits {
            if let Owner::One(site) = self.owner(side)
                && !std::mem::replace(&mut is_sorted[site], true)
            {
                let site = &mut self.all[site];
                let mut pairs: Vec<(f64, Values)> =
                    site.rooms(side).into_iter().zip(site.configurations.clone()).collect();
                pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
                site.configurations = pairs.into_iter().map(|pair| pair.1).collect();
            }
        }
    }

    fn add_gates(&mut self, side: Side) {
        let Owner::One(site) = self.owner(side) else { return };
        let rooms = self.all[site].rooms(side);
        let closed: Domain =
            rooms.iter().zip(0..).map(|(&room, place)| Domain::from(room <= 0.0) << place).sum();
        for (column, _) in side.terms().filter(|term| closed != 0 && self.site_of[term.0].is_none()) {
            let gate = self.gates[column].get_or_insert(Gate { site, closed });
            gate.closed |= if gate.site == site { closed } else { 0 };
        }
    }
}

/// Marks the integers that limit a flow, or at least two other binaries. One alone is as likely to be an ordering.
fn indicators(model: &Shifted) -> Vec<bool> {
    let (mut votes, is_choice) = (vec![0; model.columns.len()], choices(model));
    let is_binary = |term: &(usize, f64)| model.columns[term.0].binary;
    for side in model.rows.iter().flat_map(Side::of).filter(|side| side.rhs >= 0.0) {
        let (limited, openers) =
            (side.terms().filter(|term| term.1 > 0.0), side.terms().filter(|term| term.1 < 0.0));
        let has_flow = !limited.clone().all(|term| is_binary(&term));
        let is_inequality = side.row.lhs < side.row.rhs;
        // Whole flows limit each other too, but one of them makes no room for several units of another.
        let is_module = |(column, a): (usize, f64)| {
            let own = &model.columns[column];
            let is_lighter = |term: (usize, f64)| !model.columns[term.0].integer || 2.0 * term.1 <= -a;
            own.integer
                && own.upper < MAX_CONFIGURATIONS as f64
                && is_inequality
                && limited.clone().any(is_lighter)
        };
        match openers.clone().count() {
            // A binary may also close a site, as in `sum x + C z <= C`.
            0 if is_inequality => {
                let closers =
                    limited.filter(|term| is_binary(term) && term.1 == side.rhs && !is_choice[term.0]);
                if let [(column, _)] = closers.take(2).collect::<Vec<_>>()[..] {
                    votes[column] += if has_flow { 2 } else { side.row.entries.len() - 1 };
                }
            }
            1..=MAX_INDICATORS if openers.clone().all(|term| is_binary(&term) || is_module(term)) => {
                let count = if has_flow { 2 } else { limited.count() };
                let is_plain = (has_flow && is_inequality)
                    || (side.rhs == 0.0 && openers.clone().count() == 1 && count > 2);
                openers.filter(|term| is_plain || !is_choice[term.0]).for_each(|term| votes[term.0] += count);
            }
            _ => {}
        }
    }
    votes.into_iter().map(|count| count >= 2).collect()
}

/// Marks the binaries that look like a client's choices: one of a set must be taken, and it has a weight in some
/// knapsack. A side row with mixed signs should not make those indicators.
fn choices(model: &Shifted) -> Vec<bool> {
    let (mut is_in_set, mut has_weight) =
        (vec![false; model.columns.len()], vec![false; model.columns.len()]);
    for side in model.rows.iter().flat_map(Side::of) {
        let limited = side.terms().filter(|term| term.1 > 0.0);
        if side.terms().all(|term| term.1 == side.rhs && term.1 < 0.0) {
            side.terms().for_each(|term| is_in_set[term.0] = true);
        } else if limited.clone().zip(limited.clone().skip(1)).any(|(a, b)| a.1 != b.1) {
            limited.for_each(|term| has_weight[term.0] = true);
        }
    }
    is_in_set.into_iter().zip(has_weight).map(|(is_in_set, has_weight)| is_in_set && has_weight).collect()
}

/// Lists the values of some indicators that may meet the rules, unless there are none or too many.
fn enumerate(model: &Shifted, group: &[usize], rules: &[Side]) -> Option<Vec<Values>> {
    let mut all = vec![Values::default()];
    for decided in 1..=group.len() {
        let may_meet = |values: &Values, rule: &Side| {
            let least =
                |(column, a): (usize, f64)| match group[..decided].iter().position(|&own| own == column) {
                    Some(place) => a * f64::from(values[place]),
                    None => a.min(0.0) * model.columns[column].upper,
                };
            !Number::given(rule.rhs).is_below(rule.terms().map(least).map(Number::given).sum())
        };
        let extended = |mut values: Values| {
            (0..=model.columns[group[decided - 1]].upper as u8).map(move |value| {
                values[decided - 1] = value;
                values
            })
        };
        all = all.into_iter().flat_map(extended).collect();
        all.retain(|values| rules.iter().all(|rule| may_meet(values, rule)));
        if !(1..=MAX_CONFIGURATIONS).contains(&all.len()) {
            return None;
        }
    }
    Some(all)
}
