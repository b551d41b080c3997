//! A transportation problem as in the textbooks: a tableau of unit costs and one of fixed costs.

use std::collections::BTreeSet;

use super::header::{CORNER, DEMAND, FIXED_COST, SUPPLY, TOTAL, Title, UNIT_COST};
use super::name_index::NameIndex;
use super::network::{Network, Site};
use super::numbers::{Decimal, Numbers, is_dash, is_number, is_zero};
use super::sheet::{Cell, Messages, Row, Sheet, quoted};
use super::stored::{Area, Content};
use super::unused::{self, Subject};
use crate::io::fctp::MAX_ARCS;
use crate::io::formulation::Lane;

const TITLES: [Title; 2] = [UNIT_COST, FIXED_COST];

/// The title of the tableau that starts in this row.
fn title_of(row: &Row) -> Option<Title> {
    let mut titles =
        row.cells.iter().take(2).map(|cell| TITLES.into_iter().find(|title| title.fits_clearly(&cell.text)));
    // Both side by side are the header of a table of lanes.
    titles.next()?.filter(|_| titles.next().flatten().is_none())
}

/// Whether the sheet has the title of a tableau.
pub fn fits(sheet: &Sheet) -> bool {
    sheet.rows().into_iter().any(|row| title_of(row).is_some())
}

pub fn read(sheet: &Sheet, decimal: Option<Decimal>, messages: &mut Messages) -> Result<Network, String> {
    let rows = sheet.rows();
    let blocks: Vec<&[&Row]> = rows.chunk_by(|_, next| title_of(next).is_none()).collect();
    let [unit, fixed] = TITLES.map(|title| {
        let mut found = blocks.iter().filter(|block| title_of(block[0]) == Some(title));
        match (found.next(), found.next()) {
            (Some(block), None) => Tableau::new(sheet, title, block),
            (_, Some(second)) => {
                Err(sheet.at_row(second[0].number, format!("a second tableau is titled `{}`", title.name)))
            }
            _ => Err(format!(
                "{}: no tableau is titled `{}`; one must stand under the other",
                sheet.place, title.name
            )),
        }
    });
    let (unit, fixed) = (unit?, fixed?);
    unit.check_stored_values(sheet, messages)?;
    fixed.check_stored_values(sheet, messages)?;
    if title_of(blocks[0][0]).is_none() {
        unused::check_rows(sheet, blocks[0], messages);
    }
    unit.check_unused(sheet, messages)?;
    fixed.check_unused(sheet, messages)?;
    let numbers = Numbers::new(sheet, unit.numeric_cells().chain(fixed.numeric_cells()), decimal);
    let pair = TableauPair { sheet, numbers };

    let sources = pair.matched("source", &unit.sources, &fixed.sources)?;
    let sinks = pair.matched("sink", &unit.sinks, &fixed.sinks)?;
    let mut network = Network::default();
    for source in &sources {
        let (supply, row) = pair.amount(SUPPLY, source)?;
        network.sites.push(Site { name: source.unit.name.text.clone(), supply, demand: 0.0, row });
    }
    for sink in &sinks {
        let (demand, row) = pair.amount(DEMAND, sink)?;
        network.sites.push(Site { name: sink.unit.name.text.clone(), supply: 0.0, demand, row });
    }
    warn_of_depots(sheet, &network.sites[..sources.len()], &network.sites[sources.len()..], messages);
    pair.read_lanes(&sources, &sinks, &mut network, messages)?;
    network.check(sheet)?;
    Ok(network)
}

/// A source that is also a sink without demand is likely a depot, yet it is read as two sites with nothing
/// between them. Numbers are no sign of that, since sources and sinks may both be counted from 1.
fn warn_of_depots(sheet: &Sheet, sources: &[Site], sinks: &[Site], messages: &mut Messages) {
    let idle: BTreeSet<String> =
        sinks.iter().filter(|sink| sink.demand == 0.0).map(|sink| sink.name.to_lowercase()).collect();
    let is_depot =
        |site: &&Site| idle.contains(&site.name.to_lowercase()) && site.name.parse::<u64>().is_err();
    if let Some(depot) = sources.iter().find(is_depot) {
        let cause = format!(
            "{} is both a source and a sink, but a tableau passes nothing on: the source has a supply of {} of \
             its own. If it is a depot, give the network as tables of lanes and sites",
            quoted(&depot.name),
            depot.supply
        );
        messages.warnings.push(sheet.at_row(depot.row, cause));
    }
}

