//! Counts of the cuts that entered an LP.

use super::LevelCut;

#[derive(Debug, Clone, Copy, Default)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Tally {
    pub cuts: u64,
    pub forest_cuts: u64,
    /// The rounds that found any cut.
    pub rounds: u64,
}

impl Tally {
    pub fn count(&mut self, cut: &LevelCut) {
        self.cuts += 1;
        self.forest_cuts += u64::from(matches!(cut, LevelCut::Forest(_)));
    }

    /// Counts all the cuts as found in one round.
    pub fn as_round(self) -> Self {
        Self { rounds: (self.cuts > 0).into(), ..self }
    }
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.cuts += other.cuts;
        self.forest_cuts += other.forest_cuts;
        self.rounds += other.rounds;
    }
}
