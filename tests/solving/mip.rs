//! Small models as plain data, and the ways to load and tune them.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock};

use russcip::prelude::*;
use russcip::{ProblemCreated, Solved, ffi};
use scip_pci::{PciExt, Preset};

pub const INFINITY: f64 = f64::INFINITY;
pub const LEVELS: &str = "separating/pci/levels";
pub const THREADS: &str = "separating/pci/threads";

#[derive(Debug, Clone, Copy)]
pub struct Var {
    pub lower: f64,
    pub upper: f64,
    pub cost: f64,
    pub integer: bool,
}

#[derive(Debug, Clone)]
pub struct Row {
    pub lhs: f64,
    pub entries: Vec<(usize, f64)>,
    pub rhs: f64,
}

/// Variable `i` is named `v{i}`.
#[derive(Debug, Clone, Default)]
pub struct Mip {
    pub vars: Vec<Var>,
    pub rows: Vec<Row>,
    /// Rows `entries <= rhs` that hold only if this binary is 1.
    pub indicators: Vec<(usize, Row)>,
}

impl Mip {
    pub fn var(&mut self, lower: f64, upper: f64, cost: f64, integer: bool) -> usize {
        self.vars.push(Var { lower, upper, cost, integer });
        self.vars.len() - 1
    }

    pub fn binary(&mut self, cost: f64) -> usize {
        self.var(0.0, 1.0, cost, true)
    }

    pub fn row(&mut self, lhs: f64, entries: Vec<(usize, f64)>, rhs: f64) {
        self.rows.push(Row { lhs, entries, rhs });
    }

    /// Adds a continuous variable, and the row that makes it the sum of these terms.
    pub fn sum(&mut self, mut terms: Vec<(usize, f64)>) -> usize {
        let var = self.var(0.0, INFINITY, 0.0, false);
        terms.push((var, -1.0));
        self.row(0.0, terms, 0.0);
        var
    }

    /// A balanced FCTP. Its first `2 size` rows are the nodes.
    pub fn fctp(size: usize, seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut amounts = vec![1.0; 2 * size];
        for side in [0, size] {
            (0..3 * size).for_each(|_| amounts[side + random.usize(..size)] += 2.0);
            (0..3 * size).for_each(|_| amounts[side + random.usize(..size / 2)] += 1.0);
        }
        let mut mip = Self::default();
        amounts.iter().for_each(|&amount| mip.row(amount, Vec::new(), amount));
        for (i, j) in (0..size).flat_map(|i| (size..2 * size).map(move |j| (i, j))) {
            let x = mip.var(0.0, INFINITY, random.u32(0..10).into(), false);
            let y = mip.binary(random.u32(200..800).into());
            mip.rows[i].entries.push((x, 1.0));
            mip.rows[j].entries.push((x, 1.0));
            mip.row(-INFINITY, vec![(x, 1.0), (y, -amounts[i].min(amounts[j]))], 0.0);
        }
        mip
    }

    /// The same transportation problem with a limit on its open arcs. A side row keeps the level model on its LP.
    pub fn with_a_side_row(mut self) -> Self {
        let indicators = (0..self.vars.len()).filter(|&var| self.vars[var].integer);
        let entries: Vec<(usize, f64)> = indicators.map(|var| (var, 1.0)).collect();
        let most = (entries.len() / 2) as f64;
        self.row(-INFINITY, entries, most);
        self
    }

    /// The same model with its continuous variables, and the rows that hold them, in a smaller unit.
    pub fn magnified(mut self, factor: f64) -> Self {
        let is_flow = |entry: &(usize, f64)| !self.vars[entry.0].integer;
        for row in self.rows.iter_mut().filter(|row| row.entries.iter().any(is_flow)) {
            (row.lhs, row.rhs) = (row.lhs * factor, row.rhs * factor);
            row.entries.iter_mut().filter(|entry| !is_flow(entry)).for_each(|entry| entry.1 *= factor);
        }
        for var in self.vars.iter_mut().filter(|var| !var.integer) {
            (var.lower, var.upper, var.cost) = (var.lower * factor, var.upper * factor, var.cost / factor);
        }
        self
    }

    /// Rescales the rows and the continuous columns, shifts some of those, and shuffles the rows.
    pub fn disguise(&mut self, random: &mut fastrand::Rng) {
        self.transform(3.0, random);
    }

    /// The same without shifts, so that the optimum stays.
    pub fn rescale(&mut self, random: &mut fastrand::Rng) {
        self.transform(0.0, random);
    }

