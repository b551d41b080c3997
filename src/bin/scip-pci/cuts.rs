//! `scip-pci cuts`: the inequalities of one knapsack.

use anyhow::Result;
use scip_pci::internals::io::bad_input;
use scip_pci::internals::io::format::{table, with_header};
use scip_pci::knapsack::{Error, Facet, Inequality, Knapsack};
use serde_json::{Value, json};

use crate::output::Results;

/// The limit on a knapsack's items. The work for a cover and its row of the table both grow with them.
const MAX_ITEMS: usize = 1_000;
/// Steps allowed for the exact 2PCI when the list is cut short.
const EXACT_WORK: u64 = 50_000_000;
const MIN_VIOLATION: f64 = 1e-9;

/// List the partition cover inequalities of one knapsack
#[derive(clap::Args)]
#[command(after_help = "Examples:
  scip-pci cuts --weights 19,17,14,14,14,13,13,12,11,10,10,9,9,7,5 --capacity 158 --facets
  scip-pci cuts --weights 5,4,3,2 --capacity 10 --point 0.2,1,1,1")]
pub struct Args {
    /// The items' weights, positive integers
    #[arg(long, value_name = "A,B,...", value_delimiter = ',', required = true, allow_hyphen_values = true)]
    weights: Vec<i64>,
    /// The knapsack's capacity
    #[arg(long, value_name = "B", allow_hyphen_values = true)]
    capacity: i64,
    /// List only what this point violates, the most violated first
    #[arg(long, value_name = "Y,Y,...", value_delimiter = ',', allow_hyphen_values = true)]
    point: Option<Vec<f64>>,
    /// List only the facets
    #[arg(long)]
    facets: bool,
    /// Look at no more covers than this, the largest first; the total work is in proportion
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = clap::value_parser!(u32).range(1..))]
    max_covers: u32,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let items = args.weights.len();
    if items > MAX_ITEMS {
        let cause = format!("{items} items are more than the {MAX_ITEMS} that can be listed");
        return Err(bad_input(format!("--weights: {cause}")));
    }
    let knapsack = Knapsack::new(&args.weights, args.capacity).map_err(bad_input)?;
    let point = args.point.as_deref();
    let separated = point.map(|point| knapsack.separate(point)).transpose();
    let separated = separated.map_err(|error| bad_input(format!("--point: {error}")))?;
    let listing = knapsack.list(args.max_covers as usize);
    let mut rows = listing.inequalities;
    if !listing.complete {
        eprintln!(
            "The list is incomplete: it stopped at the limit of {} covers and their share of work. Raise it with --max-covers.",
            args.max_covers
        );
    }
    for item in (0..items).filter(|&item| args.weights[item] > args.capacity) {
        eprintln!("Item {} is heavier than the capacity, so y{0} = 0 and it is left out.", item + 1);
    }
    if let Some(point) = point {
        // Separation finds what an incomplete list may lack.
        let exact = match knapsack.most_violated_2pci(point, EXACT_WORK) {
            Err(Error::WorkLimit) => None,
            result => result?,
        };
        for extra in [exact, separated.flatten()].into_iter().flatten().filter(|_| !listing.complete) {
            let is_same =
                |row: &Inequality| row.coefficients() == extra.coefficients() && row.rhs() == extra.rhs();
            if !rows.iter().any(|(row, _)| is_same(row)) {
                rows.push((extra.clone(), knapsack.facet(&extra)));
            }
        }
        rows.retain(|(inequality, _)| inequality.violation(point) > MIN_VIOLATION);
        rows.sort_by(|a, b| b.0.violation(point).total_cmp(&a.0.violation(point)));
    }
    rows.retain(|(_, facet)| !args.facets || facet.is_facet() == Some(true));

    let mut results = Results::claim()?;
    if args.json {
        let inequalities: Vec<Value> =
            rows.iter().map(|(inequality, facet)| to_json(inequality, *facet, point)).collect();
        return results.print(
            json!({"inequalities": inequalities, "covers": listing.covers, "complete": listing.complete}),
        );
    }
    if rows.is_empty() {
        return results.print(match (listing.covers, point) {
            (0, _) => "There is no cover: all items fit together.",
            (_, Some(_)) => "The point violates none of the inequalities.",
            (_, None) => "There is no such inequality.",
        });
    }
    let header = ["inequality", "family", "cover", "surplus", "partition", "facet"];
    let header = header.into_iter().chain(point.map(|_| "violation"));
    let lines = rows.iter().map(|(inequality, facet)| to_row(inequality, *facet, point));
    results.print(table(&with_header(header, lines), 6))
}

fn to_json(inequality: &Inequality, facet: Facet, point: Option<&[f64]>) -> Value {
    let from_one = |items: &[usize]| items.iter().map(|item| item + 1).collect::<Vec<_>>();
    let proof = match facet {
        Facet::Yes(proof) | Facet::No(proof) => Some(proof.to_string()),
        Facet::Undecided => None,
    };
    json!({
        "coefficients": inequality.coefficients(), "rhs": inequality.rhs(), "family": inequality.family().name(),
        "facet": facet.is_facet(), "proof": proof, "cover": from_one(inequality.cover()), "surplus": inequality.surplus(),
        "partition": inequality.partition().iter().map(|class| from_one(class)).collect::<Vec<_>>(),
        "repaired": inequality.is_repaired(), "strengthened": inequality.is_strengthened(),
        "violation": point.map(|point| inequality.violation(point)),
    })
}

fn to_row(inequality: &Inequality, facet: Facet, point: Option<&[f64]>) -> Vec<String> {
    let notes = [(inequality.is_repaired(), ", repaired"), (inequality.is_strengthened(), ", lifted")];
    let notes: String = notes.iter().filter(|note| note.0).map(|note| note.1).collect();
    let classes: Vec<String> = inequality.partition().iter().map(|class| ranges(class)).collect();
    let facet = match facet {
        Facet::Yes(proof) => format!("yes ({proof})"),
        Facet::No(proof) => format!("no ({proof})"),
        Facet::Undecided => "undecided".into(),
    };
    let family = format!("{}{notes}", inequality.family());
    let row = [
        inequality.to_string(),
        family,
        ranges(inequality.cover()),
        inequality.surplus().to_string(),
        classes.join(" "),
        facet,
    ];
    row.into_iter().chain(point.map(|point| format!("{:.4}", inequality.violation(point)))).collect()
}

/// Ascending items, counted from 1, as `{1-3,5}`.
fn ranges(items: &[usize]) -> String {
    let range = |run: &[usize]| match run {
        [first, .., last] => format!("{}-{}", first + 1, last + 1),
        _ => (run[0] + 1).to_string(),
    };
    format!("{{{}}}", items.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(","))
}
