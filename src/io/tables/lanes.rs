//! The lanes, from all the records that speak of them.
//!
//! Records with the same ends are one lane if they are for different products or from different tables. Otherwise
//! they are parallel lanes.

use std::collections::BTreeMap;

use super::distances::Rate;
use super::ends::Ends;
use super::records::{LaneRecord, LaneTable, LaneValues, Origin};
use super::sheet::{Messages, quoted};
use super::sites::Sites;
use super::titles::{OF_LANES, Title};
use crate::io::network::{Lane, Truck, require_room};

/// One record of a lane.
struct Part {
    table: usize,
    row: usize,
    product: Option<usize>,
    unit_cost: Option<f64>,
}

struct Sketch {
    ends: [usize; 2],
    /// All but the unit cost.
    shared: LaneValues,
    parts: Vec<Part>,
}

pub struct Lanes<'a, 't> {
    tables: &'t [LaneTable<'a>],
    sites: &'t Sites<'a>,
    rate: Option<&'t Rate>,
    sketches: Vec<Sketch>,
}

impl<'a, 't> Lanes<'a, 't> {
    /// `ends` has the ends of each table's records.
    pub fn new(
        tables: &'t [LaneTable<'a>],
        ends: &[Vec<Ends>],
        sites: &'t Sites<'a>,
        rate: Option<&'t Rate>,
        messages: &mut Messages,
    ) -> Result<Self, String> {
        let mut lanes = Self { tables, sites, rate, sketches: Vec::new() };
        // The lane of each pair of sites at each place among its parallels.
        let mut places: BTreeMap<([usize; 2], usize), usize> = BTreeMap::new();
        for (index, (table, ends)) in tables.iter().zip(ends).enumerate() {
            let (mut counts, mut repeats, is_lookup) = (BTreeMap::new(), Vec::new(), Rate::is_lookup(table));
            for (record, &Ends { sites: [from, to], product }) in table.records.iter().zip(ends) {
                let origin = Origin { sheet: table.sheet, row: record.row };
                if (from == to && table.lines.is_some())
                    || (is_lookup && rate.is_some_and(|rate| !rate.joins(from, to)))
                {
                    continue;
                } else if from == to {
                    return Err(origin
                        .message(format!("the lane leads from {} to itself", sites.drafts[from].name())));
                }
                let (count, first) = counts.entry((from, to, product)).or_insert((0, record.row));
                repeats.extend((*count > 0).then_some((record.row, *first)));
                let place = *places.entry(([from, to], *count)).or_insert(lanes.sketches.len());
                *count += 1;
                if place == lanes.sketches.len() {
                    require_room(place + 1, sites.products.count()).map_err(|cause| origin.message(cause))?;
                    lanes.sketches.push(Sketch {
                        ends: [from, to],
                        shared: LaneValues::default(),
                        parts: Vec::new(),
                    });
                }
                lanes.add(place, index, record, product)?;
            }
            if let Some(&(row, first)) = repeats.first() {
                let cause = format!(
                    "this lane joins the same sites as that in row {first}, and either or both may be used (such rows: {})",
                    repeats.len()
                );
                messages.warnings.push(table.sheet.at_row(row, cause));
            }
            let mut products = table.records.iter().map(|record| (record.row, record.product));
            if let Some((row, _)) = products
                .find(|own| own.1 != table.records[0].product)
                .filter(|_| sites.products.names.is_empty())
            {
                let cause = "the lanes name several products, but the supplies and demands name none, so all are taken for one";
                messages.warnings.push(table.sheet.at_row(row, cause));
            }
        }
        Ok(lanes)
    }

    fn origin(&self, part: &Part) -> Origin<'a> {
        Origin { sheet: self.tables[part.table].sheet, row: part.row }
    }

    fn words(&self, sketch: &Sketch) -> String {
        let [from, to] = sketch.ends.map(|site| self.sites.drafts[site].name());
        format!("the lane from {from} to {to}")
    }

    fn add(
        &mut self,
        place: usize,
        table: usize,
        record: &LaneRecord,
        product: Option<usize>,
    ) -> Result<(), String> {
        let part = Part { table, row: record.row, product, unit_cost: record.values.get(Title::UnitCost) };
        let (sketch, here) = (&self.sketches[place], self.origin(&part));
        let repeats = |other: &&Part| {
            other.product == product
                && self.tables[other.table].titles.iter().any(|own| self.tables[table].titles.contains(own))
        };
        if let Some(first) = sketch.parts.iter().find(repeats).map(|other| self.origin(other)) {
            let other = if std::ptr::eq(first.sheet, here.sheet) {
                format!("the table with row {}", here.row)
            } else {
                format!(
                    "the {} {}",
                    if here.sheet.separator.is_some() { "file" } else { "sheet" },
                    quoted(&here.sheet.name)
                )
            };
            return Err(format!(
                "{}: both this and {other} could hold the lanes, since both have {}; keep one",
                first.sheet.place,
                self.words(sketch)
            ));
        }
        let mut shared = sketch.shared;
        for title in OF_LANES.into_iter().filter(|&title| title != Title::UnitCost) {
            let merged = match (shared.get(title), record.values.get(title)) {
                // A charge may be 0 in the rows of the other products.
                (Some(a), Some(b)) if a != b && (a.min(b) > 0.0 || title == Title::Capacity) => {
                    let (what, lane, first) =
                        (title.name(), self.words(sketch), self.origin(&sketch.parts[0]).seen_from(here));
                    return Err(here.message(format!("the {what} of {lane} is {b} here, but {a} from {first} on; its products share that value")));
                }
                (a, b) => a.into_iter().chain(b).reduce(f64::max),
            };
            shared.set(title, merged);
        }
        self.sketches[place].shared = shared;
        self.sketches[place].parts.push(part);
        Ok(())
    }

    /// A lane that one tableau of costs has and the other leaves empty is left out.
    pub fn finish(&self, messages: &mut Messages) -> Result<Vec<Lane>, String> {
        let has = |title| self.tables.iter().find(|table| table.titles.contains(&title));
        if let (Some(table), None) = (has(Title::TruckSize), has(Title::TruckCost)) {
            let cause = "the `truck size` is not used without a `truck cost`; a `fixed cost` is paid only once for a lane";
            messages.warnings.push(format!("{}: {cause}", table.sheet.place));
        }
        let tableaux = [Title::UnitCost, Title::FixedCost].map(|title| self.coverage(title));
        let (mut lanes, mut incomplete) = (Vec::new(), Vec::new());
        for sketch in &self.sketches {
            let has = [
                sketch.parts.iter().any(|part| part.unit_cost.is_some()),
                sketch.shared.get(Title::FixedCost).is_some(),
            ];
            let is_from_tableaux = sketch.parts.iter().all(|part| self.tables[part.table].lines.is_some());
            let missing = (0..2).filter(|&cost| is_from_tableaux && !has[cost]).find_map(|cost| {
                let covering = tableaux[cost]
                    .iter()
                    .find(|lines| lines[1][sketch.ends[1]].is_some() && lines[0][sketch.ends[0]].is_some())?;
                Some((covering[0][sketch.ends[0]]?, cost))
            });
            match missing {
                Some((origin, cost)) => incomplete.extend(has[1 - cost].then_some((origin, sketch, cost))),
                None => lanes.push(self.lane(sketch)?),
            }
        }
        if let Some(&(origin, sketch, missing)) = incomplete.first() {
            let [given, missing] = [1 - missing, missing].map(|cost| ["unit cost", "fixed cost"][cost]);
            messages.warnings.push(origin.message(format!(
                "{} has a {given} but no {missing}, so it is left out; write 0 to keep it (such lanes: {})",
                self.words(sketch),
                incomplete.len()
            )));
        }
        Ok(lanes)
    }

    /// For each tableau with this title, the place of each site among its sources and among its sinks.
    fn coverage(&self, title: Title) -> Vec<[Vec<Option<Origin<'a>>>; 2]> {
        let of_table = |table: &LaneTable<'a>| {
            let lines = table.lines.as_ref().filter(|_| table.titles == [title])?;
            Some([0, 1].map(|end| {
                let mut origins = vec![None; self.sites.drafts.len()];
                for line in &lines[end] {
                    let sites = self.sites.meanings(line.name, end, table.roles[end]);
                    sites
                        .into_iter()
                        .for_each(|site| origins[site] = Some(Origin { sheet: table.sheet, row: line.row }));
                }
                origins
            }))
        };
        self.tables.iter().filter_map(of_table).collect()
    }

    fn lane(&self, sketch: &Sketch) -> Result<Lane, String> {
        let (Sketch { ends: [from, to], shared, parts }, origin) = (sketch, self.origin(&sketch.parts[0]));
        let truck =
            match (shared.get(Title::TruckSize).filter(|&size| size > 0.0), shared.get(Title::TruckCost)) {
                (Some(size), Some(cost)) if cost > 0.0 => Some(Truck { size, cost }),
                (None, Some(cost)) if cost > 0.0 => {
                    return Err(
                        origin.message("the lane has a `truck cost`, so it needs a `truck size` above 0")
                    );
                }
                _ => None,
            };
        let has_column = |part: &Part| self.tables[part.table].titles.contains(&Title::UnitCost);
        let is_priced = parts.iter().any(has_column);
        let cost = |part: &Part| {
            match (part.unit_cost, self.rate) {
            (Some(cost), _) => Ok(cost),
            (None, Some(rate)) => rate.cost(self.sites, sketch.ends, shared.get(Title::Distance)),
            (None, None) if shared.get(Title::TruckCost).is_some() => Ok(0.0),
            (None, None) => Err(self.origin(part).message(match &self.tables[part.table] {
                _ if is_priced => "`unit cost` is empty; write 0 if there is none",
                LaneTable { lines: Some(_), .. } => "no tableau gives the `unit cost` of this lane; for a tableau of distances, pass --cost-per-km",
                _ => "there is no column `unit cost`; add one, or pass --cost-per-km to go by distances",
            })),
        }
        };
        let (mut unit_costs, mut default) = (vec![None; self.sites.products.count()], None);
        for part in parts.iter().filter(|part| has_column(part) == is_priced) {
            *part.product.map_or(&mut default, |product| &mut unit_costs[product]) = Some(cost(part)?);
        }
        unit_costs.iter_mut().for_each(|cost| *cost = cost.or(default));
        Ok(Lane {
            fixed_cost: shared.get(Title::FixedCost),
            capacity: shared.get(Title::Capacity).unwrap_or(f64::INFINITY),
            minimum: shared.get(Title::Minimum).unwrap_or(0.0),
            truck,
            ..Lane::new(*from, *to, unit_costs)
        })
    }
}