    fn transform(&mut self, shift: f64, random: &mut fastrand::Rng) {
        let Self { vars, rows, indicators } = self;
        for (index, var) in vars.iter_mut().enumerate().filter(|pair| !pair.1.integer) {
            let (unit, shift) =
                (10_f64.powf(3.0 * random.f64() - 2.0), if random.u8(..20) == 0 { shift } else { 0.0 });
            (var.lower, var.upper, var.cost) =
                (var.lower / unit + shift, var.upper / unit + shift, var.cost * unit);
            for row in rows.iter_mut().chain(indicators.iter_mut().map(|own| &mut own.1)) {
                for entry in row.entries.iter_mut().filter(|entry| entry.0 == index) {
                    entry.1 *= unit;
                    (row.lhs, row.rhs) = (row.lhs + entry.1 * shift, row.rhs + entry.1 * shift);
                }
            }
        }
        for row in rows.iter_mut() {
            let factor = 10_f64.powf(3.0 * random.f64() - 0.5) * if random.bool() { 1.0 } else { -1.0 };
            row.entries.iter_mut().for_each(|entry| entry.1 *= factor);
            let sides = [factor * row.lhs, factor * row.rhs];
            (row.lhs, row.rhs) = (sides[0].min(sides[1]), sides[0].max(sides[1]));
        }
        random.shuffle(rows);
    }

    /// A quiet SCIP with this problem and without the separator.
    pub fn model(&self) -> Model<ProblemCreated> {
        let mut model = Model::default().hide_output().minimize();
        let add = |(i, var): (usize, &Var)| {
            let kind = match var.integer {
                false => VarType::Continuous,
                true if (var.lower, var.upper) == (0.0, 1.0) => VarType::Binary,
                true => VarType::Integer,
            };
            model.add_var(var.lower, var.upper, var.cost, &format!("v{i}"), kind)
        };
        let vars: Vec<_> = self.vars.iter().enumerate().map(add).collect();
        for (i, row) in self.rows.iter().enumerate() {
            let (members, values): (Vec<_>, Vec<_>) =
                row.entries.iter().map(|&(var, a)| (&vars[var], a)).unzip();
            model.add_cons(members, &values, row.lhs, row.rhs, &format!("r{i}"));
        }
        for (i, (binary, row)) in self.indicators.iter().enumerate() {
            let (members, mut values): (Vec<_>, Vec<_>) =
                row.entries.iter().map(|&(var, a)| (&vars[var], a)).unzip();
            model.add_cons_indicator(&vars[*binary], members, &mut values, row.rhs, &format!("i{i}"));
        }
        model
    }

    /// Without the level model, which would leave the separator nothing to do.
    pub fn with(&self, preset: Preset) -> Model<ProblemCreated> {
        self.with_levels(preset).set_param(LEVELS, false)
    }

    /// As users get it.
    pub fn with_levels(&self, preset: Preset) -> Model<ProblemCreated> {
        self.model().include_pci_with(preset).unwrap()
    }

    /// By SCIP alone, once for all the tests that share the model.
    pub fn optimum(&self) -> f64 {
        static KNOWN: Mutex<BTreeMap<String, Arc<OnceLock<f64>>>> = Mutex::new(BTreeMap::new());
        let own = Arc::clone(KNOWN.lock().unwrap().entry(format!("{self:?}")).or_default());
        *own.get_or_init(|| self.model().solve().obj_val())
    }
}

/// Switches SCIP's own cuts and heuristics off, so that the separator gets fractional points.
pub fn bare(model: Model<ProblemCreated>, presolve: bool) -> Model<ProblemCreated> {
    let presolving = if presolve { ParamSetting::Default } else { ParamSetting::Off };
    model.set_separating(ParamSetting::Off).set_heuristics(ParamSetting::Off).set_presolving(presolving)
}

/// The seeds in `SCIP_PCI_MODELS`, which is a count or a range such as `500..1000`, or else the first few.
pub fn chosen_seeds(usual_count: u64) -> Range<u64> {
    let Ok(text) = std::env::var("SCIP_PCI_MODELS") else { return 0..usual_count };
    let (first, end) = text.split_once("..").unwrap_or(("0", &text));
    first.parse().unwrap()..end.parse().unwrap()
}

pub fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-6 * a.abs().max(1.0)
}

#[track_caller]
pub fn assert_solved_with_cuts(solved: &Model<Solved>, optimum: f64) {
    assert_eq!(solved.status(), Status::Optimal);
    assert!(close(solved.obj_val(), optimum), "{} against {optimum}", solved.obj_val());
    assert!(solved.pci_statistics().unwrap().applied > 0, "no cut was applied");
}

/// The first LP's bound and the root's last.
pub fn root_bounds(solved: &Model<Solved>) -> (f64, f64) {
    // SAFETY: the model keeps its SCIP alive, and both getters are allowed after a solve.
    unsafe {
        (ffi::SCIPgetFirstLPDualboundRoot(solved.scip_ptr()), ffi::SCIPgetDualboundRoot(solved.scip_ptr()))
    }
}
