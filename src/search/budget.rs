//! The heuristic's share of the work.

use super::problem::Profile;

/// While there is no incumbent, the heuristic's work may reach this share of the tree's.
const SHARE_WITHOUT_INCUMBENT: f64 = 1.5;

#[derive(Debug, Clone, Copy, Default)]
pub struct HeuristicBudget {
    /// The heuristic's work so far.
    pub work: u64,
    /// Its work since it last found a better solution.
    pub work_in_vain: u64,
}

impl HeuristicBudget {
    pub fn spend(&mut self, work: u64, has_succeeded: bool) {
        self.work += work;
        self.work_in_vain = if has_succeeded { 0 } else { self.work_in_vain + work };
    }

    /// Whether the heuristic has a turn.
    pub fn is_due(&self, profile: &Profile, tree_work: u64, is_at_root: bool, has_incumbent: bool) -> bool {
        let earned = tree_work.saturating_sub(profile.heuristic_delay) as f64;
        let share = match (is_at_root, has_incumbent) {
            (true, _) => profile.heuristic_share_at_root,
            (false, true) => profile.heuristic_share,
            (false, false) => SHARE_WITHOUT_INCUMBENT,
        };
        self.allows(earned, share, if has_incumbent { profile.heuristic_share_in_vain } else { share })
    }

    /// Whether its work, and its work since it last succeeded, are below these shares of the other side's.
    pub fn allows(&self, earned: f64, share: f64, share_in_vain: f64) -> bool {
        (self.work as f64) < share * earned && (self.work_in_vain as f64) < share_in_vain * earned
    }

    /// Whether the heuristic should go on when the tree may not.
    pub fn has_hope(&self, profile: &Profile) -> bool {
        self.work_in_vain < profile.heuristic_patience
    }
}
