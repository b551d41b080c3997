//! Which of the tables in the user's files make the network, and a warning for each that does not.

use std::collections::BTreeSet;

use super::block::Block;
use super::files::File;
use super::grid::{ACROSS, DOWN, Grid};
use super::grids::{self, Content};
use super::layout::{self, Kind};
use super::numbers::{Decimal, Numbers, holds_value};
use super::records::{LaneTable, SiteTable};
use super::sheet::{Messages, quoted};
use super::titles::Title;
use super::{lane_list, site_list, unused};

/// The records of all tables that are used.
#[derive(Default)]
pub struct Tables<'a> {
    pub lanes: Vec<LaneTable<'a>>,
    pub sites: Vec<SiteTable<'a>>,
}

struct Found<'a> {
    file: &'a File,
    /// Whether the user passed its file as a table of sites.
    is_for_sites: bool,
    block: Block<'a>,
    kind: Kind<'a>,
}

struct Chooser<'a, 'm> {
    found: &'m [Found<'a>],
    is_used: Vec<bool>,
    decimal: Option<Decimal>,
    has_rate: bool,
    tables: Tables<'a>,
    messages: &'m mut Messages,
}

/// The last `for_sites` of the files hold only sites. `has_rate` says whether there is a cost for each kilometre.
pub fn read<'a>(
    files: &'a [File],
    for_sites: usize,
    decimal: Option<Decimal>,
    has_rate: bool,
    messages: &mut Messages,
) -> Result<Tables<'a>, String> {
    let mut found = find(files, for_sites, messages)?;
    if !found.iter().any(|own| matches!(own.kind, Kind::Lanes)) {
        find_grids_among_lists(&mut found);
    }
    if !has_rate && !found.iter().any(Found::may_hold_lanes) {
        find_lanes_after_all(&mut found, for_sites > 0);
    }
    let is_used = vec![false; found.len()];
    let mut chooser =
        Chooser { found: &found, is_used, decimal, has_rate, tables: Tables::default(), messages };
    chooser.read_lane_lists()?;
    let mut ends = BTreeSet::new();
    add_ends(&mut ends, &chooser.tables.lanes);
    let lists = chooser.tables.lanes.len();
    chooser.read_grids(&ends)?;
    add_ends(&mut ends, &chooser.tables.lanes[lists..]);
    chooser.read_site_lists(&ends)?;
    chooser.require_both(files)?;
    chooser.warn_of_the_rest(files);
    Ok(chooser.tables)
}

/// Adds the names at the ends of these tables' lanes.
fn add_ends<'a>(ends: &mut BTreeSet<&'a str>, tables: &[LaneTable<'a>]) {
    ends.extend(tables.iter().flat_map(|table| &table.records).flat_map(|record| record.ends));
}

fn find<'a>(files: &'a [File], for_sites: usize, messages: &mut Messages) -> Result<Vec<Found<'a>>, String> {
    let mut found = Vec::new();
    for (index, file) in files.iter().enumerate() {
        let is_for_sites = index + for_sites >= files.len();
        let blocks: Vec<Block> = file.sheets.iter().flat_map(layout::blocks).collect();
        if blocks.is_empty() {
            return Err(format!("{}: it is empty", file.path));
        } else if files.len() - for_sites > 1 && blocks.iter().any(lane_list::is_plan) {
            messages.notes.push(format!("{}: this is a plan, and is not read", file.path));
            continue;
        }
        for block in blocks {
            let is_replaced = for_sites > 0
                && !is_for_sites
                && file.is_workbook
                && block.sheet.name.eq_ignore_ascii_case("sites");
            if is_replaced {
                continue;
            }
            let kind = match layout::kind(&block) {
                Kind::Lanes if is_for_sites && !file.is_workbook => {
                    return Err(format!(
                        "{}: this is a table of lanes, but --sites takes the sites",
                        file.path
                    ));
                }
                Kind::Lanes if is_for_sites => Kind::Unknown,
                // Without any sign, a file's only table of numbers may be anything.
                Kind::Grid(grid)
                    if files.len() == 1
                        && file.sheets.len() == 1
                        && block.is_alone
                        && grid.caption.is_none()
                        && !grid.has_margins() =>
                {
                    Kind::Unknown
                }
                kind => kind,
            };
            found.push(Found { file, is_for_sites, block, kind });
        }
    }
    Ok(found)
}

