//! Parameters and presets, and the files that describe them.

use std::collections::BTreeMap;
use std::ffi::CString;
use std::path::Path;

use russcip::ffi;
use russcip::prelude::*;
use scip_pci::{Error, Options, PciExt, Preset};

use crate::mip::Mip;

/// Every parameter's value and comment, as SCIP writes them.
fn parameters<State>(model: &Model<State>) -> BTreeMap<String, (String, String)> {
    let file = tempfile::NamedTempFile::new().unwrap();
    let path = CString::new(file.path().to_str().unwrap()).unwrap();
    assert_eq!(
        // SAFETY: the model keeps its SCIP alive, and the path outlives the call.
        unsafe { ffi::SCIPwriteParams(model.scip_ptr(), path.as_ptr(), 1, 0) },
        ffi::SCIP_Retcode_SCIP_OKAY
    );
    let entry = |block: &str| {
        let (name, value) = block.lines().last()?.split_once(" = ")?;
        Some((name.to_owned(), (value.to_owned(), block.lines().next()?.trim_start_matches("# ").to_owned())))
    };
    std::fs::read_to_string(file.path()).unwrap().split("\n\n").filter_map(entry).collect()
}

/// Compares a generated part of the repository. `SCIP_PCI_BLESS=1` rewrites it.
fn assert_generated(path: &str, update: impl Fn(&str) -> String) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    let stored = std::fs::read_to_string(&path).unwrap_or_default();
    if std::env::var_os("SCIP_PCI_BLESS").is_some() {
        return std::fs::write(&path, update(&stored)).unwrap();
    }
    assert_eq!(
        stored,
        update(&stored),
        "{} is out of date: run the tests with SCIP_PCI_BLESS=1",
        path.display()
    );
}

#[test]
fn only_the_network_preset_touches_scips_own_parameters() {
    let before = parameters(&Mip::default().model());
    for &preset in Preset::ALL {
        let after = parameters(&Mip::default().with_levels(preset));
        assert_eq!(
            before.iter().any(|(name, value)| after[name] != *value),
            preset == Preset::Network,
            "{preset}"
        );
    }
}

#[test]
fn a_preset_replaces_the_one_before() {
    let switched = Mip::default().with_levels(Preset::Network).set_pci_preset(Preset::Paper).unwrap();
    assert_eq!(parameters(&switched), parameters(&Mip::default().with_levels(Preset::Paper)));
    assert_eq!(switched.pci_options(), Ok(Preset::Paper.options()));
}

#[test]
fn auto_keeps_what_the_user_has_set() {
    let solved = Mip::fctp(8, 1).with_levels(Preset::Auto).set_param("separating/gomory/freq", 3).solve();
    assert_eq!(solved.int_param("separating/gomory/freq"), 3);
    assert_eq!(solved.int_param("separating/zerohalf/freq"), -1);
}

#[test]
fn options_are_set_all_or_not_at_all() {
    let model = Mip::default().with_levels(Preset::Default);
    let mut options = Options::default();
    (options.hull, options.max_classes) = (true, 0);
    // SAFETY: the model keeps its SCIP alive.
    let result = unsafe { scip_pci::raw::set_options(model.scip_ptr().cast(), &options) };
    assert!(matches!(result, Err(Error::Parameter { name, .. }) if name == "separating/pci/maxclasses"));
    assert_eq!(model.pci_options(), Ok(Options::default()));
}

#[test]
fn the_settings_files_match_the_presets() {
    for &preset in Preset::ALL {
        let name = format!("plugins/settings/{preset}.set");
        assert_generated(&name, |_| preset.settings_file());
        let model = Mip::default().with_levels(Preset::Default);
        let path = CString::new(format!("{}/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        assert_eq!(
            // SAFETY: the model keeps its SCIP alive, and the path outlives the call.
            unsafe { ffi::SCIPreadParams(model.scip_ptr(), path.as_ptr()) },
            ffi::SCIP_Retcode_SCIP_OKAY
        );
        let applied = parameters(&Mip::default().with_levels(preset));
        assert_eq!(parameters(&model), applied, "{preset}");
        let mut names = preset
            .settings_file()
            .lines()
            .filter_map(|line| Some(line.split_once(" = ")?.0.to_owned()))
            .collect::<Vec<_>>();
        names.retain(|name| !applied.contains_key(name));
        assert_eq!(names, [""; 0], "{preset} names parameters that SCIP lacks");
    }
}

#[test]
fn the_parameter_reference_matches_the_code() {
    const HEADER: &str = "| Parameter | Default | Meaning |\n| --- | --- | --- |\n";
    let parameters = parameters(&Mip::default().with_levels(Preset::Default));
    let row = |(name, (value, help)): (&String, &(String, String))| {
        Some(format!("| `{}` | {value} | {help} |\n", name.strip_prefix("separating/pci/")?))
    };
    let table: String = parameters.iter().filter_map(row).collect();
    assert_generated("docs/parameters.md", |page| {
        format!("{}{HEADER}{table}", page.split(HEADER).next().unwrap())
    });
}
