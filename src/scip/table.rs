//! Tables in SCIP's statistics, as text and as JSON.

use super::callback::{enter, free, into_data};
use super::error::{Error, c_string, check};
use super::handle::Scip;
use super::sys;

/// A table of counts.
pub trait Table: 'static {
    /// The heading of the table.
    const TITLE: &str;

    /// Each line's label and count. In JSON the label has underscores for spaces.
    fn lines(&self) -> Vec<(String, u64)>;
}

impl Scip<'_> {
    /// Includes a table at this position among SCIP's. Copies of this SCIP do not get it by themselves.
    pub fn include_table<T: Table>(
        self,
        name: &str,
        description: &str,
        position: i32,
        table: T,
    ) -> Result<(), Error> {
        self.require_setup()?;
        let (name, description) = (c_string(name), c_string(description));
        // SAFETY: the stage was checked, SCIP copies both strings, and the data is a `T`.
        check(unsafe {
            sys::SCIPincludeTable(
                self.ptr(),
                name.as_ptr(),
                description.as_ptr(),
                1,
                None,
                Some(free::<T, _>),
                None,
                None,
                None,
                None,
                Some(print::<T>),
                Some(collect::<T>),
                into_data(table),
                position,
                sys::SCIP_STAGE_SOLVING,
            )
        })
    }
}

unsafe extern "C" fn print<T: Table>(
    scip: *mut sys::SCIP,
    table: *mut sys::SCIP_TABLE,
    file: *mut sys::FILE,
) -> sys::SCIP_RETCODE {
    let body = |table: &mut T, _: Scip| {
        let lines: String =
            table.lines().iter().map(|(name, count)| format!("  {name:17}: {count:10}\n")).collect();
        let text = c_string(&format!("{:19}: {:>10}\n{lines}", T::TITLE, "Count"));
        // SAFETY: SCIP passed the file, and the format takes one string.
        unsafe { sys::SCIPinfoMessage(scip, file, c"%s".as_ptr(), text.as_ptr()) };
        Ok(())
    };
    // SAFETY: SCIP passed the pointers, and the data is a `T`.
    unsafe { enter(scip, table, body) }
}

unsafe extern "C" fn collect<T: Table>(
    scip: *mut sys::SCIP,
    table: *mut sys::SCIP_TABLE,
    tree: *mut sys::SCIP_DATATREE,
) -> sys::SCIP_RETCODE {
    let insert = |(name, count): (String, u64)| {
        let name = c_string(&name.replace(' ', "_"));
        // SAFETY: SCIP passed the tree, which copies the name.
        check(unsafe { sys::SCIPinsertDatatreeLong(scip, tree, name.as_ptr(), count as i64) })
    };
    // SAFETY: SCIP passed the pointers, and the data is a `T`.
    unsafe { enter(scip, table, |table: &mut T, _| table.lines().into_iter().try_for_each(insert)) }
}
