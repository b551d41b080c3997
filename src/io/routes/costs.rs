//! The costs that a plan shows.

use crate::model::Model;

/// Returns each column's cost, also where the objective is a variable that a row defines. A flow is no such variable.
pub fn costs(model: &Model, is_flow: impl Fn(usize) -> bool) -> Vec<f64> {
    let columns = &model.columns;
    let mut costs: Vec<f64> = columns.iter().map(|column| column.cost).collect();
    let is_alone = costs.iter().filter(|&&cost| cost != 0.0).count() == 1;
    for (column, places) in model.column_entries().into_iter().enumerate() {
        let cost = columns[column].cost;
        let [(row, a)] = places[..] else { continue };
        let row = &model.rows[row];
        let has_no_other_cost =
            || row.entries.iter().all(|&(other, _)| other == column || columns[other].cost == 0.0);
        let is_defined = || is_alone || (row.lhs == row.rhs && has_no_other_cost());
        if cost != 0.0 && !is_flow(column) && is_defined() {
            row.entries.iter().for_each(|&(other, b)| costs[other] -= cost * b / a);
        }
    }
    costs
}