/// A list of sites is a tableau after all if its other columns are called as the sites of another table.
fn find_grids_among_lists(found: &mut [Found]) {
    for index in 0..found.len() {
        let own = &found[index];
        if !matches!(own.kind, Kind::Sites)
            || own.is_for_sites
            || site_list::other_numbers(&site_list::list(&own.block)) == 0
        {
            continue;
        }
        let Some(grid) = Grid::find(&own.block).filter(Grid::has_lanes) else { continue };
        let others =
            found.iter().filter(|other| !std::ptr::eq(*other, own) && !matches!(other.kind, Kind::Unknown));
        let names = others.flat_map(|other| other.block.rows.iter().enumerate()).flat_map(|(place, row)| {
            // Names stand at the start of a row, or across the top.
            row.cells.iter().take(if place < 2 { usize::MAX } else { 1 })
        });
        let names: BTreeSet<&str> = names.map(|cell| cell.text.as_str()).collect();
        let sinks = &grid.sites[ACROSS];
        if 2 * sinks.iter().filter(|line| names.contains(&*line.name.text)).count() > sinks.len() {
            found[index].kind = Kind::Grid(Box::new(grid));
        }
    }
}

/// Without any lanes, a table that was taken for something else must be them. Reading it names what it lacks.
fn find_lanes_after_all(found: &mut [Found], has_sites_file: bool) {
    for own in found.iter_mut().filter(|own| !own.is_for_sites) {
        let is_stated = own.is_named("lanes")
            || (has_sites_file && !own.file.is_workbook && !matches!(own.kind, Kind::Sites));
        if lane_list::has_ends(&own.block) || (is_stated && own.block.is_alone) {
            own.kind = Kind::Lanes;
        }
    }
}

impl Found<'_> {
    fn is_named(&self, name: &str) -> bool {
        self.block.sheet.name.eq_ignore_ascii_case(name)
    }

    fn may_hold_lanes(&self) -> bool {
        match &self.kind {
            Kind::Lanes => true,
            Kind::Grid(grid) if grid.has_lanes() && !self.is_for_sites => {
                !grid.margins[DOWN].is_empty() || !lane_list::has_ends(&self.block)
            }
            _ => false,
        }
    }

    /// Whether the table only adds to another that goes by this name, or that the user passed as the sites.
    fn is_beside(&self, other: &Self, name: &str) -> bool {
        let is_main = |own: &Self| own.is_named(name) || (own.is_for_sites && !own.file.is_workbook);
        self.file.is_workbook
            && !is_main(self)
            && is_main(other)
            && (other.is_for_sites || std::ptr::eq(self.file, other.file))
    }
}

