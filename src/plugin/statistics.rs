//! What the separator did, for programs and for SCIP's statistics.

use std::rc::Rc;

use super::shared::{AssignmentStatistics, Counts, LevelStatistics, SEPARATOR, Shared, line_name};
use super::trial::Verdict;
use crate::Family;
use crate::scip::{Error, Scip, Table};

/// Right after SCIP's table of separators.
const TABLE_POSITION: i32 = 9001;

/// What the separator and our searches did in the current or last solve.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The time spent in them.
    pub seconds: f64,
    /// The rounds of cuts that they ran.
    pub calls: u64,
    /// How often one of their cuts entered an LP, directly or from SCIP's pool.
    pub applied: u64,
    /// The cuts found, for each family in the order of [`Family::ALL`].
    pub found: Vec<(Family, u64)>,
    /// The rows that they could use, in the run that had most.
    pub knapsack_rows: u64,
    /// Those of them that are nodes of a network.
    pub network_rows: u64,
    /// The rows longer than `separating/pci/maxrowlength`.
    pub skipped_rows: u64,
    /// The cuts that removed the solution in `separating/pci/checksol`.
    pub check_failures: u64,
    /// Whether the separator added no further cuts because they did not move the root's bound.
    pub is_withdrawn: bool,
    /// Whether SCIP accepted a solution that beats the bound of one of our searches. The result may then
    /// not be optimal.
    pub is_contradicted: bool,
    /// The level model's own figures, if it ran.
    pub levels: Option<LevelStatistics>,
    /// Those of the assignment search, if it ran.
    pub assignment: Option<AssignmentStatistics>,
}

impl Statistics {
    /// The cuts found, over all families.
    pub fn total_found(&self) -> u64 {
        self.found.iter().map(|&(_, count)| count).sum()
    }
}

/// SCIP's own counters are used where it has them.
pub fn statistics(scip: Scip) -> Result<Statistics, Error> {
    let shared = Shared::of(scip)?;
    shared.settle_credit(scip);
    let Counts {
        knapsack_rows,
        network_rows,
        skipped_rows,
        check_failures,
        levels,
        assignment,
        is_contradicted,
        ..
    } = shared.counts();
    let (seconds, rounds, cuts, forests) =
        levels.map_or((0.0, 0, 0, 0), |own| (own.seconds, own.rounds, own.cuts, own.forest_cuts));
    let all = scip.separator_counts(SEPARATOR)?;
    let found = |&family: &Family| match family {
        Family::Level => Ok((family, cuts - forests)),
        Family::Forest => Ok((family, forests + scip.separator_counts(&line_name(family))?.added)),
        _ => Ok((family, scip.separator_counts(&line_name(family))?.added)),
    };
    Ok(Statistics {
        seconds: all.seconds + seconds + assignment.map_or(0.0, |own| own.seconds),
        calls: all.calls + rounds,
        applied: all.applied + cuts,
        found: Family::ALL.iter().map(found).collect::<Result<_, Error>>()?,
        knapsack_rows,
        network_rows,
        skipped_rows,
        check_failures,
        is_withdrawn: shared.ledger().verdict == Verdict::Withdrawn,
        is_contradicted,
        levels,
        assignment,
    })
}

pub fn include(scip: Scip, shared: &Rc<Shared>) -> Result<(), Error> {
    scip.include_table("pci", "rows that the pci separator reads", TABLE_POSITION, Rows(Rc::clone(shared)))
}

struct Rows(Rc<Shared>);

impl Table for Rows {
    const TITLE: &str = "PCI Separator";

    fn lines(&self) -> Vec<(&'static str, u64)> {
        let counts = self.0.counts();
        let mut lines = vec![
            ("knapsack rows", counts.knapsack_rows),
            ("network rows", counts.network_rows),
            ("skipped rows", counts.skipped_rows),
            ("check failures", counts.check_failures),
        ];
        if let Some(LevelStatistics { levels, cuts, forest_cuts, cutoffs, nodes, iterations, .. }) =
            counts.levels
        {
            let names = [
                "levels",
                "level cuts",
                "level forest cuts",
                "level cutoffs",
                "level nodes",
                "level iterations",
            ];
            lines.extend(names.into_iter().zip([levels, cuts, forest_cuts, cutoffs, nodes, iterations]));
        }
        if let Some(AssignmentStatistics { cutoffs, nodes, iterations, .. }) = counts.assignment {
            lines.extend(
                ["assign cutoffs", "assign nodes", "assign iterations"]
                    .into_iter()
                    .zip([cutoffs, nodes, iterations]),
            );
        }
        lines
    }
}
