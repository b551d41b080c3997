//! A plan as text, as CSV and as JSON.

use anyhow::Result;
use serde_json::{Value, json};

use super::shipments::Plan;
use super::table::Table;
use crate::io::format::{csv, csv_text, number, short_number, table};

/// With the summary above and the totals below, this many rows of lanes fit a common terminal.
const ROWS_ON_A_TERMINAL: usize = 20;

impl Plan {
    pub fn text(&self, is_for_terminal: bool) -> String {
        let shown = if is_for_terminal { ROWS_ON_A_TERMINAL } else { usize::MAX };
        let [mut sites, mut shortages] = self.short_site_tables();
        if !self.has_site_costs {
            sites.rows.clear();
        }
        for (table, title) in [(&mut sites, "site opened"), (&mut shortages, "site short")] {
            table.header.iter_mut().take(1).for_each(|first| *first = title);
        }
        let tables = [sites, self.lane_table(), shortages];
        let mut parts: Vec<String> = tables
            .into_iter()
            .filter(|table| !table.rows.is_empty())
            .map(|table| aligned(table, shown))
            .collect();
        let totals = self.counts().into_iter().chain(self.costs());
        parts.push(table(
            &totals.map(|(name, value)| vec![name.to_owned(), short_number(value)]).collect::<Vec<_>>(),
            1,
        ));
        parts.extend(self.caveat());
        parts.join("\n\n")
    }

    /// The lanes in use.
    pub fn csv(&self) -> Result<Vec<u8>> {
        csv(&self.lane_table().texts(usize::MAX, csv_text, number))
    }

    pub fn json(&self) -> Value {
        let rows = |table: Table| table.objects().collect::<Vec<_>>();
        json!({ "lanes": rows(self.lane_table()), "sites": rows(self.site_table()) })
    }
}

fn aligned(mut own: Table, shown: usize) -> String {
    let names = own.put_names_first();
    let text = table(&own.texts(shown, str::to_owned, short_number), names);
    match own.rows.len().saturating_sub(shown) {
        0 => text,
        rest => format!("{text}\n... and {rest} more; --plan FILE.xlsx saves them all"),
    }
}

#[cfg(test)]
mod tests {
    use super::super::shipments::{Proof, Shipment, Site};
    use super::*;

    #[test]
    fn a_terminal_gets_the_first_rows_and_all_totals() {
        let shipment =
            Shipment { to: 1, amount: 2.0, variable_cost: 1.0, fixed_cost: 3.0, ..Shipment::default() };
        let sites = ["A", "B"].map(|name| Site { name: name.into(), ..Site::default() }).to_vec();
        let proof = Proof { status: "optimal", gap: Some(0.0) };
        let plan = Plan { sites, shipments: vec![shipment; 25], cost: 100.0, proof, ..Plan::default() };
        let [short, whole] = [true, false].map(|is_for_terminal| plan.text(is_for_terminal));
        assert_eq!([&short, &whole].map(|text| text.matches("\nA ").count()), [ROWS_ON_A_TERMINAL, 25]);
        assert!(short.contains("and 5 more") && short.ends_with("100") && !whole.contains("more"));
    }
}
