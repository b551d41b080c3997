//! The loads of a node as bytes.
//!
//! The lead of a cluster receives and hands out every open node, and reading its loads would take about as long as
//! sweeping them. So they stay packed until a worker needs them.

use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::loads::{Link, Loads};
use crate::search::Failure;
use crate::search::cluster::{decode, encode};

/// Checkpoints hold this.
#[derive(Debug, Clone)]
pub struct Packed(Arc<[u8]>);

impl Packed {
    /// Packs the loads without those that sweeps have removed.
    pub fn new(loads: &Loads) -> Result<Self, Failure> {
        let mut all = Vec::with_capacity(loads.all.len());
        let moved = |link: &Link| {
            let first = all.len() as u32;
            all.extend_from_slice(loads.of(link));
            Link { loads: first..all.len() as u32, ..*link }
        };
        let links = loads.links.iter().map(moved).collect();
        let (targets, taken) = (loads.targets.clone(), loads.taken.clone());
        Ok(Self(encode(&Loads { links, all, targets, taken, offset: loads.offset })?.into()))
    }

    pub fn loads(&self) -> Result<Loads, Failure> {
        decode(&self.0)
    }

    pub fn memory(&self) -> usize {
        self.0.len()
    }
}

impl Serialize for Packed {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&self.0)
    }
}

impl<'de> Deserialize<'de> for Packed {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        <&[u8]>::deserialize(deserializer).map(|bytes| Self(bytes.into()))
    }
}
