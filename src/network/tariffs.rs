//! A network in whole units: for each arc, the amounts that it may carry and what they cost.
//!
//! Fix all integer variables. What is left is a flow problem, and if its balances and bounds are
//! multiples of a unit, so are the flows at each of its vertices. So without side rows over continuous
//! flows some optimum has whole flows, and with them every solution is a mixture of whole flows.

use super::Obstacle;
use super::forcing::ForcingRow;
use super::ranges::{ArcRange, Ranges};
use super::roles::Roles;
use super::tiers::{Tier, tiers};
use crate::model::{Column, Model, Presolved, Row};
use crate::tolerance::{Number, common_unit};

/// The most units that a balance or an amount may have.
const MAX_UNITS: f64 = 1e8;

/// The amounts that an arc may carry under one setting of its own integers.
#[derive(Debug, Clone)]
pub struct Band {
    pub tier: Tier,
    pub least: i64,
    pub most: i64,
}

/// An arc with its bands. An integer that belongs to no arc is a loop at the outside, which carries nothing.
#[derive(Debug, Clone)]
pub struct Tariff {
    pub tail: usize,
    pub head: usize,
    /// The flow's column, and its value for one unit. A slack and a loop have none.
    pub flow: Option<(usize, f64)>,
    /// The amount is a multiple of this, if the flow must be an integer in its own right.
    pub step: Option<i64>,
    pub own_columns: Vec<usize>,
    pub bands: Vec<Band>,
}

#[derive(Debug)]
pub struct Tariffs {
    pub roles: Roles,
    /// For each node, its outflow less its inflow, in units. The last node is the outside.
    pub balances: Vec<i64>,
    pub arcs: Vec<Tariff>,
    /// The side rows that can bind, as rows of the presolved model.
    pub side_rows: Vec<usize>,
    /// The first side row with a continuous variable. Such a row can make flows fractional.
    pub mixing_row: Option<usize>,
    /// The size of one unit in the scaled node rows.
    pub unit: f64,
}

/// A tariff before the unit is known.
struct Draft {
    arc: ArcRange,
    own_columns: Vec<usize>,
    tiers: Vec<Tier>,
}

impl Tariffs {
    pub fn new(presolved: &Presolved) -> Result<Self, Obstacle> {
        let roles = Roles::new(presolved.clone())?;
        let columns = &roles.presolved.model.columns;
        let continuous: Vec<bool> = columns.iter().map(|column| !column.integer).collect();
        // An integer flow that is in no side row is whole by itself, if one unit is a whole number of its steps.
        let mut relaxed: Vec<bool> =
            (0..columns.len()).map(|c| continuous[c] || (roles.is_arc(c) && !columns[c].binary)).collect();
        for &(column, _) in roles.side_rows.iter().flat_map(|&row| &roles.presolved.model.rows[row].entries) {
            relaxed[column] = continuous[column];
        }
        if relaxed != continuous
            && let Ok(tariffs) = Self::in_units(roles.clone(), &relaxed)
            && tariffs.mixing_row.is_none()
            && tariffs.arcs.iter().filter_map(|arc| arc.flow).all(|(column, per_unit)| {
                relaxed[column] == continuous[column]
                    || (per_unit - per_unit.round()).abs() <= Number::data_error(per_unit)
            })
        {
            return Ok(tariffs);
        }
        Self::in_units(roles, &continuous)
    }

    /// For each arc, whether it alone feeds or drains its nodes, as a source's opening or a depot's
    /// throughput does. Counted down from its greatest amount, it runs the way of their other arcs.
    pub fn reversed_arcs(&self) -> Vec<bool> {
        let outside = self.balances.len() - 1;
        let (mut leaving, mut entering) = (vec![0; outside + 1], vec![0; outside + 1]);
        for arc in self.arcs.iter().filter(|arc| arc.flow.is_some()) {
            leaving[arc.tail] += 1;
            entering[arc.head] += 1;
        }
        let alone_drains = |node: usize| node == outside || (leaving[node] == 1 && entering[node] > 1);
        let alone_feeds = |node: usize| node == outside || (entering[node] == 1 && leaving[node] > 1);
        let is_reversed =
            |arc: &Tariff| arc.flow.is_some() && alone_drains(arc.tail) && alone_feeds(arc.head);
        self.arcs.iter().map(is_reversed).collect()
    }

