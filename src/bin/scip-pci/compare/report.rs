//! The tables of a campaign.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use scip_pci::Family;
use scip_pci::internals::io::format::{csv, csv_text, number, table, with_header};
use serde::Serialize;
use serde_json::{Value, json};

use super::records::Record;

const TIME_SHIFT: f64 = 1.0;
const NODE_SHIFT: f64 = 100.0;
/// The relative difference from which two objective values disagree.
const TOLERANCE: f64 = 1e-6;

type Rows = Vec<Vec<String>>;

pub struct Report {
    /// The first label is the baseline.
    pub labels: Vec<String>,
    /// The records are sorted by instance, seed and label.
    pub records: Vec<Record>,
}

/// One label's figures, over the solves that it shares with the baseline.
#[derive(Serialize)]
struct Summary<'a> {
    label: &'a str,
    runs: usize,
    solved: usize,
    seconds: f64,
    speedup: f64,
    nodes: f64,
    gap_percent: f64,
    lp_percent: Option<f64>,
    separator_percent: f64,
    peak_memory_mb: Option<f64>,
}

impl Report {
    /// Labels come in the order `preferred`, then `off`, then as they first appear.
    pub fn new(mut records: Vec<Record>, preferred: &[&str]) -> Self {
        let limits: BTreeSet<(String, u64)> =
            records.iter().map(|record| (record.label.clone(), record.time_limit.to_bits())).collect();
        let rank = |label: &str| preferred.iter().position(|&own| own == label).unwrap_or(usize::MAX);
        records.sort_by_key(|record| (rank(&record.label), record.label != "off"));
        let mut labels: Vec<String> = Vec::new();
        for record in &mut records {
            // Solves under different limits must not be averaged together.
            if limits.iter().filter(|(label, _)| *label == record.label).count() > 1 {
                record.label = format!("{}@{}s", record.label, record.time_limit);
            }
            if !labels.contains(&record.label) {
                labels.push(record.label.clone());
            }
        }
        let key = |record: &Record| {
            (record.instance.clone(), record.seed, labels.iter().position(|label| *label == record.label))
        };
        records.sort_by_key(key);
        records.dedup_by_key(|record| key(record));
        Self { labels, records }
    }

