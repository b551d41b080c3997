//! Whether a model is a network that the level model pays for, and the way back to the user's variables.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use super::cuts::LevelCut;
use super::memory::Memory;
use super::model::Solution;
use super::names::Namer;
use super::problem::Problem;
use super::reformulation::Reformulation;
use super::size::Size;
use crate::Family;
use crate::network::{Obstacle, Tariffs};
use crate::options::Value;
use crate::search::{
    Closeness, CutCounts, Description, Formulation, Input, LocalSearchSchedule, Method, Names, Recognised,
    Recognition, Refusal, SourcedCut, Structure, Suitability,
};

/// On one thread, the local search runs when the work for each level passes these marks.
const LOCAL_SEARCH_MARKS: [u64; 3] = [4_000, 60_000, 400_000];
/// Each mark is later by this much work, since a small model is solved before a run would pay.
const LOCAL_SEARCH_DELAY: u64 = 50_000_000;
/// The first run of the local search takes about this much work for each arc, and the k-th k times as much.
const LOCAL_SEARCH_WORK_PER_ARC: u64 = 40_000;
/// In a parallel search it runs once for so many levels of the mean arc. The more levels an arc has, the cheaper
/// the local search is beside the root, and the dearer the workers' own heuristic is.
const LEVELS_PER_RUN: usize = 5;
/// A dive from the root of the pattern bound finds better solutions than the local search. So all runs together may
/// then take only the work of so many sweeps, which is a small part of that root.
const SWEEPS_TO_BRIDGE: u64 = 15;

pub const METHOD: Method = Method {
    name: "levels",
    title: "level model",
    label: "level",
    structure: "network",
    relaxator: "pcilevels",
    help: "solves fixed-charge networks on flow levels (switch: separating/pci/levels)",
    precedes_presolving: false,
    objection: |options| (!options.levels).then_some("separating/pci/levels switches it off"),
    settings: |options| {
        vec![Value::Int(options.max_levels.into()), Value::Bool(options.separates(Family::Forest))]
    },
    recognise,
    #[cfg(feature = "cli")]
    run_task: crate::search::cluster::run_task::<Problem>,
};

struct Levels {
    reformulation: Reformulation,
    problem: Arc<Problem>,
    size: Size,
    /// The name of the first side row that can make flows fractional.
    mixing_row: Option<String>,
    /// The name of each level in cuts, once a cut has needed them.
    level_names: OnceCell<Vec<String>>,
}

fn recognise(input: &Input) -> Recognition {
    let tariffs = (input.presolved)().map_err(Obstacle::from).and_then(|presolved| Tariffs::new(&presolved));
    let tariffs = match tariffs {
        Ok(tariffs) => tariffs,
        Err(obstacle) => return refusal(obstacle, input.names).into(),
    };
    let size @ Size { nodes, arcs, side_rows, unit, .. } = Size::of(&tariffs);
    let short_unit: f64 = format!("{unit:.5e}").parse().unwrap_or(unit);
    let count = |count: usize| Value::Int(count as i64);
    let structure = Structure {
        words: format!(
            "a network of {nodes} nodes, {arcs} arcs, {side_rows} side rows and flows in units of {short_unit}"
        ),
        figures: vec![
            ("nodes", count(nodes)),
            ("arcs", count(arcs)),
            ("side_rows", count(side_rows)),
            ("unit", Value::Real(unit)),
        ],
    };
    Recognition { structure: Some(structure), outcome: reformulate(input, tariffs, size) }
}

fn reformulate(input: &Input, tariffs: Tariffs, size: Size) -> Result<Rc<dyn Recognised>, Refusal> {
    if !input.model.columns.iter().any(|column| column.integer && column.lower < column.upper) {
        let cause = "it is a linear program, and only SCIP's LP gives dual values".into();
        return Err(Refusal { cause, closeness: Closeness::Matched });
    }
    let layout = size.layout(input.options.max_levels as u64, input.options.separates(Family::Forest))?;
    let mixing_row = tariffs.mixing_row.map(|row| input.names.row(tariffs.roles.presolved.origins[row]));
    let (reformulation, model) =
        Reformulation::new(tariffs, layout).map_err(|obstacle| refusal(obstacle, input.names))?;
    let problem = Arc::new(Problem::new(model, input.seed, false));
    Ok(Rc::new(Levels { reformulation, problem, size, mixing_row, level_names: OnceCell::new() }))
}

