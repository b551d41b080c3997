//! An open node of a search, in memory or as a value that can be saved and sent.

use std::sync::Arc;

use crate::methods::levels::model::LevelModel;
use crate::methods::levels::node::{Node, NodeImage};

#[derive(Debug, Clone)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub enum Open {
    Saved(Arc<NodeImage>),
    /// With its basis inverted.
    #[cfg_attr(feature = "cli", serde(skip))]
    Warm(Box<Node>),
}

impl From<Node> for Open {
    fn from(node: Node) -> Self {
        Self::Warm(Box::new(node))
    }
}

impl Open {
    /// No solution below it that is within the limit costs less.
    pub fn bound(&self) -> f64 {
        match self {
            Self::Saved(image) => image.bound,
            Self::Warm(node) => node.bound,
        }
    }

    pub fn is_new(&self) -> bool {
        match self {
            Self::Saved(image) => image.is_new(),
            Self::Warm(node) => node.is_new(),
        }
    }

    pub fn level_ids(&self) -> Vec<u32> {
        match self {
            Self::Saved(image) => image.lp.level_ids(),
            Self::Warm(node) => node.lp.level_ids(),
        }
    }

    /// Roughly, in bytes.
    pub fn memory(&self) -> usize {
        match self {
            Self::Saved(image) => image.lp.memory(),
            Self::Warm(node) => node.lp.memory(),
        }
    }

    /// The same node as the top of a tree, which has not begun.
    pub fn afresh(&self, depth: u32) -> Self {
        match self {
            Self::Saved(image) => Self::Saved(Arc::new(image.afresh(depth))),
            Self::Warm(node) => Node::new(node.lp.clone(), node.bound, depth, None).into(),
        }
    }

    pub fn saved(&self, model: &LevelModel) -> Arc<NodeImage> {
        match self {
            Self::Saved(image) => Arc::clone(image),
            Self::Warm(node) => Arc::new(node.image(model)),
        }
    }
}
