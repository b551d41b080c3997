//! Whether a model consists mostly of choices among knapsacks, where the cuts of their hulls pay.

use crate::model::{Model, Row};

/// Whether four in five columns are binaries that stand in one equation `sum x = 1`, and in one or two knapsacks.
pub fn chooses_among_knapsacks(model: &Model) -> bool {
    let columns = &model.columns;
    let (mut equations, mut knapsacks) = (vec![0; columns.len()], vec![0; columns.len()]);
    for row in model.rows.iter().filter(|row| row.entries.iter().all(|entry| columns[entry.0].binary)) {
        let is_knapsack = 2 * row.entries.len() <= columns.len() && is_knapsack(row);
        let is_choice = row.lhs == row.rhs && row.entries.iter().all(|entry| entry.1 == row.rhs);
        for &(column, _) in &row.entries {
            equations[column] += u32::from(is_choice);
            knapsacks[column] += u32::from(is_knapsack);
        }
    }
    let fitting =
        (0..columns.len()).filter(|&column| equations[column] == 1 && (1..=2).contains(&knapsacks[column]));
    5 * fitting.count() >= 4 * columns.len().max(1)
}

/// Whether the row is an inequality with at least three different sizes of coefficient.
fn is_knapsack(row: &Row) -> bool {
    let mut sizes: Vec<f64> = row.entries.iter().map(|entry| entry.1.abs()).collect();
    sizes.sort_by(f64::total_cmp);
    sizes.dedup();
    row.lhs < row.rhs && sizes.len() > 2
}
