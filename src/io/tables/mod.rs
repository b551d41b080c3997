//! Networks in the user's own tables: lists of lanes and sites, or tableaux, in CSV files or workbooks.
//!
//! Files become sheets of cells (`files`), and a sheet is cut into tables (`layout`). Each table that is used
//! (`choice`) becomes records, whatever its layout. The records become sites and lanes, and those a network (`checks`).
//! Each error names the file, the row and the cause.

mod block;
mod checks;
mod choice;
mod delimited;
mod distances;
mod draft;
mod encoding;
mod ends;
mod files;
mod frame;
mod grid;
mod grids;
mod header;
mod lane_list;
mod lanes;
mod layout;
mod list;
mod name_index;
mod numbers;
mod properties;
mod records;
mod sheet;
mod site_list;
mod sites;
mod tableau;
mod titles;
mod unused;
mod values;
mod vector;
mod workbook;

use std::io::Read;
use std::path::Path;

use distances::Rate;
pub use encoding::encoding_named;
use encoding_rs::Encoding;
pub use files::{EXTENSIONS, in_folder};
use layout::Kind;
pub use numbers::Decimal;
pub use sheet::Messages;

use super::network::Network;
use super::text;

pub struct Options<'a> {
    /// The files that hold only sites. They replace a workbook's sheet `sites`.
    pub sites: &'a [&'a Path],
    pub decimal: Option<Decimal>,
    /// The code page of files that are not in Unicode. Without it, one is guessed.
    pub encoding: Option<&'static Encoding>,
    /// The cost of moving one unit one kilometre, where the tables give none.
    pub cost_per_km: Option<f64>,
}

/// There must be at least one path.
pub fn read(paths: &[&Path], options: &Options, messages: &mut Messages) -> Result<Network, String> {
    let of_sites: Vec<&Path> = options.sites.iter().copied().filter(|path| !paths.contains(path)).collect();
    let files = files::open(&[paths, &of_sites].concat(), options.encoding, messages)?;
    let has_rate = options.cost_per_km.is_some();
    let mut tables = choice::read(&files, of_sites.len(), options.decimal, has_rate, messages)?;
    let mut places: Vec<&str> = tables
        .sites
        .iter()
        .filter(|table| table.records.iter().any(|own| own.side.is_none() || !own.values.is_empty()))
        .map(|table| &*table.sheet.place)
        .collect();
    places.dedup();
    let places = if places.is_empty() { files[0].path.clone() } else { places.join(" or ") };
    ends::check_pair(&tables.lanes)?;
    let sites = sites::Sites::new(tables.sites, &tables.lanes, has_rate)?;
    tables.lanes.iter_mut().for_each(|table| ends::orient(table, &sites));
    let ends = ends::resolve(&tables.lanes, &sites, &places)?;
    let rate = options.cost_per_km.map(|per_km| Rate::new(per_km, &sites, &tables.lanes, &ends));
    let mut lanes =
        lanes::Lanes::new(&tables.lanes, &ends, &sites, rate.as_ref(), messages)?.finish(messages)?;
    if let Some(rate) = &rate {
        rate.complete(&sites, &mut lanes, messages)?;
        if !rate.has_priced() {
            messages
                .warnings
                .push("--cost-per-km is not used, since the tables give every lane its unit cost".into());
        }
    }
    checks::network(sites, lanes, &places, messages)
}

/// Whether a file that was taken for something else has the titles of a table.
pub fn resembles(path: &Path) -> bool {
    const START: u64 = 1 << 20;
    let mut bytes = Vec::new();
    let is_table = |block: &block::Block| match layout::kind(block) {
        Kind::Grid(grid) => grid.has_margins(),
        kind => matches!(kind, Kind::Lanes),
    };
    // A pipe can be read only once.
    path.is_file()
        && text::open(path).and_then(|file| file.take(START).read_to_end(&mut bytes)).is_ok()
        && delimited::read(String::new(), "", &text::decode(&bytes))
            .is_ok_and(|sheet| layout::blocks(&sheet).iter().any(is_table))
}
