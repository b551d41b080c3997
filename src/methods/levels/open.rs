//! An open node of a level model, in each of its forms.

use std::sync::Arc;

use super::node::{Node, SavedNode};
#[cfg(feature = "cli")]
use super::patterns::Packed;
use super::patterns::PatternNode;
use crate::search::{self, Mode};

#[derive(Debug, Clone)]
pub enum Open {
    /// The node has an LP whose basis is inverted.
    Warm(Box<Node>),
    /// It has an LP as a value that can be saved and sent.
    Saved(Arc<SavedNode>),
    /// It is bounded by patterns.
    Patterns(PatternNode),
    /// It is bounded by patterns, and has come from another process.
    #[cfg(feature = "cli")]
    Packed(PatternNode<Packed>),
}

impl From<PatternNode> for Open {
    fn from(node: PatternNode) -> Self {
        Self::Patterns(node)
    }
}

impl From<Node> for Open {
    fn from(node: Node) -> Self {
        Self::Warm(Box::new(node))
    }
}

impl Open {
    /// Returns the levels that the node has not ruled out, if it has an LP.
    pub fn levels_of_lp(&self) -> Option<Vec<u32>> {
        match self {
            Self::Warm(node) => Some(node.lp.level_ids()),
            Self::Saved(saved) => Some(saved.lp.level_ids()),
            _ => None,
        }
    }

    /// Returns a new node at this depth, with the same LP and bound.
    pub fn restarted(&self, depth: u32) -> Self {
        match self {
            Self::Warm(node) => Node::new(node.lp.clone(), node.bound, depth, None).into(),
            Self::Saved(saved) => Self::Saved(Arc::new(saved.restarted(depth))),
            Self::Patterns(node) => node.restarted(depth).into(),
            #[cfg(feature = "cli")]
            Self::Packed(node) => Self::Packed(node.restarted(depth)),
        }
    }
}

impl search::Node for Open {
    fn bound(&self) -> f64 {
        match self {
            Self::Warm(node) => node.bound,
            Self::Saved(saved) => saved.bound,
            Self::Patterns(node) => node.bound,
            #[cfg(feature = "cli")]
            Self::Packed(node) => node.bound,
        }
    }

    fn is_new(&self) -> bool {
        match self {
            Self::Warm(node) => node.is_new(),
            Self::Saved(saved) => saved.is_new(),
            Self::Patterns(node) => node.is_new(),
            #[cfg(feature = "cli")]
            Self::Packed(node) => node.is_new(),
        }
    }

    /// Restoring a node inverts its basis, so a task finishes its node, or at the root its LP.
    fn is_cheap_to_save(&self, mode: Mode) -> bool {
        self.is_new()
            || match self {
                Self::Warm(node) => mode == Mode::Root && node.is_between_rounds(),
                Self::Saved(_) => false,
                Self::Patterns(node) => node.is_cheap_to_save(),
                #[cfg(feature = "cli")]
                Self::Packed(_) => false,
            }
    }

    fn memory(&self) -> usize {
        match self {
            Self::Warm(node) => node.lp.memory(),
            Self::Saved(saved) => saved.lp.memory(),
            Self::Patterns(node) => node.memory(),
            #[cfg(feature = "cli")]
            Self::Packed(node) => node.memory(),
        }
    }
}
