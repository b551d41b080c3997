//! The three text formats, and writing them.

use super::instance::{Arc, Instance};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Agarwal,
    Sun,
    Roberti,
}

impl Format {
    /// The format with this name or extension, in lower case.
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "agarwal" | "txt" => Some(Self::Agarwal),
            "sun" | "fctp" => Some(Self::Sun),
            "roberti" | "dat" => Some(Self::Roberti),
            _ => None,
        }
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::Agarwal => "agarwal (fixed costs, then unit costs)",
            Self::Sun => "sun (unit costs, then fixed costs)",
            Self::Roberti => "roberti (a list of arcs)",
        }
    }
}

impl Instance {
    /// The formats with matrices need an arc for every source and sink.
    pub fn to_text(&self, format: Format) -> String {
        let line = |values: &[f64]| values.iter().map(f64::to_string).collect::<Vec<_>>().join(" ") + "\n";
        let matrix = |cost: fn(&Arc) -> f64| -> String {
            let costs: Vec<f64> = self.arcs.iter().map(cost).collect();
            costs.chunks(self.demands.len()).map(line).collect()
        };
        let listed = |arc: &Arc| line(&[arc.source as f64, arc.sink as f64, arc.unit_cost, arc.fixed_cost]);
        let costs = match format {
            Format::Agarwal => matrix(|arc| arc.fixed_cost) + &matrix(|arc| arc.unit_cost),
            Format::Sun => matrix(|arc| arc.unit_cost) + &matrix(|arc| arc.fixed_cost),
            Format::Roberti => self.arcs.iter().map(listed).collect(),
        };
        let Self { supplies, demands, .. } = self;
        format!("{} {}\n{}{}{costs}", supplies.len(), demands.len(), line(supplies), line(demands))
    }
}
