//! A level problem and its nodes as bytes.

use std::sync::Arc;

use serde::de::{SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::model::{Level, LevelModel, SideRow};
use super::node::SavedNode;
use super::open::Open;
use super::patterns::PatternNode;
use super::problem::Problem;

/// A level model without what follows from the order of its levels. `L` stands for the levels of an arc.
#[derive(Serialize, Deserialize)]
pub struct SavedModel<L> {
    balances: Vec<i64>,
    /// The tail, the head and the levels of each arc.
    arcs: Vec<(u32, u32, L)>,
    sides: Vec<Arc<SideRow>>,
    partners: Vec<u32>,
    mixes: bool,
    has_forests: bool,
    tolerance: f64,
}

/// The tier, the amount and the cost of a level.
type Listed = (u32, i32, f64);

fn listed(level: &Level) -> Listed {
    (level.tier, level.amount, level.cost)
}

/// Levels of one tier whose amounts and costs rise in equal steps. Every task carries the model, and most arcs are
/// a single run.
#[derive(Serialize, Deserialize)]
struct Run {
    first: Listed,
    steps: (i32, f64),
    count: u32,
}

impl Run {
    fn level(&self, place: u32) -> Listed {
        let ((tier, amount, cost), steps) = (self.first, self.steps);
        if place == 0 {
            return self.first;
        }
        (tier, amount.wrapping_add(steps.0.wrapping_mul(place as i32)), cost + steps.1 * f64::from(place))
    }

    /// Splits levels into runs that give them back bit for bit.
    fn all(mut levels: &[Level]) -> Vec<Self> {
        let (bits, mut runs) = (|(tier, amount, cost): Listed| (tier, amount, cost.to_bits()), Vec::new());
        while let [first, rest @ ..] = levels {
            let next = rest.first().unwrap_or(first);
            let steps = (next.amount.wrapping_sub(first.amount), next.cost - first.cost);
            let run = Self { first: listed(first), steps, count: 1 };
            let is_in_run = |&(level, place): &(&Level, u32)| bits(listed(level)) == bits(run.level(place));
            let count = levels.iter().zip(0..).take_while(is_in_run).count();
            runs.push(Self { count: count as u32, steps: if count > 1 { steps } else { (0, 0.0) }, ..run });
            levels = &levels[count..];
        }
        runs
    }
}

impl SavedModel<Vec<Listed>> {
    /// Lists every level. Checkpoints hold a hash of these bytes.
    pub fn in_full(model: &LevelModel) -> Self {
        Self::of(model, |levels| levels.iter().map(listed).collect())
    }
}

impl<L> SavedModel<L> {
    fn of(model: &LevelModel, save: impl Fn(&[Level]) -> L) -> Self {
        let arc = |arc: u32| {
            let levels = model.levels_of(arc);
            let (tail, head) = levels.first().map_or((0, 0), |level| (level.tail, level.head));
            (tail, head, save(levels))
        };
        Self {
            balances: model.balances.clone(),
            arcs: (0..model.arcs.len() as u32).map(arc).collect(),
            sides: model.sides.clone(),
            partners: model.partners.clone(),
            mixes: model.mixes,
            has_forests: model.has_forests,
            tolerance: model.tolerance,
        }
    }
}

impl Serialize for Problem {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (SavedModel::of(&self.model, Run::all), self.model.scale, self.seed).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Problem {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (saved, scale, seed): (SavedModel<Vec<Run>>, _, _) = Deserialize::deserialize(deserializer)?;
        let SavedModel { balances, arcs, sides, partners, mixes, has_forests, tolerance } = saved;
        let mut model =
            LevelModel { sides, partners, mixes, has_forests, tolerance, scale, ..LevelModel::new(balances) };
        for (tail, head, runs) in arcs {
            model.add_arc(
                tail,
                head,
                runs.iter().flat_map(|run| (0..run.count).map(|place| run.level(place))),
            );
        }
        Ok(Self::new(model, seed, false))
    }
}

impl Serialize for Open {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Saved(saved) => saved.serialize(serializer),
            Self::Packed(node) => (SavedNode::marker(), node).serialize(serializer),
            Self::Patterns(node) => {
                Self::Packed(PatternNode::of(node).map_err(serde::ser::Error::custom)?).serialize(serializer)
            }
            Self::Warm(_) => Err(serde::ser::Error::custom("a node must be saved before it is sent")),
        }
    }
}

impl<'de> Deserialize<'de> for Open {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_tuple(2, OpenVisitor)
    }
}

/// Version 1 of the checkpoints has only nodes with an LP, and no tag for their kind. So a pattern node follows a
/// marker that reads as such a node.
struct OpenVisitor;

impl<'de> Visitor<'de> for OpenVisitor {
    type Value = Open;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("an open node")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut parts: A) -> Result<Open, A::Error> {
        let missing = || serde::de::Error::custom("a node is cut short");
        let saved: SavedNode = parts.next_element()?.ok_or_else(missing)?;
        if saved.is_marker() {
            parts.next_element()?.map(Open::Packed).ok_or_else(missing)
        } else {
            Ok(Open::Saved(Arc::new(saved)))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::cluster::{decode, encode};

    #[test]
    fn runs_give_every_cost_back_bit_for_bit() {
        let mut model = LevelModel::new(vec![60, -60, 0]);
        model.add_arc(0, 1, (1..=60).map(|amount| (1, amount, f64::from(200 + 3 * amount))));
        model.add_arc(
            0,
            1,
            (1..=60).map(|amount| (1 + amount as u32 / 25, amount, 0.7 + 0.1 * f64::from(amount))),
        );
        model.add_arc(1, 0, [(1, -9, -0.0), (1, -6, 0.0), (1, -3, 1e300), (2, -1, -1e300)]);
        model.add_arc(0, 0, []);
        assert_eq!(Run::all(model.levels_of(0)).len(), 1);
        let problem = Problem::new(model, 5, false);
        let sent: Problem = decode(&encode(&problem).unwrap()).unwrap();
        let [before, after] = [problem, sent].map(|own| encode(&SavedModel::in_full(&own.model)).unwrap());
        assert_eq!(before, after);
    }
}
