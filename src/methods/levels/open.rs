//! An open node of a level model, either with its basis inverted or as a value that can be saved and sent.

use std::sync::Arc;

use super::node::{Node, SavedNode};
use crate::search::{self, Mode};

#[derive(Debug, Clone)]
pub enum Open {
    Warm(Box<Node>),
    Saved(Arc<SavedNode>),
}

impl From<Node> for Open {
    fn from(node: Node) -> Self {
        Self::Warm(Box::new(node))
    }
}

impl Open {
    /// Returns the levels that the node has not ruled out.
    pub fn level_ids(&self) -> Vec<u32> {
        match self {
            Self::Warm(node) => node.lp.level_ids(),
            Self::Saved(saved) => saved.lp.level_ids(),
        }
    }

    /// Returns a new node at this depth, with the same LP and bound.
    pub fn restarted(&self, depth: u32) -> Self {
        match self {
            Self::Warm(node) => Node::new(node.lp.clone(), node.bound, depth, None).into(),
            Self::Saved(saved) => Self::Saved(Arc::new(saved.restarted(depth))),
        }
    }
}

impl search::Node for Open {
    fn bound(&self) -> f64 {
        match self {
            Self::Warm(node) => node.bound,
            Self::Saved(saved) => saved.bound,
        }
    }

    fn is_new(&self) -> bool {
        match self {
            Self::Warm(node) => node.is_new(),
            Self::Saved(saved) => saved.is_new(),
        }
    }

    /// Restoring a node inverts its basis, so a task finishes its node, or at the root its LP.
    fn is_cheap_to_save(&self, mode: Mode) -> bool {
        self.is_new() || (mode == Mode::Root && matches!(self, Self::Warm(node) if node.is_between_rounds()))
    }

    fn memory(&self) -> usize {
        match self {
            Self::Warm(node) => node.lp.memory(),
            Self::Saved(saved) => saved.lp.memory(),
        }
    }
}
