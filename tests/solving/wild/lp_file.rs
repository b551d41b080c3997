//! Writes a case as an LP file with every digit. SCIP's own writers round to 15 of them.

use super::case::Case;
use crate::mip::Row;

/// What an LP file cannot say stands in the comments at its top.
pub fn lp_text(case: &Case) -> String {
    let (job, mip) = (&case.job, &case.job.mip);
    let optimum = case.optimum.map(|optimum| case.sign() * optimum.value);
    let mut lines = vec![
        format!("\\ Features: {}", case.features.join(", ")),
        format!("\\ Preset: {}, presolving: {}", case.preset, job.presolves),
        format!("\\ Optimum: {optimum:?}, objective limit: {:?}", job.objective_limit),
    ];
    for change in &job.changes {
        let optimum = case.changed_optimum.map(|optimum| case.sign() * optimum.value);
        lines.push(format!(
            "\\ At {:?}: {}, with the optimum {optimum:?}",
            job.moment,
            relation(&change.row())
        ));
    }
    lines.push(if job.maximises { "Maximize" } else { "Minimize" }.into());
    lines.push(" obj:".into());
    lines.extend(mip.vars.iter().enumerate().map(|(index, var)| format!("  {:+?} v{index}", var.cost)));
    lines.extend((job.offset != 0.0).then(|| format!("  {:+?}", job.offset)));
    lines.push("Subject To".into());
    lines.extend(mip.rows.iter().enumerate().map(|(index, row)| format!(" r{index}: {}", relation(row))));
    lines.push("Bounds".into());
    let vars = || mip.vars.iter().enumerate();
    lines.extend(vars().map(|(index, var)| format!(" {:?} <= v{index} <= {:?}", var.lower, var.upper)));
    for (title, is_binary) in [("Binaries", true), ("Generals", false)] {
        lines.push(title.into());
        let own =
            vars().filter(|(_, var)| var.integer && ((var.lower, var.upper) == (0.0, 1.0)) == is_binary);
        lines.extend(own.map(|(index, _)| format!(" v{index}")));
    }
    lines.join("\n") + "\nEnd\n"
}

/// The row is an equation or has one side.
fn relation(row: &Row) -> String {
    let terms: String = row.entries.iter().map(|(var, value)| format!("{value:+?} v{var} ")).collect();
    if row.lhs == row.rhs {
        format!("{terms}= {:?}", row.rhs)
    } else if row.rhs.is_finite() {
        format!("{terms}<= {:?}", row.rhs)
    } else {
        format!("{terms}>= {:?}", row.lhs)
    }
}
