//! An ordinary russcip program with one added line. Usage: solve MODEL

use russcip::prelude::*;
use scip_pci::{PciExt, Preset};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("usage: solve MODEL")?;
    let solved = Model::new()
        .hide_output()
        .include_default_plugins()
        .include_pci_with(Preset::Auto)? // the added line
        .read_prob(&path)
        .map_err(|retcode| format!("cannot read {path}: {retcode:?}"))?
        .solve();

    println!("objective {:.0}, {} cuts applied", solved.obj_val(), solved.pci_statistics()?.applied);
    Ok(())
}