/// A source's row or a sink's column.
struct Line<'a> {
    name: &'a Cell,
    /// The row in which its name stands.
    row: &'a Row,
    /// The supply or demand, and its row.
    amount: Option<(&'a Cell, usize)>,
    /// A line with neither costs nor an amount is taken for a note.
    is_note: bool,
}

/// One source or sink, in the tableau of unit costs and in the tableau of fixed costs.
struct Lines<'a> {
    unit: &'a Line<'a>,
    fixed: &'a Line<'a>,
}

struct Tableau<'a> {
    sources: Vec<Line<'a>>,
    sinks: Vec<Line<'a>>,
    /// The column of the supplies.
    supply: Option<usize>,
    demand: Option<&'a Row>,
    /// The rows from its title to the one before its header.
    above: Vec<&'a Row>,
    header: &'a Row,
}

impl<'a> Tableau<'a> {
    /// The block starts with the title, which has a row of its own or is the header's corner.
    fn new(sheet: &Sheet, title: Title, block: &[&'a Row]) -> Result<Self, String> {
        let label = block.iter().map(|row| row.cells[0].column).min().unwrap_or(0);
        let values = |row: &'a Row| row.cells.iter().filter(move |cell| cell.column > label);
        let is_source = |row: &'a Row| {
            row.get(label).is_some_and(|name| !CORNER.fits(&name.text))
                && !values(row).any(|cell| SUPPLY.fits_clearly(&cell.text))
                && (values(row).any(|cell| is_number(cell) || cell.placeholder.is_some())
                    || values(row).all(is_dash))
        };
        let is_header = |pair: &[&'a Row]| {
            values(pair[0]).any(|cell| !title.fits_clearly(&cell.text)) && is_source(pair[1])
        };
        let Some(position) = block.windows(2).position(is_header) else {
            let cause = "this title is not followed by a row of sinks and a row for each source";
            return Err(sheet.at_row(block[0].number, cause));
        };
        let (header, body) = (block[position], &block[position + 1..]);
        sheet.require_no_split_cells(header, body)?;

        // A `Capacity` after `Supply` must not turn that into a sink.
        let supply = values(header).rfind(|cell| SUPPLY.fits_clearly(&cell.text));
        let supply =
            supply.or_else(|| values(header).rfind(|cell| SUPPLY.fits(&cell.text))).map(|cell| cell.column);
        let is_labelled = |row: &Row, title: Title| row.get(label).is_some_and(|name| title.fits(&name.text));
        let demand = body.iter().copied().rfind(|row| is_labelled(row, DEMAND));
        let is_cost = |cell: &&Cell| cell.column < supply.unwrap_or(usize::MAX);
        let mut sources: Vec<Line> = Vec::new();
        // A site may be called Total, too.
        let is_total = |row: &'a Row| {
            is_labelled(row, TOTAL)
                && (demand.is_some_and(|demand| demand.number < row.number)
                    || !values(row).any(|cell| is_cost(&cell)))
        };
        for &row in body.iter().filter(|row| !is_total(row)) {
            if let Some(cell) = values(row).filter(is_cost).find(|cell| header.get(cell.column).is_none()) {
                let cause = format!("no sink is named above {} in row {}", quoted(&cell.text), header.number);
                return Err(sheet.at_row(row.number, cause));
            }
            if demand.is_none_or(|demand| demand.number != row.number) {
                let name =
                    row.get(label).ok_or_else(|| sheet.at_row(row.number, "the source has no name"))?;
                let amount = supply.and_then(|column| Some((row.get(column)?, row.number)));
                sources.push(Line { name, row, amount, is_note: row.cells.len() == 1 });
            }
        }
        let sink = |name: &'a Cell| {
            let has_costs = sources.iter().any(|source| source.row.get(name.column).is_some_and(is_number));
            let amount = demand.and_then(|row| Some((row.get(name.column)?, row.number)));
            let is_note = !has_costs && (amount.is_none() || TOTAL.fits(&name.text));
            Line { name, row: header, amount, is_note }
        };
        let sinks = values(header).filter(is_cost).map(sink).collect();
        Ok(Self { sources, sinks, supply, demand, above: block[..position].to_vec(), header })
    }

    /// The cell where the supplies meet the demands is not read, and neither is a column of totals.
    fn check_stored_values(&self, sheet: &Sheet, messages: &mut Messages) -> Result<(), String> {
        let sinks = self.sinks.iter().filter(|sink| !(sink.is_note && TOTAL.fits(&sink.name.text)));
        let sinks = sinks.map(|sink| (sink.name.column, Content::Number));
        let sources: Vec<&Row> = self.sources.iter().map(|source| source.row).collect();
        let columns = sinks.clone().chain(self.supply.map(|column| (column, Content::Number))).collect();
        Area { sheet, rows: &sources, columns }.check(messages)?;
        Area { sheet, rows: self.demand.as_slice(), columns: sinks.collect() }.check(messages)
    }

    /// The columns after `Supply` are not read. Neither is one that stands among the sinks, but has the title
    /// of a charge or a rule and no demand.
    fn check_unused(&self, sheet: &Sheet, messages: &mut Messages) -> Result<(), String> {
        unused::check_rows(sheet, &self.above, messages);
        let has_demand = |sink: &Line| sink.amount.is_some_and(|(cell, _)| !is_dash(cell) && !is_zero(cell));
        let rules = self.sinks.iter().filter(|sink| unused::is_rule(&sink.name.text) && !has_demand(sink));
        let rules: BTreeSet<usize> = rules.map(|sink| sink.name.column).collect();
        let is_read = |column| column <= self.supply.unwrap_or(usize::MAX) && !rules.contains(&column);
        let sources: Vec<&Row> = self.sources.iter().map(|source| source.row).collect();
        unused::check_columns(sheet, Subject::Sites, self.header, &sources, is_read, messages)
    }

    fn numeric_cells(&self) -> impl Iterator<Item = &'a Cell> {
        let is_cost =
            |cell: &&Cell| self.sinks.binary_search_by_key(&cell.column, |sink| sink.name.column).is_ok();
        let costs = self.sources.iter().flat_map(|source| &source.row.cells).filter(is_cost);
        costs.chain(self.sources.iter().chain(&self.sinks).filter_map(|line| Some(line.amount?.0)))
    }
}