    fn in_units(roles: Roles, is_divisible: &[bool]) -> Result<Self, Obstacle> {
        let model = &roles.presolved.model;
        let Ranges { arcs: ranges, balances } = Ranges::new(&roles, is_divisible);
        let outside = balances.len() - 1;
        let mut bounds: Vec<[f64; 2]> = model.columns.iter().map(Column::bounds).collect();
        for arc in &ranges {
            let column =
                arc.column.unwrap_or_else(|| model.rows[roles.nodes[arc.tail.min(arc.head)]].entries[0].0);
            if !arc.range.iter().all(|bound| bound.value.is_finite()) {
                return Err(Obstacle::Unbounded { column: roles.user_column(column) });
            }
            if arc.column.is_some() {
                let [lower, upper] = arc.range.map(|bound| bound / Number::given(arc.scale));
                bounds[column] = [lower.as_lower_side(), upper.as_upper_side()];
            }
        }
        let side_rows: Vec<usize> = roles
            .side_rows
            .iter()
            .copied()
            .filter(|&row| can_bind(model, &model.rows[row], &bounds))
            .collect();
        let is_continuous = |entry: &(usize, f64)| !model.columns[entry.0].integer;
        let mixing_row =
            side_rows.iter().copied().find(|&row| model.rows[row].entries.iter().any(is_continuous));

        let places = model.column_entries();
        let mut is_placed: Vec<bool> = (0..model.columns.len()).map(|column| roles.is_arc(column)).collect();
        roles.own_columns.iter().flatten().for_each(|&column| is_placed[column] = true);
        let draft = |arc: ArcRange, own_columns: Vec<usize>| {
            tiers(&roles, &arc, &own_columns, &bounds, &places).map(|tiers| Draft { arc, own_columns, tiers })
        };
        let mut drafts: Vec<Draft> = Vec::new();
        for arc in ranges {
            let own = arc.column.map_or(Vec::new(), |column| roles.own_columns[column].clone());
            drafts.push(draft(arc, own)?);
        }
        for (index, column) in model.columns.iter().enumerate().filter(|pair| !is_placed[pair.0]) {
            if places[index].is_empty() && (column.lower, column.upper) == (0.0, 0.0) {
                continue;
            } else if !column.integer {
                return Err(Obstacle::LooseFlow { column: roles.user_column(index) });
            }
            let range = Default::default();
            let arc = ArcRange { column: None, tail: outside, head: outside, scale: 1.0, range };
            drafts.push(draft(arc, vec![index])?);
        }

        drafts.iter_mut().for_each(|draft| draft.tiers.retain(Tier::has_amounts));
        let unit = find_unit(&roles, &balances[..outside], &drafts, is_divisible)?;
        let units = |value: f64| (value / unit).round() as i64;
        let tariff = |Draft { arc, own_columns, tiers }| {
            let band = |tier: Tier| Band {
                least: units(tier.range[0].value),
                most: units(tier.range[1].value),
                tier,
            };
            Tariff {
                tail: arc.tail,
                head: arc.head,
                flow: arc.column.map(|column| (column, unit / arc.scale)),
                step: arc.column.filter(|&column| !is_divisible[column]).map(|_| units(arc.scale)),
                own_columns,
                bands: tiers.into_iter().map(band).collect(),
            }
        };
        let mut balances: Vec<i64> = balances[..outside].iter().map(|balance| units(balance.value)).collect();
        balances.push(-balances.iter().sum::<i64>());
        let arcs = drafts.into_iter().map(tariff).collect();
        Ok(Self { roles, balances, arcs, side_rows, mixing_row, unit })
    }
}

/// Whether a side row says more than the arcs' ranges and links do.
fn can_bind(model: &Model, row: &Row, bounds: &[[f64; 2]]) -> bool {
    if let Some(forcing) = ForcingRow::of(model, row)
        && let Some((_, m)) = forcing.sole_indicator(model)
    {
        return forcing.flows.iter().map(|&(column, a)| a * bounds[column][1]).sum::<f64>() > m;
    }
    let [least, most] = row.range(|column| bounds[column]);
    least < row.lhs || most > row.rhs
}

/// The unit of the balances, of the ends of all tiers, and of the steps of integer flows.
fn find_unit(
    roles: &Roles,
    balances: &[Number],
    drafts: &[Draft],
    is_divisible: &[bool],
) -> Result<f64, Obstacle> {
    let rows = roles.nodes.iter().map(|&row| Obstacle::FineAmounts { row: roles.presolved.origins[row] });
    let (mut values, mut causes) = (balances.to_vec(), rows.collect::<Vec<_>>());
    for Draft { arc, tiers, .. } in drafts.iter().filter(|draft| draft.arc.tail != draft.arc.head) {
        values.extend(tiers.iter().flat_map(|tier| tier.range));
        values.extend(arc.column.filter(|&column| !is_divisible[column]).map(|_| Number::given(arc.scale)));
        let of_column = arc.column.map(|column| Obstacle::FineBound { column: roles.user_column(column) });
        causes.resize(values.len(), of_column.unwrap_or(causes[arc.tail.min(arc.head)]));
    }
    common_unit(&values, MAX_UNITS).map_err(|index| causes[index])
}
