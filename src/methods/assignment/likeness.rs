//! Whether a model is an assignment problem at heart, whatever other rows it has.

use crate::model::{Model, Row};

/// Whether four in five columns are binaries that stand in one client's row, and in one or two knapsacks.
pub fn is_like_assignment(model: &Model) -> bool {
    let columns = &model.columns;
    let mut counts = vec![[0; 2]; columns.len()];
    for row in model.rows.iter().filter(|row| row.entries.iter().all(|entry| columns[entry.0].binary)) {
        let is_site = 2 * row.entries.len() <= columns.len() && is_knapsack(row);
        let is_client = row.lhs == row.rhs && row.entries.iter().all(|entry| entry.1 == row.rhs);
        for &(column, _) in &row.entries {
            counts[column] =
                [counts[column][0] + u32::from(is_client), counts[column][1] + u32::from(is_site)];
        }
    }
    5 * counts.iter().filter(|&&own| own[0] == 1 && (1..=2).contains(&own[1])).count()
        >= 4 * columns.len().max(1)
}

/// An inequality with at least three different sizes of coefficient.
fn is_knapsack(row: &Row) -> bool {
    let mut sizes: Vec<f64> = row.entries.iter().map(|entry| entry.1.abs()).collect();
    sizes.sort_by(f64::total_cmp);
    sizes.dedup();
    row.lhs < row.rhs && sizes.len() > 2
}
