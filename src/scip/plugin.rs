//! Including the plugin, and the callbacks through which SCIP drives it.
//!
//! SCIP owns the [`Plugin`] through the separator's data pointer and frees it in [`free`]. Every
//! callback borrows it shared, because SCIP may call back into it from an event handler.

use std::cell::{Cell, RefCell};
use std::ffi::{CStr, c_int};
use std::ptr::null_mut;

use super::error::{c_string, check, guard};
use super::handle::Scip;
use super::parameters::Parameter;
use super::round::Run;
use super::search::{self, Search};
use super::settings::Changes;
use super::statistics::{self, Counts};
use super::{Cut, Error, sys};
use crate::options::Value;
use crate::separate::Effort;
use crate::{Family, Options};

const NAME: &CStr = c"pci";
const DESCRIPTION: &CStr = c"partition cover inequalities from rows and sets of rows";
/// Ahead of SCIP's own separators, so that a new round can start before they add dense cuts.
const PRIORITY: c_int = 1000;

pub type Observer = Box<dyn FnMut(&Cut) + Send>;

/// The state of the plugin in one SCIP.
pub struct Plugin {
    pub scip: Scip,
    /// Whether SCIP made it while copying another.
    pub is_copy: bool,
    pub separator: *mut sys::SCIP_SEPA,
    /// In the order of [`Family::ALL`]. They only label rows, which gives each a line of statistics.
    pub families: Vec<*mut sys::SCIP_SEPA>,
    /// In the order of [`Options::PARAMETERS`].
    pub parameters: Vec<Parameter>,
    pub preset_changes: RefCell<Changes>,
    pub auto_changes: RefCell<Changes>,
    /// Built in the first round of a run, and dropped when the run ends.
    pub run: RefCell<Option<Run>>,
    pub effort: RefCell<Effort>,
    pub search: RefCell<Search>,
    pub counts: Cell<Counts>,
    pub observer: RefCell<Option<Observer>>,
}

impl Plugin {
    pub fn include(scip: Scip) -> Result<(), Error> {
        Self::include_as(scip, false)
    }

    fn include_as(scip: Scip, is_copy: bool) -> Result<(), Error> {
        // SAFETY: neither function has preconditions.
        let (built, running) = unsafe { (sys::pciGlueMajorVersion(), sys::SCIPmajorVersion()) };
        if built != running {
            return Err(Error::Version { built, running });
        }
        if !find_separator(scip).is_null() {
            return Err(Error::AlreadyIncluded);
        }
        if ![sys::SCIP_STAGE_INIT, sys::SCIP_STAGE_PROBLEM].contains(&scip.stage()) {
            return Err(Error::TooLate);
        }

        let (s, defaults) = (scip.ptr(), Options::default());
        let separator = include_separator(scip, NAME, DESCRIPTION, defaults.freq, Some(separate))?;
        let declarations = Options::PARAMETERS.iter().zip(defaults.values());
        let plugin = Box::new(Self {
            scip,
            is_copy,
            separator,
            families: Family::ALL
                .iter()
                .map(|&family| include_family(scip, separator, family))
                .collect::<Result<_, _>>()?,
            parameters: declarations
                .map(|(declaration, default)| Parameter::declare(scip, declaration, &default))
                .collect::<Result<_, _>>()?,
            preset_changes: RefCell::default(),
            auto_changes: RefCell::default(),
            run: RefCell::default(),
            effort: RefCell::default(),
            search: RefCell::default(),
            counts: Cell::default(),
            observer: RefCell::default(),
        });
        // SAFETY: the stage allows the setters. SCIP gets the box only once `free` is in place.
        unsafe {
            check(sys::SCIPsetSepaFree(s, separator, Some(free)))?;
            sys::SCIPsepaSetData(separator, Box::into_raw(plugin).cast());
            sys::SCIPsetSepaIsParentsepa(s, separator);
            check(sys::SCIPsetSepaCopy(s, separator, Some(copy)))?;
            check(sys::SCIPsetSepaInit(s, separator, Some(init)))?;
            check(sys::SCIPsetSepaExit(s, separator, Some(exit)))?;
            check(sys::SCIPsetSepaExitsol(s, separator, Some(end_run)))?;
        }
        separate_at_every_depth(scip)?;
        search::include(scip)?;
        statistics::include_table(scip)
    }

    /// Runs `body` on the plugin of this SCIP.
    pub fn with<T>(scip: Scip, body: impl FnOnce(&Self) -> Result<T, Error>) -> Result<T, Error> {
        let separator = find_separator(scip);
        if separator.is_null() {
            return Err(Error::NotIncluded);
        }
        // SAFETY: the separator of this name is ours, and its data is null or the box from `include`.
        body(unsafe { sys::SCIPsepaGetData(separator).cast::<Self>().as_ref() }.ok_or(Error::NotIncluded)?)
    }
}

/// SCIP's default would turn "every depth" into depths 1, 4, 16 and so on. That default cannot be
/// changed, and a reset of the parameters brings it back.
fn separate_at_every_depth(scip: Scip) -> Result<(), Error> {
    let backoff = Parameter::find(scip, "separating/pci/expbackoff")?;
    if backoff.is_default() && !backoff.is_fixed() { backoff.set(&Value::Int(1)) } else { Ok(()) }
}

