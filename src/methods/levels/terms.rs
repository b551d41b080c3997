//! The indicator and the amount of an arc, which forest cuts count, in the user's variables.

use super::model::LevelModel;
use super::reformulation::{Reformulation, values};

/// A constant, and the user's columns with their coefficients.
pub type Affine = (f64, Vec<(usize, f64)>);

impl Reformulation {
    /// An expression that is 1 when the arc takes a level and else 0, if one of the arc's integers gives one.
    pub fn indicator(&self, model: &LevelModel, arc: u32) -> Option<Affine> {
        let tariff = &self.tariffs.arcs[arc as usize];
        let is_users = |place: &usize| tariff.own_columns[*place] < self.tariffs.roles.user_columns();
        (0..tariff.own_columns.len()).filter(is_users).find_map(|place| {
            let (column, at_base) = values(tariff, self.bases[arc as usize]).nth(place)?;
            let mut open =
                model.arcs[arc as usize].clone().map(|id| values(tariff, self.choices[id as usize]));
            let (_, value) = open.next()?.nth(place)?;
            let tells = value != at_base && open.all(|mut own| own.nth(place) == Some((column, value)));
            tells.then(|| (-at_base / (value - at_base), vec![(column, 1.0 / (value - at_base))]))
        })
    }

    /// The arc's amount, less that of its base choice, as the amounts of its levels are.
    pub fn amount(&self, arc: u32) -> Affine {
        let (tariffs, own) = (&self.tariffs, &self.tariffs.arcs[arc as usize]);
        let (mut constant, mut open) = (-self.bases[arc as usize].amount as f64, Vec::new());
        if let Some((column, per_unit)) = own.flow {
            open.push((column, 1.0 / per_unit));
        } else {
            // A slack takes what the flows of its node leave.
            let (node, sign) = if own.tail < own.head { (own.tail, 1.0) } else { (own.head, -1.0) };
            constant += sign * tariffs.balances[node] as f64;
            for other in &tariffs.arcs {
                let way = f64::from(other.head == node) - f64::from(other.tail == node);
                let flow = other.flow.filter(|_| way != 0.0);
                open.extend(flow.map(|(column, per_unit)| (column, sign * way / per_unit)));
            }
        }
        let mut terms = Vec::new();
        while let Some((column, factor)) = open.pop() {
            match column.checked_sub(tariffs.roles.user_columns()) {
                Some(sum) => {
                    open.extend(tariffs.roles.definitions[sum].terms.iter().map(|&(c, a)| (c, a * factor)))
                }
                None => terms.push((column, factor)),
            }
        }
        (constant, terms)
    }
}