/// Reads the two tableaux together.
struct TableauPair<'a> {
    sheet: &'a Sheet,
    numbers: Numbers<'a>,
}

impl<'a> TableauPair<'a> {
    /// Finds each source or sink in both tableaux, which may have them in different orders.
    fn matched(
        &self,
        kind: &str,
        in_unit: &'a [Line],
        in_fixed: &'a [Line],
    ) -> Result<Vec<Lines<'a>>, String> {
        let error = |line: &Line, cause: &str| {
            self.sheet.at_row(line.row.number, format!("the {kind} {} {cause}", quoted(&line.name.text)))
        };
        let missing = |line, title: Title| error(line, &format!("is not in the tableau `{}`", title.name));
        let index = |lines: &[Line]| -> Result<NameIndex, String> {
            let mut names = NameIndex::default();
            for line in lines {
                if names.position(&line.name.text).is_some() {
                    return Err(error(line, "is listed twice"));
                }
                names.add(&line.name.text).map_err(|cause| self.sheet.at_row(line.row.number, cause))?;
            }
            Ok(names)
        };
        index(in_unit)?;
        let (names, mut is_taken, mut pairs) = (index(in_fixed)?, vec![false; in_fixed.len()], Vec::new());
        for unit in in_unit {
            match names.find(&unit.name.text) {
                Some(other) if std::mem::replace(&mut is_taken[other], true) => {
                    return Err(error(unit, "is listed twice"));
                }
                Some(other) => pairs.push(Lines { unit, fixed: &in_fixed[other] }),
                None if unit.is_note => {}
                None => return Err(missing(unit, FIXED_COST)),
            }
        }
        pairs.retain(|lines| !(lines.unit.is_note && lines.fixed.is_note));
        match in_fixed.iter().zip(is_taken).find(|(line, is_taken)| !is_taken && !line.is_note) {
            Some((line, _)) => Err(missing(line, UNIT_COST)),
            None => Ok(pairs),
        }
    }

    /// A supply or demand, which one tableau must give and on which both must agree, and its row.
    fn amount(&self, title: Title, Lines { unit, fixed }: &Lines) -> Result<(f64, usize), String> {
        let read = |(cell, row): (&Cell, usize)| {
            Ok((if is_dash(cell) { 0.0 } else { self.numbers.read(row, cell, title.name)? }, row))
        };
        let amounts =
            unit.amount.into_iter().chain(fixed.amount).map(read).collect::<Result<Vec<_>, String>>()?;
        let (what, name) = (title.name, quoted(&unit.name.text));
        match amounts[..] {
            [(a, first), (b, row)] if a != b => Err(self
                .sheet
                .at_row(row, format!("the {what} of {name} is {b} here, but {a} in row {first}"))),
            [amount, ..] => Ok(amount),
            [] => {
                let place = if title == SUPPLY { "column `Supply`" } else { "row `Demand`" };
                let cause = format!("{name} has no {what}; give it in a last {place} of either tableau");
                Err(self.sheet.at_row(unit.row.number, cause))
            }
        }
    }

    fn read_lanes(
        &self,
        sources: &[Lines],
        sinks: &[Lines],
        network: &mut Network,
        messages: &mut Messages,
    ) -> Result<(), String> {
        if sources.len() as u64 * sinks.len() as u64 > MAX_ARCS {
            let (place, m, n) = (&self.sheet.place, sources.len(), sinks.len());
            return Err(format!(
                "{place}: a tableau of {m} x {n} has more cells than the limit of {MAX_ARCS}"
            ));
        }
        let cost = |source: &Line, sink: &Line, title: Title| {
            let cell = source.row.get(sink.name.column).filter(|cell| !is_dash(cell));
            cell.map(|cell| self.numbers.read(source.row.number, cell, title.name)).transpose()
        };
        let mut incomplete = Vec::new();
        for (from, source) in sources.iter().enumerate() {
            for (to, sink) in (sources.len()..).zip(sinks) {
                match (cost(source.unit, sink.unit, UNIT_COST)?, cost(source.fixed, sink.fixed, FIXED_COST)?)
                {
                    (Some(unit_cost), Some(fixed_cost)) => network
                        .add(Lane { from, to, unit_cost, fixed_cost, capacity: f64::INFINITY })
                        .map_err(|cause| self.sheet.at_row(source.unit.row.number, cause))?,
                    (None, None) => {}
                    (unit_cost, _) => incomplete.push((source, sink, unit_cost.is_some())),
                }
            }
        }
        if let Some(&(source, sink, has_unit_cost)) = incomplete.first() {
            let (from, to) = (quoted(&source.unit.name.text), quoted(&sink.unit.name.text));
            let (given, missing, line) = match has_unit_cost {
                true => (UNIT_COST.name, FIXED_COST.name, source.fixed),
                false => (FIXED_COST.name, UNIT_COST.name, source.unit),
            };
            let cause = format!(
                "the lane from {from} to {to} has a {given} but no {missing}, so it is left out; write 0 to keep it \
                 (such lanes: {})",
                incomplete.len()
            );
            messages.warnings.push(self.sheet.at_row(line.row.number, cause));
        }
        Ok(())
    }
}
