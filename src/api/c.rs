//! The functions of `plugins/sepa_pci.h`, which documents them. The Python package calls them too.

use std::ffi::{c_char, c_void};

use super::raw;
use crate::UnknownPreset;
use crate::scip::{Error, Retcode, guard, text};

/// `SCIP_PCI_MAXFAMILIES`. It leaves room for more families, so that the struct's size can stay.
const MAX_FAMILIES: usize = 16;

/// `SCIP_PCISTATS`.
#[repr(C)]
pub struct PciStats {
    seconds: f64,
    calls: i64,
    applied: i64,
    knapsack_rows: i64,
    network_rows: i64,
    skipped_rows: i64,
    check_failures: i64,
    found: [i64; MAX_FAMILIES],
}

#[unsafe(no_mangle)]
unsafe extern "C" fn SCIPincludeSepaPci(scip: *mut c_void) -> Retcode {
    // SAFETY: the header asks for a live SCIP.
    guard(|| unsafe { raw::include(scip) })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn SCIPsetPresetSepaPci(scip: *mut c_void, preset: *const c_char) -> Retcode {
    let unknown = |error: UnknownPreset| Error::Argument(error.to_string());
    // SAFETY: the header asks for a live SCIP and a terminated string.
    guard(|| unsafe { raw::set_preset(scip, text(preset).parse().map_err(unknown)?) })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn SCIPgetStatsSepaPci(scip: *mut c_void, stats: *mut PciStats) -> Retcode {
    guard(|| {
        if stats.is_null() {
            return Err(Error::Argument("the statistics pointer is null".into()));
        }
        // SAFETY: the header asks for a live SCIP.
        let statistics = unsafe { raw::statistics(scip) }?;
        let filled = PciStats {
            seconds: statistics.seconds,
            calls: statistics.calls as i64,
            applied: statistics.applied as i64,
            knapsack_rows: statistics.knapsack_rows as i64,
            network_rows: statistics.network_rows as i64,
            skipped_rows: statistics.skipped_rows as i64,
            check_failures: statistics.check_failures as i64,
            found: std::array::from_fn(|family| {
                statistics.found.get(family).map_or(0, |found| found.1 as i64)
            }),
        };
        // SAFETY: the header asks for room for the struct, which need not be initialised.
        unsafe { stats.write(filled) };
        Ok(())
    })
}
