//! What a tableau says: a value for each pair of a source and a sink, and in its margins the values of those sites.

use std::collections::{BTreeMap, BTreeSet};

use super::grid::{ACROSS, DOWN, Grid, Line};
use super::lane_list::is_in_miles;
use super::name_index::loose_key;
use super::numbers::{Numbers, holds_value, is_dash, is_no_lane, is_unlimited};
use super::records::{Given, LaneRecord, LaneTable, LaneValues, LineName, Origin, SiteRecord, SiteTable};
use super::sheet::{Cell, Messages, Row, quoted};
use super::titles::{Role, Title};
use super::unused::{self, Subject};
use super::values::Values;
use crate::io::fctp::MAX_ARCS;
use crate::io::geography::KM_PER_MILE;

impl<'a> Grid<'a> {
    /// The sources and then the sinks, each with their axis.
    fn ends(&self) -> [(usize, &[Line<'a>]); 2] {
        [self.source_axis(), 1 - self.source_axis()].map(|axis| (axis, &self.sites[axis][..]))
    }

    /// The names of the sources and of the sinks, in the form in which names are compared.
    pub fn names(&self) -> [BTreeSet<String>; 2] {
        self.ends().map(|(_, lines)| lines.iter().map(|line| loose_key(&line.name.text)).collect())
    }

    /// Yields the cells that should hold numbers.
    pub fn numeric_cells(&self) -> impl Iterator<Item = &'a Cell> {
        let margins =
            self.margins[ACROSS].iter().filter(|own| ![Title::Latitude, Title::Longitude].contains(&own.0));
        let columns: BTreeSet<usize> =
            self.sites[ACROSS].iter().chain(margins.map(|own| &own.1)).map(|line| line.place).collect();
        self.body.iter().flat_map(|row| row.cells).filter(move |cell| columns.contains(&cell.column))
    }

    /// Refuses numbers that belong to no site, and judges the columns that are not read.
    pub fn check(&self, messages: &mut Messages) -> Result<(), String> {
        let (sheet, header) = (self.sheet, self.header);
        // A row of totals may run through several tableaux, with its name before the first.
        let is_total = |row: &Row| {
            let is_named = sheet.shown(row.number, self.label, header.number).is_some();
            self.totals[DOWN]
                .iter()
                .chain(&self.blanks[DOWN])
                .any(|line| line.place == row.number && Title::Total.fits(&line.name.text))
                || (!is_named
                    && (0..self.label)
                        .filter_map(|column| sheet.get(row.number, column))
                        .any(|cell| Title::Total.fits(&cell.text)))
        };
        let body: Vec<Row> = self.body.iter().filter(|row| !is_total(row)).copied().collect();
        let width = self.headings.last().map_or(0, |cell| cell.column + 1);
        sheet.require_no_split_cells(Row { fields: header.fields.max(width), ..header }, &body)?;
        unused::check_rows(sheet, &self.above, messages);
        let last = self.margins[ACROSS].first().map_or(usize::MAX, |main| main.1.place);
        let is_cost = |cell: &&Cell| self.label < cell.column && cell.column < last && holds_value(cell);
        let titles: BTreeMap<usize, &str> =
            self.headings.iter().map(|cell| (cell.column, cell.text.as_str())).collect();
        for row in &body {
            if let Some(cell) =
                row.cells.iter().filter(is_cost).find(|cell| !titles.contains_key(&cell.column))
            {
                let cause = format!("no sink is named above {} in row {}", quoted(&cell.text), header.number);
                return Err(sheet.at_row(row.number, cause));
            } else if sheet.shown(row.number, self.label, header.number).is_none()
                && row.cells.iter().any(|cell| is_cost(&cell))
            {
                return Err(sheet.at_row(row.number, "the source has no name"));
            }
        }
        let margins = self.margins[ACROSS].iter().map(|own| &own.1);
        let read: BTreeSet<usize> = self.sites[ACROSS]
            .iter()
            .chain(margins)
            .chain(&self.totals[ACROSS])
            .map(|line| line.place)
            .collect();
        let is_site =
            |row: &&Row| self.sites[DOWN].binary_search_by_key(&row.number, |line| line.place).is_ok();
        let rows: Vec<Row> = self.body.iter().filter(is_site).copied().collect();
        let is_read = |column| column <= self.label || read.contains(&column);
        unused::check_columns(sheet, Subject::Sites, (header.number, titles), &rows, is_read, messages)
    }

    /// A record for each source and each sink, with what the margins say of it.
    pub fn margin_records(&self, numbers: Numbers, messages: &mut Messages) -> Result<SiteTable<'a>, String> {
        let (mut values, mut records) = (Values::new(self.sheet, numbers, messages), Vec::new());
        for ((axis, lines), side) in self.ends().into_iter().zip([Role::Source, Role::Sink]) {
            for &line in lines {
                let mut record = self.record(line);
                (record.role, record.side) = (self.roles[usize::from(side == Role::Sink)], Some(side));
                for (index, &(title, margin)) in self.margins[1 - axis].iter().enumerate() {
                    let Some((place, cell)) = self.cell(axis, line, margin) else { continue };
                    // A dash among the amounts is a 0.
                    let value =
                        values.read(title, place, cell)?.or((index == 0 && is_dash(cell)).then_some(0.0));
                    let origin = Origin { sheet: self.sheet, row: place.0 };
                    record.values.extend(value.map(|value| Given { title, value, origin }));
                }
                records.push(record);
            }
        }
        Ok(SiteTable { sheet: self.sheet, records })
    }

