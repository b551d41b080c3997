//! `scip-pci inspect`.

use anyhow::Result;
use scip_pci::internals::Inspection;
use scip_pci::internals::io::format::{number, table};
use serde_json::json;

use crate::input::Input;
use crate::output::Results;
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

    let Inspection { size, levels, assignment, takes_turns, preset, reasons } = solver.inspect()?;
    let (method, preset) =
        (if levels.is_some() { "levels" } else { "scip" }, preset.unwrap_or(args.settings.preset));
    if args.json {
        let network = size.map(|size| {
            json!({ "nodes": size.nodes, "arcs": size.arcs, "side_rows": size.side_rows, "unit": size.unit })
        });
        return results.print(json!({
            "method": method, "reasons": reasons, "preset": preset.name(), "network": network, "levels": levels,
            "assignment": assignment.map(|[clients, sites]| json!({ "clients": clients, "sites": sites })),
        }));
    }
    let network = size.map_or("none that can be read in whole units".into(), |size| {
        format!("{} nodes, {} arcs, {} side rows", size.nodes, size.arcs, size.side_rows)
    });
    let method = match levels {
        Some(count) if takes_turns => format!("levels ({count} of them), taking turns with SCIP"),
        Some(count) => format!("levels ({count} of them)"),
        None => assignment.map_or(method.into(), |[clients, sites]| {
            format!("assignment search ({clients} clients, {sites} sites)")
        }),
    };
    let rows = [
        ("network", network),
        ("unit of flow", number(size.map(|size| size.unit))),
        ("method", method),
        ("preset", preset.to_string()),
    ];
    let rows = rows.into_iter().chain(reasons.into_iter().map(|reason| ("reason", reason)));
    results.print(table(&rows.map(|(name, value)| vec![name.to_owned(), value]).collect::<Vec<_>>(), 2))
}
