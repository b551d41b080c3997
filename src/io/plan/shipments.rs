//! The lanes that a solution uses, as text and as CSV.

use std::collections::BTreeMap;

use anyhow::Result;

use crate::io::format::{csv, csv_text, number, table, with_header};
use crate::io::routes::{Route, Routes, Term};

const COLUMNS: [&str; 6] = ["from", "to", "amount", "unit cost", "fixed cost", "cost"];
/// With the summary above and the totals below, this many rows fit a common terminal.
const ROWS_ON_A_TERMINAL: usize = 20;
/// SCIP's default tolerance. It takes values that differ by less for equal.
const NOISE: f64 = 1e-6;

#[derive(Debug, Clone, Copy)]
pub struct Shipment {
    pub from: usize,
    pub to: usize,
    pub amount: f64,
    pub variable_cost: f64,
    pub fixed_cost: f64,
}

pub struct Plan {
    pub(super) sites: Vec<String>,
    pub(super) shipments: Vec<Shipment>,
    /// The cost of the whole solution, including what no lane in use accounts for.
    cost: f64,
}

impl Plan {
    /// `solution` has the name, value and cost of each variable.
    pub fn new(routes: Routes, solution: &[(String, f64, f64)], objective: f64) -> Self {
        let values: BTreeMap<&str, f64> =
            solution.iter().map(|(name, value, _)| (name.as_str(), *value)).collect();
        let value = |(name, _): &Term| values.get(name.as_str()).copied().unwrap_or(0.0);
        // Where all amounts are tiny, so is the noise.
        let noise =
            NOISE * routes.lanes.iter().map(|lane| value(&lane.amount).abs()).fold(0.0, f64::max).min(1.0);
        let term = |term @ (_, factor): &Term| {
            let value = value(term);
            factor * if (value - value.round()).abs() <= noise { value.round() } else { value }
        };
        let shipment = |lane: &Route| {
            let amount = term(&lane.amount);
            let (from, to) = if amount > 0.0 { (lane.from, lane.to) } else { (lane.to, lane.from) };
            let [variable_cost, fixed_cost] =
                [&lane.variable_cost, &lane.fixed_cost].map(|terms| terms.iter().map(term).sum());
            Shipment { from, to, amount: amount.abs(), variable_cost, fixed_cost }
        };
        // Names from a model file may hold anything, and a terminal would obey some of it.
        let printable = |name: &String| name.replace(char::is_control, " ").trim().to_owned();
        Self {
            sites: routes.sites.iter().map(printable).collect(),
            shipments: routes.lanes.iter().map(shipment).filter(|shipment| shipment.amount > 0.0).collect(),
            cost: if routes.is_maximised { -objective } else { objective },
        }
    }

    fn row(&self, shipment: &Shipment, name: fn(&str) -> String) -> Vec<String> {
        let &Shipment { from, to, amount, variable_cost, fixed_cost } = shipment;
        let numbers = [amount, variable_cost / amount, fixed_cost, variable_cost + fixed_cost];
        let names = [from, to].map(|site| name(&self.sites[site]));
        names.into_iter().chain(numbers.map(number)).collect()
    }

    /// The kinds of cost, and last their sum.
    pub(super) fn totals(&self) -> Vec<(&'static str, f64)> {
        let total = |cost: fn(&Shipment) -> f64| self.shipments.iter().map(cost).sum::<f64>();
        let (variable, fixed) =
            (total(|shipment| shipment.variable_cost), total(|shipment| shipment.fixed_cost));
        let other =
            Some(self.cost - variable - fixed).filter(|other| other.abs() > NOISE * self.cost.abs().max(1.0));
        let mut totals = vec![("variable cost", variable), ("fixed cost", fixed)];
        totals.extend(other.map(|other| ("other cost", other)));
        totals.push(("total cost", variable + fixed + other.unwrap_or(0.0)));
        totals
    }

    pub fn text(&self, is_for_terminal: bool) -> String {
        let count = self.shipments.len();
        let shown = if is_for_terminal { count.min(ROWS_ON_A_TERMINAL) } else { count };
        let rows = self.shipments[..shown].iter().map(|shipment| self.row(shipment, str::to_owned));
        let lanes = table(&with_header(COLUMNS, rows), 2);
        let rest = match count - shown {
            0 => String::new(),
            rest => format!("\n... and {rest} more; --plan FILE.csv saves them all"),
        };
        let totals = [("lanes in use", count as f64)].into_iter().chain(self.totals());
        let totals: Vec<_> = totals.map(|(name, value)| vec![name.to_owned(), number(value)]).collect();
        format!("{lanes}{rest}\n\n{}", table(&totals, 1))
    }

    pub fn csv(&self) -> Result<Vec<u8>> {
        csv(&with_header(COLUMNS, self.shipments.iter().map(|shipment| self.row(shipment, csv_text))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_terminal_gets_the_first_rows_and_all_totals() {
        let shipment = Shipment { from: 0, to: 1, amount: 2.0, variable_cost: 1.0, fixed_cost: 3.0 };
        let plan = Plan { sites: vec!["A".into(), "B".into()], shipments: vec![shipment; 25], cost: 100.0 };
        let [short, whole] = [true, false].map(|is_for_terminal| plan.text(is_for_terminal));
        assert_eq!([&short, &whole].map(|text| text.matches("\nA ").count()), [ROWS_ON_A_TERMINAL, 25]);
        assert!(short.contains("and 5 more") && short.ends_with("100") && !whole.contains("more"));
    }
}
