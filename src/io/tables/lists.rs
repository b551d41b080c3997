//! A network as a table of sites and a table of lanes.

use std::collections::BTreeMap;

use super::header::{
    CAPACITY, DEMAND, FIXED_COST, FROM, Layout, NAME, SUPPLY, TO, TOTAL, Title, UNIT_COST, other_basis,
};
use super::name_index::NameIndex;
use super::network::{Network, Site};
use super::numbers::{Decimal, Numbers, is_dash, is_number, is_unlimited};
use super::sheet::{Cell, Messages, Row, Sheet, quoted};
use super::stored::{Area, Content};
use super::unused::{self, Subject};
use crate::io::formulation::Lane;

pub const LANE_LAYOUT: Layout =
    Layout { kind: "lanes", required: &[FROM, TO, UNIT_COST, FIXED_COST], optional: &[CAPACITY] };
pub const SITE_LAYOUT: Layout = Layout { kind: "sites", required: &[NAME, SUPPLY, DEMAND], optional: &[] };
/// The columns that name sites. All others hold numbers.
const NAMES: [Title; 3] = [FROM, TO, NAME];

pub fn read(
    lanes: &Sheet,
    sites: &Sheet,
    decimal: Option<Decimal>,
    messages: &mut Messages,
) -> Result<Network, String> {
    let lanes = List::new(lanes, &LANE_LAYOUT, decimal)?;
    let mut sites = List::new(sites, &SITE_LAYOUT, decimal)?;
    sites.drop_totals(&lanes);
    lanes.check_stored_values(messages)?;
    sites.check_stored_values(messages)?;
    lanes.check_unused(Subject::Lanes, messages)?;
    sites.check_unused(Subject::Sites, messages)?;
    warn_of_cost_bases(&lanes, messages);
    let mut network = Network::default();
    let names = read_sites(&sites, &mut network)?;
    read_lanes(&lanes, &names, &sites.sheet.place, &mut network, messages)?;
    check_capacity_as_supply(&sites, &network, messages)?;
    network.check(sites.sheet)?;
    Ok(network)
}

fn read_sites(list: &List, network: &mut Network) -> Result<NameIndex, String> {
    let mut names = NameIndex::default();
    for &row in &list.rows {
        let name = &list.required(row, NAME)?.text;
        if let Some(first) = names.position(name) {
            let (name, first) = (quoted(name), network.sites[first].row);
            let cause = format!("the site {name} is listed twice, first in row {first}");
            return Err(list.sheet.at_row(row.number, cause));
        }
        names.add(name).map_err(|cause| list.sheet.at_row(row.number, cause))?;
        let amount = |title| list.optional_number(row, title).map(Option::unwrap_or_default);
        let (supply, demand) = (amount(SUPPLY)?, amount(DEMAND)?);
        network.sites.push(Site { name: name.clone(), supply, demand, row: row.number });
    }
    Ok(names)
}

fn read_lanes(
    list: &List,
    names: &NameIndex,
    sites_place: &str,
    network: &mut Network,
    messages: &mut Messages,
) -> Result<(), String> {
    let (mut first_rows, mut repeats) = (BTreeMap::new(), Vec::new());
    for &row in &list.rows {
        let error = |cause: String| list.sheet.at_row(row.number, cause);
        let site = |title| {
            let name = &list.required(row, title)?.text;
            names.find(name).ok_or_else(|| {
                error(format!("the site {} is unknown: it is not in {sites_place}", quoted(name)))
            })
        };
        let (from, to) = (site(FROM)?, site(TO)?);
        if from == to {
            let name = quoted(&network.sites[from].name);
            return Err(error(format!("the lane leads from {name} to itself")));
        }
        let cost = |title: Title| list.numbers.read(row.number, list.required(row, title)?, title.name);
        let has_no_limit = list.cell(row, CAPACITY).is_some_and(is_unlimited);
        let capacity = if has_no_limit { None } else { list.optional_number(row, CAPACITY)? };
        let (unit_cost, fixed_cost) = (cost(UNIT_COST)?, cost(FIXED_COST)?);
        let capacity = capacity.unwrap_or(f64::INFINITY);
        network.add(Lane { from, to, unit_cost, fixed_cost, capacity }).map_err(error)?;
        let first = *first_rows.entry((from, to)).or_insert(row.number);
        repeats.extend((first != row.number).then_some((row.number, first)));
    }
    if let Some(&(row, first)) = repeats.first() {
        let cause = format!(
            "this lane joins the same sites as that in row {first}, and either or both may be used (such rows: {})",
            repeats.len()
        );
        messages.warnings.push(list.sheet.at_row(row, cause));
    }
    Ok(())
}

/// A title's brackets are taken for a unit and passed over, yet `(per truck)` or `(EUR/km)` changes the model.
fn warn_of_cost_bases(lanes: &List, messages: &mut Messages) {
    for (cost, reading) in
        [(UNIT_COST, "for each unit on the whole lane"), (FIXED_COST, "once for a lane in use")]
    {
        if let Some(title) = lanes.cell(lanes.header, cost)
            && let Some(basis) = other_basis(&title.text)
        {
            let cause = format!(
                "{} is charged {reading}, whatever its title says of `{basis}`. Convert its values if they mean \
                 something else, and take that word out of the title",
                quoted(&title.text)
            );
            messages.warnings.push(lanes.sheet.at_row(lanes.header.number, cause));
        }
    }
}

