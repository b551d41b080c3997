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

#[derive(Serialize, Deserialize)]
struct SavedArc {
    tail: u32,
    head: u32,
    /// The tier, the amount and the cost of each level.
    levels: Vec<(u32, i32, f64)>,
}

impl SavedModel {
    pub fn of(model: &LevelModel) -> Self {
        let arc = |arc: u32| {
            let levels = model.levels_of(arc);
            let (tail, head) = levels.first().map_or((0, 0), |level| (level.tail, level.head));
            SavedArc {
                tail,
                head,
                levels: levels.iter().map(|level| (level.tier, level.amount, level.cost)).collect(),
            }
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
        (SavedModel::of(&self.model), self.model.scale, self.seed).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Problem {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (SavedModel { balances, arcs, sides, partners, mixes, has_forests, tolerance }, scale, seed) =
            Deserialize::deserialize(deserializer)?;
        let mut model =
            LevelModel { sides, partners, mixes, has_forests, tolerance, scale, ..LevelModel::new(balances) };
        arcs.into_iter().for_each(|arc| model.add_arc(arc.tail, arc.head, arc.levels));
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