fn refusal(obstacle: Obstacle, names: &dyn Names) -> Refusal {
    let closeness = if obstacle == Obstacle::NoChargedArc { Closeness::Far } else { Closeness::Near };
    Refusal { cause: obstacle.describe(|row| names.row(row), |column| names.column(column)), closeness }
}

impl Levels {
    fn namer<'a>(&'a self, names: &'a dyn Names) -> Namer<'a> {
        Namer {
            reformulation: &self.reformulation,
            model: &self.problem.model,
            names,
            cache: &self.level_names,
        }
    }

    fn local_search(&self) -> LocalSearchSchedule {
        let (levels, arcs) = (self.problem.model.levels.len(), self.problem.model.arcs.len());
        let work = |runs: usize| LOCAL_SEARCH_WORK_PER_ARC * (arcs * runs * (runs + 1) / 2) as u64;
        let root_work =
            self.problem.expansion.as_ref().map_or(u64::MAX, |own| SWEEPS_TO_BRIDGE * own.sweep_work);
        let most = (1..=LOCAL_SEARCH_MARKS.len()).take_while(|&runs| work(runs) <= root_work).count();
        let runs = (levels / (LEVELS_PER_RUN * arcs).max(1)).max(1).min(most);
        LocalSearchSchedule {
            marks: LOCAL_SEARCH_MARKS[..most]
                .iter()
                .map(|mark| LOCAL_SEARCH_DELAY + mark * levels as u64)
                .collect(),
            parallel_runs: runs as u32,
            parallel_work: work(runs),
        }
    }

    /// The level model is at its best on knapsack equations with a charge on each arc.
    fn suitability(&self) -> Suitability {
        if self.size.is_transportation && self.size.side_rows == 0 {
            Suitability::High
        } else if self.size.is_transportation || self.size.has_own_charges {
            Suitability::Medium
        } else {
            Suitability::Low
        }
    }
}

impl Formulation for Levels {
    type Problem = Problem;

    fn problem(&self) -> &Arc<Problem> {
        &self.problem
    }

    fn description(&self) -> Description {
        let model = &self.problem.model;
        let (levels, nodes) = (model.levels.len(), model.balances.len() - 1);
        let ends = if model.is_coarse() { ", the ends of ranges of amounts" } else { "" };
        let forests = if model.has_forests { ", with forest cuts" } else { "" };
        let mut drawbacks = Vec::new();
        if let Some(row) = &self.mixing_row {
            drawbacks.push(format!(
                "row <{row}> can make flows fractional, which slows it: make the flows integer if they are"
            ));
        }
        if self.suitability() == Suitability::Low {
            drawbacks.push("SCIP gets most of the turns, since few arcs have charges of their own".into());
        }
        Description {
            approach: format!("on {levels} flow levels{ends}{forests}"),
            drawbacks,
            suitability: self.suitability(),
            sizes: vec![("levels", levels as u64)],
            knapsack_rows: nodes,
            network_rows: nodes,
            has_lp_bound: true,
            local_search: self.local_search(),
        }
    }

    fn values(&self, solution: &Solution) -> Vec<f64> {
        self.reformulation.values(&self.problem.model, solution)
    }

    fn solution(&self, values: &[f64]) -> Option<Solution> {
        self.problem.model.solution(self.reformulation.levels(&self.problem.model, values)?)
    }

    fn objective_bound(&self, bound: f64) -> f64 {
        self.problem.model.objective_bound(bound)
    }

    fn cut(&self, cut: &LevelCut, depth: u32, names: &dyn Names) -> SourcedCut {
        self.namer(names).cut(cut, depth)
    }

    fn auxiliary_values(&self, values: &[f64], names: &dyn Names) -> Option<Vec<(String, f64)>> {
        self.namer(names).level_values(values)
    }

    fn cut_counts(&self, Memory { tally, .. }: &Memory) -> CutCounts {
        let found =
            vec![(Family::Level, tally.cuts - tally.forest_cuts), (Family::Forest, tally.forest_cuts)];
        CutCounts { found, rounds: tally.rounds }
    }
}
