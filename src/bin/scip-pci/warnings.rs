//! What the user should know before trusting an answer.

use anyhow::Result;
use scip_pci::internals::io::format::number;
use scip_pci::internals::{Miss, Solver, Value as Parameter};

pub fn warnings(solver: &Solver) -> Result<Vec<String>> {
    let too_large = solver.amount_beyond_epsilon()?.map(|amount| format!(
        "An integer variable switches on up to {amount:.1e} units, so SCIP cannot tell one unit from none and may lose \
         the optimum. To avoid it, give the model smaller big-Ms or larger units."));
    let contradiction = solver.statistics()?.is_contradicted.then(|| {
        "SCIP accepted a solution that beats the bound of our own search, so the result may not be optimal. To be \
         sure, solve again with --preset off."
            .to_owned()
    });
    Ok(contradiction.into_iter().chain(rounding_warning(solver)?).chain(too_large).collect())
}

fn rounding_warning(solver: &Solver) -> Result<Option<String>> {
    let Some(Miss { row, amount, rows, rounded_objective }) = solver.worst_miss()? else {
        return Ok(None);
    };
    let is_guarded = solver.get("separating/pci/exactlinks")? == Parameter::Bool(true)
        && solver.get("separating/pci/freq")? != Parameter::Int(-1);
    let is_tight = matches!(solver.get("numerics/feastol")?, Parameter::Real(tolerance) if tolerance <= 1e-9);
    let remedies = [
        (!is_guarded).then_some("use --preset auto"),
        (!is_tight).then_some("pass --set numerics/feastol=1e-9"),
        Some("give the model smaller big-Ms or larger units"),
    ];
    let remedy = remedies.into_iter().flatten().collect::<Vec<_>>().join(", or ");
    Ok(Some(format!(
        "With its integers rounded, the solution has the objective {} and misses {rows} of the rows, worst of all \
         <{row}> by {}. SCIP's tolerances let that pass, so the true optimum may differ. To avoid it, {remedy}.",
        number(rounded_objective),
        number(amount),
    )))
}
