//! What the separator did, for programs and for SCIP's statistics.

use std::ptr::null_mut;

use super::error::{c_string, check};
use super::handle::Scip;
use super::plugin::{Plugin, callback};
use super::{Error, sys};
use crate::Family;
use crate::extract::RoundedNetwork;

/// Right after SCIP's table of separators.
const TABLE_POSITION: i32 = 9001;

/// What the separator did in the current or last solve.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The time spent separating.
    pub seconds: f64,
    /// The rounds that it ran.
    pub calls: u64,
    /// How often SCIP put one of its cuts into the LP, directly or from the pool.
    pub applied: u64,
    /// The cuts that it gave SCIP, for each family in the order of [`Family::ALL`].
    pub found: Vec<(Family, u64)>,
    /// The rows that it could use, in the run that had most.
    pub knapsack_rows: u64,
    /// Those of them that are nodes of a network.
    pub network_rows: u64,
    /// The rows longer than `separating/pci/maxrowlength`.
    pub skipped_rows: u64,
    /// The cuts that removed the solution in `separating/pci/checksol`.
    pub check_failures: u64,
}

impl Statistics {
    /// The cuts found, over all families.
    pub fn total_found(&self) -> u64 {
        self.found.iter().map(|&(_, count)| count).sum()
    }
}

/// The figures that SCIP does not keep for us.
#[derive(Debug, Default, Clone, Copy)]
pub struct Counts {
    knapsack_rows: u64,
    network_rows: u64,
    skipped_rows: u64,
    pub check_failures: u64,
    pub rows_made: u64,
}

impl Counts {
    pub fn record_structure(&mut self, network: &RoundedNetwork) {
        self.knapsack_rows = self.knapsack_rows.max(network.nodes.len() as u64);
        self.network_rows = self.network_rows.max(network.linked_nodes as u64);
        self.skipped_rows = self.skipped_rows.max(network.skipped_rows as u64);
    }

    pub fn has_network(self) -> bool {
        self.network_rows > 0
    }

    fn named(self) -> [(&'static str, u64); 4] {
        [
            ("knapsack rows", self.knapsack_rows),
            ("network rows", self.network_rows),
            ("skipped rows", self.skipped_rows),
            ("check failures", self.check_failures),
        ]
    }
}

impl Plugin {
    /// SCIP's own counters are used where it has them, since it merges those of concurrent solvers.
    pub fn statistics(&self) -> Statistics {
        let Counts { knapsack_rows, network_rows, skipped_rows, check_failures, .. } = self.counts.get();
        // SAFETY: separators live as long as their SCIP, and their counters can be read in every stage.
        unsafe {
            let found = self.families.iter().map(|&family| sys::SCIPsepaGetNCutsAddedDirect(family) as u64);
            Statistics {
                seconds: sys::SCIPsepaGetTime(self.separator),
                calls: sys::SCIPsepaGetNCalls(self.separator) as u64,
                applied: sys::SCIPsepaGetNCutsApplied(self.separator) as u64,
                found: Family::ALL.iter().copied().zip(found).collect(),
                knapsack_rows,
                network_rows,
                skipped_rows,
                check_failures,
            }
        }
    }
}

/// Only while plugins can be included.
pub fn include_table(scip: Scip) -> Result<(), Error> {
    let (name, description) = (c"pci".as_ptr(), c"rows that the pci separator reads".as_ptr());
    // SAFETY: the caller checked the stage. The separator's copy callback includes the table again.
    check(unsafe {
        sys::SCIPincludeTable(
            scip.ptr(),
            name,
            description,
            1,
            None,
            None,
            None,
            None,
            None,
            None,
            Some(print),
            Some(collect),
            null_mut(),
            TABLE_POSITION,
            sys::SCIP_STAGE_SOLVING,
        )
    })
}

unsafe extern "C" fn print(
    scip: *mut sys::SCIP,
    _: *mut sys::SCIP_TABLE,
    file: *mut sys::FILE,
) -> sys::SCIP_RETCODE {
    let body = |plugin: &Plugin| {
        let lines = plugin.counts.get().named().map(|(name, count)| format!("  {name:17}: {count:10}\n"));
        let table = c_string(&format!("{:19}: {:>10}\n{}", "PCI Separator", "Count", lines.concat()));
        // SAFETY: SCIP passed the file, and the format takes one string.
        unsafe { sys::SCIPinfoMessage(scip, file, c"%s".as_ptr(), table.as_ptr()) };
        Ok(())
    };
    // SAFETY: SCIP passed the pointer.
    unsafe { callback(scip, body) }
}

unsafe extern "C" fn collect(
    scip: *mut sys::SCIP,
    _: *mut sys::SCIP_TABLE,
    tree: *mut sys::SCIP_DATATREE,
) -> sys::SCIP_RETCODE {
    let insert = |(name, count): (&str, u64)| {
        // SAFETY: SCIP passed the tree, which copies the name.
        check(unsafe {
            sys::SCIPinsertDatatreeLong(scip, tree, c_string(&name.replace(' ', "_")).as_ptr(), count as i64)
        })
    };
    // SAFETY: SCIP passed the pointer.
    unsafe { callback(scip, |plugin| plugin.counts.get().named().into_iter().try_for_each(insert)) }
}