    fn record(&self, line: Line<'a>) -> SiteRecord<'a> {
        SiteRecord::new(Origin { sheet: self.sheet, row: line.row }, &line.name.text)
    }

    /// Reads a grid whose columns are the sizes of its sites, or their products if it holds supplies or demands.
    pub fn site_records(
        &self,
        title: Title,
        numbers: Numbers,
        messages: &mut Messages,
    ) -> Result<SiteTable<'a>, String> {
        let is_of_products = matches!(title, Title::Supply | Title::Demand) && self.sites[ACROSS].len() > 1;
        if is_of_products {
            let cause = format!(
                "each column is read as the {} of a product; if they are periods, keep only one",
                title.name()
            );
            messages.warnings.push(self.sheet.at_row(self.header.number, cause));
        }
        let (mut values, mut records) = (Values::new(self.sheet, numbers, messages), Vec::new());
        for &line in &self.sites[DOWN] {
            for &column in &self.sites[ACROSS] {
                let Some((place, cell)) = self.cell(DOWN, line, column) else { continue };
                let Some(value) = values.read(title, place, cell)? else { continue };
                let (mut record, name) = (self.record(line), Some(column.name.text.as_str()));
                record.values.push(Given { title, value, origin: record.origin });
                *(if is_of_products { &mut record.product } else { &mut record.size }) = name;
                records.push(record);
            }
        }
        Ok(SiteTable { sheet: self.sheet, records })
    }

    /// Reads each cell as this value of a lane. A site with several sizes has a line for each, which must agree.
    pub fn lane_records(
        &self,
        title: Title,
        numbers: Numbers,
        messages: &mut Messages,
    ) -> Result<LaneTable<'a>, String> {
        let [(axis, sources), (_, sinks)] = self.ends();
        if sources.len() as u64 * sinks.len() as u64 > MAX_ARCS {
            let (place, m, n) = (&self.sheet.place, sources.len(), sinks.len());
            return Err(format!(
                "{place}: a tableau of {m} x {n} has more cells than the limit of {MAX_ARCS}"
            ));
        }
        let has_sizes = self.margins[1 - axis].iter().any(|own| own.0 == Title::OpeningCost);
        let twice = |kind: &str, line: &Line| {
            self.sheet.at_row(line.row, format!("the {kind} {} is listed twice", quoted(&line.name.text)))
        };
        let mut seen = BTreeSet::new();
        sinks
            .iter()
            .find(|line| !seen.insert(&line.name.text))
            .map_or(Ok(()), |line| Err(twice("sink", line)))?;
        let is_in_miles = title == Title::Distance && self.caption.is_some_and(|own| is_in_miles(own.text));
        let unit = if is_in_miles { KM_PER_MILE } else { 1.0 };
        let (mut values, mut records, mut firsts) =
            (Values::new(self.sheet, numbers, messages), Vec::new(), BTreeMap::new());
        for &source in sources {
            let first: Line = *firsts.entry(&source.name.text).or_insert(source);
            if first.place != source.place {
                let text = |line, sink| self.cell(axis, line, sink).map(|own| &own.1.text);
                if !has_sizes
                    || sinks
                        .iter()
                        .any(|&sink| text(source, sink).is_some() && text(source, sink) != text(first, sink))
                {
                    return Err(twice("source", &source)
                        + if has_sizes { ", with other costs; its sizes share their lanes" } else { "" });
                }
                continue;
            }
            for &sink in sinks {
                let is_missing =
                    |cell: &Cell| is_no_lane(cell) || (is_unlimited(cell) && title != Title::Capacity);
                let Some((place, cell)) = self.cell(axis, source, sink).filter(|own| !is_missing(own.1))
                else {
                    continue;
                };
                let mut own = LaneValues::default();
                own.set(title, values.read(title, place, cell)?.map(|value| unit * value));
                records.push(LaneRecord {
                    row: place.0,
                    ends: [&source.name.text, &sink.name.text],
                    product: None,
                    values: own,
                });
            }
        }
        let lines = [axis, 1 - axis].map(|axis| {
            let name =
                |is_blank| move |line: &Line<'a>| LineName { name: &line.name.text, row: line.row, is_blank };
            self.sites[axis].iter().map(name(false)).chain(self.blanks[axis].iter().map(name(true))).collect()
        });
        Ok(LaneTable {
            sheet: self.sheet,
            records,
            titles: vec![title],
            roles: self.roles,
            lines: Some(lines),
        })
    }
}
