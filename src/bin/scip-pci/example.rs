//! `scip-pci example`.

use std::path::PathBuf;

use anyhow::Result;
use scip_pci::internals::io::format::table;
use scip_pci::internals::io::{PendingFile, unwritable};

use crate::output::Results;

macro_rules! sample {
    ($name:literal, $path:literal, $purpose:literal) => {
        Sample { name: $name, text: include_str!(concat!("../../../instances/", $path)), purpose: $purpose }
    };
}

struct Sample {
    name: &'static str,
    text: &'static str,
    purpose: &'static str,
}

const SAMPLES: [Sample; 7] = [
    sample!("towns.csv", "tables/towns.csv", "plants and customers on a map"),
    sample!("lanes.csv", "tables/lanes.csv", "lanes with fixed costs, through depots"),
    sample!("sites.csv", "tables/sites.csv", "their sites"),
    sample!("product-lanes.csv", "tables/product-lanes.csv", "two products that share trucks"),
    sample!("product-sites.csv", "tables/product-sites.csv", "their sites, with sizes and shortage costs"),
    sample!("tableau.csv", "tables/tableau.csv", "a transportation problem as in the textbooks"),
    sample!("transport.txt", "10x10-theta0.2-1.txt", "a fixed charge transportation problem as text"),
];

/// Write the sample tables into a folder
#[derive(clap::Args)]
#[command(after_help = "Examples:
  scip-pci example demo
  scip-pci solve demo/towns.csv --cost-per-km 0.2 --plot map.svg")]
pub struct Args {
    /// Where to write; it is made if it does not exist
    #[arg(default_value = ".")]
    folder: PathBuf,
}

pub fn run(Args { folder }: &Args) -> Result<()> {
    let mut results = Results::claim()?;
    let path = |sample: &Sample| folder.join(sample.name);
    let is_other = |sample: &&Sample| {
        path(sample).exists() && std::fs::read(path(sample)).ok().as_deref() != Some(sample.text.as_bytes())
    };
    if let Some(sample) = SAMPLES.iter().find(is_other) {
        return Err(unwritable(&path(sample), "a different file has that name; choose another folder"));
    }
    std::fs::create_dir_all(folder).map_err(|error| unwritable(folder, error))?;
    let files =
        SAMPLES.iter().map(|sample| PendingFile::create(&path(sample), &[])).collect::<Result<Vec<_>>>()?;
    files.into_iter().zip(&SAMPLES).try_for_each(|(file, sample)| file.write(sample.text))?;
    let rows =
        SAMPLES.each_ref().map(|sample| vec![path(sample).display().to_string(), sample.purpose.into()]);
    let first = path(&SAMPLES[0]);
    results.print(format!(
        "{}\n\nTry: scip-pci solve {} --cost-per-km 0.2 --plot map.svg",
        table(&rows, 2),
        first.display()
    ))
}
