//! The settings of an arc's own integers, each with the flows that it allows.

use super::Obstacle;
use super::ranges::ArcRange;
use super::roles::Roles;
use crate::model::{Model, Row};
use crate::tolerance::Number;

/// The most integers that one arc may own, and the most partial settings of them that are tried.
const MAX_COLUMNS: usize = 64;
const MAX_TRIALS: usize = 4096;

#[derive(Debug, Clone)]
pub struct Tier {
    /// The value of each of the arc's own columns.
    pub values: Vec<f64>,
    /// The least and the greatest amount. They cross if there is none.
    pub range: [Number; 2],
}

impl Tier {
    pub fn has_amounts(&self) -> bool {
        !self.range[1].is_below(self.range[0])
    }
}

/// Lists the feasible settings of the arc's `own` integers. `bounds` and `places` (see [`Model::column_entries`])
/// cover all columns of the model.
pub fn tiers(
    roles: &Roles,
    arc: &ArcRange,
    own: &[usize],
    bounds: &[[f64; 2]],
    places: &[Vec<(usize, f64)>],
) -> Result<Vec<Tier>, Obstacle> {
    if let Some(&column) = own.get(MAX_COLUMNS) {
        return Err(Obstacle::ManySettings { column: roles.user_column(column) });
    }
    let model = &roles.presolved.model;
    let rows: Vec<&Row> =
        arc.column.iter().flat_map(|&c| &roles.own_rows[c]).map(|&row| &model.rows[row]).collect();
    let domains: Vec<[f64; 2]> =
        own.iter().map(|&column| domain(model, column, bounds, &places[column])).collect();
    let mut search = Search { arc, own, rows, domains, trials: 0, found: Vec::new() };
    search.descend(0).map_err(|column| Obstacle::ManySettings { column: roles.user_column(column) })?;
    Ok(search.found)
}

/// The range of an integer's values that are worth trying. Unless its cost is negative, it gains nothing above the
/// value at which every row that it relaxes is redundant.
fn domain(model: &Model, index: usize, bounds: &[[f64; 2]], places: &[(usize, f64)]) -> [f64; 2] {
    let column = &model.columns[index];
    let (lower, upper) = (column.lower.ceil(), column.upper.floor());
    if column.cost < 0.0 || upper <= lower + 1.0 {
        return [lower, upper];
    }
    let needed = |&(row, a): &(usize, f64)| {
        let row = &model.rows[row];
        if !row.limits(a, false) {
            return lower;
        }
        let [least, most] =
            row.range_with_errors(|other| if other == index { [0.0; 2] } else { bounds[other] });
        let (side, rest) = if a > 0.0 { (row.lhs, least) } else { (row.rhs, most) };
        ((Number::given(side) - rest) / Number::given(a)).as_upper_side()
    };
    [lower, upper.min(places.iter().map(needed).fold(lower, f64::max).ceil())]
}

struct Search<'a> {
    arc: &'a ArcRange,
    own: &'a [usize],
    rows: Vec<&'a Row>,
    domains: Vec<[f64; 2]>,
    trials: usize,
    found: Vec<Tier>,
}

impl Search<'_> {
    /// Enumerates the columns from `depth` on. Fails with a column if there are too many settings.
    fn descend(&mut self, depth: usize) -> Result<(), usize> {
        let Some(range) = self.range() else {
            return Ok(());
        };
        let Some(&[lower, upper]) = self.domains.get(depth) else {
            self.found.push(Tier { values: self.domains.iter().map(|domain| domain[0]).collect(), range });
            return Ok(());
        };
        let mut value = lower;
        while value <= upper {
            self.trials += 1;
            if self.trials > MAX_TRIALS || !(upper - lower).is_finite() {
                return Err(self.own[depth]);
            }
            self.domains[depth] = [value; 2];
            self.descend(depth + 1)?;
            value += 1.0;
        }
        self.domains[depth] = [lower, upper];
        Ok(())
    }

    /// The amounts that the rows allow within the domains, or `None` if a row without the flow fails.
    fn range(&self) -> Option<[Number; 2]> {
        let mut range = self.arc.range;
        for row in &self.rows {
            let place = |column: usize| self.own.iter().position(|&own| own == column);
            let rest =
                row.range_with_errors(|column| place(column).map_or([0.0; 2], |place| self.domains[place]));
            let a = self.arc.column.map_or(0.0, |column| row.coefficient(column));
            if a != 0.0 {
                let [lower, upper] = row.room(Number::given(a) / Number::given(self.arc.scale), rest);
                range = [range[0].max(lower), range[1].min(upper)];
            } else if Number::given(row.rhs).is_below(rest[0]) || rest[1].is_below(Number::given(row.lhs)) {
                return None;
            }
        }
        Some(range)
    }
}
