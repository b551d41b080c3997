//! `scip-pci inspect`.

use anyhow::Result;
use scip_pci::Preset;
use scip_pci::internals::io::format::table;
use scip_pci::internals::{Inspection, METHODS, Value};
use serde_json::{Map, json};

use crate::input::Input;
use crate::output::Results;
use crate::result::method_and_search;
use crate::settings::Settings;

/// Show the structure found, the method that will run, and what prevents a faster one
#[derive(clap::Args)]
#[command(after_help = "Examples:
  scip-pci inspect model.mps
  scip-pci inspect model.lp --preset default --json")]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    settings: Settings,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let mut results = Results::claim()?;
    let mut solver = args.settings.quiet_solver(&args.input)?;
    args.settings.apply_overrides(&mut solver)?;

    let inspection = solver.inspect()?;
    let preset = inspection.preset.unwrap_or(args.settings.preset);
    if args.json {
        results.print(to_json(&inspection, preset))
    } else {
        results.print(text(inspection, preset))
    }
}

fn to_json(
    Inspection { structures, search, closest, reasons, .. }: &Inspection,
    preset: Preset,
) -> serde_json::Value {
    let [method, search_name] = method_and_search(search.as_ref().map(|(method, _)| method.name));
    let sizes = search.iter().flat_map(|(_, description)| &description.sizes);
    let levels = sizes.filter(|(name, _)| *name == "levels").map(|&(_, count)| count).next();
    let mut result = json!({
        "method": method, "search": search_name, "closest": closest.map(|method| method.name), "reasons": reasons,
        "preset": preset.name(), "levels": levels,
    });
    METHODS.iter().for_each(|method| result[method.structure] = json!(null));
    let figure = |(name, value): &(&str, Value)| match *value {
        Value::Int(count) => (name.to_string(), json!(count)),
        Value::Real(number) => (name.to_string(), json!(number)),
        ref other => (name.to_string(), json!(other.to_string())),
    };
    for (method, structure) in structures {
        result[method.structure] = structure.figures.iter().map(figure).collect::<Map<_, _>>().into();
    }
    result
}

fn text(Inspection { structures, search, closest, reasons, .. }: Inspection, preset: Preset) -> String {
    let mut rows: Vec<_> =
        structures.into_iter().map(|(_, structure)| ("structure", structure.words)).collect();
    let method = search.map(|(method, description)| format!("{}, {}", method.title, description.approach));
    rows.push(("method", method.unwrap_or("scip".into())));
    rows.extend(closest.map(|method| ("closest", method.title.to_owned())));
    rows.push(("preset", preset.to_string()));
    rows.extend(reasons.into_iter().map(|reason| ("reason", reason)));
    table(&rows.into_iter().map(|(name, value)| vec![name.to_owned(), value]).collect::<Vec<_>>(), 2)
}