/// A column `capacity` gives the supply of a site that no lane enters. At any other site it limits what passes
/// through, which the model cannot say.
fn check_capacity_as_supply(list: &List, network: &Network, messages: &mut Messages) -> Result<(), String> {
    let Some(title) = list.cell(list.header, SUPPLY).filter(|title| CAPACITY.fits(&title.text)) else {
        return Ok(());
    };
    let (mut receives, mut sends) = (vec![false; network.sites.len()], vec![false; network.sites.len()]);
    for lane in network.lanes() {
        (sends[lane.from], receives[lane.to]) = (true, true);
    }
    let title = quoted(&title.text);
    let entered = || network.sites.iter().enumerate().filter(|&(index, _)| receives[index]);
    if let Some((_, site)) = entered().find(|(_, site)| site.supply > 0.0) {
        let cause = format!(
            "a lane leads into {}, so its {title} is a limit on what passes through, and a site cannot have one. \
             Split the site in two, and give that capacity to a lane between the halves. If the site does \
             supply this amount, call the column `supply`",
            quoted(&site.name)
        );
        return Err(list.sheet.at_row(site.row, cause));
    }
    let has_zero = |index: usize| list.cell(list.rows[index], SUPPLY).is_some_and(is_number);
    if let Some((_, site)) = entered().find(|&(index, _)| sends[index] && has_zero(index)) {
        let cause = format!(
            "{} has a {title} of 0, which is read as no supply, so goods may still pass through it. To close \
             the site, delete its lanes; otherwise call the column `supply`",
            quoted(&site.name)
        );
        messages.warnings.push(list.sheet.at_row(site.row, cause));
    }
    Ok(())
}

/// The table of lanes or the table of sites.
struct List<'a> {
    sheet: &'a Sheet,
    /// The rows before the header.
    above: Vec<&'a Row>,
    header: &'a Row,
    /// The rows that stand for a lane or a site.
    rows: Vec<&'a Row>,
    columns: Vec<(Title, usize)>,
    numbers: Numbers<'a>,
}

impl<'a> List<'a> {
    fn new(sheet: &'a Sheet, layout: &Layout, decimal: Option<Decimal>) -> Result<Self, String> {
        let all = sheet.rows();
        let (position, _) = layout.likeliest_header(&all).ok_or(format!("{}: it is empty", sheet.place))?;
        let (above, header, below) = (all[..position].to_vec(), all[position], &all[position + 1..]);
        let columns = layout.columns(sheet, header)?;
        if below.is_empty() {
            return Err(
                sheet.at_row(header.number, format!("there are no {} below this header", layout.kind))
            );
        }
        sheet.require_no_split_cells(header, below)?;

        let (names, numeric): (Vec<_>, Vec<_>) =
            columns.iter().copied().partition(|(title, _)| NAMES.contains(title));
        let cells =
            numeric.iter().flat_map(|&(_, column)| below.iter().filter_map(move |row| row.get(column)));
        // A row of units, a note in a column that is not read, and the totals of lanes are no entries.
        let is_entry = |row: &&Row| {
            let named = names.iter().filter_map(|&(_, column)| row.get(column)).count();
            let has_total = || row.cells.iter().any(|cell| TOTAL.fits(&cell.text));
            named == names.len() || !(has_total() || (named == 0 && !row.cells.iter().any(is_number)))
        };
        let rows = below.iter().copied().filter(is_entry).collect();
        Ok(Self { sheet, above, header, rows, columns, numbers: Numbers::new(sheet, cells, decimal) })
    }

    /// Leaves out the totals of sites. A site may be called Total too, and then it has a lane.
    fn drop_totals(&mut self, lanes: &List) {
        let has_lane = |name: &str| {
            let is_end = |row: &Row, end| lanes.cell(row, end).is_some_and(|cell| cell.text == name);
            lanes.rows.iter().any(|row| is_end(row, FROM) || is_end(row, TO))
        };
        let is_total = |row: &Row| {
            self.cell(row, NAME).is_some_and(|name| TOTAL.fits(&name.text) && !has_lane(&name.text))
        };
        self.rows = self.rows.iter().copied().filter(|row| !is_total(row)).collect();
    }

    fn check_stored_values(&self, messages: &mut Messages) -> Result<(), String> {
        let content = |title: Title| match title {
            _ if NAMES.contains(&title) => Content::Name,
            SUPPLY | DEMAND => Content::Amount,
            _ => Content::Number,
        };
        let columns = self.columns.iter().map(|&(title, column)| (column, content(title))).collect();
        Area { sheet: self.sheet, rows: &self.rows, columns }.check(messages)
    }

    fn check_unused(&self, subject: Subject, messages: &mut Messages) -> Result<(), String> {
        unused::check_rows(self.sheet, &self.above, messages);
        let is_read = |column| self.columns.iter().any(|used| used.1 == column);
        unused::check_columns(self.sheet, subject, self.header, &self.rows, is_read, messages)
    }

    fn cell(&self, row: &'a Row, title: Title) -> Option<&'a Cell> {
        let &(_, column) = self.columns.iter().find(|(own, _)| *own == title)?;
        row.get(column)
    }

    fn required(&self, row: &'a Row, title: Title) -> Result<&'a Cell, String> {
        let remedy = if [UNIT_COST, FIXED_COST].contains(&title) { "; write 0 if there is none" } else { "" };
        self.cell(row, title)
            .ok_or_else(|| self.sheet.at_row(row.number, format!("`{}` is empty{remedy}", title.name)))
    }

    fn optional_number(&self, row: &'a Row, title: Title) -> Result<Option<f64>, String> {
        let cell = self.cell(row, title).filter(|cell| !is_dash(cell));
        cell.map(|cell| self.numbers.read(row.number, cell, title.name)).transpose()
    }
}