    fn of_instance<'a>(&'a self, instance: &str) -> &'a [Record] {
        let start = self.records.partition_point(|record| *record.instance < *instance);
        &self.records[start..self.records.partition_point(|record| *record.instance <= *instance)]
    }

    fn optimum(&self, instance: &str) -> Option<f64> {
        self.of_instance(instance).iter().find(|record| record.result.status == "optimal")?.result.objective
    }

    /// The root bound in percent of the optimum, or of this solve's best value if none is proved.
    fn lp_percent(&self, record: &Record) -> Option<f64> {
        let optimum = self.optimum(&record.instance).or(record.result.objective)?;
        Some(100.0 * record.result.root_bound? / optimum).filter(|percent| percent.is_finite())
    }

    /// Whatever another solve proved or found must lie between a solve's own bounds.
    fn disagreements(&self) -> Vec<String> {
        let contradicts =
            |proof: &Record, other: &Record| match (proof.result.status.as_str(), proof.result.objective) {
                ("optimal", Some(optimum)) => match (other.result.objective, other.result.dual_bound) {
                    (Some(primal), dual) => {
                        let (dual, slack) = (dual.unwrap_or(optimum), TOLERANCE * optimum.abs().max(1.0));
                        let dual = if other.is_solved() { primal } else { dual };
                        optimum < primal.min(dual) - slack || optimum > primal.max(dual) + slack
                    }
                    (None, _) => other.is_solved(),
                },
                ("infeasible", _) => other.result.objective.is_some(),
                _ => false,
            };
        let claim = |Record { label, seed, result, .. }: &Record| {
            let (objective, bound) = (number(result.objective), number(result.dual_bound));
            format!("{label} (seed {seed}) is {} at {objective} with bound {bound}", result.status)
        };
        let first = |records: &[Record]| {
            let mut pairs = records.iter().flat_map(|a| records.iter().map(move |b| (a, b)));
            let (a, b) = pairs.find(|(a, b)| contradicts(a, b))?;
            Some(format!("{}: {}, but {}", a.instance, claim(a), claim(b)))
        };
        self.records.chunk_by(|a, b| a.instance == b.instance).filter_map(first).collect()
    }

    fn summaries(&self) -> Vec<Summary<'_>> {
        let baseline: BTreeMap<_, _> = self
            .records
            .iter()
            .filter(|record| record.label == self.labels[0])
            .map(|record| ((&record.instance, record.seed), record.seconds()))
            .collect();
        let summary = |label| {
            let own = self.records.iter().filter(|record| record.label == label);
            let (shared, base): (Vec<&Record>, Vec<f64>) = own
                .filter_map(|record| Some((record, *baseline.get(&(&record.instance, record.seed))?)))
                .unzip();
            let each =
                |value: fn(&Record) -> Option<f64>| shared.iter().filter_map(move |record| value(record));
            let seconds = shifted_geometric_mean(each(|record| Some(record.seconds())), TIME_SHIFT)?;
            let separating: f64 = each(|record| Some(record.result.separator.as_ref()?.seconds)).sum();
            Some(Summary {
                label,
                runs: shared.len(),
                solved: shared.iter().filter(|record| record.is_solved()).count(),
                seconds,
                speedup: shifted_geometric_mean(base.into_iter(), TIME_SHIFT)? / seconds,
                nodes: shifted_geometric_mean(each(|record| Some(record.result.nodes? as f64)), NODE_SHIFT)
                    .unwrap_or(0.0),
                gap_percent: mean(each(|record| Some(record.gap())))?,
                lp_percent: mean(shared.iter().filter_map(|record| self.lp_percent(record))),
                separator_percent: 100.0 * separating
                    / each(|record| record.result.seconds).sum::<f64>().max(1e-9)
                    + 0.0,
                peak_memory_mb: mean(each(|record| record.result.peak_memory_mb)),
            })
        };
        self.labels.iter().map(String::as_str).filter_map(summary).collect()
    }

    fn summary_rows(&self) -> Rows {
        let header = "preset,solved,time (s),speed-up,nodes,gap %,LP%,separator %,memory (MB)";
        let row = |summary: Summary| {
            vec![
                summary.label.to_owned(),
                format!("{}/{}", summary.solved, summary.runs),
                format!("{:.2}", summary.seconds),
                format!("{:.2}", summary.speedup),
                format!("{:.0}", summary.nodes),
                format!("{:.2}", summary.gap_percent),
                tenths(summary.lp_percent),
                format!("{:.1}", summary.separator_percent),
                tenths(summary.peak_memory_mb),
            ]
        };
        with_header(header.split(','), self.summaries().into_iter().map(row))
    }

    /// A row for each solve, with the paper's columns.
    fn solve_rows(&self) -> Rows {
        let is_used = |family: &&str| {
            self.records.iter().any(|record| record.found(family).is_some_and(|count| count > 0))
        };
        let families: Vec<&str> = Family::ALL.iter().map(|family| family.name()).filter(is_used).collect();
        let header = "instance,preset,seed,objective,LP%,time or gap,nodes".split(',');
        let count = |count: Option<u64>| count.map_or("-".into(), |count| count.to_string());
        let row = |record: &Record| {
            let result = &record.result;
            let (objective, time) = match (result.objective, record.is_solved()) {
                (Some(_), true) => (number(result.objective), format!("{:.2} s", record.seconds())),
                (None, true) => (result.status.clone(), format!("{:.2} s", record.seconds())),
                (Some(_), false) => (number(result.objective), format!("{:.2}%", record.gap())),
                (None, false) => (number(None), result.status.clone()),
            };
            let cells = [
                record.instance.clone(),
                record.label.clone(),
                record.seed.to_string(),
                objective,
                tenths(self.lp_percent(record)),
                time,
                count(result.nodes),
            ];
            cells.into_iter().chain(families.iter().map(|family| count(record.found(family)))).collect()
        };
        with_header(header.chain(families.iter().copied()), self.records.iter().map(row))
    }

    /// Both tables and the notes, with `render` for a table and `escape` for a name.
    fn document(&self, render: impl Fn(&Rows, usize) -> String, escape: impl Fn(&str) -> String) -> String {
        let Some(baseline) = self.labels.first() else {
            return "There are no results.".into();
        };
        let mut parts = vec![render(&self.solve_rows(), 2), render(&self.summary_rows(), 1)];
        parts.push(format!(
            "Time and nodes are shifted geometric means (shifts {TIME_SHIFT} s and {NODE_SHIFT}), with unsolved runs counted at the limit.\n\
             Each line covers the runs that it shares with the baseline, {}.",
            escape(baseline)
        ));
        parts.extend(self.disagreements().iter().map(|line| format!("DISAGREEMENT on {}", escape(line))));
        parts.join("\n\n")
    }

    pub fn text(&self) -> String {
        self.document(|rows, first_number| table(rows, first_number), str::to_owned)
    }

    pub fn markdown(&self) -> String {
        let escape = |text: &str| -> String {
            let escaped = |c: char| {
                ["\\|*_`<>[]&~".contains(c).then_some('\\'), Some(if c.is_control() { ' ' } else { c })]
            };
            text.chars().flat_map(escaped).flatten().collect()
        };
        let render = |rows: &Rows, first_number: usize| {
            let line = |cells: Vec<String>| format!("| {} |", cells.join(" | "));
            let mut lines: Vec<String> =
                rows.iter().map(|row| line(row.iter().map(|cell| escape(cell)).collect())).collect();
            let alignment = |column| if column < first_number { "---" } else { "---:" }.into();
            lines.insert(1, line((0..rows[0].len()).map(alignment).collect()));
            lines.join("\n")
        };
        self.document(render, escape) + "\n"
    }

    pub fn csv(&self) -> Result<Vec<u8>> {
        let families = || Family::ALL.iter().map(|family| family.name());
        let header = "instance,preset,seed,status,objective,dual_bound,lp_percent,gap_percent,seconds,nodes";
        let row = |record: &Record| {
            let Record { instance, label, seed, result, .. } = record;
            let (lp_percent, gap) = (self.lp_percent(record), Some(record.gap()));
            let numbers = [result.objective, result.dual_bound, lp_percent, gap, result.seconds];
            let counts = std::iter::once(result.nodes).chain(families().map(|family| record.found(family)));
            let numbers = numbers.into_iter().chain(counts.map(|count| count.map(|count| count as f64)));
            let numbers = numbers.map(|value| value.map_or(String::new(), |value| value.to_string()));
            let names = [csv_text(instance), csv_text(label), seed.to_string(), csv_text(&result.status)];
            names.into_iter().chain(numbers).collect()
        };
        csv(&with_header(header.split(',').chain(families()), self.records.iter().map(row)))
    }

    pub fn json(&self) -> Value {
        json!({"summary": self.summaries(), "disagreements": self.disagreements()})
    }
}

fn tenths(value: Option<f64>) -> String {
    value.map_or("-".into(), |value| format!("{value:.1}"))
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (count, sum) = values.fold((0, 0.0), |(count, sum), value| (count + 1, sum + value));
    (count > 0).then(|| sum / f64::from(count))
}

fn shifted_geometric_mean(values: impl Iterator<Item = f64>, shift: f64) -> Option<f64> {
    mean(values.map(|value| (value + shift).ln())).map(|mean| mean.exp() - shift)
}
