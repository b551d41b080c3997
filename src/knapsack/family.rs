//! The kinds of inequality.

use std::fmt;

/// The rule or method that an inequality came from. Lifting does not change it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Family {
    /// The cover inequality, `p = 1`.
    Ci,
    /// The 2-partition cover inequality (Proposition 1).
    TwoPci,
    /// A 3-partition cover inequality (Proposition 3).
    ThreePci,
    /// A partition into four or more classes (Proposition 4).
    NPci,
    /// The partition by a maximum minimal exclusion set (Proposition 5).
    MmepPci,
    /// The partition into one class more than such a set has items (Proposition 6).
    MmepPlusOnePci,
    /// The most violated 2PCI over all covers: the paper's problem (9) to (16).
    ExactTwoPci,
    /// A cut from exact separation over the knapsack's convex hull.
    Hull,
    /// A rounding cut on the amounts at the boundary of a set of nodes, in the level model.
    Level,
    /// A count of the open arcs that touch a set of nodes, in a network with large amounts.
    Forest,
}

impl Family {
    /// Every family, in the order of the statistics.
    pub const ALL: &'static [Self] = &[
        Self::Ci,
        Self::TwoPci,
        Self::ThreePci,
        Self::NPci,
        Self::MmepPci,
        Self::MmepPlusOnePci,
        Self::ExactTwoPci,
        Self::Hull,
        Self::Level,
        Self::Forest,
    ];

    /// The families that are inequalities of 0-1 knapsacks.
    pub(crate) const OF_KNAPSACKS: &'static [Self] = Self::ALL.split_at(8).0;

    /// The name in tables and JSON, such as `2PCI`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ci => "CI",
            Self::TwoPci => "2PCI",
            Self::ThreePci => "3PCI",
            Self::NPci => "nPCI",
            Self::MmepPci => "MMEpPCI",
            Self::MmepPlusOnePci => "MMEp+1PCI",
            Self::ExactTwoPci => "exact2PCI",
            Self::Hull => "hull",
            Self::Level => "level",
            Self::Forest => "forest",
        }
    }

    /// The family of a surplus-based partition into `p` classes.
    pub(crate) fn with_classes(p: u32) -> Self {
        match p {
            1 => Self::Ci,
            2 => Self::TwoPci,
            3 => Self::ThreePci,
            _ => Self::NPci,
        }
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