fn find_separator(scip: Scip) -> *mut sys::SCIP_SEPA {
    // SAFETY: allowed in every stage.
    unsafe { sys::SCIPfindSepa(scip.ptr(), NAME.as_ptr()) }
}

type Execute = Option<
    unsafe extern "C" fn(
        *mut sys::SCIP,
        *mut sys::SCIP_SEPA,
        *mut sys::SCIP_RESULT,
        u32,
        c_int,
    ) -> sys::SCIP_RETCODE,
>;

fn include_separator(
    scip: Scip,
    name: &CStr,
    description: &CStr,
    freq: c_int,
    execute: Execute,
) -> Result<*mut sys::SCIP_SEPA, Error> {
    let mut separator = null_mut();
    // SAFETY: the caller checked the stage, and SCIP copies both strings.
    check(unsafe {
        sys::SCIPincludeSepaBasic(
            scip.ptr(),
            &mut separator,
            name.as_ptr(),
            description.as_ptr(),
            PRIORITY,
            freq,
            1.0,
            0,
            0,
            execute,
            None,
            null_mut(),
        )
    })?;
    Ok(separator)
}

fn include_family(
    scip: Scip,
    parent: *mut sys::SCIP_SEPA,
    family: Family,
) -> Result<*mut sys::SCIP_SEPA, Error> {
    let description =
        c_string(&format!("statistics line of the pci separator's {family} cuts (never runs by itself)"));
    let separator =
        include_separator(scip, &c_string(&line_name(family)), &description, -1, Some(do_nothing))?;
    // SAFETY: both separators belong to this SCIP.
    unsafe { sys::SCIPsetSepaParentsepa(scip.ptr(), separator, parent) };
    Ok(separator)
}

/// The family's line in SCIP's statistics and the start of its rows' names, such as `pci_2pci`.
pub fn line_name(family: Family) -> String {
    format!("pci_{}", family.name().to_lowercase().replace('+', ""))
}

/// The body of a callback: finds the plugin, and lets no error or panic out.
///
/// # Safety
/// `scip` is the pointer that SCIP passed to the callback.
pub unsafe fn callback(
    scip: *mut sys::SCIP,
    body: impl FnOnce(&Plugin) -> Result<(), Error>,
) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP is alive, and waits on this thread for the callback to return.
    guard(|| Plugin::with(unsafe { Scip::new(scip) }?, body))
}

unsafe extern "C" fn copy(target: *mut sys::SCIP, _: *mut sys::SCIP_SEPA) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passes the live target. The copy shares nothing; SCIP copies the parameters.
    guard(|| match Plugin::include_as(unsafe { Scip::new(target) }?, true) {
        Err(Error::AlreadyIncluded) => Ok(()),
        result => result,
    })
}

unsafe extern "C" fn free(_: *mut sys::SCIP, separator: *mut sys::SCIP_SEPA) -> sys::SCIP_RETCODE {
    guard(|| {
        // SAFETY: the data is the box from `include`, and SCIP calls this once, with no callback running.
        unsafe {
            let plugin = Box::from_raw(sys::SCIPsepaGetData(separator).cast::<Plugin>());
            sys::SCIPsepaSetData(separator, null_mut());
            drop(plugin);
        }
        Ok(())
    })
}

unsafe extern "C" fn init(scip: *mut sys::SCIP, _: *mut sys::SCIP_SEPA) -> sys::SCIP_RETCODE {
    let body = |plugin: &Plugin| {
        plugin.counts.take();
        plugin.effort.take();
        plugin.search.take();
        separate_at_every_depth(plugin.scip)?;
        plugin.resolve_auto()
    };
    // SAFETY: SCIP passed the pointer.
    unsafe { callback(scip, body) }
}

unsafe extern "C" fn exit(scip: *mut sys::SCIP, _: *mut sys::SCIP_SEPA) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passed the pointer.
    unsafe { callback(scip, |plugin| plugin.auto_changes.take().undo()) }
}

/// A restart changes variables and rows, so nothing of a run outlives it.
unsafe extern "C" fn end_run(scip: *mut sys::SCIP, _: *mut sys::SCIP_SEPA) -> sys::SCIP_RETCODE {
    let body = |plugin: &Plugin| {
        plugin.run.take();
        Ok(())
    };
    // SAFETY: SCIP passed the pointer.
    unsafe { callback(scip, body) }
}

unsafe extern "C" fn separate(
    scip: *mut sys::SCIP,
    _: *mut sys::SCIP_SEPA,
    result: *mut sys::SCIP_RESULT,
    allow_local: u32,
    depth: c_int,
) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passed both pointers.
    unsafe {
        *result = sys::SCIP_DIDNOTRUN;
        callback(scip, |plugin| plugin.separate(allow_local != 0, depth).map(|outcome| *result = outcome))
    }
}

unsafe extern "C" fn do_nothing(
    _: *mut sys::SCIP,
    _: *mut sys::SCIP_SEPA,
    result: *mut sys::SCIP_RESULT,
    _: u32,
    _: c_int,
) -> sys::SCIP_RETCODE {
    // SAFETY: SCIP passed the pointer.
    unsafe { *result = sys::SCIP_DIDNOTRUN };
    sys::SCIP_OKAY
}
