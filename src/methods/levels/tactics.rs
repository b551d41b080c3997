//! What differs between the search on exact levels and that on cells.
//!
//! Cells give a weaker bound from a far smaller LP. So their tree is large, and it pays to keep cuts
//! for other nodes and to try branchings out.

use super::cuts::Breadth;
use super::model::LevelModel;

#[derive(Debug, Clone, Copy)]
pub struct Tactics {
    /// The breadth of the search for rounding cuts at a node of the tree.
    pub breadth: Breadth,
    /// The number of rounds of cuts there.
    pub rounds: usize,
    /// The number of cuts that the pool holds.
    pub pool: usize,
    /// The number of candidates for strong branching at a node.
    pub trials: usize,
}

impl Tactics {
    pub fn of(model: &LevelModel) -> Self {
        if model.is_coarse() {
            Self {
                breadth: Breadth { width: 5, size: 6, cuts: 30, violation: 0.1 },
                rounds: 2,
                pool: 400,
                trials: 8,
            }
        } else {
            Self {
                breadth: Breadth { width: 20, size: 8, cuts: 30, violation: 0.1 },
                rounds: 1,
                pool: 0,
                trials: 0,
            }
        }
    }
}