impl<'a> Chooser<'a, '_> {
    /// Reads a table. One that stands beside the main table is used only if it `adds` to that without a mistake, since
    /// a workbook often keeps older versions.
    fn attempt<T>(
        &mut self,
        index: usize,
        adds: Option<impl Fn(&T) -> bool>,
        read: impl FnOnce(&mut Messages) -> Result<T, String>,
    ) -> Result<Option<T>, String> {
        let mut own = Messages::default();
        let table = read(&mut own);
        if adds.is_some_and(|adds| !table.as_ref().is_ok_and(adds)) {
            return Ok(None);
        }
        self.messages.notes.append(&mut own.notes);
        self.messages.warnings.append(&mut own.warnings);
        self.is_used[index] = true;
        table.map(Some)
    }

    /// Returns the tables of a kind, each with whether it stands beside a main one. The main ones come first.
    fn ordered(&self, is_wanted: fn(&Kind) -> bool, name: &str) -> Vec<(bool, usize)> {
        let all = || self.found.iter().enumerate().filter(|own| is_wanted(&own.1.kind));
        let mut order: Vec<_> =
            all().map(|(index, own)| (all().any(|other| own.is_beside(other.1, name)), index)).collect();
        order.sort_unstable();
        order
    }

    fn lane_titles(&self) -> Vec<Title> {
        self.tables.lanes.iter().flat_map(|table| &table.titles).copied().collect()
    }

    fn read_lane_lists(&mut self) -> Result<(), String> {
        for (is_beside, index) in self.ordered(|kind| matches!(kind, Kind::Lanes), "lanes") {
            let (block, decimal, has_rate, known) =
                (&self.found[index].block, self.decimal, self.has_rate, self.lane_titles());
            let adds = |table: &LaneTable| {
                !table.titles.is_empty() && table.titles.iter().all(|title| !known.contains(title))
            };
            let table = self.attempt(index, is_beside.then_some(adds), |messages| {
                lane_list::read(block, decimal, has_rate, messages)
            })?;
            self.tables.lanes.extend(table);
        }
        Ok(())
    }

    fn read_grids(&mut self, ends: &BTreeSet<&str>) -> Result<(), String> {
        let found = self.found;
        let indexed = found.iter().enumerate().filter_map(|(index, own)| match &own.kind {
            Kind::Grid(grid) => Some((index, &**grid)),
            _ => None,
        });
        let (indices, grids): (Vec<usize>, Vec<&Grid>) = indexed.unzip();
        let contents = grids::contents(&grids, ends, self.has_rate);
        let mut all: Vec<_> =
            indices.into_iter().zip(&grids).zip(contents).filter(|own| own.1 != Content::Unused).collect();
        // The sites and lanes keep the order that they have among the unit costs.
        all.sort_by_key(|own| own.1 != Content::Lanes(Title::UnitCost));
        let known = self.lane_titles();
        for &((index, grid), content) in &all {
            if self.is_superseded(&found[index], content, &known) {
                continue;
            }
            let neighbours =
                all.iter().map(|own| own.0.1).filter(|other| std::ptr::eq(other.sheet, grid.sheet));
            let numbers =
                Numbers::new(grid.sheet, neighbours.flat_map(|other| other.numeric_cells()), self.decimal);
            grid.check(self.messages)?;
            self.is_used[index] = true;
            if let Content::Sites(title) = content {
                self.tables.sites.push(grid.site_records(title, numbers, self.messages)?);
                continue;
            }
            self.tables.sites.push(grid.margin_records(numbers, self.messages)?);
            if let Content::Lanes(title) = content {
                self.tables.lanes.push(grid.lane_records(title, numbers, self.messages)?);
            }
            self.say_how_read(grid, content);
        }
        Ok(())
    }

    /// Whether a grid says again what the main lists do. `of_lanes` has the titles in the lists of lanes.
    fn is_superseded(&self, own: &Found, content: Content, of_lanes: &[Title]) -> bool {
        let has_lanes = |other: &Found| matches!(other.kind, Kind::Lanes) && own.is_beside(other, "lanes");
        let has_sites = |other: &Found| {
            let list = site_list::list(&other.block);
            let is_repeated =
                if let Content::Sites(title) = content { site_list::has(&list, title) } else { true };
            is_repeated && site_list::is_complete(&list)
        };
        match content {
            Content::Lanes(title) => {
                own.is_for_sites || (of_lanes.contains(&title) && self.found.iter().any(has_lanes))
            }
            _ => self
                .found
                .iter()
                .filter(|other| matches!(other.kind, Kind::Sites) && own.is_beside(other, "sites"))
                .any(has_sites),
        }
    }

    fn say_how_read(&mut self, grid: &Grid, content: Content) {
        let at_header = |cause: &str| grid.sheet.at_row(grid.header.number, cause);
        if content == Content::Margins && grid.has_lanes() {
            let cause = "only the supplies and demands of this tableau are used, and the plan ignores its other numbers";
            self.messages.warnings.push(at_header(cause));
        } else if content == Content::Lanes(Title::UnitCost)
            && grid.caption.is_none_or(|own| own.title != Title::UnitCost)
        {
            self.messages
                .notes
                .push(at_header("this tableau has no caption, and is read as the cost of each unit"));
        }
    }

    fn read_site_lists(&mut self, ends: &BTreeSet<&str>) -> Result<(), String> {
        let decimal = self.decimal;
        let titles = |table: &SiteTable| -> BTreeSet<Title> {
            table.records.iter().flat_map(|own| &own.values).map(|own| own.title).collect()
        };
        let mut known = BTreeSet::new();
        for (is_beside, index) in self.ordered(|kind| matches!(kind, Kind::Sites | Kind::Vector(_)), "sites")
        {
            let Found { block, kind, .. } = &self.found[index];
            let is_complete = known.contains(&Title::Demand)
                && (known.contains(&Title::Supply) || known.contains(&Title::Capacity));
            let adds = |table: &SiteTable| {
                !matches!(kind, Kind::Vector(vector) if !vector.is_certain)
                    && titles(table).is_disjoint(&known)
                    && table.records.iter().any(|own| ends.is_empty() || ends.contains(own.name))
            };
            let table =
                self.attempt(index, (is_beside && is_complete).then_some(adds), |messages| match kind {
                    Kind::Vector(vector) => vector.read(block, decimal, messages),
                    _ => site_list::read(block, ends, decimal, messages),
                })?;
            known.extend(table.iter().filter(|_| !is_beside).flat_map(titles));
            self.tables.sites.extend(table);
        }
        Ok(())
    }

    fn require_both(&self, files: &[File]) -> Result<(), String> {
        let file = &files[0];
        let lacks_sheet = |name: &str| {
            let names: Vec<String> = file.sheets.iter().map(|sheet| quoted(&sheet.name)).collect();
            format!("there is no sheet `{name}`, only {}", names.join(", "))
        };
        let stated = self.found.iter().find(|own| own.is_for_sites || own.is_named("sites"));
        let cause = match (self.tables.lanes.is_empty() && !self.has_rate, self.tables.sites.is_empty()) {
            (false, false) => return Ok(()),
            (_, true) if stated.is_some() => {
                let place = stated.map_or(&file.path, |own| &own.block.sheet.place);
                return Err(format!("{place}: found no header of a table of sites, such as `name`, `supply`, `demand`"));
            }
            (false, true) if self.tables.lanes.is_empty() => "found no table of sites with `name`, `latitude` and `longitude`".into(),
            (false, true) if file.is_workbook => lacks_sheet("sites"),
            (false, true) => "this is a table of lanes; pass the table of sites (name, supply, demand) with --sites FILE".into(),
            (true, _) if file.is_workbook => lacks_sheet("lanes") + "; if the sites have a latitude and a longitude, pass --cost-per-km",
            (true, false) => "this is a table of sites; give the table of lanes as the file, and this one with --sites, or \
                              pass --cost-per-km if it has a latitude and a longitude".into(),
            (true, true) => "found neither a header with `from`, `to` and `unit cost`, nor a tableau of costs with a row for \
                             each source and a column for each sink".into(),
        };
        Err(format!("{}: {cause}", file.path))
    }

    fn warn_of_the_rest(&mut self, files: &[File]) {
        let mut unused_files = Vec::new();
        for file in files {
            let mut names = Vec::new();
            for sheet in &file.sheets {
                let own = || {
                    self.found.iter().zip(&self.is_used).filter(|own| std::ptr::eq(own.0.block.sheet, sheet))
                };
                let mut rest = own().filter(|own| !own.1).map(|own| &own.0.block);
                if own().any(|own| *own.1) {
                    rest.for_each(|block| unused::check_block(sheet, &block.rows, self.messages));
                } else if rest.any(|block| block.rows.iter().flat_map(|row| row.cells).any(holds_value)) {
                    if file.is_workbook { names.push(&*sheet.name) } else { unused_files.push(&*file.path) }
                }
            }
            unused::warn_of_sheets(Some(&file.path), &names, self.messages);
        }
        unused::warn_of_sheets(None, &unused_files, self.messages);
    }
}
