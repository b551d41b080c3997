//! The lanes and the sites of a plan as tables, from which every format is written.

use serde_json::{Map, Value};

use super::shipments::{Plan, Shipment, Shortage, Site};
use crate::io::format::{number, with_header};

/// A name is text even if it looks like a number.
#[derive(Debug, Clone, PartialEq)]
pub enum Field {
    Text(String),
    Number(f64),
    Empty,
}

pub struct Table {
    pub header: Vec<&'static str>,
    pub rows: Vec<Vec<Field>>,
}

impl From<f64> for Field {
    /// Every format shows the same digits.
    fn from(value: f64) -> Self {
        Self::Number(number(value).parse().unwrap_or(value))
    }
}

impl From<&String> for Field {
    fn from(text: &String) -> Self {
        Self::Text(text.clone())
    }
}

impl<T: Into<Self>> From<Option<T>> for Field {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

impl From<&Field> for Value {
    fn from(field: &Field) -> Self {
        match field {
            Field::Text(text) => text.as_str().into(),
            Field::Number(value) => (*value).into(),
            Field::Empty => Self::Null,
        }
    }
}

impl Table {
    /// Drops each of the `optional` columns that holds only such fields.
    fn without(mut self, fields: &[Field], optional: &[&str]) -> Self {
        for column in (0..self.header.len()).rev() {
            if optional.contains(&self.header[column])
                && self.rows.iter().all(|row| fields.contains(&row[column]))
            {
                self.header.remove(column);
                self.rows.iter_mut().for_each(|row| _ = row.remove(column));
            }
        }
        self
    }

    /// Moves the columns of names to the front, and returns how many there are.
    pub fn put_names_first(&mut self) -> usize {
        let is_name = |column: &usize| self.rows.iter().any(|row| matches!(row[*column], Field::Text(_)));
        let columns: Vec<usize> = (0..self.header.len()).filter(is_name).collect();
        for (place, &column) in columns.iter().enumerate() {
            self.header[place..=column].rotate_right(1);
            self.rows.iter_mut().for_each(|row| row[place..=column].rotate_right(1));
        }
        columns.len()
    }

    /// The header and the first rows as text, with names and numbers in these forms.
    pub fn texts(
        &self,
        count: usize,
        name: fn(&str) -> String,
        number: fn(f64) -> String,
    ) -> Vec<Vec<String>> {
        let text = |field: &Field| match field {
            Field::Text(text) => name(text),
            Field::Number(value) => number(*value),
            Field::Empty => String::new(),
        };
        let rows = self.rows.iter().take(count).map(|row| row.iter().map(text).collect());
        with_header(self.header.iter().copied(), rows)
    }

    /// An object for each row.
    pub fn objects(&self) -> impl Iterator<Item = Map<String, Value>> {
        self.rows
            .iter()
            .map(|row| self.header.iter().zip(row).map(|(&key, field)| (key.into(), field.into())).collect())
    }
}

impl Plan {
    /// A row for each product on each lane in use.
    pub(super) fn lane_table(&self) -> Table {
        let row = |&Shipment { from, to, product, amount, variable_cost, fixed_cost, trucks }| {
            let names = [from, to].map(|site| Field::from(&self.sites[site].name));
            let numbers =
                [amount, variable_cost / amount, fixed_cost, variable_cost + fixed_cost].map(Field::from);
            names
                .into_iter()
                .chain(numbers)
                .chain([trucks.into(), self.products.get(product).into()])
                .collect()
        };
        let header = vec!["from", "to", "amount", "unit cost", "fixed cost", "cost", "trucks", "product"];
        Table { header, rows: self.shipments.iter().map(row).collect() }
            .without(&[Field::Empty], &["trucks", "product"])
    }

    /// A row for each site that is open, and then one for each shortage.
    pub(super) fn site_table(&self) -> Table {
        self.sites_and_shortages(true, &self.shortages).without(&[Field::Empty], &["size", "product"])
    }

    /// The same rows as two tables, without the columns that say nothing.
    pub(super) fn short_site_tables(&self) -> [Table; 2] {
        [self.sites_and_shortages(true, &[]), self.sites_and_shortages(false, &self.shortages)].map(|table| {
            let optional: Vec<&str> = table.header.iter().copied().filter(|&title| title != "cost").collect();
            table.without(&[Field::Empty, Field::Number(0.0)], &optional)
        })
    }

    fn sites_and_shortages(&self, with_sites: bool, shortages: &[Shortage]) -> Table {
        let opened = |site: &Site| {
            let names = [Field::from(&site.name), site.size.as_ref().into(), Field::Empty];
            let cost = site.opening_cost + site.handling_cost;
            let numbers = [
                Some(site.load),
                site.capacity,
                Some(site.opening_cost),
                Some(site.handling_cost),
                Some(0.0),
                Some(cost),
            ];
            names.into_iter().chain(numbers.map(Field::from)).collect()
        };
        let short = |own: &Shortage| {
            let names = [
                Field::from(&self.sites[own.site].name),
                Field::Empty,
                self.products.get(own.product).into(),
            ];
            let numbers = [Some(0.0), None, Some(0.0), Some(0.0), Some(own.amount), Some(own.cost)];
            names.into_iter().chain(numbers.map(Field::from)).collect()
        };
        let sites = self.sites.iter().filter(|site| with_sites && site.is_open).map(opened);
        Table {
            header: vec![
                "name",
                "size",
                "product",
                "load",
                "capacity",
                "opening cost",
                "handling cost",
                "shortage",
                "cost",
            ],
            rows: sites.chain(shortages.iter().map(short)).collect(),
        }
    }

    /// The status and the gap, the counts and the costs, each under its name.
    pub(super) fn summary(&self) -> Vec<(&'static str, Field)> {
        let proof = [("status", Field::Text(self.proof.status.into())), ("gap", self.proof.gap.into())];
        let figures = self.counts().into_iter().chain(self.costs()).map(|(name, value)| (name, value.into()));
        proof.into_iter().chain(figures).collect()
    }
}
